package coloring

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// translateKind states one of the problem's kinds as the searches read it.
func (p Problem) translateKind(k ResourceKind) spec.Kind {
	t := spec.Kind{
		Count: k.Count, Capacities: k.Capacities, Timed: k.hasDurations(), Split: max(k.Split, 1), Loads: k.Loads,
		Options: make([][]spec.Option, p.Graph.Nodes()), Exempt: k.Exempt, Alone: k.Alone, Changeover: k.Changeover.translate(),
		Pinned: lists.Map(k.Pinned, view[int32, Resource]), Stored: lists.Map(k.Stored, view[int32, Resource]), Closed: viewLists(lists.Map(k.Closed, p.closedMoments)),
	}
	if t.Loads == nil {
		t.Loads = p.Weights
	}
	for node := range t.Options {
		t.Options[node] = lists.Map(k.OptionsOf(node), func(option Option) spec.Option {
			return spec.Option{Resource: int32(option.Resource), Duration: int32(p.durationOn(node, option))}
		})
	}
	resources := &spec.Problem{} // whose colors lie at their numbers, and have no durations
	for _, hard := range k.Rules {
		if t.Quotas = hard.appendQuotas(t.Quotas, resources); hard.Size() > 0 {
			t.Rules = append(t.Rules, hard.translate(nil, nil))
		}
	}
	for _, penalty := range k.Penalties {
		switch {
		case penalty.Rule != nil && penalty.Rule.AtMost != nil:
			t.QuotaCosts = penalty.Rule.appendQuotas(t.QuotaCosts, resources)
		case penalty.Rule != nil:
			pairs := penalty.Rule.translate(nil, nil)
			if penalty.ByDistance != nil {
				pairs.Relation.Kind, pairs.Relation.Costs = rule.ByDistance, penalty.ByDistance
			}
			t.PairCosts = append(t.PairCosts, pairs)
		case penalty.Mixed != nil:
			mixed := spec.Mixed{Values: penalty.Mixed, Weight: 1}
			if len(penalty.Weights) > 0 {
				mixed.Weight = slices.Max(penalty.Weights)
			}
			t.Mixed = append(t.Mixed, mixed)
		case penalty.Split:
			t.SplitCosts = append(t.SplitCosts, penalty.Weights)
		case penalty.Change:
			t.ChangeCosts = append(t.ChangeCosts, spec.ChangeCost{Weights: penalty.Weights, By: penalty.ChangeBy})
		default:
			t.NodeCosts = append(t.NodeCosts, rule.NodeCost{Weights: penalty.Weights, Preferred: viewLists(penalty.Prefer), ByColor: penalty.ColorCosts})
		}
	}
	return t
}

func (c *Changeover) translate() *spec.Changeover {
	if c == nil {
		return nil
	}
	t := &spec.Changeover{Families: lists.Convert[int32](c.Families), Time: c.Time}
	if c.Times != nil {
		t.SetTimes(lists.Map(c.Times, func(row ChangeoverTime) spec.ChangeoverTime {
			return spec.ChangeoverTime{From: row.From, To: row.To, Resource: int32(row.Resource), Time: row.Time}
		}))
	}
	return t
}

// sequences lists the groups of the rules that have a changeover.
func (p Problem) sequences() (sequences []spec.Sequence) {
	for _, hard := range p.Rules {
		if hard.Changeover == nil {
			continue
		}
		changeover := hard.Changeover.translate()
		if sequences == nil { // even without groups, since the route goes by them
			sequences = []spec.Sequence{}
		}
		for _, group := range hard.Groups {
			sequences = append(sequences, spec.Sequence{Nodes: distinctNodes(group), Changeover: changeover})
		}
	}
	return sequences
}

func (a Assignment) translate() spec.Assignment {
	return mapParts(a, func(part Part) spec.Part { return spec.Part{Resource: int32(part.Resource), Load: part.Load} })
}

func translateBack(a spec.Assignment) Assignment {
	return mapParts(a, func(part spec.Part) Part { return Part{Resource(part.Resource), part.Load} })
}

func mapParts[From, To any](kinds [][][]From, f func(From) To) [][][]To {
	return lists.Map(kinds, func(nodes [][]From) [][]To {
		return lists.Map(nodes, func(parts []From) []To { return lists.Map(parts, f) })
	})
}

func (p Plan) translate() spec.Plan {
	return spec.Plan{Colors: view[int32](p.Coloring), Assignment: p.Assignment.translate()}
}
