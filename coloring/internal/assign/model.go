// Package assign chooses each node's resources together with its color, under every rule.
//
// All its searches work on a state, which is a partial plan that breaks no rule. Where the colors are few slots, an eviction
// search finds a plan and annealing on Kempe chains lowers its penalty. Where they are times, lists of tasks are annealed, after
// package flexible has searched the shop that the problem contains.
//
// Times here are colors, from 1, and a start of 0 is none.
package assign

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/calendar"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/profile"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// never is later than any color. Sums of a few do not overflow.
const never = calendar.Never

// A Model is a problem as the searches of this package read it. It is immutable, and safe for concurrent use.
type Model struct {
	problem *spec.Problem
	nodes   int32
	// last is the highest color. With slots, there are few enough for a table to have an entry for each.
	last  int
	slots bool

	kinds []kind
	// timed is the index of the kind that decides the durations, or -1. Each node has stride parts, for all kinds together.
	timed, stride int
	// leading lists the kinds whose resources decide a node's duration or its open time, and so are chosen before its start.
	leading []int
	// clock is the problem's. With it, factParts holds the parts of the nodes that have started.
	clock     *spec.Clock
	factParts []part

	// The lists up to uses have an entry for each node. shortest is its least duration.
	shortest rule.Durations
	// A node starts from its release to its deadline, and at one of its choices if it has any, which are in order.
	release, deadline []int
	choices           [][]int32
	forbidden         []stretches
	// before and after are the same arcs, seen from each end.
	before, after [][]arc
	// rivals is for slots, and lists the nodes of duration 1 that may not have the same one.
	rivals [][]int32
	// links holds all other pairs that must hold, and wishes the penalties on pairs that priced has not.
	links, wishes [][]link
	priced        [][]pricedArc
	// quotas and softQuotas hold indexes into the problem's, except those that are among the shared resources.
	quotas, softQuotas [][]int32
	uses               [][]use

	// shared are the resources that the problem gives their nodes, with no choice.
	shared []resource
	// tables holds the costs of the priced arcs, and ownCosts is nil or holds a row of slot costs for each node.
	tables, ownCosts []float64
	// order has each node after its predecessors.
	order []int32
}

// A use takes a load of a shared resource, for a node's duration and an extra time.
type use struct {
	resource, extra int32
	load            float64
}

// NewModel takes a problem without a cycle.
func NewModel(p *spec.Problem) *Model { return newModel(p, int(p.LastColor()), false) }

// inSlots returns the model with only its first few colors.
func (m *Model) inSlots(last int) *Model { return newModel(m.problem, last, true) }

func newModel(p *spec.Problem, last int, slots bool) *Model {
	nodes := p.Nodes()
	m := &Model{
		problem: p, clock: p.Clock, nodes: int32(nodes), last: last, slots: slots, timed: -1, shortest: make(rule.Durations, nodes),
		release: make([]int, nodes), deadline: make([]int, nodes), choices: make([][]int32, nodes), forbidden: make([]stretches, nodes),
		before: make([][]arc, nodes), after: make([][]arc, nodes), rivals: make([][]int32, nodes), links: make([][]link, nodes),
		wishes: make([][]link, nodes), priced: make([][]pricedArc, nodes), uses: make([][]use, nodes), quotas: make([][]int32, nodes),
	}
	for node := range m.nodes {
		m.addNode(node)
	}
	for i := range p.Kinds {
		if m.kinds = append(m.kinds, newKind(&p.Kinds[i], m.stride, m.clock)); p.Kinds[i].Timed {
			m.timed, m.leading = i, slices.Insert(m.leading, 0, i)
		} else if p.Kinds[i].Calendars != nil && m.kinds[i].split == 1 {
			m.leading = append(m.leading, i)
		}
		m.stride += m.kinds[i].split
	}
	m.addHardPairs()
	m.addLimits()
	m.addPenalties()
	m.sortNodes()
	if m.clock != nil {
		m.addFacts()
	}
	return m
}

func (m *Model) addNode(node int32) {
	p := m.problem
	m.shortest[node], m.release[node], m.deadline[node] = p.Durations.Of(node), 1, never
	if m.started(node) {
		m.release[node], m.deadline[node] = int(p.Pinned[node]), int(p.Pinned[node])
		return
	}
	defer m.addWindow(node)
	if p.Forbidden != nil && m.shortest[node] > 0 {
		m.forbidden[node] = stretchesOf(p.Forbidden[node])
	}
	choices := lists.Distinct(slices.Clone(p.Choices(int(node))))
	if pin := p.Pin(int(node)); choices != nil && (len(choices) == 0 || pin != 0 && p.Allowed != nil && p.Allowed[node] != nil && !slices.Contains(p.Allowed[node], pin)) {
		m.deadline[node] = 0
	} else if choices != nil {
		if m.release[node], m.deadline[node] = int(choices[0]), int(choices[len(choices)-1]); m.deadline[node]-m.release[node] >= len(choices) {
			m.choices[node] = choices
		}
	}
}

