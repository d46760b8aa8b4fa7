package sidecar

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// String writes the time in ISO 8601, with its offset and without the name of its zone.
func (t Time) String() string {
	layout := "15:04:05.999999999"
	switch {
	case t.kind == Date:
		return t.at.Format(time.DateOnly)
	case t.kind.HasDate():
		layout = time.DateOnly + "T" + layout
	}
	if t.kind.HasZone() {
		layout += "Z07:00"
		if _, offset := t.at.Zone(); offset%60 != 0 {
			layout += ":00"
		}
	}
	return t.at.Format(layout)
}

// OrEmpty is String, except that the zero Time is "".
func (t Time) OrEmpty() string {
	if t.kind == 0 {
		return ""
	}
	return t.String()
}

var (
	dateText = regexp.MustCompile(`^([-+]?\d{4,9})-(\d\d?)-(\d\d?)`)
	// The groups are the hour, minute, second and fraction, and then the offset, the zone's name and the legacy offset.
	clockText = regexp.MustCompile(`^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?` +
		`(?:(Z|[-+]\d\d(?::?\d\d){0,2})?(?:\[([\w/:+~.-]+)\])?| ([-+]\d{4}) [\w/:+~.-]+)$`)
)

// ParseTime reads a date, a time of day or both, as ISO 8601, Cypher or Value.LegacyPlain write them: 2027-05-10, 09:00,
// 2027-05-10T09:00:00+02:00 or 2027-05-10T09:00[Europe/Paris]. A space may stand for the T.
func ParseTime(text string) (Time, bool) {
	if len(text) < len("9:00") || text[0] > '9' { // most text, at no cost
		return Time{}, false
	}
	kind, day := LocalTime, time.Date(0, time.January, 1, 0, 0, 0, 0, time.UTC)
	if parts := dateText.FindStringSubmatch(text); parts != nil {
		kind, day = LocalDateTime, time.Date(atoi(parts[1]), time.Month(atoi(parts[2])), atoi(parts[3]), 0, 0, 0, 0, time.UTC)
		switch text = text[len(parts[0]):]; {
		case int(day.Month()) != atoi(parts[2]):
			return Time{}, false
		case text == "":
			return Time{Date, day}, true
		case text[0] != 'T' && text[0] != ' ':
			return Time{}, false
		}
		text = text[1:]
	}
	parts := clockText.FindStringSubmatch(text)
	if parts == nil || atoi(parts[1]) > 23 || atoi(parts[2]) > 59 || atoi(parts[3]) > 59 {
		return Time{}, false
	}
	local := Time{kind, time.Date(day.Year(), day.Month(), day.Day(), atoi(parts[1]), atoi(parts[2]), atoi(parts[3]),
		atoi((parts[4] + "000000000")[:9]), time.UTC)}
	return local.withZone(parts[5]+parts[7], parts[6])
}

// withZone gives a time without a zone the offset and the zone that a text has. Both may be "". The offset counts for
// more, since the host's rules for the zone may be missing, or differ from those of the database.
func (t Time) withZone(offsetText, name string) (Time, bool) {
	zone := loadZone(name)
	switch {
	case name != "" && !t.kind.HasDate(), offsetText == "" && name != "" && zone == nil:
		return Time{}, false
	case offsetText == "" && name == "":
		return t, true
	case offsetText == "":
		return t.In(zone), true
	}
	digits := strings.ReplaceAll(offsetText[1:], ":", "") + "000000"
	offset := atoi(digits[:2])*3600 + atoi(digits[2:4])*60 + atoi(digits[4:6])
	if offset > 18*3600 || digits[2] > '5' || digits[4] > '5' {
		return Time{}, false
	} else if offsetText[0] == '-' {
		offset = -offset
	}
	at := t.at.Add(-time.Duration(offset) * time.Second)
	if !t.kind.HasDate() {
		return Time{ZonedTime, at.In(time.FixedZone(offsetZone, offset))}, true
	}
	if zone != nil {
		if _, own := at.In(zone).Zone(); own == offset {
			return Time{ZonedDateTime, at.In(zone)}, true
		}
	} else if name == "" {
		name = offsetZone
	}
	return Time{ZonedDateTime, at.In(time.FixedZone(name, offset))}, true
}

// atoi takes digits that a pattern has matched, and makes 0 of none.
func atoi(digits string) int {
	if digits == "" {
		return 0
	}
	number, _ := strconv.Atoi(digits)
	return number
}

// zones holds each *time.Location that has been loaded, since time.LoadLocation reads a file on every call.
var zones sync.Map

// loadZone returns nil if the host knows no zone of that name.
func loadZone(name string) *time.Location {
	if name == "" || name == "Local" {
		return nil
	}
	if zone, loaded := zones.Load(name); loaded {
		return zone.(*time.Location)
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		return nil
	}
	zones.Store(name, zone)
	return zone
}

// AsTime is Time for a value that may also be text, which it reads as ParseTime does.
func (v Value) AsTime() (Time, bool) {
	if text, isText := v.Text(); isText {
		return ParseTime(text)
	}
	return v.Time()
}
