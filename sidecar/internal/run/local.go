package run

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// notLocal is a clause that says why a repair has to read the whole graph. Nothing has been written when it is returned.
type notLocal string

func (reason notLocal) Error() string { return string(reason) }

// A focus says where a repair has to look.
type focus struct {
	// keys names the nodes whose constraints have changed, or that an audit has found at fault.
	keys []sidecar.Value
	// whole is set if the audit has also measured the whole graph. There may then be no keys.
	whole *plan.Whole
}

// repairLocally returns the record of a repair around a focus. It searches in a transaction that only reads. The one that
// writes reads the changed nodes and those that are to move again, and searches anew only if the moves no longer hold.
func (p *pipeline) repairLocally(ctx context.Context, focus focus) (sidecar.Run, error) {
	order, run := p.order, p.record
	switch reason := WhyNotLocal(order.Job); {
	case order.keepsWhole():
		return run, notLocal("its whole plan is to be saved")
	case reason != "":
		return run, notLocal(reason)
	case len(focus.keys) > MaxChangedKeys:
		return run, notLocal(fmt.Sprintf("more than %d nodes have changed", MaxChangedKeys))
	}
	var (
		moves  map[string]sidecar.Move
		change sidecar.Change
	)
	err := verifyLocal(ctx, p.store, order.Job, focus, &run)
	if err == nil {
		err = p.store.ReadLocal(ctx, order.Job, func(reader sidecar.LocalReader) (err error) {
			change, moves, err = decideLocally(ctx, reader, order, focus, run, nil)
			return err
		})
	}
	run.SolveTime = change.Run.SolveTime
	if run.ReadTime = time.Since(run.StartedAt) - run.SolveTime; err != nil {
		return run, err
	}
	if order.DryRun {
		change.Run.ReadTime = run.ReadTime
		return dryRun(change), nil
	}
	stored, err := p.store.CommitLocal(sidecar.ExpectingWrites(ctx, change.NodeIDs()), order.Job, *order.Lease, func(reader sidecar.LocalReader) (sidecar.Change, error) {
		change, _, err := decideLocally(ctx, reader, order, focus, run, moves)
		return order.unlessAllWell(change, err)
	})
	if err != nil {
		return run, err
	}
	return stored, nil
}

// localRoute stands for that of the whole problem, of which a local repair sees too little to tell.
var localRoute = coloring.Route{Name: "local repair", Feature: "few faults"}

// verifyLocal gives the run its route, its scope and its first warnings.
func verifyLocal(ctx context.Context, store sidecar.Store, job sidecar.Job, focus focus, run *sidecar.Run) (err error) {
	var verified, advice []string
	if run.Route = localRoute; focus.whole == nil { // an audit has verified the job itself
		run.Scope = sidecar.ScopeLocal
		verified, err = store.Verify(ctx, job)
	}
	if err == nil && len(focus.keys) > 0 {
		advice, err = store.VerifyLocal(ctx, job)
	}
	run.Warnings = slices.Concat(run.Warnings, verified, advice)
	return err
}

// decideLocally works out what to write, and returns the moves in it by the IDs of their nodes. It starts from the moves
// of an earlier transaction, if there was one. Their IDs may have passed to other nodes since, so withMoves compares keys.
func decideLocally(ctx context.Context, reader sidecar.LocalReader, order Order, focus focus, run sidecar.Run, earlier map[string]sidecar.Move,
) (sidecar.Change, map[string]sidecar.Move, error) {
	s, err := newLocalSearch(reader, order.Job, focus)
	if err == nil {
		err = s.concern(slices.Sorted(maps.Keys(earlier)))
	}
	if err != nil {
		return sidecar.Change{}, nil, err
	}
	found, err := s.run(ctx, earlier)
	if run.SolveTime += s.solveTime; err == nil {
		err = cmp.Or(found.CheckOverwrite(order.Overwrite), found.Verify())
	}
	if err != nil {
		return sidecar.Change{Run: run}, nil, err
	}
	updates := found.Updates(func(i int) bool { return s.named[found.Nodes[i].ID] || found.Coloring[i] != found.Stored[i] })
	found.WarnOfPart()
	run.Warnings, run.Overwrote = slices.Concat(run.Warnings, s.warnings, found.Warnings), found.Overwrites()
	if focus.whole != nil {
		run = focus.whole.After(found, run)
	} else {
		run.InUse = s.inUseAfter(found)
	}
	change := sidecar.Change{Updates: updates, Run: run}
	if order.needsApproval(change) {
		err = notLocal("it changes more nodes than approve_above allows")
	}
	return change, found.Moves(), err
}

// inUseAfter adds the colors of a region's plan, which has a placeholder for each that was known and still exists.
func (s *localSearch) inUseAfter(p plan.Plan) *sidecar.ColorsInUse {
	inUse := &sidecar.ColorsInUse{Highest: p.Highest()}
	if len(s.inUse.Values) > 0 && p.Coloring.Count() <= plan.MaxDisplayed {
		for _, class := range p.Classes() {
			inUse.Values = append(inUse.Values, class.Color)
		}
	}
	return inUse
}
