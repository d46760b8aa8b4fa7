package recombine

import (
	"math"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network/networktest"
)

func TestTheBestPlanKeepsEveryLimitAndPaysForEveryQuota(t *testing.T) {
	beyondArcs, improved := 0, 0
	for seed := range uint64(150) {
		in, plan := networktest.Random(seed, 16, true)
		networktest.SometimesAddGroup(seed, in)
		net := networktest.Build(in)
		if !net.BeyondArcs() {
			continue
		}
		before, _ := networktest.Judge(in, plan)
		search := NewTables(sched.Limit{}.Meter(sched.Unlimited), net, before).NewSearch(net.Values(plan), sched.Pool{Workers: 1, Lanes: 2}, seed)
		for round := range 10 {
			search.Advance(100_000, float64(10-round))
		}
		values, claimed := search.Best()
		penalty, valid := networktest.Judge(in, net.Plan(values))
		if !valid || penalty > before || math.Abs(penalty-claimed) > 1e-2 {
			t.Fatalf("seed %d: from %v came a plan that is valid: %v, at %v and not %v", seed, before, valid, penalty, claimed)
		}
		if beyondArcs++; penalty < before {
			improved++
		}
	}
	if beyondArcs < 50 || 10*improved < 8*beyondArcs {
		t.Errorf("%d of %d plans were improved", improved, beyondArcs)
	}
}
