package plan

import (
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// A hardRule is one of the job's conflicts that the graph cannot hold, with its pairs.
type hardRule struct {
	sidecar.Entry
	sidecar.Pairs
	// overlaps marks one that restates its entry, or the graph, for slots that overlap.
	overlaps bool
}

// rules has a hardRule for each of Problem.Rules.
type rules []hardRule

// index returns the place of an entry's rule, or -1.
func (r rules) index(entry sidecar.Entry) int {
	return slices.IndexFunc(r, func(rule hardRule) bool { return rule.Key == entry.Key })
}

// notRead refuses a snapshot from a store that has passed over a part of the job.
func notRead(key string) error {
	return fmt.Errorf("%w: the store did not read %s, and a plan would ignore it: use a store that supports it", sidecar.ErrBadJob, key)
}

// readRules fills in the conflicts that the graph cannot hold.
func (b builder) readRules() (err error) {
	for _, entry := range b.Job.Entries() {
		if entry.Soft || entry.InGraph() || entry.Of != "" {
			continue
		}
		rule, err := b.rule(entry)
		if err != nil {
			return err
		}
		b.Problem.Rules, b.rules = append(b.Problem.Rules, rule), append(b.rules, hardRule{Entry: entry, Pairs: b.Snapshot.Pairs[entry.Key]})
	}
	advisor(b).warnOfLengths()
	b.Conflicts, err = countConflicts(b.Problem)
	return err
}

func (b builder) rule(entry sidecar.Entry) (coloring.Rule, error) {
	pairs, read := b.Snapshot.Pairs[entry.Key]
	if !read {
		return coloring.Rule{}, notRead(entry.Key)
	}
	rule := coloring.Rule{Kind: entry.Rule, Modulo: entry.Modulo, Directed: entry.Directed, Pairs: pairs.Listed, Groups: pairs.Groups}
	if entry.HasLimit() {
		if len(pairs.Limits) != len(pairs.Groups) || len(pairs.Hubs) != len(pairs.Groups) {
			return rule, notRead(entry.Key + ".at_most")
		}
		rule.AtMost, rule.Window = append([]int{}, pairs.Limits...), entry.Window
		if entry.Time != nil && entry.Window > 0 {
			steps, _ := entry.Time.Steps(sidecar.ValueOf(int64(entry.Window))) // the job file has bounded it
			rule.Window = steps
		}
	}
	if entry.Changeover != nil {
		var err error
		if rule.Changeover, err = b.changeover(entry.Key+".changeover", *entry.Changeover, nil); err != nil {
			return rule, err
		}
	}
	if b.Colors.ordersByValues(entry) {
		rule = b.inPlaces(entry, rule)
	}
	if err := b.checkMaxGaps(entry, rule); err != nil {
		return rule, err
	}
	if entry.By == "" {
		return rule, nil
	}
	scale, err := b.Colors.Scale(entry)
	if err != nil {
		return rule, fmt.Errorf("%s.by: %w", entry.Key, err)
	}
	// The job file cannot give text a gap, but a query's column is read without being named there.
	if !scale.Text.IsNull() && slices.ContainsFunc(rule.Pairs, func(pair coloring.Pair) bool { return pair.Gap > 0 }) {
		return rule, fmt.Errorf("%s returns a gap, and %s is text, which has no distances: "+
			"drop that column, or give the colors numbers or dates", entry.SourceKey(), b.Colors.PropertyKey(entry.By))
	}
	rule.By = scale.Values
	return rule, nil
}

// countConflicts counts the distinct pairs in the graph and under the rules. A limit makes no pairs.
func countConflicts(problem coloring.Problem) (int, error) {
	graph := problem.Graph
	rules := slices.DeleteFunc(slices.Clone(problem.Rules), func(rule coloring.Rule) bool { return rule.AtMost != nil })
	if len(rules) == 0 {
		return graph.Conflicts(), nil
	}
	union := coloring.NewBuilder(graph.Nodes())
	union.AddGraph(graph)
	var nodes []int
	for _, rule := range rules {
		for _, pair := range rule.Pairs {
			union.Add(pair.Node, pair.Other)
		}
		for _, group := range rule.Groups {
			nodes = nodes[:0]
			for _, member := range group {
				nodes = append(nodes, member.Node)
			}
			union.AddGroup(nodes)
		}
	}
	all, err := union.Build()
	if err != nil {
		return 0, err
	}
	return all.Conflicts(), nil
}
