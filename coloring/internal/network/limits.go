package network

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// Limits are the rules that are about all nodes at once.
type Limits struct {
	// Capacity, if positive, is the most that the nodes which occupy one color may weigh. Without Weights all weigh 1.
	Capacity float64
	// Capacities, if set, takes its place, with one for each color from color 1. Of those, 0 leaves no room.
	Capacities []float64
	Weights    rule.Weights
	Durations  rule.Durations
	// MaxColors, if positive, is the most first colors that may be in use.
	MaxColors int
	// Stored, if set, is what changes are counted from, with 0 for a node that is free. MaxChanges is then the most nodes
	// that may leave it, or the most Sites that those may touch.
	Stored     []int32
	MaxChanges int
	Sites      *rule.Sites
}

// HasCapacity reports whether any color has one.
func (l *Limits) HasCapacity() bool { return l.Capacity > 0 || l.Capacities != nil }

// Overload returns by how much a load is above the capacity of a color, or 0.
func (l *Limits) Overload(color int32, load float64) float64 {
	capacity := l.Capacity
	if l.Capacities != nil {
		capacity = l.Capacities[color-1]
	} else if capacity == 0 {
		return 0
	}
	if load <= capacity*(1+rule.Slack) {
		return 0
	}
	return load - capacity
}

// Holds reports whether a load is within the capacity of a color.
func (l *Limits) Holds(color int32, load float64) bool { return l.Overload(color, load) == 0 }

// Moved reports whether a color, which may be 0, counts as a change of a node.
func (l *Limits) Moved(node, color int32) bool {
	return l.Stored != nil && color != 0 && l.Stored[node] != 0 && l.Stored[node] != color
}

// ChangesWith returns what Changes would be if a variable had a value.
func (s *State) ChangesWith(variable, value int32) int {
	v, changes := &s.Variables[variable], s.Changes
	colors := v.Colors(value)
	recount := func(sign int) {
		for i, node := range v.Nodes {
			if step := oneIf(s.Moved(node, colors[i])) - oneIf(s.Moved(node, s.Color[node])); step != 0 {
				changes += s.touches.Add(node, sign*step)
			}
		}
	}
	recount(1)
	with := changes
	recount(-1)
	return with
}

// WithoutChangeLimit returns the same network, in which any number of nodes may change.
func (n *Network) WithoutChangeLimit() *Network {
	free := *n
	free.Stored, free.Sites = nil, nil
	return &free
}

// WithChangePrice returns the same network, in which each node also pays a price for leaving its color in Stored.
func (n *Network) WithChangePrice(price float64) *Network {
	priced := *n
	priced.nodeCosts = append(slices.Clip(n.nodeCosts), rule.ChangeCost(n.Stored, slices.Repeat([]float64{price}, len(n.Stored))))
	return &priced
}
