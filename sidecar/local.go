package sidecar

import (
	"context"
	"slices"
)

// A Scope says how much of the graph a run vouches for. It is empty for the whole graph.
type Scope string

// ScopeLocal marks a repair that checked only the nodes that it was told of and those that it wrote. Its figures of the
// whole graph are 0, and storing it leaves the job's state as it is.
const ScopeLocal Scope = "local"

// LocalStore lets a repair read only as much of a graph as it needs. The job must have a key, and scans that can be anchored.
type LocalStore interface {
	// VerifyLocal returns warnings about what makes the job's local reads cost as much as the graph is large.
	VerifyLocal(ctx context.Context, job Job) (warnings []string, err error)
	// ReadLocal calls read in a transaction that writes nothing, and again if that is retried.
	ReadLocal(ctx context.Context, job Job, read func(LocalReader) error) error
	// CommitLocal is Writer.Commit for a decide that reads for itself.
	CommitLocal(ctx context.Context, job Job, lease Lease, decide func(LocalReader) (Change, error)) (Run, error)
}

// A LocalReader reads parts of one job's graph within one transaction. Results come in any order, and pass over the IDs
// of nodes that are gone.
type LocalReader interface {
	// Find returns the ID and the key of each node that has the job's label and one of the keys, even if Nodes.Where
	// leaves it out.
	Find(keys []Value) ([]Node, error)
	// Nodes returns those of the nodes with the IDs that belong to the job.
	Nodes(ids []string) ([]Node, error)
	// Relationships returns up to limit relationships of the scan's type that start or end at a node with one of the IDs.
	// One with both ends there may come twice. For a scan without a PlainType, each stands for a match of its pattern: it leads
	// from source to target or from n to shared, and only nodes with the job's label are taken for source, target and n.
	Relationships(scan Scan, ids []string, limit int) ([]Relationship, error)
	// SharedNodes describes the nodes with the IDs as shared nodes of the scan.
	SharedNodes(scan Scan, ids []string) ([]SharedNode, error)
	// Size returns the number of nodes with the job's label, without looking at them.
	Size() (int, error)
	// Colors returns what Snapshot.Colors would hold.
	Colors() (*ColorSet, error)
	// ColorsInUse returns what the job's runs have left on record for its present Write.Property. It is nil if the last
	// run that left a valid plan recorded nothing.
	ColorsInUse() (*ColorsInUse, error)
}

// A Relationship is one that a Scan finds.
type Relationship struct {
	// From and To are the IDs of its ends.
	ID, From, To string
	// Values holds the Properties of the Scan, in their order.
	Values []Value
}

// ColorsInUse is what a local repair has to know of the whole plan, so as to open no color without need.
type ColorsInUse struct {
	// Values lists the colors. It is empty if they are too many to list.
	Values []Value
	// Highest is as in a Run, and 0 if no node has a color.
	Highest int
}

// LeftValidPlan reports whether the run vouches for the whole stored plan. Only then do its figures become the job's.
func (r Run) LeftValidPlan() bool { return r.Scope != ScopeLocal && r.Status.isCommitted() }

// ColorsInUse returns what a store keeps for LocalReader.ColorsInUse once the run is stored, or nil if that stays as it is.
func (r Run) ColorsInUse() *ColorsInUse {
	switch {
	case !r.Status.isCommitted():
		return nil
	case r.Scope == ScopeLocal:
		return r.InUse
	}
	inUse := &ColorsInUse{Highest: r.Highest}
	if len(r.Classes) == r.Colors {
		for _, class := range r.Classes {
			inUse.Values = append(inUse.Values, class.Color)
		}
	}
	return inUse
}

// WhyNotLocal is a clause that says why no part of the job's graph can be repaired without the rest, or "" if it can.
func (j Job) WhyNotLocal() string {
	scans := j.Scans()
	switch whole := slices.IndexFunc(scans, func(scan Scan) bool { return !scan.Finder().CanBeAnchored() }); {
	case j.Nodes.Key == "":
		return "the job has no nodes.key to find nodes by"
	case whole >= 0 && scans[whole].Match != "":
		return scans[whole].Key + " has parts that no relationship joins, and so can only be run on the whole graph"
	case whole >= 0:
		return scans[whole].Key + " can only be run on the whole graph"
	case j.Time != nil:
		return "time moves work that follows on the same resources"
	case len(j.Assign) > 0:
		return "assign depends on all nodes of a resource"
	case j.Colors.Capacity > 0:
		return "colors.capacity depends on all nodes of a color"
	case j.Colors.Nodes != nil && j.Colors.Nodes.Capacity != "":
		return "colors.nodes.capacity depends on all nodes of a color"
	case j.Colors.Balance:
		return "colors.balance depends on all nodes of each color"
	}
	return ""
}
