package sidecar

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Day is what a day counts for in a length of time, whatever the clocks do.
const Day = 24 * time.Hour

// A Length is elapsed time that is written as ParseLength reads it.
type Length time.Duration

// UnmarshalText implements encoding.TextUnmarshaler.
func (l *Length) UnmarshalText(text []byte) error {
	parsed, err := ParseLength(string(text))
	*l = Length(parsed)
	return err
}

// String writes the length without parts that are 0, such as 1d2h or 20m.
func (l Length) String() string {
	var text string
	rest := time.Duration(l)
	for i, unit := range []time.Duration{Day, time.Hour, time.Minute} {
		if rest >= unit {
			text, rest = fmt.Sprintf("%s%d%c", text, rest/unit, "dhm"[i]), rest%unit
		}
	}
	if rest != 0 || text == "" {
		text += rest.String()
	}
	return text
}

// Each of these is a clause that follows the value.
var (
	errNoLength = errors.New("which is no length of time: make it a duration, a text such as PT1H30M or 1h30m, or a number from 0")
	errMonths   = errors.New("which has months or years, whose length varies: give it in weeks, days or hours")
	errTooLong  = errors.New("which is longer than ssld can plan: check its unit, or raise time.step")
)

const decimal = `(-?\d+(?:[.,]\d+)?)`

var (
	isoLength = regexp.MustCompile(strings.ReplaceAll(`^P(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?:#H)?(?:#M)?(?:#S)?)?$`, "#", decimal))
	daysFirst = regexp.MustCompile(`^(\d+(?:\.\d+)?)d(.*)$`)
)

// ParseLength reads a length of time from 0 in ISO 8601 or as Go writes it, where days may come first: PT1H30M, 1h30m or 2d12h.
func ParseLength(text string) (time.Duration, error) {
	text = strings.TrimSpace(text)
	if parts := isoLength.FindStringSubmatch(text); parts != nil && strings.Join(parts[1:], "") != "" {
		sum := 0.0
		for i, unit := range []time.Duration{0, 0, 7 * Day, Day, time.Hour, time.Minute, time.Second} {
			count, _ := strconv.ParseFloat(strings.Replace(parts[i+1], ",", ".", 1), 64) // which is 0 for a part that is left out
			if sum += count * float64(unit); unit == 0 && count != 0 {
				return 0, errMonths
			}
		}
		return lengthOf(sum)
	}
	days := 0.0
	if parts := daysFirst.FindStringSubmatch(text); parts != nil {
		days, _ = strconv.ParseFloat(parts[1], 64)
		text = "0s" + parts[2]
	}
	rest, err := time.ParseDuration(text)
	if err != nil || text == "0" {
		return 0, errNoLength
	}
	return lengthOf(days*float64(Day) + float64(rest))
}

// lengthOf takes nanoseconds, and rounds away what multiplying decimal numbers has added to them.
func lengthOf(nanoseconds float64) (time.Duration, error) {
	switch {
	case nanoseconds < 0:
		return 0, errNoLength
	case nanoseconds > math.MaxInt64/2:
		return 0, errTooLong
	}
	return time.Duration(nanoseconds).Round(time.Millisecond), nil
}

// Length returns a Cypher duration, a text that ParseLength takes, or a number of some unit. Its error is a clause that follows the value.
func (v Value) Length(unit time.Duration) (time.Duration, error) {
	if number, isNumber := v.Number(); isNumber {
		return lengthOf(number * float64(unit))
	}
	switch native := v.native.(type) {
	case string:
		return ParseLength(native)
	case fmt.Stringer: // a driver's type for durations, which prints itself in ISO 8601
		return ParseLength(native.String())
	}
	return 0, errNoLength
}
