package assign

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// polishWork bounds each of the passes that end a search, which do not watch the clock.
const polishWork = 20_000_000

// polish decides among the plans that are as good as the best: it joins split nodes, and then evens out the classes.
func (s *search) polish() {
	st := s.judge
	st.load(&s.best)
	st.aimAt(s.goalFor(spec.LeastPenalty))
	if slices.ContainsFunc(s.kinds, func(k kind) bool { return k.split > 1 }) {
		st.joinSplits()
	}
	if s.problem.Balance {
		st.balance()
	}
	s.best.copyFrom(&st.plan)
}

// tryMove moves a node of a whole plan to a time, and keeps that if the penalty has not risen and a test passes.
func (s *state) tryMove(node int32, time int, wish []part, passes func() bool) bool {
	before := s.mark()
	if s.unset(node); s.place(node, time, wish) && s.keepsChangeovers() && s.cost <= before.cost+spec.Rounding*max(before.cost, 0) && passes() {
		s.commit()
		return true
	}
	s.rollBack(before)
	return false
}

func (s *state) partCount(node int32) (count int) {
	for _, p := range s.partsOf(node) {
		if p.resource != 0 {
			count++
		}
	}
	return count
}

// joinSplits gives each split node fewer resources if it can, in its own color or else in another that is in use.
func (s *state) joinSplits() {
	meter, inUse := sched.Limit{}.Meter(polishWork), spec.InUse(s.colors)
	for node := range s.nodes {
		count, own := s.partCount(node), s.colors[node]
		if !slices.ContainsFunc(s.kinds, func(k kind) bool { return len(held(k.of(s.partsOf(node)))) > 1 }) {
			continue
		}
		fewer := func() bool { return s.partCount(node) < count && s.sound() }
		if !s.tryMove(node, int(own), nil, fewer) {
			_ = slices.ContainsFunc(inUse, func(color int32) bool { return !meter.Spend(s.takeWork()) || s.tryMove(node, int(color), nil, fewer) })
		}
	}
}

// balance moves nodes to lighter classes while that evens them out.
func (s *state) balance() {
	meter, inUse, loads, weights := sched.Limit{}.Meter(polishWork), spec.InUse(s.colors), map[int32]float64{}, s.problem.Weights
	for node, color := range s.colors {
		loads[color] += weights.Of(int32(node))
	}
	for moved := true; moved; {
		moved = false
		slices.SortStableFunc(inUse, func(a, b int32) int { return cmp.Compare(loads[a], loads[b]) })
		for node := range s.nodes {
			own, weight, count := s.colors[node], weights.Of(node), s.partCount(node)
			for i := 0; i < len(inUse) && weight > 0 && meter.Spend(s.takeWork()+20); i++ {
				if color := inUse[i]; loads[color]+weight < loads[own]*(1-spec.Rounding) &&
					s.tryMove(node, int(color), nil, func() bool { return s.partCount(node) <= count && s.sound() }) {
					loads[own], loads[color], moved = loads[own]-weight, loads[color]+weight, true
					break
				}
			}
		}
	}
}
