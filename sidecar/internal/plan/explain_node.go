package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// DefaultOptionLimit is how many colors an explanation covers unless it is asked for another number.
const DefaultOptionLimit = 1000

// The most that one option lists. All are counted.
const maxBlockers, maxOptionReasons, maxHubs = 100, 10, 10

// A NodeExplanation says for each color whether a node could take it while all other nodes keep theirs.
type NodeExplanation struct {
	// Partners lists the nodes with which it costs the most, each with what the two cost together.
	Partners []NodeCost `json:"partners,omitempty"`
	// BadValues has its part of those of the model.
	BadValues []string `json:"-"`

	Job string        `json:"job"`
	Key sidecar.Value `json:"key"`
	// Color is null if the node has no color of the job.
	Color sidecar.Value `json:"color"`
	// Resources holds what it has stored of each kind, and is nil for a job without any.
	Resources map[string]sidecar.Value `json:"resources,omitempty"`
	// Options are in the order of the palette. If there are fewer than OptionCount, OptionsCut is set.
	Options     []Option `json:"options"`
	OptionCount int      `json:"option_count"`
	OptionsCut  bool     `json:"options_cut"`
}

// An Option is a color that a node might take.
type Option struct {
	Color sidecar.Value `json:"color"`
	// Current marks the node's own color, and Unused one that is no node's.
	Current bool `json:"current"`
	Unused  bool `json:"unused"`
	// Possible says that the node would have a part in no fault.
	Possible       bool            `json:"possible"`
	BlockedBy      []sidecar.Value `json:"blocked_by"`
	BlockedByCount int             `json:"blocked_by_count"`
	Reasons        []Reason        `json:"reasons"`
	ReasonCount    int             `json:"reason_count"`
	// Resources holds those that it would have, of each kind of which some are free.
	Resources map[string]sidecar.Value `json:"resources,omitempty"`
	// PenaltyChange is the total of PenaltyChanges, which is nil for a job without penalties.
	PenaltyChange  float64             `json:"penalty_change"`
	PenaltyChanges sidecar.PenaltySums `json:"penalty_changes,omitzero"`

	place coloring.Color
}

// A Reason is one rule that stands in the way of an option.
type Reason struct {
	Kind coloring.FaultKind `json:"kind"`
	// Rule is the path of the setting in the job, such as conflicts.0 or nodes.pinned.
	Rule string `json:"rule"`
	// Nodes lists the first of the other nodes that have a part in it, and Through the first of the shared nodes.
	Nodes   []sidecar.Value `json:"nodes"`
	Through []string        `json:"through,omitempty"`
	Message string          `json:"message"`
}

// Node explains a node's color, with at most limit options. Where there are more, coloring.MoveColors chooses.
func (e *Explainer) Node(node, limit int) NodeExplanation {
	colors, total := coloring.MoveColors(e.Problem, e.Stored, node, limit)
	return e.explainNode(node, colors, total)
}

// Explain is Node for the node with exactly this name. Its error wraps ErrUnknownKey.
func (e *Explainer) Explain(name sidecar.Value) (NodeExplanation, error) {
	node := slices.IndexFunc(e.Nodes, func(node sidecar.Node) bool { return node.Name().Equal(name) })
	if node < 0 {
		return NodeExplanation{}, fmt.Errorf("%w: the job has no node %.80s", ErrUnknownKey, name)
	}
	return e.Node(node, DefaultOptionLimit), nil
}

// NodeAt is Node for the given colors alone. Each matches by its Readings.
func (e *Explainer) NodeAt(node int, values []string) (NodeExplanation, error) {
	var colors []coloring.Color
	for _, text := range values {
		color, known := e.Colors.FirstColor(sidecar.ValueOf(text).Readings())
		if !known {
			return NodeExplanation{}, fmt.Errorf("%.80q is no color of this job: give %s", text, e.Colors.whatColorsAre())
		}
		colors = append(colors, color)
	}
	slices.Sort(colors)
	colors = slices.Compact(colors)
	return e.explainNode(node, colors, len(colors)), nil
}

func (e *Explainer) explainNode(node int, colors []coloring.Color, total int) NodeExplanation {
	x := NodeExplanation{
		Job: e.Job.Name, Key: e.Nodes[node].Name(), Color: e.Colors.ValueOrNull(e.Stored[node]),
		Options: []Option{}, OptionCount: total, OptionsCut: len(colors) < total, Resources: e.storedResources(node),
	}
	const maxPartners = 50
	for _, cost := range coloring.CostliestWith(e.Problem, e.Stored, node, maxPartners) {
		other := cost.Nodes[0] + cost.Nodes[1] - node
		x.Partners = append(x.Partners, NodeCost{e.Nodes[other].Name(), e.Colors.ValueOrNull(e.Stored[other]), cost.Total, e.named(cost.Sums)})
	}
	for _, fault := range e.BadValues {
		if fault.Nodes[0].Equal(x.Key) {
			x.BadValues = append(x.BadValues, fault.Message)
		}
	}
	words, used := objectionWriter{e, node, e.tiesOf(node), graphEntries(e.Job), coloring.None}, e.occupied(colors)
	for move := range coloring.Moves(e.Problem, e.Stored, node, colors) {
		option := Option{
			Color: e.Colors.Value(move.Color), Current: move.Color == e.Stored[node], Unused: !used[len(x.Options)], Possible: move.Possible(),
			Reasons: []Reason{}, PenaltyChanges: e.named(move.PenaltyChanges), place: move.Color, Resources: e.resourceValues(move.Parts),
		}
		var blockers []int
		words.color = move.Color
		for _, objection := range move.Objections {
			blockers = append(blockers, objection.Blockers...)
			for reason := range words.reasons(objection) {
				if option.ReasonCount++; option.ReasonCount <= maxOptionReasons {
					option.Reasons = append(option.Reasons, reason())
				}
			}
		}
		slices.Sort(blockers)
		blockers = slices.Compact(blockers)
		option.BlockedBy, option.BlockedByCount, option.PenaltyChange = e.Nodes.keys(blockers, maxBlockers), len(blockers), netChange(move.PenaltyChanges)
		x.Options = append(x.Options, option)
	}
	return x
}

// netChange adds up changes, and is 0 where they cancel but for rounding.
func netChange(changes []float64) (net float64) {
	largest := 0.0
	for _, change := range changes {
		net, largest = net+change, max(largest, change)
	}
	if math.Abs(net) <= roundingError*largest {
		return 0
	}
	return net
}

// occupied reports for each of the colors, which are in increasing order, whether any node occupies it.
func (e *Explainer) occupied(colors []coloring.Color) []bool {
	reach := make([]coloring.Color, len(colors)+1) // the last color of the nodes that start after colors[i-1], up to colors[i]
	for node, first := range e.Stored {
		if first == coloring.None {
			continue
		}
		i, _ := slices.BinarySearch(colors, first)
		if reach[i] = max(reach[i], first); e.Problem.Durations != nil {
			reach[i] = max(reach[i], e.Problem.Last(node, first))
		}
	}
	used, last := make([]bool, len(colors)), coloring.None
	for i, color := range colors {
		last = max(last, reach[i])
		used[i] = last >= color
	}
	return used
}
