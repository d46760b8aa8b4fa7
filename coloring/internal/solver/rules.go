package solver

import (
	"cmp"

	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/relax"
)

// relaxationShare is the most of the time for a relaxation that is only a start and a bound.
const relaxationShare = 0.05

// relaxed returns the relaxation of the problem, in which there must be no obstacle.
func (s *run) relaxed() *relax.Relaxation {
	if s.relaxation == nil {
		s.relaxation = relax.New(s.problem)
	}
	return s.relaxation
}

// solveWithRules colors the relaxation briefly, and goes on from there on the network, in turns with a class search. The
// best plan so far may be nil.
func (s *run) solveWithRules(best []int32) ([]int32, *obstacle.Error) {
	s.boundByConstraints()
	// A brief opening settles most small problems, and gives the others a plan early.
	opening := min(openingRounds, s.attempts())
	guess, err := s.solveRelaxation(s.limit.Share(relaxationShare), opening, best)
	if err != nil && err.Proved() {
		return nil, s.explainByTies(err)
	}
	if best, err = s.solveNetwork(best, guess, opening, nil); s.solved() || err != nil && err.Proved() || s.limit.Reached() {
		return best, err
	}
	return s.solveNetwork(best, guess, s.attempts(), s.newClassSearch(best))
}

// solveRelaxation returns the nearest miss beside an error that is no proof.
func (s *run) solveRelaxation(limit sched.Limit, attempts int, start []int32) ([]int32, *obstacle.Error) {
	r := s.relaxed()
	sub := s.derive(limit, r.Problem, r.Problem.Features())
	if sub.options.Attempts = attempts; s.Route.Coloring == MergedGraph {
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
	sub.LowerBound = s.fromFirstColors(sub.LowerBound)
	if s.adopt(sub, "relaxation"); !r.Merged() && len(sub.Clique) > len(s.Clique) {
		s.Clique = sub.Clique
	}
	if err != nil {
		err = r.Explain(err)
		return err.Nearest, err
	}
	return r.Expand(colors), nil
}

// explainByTies returns the tied nodes that have no joint color, if there are any, since no proof is easier to act on.
func (s *run) explainByTies(proof *obstacle.Error) *obstacle.Error {
	enough, _ := s.problem.Horizon()
	if n := network.For(s.limit, s.problem, spec.Scope{Highest: enough}); n != nil && n.Complete {
		return cmp.Or(n.Obstacle(), proof)
	}
	return proof
}

// solveNetwork searches within the colors that are likely to suffice, and within more as long as it has no plan,
// unless it has only some of the rounds. The best plan so far and the class search may be nil, and the guess may break any rule.
func (s *run) solveNetwork(best, guess []int32, rounds int, classes *classSearch) ([]int32, *obstacle.Error) {
	p := s.problem
	if p.Checker.Faults(guess) == 0 && (best == nil || p.ColorCost(guess) < p.ColorCost(best)) {
		best = guess
	}
	if best != nil {
		if s.lowerCost(p.ColorCost(best), "relaxation"); s.solved() {
			return best, nil
		}
	}
	enough, highest := p.Horizon(best, guess)
	err := s.notFound(make([]int32, p.Nodes()), 0)
	for {
		if best != nil && p.Objective == spec.Span {
			highest = p.LastOccupied(best)
		}
		n := network.For(s.limit, p, spec.Scope{Highest: highest, Plans: [][]int32{best, guess}})
		if n == nil || s.limit.Reached() {
			break
		}
		search := networkSearch{run: s, net: n, rounds: rounds, widest: highest >= enough, classes: classes}
		if best, err = search.solve(best, guess); best != nil && search.outgrown() {
			guess = best
			continue
		}
		if best != nil || err.Proved() || search.widest || rounds < s.attempts() || s.limit.Reached() {
			break
		}
		highest = int32(min(4*int64(highest), int64(enough)))
	}
	if best != nil {
		return best, nil
	}
	return nil, err
}
