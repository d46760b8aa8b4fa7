// Package recombine evolves a population of plans in which no single variable can improve, after Kolen's genetic
// algorithm for partial constraint satisfaction. It suits radio plans, whose weights differ by
// orders of magnitude, so that no one temperature lets annealing move.
//
// A child takes each variable from one of two parents. Choosing well is a problem in two values, which is nearly
// submodular since the parents each agree with themselves, and is solved here by minimum cuts.
package recombine

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/kernel"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
)

// A network is too large for this search with more than maxColors colors, maxCells entries in its relations' tables, or
// maxValues values in all domains.
const maxColors, maxCells, maxValues = 512, 1 << 24, 1 << 21

const hardCost = 2

// Tables is a network in the form that the search needs. It is immutable, and shared by the lanes.
//
// The nodes are renumbered so that those of a variable follow each other. A hard arc, like a unit of excess over
// a limit, costs more than all soft arcs together and than the plan to beat, so a plan is valid if it costs less than that.
type Tables struct {
	net       *network.Network
	variables []variable
	// Node i has the arcs from offsets[i] to offsets[i+1].
	offsets []int32
	arcs    []arc
	weights []float32 // by arc
	// costs has a row of stride entries for each relation and color.
	costs  []float32
	stride int
	// unit is the penalty that a cost of 1 stands for, and is above those two.
	unit float64
}

type variable struct {
	firstNode, nodes int32
	// colors has a row for each value, with the color of each node, and own what each value costs by itself.
	colors    []int32
	own       []float32
	neighbors []int32
}

type arc struct {
	node, variable int32
	// firstRow is that of its relation in costs, and firstBackRow that of the relation as the far end sees it.
	firstRow, firstBackRow int32
}

// NewTables returns nil if the network does not suit this search, or the meter stops. It takes the penalty of a valid plan.
func NewTables(meter *sched.Meter, net *network.Network, toBeat float64) *Tables {
	palette, fits := net.Palette(maxColors)
	colors, values := len(palette), 0
	t := &Tables{net: net, stride: (colors + kernel.Width - 1) / kernel.Width * kernel.Width}
	for i := range net.Variables {
		values += net.Variables[i].Size() * len(net.Variables[i].Nodes)
	}
	if !fits || len(net.Relations)*colors*t.stride > maxCells || values > maxValues {
		return nil
	}
	t.costs = make([]float32, len(net.Relations)*colors*t.stride)
	highest := make([]float64, len(net.Relations))
	for r := range net.Relations {
		for i, a := range palette {
			for j, b := range palette {
				cost := net.Relations[r].Cost(a, b)
				t.costs[(r*colors+i)*t.stride+j], highest[r] = float32(cost), max(highest[r], cost)
			}
		}
		if !meter.Spend(10 * colors * colors) {
			return nil
		}
	}
	t.addVariables(lists.NewNumbering(palette), highest, toBeat)
	t.addArcs(int32(colors))
	return t
}

// addVariables also sets the scale of the costs, given the highest of each relation.
func (t *Tables) addVariables(number lists.Numbering, highest []float64, toBeat float64) {
	net, total, nodes := t.net, 0.0, int32(0)
	own := make([][]float64, len(net.Variables))
	for i := range net.Variables {
		source := &net.Variables[i]
		v := variable{firstNode: nodes, nodes: int32(len(source.Nodes))}
		for value := range int32(source.Size()) {
			own[i] = append(own[i], net.OwnCost(int32(i), value))
			for _, color := range source.Colors(value) {
				v.colors = append(v.colors, number.Of(color)-1)
			}
		}
		if i > 0 && slices.Equal(v.colors, t.variables[i-1].colors) {
			v.colors = t.variables[i-1].colors
		}
		t.variables, nodes, total = append(t.variables, v), nodes+v.nodes, total+slices.Max(own[i])
	}
	for _, arc := range net.Soft.All {
		total += arc.Weight * highest[arc.Relation] / 2
	}
	t.unit = kernel.PowerOfTwo(max(total, toBeat))
	for i, costs := range own {
		for _, cost := range costs {
			t.variables[i].own = append(t.variables[i].own, float32(cost/t.unit))
		}
	}
}

func (t *Tables) addArcs(colors int32) {
	net := t.net
	renumbered := make([]int32, len(net.VariableOf))
	for i, v := range net.Variables {
		for j, node := range v.Nodes {
			renumbered[node] = t.variables[i].firstNode + int32(j)
		}
	}
	t.offsets = []int32{0}
	for i, v := range net.Variables {
		var neighbors []int32
		for _, node := range v.Nodes {
			for _, arcs := range []*network.Arcs{&net.Hard, &net.Soft} {
				for _, source := range arcs.Of(node) {
					weight := source.Weight / t.unit
					if arcs == &net.Hard {
						weight = hardCost
					}
					t.arcs = append(t.arcs, arc{renumbered[source.Node], net.VariableOf[source.Node], source.Relation * colors, net.Reverse[source.Relation] * colors})
					t.weights, neighbors = append(t.weights, float32(weight)), append(neighbors, net.VariableOf[source.Node])
				}
			}
			t.offsets = append(t.offsets, int32(len(t.arcs)))
		}
		t.variables[i].neighbors = slices.Clip(lists.Distinct(neighbors))
	}
}
