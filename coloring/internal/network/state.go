package network

import "slices"

// maxDenseColors is how many colors have their classes in a table. Any above are in a map.
const maxDenseColors = 1 << 16

// A State is an assignment, which may be partial and need not be valid, with what the limits are about.
type State struct {
	*Network
	// Value holds each variable's value or None, and Color each node's color or 0. Change them through Set.
	Value, Color []int32
	// Used counts the colors in use, Changes the nodes that have left their stored colors, and Overfull the classes that
	// are above the capacity.
	Used, Changes, Overfull int

	dense  []Class
	sparse map[int32]Class
}

// A Class is the nodes of one color.
type Class struct {
	Size int
	Load float64
}

// NewState returns a State with the given values, or with none if they are nil.
func (n *Network) NewState(values []int32) *State {
	s := &State{
		Network: n, Value: slices.Repeat([]int32{None}, len(n.Variables)), Color: make([]int32, len(n.VariableOf)),
		dense: make([]Class, min(n.Colors, maxDenseColors)+1), sparse: map[int32]Class{},
	}
	for variable, value := range values {
		s.Set(int32(variable), value)
	}
	return s
}

// Class returns the class of a color.
func (s *State) Class(color int32) Class {
	if int(color) < len(s.dense) {
		return s.dense[color]
	}
	return s.sparse[color]
}

// Set gives a variable a value, or None.
func (s *State) Set(variable, value int32) {
	v := &s.Variables[variable]
	for i, node := range v.Nodes {
		s.count(node, -1)
		if s.Color[node] = 0; value != None {
			s.Color[node] = v.colors[int(value)*len(v.Nodes)+i]
		}
		s.count(node, 1)
	}
	s.Value[variable] = value
}

// count adds a node to its class, or with a sign of -1 takes it out.
func (s *State) count(node int32, sign int) {
	color := s.Color[node]
	if color == 0 {
		return
	}
	before := s.Class(color)
	after := Class{before.Size + sign, before.Load + float64(sign)*s.Weight(node)}
	if after.Size == 0 {
		after.Load = 0 // whatever rounding has left
	}
	s.Used += oneIf(after.Size > 0) - oneIf(before.Size > 0)
	s.Overfull += oneIf(s.Holds(before.Load)) - oneIf(s.Holds(after.Load))
	s.Changes += sign * oneIf(s.Moved(node, color))
	switch {
	case int(color) < len(s.dense):
		s.dense[color] = after
	case after.Size == 0:
		delete(s.sparse, color)
	default:
		s.sparse[color] = after
	}
}

// Limited reports whether there is any limit to keep.
func (l *Limits) Limited() bool { return l.Capacity > 0 || l.MaxColors > 0 || l.Stored != nil }

// WithinLimits reports whether the state keeps the capacity, the most colors and the most changes.
func (s *State) WithinLimits() bool {
	return s.Overfull == 0 && (s.MaxColors == 0 || s.Used <= s.MaxColors) && (s.Stored == nil || s.Changes <= s.MaxChanges)
}

// TrySet is Set, unless that would leave the state outside its limits.
func (s *State) TrySet(variable, value int32) bool {
	old := s.Value[variable]
	if s.Set(variable, value); s.WithinLimits() {
		return true
	}
	s.Set(variable, old)
	return false
}

// Fits reports whether a value keeps the hard arcs to the nodes that have a color.
func (s *State) Fits(variable, value int32) bool {
	v := &s.Variables[variable]
	for i, color := range v.Colors(value) {
		for _, arc := range s.Hard.Of(v.Nodes[i]) {
			if other := s.Color[arc.Node]; other != 0 && s.Relations[arc.Relation].Cost(color, other) > 0 {
				return false
			}
		}
	}
	return true
}

// Cost returns what a value costs by itself and on the soft arcs to the nodes that have a color.
func (s *State) Cost(variable, value int32) float64 {
	v, cost := &s.Variables[variable], s.OwnCost(variable, value)
	for i, color := range v.Colors(value) {
		for _, arc := range s.Soft.Of(v.Nodes[i]) {
			if other := s.Color[arc.Node]; other != 0 {
				cost += arc.Weight * s.Relations[arc.Relation].Cost(color, other)
			}
		}
	}
	return cost
}

// Degree returns the number of a variable's arcs, which is the work of Fits and Cost together.
func (n *Network) Degree(variable int32) int {
	degree := 0
	for _, node := range n.Variables[variable].Nodes {
		degree += len(n.Hard.Of(node)) + len(n.Soft.Of(node))
	}
	return degree
}
