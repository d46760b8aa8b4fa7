package coloring

import (
	"cmp"
	"math"
	"slices"
)

// This is the checker's own reading of the rules and the penalties. The searches have theirs in package rule.

// checkRules reports each pair once for each rule and gap, however often it is listed.
func (c *checker) checkRules() bool {
	for index, rule := range c.Rules {
		if !c.checkLimits(index) {
			return false
		}
		reported := map[Fault]bool{}
		report := func(fault Fault) bool {
			known := reported[fault]
			reported[fault] = true
			return known || c.yield(fault)
		}
		rest, large := rule.splitLarge()
		for pair, backGap := range rest.pairsWithBackGaps() {
			if c.breaks(&rule, pair, backGap, c.colors) && !report(c.pairFault(index, pair, backGap, c.colors)) {
				return false
			}
		}
		for _, group := range large {
			if !c.checkLargeGroup(index, group, report) {
				return false
			}
		}
	}
	return true
}

// pairFault describes a pair that breaks one of the Rules.
func (p *Problem) pairFault(index int, pair Pair, backGap float64, colors Coloring) Fault {
	rule := &p.Rules[index]
	fault := Fault{Kind: FaultKind(cmp.Or(rule.Kind, Apart)), Rule: index, Node: pair.Node, Other: pair.Other, Amount: pair.Gap}
	switch {
	case rule.Kind == Before && pair.exceededBy(p.lead(rule, pair, colors)):
		fault.Kind, fault.Amount = TooFar, pair.MaxGap
	case rule.Directed && rule.comesFirst(colors[pair.Other], colors[pair.Node]):
		fault.Node, fault.Other, fault.Amount = pair.Other, pair.Node, backGap
	case !rule.Directed && rule.Kind != Before:
		fault.Node, fault.Other = min(pair.Node, pair.Other), max(pair.Node, pair.Other)
	}
	return fault
}

func (p *Problem) exists(color Color) bool { return color > None && color <= p.lastColor() }

// breaks is false for a pair in which a node has no color that exists.
func (p *Problem) breaks(rule *Rule, pair Pair, backGap float64, colors Coloring) bool {
	a, b := colors[pair.Node], colors[pair.Other]
	if !p.exists(a) || !p.exists(b) {
		return false
	}
	switch rule.Kind {
	case Together:
		return rule.distance(a, b, p.position) > 0
	case Exactly:
		return math.Abs(rule.distance(a, b, p.position)-pair.Gap) > pair.Gap-leastDistance(pair.Gap)
	case Before:
		lead := p.lead(rule, pair, colors)
		return lead == 0 || lead < leastDistance(pair.Gap) || pair.exceededBy(lead)
	default:
		if p.sparesMilestone(rule, pair) {
			return false
		}
		if rule.comesFirst(b, a) {
			pair.Gap = backGap
		}
		distance := p.distanceBetween(rule, pair, colors, p.position)
		return distance == 0 || distance < leastDistance(pair.Gap)
	}
}

// lead returns how far a pair's Node is before its Other, or 0 if it is not.
func (p *Problem) lead(rule *Rule, pair Pair, colors Coloring) float64 {
	a, b := colors[pair.Node], colors[pair.Other]
	if rule.By == nil {
		a = p.lastOf(pair.Node, a)
	}
	return rule.distance(a, b, place) * oneIf(rule.comesFirst(a, b))
}

func (p Pair) exceededBy(distance float64) bool {
	return p.MaxGap > 0 && distance-p.MaxGap > p.MaxGap-leastDistance(p.MaxGap)
}

// sparesMilestone reports whether a distance is between occupied colors, and one of the pair occupies none.
func (p *Problem) sparesMilestone(rule *Rule, pair Pair) bool {
	return rule.countsPlaces() && (p.isMilestone(pair.Node) || p.isMilestone(pair.Other))
}

func place(color Color) float64 { return float64(color) }

func (r *Rule) comesFirst(a, b Color) bool {
	if r.By != nil {
		return r.By[a-1] < r.By[b-1]
	}
	return a < b
}

