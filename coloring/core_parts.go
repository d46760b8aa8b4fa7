package coloring

import (
	"cmp"
	"iter"
	"slices"
	"sort"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// These make and choose the parts of a problem that a coreSearch tries. Leaving out a node or a constraint never makes a
// valid coloring invalid, so a part that is infeasible shows that the whole is.

// hardPart drops all that decides only which valid coloring is best. A limit on changes is never part of a proof.
func (p Problem) hardPart() Problem {
	if p.Palette != nil || p.MaxColors > 0 {
		p.Minimize = LeastPenalty
	} else if p.Minimize = p.Objective(); p.Minimize == LeastPenalty {
		p.Minimize = Span
	}
	p.Penalties, p.Balance, p.Stored, p.MaxChanges, p.ChangesPer = nil, false, nil, nil, nil
	return p
}

// among returns a hardPart on some of its nodes, which are in increasing order and are numbered anew. The rules keep
// their indexes.
func (p Problem) among(nodes []int) (Problem, error) {
	index := slices.Repeat([]int{-1}, p.Graph.Nodes())
	for i, node := range nodes {
		index[node] = i
	}
	builder := NewBuilder(len(nodes))
	builder.addPart(p.Graph, index)
	p.Pinned, p.Allowed, p.Weights, p.Durations = lists.Pick(p.Pinned, nodes), lists.Pick(p.Allowed, nodes), lists.Pick(p.Weights, nodes), lists.Pick(p.Durations, nodes)
	p.Rules = slices.Clone(p.Rules)
	for i, rule := range p.Rules {
		p.Rules[i] = rule.renumbered(index)
	}
	var err error
	p.Graph, err = builder.Build()
	return p, err
}

// renumbered leaves out the nodes whose index is negative, and the groups that are then too small to matter.
func (r Rule) renumbered(index []int) Rule {
	kept := r
	kept.Pairs, kept.Groups, kept.AtMost = nil, nil, nil
	for _, pair := range r.Pairs {
		if pair.Node, pair.Other = index[pair.Node], index[pair.Other]; pair.Node >= 0 && pair.Other >= 0 {
			kept.Pairs = append(kept.Pairs, pair)
		}
	}
	for i, group := range r.Groups {
		var members []Member
		for _, member := range group {
			if member.Node = index[member.Node]; member.Node >= 0 {
				members = append(members, member)
			}
		}
		if r.AtMost == nil && len(members) > 1 {
			kept.Groups = append(kept.Groups, members)
		} else if r.AtMost != nil && loadsOf(members).total(members) > r.AtMost[i] {
			kept.Groups, kept.AtMost = append(kept.Groups, members), append(kept.AtMost, r.AtMost[i])
		}
	}
	if len(kept.Pairs)+len(kept.Groups) == 0 {
		return Rule{}
	}
	return kept
}

// links yields enough pairs to connect all the nodes that the rule joins.
func (r Rule) links() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for _, pair := range r.Pairs {
			if !yield(pair.Node, pair.Other) {
				return
			}
		}
		for _, group := range r.Groups {
			for i, member := range group {
				if !yield(member.Node, group[(i+1)%len(group)].Node) {
					return
				}
			}
		}
	}
}

// culprits lists the nodes that a proof names, with those that it counts as one with them, in increasing order.
func (p *Problem) culprits(proof *NoPlanError) []int {
	if proof.Obstacle == TooMuchWeight && !proof.Tied {
		return p.tooHeavy()
	}
	nodes := slices.Compact(slices.Sorted(slices.Values(proof.Nodes)))
	if proof.Obstacle == CliqueTooLarge && float64(len(nodes)) > proof.Limit {
		nodes = nodes[:int(proof.Limit)+1]
	}
	if !proof.Tied {
		return nodes
	}
	ties, named := components(lists.Identity[int](p.Graph.Nodes())), map[int]bool{}
	for _, rule := range p.Rules {
		for node, other := range rule.links() {
			if rule.Kind == Together {
				ties.join(node, other)
			}
		}
	}
	for _, node := range nodes {
		named[ties.find(node)] = true
	}
	return slices.DeleteFunc(lists.Identity[int](p.Graph.Nodes()), func(node int) bool { return !named[ties.find(node)] })
}

// tooHeavy lists the fewest of the heaviest nodes that the colors cannot hold, in increasing order.
func (p *Problem) tooHeavy() []int {
	load := func(node int) float64 { return p.weight(node) * float64(p.lastOf(node, 1)) }
	order := lists.Identity[int](p.Graph.Nodes())
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(load(b), load(a)) })
	enough := sort.Search(len(order), func(count int) bool {
		heaviest := (&Problem{
			Weights: lists.Pick(p.Weights, order[:count]), Durations: lists.Pick(p.Durations, order[:count]), Graph: &Graph{adjacency: csr.Graph{Offsets: make([]int, count+1)}},
			Palette: p.Palette, MaxColors: p.MaxColors, Capacity: p.Capacity, Capacities: p.Capacities,
		}).forSearch().translate()
		return heaviest.ColorsForWeight() > heaviest.ColorLimit() || heaviest.SpanForWeight() > int(heaviest.LastColor())
	})
	return slices.Sorted(slices.Values(order[:enough]))
}

// withoutEasyNodes lists what is left after taking away, again and again, a node that has no constraint but fewer
// conflicts than there are colors. Gaps, durations and loads can make such a node matter, so this is only a guess.
func (p *Problem) withoutEasyNodes() []int {
	colors, nodes := int(p.lastColor()), p.Graph.Nodes()
	if p.MaxColors > 0 {
		colors = min(colors, p.MaxColors)
	}
	bound, gone, degrees := make([]bool, nodes), make([]bool, nodes), make([]int, nodes)
	for _, rule := range p.Rules {
		for node, other := range rule.links() {
			bound[node], bound[other] = true, true
		}
	}
	var queue []int
	consider := func(node int) {
		if !gone[node] && !bound[node] && degrees[node] < colors {
			gone[node], queue = true, append(queue, node)
		}
	}
	for node := range nodes {
		bound[node] = bound[node] || len(p.Graph.seatsOf(node)) > 0 || p.Pinned != nil && p.Pinned[node] != None || p.Allowed != nil && p.Allowed[node] != nil
		degrees[node] = p.Graph.degree(node)
		consider(node)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for other := range p.Graph.Neighbors(queue[0]) {
			degrees[other]--
			consider(other)
		}
	}
	return slices.DeleteFunc(lists.Identity[int](nodes), func(node int) bool { return gone[node] })
}

// components is a union-find forest, in which each root is its own parent.
type components []int

func (c components) find(node int) int {
	for c[node] != node {
		c[node] = c[c[node]]
		node = c[node]
	}
	return node
}

func (c components) join(node, other int) { c[c.find(other)] = c.find(node) }

// replaced returns a copy of a list with one entry changed.
func replaced[List ~[]E, E any](list List, index int, entry E) List {
	list = slices.Clone(list)
	list[index] = entry
	return list
}
