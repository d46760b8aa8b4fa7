package coloring

import (
	"cmp"
	"slices"
)

// This is the checker's reading of a graph's large groups. In the order of their colors, a member can only be too near to
// those around it, so a valid plan takes a sort and one look to each side.

// A lineup is the members of a hub that occupy a color, in order.
type lineup struct {
	hub
	widestGap float64
	// order holds their indexes in the hub, and rank is its inverse, with -1 for the other members.
	order, rank []int32
	// furthest holds the last color that any member up to each rank occupies.
	furthest []Color
	// unordered says that a gap may bind members however far apart they are in this order.
	unordered bool
}

func (c *checker) lineUp(h hub) lineup {
	l := lineup{hub: h, widestGap: slices.Max(h.gaps), rank: slices.Repeat([]int32{-1}, len(h.nodes))}
	l.unordered = l.widestGap > 0 && !slices.IsSorted(c.Palette)
	for i, node := range h.nodes {
		if color := c.colors[node]; color > None && color <= MaxColor && !c.isMilestone(int(node)) {
			l.order = append(l.order, int32(i))
		}
	}
	slices.SortFunc(l.order, func(i, j int32) int { return cmp.Compare(c.colors[h.nodes[i]], c.colors[h.nodes[j]]) })
	l.furthest = make([]Color, len(l.order))
	furthest := None
	for rank, i := range l.order {
		furthest = max(furthest, c.lastOf(int(h.nodes[i]), c.colors[h.nodes[i]]))
		l.rank[i], l.furthest[rank] = int32(rank), furthest
	}
	return l
}

// appendNear appends the members with lower numbers that may be too near to the one with an index.
func (c *checker) appendNear(near []neighbor, l *lineup, index int32) []neighbor {
	own, node := int(l.rank[index]), int(l.nodes[index])
	if own < 0 {
		return near
	}
	within := func(end, start Color) bool {
		return start <= end || l.unordered || c.closerThan(l.widestGap, end, start)
	}
	add := func(i int32) {
		if i < index {
			near = append(near, neighbor{int(l.nodes[i]), max(l.gaps[i], l.gaps[index])})
		}
	}
	for rank := own - 1; rank >= 0 && within(l.furthest[rank], c.colors[node]); rank-- {
		add(l.order[rank])
	}
	for rank := own + 1; rank < len(l.order) && within(c.lastOf(node, c.colors[node]), c.colors[l.nodes[l.order[rank]]]); rank++ {
		add(l.order[rank])
	}
	return near
}

// checkHubConflicts is checkConflicts for a node that is in a hub.
func (c *checker) checkHubConflicts(node int) bool {
	if c.lineups == nil {
		for _, h := range c.Graph.allHubs() {
			c.lineups = append(c.lineups, c.lineUp(h))
		}
	}
	c.near = c.near[:0]
	for _, s := range c.Graph.seatsOf(node) {
		c.near = c.appendNear(c.near, &c.lineups[s.hub], s.index)
	}
	if len(c.near) == 0 {
		return c.checkArcs(node)
	}
	for other, gap := range c.Graph.withArcs(node, c.near) {
		if other < node && !c.checkConflict(other, node, gap) {
			return false
		}
	}
	return true
}
