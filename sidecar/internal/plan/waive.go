package plan

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/ssld/ssld/coloring"
)

// These drop the limits that facts and the passing of time have put out of reach, with a warning, so that the rest can be planned.

// soonest returns for each node the first start and the first last color that it could have if no other node but its predecessors
// and the facts were in its way. Without facts, it is how things stood before the first stored start. A node behind a cycle, or with
// no open time, has zeros.
func (m *Model) soonest(withFacts bool) []coloring.Stretch {
	p, clock := &m.Problem, m.Problem.Clock
	all, ready, waiting := make([]coloring.Stretch, len(m.Nodes)), make(coloring.Coloring, len(m.Nodes)), make([]int, len(m.Nodes))
	successors, now := make([][]coloring.Pair, len(m.Nodes)), clock.Now
	for _, rule := range p.Rules {
		for _, pair := range rule.Pairs {
			if rule.Kind == coloring.Before && !m.IsFact(pair.Other) {
				successors[pair.Node] = append(successors[pair.Node], pair)
				waiting[pair.Other]++
			}
		}
	}
	var (
		order []int
		busy  []map[coloring.Resource]coloring.Color
	)
	for node, color := range m.Stored {
		if waiting[node] == 0 {
			order = append(order, node)
		}
		if !withFacts {
			now = min(now, cmp.Or(color, now))
		}
	}
	if withFacts {
		busy = m.heldByFacts(ready)
	}
	for i := 0; i < len(order); i++ {
		node := order[i]
		switch from := max(ready[node], min(cmp.Or(clock.Grace[node], now), now), p.Earliest[node]); {
		case !m.IsFact(node):
			all[node], _ = m.soonestOn(node, from, busy)
		case withFacts:
			all[node] = coloring.Stretch{First: m.Stored[node], Last: m.Stored[node] + coloring.Color(p.Durations[node]-1)}
		}
		for _, pair := range successors[node] {
			ready[pair.Other] = max(ready[pair.Other], min(all[node].Last+coloring.Color(max(math.Ceil(pair.Gap), 1)), coloring.MaxColor))
			if waiting[pair.Other]--; waiting[pair.Other] == 0 {
				order = append(order, pair.Other)
			}
		}
	}
	return all
}

// heldByFacts returns the last color in which a running fact holds each resource that takes one node at a time, and puts off the
// nodes that conflict with one.
func (m *Model) heldByFacts(ready coloring.Coloring) []map[coloring.Resource]coloring.Color {
	p := &m.Problem
	busy := make([]map[coloring.Resource]coloring.Color, len(p.Assign))
	for kind := range busy {
		busy[kind] = map[coloring.Resource]coloring.Color{}
	}
	for node, first := range m.Stored {
		last := first + coloring.Color(p.Durations[node]-1)
		if !m.IsFact(node) || last < max(p.Clock.Now, first) {
			continue
		}
		for other := range p.Graph.Neighbors(node) {
			if p.Durations[other] > 0 {
				ready[other] = max(ready[other], last+1)
			}
		}
		for kind, k := range p.Assign {
			for i := 0; k.Capacities == nil && i < len(k.Pinned[node]); i++ {
				busy[kind][k.Pinned[node][i]] = max(busy[kind][k.Pinned[node][i]], last)
			}
		}
	}
	return busy
}

func (b builder) waive() {
	now := b.soonest(true)
	b.waiveLimits(now)
	for index := range b.Problem.Rules {
		if b.Problem.Rules[index].Kind != coloring.Apart && b.Problem.Rules[index].Kind != "" {
			b.waivePairs(index, now)
		}
	}
}

// waiveLimits drops each pin, latest end and end of the plan that is past, or that was within reach before the facts and now is not.
func (b builder) waiveLimits(now []coloring.Stretch) {
	p, before := &b.Problem, sync.OnceValue(func() []coloring.Stretch { return b.soonest(false) })
	var pinned, late, beyond []int
	for node := range b.Nodes {
		if b.IsFact(node) {
			continue
		}
		lost := func(last coloring.Color) bool {
			return last != coloring.None && now[node].Last > last && (last < p.Clock.Now || before()[node].Last <= last)
		}
		if pin := p.Pinned[node]; pin != coloring.None && pin != p.Clock.Grace[node] && pin < p.Clock.Now || pin != coloring.None && now[node].First > pin && before()[node].First <= pin {
			pinned, p.Pinned[node] = append(pinned, node), coloring.None
		}
		if lost(p.Latest[node]) {
			late, p.Latest[node] = append(late, node), coloring.None
		}
		if lost(b.lastOfPlan) {
			beyond = append(beyond, node)
		}
	}
	for node := 0; node < len(b.Nodes) && b.lastOfPlan != coloring.None && beyond == nil; node++ {
		p.Latest[node] = min(cmp.Or(p.Latest[node], b.lastOfPlan), b.lastOfPlan)
	}
	b.warnOfWaived(pinned, late, beyond)
}

func (b builder) warnOfWaived(pinned, late, beyond []int) {
	for _, waived := range []struct {
		key   string
		nodes []int
	}{{"nodes.pinned", pinned}, {latestKey, late}, {"time.to", beyond}} {
		if waived.nodes != nil {
			b.warn("%s can no longer be met for %s, given the time and the work that has started, so the plan does without it", waived.key, b.Nodes.names(waived.nodes))
		}
	}
}

// waivePairs drops what one of the problem's rules asks of a fact and another node, where that can no longer be.
func (b builder) waivePairs(index int, now []coloring.Stretch) {
	rule := &b.Problem.Rules[index]
	if !slices.ContainsFunc(b.facts, func(f fact) bool { return f.is }) {
		return
	}
	var kept []coloring.Pair
	var nodes []int
	for pair := range rule.AllPairs() {
		source, target, free := now[pair.Node], now[pair.Other], pair.Node
		if b.IsFact(free) {
			free = pair.Other
		}
		switch held := now[pair.Node+pair.Other-free]; {
		case b.IsFact(pair.Node) == b.IsFact(pair.Other):
		case rule.Kind == coloring.Before && free == pair.Other:
			if pair.MaxGap > 0 && float64(target.First-source.Last) > pair.MaxGap {
				pair.MaxGap, nodes = 0, append(nodes, free)
			}
		case rule.Kind == coloring.Before && float64(target.First-source.Last) < max(pair.Gap, 1),
			rule.Kind == coloring.Together && now[free].First > held.First,
			rule.Kind == coloring.Exactly && float64(now[free].First-held.First) > pair.Gap:
			nodes = append(nodes, free)
			continue
		}
		kept = append(kept, pair)
	}
	if nodes != nil {
		slices.Sort(nodes)
		rule.Pairs, rule.Groups = kept, nil
		b.warn("%s can no longer be met between work that has started and %s, so the plan does without it there", b.rules[index].Key, b.Nodes.names(slices.Compact(nodes)))
	}
}
