package kempe

import (
	"math"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network/networktest"
)

func TestEveryMoveKeepsThePlanValidAndIsPricedExactly(t *testing.T) {
	withChains, moved := 0, 0
	for seed := range uint64(300) {
		in, plan := networktest.Random(seed, 30, false)
		networktest.SometimesAddGroup(seed, in)
		net := networktest.Build(in)
		tables := NewTables(sched.Limit{}.Meter(sched.Unlimited), net)
		if tables == nil {
			continue
		}
		if MostlyHard(net) {
			withChains++
		}
		lane := tables.NewLane(rng.New(seed, 0))
		lane.Load(net.Values(plan), net.Penalty(net.Values(plan)))
		for _, temperature := range []float64{20, 3, 3, 1, 0} {
			lane.Run(sched.Limit{}.Meter(50_000), temperature)
			if penalty, valid := networktest.Judge(in, net.Plan(lane.Values())); !valid || math.Abs(penalty-lane.Penalty()) > 1e-3 {
				t.Fatalf("seed %d: valid: %v, and the penalty is %v, not %v", seed, valid, penalty, lane.Penalty())
			}
		}
		if !slices.Equal(net.Plan(lane.Values()), plan) {
			moved++
		}
	}
	if withChains < 100 || moved < 250 {
		t.Errorf("%d networks were mostly hard, and %d plans changed", withChains, moved)
	}
}

func TestUnderAnExcessCostTheLaneKnowsWhenItIsValidAndReturnsThere(t *testing.T) {
	broken, repaired := 0, 0
	for seed := range uint64(300) {
		in, plan := networktest.Random(seed, 30, false)
		net := networktest.Build(in)
		tables := NewTables(sched.Limit{}.Meter(sched.Unlimited), net)
		if tables == nil || in.Quotas == nil {
			continue
		}
		lane, wasBroken := tables.NewLane(rng.New(seed, 0)), false
		lane.Load(net.Values(plan), net.Penalty(net.Values(plan)))
		for _, excessCost := range []float64{0.5, 0.5, 4, 256, 256} {
			lane.SetExcessCost(excessCost)
			lane.Run(sched.Limit{}.Meter(50_000), 3)
			if penalty, valid := networktest.Judge(in, net.Plan(lane.Values())); valid != lane.Valid() || math.Abs(penalty-lane.Penalty()) > 1e-2 {
				t.Fatalf("seed %d: valid: %v at %v, and the lane says %v at %v", seed, valid, penalty, lane.Valid(), lane.Penalty())
			}
			wasBroken = wasBroken || !lane.Valid()
		}
		if wasBroken {
			if broken++; lane.Valid() {
				repaired++
			}
		}
	}
	if broken < 20 || 10*repaired < 9*broken {
		t.Errorf("%d plans broke a quota, and %d were repaired", broken, repaired)
	}
}

// Two full classes without a conflict between them can only change by trading nodes of equal weight.
func TestChainsMakeRoomForEachOther(t *testing.T) {
	p := networktest.Blank(6, 2)
	p.Capacity, p.Weights = 6, []float64{3, 3, 1, 1, 1, 3}
	p.NodeCosts = []rule.NodeCost{{Preferred: [][]int32{{2}, {1}, {1}, {1}, {1}, {2}}}}
	net := networktest.Build(p)
	start := net.Values([]int32{1, 1, 2, 2, 2, 2})
	lane := NewTables(sched.Limit{}.Meter(sched.Unlimited), net).NewLane(rng.New(1, 0))
	lane.Load(start, net.Penalty(start))
	if lane.Run(sched.Limit{}.Meter(10_000), 0); lane.Penalty() != 0 {
		t.Errorf("the plan is %v", net.Plan(lane.Values()))
	}
}
