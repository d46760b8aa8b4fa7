package obstacle

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/rule"
	"github.com/ssld/ssld/coloring/internal/spec"
)

// cycle returns nodes that must each be before the next on one scale, and the last before the first, or nil.
func cycle(p *spec.Problem) *Error {
	ordered := slices.DeleteFunc(slices.Clone(p.Rules), func(set rule.Pairs) bool { return set.Relation.Kind != rule.Before })
	for len(ordered) > 0 {
		scale, successors := ordered[0].Relation.Scale, make([][]int32, p.Nodes())
		ordered = slices.DeleteFunc(ordered, func(set rule.Pairs) bool {
			same := spec.SameScale(scale, set.Relation.Scale)
			for pair := range set.All {
				if same {
					successors[pair.U] = append(successors[pair.U], pair.V)
				}
			}
			return same
		})
		if node, found := nodeOnCycle(successors); found {
			return &Error{Kind: Cycle, Nodes: shortestCycle(successors, node)}
		}
	}
	return nil
}

// nodeOnCycle is a depth-first search with a stack of its own, since a chain may be as long as the graph.
func nodeOnCycle(successors [][]int32) (node int32, found bool) {
	onPath, tried := make([]bool, len(successors)), make([]int, len(successors))
	for root := range int32(len(successors)) {
		for path := []int32{root}; len(path) > 0; {
			v := path[len(path)-1]
			if onPath[v] = tried[v] < len(successors[v]); !onPath[v] {
				path = path[:len(path)-1]
				continue
			}
			next := successors[v][tried[v]]
			if tried[v]++; onPath[next] {
				return next, true
			}
			path = append(path, next)
		}
	}
	return 0, false
}

// shortestCycle returns one through a node that lies on some, starting from its lowest node.
func shortestCycle(successors [][]int32, node int32) []int {
	from := map[int32]int32{}
	for queue := []int32{node}; len(queue) > 0; queue = queue[1:] {
		for _, next := range successors[queue[0]] {
			if _, seen := from[next]; !seen {
				from[next], queue = queue[0], append(queue, next)
			}
		}
	}
	nodes := []int{int(node)}
	for v := from[node]; v != node; v = from[v] {
		nodes = append(nodes, int(v))
	}
	slices.Reverse(nodes)
	lowest := slices.Index(nodes, slices.Min(nodes))
	return slices.Concat(nodes[lowest:], nodes[:lowest])
}
