package web

import (
	"cmp"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/roster"
)

// These put a plan's figures and moves into the job's own words and times.

// An Ending is the figure for the size of a plan: its end if it has durations, and otherwise its number of colors.
type Ending struct{ Name, Text string }

// endingOf takes the figures of a run. Where the colors are evenly spaced numbers, the end is the start plus the duration.
func endingOf(job sidecar.Job, colors palette.Palette, count, highest int, end sidecar.Time) Ending {
	switch {
	case end.Kind() != 0:
		return Ending{"End", palette.Spoken(palette.Local(job, end))}
	case !job.HasDurations():
		return Ending{"Colors", layout.Number(count)}
	case highest == 0 || job.Time != nil:
		return Ending{"End", "none"}
	case highest > cmp.Or(colors.Len(), int(coloring.MaxColor)):
		return Ending{"End", "past the last color"}
	}
	last, step := colors.Value(coloring.Color(highest)), colors.Step()
	if job.Colors.Range == nil && job.Colors.Values == nil {
		step = 1
	}
	if number, isNumber := last.Number(); isNumber && job.Colors.Nodes == nil && step > 0 {
		return Ending{"End", amount.Format(number + step)}
	}
	return Ending{"End", "with " + layout.Clip(colors.Describe(job, last))}
}

type moveRow struct {
	layout.Link
	// Of names what has changed, which is a property of the node.
	Of, From, To string
}

func newMoveRows(job sidecar.Job, colors palette.Palette, moves []sidecar.Move) (rows []moveRow) {
	var names, values []sidecar.Value
	for _, move := range moves {
		if names = append(names, move.Node); move.Of == "" {
			values = append(values, move.From, move.To)
		}
	}
	mixedNames, mixedColors := roster.Mixed(names), roster.Mixed(values)
	for _, move := range moves {
		show := func(value sidecar.Value) string {
			if _, isTime := value.Time(); move.Of != "" && !isTime {
				return displayResources(value)
			} else if described := colors.Describe(job, value); described != value.Plain() {
				return layout.Clip(described)
			}
			return display(value, mixedColors)
		}
		rows = append(rows, moveRow{nodeLink(move.Node, mixedNames), move.Of, show(move.From), show(move.To)})
	}
	return rows
}

// A runRow is a run with its figures and its first moves in words.
type runRow struct {
	sidecar.Run
	Ending Ending
	Rows   []moveRow
}

func newRunRows(job sidecar.Job, colors palette.Palette, runs []sidecar.Run) (rows []runRow) {
	for _, run := range runs {
		row := runRow{Run: run, Rows: newMoveRows(job, colors, run.Moves)}
		if run.Error == "" && run.Scope == "" {
			row.Ending = endingOf(job, colors, run.Colors, run.Highest, run.End)
		}
		rows = append(rows, row)
	}
	return rows
}
