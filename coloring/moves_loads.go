package coloring

import (
	"slices"
	"sort"
)

// This is a mover's part in the limits on many nodes at once. It hands the checker only the nodes that are near enough to
// be counted with its own.

// inWindow reports whether a node counts in the window that ends where another starts.
func (m *mover) inWindow(rule *Rule, node, end int) bool {
	if rule.countsPlaces() {
		return !m.isMilestone(node) && !m.isMilestone(end) && m.colors[node] <= m.colors[end] && int(m.colors[end]-m.lastOf(node, m.colors[node])) < max(rule.Window, 1)
	}
	behind := m.valueOf(rule, m.colors[end]) - m.valueOf(rule, m.colors[node])
	if behind < 0 && rule.Modulo > 0 {
		behind += float64(rule.Modulo)
	}
	return behind >= 0 && behind <= rule.reach()
}

// near lists the group's other nodes that share a window with the mover's.
func (m *mover) near(rule *Rule, group limitedGroup) (nodes []int) {
	for _, other := range group.others {
		if m.inWindow(rule, other, m.node) || m.inWindow(rule, m.node, other) {
			nodes = append(nodes, other)
		}
	}
	return nodes
}

// overLimit returns at most one objection.
func (m *mover) overLimit(index int, group limitedGroup) []Objection {
	rule := &m.Rules[index]
	if !m.exists(m.colors[m.node]) {
		return nil
	}
	var ends []int
	near, most := m.near(rule, group), 0
	for e := range m.excessesAmong(append(slices.Clone(near), m.node), rule, group.index, m.colors) {
		if e.node >= 0 && m.inWindow(rule, m.node, e.node) {
			ends, most = append(ends, e.node), max(most, e.inWindow)
		}
	}
	if len(ends) == 0 {
		return nil
	}
	blockers := slices.DeleteFunc(near, func(other int) bool {
		return !slices.ContainsFunc(ends, func(end int) bool { return m.inWindow(rule, other, end) })
	})
	return []Objection{{Fault: Fault{Kind: OverLimit, Rule: index, Group: group.index, Node: m.node, Color: m.colors[m.node], Amount: float64(most)}, Blockers: blockers}}
}

// addedExcess is how much the node adds to the count of nodes over a group's limit.
func (m *mover) addedExcess(rule *Rule, group limitedGroup) float64 {
	if !m.exists(m.colors[m.node]) {
		return 0
	}
	count := func(nodes []int) (over float64) {
		for e := range m.excessesAmong(nodes, rule, group.index, m.colors) {
			over += float64(e.over) * float64(e.length)
		}
		return over
	}
	near := m.near(rule, group)
	return count(append(slices.Clone(near), m.node)) - count(near)
}

// An occupancy finds the nodes that weigh on a stretch of colors.
type occupancy struct {
	// starts is sorted, and has a node's first color in the upper half of each entry and the node in the lower.
	starts  []uint64
	longest Color
}

func (p *Problem) newOccupancy(colors Coloring) (o occupancy) {
	for node, color := range colors {
		if color != None && p.weight(node) > 0 {
			o.starts, o.longest = append(o.starts, uint64(color)<<32|uint64(node)), max(o.longest, p.lastOf(node, 1))
		}
	}
	slices.Sort(o.starts)
	return o
}

// occupants lists the other nodes with a weight that occupy any color from first to last, in increasing order.
func (m *mover) occupants(first, last Color) (nodes []int) {
	starts := m.occupancy.starts
	from := sort.Search(len(starts), func(i int) bool { return Color(starts[i]>>32) > first-m.occupancy.longest })
	for _, start := range starts[from:] {
		if Color(start>>32) > last {
			break
		}
		if node := int(uint32(start)); m.lastOf(node, m.colors[node]) >= first {
			nodes = append(nodes, node)
		}
	}
	slices.Sort(nodes)
	return nodes
}

// overCapacity returns at most one objection, which is about the first color that is too full. A node that weighs nothing
// has no part in any load.
func (m *mover) overCapacity() []Objection {
	if m.Capacity == 0 && m.Capacities == nil || m.weight(m.node) == 0 {
		return nil
	}
	first := m.colors[m.node]
	last := m.lastOf(m.node, first)
	others := m.occupants(first, last)
	var faults []Fault
	stretch := &checker{Problem: Problem{Capacity: m.Capacity, Capacities: m.Capacities}, last: m.lastColor(), yield: func(fault Fault) bool {
		faults = append(faults, fault)
		return true
	}}
	for _, node := range append(slices.Clip(others), m.node) { // each cut down to the colors that the mover's node occupies
		from, to := max(m.colors[node], first), min(m.lastOf(node, m.colors[node]), last)
		if stretch.colors, stretch.Weights = append(stretch.colors, from), append(stretch.Weights, m.weight(node)); m.Durations != nil {
			stretch.Durations = append(stretch.Durations, int(to-from)+1)
		}
	}
	if stretch.checkLoads(); len(faults) == 0 {
		return nil
	}
	return []Objection{{Fault: faults[0], Blockers: slices.DeleteFunc(others, func(node int) bool {
		next := sort.Search(len(faults), func(i int) bool { return faults[i].Color >= m.colors[node] })
		return next == len(faults) || faults[next].Color > m.lastOf(node, m.colors[node])
	})}}
}
