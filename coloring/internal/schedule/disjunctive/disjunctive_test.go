package disjunctive

import (
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// randomShop has jobs that come back to a machine, and operations without one. Odd seeds add assembly and setups.
func randomShop(seed uint64) *Shop {
	const size, machines = 40, 4
	random := rng.New(seed, 0)
	s := &Shop{Deadlines: slices.Repeat([]int32{NoDeadline}, size), Successors: make([][]Arc, size), Order: lists.Identity[int32](size), Machines: make([][]int32, machines)}
	for v := range int32(size) {
		s.Durations, s.Releases = append(s.Durations, int32(1+random.Below(20))), append(s.Releases, int32(random.Below(8)/7*random.Below(50)))
		if machine := random.Below(machines + 1); machine < machines {
			s.Machines[machine] = append(s.Machines[machine], v)
		}
		if v%5 != 4 {
			s.Successors[v] = []Arc{{v + 1, int32(random.Below(3))}}
		} else if later := v + 2 + int32(random.Below(20)); seed%2 == 1 && later < size {
			s.Successors[v] = []Arc{{later, 0}}
		}
		if seed%2 == 1 {
			s.Setups = append(s.Setups, make([]int32, size))
			for slot := range s.Setups[v] {
				s.Setups[v][slot] = int32(random.Below(30))
			}
		}
	}
	return s.Prepare()
}

// naiveEnds finds the ends of a graph from its machines' orders alone, and nil if they make a cycle.
func naiveEnds(g *graph) []int32 {
	ends := make([]int32, g.none()+1)
	for range g.none() + 2 {
		before := slices.Clone(ends)
		for v := range g.none() {
			start := g.Releases[v]
			for _, arc := range g.predecessors[v] {
				start = max(start, ends[arc.Operation]+arc.Wait)
			}
			for u := g.ops[v].prev; u != g.none(); u = g.ops[u].prev {
				start = max(start, ends[u]+g.setup(u, v))
			}
			ends[v] = start + g.Durations[v]
		}
		if slices.Equal(ends, before) {
			return ends
		}
	}
	return nil
}

func inOrder(s *Shop) []int {
	keys := make([]int, len(s.Order))
	for i, v := range s.Order {
		keys[v] = i
	}
	return keys
}

func TestEachTabuStepKeepsTheLongestPathsExact(t *testing.T) {
	for seed := range uint64(20) {
		s := randomShop(seed)
		search := newTabu(s, rng.New(seed, 1))
		search.restart(inOrder(s), 0)
		first, shortest := search.length, search.length
		for step := 0; step < 300 && search.advance(sched.Limit{}.Meter(sched.Unlimited), shortest); step++ {
			if want := naiveEnds(&search.graph); !slices.Equal(search.end, want) || search.length != slices.Max(want) {
				t.Fatalf("seed %d, step %d: the ends are %v and the length %d, want %v", seed, step, search.end, search.length, want)
			}
			shortest = min(shortest, search.length)
		}
		if shortest >= first {
			t.Errorf("seed %d: the length stayed at %d", seed, first)
		}
	}
}

func TestAnnealingTakesBackEachMoveThatItRejects(t *testing.T) {
	for seed := range uint64(20) {
		s := randomShop(seed)
		var dues []Due
		for v := int32(4); v < s.none(); v += 5 {
			dues = append(dues, Due{v, 60, float64(v)})
		}
		lane := NewLateness(s, dues, NoDeadline, inOrder(s), sched.Pool{}, seed).newLane(0)
		lane.restart()
		first := lane.cost
		for try := 0; try < 500 && len(lane.critical) > 0; try++ {
			lane.try(lane.unit)
			cost, _ := lane.price()
			if want := naiveEnds(&lane.graph); !slices.Equal(lane.end, want) || lane.cost != cost {
				t.Fatalf("seed %d, try %d: the ends are %v at the cost %v, want %v at %v", seed, try, lane.end, lane.cost, want, cost)
			}
		}
		if lane.lowest >= first {
			t.Errorf("seed %d: the cost stayed at %v", seed, first)
		}
	}
}
