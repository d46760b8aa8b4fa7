package main

import (
	"cmp"
	"fmt"
	"slices"
)

// A shop is a scheduling problem in its own terms. Like a problem, it is what the peer is given and what every plan is
// judged by. A plan holds each operation's first unit of time, counted from 1, so its last is also the time at which it
// ends on a clock that starts at 0. The cost is the total lateness if there are due dates, and otherwise the last end.
type shop struct {
	// Operations are listed job by job, each job's in the order in which they must run.
	Operations []operation `json:"operations"`
	// Copies says of each machine how many operations it can do at once.
	Copies      []int        `json:"copies"`
	Changeovers []changeover `json:"changeovers"`
	// Due holds the time by which each job should end, or is nil.
	Due []int `json:"due"`
}

type operation struct {
	Job      int `json:"job"`
	Machine  int `json:"machine"`
	Duration int `json:"duration"`
}

// A changeover is the Time that must pass between two operations of a machine if From runs first, whether or not others
// run in between.
type changeover struct {
	From int `json:"from"`
	To   int `json:"to"`
	Time int `json:"time"`
}

// endsJob reports whether an operation is the last of its job.
func (s *shop) endsJob(index int) bool {
	return index == len(s.Operations)-1 || s.Operations[index+1].Job != s.Operations[index].Job
}

// jobLengths returns the sum of each job's durations.
func (s *shop) jobLengths() []int {
	lengths := make([]int, s.Operations[len(s.Operations)-1].Job+1)
	for _, o := range s.Operations {
		lengths[o.Job] += o.Duration
	}
	return lengths
}

func (s *shop) cost(starts plan) (int, error) {
	if len(starts) != len(s.Operations) {
		return 0, fmt.Errorf("the plan has %d operations, not %d", len(starts), len(s.Operations))
	}
	last := func(index int) int { return starts[index] + s.Operations[index].Duration - 1 }
	makespan, lateness := 0, 0
	for i, o := range s.Operations {
		switch makespan = max(makespan, last(i)); {
		case starts[i] < 1:
			return 0, fmt.Errorf("operation %d starts at %d, before time begins", i, starts[i])
		case !s.endsJob(i) && starts[i+1] <= last(i):
			return 0, fmt.Errorf("operation %d starts before the previous one of its job has ended", i+1)
		case s.endsJob(i) && s.Due != nil:
			lateness += max(last(i)-s.Due[o.Job], 0)
		}
	}
	for _, c := range s.Changeovers {
		if idle := starts[c.To] - last(c.From) - 1; starts[c.From] <= starts[c.To] && idle < c.Time {
			return 0, fmt.Errorf("a pause of %d breaks the changeover %+v", idle, c)
		}
	}
	if s.Due != nil {
		return lateness, s.checkMachines(starts)
	}
	return makespan, s.checkMachines(starts)
}

// checkMachines follows the number of running operations on each machine through time.
func (s *shop) checkMachines(starts plan) error {
	type event struct{ time, change, machine int }
	var events []event
	for i, o := range s.Operations {
		events = append(events, event{starts[i], +1, o.Machine}, event{starts[i] + o.Duration, -1, o.Machine})
	}
	slices.SortFunc(events, func(a, b event) int { return cmp.Or(a.time-b.time, a.change-b.change) })
	running := make([]int, len(s.Copies))
	for _, e := range events {
		if running[e.machine] += e.change; running[e.machine] > s.Copies[e.machine] {
			return fmt.Errorf("machine %d does %d operations at time %d", e.machine, running[e.machine], e.time)
		}
	}
	return nil
}

func (s *shop) confirm(r report, cost int) error { return r.requireSchedule(cost, s.Due != nil) }

// bound returns a time before which no plan ends: the longest job, or a machine's work shared among its copies, with the
// least time that must pass before its first operation and after its last.
func (s *shop) bound() int {
	lengths, machines := s.jobLengths(), len(s.Copies)
	bound := slices.Max(lengths)
	work, heads, tails := make([]int, machines), slices.Repeat([]int{bound}, machines), slices.Repeat([]int{bound}, machines)
	done := make([]int, len(lengths))
	for _, o := range s.Operations {
		heads[o.Machine] = min(heads[o.Machine], done[o.Job])
		done[o.Job] += o.Duration
		tails[o.Machine] = min(tails[o.Machine], lengths[o.Job]-done[o.Job])
		work[o.Machine] += o.Duration
	}
	for machine, copies := range s.Copies {
		if work[machine] > 0 {
			bound = max(bound, heads[machine]+(work[machine]+copies-1)/copies+tails[machine])
		}
	}
	return bound
}
