package coloring

import (
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// These restate the large groups that must hold, so that the searches need not list their pairs. On a machine, nodes take
// turns: at most one of them lies in any window that is as long as their gap. That is a limit, and the searches keep a
// limit as a group.

// hasTime reports whether the colors are times. Other problems go to searches that work on a graph of pairs.
func (p *Problem) hasTime() bool {
	return slices.ContainsFunc(p.Durations, func(duration int) bool { return duration != 1 }) ||
		slices.ContainsFunc(p.Rules, func(r Rule) bool { return r.Kind == Before && len(r.Pairs) > 0 }) ||
		slices.ContainsFunc(p.Penalties, func(penalty Penalty) bool { return penalty.Late != nil })
}

// A restater turns a problem's large groups into limits where it can, or never.
type restater struct {
	*Problem
	asLimits bool
}

// forSearch returns the restater for Solve and Repair.
func (p *Problem) forSearch() restater { return restater{p, p.hasTime() || p.hasResources()} }

// forRenaming returns the one for Rename, which has no use for a graph of pairs if most of them would be the hubs'.
func (p *Problem) forRenaming() restater {
	return restater{p, p.hasTime() || p.hasResources() || p.Graph.Conflicts() > len(p.Graph.adjacency.Arcs)}
}

// window returns that of the limit which a large group with some gaps amounts to, or 0 if its pairs have to be listed.
func (p restater) window(gaps []float64) int {
	narrowest, widest, step := slices.Min(gaps), slices.Max(gaps), rule.PlaceLength(p.Palette)
	if !p.asLimits || widest > 0 && (step == 0 || rule.IdlePlaces(narrowest, step) != rule.IdlePlaces(widest, step)) {
		return 0
	}
	return rule.IdlePlaces(widest, step) + 1
}

func takingTurns(group []Member, window int) Rule {
	members := lists.Map(group, func(member Member) Member { return Member{Node: member.Node} })
	return Rule{Groups: [][]Member{members}, AtMost: []int{1}, Window: window}
}

// pairedHubs returns the graph's hubs whose pairs have to be listed.
func (p restater) pairedHubs() []hub {
	return slices.DeleteFunc(slices.Clone(p.Graph.allHubs()), func(h hub) bool { return p.window(h.gaps) > 0 })
}

// conflicts counts those of the graph that the searches get as pairs.
func (p restater) conflicts() int { return p.Graph.conflictsWith(p.pairedHubs()) }

// translateWithinLimit is translate, unless the pairs that it needs of the hubs are too many.
func (p restater) translateWithinLimit() (*spec.Problem, error) {
	if conflicts := p.conflicts(); conflicts > MaxConflicts {
		return nil, fmt.Errorf("the search needs a group of %d nodes as pairs, and there are %d conflicts in all: %w", len(p.pairedHubs()[0].nodes), conflicts, ErrTooLarge)
	}
	return p.translate(), nil
}

// restateRule returns rules that say together what a hard one does, with as few large groups of pairs as it can. The first has
// all the pairs.
func (p restater) restateRule(hard Rule) []Rule {
	rest, large := hard.splitLarge()
	var limits []Rule
	for _, group := range large {
		switch window := p.window(lists.Map(group, func(member Member) float64 { return member.Gap })); {
		case hard.Kind == Together: // all are together if each is with the first
			rest.Pairs = slices.Concat(rest.Pairs, lists.Map(group[1:], func(member Member) Pair { return Pair{Node: group[0].Node, Other: member.Node} }))
		case hard.isApart() && hard.countsPlaces() && window > 0:
			limits = append(limits, takingTurns(group, window))
		default:
			rest.Groups = append(rest.Groups, group)
		}
	}
	return append([]Rule{rest}, limits...)
}

// restate returns the same problem with a graph that has no hubs. Its rules have other indexes.
func (p restater) restate() Problem {
	restated, g := *p.Problem, p.Graph
	restated.Minimize, restated.Rules = p.Objective(), nil
	for _, hard := range p.Rules {
		restated.Rules = append(restated.Rules, p.restateRule(hard)...)
	}
	switch paired := p.pairedHubs(); {
	case g.hubs == nil:
	case len(paired) == len(g.hubs.all):
		restated.Graph = g.hubs.expanded()
	default:
		// An arc that says no more than a hub does would only look like a second machine.
		restated.Graph = g.expand(paired, func(node, other int, gap float64) bool { return gap == 0 && g.shareAHub(node, other) })
		for _, h := range g.hubs.all {
			if window := p.window(h.gaps); window > 0 {
				restated.Rules = append(restated.Rules, takingTurns(lists.Map(h.nodes, func(node int32) Member { return Member{Node: int(node)} }), window))
			}
		}
	}
	return restated
}

// translateAroundHubs returns a problem without time as a solver.Shortcut takes it, or nil if it has no hubs.
func (p Problem) translateAroundHubs() (t *spec.Problem, hubs [][]int32) {
	if p.Graph.hubs == nil || p.hasTime() || p.hasResources() {
		return nil, nil
	}
	rest, g := p, *p.Graph
	if g.hubs = nil; g.gaps == nil && g.HasGaps() { // the route goes by the hubs' gaps too
		g.gaps = make([]float64, len(g.adjacency.Arcs))
	}
	rest.Graph, rest.Minimize = &g, p.Objective()
	t = rest.forSearch().translate()
	t.Group, t.Checker = p.Graph.largestGroup(), audit{p}
	return t, lists.Map(p.Graph.hubs.all, func(h hub) []int32 { return h.nodes })
}
