package shop

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// A list stands for a schedule.
type list struct {
	// order has each task after its predecessors.
	order []int32
	// wait is nil, or holds a time before which each task is not placed. That lets one be later than it has to be.
	wait []int
}

// A goal says what a search lowers.
type goal struct {
	// horizon is the time by which a valid schedule ends.
	horizon int
	// penalty asks for the least penalty, in place of the shortest schedule.
	penalty bool
}

// A score ranks schedules by their overrun, which is 0 for a valid one, and then by their cost.
type score struct {
	overrun int
	cost    float64
}

var worstScore = score{math.MaxInt, math.Inf(1)}

func (a score) below(b score) bool {
	return a.overrun < b.overrun || a.overrun == b.overrun && a.cost < b.cost*(1-spec.Rounding)
}

// build places the tasks of a list in turn, after those that have only one start. It returns the time by which they miss
// their deadlines in all. Only where links or lags make the work unbounded can the meter stop it, and the result is then never.
func (s *schedule) build(l list, meter *sched.Meter) (overrun int) {
	s.clear()
	for _, task := range s.tasks {
		if s.fixed(task) {
			overrun += s.place(task, s.release[task]) - s.release[task]
		}
	}
	for _, task := range l.order {
		switch {
		case s.fixed(task):
			overrun += max(s.ready(task)-s.start[task], 0)
		case s.start[task] != unplaced: // it has followed another
			continue
		default:
			overrun += max(s.placeListed(l, task)-s.deadline[task], 0)
		}
		if s.lags != nil {
			s.placeFollowers(l, task)
		}
		if (s.linked || s.lags != nil) && !meter.Spend(s.takeWork()) {
			return never
		}
	}
	if s.lags != nil { // which have moved tasks since they were placed
		return s.overrun(s.start)
	}
	return overrun
}

// placeListed places a task as early as its arcs and its wait in a list allow, and returns its start.
func (s *schedule) placeListed(l list, task int32) int {
	ready := s.ready(task)
	if l.wait != nil {
		ready = max(ready, l.wait[task])
	}
	return s.place(task, ready)
}

// score judges a whole schedule that misses its deadlines by some time.
func (s *schedule) score(g goal, overrun int) score {
	if overrun == never {
		return worstScore
	}
	makespan := s.makespan(s.start)
	s.work += 2 * len(s.start)
	if overrun += max(makespan-g.horizon, 0); makespan > g.horizon { // so that each node that comes back within it counts
		for node, start := range s.start {
			overrun += max(start+s.duration[node]-g.horizon, 0)
		}
	}
	if p := s.problem; p.MaxChanges != nil {
		overrun += max(p.Changes(s.colors)-*p.MaxChanges, 0)
	}
	overrun += s.excessColors(s.colors)
	if g.penalty && overrun == 0 {
		return score{0, s.penalty() / float64(s.unit)}
	}
	return score{overrun, float64(makespan)}
}

// excessColors returns by how many the distinct colors of a plan are too many.
func (m *Model) excessColors(plan []int32) int {
	if !m.problem.LimitsColors() {
		return 0
	}
	return max(spec.CountColors(plan)-m.problem.ColorLimit(), 0)
}

// judge is score for some starts, which take the place of the schedule's own without regard to its resources.
func (s *schedule) judge(g goal, starts []int, overrun int) score {
	for node, start := range starts {
		s.start[node], s.colors[node] = start, s.color(start)
	}
	return s.score(g, overrun)
}

// orderBy sorts the tasks by their keys, after lowering each key to those of the task's successors.
func (m *Model) orderBy(keys []int, order []int32) []int32 {
	lowest, highest := math.MaxInt, math.MinInt
	for _, task := range slices.Backward(m.tasks) {
		for _, a := range m.successors[task] {
			keys[task] = min(keys[task], keys[a.node])
		}
		lowest, highest = min(lowest, keys[task]), max(highest, keys[task])
	}
	order = append(order[:0], m.tasks...)
	var places [2048]int32
	if uint(highest-lowest) < uint(min(len(places)-1, 16*len(order))) { // a counting sort, which keeps the ranks in order
		for _, task := range m.tasks {
			places[keys[task]-lowest+1]++
		}
		for i := range highest - lowest {
			places[i+1] += places[i]
		}
		for _, task := range m.tasks {
			order[places[keys[task]-lowest]] = task
			places[keys[task]-lowest]++
		}
		return order
	}
	slices.SortFunc(order, func(a, b int32) int {
		if keys[a] != keys[b] {
			return cmp.Compare(keys[a], keys[b])
		}
		return cmp.Compare(m.rank[a], m.rank[b])
	})
	return order
}

// dispatchRules returns the lists of the classic rules: the most work remaining first; without durations, the most
// conflicts; and with due dates, the earliest of each task and of a whole job. Tasks with deadlines go by those, or before all others.
func (m *Model) dispatchRules() []list {
	tails := m.tails()
	due := slices.Repeat([]int{never}, len(m.duration))
	for _, cost := range m.problem.NodeCosts {
		for node, latest := range cost.LatestStart {
			task := m.task(int32(node))
			due[task] = min(due[task], int(math.Floor(min((latest-1)/float64(m.unit), never))))
		}
	}
	rules := []func(task int32) int{func(task int32) int { return never - tails[task] }}
	if m.problem.Durations == nil {
		rules = append(rules, func(task int32) int { return never - m.problem.Graph.Degree(task) })
	}
	if slices.Min(due) < never {
		latest := m.latestStarts(due)
		rules = append(rules, func(task int32) int { return min(latest[task], never-tails[task]) }, func(task int32) int { return due[task] })
	}
	if deadlines := m.latestStarts(m.deadline); m.dated {
		heads, others := m.heads(), rules
		rules = nil
		for _, rule := range others {
			rules = append(rules, func(task int32) int {
				if deadlines[task] < never/2 {
					return deadlines[task] - never
				}
				return rule(task)
			})
		}
		rules = append(append(rules, others[0]), func(task int32) int { return min(deadlines[task], 2*heads[task]+tails[task]) })
	}
	dispatched := make([]list, len(rules))
	for i, rule := range rules {
		keys := make([]int, len(m.duration))
		for _, task := range m.tasks {
			keys[task] = rule(task)
		}
		dispatched[i].order = m.orderBy(keys, nil)
	}
	return dispatched
}

// latestStarts lowers a limit on each task's start so that its successors can keep theirs.
func (m *Model) latestStarts(limits []int) []int {
	latest := slices.Clone(limits)
	for _, task := range slices.Backward(m.tasks) {
		for _, a := range m.successors[task] {
			latest[task] = min(latest[task], latest[a.node]-a.lag)
		}
	}
	return latest
}
