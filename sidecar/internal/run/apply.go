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

// An ApplyOrder asks for the plan in a file to be written.
type ApplyOrder struct {
	File *plancsv.File
	// Repair holds the edited rows fixed, and moves as few other nodes as it takes to make the plan valid.
	Repair bool
	// Overwrite is as for a run, and also passes over values that have changed since the file was saved.
	Overwrite bool
}

// A FilePlan is the source of a plan that is in a file. It holds for one read of the graph, and is ready to be written.
type FilePlan struct {
	order ApplyOrder
	model *plan.Model
	run   sidecar.Run
	// lastMoves has those of the job's last write by node, if that was a search and the file may have come from it.
	lastMoves map[sidecar.Identity]sidecar.Move

	file *plancsv.Plan
	// asked is the stored plan with the file's rows, and final is that after any repair.
	asked, final plan.Plan
	// resources has what the file says of each kind.
	resources []*plancsv.Resources
}

// Applied is the outcome of an ApplyOrder.
type Applied struct {
	Run sidecar.Run
	// Repaired lists the nodes that a repair has moved, each from its color in the file, or else from its stored one.
	Repaired []sidecar.Move
	// RepairedNodes counts them, since a node may have a move for each kind of resource too.
	RepairedNodes int
	Rows          iter.Seq[plancsv.Row]
}

// NewFilePlan checks a file against a whole graph, as Load gives it, and repairs its plan if the order says so. It writes
// nothing. Rows that do not fit the job make a *plancsv.Error, and a plan that breaks a rule a *FaultsError.
func NewFilePlan(ctx context.Context, history sidecar.History, input *Input, order ApplyOrder) (*FilePlan, error) {
	f := &FilePlan{order: order, model: input.Model, run: newRun(input.Job, sidecar.TriggerManual, sidecar.ModeApply)}
	f.run.StartedAt = f.run.StartedAt.Add(-input.readTime)
	err := Recovering(func() error {
		if err := f.match(); err != nil {
			return err
		}
		if err := f.readLastMoves(ctx, history); err != nil {
			return err
		}
		f.run.ReadTime, f.run.Warnings = time.Since(f.run.StartedAt), slices.Concat(input.Warnings, f.Warnings())
		options := input.Job.SolverOptions()
		options.FindCore = true
		return f.settle(ctx, f.asked, options)
	})
	if err != nil {
		return nil, err
	}
	f.run.SolveTime = time.Since(f.run.StartedAt) - f.run.ReadTime
	return f, nil
}

// Warnings tells of what is doubtful in the file.
func (f *FilePlan) Warnings() []string {
	return slices.Concat(f.file.Warnings, PlanWarnings(f.model.Job))
}

// PlanWarnings tells why a file with a job's plan may not be safe to apply later.
func PlanWarnings(job sidecar.Job) []string {
	if job.Nodes.Key != "" {
		return nil
	}
	return []string{"the job has no key, so the plan names its nodes by element ID, which may pass to another node once one " +
		"is deleted: set nodes.key, or give --key"}
}

func (f *FilePlan) match() (err error) {
	if f.file, err = f.order.File.Match(f.model.Nodes, f.model.Colors.Palette); err != nil {
		return err
	}
	colors := slices.Clone(f.model.Stored)
	for node, row := range f.file.Assignments {
		if row.Line > 0 && (row.Edited || !f.model.IsFact(node)) { // a node may have started since the file was saved
			colors[node] = row.Color
		}
	}
	f.asked, f.resources, err = f.model.WithFile(colors, f.file)
	return err
}

func (f *FilePlan) readLastMoves(ctx context.Context, history sidecar.History) error {
	if f.order.Overwrite || !slices.ContainsFunc(f.file.Assignments, func(row plancsv.Assignment) bool { return row.Stale }) {
		return nil
	}
	last, _, err := history.LastWrite(ctx, f.model.Job.Name)
	if last.Mode == sidecar.ModeOptimize || last.Mode == sidecar.ModeRepair {
		f.lastMoves = make(map[sidecar.Identity]sidecar.Move, len(last.Moves))
		for _, move := range last.Moves {
			if move.Of == "" {
				f.lastMoves[move.Node.Identity()] = move
			}
		}
	}
	return err
}

