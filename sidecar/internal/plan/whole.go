package plan

import (
	"maps"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// A Census is what an audit on the server has learned of the whole graph.
type Census struct {
	// sizes counts the nodes of each color, and under None those that have none.
	sizes map[coloring.Color]int
	// TextKeys reports whether any node's key is text.
	TextKeys bool
	// Tally is nil if only faults were asked for.
	Tally *sidecar.Tally
}

// Partial reports whether the model holds only the nodes that an audit suspects.
func (m *Model) Partial() bool { return m.Census != nil }

// Figures describe a job's whole graph and its stored plan.
type Figures struct {
	// Colors counts the distinct colors, and Highest is the last one occupied.
	Nodes, Conflicts, Colors, Highest int
	// End is as in a sidecar.Run.
	End sidecar.Time
}

// Figures returns those of the whole graph. If the model is Partial, its census must have a tally.
func (m *Model) Figures() Figures {
	if !m.Partial() {
		return Figures{len(m.Nodes), m.Conflicts, m.Stored.Count(), m.With(m.Stored).Highest(), m.With(m.Stored).End()}
	}
	return figuresOf(m.Census.sizes, m.Conflicts)
}

// figuresOf takes the number of nodes of each color. An audit takes no job with durations, so each occupies just that.
func figuresOf(sizes map[coloring.Color]int, conflicts int) Figures {
	figures := Figures{Conflicts: conflicts}
	for color, size := range sizes {
		if figures.Nodes += size; color != coloring.None {
			figures.Colors, figures.Highest = figures.Colors+1, max(figures.Highest, int(color))
		}
	}
	return figures
}

// A Whole lets a local repair that follows an audit be recorded as a run of the whole graph. The job has no penalties.
type Whole struct {
	// Audited is Partial, and its census has a tally.
	Audited    *Model
	LowerBound int
}

// sizes returns the number of nodes of each color of a later read. It passes over the colors that have gone since.
func (w Whole) sizes(now Colors) map[coloring.Color]int {
	sizes := map[coloring.Color]int{}
	for color, size := range w.Audited.Census.sizes {
		if color = now.from(w.Audited.Colors, color); color != coloring.None {
			sizes[color] += size
		}
	}
	return sizes
}

// ColorsInUse returns those of the audit, as far as a later read still has them.
func (w Whole) ColorsInUse(now Colors) *sidecar.ColorsInUse {
	inUse := &sidecar.ColorsInUse{}
	for _, color := range slices.Sorted(maps.Keys(w.sizes(now))) {
		inUse.Values, inUse.Highest = append(inUse.Values, now.Value(color)), int(color)
	}
	return inUse
}

// After returns a run with the figures of the whole graph once the moves of a region's plan are made.
func (w Whole) After(region Plan, run sidecar.Run) sidecar.Run {
	sizes := w.sizes(region.Colors)
	for i, color := range region.Coloring {
		if color != region.Stored[i] {
			sizes[region.Stored[i]]--
			sizes[color]++
		}
	}
	maps.DeleteFunc(sizes, func(_ coloring.Color, size int) bool { return size <= 0 })
	before, after := w.Audited.Figures(), figuresOf(sizes, 0)
	run.Nodes, run.Conflicts = before.Nodes, before.Conflicts
	run.Colors, run.Highest, run.Classes = after.Colors, after.Highest, region.Colors.classesOf(sizes)
	run.Minimize, run.LowerBound = w.Audited.Problem.Objective(), w.LowerBound
	cost := map[coloring.Objective]int{coloring.Count: run.Colors, coloring.Span: run.Highest}
	run.Optimal = cost[run.Minimize] <= run.LowerBound
	return run
}
