package main

import (
	"cmp"
	"slices"
)

// A candidate is the next operation of a job, as a dispatching rule sees it.
type candidate struct {
	operation
	index, ready, workLeft, operationsLeft int
}

// dispatchingRules choose among operations that can start at the same time: the lowest value goes first.
var dispatchingRules = []func(candidate) int{
	func(c candidate) int { return c.ready },
	func(c candidate) int { return c.Duration },
	func(c candidate) int { return -c.Duration },
	func(c candidate) int { return -c.workLeft },
	func(c candidate) int { return -c.operationsLeft },
}

// greedy scores the best of the list schedules.
func (s *shop) greedy() (score, error) {
	var plans []plan
	for _, rule := range dispatchingRules {
		plans = append(plans, s.listSchedule(rule))
	}
	return bestOf(s, plans, noPlan)
}

// listSchedule never leaves a machine idle while an operation waits for it. It knows nothing of changeovers.
func (s *shop) listSchedule(rule func(candidate) int) plan {
	var waiting []candidate
	lengths, first := s.jobLengths(), 0
	for i, o := range s.Operations {
		if s.endsJob(i) {
			waiting, first = append(waiting, candidate{s.Operations[first], first, 1, lengths[o.Job], i + 1 - first}), i+1
		}
	}
	free := make([][]int, len(s.Copies)) // when each copy of a machine is next free, in ascending order
	for machine, copies := range s.Copies {
		free[machine] = make([]int, copies)
	}
	earliest := func(c candidate) int { return max(c.ready, free[c.Machine][0]) }
	starts := make(plan, len(s.Operations))
	for len(waiting) > 0 {
		next := slices.MinFunc(waiting, func(a, b candidate) int { return cmp.Or(earliest(a)-earliest(b), rule(a)-rule(b)) })
		starts[next.index] = earliest(next)
		end := starts[next.index] + next.Duration
		free[next.Machine][0] = end
		slices.Sort(free[next.Machine])
		if at := slices.Index(waiting, next); s.endsJob(next.index) {
			waiting = slices.Delete(waiting, at, at+1)
		} else {
			waiting[at] = candidate{s.Operations[next.index+1], next.index + 1, end, next.workLeft - next.Duration, next.operationsLeft - 1}
		}
	}
	return starts
}
