// Package networktest draws small random networks for the tests of the searches.
package networktest

import (
	"math/rand/v2"
	"slices"

	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/rule"
	"github.com/ssld/ssld/coloring/internal/sched"
)

// Random returns a problem with every kind of rule, cost and limit, and a plan that is valid for it. Mixed allows ties
// between nodes of different colors.
func Random(seed uint64, nodes int, mixed bool) (in network.Input, plan []int32) {
	random := rand.New(rand.NewPCG(seed, 1))
	sometimes := func() bool { return random.IntN(3) == 0 }
	in = network.Input{Nodes: nodes, Colors: 3 + random.Int32N(4)}
	lists, weights, days := make([][]int32, nodes), make([]float64, nodes), make([]float64, in.Colors)
	for node := range nodes {
		plan, weights[node] = append(plan, 1+random.Int32N(in.Colors)), float64(random.IntN(4))
		if random.IntN(8) == 0 {
			lists[node] = []int32{plan[node], 1 + random.Int32N(in.Colors)}
		}
	}
	for color := range days {
		days[color] = float64(color / 2)
	}
	in.Choices = func(node int32) []int32 { return lists[node] }
	line, byDay, circle := &rule.Scale{Injective: true}, &rule.Scale{Values: days}, &rule.Scale{Modulo: 3}
	pairs := func(relation rule.Relation, count int, hard bool) rule.Pairs {
		var all []rule.Pair
		for range count {
			u, v := random.Int32N(int32(nodes)), random.Int32N(int32(nodes))
			if u != v && (!hard || relation.Cost(plan[u], plan[v]) == 0) {
				all = append(all, rule.Pair{U: u, V: v, Gap: relation.Gap, Weight: 0.5 * float64(random.IntN(9))})
			}
		}
		return rule.Pairs{Relation: relation, All: slices.Values(all)}
	}
	in.Hard = []rule.Pairs{pairs(rule.Relation{Scale: line}, random.IntN(3*nodes), true)}
	in.Soft = []rule.Pairs{{Relation: rule.Relation{Kind: rule.ByDistance, Scale: line, Costs: []float64{1, 4, 2}}, All: in.Hard[0].All}}
	for _, relation := range []rule.Relation{
		{Scale: line, Gap: 2}, {Scale: byDay}, {Scale: circle}, {Kind: rule.Together, Scale: line},
		{Kind: rule.Together, Scale: byDay}, {Kind: rule.Exactly, Scale: line, Gap: 2},
	} {
		if sometimes() && (mixed || !relation.Ties() || relation.Identifies()) {
			in.Hard = append(in.Hard, pairs(relation, nodes/2, true))
		}
		if random.IntN(6) == 0 {
			in.Soft = append(in.Soft, pairs(relation, nodes, false))
		}
	}
	if sometimes() {
		in.NodeCosts = []rule.NodeCost{{Weights: weights, ByColor: days}, {Preferred: lists}}
	}
	switch random.IntN(6) {
	case 0:
		loads := make([]float64, in.Colors+1)
		for node, color := range plan {
			loads[color] += weights[node]
		}
		in.Weights, in.Capacity = weights, slices.Max(loads)
	case 1:
		in.Stored, in.MaxChanges = slices.Clone(plan), 2
	case 2:
		in.MaxColors = len(slices.Compact(slices.Sorted(slices.Values(plan))))
	}
	return in, plan
}

// Build returns the network of a problem.
func Build(in network.Input) *network.Network {
	return network.New(sched.Limit{}.Meter(sched.Unlimited), in)
}

// Judge returns a plan's penalty and whether it is valid, from the problem as it was given.
func Judge(in network.Input, plan []int32) (penalty float64, valid bool) {
	sum := func(sets []rule.Pairs, hard bool) (total float64) {
		for _, set := range sets {
			for pair := range set.All {
				if set.Relation.Gap = pair.Gap; hard {
					pair.Weight = 1
				}
				total += pair.Weight * set.Relation.Cost(plan[pair.U], plan[pair.V])
			}
		}
		return total
	}
	penalty, valid = sum(in.Soft, false), sum(in.Hard, true) == 0
	loads, changes := map[int32]float64{}, 0
	for i, color := range plan {
		node := int32(i)
		for _, cost := range in.NodeCosts {
			penalty += cost.Cost(node, color)
		}
		if loads[color] += in.Weight(node); in.Moved(node, color) {
			changes++
		}
		valid = valid && in.Holds(loads[color]) && (in.Choices(node) == nil || slices.Contains(in.Choices(node), color))
	}
	return penalty, valid && changes <= in.MaxChanges && (in.MaxColors == 0 || len(loads) <= in.MaxColors)
}
