package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// LeastGroupCosts returns a lower bound on what the groups cost in any plan within the network's colors. If the meter stops,
// it is the sum so far.
//
// The colors fall into blocks in which any two members pay. However the i heaviest members are spread over k blocks, they
// form at least as many pairs there as if each in turn had joined the smallest, where the last would meet (i-1)/k others.
func (n *Network) LeastGroupCosts(meter *sched.Meter) (sum float64) {
	for i := range n.SoftGroups.all {
		g := &n.SoftGroups.all[i]
		members := n.SoftGroups.members[g.first:g.end]
		blocks, unit := g.countBlocks(meter, n.Colors), g.relation.Cost(1, 1)
		if meter.Stopped() {
			break
		}
		blocks = min(blocks, cmp.Or(n.MaxColors, blocks))
		for rank := range members {
			sum += unit * members[len(members)-1-rank].weight * float64(rank/blocks)
		}
	}
	return sum
}

// countBlocks divides the colors into blocks in which any two members pay what two of one color do.
func (g *group) countBlocks(meter *sched.Meter, colors int32) (blocks int) {
	if g.relation.Kind != rule.Apart || g.set.Durations != nil && g.relation.Scale.Injective || g.count > maxWholeDomain {
		return int(g.count)
	}
	narrowest := rule.Relation{Terms: rule.Terms{Gap: math.Inf(1)}, Scale: g.relation.Scale}
	for _, kind := range g.kinds {
		narrowest.Gap = min(narrowest.Gap, kind.Gap)
	}
	samples := make([]int32, g.count)
	for color := range min(colors, max(int32(len(g.byColor)), g.count)) {
		samples[g.at(color+1)] = color + 1
	}
	for first, i := 0, 0; i < len(samples) && meter.Spend(10*(i-first+1)); i++ {
		if i == 0 || slices.ContainsFunc(samples[first:i], func(other int32) bool { return narrowest.Cost(samples[i], other) == 0 }) {
			first, blocks = i, blocks+1
		}
	}
	return blocks
}

// SpreadGroups moves each variable that is in a group to its cheapest value, until the meter stops. A first plan ignores the
// penalties, so it may have a whole group in one color, and random moves take many passes to even that out. The state must
// be valid, and stays so.
//
// Of many values it tries a few, and goes on from where the last variable went.
func (s *State) SpreadGroups(meter *sched.Meter) {
	const maxTries = 64
	next := 0
	for variable := range int32(len(s.Variables)) {
		v := &s.Variables[variable]
		if !slices.ContainsFunc(v.Nodes, s.SoftGroups.Has) {
			continue
		}
		tries := min(v.Size(), maxTries)
		if !meter.Spend(tries * (30 + 4*s.Degree(variable))) {
			return
		}
		least, first := s.Cost(variable, s.Value[variable]), next
		for try := 0; try < tries && least > 0; try++ {
			value := int32((first + try) % v.Size())
			if cost := s.Cost(variable, value); cost < least && s.Fits(variable, value) && s.TrySet(variable, value) {
				least, next = cost, int(value)+1
			}
		}
	}
}
