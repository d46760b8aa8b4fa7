package palette

import (
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// Zone returns a job's time zone. Loading the job has checked it.
func Zone(job sidecar.Job) *time.Location {
	if zone, err := time.LoadLocation(job.Timezone); err == nil {
		return zone
	}
	return time.UTC
}

// InTime returns the palette of a job with time, which has now and the times among some values on it. Its Len is 0, since it has no end.
func InTime(job sidecar.Job, now time.Time, values []sidecar.Value) Palette {
	zone, earliest := Zone(job), now
	for _, value := range values {
		if t, ok := worktime.Beginning(value, zone); ok && t.Before(earliest) {
			earliest = t
		}
	}
	return Palette{axis: new(worktime.NewAxis(job.Time, zone, now, earliest))}
}

// Axis returns that of a palette InTime, or else nil.
func (p Palette) Axis() *worktime.Axis { return p.axis }

// Rounding returns the palette in which a time between two steps stands for the color that it lies in, as a page shows it.
func (p Palette) Rounding() Palette {
	p.rounds = true
	return p
}

// ColorsOfDay returns those of a date in a palette InTime, and nil for any other value.
func (p Palette) ColorsOfDay(value sidecar.Value) (colors []coloring.Color) {
	if p.axis == nil || !worktime.IsDate(value) {
		return nil
	}
	from, _ := worktime.Beginning(value, p.axis.Zone)
	to, _ := worktime.Ending(value, p.axis.Zone)
	for color, end := p.axis.Ceil(from), p.axis.Ceil(to); color < end; color++ {
		colors = append(colors, color)
	}
	return colors
}

// momentColor takes no date for its midnight, since whoever writes one means the day.
func (p Palette) momentColor(value sidecar.Value) (coloring.Color, bool) {
	if t, ok := worktime.Beginning(value, p.axis.Zone); ok && (p.rounds || p.axis.Timing.InDays() || !worktime.IsDate(value)) {
		if color, exact := p.axis.Exactly(t); exact || p.rounds {
			return color, true
		}
	}
	return coloring.None, false
}

// WhatMomentsAre says what a color of a palette InTime is, for a message.
func (p Palette) WhatMomentsAre() string {
	if p.axis.Timing.InDays() {
		return "a date from " + p.Value(1).String() + " on"
	}
	return "a date with a time of day that is a multiple of " + sidecar.Length(p.axis.Timing.StepLength()).String() + ", from " + p.Value(1).String() + " on"
}
