package service

import (
	"context"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
)

// reviewDraft ends the wait for a draft that no longer holds. A watch does the same in its audits.
func (w *worker) reviewDraft(ctx context.Context, agenda sidecar.Agenda) error {
	id := agenda.Jobs[w.name].WaitingDraft
	if id == "" || w.job.Watch > 0 {
		return errNotDue
	}
	return w.review.afterChange(agenda, w.job, func() error {
		_, err := w.stillWaits(ctx, w.job, id)
		return err
	})
}

// stillWaits returns a read of the whole graph if the draft with an ID holds for it, and otherwise ends the wait.
func (w *worker) stillWaits(ctx context.Context, job sidecar.Job, id string) (*run.Input, error) {
	input, err := run.Load(ctx, w.store, job)
	if err != nil {
		return nil, err
	}
	if holding, err := run.WaitingDraft(ctx, w.store, input.Model); err != nil || holding == id {
		return input, err
	}
	w.log.Info("the proposed draft no longer holds", "draft", id)
	return nil, w.store.EndWaiting(ctx, job.Name, id)
}

// mustWait reports whether the watch has nothing to do about a broken plan, since a draft waits and a repair would need approval
// too. It takes no lease, whose commit would bring the next audit.
func (w *worker) mustWait(ctx context.Context, job sidecar.Job, input *run.Input) bool {
	if input == nil || job.ApproveAbove == nil {
		return false
	}
	trial, err := run.Run(ctx, w.store, run.Order{Job: job, Trigger: sidecar.TriggerWatch, DryRun: true, Input: input})
	return err != nil || trial.Changed > *job.ApproveAbove
}
