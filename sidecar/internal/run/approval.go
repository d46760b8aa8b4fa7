package run

import (
	"context"
	"errors"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// needsApproval reports whether a change is too large for the order to write. What a person has typed never is.
func (o Order) needsApproval(change sidecar.Change) bool {
	return o.Job.ApproveAbove != nil && o.Trigger != sidecar.TriggerManual && !o.DryRun && change.Outcome().Changed > *o.Job.ApproveAbove
}

// heldPlan is the error by which such a change rolls its transaction back.
type heldPlan struct {
	plan plan.Plan
	run  sidecar.Run
}

func (*heldPlan) Error() string { return "the plan needs approval" }

// hold makes the record that of a dry run, which saves the plan as the proposed draft unless the job still waits for one.
func (p *pipeline) hold(ctx context.Context, held *heldPlan, now *plan.Model) error {
	waiting, err := WaitingDraft(ctx, p.store, now)
	if err != nil {
		return err
	}
	if p.record = held.run; waiting == "" {
		p.record = asDraft(held.run, held.plan, sidecar.Proposed)
	}
	p.record.Held = true
	return nil
}

// WaitingDraft returns the ID of the job's proposed draft if the job waits for it, and it holds for a read of the whole graph and
// would change something. Otherwise it returns "".
func WaitingDraft(ctx context.Context, store sidecar.DraftStore, model *plan.Model) (string, error) {
	found, err := FindDraft(ctx, store, model.Job.Name, sidecar.Proposed, "")
	if _, none := errors.AsType[*UnknownError](err); none {
		return "", nil
	} else if err != nil || !found.Waiting {
		return "", err
	}
	draft, err := ReadDraft(ctx, store, found)
	if errors.Is(err, sidecar.ErrNoDraft) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	if a, err := draft.match(model); whyNot(a, err) != "" || err == nil && isStored(a.Plan, model) {
		return "", nil
	}
	return draft.ID, nil
}

// publish carries out a request for that.
func (p *pipeline) publish(ctx context.Context) error {
	order := p.order
	input, err := p.timed(Load(ctx, p.store, order.Job))
	if err != nil {
		return err
	}
	draft, err := LoadDraft(ctx, p.store, order.Job.Name, order.Draft, order.DraftID)
	if err != nil {
		return err
	}
	given, err := newGivenPlan(ctx, p.store, input, ApplyOrder{Source: draft}, p.record)
	if err != nil {
		return err
	}
	if order.DryRun {
		return p.conclude(given.DryRun().Run, nil)
	}
	applied, err := given.Commit(ctx, p.store, *order.Lease)
	return p.conclude(applied.Run, err)
}
