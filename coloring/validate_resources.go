package coloring

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// MaxOptions is the most options that all nodes may have together. A node that may have any resource has one for each.
const MaxOptions = 20_000_000

func (p Problem) validateResources() error {
	options := 0
	for i, kind := range p.Assign {
		if err := cmp.Or(p.validateKind(kind), p.validateChangeover(kind.Changeover, kind.Count)); err != nil {
			return fmt.Errorf("kind of resource %d: %w", i, err)
		}
		if err := cmp.Or(p.validateOptions(i), p.validateKindRules(kind)); err != nil {
			return fmt.Errorf("kind of resource %d: %w", i, err)
		}
		for node := range p.Graph.Nodes() {
			if kind.Options != nil && kind.Options[node] != nil {
				options += len(kind.Options[node])
			} else if !marks(kind.Exempt, node) {
				options += kind.Count
			}
		}
	}
	if options > MaxOptions {
		return fmt.Errorf("the nodes have %d options of resources in all, above %d: list fewer for each", options, MaxOptions)
	}
	return nil
}

func (p Problem) validateKind(k ResourceKind) error {
	nodes := p.Graph.Nodes()
	wrongLength := func(length int) bool { return length != 0 && length != nodes }
	noResource := func(resource Resource) bool { return resource < 1 || int(resource) > k.Count }
	switch {
	case k.Count < 0 || k.Count > MaxNodes:
		return fmt.Errorf("the count must be from 0 to %d", MaxNodes)
	case slices.ContainsFunc([]int{len(k.Options), len(k.Exempt), len(k.Loads), len(k.Alone), len(k.Pinned), len(k.Stored)}, wrongLength),
		nodes > 0 && (k.Options != nil && len(k.Options) == 0 || k.Loads != nil && len(k.Loads) == 0):
		return fmt.Errorf("each list by node needs one entry for each of the %d nodes", nodes)
	case k.Capacities != nil && len(k.Capacities) != k.Count, k.Closed != nil && len(k.Closed) != k.Count:
		return fmt.Errorf("the capacities and the closed colors need one entry for each of the %d resources", k.Count)
	case slices.ContainsFunc(k.Capacities, notAnAmount), slices.ContainsFunc(k.Loads, notAnAmount):
		return errors.New("the capacities and the loads must be finite, and not negative")
	case k.Split < 0 || k.Split > 1 && (k.Capacities == nil || k.hasDurations()):
		return errors.New("a split cannot be negative, needs capacities, and excludes options with durations")
	case k.Changeover != nil && k.Capacities != nil:
		return errors.New("a changeover needs resources that take one node at a time, and so no capacities")
	case slices.ContainsFunc(k.Pinned, func(pins []Resource) bool {
		return slices.ContainsFunc(pins, noResource) || len(pins) > max(k.Split, 1) || len(lists.Distinct(slices.Clone(pins))) < len(pins)
	}):
		return fmt.Errorf("a node may be pinned to up to %d different resources, from 1 to %d", max(k.Split, 1), k.Count)
	case slices.ContainsFunc(k.Closed, func(colors []Color) bool {
		return slices.ContainsFunc(colors, func(color Color) bool { return color < 1 || color > MaxColor })
	}):
		return fmt.Errorf("closed colors must be from 1 to %d", MaxColor)
	}
	return nil
}

func (p Problem) validateOptions(index int) error {
	k := &p.Assign[index]
	if index != p.timedKind() && k.hasDurations() {
		return errors.New("only one kind may have options with durations")
	}
	listedBy := make([]int, k.Count+1)
	for node, options := range k.Options {
		for _, option := range options {
			switch {
			case option.Resource < 1 || int(option.Resource) > k.Count || listedBy[option.Resource] == node+1:
				return fmt.Errorf("the options of node %d must be different resources, from 1 to %d", node, k.Count)
			case option.Duration < 0 || option.Duration > int(MaxColor) || option.Duration > 0 && p.durationOn(node, Option{}) == 0:
				return fmt.Errorf("an option of node %d has the duration %d, which must be from 0 to %d, and 0 if the node's own is", node, option.Duration, MaxColor)
			}
			listedBy[option.Resource] = node + 1
		}
	}
	return nil
}

func (p Problem) validateKindRules(k ResourceKind) error {
	resources := p.asColors(&k)
	for i, rule := range k.Rules {
		if err := resources.validateRule(rule, false); err != nil {
			return fmt.Errorf("rule %d: %w", i, err)
		}
	}
	for i, penalty := range k.Penalties {
		if err := resources.validatePenalty(penalty); err != nil {
			return fmt.Errorf("penalty %d: %w", i, err)
		}
		if penalty.Late != nil || penalty.Shift || penalty.Throughout {
			return fmt.Errorf("penalty %d: Late, Shift and Throughout are about colors alone", i)
		}
	}
	for rule := range k.allRules() {
		if rule.Window > 1 || rule.Changeover != nil {
			return errors.New("a rule on resources takes no window and no changeover")
		}
	}
	return nil
}

func (p Problem) validateRuleChangeover(r Rule) error {
	if r.Changeover != nil && (!r.isApart() || !r.countsPlaces() || r.AtMost != nil || len(r.Pairs) > 0) {
		return fmt.Errorf("a changeover takes groups of the kind %s alone: no pairs, no values, no modulo and no limits", Apart)
	}
	return p.validateChangeover(r.Changeover, 0)
}

func (p Problem) validateChangeover(c *Changeover, resources int) error {
	noTime := func(time int) bool { return time < 0 || time > int(MaxColor) }
	switch {
	case c == nil:
	case len(c.Families) != p.Graph.Nodes() || slices.ContainsFunc(c.Families, func(family int) bool { return family < 0 || family > MaxNodes }):
		return fmt.Errorf("a changeover needs a family from 0 to %d for each of the %d nodes", MaxNodes, p.Graph.Nodes())
	case noTime(c.Time), slices.ContainsFunc(c.Times, func(t ChangeoverTime) bool { return noTime(t.Time) || t.Resource < 0 || int(t.Resource) > resources }):
		return fmt.Errorf("a changeover needs times from 0 to %d, and resources from 0 to %d", MaxColor, resources)
	}
	return nil
}
