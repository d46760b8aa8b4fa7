package network

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// maxDenseColors is how many colors have their classes in a table. Any above are in a map.
const maxDenseColors = 1 << 16

// A State is an assignment, which may be partial and need not be valid, with what the limits are about.
type State struct {
	*Network
	// Value holds each variable's value or None, and Color each node's color or 0. Change them through Set.
	Value, Color []int32
	// Used counts the first colors in use, Changes the nodes that have left their stored colors or the Sites that they
	// touch, and Overfull the colors that are above their capacity.
	Used, Changes, Overfull int
	// Overweight is, up to rounding, the weight by which they are.
	Overweight           float64
	HardTally, SoftTally Tally

	meanWeight float64 // if there are capacities
	touches    rule.Touches
	dense      []Class
	sparse     map[int32]Class
	groupTally groupTally
	profile    *profile // if there are durations and capacities
}

// A Class is the nodes of one first color.
type Class struct {
	Size int
	Load float64
	// heavy counts the nodes that weigh anything.
	heavy int
}

// NewState returns a State with the given values, or with none if they are nil.
func (n *Network) NewState(values []int32) *State {
	s := &State{
		Network: n, Value: slices.Repeat([]int32{None}, len(n.Variables)), Color: make([]int32, len(n.VariableOf)),
		dense: make([]Class, min(n.Colors, maxDenseColors)+1), sparse: map[int32]Class{}, groupTally: n.SoftGroups.newTally(), touches: n.Sites.NewTouches(),
	}
	for node := range int32(len(s.Color) * oneIf(n.HasCapacity())) {
		s.meanWeight += n.Weights.Of(node) / float64(len(s.Color))
	}
	if n.Durations != nil && n.HasCapacity() {
		s.profile = newProfile(&n.Limits)
	}
	for variable, value := range values {
		s.Set(int32(variable), value)
	}
	// These come last, since without counts a whole quota takes no longer than one node's share.
	s.HardTally, s.SoftTally = n.HardQuotas.newTally(n.Durations, s.Color), n.SoftQuotas.newTally(n.Durations, s.Color)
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
	before, weight := s.Class(color), s.Weights.Of(node)
	after := Class{before.Size + sign, before.Load + float64(sign)*weight, before.heavy + sign*oneIf(weight > 0)}
	if after.heavy == 0 {
		after.Load = 0 // whatever rounding has left
	}
	s.Used += oneIf(after.Size > 0) - oneIf(before.Size > 0)
	if s.profile == nil {
		was, is := s.Overload(color, before.Load), s.Overload(color, after.Load)
		s.Overfull, s.Overweight = s.Overfull+oneIf(is > 0)-oneIf(was > 0), s.Overweight+is-was
	} else if weight > 0 {
		overfull, overweight := s.profile.add(color, s.Durations.Last(node, color), weight, sign)
		s.Overfull, s.Overweight = s.Overfull+overfull, s.Overweight+overweight
	}
	if len(s.HardTally.Excess) > 0 {
		s.HardTally.count(node, s.Color, sign)
	}
	if len(s.SoftTally.Excess) > 0 {
		s.SoftTally.count(node, s.Color, sign)
	}
	if s.SoftGroups.Any() {
		s.groupTally.count(node, color, int32(sign))
	}
	if s.Moved(node, color) {
		s.Changes += s.touches.Add(node, sign)
	}
	switch {
	case int(color) < len(s.dense):
		s.dense[color] = after
	case after.Size == 0:
		delete(s.sparse, color)
	default:
		s.sparse[color] = after
	}
}

// AppendOverfull appends a color from each run of colors that the same nodes fill above their capacity. It may repeat one.
func (s *State) AppendOverfull(colors []int32) []int32 {
	switch {
	case s.Overfull == 0:
	case s.profile != nil:
		colors = s.profile.appendOverfull(colors)
	default:
		for _, color := range s.Color {
			if color != 0 && !s.Holds(color, s.Class(color).Load) {
				colors = append(colors, color)
			}
		}
	}
	return colors
}

// Opens counts the colors of a value that are not in use.
func (s *State) Opens(variable, value int32) int {
	colors, count := s.Variables[variable].Colors(value), 0
	for i, color := range colors {
		if s.Class(color).Size == 0 && !slices.Contains(colors[:i], color) {
			count++
		}
	}
	return count
}

