package coloring

import (
	"iter"
	"slices"
	"unsafe"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// view returns the same memory as a list of another type of color, and nil for nil. Allowed lists can be far larger
// than the graph, so they are not copied.
func view[To, From ~int32](list []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(list))), len(list))
}

func viewLists(colors [][]Color) [][]int32 { return lists.Map(colors, view[int32, Color]) }

var (
	objectives = map[Objective]spec.Objective{Count: spec.Count, Span: spec.Span, LeastPenalty: spec.LeastPenalty}
	ruleKinds  = map[RuleKind]rule.Kind{"": rule.Apart, Apart: rule.Apart, Together: rule.Together, Exactly: rule.Exactly, Before: rule.Before}
)

// translate states a valid problem as the searches read it. The two share their memory.
func (r restater) translate() *spec.Problem {
	p := *r.Problem
	checker := audit{p}
	sequences := p.sequences()
	p = p.withShortestDurations()
	if p.HasMilestones() {
		p = p.withMilestonesSpared()
	}
	largest := p.Graph.largestGroup()
	p = restater{&p, r.asLimits}.restate()
	t := &spec.Problem{
		Graph: &p.Graph.adjacency, Group: largest,
		Pinned: view[int32](p.Pinned), Allowed: viewLists(p.Allowed), Palette: p.Palette, MaxColors: p.MaxColors,
		Weights: p.Weights, Capacity: p.Capacity, Balance: p.Balance, Objective: objectives[p.Objective()],
		Stored: view[int32](p.Stored), Checker: checker,
	}
	t.SetGaps(p.Graph.gaps, p.Graph.widestGap)
	t.SetDurations(p.Durations)
	t.SetCapacities(p.Capacities)
	if len(p.ChangesPer) > 0 {
		t.Sites = rule.NewSites(t.Nodes(), lists.Map(p.ChangesPer, func(group []int) []int32 { return lists.Distinct(lists.Convert[int32](group)) }))
	}
	if p.hasResources() {
		t.Kinds, t.Sequences, t.Forbidden, t.Assigned = lists.Map(p.Assign, checker.problem.translateKind), sequences, viewLists(p.Forbidden), p.assigned.translate()
		p.translateTimes(t)
	}
	t.SetBoundaries(view[int32](p.Boundaries))
	if t.LimitsChanges = p.MaxChanges != nil; t.LimitsChanges && t.MostChanges() > *p.MaxChanges {
		t.MaxChanges = p.MaxChanges
	}
	for _, hard := range p.Rules {
		if t.Quotas = hard.appendQuotas(t.Quotas, t); hard.Size() > 0 {
			t.Rules = append(t.Rules, hard.translate(p.Palette, t.Durations))
		}
	}
	for _, penalty := range p.Penalties {
		switch {
		case penalty.ByDistance != nil:
			pairs := penalty.Rule.translate(nil, t.Durations)
			pairs.Relation.Kind, pairs.Relation.Costs = rule.ByDistance, penalty.ByDistance
			t.PairCosts = append(t.PairCosts, pairs)
		case penalty.Rule != nil && penalty.Rule.AtMost != nil:
			t.QuotaCosts = penalty.Rule.appendQuotas(t.QuotaCosts, t)
		case penalty.Rule != nil:
			t.PairCosts = append(t.PairCosts, penalty.Rule.translate(p.Palette, t.Durations))
		case penalty.Shift, penalty.ChangeBy != nil:
			t.NodeCosts = append(t.NodeCosts, rule.NodeCost{Weights: penalty.Weights, From: p.movedFrom(penalty), By: penalty.ChangeBy})
		case penalty.Change:
			t.NodeCosts = append(t.NodeCosts, rule.ChangeCost(p.movedFrom(penalty), penalty.Weights))
		case penalty.Late != nil:
			t.NodeCosts = append(t.NodeCosts, rule.NodeCost{Weights: penalty.Weights, LatestStart: latestStarts(penalty.Late, t.Durations)})
		case penalty.Throughout:
			t.NodeCosts = append(t.NodeCosts, rule.NodeCost{Weights: penalty.Weights, ByColor: penalty.ColorCosts, Throughout: true, Durations: t.Durations})
		default:
			t.NodeCosts = append(t.NodeCosts, rule.NodeCost{Weights: penalty.Weights, Preferred: viewLists(penalty.Prefer), ByColor: penalty.ColorCosts})
		}
	}
	t.SetResources(p.groups())
	return t
}

// groups yields those of the graph and of the rules in which no two nodes may occupy one color.
func (p Problem) groups() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for group := range p.Graph.groups.All() {
			if !yield(group) {
				return
			}
		}
		for _, hard := range p.Rules {
			for _, group := range hard.pairedGroups() {
				if hard.isApart() && hard.countsPlaces() && !yield(distinctNodes(group)) {
					return
				}
			}
		}
	}
}

