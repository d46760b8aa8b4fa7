package retune

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// A restoration is some variables that could return to their stored values, with the penalty that this adds for each change saved.
type restoration struct {
	variables []int32
	loss      float64
}

// shed takes back the changes that gain the least until the plan is within the limit, or none can be taken back. It leaves
// the price at what the last of them gained.
func (l *lane) shed(meter *sched.Meter) {
	// A restoration waits for the next pass if those before it have made it this much dearer than the last that is needed.
	const tolerance = 1.5
	for before := -1; l.Changes > l.limit && l.Changes != before; {
		before = l.Changes
		ranked := l.rankRestorations(meter)
		if len(ranked) == 0 {
			return
		}
		// A pass sheds three quarters of what is left, since each restoration changes what the others cost.
		target := l.limit + (l.Changes-l.limit)/4
		l.price = max(ranked[min(l.Changes-target, len(ranked))-1].loss, l.worth*leastPrice)
		for i := 0; i < len(ranked) && l.Changes > target && l.goesOn(meter); i++ {
			if loss, saves := l.tryRestoring(ranked[i].variables); saves && loss <= tolerance*l.price {
				l.accept()
			} else {
				l.undo()
			}
		}
	}
}

// rankRestorations lists those of the sites, or else of the single variables, that save a change, from the cheapest.
func (l *lane) rankRestorations(meter *sched.Meter) (ranked []restoration) {
	units := l.sites
	if units == nil {
		units = slices.Collect(slices.Chunk(l.focus, 1))
	}
	for i := 0; i < len(units) && l.goesOn(meter); i++ {
		if loss, saves := l.tryRestoring(units[i]); saves {
			ranked = append(ranked, restoration{units[i], loss})
		}
		l.undo()
	}
	slices.SortStableFunc(ranked, func(a, b restoration) int { return cmp.Compare(a.loss, b.loss) })
	return ranked
}

// tryRestoring begins a move, which the caller must accept or undo.
func (l *lane) tryRestoring(variables []int32) (loss float64, saves bool) {
	changes, penalty := l.Changes, l.penalty
	if !l.restore(variables) || l.Changes >= changes {
		return 0, false
	}
	return (l.penalty - penalty) / float64(changes-l.Changes), true
}
