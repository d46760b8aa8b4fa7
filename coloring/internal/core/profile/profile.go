// Package profile follows how much of a resource is free over time, at a cost that does not depend on the unit of time.
package profile

import (
	"math"
	"math/bits"
	"slices"
)

// A Profile says how much of a resource is free, as steps in order of time. The first is at time 0, and the last lasts
// forever and has room for any one node.
type Profile []Step

// A Step says what is free from a time on.
type Step struct {
	From int
	Free float64
}

// New has one capacity at all times.
func New(capacity float64) Profile { return Profile{{0, capacity}} }

// Varying has a capacity for each unit of time, and no limit after those.
func Varying(capacities []float64, factor float64) Profile {
	var p Profile
	for time, capacity := range capacities {
		if time == 0 || capacity != capacities[time-1] {
			p = append(p, Step{time, capacity * factor})
		}
	}
	return append(p, Step{len(capacities), math.Inf(1)})
}

// At returns the index of the step that a time lies in.
func (p Profile) At(time int) int {
	if last := len(p) - 1; p[last].From <= time {
		return last
	}
	low := 0
	for size := len(p); size > 1; size -= size / 2 { // without a branch, which would be foreseen only half of the time
		low += size / 2 & ((p[low+size/2].From - time - 1) >> (bits.UintSize - 1))
	}
	return low
}

// Earliest returns the first start from a time on at which a demand fits, and the number of steps that it looked at.
func (p Profile) Earliest(time, length int, demand float64) (start, steps int) {
	first := p.At(time)
	i := first
	for ; i < len(p)-1 && p[i].From < time+length; i++ {
		if p[i].Free < demand {
			time = p[i+1].From
		}
	}
	return time, i - first
}

// FirstShortage returns the first time at which a demand from a start on finds too little free, if there is one.
func (p Profile) FirstShortage(start, length int, demand float64) (time int, short bool) {
	for i := p.At(start); i < len(p)-1 && p[i].From < start+length; i++ {
		if p[i].Free < demand {
			return max(p[i].From, start), true
		}
	}
	return 0, false
}

// Take lowers what is free for a length of time. A negative amount gives it back.
func (p *Profile) Take(start, length int, amount float64) {
	first := p.split(start)
	end := p.split(start + length)
	steps := *p
	for i := first; i < end; i++ {
		steps[i].Free -= amount
	}
	if steps[end].Free == steps[end-1].Free {
		steps = slices.Delete(steps, end, end+1)
	}
	if first > 0 && steps[first].Free == steps[first-1].Free {
		steps = slices.Delete(steps, first, first+1)
	}
	*p = steps
}

// split makes a step begin at a time, and returns its index.
func (p *Profile) split(time int) int {
	i := p.At(time)
	if (*p)[i].From == time {
		return i
	}
	steps := append(*p, Step{})
	copy(steps[i+2:], steps[i+1:])
	steps[i+1], *p = Step{time, steps[i].Free}, steps
	return i + 1
}

// Least returns the least that is free for a length of time.
func (p Profile) Least(start, length int) float64 {
	least := math.Inf(1)
	for i := p.At(start); i < len(p) && p[i].From < start+length; i++ {
		least = min(least, p[i].Free)
	}
	return least
}
