package service

import (
	"cmp"
	"context"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
)

// shortestReview is the least time between two looks at whether a waiting draft still holds.
const shortestReview = time.Second

// A review is the last of those.
type review struct {
	revision string
	at, next time.Time
}

// reviewDraft ends the wait for a draft that no longer holds. It keeps to the watch's share of the time. A watch does the same
// in its audits.
func (w *worker) reviewDraft(ctx context.Context, agenda sidecar.Agenda) error {
	id, began := agenda.Jobs[w.name].WaitingDraft, time.Now()
	idle := agenda.Revision != "" && agenda.Revision == w.review.revision && began.Sub(w.review.at) < auditAnyway
	if id == "" || w.job.Watch > 0 || idle || began.Before(w.review.next) {
		return errNotDue
	}
	_, err := w.stillWaits(ctx, w.job, id)
	pause := max(time.Duration(float64(time.Since(began))/cmp.Or(w.job.WatchShare, sidecar.DefaultWatchShare)), shortestReview)
	if w.review = (review{at: began, next: began.Add(pause)}); err == nil {
		w.review.revision = agenda.Revision
	}
	return err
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
