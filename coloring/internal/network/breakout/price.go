package breakout

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// anyExcess is the part of a node that any weight above a capacity counts for, so that it is felt.
const anyExcess = 0.25

// price sets byChoice to the weight of the rules that each choice of a variable would break, and returns the work.
func (w *weighting) price(variable int32) (work int) {
	nodes, c, byRank := w.Variables[variable].Nodes, w.choicesOf(variable), w.byRank
	w.byChoice = lists.Zeroed(w.byChoice, len(c.values))
	for i, node := range nodes {
		clear(byRank)
		arcs := w.arcsOf(node)
		for j, arc := range arcs {
			weight := int64(arc.weight)
			byRank[arc.barred.first] += weight
			byRank[arc.barred.last+1] -= weight
			if arc.barred == scattered {
				far := w.Hard.Of(node)[j]
				for _, blocked := range w.open.blocked(far.Relation, w.nodes.Color[far.Node]) {
					byRank[blocked.first] += weight
					byRank[blocked.last+1] -= weight
					work += 6
				}
			}
		}
		work += 4 * len(arcs)
		var sum int64
		for rank, change := range byRank {
			sum += change
			byRank[rank] = sum
		}
		for choice := range w.byChoice {
			w.byChoice[choice] += byRank[c.ranks[choice*len(nodes)+i]]
		}
	}
	return work + w.addLimits(variable) + len(nodes)*len(byRank) + 3*len(c.ranks) + 50
}

// addLimits adds the capacities and the quotas to byChoice. It returns its work, and what the open colors have counted.
func (w *weighting) addLimits(variable int32) (work int) {
	if c := w.choicesOf(variable); w.byClass {
		w.priceLoads(w.Variables[variable].Nodes, c)
		work += 10 * len(c.ranks)
	}
	if w.state != nil && w.LimitWork(variable) > 0 {
		work += w.priceLimits(variable)
	}
	work, w.open.work = work+w.open.work, 0
	return work
}

func (w *weighting) priceLoads(nodes []int32, c *choices) {
	excess := func(rank int32) float64 {
		if over := w.overload(rank, w.added[rank]); over > 0 {
			return anyExcess + over/w.meanWeight
		}
		return 0
	}
	for _, node := range nodes {
		w.added[w.nodes.Color[node]] -= w.Weights.Of(node)
	}
	for choice := range w.byChoice {
		ranks, cost := c.ranks[choice*len(nodes):][:len(nodes)], 0.0
		for i, rank := range ranks {
			before := excess(rank)
			w.added[rank] += w.Weights.Of(nodes[i])
			cost += w.classWeight[rank] * (excess(rank) - before)
		}
		for i, rank := range ranks {
			w.added[rank] -= w.Weights.Of(nodes[i])
		}
		w.byChoice[choice] += int64(cost)
	}
	clear(w.added)
}

// cheapest returns one of the cheapest choices that were priced, at random.
func (w *weighting) cheapest() int32 {
	best, least, ties := 0, int64(math.MaxInt64), 0
	for choice, cost := range w.byChoice {
		if cost < least {
			best, least, ties = choice, cost, 1
		} else if cost == least {
			if ties++; w.random.Below(ties) == 0 {
				best = choice
			}
		}
	}
	return int32(best)
}

// lowestCheapest returns the one of the cheapest choices that were priced whose highest color is the lowest.
func (w *weighting) lowestCheapest(variable int32) int32 {
	v, values, least := &w.Variables[variable], w.choicesOf(variable).values, slices.Min(w.byChoice)
	best, lowest := 0, int32(math.MaxInt32)
	for choice, cost := range w.byChoice {
		if highest := w.Highest(v, values[choice]); cost == least && highest < lowest {
			best, lowest = choice, highest
		}
	}
	return int32(best)
}

// cheapestClosed returns the colors of the value, of those with a color that a plan does not use, in which a variable
// would break the least weight beside that plan. It returns nil if there is none.
func (w *weighting) cheapestClosed(variable int32, plan []int32) (colors []int32) {
	v, inUse, least := &w.Variables[variable], lists.NewNumbering(spec.InUse(plan)), math.Inf(1)
	for value := range int32(v.Size()) {
		if !slices.ContainsFunc(v.Colors(value), func(color int32) bool { return inUse.Of(color) == 0 }) {
			continue
		}
		cost := float64(unit)
		for i, color := range v.Colors(value) {
			for j, arc := range w.Hard.Of(v.Nodes[i]) {
				cost += float64(w.arcsOf(v.Nodes[i])[j].weight) * w.Relations[arc.Relation].Cost(color, plan[arc.Node])
			}
		}
		if cost *= 1 + w.random.Float(); cost < least {
			colors, least = v.Colors(value), cost
		}
	}
	return colors
}
