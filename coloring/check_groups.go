package coloring

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// This is the checker's reading of a large group. Members that differ in nothing but weight form a cell, and all the pairs
// between two cells break a rule alike. So the work follows the cells that lie near each other, and not the pairs.

// A cell is members with one gap and one duration, whose colors lie at one place. They are in order of weight.
type cell struct {
	// from and to are where the members' colors begin and end, as the rule measures.
	from, to float64
	members  []Member
}

// cells returns those of the members whose colors exist, in the order of their places.
func (p *Problem) cells(penalty *Penalty, group []Member, colors Coloring) (cells []cell) {
	type placedMember struct {
		Member
		from, to float64
		length   Color
	}
	rule, position := penalty.Rule, p.position
	if penalty.ByDistance != nil {
		position = place
	}
	placed := make([]placedMember, 0, len(group))
	for _, member := range group {
		color := colors[member.Node]
		if !p.exists(color) {
			continue
		}
		m := placedMember{Member: member, from: position(color)}
		if rule.By != nil {
			m.from = rule.By[color-1]
		}
		if rule.Modulo > 0 {
			m.from = math.Mod(m.from, float64(rule.Modulo))
		}
		if m.to = m.from; rule.countsPlaces() {
			last := p.lastOf(member.Node, color)
			m.to, m.length = position(min(max(last, color), p.lastColor())), last-color
		}
		placed = append(placed, m)
	}
	compareCells := func(a, b placedMember) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.length, b.length), cmp.Compare(a.Gap, b.Gap))
	}
	slices.SortFunc(placed, func(a, b placedMember) int {
		return cmp.Or(compareCells(a, b), cmp.Compare(a.Weight, b.Weight), a.Node-b.Node)
	})
	members, first := make([]Member, len(placed)), 0
	for i, m := range placed {
		if members[i] = m.Member; i+1 == len(placed) || compareCells(m, placed[i+1]) != 0 {
			cells, first = append(cells, cell{m.from, m.to, members[first : i+1]}), i+1
		}
	}
	return cells
}

// reach returns a distance beyond which no pair of a group costs anything, from the end of one cell to the start of a later one.
func (p *Problem) reach(penalty *Penalty, group []Member) (reach float64) {
	switch rule := penalty.Rule; {
	case rule.Modulo > 0:
		return math.Inf(1)
	case penalty.ByDistance != nil:
		return float64(len(penalty.ByDistance))
	case !rule.isApart(), p.Durations != nil && rule.By == nil && !slices.IsSorted(p.Palette):
		return math.Inf(1)
	}
	for _, member := range group {
		reach = max(reach, member.Gap)
	}
	return reach
}

// A cellPair is two cells, or one twice, whose pairs each cost a unit times their weight.
type cellPair struct {
	a, b []Member
	same bool
	unit float64
}

// costlyCells yields the cells of a large group whose pairs cost anything. For a hard rule, those are the pairs that break it.
func (p *Problem) costlyCells(penalty *Penalty, group []Member, colors Coloring) iter.Seq[cellPair] {
	return func(yield func(cellPair) bool) {
		cells, reach := p.cells(penalty, group, colors), p.reach(penalty, group)
		for i, a := range cells {
			for j := i + int(oneIf(len(a.members) == 1)); j < len(cells) && cells[j].from-a.to <= reach; j++ {
				b := cells[j].members
				pair, backGap := penalty.Rule.pairOf(a.members[0], b[len(b)-1])
				if unit := p.pairCost(penalty, pair, backGap, colors); unit > 0 && !yield(cellPair{a.members, b, i == j, unit}) {
					return
				}
			}
		}
	}
}

// total returns what all the pairs cost.
func (c cellPair) total() (sum float64) {
	if a, b := c.a, c.b; a[0].Weight == a[len(a)-1].Weight && b[0].Weight == b[len(b)-1].Weight {
		sum = float64(len(a)) * (float64(len(b)) - oneIf(c.same)) * max(a[0].Weight, b[0].Weight)
		return c.unit * sum / (1 + oneIf(c.same))
	}
	if c.same {
		for lighter, member := range c.a {
			sum += float64(lighter) * member.Weight
		}
		return c.unit * sum
	}
	for _, share := range c.shares(c.a, c.b) {
		sum += share
	}
	return sum
}

// shares yields each member of one of the two cells, with what its pairs with the other cell cost.
func (c cellPair) shares(own, others []Member) iter.Seq2[Member, float64] {
	return func(yield func(Member, float64) bool) {
		lighter, heavier := len(others), 0.0
		for _, member := range slices.Backward(own) {
			for ; lighter > 0 && others[lighter-1].Weight > member.Weight; lighter-- {
				heavier += others[lighter-1].Weight
			}
			if !yield(member, c.unit*(heavier+(float64(lighter)-oneIf(c.same))*member.Weight)) {
				return
			}
		}
	}
}

// checkLargeGroup reports the pairs of a large group that break one of the Rules, unless report has seen them before.
func (c *checker) checkLargeGroup(index int, group []Member, report func(Fault) bool) bool {
	rule, listedAt := &c.Rules[index], map[int]int{}
	for i := 0; rule.Directed && i < len(group); i++ { // of two nodes in one color, a fault names first the one that is listed first
		listedAt[group[i].Node] = i
	}
	for cells := range c.costlyCells(&Penalty{Rule: rule}, group, c.colors) {
		for i, a := range cells.a {
			for _, b := range cells.b[(i+1)*int(oneIf(cells.same)):] {
				pair, backGap := rule.pairOf(a, b)
				if listedAt[b.Node] < listedAt[a.Node] {
					pair, backGap = rule.pairOf(b, a)
				}
				if !report(c.pairFault(index, pair, backGap, c.colors)) {
					return false
				}
			}
		}
	}
	return true
}
