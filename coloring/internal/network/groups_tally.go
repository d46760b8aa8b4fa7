package network

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// A group has its points in a table if there are at most pointsPerMember for each member, and otherwise in a map.
const pointsPerMember = 16

// A groupTally counts the members of each group by point and kind.
type groupTally struct {
	*Groups
	counts []groupCounts
	trees  weightTrees
	prices []float64
}

type groupCounts struct {
	// used lists the points that have members. Dense or sparse holds one more than each point's index in it, or 0.
	used   []usedPoint
	dense  []int32
	sparse map[int32]int32
}

type usedPoint struct {
	// color is any that lies at the point.
	point, color int32
	cells        []cell
}

// A cell is the members of one kind at one point. Only a weighted group keeps their tree.
type cell struct{ kind, size, tree int32 }

func (g *Groups) newTally() groupTally {
	t := groupTally{Groups: g, counts: make([]groupCounts, len(g.all))}
	for i := range g.all {
		group := &g.all[i]
		if int(group.count) <= pointsPerMember*int(group.end-group.first) {
			t.counts[i].dense = make([]int32, group.count)
		} else {
			t.counts[i].sparse = map[int32]int32{}
		}
		if group.weighted && t.trees == nil {
			t.trees = newWeightTrees(g.members)
		}
	}
	return t
}

// find returns a point's index among those in use, or -1.
func (c *groupCounts) find(point int32) int32 {
	if c.dense != nil {
		return c.dense[point] - 1
	}
	return c.sparse[point] - 1
}

// place is the inverse of find.
func (c *groupCounts) place(point, index int32) {
	switch {
	case c.dense != nil:
		c.dense[point] = index + 1
	case index < 0:
		delete(c.sparse, point)
	default:
		c.sparse[point] = index + 1
	}
}

// count adds a node that has a color to its groups, or with a sign of -1 takes it out. It does nothing for the color 0.
func (t *groupTally) count(node, color, sign int32) {
	for _, m := range t.of(node) {
		if color != 0 {
			t.countMember(m, color, sign)
		}
	}
}

func (t *groupTally) countMember(m, color, sign int32) {
	own := t.members[m]
	g, c := &t.all[own.group], &t.counts[own.group]
	point := g.at(color)
	index := c.find(point)
	if index < 0 { // a point that was given up lends its memory
		index, c.used = int32(len(c.used)), slices.Grow(c.used, 1)[:len(c.used)+1]
		c.used[index].point, c.used[index].color = point, color
		c.place(point, index)
	}
	u := &c.used[index]
	i := slices.IndexFunc(u.cells, func(c cell) bool { return c.kind == own.kind })
	if i < 0 {
		i, u.cells = len(u.cells), append(u.cells, cell{own.kind, 0, noTree})
	}
	if g.weighted && sign > 0 {
		u.cells[i].tree = t.trees.insert(u.cells[i].tree, m)
	} else if g.weighted {
		u.cells[i].tree = t.trees.remove(u.cells[i].tree, m)
	}
	if u.cells[i].size += sign; u.cells[i].size > 0 {
		return
	}
	if u.cells = slices.Delete(u.cells, i, i+1); len(u.cells) == 0 {
		last := len(c.used) - 1
		c.used[index], c.used[last] = c.used[last], c.used[index]
		c.place(c.used[index].point, index)
		c.place(point, -1)
		c.used = c.used[:last]
	}
}

// cost returns what a node would pay in a color to the other members of its groups. It is counted in its present color, or 0.
func (t *groupTally) cost(node, color, present int32) (cost float64) {
	for _, m := range t.of(node) {
		cost += t.memberCost(m, color, present)
	}
	return cost
}

// memberCost looks at the points within reach, or at those in use if they are fewer.
func (t *groupTally) memberCost(m, color, present int32) (cost float64) {
	own := t.members[m]
	g, c := &t.all[own.group], &t.counts[own.group]
	ownPoint := int32(-1)
	if present != 0 {
		ownPoint = g.at(present)
	}
	add := func(u *usedPoint) {
		for _, cell := range u.cells {
			switch unit := g.cost(own.kind, cell.kind, color, u.color); {
			case unit == 0:
			case g.weighted:
				cost += unit * t.trees.pairWeights(cell.tree, m)
			default:
				cost += unit * own.weight * float64(int(cell.size)-oneIf(u.point == ownPoint && cell.kind == own.kind))
			}
		}
	}
	if 2*int(g.reach) >= len(c.used) {
		for i := range c.used {
			add(&c.used[i])
		}
		return cost
	}
	for center, offset := g.at(color), -g.reach; offset <= g.reach; offset++ {
		point := center + offset
		if index := c.find(point + g.count*int32(oneIf(point < 0)-oneIf(point >= g.count))); index >= 0 {
			add(&c.used[index])
		}
	}
	return cost
}

// GroupCost returns what a value adds to the groups, beside the nodes of the other variables. The pairs among the
// variable's own nodes are part of it.
func (s *State) GroupCost(variable, value int32) (cost float64) {
	if !s.SoftGroups.Any() {
		return 0
	}
	t, v := &s.groupTally, &s.Variables[variable]
	colors := v.Colors(value)
	if len(colors) == 1 {
		return t.cost(v.Nodes[0], colors[0], s.Color[v.Nodes[0]])
	}
	for _, node := range v.Nodes {
		t.count(node, s.Color[node], -1)
	}
	for i, node := range v.Nodes {
		cost += t.cost(node, colors[i], 0)
		t.count(node, colors[i], 1)
	}
	for i, node := range v.Nodes {
		t.count(node, colors[i], -1)
		t.count(node, s.Color[node], 1)
	}
	return cost
}

// PriceGroups adds to the price of each of some colors what a node would pay there to the other members of its groups, which
// stay where they are. The node may have a color or not. It returns the work, in arcs.
func (s *State) PriceGroups(prices []float64, colors []int32, node int32) (work int) {
	for _, m := range s.SoftGroups.of(node) {
		for i, color := range colors {
			prices[i] += s.groupTally.memberCost(m, color, s.Color[node])
		}
	}
	return len(colors) * s.SoftGroups.work(node)
}

// addGroupPrices adds to the costs of a variable's values, in a unit of penalty, how much more each pays in the groups than
// one of them does. That keeps the costs small enough for their precision. It returns what each pays, until the next call,
// and its work. It does nothing for a variable of several nodes, or of no group.
func (s *State) addGroupPrices(variable, base int32, costs []float32, unit float64) (prices []float64, work int) {
	v := &s.Variables[variable]
	if len(v.Nodes) > 1 || !s.SoftGroups.Has(v.Nodes[0]) {
		return nil, 0
	}
	prices = lists.Zeroed(s.groupTally.prices, v.Size())
	s.groupTally.prices, work = prices, 4*s.PriceGroups(prices, v.colors, v.Nodes[0])
	for value, price := range prices {
		costs[value] += float32((price - prices[base]) / unit)
	}
	return prices, work
}
