package coloring

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
)

// This is the checker's reading of the limits on many nodes at once. It goes from one start or end of a node to the next,
// so its work does not depend on how long the nodes are.

// checkLoads reports the first color that is above its capacity in each stretch over which the load stays the same.
func (c *checker) checkLoads() bool {
	type change struct {
		weight float64
		// planned counts those of the nodes that weigh something and are no facts.
		nodes, planned int
	}
	changes := map[Color]change{}
	add := func(color Color, node, sign int) {
		planned := int(oneIf(!c.Clock.started(node) && c.weight(node) > 0))
		changes[color] = change{changes[color].weight + float64(sign)*c.weight(node), changes[color].nodes + sign, changes[color].planned + sign*planned}
	}
	for node, color := range c.colors {
		if color == None {
			continue
		}
		if add(color, node, 1); c.Durations != nil {
			add(c.lastOf(node, color)+1, node, -1)
		}
	}
	colors, load, nodes, planned := slices.Sorted(maps.Keys(changes)), 0.0, 0, 0
	for i, first := range colors {
		last := first
		if planned += changes[first].planned; c.Durations == nil {
			load, planned = changes[first].weight, changes[first].planned
		} else if load, nodes = load+changes[first].weight, nodes+changes[first].nodes; nodes == 0 {
			load = 0 // whatever rounding has left
		} else if c.Capacities != nil {
			last = max(first, min(colors[i+1]-1, c.last))
		}
		for color := first; color <= last && planned > 0; color++ {
			if load > c.capacity(color)*(1+tolerance) {
				if !c.yield(Fault{Kind: OverCapacity, Color: color, Amount: load}) {
					return false
				}
				break
			}
		}
	}
	return true
}

func (p *Problem) capacity(color Color) float64 {
	capacity := cmp.Or(p.Capacity, math.Inf(1))
	if int(color) <= len(p.Capacities) {
		return min(capacity, p.Capacities[color-1])
	}
	return capacity
}

// An excess is a stretch of colors, or a value, at which a group is over its limit.
type excess struct {
	// node starts there, or is -1 if none does.
	node int
	// inWindow counts the units in the window that ends there, and over those that are there and over the limit.
	inWindow, over, length int
	// first is where a stretch of colors begins, and None for a value.
	first Color
}

func (c *checker) checkLimits(index int) bool {
	rule := &c.Rules[index]
	for group := range rule.AtMost {
		for e := range c.excesses(rule, group, c.colors) {
			if e.node >= 0 && !c.factsAloneAt(rule.Groups[group], rule.Window, e.first, c.colors) && !c.yield(Fault{Kind: OverLimit, Rule: index, Group: group, Node: e.node, Color: c.colors[e.node], Amount: float64(e.inWindow)}) {
				return false
			}
		}
	}
	return true
}

func (p *Problem) costOverLimits(rule *Rule, colors Coloring) float64 {
	cost := 0.0
	for group := range rule.AtMost {
		weight := heaviest(rule.Groups[group])
		for e := range p.excesses(rule, group, colors) {
			cost += weight * float64(e.over) * float64(e.length)
		}
	}
	return cost
}

// heaviest returns the weight that a group has in a penalty.
func heaviest(group []Member) (weight float64) {
	for _, member := range group {
		weight = max(weight, member.Weight)
	}
	return weight
}

