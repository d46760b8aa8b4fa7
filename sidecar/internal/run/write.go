package run

import (
	"context"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// A decision says what to write, given the graph as it is now. It may be asked several times, and its last answer counts.
type decision func(now *plan.Model) (sidecar.Change, error)

// write stores what a decision makes of the graph as the write transaction finds it.
//
// If there is an earlier read, it is first asked about that, so that the store knows which nodes to lock, and gets
// that same model again if the store can tell that the graph is as it was. Without one, its change may have no Recolored nodes.
func write(ctx context.Context, store sidecar.Store, job sidecar.Job, lease sidecar.Lease, earlier *plan.Model, decide decision) (sidecar.Run, error) {
	at := job
	if earlier != nil { // a run goes by the time of its first read
		at.Now = earlier.Now
	}
	afresh := func(snapshot *sidecar.Snapshot) (sidecar.Change, error) {
		now, err := plan.New(ctx, at, snapshot)
		if err != nil {
			return sidecar.Change{}, err
		}
		return decide(now)
	}
	if earlier == nil {
		return store.Commit(ctx, job, lease, afresh)
	}
	expected, err := decide(earlier)
	isLast := err == nil // whether expected is the last decision made, since a decision may have effects
	if isLast {
		ctx = sidecar.ExpectingWrites(ctx, expected.NodeIDs())
	}
	return store.CommitSince(ctx, job, lease, earlier.Snapshot, func(snapshot *sidecar.Snapshot) (sidecar.Change, error) {
		change, reusable := expected, isLast
		expected, isLast = sidecar.Change{}, false
		switch {
		case snapshot != earlier.Snapshot:
			return afresh(snapshot)
		case reusable:
			return change, nil
		}
		return decide(earlier)
	})
}

// withinWrite returns the options of a search that runs inside the write transaction, and so must be short.
func withinWrite(job sidecar.Job) coloring.Options {
	options := job.SolverOptions()
	options.Budget = 500 * time.Millisecond
	return options
}

// dryRun returns the run that writing a change would record.
func dryRun(change sidecar.Change) sidecar.Run {
	run := change.Outcome()
	run.Status = sidecar.StatusDryRun
	return run
}

// unlessAllWell passes on a decision, or ErrAllWell if it leaves a watch nothing to write.
func (o Order) unlessAllWell(change sidecar.Change, err error) (sidecar.Change, error) {
	if err == nil && o.Trigger == sidecar.TriggerWatch && change.IsEmpty() {
		err = ErrAllWell
	}
	return change, err
}