// fixed reports whether a node has only one start.
func (m *Model) fixed(node int32) bool { return m.release[node] == m.deadline[node] }

// addLimits makes shared resources of the capacity, the sequences, and the quotas that go by time.
func (m *Model) addLimits() {
	const fewMembers = 16 // which a search on slots looks at faster than it books them
	p := m.problem
	for i := range p.Quotas {
		quota := &p.Quotas[i]
		if quota.Scale != nil || m.slots && len(quota.Nodes) <= fewMembers {
			for _, node := range quota.Nodes {
				m.quotas[node] = append(m.quotas[node], int32(i))
			}
			continue
		}
		var r resource
		if quota.Limit != 1 || quota.Loads != nil {
			r.free = profile.New(float64(quota.Limit))
		}
		m.share(r, quota.Nodes, quota.Window-1, func(node int32) float64 { return float64(quota.Load(node)) })
	}
	for _, sequence := range p.Sequences {
		m.share(resource{setup: sequence.Changeover.On(0)}, sequence.Nodes, 0, rule.Weights(nil).Of)
	}
	if p.Capacities != nil {
		free := profile.Varying(slices.Concat(p.Capacities[:1], p.Capacities), 1+rule.Slack)
		m.share(resource{free: free}, lists.Identity[int32](p.Nodes()), 0, p.Weights.Of)
	} else if p.Capacity > 0 {
		m.share(resource{free: profile.New(p.Capacity * (1 + rule.Slack))}, lists.Identity[int32](p.Nodes()), 0, p.Weights.Of)
	}
}

func (m *Model) share(r resource, nodes []int32, extra int32, load func(node int32) float64) {
	for _, node := range nodes {
		if m.shortest[node] > 0 && load(node) > 0 {
			m.uses[node] = append(m.uses[node], use{int32(len(m.shared)), extra, load(node)})
		}
	}
	r.clock = m.clock
	m.shared = append(m.shared, r)
}

// sortNodes fills in the order, in which the facts come first. Nodes of duration 0 may form a cycle, and those behind one come last.
func (m *Model) sortNodes() {
	waiting := lists.Map(m.before, func(arcs []arc) int { return len(arcs) })
	for _, facts := range []bool{true, false} {
		for node := range m.nodes {
			if facts && m.started(node) || !facts && waiting[node] == 0 {
				m.order, waiting[node] = append(m.order, node), -1
			}
		}
	}
	for i := 0; i < len(m.order); i++ {
		for _, a := range m.after[m.order[i]] {
			if waiting[a.node]--; waiting[a.node] == 0 {
				m.order = append(m.order, a.node)
			}
		}
	}
	for node := range m.nodes {
		if waiting[node] > 0 {
			m.order = append(m.order, node)
		}
	}
}

// stretches are colors in increasing order, as runs that do not touch.
type stretches []calendar.Stretch

func stretchesOf(colors []int32) (all stretches) {
	for _, color := range lists.Distinct(slices.Clone(colors)) {
		if last := len(all) - 1; last >= 0 && all[last].To == int(color) {
			all[last].To++
		} else {
			all = append(all, calendar.Stretch{From: int(color), To: int(color) + 1})
		}
	}
	return all
}

// past returns the first start from a time on at which a length meets none of them.
func (all stretches) past(time, length int) int {
	for i := all.index(time); i < len(all) && all[i].From < time+length; i++ {
		time = all[i].To
	}
	return time
}

// pastFirst is past for a length that may be another at a later start: it gets past only the first that is in the way.
func (all stretches) pastFirst(time, length int) int {
	if i := all.index(time); i < len(all) && all[i].From < time+length {
		return all[i].To
	}
	return time
}

// index counts those that have ended by a time.
func (all stretches) index(time int) int {
	i, _ := slices.BinarySearchFunc(all, time, func(s calendar.Stretch, time int) int { return s.To - 1 - time })
	return i
}

// with returns the colors that are in either of two lists.
func (all stretches) with(more []calendar.Stretch) (merged stretches) {
	for _, s := range slices.SortedFunc(slices.Values(slices.Concat(all, more)), func(a, b calendar.Stretch) int { return a.From - b.From }) {
		if last := len(merged) - 1; last >= 0 && merged[last].To >= s.From {
			merged[last].To = max(merged[last].To, s.To)
		} else {
			merged = append(merged, s)
		}
	}
	return merged
}
