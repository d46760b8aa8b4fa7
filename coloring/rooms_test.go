package coloring_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// plantedTimetable has a plan without a penalty in its first twelve slots, which are all that the exams may have. That plan fills two
// of the three rooms. Each pair of exams that is more than a slot apart there shares students with some chance.
func plantedTimetable(t *testing.T, slots int, weight func(*rand.Rand) float64) coloring.Problem {
	t.Helper()
	const used, perSlot, exams = 12, 8, 12 * 8
	random, conflicts, near := rand.New(rand.NewPCG(1, 0)), coloring.NewBuilder(exams), &coloring.Rule{}
	rooms := coloring.ResourceKind{Count: 3, Capacities: []float64{40, 40, 40}, Loads: slices.Repeat([]float64{10}, exams)}
	for exam := range exams {
		for other := range exam {
			if exam/perSlot-other/perSlot > 1 && random.IntN(10) == 0 {
				conflicts.Add(exam, other)
				near.Pairs = append(near.Pairs, coloring.Pair{Node: exam, Other: other, Weight: weight(random)})
			}
		}
	}
	graph, err := conflicts.Build()
	if err != nil {
		t.Fatal(err)
	}
	return coloring.Problem{
		Graph: graph, MaxColors: slots, Latest: slices.Repeat(coloring.Coloring{used}, exams), Minimize: coloring.LeastPenalty, Assign: []coloring.ResourceKind{rooms},
		Penalties: []coloring.Penalty{{Rule: near, ByDistance: []float64{0, 1}}},
	}
}

func TestATimetableWithRoomsLosesItsWholePenalty(t *testing.T) {
	t.Parallel()
	for name, problem := range map[string]coloring.Problem{
		"plain":                    plantedTimetable(t, 12, func(*rand.Rand) float64 { return 1 }),
		"weights far apart":        plantedTimetable(t, 12, func(r *rand.Rand) float64 { return []float64{1e-3, 1e9}[r.IntN(2)] }),
		"too many slots for table": plantedTimetable(t, 600, func(*rand.Rand) float64 { return 1 }),
	} {
		result, err := coloring.Solve(t.Context(), problem, coloring.Options{Attempts: 100, Seed: 1})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if last := result.Trace[len(result.Trace)-1]; result.Penalty != 0 || last.Source != "kempe chains" {
			t.Errorf("%s: the penalty is %g, after %+v", name, result.Penalty, last)
		}
	}
}
