package shop

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

const (
	// The exact search gets firstProofWork after the first round. Each later try gets four times as much, after eight times
	// as many rounds, so that a problem that is too hard for it loses little.
	firstProofWork, proofGrowth, roundGrowth = 8_000_000, 4, 8
	// A project's models share populationTrial rounds, since the first of a population only draws lists at random.
	populationTrial = 40
	// roundWork is that of a lane in a round, for each node and at most, unless one schedule takes longer.
	roundWorkPerNode, maxRoundWork = 40_000, 4_000_000
)

// Settings say how long to search, and with what.
type Settings struct {
	// Pool's limit should have a deadline unless Rounds is set, since the searches spread their effort over the budget.
	Pool sched.Pool
	// Rounds, if positive, bounds the search in counted work: slices of a few milliseconds on each lane.
	Rounds int
	Seed   uint64
	// Enough is a span or a penalty at which the search ends.
	Enough float64
	// Improved is called with each better valid plan, on the caller's goroutine.
	Improved func(plan []int32, source string)
}

// A Search holds the best schedule so far, which need not be valid.
type Search struct {
	*Model
	// Rounds counts the work done.
	Rounds int

	settings Settings
	goal     goal
	schedule *schedule
	best     []int
	least    score
}

// NewSearch starts from a valid plan, or from nothing if that is nil. Of several models it takes the one that does best in
// a short trial, for which it needs the pool and the seed of the settings.
func NewSearch(models []*Model, plan []int32, settings Settings) *Search {
	s := models[0].newSearch(nil)
	if len(models) > 1 {
		s = mostPromising(models, settings)
	}
	if plan != nil {
		given := s.newSearch(plan)
		if !s.Valid() || !s.problem.Checker.Better(s.Plan(), plan) {
			return given
		}
	}
	return s
}

func mostPromising(models []*Model, settings Settings) (best *Search) {
	settings.Rounds, settings.Enough, settings.Improved = 1, 0, func([]int32, string) {}
	if models[0].breeds() {
		settings.Rounds = max(populationTrial/len(models), 1)
	}
	for _, m := range models {
		s := m.newSearch(nil)
		if s.Shorten(settings); s.Valid() && m.problem.Objective == spec.LeastPenalty {
			s.LowerPenalty(settings, int(m.problem.LastColor()))
		}
		if best == nil || s.least.below(best.least) {
			best = s
		}
	}
	return best
}

func (m *Model) newSearch(plan []int32) *Search {
	s := &Search{Model: m, schedule: m.newSchedule(), least: worstScore}
	if plan != nil {
		s.best, s.least = m.times(plan), score{}
	}
	return s
}

// onlyLateness reports whether all penalties are on being late, so that no node gains from waiting.
func (m *Model) onlyLateness() bool { return !m.problem.Features().Has(spec.OtherPenalties) }

// Valid reports whether Plan breaks no rule.
func (s *Search) Valid() bool { return s.least.overrun == 0 }

// Plan returns the best schedule, with no color for enough nodes that the others break no rule.
func (s *Search) Plan() []int32 {
	if s.Valid() {
		return s.plan(s.best)
	}
	if s.best == nil {
		return make([]int32, len(s.duration))
	}
	part, _ := s.validPart(s.best, s.horizon)
	return part.colors
}

// Shorten looks for a valid plan, and then for shorter ones. It reports whether it has proved that there is no better
// one, or none at all.
func (s *Search) Shorten(settings Settings) (proved bool) {
	return s.minimize(settings, goal{horizon: s.horizon})
}

// LowerPenalty is Shorten for the penalty of a valid plan, which stays within a span.
func (s *Search) LowerPenalty(settings Settings, span int) (proved bool) {
	return s.minimize(settings, goal{horizon: span / s.unit, penalty: true})
}

func (s *Search) minimize(settings Settings, g goal) (proved bool) {
	s.settings, s.goal = settings, g
	if s.Valid() {
		s.least = s.schedule.judge(g, s.best, 0)
	}
	s.dispatch()
	var (
		budget               = sched.NewHorizon(settings.Pool.Limit, settings.Rounds)
		work                 = int64(min(roundWorkPerNode*len(s.duration), maxRoundWork))
		nextProof, proofWork = 1, int64(firstProofWork)
		members              *portfolio
	)
	for spent := 0.0; !s.done() && spent < 1 && s.best != nil; spent = budget.Spent() {
		if members == nil || members.valid != s.Valid() {
			members = s.newPortfolio()
		}
		s.advance(members, work, spent)
		budget.Rounds++
		if s.Rounds++; budget.Rounds == nextProof && s.provable(g) && !s.done() {
			if s.prove(proofWork) {
				return true
			}
			nextProof, proofWork = nextProof*roundGrowth, proofWork*proofGrowth
		}
	}
	return false
}

func (s *Search) done() bool {
	return s.Valid() && !(score{0, s.settings.Enough / float64(s.unit)}).below(s.least)
}

// dispatch tries the dispatch rules. If there is no schedule yet, it builds one whatever the budget.
func (s *Search) dispatch() {
	limit := s.settings.Pool.Limit
	for _, l := range s.dispatchRules() {
		if s.best != nil && limit.Reached() {
			return
		}
		if overrun := s.schedule.build(l, limit.Meter(sched.Unlimited)); overrun != never {
			s.offer(slices.Clone(s.schedule.start), overrun, "dispatch")
		}
	}
}

func (s *Search) prove(work int64) (exhausted bool) {
	toBeat := worstScore.cost
	if s.Valid() {
		toBeat = s.least.cost
	}
	starts, exhausted := s.enumerate(s.settings.Pool.Limit.Meter(work), s.goal, toBeat)
	if starts != nil {
		s.offer(starts, 0, "exact")
	}
	return exhausted
}

// overrun returns the time by which a whole schedule misses its deadlines and its arcs.
func (m *Model) overrun(starts []int) int {
	sum := 0
	for _, task := range m.tasks {
		ready := starts[task]
		for _, a := range m.incoming[task] {
			ready = max(ready, starts[a.node]+a.lag)
		}
		sum += ready - min(starts[task], m.deadline[task])
	}
	return sum
}

// offer keeps a whole schedule if it is the best so far, and returns its score.
func (s *Search) offer(starts []int, overrun int, source string) score {
	next := s.schedule.judge(s.goal, starts, overrun)
	if next.below(s.least) {
		if s.best, s.least = starts, next; s.Valid() {
			s.settings.Improved(s.plan(starts), source)
		}
	}
	return next
}
