package penalty

import (
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network/networktest"
	"github.com/ssld/ssld/coloring/internal/network/recombine"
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

// A nightly run starts from a plan that is better than any short trial, and must still go on with the search that suits it.
func TestAGoodStartDoesNotDecideBetweenTheSearches(t *testing.T) {
	const nodes, degree = 400, 12
	random := rng.New(1, 0)
	var pairs []rule.Pair
	for node := range int32(nodes) {
		for range degree / 2 {
			pairs = append(pairs, rule.Pair{U: node, V: (node + 1 + int32(random.Below(nodes-1))) % nodes, Weight: 1 + random.Float()})
		}
	}
	p := networktest.Blank(nodes, 3)
	p.PairCosts = []rule.Pairs{{Relation: rule.Relation{Scale: &rule.Scale{Injective: true}}, All: slices.Values(pairs)}}
	net, settings := networktest.Build(p), Settings{Pool: sched.Pool{Workers: 1, Lanes: 1}, Rounds: 40}
	good := Minimize(net, make([]int32, nodes), settings)
	s := &search{Settings: settings, net: net, best: good, horizon: sched.NewHorizon(sched.Limit{}, settings.Rounds), slice: sched.Slice(net.Size())}
	population := recombine.NewTables(s.setupMeter(), net, good.Penalty).NewSearch(good.Values, s.Pool, 0)
	if recombined, annealed := s.recombine(population, trialShare), s.newAnnealing().run(2*trialShare); annealed <= good.Penalty || recombined <= annealed {
		t.Errorf("from %v, recombination claims %v and annealing %v", good.Penalty, recombined, annealed)
	}
}
