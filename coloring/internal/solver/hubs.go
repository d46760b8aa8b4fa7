package solver

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/graph/hubs"
)

// A Shortcut settles a problem without the pairs of its hubs, if no search with them could do better. Otherwise it returns
// neither colors nor an obstacle. The problem's graph lacks the hubs, which are the largest first, but its Checker knows them.
type Shortcut func(p *spec.Problem, large [][]int32, given []int32, options Options) (Outcome, *obstacle.Error)

// SolveAroundHubs is the Shortcut for Solve.
func SolveAroundHubs(p *spec.Problem, large [][]int32, start []int32, options Options) (Outcome, *obstacle.Error) {
	return aroundHubs(p, options, func(s *run) []int32 {
		optimal := func(colors []int32) bool {
			return colors != nil && p.ColorCost(colors) <= s.LowerBound && p.Checker.Faults(colors) == 0
		}
		if optimal(start) {
			return slices.Clone(start)
		}
		if colors := hubs.FirstFit(p, large, nil); optimal(colors) {
			return colors
		}
		return nil
	})
}

// RepairAroundHubs is the Shortcut for Repair.
func RepairAroundHubs(p *spec.Problem, large [][]int32, stored []int32, options Options) (Outcome, *obstacle.Error) {
	return aroundHubs(p, options, func(*run) []int32 {
		if colors := hubs.FirstFit(p, large, stored); colors != nil && p.Checker.Faults(colors) == 0 {
			return colors
		}
		return nil
	})
}

func aroundHubs(p *spec.Problem, options Options, color func(*run) []int32) (Outcome, *obstacle.Error) {
	s := firstRun(sched.Limit{}, p, options)
	if s.cliqueTooLarge() {
		return s.outcome(nil, s.exhausted())
	}
	if options.Algorithm != SSLDPlus || s.features.Has(spec.Penalties|spec.Balance|spec.ChangeLimit) {
		return Outcome{}, nil
	}
	s.raiseBound(spec.CountColors(p.Pinned), "constraints")
	colors := color(s)
	if colors != nil {
		s.lowerCost(p.ColorCost(colors), "greedy")
	}
	return s.outcome(colors, nil)
}
