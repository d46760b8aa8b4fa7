package population_test

import (
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/population"
)

type lane struct{ penalty float64 }

func (l *lane) Penalty() float64 { return l.penalty }

func TestTheWorstSinceTheLastSelectionGivesWayToTheBest(t *testing.T) {
	lanes := []*lane{{}, {}, {}, {}}
	selection := population.Selection[*lane]{Cores: 2, Copy: func(to, from *lane) { *to = *from }}
	for _, round := range []struct {
		name            string
		part            float64
		penalties, want []float64
	}{
		{"before the first", 0.01, []float64{90, 5, 1, 7}, []float64{90, 5, 1, 7}},
		{"by the sum of both rounds", 0.03, []float64{2, 5, 4, 7}, []float64{4, 5, 4, 7}},
		{"by this round alone", 0.05, []float64{2, 5, 4, 7}, []float64{2, 5, 4, 2}},
		{"the last leaves one for each core", 0.9, []float64{6, 5, 4, 3}, []float64{3, 4}},
		{"after the last", 0.99, []float64{8, 1}, []float64{8, 1}},
	} {
		for i, penalty := range round.penalties {
			lanes[i].penalty = penalty
		}
		lanes = selection.Advance(lanes, round.part)
		if got := lists.Map(lanes, (*lane).Penalty); !slices.Equal(got, round.want) {
			t.Fatalf("%s: the penalties are %v, not %v", round.name, got, round.want)
		}
	}
}

func TestACoreHasFromOneToSixteenPlans(t *testing.T) {
	for work, want := range map[float64]int{0: 1, 1.9e6: 1, 5e6: 5, 1e30: 16} {
		if got := population.PlansPerCore(work, 10, 1000); got != want {
			t.Errorf("work of %g has room for %d plans, not %d", work, got, want)
		}
	}
}