// settle makes the plan, or says why there is none. A repair, if one is needed, begins at start.
func (f *FilePlan) settle(ctx context.Context, start plan.Plan, options coloring.Options) (err error) {
	if err := f.checkPrevious(); err != nil {
		return err
	}
	if err := f.model.CheckOverwrite(f.order.Overwrite); err != nil {
		return err
	}
	if f.final = f.asked; f.order.Repair && !f.final.Valid() {
		if f.final, err = f.repair(ctx, start, options); err != nil {
			return err
		}
	}
	return f.refuse(f.final, false)
}

// repair solves the problem in which each edited row is a pin.
func (f *FilePlan) repair(ctx context.Context, start plan.Plan, options coloring.Options) (plan.Plan, error) {
	model := *start.Model
	pins, held := make(coloring.Coloring, len(start.Coloring)), map[int]bool{}
	copy(pins, model.Problem.Pinned)
	for node, row := range f.file.Assignments {
		if row.Edited && !f.asked.IsPast(node) {
			pins[node], held[node] = row.Color, true
		}
	}
	edited := make(coloring.Assignment, len(f.resources))
	model.Problem.Assign = slices.Clone(model.Problem.Assign)
	for kind, file := range f.resources {
		k := &model.Problem.Assign[kind]
		edited[kind], k.Pinned = make([][]coloring.Part, len(pins)), append(slices.Clone(k.Pinned), make([][]coloring.Resource, len(pins)-len(k.Pinned))...)
		for node, cell := range file.Cells {
			if cell.Edited {
				edited[kind][node], k.Pinned[node], held[node] = f.asked.Problem.Assignment().Of(kind, node), cell.Resources, true
			}
		}
	}
	if err := f.refuse(f.asked.WithPlan(coloring.Plan{Coloring: pins, Assignment: edited}), true); err != nil {
		return start, err
	}
	if len(held) > 0 {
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

// on returns the file's plan for a later read of the graph. The moves of its repair stand as far as they still can.
func (f *FilePlan) on(ctx context.Context, now *plan.Model) (*FilePlan, error) {
	if now == f.model {
		return f, nil
	}
	later := &FilePlan{order: f.order, model: now, run: f.run, lastMoves: f.lastMoves}
	if err := later.match(); err != nil {
		return nil, err
	}
	start := f.final.CarryMoves(f.asked.Choices(), later.asked)
	return later, later.settle(ctx, start, withinWrite(now.Job))
}

// change proves no bound, so the plan counts as optimal only if it costs nothing.
func (f *FilePlan) change() sidecar.Change {
	run := f.run
	run.Minimize = f.model.Problem.Objective()
	return f.final.Change(run, coloring.Result{})
}

func (f *FilePlan) applied(run sidecar.Run) Applied {
	applied := Applied{Run: run, Rows: f.final.Rows()}
	for node := range f.final.Coloring {
		if moves := f.final.MovesFrom(f.asked, node); len(moves) > 0 {
			applied.Repaired, applied.RepairedNodes = append(applied.Repaired, moves...), applied.RepairedNodes+1
		}
	}
	return applied
}

// DryRun returns what Commit would do if the graph stayed as it is.
func (f *FilePlan) DryRun() Applied { return f.applied(dryRun(f.change())) }

// Commit writes the plan and records the run, in a transaction that reads the graph again. If that has changed, every
// check of NewFilePlan is made anew. A refusal leaves no record.
func (f *FilePlan) Commit(ctx context.Context, store sidecar.Store, lease sidecar.Lease) (Applied, error) {
	var written *FilePlan
	run, err := Recovered(func() (sidecar.Run, error) {
		return write(ctx, store, f.model.Job, lease, f.model, func(now *plan.Model) (change sidecar.Change, err error) {
			if written, err = f.on(ctx, now); err != nil {
				return change, err
			}
			return written.change(), nil
		})
	})
	if err != nil {
		return Applied{}, withCause(ctx, err)
	}
	return written.applied(finished(run)), nil
}
