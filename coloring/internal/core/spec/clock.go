package spec

import "github.com/ssld/ssld/coloring/internal/core/calendar"

// A Clock has the fields of coloring.Clock. Its methods take nil for none.
type Clock struct {
	Calendars               []calendar.Calendar
	Pauses, Started, Frozen []bool
	Now                     int32
	Grace                   []int32
}

func marked(flags []bool, node int32) bool { return int(node) < len(flags) && flags[node] }

// HasStarted reports whether a node is a fact.
func (c *Clock) HasStarted(node int32) bool { return c != nil && marked(c.Started, node) }

// MayPause reports whether a node stops over closed time.
func (c *Clock) MayPause(node int32) bool { return c != nil && marked(c.Pauses, node) }

// IsFrozen reports whether a node that is no fact moves only if it must.
func (c *Clock) IsFrozen(node int32) bool {
	return c != nil && marked(c.Frozen, node) && !c.HasStarted(node)
}

// CalendarOf returns a node's own.
func (c *Clock) CalendarOf(node int32) calendar.Calendar {
	if c == nil || int(node) >= len(c.Calendars) {
		return nil
	}
	return c.Calendars[node]
}

// FirstFrom returns the first time from one on that is not in a node's past.
func (c *Clock) FirstFrom(node int32, time int) int {
	if time >= int(c.Now) {
		return time
	}
	if len(c.Grace) > 0 && int(c.Grace[node]) >= time {
		return int(min(c.Grace[node], c.Now))
	}
	return int(c.Now)
}
