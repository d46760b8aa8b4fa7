// Package plan turns a job's graph into a coloring problem, and the solver's answers into the user's terms. It does no I/O.
//
// A Model is one read of the graph, and a Plan is a coloring of it. Nodes and Colors translate between the solver's numbers
// and the user's values. Each other job has a type of its own, which wraps the model:
//
//   - a builder fills in the problem;
//   - an advisor warns of what looks mistaken;
//   - a wording puts faults and proofs into sentences;
//   - an editor works out the updates of properties, labels and relationships;
//   - an Explainer answers questions about the stored plan;
//   - a Sample tells an audit what to look for.
package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// A Model is a snapshot in the solver's terms.
type Model struct {
	Job      sidecar.Job
	Snapshot *sidecar.Snapshot
	Nodes    Nodes
	Colors   Colors
	Problem  coloring.Problem
	// Stored has None for a node without a value, and for one whose value is no color of the job.
	Stored coloring.Coloring
	// Assigned holds the stored resources that are the job's. The Problem has them too, except in the model of a Plan.
	Assigned coloring.Assignment
	Kinds    []Kind
	// Conflicts counts the distinct pairs that any of the job's conflicts applies to.
	Conflicts int
	Warnings  []string
	// BadValues is set only by NewTolerant.
	BadValues []NodeFault
	// Census is set if the snapshot holds only the suspects of an audit.
	Census *Census
	// Now is the time that the job goes by, if it needs one. NextChange is when the stored plan may next go wrong with no change to
	// the graph, or zero.
	Now, NextChange time.Time

	foreign []int // the nodes whose value is no color of the job, and cannot have been one
	rules   rules
	// penaltyNames are in the order of Problem.PenaltySums.
	penaltyNames []string
	// forbidsNoColor says that some value under nodes.forbidden was passed over.
	forbidsNoColor bool

	// The rest is for a job that needs the time. Facts has an entry for each node.
	zone  *time.Location
	facts []fact
	slots palette.Slots
	// outside has the setting by which a slot between a node's first and last is forbidden.
	outside map[nodeColor]string
	// open has the calendar of each Workplace by its ID, and that of the whole job under "".
	open map[string]coloring.Calendar
	// horizon is the last color that weekly hours are spelled out for, and lastOfPlan the last one that time.to leaves, or None.
	horizon, lastOfPlan coloring.Color
}

// New interprets a snapshot of a job's graph. Its error names the first value that the job cannot use.
func New(ctx context.Context, job sidecar.Job, snapshot *sidecar.Snapshot) (m *Model, err error) {
	m = &Model{Job: job, Snapshot: snapshot, Nodes: snapshot.Nodes, Stored: make(coloring.Coloring, len(snapshot.Nodes))}
	if err := m.Nodes.checkKeys(job.Nodes.Key); err != nil {
		return nil, m.blame(job.Nodes.Key, err)
	}
	if job.NeedsNow() {
		if m.Now, m.zone = cmp.Or(job.Now, snapshot.Now), palette.Zone(job); m.Now.IsZero() {
			return nil, notRead("the time")
		}
	}
	if job.Time != nil {
		m.Colors, err = m.newTimeColors()
	} else {
		m.Colors, err = NewColors(job, snapshot.Colors)
	}
	if errors.Is(err, palette.ErrEmpty) && len(m.Nodes) == 0 { // nothing needs a color
		m.Job.Penalties, m.Job.Assign, m.Problem = nil, nil, coloring.Problem{Graph: snapshot.Graph}
		return m, nil
	} else if err != nil {
		return nil, err
	}
	m.Warnings = m.Colors.Warnings()
	b := builder{m}
	b.readStored()
	for _, read := range []func() error{
		b.readFacts, b.readConstraints, b.readForbidden, b.readDurations, b.readBoundaries, b.readWindows, b.readChangeLimit, b.readRules, b.readPenalties,
		b.readResources, b.readClock, b.readSlotTimes,
	} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	m.Problem = m.Problem.With(m.Assigned)
	m.divideLoads(m.Stored, m.Assigned)
	if err := b.waiveTogether(ctx); err != nil {
		return nil, err
	}
	return m, nil
}

