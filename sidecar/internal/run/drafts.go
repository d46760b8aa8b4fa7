package run

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// FindDraft returns a job's draft with a name, and if an ID is given, only if it has that one. Any other makes an *UnknownError.
func FindDraft(ctx context.Context, store sidecar.DraftStore, job, name, id string) (sidecar.Draft, error) {
	drafts, err := store.Drafts(ctx, job)
	if err != nil {
		return sidecar.Draft{}, err
	}
	switch i := slices.IndexFunc(drafts, func(d sidecar.Draft) bool { return d.Draft == name }); {
	case i < 0 && len(drafts) == 0:
		err = fmt.Errorf("job %s has no draft %.80q, and no other: publishing a draft deletes it", job, name)
	case i < 0:
		err = fmt.Errorf("job %s has no draft %.80q: it has %s", job, name, plan.List(", ", 10, len(drafts), func(i int) string { return drafts[i].Draft }))
	case id != "" && drafts[i].ID != id:
		err = fmt.Errorf("the draft %s has been replaced, and now has the id %s and not %.80q: compare it again", name, drafts[i].ID, id)
	default:
		return drafts[i], nil
	}
	return sidecar.Draft{}, &UnknownError{err}
}

// LoadDraft is FindDraft with the plan.
func LoadDraft(ctx context.Context, store sidecar.DraftStore, job, name, id string) (*Draft, error) {
	found, err := FindDraft(ctx, store, job, name, id)
	if err != nil {
		return nil, err
	}
	return ReadDraft(ctx, store, found)
}

// ReadDraft adds its plan to a draft.
func ReadDraft(ctx context.Context, store sidecar.DraftStore, draft sidecar.Draft) (*Draft, error) {
	whole, err := store.ReadDraft(ctx, draft.Job, draft.ID)
	return &Draft{draft, whole}, err
}

// CheckRoom refuses a draft of a graph for which its job has no room. Under the lease, the answer lasts.
func CheckRoom(ctx context.Context, store sidecar.DraftStore, input *Input, name string) error {
	drafts, err := store.Drafts(ctx, input.Job.Name)
	count, entries := 1, len(input.Nodes)*(1+len(input.Job.ResourceWrites()))
	for _, other := range drafts {
		if other.Draft != name && other.Draft != sidecar.Proposed {
			count, entries = count+1, entries+other.Entries
		}
	}
	if count > sidecar.MaxDrafts || entries > sidecar.MaxDraftEntries {
		return fmt.Errorf("job %s would have %d drafts with %d values, and may have %d with %d: delete some with ssld drafts --delete",
			input.Job.Name, count, entries, sidecar.MaxDrafts, sidecar.MaxDraftEntries)
	}
	return err
}

// carried returns a plan for another read of the graph, or for the same one.
func carried(p plan.Plan, to *plan.Model) plan.Plan {
	if p.Snapshot == to.Snapshot {
		return p
	}
	return p.CarryTo(to)
}

// asDraft returns the dry run of a plan as one that saves it.
func asDraft(run sidecar.Run, p plan.Plan, name string) sidecar.Run {
	run.Draft, run.Plan = name, p.Whole()
	return run
}

// WhyNot says why a draft does not hold for a read of the whole graph, or is "" if it does.
func (d *Draft) WhyNot(model *plan.Model) string { return whyNot(d.match(model)) }

func whyNot(a *asked, err error) string {
	if err == nil {
		if err = a.stale; err == nil {
			err = a.refuse(a.Plan, false, false)
		}
	}
	if faults, ok := errors.AsType[*FaultsError](err); ok {
		return "it breaks the job's rules: " + plan.List("; ", 3, faults.Count, func(i int) string { return faults.Faults[i].Message })
	} else if outgrown, ok := errors.AsType[*OutgrownError](err); ok {
		return outgrown.Reason
	}
	return ""
}

// isStored reports whether a plan for a read is the one that it has stored.
func isStored(p plan.Plan, model *plan.Model) bool {
	stored := model.StoredPlan()
	for node := range model.Nodes {
		if p.MovesFrom(stored, node) != nil {
			return false
		}
	}
	return true
}

// A Comparison says how one plan differs from another.
type Comparison struct {
	// Before and After have the figures of the two.
	Before, After sidecar.Run
	Changed       int
	Moves         []sidecar.Move
	// WhyNot is that of the second.
	WhyNot string
}

// PenaltyChanges returns by how much each penalty rises, or nil if the job has none.
func (c *Comparison) PenaltyChanges() sidecar.PenaltySums {
	changes := maps.Clone(c.After.Penalties)
	for name := range changes {
		changes[name] -= c.Before.Penalties[name]
	}
	return changes
}

// Compare sets a draft against another, or against the stored plan if that is nil. Neither has to hold.
func Compare(model *plan.Model, before, after *Draft) (*Comparison, error) {
	plans := []plan.Plan{model.StoredPlan(), {}}
	for i, d := range []*Draft{before, after} {
		if d != nil {
			a, _, err := matchEntries(model, d.Run, d.whole.Entries)
			if err != nil {
				return nil, err
			}
			plans[i] = a.Plan
		}
	}
	c := &Comparison{Before: plans[0].WithFigures(sidecar.Run{}), After: plans[1].WithFigures(sidecar.Run{}), WhyNot: after.WhyNot(model)}
	for node := range model.Nodes {
		if moves := plans[1].MovesFrom(plans[0], node); moves != nil {
			c.Changed, c.Moves = c.Changed+1, append(c.Moves, moves...)
		}
	}
	return c, nil
}

// View returns a store whose whole reads of a plan.ViewJob show the draft as if it were stored. It is not for audits or writes.
func (d *Draft) View(store sidecar.Store) sidecar.Store { return draftView{store, d.whole.Entries} }

type draftView struct {
	sidecar.Store
	entries []sidecar.PlanEntry
}

func (v draftView) Read(ctx context.Context, job sidecar.Job) (*sidecar.Snapshot, error) {
	snapshot, err := v.Store.Read(ctx, job)
	if err == nil {
		plan.Overlay(job, snapshot, v.entries)
	}
	return snapshot, err
}

func (v draftView) ReadWithHubs(ctx context.Context, job sidecar.Job, types []string) (*sidecar.Snapshot, []sidecar.HubNode, error) {
	snapshot, hubs, err := v.Store.ReadWithHubs(ctx, job, types)
	if err == nil {
		plan.Overlay(job, snapshot, v.entries)
	}
	return snapshot, hubs, err
}

func (v draftView) ReadPlan(ctx context.Context, job sidecar.Job) (*sidecar.StoredPlan, error) {
	stored, err := v.Store.ReadPlan(ctx, job)
	if err == nil {
		plan.OverlayColumns(job, stored, v.entries)
	}
	return stored, err
}
