package plan

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// A NoPlanError is the solver's reason for having no plan, in the user's own names.
type NoPlanError struct {
	*coloring.NoPlanError
	// Unplaced is as in a sidecar.Run.
	Unplaced []sidecar.Value
	message  string
}

func (e *NoPlanError) Error() string { return e.message }
func (e *NoPlanError) Unwrap() error { return e.NoPlanError }

// ExplainNoPlan puts a *coloring.NoPlanError in the user's names, names the largest shared node of a graph that is too
// large, and leaves any other error as it is.
func (m *Model) ExplainNoPlan(err error) error {
	if errors.Is(err, coloring.ErrTooLarge) {
		return m.Snapshot.LargestHub.Blame(err)
	}
	cause, ok := errors.AsType[*coloring.NoPlanError](err)
	if !ok {
		return err
	}
	proof := *cause
	proof.Core = nil // which comes last, with its rules
	explained := &NoPlanError{NoPlanError: cause, message: proof.Explain(m.Nodes.Name, func(color coloring.Color) string { return m.Colors.Value(color).String() })}
	if hub := m.Snapshot.LargestHub; cause.Obstacle == coloring.CliqueTooLarge && float64(len(hub.Members)) > cause.Limit {
		explained.message += fmt.Sprintf(". The shared node %s has %d nodes on it", hub.Name, len(hub.Members))
	}
	if cause.Obstacle == coloring.HubTooBusy || cause.Obstacle == coloring.LoadTooLarge {
		if hub := m.words().hubOf(cause.Nodes); hub != "" {
			explained.message += ". Those nodes are on the shared node " + hub
		}
	}
	if cause.Infeasible() {
		explained.message = cmp.Or(m.words().describeZeroLimit(), m.words().describeNoResource(cause), m.words().describeNoTime(cause), m.words().describeNoColorLeft(cause), explained.message)
	}
	if core := cause.Core; core != nil {
		if nodes := cause.DescribeCore(m.Nodes.Name); nodes != "" {
			explained.message += ". " + nodes
		}
		if rules := m.words().rulesOf(core); rules != "" {
			explained.message += ". The rules involved: " + rules
		}
	}
	if kind := m.Job.ChangesPer; cause.Changes > 0 && kind != "" {
		explained.message += fmt.Sprintf(". Changes count the shared nodes of %s that they touch", kind)
	}
	if cause.Changes > 0 {
		explained.message += fmt.Sprintf(". With max_changes: %d, that plan could be written", cause.Changes)
	}
	if !cause.Infeasible() {
		for _, node := range cause.Nodes {
			explained.Unplaced = append(explained.Unplaced, m.Nodes[node].Name())
		}
	}
	return explained
}

// rulesOf names the settings that a core needs, apart from the job's colors. The graph does not tell its entries apart, so
// those are named all or none.
func (w wording) rulesOf(core *coloring.Core) string {
	var rules []string
	for _, entry := range w.Job.Entries() {
		if entry.InGraph() && core.Conflicts || slices.Contains(core.Rules, w.rules.index(entry)) {
			rules = append(rules, fmt.Sprintf("%s (%s)", entry.Key, w.outline(entry, core.Nodes)))
		}
	}
	if len(core.Pinned) > 0 {
		rules = append(rules, fmt.Sprintf("nodes.pinned (of %s)", w.Nodes.names(core.Pinned)))
	}
	if len(core.Allowed) > 0 {
		rules = append(rules, fmt.Sprintf("%s (of %s)", w.narrowingKeys(core.Allowed), w.Nodes.names(core.Allowed)))
	}
	if core.Capacity && w.Problem.Capacity > 0 {
		rules = append(rules, "colors.capacity")
	}
	if core.Capacity && w.Problem.Capacities != nil {
		rules = append(rules, "colors.nodes.capacity")
	}
	if core.Boundaries {
		rules = append(rules, fmt.Sprintf("colors.within (%s)", w.Job.Colors.Within))
	}
	return strings.Join(rules, ", ")
}

// outline says in a few words what an entry is. For a limit, it names the shared nodes that have more of the given nodes
// than they take at once.
func (w wording) outline(entry sidecar.Entry, nodes []int) string {
	words := cmp.Or(entry.Relationship, "a query")
	if entry.Shared != "" {
		words = "shared " + entry.Shared
	} else if entry.Match != "" {
		words = "a pattern"
	}
	if entry.Rule != "" && entry.Rule != coloring.Apart {
		words += ", " + string(entry.Rule)
	}
	if entry.By != "" {
		words += ", by " + entry.By
	}
	var hubs []string
	pairs := w.Snapshot.Pairs[entry.Key]
	for i, limit := range pairs.Limits {
		for _, member := range pairs.Groups[i] {
			if _, found := slices.BinarySearch(nodes, member.Node); found {
				limit--
			}
		}
		if limit < 0 {
			hubs = append(hubs, shortHubName(pairs.Hubs[i]))
		}
	}
	if len(hubs) > 0 {
		words += ", at_most on " + listFirst(len(hubs), func(i int) string { return hubs[i] })
	}
	return words
}
