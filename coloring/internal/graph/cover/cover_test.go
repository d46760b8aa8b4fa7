package cover

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/testgraph"
)

// decide runs a search until it has a coloring or nothing more to do.
func decide(g *csr.Graph, lanes int) (colors []int32, s *Search) {
	s = New(g, sched.Pool{Workers: 2, Lanes: lanes})
	for work := int64(1); colors == nil && work > 0; {
		colors, work = s.Advance(nil, g.Len()+1)
	}
	return colors, s
}

// board joins the squares of one row or one column, and those for which a test holds.
func board(size int, joined func(row, column, otherRow, otherColumn int) bool) *csr.Graph {
	b := csr.NewBuilder(size * size)
	for u := range size * size {
		for v := range u {
			if u/size == v/size || u%size == v%size || joined(u/size, u%size, v/size, v%size) {
				b.AddEdge(int32(u), int32(v), 0)
			}
		}
	}
	g, _ := b.Build(size * size * size * size)
	return g
}

func TestQueensGetTheirKnownColorsOrAProof(t *testing.T) {
	for size, colorable := range map[int]bool{5: true, 6: false, 7: true, 8: false, 9: false, 11: true} {
		g := board(size, func(r, c, r2, c2 int) bool { return r-c == r2-c2 || r+c == r2+c2 })
		colors, s := decide(g, 2)
		if colorable {
			testgraph.RequireProper(t, g, colors, size)
		} else if colors != nil || s.Bound() != size+1 {
			t.Errorf("%d queens: got the colors %v and the bound %d", size, colors, s.Bound())
		}
	}
}

func TestAnswersAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := board(rapid.IntRange(2, 4).Draw(t, "size"), func(int, int, int, int) bool { return rapid.IntRange(0, 7).Draw(t, "joined") == 7 })
		colors, s := decide(g, rapid.IntRange(1, 3).Draw(t, "lanes"))
		switch need := testgraph.Chromatic(g); {
		case colors != nil:
			testgraph.RequireProper(t, g, colors, need)
		case s.Bound() > need, s.Bound() == 0 && s.colors > 0:
			t.Fatalf("the bound is %d after all covers with %d colors, and the graph needs %d", s.Bound(), s.colors, need)
		}
	})
}
