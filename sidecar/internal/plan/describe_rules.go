package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
)

// demands has the words that follow "must" for each kind of fault of a pair under one of Problem.Rules: for a fault with an
// amount, for one without, and for that where nodes occupy several colors.
var demands = map[coloring.FaultKind]struct{ atDistance, plain, withDurations string }{
	coloring.NotApart:    {"be at least %s apart", "differ", "not overlap"},
	coloring.NotTogether: {plain: "be the same"},
	coloring.NotExactly:  {atDistance: "be exactly %s apart"},
	coloring.NotBefore:   {"be in that order and at least %s apart", "be in that order", "be in that order without overlap"},
	coloring.TooFar:      {atDistance: "be at most %s apart"},
}

// describeRule tells of a pair that breaks a rule in a plan.
func (w wording) describeRule(fault coloring.Fault, plan coloring.Coloring) string {
	entry := w.rules[fault.Rule]
	demand := w.demand(entry.Entry, fault)
	if entry.overlaps {
		demand = "not overlap in time"
	}
	return fmt.Sprintf("%s and %s have %s %s and %s, which must %s (%s)", w.Nodes.Name(fault.Node), w.Nodes.Name(fault.Other), w.Job.Write.Property,
		w.describeStay(fault.Node, plan), w.describeStay(fault.Other, plan), demand, entry.Key)
}

// demand says what an entry asks of the pair in a fault, as words that follow "must".
func (w wording) demand(entry sidecar.Entry, fault coloring.Fault) string {
	phrase, underRule := demands[fault.Kind]
	if !underRule { // a conflict in the graph
		phrase = demands[coloring.NotApart]
	}
	if w.Colors.ordersByValues(entry) {
		fault.Amount *= cmp.Or(w.Colors.ruler().Step, 1)
	}
	demand := phrase.plain
	if entry.Time != nil && fault.Amount == 1 && fault.Kind != coloring.TooFar && fault.Kind != coloring.NotExactly { // back to back
		fault.Amount = 0
	}
	if fault.Amount > 0 && phrase.atDistance != "" {
		demand = fmt.Sprintf(phrase.atDistance, w.gap(entry, fault.Amount))
	} else if w.Problem.Durations != nil && entry.By == "" && entry.Modulo == 0 {
		demand = cmp.Or(phrase.withDurations, demand)
	}
	if entry.By != "" {
		demand += " by " + entry.By
	}
	demand += modulo(entry)
	if entry.Directed && fault.Amount > 0 {
		demand += fmt.Sprintf(" when %s comes first", w.Nodes.Name(fault.Node))
	}
	return demand
}

// modulo is what follows a value or a distance of an entry that compares remainders.
func modulo(entry sidecar.Entry) string {
	if entry.Modulo == 0 {
		return ""
	}
	return fmt.Sprintf(" modulo %d", entry.Modulo)
}

// describeLimit describes a shared node that has too many of its nodes in one place.
func (w wording) describeLimit(fault coloring.Fault) string {
	entry := w.rules[fault.Rule]
	where := fmt.Sprintf("%s %s", w.Job.Write.Property, w.Colors.Value(fault.Color))
	if values, _ := w.Colors.Property(entry.By); int(fault.Color) <= len(values) {
		where = fmt.Sprintf("%s %s", entry.By, values[fault.Color-1])
	}
	if where += modulo(entry.Entry); entry.overlaps {
		where += " and the slots that overlap it"
	}
	if entry.Window > 1 {
		where = fmt.Sprintf("the window of %d that ends at %s", entry.Window, where)
	}
	return fmt.Sprintf("the shared node %s has %s in %s, such as %s, and takes at most %d (%s)",
		entry.Hubs[fault.Group], units(entry.Entry, fault.Amount), where, w.Nodes.Name(fault.Node), entry.Limits[fault.Group], entry.Key)
}

// units words what counts against an entry's limit.
func units(entry sidecar.Entry, count float64) string {
	if entry.Load.IsNull() {
		return amount.Format(count) + " of its nodes"
	}
	return "a load of " + amount.Format(count)
}

// hubOf names a shared node that has all of the nodes on it, or is "". It knows those under a hard limit, and the largest
// of the others.
func (w wording) hubOf(nodes []int) string {
	hasAll := func(find func(node int) (int, bool)) bool {
		return !slices.ContainsFunc(nodes, func(node int) bool { _, found := find(node); return !found })
	}
	for _, entry := range w.rules {
		for i, hub := range entry.Hubs {
			if hasAll(func(node int) (int, bool) { return findMember(entry.Groups[i], node) }) {
				return fmt.Sprintf("%s (%s)", hub, entry.Key)
			}
		}
	}
	if hub := w.Snapshot.LargestHub; hasAll(func(node int) (int, bool) { return slices.BinarySearch(hub.Members, node) }) {
		return hub.Name
	}
	return ""
}

// describeZeroLimit describes a node on a shared node that takes none, which alone rules out every plan. It is "" if there
// is no such node.
func (w wording) describeZeroLimit() string {
	for _, entry := range w.rules {
		if i := slices.Index(entry.Limits, 0); i >= 0 {
			return fmt.Sprintf("no plan exists: %s is on the shared node %s, whose %s is 0 (%s): raise that, or take its nodes off it",
				w.Nodes.Name(entry.Groups[i][0].Node), entry.Hubs[i], entry.AtMost.Plain(), entry.Key)
		}
	}
	return ""
}
