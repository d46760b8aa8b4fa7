package memory

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// CountLabel implements sidecar.Auditor.
func (s *Store) CountLabel(_ context.Context, job sidecar.Job) (count int, err error) {
	defer s.lock()()
	for _, n := range s.nodes {
		if n.is(job.Nodes.Label) {
			count++
		}
	}
	return count, nil
}

// traits returns a node as its group has it, and a text that is the same for the whole group.
func traits(node sidecar.Node) (sidecar.Node, string) {
	if node.ID = ""; slices.ContainsFunc(node.Allowed.List(), node.Stored.Equal) {
		node.Allowed = sidecar.Value{}
	}
	if weight, isNumber := node.Weight.Number(); isNumber && weight >= 0 {
		node.Weight = sidecar.Value{}
	}
	node.Links = slices.Clone(node.Links)
	for i := range node.Links {
		node.Links[i].ID = ""
	}
	return node, fmt.Sprintf("%v %v %v %v %q %v %v", node.Stored, node.Pinned, node.Allowed, node.Weight, node.Labels, node.Extras, node.Links)
}

// SummarizeNodes implements sidecar.Auditor.
func (s *Store) SummarizeNodes(_ context.Context, job sidecar.Job, limit int) (*sidecar.NodeSummary, error) {
	snapshot, err := s.read(job, nil)
	if err != nil {
		return nil, err
	}
	summary, index := &sidecar.NodeSummary{Colors: snapshot.Colors}, map[string]int{}
	for i, node := range snapshot.Nodes {
		_, isText := node.Key.Text()
		_, isInteger := node.Key.Native().(int64)
		_, isTime := node.Key.Time()
		_, isUUID := node.Key.Native().(sidecar.UUID)
		if job.Nodes.Key != "" && (!isText && !isInteger && !isTime && !isUUID || i > 0 && node.Key.Equal(snapshot.Nodes[i-1].Key)) {
			return nil, fmt.Errorf("%w, since the keys are not distinct integers, texts, times or UUIDs", sidecar.ErrNoAudit)
		}
		common, text := traits(node)
		if _, known := index[text]; !known {
			index[text], summary.Groups = len(summary.Groups), append(summary.Groups, sidecar.NodeGroup{Node: common})
		}
		group := &summary.Groups[index[text]]
		if group.Size, group.TextKeys = group.Size+1, group.TextKeys || isText; !node.Allowed.IsNull() {
			summary.AllowedValues = append(summary.AllowedValues, node.Allowed.List()...)
		}
	}
	if len(summary.Groups) > limit {
		return nil, fmt.Errorf("%w, since there are more than %d groups", sidecar.ErrNoAudit, limit)
	}
	slices.SortFunc(summary.AllowedValues, sidecar.Value.Compare)
	summary.AllowedValues = slices.CompactFunc(summary.AllowedValues, sidecar.Value.Equal)
	return summary, nil
}

// Keys implements sidecar.Auditor.
func (s *Store) Keys(_ context.Context, job sidecar.Job, visit func(sidecar.Value)) error {
	snapshot, err := s.read(job, nil)
	if err != nil {
		return err
	}
	for _, node := range snapshot.Nodes {
		visit(node.Key)
	}
	return nil
}

// readEntries reads a job with a rule on each hard entry that is in the graph, so that every entry has its own Pairs.
// An audit here walks every pair, so it gives way to a full read if a shared node is large, as Neo4j's does.
func (s *Store) readEntries(job sidecar.Job) (*sidecar.Snapshot, error) {
	job.Conflicts = slices.Clone(job.Conflicts)
	for i := range job.Conflicts {
		job.Conflicts[i].Directed = true
	}
	const largestHub = 1000
	whole, err := s.read(job, job.Scans())
	if err != nil {
		return nil, err
	}
	for _, entry := range job.Entries() {
		if slices.ContainsFunc(whole.Pairs[entry.Key].Groups, func(group []coloring.Member) bool { return len(group) > largestHub }) {
			return nil, fmt.Errorf("%w, since the shared nodes of %s are so large that counting their pairs would take longer", sidecar.ErrNoAudit, entry.Key)
		}
	}
	return whole, nil
}

// visitPairs calls visit for each pair of an entry, with the nodes that are suspects if it is in doubt.
func visitPairs(pairs sidecar.Pairs, visit func(pair coloring.Pair, group []coloring.Member)) {
	for _, pair := range pairs.Listed {
		visit(pair, []coloring.Member{{Node: pair.Node}, {Node: pair.Other}})
	}
	for _, group := range pairs.Groups {
		for i, a := range group {
			for _, b := range group[i+1:] {
				visit(coloring.Pair{Node: a.Node, Other: b.Node, Gap: max(a.Gap, b.Gap)}, group)
			}
		}
	}
}

