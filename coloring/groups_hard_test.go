package coloring_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// withHubs returns a graph of some pairs, to which it adds those of a few random groups. The graph has them as groups.
func withHubs(random *rand.Rand, nodes int, pairs map[[2]int]float64) *coloring.Graph {
	builder := coloring.NewBuilder(nodes)
	for pair, gap := range pairs {
		builder.AddGap(pair[0], pair[1], gap)
	}
	for range 1 + random.IntN(2) {
		members, choices := random.Perm(nodes)[:min(2+random.IntN(max(nodes/2, 2)), nodes)], [][]float64{{0}, {0}, {2}, {0, 1.4, 3}}[random.IntN(4)]
		gaps := make([]float64, len(members))
		for i, node := range members {
			gaps[i] = choices[random.IntN(len(choices))]
			for j, other := range members[:i] {
				pair := [2]int{min(node, other), max(node, other)}
				pairs[pair] = max(pairs[pair], gaps[i], gaps[j])
			}
		}
		builder.AddGroupGaps(members, gaps)
	}
	return must(builder.Build())
}

func TestLargeHardGroupsAgreeWithBruteForce(t *testing.T) {
	coloring.PairGroupsUpTo(t, 1)
	for seed := range 150 * *seedFactor {
		r, random := randomRuled(seed), rand.New(rand.NewPCG(seed, 22))
		if r.Graph = withHubs(random, r.nodes, r.gaps); len(r.Rules) > 0 && random.IntN(2) == 0 {
			withGroupOfAll(random, &r.Rules[len(r.Rules)-1], r.nodes)
		}
		if err := compareRuled(t.Context(), r, slices.Collect(r.plans), seed); err != nil {
			t.Fatalf("seed %d: %v\nfor %v", seed, err, r)
		}
	}
}

func TestAHubWithoutTimeAgreesWithBruteForce(t *testing.T) {
	coloring.PairGroupsUpTo(t, 1)
	for seed := range 300 * *seedFactor {
		r, random := ruled{tiny: randomTiny(seed), colors: 6}, rand.New(rand.NewPCG(seed, 24))
		r.Graph, r.Stored, r.Balance = withHubs(random, r.nodes, r.gaps), r.randomColors(random), false
		if r.Minimize = []coloring.Objective{coloring.Count, coloring.Span}[random.IntN(2)]; r.Palette != nil {
			r.colors = len(r.Palette)
		} else {
			r.MaxColors = r.colors
		}
		if err := compareRuled(t.Context(), r, slices.Collect(r.plans), seed); err != nil {
			t.Fatalf("seed %d: %v\nfor %v", seed, err, r)
		}
	}
}

func TestAHubWithoutTimeTakesMemoryInStepWithItsNodes(t *testing.T) {
	requireLinear(t, 400, func(size int) {
		builder := coloring.NewBuilder(0)
		builder.AddGraph(sparseProblem(2*size, 4*size).Graph)
		builder.AddGroup(sequence(0, size))
		builder.AddGroup(sequence(size*2/3, size*2/3))
		problem := coloring.Problem{Graph: must(builder.Build()), Pinned: with(make(coloring.Coloring, 2*size), 7, 3)}
		solved := must(coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 1}))
		stored := with(solved.Coloring, 1, solved.Coloring[0])
		repaired := must(coloring.Repair(t.Context(), problem, stored, coloring.Options{Attempts: 1}))
		renamed := must(coloring.Rename(problem, solved.Coloring, stored))
		if solved.Colors != size || !solved.Optimal || repaired.Colors != size || differences(repaired.Coloring, stored) != 1 || differences(renamed, stored) != 1 {
			t.Errorf("a hub of %d takes %d colors, and its repair %d with %d changes", size, solved.Colors, repaired.Colors, differences(repaired.Coloring, stored))
		}
	})
}

func TestAGraphWithLargeGroupsIsTheGraphOfTheirPairs(t *testing.T) {
	coloring.PairGroupsUpTo(t, 2)
	const nodes = 20
	graphOf := func(pairs map[[2]int]float64) *coloring.Graph {
		builder := coloring.NewBuilder(nodes)
		for pair, gap := range pairs {
			builder.AddGap(pair[0], pair[1], gap)
		}
		return must(builder.Build())
	}
	for seed := range 300 * *seedFactor {
		random, pairs := rand.New(rand.NewPCG(seed, 23)), map[[2]int]float64{}
		for _, edge := range randomEdges(nodes, 0.1, seed) {
			pairs[edge] = float64(random.IntN(4) * int(seed%2))
		}
		grouped := coloring.Problem{Graph: withHubs(random, nodes, pairs)}
		for range nodes * random.IntN(2) {
			grouped.Durations, grouped.AllowMilestones = append(grouped.Durations, []int{0, 1, 1, 2, 9}[random.IntN(5)]), true
		}
		grouped.Palette = [][]float64{nil, sequence(0.5, 25), {3, 1, 9, 2, 4, 8, 7.5, 0, 20, 5}}[random.IntN(3)]
		paired, copied, plan := grouped, coloring.NewBuilder(0), make(coloring.Coloring, nodes)
		paired.Graph = graphOf(pairs)
		copied.AddGraph(grouped.Graph)
		g, h := must(copied.Build()), paired.Graph
		if g.Conflicts() != len(pairs) || g.HasGaps() != h.HasGaps() || !g.Equal(h) || !h.Equal(g) || !g.Equal(grouped.Graph) {
			t.Fatalf("seed %d: the graph has %d conflicts, and differs from that of %v", seed, g.Conflicts(), pairs)
		}
		for node := range plan {
			plan[node] = coloring.Color(random.IntN(30))
			if !slices.Equal(slices.Collect(g.Neighbors(node)), slices.Collect(h.Neighbors(node))) || !maps.Equal(maps.Collect(g.Gaps(node)), maps.Collect(h.Gaps(node))) {
				t.Fatalf("seed %d: node %d has the gaps %v, and not %v", seed, node, maps.Collect(h.Gaps(node)), maps.Collect(g.Gaps(node)))
			}
		}
		if got, want := slices.Collect(coloring.Check(grouped, plan)), slices.Collect(coloring.Check(paired, plan)); !slices.Equal(got, want) {
			t.Fatalf("seed %d: the faults are %v, and not %v", seed, want, got)
		}
		wider := coloring.NewBuilder(0)
		wider.AddGraph(g)
		if wider.AddGap(random.IntN(nodes-1), nodes-1, 5); must(wider.Build()).Equal(g) {
			t.Fatalf("seed %d: a wider gap leaves the graph equal", seed)
		}
	}
}

func TestALargeMachineWithOneGapIsAJobShop(t *testing.T) {
	const operations, gap = 600, 4
	builder, durations := coloring.NewBuilder(operations), slices.Repeat([]int{2, 5, 3}, operations/3)
	builder.AddGroupGaps(sequence(0, operations), slices.Repeat([]float64{gap}, operations))
	result := must(coloring.Solve(t.Context(), coloring.Problem{Graph: must(builder.Build()), Durations: durations}, coloring.Options{Attempts: 1}))
	if want := operations/3*10 + (operations-1)*(gap-1); result.Cost != want || !result.Optimal || result.Route.Name != "job shop" {
		t.Errorf("the end is %d and the bound %d by the route %q, want %d", result.Cost, result.LowerBound, result.Route.Name, want)
	}
}
