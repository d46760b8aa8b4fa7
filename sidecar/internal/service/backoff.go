package service

import "time"

// A backoff doubles a pause with each failure in a row. Its zero value has seen none.
type backoff struct {
	pause time.Duration
	until time.Time
}

func (b *backoff) waiting() bool { return time.Now().Before(b.until) }

func (b *backoff) fail(first, longest time.Duration) time.Duration {
	b.pause = max(min(2*b.pause, longest), first)
	b.until = time.Now().Add(b.pause)
	return b.pause
}
