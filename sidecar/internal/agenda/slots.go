package agenda

import (
	"slices"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

// An agenda shows what is stored, so a slot that has been closed keeps its time, and one that a run would refuse spoils no other.

// A timetable is some slots in order. It has no times if one of them cannot be read.
type timetable struct {
	palette.Palette
	times palette.Slots
}

func newTimetable(job sidecar.Job, nodes ...sidecar.ColorNode) (t timetable, ok bool) {
	colors, err := palette.FromNodes(job, nodes)
	if err == nil {
		t.times, err = colors.Slots(palette.Zone(job))
	}
	if err != nil {
		return timetable{}, false
	}
	return timetable{colors, t.times}, true
}

func (t timetable) hasDates() bool { return len(t.times) > 0 && t.times[0].HasDate() }

// alone returns the timetable of one slot, even if it is closed.
func alone(job sidecar.Job, node sidecar.ColorNode) (timetable, bool) {
	node.Closed = false
	return newTimetable(job, node)
}

// usable returns the timetable of the open slots, or if that has a fault, of those with a date.
func usable(job sidecar.Job, nodes []sidecar.ColorNode) timetable {
	all, ok := newTimetable(job, nodes...)
	if !ok {
		all, _ = newTimetable(job, slices.DeleteFunc(slices.Clone(nodes), func(node sidecar.ColorNode) bool {
			own, _ := alone(job, node)
			return !own.hasDates()
		})...)
	}
	return all
}

// timetableOf returns one that has a stored value as a color, if there is such a slot.
func (r reader) timetableOf(value sidecar.Value) timetable {
	if _, open := r.open.Color(value); open && r.open.Len() > 0 { // an empty palette has all numbers
		return r.open
	}
	for _, node := range r.slots {
		if node.Key.Equal(value) {
			if own, ok := alone(r.job, node); ok {
				return own
			}
		}
	}
	return r.open
}
