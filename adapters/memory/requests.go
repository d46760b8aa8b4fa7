package memory

import (
	"context"
	"maps"
	"math"
	"time"

	"github.com/ssld/ssld/sidecar"
)

const requestLabel, answeredLabel = "ColoringRequest", "ColoringAnswered"

func (n *node) text(property string) string {
	text, _ := n.properties[property].Text()
	return text
}

func (n *node) isAnswered() bool {
	return n.is(requestLabel) && (n.text("status") == "done" || n.text("status") == "failed")
}

// waitsFor returns the node's key in Agenda.Waiting, if it is a request that an agenda counts.
func (n *node) waitsFor() (job string, waits bool) {
	if !n.is(requestLabel) || n.is(answeredLabel) || n.isAnswered() {
		return "", false
	}
	return n.text("job"), true
}

func (n *node) isClaimedBy(lease sidecar.Lease) bool {
	return n.is(requestLabel) && n.text("job") == lease.Job && n.text("status") == "running" && n.properties["leaseTerm"].Equal(sidecar.ValueOf(lease.Term))
}

func (n *node) end(reason, runID string) {
	n.set(Properties{"status": sidecar.ValueOf("done"), "answeredAt": sidecar.ValueOf(time.Now())})
	if reason != "" {
		n.set(Properties{"status": sidecar.ValueOf("failed"), "error": sidecar.ValueOf(reason)})
	}
	if runID != "" {
		n.set(Properties{"runId": sidecar.ValueOf(runID)})
	}
}

// Submit implements sidecar.Inbox.
func (s *Store) Submit(_ context.Context, fields Properties) error {
	s.Create([]string{requestLabel}, fields)
	return nil
}

// Waiting implements sidecar.BatchInbox.
func (s *Store) Waiting(_ context.Context, job string, limit int) (ids []string, _ error) {
	defer s.lock()()
	for _, n := range s.nodes {
		if name, waits := n.waitsFor(); waits && name == job && len(ids) < limit {
			ids = append(ids, n.id)
		}
	}
	return ids, nil
}

// Claim implements sidecar.Inbox.
func (s *Store) Claim(ctx context.Context, lease sidecar.Lease) ([]sidecar.Request, error) {
	ids, _ := s.Waiting(ctx, lease.Job, math.MaxInt)
	return s.ClaimBatch(ctx, lease, ids)
}

// ClaimBatch implements sidecar.BatchInbox.
func (s *Store) ClaimBatch(_ context.Context, lease sidecar.Lease, ids []string) (requests []sidecar.Request, _ error) {
	defer s.lock()()
	if _, err := s.leased(lease); err != nil {
		return nil, err
	}
	for _, id := range ids {
		n := s.node(id)
		if job, waits := n.waitsFor(); !waits || job != lease.Job {
			continue
		}
		claims, _ := n.properties["claims"].Whole()
		if n.text("status") != "running" {
			claims = 1
		} else if !n.isClaimedBy(lease) {
			claims++
		}
		n.set(Properties{
			"status": sidecar.ValueOf("running"), "claims": sidecar.ValueOf(claims),
			"leaseTerm": sidecar.ValueOf(lease.Term), "claimedAt": sidecar.ValueOf(time.Now()),
		})
		requests = append(requests, sidecar.Request{ID: id, Claims: int(claims), Fields: maps.Clone(n.properties)})
	}
	return requests, nil
}

func (s *Store) answer(lease sidecar.Lease, ids []string, reason, runID string) {
	for _, id := range ids {
		if n := s.node(id); n.isClaimedBy(lease) {
			n.end(reason, runID)
			s.revision++
		}
	}
}

// Answer implements sidecar.BatchInbox.
func (s *Store) Answer(_ context.Context, lease sidecar.Lease, ids []string, run sidecar.Run) error {
	defer s.lock()()
	s.answer(lease, ids, run.Error, run.ID)
	return nil
}

// Reject implements sidecar.Inbox.
func (s *Store) Reject(_ context.Context, lease sidecar.Lease, reasons map[string]string) error {
	defer s.lock()()
	for id, reason := range reasons {
		s.answer(lease, []string{id}, reason, "")
	}
	return nil
}

// Refuse implements sidecar.Inbox.
func (s *Store) Refuse(_ context.Context, job, reason string) error {
	defer s.lock()()
	for _, n := range s.nodes {
		if name, waits := n.waitsFor(); waits && name == job {
			n.end(reason, "")
			s.revision++
		}
	}
	return nil
}

// MarkAnswered implements sidecar.Maintainer.
func (s *Store) MarkAnswered(context.Context) error {
	defer s.lock()()
	for _, n := range s.nodes {
		if n.isAnswered() && !n.is(answeredLabel) {
			n.relabel([]string{answeredLabel}, nil)
			s.revision++
		}
	}
	return nil
}

// Prune implements sidecar.Inbox.
func (s *Store) Prune(_ context.Context, age time.Duration) error {
	defer s.lock()()
	for i, n := range s.nodes {
		if n.is(answeredLabel) && !n.isAnswered() {
			n.relabel(nil, []string{answeredLabel})
			s.revision++
		} else if n.isAnswered() {
			if at, ok := n.properties["answeredAt"].Native().(time.Time); ok && time.Since(at) > age {
				s.nodes[i] = nil
				s.revision++
			}
		}
	}
	return nil
}
