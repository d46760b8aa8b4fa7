package heatbath

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/ssld/ssld/coloring/internal/core/kernel"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/anneal"
)

const movesPerPeriod, sweepsPerPeriod = 10, 128 // see anneal.Paces

var barred = float32(math.Inf(1))

// A Lane is one valid plan that is being annealed.
type Lane struct {
	_ sched.Padding
	*Tables
	random rng.Source
	bath   kernel.Bath
	// gumbel is the noise at a temperature of 1, and heat the temperature, as a cost, that the bath has it for.
	gumbel []float32
	heat   float32
	nodes  []kernel.Node
	// values holds that of each tied variable, and keys is scratch space for one's draw.
	values []int32
	keys   []float32
	// state follows the plan only if the network has limits, quotas or groups.
	state   *network.State
	penalty float64
	paces   anneal.Paces // of the free nodes
	// sweeps counts those over all variables. Moves counts the draws of another value since Mobility was last called, after
	// drawsBefore draws.
	sweeps, moves, drawsBefore int
	uphill                     *[]float64
	// next is the node, or past the free ones the tied variable, of the next draw.
	next int
	// nextPaying is the next of those variables, and payingCredit the work that they are owed.
	nextPaying, payingCredit int
	work                     int // that the meter has not been told of
	_                        sched.Padding
}

// NewLane returns a Lane that has no plan until Load.
func (t *Tables) NewLane(random rng.Source) *Lane {
	l := &Lane{Tables: t, random: random, nodes: slices.Clone(t.nodes), values: make([]int32, len(t.tied))}
	longest := t.stride
	for _, v := range t.tied {
		longest = max(longest, len(v.own))
	}
	// Whichever color is cheapest with this noise added has been drawn by its Boltzmann weight.
	l.gumbel, l.keys = make([]float32, 1<<kernel.NoiseBits+longest), make([]float32, longest)
	for i := range l.gumbel {
		j := l.random.Below(i + 1)
		l.gumbel[i] = l.gumbel[j]
		l.gumbel[j] = float32(math.Log(-math.Log((float64(i) + 0.5) / float64(len(l.gumbel)))))
	}
	l.bath = kernel.Bath{
		Table: make([]float32, t.ownStart+len(t.own)), Noise: make([]float32, len(l.gumbel)), Keys: make([]float32, t.stride), Random: l.random.Uint64(),
	}
	copy(l.bath.Table[t.ownStart:], t.own)
	l.paces = anneal.NewPaces(t.free, movesPerPeriod, sweepsPerPeriod)
	return l
}

// Load takes up a valid plan with its penalty. It also clears the rounding errors that moves leave in the table.
func (l *Lane) Load(values []int32, penalty float64) {
	clear(l.bath.Table[:l.ownStart])
	for node, color := range l.net.Plan(values) {
		own := l.number.Of(color) - 1
		l.nodes[l.indexOf[node]].Color = own
		l.spread(int32(node), int32(len(l.palette)), own)
	}
	for i, v := range l.tied {
		l.values[i] = values[v.index]
	}
	if l.penalty = penalty; l.net.BeyondArcs() {
		l.state = l.net.NewState(values)
	}
}

// Values returns a copy of the plan.
func (l *Lane) Values() []int32 {
	values := make([]int32, len(l.net.Variables))
	for i, node := range l.nodes[:l.free] {
		variable := l.net.VariableOf[l.nodeAt[i]]
		values[variable] = l.valueOf(variable, node.Color)
	}
	for i, v := range l.tied {
		values[v.index] = l.values[i]
	}
	return values
}

// valueOf returns the value that gives a color to a variable of one node.
func (l *Lane) valueOf(variable, color int32) int32 {
	v := &l.net.Variables[variable]
	if v.Size() == len(l.palette) {
		return color
	}
	return int32(sort.Search(v.Size(), func(value int) bool { return v.Colors(int32(value))[0] >= l.palette[color] }))
}

