package storetest

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// expired is the duration of a lease that has run out as soon as it is made.
const expired = -time.Second

func givesALeaseToOneOfMany(f *fixture) { RaceForLeases(f.T, f.store) }

// RaceForLeases checks that exactly one of several racers gets a lease, whether the job is new or its lease has expired.
func RaceForLeases(t *testing.T, leaser sidecar.Leaser) {
	f := &fixture{T: t}
	for round := range 20 {
		var (
			racing  sync.WaitGroup
			winners atomic.Int32
			won     atomic.Pointer[sidecar.Lease]
		)
		for holder := range 4 {
			racing.Go(func() {
				// Even rounds race to create the job, and odd ones for a lease that has expired.
				lease, err := leaser.Acquire(f.Context(), fmt.Sprint(round/2), fmt.Sprint(round, holder), time.Hour)
				if err == nil {
					winners.Add(1)
					won.Store(&lease)
				} else if !errors.Is(err, sidecar.ErrLeaseHeld) {
					f.Error(err)
				}
			})
		}
		racing.Wait()
		f.equal("holders", "1", winners.Load())
		f.check(leaser.Renew(f.Context(), *won.Load(), expired))
	}
}

func fencesOffAnOldTerm(f *fixture) {
	f.Add("a>b")
	request := f.Request("'job': 'j'")
	ctx, old := f.Context(), f.lease("old", expired)
	current := f.lease("new", time.Hour)
	_, commitErr := f.store.Commit(ctx, f.job, old, f.colorAll("stale", nil))
	_, claimErr := f.store.Claim(ctx, old)
	for _, err := range []error{commitErr, claimErr, f.store.Record(ctx, f.job, old, f.newRun("stale", sidecar.StatusFailed)), f.store.Renew(ctx, old, time.Hour)} {
		if !errors.Is(err, sidecar.ErrLeaseLost) {
			f.Errorf("got %v, want the lease lost", err)
		}
	}
	f.check(f.store.Release(ctx, old), f.store.Renew(ctx, current, time.Hour)) // the old holder's release leaves the new lease
	f.equal("plan, labels, runs and the request", "  0 null", f.Plan(), f.Labels(), len(f.runs(0)), f.Show(request, "status"))
	f.check(f.store.Release(ctx, current))
	f.equal("running, and the next term", fmt.Sprint(false, current.Term+1), f.agenda().Jobs["j"].Running, f.lease("next", time.Hour).Term)
}

func keepsTheSchedule(f *fixture) {
	enroll := func(schedule string) time.Time {
		f.job.Schedule = schedule
		f.check(f.store.Enroll(f.Context(), f.job))
		return f.agenda().Jobs["j"].ScheduledAt
	}
	f.equal("no schedule has no time, and a new one has", "true false", enroll("").IsZero(), enroll("@daily").IsZero())
	lease, run := f.lease("me", time.Hour), f.newRun("one", sidecar.StatusFailed)
	run.ScheduledAt = time.Date(2001, 2, 3, 0, 0, 0, 0, time.UTC)
	f.check(f.store.Record(f.Context(), f.job, lease, run))
	f.equal("the same schedule keeps its time", "true", enroll("@daily").Equal(run.ScheduledAt))
	state, now, err := optional[sidecar.StateReader](f).State(f.Context(), lease)
	f.equal("the holder's view", "true true true <nil>", state.ScheduledAt.Equal(run.ScheduledAt), state.Running, now.After(run.ScheduledAt), err)
	f.equal("an edited schedule starts now", "true", enroll("@hourly").After(run.ScheduledAt))
}
