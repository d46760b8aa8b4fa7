package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// A settler completes a plan in slots. It puts each node where those in its way weigh the least, and a node gains weight each time
// that it has to evict, so the hard ones end up staying.
type settler struct {
	*evictor
	// waiting lists the nodes without a start, the next one last. Closed marks the slots that none may take.
	waiting []int32
	closed  []bool
	// nearest is the state in which the fewest were waiting.
	nearest plan
	fewest  int
	tolls   []float64
	byToll  []int32
}

// newSettler begins with the nodes that are hardest to place.
func (e *evictor) newSettler() *settler {
	s := &settler{evictor: e, closed: make([]bool, e.last+1), tolls: make([]float64, e.last+1), fewest: math.MaxInt}
	hardness := make([]float64, e.nodes)
	for node := range e.nodes {
		if e.placed(node) {
			continue
		}
		s.waiting = append(s.waiting, node)
		hardness[node] = float64(1+len(e.rivals[node])+len(e.links[node])) * float64(e.last) / float64(e.startCount(node))
		for i := range e.kinds {
			hardness[node] *= 1 + e.kinds[i].scarcity(node)
		}
	}
	slices.SortStableFunc(s.waiting, func(a, b int32) int { return cmp.Compare(hardness[a], hardness[b]) })
	return s
}

// startCount is about the number of a node's starts, and at least 1.
func (m *Model) startCount(node int32) int {
	if m.choices[node] != nil {
		return len(m.choices[node])
	}
	return max(min(m.deadline[node], m.last)-m.release[node]+1, 1)
}

// scarcity is the inverse of the share of the resources that can hold a node.
func (k *kind) scarcity(node int32) float64 {
	if k.exempt(node) {
		return 0
	}
	fitting := 0.5
	for _, option := range k.options[node] {
		if k.capacity(option.resource) >= option.load {
			fitting++
		}
	}
	return float64(k.Count) / fitting
}

// run reports whether all nodes are placed.
func (s *settler) run(meter *sched.Meter) bool {
	for len(s.waiting) > 0 {
		if !meter.Spend(s.takeWork() + 5*s.last) {
			s.keepNearest()
			return false
		}
		s.step()
	}
	return true
}

func (s *settler) step() {
	node := s.waiting[len(s.waiting)-1]
	if s.waiting = s.waiting[:len(s.waiting)-1]; !s.settle(node) {
		// Only nodes that cannot move are in its way, or it has drawn badly. The others go first.
		s.waiting = slices.Insert(s.waiting, 0, node)
	}
}

func (s *settler) keepNearest() {
	if missing := s.missing(); missing < s.fewest {
		s.fewest = missing
		s.nearest.copyFrom(&s.plan)
	}
}

func (s *state) missing() (count int) {
	for _, start := range s.start {
		if start == 0 {
			count++
		}
	}
	return count
}

// settle places a node, in the first slot that is free or else by force, and reports whether it could.
func (s *settler) settle(node int32) bool {
	clear(s.tolls)
	for _, other := range s.rivals[node] {
		s.tolls[s.colors[other]] += s.weights[other]
	}
	s.byToll, s.work = s.byToll[:0], s.work+2*len(s.rivals[node])
	for slot := 1; slot <= s.last; slot++ {
		if s.closed[slot] || !s.mayStart(node, slot) {
			continue
		}
		if s.tolls[slot] == 0 && s.fitsBesideRivals(node, slot) && s.packs(node, slot) {
			s.set(node, slot)
			s.commit()
			return true
		}
		s.byToll = append(s.byToll, int32(slot))
	}
	if len(s.waiting)+1 < s.fewest && len(s.waiting) < 10 {
		s.keepNearest()
	}
	s.random.Shuffle(s.byToll)
	slices.SortStableFunc(s.byToll, func(a, b int32) int { return cmp.Compare(s.tolls[a], s.tolls[b]) })
	best, least, bestRandom := 0, math.Inf(1), s.random
	for _, slot := range s.byToll {
		if s.tolls[slot] >= least {
			break
		}
		before, random := s.mark(), s.random
		if s.force(node, int(slot), nil) && s.toll < least {
			best, least, bestRandom = int(slot), s.toll, random
		}
		s.rollBack(before)
	}
	if s.weights[node] += 1 + s.random.Float(); best == 0 {
		return false
	}
	return s.forceAgain(node, best, bestRandom)
}

// packs chooses the resources that leave the most room for others.
func (s *state) packs(node int32, time int) bool {
	for i := range s.kinds {
		if !s.pick(i, node, time, true) {
			return false
		}
	}
	return true
}

// forceAgain repeats a trial of force with its draws. The order of bookings may have changed since, so it can still fail.
func (s *settler) forceAgain(node int32, slot int, draws rng.Source) bool {
	before, random := s.mark(), s.random
	s.random = draws
	forced := s.force(node, slot, nil)
	if s.random = random; !forced {
		s.rollBack(before)
		return false
	}
	for _, other := range s.evicted { // at any place, since a fixed order would go around in circles
		s.waiting = append(s.waiting, other)
		last := len(s.waiting) - 1
		at := last - s.random.Below(min(len(s.waiting), 20))
		s.waiting[at], s.waiting[last] = s.waiting[last], s.waiting[at]
	}
	s.commit()
	return true
}

// firstPass gives each node one try, and reports whether all are placed then.
func (s *settler) firstPass() bool {
	for range len(s.waiting) {
		s.step()
	}
	s.keepNearest()
	return len(s.waiting) == 0
}

// nearStored returns the whole plan, brought toward the stored one if it makes too many changes.
func (s *settler) nearStored() *plan {
	if s.excessChanges() > 0 {
		s.toward(new(s.planOf(s.Stored())))
	}
	return &s.plan
}
