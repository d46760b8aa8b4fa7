package plan

import (
	"fmt"
	"slices"

	"github.com/ssld/ssld/adapters/files/lookalike"
	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// An advisor adds to a model's warnings what looks mistaken in the job or in its graph.
type advisor struct{ *Model }

// WarnOfWhole adds the warnings that take a look at the whole graph, or at an audit's figures of it.
func (m *Model) WarnOfWhole() {
	a := advisor{m}
	a.warnOfGraph()
	if !m.Partial() { // an audit leaves such keys to the full read
		a.warnOfLookalikeKeys()
	}
	a.warnOfStrayLabels()
	a.warnOfResources()
	a.warnOfFacts()
}

// WarnOfPart adds the warnings that hold for any part of the graph.
func (m *Model) WarnOfPart() { advisor{m}.warnOfStrayLabels() }

func (m *Model) warn(format string, args ...any) {
	m.Warnings = append(m.Warnings, fmt.Sprintf(format, args...))
}

// warnOfGraph tells what was left out, of a graph so empty that the job is likely mistaken, and of settings without effect.
func (a advisor) warnOfGraph() {
	snapshot := a.Snapshot
	if len(snapshot.SelfLoops) > 0 {
		a.warn("left out a conflict with itself on %s", a.Nodes.names(snapshot.SelfLoops))
	}
	if snapshot.Outside > 0 {
		a.warn("left out conflicts with nodes outside the job: %d", snapshot.Outside)
	}
	if own := snapshot.OwnHub; own != nil {
		a.warn("%s and %s are joined directly by %s and may get the same color, since shared keeps apart only those on the same "+
			"third node: if they must differ too, add the entry {relationship: %[3]s}", a.Nodes.Name(own.Node), a.Nodes.Name(own.Member), own.Type)
	}
	byRelationship := slices.ContainsFunc(a.Job.Conflicts, func(conflict sidecar.Conflict) bool { return conflict.Relationship != "" })
	limited := slices.ContainsFunc(a.Problem.Rules, func(rule coloring.Rule) bool { return len(rule.AtMost) > 0 }) ||
		len(a.Kinds) > 0 && len(snapshot.Nodes) > 0
	switch {
	case a.Job.AllowEmpty || a.Conflicts > 0 || limited || len(snapshot.Nodes) == 1:
	case len(snapshot.Nodes) == 0 && a.Job.Nodes.Where == "":
		a.warn("the job has no nodes: check nodes.label")
	case len(snapshot.Nodes) == 0 && len(a.Job.Params) == 0:
		a.warn("the job has no nodes: check nodes.label and nodes.where")
	case len(snapshot.Nodes) == 0:
		a.warn("the job has no nodes: check nodes.label, nodes.where and params")
	case len(a.Job.Conflicts) == 0:
	case snapshot.Outside > 0 && byRelationship:
		a.warn("no two nodes of the job conflict: if they do by way of a third node, use shared in place of relationship")
	default:
		a.warn("no two nodes of the job conflict: check its conflicts")
	}
	a.warnOfMissing(a.Conflicts > 0 || limited)
	a.warnOfUnusedAmounts()
	if !a.Partial() {
		a.warnOfMirroredPairs()
	}
	for _, entry := range a.Job.Entries() {
		a.warnOfMeasure(entry)
	}
}

// warnIfAllLack warns of a property that no node has. Verify misses that if nodes of another kind have it.
func (m *Model) warnIfAllLack(key, property string, values []sidecar.Value, consequence string) {
	if !m.Job.AllowEmpty && len(values) > 0 && !slices.ContainsFunc(values, func(value sidecar.Value) bool { return !value.IsNull() }) {
		if m.Job.Nodes.Compute.Has(property) {
			m.warnAt(sidecar.NodesComputeKey+property, "the expression is null for every node, so %s (%s)", consequence, key)
		} else {
			m.warn("%s: no node has the property %q, so %s: check its spelling", key, property, consequence)
		}
	}
}

// warnOfLookalikeKeys warns of keys that are probably one key spelled in two ways.
func (a advisor) warnOfLookalikeKeys() {
	nodes := a.Nodes
	if !slices.ContainsFunc(nodes, func(node sidecar.Node) bool { _, isText := node.Key.Text(); return isText }) {
		return // numbers that look alike are equal, which checkKeys refuses
	}
	keys := make([]string, len(nodes))
	for i, node := range nodes {
		keys[i] = node.Key.Plain()
	}
	if first, second, found := lookalike.Find(keys); found {
		a.warn("the keys %.40s and %.40s %s", a.Nodes.Name(first), a.Nodes.Name(second), lookalike.Advice)
	}
}

// warnOfStrayLabels warns of color labels that do not stand for their node's value. Either someone edited the property,
// or the prefix happens to spell the user's own labels, which a dry run must bring to light.
func (a advisor) warnOfStrayLabels() {
	var (
		nodes   []int
		example string
	)
	for i, node := range a.Nodes {
		if stray := slices.IndexFunc(node.Labels, func(label string) bool {
			return !a.editor().standsFor(label, node.Stored) && a.editor().isOurs(label, node)
		}); stray >= 0 {
			nodes, example = append(nodes, i), node.Labels[stray]
		}
	}
	if len(nodes) > 0 {
		a.warn("labels such as %q count as color labels and get replaced, on %s: if they are your own, choose another "+
			"write.label_prefix; ssld undo brings back those that the last write removed", example, a.Nodes.names(nodes))
	}
}
