// Package solver chooses the searches for a problem, and runs them in turn.
package solver

import (
	"slices"
	"time"

	"github.com/ssld/ssld/coloring/internal/minconflicts"
	"github.com/ssld/ssld/coloring/internal/obstacle"
	"github.com/ssld/ssld/coloring/internal/rename"
	"github.com/ssld/ssld/coloring/internal/sched"
	"github.com/ssld/ssld/coloring/internal/spec"
)

// A Func is Solve or Repair. Its error is an *obstacle.Error.
type Func func(limit sched.Limit, p *spec.Problem, given []int32, options Options) (Outcome, error)

// Solve finds the best coloring that it can. The start, a coloring to beat, may be nil or broken.
func Solve(limit sched.Limit, p *spec.Problem, start []int32, options Options) (outcome Outcome, err error) {
	s := newRun(limit, p, options)
	if s.cliqueTooLarge() {
		return s.Outcome, s.exhausted()
	}
	if start != nil {
		start = s.usableStart(start)
	}
	s.Colors, err = s.search(start)
	return s.Outcome, err
}

// Repair makes a stored coloring valid with few changes.
func Repair(limit sched.Limit, p *spec.Problem, stored []int32, options Options) (outcome Outcome, err error) {
	s := newRun(limit, p, options)
	if s.cliqueTooLarge() {
		return s.Outcome, s.exhausted()
	}
	s.Colors = slices.Clone(stored)
	if faults := p.Checker.Faults(stored); faults > 0 {
		if err := obstacle.Find(p); err != nil {
			return s.Outcome, err
		}
		s.Colors = s.repair(s.limit, stored, faults)
	}
	if s.Colors == nil {
		if s.Colors, err = s.search(nil); err == nil {
			s.Colors = rename.Toward(p, s.Colors, stored)
		}
		return s.Outcome, err
	}
	s.boundByConstraints()
	s.lowerCost(p.ColorCost(s.Colors), "repair")
	_ = s.boundByClique() // a valid coloring rules out an obstacle
	return s.Outcome, nil
}

// usableStart returns the start if it is valid, a repair of it if it is nearly so, and otherwise nil. One new node must
// not cost a plan that took hours to find.
func (s *run) usableStart(start []int32) []int32 {
	// A repair begins with passes over the graph that cannot be stopped, so a very short budget has no room for one.
	const setupPerArc = 200 * time.Nanosecond
	faults := s.problem.Checker.Faults(start)
	switch budget := s.options.Budget; {
	case faults == 0:
		return start
	case 2*faults > len(start), budget > 0 && budget < setupPerArc*time.Duration(s.problem.Graph.Size()), obstacle.Find(s.problem) != nil:
		return nil
	}
	return s.repair(s.limit.Share(0.2), start, faults)
}

func (s *run) search(start []int32) (colors []int32, err error) {
	p, whole := s.problem, s.limit
	if p.Nodes() == 0 {
		return []int32{}, nil
	}
	if p.Balance {
		s.limit = whole.Share(0.8)
	}
	if len(p.HardConstraints()) == 0 {
		colors, err = s.solveWithinLimit(start)
	} else if found := obstacle.Find(p); found != nil {
		return nil, found
	} else {
		colors, err = s.solveConstrained(start)
	}
	if err != nil {
		return nil, err
	}
	if start != nil && p.ColorCost(start) <= p.ColorCost(colors) {
		colors = slices.Clone(start)
	}
	if s.limit = whole; p.Balance && !whole.Reached() {
		e := p.Encoding(spec.InUse(colors))
		if balanced := e.Decode(minconflicts.Balance(e.Model, e.Encode(colors), s.pool(), s.options.Seed)); p.Checker.Better(balanced, colors) {
			colors = balanced
		}
	}
	return colors, nil
}
