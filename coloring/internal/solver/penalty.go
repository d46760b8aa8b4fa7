package solver

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/branch"
	"github.com/ssld/ssld/coloring/internal/network/penalty"
)

// A network of up to fewVariables gets a second, longer branch and bound, after warmUpRounds have found it a good
// plan to beat.
const fewVariables, warmUpRounds, secondProofWork = 60, 4, 200_000_000

// A penaltySearch holds the best plan of a network.
type penaltySearch struct {
	*run
	net     *network.Network
	values  []int32
	penalty float64
	// complete says that the network's domains are not samples, so that its bounds hold for all plans in its colors.
	complete bool
}

// lowerPenalty improves a valid coloring without raising its count or span, if that is the objective.
func (s *run) lowerPenalty(colors []int32) []int32 {
	p := s.problem
	first := p.Checker.Penalty(colors)
	if s.reportPenalty(colors, first, "first plan"); first == 0 {
		return colors
	}
	enough, likely := p.Horizon(colors)
	scope := spec.Scope{Highest: enough, Penalties: true, LimitChanges: true, Plans: [][]int32{colors}}
	switch p.Objective {
	case spec.Span:
		scope.Highest = p.LastOccupied(colors)
	case spec.Count:
		scope.Highest, scope.MaxColors = likely, spec.CountColors(colors)
	default:
		if p.LastColor() == spec.MaxColor { // the cost of being late keeps the nodes low
			scope.Highest = likely
		}
	}
	n := network.For(s.limit, p, scope)
	if n == nil {
		return colors
	}
	search := &penaltySearch{run: s, net: n, values: n.Values(colors), penalty: first, complete: n.Complete}
	search.complete = search.complete && (p.Objective != spec.LeastPenalty || scope.Highest == enough)
	if search.complete {
		meter := s.limit.Share(0.1).Meter(sched.Unlimited)
		s.PenaltyBound = max(s.PenaltyBound, n.LeastGroupCosts(meter)+n.LeastOwnCosts(meter))
	}
	if branch.Suits(n) {
		if search.prove(firstProofWork); len(n.Variables) <= fewVariables && s.attempts() > warmUpRounds {
			search.minimize(s.limit.Share(0.1), warmUpRounds)
			search.prove(secondProofWork)
		}
	}
	search.minimize(s.limit, s.options.Attempts)
	s.PenaltyProved = search.finished() && search.complete
	return n.Plan(search.values)
}

func (s *penaltySearch) finished() bool { return s.penalty <= s.PenaltyBound*(1+spec.Rounding) }

func (s *penaltySearch) keep(values []int32, penalty float64, source string) {
	if penalty < s.penalty {
		s.values, s.penalty = slices.Clone(values), penalty
		s.reportPenalty(s.net.Plan(values), penalty, source)
	}
}

func (s *penaltySearch) prove(work int64) {
	if s.finished() {
		return
	}
	result := branch.Search(s.limit.Share(0.2).Meter(work), s.net, spec.LeastPenalty, s.penalty)
	if result.Values != nil {
		s.keep(result.Values, s.net.Penalty(result.Values), "exact")
	}
	if result.Exhausted && s.complete {
		s.PenaltyBound = s.penalty
	}
}

// minimize runs the local searches for a number of rounds or, if that is 0, up to the limit.
func (s *penaltySearch) minimize(limit sched.Limit, rounds int) {
	if s.finished() || limit.Reached() {
		return
	}
	if s.net.Stored != nil {
		s.minimizeWithinChanges(limit, rounds)
		return
	}
	result := penalty.Minimize(s.net, s.values, penalty.Settings{Pool: s.pool(limit), Rounds: rounds, Seed: s.options.Seed, Bound: s.PenaltyBound, Improved: s.keep})
	s.Attempts += result.Rounds
	s.keep(result.Values, result.Penalty, "local search")
}