// A builder fills in a model's problem. Each of its steps may rely on those before it in New.
type builder struct{ *Model }

// extra returns each node's value of one of the job's ExtraProperties, which the setting with the given key names.
func (m *Model) extra(key, property string) ([]sidecar.Value, error) {
	names := m.Job.ExtraProperties()
	column, values := slices.Index(names, property), make([]sidecar.Value, len(m.Nodes))
	for i, node := range m.Nodes {
		if len(node.Extras) != len(names) {
			return nil, notRead(key)
		}
		values[i] = node.Extras[column]
	}
	return values, nil
}

// CheckOverwrite refuses to replace values and relationships that ssld cannot have written.
func (m *Model) CheckOverwrite(allowed bool) error {
	if allowed {
		return nil
	}
	if len(m.foreign) == 0 {
		return cmp.Or(m.editor().checkForeignLinks(), m.checkForeignResources(), m.checkForeignEnds())
	}
	advice := ": write to another property"
	if conversion := m.Colors.colorConversion(m.Nodes[m.foreign[0]].Stored); conversion != "" {
		advice = ", and " + conversion
	}
	return fmt.Errorf("%s (nodes with such a value: %d)%s, or give --overwrite to replace it", m.words().describeForeign(m.foreign[0]), len(m.foreign), advice)
}

// SameAs reports whether nothing that matters has changed between two reads.
func (m *Model) SameAs(other *Model) bool {
	return m.Colors.Equal(other.Colors.Palette) && m.Snapshot.Graph.Equal(other.Snapshot.Graph) &&
		maps.EqualFunc(m.Snapshot.Pairs, other.Snapshot.Pairs, sidecar.Pairs.Equal) &&
		reflect.DeepEqual(m.Snapshot.Resources, other.Snapshot.Resources) && reflect.DeepEqual(m.Snapshot.Changeovers, other.Snapshot.Changeovers) &&
		reflect.DeepEqual(m.Snapshot.Closed, other.Snapshot.Closed) && reflect.DeepEqual(m.Snapshot.Workplaces, other.Snapshot.Workplaces) &&
		slices.EqualFunc(m.Nodes, other.Nodes, func(a, b sidecar.Node) bool {
			return a.ID == b.ID && a.Key.Equal(b.Key) && a.Stored.Equal(b.Stored) &&
				a.Pinned.Equal(b.Pinned) && a.Allowed.Equal(b.Allowed) && a.Weight.Equal(b.Weight) &&
				slices.EqualFunc(a.Extras, b.Extras, sidecar.Value.Equal) && slices.EqualFunc(a.Unfit, b.Unfit, sidecar.Value.Equal)
		})
}

// readStored fills in the stored plan, and notes the values that the job cannot have written.
func (b builder) readStored() {
	wrote := b.Job.Colors.Nodes != nil && b.Snapshot.Colors.WroteProperty
	for i, node := range b.Nodes {
		if axis := b.Colors.Axis(); axis != nil {
			if start, isTime := worktime.Beginning(node.Stored, axis.Zone); isTime { // which may be off the step, as after a change of that
				b.Stored[i] = axis.Ceil(start)
				continue
			}
		}
		var known bool
		if b.Stored[i], known = b.Colors.Color(node.Stored); known || node.Stored.IsNull() || wrote {
			continue
		}
		if _, closed := b.Colors.Node(node.Stored); !closed {
			b.foreign = append(b.foreign, i)
		}
	}
}

func (m *Model) isForeign(node int) bool {
	_, found := slices.BinarySearch(m.foreign, node)
	return found
}

// Uncolored returns the IDs of the nodes that have no color.
func (m *Model) Uncolored() (ids []string) {
	for node, color := range m.Stored {
		if color == coloring.None {
			ids = append(ids, m.Nodes[node].ID)
		}
	}
	return ids
}
