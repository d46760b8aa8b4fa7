package palette

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// A Slot is the times of a color. Those without a date are on 1 January of the year 0.
type Slot struct{ Start, End time.Time }

// HasDate reports whether the slot is on a certain day, and so can begin.
func (s Slot) HasDate() bool { return s.Start.Year() > 0 }

// Slots holds the times of each color.
type Slots []Slot

// Slots returns nil unless colors.nodes has a start. Without an end, a slot lasts no time and overlaps none.
func (p Palette) Slots(zone *time.Location) (slots Slots, err error) {
	if p.nodes == nil || p.nodes.Start == "" {
		return nil, nil
	}
	read := func(key, name string, i int, dated func(sidecar.Value, *time.Location) (time.Time, bool)) time.Time {
		value := p.properties[name][i]
		at, ok := dated(value, zone)
		if clock, isTime := value.AsTime(); !ok && isTime {
			at = clock.Clock()
		} else if !ok {
			err = cmp.Or(err, fmt.Errorf("colors.nodes.%s: %s is %.80s: give each a date with a time, or a time of day", key, p.describe(name, i), value))
		}
		return at
	}
	for i := range p.values {
		slot := Slot{Start: read("start", p.nodes.Start, i, worktime.Beginning)}
		if slot.End = slot.Start; p.nodes.End != "" {
			slot.End = read("end", p.nodes.End, i, worktime.Ending)
		}
		if slots = append(slots, slot); err == nil && (slot.End.Before(slot.Start) || slot.HasDate() != slots[0].HasDate() || slot.HasDate() != (slot.End.Year() > 0)) {
			err = fmt.Errorf("colors.nodes.end: %s is %.80s, and its start is %.80s: make each end no earlier than its start, and give all of them a date or none",
				p.describe(cmp.Or(p.nodes.End, p.nodes.Start), i), p.properties[cmp.Or(p.nodes.End, p.nodes.Start)][i], p.properties[p.nodes.Start][i])
		}
	}
	return slots, err
}

// Repeat reports whether two slots without dates have the same times, and so must be on days that their times do not tell.
func (slots Slots) Repeat() bool {
	seen := map[[2]int64]bool{}
	for _, slot := range slots {
		times := [2]int64{slot.Start.Unix(), slot.End.Unix()}
		if seen[times] && !slot.HasDate() {
			return true
		}
		seen[times] = true
	}
	return false
}

// Extents numbers the largest sets of slots that all overlap, in order of time, and returns the sets that each slot is in. Two slots
// overlap exactly if their extents do. It is nil if no two slots overlap.
func (slots Slots) Extents() []coloring.Stretch {
	byStart := make([]int, len(slots))
	for i := range byStart {
		byStart[i] = i
	}
	slices.SortStableFunc(byStart, func(a, b int) int {
		return cmp.Or(slots[a].Start.Compare(slots[b].Start), slots[a].End.Compare(slots[b].End))
	})
	var (
		extents = make([]coloring.Stretch, len(slots))
		running []int
		moment  coloring.Color
	)
	for _, i := range byStart {
		count := len(running)
		if running = slices.DeleteFunc(running, func(j int) bool { return !slots[j].End.After(slots[i].Start) }); len(running) < count || count == 0 {
			moment++
		}
		running, extents[i].First = append(running, i), moment
		for _, j := range running {
			extents[j].Last = moment
		}
	}
	if int(moment) == len(slots) {
		return nil
	}
	return extents
}

// Layers returns values for the colors, several times over, such that two colors have the same value in some layer exactly if their
// extents overlap. Each layer has some of the moments, no two of which share a color.
func Layers(extents []coloring.Stretch) (layers [][]float64) {
	for moment := coloring.Color(1); int(moment) <= len(extents); moment++ {
		var colors []int
		for color, extent := range extents {
			if extent.First <= moment && moment <= extent.Last {
				colors = append(colors, color)
			}
		}
		if len(colors) < 2 {
			continue
		}
		free := slices.IndexFunc(layers, func(layer []float64) bool {
			return !slices.ContainsFunc(colors, func(color int) bool { return layer[color] < 0 })
		})
		if free < 0 {
			free, layers = len(layers), append(layers, make([]float64, len(extents)))
			for color := range extents {
				layers[free][color] = float64(color)
			}
		}
		for _, color := range colors {
			layers[free][color] = -float64(moment)
		}
	}
	return layers
}
