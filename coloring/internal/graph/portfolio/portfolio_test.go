package portfolio

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/testgraph"
	"github.com/ssld/ssld/coloring/internal/graph/dsatur"
	"github.com/ssld/ssld/coloring/internal/graph/sdp"
)

// descend runs one member alone from a first-fit coloring, checks all that it returns, and gives the last count.
func descend(t testgraph.Failer, g *csr.Graph, name string, lanes, floor, rounds int) int {
	best := make([]int32, g.Len())
	dsatur.FirstFit(g, best, lists.Identity[int32](g.Len()))
	count := dsatur.Compact(best)
	p := New(g, sdp.Solve(sched.Limit{}, g, sdp.Loose(g, 1, 1)), count, sched.Pool{Workers: 2, Lanes: lanes}, 1)
	p.members = slices.DeleteFunc(p.members, func(m *member) bool { return m.name != name })
	for bound := floor; count > bound; {
		outcome := p.Improve(best, count, bound, rounds)
		if outcome.Colors != nil {
			testgraph.RequireProper(t, g, outcome.Colors, count-1)
			best, count = outcome.Colors, dsatur.Compact(outcome.Colors)
		} else if bound = outcome.Bound; bound == 0 {
			break
		}
	}
	return count
}

var names = []string{"eviction", "greedy eviction", "memetic", "classes", "fractional", "exact"}

func TestEachSearchAloneFindsAPlantedColoring(t *testing.T) {
	g := testgraph.Planted(90, 6, 0.45, 3)
	for _, name := range names {
		if count := descend(t, g, name, 2, 6, 200); count != 6 {
			t.Errorf("%s stopped at %d colors, want 6", name, count)
		}
	}
}

func TestEachSearchIsProperOnOddGraphsAndLanes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		descend(t, testgraph.Draw(t, 30), rapid.SampledFrom(names).Draw(t, "search"), rapid.IntRange(1, 4).Draw(t, "lanes"), 2, 3)
	})
}

func TestNoBoundExceedsBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, best := testgraph.Draw(t, 12), []int32(nil)
		for v := range int32(g.Len()) {
			best = append(best, v+1)
		}
		p := New(g, nil, g.Len(), sched.Pool{Workers: 2, Lanes: 2}, rapid.Uint64().Draw(t, "search"))
		count, bound := g.Len(), min(g.MaxDegree()+1, 2)
		for bound < count {
			outcome := p.Improve(best, count, bound, 1000)
			if outcome.Colors != nil {
				best, count = outcome.Colors, dsatur.Compact(outcome.Colors)
			} else if bound = outcome.Bound; bound == 0 {
				t.Fatalf("no proof for %d colors", count)
			}
			count = max(count, min(bound, 2))
		}
		if need := testgraph.Chromatic(g); bound != need {
			t.Fatalf("the bound is %d, and the graph needs %d", bound, need)
		}
	})
}

// A stub does a fixed amount of work at each turn, and improves at one of them.
type stub struct {
	turns, improvesAt int
}

func (s *stub) Advance(best []int32, _ int) ([]int32, int64) {
	if s.turns++; s.turns == s.improvesAt {
		return best, minLead
	}
	return nil, minLead
}

func TestTimeGoesToASearchForAWhileAfterItImproves(t *testing.T) {
	first, second, idle := &stub{improvesAt: 20}, &stub{}, &stub{}
	p := &Portfolio{}
	for _, s := range []*stub{first, second, idle} {
		p.members = append(p.members, &member{search: s, share: 1})
	}
	turnsIn := func(rounds int) [3]int {
		before := [3]int{first.turns, second.turns, idle.turns}
		for end := p.Rounds + rounds; p.Rounds < end; {
			p.Improve([]int32{1}, 1, 0, end)
		}
		return [3]int{first.turns - before[0], second.turns - before[1], idle.turns - before[2]}
	}
	if turns := turnsIn(57); turns != [3]int{19, 19, 19} {
		t.Errorf("before any improvement, the turns are %v", turns)
	}
	if turns := turnsIn(90); turns[0] < 75 || turns[2] == 0 {
		t.Errorf("after an improvement by the first, the turns are %v", turns)
	}
	turnsIn(100)
	if turns := turnsIn(60); turns[0] > 21 {
		t.Errorf("long after its improvement, the turns are %v", turns)
	}
	second.improvesAt = second.turns + 1
	if turns := turnsIn(90); turns[1] < 75 {
		t.Errorf("after an improvement by the second, the turns are %v", turns)
	}
}

func TestARoundIsASliceOfWorkHoweverSmallTheSteps(t *testing.T) {
	s := &stub{improvesAt: 25}
	p := &Portfolio{slice: 10 * minLead, members: []*member{{search: s, share: 1}}}
	if p.Improve([]int32{1}, 1, 0, 2); s.turns != 20 {
		t.Errorf("two rounds took %d steps of a tenth of a slice", s.turns)
	}
	if outcome := p.Improve([]int32{1}, 1, 0, 3); outcome.Colors == nil || s.turns != 25 {
		t.Errorf("the improvement at step 25 came as %v after %d steps", outcome, s.turns)
	}
}

func TestAHolderKeepsItsShareUntilItIsBeaten(t *testing.T) {
	holder, other := &member{search: &stub{}, share: 1, shareAsHolder: holderShare}, &member{search: &stub{}, share: 1}
	p := &Portfolio{members: []*member{holder, other}}
	p.promote(holder)
	if holder.lead = 0; p.shareOf(holder) != holderShare {
		t.Errorf("after its lead, the holder's share is %v", p.shareOf(holder))
	}
	if p.promote(other); p.shareOf(holder) != 1 {
		t.Errorf("once it is beaten, its share is %v", p.shareOf(holder))
	}
}
