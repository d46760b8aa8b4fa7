// Package shop schedules nodes that have durations, precedence or due dates, in a way that does not depend on the unit of
// time: no table has an entry for each color, and no step tries one color after another where it can jump.
//
// Any such problem is searched as a list of tasks, each of which is placed at the earliest time that the ones before it
// leave (the serial scheme; Kolisch, 1996). A job shop goes to package disjunctive instead, which is far stronger.
// A job shop with other rules beside gets both.
//
// Times count from 0, in units that divide all lengths of the problem. Time t is the color t*unit+1.
package shop

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/profile"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

const (
	// unplaced is the start of a node that has none.
	unplaced = -1
	// never is the deadline of a node that has none. Sums of a few do not overflow.
	never = math.MaxInt / 8
)

// A Model is a problem in terms of time. It is immutable, and safe for concurrent use.
type Model struct {
	problem *spec.Problem
	unit    int
	// horizon is the time by which all must end.
	horizon int

	// The lists up to resources have an entry for each node.
	duration []int
	// A node starts from its release to its deadline, and at one of its choices if it has any, which are in order.
	release, deadline []int
	choices           [][]int
	// successors and predecessors are the same arcs, seen from each end.
	successors, predecessors [][]arc
	// outgoing and incoming are those, with an arc backward for each of the lags.
	outgoing, incoming [][]arc
	separations        [][]separation
	links              [][]link
	// quotas holds those that go by a value of the colors, and not by time.
	quotas [][]valueQuota
	uses   [][]use

	// delivery is nil, or holds a time after each node's end that counts toward the makespan.
	delivery []int

	resources []resource
	lags      []maxLag
	// ties holds, for the first node of each task that has several, the others. It is nil if there are none.
	ties map[int32][]tie
	// untied is the model before the ties were joined, if there are any.
	untied *Model
	// tasks lists the first node of each task, in an order in which every arc leads forward. The arcs, releases and
	// deadlines of a task's other nodes have gone to its first.
	tasks []int32
	// rank is each task's index in tasks, and taskOf each node's task.
	rank, taskOf []int32

	// linked says that there are links or quotas, which only trying a color can judge.
	linked bool
	// dated says that some node has a pin or a list.
	dated bool
	// penaltyWork is that of a pass over the penalties on pairs and groups.
	penaltyWork int
}

// An arc says that the later of two nodes starts at least lag after the start of the earlier.
type arc struct {
	node int32
	lag  int
}

func leadsTo(arcs []arc, node int32) bool {
	return slices.ContainsFunc(arcs, func(a arc) bool { return a.node == node })
}

// A separation says that a node starts at least ahead before the start of another, or at least behind after it.
type separation struct{ other, ahead, behind int32 }

// A link is any other relation to another node.
type link struct {
	other    int32
	relation *rule.Relation
	// around is the placesAround of its scale.
	around int
}

// A valueQuota is a quota with a scale, and that scale's placesAround.
type valueQuota struct {
	*rule.Quota
	around int
}

// A resource has a capacity at each time, of which its nodes each take a part while they use it.
type resource struct {
	nodes []int32
	// capacity is the most that it has at any time, and free what it has before any node is placed.
	capacity float64
	free     profile.Profile
}

// A use takes a part of a resource for a length of time from a node's start.
type use struct {
	resource int32
	length   int
	demand   float64
}

// Models returns those of a problem in which obstacle.Find finds nothing. There is one, unless nodes are a fixed time apart
// in either order: each model settles those orders, and the first follows the hint. The plans lie on their grid of time.
// The hint and the plans may be nil or broken.
//
// There is none if the problem has neither time nor a quota by places, limits the number of its colors within a palette,
// or has ties or limits that no list of tasks can keep.
func Models(p *spec.Problem, hint []int32, plans ...[]int32) []*Model {
	if p.LimitsColors() {
		return nil
	}
	m, tied := newUntied(p, plans)
	return m.withTies(tied, hint)
}