// Suspects implements sidecar.Auditor.
func (s *Store) Suspects(ctx context.Context, job sidecar.Job, filter sidecar.SuspectFilter) (*sidecar.Snapshot, error) {
	whole, err := s.readEntries(job)
	if err != nil {
		return nil, err
	}
	suspects, groups := map[string]bool{}, map[string]bool{}
	for _, group := range filter.Groups {
		_, text := traits(group.Node)
		groups[text] = true
	}
	for i, node := range whole.Nodes {
		if _, text := traits(node); groups[text] || slices.Contains(whole.SelfLoops, i) {
			suspects[node.ID] = true
		}
	}
	for i := range job.Conflicts {
		entry := job.ConflictEntry(i)
		scale := filter.Scales[entry.Key]
		visitPairs(whole.Pairs[entry.Key], func(pair coloring.Pair, group []coloring.Member) {
			if !holds(entry.Rule, position(scale, whole.Nodes[pair.Node].Stored), position(scale, whole.Nodes[pair.Other].Stored), pair.Gap) {
				for _, member := range group {
					suspects[whole.Nodes[member.Node].ID] = true
				}
			}
		})
	}
	if len(suspects) > filter.Limit {
		return nil, fmt.Errorf("%w, since more than %d nodes may be at fault", sidecar.ErrNoAudit, filter.Limit)
	}
	part, err := s.without(job.Nodes.Label, suspects).Read(ctx, job)
	if err == nil {
		part.Colors = whole.Colors
	}
	return part, err
}

// position is NaN for a value that has none, for which no rule holds.
func position(scale []sidecar.Mark, value sidecar.Value) float64 {
	if number, isNumber := value.Number(); isNumber && scale == nil {
		return number
	}
	if i := slices.IndexFunc(scale, func(mark sidecar.Mark) bool { return mark.Value.Equal(value) }); i >= 0 {
		return scale[i].Position
	}
	return math.NaN()
}

func holds(rule coloring.RuleKind, x, y, gap float64) bool {
	switch distance := math.Abs(y - x); cmp.Or(rule, coloring.Apart) {
	case coloring.Together:
		return x == y
	case coloring.Exactly:
		return distance == gap
	case coloring.Before:
		return x < y && distance >= gap
	default:
		return distance > 0 && distance >= gap
	}
}

// without returns a copy of the graph in which only the nodes to keep still have a label.
func (s *Store) without(label string, keep map[string]bool) *Store {
	defer s.lock()()
	part := &Store{links: slices.Clone(s.links), nodes: make([]*node, len(s.nodes))}
	for i, n := range s.nodes {
		if n == nil {
			continue
		}
		part.nodes[i] = &node{id: n.id, labels: slices.Clone(n.labels), properties: Properties{}}
		if part.nodes[i].set(n.properties); !keep[n.id] {
			part.nodes[i].relabel(nil, []string{label})
		}
	}
	return part
}

// Tally implements sidecar.Auditor.
func (s *Store) Tally(_ context.Context, job sidecar.Job) (tally sidecar.Tally, err error) {
	whole, err := s.readEntries(job)
	if err != nil {
		return tally, err
	}
	distinct := map[[2]int]bool{}
	for _, entry := range job.Entries() {
		if entry.Shared != "" && s.joins(entry.Shared, job.Nodes.Label) {
			return tally, fmt.Errorf("%w, since some shared nodes have the job's own label", sidecar.ErrNoAudit)
		}
		visitPairs(whole.Pairs[entry.Key], func(pair coloring.Pair, group []coloring.Member) {
			if distinct[[2]int{min(pair.Node, pair.Other), max(pair.Node, pair.Other)}] = true; entry.Shared != "" && entry.InGraph() {
				tally.LargestHub = max(tally.LargestHub, len(group))
			}
		})
	}
	tally.Conflicts, tally.Outside = len(distinct), whole.Outside
	return tally, nil
}

// joins reports whether a relationship of a kind joins two nodes with a label.
func (s *Store) joins(kind, label string) bool {
	defer s.lock()()
	return slices.ContainsFunc(s.links, func(l link) bool {
		return l.kind == kind && l.from != l.to && s.node(l.from).is(label) && s.node(l.to).is(label)
	})
}

// FindMissing implements sidecar.MissingFinder.
func (s *Store) FindMissing(ctx context.Context, job sidecar.Job) (map[string]sidecar.Missing, error) {
	whole, err := s.Read(ctx, job)
	if err != nil {
		return nil, err
	}
	return whole.Missing, nil
}
