package memory

import (
	"context"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
)

type storedNotice struct {
	sidecar.Notice
	nextTry time.Time
}

func (s *Store) queue(notices []sidecar.Notice) {
	for _, notice := range notices {
		notice.QueuedAt = time.Now()
		s.notices = append(s.notices, &storedNotice{notice, notice.QueuedAt})
	}
}

func (s *Store) backlog(job string) (b sidecar.Backlog) {
	for _, n := range s.notices {
		if n.Job != job {
			continue
		}
		if b.Count++; b.Count == 1 {
			b.Oldest, b.NextTry = n.QueuedAt, n.nextTry
		} else if n.nextTry.Before(b.NextTry) {
			b.NextTry = n.nextTry
		}
	}
	return b
}

// Recover implements sidecar.Recoverer.
func (s *Store) Recover(_ context.Context, job sidecar.Job, failedRunID string) error {
	defer s.lock()()
	if state := &s.stored(job.Name).state; state.Trouble.RunID == failedRunID {
		state.Trouble, s.revision = sidecar.Trouble{}, s.revision+1
		s.queue(job.RecoveryNotices())
	}
	return nil
}

// ClaimNotice implements sidecar.Outbox.
func (s *Store) ClaimNotice(_ context.Context, job sidecar.Job, position int, hold time.Duration) (sidecar.Notice, bool, error) {
	defer s.lock()()
	receiver := job.Notify[position]
	for _, n := range s.notices {
		known := slices.ContainsFunc(job.Notify, func(r sidecar.Receiver) bool { return r.ID() == n.Receiver })
		inherited := !known && n.Position == position && !slices.Contains(n.Receivers, receiver.ID()) && slices.Contains(receiver.Wanted(), n.Event)
		if n.Job == job.Name && !n.nextTry.After(time.Now()) && (n.Receiver == receiver.ID() || inherited) {
			n.Tries, n.nextTry, s.revision = n.Tries+1, time.Now().Add(hold), s.revision+1
			return n.Notice, true, nil
		}
	}
	return sidecar.Notice{}, false, nil
}

// PutOffNotice implements sidecar.Outbox.
func (s *Store) PutOffNotice(_ context.Context, id string, pause time.Duration) error {
	defer s.lock()()
	for _, n := range s.notices {
		if n.ID == id {
			n.nextTry = time.Now().Add(pause)
		}
	}
	return nil
}

// DeleteNotice implements sidecar.Outbox.
func (s *Store) DeleteNotice(_ context.Context, id string) error {
	defer s.lock()()
	s.notices = slices.DeleteFunc(s.notices, func(n *storedNotice) bool { return n.ID == id })
	return nil
}

// ExpireNotices implements sidecar.Outbox.
func (s *Store) ExpireNotices(_ context.Context, age time.Duration) (int, error) {
	defer s.lock()()
	count := len(s.notices)
	s.notices = slices.DeleteFunc(s.notices, func(n *storedNotice) bool { return time.Since(n.QueuedAt) > age })
	return count - len(s.notices), nil
}
