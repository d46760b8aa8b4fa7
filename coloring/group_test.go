package coloring_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

func ended(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	return ctx
}

// withGroups returns a graph and its largest group, which is neither the first, nor the longest as given, nor the only
// one of its size.
func withGroups() (*coloring.Graph, []int) {
	builder := coloring.NewBuilder(30)
	builder.AddGroup([]int{0, 1, 1, 0, 1, 0, 1, 2, 2})
	builder.AddGroup([]int{20, 21, 22, 23, 24})
	builder.AddGroup([]int{17, 3, 11, 3, 29, 5})
	builder.AddGroup([]int{10, 12, 13, 14, 15})
	return must(builder.Build()), []int{3, 5, 11, 17, 29}
}

// eachPath calls visit with the outcome of each way to get a plan, when there is no time at all.
func eachPath(t *testing.T, problem coloring.Problem, visit func(path string, result coloring.Result, err error)) {
	nodes := problem.Graph.Nodes()
	for _, algorithm := range coloring.Algorithms() {
		result, err := coloring.Solve(ended(t), problem, coloring.Options{Algorithm: algorithm})
		visit(string(algorithm), result, err)
	}
	pinned := problem
	pinned.Pinned = make(coloring.Coloring, nodes)
	pinned.Pinned[0] = 2
	for kind, p := range map[string]coloring.Problem{"plain": problem, "pinned": pinned} {
		for name, stored := range map[string]coloring.Coloring{
			"no plan": nil, "one color": slices.Repeat(coloring.Coloring{1}, nodes), "all colors": sequence[coloring.Color](2, nodes),
		} {
			result, err := coloring.Solve(ended(t), p, coloring.Options{Start: stored})
			visit(kind+" solve from "+name, result, err)
			result, err = coloring.Repair(ended(t), p, stored, coloring.Options{})
			visit(kind+" repair of "+name, result, err)
		}
	}
}

func TestTheLargestGroupIsTheFirstClique(t *testing.T) {
	graph, group := withGroups()
	eachPath(t, coloring.Problem{Graph: graph}, func(path string, result coloring.Result, err error) {
		if err != nil || !slices.Equal(result.Clique, group) || result.LowerBound != len(group) {
			t.Errorf("%s: the clique %v and the bound %d, want %v: %v", path, result.Clique, result.LowerBound, group, err)
		}
		clear(result.Clique) // which the graph must not share
	})
}

func TestAGroupLargerThanTheColorsIsAnObstacle(t *testing.T) {
	graph, group := withGroups()
	for _, problem := range []coloring.Problem{
		{Graph: graph, MaxColors: 4},
		{Graph: graph, Palette: sequence(1.0, 4)},
		{Graph: graph, Palette: sequence(1.0, 40), MaxColors: 4, Minimize: coloring.Span},
	} {
		eachPath(t, problem, func(path string, result coloring.Result, err error) {
			noPlan, ok := errors.AsType[*coloring.NoPlanError](err)
			if !ok || noPlan.Obstacle != coloring.CliqueTooLarge || !slices.Equal(noPlan.Nodes, group) ||
				noPlan.Need != 5 || noPlan.Limit != 4 || result.LowerBound != 5 {
				t.Errorf("%s: got the bound %d and %v", path, result.LowerBound, err)
			}
		})
	}
}

func TestEqualIgnoresGroups(t *testing.T) {
	if !hub(6).Graph.Equal(complete(6).Graph) {
		t.Error("a group and its pairs give different graphs")
	}
}

func TestARepeatedMemberKeepsItsLargestGap(t *testing.T) {
	group, pairs := coloring.NewBuilder(3), coloring.NewBuilder(3)
	group.AddGroupGaps([]int{2, 0, 2, 1, 2}, []float64{1, 0, 5, 2, 0})
	pairs.AddGap(0, 1, 2)
	pairs.AddGap(0, 2, 5)
	pairs.AddGap(1, 2, 5)
	if !must(group.Build()).Equal(must(pairs.Build())) {
		t.Error("the group and its pairs give different graphs")
	}
}

func TestAHubIsOptimalWithNoTime(t *testing.T) {
	const nodes = 2000
	problem := hub(nodes)
	result := must(coloring.Solve(ended(t), problem, coloring.Options{}))
	if result.Colors != nodes || !result.Optimal {
		t.Fatalf("%d colors and the bound %d", result.Colors, result.LowerBound)
	}
	stored := slices.Clone(result.Coloring)
	slices.Reverse(stored)
	if renamed := must(coloring.Rename(problem, result.Coloring, stored)); !slices.Equal(renamed, stored) {
		t.Errorf("%d nodes lost their colors", differences(renamed, stored))
	}
}

func TestEveryKindOfHubKeepsAValidStoredPlan(t *testing.T) {
	const nodes = 150
	for _, v := range variants {
		problem := hub(nodes, v.gaps...)
		v.change(&problem, nodes)
		solved := must(coloring.Solve(ended(t), problem, coloring.Options{})).Coloring
		for _, plan := range storedPlans {
			stored := slices.Clone(solved)
			plan.change(stored)
			repaired := must(coloring.Repair(ended(t), problem, stored, coloring.Options{})).Coloring
			renamed := must(coloring.Rename(problem, solved, stored))
			if coloring.Valid(problem, stored) && !slices.Equal(repaired, stored) || problem.Better(solved, renamed) ||
				differences(renamed, stored) > differences(solved, stored) {
				t.Errorf("%s, %s: %v was repaired to %v, and %v renamed to %v", v.name, plan.name, stored, repaired, solved, renamed)
			}
		}
	}
}

// The relaxation makes a clique of the pinned colors, which here would be far larger than the graph.
func TestManyPinnedColorsTakeNoTableOfTheirPairs(t *testing.T) {
	const nodes, maxBytes = 10_000, 50 << 20
	problem := fromEdges(nodes, [2]int{1, 3})
	pinHalf(&problem, nodes)
	problem.Allowed = make([][]coloring.Color, nodes)
	problem.Allowed[1] = []coloring.Color{nodes} // a color that the bound does not count, so that the search goes on
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	must(coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 1}))
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > maxBytes {
		t.Errorf("the solve allocated %d MB", (after.TotalAlloc-before.TotalAlloc)>>20)
	}
}
