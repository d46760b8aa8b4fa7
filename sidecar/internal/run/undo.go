package run

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// Undo restores the values, the stray labels and the relationships from before a job's last write, in one transaction, and
// records that as a run. Nodes that have left the job since are passed over. It refuses if a value was edited since, or would now break a rule.
func Undo(ctx context.Context, store sidecar.Store, job sidecar.Job, lease sidecar.Lease) (sidecar.Run, error) {
	return undo(ctx, store, job, lease, false)
}

// UndoAndRepair is Undo, except that it repairs an earlier plan that would now break a rule.
func UndoAndRepair(ctx context.Context, store sidecar.Store, job sidecar.Job, lease sidecar.Lease) (sidecar.Run, error) {
	return undo(ctx, store, job, lease, true)
}

func undo(ctx context.Context, store sidecar.Store, job sidecar.Job, lease sidecar.Lease, repair bool) (sidecar.Run, error) {
	run := newRun(job, sidecar.TriggerManual, sidecar.ModeUndo)
	last, err := findUndoable(ctx, store, job)
	if err != nil {
		return run, err
	}
	if err := checkSameSettings(last, job); err != nil {
		return run, err
	}
	run.Undoes = last.ID
	stored, err := write(ctx, store, job, lease, nil, func(now *plan.Model) (sidecar.Change, error) {
		change, err := now.Undo(last, run)
		if clash, ok := errors.AsType[*plan.ClashError](err); ok && repair {
			change, err = repairEarlier(ctx, clash.Earlier, run)
		} else if ok {
			err = fmt.Errorf("%w; --repair would move nodes to settle that", err)
		}
		if err != nil {
			err = fmt.Errorf("cannot undo run %s: %w; nothing was changed", last.ID, err)
		}
		return change, err
	})
	if err != nil {
		return run, err
	}
	stored.WriteTime = time.Since(run.StartedAt)
	return stored, nil
}

func repairEarlier(ctx context.Context, earlier plan.Plan, run sidecar.Run) (sidecar.Change, error) {
	problem := earlier.Problem
	problem.MaxChanges, problem.ChangesPer = nil, nil // which are for searches
	result, err := coloring.Repair(ctx, problem, earlier.Coloring, withinWrite(earlier.Job))
	if err != nil {
		return sidecar.Change{}, earlier.ExplainNoPlan(err)
	}
	repaired := earlier.WithPlan(result.Plan())
	change := repaired.Change(run, coloring.Result{})
	return sidecar.Change{Run: change.Run, Updates: repaired.Updates(func(int) bool { return true })}, nil
}

// findUndoable returns the run to take back, with the stray labels of all runs since. A run that only changed labels or
// relationships is taken back by itself, and leaves the write before it to the next undo. A watch's is not, since the
// watch would repeat it at once, and no undo would ever reach that write.
func findUndoable(ctx context.Context, store sidecar.Store, job sidecar.Job) (sidecar.Run, error) {
	last, found, err := store.LastWrite(ctx, job.Name)
	if err != nil {
		return last, err
	}
	later, err := store.Relabelings(ctx, job.Name)
	later = slices.DeleteFunc(later, func(run sidecar.Run) bool { return run.Trigger == sidecar.TriggerWatch && len(run.StrayLabels) == 0 })
	if undo := slices.IndexFunc(later, func(run sidecar.Run) bool { return run.Mode == sidecar.ModeUndo }); undo >= 0 {
		if !found {
			last, found = later[undo], true
		}
		later = later[:undo]
	}
	switch undoable := found && last.Mode != sidecar.ModeUndo; {
	case err != nil:
		return last, err
	case len(later) > 0 && (!undoable || later[0].Trigger != sidecar.TriggerWatch):
		last, later = later[0], later[1:]
	case !found:
		return last, fmt.Errorf("nothing to undo: none of the job's stored runs changed a node, and its history keeps %d", job.History)
	case !undoable:
		return last, fmt.Errorf("nothing to undo: the last write was taken back already, at %s", last.FinishedAt.Format(time.RFC3339))
	}
	for _, run := range later {
		last.StrayLabels = slices.Concat(last.StrayLabels, run.StrayLabels)
	}
	return last, nil
}

// checkSameSettings refuses to apply a run's moves to other properties, labels or relationships than those that it wrote.
func checkSameSettings(last sidecar.Run, job sidecar.Job) error {
	for _, name := range slices.Sorted(maps.Keys(last.Assign)) {
		if name == sidecar.EndName && job.Time != nil && job.Write.End != last.Assign[name].Property {
			return fmt.Errorf("cannot undo run %s: write.end was %q and is now %q: set it back for the undo; nothing was changed", last.ID, last.Assign[name].Property, job.Write.End)
		}
		if job.ResourceWrites()[name] != last.Assign[name] {
			return fmt.Errorf("cannot undo run %s: %s.write has changed since, or is gone: set it back for the undo; nothing was changed", last.ID, sidecar.AssignKey(name))
		}
	}
	var setting, was, is string
	switch {
	case last.Write.Property == "":
		return nil
	case last.Write.Property != job.Write.Property:
		setting, was, is = "write.property", last.Write.Property, job.Write.Property
	case last.Key != job.Nodes.Key:
		setting, was, is = "nodes.key", last.Key, job.Nodes.Key
	case last.Write.LabelPrefix != "" && last.Write.LabelPrefix != job.Write.LabelPrefix:
		setting, was, is = "write.label_prefix", last.Write.LabelPrefix, job.Write.LabelPrefix
	case last.Write.Relationship != "" && last.Write.Relationship != job.Write.Relationship:
		setting, was, is = "write.relationship", last.Write.Relationship, job.Write.Relationship
	default:
		return nil
	}
	return fmt.Errorf("cannot undo run %s: %s was %q and is now %q: set it back for the undo; nothing was changed", last.ID, setting, was, is)
}
