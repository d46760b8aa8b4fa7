package breakout

import (
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/networktest"
)

func TestAMendedPlanIsValidAndWithinItsCost(t *testing.T) {
	const problems = 200
	mended := 0
	for seed := range uint64(problems) {
		p, valid := networktest.Random(seed, 20, true)
		p.MaxChanges, p.Objective = nil, []spec.Objective{spec.Count, spec.Span}[seed%2]
		n, random := networktest.Build(p), rng.New(seed, 0)
		broken := n.Values(valid)
		for range 4 {
			variable := random.Below(len(broken))
			broken[variable] = int32(random.Below(n.Variables[variable].Size()+1)) + network.None
		}
		mender := New(n, broken, Settings{Objective: p.Objective}).NewMender(random)
		values := mender.Mend(sched.Limit{}.Meter(sched.Unlimited), slices.Clone(broken), p.ColorCost(valid), 500_000)
		if values == nil {
			continue
		}
		mended++
		if _, isValid := networktest.Judge(p, n.Plan(values)); !isValid || p.ColorCost(n.Plan(values)) > p.ColorCost(valid) {
			t.Fatalf("seed %d: %v is mended to %v", seed, n.Plan(broken), n.Plan(values))
		}
	}
	if mended < problems*9/10 {
		t.Errorf("only %d of %d were mended", mended, problems)
	}
}
