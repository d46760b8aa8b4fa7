package coloring_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// randomProject has three resources, of which each task takes some.
func randomProject(tasks int, seed uint64) coloring.Problem {
	random, groups := rand.New(rand.NewPCG(seed, 0)), make([][]coloring.Member, 3)
	problem := coloring.Problem{Graph: graphOfGroups(tasks), Minimize: coloring.Span}
	for task := range tasks {
		problem.Durations = append(problem.Durations, 1+random.IntN(9))
		for i := range groups {
			groups[i] = append(groups[i], coloring.Member{Node: task, Load: 1 + random.IntN(9)})
		}
	}
	problem.Rules = []coloring.Rule{{Groups: groups, AtMost: []int{14, 14, 14}}}
	return problem
}

func TestALongDistanceBeforeTheLastTaskCostsAProjectLittle(t *testing.T) {
	t.Parallel()
	const tasks = 40
	for seed := range uint64(3) {
		plain, last := randomProject(tasks, seed), coloring.Rule{Kind: coloring.Before}
		for task := 1; task < tasks-1; task++ {
			last.Pairs = append(last.Pairs, coloring.Pair{Node: task, Other: tasks - 1})
		}
		plain.Rules = append(plain.Rules, last)
		witness := mustSchedule(t, plain, coloring.Options{Attempts: 20, Seed: 1})
		distance := float64(witness.Coloring[tasks-1] - witness.Coloring[0])
		for _, added := range []coloring.Rule{
			{Kind: coloring.Exactly, Pairs: []coloring.Pair{{Other: tasks - 1, Gap: distance}}},
			{Kind: coloring.Before, Pairs: []coloring.Pair{{Other: tasks - 1, MaxGap: distance}}},
		} {
			problem := plain
			problem.Rules = append(slices.Clip(plain.Rules), added)
			result := mustSchedule(t, problem, coloring.Options{Attempts: 20, Seed: 2})
			if !coloring.Valid(problem, result.Coloring) || 100*result.Cost > 103*witness.Cost {
				t.Errorf("seed %d: %+v ends at %d, and the plain project at %d", seed, added, result.Cost, witness.Cost)
			}
		}
	}
}

func TestAProjectKeepsItsPopulationUnderOneMoreRule(t *testing.T) {
	const tasks, colors = 40, 400
	for name, edit := range map[string]problemEdit{
		"none":       func(*coloring.Problem) {},
		"a pin":      func(p *coloring.Problem) { p.Pinned = append(make(coloring.Coloring, tasks-1), 20) },
		"a boundary": func(p *coloring.Problem) { p.Boundaries = []coloring.Color{30} },
		"a capacity": func(p *coloring.Problem) { p.Capacities = slices.Repeat([]float64{9, 9, 9, 9, 9, 9, 9, 2}, colors/8) },
	} {
		problem := randomProject(tasks, 1)
		problem.MaxColors = colors
		edit(&problem)
		result, err := coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 5})
		if err != nil || !coloring.Valid(problem, result.Coloring) {
			t.Fatalf("%s: %v", name, err)
		}
		bred := false
		for _, step := range result.Trace {
			bred = bred || step.Source == "list population"
		}
		if !bred {
			t.Errorf("%s: no gain in %+v is by the population", name, result.Trace)
		}
	}
}

// The late shift of a child aims at its father's end, and so takes a project through its days.
func TestDaysCostAProjectLittle(t *testing.T) {
	t.Parallel()
	const tasks, day = 80, 20
	var plainSum, daysSum coloring.Color
	for seed := range uint64(3) {
		plain := randomProject(tasks, seed)
		random, before := rand.New(rand.NewPCG(seed, 1)), coloring.Rule{Kind: coloring.Before}
		for task := 1; task < tasks; task++ {
			before.Pairs = append(before.Pairs, coloring.Pair{Node: max(task-1-random.IntN(20), 0), Other: task})
		}
		plain.Rules = append(plain.Rules, before)
		days := plain
		for boundary := coloring.Color(day + 1); boundary < 9*tasks; boundary += day {
			days.Boundaries = append(days.Boundaries, boundary)
		}
		plainSum += plain.Highest(mustSchedule(t, plain, coloring.Options{Attempts: 60, Seed: 1}).Coloring)
		daysSum += days.Highest(mustSchedule(t, days, coloring.Options{Attempts: 60, Seed: 1}).Coloring)
	}
	if 100*daysSum > 103*plainSum {
		t.Errorf("the projects end at %d in all with days, and at %d without", daysSum, plainSum)
	}
}
