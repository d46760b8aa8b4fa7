package sidecar

import (
	"context"
	"time"
)

// Agenda is all that a replica needs in order to decide what to do next.
type Agenda struct {
	// Now is the database's time, which all replicas share.
	Now time.Time
	// Revision stays the same as long as nobody commits. It is a hint: it may be empty, and nothing may rely on it alone.
	Revision string
	// Waiting counts the unanswered requests by job. Those whose job is missing or not text are under "".
	Waiting map[string]int
	Jobs    map[string]JobState
	// Unmarked counts the answered requests that reading the agenda still has to look at. See Maintainer.
	Unmarked int
}

// JobState is what the database knows of a job.
type JobState struct {
	// Running reports that some process holds the lease.
	Running bool
	// ScheduledAt is the time up to which the schedule is done, or zero if the job never had one.
	ScheduledAt time.Time
	// LastSuccess is when a run last left a valid plan, and the numbers are that run's.
	LastSuccess                 time.Time
	Colors, Highest, LowerBound int
	End                         Time
	// Penalties is nil if that run had none. It is a pointer so that a JobState stays comparable.
	Penalties *PenaltySums

	Trouble Trouble
	// WaitingDraft is the ID of the draft that waits for approval, or "".
	WaitingDraft string
	WaitingSince time.Time
	// Fills is what a FillKeeper was last given.
	Fills string
	// Notices is set only in an agenda.
	Notices Backlog
}

// PenaltySums returns what Penalties points to, or nil.
func (s JobState) PenaltySums() PenaltySums {
	if s.Penalties == nil {
		return nil
	}
	return *s.Penalties
}

// Planner tells replicas what is to be done.
type Planner interface {
	// Agenda is cheap enough to call several times a second, and writes nothing.
	Agenda(ctx context.Context) (Agenda, error)
	// Enroll makes a job known to the database. A schedule that is new or has changed starts now, so that an edit does
	// not look like a missed run.
	Enroll(ctx context.Context, job Job) error
}

// Request is a claimed request for a run. Anyone who can write to the database can make one, so it is only ever data.
type Request struct {
	// ID names the request for as long as the claim lasts.
	ID string
	// Claims counts how often it has been claimed, this time included.
	Claims int
	Fields map[string]Value
}

// Inbox holds requests. A request is answered in the transaction that stores its run, or by Reject or Refuse.
type Inbox interface {
	// Submit stores a request with the given properties.
	Submit(ctx context.Context, fields map[string]Value) error
	// Claim marks all unanswered requests for the lease's job as running, and returns them. That includes those that an
	// earlier holder claimed and never answered.
	Claim(ctx context.Context, lease Lease) ([]Request, error)
	// Reject fails claimed requests, given the reason for each ID.
	Reject(ctx context.Context, lease Lease, reasons map[string]string) error
	// Refuse fails the unanswered requests for a job that nobody serves. The job is a key of Agenda.Waiting.
	Refuse(ctx context.Context, job, reason string) error
	// Prune deletes some of the requests that were answered longer ago than age. It writes only if there are any.
	Prune(ctx context.Context, age time.Duration) error
}

// RequestsPerBatch is the most requests that one transaction claims or answers.
const RequestsPerBatch = 5_000

// BatchInbox lets a caller work through any number of requests in bounded steps, and do other work in between.
type BatchInbox interface {
	// Waiting returns the IDs of up to limit unanswered requests for a job, which is a key of Agenda.Waiting.
	Waiting(ctx context.Context, job string, limit int) ([]string, error)
	// ClaimBatch is Inbox.Claim for up to RequestsPerBatch IDs. It passes over those that are no longer unanswered
	// requests for the lease's job.
	ClaimBatch(ctx context.Context, lease Lease, ids []string) ([]Request, error)
	// Answer gives the outcome of a stored run to up to RequestsPerBatch requests, if they were claimed under this lease.
	Answer(ctx context.Context, lease Lease, ids []string, run Run) error
}

// StateReader reads a job's state for the holder of its lease.
type StateReader interface {
	// State returns the job's state and the database's time. Unlike an agenda, which may come from a copy that lags, it
	// reflects all that earlier holders of the lease committed.
	State(ctx context.Context, lease Lease) (state JobState, now time.Time, err error)
}

// Maintainer keeps a database fit for a sidecar that runs for months. Nothing is wrong if it is never called, but
// answers come later and agendas cost more.
type Maintainer interface {
	// Prepare readies a database that has just been reached, and returns what its operator should put right.
	Prepare(ctx context.Context) (warnings []string, err error)
	// MarkAnswered takes the requests that Agenda.Unmarked counts out of the cost of an agenda.
	MarkAnswered(ctx context.Context) error
}

// A Warmer spares a job's first request the wait for a database that is slow the first time that it is used for a job.
type Warmer interface {
	// WarmUp locks and writes nothing. Whatever fails in it is only slower later.
	WarmUp(ctx context.Context, job Job)
}
