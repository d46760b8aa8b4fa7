package sidecar

import (
	"cmp"
	"context"
	"fmt"
	"time"
)

// A Trouble is the failure of a run that was to keep a job's plan, or an undo to one with faults, which nothing has made up for
// since. The zero value is none.
type Trouble struct {
	// Since is when the first failure in a row ended. The rest is about the latest.
	Since time.Time
	RunID string
	Error string
	// OfRequests says that all of those runs were asked for by requests.
	OfRequests bool
}

// Exists reports whether there is any.
func (t Trouble) Exists() bool { return t.RunID != "" }

// After returns the trouble once a run has ended at some time. A dry run and a refused plan say nothing of the stored one. A
// local repair checks only a part of it, and so makes up only for requests.
func (t Trouble) After(run Run, now time.Time) Trouble {
	switch {
	case run.Faults > 0 && run.Status.isCommitted():
		return Trouble{cmp.Or(t.Since, now), run.ID, fmt.Sprintf("the undo has brought back a plan that is not valid (faults: %d): run the job, or repair it", run.Faults), false}
	case run.LeftValidPlan() && run.Mode != ModeUndo, run.Status.isCommitted() && run.Scope == ScopeLocal && t.OfRequests:
		return Trouble{}
	case run.Status.Succeeded() || run.Trial || run.Mode != ModeOptimize && run.Mode != ModeRepair:
		return t
	case !t.Exists():
		t = Trouble{Since: now, OfRequests: true}
	}
	return Trouble{t.Since, run.ID, run.Error, t.OfRequests && run.Trigger == TriggerRequest}
}

// A Recoverer ends a job's trouble without a run.
type Recoverer interface {
	// Recover ends it if its latest run is still the given one, and then queues the job's notices of that.
	Recover(ctx context.Context, job Job, failedRunID string) error
}
