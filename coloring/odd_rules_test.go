package coloring_test

import (
	"context"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// solveDownTo ends the search at the first plan that is good enough.
func solveDownTo(ctx context.Context, problem coloring.Problem, enough int, seed uint64) (coloring.Result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return coloring.Solve(ctx, problem, coloring.Options{Attempts: 400, Seed: seed, Progress: func(step coloring.Progress) {
		if step.Colors <= enough {
			cancel()
		}
	}})
}

// pairsAt returns a few pairs whose second node has, in a plan, the color that lies a distance above the first one's.
func pairsAt(plan coloring.Coloring, distance coloring.Color, gap, maxGap float64) (pairs []coloring.Pair) {
	for node := 0; len(pairs) < 5; node++ {
		if other := slices.Index(plan[node:], plan[node]+distance); other > 0 {
			pairs = append(pairs, coloring.Pair{Node: node, Other: node + other, Gap: gap, MaxGap: maxGap})
		}
	}
	return pairs
}

// Min-conflicts alone ends some colors higher on such a graph. The rules are taken from a plan of the plain graph, and the
// solves under them have another seed.
func TestAFewOddRulesCostNoColor(t *testing.T) {
	const nodes, colors = 250, 29
	plain := randomProblem(nodes, 0.5, 1)
	witness := must(solveDownTo(t.Context(), plain, colors, 1)).Coloring
	if witness.Count() != colors {
		t.Fatalf("the plain graph gets %d colors, want %d", witness.Count(), colors)
	}
	long := func(p *coloring.Problem) { p.Durations = append(slices.Repeat([]int{1}, nodes-1), 2) }
	group := make([]coloring.Member, 10)
	for i := range group {
		group[i].Node = slices.Index(witness, coloring.Color(1+2*i))
	}
	for _, test := range []struct {
		name      string
		objective coloring.Objective
		edit      problemEdit
	}{
		{"gap", coloring.Span, ruleOf(coloring.Rule{Pairs: pairsAt(witness, 20, 20, 0)})},
		{"exactly", coloring.Count, ruleOf(coloring.Rule{Kind: coloring.Exactly, Pairs: pairsAt(witness, 3, 3, 0)})},
		{"max gap", coloring.Span, ruleOf(coloring.Rule{Kind: coloring.Before, Pairs: pairsAt(witness, 2, 0, 2)})},
		{"modulo", coloring.LeastPenalty, ruleOf(coloring.Rule{Kind: coloring.Together, Modulo: 7, Pairs: pairsAt(witness, 7, 0, 0)})},
		{"window", coloring.Span, ruleOf(coloring.Rule{Groups: [][]coloring.Member{group}, AtMost: []int{1}, Window: 2})},
		{"pins", coloring.Count, func(p *coloring.Problem) { p.Pinned = slices.Concat(witness[:5], make(coloring.Coloring, nodes-5)) }},
		{"duration", coloring.Span, long},
		{"duration in a tight timetable", coloring.LeastPenalty, long},
	} {
		t.Run(test.name, func(t *testing.T) {
			problem := plain
			if problem.Minimize = test.objective; test.objective == coloring.LeastPenalty {
				problem.MaxColors, problem.Penalties = colors, []coloring.Penalty{{ColorCosts: []float64{0}}}
			}
			test.edit(&problem)
			result, err := solveDownTo(t.Context(), problem, colors, 2)
			if err != nil || problem.Cost(result.Coloring) > colors {
				t.Errorf("got the cost %d and the error %v, want at most %d", problem.Cost(result.Coloring), err, colors)
			}
		})
	}
}