func distinctNodes(group []Member) []int32 {
	return lists.Distinct(lists.Map(group, func(member Member) int32 { return int32(member.Node) }))
}

// scale takes the positions at which the colors lie unless the rule has its own, or nil for their numbers.
func (r Rule) scale(positions []float64) *rule.Scale {
	scale := &rule.Scale{Values: positions, Modulo: float64(r.Modulo), Injective: r.By == nil && r.Modulo == 0}
	if r.By != nil || r.Kind == Before {
		scale.Values = r.By
	}
	return scale
}

func (r Rule) translate(positions []float64, durations rule.Durations) rule.Pairs {
	set := rule.Pairs{
		Relation:  rule.Relation{Terms: rule.Terms{Kind: ruleKinds[r.Kind]}, Scale: r.scale(positions)},
		Durations: durations, Directed: r.hasUnequalGaps(), All: r.translatePairs,
	}
	if rest, large := r.splitLarge(); large != nil {
		set.Ungrouped = rest.translatePairs
		for _, group := range large {
			set.Groups = append(set.Groups, lists.Map(group, func(m Member) rule.Member { return rule.Member{Node: int32(m.Node), Gap: m.Gap, Weight: m.Weight} }))
		}
	}
	return set
}

func (r Rule) translatePairs(yield func(rule.Pair) bool) {
	for pair, backGap := range r.pairsWithBackGaps() {
		if !yield(rule.Pair{U: int32(pair.Node), V: int32(pair.Other), Gap: pair.Gap, BackGap: backGap, MaxGap: pair.MaxGap, Weight: pair.Weight}) {
			return
		}
	}
}

// hasUnequalGaps reports whether the gap of some pair depends on which of its nodes comes first.
func (r Rule) hasUnequalGaps() bool {
	if !r.Directed {
		return false
	}
	rest, large := r.splitLarge()
	for pair, backGap := range rest.pairsWithBackGaps() {
		if pair.Gap != backGap {
			return true
		}
	}
	return slices.ContainsFunc(large, func(group []Member) bool {
		return slices.ContainsFunc(group, func(member Member) bool { return member.Gap != group[0].Gap })
	})
}

// appendQuotas leaves out the groups that are too small to break their limits.
func (r Rule) appendQuotas(quotas []rule.Quota, t *spec.Problem) []rule.Quota {
	scale := r.scale(t.Palette)
	if scale.Injective {
		scale = nil
	}
	for group, limit := range r.AtMost {
		quota := rule.Quota{
			Nodes: distinctNodes(r.Groups[group]), Limit: limit, Window: int32(max(r.Window, 1)), Scale: scale, Durations: t.Durations, Weight: heaviest(r.Groups[group]),
		}
		if loads := loadsOf(r.Groups[group]); loads != nil {
			quota.Loads = lists.Map(quota.Nodes, func(node int32) int32 { return int32(loads.of(int(node))) })
		}
		if quota.TotalLoad() > limit {
			quotas = append(quotas, quota)
		}
	}
	return quotas
}

func latestStarts(due []float64, durations rule.Durations) []float64 {
	starts := make([]float64, len(due))
	for node := range starts {
		starts[node] = due[node] - float64(durations.Of(int32(node))-1)
	}
	return starts
}

// movedFrom returns the stored colors as a penalty on moves reads them. What is no color at all has no place, and no value.
func (p Problem) movedFrom(penalty Penalty) []int32 {
	from := make([]int32, p.Graph.Nodes())
	for node, color := range p.Stored {
		if color >= None && color <= MaxColor {
			from[node] = int32(color)
		} else if !penalty.Shift {
			from[node] = int32(MaxColor) + 1
		}
	}
	return from
}

// audit lends the checker to the solver, to judge whole colorings.
type audit struct{ problem Problem }

func (a audit) Faults(colors []int32) int {
	const mostFaultsPerNode = 8
	faults := 0
	for fault := range Check(a.problem, view[Color](colors)) {
		if fault.Kind != TooManyChanges {
			faults++
		}
		// A hub in one color has the square of its size, and beyond a few for each node the searches decide alike.
		if a.problem.Graph.hubs != nil && faults > mostFaultsPerNode*len(colors) {
			break
		}
	}
	return faults
}

func (a audit) Penalty(colors []int32) float64 { return a.problem.Penalty(view[Color](colors)) }

func (a audit) Better(x, y []int32) bool { return a.problem.Better(view[Color](x), view[Color](y)) }

func translateError(e *obstacle.Error) *NoPlanError {
	return &NoPlanError{
		Obstacle: Obstacle(e.Kind), Nodes: e.Nodes, Color: Color(e.Color), Need: e.Need, Limit: e.Limit,
		Nearest: view[Color](e.Nearest), Changes: e.Changes, Tied: e.Tied, Of: e.Of,
	}
}
