package coloring

import (
	"github.com/ssld/ssld/coloring/internal/core/calendar"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// translateTimes adds the windows, the extents and the clock to a problem that has its kinds.
func (p Problem) translateTimes(t *spec.Problem) {
	stretch := func(s Stretch) calendar.Stretch { return calendar.Stretch{From: int(s.First), To: int(s.Last) + 1} }
	t.Earliest, t.Latest, t.RealTime = view[int32](p.Earliest), view[int32](p.Latest), p.inRealTime()
	if len(p.Assign) > 0 {
		t.Extents = lists.Map(p.Extents, stretch)
	}
	c := p.Clock
	if c == nil {
		return
	}
	known := map[calendarID]calendar.Calendar{}
	translate := func(given Calendar) calendar.Calendar {
		if given == nil {
			return nil
		}
		if known[given.id()] == nil {
			known[given.id()] = lists.Map(given, stretch)
		}
		return known[given.id()]
	}
	t.Clock = &spec.Clock{Calendars: lists.Map(c.Calendars, translate), Pauses: c.Pauses, Now: int32(c.Now), Grace: view[int32](c.Grace), Started: c.Started, Frozen: c.Frozen}
	for i, k := range p.Assign {
		t.Kinds[i].Calendars = lists.Map(k.Calendars, translate)
	}
	t.Group = nil // whose facts may overlap
}