// SearchModels is Models for a Search, which also takes a limit on the number of colors. It keeps that by passing over
// the schedules that break it. Nodes that may not wait for each other are tied if they can be, so that a list places them as one.
func SearchModels(p *spec.Problem, hint []int32) []*Model {
	m, tied := newUntied(p, nil)
	if rigid := m.withRigidLags(tied); rigid != nil {
		if models := m.withTies(rigid, hint); models != nil {
			return models
		}
	}
	if models := m.withTies(tied, hint); models != nil || m == nil {
		return models
	}
	lagged, rest := m.withOrderedTiesAsLags(tied)
	return lagged.withTies(rest, hint)
}

// newUntied returns the model in which each node is a task, or nil, and the ties that it leaves out.
func newUntied(p *spec.Problem, plans [][]int32) (*Model, map[int32][]arc) {
	if p.Nodes() == 0 || !p.Features().Has(spec.Timeline) || slices.ContainsFunc(p.Quotas, func(q rule.Quota) bool { return q.Oversized() >= 0 }) {
		return nil, nil
	}
	nodes := p.Nodes()
	m := &Model{
		problem: p, unit: timeUnit(p, plans), duration: make([]int, nodes), release: make([]int, nodes), deadline: make([]int, nodes),
		choices: make([][]int, nodes), successors: make([][]arc, nodes), separations: make([][]separation, nodes),
		links: make([][]link, nodes), quotas: make([][]valueQuota, nodes), uses: make([][]use, nodes),
	}
	m.horizon = int(p.LastColor()) / m.unit
	for node := range nodes {
		m.addNode(node)
	}
	tied := m.addPairs()
	m.addMachines()
	m.addLimits()
	m.measurePenalties()
	if !m.sortTasks() {
		return nil, nil
	}
	return m, tied
}

func (m *Model) addNode(node int) {
	m.duration[node], m.deadline[node] = int(m.problem.Durations.Of(int32(node)))/m.unit, never
	if m.duration[node] == 0 { // it may end by the horizon, and yet have no color there
		m.deadline[node] = m.time(m.problem.LastColor())
	}
	var times []int
	for _, color := range m.problem.Choices(node) {
		if m.time(color) <= m.deadline[node] {
			times = append(times, m.time(color))
		}
	}
	if times == nil {
		return
	}
	m.dated = true
	times = lists.Distinct(times)
	if m.release[node], m.deadline[node] = times[0], times[len(times)-1]; m.deadline[node]-m.release[node] >= len(times) {
		m.choices[node] = times
	}
}

func (m *Model) time(color int32) int { return int(color-1) / m.unit }

// color returns 0 for a time that has no color, such as unplaced.
func (m *Model) color(time int) int32 {
	if time < 0 || time > m.horizon || time*m.unit >= int(m.problem.LastColor()) {
		return 0
	}
	return int32(time*m.unit + 1)
}

// colorOf is color for a start of a node, and is 0 too if the node then ends beyond the horizon.
func (m *Model) colorOf(node int32, start int) int32 {
	if start+m.duration[node] > m.horizon {
		return 0
	}
	return m.color(start)
}

// pastBoundary returns a start, or the last boundary that a node runs across from there.
func (m *Model) pastBoundary(node int32, start int) int {
	if first := m.color(start); first != 0 {
		if boundary := m.problem.Boundaries.Crossed(first, m.problem.Durations.Last(node, first)); boundary != 0 {
			return m.time(boundary)
		}
	}
	return start
}

// times rounds a plan down to whole units, which keeps a valid one valid.
func (m *Model) times(plan []int32) []int {
	times := make([]int, len(plan))
	for node, color := range plan {
		if times[node] = unplaced; color > 0 && color <= spec.MaxColor {
			times[node] = m.time(color)
		}
	}
	return times
}

func (m *Model) plan(times []int) []int32 { return lists.Map(times, m.color) }

