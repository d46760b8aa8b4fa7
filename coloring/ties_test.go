package coloring_test

import (
	"testing"

	"github.com/ssld/ssld/coloring"
)

func TestAnExactDistanceHoldsAroundAStepThatComesBetween(t *testing.T) {
	const steps = 60
	graph, _ := coloring.NewBuilder(steps).Build()
	chain := coloring.Rule{Kind: coloring.Before}
	problem := coloring.Problem{Graph: graph, Minimize: coloring.Span}
	for node := range steps {
		if problem.Durations = append(problem.Durations, 101); node > 0 {
			chain.Pairs = append(chain.Pairs, coloring.Pair{Node: node - 1, Other: node})
		}
	}
	problem.Rules = []coloring.Rule{chain, {Kind: coloring.Exactly, Pairs: []coloring.Pair{{Node: 30, Other: 20, Gap: 1500}}}}
	result, err := coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 2, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	if distance, end := result.Coloring[30]-result.Coloring[20], problem.Highest(result.Coloring); distance != 1500 || end != 50*101+1500 {
		t.Errorf("the two are %d apart, and the plan ends at %d", distance, end)
	}
}
