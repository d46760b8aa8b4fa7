package run

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// A pipeline is a run under way. Its steps fill in the record, and never change the order.
type pipeline struct {
	order  Order
	store  sidecar.Store
	record sidecar.Run
}

func newPipeline(store sidecar.Store, order Order) *pipeline {
	run := newRun(order.Job, order.Trigger, order.Job.Mode)
	run.Algorithm, run.Requests, run.ScheduledAt, run.Warnings = order.Job.Algorithm, order.Requests, order.ScheduledAt, order.Warnings
	if run.Trial = order.DryRun; order.Job.Mode == sidecar.ModePublish {
		run.Algorithm, run.Draft, run.Publishes = "", order.Draft, order.DraftID
	}
	if order.Input != nil {
		run.StartedAt = run.StartedAt.Add(-order.Input.readTime)
	}
	return &pipeline{order, store, run}
}

// carryOut repairs a part of the graph if it knows where the faults are and that is enough, and otherwise plans the whole.
func (p *pipeline) carryOut(ctx context.Context) error {
	if p.order.Job.Mode == sidecar.ModePublish {
		return p.publish(ctx)
	}
	input, focus, err := p.survey(ctx)
	if err != nil {
		return err
	}
	if focus != nil {
		record, err := p.repairLocally(ctx, *focus)
		reason, fallsBack := errors.AsType[notLocal](err)
		if !fallsBack {
			p.record = record
			return err
		}
		p.record.Fallback = string(reason)
		p.warn("the repair reads the whole graph, since " + p.record.Fallback)
	}
	if input == nil || input.Partial() {
		if input, err = p.timed(Load(ctx, p.store, p.order.Job)); err != nil {
			return err
		}
	}
	return p.planWhole(ctx, input)
}

// planWhole searches for a plan of the whole graph, and writes what is decided once the search has ended.
func (p *pipeline) planWhole(ctx context.Context, input *Input) error {
	order, search := p.order, p.order.Search
	if p.record.ReadTime = time.Since(p.record.StartedAt); search != nil {
		p.record.StartedAt = search.began.Add(-p.record.ReadTime)
	}
	if err := p.accept(input); err != nil {
		return err
	}
	if order.Draft != "" {
		if err := CheckRoom(ctx, p.store, input, order.Draft); err != nil {
			return err
		}
	}
	start := cmp.Or(order.From, input).Model
	if search == nil {
		search = beginSearch(ctx, order, start)
	}
	store, rollBack := withEarlyWrite(ctx, p.store, order, input, search)
	defer rollBack()
	result, err := search.wait(ctx)
	p.record.Seed, p.record.Route, p.record.SolveTime = new(search.seed), result.Route, search.took
	p.record.LowerBound, p.record.Minimize = input.StoredPlan().Figure(result.LowerBound), input.Problem.Objective()
	if err != nil {
		return start.ExplainNoPlan(err)
	}
	p.record.Trace = thin(result.Trace)
	found := proposal{order, start, result, p.record}
	if order.DryRun {
		chosen, result, err := found.decide(ctx, start)
		if err != nil {
			return err
		}
		chosen = carried(chosen, input.Model)
		if p.record = dryRun(found.change(chosen, result)); order.Draft != "" {
			p.record = asDraft(p.record, chosen, order.Draft)
		}
		return nil
	}
	var latest *plan.Model
	err = p.conclude(write(ctx, store, order.Job, *order.Lease, input.Model, func(now *plan.Model) (sidecar.Change, error) {
		chosen, result, err := found.decide(ctx, now)
		if latest = now; err != nil {
			return sidecar.Change{}, err
		}
		change := found.change(chosen, result)
		if order.needsApproval(change) {
			return sidecar.Change{}, &heldPlan{chosen, dryRun(change)}
		}
		return order.unlessAllWell(change, nil)
	}))
	if held, ok := errors.AsType[*heldPlan](err); ok {
		return p.hold(ctx, held, latest)
	}
	return err
}

// survey returns what is known before any search: a first read, and the nodes to repair. Either may be nil.
func (p *pipeline) survey(ctx context.Context) (input *Input, _ *focus, err error) {
	order := p.order
	switch input = order.Input; {
	case order.Job.Mode == sidecar.ModeRepair && len(order.ChangedKeys) > 0:
		return input, &focus{keys: order.ChangedKeys}, nil
	case order.keepsWhole():
		return input, nil, nil
	case input == nil:
		if input, err = p.timed(LoadForRun(ctx, p.store, order.Job)); err != nil {
			return nil, nil, err
		}
		if input.NotAudited != nil {
			p.warn(input.NotAudited.Error())
		}
	}
	if !input.Partial() {
		return input, nil, nil
	}
	p.record.ReadTime = input.readTime
	if err := p.accept(input); err != nil || order.Job.Mode != sidecar.ModeRepair {
		return input, nil, err
	}
	return input, focusOfAudit(ctx, input.Model), nil
}

// accept records what a read has shown of the whole graph, and refuses stored values that the run may not replace.
func (p *pipeline) accept(input *Input) error {
	if p.warn(input.Warnings...); !input.Partial() {
		p.record.Nodes, p.record.Conflicts = len(input.Nodes), input.Conflicts
	} else if input.Census.Tally != nil {
		p.record.Nodes, p.record.Conflicts = input.Figures().Nodes, input.Conflicts
	}
	return input.CheckOverwrite(p.order.Overwrite)
}

// timed passes on the outcome of a read, and counts all time so far as reading.
func (p *pipeline) timed(input *Input, err error) (*Input, error) {
	p.record.ReadTime = time.Since(p.record.StartedAt)
	return input, err
}

// conclude takes the outcome as the record, unless there is an error.
func (p *pipeline) conclude(outcome sidecar.Run, err error) error {
	if err == nil {
		p.record = outcome
	}
	return err
}

func (p *pipeline) warn(warnings ...string) {
	p.record.Warnings = slices.Concat(p.record.Warnings, warnings)
}

// keepsWhole reports whether the order needs a plan for every node.
func (o Order) keepsWhole() bool { return o.KeepPlan != nil || o.Draft != "" || o.From != nil }
