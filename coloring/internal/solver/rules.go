package solver

import (
	"cmp"
	"math"

	"github.com/ssld/ssld/coloring/internal/branch"
	"github.com/ssld/ssld/coloring/internal/breakout"
	"github.com/ssld/ssld/coloring/internal/minchange"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/obstacle"
	"github.com/ssld/ssld/coloring/internal/relax"
	"github.com/ssld/ssld/coloring/internal/spec"
)

const (
	// relaxationShare is the part of the time for a relaxation that is only a start and a bound.
	relaxationShare = 0.2
	// narrowRounds is how long a search for a first plan goes on before it gets more colors, if there are more.
	narrowRounds = 50
	// firstProofWork is the work of the first branch and bound. Each later one gets twice as much, after four times as
	// many rounds, so that a large problem loses next to nothing.
	firstProofWork = 4_000_000
)

// relaxed returns the relaxation of the problem, in which there must be no obstacle.
func (s *run) relaxed() *relax.Relaxation {
	if s.relaxation == nil {
		s.relaxation = relax.New(s.problem)
	}
	return s.relaxation
}

// solveWithRules colors the relaxation first, with the searches that are strongest on hard graphs. If that is not the
// whole problem, it goes on from there on the network.
func (s *run) solveWithRules(start []int32) ([]int32, *obstacle.Error) {
	guess, err := s.solveRelaxation(start)
	switch {
	case s.relaxed().Exact:
		return guess, err
	case err != nil && err.Proved():
		return nil, s.explainByTies(err)
	case err != nil:
		guess = err.Nearest
	case s.problem.Checker.Faults(guess) == 0:
		start = guess
	}
	if start != nil {
		if s.lowerCost(s.problem.ColorCost(start), "relaxation"); s.solved() {
			return start, nil
		}
	}
	return s.solveNetwork(start, guess)
}

func (s *run) solveRelaxation(start []int32) ([]int32, *obstacle.Error) {
	r, limit := s.relaxed(), s.limit
	if !r.Exact {
		limit = limit.Share(relaxationShare)
	}
	sub := s.derive(limit, r.Problem)
	if r.Exact {
		sub.options.Report = func(step Progress) {
			s.raiseBound(step.LowerBound, step.Source)
			s.lowerCost(step.Colors, step.Source)
		}
	}
	var colors []int32
	err := sub.findObstacle()
	if err == nil {
		colors, err = sub.color(r.Contract(start))
	}
	if s.adopt(sub, "relaxation"); !r.Merged() {
		s.Clique = sub.Clique
	}
	if err != nil {
		return nil, r.Explain(err)
	}
	return r.Expand(colors), nil
}

// explainByTies returns the tied nodes that have no joint color, if there are any, since no proof is easier to act on.
func (s *run) explainByTies(proof *obstacle.Error) *obstacle.Error {
	enough, _ := s.problem.Horizon()
	if n := s.problem.Network(s.limit, spec.Scope{Highest: enough}); n != nil && n.Complete {
		return cmp.Or(obstacle.InNetwork(n), proof)
	}
	return proof
}

// solveNetwork searches within the colors that are likely to suffice, and within more as long as it has no plan. The
// best plan so far may be nil, and the guess may break any rule.
func (s *run) solveNetwork(best, guess []int32) ([]int32, *obstacle.Error) {
	p := s.problem
	enough, highest := p.Horizon(best, guess)
	err := s.notFound(make([]int32, p.Nodes()), 0)
	for {
		if best != nil && p.Objective == spec.Span {
			highest = spec.Highest(best)
		}
		n := p.Network(s.limit, spec.Scope{Highest: highest, Plans: [][]int32{best, guess}})
		if n == nil {
			break
		}
		search := networkSearch{run: s, net: n, widest: highest >= enough}
		if best, err = search.solve(best, guess); best != nil && search.outgrown() {
			continue
		}
		if best != nil || err.Proved() || search.widest || s.limit.Reached() {
			break
		}
		highest = int32(min(4*int64(highest), int64(enough)))
	}
	if best != nil {
		return best, nil
	}
	return nil, err
}

// A networkSearch is the min-conflicts search on one network, with a branch and bound now and then.
type networkSearch struct {
	*run
	net *network.Network
	// widest says that no color above the network's matters.
	widest bool
	search *breakout.Search
}

func (s *networkSearch) solve(best, guess []int32) ([]int32, *obstacle.Error) {
	p, n := s.problem, s.net
	if err := obstacle.InNetwork(n); err != nil {
		if s.widest && n.Complete {
			return nil, err
		}
		return best, s.nearestMiss(n.Values(guess), 0)
	}
	s.search = breakout.New(n, n.Values(guess), breakout.Settings{Objective: p.Objective, Palette: p.Palette, Pool: s.pool(), Seed: s.options.Seed})
	if best != nil {
		s.search.Offer(n.Values(best))
	}
	provable, nextProof, proofWork := branch.Suits(n), 0, int64(firstProofWork)
	for round := 0; s.goesOn(round); round++ {
		s.Attempts++
		if s.search.Advance(); s.search.Valid() {
			s.lowerCost(s.search.Cost(), "min-conflicts")
		}
		if !provable || round != nextProof || s.solved() {
			continue
		}
		if s.prove(proofWork) {
			break
		}
		nextProof, proofWork = 4*round+4, 2*proofWork
	}
	switch {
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
	return hopeful && round < s.attempts() && !s.solved() && !s.outgrown() && !s.limit.Reached()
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
