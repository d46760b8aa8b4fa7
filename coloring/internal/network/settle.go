package network

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/kernel"
)

// A search with tables prices the arcs and the variables' own costs. This file adds the rest, which is the limits, the
// quotas and the groups, only where a move touches it.

// BeyondArcs reports whether the network has any of those.
func (n *Network) BeyondArcs() bool {
	return n.Limited() || n.SoftQuotas.All != nil || n.SoftGroups.Any()
}

// PaysBeyondArcs reports whether a variable is in a soft quota or a group.
func (n *Network) PaysBeyondArcs(variable int32) bool {
	return (n.SoftQuotas.All != nil || n.SoftGroups.Any()) &&
		slices.ContainsFunc(n.Variables[variable].Nodes, func(node int32) bool { return len(n.SoftQuotas.Of(node)) > 0 || n.SoftGroups.Has(node) })
}

// Excess is 0 within the limits. Otherwise it is at least 1, and grows with about the number of nodes that would have to move.
func (s *State) Excess() float64 {
	excess := s.HardTally.Cost
	if s.Overfull > 0 {
		excess += float64(s.Overfull) + max(s.Overweight, 0)/s.meanWeight
	}
	if s.MaxColors > 0 {
		excess += float64(max(s.Used-s.MaxColors, 0))
	}
	if s.Stored != nil {
		excess += float64(max(s.Changes-s.MaxChanges, 0))
	}
	return excess
}

// Move is Set, and returns what that adds to the cost of the soft quotas and the groups.
func (s *State) Move(variable, value int32) (added float64) {
	if s.SoftGroups.Any() {
		if old := s.Value[variable]; old != None {
			added -= s.GroupCost(variable, old)
		}
		if value != None {
			added += s.GroupCost(variable, value)
		}
	}
	s.SoftTally.Cost = 0
	s.Set(variable, value)
	return added + s.SoftTally.Cost
}

// MoveWork is about the work of a Move.
func (n *Network) MoveWork(variable int32) int {
	return 25*len(n.Variables[variable].Nodes) + 4*n.LimitWork(variable)
}

// Settle gives a variable its cheapest value, and keeps the present one among equals. Costs holds what each value costs
// on the arcs and by itself, in a unit of penalty, and is used up. A unit of Excess costs excessCost of those, which may be +Inf.
//
// The rest only adds to a value's cost, so it is worked out from the cheapest value up, until none that is left can win.
// Settle returns what its move adds to the soft quotas and the groups, and its work.
func (s *State) Settle(variable int32, costs []float32, unit, excessCost float64) (added float64, work int) {
	best, present := s.Value[variable], s.Excess()
	paid := -s.Move(variable, None)
	without := s.Excess()
	priced, work := s.addGroupPrices(variable, best, costs, unit)
	total := func(value int32, pays, excess float64) float64 {
		if priced != nil {
			pays -= priced[value]
		}
		cost := float64(costs[value]) + pays/unit
		if costs[value] = float32(math.Inf(1)); excess > without {
			cost += excessCost * (excess - without)
		}
		return cost
	}
	least, step := total(best, paid, present), 2*s.MoveWork(variable)+len(costs)
	for value := int32(kernel.Cheapest(costs)); float64(costs[value]) < least; value = int32(kernel.Cheapest(costs)) {
		pays := s.Move(variable, value)
		if cost := total(value, pays, s.Excess()); cost < least {
			best, least, added = value, cost, pays-paid
		}
		s.Set(variable, None)
		work += step
	}
	s.Set(variable, best)
	return added, work + step
}
