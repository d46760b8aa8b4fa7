//go:build slow

package neo4j

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

func TestSlowLittleTransactionMemory(t *testing.T) {
	server, err := neo4jtest.Start(t.Context(), neo4jtest.Options{Settings: map[string]string{"dbms.memory.transaction.total.max": "12m"}})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	db, job := database{t, server}, storetest.Job()
	store := db.open(Config{})

	const nodes, reach = 100_000, 6
	if err := server.Import(t.Context(), neo4jtest.Graph{Label: "N", Type: "D", Nodes: nodes, Pairs: func(yield func(int, int) bool) {
		for i := range nodes * reach {
			if !yield(i/reach, (i/reach+1+i%reach)%nodes) {
				return
			}
		}
	}}); err != nil {
		t.Fatal(err)
	}
	lease, err := store.Acquire(t.Context(), "j", "me", time.Hour)
	if err != nil {
		t.Fatal(err)
	}
	write := func(count int) (tries int, err error) {
		_, err = store.Commit(t.Context(), job, lease, func(snapshot *sidecar.Snapshot) (sidecar.Change, error) {
			tries++
			change := sidecar.Change{Run: sidecar.Run{ID: fmt.Sprint(count), Job: "j", StartedAt: time.Now()}}
			for _, node := range snapshot.Nodes[:count] {
				change.Updates = append(change.Updates, sidecar.Update{ID: node.ID, Move: sidecar.Move{To: sidecar.ValueOf(int64(1))}})
			}
			return change, nil
		})
		return tries, err
	}
	tries, err := write(nodes)
	storetest.Mentions(t, err, "100000 nodes", "raise dbms.memory.transaction.total.max")
	storetest.Equal(t, "tries, whether it may pass, and colors", "1 false 0",
		tries, errors.Is(err, sidecar.ErrUnavailable), server.Count(t, "MATCH (n:N) RETURN count(n.color)"))

	// The premise of that verdict: fewer nodes than minBytesPerWrite allows for are too many already.
	_, err = write(12 << 20 / minBytesPerWrite * 3 / 4)
	storetest.Mentions(t, err, "If no other client took the memory")

	job.Conflicts = []sidecar.Conflict{{Relationship: "D"}}
	snapshot, err := store.Read(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	storetest.Equal(t, "read by node, and conflicts", fmt.Sprint(true, nodes*reach), store.byNodeOnly.Load(), snapshot.Graph.Conflicts())
}
