// Package anneal is simulated annealing with single moves on any network. It prices each move from the arcs, so it needs
// no tables, and its memory does not depend on the number of colors. The searches with tables share its Paces.
package anneal

import (
	"slices"
	"sort"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
)

// A Lane is one valid plan that is being annealed.
type Lane struct {
	_       sched.Padding
	net     *network.Network
	random  rng.Source
	state   *network.State
	penalty float64
	next    int32 // the variable of the next move
	uphill  *[]float64
	_       sched.Padding
}

// NewLane returns a Lane that has no plan until Load.
func NewLane(net *network.Network, random rng.Source) *Lane { return &Lane{net: net, random: random} }

// Load takes up a valid plan with its penalty.
func (l *Lane) Load(values []int32, penalty float64) {
	l.state, l.penalty = l.net.NewState(values), penalty
}

// Values returns a copy of the plan.
func (l *Lane) Values() []int32 { return slices.Clone(l.state.Value) }

// Penalty is that of the plan, up to rounding.
func (l *Lane) Penalty() float64 { return l.penalty }

// Run anneals at a temperature until the meter stops.
func (l *Lane) Run(meter *sched.Meter, temperature float64) {
	for v := l.next; meter.Spend(l.visit(v, temperature)); v = l.next {
		if l.next++; int(l.next) == len(l.net.Variables) {
			l.next = 0
		}
	}
}

// Observe has Run append the cost of each move tried that would raise the penalty, until it is given nil.
func (l *Lane) Observe(uphill *[]float64) { l.uphill = uphill }

// visit tries a few values of a variable, so that they share the cost of the present one, and returns the work done.
func (l *Lane) visit(v int32, temperature float64) int {
	const maxTries = 8
	s, variable := l.state, &l.net.Variables[v]
	size, current := variable.Size(), s.Cost(v, s.Value[v])
	tries := min(size-1, maxTries)
	for try := range tries {
		value := int32(l.random.Below(size))
		// Among many colors, chance would seldom find the few that cost nothing.
		if try == 0 && current > 0 {
			value = l.preferredValue(v, value)
		} else if try == 1 && current > 0 {
			value = l.partner(v, value)
		}
		if value == s.Value[v] {
			continue
		}
		cost := s.Cost(v, value)
		if l.uphill != nil && cost > current {
			*l.uphill = append(*l.uphill, cost-current)
		}
		if cost-current < temperature*float64(l.random.Exponential()) && s.Fits(v, value) && s.TrySet(v, value) {
			l.penalty, current = l.penalty+cost-current, cost
		}
	}
	return (tries + 1) * (30 + 4*l.net.Degree(v))
}

// preferredValue returns a value that gives one of the variable's nodes a color that it prefers, or else the fallback.
func (l *Lane) preferredValue(v, fallback int32) int32 {
	variable := &l.net.Variables[v]
	color := l.net.Preferred(variable.Nodes[0], l.random.Uint64())
	value := sort.Search(variable.Size(), func(value int) bool { return variable.Colors(int32(value))[0] >= color })
	if color == 0 || value == variable.Size() {
		return fallback
	}
	return int32(value)
}

// partner returns the value that lies one gap from a random neighbor, if the scale rises with the colors.
func (l *Lane) partner(v, fallback int32) int32 {
	variable := &l.net.Variables[v]
	arcs := l.net.Soft.Of(variable.Nodes[0])
	if len(arcs) == 0 {
		return fallback
	}
	arc := arcs[l.random.Below(len(arcs))]
	relation := &l.net.Relations[arc.Relation]
	at := relation.Scale.At(l.state.Color[arc.Node]) + relation.Gap*float64(2*l.random.Below(2)-1)
	at -= relation.Gap - rule.LeastDistance(relation.Gap)
	value := sort.Search(variable.Size(), func(value int) bool { return relation.Scale.At(variable.Colors(int32(value))[0]) >= at })
	if value == variable.Size() {
		return fallback
	}
	return int32(value)
}
