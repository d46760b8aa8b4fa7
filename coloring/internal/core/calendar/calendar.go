// Package calendar places work in open time, at a cost that depends on the stretches that it crosses and not on their length.
package calendar

import "math"

// Never is later than any time. Sums of a few do not overflow.
const Never = math.MaxInt / 8

// A Stretch lasts from one time up to, and not including, another.
type Stretch struct{ From, To int }

// A Calendar lists open stretches that do not touch, in order. A nil one is always open.
type Calendar []Stretch

// Same reports whether two calendars share their memory.
func (c Calendar) Same(other Calendar) bool {
	return len(c) == len(other) && (c == nil) == (other == nil) && (len(c) == 0 || &c[0] == &other[0])
}

// index counts the stretches that have ended by a time.
func (c Calendar) index(time int) int {
	low, high := 0, len(c)
	for low < high {
		if middle := (low + high) / 2; c[middle].To <= time {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// A Joint is open where all of its calendars are. None of them is nil.
type Joint []Calendar

// With adds a calendar, unless that says nothing new.
func (j Joint) With(c Calendar) Joint {
	if c == nil || len(j) > 0 && j[0].Same(c) {
		return j
	}
	return append(j, c)
}

// Next returns the first open stretch from a time on, which is at Never if there is none.
func (j Joint) Next(time int) Stretch {
	open := Stretch{time, Never}
	for i, agreed := 0, 0; agreed < len(j); i++ {
		c := j[i%len(j)]
		at := c.index(open.From)
		switch {
		case at == len(c):
			return Stretch{Never, Never}
		case c[at].From > open.From:
			open, agreed = c[at], 1
		default:
			open.To, agreed = min(open.To, c[at].To), agreed+1
		}
	}
	return open
}

// After returns the time by which an amount of open time has passed since another, or Never.
func (j Joint) After(time, work int) int {
	for work > 0 && time < Never {
		open := j.Next(time)
		done := min(work, open.To-open.From)
		time, work = open.From+done, work-done
	}
	return time
}

// Place returns the first stretch from a time on that some work occupies, in one piece or with pauses. It is at Never if there is none.
func (j Joint) Place(time, work int, pauses bool) Stretch {
	if work == 0 {
		return Stretch{time, time}
	}
	for open := j.Next(time); open.From < Never; open = j.Next(open.To) {
		if open.To-open.From >= work {
			return Stretch{open.From, open.From + work}
		}
		if pauses {
			if end := j.After(open.To, work-(open.To-open.From)); end < Never {
				return Stretch{open.From, end}
			}
			break
		}
	}
	return Stretch{Never, Never}
}

// Between returns the open time from one time up to another, and 0 if that is no later.
func (j Joint) Between(from, to int) (open int) {
	for s := j.Next(from); s.From < to; s = j.Next(s.To) {
		open += max(min(s.To, to)-s.From, 0)
	}
	return open
}

// Closed returns the stretches from time 0 on that are not open.
func (c Calendar) Closed() (closed []Stretch) {
	if c == nil {
		return nil
	}
	from := 0
	for _, open := range c {
		closed, from = append(closed, Stretch{from, open.From}), open.To
	}
	return append(closed, Stretch{from, Never})
}
