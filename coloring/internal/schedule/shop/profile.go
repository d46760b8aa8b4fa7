package shop

import (
	"math"
	"slices"
)

// A profile says how much of a resource is free, as steps in order of time. The first is at time 0, and the last lasts
// forever and has room for any one node.
type profile []step

type step struct {
	from int
	free float64
}

func newProfile(capacity float64) profile { return profile{{0, capacity}} }

// varyingProfile has a capacity for each unit of time, and no limit after those.
func varyingProfile(capacities []float64, factor float64) profile {
	var p profile
	for time, capacity := range capacities {
		if time == 0 || capacity != capacities[time-1] {
			p = append(p, step{time, capacity * factor})
		}
	}
	return append(p, step{len(capacities), math.Inf(1)})
}

// at returns the index of the step that a time lies in.
func (p profile) at(time int) int {
	low, high := 0, len(p)-1
	if p[high].from <= time {
		return high
	}
	for high-low > 1 {
		if middle := (low + high) / 2; p[middle].from <= time {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// earliest returns the first start from a time on at which a use fits, and the number of steps that it looked at.
func (p profile) earliest(time int, u use) (start, steps int) {
	first := p.at(time)
	i := first
	for ; i < len(p)-1 && p[i].from < time+u.length; i++ {
		if p[i].free < u.demand {
			time = p[i+1].from
		}
	}
	return time, i - first
}

// firstShortage returns the first time at which a use from a start on finds too little free, if there is one.
func (p profile) firstShortage(start int, u use) (time int, short bool) {
	for i := p.at(start); i < len(p)-1 && p[i].from < start+u.length; i++ {
		if p[i].free < u.demand {
			return max(p[i].from, start), true
		}
	}
	return 0, false
}

// take lowers what is free for a length of time. A negative amount gives it back.
func (p *profile) take(start, length int, amount float64) {
	first := p.split(start)
	end := p.split(start + length)
	steps := *p
	for i := first; i < end; i++ {
		steps[i].free -= amount
	}
	if steps[end].free == steps[end-1].free {
		steps = slices.Delete(steps, end, end+1)
	}
	if first > 0 && steps[first].free == steps[first-1].free {
		steps = slices.Delete(steps, first, first+1)
	}
	*p = steps
}

// split makes a step begin at a time, and returns its index.
func (p *profile) split(time int) int {
	i := p.at(time)
	if (*p)[i].from == time {
		return i
	}
	steps := append(*p, step{})
	copy(steps[i+2:], steps[i+1:])
	steps[i+1], *p = step{time, steps[i].free}, steps
	return i + 1
}
