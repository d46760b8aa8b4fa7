package evict_test

import (
	"math"
	"testing"

	"github.com/ssld/ssld/adapters/files/instances"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/testgraph"
	"github.com/ssld/ssld/coloring/internal/core/testgraph/paper"
	"github.com/ssld/ssld/coloring/internal/graph/dsatur"
	"github.com/ssld/ssld/coloring/internal/graph/evict"
)

// At the high levels alone, wap07a stays at 42 or 43. At the low ones alone, le450_15c takes more than its slices.
func TestNoisySuitsGraphsThatNeedOppositeLevels(t *testing.T) {
	folder := instances.ForTest(t)
	for _, test := range []struct {
		name           string
		colors, slices int
	}{{"../large/wap07a", 41, 300}, {"le450_15c", 15, 15}} {
		g := paper.Graph(t, folder, test.name)
		best := make([]int32, g.Len())
		count, _ := dsatur.New(g).Complete(sched.Limit{}.Meter(sched.Unlimited), best, math.MaxInt32)
		search := evict.New(g, evict.Noisy, sched.Pool{Workers: 2, Lanes: 2}, rng.New(1, 1))
		for slice := 0; slice < test.slices && count > test.colors; slice++ {
			if better, _ := search.Advance(best, count); better != nil {
				best, count = better, dsatur.Compact(better)
			}
		}
		testgraph.RequireProper(t, g, best, test.colors)
	}
}
