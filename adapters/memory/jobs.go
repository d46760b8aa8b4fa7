package memory

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/ssld/ssld/sidecar"
)

type jobRecord struct {
	state              sidecar.JobState
	lease              sidecar.Lease // whose Holder is empty once it is released
	expiresAt          time.Time
	enrolled           bool
	schedule, timezone string
	written            sidecar.Write // the last property, and the last relationship, that a run wrote
	writtenAssign      map[string]sidecar.ResourceWrite
	inUse              *sidecar.ColorsInUse
	inUseProperty      string
	runs               []storedRun   // the oldest first
	drafts             []storedDraft // the newest first
	revisions          map[sidecar.Identity]sidecar.Revision
	slotTimes          []sidecar.PlanEntry
}

func (s *Store) job(name string) *jobRecord {
	if s.jobs[name] == nil {
		s.jobs[name] = &jobRecord{}
	}
	return s.jobs[name]
}

// stored is job for a caller that only reads. It adds no record, which an agenda would list.
func (s *Store) stored(name string) *jobRecord { return cmp.Or(s.jobs[name], &jobRecord{}) }

func (j *jobRecord) current() sidecar.JobState {
	state := j.state
	state.Running = j.expiresAt.After(time.Now())
	return state
}

// leased returns the job of a lease that is still the latest, for a change.
func (s *Store) leased(lease sidecar.Lease) (*jobRecord, error) {
	job := s.jobs[lease.Job]
	if job == nil || job.lease != lease {
		return nil, sidecar.ErrLeaseLost
	}
	s.revision++
	return job, nil
}

// Acquire implements sidecar.Leaser.
func (s *Store) Acquire(_ context.Context, name, holder string, duration time.Duration) (sidecar.Lease, error) {
	defer s.lock()()
	job := s.job(name)
	if job.current().Running && job.lease.Holder != holder {
		return sidecar.Lease{Job: name, Holder: holder}, fmt.Errorf("%w (%s)", sidecar.ErrLeaseHeld, job.lease.Holder)
	}
	job.lease, job.expiresAt = sidecar.Lease{Job: name, Holder: holder, Term: job.lease.Term + 1}, time.Now().Add(duration)
	s.revision++
	return job.lease, nil
}

// Renew implements sidecar.Leaser.
func (s *Store) Renew(_ context.Context, lease sidecar.Lease, duration time.Duration) error {
	defer s.lock()()
	job, err := s.leased(lease)
	if err == nil {
		job.expiresAt = time.Now().Add(duration)
	}
	return err
}

// Release implements sidecar.Leaser.
func (s *Store) Release(_ context.Context, lease sidecar.Lease) error {
	defer s.lock()()
	if job, _ := s.leased(lease); job != nil {
		job.lease.Holder, job.expiresAt = "", time.Time{}
	}
	return nil
}

// Enroll implements sidecar.Planner.
func (s *Store) Enroll(_ context.Context, settings sidecar.Job) error {
	defer s.lock()()
	job := s.job(settings.Name)
	if settings.Schedule == "" {
		job.state.ScheduledAt = time.Time{}
	} else if job.state.ScheduledAt.IsZero() || job.enrolled && (job.schedule != settings.Schedule || job.timezone != settings.Timezone) {
		job.state.ScheduledAt = time.Now()
	}
	job.enrolled, job.schedule, job.timezone = true, settings.Schedule, settings.Timezone
	s.revision++
	return nil
}

// Agenda implements sidecar.Planner.
func (s *Store) Agenda(context.Context) (sidecar.Agenda, error) {
	defer s.lock()()
	agenda := sidecar.Agenda{Now: time.Now(), Revision: strconv.Itoa(s.revision), Waiting: map[string]int{}, Jobs: map[string]sidecar.JobState{}}
	for name, job := range s.jobs {
		state := job.current()
		state.Notices = s.backlog(name)
		agenda.Jobs[name] = state
	}
	for _, n := range s.nodes {
		if job, waits := n.waitsFor(); waits {
			agenda.Waiting[job]++
		} else if n.is(requestLabel) && !n.is(answeredLabel) {
			agenda.Unmarked++
		}
	}
	return agenda, nil
}

// State implements sidecar.StateReader.
func (s *Store) State(_ context.Context, lease sidecar.Lease) (sidecar.JobState, time.Time, error) {
	defer s.lock()()
	return s.job(lease.Job).current(), time.Now(), nil
}

// Prepare implements sidecar.Maintainer.
func (s *Store) Prepare(context.Context) ([]string, error) { return nil, nil }

// WarmUp implements sidecar.Warmer. This store has nothing to plan.
func (s *Store) WarmUp(context.Context, sidecar.Job) {}
