package coloring

import (
	"fmt"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// maxListedColors bounds the lists that stand for Forbidden. Where the colors have no limit, a list counts for each node that
// shares it, since the searches go through them all.
const maxListedColors = 100_000_000

// withForbiddenAsLists returns the problem with an allowed list in place of each node's forbidden colors and its window, since the searches
// know only those, apart from the ones for resources. The colorings that are given stay as valid as they were.
func (p Problem) withForbiddenAsLists(given ...Coloring) (Problem, error) {
	if p.hasResources() || !p.hasWindows() && !slices.ContainsFunc(p.Forbidden, func(colors []Color) bool { return len(colors) > 0 }) {
		return p, nil
	}
	last, allowed := p.lastUsefulColor(given), make([][]Color, p.Graph.Nodes())
	copy(allowed, p.Allowed)
	// Nodes that are alike share a list.
	shared, listed := map[string][]Color{}, 0
	for node := range allowed {
		var (
			forbidden []Color
			window    = Stretch{1, 2 * MaxColor}
		)
		if p.Forbidden != nil && !p.isMilestone(node) {
			forbidden = lists.Distinct(slices.Clone(p.Forbidden[node]))
		}
		if len(p.Earliest) > 0 {
			window.First = max(p.Earliest[node], 1)
		}
		if len(p.Latest) > 0 && p.Latest[node] != None {
			window.Last = p.Latest[node]
		}
		if len(forbidden) == 0 && window == (Stretch{1, 2 * MaxColor}) {
			continue
		}
		meets := func(first Color) bool {
			next, _ := slices.BinarySearch(forbidden, first)
			return next < len(forbidden) && forbidden[next] <= p.lastOf(node, first) || first < window.First || p.lastOf(node, first) > window.Last
		}
		if allowed[node] != nil {
			allowed[node] = slices.DeleteFunc(slices.Clone(allowed[node]), meets)
			continue
		}
		key := fmt.Sprint(p.lastOf(node, 1), window, forbidden)
		if shared[key] == nil || p.lastColor() == MaxColor {
			listed += int(last)
		}
		if listed > maxListedColors {
			return p, fmt.Errorf("the nodes with forbidden, earliest or latest colors may each take up to %d colors, which are too many to list: limit the colors", last)
		}
		if shared[key] == nil {
			shared[key] = make([]Color, 0, last)
			for color := Color(1); color <= last; color++ {
				if !meets(color) {
					shared[key] = append(shared[key], color)
				}
			}
		}
		allowed[node] = shared[key]
	}
	p.Allowed, p.Forbidden, p.Earliest, p.Latest = allowed, nil, nil, nil
	return p, nil
}

// lastUsefulColor returns a color that no node has to start beyond, in the best coloring or in the least repair.
//
// Above all colors that the problem names, a stretch that no node occupies can be shortened by whole turns of every modulo,
// as long as it stays wider than any rule reaches. With conflicts and a capacity alone, whole classes can move there.
func (p *Problem) lastUsefulColor(given []Coloring) Color {
	rules, hasTables := slices.Clone(p.Rules), p.Palette != nil || p.Capacities != nil
	named := slices.Concat(p.Forbidden, p.Allowed, [][]Color{p.Pinned, p.Stored, p.Boundaries, p.Earliest}, lists.Map(given, func(c Coloring) []Color { return c }))
	reach, turn := p.Graph.widestGap, 1.0
	for _, penalty := range p.Penalties {
		if penalty.Rule != nil {
			rules = append(rules, *penalty.Rule)
		}
		named, reach = append(named, penalty.Prefer...), max(reach, float64(len(penalty.ByDistance)))
		named, hasTables = append(named, []Color{Color(len(penalty.ColorCosts))}), hasTables || penalty.ChangeBy != nil
	}
	moduli := map[int]bool{}
	for _, rule := range rules {
		if rule.Modulo > 0 && !moduli[rule.Modulo] {
			turn, moduli[rule.Modulo] = turn*float64(rule.Modulo), true
		}
		reach, hasTables = max(reach, rule.widestDistance()), hasTables || rule.By != nil
	}
	if hasTables {
		return p.lastColor()
	}
	highest := None
	for _, colors := range named {
		for _, color := range colors {
			if color <= MaxColor {
				highest = max(highest, color)
			}
		}
	}
	ahead, room := p.Graph.Nodes(), math.Ceil(reach)+turn
	if len(p.Rules)+len(p.Penalties) == 0 && p.Durations == nil {
		ahead, room = min(ahead, p.classesOfFirstFit()), 2*room-1
	}
	last := float64(highest) + float64(ahead)*room
	for _, duration := range p.Durations {
		last += float64(duration)
	}
	return Color(min(last, float64(p.lastColor())))
}

// classesOfFirstFit bounds the classes that the nodes need if each takes the first that has no neighbor and has room, the
// heaviest first. A class without room for a node is then more than half full.
func (p *Problem) classesOfFirstFit() int {
	degree, weight := 0, 0.0
	for node := range p.Graph.Nodes() {
		degree, weight = max(degree, p.Graph.degree(node)), weight+p.weight(node)
	}
	if p.Capacity == 0 {
		return degree + 1
	}
	return degree + 1 + int(min(2*weight/p.Capacity, MaxNodes))
}

// widestDistance is the widest that matters to the rule.
func (r Rule) widestDistance() float64 {
	widest := float64(r.Window)
	for _, pair := range r.Pairs {
		widest = max(widest, pair.Gap, pair.MaxGap)
	}
	for _, group := range r.Groups {
		for _, member := range group {
			widest = max(widest, member.Gap)
		}
	}
	return widest
}
