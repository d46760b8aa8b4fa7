package assign

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/assign/flexible"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

const (
	// The shop within a problem gets shopShare of the time, unless it is all of the problem.
	shopShare = 0.6
	// It ends after trialShare of that if the other rules make its schedules longer than by the factor misleading.
	trialShare, misleading = 0.2, 1.15
)

// listStages are those of a search on lists.
type listStages struct{ *search }

// dispatch tries the dispatch rules. If there is no schedule yet, it builds one whatever the budget.
func (s *search) dispatch() {
	b, least := s.newBuilder(s.goalFor(spec.Span)), worstScore
	b.goal.objective = spec.Span
	for _, l := range s.dispatchLists() {
		limit := s.Pool.Limit
		if !s.valid && least == worstScore {
			limit = sched.Limit{}
		}
		switch reached := b.build(&l, math.Inf(1), limit.Meter(sched.Unlimited)); {
		case reached.overrun == 0:
			s.offer(&b.plan, "dispatch")
		case !s.valid && reached.below(least):
			least = reached
			s.best.copyFrom(&b.plan)
		}
	}
}

// findValid shortens the schedule too, since one that is too long for its colors is the usual fault.
func (s listStages) findValid() {
	s.shorten(func() bool { return s.valid }, math.Inf(1))
}

func (s listStages) lowerCost() {
	if s.problem.Objective == spec.Span {
		s.shorten(s.leastCost, float64(s.CostBound))
	} else if !s.leastCost() {
		s.anneal(s.goalFor(spec.Count), s.startLists(), hotLists, float64(s.CostBound), s.leastCost)
	}
}

func (s listStages) lowerPenalty() {
	g, heat := s.goalFor(spec.LeastPenalty), hotLists
	if s.problem.Objective != spec.LeastPenalty || s.orderChains(g) {
		heat = warmLists
	}
	s.anneal(g, s.startLists(), heat, s.enoughPenalty(), s.leastPenalty)
}

// startLists returns some that lead to the best plan or near it: with its times, without them, and with only its machines.
func (s listStages) startLists() []list {
	exact := s.listOf(&s.best)
	var early, free list
	early.copyFrom(&exact)
	free.copyFrom(&exact)
	for node := range s.nodes {
		for i := range s.kinds {
			if i != s.timed {
				clear(s.kinds[i].of(s.partsIn(free.wishes, node)))
			}
		}
	}
	if !s.valid {
		return []list{free, early}
	}
	copy(exact.wait, s.best.start)
	return []list{free, early, exact}
}

// shorten searches the shop in the problem, and then anneals the lists under all rules, until it is done or a span is enough.
func (s listStages) shorten(done func() bool, enough float64) {
	if done() {
		return
	}
	g, heat := s.goalFor(spec.Span), hotLists
	g.objective = spec.Span
	var fromShop []list
	if shop := s.flexibleShop(); shop != nil && !slices.Contains(s.best.start, 0) && (s.problem.MaxChanges == nil || s.mostMayChange()) {
		var good bool
		if fromShop, good = s.searchShop(shop, g, done); done() || shop.whole && s.valid {
			return
		} else if good {
			heat = warmLists
		}
	}
	s.anneal(g, append(s.startLists(), fromShop...), heat, enough, done)
}

func (s listStages) mostMayChange() bool { return 2**s.problem.MaxChanges >= s.problem.MostChanges() }

// searchShop builds the shop's schedules under all rules as they come. It returns the list of the most promising, which need not
// be valid, and whether the other rules cost it little.
func (s listStages) searchShop(shop *flexibleShop, g goal, done func() bool) (promising []list, good bool) {
	limit, b := s.Pool.Limit, s.newBuilder(g)
	if !shop.whole {
		limit = limit.Share(shopShare)
	}
	population, least := flexible.NewPopulation(shop.Shop, shop.scheduleOf(&s.best), s.Pool.Lanes, s.newRandom()), math.Inf(1)
	s.inRounds(limit, population.Work, func(spent float64) bool {
		for _, schedule := range population.Meet(spent) {
			if float64(schedule.Makespan) >= least {
				continue
			}
			l := shop.listOf(schedule)
			reached := b.build(&l, math.Inf(1), s.Pool.Limit.Meter(sched.Unlimited))
			if reached.overrun == 0 {
				s.offer(&b.plan, "critical path")
			}
			if cost := float64(shop.timeOf(int(reached.cost)+1)) + float64(reached.overrun)/2; cost < least {
				promising, least = []list{l}, cost
			}
		}
		good = least <= misleading*float64(population.Least())
		return done() || !shop.whole && !good && spent >= trialShare
	})
	return promising, good
}

// anneal begins with the best of some lists.
func (s listStages) anneal(g goal, starts []list, heat, enough float64, done func() bool) {
	limit, lanes, offered := s.Pool.Limit, make([]*listLane, s.Pool.Lanes), worstScore
	randoms := make([]rng.Source, len(lanes))
	for i := range randoms {
		randoms[i] = s.newRandom()
	}
	var relay relay
	s.inRounds(limit, func(i int, meter *sched.Meter, spent float64) {
		if lanes[i] == nil {
			lanes[i] = s.newListLane(g, starts, randoms[i], limit.Meter(sched.Unlimited))
		}
		lanes[i].run(meter, limit, cooled(heat, coldLists, spent), enough)
	}, func(spent float64) bool {
		if best := leader(lanes, func(a, b *listLane) bool { return a.lowest.below(b.lowest) }); best.lowest.below(offered) {
			if offered = best.lowest; offered.overrun == 0 {
				s.offer(&best.record, "list annealing")
			} else if !s.valid {
				s.best.copyFrom(&best.record)
			}
		}
		if ahead := leader(lanes, func(a, b *listLane) bool { return a.present.below(b.present) }); relay.due(spent) && ahead.present != worstScore {
			for _, l := range lanes {
				l.follow(ahead, limit.Meter(sched.Unlimited))
			}
		}
		return done()
	})
}

// follow has a lane go on from the current list of another.
func (l *listLane) follow(ahead *listLane, meter *sched.Meter) {
	if l != ahead {
		l.trial.copyFrom(&ahead.current)
		if next := l.build(&l.trial, math.Inf(1), meter); next != worstScore {
			l.accept(next)
		}
	}
}
