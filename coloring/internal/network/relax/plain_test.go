package relax

import (
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/core/testgraph"
	"github.com/ssld/ssld/coloring/internal/network/networktest"
)

// This is what lets the graph's lower bounds hold for the problem.
func TestEveryValidPlanColorsThePlainGraph(t *testing.T) {
	withCopies := 0
	for seed := range uint64(500) {
		p, plan := networktest.Random(seed, 20, true)
		p.Pinned = make([]int32, p.Nodes())
		copy(p.Pinned, plan[:seed%8])
		plain := New(p).Plain(sched.Limit{}.Meter(sched.Unlimited), p, seed%2 == 0)
		colors, most := plain.Coloring(plan), int(spec.Highest(plan))
		if plain.HasCopies {
			withCopies, most = withCopies+1, int(p.LastOccupied(plan))
		}
		testgraph.RequireProper(t, plain.Graph, colors, most)
		if spec.Changes(plan, plain.Classes(colors)) > 0 {
			t.Fatalf("seed %d: the classes of %v are %v", seed, plan, plain.Classes(colors))
		}
	}
	if withCopies < 20 {
		t.Errorf("only %d graphs had copies", withCopies)
	}
}

func TestThePlainGraphStatesPinsListsQuotasAndDurations(t *testing.T) {
	for name, test := range map[string]struct {
		edit   func(*spec.Problem)
		colors int
	}{
		"pins":           {func(p *spec.Problem) { p.Pinned = []int32{5, 2, 5, 7} }, 3},
		"lists":          {func(p *spec.Problem) { p.Allowed = [][]int32{{1, 2}, {3, 4}, {2, 3}, nil} }, 2},
		"a pin, a list":  {func(p *spec.Problem) { p.Pinned, p.Allowed = []int32{5, 0, 0, 0}, [][]int32{nil, {3, 4}, nil, nil} }, 2},
		"a quota of one": {func(p *spec.Problem) { p.Quotas = []rule.Quota{{Nodes: lists.Identity[int32](4), Limit: 1, Window: 1}} }, 4},
		"a long node":    {func(p *spec.Problem) { p.Durations = []int32{1, 3, 1, 1} }, 3},
	} {
		p := networktest.Blank(4, 9)
		test.edit(p)
		if colors := testgraph.Chromatic(New(p).Plain(sched.Limit{}.Meter(sched.Unlimited), p, true).Graph); colors != test.colors {
			t.Errorf("with %s the graph needs %d colors, want %d", name, colors, test.colors)
		}
	}
}
