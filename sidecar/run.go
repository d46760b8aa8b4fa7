package sidecar

import (
	"strings"
	"time"

	"github.com/ssld/ssld/coloring"
)

// The versions of what is stored in the database. Anything of a newer version than the last is refused.
const (
	// FormatVersion is that of all records but those below.
	FormatVersion = 1
	// LinkedFormatVersion is that of a job that writes relationships, which an undo by a release that knows only
	// FormatVersion would leave behind.
	LinkedFormatVersion = 2
	// AssignedFormatVersion is that of a job with resources or ends, whose moves an earlier release would take for those of colors.
	AssignedFormatVersion = 3
	// NewestFormatVersion is the highest of a job without resources.
	//
	// Deprecated: A constant cannot rise with the format. Use HighestReadableFormat.
	NewestFormatVersion = LinkedFormatVersion
)

// HighestReadableFormat returns the highest version that this release reads.
func HighestReadableFormat() int { return AssignedFormatVersion }

// FormatVersion returns the version in which a run is stored.
func (r Run) FormatVersion() int {
	switch {
	case len(r.Assign) > 0:
		return AssignedFormatVersion
	case r.Write.Relationship != "":
		return LinkedFormatVersion
	}
	return FormatVersion
}

// RecordLabels lists the labels of the nodes that ssld itself keeps.
func RecordLabels() []string {
	return []string{"ColoringJob", "ColoringRun", "ColoringRequest", "ColoringAnswered", "ColoringDraft", "ColoringDraftPart", "ColoringNotice", "ColoringRevision"}
}

// A Status says how a run ended.
type Status string

// The statuses of a run.
const (
	StatusWritten    Status = "written"
	StatusUnchanged  Status = "unchanged"
	StatusDryRun     Status = "dry-run"
	StatusInfeasible Status = "infeasible" // it is proved that no plan exists
	StatusNotFound   Status = "not-found"  // no plan was found within the budget
	StatusFailed     Status = "failed"
)

// Statuses lists every status.
func Statuses() []Status {
	return []Status{StatusWritten, StatusUnchanged, StatusDryRun, StatusInfeasible, StatusNotFound, StatusFailed}
}

// Succeeded reports whether a run with this status had a valid plan.
func (s Status) Succeeded() bool { return s.isCommitted() || s == StatusDryRun }

func (s Status) isCommitted() bool { return s == StatusWritten || s == StatusUnchanged }

// A Trigger says what started a run.
type Trigger string

// The triggers.
const (
	TriggerManual   Trigger = "manual"
	TriggerSchedule Trigger = "schedule"
	TriggerRequest  Trigger = "request"
	TriggerWatch    Trigger = "watch"
)

// Run is the record of one run.
type Run struct {
	ID        string
	Job       string
	Trigger   Trigger
	Mode      Mode
	Algorithm coloring.Algorithm
	// Route names the searches that the run took, and is empty if it had none. Its Feature is not stored.
	Route coloring.Route
	// Seed is the one that the search had, with which it can be repeated. It is nil if the run does not say.
	Seed   *uint64
	Status Status
	Error  string
	// Scope is ScopeLocal for a repair that did not look at the whole graph. Fallback is a clause that says why one that
	// was told of changed nodes did so all the same.
	Scope    Scope
	Fallback string
	// InUse is what a local run knows of the colors in use after it. It is stored with the job, and not with the run.
	InUse *ColorsInUse
	// Key, Write and Assign are the job's settings at the time, without which Moves cannot be read. A stored run may lack them.
	Key    string
	Write  Write
	Assign map[string]ResourceWrite
	// Warnings tell of what was left out of the graph. They are not stored.
	Warnings []string

	StartedAt, FinishedAt          time.Time
	ReadTime, SolveTime, WriteTime time.Duration

	Nodes, Conflicts int
	// Colors counts the distinct colors, and Highest is the last one occupied, or its place in the palette. LowerBound
	// and Optimal are about the one that Minimize names, or about the total of Penalties.
	Colors, Highest int
	Minimize        coloring.Objective
	LowerBound      int
	Optimal         bool
	// End is when the last node ends, in a job with time. Highest and a LowerBound on the span then count steps from time.from, or
	// else from the first start.
	End Time
	// Penalties is what the plan costs. PenaltiesBefore is what the stored plan did, if there was one, and is not stored.
	Penalties, PenaltiesBefore PenaltySums
	// Unplaced names the nodes that did not fit into the nearest miss of a run that found no plan. It is not stored.
	Unplaced []Value
	// Changed counts the nodes whose color or resources were written, or in a dry run would be, Relabeled those whose labels were, and
	// Relinked those whose relationships were.
	Changed, Relabeled, Relinked int
	// ExtraMoves is by how many the moves outnumber Changed, since a node has one for its color and one for each kind of resource.
	ExtraMoves int
	// Overwrote marks a run of a job with Colors.Nodes that replaced values which were never colors of the job.
	Overwrote bool
	// Moves lists the changes of colors and of resources. A listing of runs may hold only the first few.
	Moves []Move
	// StrayLabels lists what Update.StrayLabels does for each node, so that an undo can restore them. A listing of runs
	// leaves it out.
	StrayLabels []NodeLabel
	// EarlierLinks does the same for Update.EarlierLinks.
	EarlierLinks []EarlierLink
	// Classes and Trace are for display, and are cut short if they are long.
	Classes []Class
	Trace   []coloring.Progress

	// ScheduledAt is the time on the job's schedule up to which this run counts as done.
	ScheduledAt time.Time
	// Requests lists the IDs of the claimed requests that storing this run answers.
	Requests []string
	// Undoes is the ID of the run that this one took back, and Restores that of the one whose plan it brought back.
	Undoes, Restores string
	// Faults counts those of the plan that an undo has brought back. It is not stored.
	Faults int
	// Digest stands for the colors and the resources of the run's plan. A local repair has none.
	Digest string

	// Trial marks a run that was not to write, whether or not it has failed.
	Trial bool
	// Draft names the one that the run saved or published. Publishes is the ID of the latter.
	Draft, Publishes string
	// Plan is that of the draft to save. It is not stored with the run.
	Plan *WholePlan
	// Held marks a run that wrote nothing because its plan was above Job.ApproveAbove. It has no Draft if an earlier one still held.
	Held bool
}

// A NodeLabel is one label of the node with a name.
type NodeLabel struct {
	Node  Value
	Label string
}

// A Class is one color and how many nodes have it.
type Class struct {
	Color Value `json:"color"`
	Size  int   `json:"size"`
}

// MoveCount returns the number of the run's moves, whether or not Moves has them all.
func (r Run) MoveCount() int { return r.Changed + r.ExtraMoves }

// A Move is a change of one node's color property, or of that for a kind of resource.
type Move struct {
	Node Value `json:"node"`
	From Value `json:"from"`
	To   Value `json:"to"`
	// Of is "" for the color, or else names the kind, or is EndName.
	Of string `json:"of,omitempty"`
	// FromLoads lists the loads that a split node had on its resources, if they were stored, so that an undo can restore them.
	FromLoads Value `json:"-"`
}

// String lists the node, the kind of resource if there is one, and the two values.
func (m Move) String() string {
	return "{" + m.Node.String() + " " + strings.TrimPrefix(m.Of+" ", " ") + m.From.String() + " " + m.To.String() + "}"
}
