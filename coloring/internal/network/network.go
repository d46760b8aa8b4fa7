// Package network is a problem with rules and penalties as a weighted constraint network.
//
// Nodes that a hard rule ties to each other form one variable, whose values are their joint colors, since none of them
// could move alone. Pins and lists become the variables' domains. What is left is a cost for each value, hard and soft
// arcs between the nodes of different variables, the quotas, the large groups of the penalties, and the limits on the classes
// and the changes.
//
// Colors are the user's, from 1. Memory grows with the nodes, the pairs and the lists, and never with nodes times colors.
package network

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// Network is immutable, and safe for concurrent use.
type Network struct {
	Limits
	Colors int32
	// Line is the scale along which the gaps of the conflicts are measured.
	Line      rule.Scale
	Relations []rule.Relation
	// Reverse holds, for each relation, the one that the far end of its arcs sees. A symmetric one is its own.
	Reverse   []int32
	Variables []Variable
	// VariableOf holds each node's variable.
	VariableOf []int32
	// Hard and Soft join nodes of different variables. A tie that would give a variable too many values is among them.
	Hard, Soft             Arcs
	HardQuotas, SoftQuotas Quotas
	SoftGroups             Groups
	// Complete says that the domains hold every valid choice, so that ruling them out is a proof. Those of a huge palette
	// are only a sample.
	Complete bool

	nodeCosts []rule.NodeCost
	inner     map[int32][]innerArc // the soft arcs within each variable that has any
	limitWork []int                // by node, if there are quotas, groups or durations: see Degree
}

// A Variable is one node, or several that are tied.
type Variable struct {
	Nodes []int32
	// colors has a row for each value, in increasing order, with a color for each node. Variables may share it.
	colors []int32
}

// Size returns the number of values, which is 0 if the nodes have no joint color.
func (v *Variable) Size() int { return len(v.colors) / len(v.Nodes) }

// Colors returns the color that a value gives each of the nodes. The caller must not change them.
func (v *Variable) Colors(value int32) []int32 {
	return v.colors[int(value)*len(v.Nodes):][:len(v.Nodes)]
}

// Changes counts the nodes to which a value gives another color than they have stored. That may be 0, or nil for all.
func (v *Variable) Changes(value int32, stored []int32) (changes int) {
	for i, color := range v.Colors(value) {
		changes += oneIf(stored != nil && stored[v.Nodes[i]] != 0 && stored[v.Nodes[i]] != color)
	}
	return changes
}

// An innerArc joins two of a variable's nodes, by their places in it.
type innerArc struct {
	from, to int
	Arc
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Size is the number of nodes, arcs and members of quotas and groups, which is the cost of one pass over the network.
func (n *Network) Size() int {
	return len(n.VariableOf) + len(n.Hard.All) + len(n.Soft.All) + len(n.HardQuotas.indexes) + len(n.SoftQuotas.indexes) + len(n.SoftGroups.indexes)
}

// Highest returns the last color that a value makes any of a variable's nodes occupy.
func (n *Network) Highest(v *Variable, value int32) int32 {
	var highest int32
	for i, color := range v.Colors(value) {
		highest = max(highest, n.Durations.Span(v.Nodes[i], color))
	}
	return highest
}

// HasOwnCosts reports whether OwnCost can be above 0.
func (n *Network) HasOwnCosts() bool { return len(n.nodeCosts)+len(n.inner) > 0 }

// OwnCost returns what a value costs whatever the other variables have.
func (n *Network) OwnCost(variable, value int32) float64 {
	if !n.HasOwnCosts() {
		return 0
	}
	v, cost := &n.Variables[variable], 0.0
	colors := v.Colors(value)
	for i, node := range v.Nodes {
		for c := range n.nodeCosts {
			cost += n.nodeCosts[c].Cost(node, colors[i])
		}
	}
	if len(colors) > 1 {
		for _, arc := range n.inner[variable] {
			cost += arc.Weight * n.Relations[arc.Relation].Cost(colors[arc.from], colors[arc.to])
		}
	}
	return cost
}

// Preferred returns one of the colors that a node prefers or has stored, chosen by a random number, or 0.
func (n *Network) Preferred(node int32, random uint64) int32 {
	choice := int(random>>32) % (len(n.nodeCosts) + 1)
	if choice == len(n.nodeCosts) {
		if n.Stored == nil {
			return 0
		}
		return n.Stored[node]
	}
	if wishes := n.nodeCosts[choice].Wishes(node); len(wishes) > 0 {
		return wishes[int(uint32(random)>>1)%len(wishes)]
	}
	return 0
}

// LeastOwnCosts returns the sum of each variable's cheapest value, which is a lower bound on the penalty if the network
// is Complete. If the meter stops, it is the sum so far.
func (n *Network) LeastOwnCosts(meter *sched.Meter) float64 {
	sum := 0.0
	for variable := range int32(len(n.Variables) * oneIf(n.HasOwnCosts())) {
		least, size := math.Inf(1), n.Variables[variable].Size()
		if !meter.Spend(10 * size) {
			break
		}
		for value := int32(0); int(value) < size && least > 0; value++ {
			least = min(least, n.OwnCost(variable, value))
		}
		sum += least
	}
	return sum
}

// Penalty returns the cost of an assignment, in which a variable with None costs nothing.
func (n *Network) Penalty(values []int32) float64 {
	colors, sum := n.Plan(values), 0.0
	for variable, value := range values {
		if value != None {
			sum += n.OwnCost(int32(variable), value)
		}
	}
	for node, color := range colors {
		for _, arc := range n.Soft.Of(int32(node)) {
			if int(arc.Node) > node || color == 0 {
				break
			}
			if other := colors[arc.Node]; other != 0 {
				sum += arc.Weight * n.Relations[arc.Relation].Cost(color, other)
			}
		}
	}
	return sum + n.SoftQuotas.Penalty(colors) + n.SoftGroups.Penalty(colors)
}

// None is the value of a variable that has none.
const None = -1

// Plan returns each node's color under an assignment, and 0 where its variable has None.
func (n *Network) Plan(values []int32) []int32 {
	colors := make([]int32, len(n.VariableOf))
	for variable, value := range values {
		if v := &n.Variables[variable]; value != None {
			for i, color := range v.Colors(value) {
				colors[v.Nodes[i]] = color
			}
		}
	}
	return colors
}

// Values is the inverse of Plan. It gives None to a variable whose nodes' colors are no value of it.
func (n *Network) Values(colors []int32) []int32 {
	values := make([]int32, len(n.Variables))
	for variable := range values {
		values[variable] = n.Variables[variable].find(colors)
	}
	return values
}

func (v *Variable) find(plan []int32) int32 {
	value, found := sort.Find(v.Size(), func(value int) int {
		return slices.CompareFunc(v.Nodes, v.Colors(int32(value)), func(node, color int32) int { return cmp.Compare(plan[node], color) })
	})
	if !found {
		return None
	}
	return int32(value)
}
