package shop

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// Temperatures are parts of the mean cost of the moves that would make the schedule worse.
const hottest, coldest = 0.3, 0.03

// An annealing searches the lists of any model. A move shifts a task within the list, or changes how long one waits.
type annealing struct {
	*Model
	goal  goal
	pool  sched.Pool
	seed  uint64
	lanes []*annealingLane
	// backward is set if each new schedule is also shifted as late and then as early as it goes, which often shortens it
	// (Valls, Ballestín and Quintanilla, 2005).
	backward *mirror
	// waits says that a task may gain from being later than it has to be.
	waits bool

	best  []int
	least score
}

type annealingLane struct {
	_ sched.Padding
	*annealing
	random             rng.Source
	schedule, reversed *schedule
	current, trial     list
	score              score
	// starts is the schedule of the current list, and record the lane's best, which scores lowest.
	starts, record []int
	lowest         score
	// uphill holds the mean rise in overrun and in cost of the moves that bring one.
	uphill [2]float64
	keys   []int
	// unshifted is a schedule before its shifts, and anchors holds the waits of the backward one.
	unshifted, anchors []int
	_                  sched.Padding
}

// newAnnealing starts from a schedule, which need not be valid.
func (m *Model) newAnnealing(g goal, starts []int, pool sched.Pool, seed uint64) *annealing {
	a := &annealing{Model: m, goal: g, pool: pool, seed: seed, lanes: make([]*annealingLane, pool.Lanes), best: starts, least: worstScore}
	if a.waits = m.linked || m.problem.MaxChanges != nil || g.penalty && !m.onlyLateness(); !g.penalty && !m.tiedToTimes() {
		a.backward = m.newMirror(starts)
	}
	return a
}

// Advance does a round of work, once a part of the budget is spent. It returns a better schedule than any before, or nil.
func (a *annealing) Advance(work int64, spent float64) []int {
	heat := hottest * math.Pow(coldest/hottest, spent)
	a.pool.Each(len(a.lanes), work, func(i int, meter *sched.Meter) {
		// A schedule that is cut short is lost, so only the end of the budget may do that.
		whole := a.pool.Limit.Meter(sched.Unlimited)
		if a.lanes[i] == nil {
			a.lanes[i] = a.newLane(rng.New(a.seed, uint64(i)), whole)
		}
		for l, before := a.lanes[i], int64(0); meter.Spend(int(whole.Spent() - before)); {
			before = whole.Spent()
			l.propose()
			l.try(heat, whole)
		}
	})
	var better []int
	for _, l := range a.lanes {
		if l.lowest.below(a.least) {
			a.best, a.least = slices.Clone(l.record), l.lowest
			better = a.best
		}
	}
	return better
}

func (a *annealing) newLane(random rng.Source, meter *sched.Meter) *annealingLane {
	l := &annealingLane{annealing: a, random: random, schedule: a.newSchedule(), score: worstScore, lowest: worstScore, keys: slices.Clone(a.best)}
	if l.trial.order = a.orderBy(l.keys, nil); a.waits {
		l.trial.wait = make([]int, len(a.best))
		if a.makespan(a.best) <= a.goal.horizon {
			copy(l.trial.wait, a.best)
		}
	}
	if a.backward != nil {
		l.reversed = a.backward.newSchedule()
	}
	l.current, l.starts = list{slices.Clone(l.trial.order), slices.Clone(l.trial.wait)}, slices.Clone(a.best)
	l.try(0, meter)
	return l
}

// propose makes the trial a neighbor of the current list.
func (l *annealingLane) propose() {
	copy(l.trial.order, l.current.order)
	copy(l.trial.wait, l.current.wait)
	for more := true; more; more = l.random.Below(3) == 0 {
		if at := l.random.Below(len(l.tasks)); l.waits && l.random.Below(3) > 0 {
			l.retime(at)
		} else {
			low, high := l.moveRange(at)
			l.shift(at, low+l.random.Below(high-low+1))
		}
	}
}

// moveRange returns the first and the last index of the trial that the task at an index may move to.
func (l *annealingLane) moveRange(at int) (low, high int) {
	order := l.trial.order
	for low = at; low > 0 && !leadsTo(l.predecessors[order[at]], order[low-1]); {
		low--
	}
	for high = at; high < len(order)-1 && !leadsTo(l.successors[order[at]], order[high+1]); {
		high++
	}
	return low, high
}

func (l *annealingLane) shift(from, to int) {
	order, task := l.trial.order, l.trial.order[from]
	if from < to {
		copy(order[from:to], order[from+1:])
	} else {
		copy(order[to+1:], order[to:from])
	}
	order[to] = task
}

