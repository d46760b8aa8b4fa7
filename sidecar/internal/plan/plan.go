package plan

import (
	"fmt"
	"iter"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
)

// MaxDisplayed bounds the classes and the improvements that a run's record lists.
const MaxDisplayed = 1000

// roundingError is the relative difference between two sums of the same terms in another order.
const roundingError = 1e-12

// A Plan is a coloring of a model's nodes. Their resources are those of the model's Problem.
type Plan struct {
	*Model
	Coloring coloring.Coloring
}

// With returns the plan that gives the model's nodes these colors.
func (m *Model) With(colors coloring.Coloring) Plan { return Plan{m, colors} }

// WithPlan returns the plan that gives them these colors and resources.
func (m *Model) WithPlan(p coloring.Plan) Plan {
	if len(m.Kinds) == 0 {
		return Plan{m, p.Coloring}
	}
	model := *m
	model.Problem = m.Problem.With(p.Assignment)
	return Plan{&model, p.Coloring}
}

// StoredPlan returns what is stored.
func (m *Model) StoredPlan() Plan {
	return m.WithPlan(coloring.Plan{Coloring: m.Stored, Assignment: m.Assigned})
}

// Choices returns the plan as the solver has it.
func (p Plan) Choices() coloring.Plan {
	return coloring.Plan{Coloring: p.Coloring, Assignment: p.Problem.Assignment()}
}

// Valid reports whether the plan keeps all hard rules.
func (p Plan) Valid() bool { return coloring.Valid(p.Problem, p.Coloring) }

// Describe tells of one of the plan's faults.
func (p Plan) Describe(fault coloring.Fault) string { return p.words().describe(fault, p.Coloring) }

// Verify is the last check of a search's plan before it is written.
func (p Plan) Verify() error {
	for fault := range coloring.Check(p.Problem, p.Coloring) {
		return fmt.Errorf("the plan failed its last check, which is a bug in ssld: %s", p.Describe(fault))
	}
	return nil
}

// Rows yields a valid plan beside the stored one.
func (p Plan) Rows() iter.Seq[plancsv.Row] {
	return func(yield func(plancsv.Row) bool) {
		for i, node := range p.Nodes {
			row := plancsv.Row{Key: node.Name(), Color: p.startOf(i), Previous: node.Stored, Resources: p.resourceCells(i)}
			if p.Job.Time != nil {
				row.End = new(sidecar.ValueOf(p.endOf(i)))
			}
			if !yield(row) {
				return
			}
		}
	}
}

// Moves returns the changes of color by the ID of their node.
func (p Plan) Moves() map[string]sidecar.Move {
	moves := map[string]sidecar.Move{}
	for i, node := range p.Nodes {
		if p.Coloring[i] != p.Stored[i] {
			moves[node.ID] = sidecar.Move{Node: node.Key, From: node.Stored, To: p.Colors.Value(p.Coloring[i])}
		}
	}
	return moves
}

// CarryTo returns the plan for the same nodes in a later read. It has nothing for a new node, and for a color or a resource that is gone.
func (p Plan) CarryTo(now *Model) Plan {
	carried, assignment, index := make(coloring.Coloring, len(now.Nodes)), now.copyAssignment(nil), p.Nodes.index()
	for i, node := range now.Nodes {
		if old, existed := index[node.Name().Identity()]; existed {
			carried[i] = now.Colors.from(p.Colors, p.Coloring[old])
			for kind := range assignment {
				assignment[kind][i] = p.carryParts(kind, old, now)
			}
		}
	}
	return now.WithPlan(coloring.Plan{Coloring: carried, Assignment: assignment})
}

// CarryMoves returns a plan of a later read after the moves that lead from base to this plan. A repair has no opinion on
// the nodes that it left alone, and starts again from an edit to any node.
func (p Plan) CarryMoves(base coloring.Plan, later Plan) Plan {
	carried, moved := coloring.Plan{Coloring: slices.Clone(later.Coloring), Assignment: later.copyAssignment(later.Problem.Assignment())}, map[sidecar.Identity]int{}
	for node, color := range p.Coloring {
		if color != base.Coloring[node] || len(p.kindsMoved(base.Assignment, node)) > 0 {
			moved[p.Nodes[node].Name().Identity()] = node
		}
	}
	for i := 0; i < len(carried.Coloring) && len(moved) > 0; i++ {
		old, found := moved[later.Nodes[i].Name().Identity()]
		if !found || !later.Nodes[i].Stored.Equal(p.Nodes[old].Stored) {
			continue
		}
		carried.Coloring[i] = later.Colors.from(p.Colors, p.Coloring[old])
		for _, kind := range p.kindsMoved(base.Assignment, old) {
			if later.Kinds[kind].set.Holdings[i].Stored.Equal(p.Kinds[kind].set.Holdings[old].Stored) {
				carried.Assignment[kind][i] = p.carryParts(kind, old, later.Model)
			}
		}
	}
	return later.WithPlan(carried)
}

