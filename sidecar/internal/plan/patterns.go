package plan

import (
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// WarnOfTrial adds the warnings about patterns and expressions that some nodes, with all their constraints, can show.
func (m *Model) WarnOfTrial() {
	advisor{m}.warnOfMirroredPairs()
	var unfit []int
	for i, node := range m.Nodes {
		if len(node.Unfit) > 0 && len(node.Unfit) >= m.Colors.Len() && (m.Problem.Durations == nil || m.Problem.Durations[i] > 0) {
			unfit = append(unfit, i)
		}
	}
	if len(unfit) > 0 {
		m.warnAt(sidecar.FitsKey, "no color fits %s, so no plan exists", m.Nodes.names(unfit))
	}
}

// warnOfMirroredPairs warns of a pattern that finds each of its pairs both ways and with the same amounts, where that matters.
func (a advisor) warnOfMirroredPairs() {
	for _, entry := range a.Job.Entries() {
		pairs := a.Snapshot.Pairs[entry.Key].Listed
		if entry.Match == "" || len(pairs) == 0 || !entry.Soft && entry.Rule != coloring.Before && !entry.Directed || !areMirrored(pairs) {
			continue
		}
		consequence := "each pays twice"
		if !entry.Soft {
			consequence = "it cannot tell which comes first"
		}
		a.warnAt(entry.SourceKey(), "the pattern finds each pair both ways, so %s: give it a direction, or add a where such as "+
			"elementId(source) < elementId(target)", consequence)
	}
}

// areMirrored takes pairs in the order of a snapshot.
func areMirrored(pairs []coloring.Pair) bool {
	byNodes := func(a, b coloring.Pair) int { return slices.Compare([]int{a.Node, a.Other}, []int{b.Node, b.Other}) }
	return !slices.ContainsFunc(pairs, func(mirror coloring.Pair) bool {
		mirror.Node, mirror.Other = mirror.Other, mirror.Node
		i, _ := slices.BinarySearchFunc(pairs, mirror, byNodes)
		for i < len(pairs) && byNodes(pairs[i], mirror) == 0 && pairs[i] != mirror {
			i++
		}
		return i == len(pairs) || pairs[i] != mirror
	})
}

// warnAt warns of the Cypher under a key, with its place in the job file.
func (m *Model) warnAt(key, format string, args ...any) {
	if place := m.Job.Origin.Place(key); place != "" {
		key = place + ": " + key
	}
	m.warn("%s: "+format, append([]any{key}, args...)...)
}
