package coloring_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ssld/ssld/coloring"
)

func solveFromStored(t *testing.T, p coloring.Problem, attempts int) coloring.Result {
	t.Helper()
	result, err := coloring.Solve(t.Context(), p, coloring.Options{Attempts: attempts, Seed: 1, Workers: 1, Start: p.Stored})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// The last of a hundred pairs on one color costs 1,000, and each other 1.
func TestChangesGoWhereTheyGainTheMost(t *testing.T) {
	const nodes = 200
	graph, _ := coloring.NewBuilder(nodes).Build()
	var pairs []coloring.Pair
	for node := 0; node < nodes; node += 2 {
		pairs = append(pairs, coloring.Pair{Node: node, Other: node + 1, Weight: 1})
	}
	pairs[len(pairs)-1].Weight = 1000
	p := coloring.Problem{
		Graph: graph, Penalties: []coloring.Penalty{{Rule: &coloring.Rule{Pairs: pairs}}},
		Stored: slices.Repeat(coloring.Coloring{1}, nodes), MaxChanges: new(3),
	}
	for _, p.MaxColors = range []int{500, int(coloring.MaxColor) - 1} {
		if result := solveFromStored(t, p, 2); result.Penalty != 97 {
			t.Errorf("with %d colors, three changes leave %v, not 97", p.MaxColors, result.Penalty)
		}
	}
	// The two largest sites gain the most, though none of their single changes gains more than any other.
	p.MaxColors, p.ChangesPer = 500, [][]int{{10, 12}, {20, 22, 24, 26}, {30, 32, 34}}
	if result := solveFromStored(t, p, 2); result.Penalty != 92 || p.Touched(result.Coloring) != 3 {
		t.Errorf("%d sites leave %v, and 3 should leave 92", p.Touched(result.Coloring), result.Penalty)
	}
}

// Node 0 gains the most in color 2, for which node 1 has to make way at no gain of its own.
func TestAChangeMayMakeWayForAnother(t *testing.T) {
	const nodes = 300
	builder, weights := coloring.NewBuilder(nodes), slices.Repeat([]float64{1}, nodes)
	builder.Add(0, 1)
	graph, _ := builder.Build()
	prefer, stored := slices.Repeat([][]coloring.Color{{2}}, nodes), slices.Repeat(coloring.Coloring{1}, nodes)
	weights[0], prefer[1], stored[1] = 10, nil, 2
	p := coloring.Problem{Graph: graph, MaxColors: 3, Penalties: []coloring.Penalty{{Prefer: prefer, Weights: weights}}, Stored: stored, MaxChanges: new(12)}
	if gain := p.Penalty(stored) - solveFromStored(t, p, 10).Penalty; gain != 20 {
		t.Errorf("twelve changes gain %v, not 20", gain)
	}
}

// hiddenClasses returns a graph with a coloring in few colors, and a valid one drawn at random from over three times as many.
func hiddenClasses(nodes, colors int) (graph *coloring.Graph, good, poor coloring.Coloring) {
	random, builder := rand.New(rand.NewPCG(1, 2)), coloring.NewBuilder(nodes)
	good, poor = make(coloring.Coloring, nodes), make(coloring.Coloring, nodes)
	for node := range nodes {
		good[node] = coloring.Color(1 + node%colors)
		for other := range node {
			if good[other] != good[node] && (node < colors || random.IntN(5) == 0) {
				builder.Add(node, other)
			}
		}
	}
	graph, _ = builder.Build()
	for node := range nodes {
		for try := 0; poor[node] == coloring.None; try++ {
			poor[node] = coloring.Color(1 + random.IntN(3*colors+try/10))
			for other := range graph.Neighbors(node) {
				if poor[other] == poor[node] {
					poor[node] = coloring.None
				}
			}
		}
	}
	return graph, good, poor
}

func TestALimitThatAGoodPlanNearlyMeetsCostsAtMostOneColor(t *testing.T) {
	const nodes, colors = 200, 6
	graph, good, poor := hiddenClasses(nodes, colors)
	for _, objective := range []coloring.Objective{coloring.Count, coloring.Span} {
		p := coloring.Problem{Graph: graph, Stored: poor, Minimize: objective}
		renamed, _ := coloring.Rename(p, good, poor)
		for short, most := range map[int]int{0: colors, 4: colors + 1} {
			p.MaxChanges = new(p.Changes(renamed) - short)
			if result := solveFromStored(t, p, 20); result.Cost > most {
				t.Errorf("%s with %d changes too few: %d, and %d would do", objective, short, result.Cost, most)
			}
		}
	}
	p := coloring.Problem{Graph: graph, Stored: poor, MaxChanges: new(nodes/2 - 2)}
	for node := 0; node < nodes; node += 2 {
		p.ChangesPer = append(p.ChangesPer, []int{node, node + 1})
	}
	if result := solveFromStored(t, p, 20); result.Cost != colors {
		t.Errorf("leaving two sites untouched takes %d colors, not %d", result.Cost, colors)
	}
}

// As a penalty, the conflicts of hiddenClasses can all be met, which takes nearly all nodes from a random plan.
func TestAGenerousLimitCostsNoPenalty(t *testing.T) {
	const nodes, colors = 200, 4
	graph, good, poor := hiddenClasses(nodes, colors)
	clashes := &coloring.Rule{}
	for node := range nodes {
		poor[node] = 1 + poor[node]%colors
		for other := range graph.Neighbors(node) {
			clashes.Pairs = append(clashes.Pairs, coloring.Pair{Node: node, Other: other, Weight: 1})
		}
	}
	p := coloring.Problem{MaxColors: colors, Penalties: []coloring.Penalty{{Rule: clashes}}, Stored: poor}
	p.Graph, _ = coloring.NewBuilder(nodes).Build()
	renamed, _ := coloring.Rename(p, good, poor)
	p.MaxChanges = new(p.Changes(renamed))
	if result := solveFromStored(t, p, 50); result.Penalty != 0 {
		t.Errorf("within %d changes the penalty is %v, not 0", *p.MaxChanges, result.Penalty)
	}
}

// Each node of one site clashes with a node of its own elsewhere. Either may move, and only one choice keeps the limit.
func TestARepairGathersItsChangesAtFewSites(t *testing.T) {
	const clashes = 60
	builder, site := coloring.NewBuilder(2*clashes), []int{}
	for i := range clashes {
		builder.Add(2*i, 2*i+1)
		site = append(site, 2*i+i%2)
	}
	graph, _ := builder.Build()
	p := coloring.Problem{Graph: graph, Stored: slices.Repeat(coloring.Coloring{1}, 2*clashes), MaxChanges: new(1), ChangesPer: [][]int{site}}
	repaired, err := coloring.Repair(t.Context(), p, p.Stored, coloring.Options{Attempts: 5, Workers: 1})
	if err != nil || p.Changes(repaired.Coloring) != clashes || repaired.Colors != 2 {
		t.Errorf("the repair has %d changes and %d colors: %v", p.Changes(repaired.Coloring), repaired.Colors, err)
	}
	if solved := solveFromStored(t, p, 5); solved.Colors != 2 {
		t.Errorf("the solve has %d colors", solved.Colors)
	}
}

func TestBadSettingsOnChangesAreRefused(t *testing.T) {
	graph, _ := coloring.NewBuilder(2).Build()
	for want, p := range map[string]coloring.Problem{
		"set that too":                         {ChangesPer: [][]int{{0}}},
		"group 1 of ChangesPer: node 2 is not": {ChangesPer: [][]int{{0}, {2}}, MaxChanges: new(1)},
		"ChangeBy only with Change":            {Penalties: []coloring.Penalty{{Shift: true, ChangeBy: []float64{1, 2}}}},
		"exactly one of":                       {Penalties: []coloring.Penalty{{Shift: true, Change: true}}},
		"one finite entry for each color":      {Penalties: []coloring.Penalty{{Change: true, ChangeBy: []float64{1}}}},
	} {
		p.Graph, p.MaxColors = graph, 2
		if _, err := coloring.Solve(t.Context(), p, coloring.Options{Attempts: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
