package schedule

import (
	"slices"
	"strconv"
	"strings"
)

// A field is one of the six positions of a cron line.
type field struct {
	unit string
	// cycle is the time in which the field goes through its values once.
	cycle    string
	min, max int
	// names stand for the values from min on.
	names []string
}

// The positions in fields and in a line.
const (
	second = iota
	minute
	hour
	day
	month
	weekday
)

var fields = [...]field{
	second:  {"second", "minute", 0, 59, nil},
	minute:  {"minute", "hour", 0, 59, nil},
	hour:    {"hour", "day", 0, 23, nil},
	day:     {"day", "month", 1, 31, nil},
	month:   {"month", "year", 1, 12, strings.Fields("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC")},
	weekday: {"weekday", "week", 0, 6, strings.Fields("SUN MON TUE WED THU FRI SAT")},
}

// A line is the text of each field of a schedule.
type line [len(fields)]string

// splitLine returns false unless the text has five or six fields. Without seconds, they are 0.
func splitLine(text string) (line, bool) {
	parts := strings.Fields(text)
	if len(parts) == len(fields)-1 {
		parts = slices.Insert(parts, second, "0")
	}
	if len(parts) != len(fields) || strings.HasPrefix(strings.TrimSpace(text), "@") {
		return line{}, false
	}
	return line(parts), true
}

// A term is one of a field's entries between commas, such as 5, 1-5 or */15.
type term struct {
	text              string
	first, last, step int
	// open is set if the term names no end, as in * and 5/15, and so runs to the end of the field.
	open bool
}

// parseTerm reads a term as the cron package does, but leaves it to that package to check the bounds.
func (f field) parseTerm(text string) (term, bool) {
	span, step, stepped := strings.Cut(text, "/")
	first, last, ranged := strings.Cut(span, "-")
	t := term{text: text, first: f.min, last: f.max, step: 1}
	if stepped {
		var err error
		if t.step, err = strconv.Atoi(step); err != nil || t.step < 1 {
			return t, false
		}
	}
	if first == "*" || first == "?" {
		t.open = true
		return t, true
	}
	var ok bool
	switch t.first, ok = f.parseValue(first); {
	case ok && ranged:
		t.last, ok = f.parseValue(last)
	case stepped:
		t.open = true
	default:
		t.last = t.first
	}
	return t, ok
}

func (f field) parseValue(text string) (int, bool) {
	if i := slices.Index(f.names, strings.ToUpper(text)); i >= 0 {
		return f.min + i, true
	}
	value, err := strconv.Atoi(text)
	return value, err == nil && value >= 0
}

// rewrite replaces each term of a field's text that it can read, and keeps the others for the cron package to refuse.
func (f field) rewrite(text string, replace func(term) string) string {
	parts := strings.Split(text, ",")
	for i, part := range parts {
		if t, ok := f.parseTerm(part); ok {
			parts[i] = replace(t)
		}
	}
	return strings.Join(parts, ",")
}

// list writes out the values that a term matches, each through format. The term must be within its field's bounds.
func (t term) list(format func(value int) string) string {
	var values []string
	for i := range (t.last-t.first)/t.step + 1 {
		values = append(values, format(t.first+i*t.step))
	}
	return strings.Join(values, ",")
}
