package retune

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
)

const (
	// The focus begins with the costliest variables: minFocus of them, and focusPerChange for each change.
	minFocus, focusPerChange = 1000, 10
	// priceStep is the factor by which the price moves in a sweep of the focus.
	priceStep = 1.3
	// The price is never below leastPrice of what a change is worth.
	leastPrice = 1e-4
	// One in compoundEvery of the moves takes several variables.
	compoundEvery = 4
)

// A lane anneals one plan.
type lane struct {
	_ sched.Padding
	*plan
	sites [][]int32
	// focus lists the variables that are visited in turn. Any that moves joins it.
	focus   []int32
	inFocus []bool
	next    int
	// worth is the mean of what the costliest variables cost at the start, and price is what a change beyond the limit costs.
	worth, price, temperature float64

	// best is the plan within the limit that had the least penalty, unless that is +Inf.
	// It differs from the present one only in the variables of since.
	best    []int32
	least   float64
	since   []int32
	inSince []bool
	// waiting holds the variables that need a value during a move.
	waiting []int32
	_       sched.Padding
}

func newLane(n *network.Network, start []int32, sites [][]int32, random rng.Source) *lane {
	l := &lane{
		plan: newPlan(n, start, random), sites: sites, best: slices.Clone(start), least: math.Inf(1),
		inFocus: make([]bool, len(start)), inSince: make([]bool, len(start)),
	}
	if l.Changes <= l.limit {
		l.least = l.penalty
	}
	l.chooseFocus()
	l.price = l.worth
	return l
}

// chooseFocus takes the variables that have changed, and those that cost the most, since none can gain more than it costs.
func (l *lane) chooseFocus() {
	costs := make([]float64, len(l.Value))
	for variable, value := range l.Value {
		if l.Variables[variable].Size() > 1 {
			costs[variable] = l.Cost(int32(variable), value)
		}
		if value != l.stored[variable] {
			l.addToFocus(int32(variable))
		}
	}
	costliest := slices.DeleteFunc(lists.Identity[int32](len(costs)), func(variable int32) bool { return costs[variable] == 0 })
	slices.SortFunc(costliest, func(a, b int32) int { return cmp.Or(cmp.Compare(costs[b], costs[a]), cmp.Compare(a, b)) })
	for _, variable := range costliest[:min(len(costliest), minFocus+focusPerChange*l.limit)] {
		l.addToFocus(variable)
	}
	first := costliest[:min(len(costliest), max(l.limit, 10))]
	for _, variable := range first {
		l.worth += costs[variable] / float64(len(first))
	}
	l.worth = cmp.Or(l.worth, 1)
}

func (l *lane) addToFocus(variable int32) {
	if !l.inFocus[variable] && l.Variables[variable].Size() > 1 {
		l.inFocus[variable], l.focus = true, append(l.focus, variable)
	}
}

// run anneals at a temperature until the meter stops.
func (l *lane) run(meter *sched.Meter, temperature float64) {
	step := math.Pow(priceStep, 1/float64(max(len(l.focus), 1)))
	for l.temperature = temperature; len(l.focus) > 0 && l.goesOn(meter); l.next = (l.next + 1) % len(l.focus) {
		if l.visit(l.focus[l.next]); l.Changes > l.limit {
			l.price = min(l.price*step, l.worth/leastPrice)
		} else {
			l.price = max(l.price/step, l.worth*leastPrice)
		}
	}
}

// visit tries one move of a variable.
func (l *lane) visit(variable int32) {
	var done bool
	before := l.penalty + l.charge(l.Changes, l.price)
	switch site, changed := l.siteOf(variable), l.Value[variable] != l.stored[variable]; {
	case len(site) > 1 && l.random.Below(2*len(site)) == 0:
		if changed && l.random.Below(2) == 0 {
			done = l.restore(site)
		} else {
			done = l.reinsert(site)
		}
	case l.random.Below(compoundEvery) > 0:
		if value := l.choose(variable, l.temperature, l.price); value != network.None {
			l.assign(variable, value)
			l.accept()
		}
		return
	case changed && l.stored[variable] != network.None && l.random.Below(2) == 0:
		done = l.restore([]int32{variable})
	default:
		done = l.displace(variable)
	}
	if done && l.penalty+l.charge(l.Changes, l.price)-before <= l.temperature*float64(l.random.Exponential()) {
		l.accept()
	} else {
		l.undo()
	}
}

// siteOf returns the variables of one of a variable's sites, or nil if the limit counts nodes.
func (l *lane) siteOf(variable int32) []int32 {
	if l.sites == nil {
		return nil
	}
	own := l.Sites.Of[l.Variables[variable].Nodes[0]]
	return l.sites[own[l.random.Below(len(own))]]
}

// accept keeps the move under way, and the plan if it is the best.
func (l *lane) accept() {
	for _, m := range l.trail {
		if l.addToFocus(m.variable); !l.inSince[m.variable] {
			l.inSince[m.variable], l.since = true, append(l.since, m.variable)
		}
	}
	if l.keep(); l.Changes <= l.limit && l.penalty < l.least {
		for _, variable := range l.since {
			l.best[variable], l.inSince[variable] = l.Value[variable], false
		}
		l.least, l.since = l.penalty, l.since[:0]
	}
}
