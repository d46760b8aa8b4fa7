package worktime

import (
	"time"

	"github.com/ssld/ssld/coloring"
)

// Calendar returns the colors up to a last one that lie wholly within some hours. It is nil, and so always open, for nil hours.
//
// A moment is open if the wall clock shows an open time. So a night shift is an hour shorter or longer when the clocks change.
func (a Axis) Calendar(hours Hours, last coloring.Color) coloring.Calendar {
	if hours == nil {
		return nil
	}
	const firstMonday = 4 * day // of 1970
	var open []interval
	for _, p := range a.periods(a.origin, a.origin+int64(last)*a.step) {
		wall := p.from + p.offset
		for monday := wall - modulo(wall-firstMonday, week) - week - p.offset; monday < p.to; monday += week {
			for _, i := range hours {
				if from, to := max(monday+i.from, p.from), min(monday+i.to, p.to); from < to {
					open = append(open, interval{from, to})
				}
			}
		}
	}
	calendar := coloring.Calendar{}
	for _, i := range merged(open) {
		if first, last := a.floor(i.from-1)+1, a.floor(i.to)-1; first <= last {
			calendar = append(calendar, coloring.Stretch{First: clamp(first), Last: clamp(last)})
		}
	}
	return calendar
}

// A Closure lasts from one time up to another.
type Closure struct{ From, To time.Time }

// Outside returns the colors that none of some closures touches. It is nil if there are none.
func (a Axis) Outside(closures []Closure) coloring.Calendar {
	var closed []interval
	for _, c := range closures {
		if from, to := a.Floor(c.From), a.Ceil(c.To); from < to && c.From.Before(c.To) {
			closed = append(closed, interval{int64(from), int64(to)})
		}
	}
	if closed == nil {
		return nil
	}
	calendar, first := coloring.Calendar{}, coloring.Color(1)
	for _, c := range append(merged(closed), interval{int64(coloring.MaxColor), 0}) {
		if first < coloring.Color(c.from) {
			calendar = append(calendar, coloring.Stretch{First: first, Last: coloring.Color(c.from) - 1})
		}
		first = coloring.Color(c.to)
	}
	return calendar
}

// Both returns the colors that are open in two calendars. It is one of them if the other is nil.
func Both(a, b coloring.Calendar) coloring.Calendar {
	if a == nil {
		return b
	} else if b == nil {
		return a
	}
	both := coloring.Calendar{}
	for len(a) > 0 && len(b) > 0 {
		if first, last := max(a[0].First, b[0].First), min(a[0].Last, b[0].Last); first <= last {
			both = append(both, coloring.Stretch{First: first, Last: last})
		}
		if a[0].Last < b[0].Last {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return both
}
