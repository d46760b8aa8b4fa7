package coloring

import "slices"

// withMilestonesSpared returns the same problem without the weights, conflicts, pairs and memberships that do not bind a
// node of duration 0. The searches then meet such a node only under Before, and where first colors are compared.
func (p Problem) withMilestonesSpared() Problem {
	weights := make([]float64, len(p.Durations))
	for node := range weights {
		weights[node] = p.weight(node)
	}
	p.Weights, p.Graph = weights, p.Graph.without(p.isMilestone)
	p.Rules, p.Penalties = slices.Clone(p.Rules), slices.Clone(p.Penalties)
	for i, rule := range p.Rules {
		if rule.countsPlaces() && rule.isApart() {
			p.Rules[i] = rule.without(p.isMilestone)
		}
	}
	for i, penalty := range p.Penalties {
		if rule := penalty.Rule; rule != nil && rule.countsPlaces() && (rule.isApart() || penalty.ByDistance != nil) {
			p.Penalties[i].Rule = new(rule.without(p.isMilestone))
		}
	}
	return p
}

// without returns a graph of the same nodes, in which some have no conflicts.
func (g *Graph) without(dropped func(node int) bool) *Graph {
	builder := NewBuilder(g.Nodes())
	index := make([]int, g.Nodes())
	for node := range index {
		if index[node] = node; dropped(node) {
			index[node] = -1
		}
	}
	builder.addPart(g, index)
	for group := range g.groups.All() {
		group = slices.DeleteFunc(slices.Clone(group), func(node int32) bool { return dropped(int(node)) })
		builder.edges.AddClique(group, make([]float64, len(group)))
	}
	part, _ := builder.Build() // which is no larger than the whole
	return part
}

// without returns a rule that does not apply to some nodes. A group under a limit keeps its weight.
func (r Rule) without(dropped func(node int) bool) Rule {
	r.Pairs = slices.DeleteFunc(slices.Clone(r.Pairs), func(pair Pair) bool { return dropped(pair.Node) || dropped(pair.Other) })
	r.Groups = slices.Clone(r.Groups)
	for i, group := range r.Groups {
		r.Groups[i] = slices.DeleteFunc(slices.Clone(group), func(member Member) bool { return dropped(member.Node) })
		if r.AtMost != nil && len(r.Groups[i]) > 0 {
			r.Groups[i][0].Weight = heaviest(group)
		}
	}
	return r
}
