package plan

import (
	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// These tell a chart what it shows beside the nodes.

// OpenOn returns when a resource works, in a job with time. It is nil for always.
func (m *Model) OpenOn(kind int, resource coloring.Resource) coloring.Calendar {
	if own := m.Problem.Assign[kind].Calendars; own != nil {
		return worktime.Both(m.open[""], own[resource-1])
	}
	return m.open[""]
}

// OpenAt is OpenOn for the shared node with an ID, or for none.
func (m *Model) OpenAt(id string) coloring.Calendar { return worktime.Both(m.open[""], m.open[id]) }

// Due returns the last color that a node may occupy without being late, and the value that says so, which is null if it has none.
func (m *Model) Due(node int) (last float64, value sidecar.Value) {
	for _, penalty := range m.Job.Penalties {
		own := m.words().own(node, penalty.Late)
		if place, known := m.Colors.Timeline().Place(own); known && penalty.Late != "" && (value.IsNull() || place < last) {
			last, value = place, own
		}
	}
	return last, value
}

// Changeovers returns what gives the idle colors between two nodes that follow each other on a resource of a kind, or nil if there
// never are any.
func (m *Model) Changeovers(kind int) func(resource coloring.Resource, earlier, later int) int {
	c := m.Problem.Assign[kind].Changeover
	if c == nil {
		return nil
	}
	times := map[coloring.ChangeoverTime]int{}
	for _, t := range c.Times {
		key := coloring.ChangeoverTime{From: t.From, To: t.To, Resource: t.Resource}
		times[key] = max(times[key], t.Time)
	}
	return func(resource coloring.Resource, earlier, later int) int {
		from, to := c.Families[earlier], c.Families[later]
		if own, found := times[coloring.ChangeoverTime{From: from, To: to, Resource: resource}]; found {
			return own
		} else if c.Times != nil || from == to {
			return times[coloring.ChangeoverTime{From: from, To: to}]
		}
		return c.Time
	}
}
