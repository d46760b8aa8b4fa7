package coloring_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// inTurns returns the poor plan in which the jobs take turns to append their next operation.
func (s jobShop) inTurns() coloring.Coloring {
	plan, machines := make(coloring.Coloring, len(s.Durations)), len(s.hubs)
	for step := range machines {
		for node := step; node < len(plan); node += machines {
			start := 1
			for other, color := range plan {
				if color != coloring.None && (other == node-1 && step > 0 || slices.Contains(slices.Collect(s.Graph.Neighbors(node)), other)) {
					start = max(start, int(color)+s.Durations[other])
				}
			}
			plan[node] = coloring.Color(start)
		}
	}
	return plan
}

// additionsMetBy returns rules, limits and penalties that a good plan meets, and most other plans do not.
func (s jobShop) additionsMetBy(good coloring.Coloring) map[string]problemEdit {
	nodes, span := len(good), int(s.Highest(good))
	// The pair is the closest in order of two jobs, in the middle of the plan.
	var first, second int
	idle := math.MaxInt
	for u := range nodes {
		for v := range nodes {
			between := int(good[v]-good[u]) - s.Durations[u]
			if between > 0 && between < idle && u/len(s.hubs) != v/len(s.hubs) && 3*int(good[u]) > span && 3*int(good[v]) < 2*span {
				first, second, idle = u, v, between
			}
		}
	}
	pair := func(rule coloring.Rule, gap, maxGap int) problemEdit {
		rule.Pairs = []coloring.Pair{{Node: first, Other: second, Gap: float64(gap), MaxGap: float64(maxGap)}}
		return ruleOf(rule)
	}
	loads, distance := make([]float64, 2*span), int(good[second]-good[first])
	for node, color := range good {
		for place := range s.Durations[node] {
			loads[int(color)-1+place]++
		}
	}
	return map[string]problemEdit{
		"gap":      pair(coloring.Rule{}, idle+1, 0),
		"exactly":  pair(coloring.Rule{Kind: coloring.Exactly}, distance, 0),
		"max gap":  pair(coloring.Rule{Kind: coloring.Before}, 0, idle+1),
		"modulo":   pair(coloring.Rule{Kind: coloring.Together, Modulo: distance}, 0, 0),
		"capacity": func(p *coloring.Problem) { p.Capacity = slices.Max(loads) },
		"max":      func(p *coloring.Problem) { p.MaxColors = span + span/20 },
		"a list with holes": func(p *coloring.Problem) {
			p.Allowed = make([][]coloring.Color, nodes)
			p.Allowed[first] = []coloring.Color{1, good[first], coloring.Color(span)}
		},
		"a penalty on changes": func(p *coloring.Problem) {
			p.Stored, p.Minimize = s.inTurns(), s.Objective()
			p.Penalties = append(slices.Clip(p.Penalties), coloring.Penalty{Change: true, Weights: slices.Repeat([]float64{1e-3}, nodes)})
		},
		"a limit on changes": func(p *coloring.Problem) {
			p.Stored = s.inTurns()
			p.MaxChanges = new(p.Changes(good))
		},
	}
}

func TestOneMoreRuleCostsAShopLittle(t *testing.T) {
	t.Parallel()
	for kind, test := range map[string]struct {
		shop  jobShop
		worse float64
	}{"makespan": {randomJobShop(9, 9, 1), 1.03}, "due dates": {randomJobShop(11, 6, 1).withDueDates(), 1.1}} {
		good := mustSchedule(t, test.shop.Problem, coloring.Options{Attempts: 8, Seed: 1})
		for name, add := range test.shop.additionsMetBy(good.Coloring) {
			problem := test.shop.Problem
			problem.Rules = slices.Clip(problem.Rules)
			if add(&problem); !coloring.Valid(problem, good.Coloring) {
				t.Fatalf("%s with %s: the good plan is not valid", kind, name)
			}
			result := mustSchedule(t, problem, coloring.Options{Attempts: 8, Seed: 2})
			if cost := test.shop.Cost(result.Coloring); float64(cost) > test.worse*float64(good.Cost) {
				t.Errorf("%s with %s costs %d, and without it %d", kind, name, cost, good.Cost)
			}
		}
	}
}

// Solve checks its own plans, so any error but a miss is a fault.
func TestShopsWithManySideRulesGetValidPlans(t *testing.T) {
	t.Parallel()
	for seed := range 12 * *seedFactor {
		random := rand.New(rand.NewPCG(seed, 17))
		shop := randomJobShop(3+random.IntN(3), 3+random.IntN(2), 1+random.IntN(2))
		s := &plantedSchedule{Problem: shop.Problem, plan: shop.inTurns(), random: random}
		s.MaxColors, s.Minimize = plantedHorizon, coloring.Span
		s.addTiming(random)
		s.Graph = shop.Graph
		for range 4 + random.IntN(20) {
			rule := s.randomRule()
			s.try(func(p *coloring.Problem) { p.Rules = append(slices.Clip(p.Rules), rule) })
		}
		s.addLimits()
		s.addPenalties()
		var plans [2]coloring.Coloring
		for i := range plans {
			result, err := coloring.Solve(t.Context(), s.Problem, coloring.Options{Attempts: 2, Seed: seed, Workers: 1 + i})
			if e, ok := errors.AsType[*coloring.NoPlanError](err); err != nil && (!ok || e.Infeasible()) || result.LowerBound > s.Cost(s.plan) {
				t.Fatalf("seed %d: the bound is %d for a plan of %d: %v", seed, result.LowerBound, s.Cost(s.plan), err)
			}
			plans[i] = result.Coloring
		}
		if !slices.Equal(plans[0], plans[1]) {
			t.Errorf("seed %d: one worker gives %v, and two give %v", seed, plans[0], plans[1])
		}
	}
}

