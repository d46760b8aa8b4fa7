package obstacle

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// amongRules returns a contradiction that the rules bring, or nil.
func amongRules(p *spec.Problem, fixed []int32) *Error {
	var scales []*rule.Scale // of the rules that keep nodes together, with nil for one color
	for _, set := range p.Rules {
		if r := set.Relation; r.Identifies() && !slices.Contains(scales, nil) {
			scales = append(scales, nil)
		} else if r.Kind == rule.Together && !r.Identifies() {
			scales = append(scales, r.Scale)
		}
	}
	for _, scale := range scales {
		if err := amongTies(p, scale); err != nil {
			return err
		}
	}
	if fixed == nil {
		return nil
	}
	return cmp.Or(fixedAgainstRule(p, fixed), fixedInOneTurn(p, fixed))
}

// amongTies looks at the nodes that must lie at one point of a scale or, if that is nil, have one color.
func amongTies(p *spec.Problem, scale *rule.Scale) *Error {
	ties := p.Ties(scale)
	groups, groupOf := ties.Components(sched.Limit{})
	for _, set := range p.HardPairs() {
		if !set.Relation.Separates() || scale != nil && !spec.SameScale(scale, set.Relation.Scale) {
			continue
		}
		for pair := range set.All {
			if groupOf[pair.U] != groupOf[pair.V] {
				continue
			}
			if relation := set.Of(pair); relation.Separates() {
				return &Error{Kind: TiedApart, Nodes: pathBack(ties.Neighbors, max(pair.U, pair.V), min(pair.U, pair.V))}
			}
		}
	}
	if node, other, found := tiedInOneTurn(p, groupOf); found && scale == nil {
		return &Error{Kind: TiedApart, Nodes: pathBack(ties.Neighbors, other, node)}
	}
	for _, group := range groups {
		if scale != nil || len(group) == 1 {
			continue
		}
		choices := p.JointChoices(group)
		if choices != nil && len(choices) == 0 {
			return &Error{Kind: NoJointColor, Nodes: Sorted(group)}
		}
		if weight := p.Weights.Sum(group); p.Overloads(weight, choices) {
			return &Error{Kind: NoJointColor, Nodes: Sorted(group), Need: weight, Limit: p.CapacityOf(choices)}
		}
	}
	return nil
}

// pathBack returns the nodes of a shortest path of at least one step, from its end back to its start, both included.
func pathBack(successors func(int32) []int32, start, end int32) []int {
	from := map[int32]int32{}
	for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
		for _, next := range successors(queue[0]) {
			if _, seen := from[next]; !seen {
				from[next], queue = queue[0], append(queue, next)
			}
		}
	}
	path := []int{int(end)}
	for v := from[end]; v != start; v = from[v] {
		path = append(path, int(v))
	}
	return append(path, int(start))
}

func fixedAgainstRule(p *spec.Problem, fixed []int32) *Error {
	sets := p.Rules
	if p.Durations != nil { // two nodes in conflict may then overlap without sharing a first color
		sets = p.HardPairs()
	}
	for _, set := range sets {
		for pair := range set.All {
			if fixed[pair.U] == 0 || fixed[pair.V] == 0 {
				continue
			}
			if relation := set.Of(pair); relation.Cost(fixed[pair.U], fixed[pair.V]) == 0 {
				continue
			}
			if set.Relation.Ties() {
				return &Error{Kind: NoJointColor, Nodes: Sorted([]int32{pair.U, pair.V})}
			}
			return &Error{Kind: PinsBreakRule, Nodes: Sorted([]int32{pair.U, pair.V})}
		}
	}
	return nil
}

// Sorted returns nodes as an Error lists them.
func Sorted(nodes []int32) []int {
	sorted := lists.Convert[int](nodes)
	slices.Sort(sorted)
	return sorted
}
