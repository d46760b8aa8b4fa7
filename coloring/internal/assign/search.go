package assign

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

const (
	// maxSlots is the most colors that are searched as slots, and spareSlots how many a first plan without a limit gets beyond its own.
	maxSlots, spareSlots = 1024, 8
	// roundWork is that of a lane in a round, for each node and at most.
	roundWorkPerNode, maxRoundWork = 40_000, 4_000_000
	// A small problem gets openingRounds before the exact search.
	openingRounds = 2
	// colorShare is the part of the time for the count or the span, if there are penalties too.
	colorShare = 0.7
)

// Settings say how long to search, and with what.
type Settings struct {
	// Pool's limit should have a deadline unless Rounds is set, since the searches spread their effort over the budget.
	Pool sched.Pool
	// Rounds, if positive, bounds each stage in counted work: slices of a few milliseconds on each lane.
	Rounds int
	Seed   uint64
	// Slots asks for the searches on slots, which the problem gets unless its plans have too many colors.
	Slots bool
	// No valid plan has a count or a span below CostBound, or a penalty below PenaltyBound.
	CostBound    int
	PenaltyBound float64
	// Improved is called with the count or the span and the penalty of each better plan, on the caller's goroutine.
	Improved func(cost int, penalty float64, source string)
}

// A Result is the best plan. Unless it is Valid, it is the nearest miss, which breaks no rule and leaves nodes without a color.
type Result struct {
	spec.Plan
	Valid bool
	// Proved says that there is no better plan, or none at all.
	Proved bool
	Rounds int
}

// A search holds the best plan so far.
type search struct {
	*Model
	Settings
	// best has a cost and a penalty if it is valid. Otherwise it may be empty, or break any rule.
	best          plan
	valid, proved bool
	cost          int
	penalty       float64
	judge         *state
	rounds        int
	streams       uint64
}

// Solve finds the best plan that it can. The start has no colors, or is valid and wins a tie. The model must have no Obstacle.
func (m *Model) Solve(start spec.Plan, settings Settings) Result {
	s := &search{Model: m, Settings: settings, judge: m.newState()}
	if start.Colors != nil {
		s.offer(new(m.planOf(start)), "start")
	}
	if !s.Slots || m.last > maxSlots {
		s.dispatch()
	}
	s.chooseSlots()
	if whole := s.Settings; m.nodes <= maxExactNodes {
		s.Rounds = openingRounds
		s.Pool.Limit = whole.Pool.Limit.Share(0.2)
		s.improve()
		s.Settings = whole
		s.prove()
	}
	if !s.proved {
		s.improve()
	}
	if !s.valid {
		s.judge.loadValidPart(&s.best)
		return Result{Plan: m.export(&s.judge.plan), Proved: s.proved, Rounds: s.rounds}
	}
	s.polish()
	return Result{m.export(&s.best), true, s.proved, s.rounds}
}

// chooseSlots goes over to a model with slots, if that is asked for and the colors are few enough.
func (s *search) chooseSlots() {
	last := s.last
	if last > maxSlots && s.valid {
		last = s.best.span() + spareSlots
	}
	if s.Slots && last <= maxSlots {
		s.Model = s.inSlots(last)
		s.judge = s.newState()
	}
}

// improve finds a valid plan, lowers its count or its span, and then its penalty.
func (s *search) improve() {
	p, whole := s.problem, s.Pool.Limit
	stages := stages(listStages{s})
	if s.slots {
		stages = slotStages{s}
	}
	if !s.valid {
		stages.findValid()
	}
	if s.valid && p.Objective != spec.LeastPenalty {
		if p.HasPenalties() {
			s.Pool.Limit = whole.Share(colorShare)
		}
		stages.lowerCost()
		s.Pool.Limit = whole
	}
	if s.valid && p.HasPenalties() && !s.leastPenalty() {
		stages.lowerPenalty()
	}
}

// stages are those of a search on slots, or on lists.
type stages interface {
	findValid()
	lowerCost()
	lowerPenalty()
}

func (s *search) leastCost() bool { return s.valid && s.cost <= s.CostBound }

func (s *search) enoughPenalty() float64 { return s.PenaltyBound * (1 + spec.Rounding) }

func (s *search) leastPenalty() bool { return s.valid && s.penalty <= s.enoughPenalty() }

// goalFor returns the goal with an objective. The penalty is lowered within the count or the span that has been reached.
func (s *search) goalFor(objective spec.Objective) goal {
	g := goal{objective, s.last, s.problem.ColorLimit()}
	switch {
	case objective != spec.LeastPenalty:
	case s.problem.Objective == spec.Span:
		g.ceiling = s.cost
	case s.problem.Objective == spec.Count:
		g.colorLimit = s.cost
	}
	return g
}

// offer keeps a plan that breaks no rule if it is the best so far, and keeps the limit on changes.
func (s *search) offer(p *plan, source string) {
	s.judge.load(p)
	cost, penalty := s.judge.colorCost(), s.judge.cost
	better := penalty < s.penalty*(1-spec.Rounding)
	if s.problem.Objective != spec.LeastPenalty && cost != s.cost {
		better = cost < s.cost
	}
	if s.judge.sound() && (better || !s.valid) {
		s.best.copyFrom(p)
		s.valid, s.cost, s.penalty = true, cost, penalty
		s.Improved(cost, penalty, source)
	}
}

func (s *search) newRandom() rng.Source {
	s.streams++
	return rng.New(s.Seed, s.streams)
}

func (s *search) roundWork() int64 { return int64(min(roundWorkPerNode*int(s.nodes), maxRoundWork)) }

// inRounds has each lane work for a round and then calls meet, until the budget ends or meet reports that all is done. Both are
// told what part of the budget is spent.
func (s *search) inRounds(limit sched.Limit, work func(lane int, meter *sched.Meter, spent float64), meet func(spent float64) (done bool)) {
	pool, budget := s.Pool, sched.NewHorizon(limit, s.Rounds)
	pool.Limit = limit
	for spent := budget.Spent(); spent < 1; spent = budget.Spent() {
		pool.Each(pool.Lanes, s.roundWork(), func(lane int, meter *sched.Meter) { work(lane, meter, spent) })
		budget.Rounds++
		if s.rounds++; meet(spent) {
			return
		}
	}
}

// A relay tells when the lanes of an annealing all go on from the best of them. They part early, and the later the cooling, the
// less a worse lane can catch up.
type relay struct{ passed int }

func (r *relay) due(spent float64) bool {
	points := [...]float64{0.55, 0.7, 0.8, 0.9}
	due := r.passed < len(points) && spent >= points[r.passed]
	if due {
		r.passed++
	}
	return due
}

// leader returns the lane with the least figure.
func leader[Lane any](lanes []Lane, below func(a, b Lane) bool) Lane {
	return slices.MinFunc(lanes, func(a, b Lane) int {
		if below(a, b) {
			return -1
		}
		return 0
	})
}

func cooled(hot, cold, spent float64) float64 { return hot * math.Pow(cold/hot, spent) }
