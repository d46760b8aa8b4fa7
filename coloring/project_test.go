package coloring_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

func TestAProjectKeepsItsPopulationUnderOneMoreRule(t *testing.T) {
	const tasks, colors = 40, 400
	for name, edit := range map[string]problemEdit{
		"none":       func(*coloring.Problem) {},
		"a pin":      func(p *coloring.Problem) { p.Pinned = append(make(coloring.Coloring, tasks-1), 20) },
		"a boundary": func(p *coloring.Problem) { p.Boundaries = []coloring.Color{30} },
		"a capacity": func(p *coloring.Problem) { p.Capacities = slices.Repeat([]float64{9, 9, 9, 9, 9, 9, 9, 2}, colors/8) },
	} {
		random, groups := rand.New(rand.NewPCG(1, 0)), make([][]coloring.Member, 3)
		problem := coloring.Problem{Graph: graphOfGroups(tasks), MaxColors: colors, Minimize: coloring.Span}
		for task := range tasks {
			problem.Durations = append(problem.Durations, 1+random.IntN(9))
			for i := range groups {
				groups[i] = append(groups[i], coloring.Member{Node: task, Load: 1 + random.IntN(9)})
			}
		}
		problem.Rules = []coloring.Rule{{Groups: groups, AtMost: []int{14, 14, 14}}}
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
