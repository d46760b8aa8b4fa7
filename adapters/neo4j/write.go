package neo4j

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// updatesPerStatement bounds the size of one message. All statements share the one transaction: half of one proper
// coloring and half of another can clash.
const updatesPerStatement = 50_000

// errRecorded rolls back the repeat of a transaction whose commit turns out to have succeeded.
var errRecorded = errors.New("the run is recorded already")

// Commit implements sidecar.Writer.
func (s *Store) Commit(ctx context.Context, job sidecar.Job, lease sidecar.Lease,
	decide func(*sidecar.Snapshot) (sidecar.Change, error),
) (sidecar.Run, error) {
	return s.CommitSince(ctx, job, lease, nil, decide)
}

// decideInTime keeps our own slowness from being reported as the server's.
func (s *Store) decideInTime(snapshot *sidecar.Snapshot, decide func(*sidecar.Snapshot) (sidecar.Change, error)) (sidecar.Change, error) {
	began := time.Now()
	change, err := decide(snapshot)
	if took := time.Since(began); err == nil && took > s.config.Timeout {
		err = fmt.Errorf("ssld itself took %v to check the plan, which is more than the timeout of %v: "+
			"give it more CPU, or raise --timeout", took.Round(time.Millisecond), s.config.Timeout)
	}
	return change, err
}

// commit stores the change that a decision finds. Begin makes one for each transaction that is tried.
func (s *Store) commit(ctx context.Context, job sidecar.Job, lease sidecar.Lease, policy lockPolicy, begin func(transaction) decision) (sidecar.Run, error) {
	var (
		run       sidecar.Run
		moves     int
		uncertain bool // whether a commit was sent and not answered
	)
	if err := s.ensureRevisionIndex(ctx, job); err != nil {
		return run, err
	}
	err := s.transact(ctx, txOptions{lease: &lease, timeout: s.config.Timeout, retryFor: s.commitRetry, retryStalls: true}, func(tx transaction) error {
		if uncertain {
			if err := findRecorded(tx, lease, run.ID); err != nil {
				return err
			}
			uncertain = false
		}
		change, err := decideUnderLocks(tx, job, policy, begin(tx))
		if err != nil {
			return err
		}
		if err = writeChange(tx, job, change); err == nil {
			run = change.Outcome()
			err = noteRevisions(tx, job, run)
		}
		if err == nil { // the fence comes last, so that the lease can be renewed while the nodes are read and written
			moves, err = recordRun(tx, job, lease, run)
		}
		uncertain = err == nil
		return explainOversized(err, len(change.Updates)+len(change.Recolored.IDs))
	})
	switch {
	case err == nil || errors.Is(err, errRecorded):
		s.afterRecording(ctx, run, moves)
		return run, nil
	case uncertain && (errors.Is(err, sidecar.ErrUnavailable) || ctx.Err() != nil):
		return run, fmt.Errorf("the commit was not confirmed, and the whole plan is stored if (:ColoringRun {id: '%s'}) "+
			"says written, else none of it: %w", run.ID, err)
	}
	return run, err
}

// Record implements sidecar.Writer.
func (s *Store) Record(ctx context.Context, job sidecar.Job, lease sidecar.Lease, run sidecar.Run) error {
	// A failure may follow a commit that was not answered. A draft cannot, and the job's lock would keep the lease from being renewed
	// while it is saved.
	moves, uncertain := 0, run.Plan == nil
	err := s.transact(ctx, s.lengthy(&lease), func(tx transaction) (err error) { // a dry run has all its moves
		if uncertain {
			if err := findRecorded(tx, lease, run.ID); err != nil {
				return err
			}
		}
		moves, err = recordRun(tx, job, lease, run)
		uncertain = uncertain || err == nil
		return err
	})
	if err == nil || errors.Is(err, errRecorded) {
		s.afterRecording(ctx, run, moves)
		return nil
	}
	return err
}

// afterRecording trims a history with so many moves in all, unless they are quick to load even as whole lists.
func (s *Store) afterRecording(ctx context.Context, run sidecar.Run, moves int) {
	if len(run.Moves) > sidecar.ListedMoves && moves > sidecar.HistoryMoves/5 {
		s.trimMoves(ctx, run.Job)
	}
}

// findRecorded returns errRecorded if the run is stored. It takes the job's lock first, and so waits for the outcome of
// a commit that is still under way.
func findRecorded(tx transaction, lease sidecar.Lease, id string) error {
	rows, err := tx.rows(`MATCH (job:ColoringJob {name: $job})`+lockJob+`
		MATCH (run:ColoringRun {id: $id}) RETURN run.id`, params{"job": lease.Job, "id": id})
	if len(rows) > 0 {
		return errRecorded
	}
	return err
}

// writeChange finds the nodes by the element IDs that this transaction read, which needs no index. They are locked, so none
// of them can have been deleted since.
func writeChange(tx transaction, job sidecar.Job, change sidecar.Change) error {
	if job.ResourceWrites() == nil {
		return writeColors(tx, "write", job.Write, change)
	}
	byKind := map[string][]sidecar.Update{}
	for _, update := range change.Updates {
		byKind[update.Of] = append(byKind[update.Of], update)
	}
	err := writeColors(tx, "write", job.Write, sidecar.Change{Updates: byKind[""], Recolored: change.Recolored})
	if err == nil && job.Write.End != "" {
		err = writeColors(tx, "write.end", job.WriteOf(sidecar.EndName), sidecar.Change{Updates: byKind[sidecar.EndName]})
	}
	for _, name := range job.AssignNames() {
		if err == nil {
			err = writeResources(tx, sidecar.AssignKey(name)+".write", job.Assign[name].Write, byKind[name])
		}
	}
	return err
}

// writeColors writes a change that is all about the colors, or all about one kind of resource.
func writeColors(tx transaction, key string, write sidecar.Write, change sidecar.Change) error {
	colors := &nodeWriter{tx: tx, key: key + ".property", clause: "SET " + nodeProperty(write.Property) + " = update[1]"}
	for id, move := range change.Moves() {
		if !move.From.Equal(move.To) {
			colors.add(id, encodeValue(move.To))
		}
	}
	labels := &nodeWriter{tx: tx, key: key + ".label_prefix", clause: "REMOVE n:$(update[1]) SET n:$(update[2])", err: colors.flush()}
	for _, update := range change.Updates {
		if update.Relabels() {
			labels.add(update.ID, append([]string{}, update.RemoveLabels...), append([]string{}, update.AddLabels...))
		}
	}
	if err := labels.flush(); err != nil {
		return err
	}
	return writeLinks(tx, key+".relationship", write.Relationship, change.Updates)
}

// A nodeWriter applies a clause to nodes, in batches. The clause knows each as n, and its row as update.
type nodeWriter struct {
	tx          transaction
	key, clause string

	batch []any
	err   error // the first failure, or that of the writer before, after which nothing is sent
}

// add takes a row that starts with a node's ID. A failure is kept for flush.
func (w *nodeWriter) add(update ...any) {
	if w.err != nil {
		return
	}
	if w.batch = append(w.batch, update); len(w.batch) == updatesPerStatement {
		w.err = w.flush()
	}
}

func (w *nodeWriter) flush() error {
	if w.err != nil || len(w.batch) == 0 {
		return w.err
	}
	if _, err := w.tx.rows("UNWIND $updates AS update MATCH (n) WHERE elementId(n) = update[0]\n"+w.clause, params{"updates": w.batch}); err != nil {
		return fmt.Errorf("%s: %w", w.key, err)
	}
	w.batch = w.batch[:0]
	return nil
}
