package coloring_test

import (
	"testing"

	"github.com/ssld/ssld/coloring"
)

// These are too large for the branch and bound, and each needs a kind of move of its own to reach a penalty of 0.
func TestPlantedPlansAreFound(t *testing.T) {
	const nodes = 300
	var couples []coloring.Pair
	for node := 0; node < nodes; node += 2 {
		couples = append(couples, coloring.Pair{Node: node, Other: node + 1, Gap: 1, Weight: 1})
	}
	withGap := func(gap float64) (pairs []coloring.Pair) {
		for _, pair := range couples {
			pair.Gap = gap
			pairs = append(pairs, pair)
		}
		return pairs
	}
	wishes := func(wish func(node int) int) []coloring.Penalty {
		lists := make([][]coloring.Color, nodes)
		for node := range lists {
			lists[node] = []coloring.Color{coloring.Color(wish(node))}
		}
		return []coloring.Penalty{{Prefer: lists}}
	}
	apart, days := []coloring.Rule{{Pairs: couples}}, make([]float64, 300)
	for slot := range days {
		days[slot] = float64(slot / 2)
	}
	for name, problem := range map[string]coloring.Problem{
		"other colors than the first plan's": {
			Palette: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, MaxColors: 2, Rules: apart, Penalties: wishes(func(node int) int { return 9 + node%2 }),
		},
		"every class full":   {MaxColors: 10, Capacity: 30, Penalties: wishes(func(node int) int { return 1 + node*7%10 })},
		"hundreds of colors": {MaxColors: 300, Rules: apart, Penalties: wishes(func(node int) int { return 1 + node*7%300 })},
		"a soft exact gap":   {MaxColors: 4000, Penalties: []coloring.Penalty{{Rule: &coloring.Rule{Kind: coloring.Exactly, Pairs: withGap(238)}}}},
		"one day apart":      {MaxColors: 300, Minimize: coloring.LeastPenalty, Rules: []coloring.Rule{{Kind: coloring.Exactly, By: days, Pairs: couples}}},
	} {
		problem.Graph = fromEdges(nodes).Graph
		if result, err := coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 300}); err != nil || result.Penalty != 0 {
			t.Errorf("%s: got the penalty %v, %v", name, result.Penalty, err)
		}
	}
}
