package sidecar

import (
	"context"
	"slices"
)

// PlanReader reads what a page shows of a plan, at a cost that does not depend on the conflicts. It writes nothing.
type PlanReader interface {
	// ReadPlan reads the job's nodes and colors in one transaction.
	ReadPlan(ctx context.Context, job Job) (*StoredPlan, error)
	// ReadMoves returns a stored run, with up to limit of its moves from an offset on. Kept is the number of moves that the
	// store still has, which is less than Run.Changed once the history has trimmed them.
	ReadMoves(ctx context.Context, job, runID string, offset, limit int) (run Run, kept int, found bool, err error)
}

// A StoredPlan holds a job's nodes in columns, which takes a fifth of the memory of a Node for each. The nodes are in any
// order, which is the same in every column.
type StoredPlan struct {
	// Names has what Node.Name would return, and Stored the value of the color property.
	Names, Stored []Value
	// Pinned, Weights, Durations and Ends are nil unless the job has them. A duration is that on the node's stored resource.
	Pinned, Weights, Durations, Ends []Value
	// Resources has a column for each of Job.AssignNames, with the value of the property that it writes. So has Loads,
	// whose column is nil for a kind that writes none.
	Resources, Loads [][]Value
	// Colors is set for a job with Colors.Nodes.
	Colors []ColorNode
}

// A PlanColumn is a column of a StoredPlan, and the property of the nodes that fills it.
type PlanColumn struct {
	Property string
	Values   *[]Value
	// Timed, if set, is the kind whose duration on the node's stored resource comes before the Property, which may then be "".
	Timed *Assign
}

// Columns lists the columns beside Names that a store has to fill for a job.
func (p *StoredPlan) Columns(job Job) (columns []PlanColumn) {
	if len(job.Assign) > 0 {
		p.Resources, p.Loads = make([][]Value, len(job.Assign)), make([][]Value, len(job.Assign))
	}
	columns = []PlanColumn{
		{job.Write.Property, &p.Stored, nil}, {job.Nodes.Pinned, &p.Pinned, nil}, {job.Nodes.Weight, &p.Weights, nil}, {job.Nodes.Duration, &p.Durations, job.timedKind()},
		{job.Write.End, &p.Ends, nil},
	}
	for i, name := range job.AssignNames() {
		write := job.Assign[name].Write
		columns = append(columns, PlanColumn{write.Property, &p.Resources[i], nil}, PlanColumn{write.Loads, &p.Loads[i], nil})
	}
	return slices.DeleteFunc(columns, func(column PlanColumn) bool { return column.Property == "" && column.Timed == nil })
}
