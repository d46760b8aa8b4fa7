package assign

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// slotStages are those of a search on slots.
type slotStages struct{ *search }

func (s slotStages) findValid() {
	s.settleFrom(func(*state) []bool { return nil })
}

// settleFrom has each lane complete a plan that it prepares, and reports whether one was kept. Prepare returns the closed slots, or nil.
func (s slotStages) settleFrom(prepare func(*state) []bool) bool {
	lanes, done, improved := make([]*settler, s.Pool.Lanes), make([]bool, s.Pool.Lanes), false
	for i := range lanes {
		e := s.newState().newEvictor(s.newRandom())
		closed := prepare(e.state)
		lanes[i] = e.newSettler()
		copy(lanes[i].closed, closed)
	}
	if !s.valid { // a first pass is made whatever the budget
		done[0] = lanes[0].firstPass()
	}
	finish := func(float64) bool {
		for i, l := range lanes {
			if done[i] {
				cost, valid := s.cost, s.valid
				s.offer(l.nearStored(), "eviction")
				improved = improved || s.valid != valid || s.cost < cost
			}
		}
		return slices.Contains(done, true)
	}
	if !finish(0) {
		s.inRounds(s.Pool.Limit, func(i int, meter *sched.Meter, _ float64) { done[i] = lanes[i].run(meter) }, finish)
	}
	if nearest := leader(lanes, func(a, b *settler) bool { return a.fewest < b.fewest }); !s.valid {
		s.best = nearest.nearest
	}
	return improved
}

// lowerCost does without the highest slot, or without one of the smallest classes, again and again.
func (s slotStages) lowerCost() {
	for lowered := true; lowered && !s.leastCost() && !s.Pool.Limit.Reached(); {
		lane := 0
		lowered = s.settleFrom(func(st *state) (closed []bool) {
			st.load(&s.best)
			if closed = make([]bool, s.last+1); s.problem.Objective == spec.Span {
				st.ceiling = s.cost - 1
			} else {
				st.colorLimit = s.cost - 1
				closed[st.smallClass(lane)], lane = true, lane+1
			}
			for node := range s.nodes {
				if closed[st.start[node]] || st.start[node] > st.latest(node) {
					st.unset(node)
				}
			}
			st.commit()
			return closed
		})
	}
}

// smallClass returns the slot with the fewest nodes, or the one with a later rank. Those with a fixed node come last.
func (s *state) smallClass(rank int) int32 {
	sizes := make([]int, s.last+1)
	for node, color := range s.colors {
		if sizes[color]++; s.fixed(int32(node)) {
			sizes[color] += int(s.nodes)
		}
	}
	inUse := spec.InUse(s.colors)
	slices.SortStableFunc(inUse, func(a, b int32) int { return sizes[a] - sizes[b] })
	return inUse[rank%min(len(inUse), 3)]
}

func (s slotStages) lowerPenalty() {
	c := s.newCooling()
	s.inRounds(s.Pool.Limit, c.work, c.meet)
}
