// Package worktime translates between real time and the solver's colors, and turns weekly hours into its calendars.
package worktime

import (
	"fmt"
	"math"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// An Axis numbers the steps of a job's time from 1. Steps of a day go by the calendar, and all others by elapsed time.
type Axis struct {
	Zone   *time.Location
	Timing *sidecar.Timing
	// origin is the point at which color 1 begins, and step the length of a color.
	origin, step int64
}

// The axis begins lead before the first time that matters, so that an edited plan may be earlier, and at most reach before now.
const lead, reach = 35 * sidecar.Day, 10 * 366 * sidecar.Day

// NewAxis returns the one that has now on it, and if it is not too long before that, the earliest time that matters.
func NewAxis(timing *sidecar.Timing, zone *time.Location, now, earliest time.Time) Axis {
	a := Axis{Zone: zone, Timing: timing, step: int64(timing.StepLength() / time.Second)}
	back := min(int64((min(max(now.Sub(earliest), 0), reach)+lead)/time.Second)/a.step, int64(coloring.MaxColor)/4)
	a.origin = a.point(now) - modulo(wallPoint(now, zone), a.step) - back*a.step
	return a
}

func modulo(a, b int64) int64 { return (a%b + b) % b }

// wallPoint counts the seconds since 1970 as the clocks of a zone show them.
func wallPoint(t time.Time, zone *time.Location) int64 {
	_, offset := t.In(zone).Zone()
	return t.Unix() + int64(offset)
}

// point returns where a time is, in whole seconds.
func (a Axis) point(t time.Time) int64 {
	if a.Timing.InDays() {
		return wallPoint(t, a.Zone)
	}
	return t.Unix()
}

func clamp(color int64) coloring.Color {
	return coloring.Color(min(max(color, 1), int64(coloring.MaxColor)))
}

func (a Axis) floor(point int64) int64 {
	return (point-a.origin-modulo(point-a.origin, a.step))/a.step + 1
}

// Floor returns the color that a time lies in, or the nearest that exists.
func (a Axis) Floor(t time.Time) coloring.Color { return clamp(a.floor(a.point(t))) }

// Ceil returns the first color that begins no sooner than a time, or the nearest that exists.
func (a Axis) Ceil(t time.Time) coloring.Color {
	return clamp(a.floor(a.point(t.Add(-time.Nanosecond))) + 1)
}

// Exactly returns the color that begins at a time, if there is one.
func (a Axis) Exactly(t time.Time) (coloring.Color, bool) {
	color := a.Floor(t)
	return color, a.Start(color).Equal(t)
}

// Steps returns how many have passed by a time, which need not be whole or lie on the axis.
func (a Axis) Steps(t time.Time) float64 {
	const most = float64(coloring.MaxColor)
	return math.Max(float64(a.point(t)-a.origin)/float64(a.step), -most)
}

// Start returns when a color begins.
func (a Axis) Start(color coloring.Color) time.Time {
	at := time.Unix(a.origin+int64(color-1)*a.step, 0)
	if a.Timing.InDays() {
		return sidecar.NewTime(sidecar.LocalDateTime, at.UTC()).In(a.Zone).Instant()
	}
	return at.In(a.Zone)
}

// StartValue returns what is stored for a node that starts at a time.
func (a Axis) StartValue(t time.Time) sidecar.Time {
	if a.Timing.InDays() {
		return sidecar.NewTime(sidecar.Date, t.In(a.Zone))
	}
	return sidecar.NewTime(sidecar.ZonedDateTime, t.In(a.Zone))
}

// EndValue returns what is stored for a node that ends at a time. A date is the last day that it occupies.
func (a Axis) EndValue(t time.Time) sidecar.Time {
	if a.Timing.InDays() {
		t = t.Add(-time.Nanosecond)
	}
	return a.StartValue(t)
}

// CheckSteps refuses a step by which starts would no longer be round times once the clocks have changed.
func (a Axis) CheckSteps(now time.Time) error {
	for _, p := range a.periods(a.point(now), a.point(now.Add(2*366*sidecar.Day))) {
		if modulo(a.origin+p.offset, a.step) != 0 {
			return fmt.Errorf("the clocks of %s change by less than %s on %s, so starts cannot stay multiples of that: use a step that divides 30m",
				a.Zone, sidecar.Length(a.Timing.StepLength()), time.Unix(p.from, 0).In(a.Zone).Format(time.DateOnly))
		}
	}
	return nil
}

// A period is the points from one up to another, over which the wall clock is a fixed offset ahead of them.
type period struct{ from, to, offset int64 }

func (a Axis) periods(from, to int64) (all []period) {
	if a.Timing.InDays() {
		return []period{{from, to, 0}}
	}
	for from < to {
		at, until := time.Unix(from, 0).In(a.Zone), to
		if _, end := at.ZoneBounds(); !end.IsZero() {
			until = min(max(end.Unix(), from+1), to) // at the turn of a leap year, the end can be the time itself
		}
		_, offset := at.Zone()
		all, from = append(all, period{from, until, int64(offset)}), until
	}
	return all
}
