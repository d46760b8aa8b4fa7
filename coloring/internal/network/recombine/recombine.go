package recombine

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	firstSize = 20
	// A population ends once it is all equally good, or after maxIdle generations that gain next to nothing.
	maxIdle = 4
	// maxPopulationCells bounds the colors that a population holds, and so its memory.
	maxPopulationCells = 1 << 24
)

// Search is a series of populations. Each is twice as large as the last, since a larger one ends at a better plan, and the
// last is as large as the budget allows.
type Search struct {
	*Tables
	pool  sched.Pool
	lanes []*lane
	best  *plan
	// bred is the least cost of a plan that owes nothing to the start.
	bred float64

	population []*plan
	size       int
	// next is the first parent of the next child.
	next int
	// lowest and total are the least cost in the population and the sum, as of the generation in which either last fell.
	lowest, total float64
	idle          int
	// rounds counts the calls of Advance since the population began.
	rounds int
}

// NewSearch returns a Search whose best plan so far is the start, which must be valid.
func (t *Tables) NewSearch(start []int32, pool sched.Pool, seed uint64) *Search {
	s := &Search{Tables: t, pool: pool, size: firstSize, lowest: math.Inf(1), bred: math.Inf(1)}
	for i := range pool.Lanes {
		s.lanes = append(s.lanes, t.newLane(rng.New(seed, uint64(i))))
	}
	s.best = s.lanes[0].newPlan(start)
	return s
}

// Best returns the best plan, which is valid, and its penalty up to rounding. The caller must not change it.
func (s *Search) Best() ([]int32, float64) { return s.best.values, s.best.cost * s.unit }

// Bred returns the least penalty in any population so far, which the start has no part in. A plan that is not valid costs more than the start.
func (s *Search) Bred() float64 { return s.bred * s.unit }

// Advance does a round of work, given about how many more there will be.
func (s *Search) Advance(work int64, roundsLeft float64) {
	s.rounds++
	if len(s.population) < s.size {
		for _, p := range s.produce(work, s.size-len(s.population), func(l *lane, _ int) *plan { return l.newPlan(nil) }) {
			if p != nil {
				s.population = append(s.population, p)
			}
		}
		return
	}
	children := s.produce(work, s.size-s.next, func(l *lane, i int) *plan {
		return l.cross(s.population[s.next+i], s.population[(s.next+i+1+l.random.Below(s.size-1))%s.size])
	})
	for i, child := range children {
		if child != nil {
			s.population[s.next+i] = child
		}
	}
	if gap := slices.Index(children, nil); gap >= 0 {
		s.next += gap
	} else if s.next = 0; s.stalled() {
		s.restart(roundsLeft)
	}
}

// produce has the lanes take turns at up to count plans, and leaves nil for those that their work did not reach.
func (s *Search) produce(work int64, count int, one func(l *lane, i int) *plan) []*plan {
	plans := make([]*plan, count)
	s.pool.Each(len(s.lanes), work, func(index int, meter *sched.Meter) {
		l := s.lanes[index]
		l.work = 0
		for i := index; i < count && meter.Spend(l.work); i += len(s.lanes) {
			l.work = 0
			plans[i] = one(l, i)
		}
	})
	for _, p := range plans {
		if s.consider(p); p != nil {
			s.bred = min(s.bred, p.cost)
		}
	}
	return plans
}

func (s *Search) consider(p *plan) {
	if p == nil || p.cost >= s.best.cost {
		return
	}
	if s.lanes[0].evaluate(p); p.cost < s.best.cost { // afresh, since a cost that is handed down gathers rounding errors
		s.best = p
	}
}

func (s *Search) stalled() bool {
	lowest, total := math.Inf(1), 0.0
	for _, p := range s.population {
		lowest, total = min(lowest, p.cost), total+p.cost
	}
	if s.idle++; lowest < s.lowest || total < s.total*(1-1e-3) {
		s.lowest, s.total, s.idle = lowest, total, 0
	}
	return s.idle >= maxIdle || s.idle > 0 && total <= lowest*float64(s.size)*(1+1e-9)
}

// restart lets the best plan so far take what it can from the population, and begins the next.
func (s *Search) restart(roundsLeft float64) {
	last := slices.MinFunc(s.population, func(a, b *plan) int { return cmp.Compare(a.cost, b.cost) })
	s.consider(s.lanes[0].cross(s.best, last))
	// Twice the size takes a little over twice the time.
	growth, affordable := 2.0, math.Pow(0.85*roundsLeft/float64(s.rounds), 0.9)
	if affordable < growth+growth*growth {
		growth = affordable
	}
	s.size = max(min(int(growth*float64(s.size)), maxPopulationCells/len(s.offsets)), firstSize)
	s.population, s.lowest, s.idle, s.rounds = nil, math.Inf(1), 0, 0
}
