package sidecar

import (
	"maps"
	"slices"
)

// An Assign is one kind of resource, such as the rooms or the machines, of which each node gets one together with its color.
type Assign struct {
	Nodes ResourceNodes `json:"nodes"`
	// Options is the type of the relationships from a node to the resources that it may have. Without it, it may have all.
	Options string `json:"options"`
	// Optional lets a node without any such relationship do without a resource.
	Optional bool `json:"optional"`
	// Fits is a predicate on a node n and a resource c, as ColorNodes.Fits is.
	Fits string `json:"fits"`
	// Duration names the property of the Options relationship that holds the node's duration on that resource.
	Duration string `json:"duration"`
	// Load and Pinned name properties of the node. Alone is true, or names one.
	Load   string `json:"load"`
	Pinned string `json:"pinned"`
	Alone  Value  `json:"alone"`
	// Split, if positive, is the most resources among which a node may divide its load.
	Split int `json:"split"`
	// Closed is a query with the columns resource and color.
	Closed     string        `json:"closed"`
	Changeover *Changeover   `json:"changeover"`
	Write      ResourceWrite `json:"write"`
}

// ResourceNodes selects the resources of a kind, as ColorNodes does the colors.
type ResourceNodes struct {
	Label    string       `json:"label"`
	Key      string       `json:"key"`
	Where    string       `json:"where"`
	Capacity string       `json:"capacity"`
	Compute  *Expressions `json:"compute"`
}

// ResourceWrite says where the resources go.
type ResourceWrite struct {
	Write
	// Loads, under Split, is the property that gets the part of the node's load on each of its resources.
	Loads string `json:"loads"`
}

// LoadProperty is that of a written relationship which holds the node's load there, under Split.
const LoadProperty = "load"

// A Changeover is idle time between two nodes that directly follow each other. Exactly one of Time and Query is set.
type Changeover struct {
	// By names the property of the nodes that decides it.
	By string `json:"by"`
	// Time is the one between any two different values.
	Time Value `json:"time"`
	// Query has the columns source, target and time, and perhaps resource.
	Query string `json:"query"`
}

// AssignNames returns the names of the job's kinds of resource, in order.
func (j Job) AssignNames() []string { return slices.Sorted(maps.Keys(j.Assign)) }

// AssignKey returns the path of a kind's settings in the job.
func AssignKey(name string) string { return "assign." + name }

// HasDurations reports whether a node may occupy another number of colors than one.
func (j Job) HasDurations() bool { return j.DurationName() != "" || j.Time != nil }

// DurationName returns the property that holds the durations, on the nodes or else on their options, or "".
func (j Job) DurationName() string {
	if kind := j.timedKind(); kind != nil && j.Nodes.Duration == "" {
		return kind.Duration
	}
	return j.Nodes.Duration
}

// timedKind returns the one that decides the durations, or nil.
func (j Job) timedKind() *Assign {
	for _, kind := range j.Assign {
		if kind.Duration != "" {
			return &kind
		}
	}
	return nil
}

// LabeledResources returns the ResourceJob of each kind that has a label prefix.
func (j Job) LabeledResources() (views []Job) {
	for _, name := range j.AssignNames() {
		if j.Assign[name].Write.LabelPrefix != "" {
			views = append(views, j.ResourceJob(name))
		}
	}
	return views
}

// WritesLabels reports whether the colors or any resources have a label prefix.
func (j Job) WritesLabels() bool { return j.Write.LabelPrefix != "" || j.LabeledResources() != nil }

// Changeovers returns each of the job's by its key, such as assign.machine.changeover.
func (j Job) Changeovers() map[string]Changeover {
	all := map[string]Changeover{}
	for name, kind := range j.Assign {
		if kind.Changeover != nil {
			all[AssignKey(name)+".changeover"] = *kind.Changeover
		}
	}
	for i, conflict := range j.Conflicts {
		if conflict.Changeover != nil {
			all[j.ConflictEntry(i).Key+".changeover"] = *conflict.Changeover
		}
	}
	return all
}

