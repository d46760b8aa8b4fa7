package run

import (
	"context"
	"errors"
	"slices"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// A trial reads trialNodes nodes, and the constraints of trialRegion of those.
const trialNodes, trialRegion = 1000, 20

// A Sampler is a store that can name some of a job's nodes.
type Sampler interface {
	sidecar.Reader
	sidecar.LocalStore
	// FirstNodes returns the IDs of up to limit nodes of the job.
	FirstNodes(ctx context.Context, job sidecar.Job, limit int) ([]string, error)
}

// Try evaluates the patterns and expressions of a verified job on some of its nodes, since Cypher knows the types of most only
// from the data. Its error is one that a run would meet. It runs no query, and nothing at all for a job without those settings.
//
// A job with resources, changeovers or times is read whole, queries and all, since no part of it stands alone.
func Try(ctx context.Context, store Sampler, job sidecar.Job) (warnings []string, err error) {
	if len(job.Assign)+len(job.Changeovers()) > 0 || job.NeedsNow() {
		input, err := Load(ctx, store, job)
		if err != nil {
			return nil, err
		}
		input.Warnings = nil // which those of a run repeat
		input.WarnOfTrial()
		return input.Warnings, nil
	}
	hasPattern := slices.ContainsFunc(job.Scans(), func(scan sidecar.Scan) bool { return scan.Match != "" || scan.Where != "" })
	if colors := job.Colors.Nodes; !hasPattern && job.Nodes.Compute == nil && (colors == nil || colors.Compute == nil && colors.Fits == "") {
		return nil, nil
	}
	ids, err := store.FirstNodes(ctx, job, trialNodes)
	if err != nil {
		return nil, err
	}
	err = store.ReadLocal(ctx, job, func(reader sidecar.LocalReader) error {
		r := newRegion(reader, job)
		if err := r.add(ids); err != nil {
			return err
		}
		if err := r.expand(ids[:min(len(ids), trialRegion)]); err != nil {
			return err
		}
		snapshot, err := r.snapshotWith(nil)
		if err != nil {
			return err
		}
		model, err := plan.New(ctx, job, snapshot)
		if err == nil {
			model.Warnings = nil // which may not hold for the whole graph
			model.WarnOfTrial()
			warnings = model.Warnings
		}
		return err
	})
	if errors.Is(err, errRegionTooLarge) {
		return []string{"job " + job.Name + " has such dense constraints that only a run can check the types of its values"}, nil
	}
	return warnings, err
}
