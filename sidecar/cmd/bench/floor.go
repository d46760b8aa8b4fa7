package main

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// The settings of the simulated shop's job.
const floorGrace, floorFreeze = 15 * time.Minute, 2 * time.Hour

// A floor is a simulated shop that works by a plan. Its tasks are in the order of their jobs, and each has at most one predecessor.
type floor struct {
	*timedShop
	now int
	// work has an entry for each task that has been ordered.
	work []work
}

// A work is a task as it is planned, and as it goes. A start of 0 is none.
type work struct {
	booking
	started, rush bool
	// overrun is work that nobody knows of until it is due, and heldUntil a time before which the task will not in fact start.
	overrun, heldUntil int
}

func (f *floor) isFinished(w work) bool { return w.started && w.end <= f.now }

func (f *floor) predecessor(index int) (work, bool) {
	if index == 0 || f.Tasks[index-1].Next == nil {
		return work{}, false
	}
	return f.work[index-1], true
}

// expectedEnd is all that a planner knows of when a task that has started ends.
func (f *floor) expectedEnd(w work) int {
	if f.isFinished(w) {
		return w.end
	}
	due, grace := f.endOf(w.machine, w.start, f.Tasks[w.task].durationOn(w.machine)), f.steps(floorGrace)
	return due + (max(f.now-due, 0)+grace-1)/grace*grace
}

// sequence returns the bookings that follow if no task starts before its planned start or the time that from gives, and each machine
// keeps its order. New rush orders come first and other new ones last, step by step, each on the machine where it ends first. In truth, it knows of
// overruns.
func (f *floor) sequence(inTruth bool, from func(work) int) []booking {
	all, free := make([]booking, len(f.work)), make([]int, f.Machines)
	rank := func(w work) int {
		if w.start == 0 {
			return 2 - 3*count(w.rush)
		}
		return 1 - 3*count(w.started)
	}
	for _, w := range slices.SortedStableFunc(slices.Values(f.work), func(a, b work) int {
		return cmp.Or(rank(a)-rank(b), a.start-b.start, a.task%stepsPerOrder-b.task%stepsPerOrder)
	}) {
		b := w.booking
		if w.started && !inTruth {
			b.end = f.expectedEnd(w)
		}
		ready := max(w.start, from(w))
		if _, has := f.predecessor(w.task); has {
			ready = max(ready, all[w.task-1].end)
		}
		for i, m := range f.Tasks[w.task].Modes {
			if !w.started && (w.start == 0 || m.Machine == w.machine) {
				start := f.nextOpen(m.Machine, max(ready, free[m.Machine]))
				if end := f.endOf(m.Machine, start, m.Duration+w.overrun*count(inTruth)); w.start > 0 || i == 0 || end < b.end {
					b = booking{w.task, m.Machine, start, end}
				}
			}
		}
		all[w.task], free[b.machine] = b, max(free[b.machine], b.end)
	}
	return all
}

// slid is the plan of the baseline that slides everything later.
func (f *floor) slid() []booking { return f.sequence(false, func(work) int { return f.now }) }

// advance lets the shop work until a time.
func (f *floor) advance(to int) {
	for i, b := range f.sequence(true, func(w work) int { return max(f.now, w.heldUntil) }) {
		if b.start < to {
			f.work[i].booking, f.work[i].started = b, true
		}
	}
	f.now = max(f.now, to)
}

// next returns the task that is planned first on a machine, of those that have not started and that pass a test.
func (f *floor) next(machine int, test func(work) bool) (first *work) {
	for i, w := range f.work {
		if !w.started && w.machine == machine && test(w) && (first == nil || w.start < first.start) {
			first = &f.work[i]
		}
	}
	return first
}

// freeAt returns when a machine has ended what it has started, or else now.
func (f *floor) freeAt(machine int) int {
	free := f.now
	for _, w := range f.work {
		free = max(free, w.end*count(w.started && w.machine == machine))
	}
	return free
}

// adopt checks a new plan, makes it the shop's, and returns how many tasks it moves. With a freeze, a task within it may move only
// if it must, which is so if sliding the work that was planned moves it too.
func (f *floor) adopt(next []booking, freeze bool) (moves int, err error) {
	planned := *f
	for len(planned.work) > 0 && planned.work[len(planned.work)-1].start == 0 {
		planned.work = planned.work[:len(planned.work)-1]
	}
	forced := planned.slid()
	for i, w := range f.work {
		b, moved := next[i], next[i].start != w.start || next[i].machine != w.machine
		want := booking{i, w.machine, w.start, w.end}
		if w.started {
			want.end = f.expectedEnd(w)
		} else if want, err = f.book(i, b.machine, b.start); err != nil {
			return 0, err
		}
		switch {
		case b != want:
			return 0, fmt.Errorf("a task is planned as %+v, and it goes as %+v", b, want)
		case !w.started && b.start < f.now-f.steps(floorGrace)*count(!moved):
			return 0, fmt.Errorf("task %d is planned in the past", i)
		case freeze && moved && w.start > 0 && w.start <= f.now+f.steps(floorFreeze) && forced[i].start == w.start:
			return 0, fmt.Errorf("task %d is frozen, and moved from %+v to %+v without need at %d", i, w.booking, b, f.now)
		case !w.started:
			f.work[i].booking, moves = b, moves+count(moved && w.start > 0)
		}
	}
	return moves, f.checkOrder(slices.Clone(next))
}

// lateness is that of all orders, as they have ended or are planned to.
func (f *floor) lateness() (sum time.Duration) {
	for _, w := range f.work {
		if due := f.Tasks[w.task].due; due > 0 {
			sum += time.Duration(max(w.end-due, 0)) * f.step
		}
	}
	return sum
}
