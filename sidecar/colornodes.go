package sidecar

import (
	"cmp"
	"context"
	"slices"
)

// ColorNodes takes a job's palette from nodes of the graph, such as its slots or its channels.
type ColorNodes struct {
	Label string `json:"label"`
	// Key names the property whose value is written as the color.
	Key string `json:"key"`
	// Where is a predicate on n. A node with the label that it leaves out is closed.
	Where string `json:"where"`
	// Order names the property to sort by, and Capacity the one with each color's own limit. Both may be empty.
	Order    string `json:"order"`
	Capacity string `json:"capacity"`
	// Compute may give any property of these nodes that the job names a value in place of a stored one.
	Compute *Expressions `json:"compute"`
	// Fits is a predicate on a node n of the job and a color's node c. The node may occupy only the colors for which it is true.
	Fits string `json:"fits"`
	// Start and End name the properties with each slot's times.
	Start string `json:"start"`
	End   string `json:"end"`
	// Hours is Timing.Hours, for the resources of a Job.ResourceJob.
	Hours string `json:"-"`
}

// OrderProperty returns Order, or else its default, the key.
func (c ColorNodes) OrderProperty() string { return cmp.Or(c.Order, c.Key) }

// ColorProperties lists the properties that a store reads into ColorNode.Values, in that order. The job must have
// Colors.Nodes.
func (j Job) ColorProperties() []string {
	names := []string{j.Colors.Nodes.OrderProperty(), j.Colors.Nodes.Capacity, j.Colors.Within, j.Colors.Nodes.Start, j.Colors.Nodes.End, j.Colors.Nodes.Hours}
	for _, entry := range j.Entries() {
		if entry.Of == "" {
			names = append(names, entry.By)
		}
	}
	for _, penalty := range j.Penalties {
		if penalty.Of == "" {
			names = append(names, penalty.Color, penalty.By)
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" })
}

// A ColorNode is a node with the label of a job's colors.
type ColorNode struct {
	ID  string
	Key Value
	// Closed marks one that ColorNodes.Where leaves out.
	Closed bool
	// Values holds the properties that Job.ColorProperties lists, in that order.
	Values []Value
}

// A ColorSet is what a Snapshot holds for a job with Colors.Nodes.
type ColorSet struct {
	// Nodes are in any order.
	Nodes []ColorNode
	// WroteProperty and WroteRelationship report whether a run of the job has written under its present Write.Property,
	// and its present Write.Relationship. They outlast the job's history.
	WroteProperty, WroteRelationship bool
}

// ColorReader reads the colors of a job with Colors.Nodes, without its graph.
type ColorReader interface {
	// ReadColors returns the nodes with the colors' label, in any order.
	ReadColors(ctx context.Context, job Job) ([]ColorNode, error)
}

// A ColorLink is a relationship of the type Write.Relationship, from a node of the job to a ColorNode.
type ColorLink struct {
	// ID is the relationship's, and ColorID that of the node at its end.
	ID, ColorID string
}

// An EarlierLink is a ColorLink that the node with a name had before a run. One without a ColorID says that it had none.
type EarlierLink struct {
	Node Value
	// Color is the key of the node at its end. ColorID only tells nodes with the same key apart, since IDs are reused.
	Color   Value
	ColorID string
	// Of is "", or names the kind of resource that it led to in place of a color.
	Of string
}
