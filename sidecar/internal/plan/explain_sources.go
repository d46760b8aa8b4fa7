package plan

import (
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// WithTwins returns the job to read for an Explainer. A snapshot drops some of what a conflict's entry finds: its pairs, if
// they are merged with those of other entries in the graph, and the names of its shared nodes. Each such entry gets a twin,
// in a form that a snapshot keeps whole. A twin shares the scan of its entry, so no statement is added.
//
// The map leads from the key of each such entry to that of its twin.
func WithTwins(job sidecar.Job) (sidecar.Job, map[string]string) {
	merged, twins := len(graphEntries(job)) > 1, map[string]string{}
	for _, entry := range job.Entries() {
		twin := entry.Finder().Conflict()
		switch twin.Gap = entry.Gap; {
		case entry.Soft || entry.HasLimit():
			continue
		case entry.Finder().FindsSharedNodes():
			twin.AtMost = sidecar.ValueOf(int64(1))
		case entry.InGraph() && merged:
			twin.Directed = true
		default:
			continue
		}
		job.Conflicts = append(slices.Clip(job.Conflicts), twin)
		twins[entry.Key] = job.ConflictEntry(len(job.Conflicts) - 1).Key
	}
	return job, twins
}

// graphEntries lists the entries whose pairs are in the job's graph.
func graphEntries(job sidecar.Job) []sidecar.Entry {
	return slices.DeleteFunc(job.Entries(), func(entry sidecar.Entry) bool { return !entry.InGraph() })
}

// A tie is all that one entry has between two nodes.
type tie struct {
	gap  float64
	hubs []string
}

// tiesOf returns a node's ties by the key of the entry, and then by the other node.
func (e *Explainer) tiesOf(node int) map[string]map[int]tie {
	all := map[string]map[int]tie{}
	_, twins := WithTwins(e.Job)
	for key, twin := range twins {
		pairs, ties := e.Snapshot.Pairs[twin], map[int]tie{}
		add := func(other int, gap float64, hubs ...string) {
			ties[other] = tie{max(ties[other].gap, gap), append(ties[other].hubs, hubs...)}
		}
		for _, pair := range pairs.Listed {
			if pair.Node == node || pair.Other == node {
				add(pair.Node+pair.Other-node, pair.Gap)
			}
		}
		for i, group := range pairs.Groups {
			if own, found := findMember(group, node); found {
				for _, member := range group {
					add(member.Node, max(member.Gap, group[own].Gap), shortHubName(pairs.Hubs[i]))
				}
			}
		}
		all[key] = ties
	}
	for _, entry := range graphEntries(e.Job) {
		if all[entry.Key] == nil { // it is the only one, so the graph is its own
			all[entry.Key] = map[int]tie{}
			for other, gap := range e.Problem.Graph.Gaps(node) {
				all[entry.Key][other] = tie{gap: gap}
			}
		}
	}
	return all
}

// findMember returns a node's place in the group of a shared node.
func findMember(group []coloring.Member, node int) (int, bool) {
	return slices.BinarySearchFunc(group, node, func(member coloring.Member, node int) int { return member.Node - node })
}

// shortHubName drops the database's ID from the name of a shared node that a property identifies.
func shortHubName(name string) string {
	if end := strings.LastIndex(name, "}) with elementId "); end >= 0 {
		return name[:end+len("})")]
	}
	return name
}
