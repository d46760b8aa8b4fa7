package sidecar

import (
	"time"

	"github.com/ssld/ssld/coloring"
)

// Node is one of a job's nodes, with the properties that the job names.
type Node struct {
	// ID is the database's name for the node, which is certain only within the transaction that read it.
	ID  string
	Key Value
	// Stored is the value of the job's color property.
	Stored                  Value
	Pinned, Allowed, Weight Value
	// Labels lists those that start with the job's label prefix, if it has one.
	Labels []string
	// Extras holds the properties that Job.ExtraProperties lists, in that order.
	Extras []Value
	// Links lists its relationships to the colors' nodes, closed ones too, if the job writes those.
	Links []ColorLink
	// Unfit lists the keys of the colors for which ColorNodes.Fits is not true.
	Unfit []Value
}

// Name is the node's key, or its ID if it has none.
func (n Node) Name() Value {
	if n.Key.IsNull() {
		return ValueOf(n.ID)
	}
	return n.Key
}

// Snapshot is a job's graph as one transaction read it.
type Snapshot struct {
	// Nodes are in the order of their keys, or else of their IDs. Node i of Graph is Nodes[i].
	Nodes []Node
	// Graph has the conflicts of the entries that are InGraph.
	Graph *coloring.Graph
	// Pairs has those of every other entry, by its Key, even if it has none. A run refuses a snapshot that lacks one, so
	// a store that does not know of rules and penalties cannot have them ignored.
	Pairs map[string]Pairs
	// Missing has, by the Key of each Scan, what that did not find. It only leads to warnings, so a store may leave it out.
	Missing map[string]Missing
	// SelfLoops lists the nodes that conflict with themselves, and Outside counts the relationships and rows that lead
	// to a node outside the job. Graph and Pairs have neither.
	SelfLoops []int
	Outside   int
	// LargestHub is the shared node with the most nodes of the job on it. It has no members if there is none.
	LargestHub Hub
	// OwnHub is set if a shared node is itself a node of the job, and does not conflict with all that are on it.
	OwnHub *OwnHub
	// Colors is set for a job with Colors.Nodes. A run refuses a snapshot that lacks it.
	Colors *ColorSet
	// Resources has a set for each kind in Job.Assign, and Changeovers the rows of each of Job.Changeovers that has a query, even if
	// there are none. A run refuses a snapshot that lacks either.
	Resources   map[string]*ResourceSet
	Changeovers map[string][]ChangeoverRow
	// Now is the database's time, for a job that NeedsNow. Closed has the rows of Timing.Closed, and is not nil if the job has
	// that. A run refuses a snapshot that lacks either.
	Now    time.Time
	Closed []ClosedRow
	// Workplaces is set for a job whose time has hours or closed.
	Workplaces []Workplace
	// Verified reports that the read has shown what Reader.Verify would: the job has no mistake and gets no warning.
	Verified bool
	// Receipt is for the Rechecker that read the snapshot, and means nothing to anyone else. It may be nil.
	Receipt any
}

// A Hub is a shared node.
type Hub struct {
	// Name is what a message calls it.
	Name string
	// Members lists the nodes on it, in increasing order.
	Members []int
}

// An OwnHub is a node that is the hub of a Member, by a relationship of a Type, and may have that member's color.
type OwnHub struct {
	Node, Member int
	Type         string
}
