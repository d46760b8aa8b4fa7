// Package heatbath anneals a network whose costs lie mostly on soft arcs, such as a radio plan.
//
// A table holds what each color would cost each node, and a step draws a variable's next value from all of its values by
// their Boltzmann weights. A move changes only those blocks of the neighbors' rows in which its relations cost anything.
// Limits and quotas are looked at only for the value that is drawn. Every plan on the way is valid.
package heatbath

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/kernel"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
)

// A network is too large for this search with more than maxColors colors, which is a word of blocks, or with more than
// maxCells entries in its relations' costs or in a lane's table. The table may grow with the arcs.
const maxColors, maxCells, cellsPerArc = 64 * kernel.Block, 1 << 24, 8

// hardCost is that of breaking a hard arc. It is a power of two, so that its sums are exact, and is far above highestCost.
const hardCost, highestCost = 1 << 100, 1 << 60

// Tables is a network in the form that the search needs. It is immutable, and shared by the lanes. Colors are numbered from 0.
type Tables struct {
	net     *network.Network
	palette []int32
	number  lists.Numbering
	stride  int
	// costs has a row for each relation and color: what a node of that color costs a neighbor in each color. Blocks has the
	// set of those in each such row that are not all 0. One more row of each relation, all 0, stands for no color.
	costs  []float32
	blocks []uint64
	// unit is the penalty that a cost of 1 stands for.
	unit float64
	// A lane's table has the soft rows, the hard rows, and from ownStart on the rows of own, which never change. Those hold
	// what each color costs a node by itself, and +Inf for one that it may not have.
	soft, hard rows
	own        []float32
	ownStart   int
	// nodes is in an order of its own, in which the first free of them are those that kernel.Bath can draw alone. NodeAt
	// holds the network's number for each, and indexOf is its inverse.
	nodes           []kernel.Node
	free            int
	nodeAt, indexOf []int32
	// tied has the variables of the other nodes. Paying has those of the free nodes that pay beyond their arcs.
	tied, paying []variable
}

// A variable is one of the network's, for a draw that goes value by value.
type variable struct {
	index int32
	// colors has a row for each value, with the color of each node, and own what each value costs by itself.
	colors []int32
	own    []float32
}

// NewTables returns nil if the network does not suit this search, or the meter stops.
func NewTables(meter *sched.Meter, net *network.Network) *Tables {
	palette, fits := net.Palette(maxColors)
	t := &Tables{net: net, palette: palette, number: lists.NewNumbering(palette)}
	t.stride = (len(palette) + kernel.Block - 1) / kernel.Block * kernel.Block
	mostCells := min(maxCells+cellsPerArc*net.Size(), math.MaxInt32/2)
	if !fits || len(net.Relations)*len(palette)*t.stride > maxCells || len(net.VariableOf)*t.stride > mostCells {
		return nil
	}
	highest := t.fillCosts(meter)
	if meter.Stopped() {
		return nil
	}
	t.unit = t.typicalRow(highest)
	t.soft = t.newRows(meter, &net.Soft, 0, func(arc network.Arc) float32 { return t.round(arc.Weight * highest[arc.Relation]) })
	t.hard = t.newRows(meter, &net.Hard, t.soft.end, func(network.Arc) float32 { return hardCost })
	if t.ownStart = t.hard.end; meter.Stopped() || !t.addNodes(meter) {
		return nil
	}
	return t
}

// fillCosts divides those of each relation by a power of two that is no lower than any, and returns those divisors.
func (t *Tables) fillCosts(meter *sched.Meter) (highest []float64) {
	for r := range t.net.Relations {
		relation, scale := &t.net.Relations[r], 1.0
		if relation.Costs != nil {
			scale = kernel.PowerOfTwo(slices.Max(append([]float64{0}, relation.Costs...)))
		}
		for _, own := range t.palette {
			row, blocks := make([]float32, t.stride), uint64(0)
			for i, other := range t.palette {
				if row[i] = float32(relation.Cost(own, other) / scale); row[i] != 0 {
					blocks |= 1 << (i / kernel.Block)
				}
			}
			if t.costs, t.blocks = append(t.costs, row...), append(t.blocks, blocks); !meter.Spend(10 * t.stride) {
				return nil
			}
		}
		t.costs, t.blocks, highest = append(t.costs, make([]float32, t.stride)...), append(t.blocks, 0), append(highest, scale)
	}
	return highest
}

