package network

import "slices"

// IsMixed reports whether some value gives the variable's nodes different colors.
func (v Variable) IsMixed() bool {
	for row := 0; len(v.Nodes) > 1 && row < len(v.colors); row += len(v.Nodes) {
		if colors := v.colors[row:][:len(v.Nodes)]; slices.Min(colors) != slices.Max(colors) {
			return true
		}
	}
	return false
}

// FreezeMixed returns the network in which each node of a mixed variable is a variable of its own, fixed to its color in
// a plan, and the number of those nodes. The penalties of the two networks differ by a constant.
func (n *Network) FreezeMixed(plan []int32) (*Network, int) {
	frozen, count := *n, 0
	frozen.Variables, frozen.VariableOf, frozen.inner, frozen.Complete = nil, make([]int32, len(plan)), map[int32][]innerArc{}, false
	add := func(v Variable) {
		for _, node := range v.Nodes {
			frozen.VariableOf[node] = int32(len(frozen.Variables))
		}
		frozen.Variables = append(frozen.Variables, v)
	}
	for _, v := range n.Variables {
		if !v.IsMixed() { // whose inner arcs cost the same in every color
			add(v)
			continue
		}
		for i, node := range v.Nodes {
			add(Variable{v.Nodes[i : i+1], []int32{plan[node]}})
		}
		count += len(v.Nodes)
	}
	return &frozen, count
}
