package solver

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/branch"
	"github.com/ssld/ssld/coloring/internal/rename"
)

// maxClassesTried is how many of the smallest classes are tried, one by one, as the color to do without.
const maxClassesTried = 4

// colorWithinChanges is color, but keeps the limit on changes.
func (s *run) colorWithinChanges(start []int32) ([]int32, *obstacle.Error) {
	p := s.problem
	if p.MaxChanges == nil {
		return s.color(start)
	}
	var best, nearest []int32
	offer := func(colors []int32, source string) {
		if colors == nil {
			return
		}
		if nearest == nil || p.Changes(colors) < p.Changes(nearest) {
			nearest = colors
		}
		if p.WithinChanges(colors) {
			best = s.betterOf(best, colors)
			s.lowerCost(p.ColorCost(best), source)
		}
	}
	offer(start, "start")
	offer(s.nearestToStored(s.limit.Share(0.3)), "repair")
	if nearest == nil || best != nil && p.Objective != spec.LeastPenalty {
		colors, err := s.colorAndRename(best)
		if err != nil {
			return nil, err
		}
		if offer(colors, "renaming"); best != nil && !p.WithinChanges(colors) {
			s.cutBackColors(colors, p.ColorCost(best), offer)
		}
	}
	for round := 0; best != nil && round < s.attempts() && !s.solved(); round++ {
		cheaper := s.dropColors(best)
		if offer(cheaper, "repair"); cheaper == nil {
			break
		}
	}
	if best == nil || !s.solved() {
		found, proved := s.searchWithinChanges(best)
		if offer(found, "exact"); proved && best != nil {
			s.raiseBound(p.ColorCost(best), "exact")
		}
	}
	if best == nil {
		return nil, s.tooManyChanges(nearest)
	}
	return best, nil
}

func (s *run) tooManyChanges(nearest []int32) *obstacle.Error {
	return &obstacle.Error{Nearest: nearest, Changes: s.problem.Changes(nearest), Limit: float64(*s.problem.MaxChanges)}
}

// withoutChangeLimit returns a run for the problem without its limit on changes, and with the given objective.
func (s *run) withoutChangeLimit(limit sched.Limit, objective spec.Objective) *run {
	free := *s.problem
	free.MaxChanges, free.Objective = nil, objective
	return s.derive(limit, &free, s.features.With(spec.FewestColors, objective == spec.Count).With(spec.ChangeLimit, false))
}

// nearestToStored repairs the stored coloring with all colors free to use. It returns nil if that fails.
func (s *run) nearestToStored(limit sched.Limit) []int32 {
	stored := s.problem.Stored
	faults := s.problem.Checker.Faults(stored)
	if faults == 0 {
		return slices.Clone(stored)
	}
	nearest := s.withoutChangeLimit(limit, spec.LeastPenalty).repair(limit, stored, faults)
	if p := s.problem; nearest != nil && p.Sites != nil && !p.WithinChanges(nearest) && !s.Route.Long { // more nodes may touch fewer sites
		if within := s.repairFewSites(limit, nearest); within != nil {
			return within
		}
	}
	return nearest
}

// repairFewSites returns a repair of the stored coloring that keeps the limit on sites, or nil. It is given one that does not.
func (s *run) repairFewSites(limit sched.Limit, repaired []int32) []int32 {
	const rounds = 20
	p := s.problem
	_, likely := p.Horizon(repaired)
	for _, scope := range []spec.Scope{s.freeColors(p.Stored, repaired), {Highest: likely}} {
		scope.LimitChanges, scope.Plans = true, [][]int32{repaired}
		var within []int32
		if n := network.For(limit, p, scope); n != nil {
			within = s.anyWithinChanges(n, n.Values(repaired), effort{limit, rounds})
		}
		if within = s.repairNetwork(limit, scope, p.Stored, within, math.MaxInt32); within != nil {
			return within
		}
	}
	return nil
}

