// Package assign chooses each node's resources together with its color, under every rule.
//
// All its searches work on a state, which is a partial plan that breaks no rule. Where the colors are few slots, an eviction
// search finds a plan and annealing on Kempe chains lowers its penalty. Where they are times, lists of tasks are annealed, after
// package flexible has searched the shop that the problem contains.
//
// Times here are colors, from 1, and a start of 0 is none.
package assign

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/profile"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// never is later than any color. Sums of a few do not overflow.
const never = math.MaxInt / 8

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
		problem: p, nodes: int32(nodes), last: last, slots: slots, timed: -1, shortest: make(rule.Durations, nodes),
		release: make([]int, nodes), deadline: make([]int, nodes), choices: make([][]int32, nodes), forbidden: make([]stretches, nodes),
		before: make([][]arc, nodes), after: make([][]arc, nodes), rivals: make([][]int32, nodes), links: make([][]link, nodes),
		wishes: make([][]link, nodes), priced: make([][]pricedArc, nodes), uses: make([][]use, nodes), quotas: make([][]int32, nodes),
	}
	for node := range m.nodes {
		m.addNode(node)
	}
	for i := range p.Kinds {
		if m.kinds = append(m.kinds, newKind(&p.Kinds[i], m.stride)); p.Kinds[i].Timed {
			m.timed = i
		}
		m.stride += m.kinds[i].split
	}
	m.addHardPairs()
	m.addLimits()
	m.addPenalties()
	m.sortNodes()
	return m
}

func (m *Model) addNode(node int32) {
	p := m.problem
	m.shortest[node], m.release[node], m.deadline[node] = p.Durations.Of(node), 1, never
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
	m.shared = append(m.shared, r)
}

// sortNodes fills in the order. Nodes of duration 0 may form a cycle, and those behind one come last.
func (m *Model) sortNodes() {
	waiting := lists.Map(m.before, func(arcs []arc) int { return len(arcs) })
	for node := range m.nodes {
		if waiting[node] == 0 {
			m.order = append(m.order, node)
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
type stretches []stretch

// A stretch lasts from one color up to, and not including, another.
type stretch struct{ from, to int }

func stretchesOf(colors []int32) (all stretches) {
	for _, color := range lists.Distinct(slices.Clone(colors)) {
		if last := len(all) - 1; last >= 0 && all[last].to == int(color) {
			all[last].to++
		} else {
			all = append(all, stretch{int(color), int(color) + 1})
		}
	}
	return all
}

// past returns the first start from a time on at which a length meets none of them.
func (all stretches) past(time, length int) int {
	i, _ := slices.BinarySearchFunc(all, time, func(s stretch, time int) int { return s.to - 1 - time })
	for ; i < len(all) && all[i].from < time+length; i++ {
		time = all[i].to
	}
	return time
}
