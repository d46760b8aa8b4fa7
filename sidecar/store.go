package sidecar

import (
	"context"
	"errors"
	"iter"
	"slices"
	"time"
)

// The failures of a store that callers act on. Test for them with errors.Is.
var (
	// ErrUnavailable marks a failure to reach the database, or a lack of time or memory there, which may pass.
	ErrUnavailable = errors.New("the database is unavailable")
	// ErrBadJob marks a job whose names or Cypher the database does not accept.
	ErrBadJob = errors.New("the job does not fit the database")
	// ErrLeaseHeld is returned by Acquire while another process holds the lease.
	ErrLeaseHeld = errors.New("another process is running this job")
	// ErrLeaseLost is returned once another process has acquired the lease.
	ErrLeaseLost = errors.New("the lease on this job ran out and another process took it: if that recurs, raise lease in the job file")
)

// Store is all that the sidecar needs of a database, and what storetest.RunAll tests. Code that uses less of it takes
// the parts that it uses.
type Store interface {
	// A job's graph, whole or in part.
	Reader
	Auditor
	MissingFinder
	LocalStore
	ColorReader
	HubReader
	PlanReader
	OwnerStore
	FillKeeper
	// Runs and their history.
	Writer
	Rechecker
	History
	LabelHistory
	DraftStore
	Outbox
	Recoverer
	// Which replica runs what, and when.
	Leaser
	Planner
	StateReader
	Inbox
	BatchInbox
	Maintainer
	Warmer
}

// Reader reads a job's graph. It writes nothing.
type Reader interface {
	// Verify checks the job's names and Cypher without running it, and returns warnings about what merely looks wrong.
	Verify(ctx context.Context, job Job) (warnings []string, err error)
	// Read returns the whole graph or an error, never a part of it.
	Read(ctx context.Context, job Job) (*Snapshot, error)
}

// Writer stores runs. Both methods write all or nothing, return ErrLeaseLost unless the lease's term is still the
// latest, and store a run at most once, even if the connection is lost during the commit.
type Writer interface {
	// Commit reads the graph, has decide turn it into a change, and stores that, all in one transaction. The change that
	// it stores was decided on a read since which nobody else can have edited the nodes that the change writes. So decide
	// may be called several times, and the last call counts; its error is returned as it is. Commit returns the outcome
	// that it stored, which may leave out nodes that were created in the meantime.
	Commit(ctx context.Context, job Job, lease Lease, decide func(*Snapshot) (Change, error)) (Run, error)
	// Record stores a run that changes no node.
	Record(ctx context.Context, job Job, lease Lease, run Run) error
}

// A Rechecker can tell that a graph is as it was with less time and memory than a second snapshot takes.
type Rechecker interface {
	// CommitSince is Commit, except that decide may get the earlier snapshot itself, if the transaction has read the graph
	// and found it the same. That snapshot must not have been altered. The change may have Recolored nodes.
	CommitSince(ctx context.Context, job Job, lease Lease, earlier *Snapshot, decide func(*Snapshot) (Change, error)) (Run, error)
}

// History reads stored runs.
type History interface {
	// Runs returns a job's latest runs, the newest first, each with no more than the given number of its moves.
	Runs(ctx context.Context, job string, limit, moves int) ([]Run, error)
	// LastWrite returns the newest stored run that changed a color, with all its moves. Only runs that left a valid plan
	// can push it out of the history, so failures never cost an undo.
	LastWrite(ctx context.Context, job string) (run Run, found bool, err error)
}

// LabelHistory reads the runs that changed labels or relationships alone. A store that has it also keeps a job's latest runs
// with stray labels or earlier links, as many as its history, beside the others.
type LabelHistory interface {
	// Relabelings returns the runs after the last write that have stray labels or earlier links, or were an undo, the
	// newest first.
	Relabelings(ctx context.Context, job string) ([]Run, error)
}

// A Change is what one transaction writes.
type Change struct {
	// Updates has those of one node side by side.
	Updates []Update
	// Recolored has further nodes. Only a Rechecker is given any.
	Recolored Recolored
	Run       Run
}

// Recolored lists nodes of which only the color property changes, in a third of the memory of their Updates. Node IDs[i]
// makes Moves[i].
type Recolored struct {
	IDs   []string
	Moves []Move
}

// IsEmpty reports whether the change writes no node.
func (c Change) IsEmpty() bool { return len(c.Updates)+len(c.Recolored.IDs) == 0 }

// NodeIDs lists the nodes that the change writes. The caller must not alter the list.
func (c Change) NodeIDs() []string {
	ids := slices.Clip(c.Recolored.IDs)
	for _, update := range c.Updates {
		ids = append(ids, update.ID)
	}
	return ids
}

