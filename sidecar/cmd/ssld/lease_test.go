package main

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ssld/ssld/adapters/neo4j"
	"github.com/ssld/ssld/adapters/neo4j/neo4jtest/proxy"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/config"
)

func (s *site) openStore() *neo4j.Store {
	s.t.Helper()
	store, err := (&app{getenv: s.getenv}).open(config.Connection{}, config.Connection{})
	if err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { store.Close() })
	return store
}

func TestOneOfManyGetsTheLease(t *testing.T) {
	s := newSite(t)
	store := s.openStore()
	for round := range 20 {
		var (
			racing  sync.WaitGroup
			winners atomic.Int32
		)
		for holder := range 4 {
			racing.Go(func() {
				// Even rounds race to create the job's node, and odd ones for a lease that has expired.
				_, err := store.Acquire(t.Context(), fmt.Sprint(round/2), fmt.Sprint(round, holder), time.Hour)
				if err == nil {
					winners.Add(1)
				} else if !errors.Is(err, sidecar.ErrLeaseHeld) {
					t.Error(err)
				}
			})
		}
		racing.Wait()
		equal(t, "holders", winners.Load(), 1)
		s.cypher("MATCH (j:ColoringJob) SET j.expiresAt = datetime() - duration('PT1S')")
	}
}

func TestLeaseLostBetweenRetriesIsTheReasonGiven(t *testing.T) {
	s := newSite(t)
	ctx, end := context.WithCancelCause(t.Context())
	defer end(nil)
	tries := 0
	s.through(func(proxy.Message) proxy.Verdict {
		if tries++; tries == 6 { // after which the pause is long enough to aim at
			time.AfterFunc(100*time.Millisecond, func() { end(sidecar.ErrLeaseLost) })
		}
		return proxy.Verdict{}
	})
	if _, err := s.openStore().Commit(ctx, sidecar.Job{}, sidecar.Lease{}, nil); !errors.Is(err, sidecar.ErrLeaseLost) {
		t.Errorf("got %v, want the lease lost", err)
	}
}

func TestAnOldTermCannotWrite(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	store, ctx := s.openStore(), t.Context()
	file, err := config.Load(s.config)
	old, oldErr := store.Acquire(ctx, "j", "old", time.Nanosecond)
	current, newErr := store.Acquire(ctx, "j", "new", time.Hour)
	if err := errors.Join(err, oldErr, newErr); err != nil {
		t.Fatal(err)
	}
	run := sidecar.Run{ID: "stale", Job: "j", Status: sidecar.StatusWritten, StartedAt: time.Now()}
	_, commitErr := store.Commit(ctx, file.Jobs["j"], old, func(snapshot *sidecar.Snapshot) (sidecar.Change, error) {
		return sidecar.Change{Run: run, Updates: []sidecar.Update{{ID: snapshot.Nodes[0].ID, Move: sidecar.Move{To: sidecar.ValueOf(int64(1))}}}}, nil
	})
	_, claimErr := store.Claim(ctx, old)
	for _, err := range []error{commitErr, claimErr, store.Record(ctx, file.Jobs["j"], old, run), store.Renew(ctx, old, time.Hour)} {
		if !errors.Is(err, sidecar.ErrLeaseLost) {
			t.Errorf("got %v, want the lease lost", err)
		}
	}
	if err := errors.Join(store.Release(ctx, old), store.Renew(ctx, current, time.Hour)); err != nil {
		t.Errorf("the old holder's release touched the new lease: %v", err)
	}
	equal(t, "plan", s.plan(), "")
	equal(t, "runs", s.runs(), 0)
}
