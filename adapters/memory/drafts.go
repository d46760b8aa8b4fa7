package memory

import (
	"context"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
)

type storedDraft struct {
	sidecar.Draft
	whole *sidecar.WholePlan
}

// settleDrafts saves or deletes the draft of a run.
func (j *jobRecord) settleDrafts(run sidecar.Run) error {
	if run.Publishes != "" && run.LeftValidPlan() {
		return j.deleteDraft(run.Publishes)
	} else if run.Plan == nil {
		return nil
	}
	draft := storedDraft{sidecar.Draft{Run: storedRun{Run: run}.listing(0, 0), Entries: len(run.Plan.Entries)}, run.Plan}
	draft.FinishedAt, draft.Plan = time.Now(), nil
	j.drafts = append([]storedDraft{draft}, slices.DeleteFunc(j.drafts, func(d storedDraft) bool { return d.Draft.Draft == run.Draft })...)
	if run.Held {
		j.state.WaitingDraft, j.state.WaitingSince = run.ID, time.Now()
	}
	return nil
}

func (j *jobRecord) deleteDraft(id string) error {
	count := len(j.drafts)
	if j.drafts = slices.DeleteFunc(j.drafts, func(d storedDraft) bool { return d.ID == id }); len(j.drafts) == count {
		return sidecar.ErrNoDraft
	}
	j.endWaiting(id)
	return nil
}

func (j *jobRecord) endWaiting(id string) {
	if j.state.WaitingDraft == id {
		j.state.WaitingDraft, j.state.WaitingSince = "", time.Time{}
	}
}

// Drafts implements sidecar.DraftStore.
func (s *Store) Drafts(_ context.Context, job string) (drafts []sidecar.Draft, _ error) {
	defer s.lock()()
	for _, d := range s.stored(job).drafts {
		d.Waiting = d.ID == s.stored(job).state.WaitingDraft
		drafts = append(drafts, d.Draft)
	}
	return drafts, nil
}

// ReadDraft implements sidecar.DraftStore.
func (s *Store) ReadDraft(_ context.Context, job, id string) (*sidecar.WholePlan, error) {
	defer s.lock()()
	for _, d := range s.stored(job).drafts {
		if d.ID == id {
			return d.whole, nil
		}
	}
	return nil, sidecar.ErrNoDraft
}

// DeleteDraft implements sidecar.DraftStore.
func (s *Store) DeleteDraft(_ context.Context, lease sidecar.Lease, id string) error {
	defer s.lock()()
	job, err := s.leased(lease)
	if err != nil {
		return err
	}
	return job.deleteDraft(id)
}

// EndWaiting implements sidecar.DraftStore.
func (s *Store) EndWaiting(_ context.Context, job, id string) error {
	defer s.lock()()
	s.stored(job).endWaiting(id)
	s.revision++
	return nil
}
