package worktime

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const day, week = 24 * 60 * 60, 7 * 24 * 60 * 60 // in seconds

// An interval lasts from one point up to another.
type interval struct{ from, to int64 }

// merged sorts intervals in place, and joins those that overlap or touch.
func merged(all []interval) []interval {
	slices.SortFunc(all, func(a, b interval) int { return int(a.from - b.from) })
	joined := all[:0]
	for _, next := range all {
		if last := len(joined) - 1; last >= 0 && joined[last].to >= next.from {
			joined[last].to = max(joined[last].to, next.to)
		} else {
			joined = append(joined, next)
		}
	}
	return joined
}

// Hours are weekly hours by the wall clock, in seconds from the beginning of Monday. They may reach into the next week.
type Hours []interval

var (
	weekdays = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
	// A line is days, then times, and either may be left out.
	hoursLine  = regexp.MustCompile(`^([\pL,\s-]*)(.*)$`)
	aroundDash = regexp.MustCompile(`\s*[-–—]\s*`)
	timeRange  = regexp.MustCompile(`^(\d\d?):([0-5]\d)-(\d\d?):([0-5]\d)$`)
)

// HoursExample shows how hours are written, for a message.
const HoursExample = `"Mon-Fri 06:00-22:00", "Sat,Sun 08:00-12:00 13:00-17:00" or "Sun-Thu 22:00-06:00"`

// ParseHours reads lines such as those of HoursExample. With wholeDays, they may name only days.
func ParseHours(lines []string, wholeDays bool) (Hours, error) {
	hours := Hours{}
	for _, line := range lines {
		parts := hoursLine.FindStringSubmatch(aroundDash.ReplaceAllString(strings.TrimSpace(line), "-"))
		if parts == nil || parts[0] == "" {
			return nil, fmt.Errorf("%.80q are no hours: write them as in %s", line, HoursExample)
		}
		days, daysErr := parseDays(parts[1])
		times, timesErr := parseTimes(parts[2])
		if err := errors.Join(daysErr, timesErr); err != nil {
			return nil, fmt.Errorf("in %.80q, %s: write hours as in %s", line, strings.ReplaceAll(err.Error(), "\n", ", and "), HoursExample)
		}
		if wholeDays && parts[2] != "" {
			return nil, fmt.Errorf(`%.80q has times of day, and the step is a whole day: name only days, as in "Mon-Fri"`, line)
		}
		for _, weekday := range days {
			for _, t := range times {
				hours = append(hours, interval{weekday*day + t.from, weekday*day + t.to})
			}
		}
	}
	return merged(hours), nil
}

func fields(text string) []string { return strings.Fields(strings.ReplaceAll(text, ",", " ")) }

func parseDays(text string) (days []int64, err error) {
	ranges := fields(text)
	if len(ranges) == 0 {
		ranges = []string{"Mon-Sun"}
	}
	for _, part := range ranges {
		var ends []int64
		for name := range strings.SplitSeq(part, "-") {
			i := slices.IndexFunc(weekdays, func(full string) bool { return len(name) >= 2 && strings.HasPrefix(full, strings.ToLower(name)) })
			if ends = append(ends, int64(i)); i < 0 || len(ends) > 2 {
				return nil, fmt.Errorf("%.20q is no day of the week, or range of them", part)
			}
		}
		for i := range modulo(ends[len(ends)-1]-ends[0], 7) + 1 {
			days = append(days, (ends[0]+i)%7)
		}
	}
	return days, nil
}

// parseTimes takes an end that is no later than its start for one on the next day.
func parseTimes(text string) (times []interval, err error) {
	if text == "" {
		return []interval{{0, day}}, nil
	}
	for _, part := range fields(text) {
		var t interval
		numbers := timeRange.FindStringSubmatch(part)
		if numbers != nil {
			t = interval{seconds(numbers[1], numbers[2]), seconds(numbers[3], numbers[4])}
		}
		if numbers == nil || t.from >= day || t.to > day {
			return nil, fmt.Errorf("%.20q is no range of two times of day", part)
		}
		if len(times) > 0 && t.from < times[len(times)-1].from { // which may be meant for the same day or for the next
			return nil, fmt.Errorf("%.20q begins before the range that it follows, so it needs a line of its own with the days on which it begins", part)
		}
		if t.to <= t.from {
			t.to += day
		}
		times = append(times, t)
	}
	return times, nil
}

// seconds takes digits that a pattern has matched.
func seconds(hour, minute string) int64 {
	h, _ := strconv.ParseInt(hour, 10, 64)
	m, _ := strconv.ParseInt(minute, 10, 64)
	return (h*60 + m) * 60
}

// Share returns the part of a week that the hours cover, which for nil is all of it.
func (h Hours) Share() float64 {
	if h == nil {
		return 1
	}
	var open int64
	for _, i := range h {
		open += i.to - i.from
	}
	return min(float64(open)/week, 1)
}
