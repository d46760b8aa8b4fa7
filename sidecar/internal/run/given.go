package run

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
)

// A Source has a plan that no search has to find: a file, a draft, or the history.
type Source interface {
	// open does the source's own reading, once, and marks the run as one from it.
	open(ctx context.Context, store sidecar.Store, model *plan.Model, run *sidecar.Run) error
	// match puts the plan into the terms of a read of the graph.
	match(model *plan.Model) (*asked, error)
}

// asked is a source's plan for one read.
type asked struct {
	plan.Plan
	warnings []string
	// stale, if set, refuses to replace stored values that the plan's maker has not seen.
	stale error
	// edits has the colors and the resources that a person has chosen, which a repair keeps. It may be empty.
	edits coloring.Plan
	// locate adds to the message of a fault what the source knows of it, and advice says what to do about faults.
	locate func(fault coloring.Fault, message string) string
	advice func(repairing bool) string
}

// An ApplyOrder asks for a source's plan to be written.
type ApplyOrder struct {
	Source Source
	// Repair moves as few nodes as it takes to make the plan valid, and none that a person has edited.
	Repair bool
	// Overwrite is as for a run, and also passes over values that have changed since the plan was saved.
	Overwrite bool
}

// A GivenPlan is a source's plan that holds for one read of the graph, and is ready to be written.
type GivenPlan struct {
	order ApplyOrder
	model *plan.Model
	run   sidecar.Run
	asked *asked
	// final is the plan after any repair.
	final plan.Plan
}

// Applied is the outcome of an ApplyOrder.
type Applied struct {
	Run sidecar.Run
	// Repaired lists the nodes that a repair has moved, each from its color in the source, or else from its stored one.
	Repaired []sidecar.Move
	// RepairedNodes counts them, since a node may have a move for each kind of resource too.
	RepairedNodes int
	Rows          iter.Seq[plancsv.Row]
}

// NewGivenPlan checks a source's plan against a whole graph, as Load gives it, and repairs it if the order says so. It writes
// nothing. Rows of a file that do not fit the job make a *plancsv.Error, and a plan that breaks a rule a *FaultsError.
func NewGivenPlan(ctx context.Context, store sidecar.Store, input *Input, order ApplyOrder) (*GivenPlan, error) {
	run := newRun(input.Job, sidecar.TriggerManual, "")
	run.StartedAt = run.StartedAt.Add(-input.readTime)
	return Recovered(func() (*GivenPlan, error) { return newGivenPlan(ctx, store, input, order, run) })
}

func newGivenPlan(ctx context.Context, store sidecar.Store, input *Input, order ApplyOrder, run sidecar.Run) (g *GivenPlan, err error) {
	g = &GivenPlan{order: order, model: input.Model, run: run}
	if err = order.Source.open(ctx, store, g.model, &g.run); err != nil {
		return nil, err
	}
	if g.asked, err = order.Source.match(g.model); err != nil {
		return nil, err
	}
	g.run.ReadTime, g.run.Warnings = time.Since(g.run.StartedAt), slices.Concat(input.Warnings, g.Warnings())
	options := input.Job.SolverOptions()
	options.FindCore = true
	if err := g.settle(ctx, g.asked.Plan, options); err != nil {
		return nil, err
	}
	g.run.SolveTime = time.Since(g.run.StartedAt) - g.run.ReadTime
	return g, nil
}

// Warnings tells of what is doubtful in the source.
func (g *GivenPlan) Warnings() []string {
	return slices.Concat(g.asked.warnings, PlanWarnings(g.model.Job))
}

// PlanWarnings tells why a job's saved plan may not be safe to write later.
func PlanWarnings(job sidecar.Job) []string {
	if job.Nodes.Key != "" {
		return nil
	}
	return []string{"the job has no key, so the plan names its nodes by element ID, which may pass to another node once one " +
		"is deleted: set nodes.key, or give --key"}
}

// settle makes the plan, or says why there is none. A repair, if one is needed, begins at start.
func (g *GivenPlan) settle(ctx context.Context, start plan.Plan, options coloring.Options) (err error) {
	if g.asked.stale != nil && !g.order.Overwrite {
		return g.asked.stale
	}
	if err := g.model.CheckOverwrite(g.order.Overwrite); err != nil {
		return err
	}
	if g.final = g.asked.Plan; g.order.Repair && !g.final.Valid() {
		if g.final, err = g.repair(ctx, start, options); err != nil {
			return err
		}
	}
	return g.asked.refuse(g.final, false, g.order.Repair)
}