// makespan returns the last end of the nodes that are placed.
func (m *Model) makespan(starts []int) int {
	last := 0
	for node, start := range starts {
		if start != unplaced {
			last = max(last, start+m.duration[node]+m.deliveryOf(int32(node)))
		}
	}
	return last
}

func (m *Model) deliveryOf(node int32) int {
	if m.delivery == nil {
		return 0
	}
	return m.delivery[node]
}

// fixed reports whether a task has only one start.
func (m *Model) fixed(task int32) bool { return m.release[task] == m.deadline[task] }

// sortTasks fills in what follows from the successors, and reports whether they have no cycle.
func (m *Model) sortTasks() bool {
	nodes := len(m.duration)
	m.predecessors, m.tasks, m.rank = make([][]arc, nodes), nil, make([]int32, nodes)
	waiting := make([]int32, nodes)
	for node, arcs := range m.successors {
		for _, a := range arcs {
			m.predecessors[a.node] = append(m.predecessors[a.node], arc{int32(node), a.lag})
			waiting[a.node]++
		}
	}
	for node := range int32(nodes) {
		if waiting[node] == 0 && m.task(node) == node {
			m.tasks = append(m.tasks, node)
		}
	}
	for i := 0; i < len(m.tasks); i++ {
		m.rank[m.tasks[i]] = int32(i)
		for _, a := range m.successors[m.tasks[i]] {
			if waiting[a.node]--; waiting[a.node] == 0 {
				m.tasks = append(m.tasks, a.node)
			}
		}
	}
	m.joinLags()
	return !slices.ContainsFunc(waiting, func(count int32) bool { return count > 0 })
}

// task returns the first node of a node's task.
func (m *Model) task(node int32) int32 {
	if m.taskOf == nil {
		return node
	}
	return m.taskOf[node]
}

// addLimits makes resources of the capacity, and of the quotas that go by time.
func (m *Model) addLimits() {
	p := m.problem
	around := 0
	for i := range p.Quotas {
		quota := &p.Quotas[i]
		if quota.Scale == nil {
			// A node lies in all windows that end from its first place up to a window's length after its last.
			m.addResource(quota, int(quota.Window)-1)
			continue
		}
		if i == 0 || quota.Scale != p.Quotas[i-1].Scale {
			around = placesAround(quota.Scale)
		}
		for _, node := range quota.Nodes {
			m.quotas[node], m.linked = append(m.quotas[node], valueQuota{quota, around}), true
		}
	}
	if p.Capacity == 0 && p.Capacities == nil {
		return
	}
	all := resource{capacity: p.Capacity * (1 + rule.Slack)}
	if all.free = profile.New(all.capacity); p.Capacities != nil {
		all.capacity, all.free = slices.Max(p.Capacities)*(1+rule.Slack), profile.Varying(p.Capacities, 1+rule.Slack)
	}
	for node, duration := range m.duration {
		if weight := p.Weights.Of(int32(node)); weight > 0 {
			all.nodes, m.uses[node] = append(all.nodes, int32(node)), append(m.uses[node], use{int32(len(m.resources)), duration, weight})
		}
	}
	m.resources = append(m.resources, all)
}

func (m *Model) measurePenalties() {
	m.penaltyWork = 10 * len(m.duration)
	for _, set := range m.problem.PairCosts {
		for range set.WithoutGroups().All {
			m.penaltyWork += 25
		}
		for _, group := range set.Groups {
			m.penaltyWork += 500 * len(group)
		}
	}
	for _, quota := range m.problem.QuotaCosts {
		m.penaltyWork += 300 * len(quota.Nodes)
	}
}

// addResource adds one of which each node takes its load in a quota, for its duration and an extra time.
func (m *Model) addResource(quota *rule.Quota, extra int) {
	nodes, capacity := quota.Nodes, float64(quota.Limit)
	for _, node := range nodes {
		m.uses[node] = append(m.uses[node], use{int32(len(m.resources)), m.duration[node] + extra, float64(quota.Load(node))})
	}
	m.resources = append(m.resources, resource{nodes, capacity, profile.New(capacity)})
}
