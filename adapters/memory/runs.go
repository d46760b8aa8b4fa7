package memory

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
)

type storedRun struct {
	sidecar.Run
	sequence int
}

// listing returns the run with up to limit of its moves from an offset on, and without its other long lists.
func (r storedRun) listing(offset, limit int) sidecar.Run {
	r.Moves, r.StrayLabels, r.EarlierLinks = slices.Clone(r.Moves[min(offset, len(r.Moves)):min(offset+limit, len(r.Moves))]), nil, nil
	return r.Run
}

// Commit implements sidecar.Writer.
func (s *Store) Commit(ctx context.Context, job sidecar.Job, lease sidecar.Lease,
	decide func(*sidecar.Snapshot) (sidecar.Change, error),
) (sidecar.Run, error) {
	return s.CommitSince(ctx, job, lease, nil, decide)
}

// maxDecisions bounds the decisions of one commit.
const maxDecisions = 20

var errEdited = errors.New("the graph kept changing under the transaction")

// commit takes no locks, so others may edit the graph while decide runs. It decides again if they have.
func (s *Store) commit(ctx context.Context, job sidecar.Job, lease sidecar.Lease, decide func() (sidecar.Change, error)) (sidecar.Run, error) {
	for range maxDecisions {
		unlock := s.lock()
		edits := s.edits
		unlock()
		change, err := decide()
		if err != nil {
			return sidecar.Run{}, err
		}
		if run, err := s.apply(ctx, job, lease, change, edits); !errors.Is(err, errEdited) {
			return run, err
		}
	}
	return sidecar.Run{}, errEdited
}

// CommitSince implements sidecar.Rechecker.
func (s *Store) CommitSince(ctx context.Context, job sidecar.Job, lease sidecar.Lease, earlier *sidecar.Snapshot,
	decide func(*sidecar.Snapshot) (sidecar.Change, error),
) (sidecar.Run, error) {
	return s.commit(ctx, job, lease, func() (sidecar.Change, error) {
		snapshot, err := s.Read(ctx, job)
		if err != nil {
			return sidecar.Change{}, err
		}
		if reflect.DeepEqual(snapshot, earlier) {
			snapshot = earlier
		}
		change, err := decide(snapshot)
		for i, id := range change.Recolored.IDs {
			change.Updates = append(change.Updates, sidecar.Update{ID: id, Move: change.Recolored.Moves[i]})
		}
		change.Recolored = sidecar.Recolored{}
		return change, err
	})
}

// apply stores a change that was decided after so many edits.
func (s *Store) apply(ctx context.Context, job sidecar.Job, lease sidecar.Lease, change sidecar.Change, edits int) (sidecar.Run, error) {
	defer s.lock()()
	if s.edits != edits && !change.IsEmpty() {
		return sidecar.Run{}, errEdited
	}
	run := change.Outcome()
	if err := s.record(ctx, job, lease, run); err != nil {
		return run, err
	}
	s.noteRevisions(job, run)
	for _, update := range change.Updates {
		n := s.node(update.ID)
		if n.relabel(update.AddLabels, update.RemoveLabels); update.Recolors() {
			n.set(Properties{job.WriteOf(update.Of).Property: update.To})
		}
		if loads := job.Assign[update.Of].Write.Loads; loads != "" && (update.Recolors() || update.Redivides) {
			n.set(Properties{loads: update.Loads})
		}
	}
	s.writeLinks(job, change.Updates)
	return run, nil
}

// Record implements sidecar.Writer.
func (s *Store) Record(ctx context.Context, job sidecar.Job, lease sidecar.Lease, run sidecar.Run) error {
	defer s.lock()()
	if slices.ContainsFunc(s.job(lease.Job).runs, func(stored storedRun) bool { return stored.ID == run.ID }) {
		return nil
	}
	return s.record(ctx, job, lease, run)
}

func (s *Store) record(ctx context.Context, settings sidecar.Job, lease sidecar.Lease, run sidecar.Run) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	job, err := s.leased(lease)
	if err != nil {
		return err
	}
	if err := job.settleDrafts(run); err != nil {
		return err
	}
	s.queue(settings.Notices(run, job.state.Trouble))
	job.state.Trouble, run.Plan = job.state.Trouble.After(run, time.Now()), nil
	s.answer(lease, run.Requests, run.Error, run.ID)
	run.FinishedAt, run.Requests, run.Warnings, run.Unplaced, run.PenaltiesBefore = time.Now(), nil, nil, nil, nil
	if !run.ScheduledAt.IsZero() {
		job.state.ScheduledAt = run.ScheduledAt
	}
	if inUse := run.ColorsInUse(); inUse != nil {
		job.inUse, job.inUseProperty, run.InUse = inUse, run.Write.Property, nil
	}
	if state := &job.state; run.LeftValidPlan() {
		state.LastSuccess, state.Colors, state.Highest, state.LowerBound = run.FinishedAt, run.Colors, run.Highest, run.LowerBound
		if state.End, state.Penalties = run.End, nil; run.Penalties != nil {
			state.Penalties = &run.Penalties
		}
	}
	if run.Status == sidecar.StatusWritten {
		job.written = sidecar.Write{Property: run.Write.Property, Relationship: cmp.Or(run.Write.Relationship, job.written.Relationship)}
		if len(run.Assign) > 0 {
			job.writtenAssign = run.Assign
		}
	}
	stored := storedRun{run, 1}
	if len(job.runs) > 0 {
		stored.sequence += job.runs[len(job.runs)-1].sequence
	}
	job.runs = append(job.runs, stored)
	job.prune(settings.History)
	return nil
}

func (j *jobRecord) log() (log sidecar.RunLog) {
	for _, run := range slices.Backward(j.runs) {
		log = append(log, sidecar.LoggedRun{
			Sequence: run.sequence, Status: run.Status, Mode: run.Mode, Changed: run.Changed, Moves: len(run.Moves),
			HasStrays: len(run.StrayLabels)+len(run.EarlierLinks) > 0,
		})
	}
	return log
}

func (j *jobRecord) run(sequence int) *sidecar.Run {
	return &j.runs[slices.IndexFunc(j.runs, func(run storedRun) bool { return run.sequence == sequence })].Run
}

func (j *jobRecord) prune(history int) {
	expired := j.log().Expired(history)
	j.runs = slices.DeleteFunc(j.runs, func(run storedRun) bool { return slices.Contains(expired, run.sequence) })
	for _, sequence := range j.log().Overlong() {
		run := j.run(sequence)
		run.Moves = slices.Clone(run.Moves[:sidecar.ListedMoves])
	}
}

// Runs implements sidecar.History.
func (s *Store) Runs(_ context.Context, name string, limit, moves int) (runs []sidecar.Run, _ error) {
	defer s.lock()()
	stored := s.stored(name).runs
	for _, run := range slices.Backward(stored[max(len(stored)-limit, 0):]) {
		runs = append(runs, run.listing(0, moves))
	}
	return runs, nil
}

// LastWrite implements sidecar.History.
func (s *Store) LastWrite(_ context.Context, name string) (sidecar.Run, bool, error) {
	defer s.lock()()
	if sequence := s.stored(name).log().LastWrite(); sequence > 0 {
		return *s.jobs[name].run(sequence), true, nil
	}
	return sidecar.Run{}, false, nil
}

// Relabelings implements sidecar.LabelHistory.
func (s *Store) Relabelings(_ context.Context, name string) (runs []sidecar.Run, _ error) {
	defer s.lock()()
	for _, sequence := range s.stored(name).log().Relabelings() {
		runs = append(runs, *s.jobs[name].run(sequence))
	}
	return runs, nil
}