// typicalRow returns about the most that a color can cost a typical node.
func (t *Tables) typicalRow(highest []float64) float64 {
	var sums []float64
	for node, variable := range t.net.VariableOf {
		sum := t.net.OwnCost(variable, 0)
		for _, arc := range t.net.Soft.Of(int32(node)) {
			sum += arc.Weight * highest[arc.Relation]
		}
		if sum > 0 {
			sums = append(sums, sum)
		}
	}
	if sums == nil {
		return 1
	}
	slices.Sort(sums)
	return kernel.PowerOfTwo(sums[len(sums)/2])
}

// round turns a penalty into a cost. It keeps only the bits that a sum up to 1 has, so that a typical row gathers no
// error however often it is added to, unless that would change the cost by more than a hundredth.
func (t *Tables) round(penalty float64) float32 {
	const steps, fewestSteps = 1 << 24, 50
	cost := min(penalty/t.unit, highestCost)
	if cost*steps < fewestSteps {
		return float32(cost)
	}
	return float32(math.Round(cost*steps) / steps)
}

// addNodes reports whether there was time.
func (t *Tables) addNodes(meter *sched.Meter) bool {
	net, known := t.net, map[uint64]int{}
	t.indexOf = make([]int32, len(net.VariableOf))
	add := func(node, own int32) {
		t.indexOf[node], t.nodeAt = int32(len(t.nodes)), append(t.nodeAt, node)
		t.nodes = append(t.nodes, kernel.Node{Soft: t.soft.start[node], Hard: t.hard.start[node], Own: own})
	}
	for index := range int32(len(net.Variables)) {
		nodes := net.Variables[index].Nodes
		if !meter.Spend(20 * net.Variables[index].Size() * len(nodes)) {
			return false
		}
		if len(nodes) > 1 {
			t.tied = t.appendVariable(t.tied, index)
			continue
		}
		if add(nodes[0], t.ownRow(index, known)); net.PaysBeyondArcs(index) {
			t.paying = t.appendVariable(t.paying, index)
		}
	}
	t.free = len(t.nodes)
	for _, v := range t.tied {
		for _, node := range net.Variables[v.index].Nodes {
			add(node, 0)
		}
	}
	return true
}

func (t *Tables) appendVariable(list []variable, index int32) []variable {
	v, source := variable{index: index}, &t.net.Variables[index]
	for value := range int32(source.Size()) {
		v.own = append(v.own, t.round(t.net.OwnCost(index, value)))
		for _, color := range source.Colors(value) {
			v.colors = append(v.colors, t.number.Of(color)-1)
		}
	}
	if last := len(list) - 1; last >= 0 && slices.Equal(v.colors, list[last].colors) {
		v.colors = list[last].colors
	}
	return append(list, v)
}

// ownRow returns where a variable's row begins. It shares one that is known by its hash.
func (t *Tables) ownRow(variable int32, known map[uint64]int) int32 {
	v, start, hash := &t.net.Variables[variable], len(t.own), uint64(0)
	for range t.stride {
		t.own = append(t.own, float32(math.Inf(1)))
	}
	row := t.own[start:]
	for value := range int32(v.Size()) {
		color, cost := t.number.Of(v.Colors(value)[0])-1, t.round(t.net.OwnCost(variable, value))
		row[color], hash = cost, mix(hash, uint64(color+1)<<32|uint64(math.Float32bits(cost)))
	}
	if earlier, found := known[hash]; found && slices.Equal(row, t.own[earlier:][:t.stride]) {
		t.own, start = t.own[:start], earlier
	}
	known[hash] = start
	return int32(t.ownStart + start)
}

func mix(hash, word uint64) uint64 {
	hash = (hash ^ word) * 0x9e3779b97f4a7c15
	return hash ^ hash>>32
}