// distanceBetween measures from the end of one node to the start of the other, unless the rule compares first colors.
func (p *Problem) distanceBetween(rule *Rule, pair Pair, colors Coloring, position func(Color) float64) float64 {
	if p.Durations == nil || rule.By != nil || rule.Modulo > 0 {
		return rule.distance(colors[pair.Node], colors[pair.Other], position)
	}
	end, start := p.facingEnds(pair.Node, pair.Other, colors)
	return rule.distance(min(end, start), start, position)
}

// distance measures between two colors, which lie at their positions unless the rule has values of its own.
func (r *Rule) distance(a, b Color, position func(Color) float64) float64 {
	x, y := position(a), position(b)
	if r.By != nil {
		x, y = r.By[a-1], r.By[b-1]
	}
	if r.Modulo == 0 {
		return math.Abs(x - y)
	}
	if around := math.Abs(math.Remainder(x-y, float64(r.Modulo))); around > tolerance {
		return around
	}
	return 0
}

// PenaltySums returns what a coloring costs in each of the problem's penalties, and then in those of each kind of resource. A node without a color that exists
// costs nothing, and neither do its pairs. Like Check, it uses nothing of the searches.
func (p Problem) PenaltySums(coloring Coloring) []float64 {
	if p.penaltyCount() == 0 {
		return nil
	}
	colors, sums := make(Coloring, p.Graph.Nodes()), make([]float64, p.penaltyCount())
	copy(colors, coloring)
	p.resourceCharges(colors, func(penalty, _, _ int, amount float64) { sums[penalty] += amount })
	for i, penalty := range p.Penalties {
		if penalty.Rule != nil {
			rest, large := penalty.Rule.splitLarge()
			for pair, backGap := range rest.pairsWithBackGaps() {
				sums[i] += pair.Weight * p.pairCost(&penalty, pair, backGap, colors)
			}
			for _, group := range large {
				for cells := range p.costlyCells(&penalty, group, colors) {
					sums[i] += cells.total()
				}
			}
			sums[i] += p.costOverLimits(penalty.Rule, colors)
			continue
		}
		for node, color := range colors {
			sums[i] += penalty.weight(node) * p.nodeCost(penalty, node, color)
		}
	}
	return sums
}

// Penalty returns the total of PenaltySums.
func (p Problem) Penalty(coloring Coloring) float64 {
	total := 0.0
	for _, sum := range p.PenaltySums(coloring) {
		total += sum
	}
	return total
}

func (p *Problem) pairCost(penalty *Penalty, pair Pair, backGap float64, colors Coloring) float64 {
	if penalty.ByDistance == nil {
		return oneIf(p.breaks(penalty.Rule, pair, backGap, colors))
	}
	if p.exists(colors[pair.Node]) && p.exists(colors[pair.Other]) && !p.sparesMilestone(penalty.Rule, pair) {
		if distance := p.distanceBetween(penalty.Rule, pair, colors, place); distance < float64(len(penalty.ByDistance)) {
			return penalty.ByDistance[int(distance)]
		}
	}
	return 0
}

func (p *Penalty) weight(node int) float64 {
	if p.Weights == nil {
		return 1
	}
	return p.Weights[node]
}

func (p Problem) nodeCost(penalty Penalty, node int, color Color) float64 {
	switch {
	case !p.exists(color):
	case penalty.Change, penalty.Shift:
		return p.moveCost(penalty, node, color)
	case penalty.Late != nil:
		return max(float64(p.lastOf(node, color))-penalty.Late[node], 0)
	case penalty.Prefer != nil:
		return oneIf(penalty.Prefer[node] != nil && !slices.Contains(penalty.Prefer[node], color))
	case penalty.Throughout:
		sum := 0.0
		for last := p.lastOf(node, color); color <= last && int(color) <= len(penalty.ColorCosts); color++ {
			sum += penalty.ColorCosts[color-1]
		}
		return sum
	case int(color) <= len(penalty.ColorCosts):
		return penalty.ColorCosts[color-1]
	}
	return 0
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