// Moves yields the move of each node that the change writes, by the node's ID.
func (c Change) Moves() iter.Seq2[string, Move] {
	return func(yield func(string, Move) bool) {
		for i, id := range c.Recolored.IDs {
			if !yield(id, c.Recolored.Moves[i]) {
				return
			}
		}
		for _, update := range c.Updates {
			if !yield(update.ID, update.Move) {
				return
			}
		}
	}
}

// Without returns the change less the nodes whose IDs pass a test. It overwrites the lists of the original.
func (c Change) Without(deleted func(id string) bool) Change {
	c.Updates = slices.DeleteFunc(c.Updates, func(update Update) bool { return deleted(update.ID) })
	kept := Recolored{c.Recolored.IDs[:0], c.Recolored.Moves[:0]}
	for i, id := range c.Recolored.IDs {
		if !deleted(id) {
			kept.IDs, kept.Moves = append(kept.IDs, id), append(kept.Moves, c.Recolored.Moves[i])
		}
	}
	c.Recolored = kept
	return c
}

// Outcome returns the run as it is once the updates are made.
func (c Change) Outcome() Run {
	run := c.Run
	run.Status, run.Moves, run.StrayLabels = StatusUnchanged, nil, nil
	run.EarlierLinks = nil
	var changed, relabeled, relinked nodeCount
	if len(c.Recolored.Moves) > 0 {
		run.Status, run.Moves = StatusWritten, slices.Clip(c.Recolored.Moves)
	}
	for _, update := range c.Updates {
		run.Status = StatusWritten
		if update.Recolors() || update.Redivides {
			run.Moves = append(run.Moves, update.Move)
			changed.add(update.ID)
		}
		if update.Relabels() {
			relabeled.add(update.ID)
		}
		if update.Relinks() {
			relinked.add(update.ID)
		}
		run.EarlierLinks = append(run.EarlierLinks, update.EarlierLinks...)
		for _, label := range update.StrayLabels {
			run.StrayLabels = append(run.StrayLabels, NodeLabel{update.Node, label})
		}
	}
	run.Changed, run.Relabeled, run.Relinked = len(c.Recolored.Moves)+changed.count, relabeled.count, relinked.count
	run.ExtraMoves = len(run.Moves) - run.Changed
	return run
}

// A nodeCount counts the nodes of updates, of which those of one node are side by side.
type nodeCount struct {
	count  int
	latest string
}

func (c *nodeCount) add(id string) {
	if c.count == 0 || id != c.latest {
		c.count, c.latest = c.count+1, id
	}
}

// An Update makes a move on the node with an ID, and changes its labels and its links. A move to null removes the property.
// If the move is Of a kind of resource, all of the update is about what that kind writes.
type Update struct {
	ID string
	Move
	AddLabels, RemoveLabels []string
	// StrayLabels lists the node's color labels that did not stand for its color, and so may be the user's own. The
	// update removes them, or takes one over as the label of the new color.
	StrayLabels []string
	// AddLinks holds the IDs of colors' nodes, and RemoveLinks those of relationships.
	AddLinks, RemoveLinks []string
	// EarlierLinks lists all links of a node that had anything but the one to the node of its stored value.
	EarlierLinks []EarlierLink

	// These are for a kind with Split. Loads is the value of its ResourceWrite.Loads, and LinkLoads has the LoadProperty for each of
	// AddLinks. Redivides says that the stored loads change.
	Loads     Value
	LinkLoads []Value
	Redivides bool
}

// IsEmpty reports whether the update writes nothing.
func (u Update) IsEmpty() bool { return !u.Recolors() && !u.Relabels() && !u.Relinks() && !u.Redivides }

// Recolors reports whether the property has to be written.
func (u Update) Recolors() bool { return !u.From.Equal(u.To) }

// Relabels reports whether any label changes.
func (u Update) Relabels() bool { return len(u.AddLabels)+len(u.RemoveLabels) > 0 }

// Relinks reports whether any relationship changes.
func (u Update) Relinks() bool { return len(u.AddLinks)+len(u.RemoveLinks) > 0 }

// A Lease is the right to run a job. Each new holder gets a higher term, and only the latest term can write, so a
// holder that stalls past the end of its lease can do no harm.
type Lease struct {
	Job    string
	Holder string
	Term   int64
}

// Leaser hands out leases, which expire by the database's clock.
type Leaser interface {
	// Acquire takes the lease if nobody holds it or it has expired, and returns ErrLeaseHeld otherwise.
	Acquire(ctx context.Context, job, holder string, duration time.Duration) (Lease, error)
	// Renew extends a lease, even one that has expired, unless another process has acquired it.
	Renew(ctx context.Context, lease Lease, duration time.Duration) error
	// Release gives a lease up. It does nothing if the lease was lost.
	Release(ctx context.Context, lease Lease) error
}
