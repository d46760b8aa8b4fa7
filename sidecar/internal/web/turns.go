package web

import (
	"context"
	"sync/atomic"
	"time"
)

// turns lets one reader at the database at a time. While others wait, each turn is followed by a pause of twice its length, so that
// a crowd leaves most of the database's time to runs.
type turns struct {
	held    chan struct{}
	waiting atomic.Int32
}

func newTurns() *turns { return &turns{held: make(chan struct{}, 1)} }

// take waits for a turn, or until the context ends.
func (t *turns) take(ctx context.Context) (release func(), taken bool) {
	const longestPause = 100 * time.Millisecond // since a read that was held up has not used the time
	t.waiting.Add(1)
	defer t.waiting.Add(-1)
	select {
	case t.held <- struct{}{}:
	case <-ctx.Done():
		return nil, false
	}
	began := time.Now()
	return func() {
		var pause time.Duration
		if t.waiting.Load() > 0 {
			pause = min(2*time.Since(began), longestPause)
		}
		time.AfterFunc(pause, func() { <-t.held })
	}, true
}
