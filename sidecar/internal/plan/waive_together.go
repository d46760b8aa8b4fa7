package plan

import (
	"context"
	"slices"

	"github.com/ssld/ssld/coloring"
)

// trialAttempts is counted work, so that a run, a check and a page all come to the same limits.
const trialAttempts = 100

// waiveTogether drops the limits that each node could still meet alone, but not with the others that wait for the same resources.
// Only a search can tell. They are those that a repair without limits misses, if none is found with them, and one would be but for
// the facts and the time that has passed. It fails if the context ends, since a search that was cut short says nothing of a limit.
func (b builder) waiveTogether(ctx context.Context) error {
	p := &b.Problem
	if p.Clock == nil || !slices.ContainsFunc(b.Stored, func(color coloring.Color) bool { return color != coloring.None && color <= p.Clock.Now }) {
		return nil
	}
	unlimited, unpinned, hasLimits := *p, *p, false
	unlimited.Latest, unpinned.Latest, unpinned.Pinned = nil, nil, slices.Clone(p.Pinned)
	for node := range b.Nodes {
		if !b.IsFact(node) {
			hasLimits = hasLimits || p.Latest[node] != coloring.None || p.Pinned[node] != coloring.None
			unpinned.Pinned[node] = coloring.None
		}
	}
	if !hasLimits || coloring.Valid(*p, b.Stored) {
		return nil
	}
	var repaired *coloring.Plan
	if b.trialRepair(ctx, *p) == nil && b.trialRepair(ctx, b.beforeFacts()) != nil {
		if repaired = b.trialRepair(ctx, unlimited); repaired == nil && !slices.Equal(unpinned.Pinned, p.Pinned) {
			repaired = b.trialRepair(ctx, unpinned)
		}
	}
	if repaired != nil {
		b.waiveMissed(*repaired)
	}
	return context.Cause(ctx)
}

// trialRepair returns nil if it finds no plan, or the context has ended.
func (b builder) trialRepair(ctx context.Context, p coloring.Problem) *coloring.Plan {
	if ctx.Err() != nil { // a repair would still check and translate the whole problem
		return nil
	}
	p.MaxChanges, p.ChangesPer = nil, nil
	result, err := coloring.Repair(ctx, p, b.Stored, coloring.Options{Attempts: trialAttempts})
	if err != nil {
		return nil
	}
	return new(result.Plan())
}

// beforeFacts returns the problem as it was at the first stored start, with facts that end as they begin.
func (b builder) beforeFacts() coloring.Problem {
	p, clock := b.Problem, *b.Problem.Clock
	p.Clock, p.Durations = &clock, slices.Clone(p.Durations)
	for node, color := range b.Stored {
		if color != coloring.None {
			clock.Now = min(clock.Now, color)
		}
		if b.IsFact(node) {
			p.Durations[node] = 0
		}
	}
	return p
}

// waiveMissed drops the limits that a plan does not meet.
func (b builder) waiveMissed(repaired coloring.Plan) {
	p, planned := &b.Problem, b.Problem.With(repaired.Assignment)
	var pinned, late, beyond []int
	for node, color := range repaired.Coloring {
		if b.IsFact(node) {
			continue
		}
		if pin := p.Pinned[node]; pin != coloring.None && pin != color {
			pinned, p.Pinned[node] = append(pinned, node), coloring.None
		}
		switch latest := p.Latest[node]; {
		case latest == coloring.None || planned.Last(node, color) <= latest:
		case latest == b.lastOfPlan:
			beyond, p.Latest[node] = append(beyond, node), coloring.None
		default:
			late, p.Latest[node] = append(late, node), coloring.None
		}
	}
	b.warnOfWaived(pinned, late, beyond)
}
