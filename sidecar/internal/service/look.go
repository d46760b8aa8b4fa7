package service

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
)

// shortestLook is the least time between two looks of one kind.
const shortestLook = time.Second

// A look is the last time that a task read the graph. The zero value is none.
type look struct {
	revision string
	at, next time.Time
}

// afterChange reads again once somebody has committed, within the job's watch_share of the time.
func (l *look) afterChange(agenda sidecar.Agenda, job sidecar.Job, read func() error) error {
	began := time.Now()
	if agenda.Revision != "" && agenda.Revision == l.revision && began.Sub(l.at) < auditAnyway || began.Before(l.next) {
		return errNotDue
	}
	err := read()
	pause := max(time.Duration(float64(time.Since(began))/cmp.Or(job.WatchShare, sidecar.DefaultWatchShare)), shortestLook)
	if *l = (look{at: began, next: began.Add(pause)}); err == nil {
		l.revision = agenda.Revision
	}
	return err
}

// lookForRecovery ends the trouble of a job whose graph can be read and whose stored plan is valid, as it is once somebody has put
// the data right by hand.
func (w *worker) lookForRecovery(ctx context.Context, agenda sidecar.Agenda) error {
	trouble := agenda.Jobs[w.name].Trouble
	if !trouble.Exists() {
		return errNotDue
	}
	return w.recovery.afterChange(agenda, w.job, func() error {
		input, err := run.Audit(ctx, w.store, w.job, run.AuditOptions{})
		if errors.Is(err, sidecar.ErrUnavailable) {
			return err
		} else if err != nil || input.Broken() {
			return nil // the trouble lasts, and its run has the error
		}
		w.watch.failures = backoff{}
		defer w.pollSoon()
		return w.store.Recover(ctx, w.job, trouble.RunID)
	})
}
