package breakout

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
)

// A Mender makes single tries from assignments that are nearly valid, apart from the lanes of its Search. Several may
// run at once.
type Mender struct {
	search *Search
	random rng.Source
	// weighting is nil until an assignment breaks a rule, since it is as large as the network.
	weighting *weighting
	tabu      tabu
}

// NewMender returns a Mender on the Search's network.
func (s *Search) NewMender(random rng.Source) *Mender { return &Mender{search: s, random: random} }

// Colors returns the first colors that any variable may have, in increasing order.
func (s *Search) Colors() []int32 { return slices.Sorted(slices.Values(s.layout.colors)) }

// Mend returns a valid assignment of at most the given Cost, or nil if it finds none with some work. It starts from values,
// which may break any rule and have network.None. It uses the tabu search, unless its tables would be too large.
func (m *Mender) Mend(meter *sched.Meter, values []int32, cost int, work int64) []int32 {
	s, l := m.search, m.search.layout
	aim := goal{math.MaxInt32, min(cost, s.maxUsed)}
	if s.Objective == spec.Span {
		aim = goal{int32(cost), s.maxUsed}
	}
	if meter.Spend(5 * l.work); aim.metBy(s.measure(values)) && isValid(l.Network, values) {
		return values
	}
	if !meter.Spend(10 * l.work) {
		return nil
	}
	colors := slices.DeleteFunc(slices.Clone(l.colors), func(color int32) bool { return color > aim.highest })
	if len(colors) > aim.maxUsed {
		colors = chooseColors(l, &m.random, colors, nil, values, aim.maxUsed, 0)
	}
	open := l.restrict(colors, aim.highest)
	if open == nil {
		return nil
	}
	if m.weighting == nil {
		m.weighting = newWeighting(l, m.random.Fork())
		m.tabu.weighting = m.weighting
	}
	clear(m.weighting.arcs) // whose weights say nothing about another assignment
	run := m.weighting.run
	if l.suitsTabu(open) {
		run = m.tabu.run
	}
	if !m.weighting.start(meter, open, values, false) || !run(meter, work) {
		return nil
	}
	return m.weighting.values()
}

func isValid(n *network.Network, values []int32) bool {
	if slices.Contains(values, network.None) {
		return false
	}
	state := n.NewState(values)
	for variable, value := range values {
		if !state.Fits(int32(variable), value) {
			return false
		}
	}
	return state.WithinLimits()
}
