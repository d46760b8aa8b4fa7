package palette

import (
	"time"

	"github.com/ssld/ssld/sidecar"
)

const day = 24 * time.Hour

// A moment is a date, a date with a time, or a time of day.
type moment struct {
	time time.Time
	// Unless it is zoned, the time is what a clock shows, in UTC.
	zoned, dateOnly bool
}

// momentOf reads one of the database's own dates and times, or a date that is written as text.
func momentOf(value sidecar.Value) (moment, bool) {
	if zoned, ok := value.Native().(time.Time); ok {
		return moment{time: zoned, zoned: true}, true
	}
	_, isText := value.Text()
	if _, isTemporal := value.Native().(interface{ Time() time.Time }); !isText && !isTemporal {
		return moment{}, false
	}
	for _, form := range []struct {
		layout          string
		zoned, dateOnly bool
	}{
		{"2006-1-2", false, true}, {"2006-01-02T15:04:05", false, false}, {"2006-01-02T15:04", false, false},
		{time.RFC3339, true, false}, {"15:04:05", false, false}, {"15:04", false, false}, {"15:04:05Z07:00", true, false},
	} {
		if parsed, err := time.Parse(form.layout, value.Plain()); err == nil {
			return moment{parsed, form.zoned, form.dateOnly}, true
		}
	}
	return moment{}, false
}

func (m moment) hasDate() bool { return m.time.Year() > 0 }

// days counts from 1970, with the time of day as the fraction.
func (m moment) days() float64 { return float64(m.time.Unix()) / day.Seconds() }

// clock is what a clock shows at the moment, in UTC.
func (m moment) clock() time.Time {
	_, offset := m.time.Zone()
	return m.time.UTC().Add(time.Duration(offset) * time.Second)
}

// compare goes by what both moments say, so a date equals every time on that day.
func (m moment) compare(other moment) int {
	switch {
	case m.dateOnly || other.dateOnly:
		return m.clock().Truncate(day).Compare(other.clock().Truncate(day))
	case m.zoned && other.zoned:
		return m.time.Compare(other.time)
	}
	return m.clock().Compare(other.clock())
}
