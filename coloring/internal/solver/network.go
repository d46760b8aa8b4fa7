package solver

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/branch"
	"github.com/ssld/ssld/coloring/internal/network/breakout"
	"github.com/ssld/ssld/coloring/internal/network/minchange"
)

const (
	// narrowRounds is how long a search for a first plan goes on before it gets more colors, if there are more.
	narrowRounds = 50
	// firstProofWork is the work of the first branch and bound. Each later one gets twice as much, after four times as
	// many rounds, so that a large problem loses next to nothing.
	firstProofWork = 4_000_000
)

// A networkSearch is the min-conflicts search on one network, with a branch and bound now and then.
type networkSearch struct {
	*run
	net    *network.Network
	rounds int
	// widest says that no color above the network's matters.
	widest bool
	search *breakout.Search
	// classes, if set, takes turns with it.
	classes *classSearch
}

func (s *run) breakoutSettings() breakout.Settings {
	return breakout.Settings{Objective: s.problem.Objective, Pool: s.pool(s.limit), Seed: s.options.Seed}
}

func (s *networkSearch) solve(best, guess []int32) ([]int32, *obstacle.Error) {
	p, n := s.problem, s.net
	if err := n.Obstacle(); err != nil {
		if s.widest && n.Complete {
			return nil, err
		}
		return best, s.nearestMiss(n.Values(guess), 0)
	}
	s.search = breakout.New(n, n.Values(guess), s.breakoutSettings())
	offerBest := func() {
		if best != nil {
			s.search.Offer(n.Values(best))
		}
	}
	// A guess that costs less gets a few rounds to itself, in which it may lose its faults and keep its lead.
	if best != nil && p.ColorCost(best) <= p.ColorCost(guess) {
		offerBest()
	}
	provable, nextProof, proofWork := branch.Suits(n), 0, int64(firstProofWork)
	for round := 0; s.goesOn(round); round++ {
		if s.Attempts++; round == openingRounds {
			offerBest()
		}
		if s.search.Advance(nil); s.search.Valid() {
			s.lowerCost(s.search.Cost(), "min-conflicts")
		}
		if provable && round == nextProof && !s.solved() {
			if s.prove(proofWork) {
				break
			}
			nextProof, proofWork = 4*round+4, 2*proofWork
		}
		s.classes.takeTurns(n, s.search)
	}
	switch offerBest(); {
	case s.search.Valid():
		return n.Plan(s.search.Best()), nil
	case s.LowerBound > s.costLimit:
		return nil, s.exhausted()
	case s.search.Best() != nil:
		return nil, s.nearestMiss(s.search.Best(), spec.CountColors(n.Plan(s.search.Best())))
	}
	return nil, s.nearestMiss(s.search.Latest(), 0)
}

func (s *networkSearch) goesOn(round int) bool {
	hopeful := s.widest || round < narrowRounds || s.search.Valid()
	return hopeful && round < s.rounds && !s.solved() && !s.outgrown() && !s.limit.Reached()
}

// outgrown reports whether the span has fallen so far that a new network would sample its colors much more closely.
func (s *networkSearch) outgrown() bool {
	return s.problem.Objective == spec.Span && !s.net.Complete && s.search != nil && s.search.Valid() && s.search.Cost() < int(s.net.Colors)/4*3
}

// prove runs the branch and bound, and reports whether the network has nothing more to give.
func (s *networkSearch) prove(work int64) bool {
	objective, incumbent := s.problem.Objective, math.Inf(1)
	if s.search.Valid() {
		incumbent = float64(s.search.Cost())
	}
	result := branch.Search(s.limit.Meter(work), s.net, objective, incumbent)
	if result.Values != nil {
		s.search.Offer(result.Values)
		s.lowerCost(s.search.Cost(), "exact")
	}
	switch valid := s.search.Valid(); {
	case !result.Exhausted || !s.net.Complete:
	case valid && (s.widest || objective == spec.Span):
		s.raiseBound(s.search.Cost(), "exact")
	case s.widest:
		s.raiseBound(s.costLimit+1, "exact")
	}
	return result.Exhausted
}

func (s *networkSearch) nearestMiss(values []int32, colors int) *obstacle.Error {
	return s.notFound(s.net.Plan(minchange.ValidPart(s.net, values)), colors)
}