// repair solves the problem in which each edit is a pin.
func (g *GivenPlan) repair(ctx context.Context, start plan.Plan, options coloring.Options) (plan.Plan, error) {
	model, edits := *start.Model, g.asked.edits
	pins, held := make(coloring.Coloring, len(start.Coloring)), map[int]bool{}
	copy(pins, model.Problem.Pinned)
	for node, color := range edits.Coloring {
		if color != coloring.None {
			pins[node], held[node] = color, true
		}
	}
	model.Problem.Assign = slices.Clone(model.Problem.Assign)
	for kind, byNode := range edits.Assignment {
		k := &model.Problem.Assign[kind]
		k.Pinned = append(slices.Clone(k.Pinned), make([][]coloring.Resource, len(pins)-len(k.Pinned))...)
		for node, parts := range byNode {
			if parts != nil {
				k.Pinned[node], held[node] = nil, true
			}
			for _, part := range parts {
				k.Pinned[node] = append(k.Pinned[node], part.Resource)
			}
		}
	}
	if len(held) > 0 {
		if err := g.asked.refuse(g.asked.WithPlan(coloring.Plan{Coloring: pins, Assignment: edits.Assignment}), true, true); err != nil {
			return start, err
		}
		model.Problem.Pinned, options.Algorithm = pins, coloring.SSLDPlus // no other honors pins
	}
	result, err := coloring.Repair(ctx, model.Problem, start.Coloring, options)
	switch {
	case ctx.Err() != nil:
		return start, context.Cause(ctx)
	case err != nil && len(held) > 0:
		return start, fmt.Errorf("--repair treats the rows that it holds fixed (%d) as pinned, and then %w", len(held), model.ExplainNoPlan(err))
	}
	return start.WithPlan(result.Plan()), model.ExplainNoPlan(err)
}

// on returns the plan for a later read of the graph. The moves of its repair stand as far as they still can.
func (g *GivenPlan) on(ctx context.Context, now *plan.Model) (later *GivenPlan, err error) {
	if now == g.model {
		return g, nil
	}
	later = &GivenPlan{order: g.order, model: now, run: g.run}
	if later.asked, err = g.order.Source.match(now); err != nil {
		return nil, err
	}
	return later, later.settle(ctx, g.final.CarryMoves(g.asked.Choices(), later.asked.Plan), withinWrite(now.Job))
}

// change proves no bound, so the plan counts as optimal only if it costs nothing.
func (g *GivenPlan) change(p plan.Plan) sidecar.Change {
	run := g.run
	run.Minimize = g.model.Problem.Objective()
	return p.Change(run, coloring.Result{})
}

func (g *GivenPlan) applied(run sidecar.Run) Applied {
	applied := Applied{Run: run, Rows: g.final.Rows()}
	for node := range g.final.Coloring {
		if moves := g.final.MovesFrom(g.asked.Plan, node); len(moves) > 0 {
			applied.Repaired, applied.RepairedNodes = append(applied.Repaired, moves...), applied.RepairedNodes+1
		}
	}
	return applied
}

// DryRun returns what Commit would do if the graph stayed as it is.
func (g *GivenPlan) DryRun() Applied { return g.applied(dryRun(g.change(g.final))) }

// Commit writes the plan and records the run, in a transaction that reads the graph again. If that has changed, every
// check of NewGivenPlan is made anew. A refusal leaves no record.
func (g *GivenPlan) Commit(ctx context.Context, store sidecar.Store, lease sidecar.Lease) (Applied, error) {
	var written *GivenPlan
	run, err := Recovered(func() (sidecar.Run, error) {
		return write(ctx, store, g.model.Job, lease, g.model, func(now *plan.Model) (change sidecar.Change, err error) {
			if written, err = g.on(ctx, now); err != nil {
				return change, err
			}
			return written.change(written.final), nil
		})
	})
	if err != nil {
		return Applied{}, withCause(ctx, err)
	}
	return written.applied(finished(run)), nil
}

// Save stores the plan as a draft, and records that as a dry run. Stored is the read whose values the draft would replace.
func (g *GivenPlan) Save(ctx context.Context, store sidecar.Store, lease sidecar.Lease, stored *Input, name string) (Applied, error) {
	saved := carried(g.final, stored.Model)
	run := asDraft(dryRun(g.change(saved)), saved, name)
	run.Key, run.Write, run.Assign = stored.Job.Nodes.Key, stored.Job.Write, stored.Job.ResourceWrites()
	err := CheckRoom(ctx, store, stored, name)
	if err == nil {
		err = store.Record(ctx, stored.Job, lease, run)
	}
	applied := g.applied(finished(run))
	applied.Rows = saved.Rows()
	return applied, withCause(ctx, err)
}
