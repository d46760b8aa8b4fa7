package run

import (
	"context"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// A proposal is a plan that a search has found, for the graph as it was before.
type proposal struct {
	order  Order
	before *plan.Model
	result coloring.Result
	run    sidecar.Run
}

// decide chooses what to write, given the graph as it is now, and returns what is proved about it. It keeps the promises of a run: the plan is valid for
// that graph, a valid stored plan gives way only to a better one, and as few nodes as possible change.
func (p proposal) decide(ctx context.Context, now *plan.Model) (chosen plan.Plan, result coloring.Result, err error) {
	if err := now.CheckOverwrite(p.order.Overwrite); err != nil {
		return chosen, result, err
	}
	result, err = p.repair(ctx, now)
	storedHolds := coloring.Valid(now.Problem, now.Stored)
	if err != nil && !storedHolds {
		return chosen, result, now.ExplainNoPlan(err)
	} else if err != nil { // the graph has changed such that our plan is lost, but the stored one holds
		result = coloring.Result{Coloring: now.Stored, Assignment: now.Assigned}
	}
	choices, stored, repairing := result.Plan(), now.StoredPlan().Choices(), p.order.Job.Mode == sidecar.ModeRepair
	if storedHolds && (repairing || !now.Problem.BetterPlan(choices, stored)) {
		choices = stored
	} else if !repairing {
		if choices, err = coloring.RenamePlan(now.Problem, choices, stored); err != nil {
			return chosen, result, err
		}
	}
	chosen = now.WithPlan(choices)
	return chosen, result, chosen.Verify()
}

func (p proposal) change(chosen plan.Plan, result coloring.Result) sidecar.Change {
	if p.order.KeepPlan != nil {
		p.order.KeepPlan(chosen.Rows())
	}
	return chosen.Change(p.run, result)
}

// repair carries the result over to the graph as it is now. If that has changed, the old lower bound goes too, since the
// nodes that proved it may be gone.
func (p proposal) repair(ctx context.Context, now *plan.Model) (coloring.Result, error) {
	if now == p.before || now.SameAs(p.before) {
		return p.result, nil
	}
	found := p.before.WithPlan(p.result.Plan())
	if p.order.Job.Mode == sidecar.ModeRepair {
		found = found.CarryMoves(p.before.StoredPlan().Choices(), now.StoredPlan())
	} else {
		found = found.CarryTo(now)
	}
	return coloring.Repair(ctx, found.Problem, found.Coloring, withinWrite(p.order.Job))
}