// retime lets the task at an index wait for another time, and mostly puts it where the list reaches that time.
func (l *annealingLane) retime(at int) {
	task := l.trial.order[at]
	wait := l.timeWorthTrying(task)
	l.trial.wait[task] = wait
	low, high := l.moveRange(at)
	if l.random.Below(2) == 0 {
		for low < high && l.starts[l.trial.order[low]] < wait {
			low++
		}
	}
	l.shift(at, low)
}

// timeWorthTrying draws no wait at all, a color that the task prefers or has stored, a time next to another task, or any.
func (l *annealingLane) timeWorthTrying(task int32) int {
	p, other := l.problem, l.tasks[l.random.Below(len(l.tasks))]
	switch l.random.Below(6) {
	case 0:
		return 0
	case 1:
		if p.MaxChanges != nil && p.Stored[task] != 0 {
			return l.time(p.Stored[task])
		}
	case 2:
		if len(p.NodeCosts) == 0 {
			break
		}
		if wishes := p.NodeCosts[l.random.Below(len(p.NodeCosts))].Wishes(task); len(wishes) > 0 {
			return l.time(wishes[l.random.Below(len(wishes))])
		}
	case 3:
		return l.starts[other] + l.length(other)*l.random.Below(2)
	case 4:
		return l.random.Below(max(min(l.goal.horizon, 4*l.makespan(l.starts)), 1))
	}
	reach := 1 << l.random.Below(2+int(math.Log2(float64(max(l.length(task)+l.length(other), 1)))))
	return max(l.starts[task]+l.random.Below(2*reach+1)-reach, 0)
}

// try builds the trial, and makes it the current list if Metropolis's rule accepts it.
func (l *annealingLane) try(heat float64, meter *sched.Meter) {
	s, next := l.schedule, l.buildTrial(ownEnd, meter)
	kind, rise := 0, float64(next.overrun)-float64(l.score.overrun)
	if rise == 0 {
		kind, rise = 1, next.cost-l.score.cost
	}
	if next == worstScore || next.overrun > 0 && l.score.overrun == 0 {
		return
	}
	if mean := &l.uphill[kind]; rise > 0 {
		// The geometric mean, since a few moves can cost far more than all others.
		if *mean == 0 {
			*mean = rise
		}
		if *mean *= math.Pow(rise / *mean, 0.01); rise >= *mean*heat*float64(l.random.Exponential()) {
			return
		}
	}
	l.current, l.trial, l.score = l.trial, l.current, next
	if copy(l.starts, s.start); next.below(l.lowest) {
		l.lowest, l.record = next, append(l.record[:0], s.start...)
	}
}

// ownEnd has a schedule shifted toward the end that it has.
const ownEnd = 0

// buildTrial leaves its schedule in the lane's. The end is that for justify.
func (l *annealingLane) buildTrial(end int, meter *sched.Meter) (next score) {
	s := l.schedule
	switch overrun := s.build(l.trial, meter); {
	case l.backward == nil || overrun == never:
		next = s.score(l.goal, overrun)
	case !l.backward.loose:
		next = l.justify(end, meter)
	default:
		next, l.unshifted = s.score(l.goal, overrun), append(l.unshifted[:0], s.start...)
		if shifted := l.justify(end, meter); next.below(shifted) {
			copy(s.start, l.unshifted)
		} else {
			next = shifted
		}
	}
	meter.Spend(s.takeWork() + 5*len(l.tasks) + 100)
	return next
}

// justify shifts the lane's schedule as late as an end allows and then as early as it goes, and scores it. The end matters only if rules
// tie the model to certain times. It may be too early, since just the order of the late schedule is kept.
func (l *annealingLane) justify(end int, meter *sched.Meter) score {
	s := l.schedule
	if end == ownEnd {
		end = l.makespan(s.start)
	}
	l.anchors = l.backward.waits(s.start, end, l.anchors)
	l.reversed.build(list{l.byEnds(l.backward.Model, s.start).order, l.anchors}, meter)
	overrun := s.build(l.byEnds(l.Model, l.reversed.start), meter)
	s.work += l.reversed.takeWork() + 150*len(l.tasks)
	return s.score(l.goal, overrun)
}

// byEnds makes the trial list the tasks from the last end of a schedule to the first, for the model in which time runs the
// other way.
func (l *annealingLane) byEnds(m *Model, starts []int) list {
	for task, start := range starts {
		l.keys[task] = -start - l.duration[task]
	}
	l.trial.order = m.orderBy(l.keys, l.trial.order)
	return l.trial
}