// placed returns the nodes of a group whose colors exist, each once and in increasing order.
func (p *Problem) placed(group []Member, colors Coloring) (nodes []int) {
	for _, member := range group {
		if p.exists(colors[member.Node]) {
			nodes = append(nodes, member.Node)
		}
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

func (p *Problem) excesses(rule *Rule, group int, colors Coloring) iter.Seq[excess] {
	return p.excessesAmong(p.placed(rule.Groups[group], colors), rule, group, colors)
}

// excessesAmong counts only some of a group's nodes, which it may reorder.
func (p *Problem) excessesAmong(nodes []int, rule *Rule, group int, colors Coloring) iter.Seq[excess] {
	loads := loadsOf(rule.Groups[group])
	if rule.countsPlaces() {
		return p.excessesByPlace(nodes, loads, rule.AtMost[group], max(rule.Window, 1), colors)
	}
	return p.excessesByValue(nodes, loads, rule, rule.AtMost[group], colors)
}

// groupLoads has the nodes of a group that count for more than one unit.
type groupLoads map[int]int

func loadsOf(group []Member) (loads groupLoads) {
	for _, member := range group {
		if member.Load > loads.of(member.Node) {
			if loads == nil {
				loads = groupLoads{}
			}
			loads[member.Node] = member.Load
		}
	}
	return loads
}

func (l groupLoads) of(node int) int { return max(l[node], 1) }

// total counts a node as often as it is listed.
func (l groupLoads) total(group []Member) (units int) {
	for _, member := range group {
		units += l.of(member.Node)
	}
	return units
}

func (p *Problem) excessesByPlace(nodes []int, loads groupLoads, limit, window int, colors Coloring) iter.Seq[excess] {
	type event struct {
		at                      int64
		present, inWindow, node int
	}
	var events []event
	for _, node := range nodes {
		if p.isMilestone(node) {
			continue
		}
		last, load := int64(p.lastOf(node, colors[node])), loads.of(node)
		events = append(events, event{int64(colors[node]), load, load, node}, event{last + 1, -load, 0, -1}, event{last + int64(window), 0, -load, -1})
	}
	slices.SortFunc(events, func(a, b event) int { return cmp.Or(cmp.Compare(a.at, b.at), a.node-b.node) })
	return func(yield func(excess) bool) {
		present, inWindow := 0, 0
		for i, e := range events {
			present, inWindow = present+e.present, inWindow+e.inWindow
			if over := min(present, inWindow-limit); over > 0 && events[i+1].at > e.at && !yield(excess{e.node, inWindow, over, int(events[i+1].at - e.at), Color(e.at)}) {
				return
			}
		}
	}
}

// countsPlaces reports whether a limit or a distance goes by the colors that nodes occupy, and not by the values of their first colors.
func (r *Rule) countsPlaces() bool { return r.By == nil && r.Modulo == 0 }

// reach is how far below its highest value a window of values goes.
func (r *Rule) reach() float64 { return float64(max(r.Window, 1)-1) * (1 + tolerance) }

// valueOf returns the value of a color under a limit that does not count places.
func (p *Problem) valueOf(rule *Rule, color Color) float64 {
	x := p.position(color)
	if rule.By != nil {
		x = rule.By[color-1]
	}
	if circle := float64(rule.Modulo); circle > 0 { // rounded, so that remainders of decimal numbers compare equal
		x = math.Mod(math.Round((x-circle*math.Floor(x/circle))*1e6)/1e6, circle)
	}
	return x
}

func (p *Problem) excessesByValue(nodes []int, loads groupLoads, rule *Rule, limit int, colors Coloring) iter.Seq[excess] {
	circle, reach := float64(rule.Modulo), rule.reach()
	value := func(node int) float64 { return p.valueOf(rule, colors[node]) }
	slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(value(a), value(b)) })
	// behind is the distance from the jth node to the ith, where a negative j lies one turn of the circle back.
	behind := func(i, j int) float64 {
		switch {
		case j >= 0:
			return value(nodes[i]) - value(nodes[j])
		case circle > 0 && j > i-len(nodes):
			return value(nodes[i]) + circle - value(nodes[j+len(nodes)])
		}
		return math.Inf(1)
	}
	return func(yield func(excess) bool) {
		oldest, present, inWindow := -len(nodes), 0, 0
		for _, node := range nodes {
			inWindow += loads.of(node)
		}
		for i, node := range nodes {
			if present, inWindow = present+loads.of(node), inWindow+loads.of(node); i+1 < len(nodes) && behind(i+1, i) == 0 {
				continue
			}
			for behind(i, oldest) > reach {
				inWindow -= loads.of(nodes[(oldest+len(nodes))%len(nodes)])
				oldest++
			}
			if inWindow > limit && !yield(excess{node, inWindow, min(present, inWindow-limit), 1, None}) {
				return
			}
			present = 0
		}
	}
}