// colorAndRename solves the problem without the limit on changes, whose bound holds with it too. Given a start, which
// is within the limit, it leaves time for cutting its plan back and for improving on the start: the less, the
// more changes the limit allows.
func (s *run) colorAndRename(start []int32) ([]int32, *obstacle.Error) {
	limit := s.limit
	if start != nil && s.problem.MostMayChange() {
		limit = limit.Share(0.85)
	} else if start != nil {
		limit = limit.Share(0.3)
	}
	free := s.withoutChangeLimit(limit, s.problem.Objective)
	colors, err := free.color(start)
	s.Clique = free.Clique
	if s.adopt(free, "relaxation"); err != nil {
		return nil, err
	}
	return rename.Toward(free.problem, colors, s.problem.Stored), nil
}

// dropColors returns a repair of the stored coloring that is within the limit and costs less than best, or nil.
func (s *run) dropColors(best []int32) []int32 {
	p, highest := s.problem, s.problem.LastOccupied(best)
	mostNodes := *p.MaxChanges
	if p.Sites != nil {
		mostNodes = math.MaxInt32
	}
	within := func(scope spec.Scope) []int32 {
		scope.LimitChanges = p.Sites != nil
		return s.repairNetwork(s.limit, scope, p.Stored, nil, mostNodes)
	}
	if p.Objective == spec.Span {
		for step := max((highest-int32(s.LowerBound))/2, 1); step > 0 && step < highest; step /= 2 {
			if colors := within(spec.Scope{Highest: highest - step}); colors != nil {
				return colors
			}
		}
		return nil
	}
	inUse, kept := spec.InUse(best), map[int32]int{}
	for node, color := range best {
		if color == p.Stored[node] {
			kept[color]++
		}
	}
	smallest := slices.SortedStableFunc(slices.Values(inUse), func(a, b int32) int { return kept[a] - kept[b] })
	for _, dropped := range smallest[:min(maxClassesTried, len(smallest))] {
		open := slices.DeleteFunc(slices.Clone(inUse), func(color int32) bool { return color == dropped })
		if kept[dropped] > mostNodes {
			break
		}
		if colors := within(p.Within(open)); colors != nil {
			return colors
		}
	}
	return nil
}

// searchWithinChanges runs the branch and bound for a coloring within the limit that costs less than best, which may be
// nil. It reports whether there is none that costs less than both.
func (s *run) searchWithinChanges(best []int32) (found []int32, proved bool) {
	const maxNodes, work = 2000, 10 * firstProofWork
	p, incumbent := s.problem, math.Inf(1)
	if p.Nodes() > maxNodes {
		return nil, false
	}
	if best != nil {
		incumbent = float64(p.ColorCost(best))
	}
	enough, likely := p.Horizon(best)
	n := network.For(s.limit, p, spec.Scope{Highest: likely, LimitChanges: true})
	if n == nil || !branch.Suits(n) {
		return nil, false
	}
	result := branch.Search(s.limit.Meter(work), n, p.Objective, incumbent)
	if result.Values != nil {
		found = n.Plan(result.Values)
	}
	return found, result.Exhausted && n.Complete && (likely == enough || p.Objective == spec.Span)
}

// repairWithinChanges is for a coloring whose repair leaves Problem.Stored in more nodes than the limit allows.
func (s *run) repairWithinChanges(given, repaired []int32, faults int) ([]int32, *obstacle.Error) {
	p := s.problem
	if !s.Route.Long && !s.farOut(given) {
		excess := spec.Changes(p.Stored, given) // of which any may have to return before a site is no longer touched
		if p.Sites == nil {
			excess -= *p.MaxChanges
		}
		if colors := s.repairByStages(s.limit, given, max(faults, excess), true); colors != nil {
			return colors, nil
		}
	}
	nearest := s.nearestToStored(s.limit)
	if nearest == nil || p.Changes(repaired) < p.Changes(nearest) {
		nearest = repaired
	}
	if !p.WithinChanges(nearest) {
		return nil, s.tooManyChanges(nearest)
	}
	return nearest, nil
}
