package shop

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// maxExactTasks is the most tasks for which the exact search is worth a try.
const maxExactTasks = 64

// An enumeration is a branch and bound over the lists in which the starts never fall.
//
// That is complete as long as no node gains from waiting. Build the list of an optimal schedule's starts: no task gets a
// later start than it had, so the result is optimal too. Repeat that until nothing changes, and it is such a list.
type enumeration struct {
	*schedule
	goal  goal
	meter *sched.Meter
	// least is the cost to beat, and best the schedule that has it, if this search found it.
	least float64
	best  []int

	tails, heads []int
	latestStarts []int
	// reach is the time after each task's start within which it can keep another from starting.
	reach []int
	open  []int32
}

// provable reports whether the enumeration is complete for a goal, and may end in time.
func (m *Model) provable(g goal) bool {
	return len(m.tasks) <= maxExactTasks && !m.linked && m.ties == nil && m.lags == nil && m.problem.MaxChanges == nil &&
		!m.problem.LimitsColors() && (!g.penalty || m.onlyLateness())
}

// enumerate returns the best valid schedule that costs less than a bound, or nil, and whether there is no better one.
func (m *Model) enumerate(meter *sched.Meter, g goal, toBeat float64) (best []int, exhausted bool) {
	e := &enumeration{
		schedule: m.newSchedule(), goal: g, meter: meter, least: toBeat,
		tails: m.tails(), heads: make([]int, len(m.duration)), latestStarts: m.latestStarts(m.deadline), reach: slices.Clone(m.duration),
	}
	left := len(m.tasks)
	for _, task := range m.tasks {
		e.reach[task] = max(e.reach[task], 1)
		for _, u := range m.uses[task] {
			e.reach[task] = max(e.reach[task], u.length)
		}
		for _, apart := range m.separations[task] {
			e.reach[task] = max(e.reach[task], int(apart.ahead))
		}
		if m.fixed(task) {
			if left--; !e.placeAt(task, m.release[task]) {
				return nil, true
			}
		}
	}
	e.extend(0, -1, left)
	return e.best, !meter.Stopped()
}

// extend tries each task that can come next, after one of a rank that starts now.
func (e *enumeration) extend(now int, rank int32, left int) {
	type option struct {
		task  int32
		start int
	}
	var options []option
	// No task comes next that would start after another could have been over, since that one could still move there.
	cutoff := never
	for _, task := range e.tasks {
		head, waiting := e.release[task], false
		for _, a := range e.predecessors[task] {
			head, waiting = max(head, e.heads[a.node]+a.lag), waiting || e.start[a.node] == unplaced
		}
		if e.start[task] != unplaced {
			if e.heads[task] = e.start[task]; head > e.start[task] {
				return
			}
			continue
		}
		if !waiting {
			head = e.earliest(task, head)
			if cutoff = min(cutoff, head+e.reach[task]); head > now || head == now && e.rank[task] > rank {
				options = append(options, option{task, head})
			}
		}
		if e.heads[task] = e.earliest(task, max(head, now)); e.heads[task] > min(e.latestStarts[task], e.goal.horizon-e.tails[task]) {
			return
		}
	}
	bound := e.bound()
	if !e.meter.Spend(e.takeWork()+100*len(e.tasks)) || !(score{0, bound}).below(score{0, e.least}) {
		return
	}
	if left == 0 {
		e.best, e.least = slices.Clone(e.start), bound
	}
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Or(a.start-b.start, e.tails[b.task]-e.tails[a.task]) })
	for _, o := range options {
		if o.start < cutoff && !e.meter.Stopped() {
			e.set(o.task, o.start)
			e.extend(o.start, e.rank[o.task], left-1)
			e.unset(o.task)
		}
	}
}

// bound returns the least cost of a schedule in which no task starts before its head. For a whole one, that is its cost.
func (e *enumeration) bound() float64 {
	if e.goal.penalty {
		return e.lateness(e.heads) / float64(e.unit)
	}
	end := 0
	for task, head := range e.heads {
		end = max(end, head+e.tails[task])
	}
	for i := 0; i < len(e.resources) && float64(end) < e.least; i++ {
		e.open = slices.DeleteFunc(append(e.open[:0], e.resources[i].nodes...), func(node int32) bool { return e.start[node] != unplaced })
		end = max(end, e.preemptiveBound(int32(i), e.open, e.heads, e.tails))
	}
	return float64(end)
}
