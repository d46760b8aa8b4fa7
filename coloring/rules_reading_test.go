package coloring_test

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
)

// This is the test's own reading of the rules and the penalties. It goes color by color, and in whole tenths.

// occupied lists the colors of a node.
func (r ruled) occupied(node int, colors coloring.Coloring) []coloring.Color {
	var list []coloring.Color
	for color := colors[node]; color <= r.last(node, colors); color++ {
		list = append(list, color)
	}
	return list
}

// occupyNothing reports whether a rule goes by occupied colors, and one of a pair has none.
func (r ruled) occupyNothing(rule coloring.Rule, p pair) bool {
	return r.Durations != nil && rule.By == nil && rule.Modulo == 0 && r.Durations[p.Node]*r.Durations[p.Other] == 0
}

func (r ruled) keepsBoundaries(colors coloring.Coloring) bool {
	for node := range colors {
		for _, boundary := range r.Boundaries {
			if occupied := r.occupied(node, colors); slices.Contains(occupied, boundary) && slices.Contains(occupied, boundary-1) {
				return false
			}
		}
	}
	return true
}

func (r ruled) last(node int, colors coloring.Coloring) coloring.Color {
	if r.Durations == nil {
		return colors[node]
	}
	return colors[node] + coloring.Color(r.Durations[node]-1)
}

// highest is the last color occupied by the nodes whose first color exists.
func (r ruled) highest(colors coloring.Coloring) int {
	highest := 0
	for node, color := range colors {
		if color != 0 && int(color) <= r.colors {
			highest = max(highest, int(r.last(node, colors)), 1)
		}
	}
	return highest
}

func (r ruled) allExist(colors coloring.Coloring) bool {
	unbounded := r.Palette == nil && r.MaxColors == 0
	return !slices.Contains(colors, 0) && (unbounded || int(slices.Max(colors)) <= r.colors && r.highest(colors) <= r.colors)
}

// firstColors is the part of the problem that holds for first colors alone. The gaps and the weights of nodes with durations
// are not part of it.
func (r ruled) firstColors() tiny {
	t := r.tiny
	if r.Durations != nil {
		t.gaps, t.Capacity = nil, 0
	}
	return t
}

// A pair has the gap that holds when its Other comes first too.
type pair struct {
	coloring.Pair
	backGap float64
}

func pairsOf(rule coloring.Rule) []pair {
	var pairs []pair
	for _, p := range rule.Pairs {
		if pairs = append(pairs, pair{p, p.Gap}); rule.Directed {
			pairs[len(pairs)-1].backGap = 0
		}
	}
	for _, group := range rule.Groups[len(rule.AtMost):] {
		for i, a := range group {
			for _, b := range group[:i] {
				p := pair{coloring.Pair{Node: a.Node, Other: b.Node, Gap: max(a.Gap, b.Gap), Weight: max(a.Weight, b.Weight)}, max(a.Gap, b.Gap)}
				if rule.Directed {
					p.Gap, p.backGap = a.Gap, b.Gap
				}
				pairs = append(pairs, p)
			}
		}
	}
	return slices.DeleteFunc(pairs, func(p pair) bool { return p.Node == p.Other })
}

// valueOf returns where a color lies for a rule, in tenths, before any modulo.
func valueOf(rule coloring.Rule, palette []float64, color coloring.Color) int {
	switch {
	case rule.By != nil:
		return int(10 * rule.By[color-1])
	case palette != nil:
		return int(math.Round(10 * palette[color-1]))
	}
	return 10 * int(color)
}

func tenths(rule coloring.Rule, palette []float64, a, b coloring.Color) int {
	distance := valueOf(rule, palette, a) - valueOf(rule, palette, b)
	distance = max(distance, -distance)
	if circle := 10 * rule.Modulo; circle > 0 {
		return min(distance%circle, circle-distance%circle)
	}
	return distance
}

// between returns the distance from the end of one node to the start of the other, and whether the pair's Node is first.
func (r ruled) between(rule coloring.Rule, palette []float64, p pair, colors coloring.Coloring) (distance int, inOrder bool) {
	a, b := colors[p.Node], colors[p.Other]
	switch {
	case rule.By != nil || rule.Modulo > 0:
		return tenths(rule, palette, a, b), valueOf(rule, nil, a) < valueOf(rule, nil, b)
	case r.last(p.Node, colors) < b:
		return tenths(rule, palette, r.last(p.Node, colors), b), true
	case r.last(p.Other, colors) < a:
		return tenths(rule, palette, r.last(p.Other, colors), a), false
	}
	return 0, false
}

func (r ruled) holds(rule coloring.Rule, p pair, colors coloring.Coloring) bool {
	gap := int(math.Round(10 * p.Gap))
	switch rule.Kind {
	case coloring.Together:
		return tenths(rule, r.Palette, colors[p.Node], colors[p.Other]) == 0
	case coloring.Exactly:
		return tenths(rule, r.Palette, colors[p.Node], colors[p.Other]) == gap
	case coloring.Before:
		distance, inOrder := r.between(rule, nil, p, colors)
		return inOrder && distance >= gap && (p.MaxGap == 0 || distance <= int(math.Round(10*p.MaxGap)))
	default:
		if r.occupyNothing(rule, p) {
			return true
		}
		distance, inOrder := r.between(rule, r.Palette, p, colors)
		if !inOrder {
			gap = int(math.Round(10 * p.backGap))
		}
		return distance >= max(gap, 1)
	}
}

