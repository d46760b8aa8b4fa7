// Package population has an annealing cool many plans at once, the worst of which give way to copies of the best (after Hukushima and
// Iba's population annealing, 2003).
//
// A small, tight timetable freezes early into one of many arrangements, and a slower cooling does little to choose a better one. So a
// budget that is long for a problem is better spent on a population.
package population

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

const (
	// Each plan needs workPerPlan for each node times the size of the problem, and a core takes up to maxPlans.
	workPerPlan, maxPlans = 100, 16
	// The cooling has room for that many selections, and each replaces one in replacedShare of the plans.
	selections, replacedShare = 50, 8
	// After lastSelection the plans differ little, and the best one for each core gets all of its time.
	lastSelection = 42
)

// PlansPerCore returns how many plans a core can cool with some work, which is at least 1. Size is the work of one pass over the problem.
func PlansPerCore(work float64, nodes, size int) int {
	return int(max(min(work/(workPerPlan*float64(nodes)*float64(size)), maxPlans), 1))
}

// A Lane anneals one plan.
type Lane interface{ Penalty() float64 }

// A Selection compares lanes by their penalties since it last chose among them, since one look at a hot plan is mostly noise.
type Selection[L Lane] struct {
	// Cores is how many lanes are left in the end.
	Cores int
	// Copy has a lane go on from the plan of another.
	Copy func(to, from L)

	sums []float64
	made int
}

// Advance follows each round, at a part of the cooling, and returns the lanes that go on. It does nothing unless they outnumber the cores.
func (s *Selection[L]) Advance(lanes []L, part float64) []L {
	if len(lanes) <= s.Cores {
		return lanes
	}
	if s.sums == nil {
		s.sums = make([]float64, len(lanes))
	}
	for i, l := range lanes {
		s.sums[i] += l.Penalty()
	}
	if int(part*selections) <= s.made {
		return lanes
	}
	order := lists.Identity[int32](len(lanes))
	slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(s.sums[i], s.sums[j]) })
	clear(s.sums)
	if s.made = int(part * selections); s.made >= lastSelection {
		return lists.Map(order[:s.Cores], func(i int32) L { return lanes[i] })
	}
	for rank := range max(len(order)/replacedShare, 1) {
		s.Copy(lanes[order[len(order)-1-rank]], lanes[order[rank]])
	}
	return lanes
}