// Change returns what writes a valid plan, and gives the run its figures and what a result has proved.
func (p Plan) Change(run sidecar.Run, result coloring.Result) sidecar.Change {
	run = p.WithFigures(run)
	if p.Job.Time != nil {
		run.Trace = slices.Clone(run.Trace)
		for i, progress := range run.Trace {
			run.Trace[i] = p.Progress(progress)
		}
	}
	run.LowerBound, run.Optimal, run.Overwrote = p.Figure(result.LowerBound), p.isOptimal(run.Penalties.Total(), result), p.Overwrites()
	if write := p.Job.Write; write.LabelPrefix == "" && write.Relationship == "" && len(p.Kinds) == 0 && p.Job.Time == nil {
		return sidecar.Change{Run: run, Recolored: p.recolored()}
	}
	return sidecar.Change{Run: run, Updates: p.Updates(func(int) bool { return true })}
}

// Overwrites is sidecar.Run.Overwrote for a run that writes the plan.
func (p Plan) Overwrites() bool {
	return p.Job.Colors.Nodes != nil && len(p.foreign) > 0 || slices.ContainsFunc(p.Kinds, func(k Kind) bool { return len(k.foreign) > 0 })
}

// Updates lists what those of the nodes need that pass a test.
func (p Plan) Updates(concerns func(node int) bool) (updates []sidecar.Update) {
	add := func(update sidecar.Update) {
		if !update.IsEmpty() {
			updates = append(updates, update)
		}
	}
	for node := range p.Coloring {
		if !concerns(node) {
			continue
		}
		add(p.editor().update(node, p.startOf(node)))
		add(p.endUpdate(node))
		for kind := range p.Kinds {
			if !p.keepsStored(kind, node) {
				add(p.assign(kind, node, p.Problem.Assignment().Of(kind, node)))
			}
		}
	}
	return updates
}

// recolored lists the nodes whose stored value is not that of their color.
func (p Plan) recolored() sidecar.Recolored {
	var nodes []int32
	for node, color := range p.Coloring {
		if !p.Nodes[node].Stored.Equal(p.Colors.Value(color)) {
			nodes = append(nodes, int32(node))
		}
	}
	list := sidecar.Recolored{IDs: make([]string, len(nodes)), Moves: make([]sidecar.Move, len(nodes))}
	for i, node := range nodes {
		n := &p.Nodes[node]
		list.IDs[i], list.Moves[i] = n.ID, sidecar.Move{Node: n.Name(), From: n.Stored, To: p.Colors.Value(p.Coloring[node])}
	}
	return list
}

// WithFigures returns a run with the figures of the graph and the plan.
func (p Plan) WithFigures(run sidecar.Run) sidecar.Run {
	run.Nodes, run.Conflicts = len(p.Nodes), p.Conflicts
	run.Colors, run.Highest, run.Classes, run.Penalties = p.Coloring.Count(), p.Highest(), p.Classes(), p.penalties()
	if run.End, run.Digest = p.End(), Digest(p.entries(false)); p.Stored.Highest() != coloring.None {
		run.PenaltiesBefore = p.StoredPenalties()
	}
	return run
}

// Highest returns the last color that a node occupies, as users read it.
func (p Plan) Highest() int { return p.Steps(int(p.Problem.Highest(p.Coloring))) }

// Classes lists the first MaxDisplayed colors in use.
func (p Plan) Classes() []sidecar.Class {
	sizes := map[coloring.Color]int{}
	for _, color := range p.Coloring {
		sizes[color]++
	}
	return p.Colors.classesOf(sizes)
}

// penalties returns what the plan costs, or nil if the job has no penalties.
func (p Plan) penalties() sidecar.PenaltySums {
	if len(p.Job.Penalties) == 0 {
		return nil
	}
	return p.named(p.Problem.PenaltySums(p.Coloring))
}

// isOptimal reports whether what a result has proved about the model holds for the plan, which has the given penalty. A
// penalty is a real number, so one that merely rounds down to the bound proves nothing.
func (p Plan) isOptimal(penalty float64, result coloring.Result) bool {
	if p.Problem.Objective() != coloring.LeastPenalty {
		return p.Problem.Cost(p.Coloring) == result.LowerBound
	}
	return penalty <= float64(result.LowerBound) || result.Optimal && penalty <= result.Penalty*(1+roundingError)
}
