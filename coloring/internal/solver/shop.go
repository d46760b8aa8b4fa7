package solver

import (
	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/graph/repair"
	"github.com/ssld/ssld/coloring/internal/schedule/shop"
)

// openingShare is the most time that an Opening takes. It gives the penalties openingPenaltyShare of that, since the network's
// searches follow and are far stronger there.
const openingShare, openingPenaltyShare = 0.3, 0.05

// boundByTime raises the bounds of a problem with durations, an order or due dates, and returns the obstacle if it has
// too few colors for them.
func (s *run) boundByTime() *obstacle.Error {
	bounds := s.timeBounds
	if s.PenaltyBound = bounds.Penalty; s.problem.Objective == spec.Span {
		s.raiseBound(bounds.Span, "chains and hubs")
	}
	for _, quota := range s.problem.Quotas {
		if s.problem.Objective == spec.Count && quota.Limit > 0 {
			s.raiseBound((quota.TotalLoad()+quota.Limit-1)/quota.Limit, "chains and hubs")
		}
	}
	return bounds.Obstacle
}

// schedule is search for a route that begins with a schedule.
func (s *run) schedule(start []int32) ([]int32, *obstacle.Error) {
	p, route, hint := s.problem, s.Route, start
	if hint == nil {
		hint = p.Stored
	}
	models := shop.SearchModels(p, hint)
	if models == nil { // no list of tasks keeps the ties
		return s.searchInStages(start)
	}
	limit, rounds, alone, many := s.limit, s.options.Attempts, route.Turn == Alone, route.Long
	// Only the network can bring the number of colors down to a limit that binds.
	fallback := !many || p.LimitsColors()
	switch {
	case route.Turn == Opening:
		limit, rounds = limit.Share(openingShare), min(openingRounds, s.attempts())
	case route.Turn == FirstHalf:
		limit = limit.Share(0.5)
	case p.Balance:
		limit = limit.Share(0.9)
	}
	first, err := s.firstWithinChanges(start, many)
	if err != nil {
		return nil, err
	}
	search := shop.NewSearch(models, first, s.shopSettings(limit.Share(0.3), rounds, 0, nil))
	s.shorten(search, limit, rounds, fallback)
	if search.Valid() && p.HasPenalties() && p.Objective != spec.Count {
		if route.Turn == Opening {
			limit = limit.Share(openingPenaltyShare)
		}
		s.lowerPenaltyInTime(search, limit, rounds)
	}
	// Penalties and balance decide among the plans of one span, and a given plan gives way only to a better one.
	if search.Valid() && s.solved() && p.Objective == spec.Span && !p.HasPenalties() && !p.Balance && (first == nil || p.ColorCost(first) > s.cost) {
		search.Pack(s.shopSettings(limit, rounds, 0, nil))
	}
	s.Attempts += search.Rounds
	switch plan := search.Plan(); {
	case search.Valid() && alone && p.Balance:
		return s.balance(s.betterOf(first, plan)), nil
	case search.Valid() && (alone || s.solved() && !p.HasPenalties() && !p.Balance && p.Objective != spec.LeastPenalty):
		return s.betterOf(first, plan), nil
	case search.Valid():
		return s.searchInStages(s.betterOf(first, plan))
	case s.LowerBound > s.costLimit:
		return nil, s.exhausted()
	case !fallback && alone || s.limit.Reached():
		return nil, s.notFound(plan, 0)
	}
	return s.searchInStages(start)
}

// firstWithinChanges returns a plan that keeps the limit on changes, or nil. If the plan is needed, it takes a repair for
// one, and fails if that makes too many.
func (s *run) firstWithinChanges(start []int32, needed bool) ([]int32, *obstacle.Error) {
	p := s.problem
	if start != nil && p.WithinChanges(start) {
		return start, nil
	}
	if p.MaxChanges == nil || !needed {
		return nil, nil
	}
	nearest := s.nearestToStored(s.limit.Share(0.3))
	if nearest != nil && !p.WithinChanges(nearest) {
		return nil, s.tooManyChanges(nearest)
	}
	return nearest, nil
}

func (s *run) shopSettings(limit sched.Limit, rounds int, enough float64, improved func(plan []int32, source string)) shop.Settings {
	return shop.Settings{Pool: s.pool(limit), Rounds: rounds, Seed: s.options.Seed, Enough: enough, Improved: improved}
}

// shorten finds a valid plan, and under Span the shortest that it can. With a fallback, it leaves that half of the time if
// it finds none.
func (s *run) shorten(search *shop.Search, limit sched.Limit, rounds int, fallback bool) {
	p := s.problem
	improved := func(plan []int32, source string) { s.lowerCost(p.ColorCost(plan), source) }
	if search.Valid() {
		improved(search.Plan(), "start")
	}
	first := limit
	if fallback {
		first = limit.Share(0.5)
	}
	proved := search.Shorten(s.shopSettings(first, rounds, float64(p.LastColor()), improved))
	if search.Valid() && !proved && p.Objective == spec.Span {
		if p.HasPenalties() {
			limit = limit.Share(0.7)
		}
		proved = search.Shorten(s.shopSettings(limit, rounds, float64(s.LowerBound), improved))
	}
	switch {
	case proved && !search.Valid():
		s.raiseBound(s.costLimit+1, "exact")
	case proved && p.Objective == spec.Span:
		s.raiseBound(s.cost, "exact")
	}
}

func (s *run) lowerPenaltyInTime(search *shop.Search, limit sched.Limit, rounds int) {
	p, span, penalty := s.problem, int(s.problem.LastColor()), 0.0
	if p.Objective == spec.Span {
		span = s.cost
	}
	improved := func(plan []int32, source string) {
		penalty = p.Checker.Penalty(plan)
		s.reportPenalty(plan, penalty, source)
	}
	improved(search.Plan(), "first plan")
	if search.LowerPenalty(s.shopSettings(limit, rounds, s.PenaltyBound, improved), span) && p.Objective == spec.LeastPenalty {
		s.PenaltyBound = penalty
	}
	s.PenaltyProved = penalty <= s.PenaltyBound*(1+spec.Rounding)
}

// repairInTime returns a repair by package shop, or nil. It reports whether the network has no better chance.
func (s *run) repairInTime(limit sched.Limit, stored []int32) (colors []int32, final bool) {
	if !s.Route.RepairsInTime && !s.farOut(stored) {
		return nil, false
	}
	p := s.problem
	models := shop.Models(p, stored, stored)
	if models == nil {
		return nil, false
	}
	colors = shop.Repair(limit, models, stored, p.Objective == spec.Span, repair.MovesPerFault, s.options.Seed)
	return colors, colors != nil || s.Route.Long
}

// farOut reports whether a schedule to repair lies where the network has only a sample of the colors, and so none next to
// the plan's own. Under Count that does no harm, since a repair keeps to the colors in use.
func (s *run) farOut(plan []int32) bool {
	return s.Route.Schedule != "" && s.problem.Objective != spec.Count && shop.Long(s.problem, int(s.problem.LastOccupied(plan)))
}
