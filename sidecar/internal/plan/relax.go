package plan

import (
	"slices"

	"github.com/ssld/ssld/coloring"
)

// A nodePair is two nodes in increasing order.
type nodePair [2]int

func pairOf(a, b int) nodePair { return nodePair{min(a, b), max(a, b)} }

// WithoutOthersFaults returns the problem without the pins, lists and pairs that the stored plan breaks among nodes which
// are none of the run's concern. Those faults are for whoever names their nodes, and may have no repair at all. A shared
// node that is over its limit concerns every node on it.
func WithoutOthersFaults(problem coloring.Problem, stored coloring.Coloring, concerns func(node int) bool) (coloring.Problem, error) {
	var nodes []int
	pairs := map[nodePair]bool{}
	for fault := range coloring.Check(problem, stored) {
		switch at := NodesOf(fault); {
		case slices.ContainsFunc(at, concerns):
		case len(at) == 2:
			pairs[pairOf(fault.Node, fault.Other)] = true
		case fault.Kind == coloring.OffPin, fault.Kind == coloring.NotAllowed:
			nodes = append(nodes, fault.Node)
		}
	}
	problem.Pinned, problem.Allowed, problem.Forbidden = slices.Clone(problem.Pinned), slices.Clone(problem.Allowed), slices.Clone(problem.Forbidden)
	for _, node := range nodes {
		if problem.Pinned != nil {
			problem.Pinned[node] = coloring.None
		}
		if problem.Allowed != nil {
			problem.Allowed[node] = nil
		}
		if problem.Forbidden != nil {
			problem.Forbidden[node] = nil
		}
	}
	if len(pairs) == 0 {
		return problem, nil
	}
	problem.Rules = slices.Clone(problem.Rules)
	for i, rule := range problem.Rules {
		if rule.AtMost == nil {
			problem.Rules[i].Groups = nil
			problem.Rules[i].Pairs = slices.DeleteFunc(allPairs(rule), func(pair coloring.Pair) bool { return pairs[pairOf(pair.Node, pair.Other)] })
		}
	}
	builder := coloring.NewBuilder(problem.Graph.Nodes())
	for node := range problem.Graph.Nodes() {
		for other, gap := range problem.Graph.Gaps(node) {
			if node < other && !pairs[pairOf(node, other)] {
				builder.AddGap(node, other, gap)
			}
		}
	}
	var err error
	problem.Graph, err = builder.Build()
	return problem, err
}

// allPairs lists a hard rule's pairs, and those that its groups stand for.
func allPairs(rule coloring.Rule) []coloring.Pair {
	pairs := slices.Clone(rule.Pairs)
	for _, group := range rule.Groups {
		for i, a := range group {
			for _, b := range group[:i] {
				if rule.Directed {
					pairs = append(pairs, coloring.Pair{Node: a.Node, Other: b.Node, Gap: a.Gap}, coloring.Pair{Node: b.Node, Other: a.Node, Gap: b.Gap})
				} else {
					pairs = append(pairs, coloring.Pair{Node: b.Node, Other: a.Node, Gap: max(a.Gap, b.Gap)})
				}
			}
		}
	}
	return pairs
}
