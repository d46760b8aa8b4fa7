package coloring_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

func TestUnequalCapacitiesGiveTheirProofs(t *testing.T) {
	for name, c := range map[string]struct {
		weights     []float64
		durations   []int
		obstacle    coloring.Obstacle
		need, limit float64
	}{
		"a node above every capacity": {[]float64{1, 11, 1}, nil, coloring.TooHeavy, 11, 10},
		"more than all colors hold":   {[]float64{5, 5, 5}, nil, coloring.TooMuchWeight, 4, 3},
		"weight on every color taken": {[]float64{2, 2, 2}, []int{3, 3, 2}, coloring.TooMuchWeight, 4, 3},
	} {
		problem := coloring.Problem{
			Graph: must(coloring.NewBuilder(3).Build()), MaxColors: 3, Capacities: []float64{2, 10, 2}, Weights: c.weights, Durations: c.durations,
		}
		_, err := coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 1})
		if e, ok := errors.AsType[*coloring.NoPlanError](err); !ok || e.Obstacle != c.obstacle || e.Need != c.need || e.Limit != c.limit {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// The timetable is too large for the branch and bound, and is built around a plan that only just keeps its rules.
func TestATightTimetableWithEveryRuleGetsAPlanThatBeatsThePlantedOne(t *testing.T) {
	const exams, slots, perDay, students = 120, 15, 3, 500
	random, planted := rand.New(rand.NewPCG(1, 3)), make(coloring.Coloring, exams)
	problem := coloring.Problem{MaxColors: slots, Weights: make([]float64, exams), Capacities: make([]float64, slots)}
	for exam := range planted {
		planted[exam] = coloring.Color(1 + exam%slots)
	}
	builder, twoADay := coloring.NewBuilder(exams), coloring.Rule{AtMost: slices.Repeat([]int{2}, students)}
	for slot := range slots {
		twoADay.By = append(twoADay.By, float64(slot/perDay))
	}
	for range students {
		var sits []coloring.Member
		onDay := map[int]int{}
		for _, slot := range random.Perm(slots)[:4] {
			if onDay[slot/perDay]++; onDay[slot/perDay] > 2 {
				continue
			}
			exam := slot + slots*random.IntN(1+random.IntN(exams/slots))
			for _, other := range sits {
				builder.Add(exam, other.Node)
			}
			sits = append(sits, coloring.Member{Node: exam, Weight: 1})
			problem.Weights[exam]++
			problem.Capacities[slot] += 1.1
		}
		twoADay.Groups = append(twoADay.Groups, sits)
	}
	problem.Graph = must(builder.Build())
	problem.Rules = []coloring.Rule{twoADay, {Kind: coloring.Before, Pairs: []coloring.Pair{{Node: 0, Other: 20}, {Node: 33, Other: 14}}}}
	problem.Penalties = []coloring.Penalty{{Rule: &coloring.Rule{Groups: twoADay.Groups}, ByDistance: []float64{0, 16, 8, 4, 2, 1}}}
	result, err := coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 40, Seed: 1})
	if err != nil || !coloring.Valid(problem, planted) || result.Penalty >= problem.Penalty(planted) {
		t.Errorf("the planted plan costs %v, and the result %v: %v", problem.Penalty(planted), result.Penalty, err)
	}
}
