package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
)

// A wording puts faults, and the proofs that there is no plan, into sentences with the user's names.
type wording struct{ *Model }

func (m *Model) words() wording { return wording{m} }

func (w wording) describe(fault coloring.Fault, plan coloring.Coloring) string {
	if fault.Of > 0 || fault.Kind == coloring.ShortChangeover {
		return w.describeResource(fault, plan)
	}
	var value sidecar.Value
	if fault.Color != coloring.None {
		value = w.colorOrBeyond(fault.Color)
	}
	name, property := w.Nodes.Name(fault.Node), w.Job.Write.Property
	if key, clause := w.whyNotThen(fault); key != "" {
		return fmt.Sprintf("%s has %s %s, and so %s (%s)", name, property, w.describeStay(fault.Node, plan), clause, key)
	}
	switch fault.Kind {
	case coloring.Uncolored:
		if stored := w.Nodes[fault.Node].Stored; w.isForeign(fault.Node) {
			return w.describeForeign(fault.Node)
		} else if w.Job.Colors.Nodes != nil && !stored.IsNull() {
			return fmt.Sprintf("%s has %s = %.80s, %s", name, property, stored, w.Colors.whyNoColor(stored))
		}
		return fmt.Sprintf("%s has no %s", name, property)
	case coloring.Clash:
		return fmt.Sprintf("%s and %s conflict, and both have %s %s", name, w.Nodes.Name(fault.Other), property, value)
	case coloring.Overlap:
		return fmt.Sprintf("%s and %s conflict, and have %s %s and %s, so both occupy %s",
			name, w.Nodes.Name(fault.Other), property, w.describeStay(fault.Node, plan), w.describeStay(fault.Other, plan), value)
	case coloring.GapTooSmall:
		return fmt.Sprintf("%s and %s need a gap of %s in %s, and have less", name, w.Nodes.Name(fault.Other), w.gap(sidecar.Entry{Time: w.Job.Time}, fault.Amount), property)
	case coloring.OffPin:
		return fmt.Sprintf("%s has %s %s, and is pinned to %s", name, property, value, w.Nodes[fault.Node].Pinned)
	case coloring.NotAllowed:
		key, words := w.whyNotAllowed(fault)
		if key == sidecar.FitsKey {
			words += " (" + key + ")"
		}
		if later := w.ranInto(fault); !later.IsNull() {
			return fmt.Sprintf("%s has %s %s, and so occupies %s, which %s", name, property, w.describeStay(fault.Node, plan), later, words)
		}
		return fmt.Sprintf("%s has %s %s, which %s", name, property, value, words)
	case coloring.OutOfRange:
		if w.Problem.Durations != nil && w.Problem.Durations[fault.Node] > 0 {
			return fmt.Sprintf("%s has %s %s, and so runs past the last color", name, property, w.describeStay(fault.Node, plan))
		}
		return fmt.Sprintf("%s has %s %s, above colors.max, %d", name, property, value, w.Job.Colors.Max)
	case coloring.AcrossBoundary:
		return fmt.Sprintf("%s has %s %s, and so runs %s (colors.within)", name, property, w.describeStay(fault.Node, plan), w.describeCrossing(fault))
	case coloring.OverCapacity:
		limit, own := w.capacityOf(fault.Color)
		if own {
			return fmt.Sprintf("%s %s holds %.12g, above its %s, %.12g", property, value, fault.Amount, w.Job.Colors.Nodes.Capacity, limit)
		}
		return fmt.Sprintf("%s %s holds %.12g, above colors.capacity, %.12g", property, value, fault.Amount, limit)
	case coloring.TooManyColors:
		return fmt.Sprintf("%v colors are in use, above colors.max, %d", fault.Amount, w.Job.Colors.Max)
	case coloring.OverLimit:
		return w.describeLimit(fault)
	case coloring.TooManyChanges:
		return w.describeChanges(fault.Amount)
	case mistimed:
		return w.describeRecord(fault.Node)
	case mislabeled:
		n := w.Nodes[fault.Node]
		return fmt.Sprintf("%s has the labels %q, and its one color label must be %q", name, n.Labels, w.Job.Write.Label(n.Stored))
	case mislinked:
		return w.describeLinks(fault.Node)
	}
	if _, underRule := demands[fault.Kind]; underRule {
		return w.describeRule(fault, plan)
	}
	return string(fault.Kind)
}

func (w wording) describeForeign(node int) string {
	stored := w.Nodes[node].Stored
	description := fmt.Sprintf("%s has %s = %.80s, which is no color of this job", w.Nodes.Name(node), w.Job.Write.Property, stored)
	if number, _ := stored.Number(); w.Colors.Len() == 0 && w.Job.Time == nil && number > float64(coloring.MaxColor) {
		description += fmt.Sprintf(", since those end at %d", coloring.MaxColor)
	}
	return description
}

// capacityOf returns the tighter of the job's capacity and a color's own, and whether it is the latter.
func (w wording) capacityOf(color coloring.Color) (limit float64, own bool) {
	limit = w.Job.Colors.Capacity
	if all := w.Problem.Capacities; int(color) <= len(all) && (limit == 0 || all[color-1] < limit) {
		return all[color-1], true
	}
	return limit, false
}

// describeStay tells which colors a node occupies in a plan.
func (w wording) describeStay(node int, plan coloring.Coloring) string {
	if w.Job.Time != nil {
		p := w.With(plan)
		return fmt.Sprintf("%s (until %s)", p.startOf(node), p.endOf(node))
	}
	stay := w.Colors.Value(plan[node]).String()
	if w.Problem.Durations == nil {
		return stay
	}
	if kind := slices.IndexFunc(w.Kinds, func(k Kind) bool { return k.Duration != "" }); kind >= 0 {
		return fmt.Sprintf("%s (%s %s)", stay, w.Kinds[kind].Duration, w.length(float64(w.Problem.Durations[node])))
	}
	property := w.Job.Nodes.Duration
	duration, given := w.Nodes[node].Extras[slices.Index(w.Job.ExtraProperties(), property)].Number()
	if !given {
		duration = w.Colors.ruler().Step
	}
	return fmt.Sprintf("%s (%s %s)", stay, property, amount.Format(duration))
}

// describeCrossing is a clause for a node that runs across a boundary of colors.within.
func (w wording) describeCrossing(fault coloring.Fault) string {
	return fmt.Sprintf("into %s, which has another %s", w.Colors.Value(coloring.Color(fault.Amount)), w.Job.Colors.Within)
}

// describeLinks describes a node's value and where its relationships lead.
func (w wording) describeLinks(node int) string {
	write, label := w.Job.Write, w.Job.Colors.Nodes.Label
	has := fmt.Sprintf("%s has %s = %.80s", w.Nodes.Name(node), write.Property, w.Nodes[node].Stored)
	var ends []string
	for _, link := range w.Nodes[node].Links {
		color, _ := w.Colors.NodeWithID(link.ColorID)
		if end := fmt.Sprintf("%.80s", color.Key); color.Closed {
			ends = append(ends, end+" (closed)")
		} else {
			ends = append(ends, end)
		}
	}
	if ends == nil {
		return fmt.Sprintf("%s, and no %s to that %s", has, write.Relationship, label)
	}
	return fmt.Sprintf("%s, but its %s leads to the %s %.400s", has, write.Relationship, label, strings.Join(ends, " and "))
}
