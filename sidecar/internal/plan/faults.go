package plan

import (
	"iter"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// The kinds of fault of a node that lacks the label of its color or the relationship to it, or has another.
const (
	mislabeled coloring.FaultKind = "label"
	mislinked  coloring.FaultKind = "relationship"
	// misrecorded is that of a node whose labels, relationships or loads do not go with its resources.
	misrecorded coloring.FaultKind = "resource-record"
	// mistimed is that of a node whose stored start is off the step, or whose stored end does not go with it.
	mistimed coloring.FaultKind = "time-record"
)

// A Fault is something wrong with the stored plan, in the user's own names.
type Fault struct {
	Kind    coloring.FaultKind `json:"kind"`
	Message string             `json:"message"`
}

// storedFaults yields the checker's faults of the stored plan, and then those of its labels and relationships.
func (m *Model) storedFaults(yield func(coloring.Fault) bool) {
	stored := m.With(m.Stored)
	for fault := range coloring.Check(m.Problem, m.Stored) {
		if !stored.Repeats(fault) && !yield(fault) {
			return
		}
	}
	for i, node := range m.Nodes {
		if m.Stored[i] == coloring.None {
			continue
		}
		if m.Job.Time != nil && !m.IsFact(i) && (!node.Stored.Equal(stored.startOf(i)) || !stored.endUpdate(i).IsEmpty()) && !yield(coloring.Fault{Kind: mistimed, Node: i}) {
			return
		}
		update := m.editor().update(i, node.Stored)
		if update.Relabels() && !yield(coloring.Fault{Kind: mislabeled, Node: i}) || update.Relinks() && !yield(coloring.Fault{Kind: mislinked, Node: i}) {
			return
		}
	}
	for kind := range m.Kinds {
		for node := range m.Nodes {
			if m.misrecorded(kind, node) && !yield(coloring.Fault{Kind: misrecorded, Node: node, Of: kind + 1}) {
				return
			}
		}
	}
}

// Broken reports whether the stored plan has any fault.
func (m *Model) Broken() bool {
	for range m.storedFaults {
		return true
	}
	return false
}

// Faults yields what is wrong with the stored plan.
func (m *Model) Faults() iter.Seq[Fault] {
	return func(yield func(Fault) bool) {
		m.storedFaults(func(fault coloring.Fault) bool { return yield(Fault{fault.Kind, m.words().describe(fault, m.Stored)}) })
	}
}

// NodesAtFault lists the nodes that Faults names, in increasing order. The job must have no capacity and no limits.
func (m *Model) NodesAtFault() (nodes []int) {
	for fault := range m.storedFaults {
		nodes = append(nodes, NodesOf(fault)...)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// A NodeFault is a fault with the names of the nodes whose explanations tell how to repair it.
type NodeFault struct {
	Fault
	Nodes []sidecar.Value
}

// FirstFaults returns up to limit of the Faults, and counts them all.
func (m *Model) FirstFaults(limit int) (faults []NodeFault, count int) {
	for fault := range m.storedFaults {
		if count++; count > limit {
			continue
		}
		nodes := NodesOf(fault)
		if fault.Kind == coloring.OverLimit || fault.Kind == mislabeled || fault.Kind == mislinked || fault.Kind == misrecorded { // which are not about the node's own color
			nodes = nil
		}
		faults = append(faults, NodeFault{Fault{fault.Kind, m.words().describe(fault, m.Stored)}, m.Nodes.keys(nodes, len(nodes))})
	}
	return faults, count
}

// NodesOf returns the one or two nodes that a fault names, or none for a fault of a whole color or of the plan.
func NodesOf(fault coloring.Fault) []int {
	switch fault.Kind {
	case coloring.Uncolored, coloring.OffPin, coloring.NotAllowed, coloring.OutOfRange, coloring.AcrossBoundary, coloring.OverLimit, mislabeled, mislinked,
		coloring.Unassigned, coloring.NotAnOption, coloring.OffResourcePin, coloring.BadSplit, coloring.ResourceClosed, coloring.ResourceFull, misrecorded,
		coloring.TooEarly, coloring.TooLate, coloring.InThePast, coloring.Closed, mistimed:
		return []int{fault.Node}
	case coloring.OverCapacity, coloring.TooManyColors, coloring.TooManyChanges:
		return nil
	}
	return []int{fault.Node, fault.Other}
}
