package solver

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/penalty"
	"github.com/ssld/ssld/coloring/internal/network/retune"
	"github.com/ssld/ssld/coloring/internal/rename"
)

const (
	// wayTrialShare is the part of the budget in which a way to keep the limit on changes shows how well it suits.
	wayTrialShare = 0.06
	// cutBackShare is the part of a way's budget that is left for bringing its plan within the limit, and for polishing it.
	cutBackShare = 0.03
	// A limit hardly binds if a plan loses no more than this part of its penalty when it is cut back.
	slightLoss = 0.02
	// priceShare is the part of a change's worth that the usual searches pay for it. Without a price, they keep the limit
	// filled with changes that gain nothing, and at the whole price they stay below it.
	priceShare = 0.5
)

// An effort is what a search may spend: the time up to a limit and, if they are positive, that many rounds.
type effort struct {
	limit  sched.Limit
	rounds int
}

// take returns a share of what is left, and sets its rounds aside. Each search gets at least one round.
func (e *effort) take(share float64) effort {
	part := effort{e.limit.Share(share), int(math.Ceil(share * float64(e.rounds)))}
	if e.rounds > 0 {
		e.rounds = max(e.rounds-part.rounds, 1)
	}
	return part
}

// A way lowers the penalty from a plan within the limit on changes, and returns the least that it reached within it.
type way func(start []int32, e effort) float64

// A limitedSearch is a penaltySearch on a network with a limit on changes.
type limitedSearch struct {
	*penaltySearch
	// changePrice is about what one more change would gain, once exchangeChanges has found out.
	changePrice float64
}

// minimizeWithinChanges is minimize for a network with a limit on changes.
func (s *penaltySearch) minimizeWithinChanges(limit sched.Limit, rounds int) {
	(&limitedSearch{penaltySearch: s}).chooseWay(effort{limit, rounds})
}

// chooseWay begins with the greedy choice of changes. Each way to keep the limit then gets a trial from that plan, and the
// best begins there again with the rest. From the plan of a trial, the usual searches would favor the one that stays near it.
func (s *limitedSearch) chooseWay(e effort) {
	generous, greedyShare := s.problem.MostMayChange(), 0.6
	if generous {
		greedyShare = wayTrialShare
	}
	part := e // of which it seldom needs much, so no rounds are set aside
	s.keepRetuned(retune.Greedy(s.net, s.values, s.retuneSettings(part.take(greedyShare))), "best changes")
	start, best, least := s.values, way(s.exchangeChanges), math.Inf(1)
	try := func(w way) {
		if s.finished() || e.limit.Reached() {
			return
		}
		if reached := w(start, e.take(wayTrialShare)); reached < least {
			best, least = w, reached
		}
	}
	hardlyBinds := false
	if generous && !s.finished() && !e.limit.Reached() {
		// Cutting back gets as much time as it would at the end, and stops at the first plan within the limit.
		values, free := s.searchOn(s.net.WithoutChangeLimit(), start, e.take(wayTrialShare))
		least = s.renameAndCutBack(values, math.MaxFloat64, e.take(cutBackShare))
		best, hardlyBinds = s.ignoreChanges, least <= free*(1+slightLoss)
	}
	if !hardlyBinds {
		try(s.exchangeChanges)
		try(s.refuseChanges)
	}
	if !s.finished() && !e.limit.Reached() {
		best(start, e)
	}
}

// exchangeChanges is the way that puts a price on changes. It suits a limit that leaves most nodes where they are.
func (s *limitedSearch) exchangeChanges(start []int32, e effort) float64 {
	result := retune.Anneal(s.net, start, s.retuneSettings(e))
	s.changePrice = result.Price
	return s.keepRetuned(result, "exchange of changes")
}

// refuseChanges is the way of the usual searches, which refuse each move that would exceed the limit. It suits a network
// whose hard rules call for long chains of moves.
func (s *limitedSearch) refuseChanges(start []int32, e effort) float64 {
	n := s.net
	if s.changePrice > 0 && n.Sites == nil {
		n = n.WithChangePrice(priceShare * s.changePrice)
	}
	values, _ := s.searchOn(n, start, e.take(1-cutBackShare))
	return min(s.net.Penalty(values), s.renameAndCutBack(values, s.PenaltyBound, e))
}

// ignoreChanges is the way of the usual searches without the limit, whose plan is then renamed and cut back.
func (s *limitedSearch) ignoreChanges(start []int32, e effort) float64 {
	values, _ := s.searchOn(s.net.WithoutChangeLimit(), start, e.take(1-cutBackShare))
	return s.renameAndCutBack(values, s.PenaltyBound, e)
}

// renameAndCutBack brings a plan within the limit, and polishes it until its penalty is low enough. It returns that
// penalty, or +Inf if it fails.
func (s *limitedSearch) renameAndCutBack(values []int32, enough float64, e effort) float64 {
	if s.finished() || e.limit.Reached() {
		return math.Inf(1)
	}
	if plan := s.net.Plan(values); !s.problem.WithinChanges(plan) {
		free := *s.problem
		free.MaxChanges = nil
		if renamed := s.net.Values(rename.Classes(&free, plan, free.Stored)); !slices.Contains(renamed, network.None) {
			values = renamed
		}
	}
	settings := s.retuneSettings(e)
	settings.Bound = max(settings.Bound, enough)
	return s.keepRetuned(retune.CutBack(s.net, values, settings), "exchange of changes")
}

// searchOn runs the usual searches on the network or one with other limits, and keeps those of their plans that it may.
func (s *limitedSearch) searchOn(n *network.Network, start []int32, e effort) ([]int32, float64) {
	keep := func(values []int32, _ float64, source string) {
		if s.problem.WithinChanges(s.net.Plan(values)) {
			s.keep(values, s.net.Penalty(values), source)
		}
	}
	result := penalty.Minimize(n, start, penalty.Settings{Pool: s.pool(e.limit), Rounds: e.rounds, Seed: s.options.Seed, Bound: s.PenaltyBound, Improved: keep})
	s.Attempts += result.Rounds
	keep(result.Values, result.Penalty, "local search")
	return result.Values, result.Penalty
}

func (s *run) retuneSettings(e effort) retune.Settings {
	return retune.Settings{Pool: s.pool(e.limit), Rounds: e.rounds, Seed: s.options.Seed, Bound: s.PenaltyBound * (1 + spec.Rounding)}
}

func (s *limitedSearch) keepRetuned(result retune.Result, source string) float64 {
	s.Attempts += result.Rounds
	s.keep(result.Values, result.Penalty, source)
	return result.Penalty
}
