package assign

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// The exact search takes up to maxExactNodes nodes and maxExactColors colors, and gets exactWork.
const maxExactNodes, maxExactColors, exactWork = 14, 64, 60_000_000

// An enumeration tries every color and every resource for each node in turn. No cost ever falls as a node is added, so it leaves a
// partial plan as soon as that is no better than the best.
type enumeration struct {
	*state
	search *search
	meter  *sched.Meter
}

// prove runs the exact search, whose end is a proof if it has passed over no plan.
func (s *search) prove() {
	p := s.problem
	e := &enumeration{s.newState(), s, s.Pool.Limit.Share(0.3).Meter(exactWork)}
	complete := s.last == int(p.LastColor())
	if p.Objective == spec.Span && s.valid {
		e.ceiling, complete = s.cost, s.cost < s.last || complete
	}
	if e.ceiling > maxExactColors {
		return
	}
	e.extend(0)
	// It divides a load in only one way, and places no two nodes that need a third between them.
	s.proved = complete && !e.meter.Stopped() && (s.valid || p.MaxChanges == nil) &&
		!slices.ContainsFunc(s.kinds, func(k kind) bool { return k.split > 1 || k.Changeover.HasTable() }) &&
		!slices.ContainsFunc(p.Sequences, func(sequence spec.Sequence) bool { return sequence.Changeover.HasTable() })
}

func (e *enumeration) extend(depth int) {
	if !e.meter.Spend(e.takeWork()+50) || e.excessChanges() > 0 || !e.mayBeBetter() {
		return
	}
	if depth == len(e.order) {
		e.search.offer(&e.plan, "exact")
		return
	}
	node := e.order[depth]
	for time := e.release[node]; time <= min(e.deadline[node], e.ceiling+1, e.last); time++ {
		e.chooseFrom(0, depth, time)
	}
}

func (e *enumeration) mayBeBetter() bool {
	s := e.search
	if !s.valid {
		return true
	}
	if cost := e.colorCost(); e.problem.Objective != spec.LeastPenalty && cost != s.cost {
		return cost < s.cost
	}
	return e.cost < s.penalty*(1-1e3*spec.Rounding)
}

// chooseFrom tries the resources of each kind after some, beginning with the one that decides the duration.
func (e *enumeration) chooseFrom(chosen, depth, time int) {
	node := e.order[depth]
	if chosen == len(e.kinds) {
		if before := e.mark(); e.fits(node, time) {
			e.set(node, time)
			e.extend(depth + 1)
			e.rollBack(before)
		}
		return
	}
	index := (max(e.timed, 0) + chosen) % len(e.kinds)
	k, taken := &e.kinds[index], false
	for i, option := range k.options[node] {
		if index == e.timed {
			e.durations[node] = option.duration
		}
		if e.work += 20; e.mayStart(node, time) && e.take(index, node, time, k.options[node][i:i+1]) {
			taken = true
			e.chooseFrom(chosen+1, depth, time)
		}
	}
	if !taken && (k.exempt(node) || k.split > 1) && e.mayStart(node, time) && e.pick(index, node, time, false) {
		e.chooseFrom(chosen+1, depth, time)
	}
}
