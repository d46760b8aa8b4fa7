package run

import (
	"context"
	"errors"
	"hash/maphash"
	"slices"
	"sync"
	"time"

	"github.com/ssld/ssld/adapters/files/lookalike"
	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

const (
	// smallGraph is the number of nodes below which a full read takes no longer than the statements of an audit.
	smallGraph = 5_000
	// maxGroups and maxSuspects bound what an audit fetches.
	maxGroups, maxSuspects = 50_000, 5_000
)

// AuditOptions say what an audit is for.
type AuditOptions struct {
	// FaultsOnly leaves out the whole graph's figures and warnings, which take about half of the server's work.
	FaultsOnly bool
	// EvenIfSmall audits on the server however few nodes there are.
	EvenIfSmall bool
}

// Audit is Load for a caller that needs only the faults of the stored plan and the graph's Figures. Where it can, it has
// the store narrow the graph down, and the Input then holds only the nodes that may be at fault. Its faults, their order
// and its errors are those of Load.
func Audit(ctx context.Context, store sidecar.Store, job sidecar.Job, options AuditOptions) (*Input, error) {
	began := time.Now()
	if !options.EvenIfSmall {
		if nodes, err := store.CountLabel(ctx, job); errors.Is(err, sidecar.ErrUnavailable) {
			return nil, err
		} else if err != nil || nodes < smallGraph {
			return Load(ctx, store, job)
		}
	}
	warnings, err := store.Verify(ctx, job)
	if err != nil {
		return nil, err
	}
	var input *Input
	model, reason := auditOnServer(ctx, store, job, options.FaultsOnly)
	switch {
	case reason == nil:
		input, model.Warnings = &Input{Model: model}, append(warnings, model.Warnings...)
	case ctx.Err() != nil || errors.Is(reason, sidecar.ErrUnavailable):
		return nil, reason
	default: // a value that a run refuses is left to the full read too, which names the first and counts them all
		if input, err = Load(ctx, store, job); err != nil {
			return nil, err
		}
		input.NotAudited = reason
	}
	input.readTime = time.Since(began)
	return input, nil
}

func auditOnServer(ctx context.Context, auditor sidecar.Store, job sidecar.Job, faultsOnly bool) (*plan.Model, error) {
	if err := checkAuditable(job, faultsOnly); err != nil {
		return nil, err
	}
	job.ChangesPer = "" // the stored plan changes nothing, however that is counted
	if faultsOnly {
		return readSuspects(ctx, auditor, job, true)
	}
	// A statement runs on one of the server's cores, so the two halves run side by side. The first to fail ends the other.
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var (
		tally    sidecar.Tally
		tallying sync.WaitGroup
	)
	defer tallying.Wait()
	tallying.Go(func() {
		if err := Recovering(func() (err error) { tally, err = auditor.Tally(ctx, job); return err }); err != nil {
			fail(err)
		} else if tally.Conflicts == 0 {
			fail(plan.NoAudit("no two nodes conflict"))
		}
	})
	model, err := readSuspects(ctx, auditor, job, false)
	if err == nil && model.Census.TextKeys {
		err = checkLookalikeKeys(ctx, auditor, job)
	}
	if err == nil {
		model.Snapshot.Missing, err = findMissing(ctx, auditor, job)
	}
	if err != nil {
		fail(err)
	}
	if tallying.Wait(); ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	model.Census.Tally, model.Conflicts, model.Snapshot.Outside = &tally, tally.Conflicts, tally.Outside
	model.WarnOfWhole()
	return model, nil
}

// readSuspects has the checker judge one node of each group, and then the part of the graph that may be at fault.
func readSuspects(ctx context.Context, auditor sidecar.Auditor, job sidecar.Job, faultsOnly bool) (*plan.Model, error) {
	summary, err := auditor.SummarizeNodes(ctx, job, maxGroups)
	if err != nil {
		return nil, err
	}
	sample, err := plan.NewSample(ctx, job, summary, faultsOnly)
	if err != nil {
		return nil, err
	}
	filter, err := sample.Filter(maxSuspects)
	if err != nil {
		return nil, err
	}
	if !faultsOnly { // a node with the highest color is the likeliest to be in a large clique
		filter.Around = summary.Groups[slices.Index(sample.Stored, sample.Stored.Highest())].Key
	}
	snapshot, err := auditor.Suspects(ctx, job, filter)
	if err != nil {
		return nil, err
	}
	return sample.Suspects(ctx, snapshot)
}

// checkLookalikeKeys leaves keys that look alike to the full read, which warns of them. It keeps only a hash of each.
func checkLookalikeKeys(ctx context.Context, auditor sidecar.Auditor, job sidecar.Job) error {
	var hashes []uint64
	seed := maphash.MakeSeed()
	err := auditor.Keys(ctx, job, func(key sidecar.Value) { hashes = append(hashes, maphash.String(seed, lookalike.Key(key.Plain()))) })
	if slices.Sort(hashes); err == nil && len(slices.Compact(hashes)) < len(hashes) {
		return plan.NoAudit("two keys look alike")
	}
	return err
}

// findMissing returns what a full read would have in Snapshot.Missing, or nil if that could not lead to a warning. An audit
// has already shown that a job's only scan has pairs.
func findMissing(ctx context.Context, finder sidecar.MissingFinder, job sidecar.Job) (map[string]sidecar.Missing, error) {
	if scans := job.Scans(); job.AllowEmpty || len(scans) == 1 && len(scans[0].Properties) == 0 {
		return nil, nil
	}
	return finder.FindMissing(ctx, job)
}

// boundBudget bounds the search for a lower bound among the suspects.
const boundBudget = 200 * time.Millisecond

// focusOfAudit returns what to repair after an audit, or nil if that has found no fault and has no figures to record.
func focusOfAudit(ctx context.Context, audited *plan.Model) *focus {
	f := &focus{}
	for _, node := range audited.NodesAtFault() {
		f.keys = append(f.keys, audited.Nodes[node].Name())
	}
	if audited.Census.Tally != nil {
		f.whole = &plan.Whole{Audited: audited, LowerBound: lowerBound(ctx, audited)}
	} else if len(f.keys) == 0 {
		return nil
	}
	return f
}

// lowerBound is what the suspects and the largest shared node prove. No plan for the whole graph costs less than the best
// one for a part of it.
func lowerBound(ctx context.Context, audited *plan.Model) int {
	bound := max(audited.Census.Tally.LargestHub, 1)
	if !slices.ContainsFunc(audited.Job.Conflicts, func(conflict sidecar.Conflict) bool { return conflict.Rule == coloring.Together }) {
		bound = max(bound, 2) // some two nodes conflict, and every other rule keeps them apart
	}
	part := audited.Problem
	part.MaxChanges = nil
	if result, err := coloring.Repair(ctx, part, audited.Stored, coloring.Options{Budget: boundBudget, Seed: audited.Job.Seed, Workers: 1}); err == nil {
		bound = max(bound, result.LowerBound)
	}
	return bound
}
