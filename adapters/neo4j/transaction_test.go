package neo4j

import (
	"bytes"
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest/proxy"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

func TestLeaseLostBetweenRetriesIsTheReasonGiven(t *testing.T) {
	db := newDatabase(t)
	ctx, end := context.WithCancelCause(t.Context())
	defer end(nil)
	tries := 0
	uri := db.through(func(proxy.Message) proxy.Verdict {
		if tries++; tries == 6 { // after which the pause is long enough to aim at
			time.AfterFunc(100*time.Millisecond, func() { end(sidecar.ErrLeaseLost) })
		}
		return proxy.Verdict{}
	})
	if _, err := db.open(Config{URI: uri}).Commit(ctx, sidecar.Job{}, sidecar.Lease{}, nil); !errors.Is(err, sidecar.ErrLeaseLost) {
		t.Errorf("got %v, want the lease lost", err)
	}
}

// writeOne colors the first node by way of a store, under a lease that is taken directly.
func (d database) writeOne(store *Store, meanwhile func()) error {
	lease, err := d.open(Config{}).Acquire(d.t.Context(), "j", "me", time.Hour)
	if err != nil {
		d.t.Fatal(err)
	}
	_, err = store.Commit(d.t.Context(), storetest.Job(), lease, func(snapshot *sidecar.Snapshot) (sidecar.Change, error) {
		meanwhile()
		return sidecar.Change{
			Run:     sidecar.Run{ID: "one", Job: "j", StartedAt: time.Now()},
			Updates: []sidecar.Update{{ID: snapshot.Nodes[0].ID, Move: sidecar.Move{To: sidecar.ValueOf(int64(1))}}},
		}, nil
	})
	return err
}

func TestAWriteThatStallsIsRetriedUntilItsTimeIsUp(t *testing.T) {
	for name, test := range map[string]struct {
		retryFor   time.Duration
		want, plan string
	}{
		"in time": {longRetry, "<nil>", "a=1"}, "too late": {0, "did not finish within the timeout of 1.5s", ""},
	} {
		t.Run(name, func(t *testing.T) {
			db := newDatabase(t)
			graph, stalls := storetest.NewGraph(t, db, "a>b"), 0
			if err := db.writeOne(db.open(Config{}), func() {}); err != nil { // warms the server, so that the timeout is not met elsewhere
				t.Fatal(err)
			}
			graph.Edit("a=null")
			store := db.open(Config{Timeout: 1500 * time.Millisecond, URI: db.through(func(m proxy.Message) proxy.Verdict {
				if stalls == 0 && bytes.Contains(m.Request, []byte("= update[1]")) {
					stalls++
					return proxy.Verdict{Stall: true}
				}
				return proxy.Forward(m)
			})})
			store.commitRetry = test.retryFor
			storetest.Mentions(t, db.writeOne(store, func() {}), test.want)
			storetest.Equal(t, "plan", test.plan, graph.Plan())
		})
	}
}

func TestOurOwnSlownessIsNotBlamedOnNeo4j(t *testing.T) {
	db := newDatabase(t)
	graph := storetest.NewGraph(t, db, "a>b")
	const timeout = time.Second
	storetest.Mentions(t, db.writeOne(db.open(Config{Timeout: timeout}), func() { time.Sleep(timeout) }), "ssld itself took")
	storetest.Equal(t, "plan", "", graph.Plan())
}

// On a cluster, only a transaction that may write is sure to run on the leader. Bolt marks the others with the mode r.
func TestStateIsReadOnTheLeader(t *testing.T) {
	db := newDatabase(t)
	var reads atomic.Int32
	store := db.open(Config{URI: db.through(func(m proxy.Message) proxy.Verdict {
		if m.Request == nil && bytes.Contains(m.Data, []byte("\x84mode\x81r")) {
			reads.Add(1)
		}
		return proxy.Forward(m)
	})})
	_, agendaErr := store.Agenda(t.Context())
	_, _, stateErr := store.State(t.Context(), sidecar.Lease{Job: "j"})
	storetest.Equal(t, "transactions that may go to a follower", "1 <nil> <nil>", reads.Load(), agendaErr, stateErr)
}
