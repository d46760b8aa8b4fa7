package portfolio

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/ssld/ssld/coloring/internal/csr"
	"github.com/ssld/ssld/coloring/internal/dsatur"
	"github.com/ssld/ssld/coloring/internal/sched"
	"github.com/ssld/ssld/coloring/internal/sdp"
	"github.com/ssld/ssld/coloring/internal/testgraph"
)

// descend runs one member alone from a first-fit coloring, checks all that it returns, and gives the last count.
func descend(t testgraph.Failer, g *csr.Graph, name string, lanes, floor, rounds int) int {
	best := make([]int32, g.Len())
	dsatur.FirstFit(g, best, csr.Identity(g.Len()))
	count := dsatur.Compact(best)
	p := New(g, sdp.Solve(sched.Limit{}, g, sdp.Loose(g, 1, 1)), count, sched.Pool{Workers: 2, Lanes: lanes}, 1)
	p.members = slices.DeleteFunc(p.members, func(m *member) bool { return m.name != name })
	for bound := floor; count > bound; {
		outcome := p.Improve(best, count, bound, rounds)
		if outcome.Colors != nil {
			testgraph.RequireProper(t, g, outcome.Colors, count-1)
			best, count = outcome.Colors, dsatur.Compact(outcome.Colors)
		} else if bound = outcome.Bound; bound == 0 {
			break
		}
	}
	return count
}

var names = []string{"eviction", "memetic", "classes", "exact"}

func TestEachSearchAloneFindsAPlantedColoring(t *testing.T) {
	g := testgraph.Planted(90, 6, 0.45, 3)
	for _, name := range names {
		if count := descend(t, g, name, 2, 6, 200); count != 6 {
			t.Errorf("%s stopped at %d colors, want 6", name, count)
		}
	}
}

func TestEachSearchIsProperOnOddGraphsAndLanes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		descend(t, testgraph.Draw(t, 30), rapid.SampledFrom(names).Draw(t, "search"), rapid.IntRange(1, 4).Draw(t, "lanes"), 2, 3)
	})
}
