// Package kempe anneals a network that has few relations, such as a timetable, with Kempe chains and single moves.
//
// For each variable and color it keeps the weight of the neighbors that have the color, so that one inner product prices
// a move. A step takes two colors and tries all their chains at once, which is sound because swapping one chain changes
// neither the price of another nor the distance of any pair within the two classes. What those prices leave out, such as
// the order of a pair or a quota, is looked at only for a chain that they accept.
package kempe

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/kernel"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
)

const (
	// A network is too large for this search with more than maxStride entries to a row, or maxCells in all rows. The
	// latter grows with its arcs.
	maxStride, maxCells, cellsPerArc = 1024, 1 << 23, 8
	maxLayers                        = 8
	// barred is the cost of breaking a hard rule. All other costs are scaled to about 1 or less.
	barred = 1e25
	// unbarred is above any sum of those.
	unbarred = barred / 1e6
)

// Tables is a network in the form that the search needs. It is immutable, and shared by the lanes.
type Tables struct {
	net       *network.Network
	palette   []int32
	number    lists.Numbering // of the palette
	variables int
	colors    int
	// A row has an entry for each layer and color, and is padded to stride entries. Row c of costs holds what a neighbor
	// of weight 1 costs a variable of color c.
	layers []layer
	stride int
	costs  []float32
	// own[v*colors+c] is what color c costs variable v by itself. It is nil if that is always 0, and then so
	// is cheapest, which holds a color of the least such cost for each variable.
	cheapest []int32
	own      []float32
	// unit is the penalty that a cost of 1 stands for.
	unit float64
	// links joins the variables that must differ, or have an arc in a layer. Its lists are not sorted, and neither are the layers'.
	links             csr.Graph
	firstLayerIsLinks bool
	// countBits is how many low bits of a tally hold its count; see Lane.tallies.
	countBits uint
	// softShare is the part of the links that no hard rule keeps in different classes.
	softShare float64
	// listedArcs holds those of each variable, or is nil if there are none. Rare says which relations are left to them alone.
	listedArcs [][]listedArc
	rare       []bool
	capacities
	// limited is the network with the limits that the offers leave to admit.
	limited *network.Network
}

// A layer is the arcs of one relation, or of several whose weights are in proportion.
type layer struct {
	csr.Graph
	weights []float32
	table   []float64 // colors × colors
	hard    bool
}

// NewTables returns nil if the network does not suit this search, or the meter stops.
func NewTables(meter *sched.Meter, net *network.Network) *Tables {
	palette, fits := net.Palette(maxStride)
	if !fits || len(palette) < 2 || slices.ContainsFunc(net.Variables, network.Variable.IsMixed) {
		return nil
	}
	t := &Tables{net: net, palette: palette, number: lists.NewNumbering(palette), variables: len(net.Variables), colors: len(palette)}
	if !t.listArcs() || !t.link(meter) {
		return nil
	}
	t.limited = t.takeCapacities()
	for _, arcs := range []*network.Arcs{&net.Soft, &net.Hard} {
		for relation := range int32(len(net.Relations)) {
			if t.rare[relation] {
				continue
			}
			if !meter.Spend(2*len(arcs.All)+10*t.colors*t.colors) || !t.addLayer(arcs, relation) {
				return nil
			}
		}
	}
	t.stride = max((len(t.layers)*t.colors+kernel.Width-1)/kernel.Width, 1) * kernel.Width
	if t.stride > maxStride || t.variables*t.stride > maxCells+cellsPerArc*net.Size() || !t.fillCosts(meter) {
		return nil
	}
	t.alignFirstLayer()
	return t
}

// alignFirstLayer gives it an arc for each link, if it has nearly all of them already, as in most timetables.
func (t *Tables) alignFirstLayer() {
	if len(t.layers) == 0 || 4*len(t.layers[0].Arcs) < 3*len(t.links.Arcs) {
		return
	}
	first := &t.layers[0]
	weights, byEnd := make([]float32, len(t.links.Arcs)), make([]float32, t.variables)
	for v := range int32(t.variables) {
		for i, u := range first.Neighbors(v) {
			byEnd[u] += first.weights[first.Offsets[v]+i]
		}
		for i, u := range t.links.Neighbors(v) {
			weights[t.links.Offsets[v]+i], byEnd[u] = byEnd[u], 0
		}
	}
	first.Graph, first.weights, t.firstLayerIsLinks = t.links, weights, true
}

// MostlyHard reports whether hard rules keep most of the nodes that have an arc apart, which leaves chains as the only good moves.
func MostlyHard(net *network.Network) bool {
	linked, separated, linkedFor := 0, 0, make([]int32, len(net.VariableOf))
	for node := range int32(len(linkedFor)) {
		if net.SoftGroups.Has(node) { // which gives it a soft neighbor in about every color
			linked += int(net.Colors)
		}
		for _, arcs := range []*network.Arcs{&net.Hard, &net.Soft} {
			for _, arc := range arcs.Of(node) {
				if linkedFor[arc.Node] == node+1 {
					continue
				}
				if linkedFor[arc.Node], linked = node+1, linked+1; arcs == &net.Hard && net.Relations[arc.Relation].Separates() {
					separated++
				}
			}
		}
	}
	return 2*separated >= linked
}

