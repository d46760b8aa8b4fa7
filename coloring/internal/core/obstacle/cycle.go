package obstacle

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// FindCycle returns nodes that must each be before the next on one scale, and the last before the first, or nil. Nodes of
// duration 0 alone make no such cycle, since they may all have one color.
func FindCycle(p *spec.Problem) *Error {
	ordered := slices.DeleteFunc(slices.Clone(p.Rules), func(set rule.Pairs) bool { return set.Relation.Kind != rule.Before })
	for len(ordered) > 0 {
		scale, successors := ordered[0].Relation.Scale, make([][]int32, p.Nodes())
		var strict [][2]int32
		ordered = slices.DeleteFunc(ordered, func(set rule.Pairs) bool {
			if !spec.SameScale(scale, set.Relation.Scale) {
				return false
			}
			for pair := range set.All {
				successors[pair.U] = append(successors[pair.U], pair.V)
				if relation := set.Of(pair); relation.Separates() {
					strict = append(strict, [2]int32{pair.U, pair.V})
				}
			}
			return true
		})
		component := strongComponents(successors)
		if i := slices.IndexFunc(strict, func(pair [2]int32) bool { return component[pair[0]] == component[pair[1]] }); i >= 0 {
			node, next := strict[i][0], strict[i][1]
			successors[node] = []int32{next}
			return &Error{Kind: Cycle, Nodes: shortestCycle(successors, node)}
		}
	}
	return nil
}

// strongComponents gives two nodes the same number if each leads to the other (Gabow, 2000). It has a stack of its own,
// since a chain may be as long as the graph.
func strongComponents(successors [][]int32) []int32 {
	nodes := int32(len(successors))
	// A node's number is 0 until it is reached, then its place in open, from 1, and in the end is above all of those.
	number, tried := make([]int32, nodes), make([]int, nodes)
	var path, open, roots []int32
	enter := func(v int32) {
		path, open = append(path, v), append(open, v)
		number[v], roots = int32(len(open)), append(roots, int32(len(open)))
	}
	for first := range nodes {
		if number[first] == 0 {
			enter(first)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if tried[v] < len(successors[v]) {
				next := successors[v][tried[v]]
				if tried[v]++; number[next] == 0 {
					enter(next)
				}
				for number[next] < roots[len(roots)-1] {
					roots = roots[:len(roots)-1]
				}
				continue
			}
			if path = path[:len(path)-1]; number[v] == roots[len(roots)-1] {
				from := number[v] - 1
				for _, member := range open[from:] {
					number[member] = nodes + 1 + v
				}
				open, roots = open[:from], roots[:len(roots)-1]
			}
		}
	}
	return number
}

// shortestCycle returns one through a node that lies on some, starting from its lowest node.
func shortestCycle(successors [][]int32, node int32) []int {
	nodes := pathBack(func(v int32) []int32 { return successors[v] }, node, node)[1:]
	slices.Reverse(nodes)
	lowest := slices.Index(nodes, slices.Min(nodes))
	return slices.Concat(nodes[lowest:], nodes[:lowest])
}
