package coloring

import (
	"math"
	"slices"
)

// findObstacle looks for the contradictions that need no search.
func (p Problem) findObstacle() *NoPlanError {
	fixed := p.fixedColors()
	for node := range p.Graph.Nodes() {
		if obstacle := p.obstacleAt(node, fixed); obstacle != nil {
			return obstacle
		}
	}
	// What the checker finds among the pins alone, no coloring can fix.
	for fault := range Check(p, p.Pinned) {
		switch fault.Kind {
		case Clash, GapTooSmall:
			return &NoPlanError{Obstacle: PinsConflict, Nodes: []int{fault.Node, fault.Other}, Color: fault.Color, Need: fault.Amount}
		case OverCapacity:
			return &NoPlanError{Obstacle: TooHeavy, Nodes: p.pinnedTo()[fault.Color], Color: fault.Color, Need: fault.Amount, Limit: p.Capacity}
		case TooManyColors:
			var nodes []int
			for _, class := range p.pinnedTo() {
				nodes = append(nodes, class[0])
			}
			return &NoPlanError{Obstacle: TooManyPins, Nodes: slices.Sorted(slices.Values(nodes)), Need: fault.Amount, Limit: float64(p.MaxColors)}
		default:
		}
	}
	if need := p.colorsForWeight(); need > p.colorLimit() {
		return &NoPlanError{Obstacle: TooMuchWeight, Need: float64(need), Limit: float64(p.colorLimit())}
	}
	return nil
}

func (p Problem) obstacleAt(node int, fixed Coloring) *NoPlanError {
	var list []Color
	if p.Allowed != nil {
		list = p.Allowed[node]
	}
	switch pin, choices := p.pin(node), p.choices(node); {
	case list != nil && len(list) == 0:
		return &NoPlanError{Obstacle: EmptyList, Nodes: []int{node}}
	case list != nil && pin != None && !slices.Contains(list, pin):
		return &NoPlanError{Obstacle: PinNotAllowed, Nodes: []int{node}, Color: pin}
	case choices != nil && slices.Min(choices) > p.lastColor():
		return &NoPlanError{Obstacle: BeyondMax, Nodes: []int{node}, Limit: float64(p.lastColor())}
	case p.Capacity > 0 && p.weight(node) > p.Capacity*(1+tolerance):
		return &NoPlanError{Obstacle: TooHeavy, Nodes: []int{node}, Need: p.weight(node), Limit: p.Capacity}
	case list != nil && pin == None && fixed != nil:
		return p.cornered(node, fixed)
	}
	return nil
}

func (p Problem) pinnedTo() map[Color][]int {
	classes := map[Color][]int{}
	for node, color := range p.Pinned {
		if color != None {
			classes[color] = append(classes[color], node)
		}
	}
	return classes
}

// colorsForWeight is a lower bound from the capacity: the total must fit, and no two nodes above half of it can share.
func (p Problem) colorsForWeight() int {
	if p.Capacity == 0 {
		return 0
	}
	room, total, large := p.Capacity*(1+2*tolerance), 0.0, 0
	for node := range p.Graph.Nodes() {
		if total += p.weight(node); p.weight(node) > room/2 {
			large++
		}
	}
	return max(int(math.Ceil(total/room)), large)
}

// countBound is the lower bound on the number of colors that the constraints give without a search.
func (p Problem) countBound() int {
	return max(p.colorsForWeight(), p.Pinned.Count(), min(p.Graph.Nodes(), p.Graph.Conflicts()+1, 2))
}

// lowestNeeded is a lower bound on the highest color: each node must have one of its own.
func (p Problem) lowestNeeded() int {
	bound := 0
	for node := range p.Graph.Nodes() {
		if choices := p.choices(node); choices != nil {
			bound = max(bound, int(slices.Min(choices)))
		}
	}
	return bound
}

// widestConflict returns two nodes whose gap is the widest.
func (p Problem) widestConflict() []int {
	for node := range p.Graph.Nodes() {
		for other, gap := range p.Graph.Gaps(node) {
			if gap == p.Graph.widestGap {
				return []int{node, other}
			}
		}
	}
	return nil
}

// cliqueSpan is a lower bound on the highest color of a clique, without a palette. In order of color its nodes form a
// path, which is no shorter than a minimum spanning tree of their gaps.
func (p Problem) cliqueSpan(clique []int) int {
	if len(clique) == 0 {
		return 0
	}
	gapTo := slices.Repeat([]float64{math.Inf(1)}, p.Graph.Nodes()) // each node's least gap to the tree
	span, latest, outside := 1, clique[0], slices.Clone(clique[1:])
	for len(outside) > 0 {
		for other, gap := range p.Graph.Gaps(latest) {
			gapTo[other] = min(gapTo[other], gap)
		}
		nearest := 0
		for i, node := range outside {
			if gapTo[node] < gapTo[outside[nearest]] {
				nearest = i
			}
		}
		latest = outside[nearest]
		span, outside = span+wholeGap(gapTo[latest]), slices.Delete(outside, nearest, nearest+1)
	}
	return span
}

// wholeGap is the least difference between two whole numbers that keeps a gap.
func wholeGap(gap float64) int {
	return int(min(max(math.Ceil(leastDistance(gap)), 1), float64(MaxColor)))
}