// Occupies reports whether a color is one of a node's.
func (s *State) Occupies(node, color int32) bool {
	first := s.Color[node]
	return first != 0 && first <= color && color <= s.Durations.Last(node, first)
}

// AppendOverQuota appends the nodes that take a hard quota over its limit. If it is broken, one of them must move.
func (s *State) AppendOverQuota(nodes []int32, quota int32) []int32 {
	for _, node := range s.HardQuotas.All[quota].Nodes {
		if s.Color[node] != 0 && s.HardTally.isOver(quota, node, s.Color) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// Limited reports whether there is any limit or hard quota to keep.
func (n *Network) Limited() bool {
	return n.HasCapacity() || n.MaxColors > 0 || n.Stored != nil || n.HardQuotas.All != nil
}

// WithinLimits reports whether the state keeps the capacities, the hard quotas, the most colors and the most changes.
func (s *State) WithinLimits() bool { return len(s.HardTally.Broken) == 0 && s.WithinLimitsButQuotas() }

// WithinLimitsButQuotas is WithinLimits, whatever the quotas.
func (s *State) WithinLimitsButQuotas() bool {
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

// Cost returns what a value costs by itself, and on the soft arcs, quotas and groups beside the other nodes that have a color.
func (s *State) Cost(variable, value int32) float64 {
	v, cost := &s.Variables[variable], s.OwnCost(variable, value)
	for i, color := range v.Colors(value) {
		for _, arc := range s.Soft.Of(v.Nodes[i]) {
			if other := s.Color[arc.Node]; other != 0 {
				cost += arc.Weight * s.Relations[arc.Relation].Cost(color, other)
			}
		}
	}
	return cost + s.QuotaCost(variable, value) + s.GroupCost(variable, value)
}

// QuotaCost returns what a value adds to the soft quotas, beside the nodes of the other variables.
func (s *State) QuotaCost(variable, value int32) float64 {
	if s.SoftQuotas.All == nil {
		return 0
	}
	return s.WeighQuotas(&s.SoftTally, nil, variable, value)
}

// WeighQuotas is QuotaCost for either of the state's tallies, with other weights than the quotas' own unless those are nil.
func (s *State) WeighQuotas(t *Tally, weights []float64, variable, value int32) float64 {
	v, cost := &s.Variables[variable], 0.0
	for _, node := range v.Nodes {
		s.Color[node] = 0
	}
	for i, color := range v.Colors(value) {
		node := v.Nodes[i]
		s.Color[node] = color
		for _, index := range t.Of(node) {
			if quota := &t.All[index]; weights == nil {
				cost += quota.Weight * quota.Share(node, s.Color)
			} else {
				cost += weights[index] * quota.Share(node, s.Color)
			}
		}
	}
	for i, node := range v.Nodes {
		if s.Color[node] = 0; s.Value[variable] != None {
			s.Color[node] = v.Colors(s.Value[variable])[i]
		}
	}
	return cost
}

// Degree returns the number of a variable's arcs, which is the work of Fits and Cost together. Its quotas, groups and loads
// count for as many arcs as take as long.
func (n *Network) Degree(variable int32) int {
	degree := 0
	for _, node := range n.Variables[variable].Nodes {
		degree += len(n.Hard.Of(node)) + len(n.Soft.Of(node))
	}
	return degree + n.LimitWork(variable)
}

// LimitWork is the part of Degree that is not arcs.
func (n *Network) LimitWork(variable int32) int {
	if n.limitWork == nil {
		return 0
	}
	work := 0
	for _, node := range n.Variables[variable].Nodes {
		work += n.limitWork[node]
	}
	return work
}

func (n *Network) estimateLimitWork(nodes int) {
	profiled := n.Durations != nil && n.HasCapacity()
	if !profiled && n.HardQuotas.All == nil && n.SoftQuotas.All == nil && !n.SoftGroups.Any() {
		return
	}
	n.limitWork = make([]int, nodes)
	steps := min(2*nodes+len(n.Capacities), int(n.Colors))
	for node := range int32(nodes) {
		if n.limitWork[node] = n.HardQuotas.work(node) + n.SoftQuotas.work(node) + n.SoftGroups.work(node); profiled {
			n.limitWork[node] += 20 + steps/8 + min(int(n.Durations.Of(node)), steps)
		}
	}
}
