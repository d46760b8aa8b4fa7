package run

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// FromHistory is the source of restore: the plan that stood after the run with an ID.
//
// A record holds only moves, and people edit colors by hand. So the history is replayed in several ways, and only a plan that has the
// run's digest counts.
func FromHistory(runID string) Source { return &historySource{runID: runID} }

type historySource struct {
	runID    string
	target   sidecar.Run
	entries  []sidecar.PlanEntry
	warnings []string
}

// An UnknownError refuses the name of a draft or of a run.
type UnknownError struct{ error }

// A place is what an entry or a move is about.
type place struct {
	node sidecar.Identity
	of   string
}

type placed map[place]sidecar.PlanEntry

func (p placed) put(entry sidecar.PlanEntry) { p[place{entry.Node.Identity(), entry.Of}] = entry }

// follow makes a run's moves, or takes them back.
func (p placed) follow(run sidecar.Run, back bool) {
	for _, move := range run.Moves {
		entry := sidecar.PlanEntry{Node: move.Node, Of: move.Of, Value: move.To}
		if back {
			entry.Value, entry.Loads = move.From, move.FromLoads
		}
		if move.Of != sidecar.EndName || run.End.Kind() == 0 {
			p.put(entry)
		}
	}
}

func (s *historySource) open(ctx context.Context, store sidecar.Store, model *plan.Model, run *sidecar.Run) error {
	run.Mode, run.Restores = sidecar.ModeRestore, s.runID
	job := model.Job
	runs, err := store.Runs(ctx, job.Name, math.MaxInt32, 0)
	if err != nil {
		return err
	}
	slices.Reverse(runs)
	target := slices.IndexFunc(runs, func(run sidecar.Run) bool { return run.ID == s.runID })
	if target < 0 {
		return &UnknownError{fmt.Errorf("job %s has no run %.80q: its history keeps the last %d, and the status page lists them", job.Name, s.runID, job.History)}
	}
	if s.target = runs[target]; s.target.Status != sidecar.StatusWritten && s.target.Status != sidecar.StatusUnchanged {
		return &UnknownError{fmt.Errorf("run %s has the status %s, and so left no plan: name one that is written or unchanged", s.runID, s.target.Status)}
	}
	for i, run := range runs {
		if run.Status == sidecar.StatusWritten && run.Changed > 0 {
			if runs[i], _, _, err = store.ReadMoves(ctx, job.Name, run.ID, 0, run.MoveCount()); err != nil {
				return err
			}
		}
	}
	anchor := target
	for anchor > 0 && (runs[anchor].Digest == "" || runs[anchor].Status == sidecar.StatusDryRun) {
		anchor--
	}
	var found placed
	if anchor == target || len(runs)-anchor <= job.History { // an older one was kept for an undo, and those after it may not be
		found = replay(model, runs, anchor)
	}
	for _, run := range runs[anchor+1 : target+1] {
		if found == nil || run.Status != sidecar.StatusWritten && run.Status != sidecar.StatusUnchanged {
			continue
		}
		s.warnings = []string{"the run was a local repair, so its plan is that of the last run on the whole graph with the moves since, and without any edits by hand between them"}
		if found.follow(run, false); len(run.Moves) < run.MoveCount() || run.Scope != sidecar.ScopeLocal && run.Route.Name != localRoute.Name {
			found = nil
		}
	}
	if found == nil {
		return &OutgrownError{fmt.Sprintf("the history no longer gives the plan of run %s: values were edited by hand, nodes have left, "+
			"runs have been dropped or cut short, or an earlier release made that run", s.runID), "Name a later run, or apply a saved file"}
	}
	for entry := range maps.Values(found) {
		if entry.Previous = entry.Value; !entry.Value.IsNull() || entry.Of != "" && !found[place{entry.Node.Identity(), ""}].Value.IsNull() {
			s.entries = append(s.entries, entry)
		}
	}
	return nil
}

// replay returns the plan that has the digest of one of some runs, or nil. A value comes from the moves before that run, from the
// moves after it, or else from what is stored. Either of the first two may be spoiled by an edit, and a node that is gone may have
// left before the run or after it.
func replay(model *plan.Model, runs []sidecar.Run, at int) placed {
	stored, forward, backward := placed{}, placed{}, placed{}
	for entry := range model.StoredEntries() {
		stored.put(entry)
	}
	for i, run := range runs {
		if later := runs[len(runs)-1-i]; len(runs)-1-i > at && later.Status == sidecar.StatusWritten {
			backward.follow(later, true)
		}
		if i <= at && run.Status == sidecar.StatusWritten {
			forward.follow(run, false)
		}
	}
	for _, layers := range [][]placed{{stored, backward}, {stored, forward, backward}, {stored, backward, forward}, {forward}} {
		candidate := placed{}
		for _, layer := range layers {
			maps.Copy(candidate, layer)
		}
		for range 2 {
			if plan.Digest(maps.Values(candidate)) == runs[at].Digest {
				return candidate
			}
			maps.DeleteFunc(candidate, func(at place, _ sidecar.PlanEntry) bool {
				_, present := stored[at]
				_, movedLater := backward[at]
				return !present && !movedLater
			})
		}
	}
	return nil
}

func (s *historySource) match(model *plan.Model) (*asked, error) {
	a, _, err := matchEntries(model, s.target, s.entries)
	if err == nil {
		a.warnings = append(a.warnings, s.warnings...)
	}
	return a, err
}
