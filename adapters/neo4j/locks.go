package neo4j

import (
	"fmt"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// A SET that has waited for another client's lock goes on with what its transaction read before the wait. So a change is
// written only if it was decided on a read that began with all of its nodes locked. Which nodes those are is known only after
// a read, so the transaction locks those that it expects, and reads again for as long as the change has any others.

// lockNode locks n and changes nothing, so it fires no trigger. Cypher locks before it evaluates a SET that reads its own
// property, and where the node lacks that property, the account needs no privilege to set it.
const lockNode = "SET n.lock = n.lock"

// A lockPolicy says how a transaction comes to an end on a graph that changes during each of its reads.
type lockPolicy struct {
	// reads is the most that it makes. After those it starts again, without its locks.
	reads int
	// leaveNewFrom, if set, is the first read after which it leaves out the nodes without a color that it has not locked.
	// Each read locks all of those that it finds, so these have joined the job since the read before.
	leaveNewFrom int
	// lockAllBefore, if set, is the read before which it locks every node with the job's label.
	lockAllBefore int
}

var (
	// wholeGraph is for reads that take long, and so may find something new to write each time.
	wholeGraph = lockPolicy{reads: 5, leaveNewFrom: 3, lockAllBefore: 4}
	// someNodes is for the reads of a local repair, whose cost must not depend on the size of the graph.
	someNodes = lockPolicy{reads: 20}
)

var errKeptChanging = &failure{
	message:   "the graph kept changing under the transaction: each read found more nodes to write. Try again when it is quieter",
	retryable: true,
}

// A decision reads the graph, anew in each call, and returns what to write.
type decision func() (sidecar.Change, error)

// decideUnderLocks returns a change that was decided with every node locked that it writes or links to.
func decideUnderLocks(tx transaction, job sidecar.Job, policy lockPolicy, decide decision) (sidecar.Change, error) {
	held := &locks{tx: tx}
	wanted := sidecar.ExpectedWrites(tx.ctx)
	for read := 1; read <= policy.reads; read++ {
		err := held.take(wanted)
		if err == nil && len(wanted) > 0 && job.Write.Relationship != "" && job.Colors.Nodes != nil {
			err = held.takeLabel(job.Colors.Nodes.Label) // a relationship waits for the locks of both its ends
		}
		for _, name := range job.AssignNames() {
			if kind := job.Assign[name]; err == nil && len(wanted) > 0 && kind.Write.Relationship != "" {
				err = held.takeLabel(kind.Nodes.Label)
			}
		}
		if err == nil && read == policy.lockAllBefore {
			err = held.takeLabel(job.Nodes.Label)
		}
		if err != nil {
			return sidecar.Change{}, explainOversized(err, len(wanted))
		}
		change, err := decide()
		if err != nil {
			return change, err
		}
		if policy.leaveNewFrom > 0 && read >= policy.leaveNewFrom && len(job.Changeovers()) == 0 { // which may need a node between two others
			change = withoutNewNodes(change, held)
		}
		if wanted = held.lacking(change); len(wanted) == 0 {
			return change, nil
		}
	}
	return sidecar.Change{}, errKeptChanging
}

// withoutNewNodes leaves without a color the nodes that have none and are not locked. That breaks no rule of any other.
func withoutNewNodes(change sidecar.Change, held *locks) sidecar.Change {
	left := map[string]bool{}
	for id, move := range change.Moves() {
		if move.Of == "" && move.From.IsNull() && !held.has(id) {
			left[id] = true
		}
	}
	if len(left) == 0 {
		return change
	}
	change.Run.Warnings = append(slices.Clip(change.Run.Warnings),
		fmt.Sprintf("nodes kept joining the job while its plan was written, and the last %d get their colors from the next run", len(left)))
	change.Updates = slices.Clone(change.Updates) // since the decision may return the same lists again
	change.Recolored = sidecar.Recolored{IDs: slices.Clone(change.Recolored.IDs), Moves: slices.Clone(change.Recolored.Moves)}
	return change.Without(func(id string) bool { return left[id] })
}

// locks are those that one transaction holds on the user's nodes.
type locks struct {
	tx transaction
	// unindexed lists those that are not in index yet. A change that is just as expected needs no index, which for a million
	// nodes would take 50 MB.
	unindexed []string
	index     map[string]struct{}
}

// take locks the nodes with the IDs. An ID that no node has does not count as locked, since a new node may get it.
func (l *locks) take(ids []string) error {
	gone := map[string]bool{}
	for batch := range slices.Chunk(ids, updatesPerStatement) {
		rows, err := l.tx.rows("UNWIND $ids AS id OPTIONAL MATCH (n) WHERE elementId(n) = id "+lockNode+
			" WITH id, n WHERE n IS NULL RETURN id", params{"ids": batch})
		if err != nil {
			return fmt.Errorf("locking the nodes to write: %w", err)
		}
		for _, r := range rows {
			gone[as[string](r[0])] = true
		}
	}
	if len(gone) > 0 {
		ids = slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return gone[id] })
	}
	l.unindexed = append(l.unindexed, ids...)
	return nil
}

// takeLabel locks every node with a label.
func (l *locks) takeLabel(label string) error {
	_, err := l.tx.stream(matchLabel(label, "")+lockNode+"\nWITH collect(elementId(n)) AS ids "+
		"UNWIND range(0, size(ids) - 1, 1024) AS i RETURN ids[i..i + 1024]", nil, func(batch row) error {
		l.unindexed = append(l.unindexed, textsOf(batch[0])...)
		return nil
	})
	if err != nil {
		return fmt.Errorf("locking the nodes with the label %s: %w", label, err)
	}
	return nil
}

func (l *locks) has(id string) bool {
	if l.index == nil {
		l.index = make(map[string]struct{}, len(l.unindexed))
	}
	for _, locked := range l.unindexed {
		l.index[locked] = struct{}{}
	}
	l.unindexed = nil
	_, held := l.index[id]
	return held
}

// lacking returns the IDs of the nodes that a change needs and that are not locked.
func (l *locks) lacking(change sidecar.Change) (ids []string) {
	written := change.NodeIDs()
	if slices.Equal(written, l.unindexed) && !slices.ContainsFunc(change.Updates, sidecar.Update.Relinks) {
		return nil
	}
	for _, id := range written {
		if !l.has(id) {
			ids = append(ids, id)
		}
	}
	colors := map[string]bool{}
	for _, update := range change.Updates {
		for _, id := range update.AddLinks {
			if !colors[id] && !l.has(id) {
				ids, colors[id] = append(ids, id), true
			}
		}
	}
	return ids
}
