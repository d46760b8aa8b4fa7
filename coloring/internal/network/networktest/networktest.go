// Package networktest draws small random networks for the tests of the searches.
package networktest

import (
	"math/rand/v2"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/model"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
)

// Random returns a problem with every kind of rule, cost and limit, and a plan that is valid for it. Mixed allows ties
// between nodes of different colors.
func Random(seed uint64, nodes int, mixed bool) (in *spec.Problem, plan []int32) {
	random := rand.New(rand.NewPCG(seed, 1))
	sometimes := func() bool { return random.IntN(3) == 0 }
	in = Blank(nodes, 3+random.Int32N(4))
	allowed, weights, days := make([][]int32, nodes), make([]float64, nodes), make([]float64, in.LastColor())
	for node := range nodes {
		plan, weights[node] = append(plan, 1+random.Int32N(in.LastColor())), float64(random.IntN(4))
		if random.IntN(8) == 0 {
			allowed[node] = []int32{plan[node], 1 + random.Int32N(in.LastColor())}
		}
	}
	for color := range days {
		days[color] = float64(color / 2)
	}
	if random.IntN(5) == 0 {
		for _, color := range plan {
			in.Durations = append(in.Durations, min(1+random.Int32N(4)/3, in.LastColor()-color+1))
		}
	}
	in.Allowed = allowed
	line, byDay, circle := &rule.Scale{Injective: true}, &rule.Scale{Values: days}, &rule.Scale{Modulo: 3}
	pairs := func(relation rule.Relation, count int, hard bool) rule.Pairs {
		var all []rule.Pair
		set := rule.Pairs{Relation: relation, Durations: in.Durations}
		for range count {
			u, v := random.Int32N(int32(nodes)), random.Int32N(int32(nodes))
			pair := rule.Pair{U: u, V: v, Gap: relation.Gap, BackGap: relation.BackGap, Weight: 0.5 * float64(random.IntN(9))}
			if own := set.Of(pair); u != v && (!hard || own.Cost(plan[u], plan[v]) == 0) {
				all = append(all, pair)
			}
		}
		set.All = slices.Values(all)
		return set
	}
	in.Rules = []rule.Pairs{pairs(rule.Relation{Scale: line}, random.IntN(3*nodes), true)}
	in.PairCosts = []rule.Pairs{{Relation: rule.Relation{Terms: rule.Terms{Kind: rule.ByDistance}, Scale: line, Costs: []float64{1, 4, 2}}, Durations: in.Durations, All: in.Rules[0].All}}
	together, before := rule.Terms{Kind: rule.Together}, rule.Terms{Kind: rule.Before}
	for _, relation := range []rule.Relation{
		{Terms: rule.Terms{Gap: 2, BackGap: 2}, Scale: line}, {Scale: byDay}, {Scale: circle}, {Terms: together, Scale: line},
		{Terms: together, Scale: byDay}, {Terms: rule.Terms{Kind: rule.Exactly, Gap: 2, BackGap: 2}, Scale: line},
	} {
		if sometimes() && (mixed || !relation.Ties() || relation.Identifies()) {
			in.Rules = append(in.Rules, pairs(relation, nodes/2, true))
		}
		if random.IntN(6) == 0 {
			in.PairCosts = append(in.PairCosts, pairs(relation, nodes, false))
		}
	}
	if ordered := []rule.Relation{{Terms: before, Scale: line}, {Terms: before, Scale: byDay}, {Terms: rule.Terms{Gap: 2}, Scale: line}}; sometimes() {
		in.Rules = append(in.Rules, pairs(ordered[random.IntN(3)], 1+random.IntN(nodes), true))
		in.PairCosts = append(in.PairCosts, pairs(ordered[random.IntN(3)], 1+random.IntN(nodes), false))
	}
	if sometimes() {
		addQuotas(random, in, plan, []*rule.Scale{nil, byDay, circle})
	}
	if sometimes() {
		in.NodeCosts = []rule.NodeCost{{Weights: weights, ByColor: days}, {Preferred: allowed}}
	}
	switch random.IntN(6) {
	case 0:
		loads := make([]float64, in.LastColor())
		for node, first := range plan {
			for color := first; color <= in.Durations.Last(int32(node), first); color++ {
				loads[color-1] += weights[node]
			}
		}
		if in.Weights, in.Capacity = weights, slices.Max(loads); random.IntN(2) == 0 {
			in.Capacities = loads
		}
	case 1:
		in.Stored, in.MaxChanges = slices.Clone(plan), new(2)
	case 2:
		in.MaxColors = spec.CountColors(plan)
	}
	return in, plan
}

