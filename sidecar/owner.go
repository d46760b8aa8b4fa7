package sidecar

import (
	"cmp"
	"context"
	"time"
)

// An Owner is a shared node or a resource with one of the labels in Job.Agendas.
type Owner struct {
	// Version is its property VersionProperty, a change of which ends its signed links.
	Key, Version Value
}

// VersionProperty is that of Owner.Version.
const VersionProperty = "agendaVersion"

// An OwnPlan is the part of the stored plan that concerns one owner.
type OwnPlan struct {
	Owner
	// Nodes are in any order.
	Nodes []OwnNode
	// Colors is set for a job with Colors.Nodes.
	Colors []ColorNode
}

// An OwnNode is one of the job's nodes that is on a shared node, or has a resource.
type OwnNode struct {
	Key, Stored, End, Duration Value
	// Resources has the stored value for each of Job.AssignNames.
	Resources []Value
	Revision  Revision
}

// A Revision tells of a node's changes since its job has had agendas. It is zero if there were none.
type Revision struct {
	// Sequence counts them, apart from the first color.
	Sequence  int
	ChangedAt time.Time
	// Moves has those of the last change, without their Node. It is empty if that was a new time for the node's slot.
	Moves []Move
}

// Revisions returns the moves of each node that a run has written, which a Writer notes for a job with agendas.
func (r Run) Revisions() (byNode [][]Move) {
	for first := 0; first < len(r.Moves) && r.Status == StatusWritten; {
		end := first + 1
		for end < len(r.Moves) && r.Moves[end].Node.Equal(r.Moves[first].Node) {
			end++
		}
		byNode, first = append(byNode, r.Moves[first:end]), end
	}
	return byNode
}

// SlotTimes returns the start and the end of each of the colors' nodes as one value, or nil if the job names no times.
func (j Job) SlotTimes(nodes []ColorNode) (times []PlanEntry) {
	if j.Colors.Nodes == nil || j.Colors.Nodes.Start == "" {
		return nil
	}
	names := j.ColorProperties()
	for _, node := range nodes {
		var both []Value
		for i, name := range names {
			if name == j.Colors.Nodes.Start || name == j.Colors.Nodes.End {
				both = append(both, j.inZone(node.Values[i]))
			}
		}
		times = append(times, PlanEntry{Node: node.Key, Value: ValueOf(ListOf(both).String())})
	}
	return times
}

// inZone returns a date with a time that has no zone together with the job's. Any other value stays as it is.
func (j Job) inZone(value Value) Value {
	if t, _ := value.AsTime(); t.Kind() == LocalDateTime {
		return ValueOf(t.String() + " " + cmp.Or(j.Timezone, "UTC"))
	}
	return value
}

// RetimedSlots returns the keys of those whose SlotTimes differ, and whether the two lists differ at all.
func RetimedSlots(before, now []PlanEntry) (keys []Value, differ bool) {
	earlier := map[Identity]Value{}
	for _, slot := range before {
		earlier[slot.Node.Identity()] = slot.Value
	}
	for _, slot := range now {
		times, known := earlier[slot.Node.Identity()]
		if differ = differ || !known; known && !times.Equal(slot.Value) {
			keys = append(keys, slot.Node)
		}
	}
	return keys, differ || keys != nil || len(before) != len(now)
}

// OwnerStore serves agendas.
type OwnerStore interface {
	// VerifyAgendas returns warnings of what makes a job's agendas slow or empty.
	VerifyAgendas(ctx context.Context, job Job) ([]string, error)
	// Owners visits all with a label that have a key.
	Owners(ctx context.Context, job Job, label string, visit func(Owner) error) error
	// ReadOwnPlan reads from the owner with the first of some keys outward, and writes nothing. It returns nil if there is none.
	ReadOwnPlan(ctx context.Context, job Job, label string, keys []Value) (*OwnPlan, error)
	// NoteSlotTimes revises the nodes whose slots have been given other times, as a commit does too. It writes only if some slot differs.
	NoteSlotTimes(ctx context.Context, job Job) error
}

// A FillKeeper remembers the order in which a job's colors' nodes were first seen, so that each keeps its fill.
type FillKeeper interface {
	// KeepFills replaces JobState.Fills, unless that is no longer what it was.
	KeepFills(ctx context.Context, job, was, fills string) error
}
