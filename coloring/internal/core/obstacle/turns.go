package obstacle

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// takesTurns reports whether a quota keeps every two of its nodes apart in time, as a machine does.
func takesTurns(quota *rule.Quota) bool { return quota.Limit == 1 && quota.Scale == nil }

// fixedInOneTurn returns two nodes that have to take turns, and whose fixed colors are too close for that.
func fixedInOneTurn(p *spec.Problem, fixed []int32) *Error {
	for i := range p.Quotas {
		quota := &p.Quotas[i]
		if !takesTurns(quota) {
			continue
		}
		nodes := slices.DeleteFunc(slices.Clone(quota.Nodes), func(node int32) bool { return fixed[node] == 0 })
		slices.SortStableFunc(nodes, func(a, b int32) int { return cmp.Compare(fixed[a], fixed[b]) })
		for next := 1; next < len(nodes); next++ {
			if node := nodes[next-1]; fixed[nodes[next]]-p.Durations.Last(node, fixed[node]) < quota.Window {
				return &Error{Kind: PinsBreakRule, Nodes: Sorted(nodes[next-1 : next+1])}
			}
		}
	}
	return nil
}

// tiedInOneTurn returns two nodes that have to take turns, and are in one group of those that must have one color.
func tiedInOneTurn(p *spec.Problem, groupOf []int32) (node, other int32, found bool) {
	for i := range p.Quotas {
		if !takesTurns(&p.Quotas[i]) {
			continue
		}
		first := map[int32]int32{}
		for _, other := range p.Quotas[i].Nodes {
			if node, found := first[groupOf[other]]; found {
				return node, other, true
			}
			first[groupOf[other]] = other
		}
	}
	return 0, 0, false
}

// oversized returns a node whose load is over a limit by itself.
func oversized(p *spec.Problem) *Error {
	for i := range p.Quotas {
		if quota := &p.Quotas[i]; quota.Loads != nil && quota.Oversized() >= 0 {
			node := quota.Oversized()
			return &Error{Kind: LoadTooLarge, Nodes: []int{int(node)}, Need: float64(quota.Load(node)), Limit: float64(quota.Limit)}
		}
	}
	return nil
}