// assignProperties lists those that the kinds and the changeovers read from the job's nodes.
func (j Job) assignProperties() (names []string) {
	for _, kind := range j.Assign {
		alone, _ := kind.Alone.Text()
		names = append(names, kind.Load, kind.Pinned, alone)
	}
	for _, changeover := range j.Changeovers() {
		names = append(names, changeover.By)
	}
	return names
}

// ResourceWrites returns where each kind goes, and under EndName where the ends do. It is nil for a job with neither.
func (j Job) ResourceWrites() (writes map[string]ResourceWrite) {
	if j.Write.End != "" {
		writes = map[string]ResourceWrite{EndName: {Write: j.WriteOf(EndName)}}
	}
	for name, kind := range j.Assign {
		if writes == nil {
			writes = map[string]ResourceWrite{}
		}
		writes[name] = kind.Write
	}
	return writes
}

// WriteOf returns where the kind with a name goes, or the ends, or for "" where the colors do.
func (j Job) WriteOf(name string) Write {
	if name == "" {
		return j.Write
	} else if name == EndName && j.Write.End != "" {
		return Write{Property: j.Write.End}
	}
	return j.Assign[name].Write.Write
}

// ResourceJob returns the job whose colors are the resources of a kind. It has the entries that are about those, and so a store
// reads the resources, and what fits them, as it would the colors of that job.
func (j Job) ResourceJob(name string) Job {
	kind := j.Assign[name]
	view := Job{Name: j.Name, Nodes: j.Nodes, Params: j.Params, AllowEmpty: j.AllowEmpty, Write: kind.Write.Write, Penalties: map[string]Penalty{}}
	view.Colors.Nodes = &ColorNodes{
		Label: kind.Nodes.Label, Key: kind.Nodes.Key, Where: kind.Nodes.Where, Capacity: kind.Nodes.Capacity, Compute: kind.Nodes.Compute, Fits: kind.Fits,
	}
	if j.Time != nil {
		view.Colors.Nodes.Hours = j.Time.Hours
	}
	for _, conflict := range j.Conflicts {
		if conflict.Of == name {
			conflict.Of = ""
			view.Conflicts = append(view.Conflicts, conflict)
		}
	}
	for key, penalty := range j.Penalties {
		if penalty.Of == name {
			penalty.Of = ""
			view.Penalties[key] = penalty
		}
	}
	return view
}

// A ResourceSet is what a Snapshot holds for one kind of resource.
type ResourceSet struct {
	// ColorSet has the resources as Job.ResourceJob has them for colors.
	ColorSet
	// Holdings has an entry for each of the snapshot's nodes.
	Holdings []Holding
	// Closed has the rows of Assign.Closed.
	Closed []Closure
}

// A Holding is what one node has of a kind, and what it may have.
type Holding struct {
	// Stored and Loads are the values of the properties that the kind writes.
	Stored, Loads Value
	// Labels lists those that start with the kind's label prefix, if it has one.
	Labels []string
	// Links lists the relationships that the kind writes, and Options those of Assign.Options, to closed resources too.
	Links, Options []ResourceLink
	// Unfit lists the keys of the resources for which Assign.Fits is not true.
	Unfit []Value
}

// A ResourceLink is a relationship from a node of the job to a resource.
type ResourceLink struct {
	ID, ResourceID string
	// Amount is the LoadProperty of one that is written, or the Assign.Duration of an option.
	Amount Value
}

// A Reference is a column of a query that holds a node, which then has an ID, or else a key.
type Reference struct {
	ID  string
	Key Value
}

// A Closure says that a resource cannot be had in a color.
type Closure struct{ Resource, Color Reference }

// A ChangeoverRow is one of a Changeover's query.
type ChangeoverRow struct {
	Source, Target, Time Value
	Resource             Reference
}
