package web

import (
	"context"
	"errors"
	"reflect"
	"sync"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
)

const (
	// maxReads is how many reads of one kind run at once. Each holds a job's nodes in memory, so others wait their turn.
	maxReads = 2
	// A read that took at least slowRead is kept for keepFactor times as long as it took, and at most for maxKeep.
	slowRead, keepFactor, maxKeep = 500 * time.Millisecond, 30, 2 * time.Minute
	// readTimeout is longer than a request's, so that a client which tries again finds the read done.
	readTimeout = 5 * time.Minute
)

var errStillReading = errors.New("the plan is still being read from the database: load this page again in a moment")

// sharedReads lets all requests for the same thing share one read, so that neither the database's work nor the memory grows
// with the number of clients. A read belongs to none of them: once it has begun, it goes on if they leave.
type sharedReads[Result any] struct {
	// ctx ends with the server.
	ctx   context.Context
	turns chan struct{}
	mutex sync.Mutex
	reads map[string]*sharedRead[Result]
}

// A demand says which reads are recent enough for a request.
type demand struct {
	job sidecar.Job
	// lastRun is the ID of the job's latest run, which was looked up at the time asked.
	lastRun string
	asked   time.Time
	// newerThan, if set, is when a read began that the client has seen and wants replaced.
	newerThan time.Time
	// revision, if set, is the database's at the time asked, and no read from before another commit will do.
	revision string
}

// A sharedRead has its result once done is closed.
type sharedRead[Result any] struct {
	demand
	began time.Time
	// waiting counts the requests that have not given up on it.
	waiting int
	done    chan struct{}
	result  Result
	err     error
}

func newSharedReads[Result any](ctx context.Context) *sharedReads[Result] {
	return &sharedReads[Result]{ctx: ctx, turns: make(chan struct{}, maxReads), reads: map[string]*sharedRead[Result]{}}
}

func (r *sharedRead[Result]) meets(d demand) bool {
	return reflect.DeepEqual(r.job, d.job) && (r.began.After(d.asked) || r.lastRun == d.lastRun && r.revision == d.revision && r.began.Truncate(time.Millisecond).After(d.newerThan))
}

// get returns the result of a read that meets the demand, and when that read began. The result is shared, and must not be changed.
func (s *sharedReads[Result]) get(ctx context.Context, key string, d demand, read func(context.Context) (Result, error)) (Result, time.Time, error) {
	for {
		s.mutex.Lock()
		current := s.reads[key]
		usable := current == nil || current.meets(d)
		if current == nil {
			current = &sharedRead[Result]{demand: d, began: time.Now(), done: make(chan struct{})}
			s.reads[key] = current
			go s.run(key, current, read)
		}
		current.waiting++
		s.mutex.Unlock()
		select {
		case <-current.done:
		case <-ctx.Done():
			s.mutex.Lock()
			current.waiting--
			s.mutex.Unlock()
			var none Result
			return none, time.Time{}, errStillReading
		}
		if usable {
			return current.result, current.began, current.err
		}
		s.forget(key, current.done)
	}
}

func (s *sharedReads[Result]) run(key string, r *sharedRead[Result], read func(context.Context) (Result, error)) {
	ctx, cancel := context.WithTimeout(s.ctx, readTimeout)
	defer cancel()
	var took time.Duration
	select {
	case s.turns <- struct{}{}:
		began := time.Now()
		if !s.abandon(key, r) {
			r.result, r.err = run.Recovered(func() (Result, error) { return read(ctx) })
		}
		took = time.Since(began)
		<-s.turns
	case <-ctx.Done():
		r.err = ctx.Err()
	}
	done := r.done // the timer must not keep a result alive that has been replaced
	if r.err != nil || took < slowRead {
		s.forget(key, done)
	} else {
		time.AfterFunc(min(keepFactor*took, maxKeep), func() { s.forget(key, done) })
	}
	close(done)
}

// abandon drops a read whose clients have all left before its turn, so that no backlog builds up.
func (s *sharedReads[Result]) abandon(key string, r *sharedRead[Result]) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if r.waiting == 0 {
		delete(s.reads, key)
	}
	return r.waiting == 0
}

// forget drops the read with that channel, unless another has taken its place.
func (s *sharedReads[Result]) forget(key string, done chan struct{}) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if current := s.reads[key]; current != nil && current.done == done {
		delete(s.reads, key)
	}
}
