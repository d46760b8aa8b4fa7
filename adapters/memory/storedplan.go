package memory

import (
	"context"

	"github.com/ssld/ssld/sidecar"
)

// ReadPlan implements sidecar.PlanReader.
func (s *Store) ReadPlan(_ context.Context, job sidecar.Job) (*sidecar.StoredPlan, error) {
	defer s.lock()()
	plan := &sidecar.StoredPlan{}
	columns := plan.Columns(job)
	for _, n := range s.nodes {
		if n.is(job.Nodes.Label) {
			plan.Names = append(plan.Names, sidecar.Node{ID: n.id, Key: n.properties[job.Nodes.Key]}.Name())
			for _, column := range columns {
				*column.Values = append(*column.Values, s.columnValue(n, column))
			}
		}
	}
	if colors := s.colorSet(job); colors != nil {
		plan.Colors = colors.Nodes
	}
	return plan, nil
}

func (s *Store) columnValue(n *node, column sidecar.PlanColumn) sidecar.Value {
	if kind := column.Timed; kind != nil {
		for _, option := range s.resourceLinks(*kind, kind.Options, kind.Duration)[n.id] {
			if !option.Amount.IsNull() && s.node(option.ResourceID).properties[kind.Nodes.Key].Equal(n.properties[kind.Write.Property]) {
				return option.Amount
			}
		}
	}
	return n.properties[column.Property]
}

// ReadMoves implements sidecar.PlanReader.
func (s *Store) ReadMoves(_ context.Context, name, runID string, offset, limit int) (_ sidecar.Run, kept int, found bool, _ error) {
	defer s.lock()()
	for _, run := range s.stored(name).runs {
		if run.ID == runID {
			return run.listing(offset, limit), len(run.Moves), true, nil
		}
	}
	return sidecar.Run{}, 0, false, nil
}