// Penalty is that of the plan, up to rounding.
func (l *Lane) Penalty() float64 { return l.penalty }

// Mobility returns the share of the draws since the last call that gave another value.
func (l *Lane) Mobility() float64 {
	draws := l.sweeps*len(l.net.Variables) + l.next
	mobility := float64(l.moves) / float64(max(draws-l.drawsBefore, 1))
	l.moves, l.drawsBefore = 0, draws
	return mobility
}

// Observe has Run append the costs of moves that would raise the penalty, until it is given nil.
func (l *Lane) Observe(uphill *[]float64) { l.uphill = uphill }

// Run anneals at a temperature until the meter stops.
func (l *Lane) Run(meter *sched.Meter, temperature float64) {
	// Even at a temperature of 0, a little noise lets the plan wander among those of equal cost.
	const leastHeat = 1.0 / (1 << 30)
	if heat := float32(max(temperature/l.unit, leastHeat)); heat != l.heat {
		for i, noise := range l.gumbel {
			l.bath.Noise[i] = heat * noise
		}
		l.heat = heat
	}
	for l.work = 0; meter.Spend(l.work); {
		l.work = 0
		if l.uphill != nil {
			l.observe()
		}
		switch tied := l.next - l.free; {
		case l.payingCredit > 0 && l.paying != nil:
			l.drawPaying()
		case tied < 0:
			l.drawFree()
		case tied < len(l.tied):
			if value := l.draw(&l.tied[tied], l.values[tied]); value != l.values[tied] {
				l.values[tied], l.moves = value, l.moves+1
			}
			l.next++
		default:
			l.next, l.sweeps = 0, l.sweeps+1
			l.paces.Step()
		}
		l.payingCredit += l.work
	}
}

// observe notes what a random move of a random node would cost on its soft arcs, in its groups and by itself.
func (l *Lane) observe() {
	const samples = 16
	for range samples {
		i, color, table := l.random.Below(len(l.nodes)), int32(l.random.Below(len(l.palette))), l.bath.Table
		node := &l.nodes[i]
		cost := table[node.Soft+color] - table[node.Soft+node.Color]
		if i < l.free {
			cost += table[node.Own+color] - table[node.Own+node.Color]
		}
		if v := l.net.VariableOf[l.nodeAt[i]]; i < l.free && cost < barred && l.net.SoftGroups.Any() {
			cost += float32((l.state.GroupCost(v, l.valueOf(v, color)) - l.state.GroupCost(v, l.state.Value[v])) / l.unit)
			l.work += 2 * l.net.MoveWork(v)
		}
		if cost > 0 && cost < barred {
			*l.uphill = append(*l.uphill, float64(cost)*l.unit)
		}
	}
	l.work += 20 * samples
}

// move gives a node a color, and counts what that changes on its soft arcs.
func (l *Lane) move(i int, color int32) {
	node, table := &l.nodes[i], l.bath.Table
	if color == node.Color {
		return
	}
	l.penalty += float64(table[node.Soft+color]-table[node.Soft+node.Color]) * l.unit
	l.spread(l.nodeAt[i], node.Color, color)
	node.Color = color
}

// spread updates the rows of a node's neighbors for its move.
func (l *Lane) spread(node, from, to int32) {
	for _, runs := range [...][]run{l.soft.runs[node], l.hard.runs[node]} {
		for i := range runs {
			r := &runs[i]
			blocks := l.blocks[r.first+from] | l.blocks[r.first+to] | l.blocks[r.second+from] | l.blocks[r.second+to]
			kernel.MoveCosts(l.bath.Table, r.neighbors, l.costs, int(r.first+from)*l.stride, int(r.second+from)*l.stride, int(to-from)*l.stride, blocks)
			l.work += 20 + len(r.neighbors)*(1+bits.OnesCount64(blocks))/2
		}
	}
}
