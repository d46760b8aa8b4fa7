package neo4j

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/ssld/ssld/sidecar"
)

const revisionConstraint = "CREATE CONSTRAINT ssld_revision_id IF NOT EXISTS FOR (revision:ColoringRevision) REQUIRE revision.id IS UNIQUE"

// ensureRevisionIndex refuses to write revisions that could be found only by looking at them all.
func (s *Store) ensureRevisionIndex(ctx context.Context, job sidecar.Job) error {
	if len(job.Agendas) == 0 || s.revisionsIndexed.Load() {
		return nil
	}
	rows, err := s.execute(ctx, s.brief(unleased), `SHOW CONSTRAINTS YIELD labelsOrTypes, properties
		WHERE labelsOrTypes = ['ColoringRevision'] AND properties = ['id'] RETURN true`, nil)
	if len(rows) == 0 && !errors.Is(err, sidecar.ErrUnavailable) {
		_, err = s.execute(ctx, s.brief(unleased), revisionConstraint, nil)
	}
	if s.revisionsIndexed.Store(err == nil); err != nil && !errors.Is(err, sidecar.ErrUnavailable) {
		return fmt.Errorf("agendas: %w. Have an administrator run: %s", err, revisionConstraint)
	}
	return err
}

// revisionID names a job's node. With a null key it names the job's slots.
func revisionID(job string, key sidecar.Value) string {
	if whole, ok := key.Whole(); ok {
		key = sidecar.ValueOf(whole)
	}
	return strconv.Quote(job) + " " + key.String()
}

func readRevisions(tx transaction, job string, nodes []sidecar.OwnNode) error {
	rows, err := tx.rows(`UNWIND range(0, size($ids) - 1) AS i MATCH (r:ColoringRevision {id: $ids[i]}) RETURN i, r.sequence, r.changedAt, r.moves`,
		params{"ids": append([]string{}, mapped(nodes, func(node sidecar.OwnNode) string { return revisionID(job, node.Key) })...)})
	for _, r := range rows {
		revision := sidecar.Revision{Sequence: countOf(r[1]), ChangedAt: as[time.Time](r[2])}
		entries, _ := appendEntries(nil, as[string](r[3])) // which only tell what was before
		for _, entry := range entries {
			revision.Moves = append(revision.Moves, sidecar.Move{Of: entry.Of, From: entry.Previous, To: entry.Value})
		}
		nodes[countOf(r[0])].Revision = revision
	}
	return err
}

// revise raises the revision of each node. A row has its ID, the sequence that it starts at if it has none, and its moves.
func revise(tx transaction, job string, revised []row) error {
	for batch := range slices.Chunk(revised, updatesPerStatement) {
		if _, err := tx.rows(`WITH datetime.realtime() AS now UNWIND $revised AS row MERGE (r:ColoringRevision {id: row[0]})
			ON CREATE SET r.job = $job, r.sequence = row[1] ON MATCH SET r.sequence = r.sequence + 1
			SET r.changedAt = now, r.moves = row[2]`, params{"job": job, "revised": batch}); err != nil {
			return err
		}
	}
	return nil
}

// noteRevisions is for a run that is being committed.
func noteRevisions(tx transaction, job sidecar.Job, run sidecar.Run) error {
	if len(job.Agendas) == 0 {
		return nil
	}
	var (
		texts   valueTexts
		revised []row
	)
	for _, moves := range run.Revisions() {
		sequence := 1
		if moves[0].Of == "" && moves[0].From.IsNull() {
			sequence = 0
		}
		entries := mapped(moves, func(m sidecar.Move) sidecar.PlanEntry {
			return sidecar.PlanEntry{Of: m.Of, Value: m.To, Previous: m.From}
		})
		revised = append(revised, row{revisionID(job.Name, moves[0].Node), sequence, encodeEntries(entries, &texts)})
	}
	if err := cmp.Or(texts.err, noteSlotTimes(tx, job)); err != nil {
		return err
	}
	return revise(tx, job.Name, revised)
}

// NoteSlotTimes implements sidecar.OwnerStore.
func (s *Store) NoteSlotTimes(ctx context.Context, job sidecar.Job) error {
	if err := s.ensureRevisionIndex(ctx, job); err != nil {
		return err
	}
	return s.transact(ctx, s.lengthy(unleased), func(tx transaction) error { return noteSlotTimes(tx, job) })
}

// noteSlotTimes takes a lock only once it has seen a difference, and then looks again.
func noteSlotTimes(tx transaction, job sidecar.Job) error {
	if job.Colors.Nodes == nil || job.Colors.Nodes.Start == "" {
		return nil
	}
	with := params{"id": revisionID(job.Name, sidecar.Value{}), "job": job.Name}
	var (
		now     []sidecar.PlanEntry
		retimed []sidecar.Value
		slots   []sidecar.ColorNode
	)
	for _, find := range []string{"MATCH (r:ColoringRevision {id: $id})", "MERGE (r:ColoringRevision {id: $id}) SET r.job = $job"} {
		rows, err := tx.rows(find+" RETURN r.slotTimes", with)
		if err != nil {
			return err
		}
		slots, err = newGraphReader(tx, job).readColors()
		before, _ := appendEntries(nil, as[string](firstCell(rows))) // what cannot be read is replaced
		var differ bool
		now = job.SlotTimes(slots)
		if retimed, differ = sidecar.RetimedSlots(before, now); err != nil || !differ {
			return err
		}
	}
	var texts valueTexts
	with["times"] = encodeEntries(now, &texts)
	if _, err := tx.rows("MATCH (r:ColoringRevision {id: $id}) SET r.slotTimes = $times", with); err != nil || retimed == nil {
		return cmp.Or(err, texts.err)
	}
	test := nodeProperty(job.Write.Property) + " IN " + keysParameter
	if job.HasDurations() && slices.ContainsFunc(slots, func(slot sidecar.ColorNode) bool { // in which any node may end
		return !slot.Closed && slices.ContainsFunc(retimed, slot.Key.Equal)
	}) {
		test = nodeProperty(job.Write.Property) + " IS NOT NULL"
	}
	revised, err := collect(tx, "nodes", matchNodes(job)+"WITH n WHERE "+test+" RETURN "+exactly(nodeValue(job, job.Nodes.Key)), withIDs(job, encodeValues(retimed)),
		func(r row) row { return row{revisionID(job.Name, decodeValue(r[0])), 1, ""} })
	if err != nil {
		return err
	}
	return revise(tx, job.Name, revised)
}
