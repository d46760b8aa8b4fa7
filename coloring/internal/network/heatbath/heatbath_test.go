package heatbath

import (
	"math"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network/networktest"
)

func laneAt(p *spec.Problem, plan []int32, seed uint64) *Lane {
	net := networktest.Build(p)
	lane := NewTables(sched.Limit{}.Meter(sched.Unlimited), net).NewLane(rng.New(seed, 0))
	lane.Load(net.Values(plan), net.Penalty(net.Values(plan)))
	return lane
}

func apart(pairs ...rule.Pair) []rule.Pairs {
	return []rule.Pairs{{Relation: rule.Relation{Scale: &rule.Scale{Injective: true}}, All: slices.Values(pairs)}}
}

func TestEveryMoveKeepsThePlanValidAndIsPricedExactly(t *testing.T) {
	const problems = 300
	moved := 0
	for seed := range uint64(problems) {
		in, plan := networktest.Random(seed, 30, true)
		networktest.SometimesAddGroup(seed, in)
		lane := laneAt(in, plan, seed)
		for _, temperature := range []float64{20, 3, 3, 1, 0} {
			lane.Run(sched.Limit{}.Meter(30_000), temperature)
			if penalty, valid := networktest.Judge(in, lane.net.Plan(lane.Values())); !valid || math.Abs(penalty-lane.Penalty()) > 1e-3 {
				t.Fatalf("seed %d: valid: %v, and the penalty is %v, not %v", seed, valid, penalty, lane.Penalty())
			}
		}
		if !slices.Equal(lane.net.Plan(lane.Values()), plan) {
			moved++
		}
	}
	if moved < problems*9/10 {
		t.Errorf("only %d plans changed", moved)
	}
}

// Each kind of cost takes another way through a lane, and all must lead to the same distribution.
func TestPlansComeUpByTheirBoltzmannWeights(t *testing.T) {
	const nodes, colors, samples, temperature = 4, 3, 20_000, 1.5
	for name, add := range map[string]func(*spec.Problem){
		"arcs":  func(*spec.Problem) {},
		"limit": func(p *spec.Problem) { p.Quotas = []rule.Quota{{Nodes: []int32{0, 1, 2, 3}, Limit: 2, Window: 1}} },
		"quota": func(p *spec.Problem) {
			p.QuotaCosts = []rule.Quota{{Nodes: []int32{0, 2, 3}, Limit: 1, Window: 1, Weight: 2}}
		},
		"tie": func(p *spec.Problem) {
			p.Rules = apart(rule.Pair{U: 0, V: 3, Gap: 1, BackGap: 1})
			p.Rules[0].Relation.Kind = rule.Exactly
		},
	} {
		p := networktest.Blank(nodes, colors)
		p.PairCosts = apart(rule.Pair{U: 0, V: 1, Weight: 1}, rule.Pair{U: 1, V: 2, Weight: 2}, rule.Pair{U: 2, V: 3, Gap: 2, BackGap: 2, Weight: 1})
		p.NodeCosts = []rule.NodeCost{{ByColor: []float64{0, 1, 0.5}}}
		add(p)
		var weights, want, got float64
		for code := range int32(colors * colors * colors * colors) {
			if penalty, valid := networktest.Judge(p, []int32{1 + code%3, 1 + code/3%3, 1 + code/9%3, 1 + code/27}); valid {
				weights, want = weights+math.Exp(-penalty/temperature), want+penalty*math.Exp(-penalty/temperature)
			}
		}
		lane := laneAt(p, []int32{1, 2, 3, 2}, 1)
		for range samples {
			for until := lane.sweeps + 4; lane.sweeps < until; { // a sample after a fixed amount of work would favor the dear steps
				lane.Run(sched.Limit{}.Meter(1), temperature)
			}
			got += lane.Penalty() / samples
		}
		if want /= weights; math.Abs(got/want-1) > 0.03 {
			t.Errorf("%s: the mean penalty is %v, want %v", name, got, want)
		}
	}
}

func TestFullClassesTradeNodes(t *testing.T) {
	const nodes, colors = 60, 4
	p, wishes, plan := networktest.Blank(nodes, colors), make([][]int32, nodes), make([]int32, nodes)
	for node := range int32(nodes) {
		wishes[node], plan[node] = []int32{1 + node%colors}, 1+node*colors/nodes
	}
	p.Capacity, p.NodeCosts = nodes/colors, []rule.NodeCost{{Preferred: wishes}}
	lane := laneAt(p, plan, 1)
	lane.Run(sched.Limit{}.Meter(1_000_000), 0)
	if penalty, valid := networktest.Judge(p, lane.net.Plan(lane.Values())); !valid || penalty != 0 {
		t.Errorf("valid: %v, and the penalty is %v", valid, penalty)
	}
}

func TestTheTransceiversOfACellShareARow(t *testing.T) {
	const cells, perCell = 5, 3
	var pairs []rule.Pair
	for u := range int32(cells * perCell) {
		for v := range u / perCell * perCell {
			pairs = append(pairs, rule.Pair{U: u, V: v, Weight: float64(1 + u/perCell + v/perCell)})
		}
	}
	p := networktest.Blank(cells*perCell, 8)
	p.PairCosts = apart(pairs...)
	lane := laneAt(p, slices.Repeat([]int32{1}, cells*perCell), 1)
	lane.Run(sched.Limit{}.Meter(100_000), 0)
	penalty, _ := networktest.Judge(p, lane.net.Plan(lane.Values()))
	if rows := lane.soft.end / lane.stride; rows != cells || penalty != lane.Penalty() {
		t.Errorf("there are %d rows, and the penalty is %v, not %v", rows, penalty, lane.Penalty())
	}
}
