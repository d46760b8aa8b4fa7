package service

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
)

const (
	// auditAnyway is how long an unchanged revision is trusted. It is only a hint, and a job's Cypher may use the time.
	auditAnyway = 5 * time.Minute
	// longestWatchPause bounds the backoff of a job that keeps failing.
	longestWatchPause = 5 * time.Minute
)

type watch struct {
	audited time.Time
	// affordableAt is when another audit keeps within the watch's share of the time.
	affordableAt time.Time
	// validAt is the revision, read before the graph was, at which the plan was last found valid.
	validAt  string
	failures backoff
	// validUntil is when that plan may go wrong by the database's clock alone, or zero.
	validUntil time.Time
	// pending is the audit that is under way or whose outcome has not been acted on, or nil.
	pending *audit
	// notAudited is why the last audit read the whole graph, which is logged only when it changes.
	notAudited string
}

// An audit runs beside the worker, which goes on answering requests. The fields after done are set once that is closed.
type audit struct {
	revision string
	// state is the job's before the audit.
	state  sidecar.JobState
	cancel context.CancelFunc
	// outdated is set once a run has left a valid plan since the audit began.
	outdated bool
	done     chan struct{}

	took  time.Duration
	input *run.Input
	// valid says that the watch has nothing to do. With waits, that is so although the plan is broken.
	valid, waits bool
	err          error
}

// abandon ends the pending audit, and waits for that.
func (w *watch) abandon() {
	if w.pending != nil {
		w.pending.cancel()
		<-w.pending.done
		w.pending = nil
	}
}

// notePlanValid is for a run that has left the whole plan valid.
func (w *watch) notePlanValid() {
	if w.failures = (backoff{}); w.pending != nil {
		w.pending.outdated = true
	}
}

// keepWatch audits the plan, at most once an interval and only after somebody has committed or a node may be overdue, and repairs it if need be.
// The audit takes no lease and writes nothing, so our own writes cost one more audit and start no run.
func (w *worker) keepWatch(ctx context.Context, agenda sidecar.Agenda) error {
	interval, since := time.Duration(w.job.Watch), time.Since(w.watch.audited)
	if interval == 0 {
		return nil
	}
	outcome := errNotDue
	if w.watch.pending != nil {
		if outcome = w.concludeAudit(ctx); outcome != nil || w.watch.validAt == "" {
			return outcome
		}
	}
	idle := agenda.Revision != "" && agenda.Revision == w.watch.validAt && since < auditAnyway &&
		(w.watch.validUntil.IsZero() || agenda.Now.Before(w.watch.validUntil))
	if since >= interval && !idle && !w.watch.failures.waiting() && !time.Now().Before(w.watch.affordableAt) {
		w.watch.audited, w.watch.validAt = time.Now(), ""
		w.watch.pending = w.startAudit(ctx, agenda)
	}
	return outcome
}

func (w *worker) repairJob() sidecar.Job {
	job := w.job
	job.Mode = sidecar.ModeRepair
	return job
}

func (w *worker) startAudit(ctx context.Context, agenda sidecar.Agenda) *audit {
	ctx, cancel := context.WithCancel(ctx)
	a, job, began := &audit{revision: agenda.Revision, state: agenda.Jobs[w.name], cancel: cancel, done: make(chan struct{})}, w.repairJob(), time.Now()
	go func() {
		defer cancel()
		a.valid, a.err = run.Recovered(func() (valid bool, err error) {
			var whole *run.Input
			if id := a.state.WaitingDraft; id != "" {
				if whole, err = w.stillWaits(ctx, job, id); err != nil {
					return false, err
				}
			}
			if a.input = whole; whole == nil {
				a.input, err = run.Audit(ctx, w.store, job, run.AuditOptions{FaultsOnly: true})
			}
			valid = err == nil && !a.input.Broken() && !a.input.FactsAreStale()
			a.waits = err == nil && !valid && w.mustWait(ctx, job, whole)
			return valid || a.waits, err
		})
		a.took = time.Since(began)
		if close(a.done); !a.valid {
			w.pollSoon()
		}
	}()
	return a
}

// concludeAudit acts on the pending audit if it has ended. Its error is for trouble with the database.
func (w *worker) concludeAudit(ctx context.Context) error {
	a, interval := w.watch.pending, time.Duration(w.job.Watch)
	select {
	case <-a.done:
	default:
		return errNotDue
	}
	share := cmp.Or(w.job.WatchShare, sidecar.DefaultWatchShare)
	affordable := time.Duration(float64(a.took) / share)
	w.watch.pending, w.watch.affordableAt = nil, w.watch.audited.Add(affordable)
	w.health.affordableInterval.Store(int64(affordable))
	w.noteFullRead(a.input)
	if w.health.audited.Store(a.valid && !a.waits); a.valid {
		w.watch.validAt, w.watch.validUntil, w.watch.failures = a.revision, a.input.NextChange, backoff{}
		return nil
	}
	if a.outdated && !errors.Is(a.err, sidecar.ErrUnavailable) {
		return nil
	}
	valid, err := w.repair(ctx, a)
	if valid {
		w.watch.failures = backoff{}
	} else if !w.stopping() && !errors.Is(err, sidecar.ErrLeaseHeld) && !errors.Is(err, sidecar.ErrLeaseLost) {
		w.log.Warn("the watch backs off", "pause", w.watch.failures.fail(min(2*interval, longestWatchPause), longestWatchPause))
		w.watch.audited = time.Time{} // so that the pause counts, also where the interval is longer
	}
	return err
}

func (w *worker) noteFullRead(input *run.Input) {
	if input != nil && input.NotAudited != nil && input.NotAudited.Error() != w.watch.notAudited {
		w.watch.notAudited = input.NotAudited.Error()
		w.log.Info("the watch cannot audit on the server", "reason", w.watch.notAudited)
	}
}

// repair follows an audit that did not find the plan valid, and reports whether it leaves it so.
func (w *worker) repair(ctx context.Context, a *audit) (valid bool, err error) {
	if errors.Is(a.err, sidecar.ErrUnavailable) {
		w.health.auditFailures.Add(1)
		return false, a.err
	}
	// After any other error there is no input, so the run meets the error again and records it.
	err = w.withLease(ctx, func(ctx context.Context, lease sidecar.Lease) error {
		record, err := w.execute(ctx, run.Order{Job: w.repairJob(), Trigger: sidecar.TriggerWatch, Lease: &lease, Input: a.input}, 0)
		valid = record.Status.Succeeded()
		return err
	})
	return valid, err
}
