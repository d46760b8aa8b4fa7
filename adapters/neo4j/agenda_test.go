package neo4j

import (
	"bytes"
	"sync/atomic"
	"testing"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest/proxy"
	"github.com/ssld/ssld/sidecar/storetest"
)

func TestAnIdleAgendaLooksAtNoRequest(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs a large input")
	}
	db := newDatabase(t)
	db.cypher("UNWIND range(1, 12000) AS i CREATE (:ColoringRequest {job: 'j', status: 'done'})")
	var scans atomic.Int32
	store := db.open(Config{URI: db.through(func(m proxy.Message) proxy.Verdict {
		if m.Request == nil && bytes.Contains(m.Data, []byte("request.status")) {
			scans.Add(1)
		}
		return proxy.Forward(m)
	})})
	agenda, err := store.Agenda(t.Context())
	storetest.Equal(t, "before marking", "12000 1 <nil>", agenda.Unmarked, scans.Load(), err)
	err = db.open(Config{}).MarkAnswered(t.Context())
	agenda, agendaErr := store.Agenda(t.Context())
	storetest.Equal(t, "after marking", "0 1 <nil> <nil>", agenda.Unmarked, scans.Load(), err, agendaErr)

	err = store.transact(t.Context(), store.brief(nil), func(tx transaction) error {
		summary, err := tx.stream("PROFILE "+agendaQuery, nil, func(row) error { return nil })
		if err == nil && dbHits(summary.Profile()) > 20 {
			t.Errorf("an idle agenda costs %d hits", dbHits(summary.Profile()))
		}
		return err
	})
	storetest.Equal(t, "profiling", "<nil>", err)
}

func dbHits(plan bolt.ProfiledPlan) int64 {
	hits := plan.DbHits()
	for _, child := range plan.Children() {
		hits += dbHits(child)
	}
	return hits
}

func TestEnrollTrimsTheMovesOfAnEarlierRelease(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs a large input")
	}
	db := newDatabase(t)
	// The counts stand for lists of that size.
	db.cypher(`UNWIND range(1, 4) AS i WITH i, [n IN range(1, 150) | toString(n)] AS list
		CREATE (:ColoringRun {schemaVersion: 1, job: 'j', id: toString(i), sequence: i, status: 'written', changed: 200000,
			changedNodes: list, changedFrom: list, changedTo: list})`)
	err := db.open(Config{}).Enroll(t.Context(), storetest.Job())
	storetest.Equal(t, "lists", "<nil> [[100 <nil>] [100 150] [100 150] [100 150]]", err,
		db.cypher("MATCH (r:ColoringRun) RETURN size(r.firstTo), size(r.changedTo) ORDER BY r.sequence"))
}
