package service

import (
	"context"
	"errors"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/runner"
)

const (
	// auditAnyway is how long an unchanged revision is trusted. It is only a hint, and a job's Cypher may use the time.
	auditAnyway = 5 * time.Minute
	// longestWatchPause bounds the backoff of a job that keeps failing.
	longestWatchPause = 5 * time.Minute
)

type watch struct {
	audited time.Time
	// validAt is the revision, read before the graph was, at which the plan was last found valid.
	validAt  string
	failures backoff
}

// keepWatch audits the plan, at most once an interval and only after somebody has committed, and repairs it if need be.
// The audit takes no lease and writes nothing, so our own writes cost one more read and start no run.
func (w *worker) keepWatch(ctx context.Context, agenda sidecar.Agenda) error {
	interval, since := time.Duration(w.job.Watch), time.Since(w.watch.audited)
	idle := agenda.Revision != "" && agenda.Revision == w.watch.validAt && since < auditAnyway
	switch {
	case interval == 0:
		return nil
	case since < interval || idle || w.watch.failures.waiting():
		return errNotDue
	}
	w.watch.audited, w.watch.validAt = time.Now(), ""
	valid, err := w.auditAndRepair(ctx, agenda)
	if !valid && !w.stopping() && !errors.Is(err, sidecar.ErrLeaseHeld) && !errors.Is(err, sidecar.ErrLeaseLost) {
		w.log.Warn("the watch backs off", "pause", w.watch.failures.fail(min(2*interval, longestWatchPause), longestWatchPause))
		w.watch.audited = time.Time{} // so that the pause counts, also where the interval is longer
	}
	return err
}

// auditAndRepair reports whether it leaves a valid plan. Its error is for trouble with the database.
func (w *worker) auditAndRepair(ctx context.Context, agenda sidecar.Agenda) (valid bool, err error) {
	job := w.job
	job.Mode = sidecar.ModeRepair
	var input *runner.Input
	err = runner.Recovering(func() (err error) {
		input, err = runner.Load(ctx, w.store, job)
		valid = err == nil && !input.Broken()
		return err
	})
	switch {
	case errors.Is(err, sidecar.ErrUnavailable):
		w.health.auditFailures.Add(1)
		return false, err
	case valid:
		w.watch.validAt, w.watch.failures = agenda.Revision, backoff{}
		return true, nil
	}
	// After any other error there is no input, so the run meets the error again and records it.
	err = w.withLease(ctx, func(ctx context.Context, lease sidecar.Lease) error {
		run, err := w.execute(ctx, runner.Order{Job: job, Trigger: sidecar.TriggerWatch, Lease: &lease, Input: input}, 0)
		valid = run.Status.Succeeded()
		return err
	})
	return valid, err
}
