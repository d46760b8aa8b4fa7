package palette

import (
	"cmp"
	"maps"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// TimeOf returns when a slot begins: its start, or else the first of its order and its other properties that is a date or a time.
func (p Palette) TimeOf(key sidecar.Value) (t sidecar.Time, known bool) {
	color, open := p.Color(key)
	if p.nodes == nil || !open {
		return t, false
	}
	names := slices.Concat([]string{p.nodes.Start, p.nodes.OrderProperty()}, slices.Sorted(maps.Keys(p.properties)))
	for _, name := range names {
		if values := p.properties[name]; len(values) >= int(color) {
			if t, known = values[color-1].AsTime(); known {
				return t, true
			}
		}
	}
	return t, false
}

// Local returns a zoned time as the clocks of a job show it. Any other is its own.
func Local(job sidecar.Job, t sidecar.Time) sidecar.Time {
	if t.Kind() == sidecar.ZonedDateTime && cmp.Or(job.Timezone, "UTC") != "UTC" {
		return t.In(Zone(job))
	}
	return t
}

// Spoken writes a date or a time for people, such as Mon 10 May 2027 09:00.
func Spoken(t sidecar.Time) string {
	layout := "15:04"
	if t.Clock().Second() != 0 {
		layout += ":05"
	}
	if t.Kind() == sidecar.Date {
		layout = "Mon 2 Jan 2006"
	} else if t.Kind().HasDate() {
		layout = "Mon 2 Jan 2006 " + layout
	}
	return t.Clock().Format(layout)
}

// Describe writes a stored value for people: a moment in the job's time, and a slot with the time at which it begins.
func (p Palette) Describe(job sidecar.Job, value sidecar.Value) string {
	if t, isTime := value.Time(); isTime {
		return Spoken(Local(job, t))
	}
	if t, known := p.TimeOf(value); known {
		return value.Plain() + " (" + Spoken(Local(job, t)) + ")"
	}
	return value.Plain()
}
