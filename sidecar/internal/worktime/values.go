package worktime

import (
	"time"

	"github.com/ssld/ssld/sidecar"
)

// Beginning returns the time in a value, which may be text. A date is the beginning of that day, and a time without a zone is in the given one.
func Beginning(value sidecar.Value, zone *time.Location) (time.Time, bool) {
	t, ok := dated(value)
	if !ok {
		return time.Time{}, false
	}
	return t.In(zone).Instant(), true
}

// Ending is Beginning, except that a date is the end of that day.
func Ending(value sidecar.Value, zone *time.Location) (time.Time, bool) {
	if t, _ := dated(value); t.Kind() == sidecar.Date {
		value = sidecar.ValueOf(sidecar.NewTime(sidecar.Date, t.Instant().AddDate(0, 0, 1)))
	}
	return Beginning(value, zone)
}

// EndingSince is Ending for what began at a time. When the clocks go back, an end without a zone that would be before that is the
// second time that they show it.
func EndingSince(start time.Time, value sidecar.Value, zone *time.Location) (time.Time, bool) {
	end, ok := Ending(value, zone)
	if t, _ := dated(value); ok && t.Kind() == sidecar.LocalDateTime && end.Before(start) {
		_, change := end.ZoneBounds()
		_, before := end.Zone()
		_, after := change.Zone()
		if again := end.Add(time.Duration(before-after) * time.Second); !change.IsZero() && !again.Before(change) {
			return again, true
		}
	}
	return end, ok
}

// IsDate reports whether a value is a date without a time of day.
func IsDate(value sidecar.Value) bool {
	t, _ := dated(value)
	return t.Kind() == sidecar.Date
}

// IsMidnight reports whether a value is a date with the time 00:00 on its own clock.
func IsMidnight(value sidecar.Value) bool {
	t, ok := dated(value)
	return ok && t.Kind() != sidecar.Date && t.Clock().Truncate(sidecar.Day).Equal(t.Clock())
}

func dated(value sidecar.Value) (sidecar.Time, bool) {
	t, _ := value.AsTime()
	return t, t.Kind().HasDate()
}