// SometimesAddGroup gives one problem in four a penalty on a group of half of its nodes, which stays a group.
func SometimesAddGroup(seed uint64, in *spec.Problem) {
	if seed%4 != 3 {
		return
	}
	random, scales := rand.New(rand.NewPCG(seed, 2)), []*rule.Scale{{Injective: true}, {Modulo: 3}}
	set := rule.Pairs{Relation: rule.Relation{Scale: scales[random.IntN(len(scales))]}, Durations: in.Durations, Ungrouped: slices.Values([]rule.Pair{})}
	var (
		group rule.Group
		pairs []rule.Pair
	)
	for _, node := range random.Perm(in.Nodes())[in.Nodes()/2:] {
		member := rule.Member{Node: int32(node), Gap: float64(random.IntN(3)), Weight: 0.5 * float64(random.IntN(4))}
		for _, other := range group {
			pairs = append(pairs, set.PairOf(other, member))
		}
		group = append(group, member)
	}
	set.Groups, set.All = []rule.Group{group}, slices.Values(pairs)
	in.PairCosts = append(in.PairCosts, set)
}

// addQuotas adds soft ones, and hard ones that the plan only just keeps.
func addQuotas(random *rand.Rand, in *spec.Problem, plan []int32, scales []*rule.Scale) {
	scale, window := scales[random.IntN(len(scales))], 1+random.Int32N(4)/2
	for range 1 + in.Nodes()/3 {
		quota := rule.Quota{Limit: 1, Window: window, Scale: scale, Durations: in.Durations, Weight: 0.5 * float64(random.IntN(9))}
		for _, node := range random.Perm(in.Nodes())[:3+random.IntN(3)] {
			quota.Nodes = append(quota.Nodes, int32(node))
		}
		if slices.Sort(quota.Nodes); random.IntN(2) == 0 {
			in.QuotaCosts = append(in.QuotaCosts, quota)
			continue
		}
		for quota.Excess(plan) > 0 {
			quota.Limit++
		}
		in.Quotas = append(in.Quotas, quota)
	}
}

// Build returns the network of a problem.
func Build(in *spec.Problem) *network.Network {
	return network.For(sched.Limit{}, in, spec.Scope{Highest: in.LastColor(), Penalties: true, LimitChanges: true})
}

// Judge returns a plan's penalty and whether it is valid, from the problem as it was given.
func Judge(in *spec.Problem, plan []int32) (penalty float64, valid bool) {
	sum := func(sets []rule.Pairs, hard bool) (total float64) {
		for _, set := range sets {
			for pair := range set.All {
				relation := set.Of(pair)
				if hard {
					pair.Weight = 1
				}
				total += pair.Weight * relation.Cost(plan[pair.U], plan[pair.V])
			}
		}
		return total
	}
	penalty, valid = sum(in.PairCosts, false), sum(in.Rules, true) == 0
	for _, quota := range in.Quotas {
		valid = valid && quota.Excess(plan) == 0
	}
	for _, quota := range in.QuotaCosts {
		penalty += quota.Weight * quota.Excess(plan)
	}
	loads := map[int32]float64{}
	for i, color := range plan {
		node := int32(i)
		for _, cost := range in.NodeCosts {
			penalty += cost.Cost(node, color)
		}
		valid = valid && in.Durations.Last(node, color) <= in.LastColor()
		for occupied := color; valid && occupied <= in.Durations.Last(node, color); occupied++ {
			loads[occupied] += in.Weights.Of(node)
			valid = !in.Overloads(loads[occupied], []int32{occupied})
		}
		valid = valid && (in.Choices(i) == nil || slices.Contains(in.Choices(i), color))
	}
	return penalty, valid && in.WithinChanges(plan) && spec.CountColors(plan) <= in.ColorLimit()
}

// Blank returns a problem with a palette, and no constraint.
func Blank(nodes int, colors int32) *spec.Problem {
	return &spec.Problem{Graph: &csr.Graph{Offsets: make([]int, nodes+1)}, Palette: lists.Map(model.Range(int(colors)), (&rule.Scale{}).At)}
}
