package palette

import (
	"math"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
)

const day = 24 * time.Hour

// readAll returns nil unless every value can be read.
func readAll[T any](values []sidecar.Value, read func(sidecar.Value) (T, bool)) (all []T) {
	for _, value := range values {
		one, ok := read(value)
		if !ok {
			return nil
		}
		all = append(all, one)
	}
	return all
}

// compareCommon goes by what both times say, so a date equals every time on that day.
func compareCommon(a, b sidecar.Time) int {
	switch {
	case a.Kind() == sidecar.Date || b.Kind() == sidecar.Date:
		return a.Clock().Truncate(day).Compare(b.Clock().Truncate(day))
	case a.Kind().HasZone() && b.Kind().HasZone():
		return a.Instant().Compare(b.Instant())
	}
	return a.Clock().Compare(b.Clock())
}

// inDays counts from 1970, with the time of day as the fraction.
func inDays(at time.Time) float64 { return float64(at.Unix()) / day.Seconds() }

// countsWholeDays takes steps, and gaps that are properties, as whole days if all times are at one time of day.
func countsWholeDays(entry sidecar.Entry, times []sidecar.Time) bool {
	whole, varies := entry.Modulo > 0, entry.ByDistance || entry.Window > 0
	for _, amount := range entry.Amounts() {
		switch days, constant := amount.Setting.Number(); {
		case !amount.Distance:
		case constant && days != math.Trunc(days):
			return false
		case constant:
			whole = true
		default:
			varies = varies || !amount.Setting.IsNull()
		}
	}
	if !varies {
		return whole
	}
	return !slices.ContainsFunc(times, func(t sidecar.Time) bool { return timeOfDay(t) != timeOfDay(times[0]) })
}

func timeOfDay(t sidecar.Time) time.Duration { return t.Clock().Sub(t.Clock().Truncate(day)) }

// shareAClock reports whether times are those of one place. They are if they name one zone. Bare offsets count as one
// place if they differ by an hour at most, and never on one date.
func shareAClock(times []sidecar.Time) bool {
	offsets, least, most := map[int64]int{}, math.MaxInt, math.MinInt
	for _, t := range times {
		if t.Kind() != sidecar.ZonedDateTime || t.Zone() != times[0].Zone() {
			return false
		}
		_, offset := t.Instant().Zone()
		date := t.Clock().Truncate(day).Unix()
		if other, seen := offsets[date]; seen && other != offset && t.Zone() == "" {
			return false
		}
		offsets[date], least, most = offset, min(least, offset), max(most, offset)
	}
	return times[0].Zone() != "" || most-least <= int(time.Hour.Seconds())
}
