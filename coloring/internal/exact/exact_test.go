package exact

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/ssld/ssld/coloring/internal/csr"
	"github.com/ssld/ssld/coloring/internal/model"
	"github.com/ssld/ssld/coloring/internal/sched"
	"github.com/ssld/ssld/coloring/internal/testgraph"
)

func colorable(g *csr.Graph, colors []int32, k int32) bool {
	v := int32(len(colors))
	for color := range k {
		if int(v) == g.Len() || !slices.ContainsFunc(g.Neighbors(v), func(u int32) bool { return u < v && colors[u] == color }) &&
			colorable(g, append(colors, color), k) {
			return true
		}
	}
	return false
}

func TestResumedSearchAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, k := testgraph.Draw(t, 12), rapid.IntRange(1, 5).Draw(t, "colors")
		search := New(model.Plain(g, k+2), model.Range(k+2), k, csr.Identity(rapid.IntRange(0, g.Len()).Draw(t, "first")))
		answer := Unknown
		for answer == Unknown {
			answer = search.Run(sched.Limit{}.Meter(500))
		}
		if want := colorable(g, nil, int32(k)); (answer == Found) != want {
			t.Fatalf("the answer is %d, but colorable is %v", answer, want)
		}
		if answer == Found {
			testgraph.RequireProper(t, g, search.Colors(), k)
		}
	})
}
