package arrange

import (
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/model"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network/networktest"
)

func arranged(p *spec.Problem, classes []int32, seed uint64) (plan []int32, faults float64) {
	meter, random := sched.Limit{}.Meter(sched.Unlimited), rng.New(seed, 0)
	return NewRules(meter, p).Arrange(meter, &random, Task{Classes: classes, Colors: model.Range(int(p.LastColor())), Highest: p.LastColor(), Work: 1_000_000})
}

func TestTheShuffledClassesOfAValidPlanGetValidColors(t *testing.T) {
	const problems = 200
	missed := 0
	for seed := range uint64(problems) {
		p, valid := networktest.Random(seed, 12, true)
		if p.MaxChanges = nil; p.Durations != nil && p.CapacityOf(nil) < 1e9 { // the load of a later color is left to the mending
			continue
		}
		names, random := model.Range(int(p.LastColor())), rng.New(seed, 1)
		random.Shuffle(names)
		plan, faults := arranged(p, lists.Map(valid, func(color int32) int32 { return names[color-1] }), seed)
		if _, isValid := networktest.Judge(p, plan); isValid != (faults == 0) {
			t.Fatalf("seed %d: %v is said to have %v faults, and its validity is %v", seed, plan, faults, isValid)
		}
		if faults > 0 {
			missed++
		}
	}
	if missed > problems/20 { // a small problem can have few valid permutations, and no slope toward them
		t.Errorf("%d of %d were left with faults", missed, problems)
	}
}

func TestOnlyARuleLeavesAHole(t *testing.T) {
	for gap, highest := range map[float64]int32{2: 3, 5: 7} {
		p := networktest.Blank(3, 40)
		p.Rules = []rule.Pairs{{
			Relation: rule.Relation{Scale: &rule.Scale{Injective: true}}, All: slices.Values([]rule.Pair{{U: 0, V: 1, Gap: gap, BackGap: gap}}),
		}}
		if plan, faults := arranged(p, []int32{1, 2, 3}, 1); faults > 0 || slices.Max(plan) > highest {
			t.Errorf("with a gap of %v the plan is %v, with %v faults", gap, plan, faults)
		}
	}
}
