package assign

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/profile"
)

// allHeads is how many nodes a resource with a capacity takes at once. One that is alone counts for all of them.
const allHeads = 1 << 30

// timelines are the book for times. Nothing in them has an entry for each color.
type timelines struct {
	lines []timeline
	// broken counts the neighbors that are too near for their changeover, as two can be once the node between them has left.
	broken int
	near   []booking
	// cleared holds each line with its facts alone.
	cleared []timeline
}

type timeline struct {
	*resource
	// bookings are in the order of their starts, and none is longer than longest.
	bookings []booking
	longest  int
	// load is set for a resource with a capacity, and heads if some node is alone too.
	load, heads profile.Profile
}

func newTimelines(resources []resource, anyAlone bool) *timelines {
	t := &timelines{lines: make([]timeline, len(resources))}
	for i := range resources {
		if t.lines[i] = (timeline{resource: &resources[i], load: slices.Clone(resources[i].free)}); anyAlone && resources[i].free != nil {
			t.lines[i].heads = profile.New(allHeads)
		}
		t.bookFacts(int32(i))
	}
	t.cleared, t.lines = t.lines, make([]timeline, len(resources))
	t.clear()
	return t
}

func (t *timelines) clear() {
	t.broken = 0
	for i := range t.lines {
		l, cleared := &t.lines[i], &t.cleared[i]
		l.resource, l.bookings, l.longest = cleared.resource, append(l.bookings[:0], cleared.bookings...), cleared.longest
		l.load, l.heads = append(l.load[:0], cleared.load...), append(l.heads[:0], cleared.heads...)
	}
}

func (b booking) heads() float64 {
	if b.alone {
		return allHeads
	}
	return 1
}

// index counts the bookings that start before a time.
func (l *timeline) index(time int) int {
	low, high := 0, len(l.bookings)
	if high == 0 || l.bookings[high-1].from < time {
		return high
	}
	for low < high {
		if middle := (low + high) / 2; l.bookings[middle].from < time {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// earliest returns the first start, from that of a booking on, at which it fits. Its load must be within the last capacity.
func (t *timelines) earliest(resource int32, b booking) int {
	l, time, length := &t.lines[resource], b.from, b.to-b.from
	for {
		from := time
		if l.closed != nil {
			time = l.closed.past(time, length)
		}
		if l.free == nil {
			time = l.firstGap(b.node, time, length)
		} else if time, _ = l.load.Earliest(time, length, b.load); l.heads != nil {
			time, _ = l.heads.Earliest(time, length, b.heads())
		}
		if time == from || l.closed == nil && l.heads == nil {
			return time
		}
	}
}

func (l *timeline) firstGap(node int32, from, length int) int {
	for i := l.index(from); ; i++ {
		time := from
		if i > 0 {
			time = max(time, l.readyFor(l.bookings[i-1], node))
		}
		if i == len(l.bookings) || time+length <= l.bookings[i].from && l.readyFor(booking{to: time + length, node: node}, l.bookings[i].node) <= l.bookings[i].from {
			return time
		}
	}
}

func (t *timelines) room(resource int32, b booking) float64 {
	l, length := &t.lines[resource], b.to-b.from
	switch {
	case l.closed != nil && l.closed.past(b.from, length) != b.from, l.heads != nil && l.heads.Least(b.from, length) < b.heads():
		return -1
	case l.free != nil:
		return l.load.Least(b.from, length)
	}
	i, idle := l.index(b.from), b.from
	if i < len(l.bookings) && l.tooNear(b, l.bookings[i]) {
		return -1
	}
	if i > 0 {
		if idle -= l.bookings[i-1].to; l.tooNear(l.bookings[i-1], b) {
			return -1
		}
	}
	return float64(1 + idle)
}

func (l *timeline) tooNear(a, next booking) bool {
	return l.readyFor(a, next.node) > next.from && (!l.clock.HasStarted(a.node) || !l.clock.HasStarted(next.node))
}

// faultsAround returns how many more neighbors are too near with the booking at an index than without it.
func (l *timeline) faultsAround(i int) (faults int) {
	count := func(a, next int) int {
		if a >= 0 && next < len(l.bookings) && l.tooNear(l.bookings[a], l.bookings[next]) {
			return 1
		}
		return 0
	}
	return count(i-1, i) + count(i, i+1) - count(i-1, i+1)
}

func (t *timelines) add(resource int32, b booking) {
	l := &t.lines[resource]
	i := l.index(b.from)
	l.bookings, l.longest = append(l.bookings, b), max(l.longest, b.to-b.from)
	if i < len(l.bookings)-1 {
		copy(l.bookings[i+1:], l.bookings[i:])
		l.bookings[i] = b
	}
	t.account(l, i, 1)
}

func (t *timelines) remove(resource int32, b booking) {
	l := &t.lines[resource]
	i := l.index(b.from)
	for l.bookings[i].node != b.node {
		i++
	}
	t.account(l, i, -1)
	l.bookings = slices.Delete(l.bookings, i, i+1)
}

// account counts in the booking at an index, or with a sign of -1 counts it out.
func (t *timelines) account(l *timeline, i, sign int) {
	if l.setup.Any() {
		t.broken += sign * l.faultsAround(i)
	}
	if b := &l.bookings[i]; l.free != nil {
		if l.load.Take(b.from, b.to-b.from, float64(sign)*b.load); l.heads != nil {
			l.heads.Take(b.from, b.to-b.from, float64(sign)*b.heads())
		}
	}
}

func (t *timelines) inTheWay(resource int32, b booking) []booking {
	l := &t.lines[resource]
	first, end := l.index(b.from-l.longest+1), l.index(b.to)
	t.near = t.near[:0]
	for _, other := range l.bookings[first:end] {
		if other.to > b.from {
			t.near = append(t.near, other)
		}
	}
	if len(t.near) == 0 && l.setup.Any() {
		if end > 0 && l.tooNear(l.bookings[end-1], b) {
			t.near = append(t.near, l.bookings[end-1])
		}
		if end < len(l.bookings) && l.tooNear(b, l.bookings[end]) {
			t.near = append(t.near, l.bookings[end])
		}
	}
	return t.near
}

// nextRelief returns the first time after a booking's start at which a resource may have more room for it, or never.
func (t *timelines) nextRelief(resource int32, b booking) int {
	if open := t.lines[resource].closed.past(b.from, b.to-b.from); open != b.from {
		return open
	}
	next := never
	for _, other := range t.inTheWay(resource, b) {
		next = min(next, other.to)
	}
	return next
}
