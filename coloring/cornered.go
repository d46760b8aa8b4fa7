package coloring

import (
	"cmp"
	"slices"
	"sort"
)

// fixedColors returns the color of each node that may have only one, unless that does not exist, and None for the
// others. It returns nil if there is no such node.
func (p Problem) fixedColors() Coloring {
	var fixed Coloring
	for node := range p.Graph.Nodes() {
		if choices := p.choices(node); len(choices) == 1 && choices[0] <= p.lastColor() {
			if fixed == nil {
				fixed = make(Coloring, p.Graph.Nodes())
			}
			fixed[node] = choices[0]
		}
	}
	return fixed
}

// cornered returns an obstacle if the fixed colors of its neighbors rule out the node's whole list, which must have a
// color that exists.
//
// In order of position, each such neighbor rules out one range of the list, so the question is whether ranges cover it.
func (p Problem) cornered(node int, fixed Coloring) *NoPlanError {
	last := p.lastColor()
	// One free color settles it without a sort, and the highest is the least often taken.
	if highest := slices.Max(p.Allowed[node]); highest <= last && !p.ruledOut(node, highest, fixed) {
		return nil
	}
	list := slices.DeleteFunc(slices.Clone(p.Allowed[node]), func(color Color) bool { return color > last })
	slices.SortFunc(list, func(a, b Color) int { return cmp.Compare(p.position(a), p.position(b)) })
	list = slices.Compact(list)
	positions := make([]float64, len(list))
	for i, color := range list {
		positions[i] = p.position(color)
	}
	type cover struct{ end, blocker int }
	longest := make([]cover, len(list)+1) // of the ranges that start at each index
	for other, gap := range p.Graph.Gaps(node) {
		if fixed[other] == None {
			continue
		}
		blocked := func(i int) bool {
			return list[i] == fixed[other] || gap > 0 && p.closerThan(gap, fixed[other], list[i])
		}
		middle, _ := slices.BinarySearch(positions, p.position(fixed[other]))
		start, end := middle, middle
		if gap > 0 {
			start = sort.Search(middle, blocked)
			end += sort.Search(len(list)-middle, func(i int) bool { return !blocked(middle + i) })
		} else if middle < len(list) && blocked(middle) {
			end++
		}
		if end > longest[start].end {
			longest[start] = cover{end, other}
		}
	}
	var blockers []int
	for i, covered, best := 0, 0, (cover{}); i < len(list); i++ {
		if longest[i].end > best.end {
			best = longest[i]
		}
		if best.end <= i {
			return nil
		}
		if i == covered {
			blockers, covered = append(blockers, best.blocker), best.end
		}
	}
	slices.Sort(blockers)
	return &NoPlanError{Obstacle: Cornered, Nodes: append([]int{node}, blockers...)}
}

// ruledOut reports whether the fixed color of a neighbor keeps the node from having this one.
func (p Problem) ruledOut(node int, color Color, fixed Coloring) bool {
	for other, gap := range p.Graph.Gaps(node) {
		if fixed[other] == color || gap > 0 && p.closerThan(gap, fixed[other], color) {
			return true
		}
	}
	return false
}
