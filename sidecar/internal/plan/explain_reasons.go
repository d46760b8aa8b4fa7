package plan

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
)

// An objectionWriter puts the objections to one node's moves in the user's names. A message leaves out the color that is
// asked about, so that neighboring colors with the same obstacle can be shown as one.
type objectionWriter struct {
	*Explainer
	node    int
	ties    map[string]map[int]tie
	inGraph []sidecar.Entry
	// color is the one that is asked about.
	color coloring.Color
}

// reasons yields one for each entry behind an objection. Each is a function, since most are only counted.
func (w objectionWriter) reasons(o coloring.Objection) iter.Seq[func() Reason] {
	return func(yield func(func() Reason) bool) {
		switch _, underRule := demands[o.Kind]; {
		case o.Of > 0, o.Kind == coloring.ShortChangeover:
			yield(func() Reason { return w.ofResource(o) })
		case o.Kind == coloring.Clash, o.Kind == coloring.Overlap, o.Kind == coloring.GapTooSmall:
			for _, entry := range w.inGraph {
				tie, tied := w.ties[entry.Key][o.Blockers[0]]
				fault := coloring.Fault{Kind: o.Kind, Node: w.node, Other: o.Blockers[0], Amount: tie.gap}
				if tied && tie.gap >= o.Amount && !yield(func() Reason { return w.ofPair(entry, fault) }) {
					return
				}
			}
		case underRule && w.rules[o.Rule].overlaps:
			other := o.Blockers[0]
			if w.Stored[other] != w.color {
				yield(func() Reason {
					return Reason{Kind: o.Kind, Rule: overlapKey, Nodes: w.Nodes.keys(o.Blockers, 1), Message: fmt.Sprintf("%s conflicts with it and has %s %s, which overlaps (%s)",
						w.Nodes.Name(other), w.Job.Write.Property, w.Nodes[other].Stored, overlapKey)}
				})
			}
		case underRule:
			yield(func() Reason { return w.ofPair(w.rules[o.Rule].Entry, o.Fault) })
		default:
			yield(func() Reason { return w.ofLimit(o) })
		}
	}
}

func (w objectionWriter) ofPair(entry sidecar.Entry, fault coloring.Fault) Reason {
	other := fault.Node + fault.Other - w.node
	if !entry.Directed && entry.Rule != coloring.Before {
		fault.Node, fault.Other = w.node, other
	}
	hubs, source := w.ties[entry.Key][other].hubs, entry.Key
	switch {
	case len(hubs) > 1:
		source += fmt.Sprintf(", through %s and %d more", hubs[0], len(hubs)-1)
	case len(hubs) == 1:
		source += ", through " + hubs[0]
	case entry.Relationship != "":
		source += ", by " + entry.Relationship
	}
	return Reason{
		Kind: fault.Kind, Rule: entry.Key, Nodes: w.Nodes.keys([]int{other}, 1), Through: slices.Clone(hubs[:min(len(hubs), maxHubs)]),
		Message: fmt.Sprintf("%s and %s must %s, and %s has %s %s (%s)", w.Nodes.Name(fault.Node), w.Nodes.Name(fault.Other), w.words().demand(entry, fault),
			w.Nodes.Name(other), w.Job.Write.Property, w.words().describeStay(other, w.Stored), source),
	}
}

// ofLimit words an objection that is not about a pair.
func (w objectionWriter) ofLimit(o coloring.Objection) Reason {
	reason := Reason{Kind: o.Kind, Rule: "colors.max", Nodes: w.Nodes.keys(o.Blockers, maxBlockers)}
	var with string
	if len(o.Blockers) > 0 {
		with = ", with " + w.Nodes.names(o.Blockers)
	}
	if key, clause := w.words().whyNotThen(o.Fault); key != "" {
		reason.Rule, reason.Message = key, fmt.Sprintf("it %s (%s)", clause, key)
		return reason
	}
	switch o.Kind {
	case coloring.OffPin:
		reason.Rule, reason.Message = "nodes.pinned", fmt.Sprintf("it is pinned to %s", w.Nodes[w.node].Pinned)
	case coloring.NotAllowed:
		key, words := w.words().whyNotAllowed(o.Fault)
		reason.Rule, reason.Message = key, "this color "+words
		if later := w.words().ranInto(o.Fault); !later.IsNull() {
			reason.Message = fmt.Sprintf("it would occupy %s, which %s", later, words)
		}
	case coloring.OutOfRange:
		if reason.Message = "it would run past the last color"; w.Colors.Len() > 0 {
			reason.Rule = w.Colors.Key()
		} else if w.Problem.Durations == nil {
			reason.Message = fmt.Sprintf("the last color is %d", w.Job.Colors.Max)
		}
	case coloring.AcrossBoundary:
		reason.Rule, reason.Message = "colors.within", "it would run "+w.words().describeCrossing(o.Fault)
	case coloring.TooManyColors:
		reason.Message = fmt.Sprintf("%v colors would be in use, and at most %d may be", o.Amount, w.Job.Colors.Max)
	case coloring.TooManyChanges:
		if reason.Rule, reason.Message = "max_changes", "no node may change its color"; *w.Job.MaxChanges > 0 {
			reason.Message = fmt.Sprintf("it is on %v shared nodes of %s, and a run may touch only %d", o.Amount, w.Job.ChangesPer, *w.Job.MaxChanges)
		}
	case coloring.OverCapacity:
		limit, own := w.words().capacityOf(o.Color)
		if reason.Rule = "colors.capacity"; own {
			reason.Rule = "colors.nodes.capacity"
		}
		reason.Message = fmt.Sprintf("the load would be %s%s, and the capacity is %s", amount.Format(o.Amount), with, amount.Format(limit))
	case coloring.OverLimit:
		entry := w.rules[o.Rule]
		reason.Rule, reason.Through = entry.Key, []string{shortHubName(entry.Hubs[o.Group])}
		reason.Message = fmt.Sprintf("%s would have %s in %s%s, and takes at most %d",
			reason.Through[0], units(entry.Entry, o.Amount), w.extentOf(entry.Entry), with, entry.Limits[o.Group])
	default:
		reason.Message = string(o.Kind)
	}
	reason.Message += " (" + reason.Rule + ")"
	return reason
}

// extentOf says what an entry's limit holds for.
func (w objectionWriter) extentOf(entry sidecar.Entry) string {
	unit := cmp.Or(entry.By, w.Job.Write.Property) + modulo(entry)
	if entry.Window > 1 {
		return fmt.Sprintf("a window of %d by %s", entry.Window, unit)
	}
	return "one " + unit
}
