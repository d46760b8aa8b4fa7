package assign

import (
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// crowdedSearch begins with all nodes in the first slot. Any two in one slot cost 1.
func crowdedSearch(nodes int32, slots int, settings Settings) *search {
	var pairs []rule.Pair
	for u := range nodes {
		for v := range u {
			pairs = append(pairs, rule.Pair{U: u, V: v, Weight: 1})
		}
	}
	p := &spec.Problem{
		Graph: &csr.Graph{Offsets: make([]int, nodes+1)}, MaxColors: slots, Objective: spec.LeastPenalty,
		PairCosts: []rule.Pairs{{Relation: rule.Relation{Scale: &rule.Scale{Injective: true}}, All: slices.Values(pairs)}},
	}
	m := newModel(p, slots, true)
	s := &search{Model: m, Settings: settings, judge: m.newState()}
	s.offer(new(m.planOf(spec.Plan{Colors: slices.Repeat([]int32{1}, int(nodes))})), "start")
	return s
}

func TestOnlyALongBudgetCoolsAPopulation(t *testing.T) {
	t.Parallel()
	const nodes, slots, leastPenalty = 8, 2, 12
	for rounds, want := range map[int][]int{100: {2}, 350: {2, 6, 2}} {
		s := crowdedSearch(nodes, slots, Settings{Pool: sched.Pool{Workers: 2, Lanes: 2}, Rounds: rounds, Improved: func(int, float64, string) {}})
		c, counts := s.newCooling(), []int{}
		s.inRounds(s.Pool.Limit, c.work, func(spent float64) bool {
			counts = append(counts, len(c.lanes))
			return c.meet(spent)
		})
		if counts = slices.Compact(counts); !slices.Equal(counts, want) || s.penalty != leastPenalty {
			t.Errorf("%d rounds have %v lanes, not %v, and end at %g", rounds, counts, want, s.penalty)
		}
	}
}

func TestEachPlanOfAPopulationHasItsTurn(t *testing.T) {
	t.Parallel()
	s := crowdedSearch(8, 2, Settings{Pool: sched.Pool{Workers: 2, Lanes: 2}, Rounds: 3, Improved: func(int, float64, string) {}})
	c, first := s.newCooling(), s.penalty
	c.populate(3 * leastTurns)
	s.inRounds(s.Pool.Limit, c.work, func(float64) bool { return c.meet(0) })
	for i, l := range c.lanes {
		if len(c.lanes) != 6 || l.lowest >= first || l.cost >= first {
			t.Errorf("lane %d of %d is at %g, and began at %g", i, len(c.lanes), l.cost, first)
		}
	}
}
