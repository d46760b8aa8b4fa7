package files

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/ssld/ssld/coloring"
)

const (
	defaultWeight = 1
	// maxWeight keeps the sum of any file's weights finite.
	maxWeight = 1e15
)

// parseWeight gives a pair without a weight the default.
func parseWeight(text string) (float64, error) {
	if text == "" {
		return defaultWeight, nil
	}
	weight, err := strconv.ParseFloat(withDecimalPoint(text), 64)
	if err != nil || !(weight >= 0 && weight <= maxWeight) {
		return 0, fmt.Errorf("%.20q is no weight: write a plain number from 0 to %g, such as 1200 or 0.5, or nothing for 1", text, maxWeight)
	}
	return weight, nil
}

// soften replaces the conflicts of an instance with a penalty on the pairs.
func (in *Instance) soften(pairs []coloring.Pair) error {
	unconstrained, err := coloring.NewBuilder(in.Problem.Graph.Nodes()).Build()
	if err != nil {
		return &SyntaxError{Err: err}
	}
	in.softConflicts = in.Problem.Graph.Conflicts()
	in.Problem.Graph, in.Problem.Penalties = unconstrained, []coloring.Penalty{{Rule: &coloring.Rule{Pairs: pairs}}}
	return nil
}

// orderedPair puts the lower node first, so that a pair is the same in either direction.
func orderedPair(node, other int, gap, weight float64) coloring.Pair {
	return coloring.Pair{Node: min(node, other), Other: max(node, other), Gap: gap, Weight: weight}
}

// sortPairs makes a plan independent of the order of a file's lines. Of the repeats of a pair, the one with the widest
// gap, and then the greatest weight, comes first.
func sortPairs(pairs []coloring.Pair) {
	slices.SortFunc(pairs, func(a, b coloring.Pair) int {
		return cmp.Or(cmp.Compare(a.Node, b.Node), cmp.Compare(a.Other, b.Other), cmp.Compare(b.Gap, a.Gap), cmp.Compare(b.Weight, a.Weight))
	})
}