// overLimit counts, at each color or value, the nodes there that take the window which ends there over a group's limit.
func (r ruled) overLimit(rule coloring.Rule, group int, colors coloring.Coloring) int {
	points, circle := make([][]int, r.nodes), 10*rule.Modulo // of each member
	for _, member := range rule.Groups[group] {
		switch node := member.Node; {
		case circle > 0:
			points[node] = []int{valueOf(rule, r.Palette, colors[node]) % circle}
		case rule.By != nil:
			points[node] = []int{valueOf(rule, nil, colors[node])}
		case points[node] == nil:
			for _, color := range r.occupied(node, colors) {
				points[node] = append(points[node], 10*int(color))
			}
		}
	}
	over := 0
	for _, end := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(points...)))) {
		within := func(reach int) (nodes int) {
			for _, own := range points {
				if slices.ContainsFunc(own, func(point int) bool {
					return point <= end && end-point <= reach || circle > 0 && end-point+circle <= reach
				}) {
					nodes++
				}
			}
			return nodes
		}
		over += max(min(within(0), within(10*(max(rule.Window, 1)-1))-rule.AtMost[group]), 0)
	}
	return over
}

func (r ruled) weight(node int) float64 {
	if r.Weights == nil {
		return 1
	}
	return r.Weights[node]
}

func (r ruled) keepsCapacities(colors coloring.Coloring) bool {
	if r.Capacity == 0 && r.Capacities == nil {
		return true
	}
	loads := make([]float64, max(r.colors, int(slices.Max(colors)))+3) // no duration is above 3
	for node := range colors {
		for _, color := range r.occupied(node, colors) {
			if loads[color] += r.weight(node); r.Capacity > 0 && loads[color] > r.Capacity || r.Capacities != nil && loads[color] > r.Capacities[color-1] {
				return false
			}
		}
	}
	return true
}

// keepsRules judges all but the limit on changes.
func (r ruled) keepsRules(colors coloring.Coloring) bool {
	if !r.allExist(colors) || !r.firstColors().valid(colors) || !r.keepsCapacities(colors) || !r.keepsBoundaries(colors) {
		return false
	}
	for node, forbidden := range r.Forbidden {
		duration := 1
		if r.Durations != nil {
			duration = r.Durations[node]
		}
		for step := range duration {
			if slices.Contains(forbidden, colors[node]+coloring.Color(step)) {
				return false
			}
		}
	}
	for ends, gap := range r.gaps {
		if !r.holds(coloring.Rule{}, pair{coloring.Pair{Node: ends[0], Other: ends[1], Gap: gap}, gap}, colors) {
			return false
		}
	}
	for _, rule := range r.Rules {
		for group := range rule.AtMost {
			if r.overLimit(rule, group, colors) > 0 {
				return false
			}
		}
		if slices.ContainsFunc(pairsOf(rule), func(p pair) bool { return !r.holds(rule, p, colors) }) {
			return false
		}
	}
	return true
}

func (r ruled) penalty(colors coloring.Coloring) float64 {
	total := 0.0
	for _, sum := range r.penaltySums(colors) {
		total += sum
	}
	return total
}

func (r ruled) penaltySums(colors coloring.Coloring) []float64 {
	sums := make([]float64, len(r.Penalties))
	for i, penalty := range r.Penalties {
		if penalty.Rule != nil {
			sums[i] = r.ruleCost(*penalty.Rule, penalty.ByDistance, colors)
			continue
		}
		for node, color := range colors {
			weight := 1.0
			if penalty.Weights != nil {
				weight = penalty.Weights[node]
			}
			switch stored := r.Stored[node]; {
			case penalty.Shift && stored != 0:
				sums[i] += weight * float64(max(color-stored, stored-color))
			case penalty.ChangeBy != nil && stored != 0 && int(stored) <= r.colors && penalty.ChangeBy[stored-1] == penalty.ChangeBy[color-1]:
			case penalty.Change && stored != 0 && stored != color,
				penalty.Prefer != nil && penalty.Prefer[node] != nil && !slices.Contains(penalty.Prefer[node], color):
				sums[i] += weight
			case penalty.Late != nil:
				sums[i] += weight * max(float64(r.last(node, colors))-penalty.Late[node], 0)
			case int(color) <= len(penalty.ColorCosts):
				sums[i] += weight * penalty.ColorCosts[color-1]
			}
		}
	}
	return sums
}

func (r ruled) ruleCost(rule coloring.Rule, byDistance []float64, colors coloring.Coloring) float64 {
	sum := 0.0
	for group := range rule.AtMost {
		weight := 0.0
		for _, member := range rule.Groups[group] {
			weight = max(weight, member.Weight)
		}
		sum += weight * float64(r.overLimit(rule, group, colors))
	}
	for _, p := range pairsOf(rule) {
		if distance, _ := r.between(rule, nil, p, colors); distance/10 < len(byDistance) && !r.occupyNothing(rule, p) {
			sum += p.Weight * byDistance[distance/10]
		} else if byDistance == nil && !r.holds(rule, p, colors) {
			sum += p.Weight
		}
	}
	return sum
}
