package schedule

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const daysInWeek = 7

// withSundayAsZero rewrites the weekdays that call Sunday 7, or end a range on it, since the cron package refuses both.
// It changes no term that the package accepts.
func withSundayAsZero(text string) string {
	l, ok := splitLine(text)
	if !ok {
		return text
	}
	l[weekday] = fields[weekday].rewrite(l[weekday], func(t term) string {
		switch {
		case t.first == daysInWeek && (t.open || t.last == daysInWeek):
			return "0"
		case t.first == daysInWeek && t.last < daysInWeek:
			t.first = 0
		case t.first < daysInWeek && (t.last == daysInWeek || t.last == 0 && t.first > 0):
			t.last = daysInWeek
		default:
			return t.text
		}
		return t.list(func(value int) string { return strconv.Itoa(value % daysInWeek) })
	})
	return strings.Join(l[:], " ")
}

var year = regexp.MustCompile(`^\d{4}\b`)

// withoutYear translates a line of AWS EventBridge, which has six fields, or of Quartz, which has seven with seconds
// first. Both end in a year. It returns false for any other line.
//
// AWS demands a ? in one of its two day fields. Read with seconds first, those are the hour and the month, where no
// dialect has a use for one.
func withoutYear(text string) (string, bool) {
	parts := strings.Fields(strings.TrimSuffix(strings.TrimPrefix(text, "cron("), ")"))
	if len(parts) != len(fields) && len(parts) != len(fields)+1 {
		return "", false
	}
	parts, last := parts[:len(parts)-1], parts[len(parts)-1]
	days, weekdays := &parts[len(parts)-3], &parts[len(parts)-1]
	if *days != "?" && *weekdays != "?" && !year.MatchString(last) {
		return "", false
	}
	if *days == "?" {
		*weekdays = quartzWeekdays(*weekdays)
	}
	return strings.ReplaceAll(strings.Join(parts, " "), "?", "*"), true
}

// quartzWeekdays writes weekdays by name that are numbered as in Quartz and AWS, from 1 for Sunday to 7 for Saturday.
func quartzWeekdays(text string) string {
	quartz := fields[weekday]
	quartz.min, quartz.max = 1, daysInWeek
	return quartz.rewrite(text, func(t term) string {
		if t.text[0] < '1' || t.text[0] > '7' || t.first > t.last || t.last > quartz.max {
			return t.text
		}
		name := func(value int) string { return quartz.names[value-quartz.min] }
		if t.step == 1 && t.first < t.last {
			return name(t.first) + "-" + name(t.last)
		}
		return t.list(name)
	})
}

// explainRefusal adds what to write to the cron package's refusal of a line.
func explainRefusal(text string, refusal error) error {
	if translated, ok := withoutYear(text); ok {
		if _, err := parser.Parse(withSundayAsZero(translated)); err == nil {
			return fmt.Errorf("this line ends in a year, as in AWS or Quartz, but a schedule has no such field: write %q", translated)
		}
	}
	return fmt.Errorf(`%w: use minute, hour, day, month and weekday, as in "0 2 * * *", or "@every 15m"`, refusal)
}
