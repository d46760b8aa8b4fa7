package coloring

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// MoveColors returns the colors that are worth asking Moves about, in increasing order, and how many there are in all.
// Those are the colors that exist and are not in a clock's past, and the node's own. If the colors have no bound, they are those up to the first that is
// beyond all in use, the ones that the node's pin and lists name, and the first that clears all its gaps.
//
// Of more than limit, it returns the node's own color, then the ones that are named or just clear another node, and then
// those nearest its own.
func MoveColors(problem Problem, coloring Coloring, node, limit int) (colors []Color, total int) {
	m := newMover(problem, coloring, node)
	own, last := m.colors[node], m.lastColor()
	named, edges := m.namedColors(), m.edges()
	var beyond []Color // the colors that count although they are above last
	if m.Palette == nil && m.MaxColors == 0 {
		last = min(m.Highest(m.colors), MaxColor-1) + 1
		beyond = append(slices.Clone(named), slices.Max(append(edges, last)))
	}
	beyond = lists.Distinct(slices.DeleteFunc(append(beyond, own), func(color Color) bool { return color <= last }))
	first := Color(1)
	if m.Clock != nil { // of whose past only the node's own color counts
		first = max(m.Clock.Now, 1)
		if last = max(last, first); own != None && own < first {
			beyond = slices.Insert(beyond, 0, own)
		}
	}
	total = int(last-first+1) + len(beyond)

	chosen := map[Color]bool{}
	choose := func(most int, candidates ...Color) {
		slices.SortFunc(candidates, func(a, b Color) int {
			return cmp.Or(cmp.Compare(max(a-own, own-a), max(b-own, own-b)), cmp.Compare(a, b))
		})
		for _, color := range candidates {
			if _, counts := slices.BinarySearch(beyond, color); len(chosen) < most && (counts || color >= first && color <= last) {
				chosen[color] = true
			}
		}
	}
	limit = min(limit, total)
	choose(limit, own)
	choose(limit, slices.Concat(named, beyond)...)
	choose(limit-limit/4, append(edges, first, last-m.length(node)+1)...)
	for center, step := min(max(own, first), last), Color(0); len(chosen) < limit; step++ {
		choose(limit, center-step, center+step)
	}
	return slices.Sorted(maps.Keys(chosen)), total
}

// namedColors lists those that the node is pinned to, is allowed or prefers, and those that are forbidden to it with the next.
func (m *mover) namedColors() (colors []Color) {
	if m.Pinned != nil {
		colors = append(colors, m.Pinned[m.node])
	}
	if m.Allowed != nil {
		colors = append(colors, m.Allowed[m.node]...)
	}
	for i := 0; m.Forbidden != nil && i < len(m.Forbidden[m.node]); i++ {
		colors = append(colors, m.Forbidden[m.node][i], m.Forbidden[m.node][i]+1)
	}
	if len(m.Earliest) > 0 {
		colors = append(colors, m.Earliest[m.node])
	}
	for _, penalty := range m.Penalties {
		if penalty.Prefer != nil {
			colors = append(colors, penalty.Prefer[m.node]...)
		}
	}
	return slices.DeleteFunc(colors, func(color Color) bool { return !m.exists(color) })
}

// edges lists the colors at which the node would be just clear of one that it has a hard rule with, on either side. A
// stretch of free colors begins and ends at such colors.
func (m *mover) edges() (colors []Color) {
	clearOf := func(other int, gap float64, position func(Color) float64) {
		first, last := m.colors[other], m.lastOf(other, m.colors[other])
		if !m.exists(first) || !m.exists(last) {
			return
		}
		steps := func(from, direction Color, room int) Color {
			return 1 + Color(sort.Search(room, func(i int) bool {
				return math.Abs(position(from+direction*Color(i+1))-position(from)) >= leastDistance(gap)
			}))
		}
		colors = append(colors, first-steps(first, -1, int(first)-1)-(m.length(m.node)-1), last+steps(last, 1, int(m.lastColor()-last)))
	}
	for other, gap := range m.conflicts {
		clearOf(other, gap, m.position)
	}
	colors = append(colors, m.resourceEdges()...)
	highest := m.Highest(m.colors)
	for _, open := range m.Clock.calendar(m.node) {
		if colors = append(colors, open.First); open.First > max(highest, m.Clock.Now) {
			break
		}
	}
	for index, part := range m.hard {
		rule := &m.Rules[index]
		for _, pair := range part.pairs {
			switch other := m.partner(pair.Node, pair.Other); rule.Kind {
			case Together:
				colors = append(colors, m.colors[other])
			case Before:
				if clearOf(other, pair.Gap, place); pair.MaxGap > 0 {
					clearOf(other, math.Floor(pair.MaxGap), place)
				}
			default:
				if clearOf(other, pair.Gap, m.position); pair.backGap != pair.Gap {
					clearOf(other, pair.backGap, m.position)
				}
			}
		}
		for _, group := range part.groups {
			for _, other := range group.others {
				clearOf(other, float64(rule.Window), place)
			}
		}
	}
	return slices.DeleteFunc(colors, func(color Color) bool { return !m.exists(color) })
}

// length is a node's duration without its pauses.
func (p *Problem) length(node int) Color {
	if p.Durations == nil {
		return 1
	}
	return Color(p.Durations[node])
}