func TestALimitOnChangesIsSpentWhereAShopGainsMost(t *testing.T) {
	// Each of 30 jobs runs 100 on a machine of its own, and then 100 on another. Job j waits 10*j between the two.
	const jobs, changes = 30, 5
	problem := coloring.Problem{Rules: []coloring.Rule{{Kind: coloring.Before}}, MaxChanges: new(changes)}
	var machines [][]int
	due := slices.Repeat([]float64{math.Inf(1)}, 3*jobs)
	for job := range jobs {
		first := 3 * job // and the third node is a later use of the second machine
		problem.Durations, due[first+1] = append(problem.Durations, 100, 100, 1), 200
		problem.Stored = append(problem.Stored, 1, coloring.Color(101+10*job), 1)
		problem.Rules[0].Pairs, machines = append(problem.Rules[0].Pairs, coloring.Pair{Node: first, Other: first + 1}), append(machines, []int{first + 1, first + 2})
	}
	problem.Graph = graphOfGroups(3*jobs, machines...)
	options := coloring.Options{Attempts: 6, Start: problem.Stored}
	const waiting = jobs - changes // jobs, those with the shortest waits
	if result, want := mustSchedule(t, problem, options), 200+10*(waiting-1); result.Cost != want {
		t.Errorf("the span is %d, want %d", result.Cost, want)
	}
	problem.Penalties = []coloring.Penalty{{Late: due}}
	if result, want := mustSchedule(t, problem, options), 10*waiting*(waiting-1)/2; result.Cost != want {
		t.Errorf("the lateness is %d, want %d", result.Cost, want)
	}
}

func TestWorkIsPackedBeforeAFarPin(t *testing.T) {
	// Three jobs go from one machine to another, which is serviced twice, long after.
	const work = 6
	shop := coloring.Problem{
		Graph: graphOfGroups(8, []int{0, 2, 4}, []int{1, 3, 5, 6, 7}), Durations: []int{7, 9, 8, 5, 8, 9, 3, 3},
		Rules: []coloring.Rule{ruleOn(coloring.Before, 0, [2]int{0, 1}, [2]int{2, 3}, [2]int{4, 5})},
	}
	pinned, listed := shop, shop
	pinned.Pinned = coloring.Coloring{6: 400, 7: 500}
	listed.Allowed = [][]coloring.Color{6: {400, 450}, 7: {500, 600}}
	for name, problem := range map[string]coloring.Problem{"pins": pinned, "lists": listed} {
		result := mustSchedule(t, problem, coloring.Options{Attempts: 4})
		if end := problem.Highest(result.Coloring[:work]); end != 30 || result.Cost != 502 || !result.Optimal {
			t.Errorf("%s: the work ends at %d and the plan at %d, optimal %v, want 30 and 502", name, end, result.Cost, result.Optimal)
		}
	}

	large := randomJobShop(9, 9, 1)
	alone := mustSchedule(t, large.Problem, coloring.Options{Attempts: 4})
	nodes := len(large.Durations)
	large.hubs[0] = append(large.hubs[0], nodes)
	large.Graph, large.Durations = graphOfGroups(nodes+1, large.hubs...), append(large.Durations, 3)
	large.Pinned = append(make(coloring.Coloring, nodes), 5000)
	if end := large.Highest(mustSchedule(t, large.Problem, coloring.Options{Attempts: 4}).Coloring[:nodes]); float64(end) > 1.03*float64(alone.Cost) {
		t.Errorf("before a far pin the work ends at %d, and without it at %d", end, alone.Cost)
	}
}

// bestWithoutWaits tries every order in which whole jobs can take the first time at which they fit.
func (s jobShop) bestWithoutWaits(plan coloring.Coloring) int {
	best, machines := math.MaxInt, len(s.hubs)
	overlaps := func(node int) bool {
		for other := range s.Graph.Neighbors(node) {
			if plan[other] != coloring.None && int(plan[other]-plan[node]) < s.Durations[node] && int(plan[node]-plan[other]) < s.Durations[other] {
				return true
			}
		}
		return false
	}
	for first := 0; first < len(plan); first += machines {
		if plan[first] != coloring.None {
			continue
		}
		for start, fits := 1, false; !fits; start++ {
			fits = true
			for node, at := first, start; fits && node < first+machines; node, at = node+1, at+s.Durations[node] {
				plan[node] = coloring.Color(at)
				fits = !overlaps(node)
			}
		}
		best = min(best, s.bestWithoutWaits(plan))
		clear(plan[first : first+machines])
	}
	if best == math.MaxInt {
		return int(s.Highest(plan))
	}
	return best
}

func TestJobsThatMayNotWaitArePlacedWhole(t *testing.T) {
	s := randomJobShop(6, 8, 1)
	for i := range s.Rules[0].Pairs {
		s.Rules[0].Pairs[i].MaxGap = 1
	}
	want := s.bestWithoutWaits(make(coloring.Coloring, len(s.Durations)))
	if result := mustSchedule(t, s.Problem, coloring.Options{Attempts: 3}); result.Cost > want {
		t.Errorf("the plan ends at %d, and the best order of whole jobs at %d", result.Cost, want)
	}
}
