package coloring_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// withGroupOfAll gives each rule on pairs a group of most of the nodes, in place of the groups that it has.
func withGroupOfAll(random *rand.Rand, rule *coloring.Rule, nodes int) {
	if rule == nil || rule.AtMost != nil || rule.Kind == coloring.Before {
		return
	}
	gaps := []float64{1.4, 2, 1, 0}[:1+random.IntN(3)]
	if rule.Kind == coloring.Apart {
		gaps = [][]float64{{0}, {2}, {0, 0, 1.4, 2, 3}}[random.IntN(3)]
	}
	weights := []float64{1, 0.5, 0, 2.5, 7}[:1+4*random.IntN(2)]
	var group []coloring.Member
	for _, node := range random.Perm(nodes)[random.IntN(2):] {
		group = append(group, coloring.Member{Node: node, Gap: gaps[random.IntN(len(gaps))], Weight: weights[random.IntN(len(weights))]})
	}
	rule.Groups = [][]coloring.Member{group}
}

func TestLargeGroupsInPenaltiesAgreeWithBruteForce(t *testing.T) {
	coloring.PairGroupsUpTo(t, 1)
	for seed := range 150 * *seedFactor {
		r, random := randomRuled(seed), rand.New(rand.NewPCG(seed, 20))
		for _, penalty := range r.Penalties {
			withGroupOfAll(random, penalty.Rule, r.nodes)
		}
		if err := compareRuled(t.Context(), r, slices.Collect(r.plans), seed); err != nil {
			t.Fatalf("seed %d: %v\nfor %v", seed, err, r)
		}
	}
}

// asPairs returns a rule with the pairs of its groups listed.
func asPairs(rule coloring.Rule) coloring.Rule {
	if rule.AtMost != nil {
		return rule
	}
	// A group of two is never large, and keeps a gap for each direction.
	groups := rule.Groups
	rule.Groups = nil
	for _, group := range groups {
		for i, a := range group {
			for _, b := range group[:i] {
				rule.Groups = append(rule.Groups, []coloring.Member{b, a})
			}
		}
	}
	return rule
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(a, b, 1) }

func TestTheCheckerReadsALargeGroupAsItsPairs(t *testing.T) {
	coloring.PairGroupsUpTo(t, 2)
	const nodes = 24
	for seed := range 600 * *seedFactor {
		r, random := randomRuled(seed), rand.New(rand.NewPCG(seed, 21))
		r.nodes = nodes
		penalty := coloring.Penalty{ByDistance: [][]float64{nil, nil, {4, 0, 1}}[random.IntN(3)]}
		penalty.Rule = new(r.randomRule(random, r.Palette != nil || r.MaxColors > 0, penalty.ByDistance != nil))
		withGroupOfAll(random, penalty.Rule, nodes)
		grouped := coloring.Problem{
			Graph: fromEdges(nodes).Graph, Palette: r.Palette, MaxColors: r.MaxColors, Rules: []coloring.Rule{*penalty.Rule}, Penalties: []coloring.Penalty{penalty},
		}
		for range nodes * random.IntN(2) {
			grouped.Durations, grouped.AllowMilestones = append(grouped.Durations, random.IntN(4)), true
		}
		paired := grouped
		penalty.Rule = new(asPairs(*penalty.Rule))
		paired.Rules, paired.Penalties = []coloring.Rule{*penalty.Rule}, []coloring.Penalty{penalty}
		plan, limit := r.randomColors(random), 1+random.IntN(12)

		sortedFaults := func(p coloring.Problem) []coloring.Fault {
			return slices.SortedFunc(coloring.Check(p, plan), func(a, b coloring.Fault) int {
				return cmp.Or(a.Node-b.Node, a.Other-b.Other, cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Amount, b.Amount))
			})
		}
		if got, want := sortedFaults(grouped), sortedFaults(paired); !slices.Equal(got, want) {
			t.Fatalf("seed %d: the faults are %v, and not %v", seed, want, got)
		}
		if got, want := grouped.Penalty(plan), paired.Penalty(plan); !near(got, want) {
			t.Fatalf("seed %d: the penalty is %v, and not %v", seed, want, got)
		}
		gotNodes, gotPairs := coloring.Costliest(grouped, plan, limit)
		wantNodes, wantPairs := coloring.Costliest(paired, plan, limit)
		if got, want := slices.Concat(gotNodes, gotPairs), slices.Concat(wantNodes, wantPairs); !slices.EqualFunc(got, want, func(a, b coloring.Cost) bool {
			return near(a.Total, b.Total) && near(a.Sums[0], b.Sums[0]) && (len(a.Nodes) == 1 || slices.Equal(a.Nodes, b.Nodes))
		}) {
			t.Fatalf("seed %d: the costliest are %v, and not %v", seed, want, got)
		}
	}
}

// softHub has all its nodes in one group of a penalty, with 40 colors.
func softHub(nodes int, member func(node int) coloring.Member) coloring.Problem {
	group := make([]coloring.Member, nodes)
	for node := range group {
		group[node] = member(node)
		group[node].Node = node
	}
	return coloring.Problem{
		Graph: fromEdges(nodes).Graph, MaxColors: 40, Penalties: []coloring.Penalty{{Rule: &coloring.Rule{Groups: [][]coloring.Member{group}}}},
	}
}

func TestASoftHubIsSpreadEvenlyAndProved(t *testing.T) {
	for name, c := range map[string]struct {
		nodes, modulo int
		gap, want     float64
	}{
		"same color":                {nodes: 5000, want: 310_000},
		"a gap":                     {nodes: 1000, gap: 2, want: 20 * 50 * 49 / 2},
		"remainders":                {nodes: 999, modulo: 3, want: 3 * 333 * 332 / 2},
		"beyond the limit on pairs": {nodes: 24_000, want: 40 * 600 * 599 / 2},
	} {
		problem := softHub(c.nodes, func(int) coloring.Member { return coloring.Member{Gap: c.gap, Weight: 1} })
		problem.Penalties[0].Rule.Modulo = c.modulo
		if result, err := coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 1}); err != nil || result.Penalty != c.want || !result.Optimal {
			t.Errorf("%s: the penalty %v and the bound %d, want %v: %v", name, result.Penalty, result.LowerBound, c.want, err)
		}
	}
}

// allocated returns the bytes that a function asks for.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// requireLinear fails unless ten times the nodes take less than twice ten times the memory. Pairs would take a hundred times.
func requireLinear(t *testing.T, nodes int, run func(nodes int)) {
	t.Helper()
	if few, many := allocated(func() { run(nodes) }), allocated(func() { run(10 * nodes) }); many > 20*few {
		t.Errorf("%d nodes allocate %d kB, and ten times as many %d kB", nodes, few>>10, many>>10)
	}
}

func TestASoftHubTakesMemoryInStepWithItsNodes(t *testing.T) {
	requireLinear(t, 600, func(nodes int) {
		problem := softHub(nodes, func(node int) coloring.Member { return coloring.Member{Gap: float64(node % 3), Weight: float64(node)} })
		result := must(coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 1, Workers: 1}))
		if crowded := problem.Penalty(slices.Repeat(coloring.Coloring{1}, nodes)); result.Penalty > crowded/15 {
			t.Errorf("%d nodes cost %v, and %v in one color", nodes, result.Penalty, crowded)
		}
		if _, pairs := coloring.Costliest(problem, result.Coloring, 10); len(pairs) != 10 {
			t.Errorf("%d nodes have the costliest pairs %v", nodes, pairs)
		}
	})
}
