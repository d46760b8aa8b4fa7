// Package solver runs the searches for a problem. Choose, in route.go, says which, and the other files run what it chose.
//
// A solve has up to three stages, and none undoes what an earlier one gained: the colors (a valid plan, within the limit
// on changes, at the lowest count or span), then the penalty, then the balance.
package solver

import (
	"slices"
	"time"

	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/rename"
)

// A Func is Solve or Repair.
type Func func(limit sched.Limit, p *spec.Problem, given []int32, options Options) (Outcome, *obstacle.Error)

// Solve finds the best coloring that it can. The start, a coloring to beat, may be nil or broken.
func Solve(limit sched.Limit, p *spec.Problem, start []int32, options Options) (Outcome, *obstacle.Error) {
	s := firstRun(limit, p, options)
	if s.features.Has(spec.Resourced) {
		return s.outcome(s.solveWithResources(start))
	}
	if err := s.findObstacle(); err != nil {
		return s.outcome(nil, err)
	}
	if start != nil {
		start = s.usableStart(start)
	}
	return s.outcome(s.search(start))
}

// Repair makes a stored coloring valid with few changes.
func Repair(limit sched.Limit, p *spec.Problem, stored []int32, options Options) (Outcome, *obstacle.Error) {
	s := firstRun(limit, p, options)
	if s.features.Has(spec.Resourced) {
		return s.outcome(s.repairWithResources(stored))
	}
	colors := slices.Clone(stored)
	if faults := p.Checker.Faults(stored); faults > 0 || !p.WithinChanges(stored) {
		if err := s.findObstacle(); err != nil {
			return s.outcome(nil, err)
		}
		if faults > 0 {
			colors = s.repair(s.limit, stored, faults)
		}
		if colors == nil {
			return s.outcome(s.solveAfresh(stored))
		}
		if !p.WithinChanges(colors) {
			var err *obstacle.Error
			if colors, err = s.repairWithinChanges(stored, colors, faults); err != nil {
				return s.outcome(nil, err)
			}
		}
	} else {
		_ = s.boundByTime() // a valid coloring rules out an obstacle
	}
	if p.Objective == spec.LeastPenalty {
		s.reportPenalty(colors, p.Checker.Penalty(colors), "repair")
		return s.outcome(colors, nil)
	}
	s.boundByConstraints()
	s.lowerCost(p.ColorCost(colors), "repair")
	_ = s.boundByClique()
	return s.outcome(colors, nil)
}

func (s *run) solveAfresh(stored []int32) ([]int32, *obstacle.Error) {
	colors, err := s.search(nil)
	if err != nil {
		return nil, err
	}
	return rename.Toward(s.problem, colors, stored), nil
}

// findObstacle returns a contradiction that needs no search, or nil.
func (s *run) findObstacle() *obstacle.Error {
	switch {
	case s.cliqueTooLarge():
		return s.exhausted()
	case s.features.Has(spec.HardConstraints):
		if err := obstacle.Find(s.problem); err != nil {
			return err
		}
	}
	return s.boundByTime()
}

// usableStart returns the start if it has no fault, a repair of it if it has few, and otherwise nil. One new node must
// not cost a plan that took hours to find.
func (s *run) usableStart(start []int32) []int32 {
	// A repair begins with passes over the graph that cannot be stopped, so a very short budget has no room for one.
	const setupPerArc = 200 * time.Nanosecond
	faults := s.problem.Checker.Faults(start)
	switch budget := s.options.Budget; {
	case faults == 0:
		return slices.Clone(start)
	case 2*faults > len(start), budget > 0 && budget < setupPerArc*time.Duration(s.problem.Graph.Size()):
		return nil
	}
	return s.repair(s.limit.Share(0.2), start, faults)
}

// search finds the best coloring that it can. The start is nil, or has no fault.
func (s *run) search(start []int32) ([]int32, *obstacle.Error) {
	if s.Route.Schedule != "" {
		return s.schedule(start)
	}
	return s.searchInStages(start)
}

// searchInStages is search by the network and the searches for graphs.
func (s *run) searchInStages(start []int32) ([]int32, *obstacle.Error) {
	p, whole := s.problem, s.limit
	if p.Nodes() == 0 {
		return []int32{}, nil
	}
	beforeBalance := whole
	if p.Balance && p.HasPenalties() { // which leave few ties to break
		beforeBalance = whole.Share(0.97)
	} else if p.Balance {
		beforeBalance = whole.Share(0.8)
	}
	if s.limit = beforeBalance; p.HasPenalties() && p.Objective != spec.LeastPenalty {
		s.limit = beforeBalance.Share(0.7)
	}
	colors, err := s.colorWithinChanges(start)
	if err != nil && !err.Proved() && p.HasPenalties() && s.limit.Reached() && !whole.Reached() {
		s.limit = whole // without a plan, the penalty has no use for its share
		s.options.Seed++
		colors, err = s.colorWithinChanges(start)
	}
	if err != nil {
		return nil, err
	}
	if s.limit = beforeBalance; p.HasPenalties() {
		colors = s.lowerPenalty(colors)
	}
	if s.limit = whole; p.Balance && !whole.Reached() {
		colors = s.balance(colors)
	}
	return colors, nil
}

// color returns a coloring without a fault, at the lowest count or span that it finds, or under LeastPenalty the first.
// It ignores the limit on changes. The start is nil, or has no fault, and wins a tie.
func (s *run) color(start []int32) (colors []int32, err *obstacle.Error) {
	switch p := s.problem; {
	case start != nil && p.Objective == spec.LeastPenalty:
		return start, nil
	case s.Route.Coloring == Network:
		colors, err = s.solveWithRules(start)
	case s.Route.Coloring == MergedGraph:
		colors, err = s.solveRelaxation(s.limit, s.options.Attempts, start)
	case s.Route.Coloring == ConstrainedGraph:
		colors, err = s.solveConstrained(start)
	default:
		colors, err = s.solveWithinLimit(start)
	}
	if start != nil && (colors == nil || s.problem.ColorCost(start) <= s.problem.ColorCost(colors)) {
		return start, nil
	}
	return colors, err
}
