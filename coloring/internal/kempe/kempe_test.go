package kempe

import (
	"math"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/network/networktest"
	"github.com/ssld/ssld/coloring/internal/rng"
	"github.com/ssld/ssld/coloring/internal/sched"
)

func TestEveryMoveKeepsThePlanValidAndIsPricedExactly(t *testing.T) {
	withChains, moved := 0, 0
	for seed := range uint64(300) {
		in, plan := networktest.Random(seed, 30, false)
		net := networktest.Build(in)
		tables := NewTables(sched.Limit{}.Meter(sched.Unlimited), net)
		if tables == nil {
			continue
		}
		if tables.MostlyHard() {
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
