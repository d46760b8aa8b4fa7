package neo4j

import (
	"context"
	"crypto/rand"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/sidecar"
)

// WarmUp has the server plan the statements that answer a request for the job, which takes seconds on one that has just
// started. It goes through the steps of a run on a Store that only plans, so it locks and writes nothing, and its cost does
// not grow with the graph. Whatever fails is only slower later, and most steps do fail at their end, for want of a lease.
func (s *Store) WarmUp(ctx context.Context, job sidecar.Job) {
	// The server keeps a plan for each combination of the parameters' types and rough sizes, so these are like real ones.
	planner, id := s.planner(), rand.Text()
	lease, run := sidecar.Lease{Job: job.Name, Holder: id}, sidecar.Run{ID: id, Job: job.Name, Requests: []string{id}}
	_ = planner.transact(ctx, planner.brief(unleased), func(tx transaction) error { // since Acquire may end transactions
		_, _, _ = inspectLease(tx, lease)
		_, _ = takeLease(tx, lease, 0)
		_, _ = tx.stream(unmarkedQuery, nil, nil)
		_, _ = newGraphReader(tx, job).nameHub(id) // which a read without rows never comes to
		return dropOldRuns(tx, job)
	})
	_ = planner.Submit(ctx, map[string]sidecar.Value{"id": sidecar.ValueOf(id), "job": sidecar.ValueOf(job.Name)})
	_, _ = planner.Waiting(ctx, job.Name, 1)
	_, _ = planner.ClaimBatch(ctx, lease, run.Requests)
	_ = planner.Renew(ctx, lease, 0)

	change := sidecar.Change{Run: run, Updates: []sidecar.Update{sampleUpdate(job, id)}}
	_, _ = planner.CountLabel(ctx, job)
	_, _ = planner.Commit(ctx, job, lease, func(*sidecar.Snapshot) (sidecar.Change, error) { return change, nil })
	if job.WhyNotLocal() == "" {
		_, _ = s.VerifyLocal(ctx, job)
		_, _ = planner.CommitLocal(ctx, job, lease, func(reader sidecar.LocalReader) (sidecar.Change, error) {
			sampleLocalRead(reader, job, id)
			return change, nil
		})
	}
	_ = planner.Record(ctx, job, lease, run)
	_ = planner.Answer(ctx, lease, run.Requests, run)
	_ = planner.Release(ctx, lease)
}

// planner returns a Store on the same connections whose transactions are all planOnly.
func (s *Store) planner() *Store {
	planner := &Store{config: s.config, driver: s.driver, login: s.login, planOnly: true}
	planner.bookmarks.Store(s.bookmarks.Load())
	planner.byNodeOnly.Store(s.byNodeOnly.Load())
	return planner
}

// sampleUpdate changes all that the job can change on a node.
func sampleUpdate(job sidecar.Job, id string) sidecar.Update {
	update := sidecar.Update{ID: id, Move: sidecar.Move{To: sidecar.ValueOf(int64(1))}}
	if job.Write.LabelPrefix != "" {
		update.AddLabels = []string{job.Write.LabelPrefix}
	}
	if job.Write.Relationship != "" {
		update.AddLinks, update.RemoveLinks = []string{id}, []string{id}
	}
	return update
}

func sampleLocalRead(reader sidecar.LocalReader, job sidecar.Job, id string) {
	ids := []string{id}
	_, _ = reader.Find([]sidecar.Value{sidecar.ValueOf(id)})
	_, _ = reader.Nodes(ids)
	_, _ = reader.Size()
	_, _ = reader.ColorsInUse()
	for _, scan := range job.Scans() {
		if _, _ = reader.Relationships(scan, ids, 1); scan.Finder().FindsSharedNodes() {
			_, _ = reader.SharedNodes(scan, ids)
		}
	}
}

// lookUp is rows for a transaction that is planOnly. It does run a statement that only reads, since its caller may count on
// a row. What grows with the graph is streamed instead, and so is never run.
func (t transaction) lookUp(cypher string, with params) ([]row, error) {
	summary, err := t.stream(cypher, with, nil)
	if err != nil || summary.StatementType() != bolt.StatementTypeReadOnly {
		return nil, err
	}
	t.planOnly = false
	return t.rows(cypher, with)
}
