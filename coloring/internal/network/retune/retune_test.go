package retune_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/networktest"
	"github.com/ssld/ssld/coloring/internal/network/retune"
)

// limited returns a problem with every kind of rule, and its valid stored plan. Under an odd seed it has sites, which
// overlap and leave some nodes out.
func limited(seed uint64) (*spec.Problem, []int32) {
	const nodes = 24
	in, plan := networktest.Random(seed, nodes, true)
	in.Stored, in.MaxChanges = slices.Clone(plan), new(1+int(seed%5))
	if seed%2 == 1 {
		var groups [][]int32
		for first := int32(0); first < nodes-8; first += 3 {
			groups = append(groups, []int32{first, first + 1, first + 2, first + 3}[:3+first%2])
		}
		in.Sites = rule.NewSites(nodes, groups)
	}
	return in, plan
}

func settings(seed uint64, rounds, workers int) retune.Settings {
	return retune.Settings{Pool: sched.Pool{Workers: workers, Lanes: 2}, Rounds: rounds, Seed: seed}
}

func TestEachSearchKeepsEveryRuleAndTheLimit(t *testing.T) {
	exchanged, cut := 0, 0
	for seed := range uint64(60) {
		in, plan := limited(seed)
		n := networktest.Build(in)
		judge := func(name string, result retune.Result, most float64) {
			t.Helper()
			if penalty, valid := networktest.Judge(in, n.Plan(result.Values)); !valid || math.Abs(penalty-result.Penalty) > 1e-9 || penalty > most+1e-9 {
				t.Fatalf("seed %d: %s gave %+v, whose penalty is %v, and may be %v; valid: %v", seed, name, result, penalty, most, valid)
			}
		}
		greedy := retune.Greedy(n, n.Values(plan), settings(seed, 0, 1))
		judge("Greedy", greedy, n.Penalty(n.Values(plan)))
		annealed := retune.Anneal(n, greedy.Values, settings(seed, 7, 1))
		if judge("Anneal", annealed, greedy.Penalty); annealed.Penalty < greedy.Penalty-1e-9 {
			exchanged++
		}
		if seed < 5 && !slices.Equal(annealed.Values, retune.Anneal(n, greedy.Values, settings(seed, 7, 2)).Values) {
			t.Fatalf("seed %d: the plan depends on the workers", seed)
		}
		*in.MaxChanges--
		if n = networktest.Build(in); !in.WithinChanges(n.Plan(annealed.Values)) {
			if result := retune.CutBack(n, annealed.Values, settings(seed, 3, 1)); result.Values != nil {
				judge("CutBack", result, math.Inf(1))
				cut++
			}
		}
	}
	if exchanged < 15 || cut < 45 {
		t.Errorf("exchanges gained on only %d networks, and only %d plans were cut back", exchanged, cut)
	}
}

// bestSingleChanges prices every move of every variable before each step.
func bestSingleChanges(n *network.Network, start []int32) float64 {
	for s := n.NewState(start); ; {
		gain, bestVariable, bestValue := 1e-9, int32(network.None), int32(0)
		for variable := range int32(len(n.Variables)) {
			old := s.Value[variable]
			for value := range int32(n.Variables[variable].Size()) {
				if saved := s.Cost(variable, old) - s.Cost(variable, value); saved > gain && s.Fits(variable, value) && s.TrySet(variable, value) {
					gain, bestVariable, bestValue = saved, variable, value
					s.Set(variable, old)
				}
			}
		}
		if bestVariable == network.None {
			return n.Penalty(s.Value)
		}
		s.Set(bestVariable, bestValue)
	}
}

// The weights and the costs of the colors are drawn so that no two moves gain the same.
func TestGreedyTakesTheBestChangeEachTime(t *testing.T) {
	for seed := range uint64(40) {
		in, plan := limited(seed)
		random := rand.New(rand.NewPCG(seed, 2))
		for i, set := range in.PairCosts {
			pairs := slices.Collect(set.All)
			for j := range pairs {
				pairs[j].Weight = random.Float64()
			}
			in.PairCosts[i].All = slices.Values(pairs)
		}
		cost := rule.NodeCost{}
		for range in.Nodes() {
			cost.Weights, cost.ByColor = append(cost.Weights, random.Float64()), append(cost.ByColor, random.Float64())
		}
		// The bounds on the gains follow only the arcs.
		in.NodeCosts, in.Quotas, in.QuotaCosts, in.Capacity, in.Capacities, in.MaxColors = []rule.NodeCost{cost}, nil, nil, 0, nil, 0
		n := networktest.Build(in)
		if got, want := retune.Greedy(n, n.Values(plan), settings(seed, 0, 1)).Penalty, bestSingleChanges(n, n.Values(plan)); got > want+1e-9 {
			t.Errorf("seed %d: the penalty is %v, and the best single changes leave %v", seed, got, want)
		}
	}
}
