package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// randomGroup returns a set of one group of all the nodes.
func randomGroup(random *rand.Rand, nodes, colors int32, durations rule.Durations) rule.Pairs {
	uneven, even := make([]float64, colors), make([]float64, colors)
	for i, place := range random.Perm(2 * int(colors))[:colors] {
		uneven[i], even[i] = float64(place-9), 88+0.5*float64(i)
	}
	scales := []*rule.Scale{
		{Injective: true}, {Values: even, Injective: true}, {Values: uneven, Injective: true}, {Modulo: 7}, {Values: uneven, Modulo: 11}, {Values: even, Modulo: 3},
	}
	set := rule.Pairs{Relation: rule.Relation{Scale: scales[random.IntN(len(scales))]}, Durations: durations, Ungrouped: slices.Values([]rule.Pair{})}
	switch set.Relation.Kind = []rule.Kind{rule.Apart, rule.Apart, rule.Apart, rule.Together, rule.Exactly, rule.ByDistance}[random.IntN(6)]; set.Relation.Kind {
	case rule.ByDistance:
		set.Relation.Costs = []float64{4, 0, 1}
	default:
		set.Directed = set.Relation.Kind == rule.Apart && set.Relation.Scale.Modulo == 0 && random.IntN(2) == 0
	}
	group, least, gaps, weights := make(rule.Group, nodes), random.IntN(3), 1+random.IntN(3), 1+9*random.IntN(2)
	for node := range nodes {
		group[node] = rule.Member{Node: node, Gap: float64(least + random.IntN(gaps)), Weight: float64(1 + random.IntN(weights))}
	}
	var pairs []rule.Pair
	for i, a := range group {
		for _, b := range group[:i] {
			pairs = append(pairs, set.PairOf(a, b))
		}
	}
	set.Groups, set.All = []rule.Group{group}, slices.Values(pairs)
	return set
}

func TestAGroupCostsWhatItsPairsDo(t *testing.T) {
	const nodes = 16
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 3))
		colors, in := []int32{4, 20, 20, 20, 20, 260}[random.IntN(4)], spec.Problem{Graph: &csr.Graph{Offsets: make([]int, nodes+1)}}
		for range nodes * random.IntN(2) {
			in.Durations = append(in.Durations, 1+random.Int32N(3))
		}
		in.Rules = []rule.Pairs{{Relation: rule.Relation{Terms: rule.Terms{Kind: rule.Together}, Scale: &rule.Scale{Injective: true}}, All: slices.Values([]rule.Pair{{U: 1, V: 2}})}}
		set, scope := randomGroup(random, nodes, colors, in.Durations), spec.Scope{Highest: colors, Penalties: true}
		in.PairCosts = []rule.Pairs{set}
		grouped := For(sched.Limit{}, &in, scope).NewState(nil)
		set.Groups = nil
		in.PairCosts = []rule.Pairs{set}
		paired := For(sched.Limit{}, &in, scope).NewState(nil)
		if !grouped.SoftGroups.Any() || len(grouped.Soft.All) > 0 {
			t.Fatalf("seed %d: the group became pairs", seed)
		}
		for range 120 {
			variable := random.Int32N(int32(len(paired.Variables)))
			v := &paired.Variables[variable]
			value := int32(random.IntN(min(v.Size(), 25)))
			want, prices := paired.Cost(variable, value), []float64{1}
			if grouped.PriceGroups(prices, v.Colors(value)[:1], v.Nodes[0]); grouped.Cost(variable, value) != want || len(v.Nodes) == 1 && prices[0] != 1+want {
				t.Fatalf("seed %d: the cost is %v, and not %v or %v", seed, want, grouped.Cost(variable, value), prices[0]-1)
			}
			if random.IntN(20) == 0 {
				value = None
			}
			grouped.Set(variable, value)
			paired.Set(variable, value)
		}
		got, want, bound := grouped.Penalty(grouped.Value), paired.Penalty(paired.Value), math.Inf(-1)
		if !slices.Contains(grouped.Value, None) {
			grouped.SpreadGroups(sched.Limit{}.Meter(sched.Unlimited))
			bound = grouped.LeastGroupCosts(sched.Limit{}.Meter(sched.Unlimited))
		}
		if spread := paired.Penalty(grouped.Value); got != want || spread > want || spread < bound {
			t.Fatalf("seed %d: the penalty is %v, and not %v; spreading leaves %v, and the bound is %v", seed, want, got, spread, bound)
		}
	}
}
