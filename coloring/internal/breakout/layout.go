package breakout

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/csr"
	"github.com/ssld/ssld/coloring/internal/model"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/rule"
	"github.com/ssld/ssld/coloring/internal/spec"
)

// A layout is what all lanes read of a network.
type layout struct {
	*network.Network
	// line is the scale of the conflicts, and colors lists those of all values in the order in which they lie on it.
	line   rule.Scale
	colors []int32
	// Variables with the same values share a domain, which is one of them.
	domains  []*network.Variable
	domainOf []int32
	// edgeOf gives the two arcs of a hard pair one number, below half the number of arcs.
	edgeOf []int32
	// order has the variables with the fewest values first, and of those the ones with the most arcs.
	order []int32
	// work is the cost of a pass over the hard arcs and the domains.
	work int
	// meanWeight is the unit in which a class is above its capacity.
	meanWeight float64
}

// newLayout needs a value for every variable.
func newLayout(n *network.Network, palette []float64) *layout {
	l := &layout{Network: n, line: rule.Scale{Values: palette}, work: len(n.VariableOf) + len(n.Hard.All)}
	l.findDomains()
	l.numberEdges()
	degrees := make([]int, len(n.Variables))
	for node, variable := range n.VariableOf {
		degrees[variable] += len(n.Hard.Of(int32(node)))
		l.meanWeight += n.Weight(int32(node)) / float64(len(n.VariableOf))
	}
	l.order = csr.Identity(len(n.Variables))
	slices.SortStableFunc(l.order, func(a, b int32) int {
		return cmp.Or(n.Variables[a].Size()-n.Variables[b].Size(), degrees[b]-degrees[a])
	})
	return l
}

func (l *layout) findDomains() {
	type identity struct {
		first       *int32
		nodes, size int
	}
	known, seen := map[identity]int32{}, map[int32]bool{}
	l.domainOf = make([]int32, len(l.Variables))
	for variable := range l.Variables {
		v := &l.Variables[variable]
		key := identity{&v.Colors(0)[0], len(v.Nodes), v.Size()}
		if _, found := known[key]; !found {
			known[key], l.domains, l.work = int32(len(l.domains)), append(l.domains, v), l.work+v.Size()*len(v.Nodes)
			for value := range int32(v.Size()) {
				for _, color := range v.Colors(value) {
					if !seen[color] {
						seen[color], l.colors = true, append(l.colors, color)
					}
				}
			}
		}
		l.domainOf[variable] = known[key]
	}
	slices.SortFunc(l.colors, func(a, b int32) int { return cmp.Compare(l.line.At(a), l.line.At(b)) })
}

// numberEdges relies on the order of the arcs: each node meets those that lead back to it in turn.
func (l *layout) numberEdges() {
	l.edgeOf = make([]int32, len(l.Hard.All))
	back, edges := slices.Clone(l.Hard.Offsets), int32(0)
	for node := range int32(len(l.VariableOf)) {
		for i, arc := range l.Hard.Of(node) {
			if arc.Node > node {
				l.edgeOf[l.Hard.Offsets[node]+i], l.edgeOf[back[arc.Node]] = edges, edges
				back[arc.Node]++
				edges++
			}
		}
	}
}

func (l *layout) edgesOf(node int32) []int32 {
	return l.edgeOf[l.Hard.Offsets[node]:l.Hard.Offsets[node+1]]
}

// maxCachedWindows bounds the relations times the open colors whose windows are kept.
const maxCachedWindows = 1 << 18

// A window is a run of open colors, by rank.
type window struct{ first, last int32 }

// openColors is a network within some of its colors. A color's rank is its place among them, from 1.
type openColors struct {
	// Model has their positions and the capacity.
	*model.Model
	relations []rule.Relation
	// choices holds, for each domain, the values whose colors are all open.
	choices []choices
	// cache[relation*(colors+1)+rank] is nil until it is needed. The list is empty if it would be large.
	cache   [][]window
	scratch []window
}

type choices struct {
	values []int32
	ranks  []int32 // a row for each value, with a rank for each node
}

// restrict takes colors in order of position. It returns nil if they leave a variable no value.
func (l *layout) restrict(open []int32) *openColors {
	o := &openColors{
		Model:     &model.Model{Positions: make([]float64, len(open)+1), Heights: append([]int32{0}, open...), Weights: l.Weights, Capacity: l.Capacity},
		relations: l.Relations, choices: make([]choices, len(l.domains)),
	}
	for i, color := range open {
		o.Positions[i+1] = l.line.At(color)
	}
	rank := spec.NewNumbering(open)
	for i, domain := range l.domains {
		c := &o.choices[i]
		for value := range int32(domain.Size()) {
			if colors := domain.Colors(value); !slices.ContainsFunc(colors, func(color int32) bool { return rank.Of(color) == 0 }) {
				c.values = append(c.values, value)
				for _, color := range colors {
					c.ranks = append(c.ranks, rank.Of(color))
				}
			}
		}
		if c.values == nil {
			return nil
		}
	}
	if size := len(l.Relations) * len(o.Positions); size <= maxCachedWindows {
		o.cache = make([][]window, size)
	}
	return o
}

// blocked returns the open colors that break a hard relation with the one of a rank. They are valid until the next call.
func (o *openColors) blocked(relation, rank int32) []window {
	if o.cache == nil {
		o.scratch = o.appendBlocked(o.scratch[:0], relation, rank)
		return o.scratch
	}
	cached := &o.cache[int(relation)*len(o.Positions)+int(rank)]
	if *cached == nil {
		*cached = o.appendBlocked([]window{}, relation, rank)
	}
	return *cached
}

func (o *openColors) appendBlocked(windows []window, relation, rank int32) []window {
	r := &o.relations[relation]
	if r.Kind == rule.Apart && r.Scale.Injective {
		first, last := o.Window(rank, r.Gap)
		return append(windows, window{first, last})
	}
	for other := int32(1); int(other) <= o.Colors(); other++ {
		switch last := len(windows) - 1; {
		case r.Cost(o.Heights[rank], o.Heights[other]) == 0:
		case last >= 0 && windows[last].last == other-1:
			windows[last].last = other
		default:
			windows = append(windows, window{other, other})
		}
	}
	return windows
}
