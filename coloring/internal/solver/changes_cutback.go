package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/penalty"
	"github.com/ssld/ssld/coloring/internal/network/retune"
	"github.com/ssld/ssld/coloring/internal/rename"
)

// cutBackColors brings a valid plan with too many changes within the limit, by adding as few colors as it can. It offers
// each such plan that costs less than toBeat.
func (s *run) cutBackColors(plan []int32, toBeat int, offer func(colors []int32, source string)) {
	const shareOfEach, maxRounds = 0.4, 50
	p, e := s.problem, effort{s.limit, min(s.options.Attempts, maxRounds)}
	if !s.problem.MostMayChange() { // repairs of the stored plan may do better
		e.limit = e.limit.Share(0.6)
	}
	own := p.ColorCost(plan)
	for low := own; low < toBeat && !e.limit.Reached(); {
		cost := (low + toBeat) / 2
		if s.problem.MostMayChange() && low <= own+1 {
			cost = low
		}
		scope := spec.Scope{Highest: p.LastColor()}
		if p.Objective == spec.Span {
			scope.Highest = int32(cost)
		}
		colors := s.renameToFit(plan, scope.Highest)
		if p.Objective == spec.Count {
			scope = s.scopeWithMore(colors, cost-own)
		}
		if !p.WithinChanges(colors) {
			colors = s.approachStored(colors, scope, e.take(shareOfEach))
		}
		if colors != nil {
			offer(colors, "exchange of changes")
			toBeat = p.ColorCost(colors)
		} else {
			low = cost + 1
		}
	}
}

// renameToFit renames a plan for the sake of the limit. Its classes may take any stored colors up to the highest, where
// renaming otherwise leaves no holes. Under Sites, it aims at whole ones.
func (s *run) renameToFit(plan []int32, highest int32) []int32 {
	free := *s.problem
	free.MaxChanges, free.Objective = nil, spec.LeastPenalty
	toward := func(stored []int32) {
		reachable := slices.Clone(stored)
		for node, color := range reachable {
			if free.Durations.Span(int32(node), color) > highest {
				reachable[node] = 0
			}
		}
		if renamed := rename.Classes(&free, plan, reachable); free.LastOccupied(renamed) <= highest {
			plan = renamed
		}
	}
	if toward(free.Stored); free.Sites != nil && !s.problem.WithinChanges(plan) && !s.limit.Reached() {
		toward(s.storedIn(rename.SitesInReach(s.problem, plan, s.nearestSites(plan, spec.Scope{Highest: highest}), highest)))
	}
	return plan
}

// scopeWithMore returns the colors of a plan, and some more, which are the ones that the most nodes should return to.
func (s *run) scopeWithMore(plan []int32, more int) spec.Scope {
	p := s.problem
	open, wanted := spec.InUse(plan), map[int32]int{}
	for _, color := range s.storedToKeep(plan, spec.Scope{Highest: p.LastColor()}) {
		wanted[color]++
	}
	spare := slices.DeleteFunc(spec.InUse(p.Stored), func(color int32) bool {
		_, inUse := slices.BinarySearch(open, color)
		return inUse || color > p.LastColor()
	})
	slices.SortStableFunc(spare, func(a, b int32) int { return wanted[b] - wanted[a] })
	return p.Within(lists.Distinct(append(open, spare[:min(more, len(spare))]...)))
}

// storedToKeep returns the stored colors that a plan should return to, within a scope.
func (s *run) storedToKeep(plan []int32, scope spec.Scope) []int32 {
	if s.problem.Sites == nil {
		return s.problem.Stored
	}
	return s.storedIn(s.nearestSites(plan, scope))
}

// nearestSites lists all sites by how many of their nodes have changed. Those come last that cannot return within a scope.
func (s *run) nearestSites(plan []int32, scope spec.Scope) []int32 {
	p := s.problem
	away, sites := make([]int, len(p.Sites.Nodes)), lists.Identity[int32](len(p.Sites.Nodes))
	for node, color := range p.Stored {
		if color == 0 || color == plan[node] {
			continue
		}
		weight := 1
		if _, open := slices.BinarySearch(scope.Open, color); color > scope.Highest || scope.Open != nil && !open {
			weight = p.Nodes()
		}
		for _, site := range p.Sites.Of[node] {
			away[site] += weight
		}
	}
	slices.SortStableFunc(sites, func(a, b int32) int { return cmp.Compare(away[a], away[b]) })
	return sites
}

// storedIn takes a list of all sites, and returns the stored colors of as many of the first as must stay untouched.
func (s *run) storedIn(sites []int32) []int32 {
	p, kept := s.problem, make([]int32, s.problem.Nodes())
	for _, site := range sites[:len(sites)-*p.MaxChanges] {
		for _, node := range p.Sites.Nodes[site] {
			kept[node] = p.Stored[node]
		}
	}
	return kept
}

// approachStored returns a valid plan within a scope and the limit on changes, or nil. It treats the changes of the given
// plan as a penalty.
func (s *run) approachStored(plan []int32, scope spec.Scope, e effort) []int32 {
	problem, kept, enough := *s.problem, s.storedToKeep(plan, scope), 0.0
	if problem.Sites == nil {
		enough = float64(*problem.MaxChanges)
	}
	problem.PairCosts, problem.QuotaCosts, problem.NodeCosts = nil, nil, []rule.NodeCost{rule.ChangeCost(kept, nil)}
	scope.Penalties, scope.LimitChanges, scope.Plans = true, true, [][]int32{plan}
	n := network.For(e.limit, &problem, scope)
	if n == nil || n.LeastOwnCosts(e.limit.Meter(sched.Unlimited)) > enough {
		return nil
	}
	search := e.take(0.7)
	near := penalty.Minimize(n.WithoutChangeLimit(), n.Values(plan), penalty.Settings{Pool: s.pool(search.limit), Rounds: search.rounds, Seed: s.options.Seed, Bound: enough})
	if s.Attempts += near.Rounds; problem.WithinChanges(n.Plan(near.Values)) {
		return n.Plan(near.Values)
	}
	return s.anyWithinChanges(n, near.Values, e)
}

// anyWithinChanges cuts back a plan that is valid but for the limit on changes, whatever that does to its penalty. It may return nil.
func (s *run) anyWithinChanges(n *network.Network, values []int32, e effort) []int32 {
	if e.limit.Reached() {
		return nil
	}
	settings := s.retuneSettings(e)
	settings.Pool.Lanes, settings.Bound = 2, math.MaxFloat64 // a repair must not depend on the workers
	within := retune.CutBack(n, values, settings)
	if s.Attempts += within.Rounds; within.Values == nil {
		return nil
	}
	return n.Plan(within.Values)
}
