package shop

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/schedule/disjunctive"
)

const (
	// All members run in the first openingRounds, and later in one of trailingPeriod rounds. In the others only the leader does.
	openingRounds, trailingPeriod = 4, 12
	// Once polishShare of the budget is spent, the annealing takes up the best schedule if that has penalties which the
	// job shop's searches do not aim at.
	polishShare = 0.95
)

const listAnnealing = "list annealing"

// An improver does a round of work, once a part of its budget is spent, and returns a better schedule or nil.
type improver interface {
	Advance(work int64, spent float64) []int
}

// A member is one of the searches that take turns on a problem. They share no schedules, so that each is judged by its own.
type member struct {
	improver
	source string
	least  score
}

// A portfolio is the members for a goal. The annealing, which takes every rule, is the last, unless the job shop is the whole problem,
// or it is a project, whose population of lists takes every rule too.
type portfolio struct {
	members []member
	rounds  int
	// valid says that they began with a valid schedule, and polishes that the annealing is still to take up the best one.
	valid, polishes bool
	// blind counts the first members that have nothing to show until they find a valid schedule, and so never miss a round.
	blind int
}

func (s *Search) newPortfolio() *portfolio {
	p, g := &portfolio{valid: s.Valid()}, s.goal
	add := func(source string, searches ...improver) {
		for _, search := range searches {
			p.members = append(p.members, member{search, source, s.least})
		}
	}
	j := s.jobShop()
	whole := j != nil && j.whole && s.problem.MaxChanges == nil && (!g.penalty || s.onlyLateness())
	if j != nil && (whole || j.central) && (!g.penalty || s.dues() != nil) {
		add("critical path", s.criticalPathSearches(j)...)
		add("few changes", s.searchesWithinChanges(j)...)
		if p.polishes = g.penalty && !s.onlyLateness(); !p.valid {
			p.blind = len(p.members)
		}
		if whole && (p.valid || !s.dated) {
			return p
		}
	}
	if p.members == nil && p.valid && !g.penalty && s.breeds() {
		add("list population", s.newPopulation(g, s.best, s.settings.Pool, s.settings.Seed))
		return p
	}
	add(listAnnealing, s.newAnnealing(g, s.best, s.settings.Pool, s.settings.Seed))
	return p
}

// criticalPathSearches returns those that make schedules afresh, which are of no use if few nodes may change.
func (s *Search) criticalPathSearches(j *jobShop) (searches []improver) {
	pool, seed, limited := s.settings.Pool, s.settings.Seed, s.problem.MaxChanges != nil
	horizon := int32(min(s.goal.horizon, math.MaxInt32/2))
	if limited && !s.problem.MostMayChange() {
		return nil
	}
	toBeat := horizon + 1
	if s.Valid() {
		toBeat = int32(min(s.makespan(s.best), int(toBeat)))
	}
	for _, j := range []*jobShop{j.withBoundariesAside(), j} {
		switch {
		case j == nil:
		case s.goal.penalty:
			searches = append(searches, disjunctive.NewLateness(j.withSideRules(s.goal, pool.Limit, limited), s.dues(), horizon, s.best, pool, seed))
		default:
			searches = append(searches, disjunctive.NewMakespan(j.withSideRules(s.goal, pool.Limit, limited), s.best, toBeat, pool, seed))
		}
	}
	return searches
}

// searchesWithinChanges returns the one that stays near the stored plan, if there is a limit on changes and a schedule within it.
func (s *Search) searchesWithinChanges(j *jobShop) []improver {
	p, pool := s.problem, s.settings.Pool
	if p.MaxChanges == nil || !s.Valid() || max(s.makespan(s.best), s.makespan(s.times(p.Stored))) > disjunctive.LongestWithCuts {
		return nil
	}
	var dues []disjunctive.Due
	if s.goal.penalty {
		dues = s.dues()
	}
	shop, horizon := j.withSideRules(goal{horizon: s.goal.horizon}, pool.Limit, false), int32(min(s.goal.horizon, math.MaxInt32))
	return []improver{disjunctive.NewChanges(shop, s.changeLimit(), dues, horizon, s.best, pool, s.settings.Seed)}
}

// advance gives a round of work to the member with the best schedule of its own, and now and then to the others. A small
// problem has time for all.
func (s *Search) advance(p *portfolio, work int64, spent float64) {
	leader, last := 0, len(p.members)-1
	for i, m := range p.members {
		if m.least.below(p.members[leader].least) {
			leader = i
		}
	}
	if p.polishes && spent >= polishShare && leader != last {
		p.members = slices.Delete(p.members, 0, last)
		p.members[0].improver, p.polishes, leader = s.newAnnealing(s.goal, s.best, s.settings.Pool, s.settings.Seed), false, 0
	}
	if p.polishes { // so that the others are through by then
		spent = min(spent/polishShare, 0.999)
	}
	all := p.rounds < openingRounds || p.rounds%trailingPeriod == 0 || len(s.tasks) <= maxExactTasks
	// On a large shop, the first member needs much of its budget to pass the annealing. It does, unless cuts fail it.
	first, cutting := p.members[0].improver.(interface{ Outmatched() bool })
	favored := cutting && p.members[leader].source == listAnnealing && !first.Outmatched()
	p.rounds++
	for i := range p.members {
		if m := &p.members[i]; (all || i == leader || i < p.blind || i == 0 && favored) && !s.done() {
			starts, overrun := m.Advance(work, spent), 0
			if starts == nil {
				continue
			}
			if _, mayBeInvalid := m.improver.(*annealing); mayBeInvalid {
				overrun = s.overrun(starts)
			}
			if reached := s.offer(starts, overrun, m.source); reached.below(m.least) {
				m.least = reached
			}
		}
	}
}
