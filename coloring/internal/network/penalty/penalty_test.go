package penalty

import (
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network/networktest"
)

func TestTheResultIsValidBetterAndTheSameOnAnyWorkers(t *testing.T) {
	sources := map[string]int{}
	for seed := range uint64(40) {
		in, plan := networktest.Random(seed, 16, true)
		networktest.SometimesAddGroup(seed, in)
		net := networktest.Build(in)
		before, _ := networktest.Judge(in, plan)
		settings := Settings{Pool: sched.Pool{Workers: 1, Lanes: 2}, Rounds: 30, Seed: seed}
		one := Minimize(net, net.Values(plan), settings)
		settings.Pool.Workers, settings.Improved = 2, func(_ []int32, _ float64, source string) { sources[source]++ }
		two := Minimize(net, net.Values(plan), settings)
		if penalty, valid := networktest.Judge(in, net.Plan(one.Values)); !valid || penalty != one.Penalty || penalty > before || !slices.Equal(one.Values, two.Values) {
			t.Fatalf("seed %d: from %v came %+v and %+v, of which the first is valid: %v, at %v", seed, before, one, two, valid, penalty)
		}
	}
	if len(sources) != 4 {
		t.Errorf("not every search made an improvement: %v", sources)
	}
}

// An even ring has a plan without a clash in two colors, but no descent finds it: the ends of its runs must wander and meet.
func TestWeightsOfAnySizeAreAnnealedAlike(t *testing.T) {
	const nodes = 60
	for _, weight := range []float64{1e-3, 1, 1e6, 1e100} {
		var ring []rule.Pair
		for node := range int32(nodes) {
			ring = append(ring, rule.Pair{U: node, V: (node + 1) % nodes, Weight: weight * float64(1+node%3)})
		}
		p := networktest.Blank(nodes, 2)
		p.PairCosts = []rule.Pairs{{Relation: rule.Relation{Scale: &rule.Scale{Injective: true}}, All: slices.Values(ring)}}
		net := networktest.Build(p)
		if result := Minimize(net, make([]int32, nodes), Settings{Pool: sched.Pool{Workers: 1, Lanes: 2}, Rounds: 200}); result.Penalty != 0 {
			t.Errorf("weight %v: the penalty is %v", weight, result.Penalty)
		}
	}
}