// link reports whether the tallies have the bits for these links.
func (t *Tables) link(meter *sched.Meter) bool {
	net, degree, separated := t.net, 0, 0
	listedFor := make([]int32, t.variables)
	t.links.Offsets = make([]int, t.variables+1)
	for v := range int32(t.variables) {
		add := func(arcs *network.Arcs, separating bool) {
			for _, node := range net.Variables[v].Nodes {
				for _, arc := range arcs.Of(node) {
					if u := net.VariableOf[arc.Node]; listedFor[u] != v+1 && (separating && net.Relations[arc.Relation].Separates() || !separating && !t.rare[arc.Relation]) {
						listedFor[u], t.links.Arcs = v+1, append(t.links.Arcs, u)
					}
				}
			}
		}
		add(&net.Hard, true)
		separated += len(t.links.Arcs) - t.links.Offsets[v]
		add(&net.Hard, false)
		add(&net.Soft, false)
		t.links.Offsets[v+1] = len(t.links.Arcs)
		if degree = max(degree, len(t.links.Neighbors(v))); !meter.Spend(10 * net.Degree(v)) {
			return false
		}
	}
	t.countBits = uint(32 - bits.Len(uint(t.variables)))
	t.softShare = 1 - float64(separated+1)/float64(len(t.links.Arcs)+1)
	return bits.Len(uint(degree)) <= int(t.countBits)
}

// addLayer reports whether there was room for it.
func (t *Tables) addLayer(arcs *network.Arcs, relation int32) bool {
	net := t.net
	added := layer{Graph: csr.Graph{Offsets: make([]int, t.variables+1)}, hard: arcs == &net.Hard}
	var weights []float64
	for v := range t.variables {
		for _, node := range net.Variables[v].Nodes {
			for _, arc := range arcs.Of(node) {
				if arc.Relation == relation {
					added.Arcs, weights = append(added.Arcs, net.VariableOf[arc.Node]), append(weights, arc.Weight)
				}
			}
		}
		added.Offsets[v+1] = len(added.Arcs)
	}
	if len(weights) == 0 {
		return true
	}
	scale, onlyDiffer := kernel.PowerOfTwo(slices.Max(weights)), true
	for _, weight := range weights {
		added.weights = append(added.weights, float32(weight/scale))
	}
	for _, a := range t.palette {
		for _, b := range t.palette {
			cost := net.Relations[relation].Cost(b, a) // for the far ends, whose rows the arcs add to
			added.table, onlyDiffer = append(added.table, cost*scale), onlyDiffer && (a == b || cost == 0)
		}
	}
	if added.hard && onlyDiffer && t.softShare == 0 {
		return true // chains keep that by themselves, and only single moves would need the layer
	}
	if i := slices.IndexFunc(t.layers, added.inProportionTo); i >= 0 {
		for cell, cost := range added.table {
			t.layers[i].table[cell] += cost * float64(added.weights[0]) / float64(t.layers[i].weights[0])
		}
		return true
	}
	t.layers = append(t.layers, added)
	return len(t.layers) <= maxLayers
}

func (l layer) inProportionTo(other layer) bool {
	return l.hard == other.hard && l.Equal(&other.Graph) &&
		slices.EqualFunc(l.weights, other.weights, func(a, b float32) bool {
			return math.Abs(float64(a*other.weights[0]/(b*l.weights[0]))-1) < 1e-6
		})
}

func (t *Tables) fillCosts(meter *sched.Meter) bool {
	net, highest := t.net, 0.0
	var own []float64
	if net.HasOwnCosts() || slices.ContainsFunc(net.Variables, func(v network.Variable) bool { return v.Size() < t.colors }) {
		own = slices.Repeat([]float64{math.Inf(1)}, t.variables*t.colors)
		for v := range int32(t.variables) {
			for value := range int32(net.Variables[v].Size()) {
				cost := net.OwnCost(v, value)
				own[int(v)*t.colors+int(t.colorOf(v, value))], highest = cost, max(highest, cost)
			}
			if !meter.Spend(20 * t.colors) {
				return false
			}
		}
	}
	for _, l := range t.layers {
		if !l.hard {
			highest = max(highest, slices.Max(l.table))
		}
	}
	t.unit, t.costs = kernel.PowerOfTwo(highest), make([]float32, t.colors*t.stride)
	for _, cost := range own {
		t.own = append(t.own, float32(min(cost/t.unit, barred)))
	}
	for costs := range slices.Chunk(t.own, t.colors) {
		t.cheapest = append(t.cheapest, int32(slices.Index(costs, slices.Min(costs))))
	}
	for i, l := range t.layers {
		for cell, cost := range l.table {
			if cost /= t.unit; l.hard && cost > 0 {
				cost = barred
			}
			t.costs[cell/t.colors*t.stride+i*t.colors+cell%t.colors] = float32(cost)
		}
	}
	return true
}

func (t *Tables) colorOf(v, value int32) int32 {
	return t.number.Of(t.net.Variables[v].Colors(value)[0]) - 1
}

// valueOf is the inverse of colorOf, for a color in the variable's domain.
func (t *Tables) valueOf(v, color int32) int32 {
	variable := &t.net.Variables[v]
	if variable.Size() == t.colors {
		return color
	}
	return int32(sort.Search(variable.Size(), func(value int) bool { return t.colorOf(v, int32(value)) >= color }))
}

func (t *Tables) costRow(color int32) []float32 { return t.costs[int(color)*t.stride:][:t.stride] }
