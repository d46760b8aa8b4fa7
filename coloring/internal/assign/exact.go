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
	// lastStart is that of any node, or never.
	lastStart int
}

// prove runs the exact search, whose end is a proof if it has passed over no plan.
func (s *search) prove() {
	p := s.problem
	e := &enumeration{s.newState(), s, s.Pool.Limit.Share(0.3).Meter(exactWork), never}
	complete := s.last == int(p.LastColor())
	if p.Objective == spec.Span && s.valid {
		e.ceiling, complete = s.cost, s.cost < s.last || complete
	}
	if len(p.Latest) > 0 && slices.Max(s.deadline) < never { // no node can start later
		e.lastStart = slices.Max(s.deadline)
	}
	if min(e.ceiling, e.lastStart)-s.firstRelease() >= maxExactColors {
		return
	}
	e.extend(0)
	// It divides a load in only one way, and places no two nodes that need a third between them, as a table or a calendar may ask.
	_, oneCalendar := s.commonCalendar()
	s.proved = complete && (oneCalendar || s.longestChangeover() == 0) && !e.meter.Stopped() && (s.valid || p.MaxChanges == nil) &&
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
	if e.started(node) {
		e.takeFact(node)
		e.descend(depth, e.release[node])
		return
	}
	for time := e.release[node]; time <= min(e.deadline[node], e.ceiling+1, e.last); time++ {
		e.chooseLeads(e.leading, depth, time)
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

// descend goes on with a node that has its parts, if it fits at a time.
func (e *enumeration) descend(depth, time int) {
	if node, before := e.order[depth], e.mark(); e.fits(node, time) {
		e.set(node, time)
		e.extend(depth + 1)
		e.rollBack(before)
	}
}

// chooseLeads tries the resources of some leading kinds, which decide the node's duration.
func (e *enumeration) chooseLeads(kinds []int, depth, time int) {
	node := e.order[depth]
	if len(kinds) == 0 {
		e.durations[node] = int32(e.workOf(node, e.partsOf(node)))
		if e.work += 20; e.mayStart(node, time) && !slices.ContainsFunc(e.leading, func(i int) bool {
			return !e.kinds[i].exempt(node) && !e.take(i, node, time, e.kinds[i].of(e.partsOf(node)))
		}) {
			e.chooseFrom(0, depth, time)
		}
		return
	}
	k := &e.kinds[kinds[0]]
	if k.exempt(node) {
		e.chooseLeads(kinds[1:], depth, time)
	}
	for _, option := range k.options[node] {
		k.of(e.partsOf(node))[0] = option
		e.chooseLeads(kinds[1:], depth, time)
	}
}

// chooseFrom tries the resources of the other kinds, from an index on.
func (e *enumeration) chooseFrom(index, depth, time int) {
	if index == len(e.kinds) {
		e.descend(depth, time)
		return
	}
	if slices.Contains(e.leading, index) {
		e.chooseFrom(index+1, depth, time)
		return
	}
	node, k, taken := e.order[depth], &e.kinds[index], false
	for i := range k.options[node] {
		if e.work += 20; e.take(index, node, time, k.options[node][i:i+1]) {
			taken = true
			e.chooseFrom(index+1, depth, time)
		}
	}
	if !taken && (k.exempt(node) || k.split > 1) && e.pick(index, node, time, false) {
		e.chooseFrom(index+1, depth, time)
	}
}
