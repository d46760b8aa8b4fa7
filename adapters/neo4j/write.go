package neo4j

import (
	"context"
	"errors"
	"fmt"
	"slices"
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
	return s.commit(ctx, job, lease, func(tx transaction) (sidecar.Change, error) {
		snapshot, err := readGraph(tx, job)
		if err != nil {
			return sidecar.Change{}, err
		}
		began := time.Now()
		change, err := decide(snapshot)
		if took := time.Since(began); err == nil && took > s.config.Timeout {
			err = fmt.Errorf("ssld itself took %v to check the plan, which is more than the timeout of %v: "+
				"give it more CPU, or raise --timeout", took.Round(time.Millisecond), s.config.Timeout)
		}
		return change, err
	})
}

// commit stores the change that decide finds, in the transaction that it is given to read in.
func (s *Store) commit(ctx context.Context, job sidecar.Job, lease sidecar.Lease, decide func(transaction) (sidecar.Change, error)) (sidecar.Run, error) {
	var (
		run       sidecar.Run
		uncertain bool // whether a commit was sent and not answered
	)
	err := s.transact(ctx, txOptions{lease: &lease, timeout: s.config.Timeout, retryFor: s.commitRetry, retryStalls: true}, func(tx transaction) error {
		if uncertain {
			if err := findRecorded(tx, lease, run.ID); err != nil {
				return err
			}
			uncertain = false
		}
		change, err := decide(tx)
		if err != nil {
			return err
		}
		if change.Updates, err = writeUpdates(tx, job, change.Updates); err != nil {
			return err
		}
		// The fence comes last, so that the lease can be renewed while the nodes are read and written.
		run = change.Outcome()
		if err := recordRun(tx, job, lease, run); err != nil {
			return err
		}
		uncertain = true
		return nil
	})
	switch {
	case err == nil || errors.Is(err, errRecorded):
		s.afterRecording(ctx, run)
		return run, nil
	case uncertain && (errors.Is(err, sidecar.ErrUnavailable) || ctx.Err() != nil):
		return run, fmt.Errorf("the commit was not confirmed, and the whole plan is stored if (:ColoringRun {id: '%s'}) "+
			"says written, else none of it: %w", run.ID, err)
	}
	return run, err
}

// Record implements sidecar.Writer.
func (s *Store) Record(ctx context.Context, job sidecar.Job, lease sidecar.Lease, run sidecar.Run) error {
	err := s.transact(ctx, s.lengthy(&lease), func(tx transaction) error { // a dry run has all its moves
		if err := findRecorded(tx, lease, run.ID); err != nil {
			return err
		}
		return recordRun(tx, job, lease, run)
	})
	if err == nil || errors.Is(err, errRecorded) {
		s.afterRecording(ctx, run)
		return nil
	}
	return err
}

func (s *Store) afterRecording(ctx context.Context, run sidecar.Run) {
	if len(run.Moves) > sidecar.ListedMoves {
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

// writeUpdates finds the nodes by the element IDs that this transaction read, which needs no index. It returns the
// updates that it made: a node that has been deleted since needs none, and the plan is as valid without it.
func writeUpdates(tx transaction, job sidecar.Job, updates []sidecar.Update) ([]sidecar.Update, error) {
	var colors, labels []row
	for _, update := range updates {
		if update.Recolors() {
			colors = append(colors, row{update.ID, update.To.Native()})
		}
		if update.Relabels() {
			labels = append(labels, row{update.ID, append([]string{}, update.RemoveLabels...), append([]string{}, update.AddLabels...)})
		}
	}
	deleted := map[string]bool{}
	apply := func(key, clause string, all []row) error {
		for batch := range slices.Chunk(all, updatesPerStatement) {
			rows, err := tx.rows("UNWIND $updates AS update OPTIONAL MATCH (n) WHERE elementId(n) = update[0]\n"+clause+
				"\nWITH update, n WHERE n IS NULL RETURN update[0]", params{"updates": batch})
			if err != nil {
				return fmt.Errorf("%s: %w", key, err)
			}
			for _, r := range rows {
				deleted[as[string](r[0])] = true
			}
		}
		return nil
	}
	err := apply("write.property", "SET "+nodeProperty(job.Write.Property)+" = update[1]", colors)
	if err == nil {
		err = apply("write.label_prefix", "REMOVE n:$(update[1]) SET n:$(update[2])", labels)
	}
	if err != nil {
		return nil, err
	}
	gone, err := writeLinks(tx, job, updates)
	for _, id := range gone {
		deleted[id] = true
	}
	return slices.DeleteFunc(updates, func(update sidecar.Update) bool { return deleted[update.ID] }), err
}
