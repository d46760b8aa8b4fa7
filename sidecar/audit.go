package sidecar

import (
	"context"
	"errors"
)

// ErrNoAudit marks a job or a graph that only a full read can judge. The text that follows it says why.
var ErrNoAudit = errors.New("the whole graph has to be read")

// Auditor looks for faults where the graph is stored, so that the graph need not travel. It judges nothing: it sums up the
// nodes, and narrows the graph down to a part that has all of its faults. It writes nothing, and is given no job with a
// scan that cannot be anchored, a limit on shared nodes, or a hard rule that is directed or has a modulo.
//
// Each call is a transaction of its own, and calls may run side by side. Any of them may return ErrNoAudit.
type Auditor interface {
	// CountLabel returns the number of nodes with the job's label, at a cost that does not depend on it.
	CountLabel(ctx context.Context, job Job) (int, error)
	// SummarizeNodes groups the job's nodes. It returns ErrNoAudit if there are more groups than the limit, or if the job has a
	// key and the keys are not all distinct, and each an integer, text, a Time or a UUID.
	SummarizeNodes(ctx context.Context, job Job, limit int) (*NodeSummary, error)
	// Suspects returns what Read would if the job had only the suspects as its nodes.
	Suspects(ctx context.Context, job Job, filter SuspectFilter) (*Snapshot, error)
	// Tally measures the conflicts of a job without penalties. It returns ErrNoAudit if a shared node has the job's label.
	Tally(ctx context.Context, job Job) (Tally, error)
	// Keys calls visit with the key of each node of the job, and again from the start if the transaction is retried.
	Keys(ctx context.Context, job Job, visit func(Value)) error
}

// A NodeSummary sums up a job's nodes.
type NodeSummary struct {
	Groups []NodeGroup
	// AllowedValues lists each value that is on any node's allowed list.
	AllowedValues []Value
	// Colors is as in a Snapshot.
	Colors *ColorSet
}

// A NodeGroup is a set of nodes of which either all or none have a fault of their own, such as a missing color.
type NodeGroup struct {
	// Node holds what they have in common. It has one of their keys, and no ID, and its links have none either. It has no Unfit.
	// Allowed is null if the list has the stored value on it, and so is Weight if it is a finite number from 0.
	Node
	Size int
	// TextKeys reports whether any of the keys is text.
	TextKeys bool
}

// A SuspectFilter says which nodes may be at fault. A store may suspect more, but never fewer:
//
//   - the nodes of the Groups;
//   - the nodes that do not fit their stored colors;
//   - both ends of a relationship that is a self-loop or breaks a hard rule, or has an Amount that Read refuses;
//   - all nodes on a shared node, if the same holds for any two of them or for any of their links.
type SuspectFilter struct {
	Groups []NodeGroup
	// Scales has, by the Key of a hard entry, where its rule measures each stored value. Under an entry that has none,
	// the stored numbers are their own positions. A node whose value has no position breaks the rule.
	Scales map[string][]Mark
	// Around, unless it is null, is the key of a node. A store may add it and some of its neighbors to the suspects, beyond
	// the limit, so that they can prove a lower bound.
	Around Value
	// Limit is the most suspects that are of use. With more, the error is ErrNoAudit.
	Limit int
}

// A Mark is the position of a stored value.
type Mark struct {
	Value    Value
	Position float64
}

// A Tally holds what a Snapshot of the whole graph would tell of its conflicts.
type Tally struct {
	// Conflicts counts the distinct pairs, and Outside is as in a Snapshot.
	Conflicts, Outside int
	// LargestHub is the most nodes on one shared node of an entry that is InGraph.
	LargestHub int
}
