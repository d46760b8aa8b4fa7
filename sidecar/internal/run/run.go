// Package run carries out one run of a job: read, solve, and then, in one transaction, read again, decide and write.
//
// pipeline.go has those steps. A plan for the whole graph comes from a search, from an undo, or from a Source, which is a file, a draft or
// the history. All are written in the one way of write.go. A local repair reads for itself, and takes only the jobs that supported.go
// lists. What a graph means, and what a plan changes in it, is the matter of package plan.
package run

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
)

// An Order asks for one run.
type Order struct {
	Job     sidecar.Job
	Trigger sidecar.Trigger
	// Lease may be nil for a dry run, which then stores nothing at all.
	Lease     *sidecar.Lease
	DryRun    bool
	Overwrite bool
	// Draft names the one that a dry run saves, or that is to be written in mode publish. There, DraftID is "" or the ID that it must have.
	Draft, DraftID string
	// From, in a dry run, is a read that shows a draft, which the search then starts from.
	From *Input
	// Requests and ScheduledAt go into the run's record.
	Requests    []string
	ScheduledAt time.Time
	// LastTry lets the scheduled time count as done even if the database fails the run.
	LastTry bool
	// Input, if set, stands in for the first read. It may be out of date: the write reads the graph again.
	Input *Input
	// Search, if set, was begun on Input while the lease was being taken.
	Search *Search
	// ChangedKeys, in mode repair, names the nodes whose constraints have changed. The run then reads only as much of the
	// graph as their repair needs. If it cannot, it does the full repair, and says why in Run.Fallback.
	ChangedKeys []sidecar.Value
	// Warnings come before the run's own.
	Warnings []string
	// Interrupt, once it is closed, ends the search, and the run goes on with the best plan so far.
	Interrupt <-chan struct{}
	Progress  func(coloring.Progress)
	// KeepPlan, if set, makes the run read the whole graph, and is given its plan. It is called again if the write is
	// retried, and the last plan is the run's only if the run succeeds.
	KeepPlan func(iter.Seq[plancsv.Row])
}

// ErrAllWell ends a watch's run that finds the plan repaired by someone else. Nothing is recorded.
var ErrAllWell = errors.New("the stored plan is valid")

// ErrNotRecorded marks a run of which the database has no record.
var ErrNotRecorded = errors.New("the run could not be recorded")

// errCutShort marks a search that was interrupted before it had any plan, which says nothing about the constraints.
var errCutShort = errors.New("the search was stopped before it had a plan, and nothing was written")

// NewID returns a random name for a run or a request.
func NewID() string { return strings.ToLower(rand.Text()[:16]) }

// newRun starts a record, which stands as failed until there is an outcome.
func newRun(job sidecar.Job, trigger sidecar.Trigger, mode sidecar.Mode) sidecar.Run {
	return sidecar.Run{
		ID: NewID(), Job: job.Name, Key: job.Nodes.Key, Write: job.Write, Assign: job.ResourceWrites(), Trigger: trigger, Mode: mode,
		Status: sidecar.StatusFailed, StartedAt: time.Now(),
	}
}

// Run carries out an order, and returns its record whether or not it succeeds. If the order has a lease, a failed run
// is stored too, as far as the database allows. A panic fails the run with a *PanicError.
func Run(ctx context.Context, store sidecar.Store, order Order) (sidecar.Run, error) {
	p := newPipeline(store, order)
	err := Recovering(func() error { return p.carryOut(ctx) })
	run := p.record
	if run.Warnings = distinct(run.Warnings); errors.Is(err, ErrAllWell) {
		return run, err
	}
	err = withCause(ctx, err)
	if errors.Is(err, sidecar.ErrUnavailable) || errors.Is(err, errCutShort) {
		// The run has settled nothing, so the next holder of the lease takes up its requests and its scheduled time.
		if run.Requests = nil; !order.LastTry || errors.Is(err, errCutShort) {
			run.ScheduledAt = time.Time{}
		}
	}
	if err != nil {
		run.Status, run.Error = StatusOf(err), err.Error()
	}
	if missed, ok := errors.AsType[*plan.NoPlanError](err); ok {
		run.Unplaced = missed.Unplaced
	}
	recorded := err == nil && run.Status != sidecar.StatusDryRun
	if !recorded && order.Lease != nil && ctx.Err() == nil && !errors.Is(err, sidecar.ErrLeaseLost) {
		if recordErr := store.Record(ctx, order.Job, *order.Lease, run); recordErr != nil {
			err = errors.Join(err, fmt.Errorf("%w: %w", ErrNotRecorded, recordErr))
			run.Status, run.Error = sidecar.StatusFailed, err.Error()
		}
	}
	run.Plan = nil
	return finished(run), err
}

// RecordFailure stores a run that has failed before it took the lease, so that the job does not look well. It leaves no trace of a job
// that has never run, and does not wait for one that is running.
func RecordFailure(ctx context.Context, store sidecar.Store, job sidecar.Job, lease time.Duration, failure error) {
	if ctx.Err() != nil || errors.Is(failure, sidecar.ErrUnavailable) {
		return
	}
	if earlier, _ := store.Runs(ctx, job.Name, 1, 0); len(earlier) == 0 {
		return
	}
	run := newRun(job, sidecar.TriggerManual, job.Mode)
	run.Error = failure.Error()
	// The caller reports the failure itself, whether or not it has been recorded.
	_ = WithLease(ctx, store, job.Name, lease, func(ctx context.Context, lease sidecar.Lease) error { return store.Record(ctx, job, lease, run) })
}

// finished returns a run that ends now.
func finished(run sidecar.Run) sidecar.Run {
	run.FinishedAt = time.Now()
	run.WriteTime = run.FinishedAt.Sub(run.StartedAt) - run.ReadTime - run.SolveTime
	return run
}

// distinct drops the repeats of a warning, which a run gets if it reads some nodes twice.
func distinct(texts []string) (kept []string) {
	for _, text := range texts {
		if !slices.Contains(kept, text) {
			kept = append(kept, text)
		}
	}
	return kept
}

// withCause adds to an error why its context has ended, such as a lost lease, of which a timeout or an ended transaction
// is only a symptom.
func withCause(ctx context.Context, err error) error {
	if cause := context.Cause(ctx); err != nil && cause != nil && !errors.Is(err, cause) {
		return errors.Join(cause, err)
	}
	return err
}

// StatusOf returns the status of a run that ended with an error.
func StatusOf(err error) sidecar.Status {
	switch cause, ok := errors.AsType[*coloring.NoPlanError](err); {
	case !ok:
		return sidecar.StatusFailed
	case cause.Infeasible():
		return sidecar.StatusInfeasible
	}
	return sidecar.StatusNotFound
}
