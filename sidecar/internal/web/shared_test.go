package web

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ssld/ssld/sidecar/storetest"
)

// A reading numbers its reads, each of which takes some time on the fake clock.
type reading struct {
	*sharedReads[int32]
	takes             time.Duration
	count, now, peaks atomic.Int32
}

func (r *reading) read(context.Context) (int32, error) {
	number := r.count.Add(1)
	if r.now.Add(1) > maxReads {
		r.peaks.Add(1)
	}
	defer r.now.Add(-1)
	time.Sleep(r.takes)
	return number, nil
}

func (r *reading) ask(key string, d demand) int32 {
	time.Sleep(time.Millisecond)
	d.asked = time.Now()
	number, _, _ := r.get(r.ctx, key, d, r.read)
	return number
}

func (r *reading) kept() int {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return len(r.reads)
}

func withReading(t *testing.T, takes time.Duration, test func(*testing.T, *reading)) {
	synctest.Test(t, func(t *testing.T) { test(t, &reading{sharedReads: newSharedReads[int32](t.Context()), takes: takes}) })
}

func TestManyClientsShareOneReadAndFewRunAtOnce(t *testing.T) {
	withReading(t, 10*time.Second, func(t *testing.T, r *reading) {
		var clients sync.WaitGroup
		for i := range 500 {
			clients.Go(func() { r.ask(fmt.Sprint("job ", i%5), demand{}) })
		}
		clients.Wait()
		storetest.Equal(t, "reads, and those beyond the limit", "5 0", r.count.Load(), r.peaks.Load())
		time.Sleep(maxKeep + time.Second)
		synctest.Wait()
		storetest.Equal(t, "kept in the end", "0", r.kept())
	})
}

func TestASlowReadIsKeptUntilItIsOutOfDate(t *testing.T) {
	withReading(t, time.Second, func(t *testing.T, r *reading) {
		d := demand{}
		storetest.Equal(t, "twice", "1 1", r.ask("j", d), r.ask("j", d))
		d.lastRun = "new"
		storetest.Equal(t, "after a run", "2 2", r.ask("j", d), r.ask("j", d))
		d.job.Nodes.Label = "Other"
		storetest.Equal(t, "after a reload", "3 3", r.ask("j", d), r.ask("j", d))
		d.newerThan = time.Now()
		storetest.Equal(t, "on request", "4 4", r.ask("j", d), r.ask("j", d))
		time.Sleep(keepFactor * time.Second)
		storetest.Equal(t, "later", "5", r.ask("j", d))
	})
	withReading(t, slowRead/2, func(t *testing.T, r *reading) {
		storetest.Equal(t, "a quick read", "1 2", r.ask("j", demand{}), r.ask("j", demand{}))
	})
}

func TestClientsThatEachSawAnotherRunShareTheNextRead(t *testing.T) {
	withReading(t, time.Second, func(t *testing.T, r *reading) {
		var clients sync.WaitGroup
		for i := range 50 {
			clients.Go(func() { r.ask("j", demand{lastRun: fmt.Sprint(i)}) })
		}
		clients.Wait()
		storetest.Equal(t, "reads", "2", r.count.Load())
	})
}

func TestAReadOutlivesItsClient(t *testing.T) {
	withReading(t, 90*time.Second, func(t *testing.T, r *reading) {
		ctx, cancel := context.WithTimeout(t.Context(), viewTimeout)
		defer cancel()
		_, _, err := r.get(ctx, "j", demand{}, r.read)
		storetest.Equal(t, "the first try, and the read of the second", "true 1", errors.Is(err, errStillReading), r.ask("j", demand{}))
	})
}

func TestReadsThatNobodyWaitsForDoNotBegin(t *testing.T) {
	withReading(t, 10*time.Second, func(t *testing.T, r *reading) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for i := range 100 {
			go r.get(ctx, fmt.Sprint(i), demand{}, r.read) //nolint:errcheck // Each gives up.
		}
		time.Sleep(time.Hour)
		storetest.Equal(t, "reads, and those kept", fmt.Sprint(maxReads, 0), r.count.Load(), r.kept())
	})
}

func TestAFailedReadIsNotKept(t *testing.T) {
	withReading(t, time.Second, func(t *testing.T, r *reading) {
		_, _, err := r.get(t.Context(), "j", demand{}, func(context.Context) (int32, error) {
			time.Sleep(time.Second)
			panic("a bug")
		})
		storetest.Mentions(t, err, "a bug")
		storetest.Equal(t, "the next read", "1", r.ask("j", demand{}))
	})
}

func TestACheckIsNotKeptBeyondACommit(t *testing.T) {
	kept := &sharedRead[int]{demand: demand{revision: "1"}, began: time.Now()}
	for revision, want := range map[string]bool{"1": true, "2": false} {
		if got := kept.meets(demand{revision: revision, asked: kept.began.Add(time.Second)}); got != want {
			t.Errorf("at the revision %s, whether a kept read will do is %v", revision, got)
		}
	}
}
