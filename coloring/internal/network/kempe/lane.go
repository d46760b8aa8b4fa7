package kempe

import (
	"github.com/ssld/ssld/coloring/internal/core/kernel"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// A Lane is one plan that is being annealed. It stays valid, unless SetExcessCost allows otherwise.
type Lane struct {
	_ sched.Padding
	*Tables
	random rng.Source
	color  []int32
	// members lists each class, and position is each variable's index in its list.
	members  [][]int32
	position []int32
	// rows[v*stride+layer*colors+c] is the weight of v's neighbors of color c in a layer.
	rows []float32
	// tallies[c*variables+v] has the number of v's links into class c in its low bits, and the sum of their far ends above.
	// With one link, that is the far end itself.
	tallies []uint32
	second
	offers
	quotaExcess
	penalty float64
	// uphill, while it is not nil, collects the costs of the moves that are tried.
	uphill *[]float64
	next   int32 // the variable of the next single move
	work   int   // that the meter has not been told of
	chains
	_ sched.Padding
}

// NewLane returns a Lane that has no plan until Load.
func (t *Tables) NewLane(random rng.Source) *Lane {
	return &Lane{
		Tables: t, random: random, color: make([]int32, t.variables), position: make([]int32, t.variables), members: make([][]int32, t.colors),
		rows: make([]float32, t.variables*t.stride), tallies: make([]uint32, t.variables*t.colors), chains: newChains(t),
		quotaExcess: quotaExcess{discounted: make([]bool, t.variables)},
	}
}

// Load takes up a valid plan with its penalty. It also clears the rounding errors that moves leave in the rows.
func (l *Lane) Load(values []int32, penalty float64) {
	clear(l.rows)
	clear(l.tallies)
	for color := range l.members {
		l.members[color] = l.members[color][:0]
	}
	for v := range int32(l.variables) {
		color := l.colorOf(v, values[v])
		l.join(v, color)
		for _, u := range l.links.Neighbors(v) {
			l.tallies[int(color)*l.variables+int(u)] += l.tally(v)
		}
		for i, layer := range l.layers {
			for arc := layer.Offsets[v]; arc < layer.Offsets[v+1]; arc++ {
				l.rows[int(layer.Arcs[arc])*l.stride+i*l.colors+int(color)] += layer.weights[arc]
			}
		}
	}
	l.penalty = penalty
	l.loadSecond(values)
	l.loadRoom()
}

// Values returns a copy of the plan.
func (l *Lane) Values() []int32 {
	values := make([]int32, l.variables)
	for v, color := range l.color {
		values[v] = l.valueOf(int32(v), color)
	}
	return values
}

// Penalty is that of the plan, up to rounding.
func (l *Lane) Penalty() float64 { return l.penalty }

// Run anneals at a temperature until the meter stops.
func (l *Lane) Run(meter *sched.Meter, temperature float64) {
	heat := float32(temperature / l.unit)
	l.temperature = temperature
	// Chains neither join nor part two linked variables that may share a class, so single moves get those links' share of the work.
	var debt float64
	for l.work = 0; meter.Spend(l.work); {
		if l.work = 0; l.excessCost > 0 {
			if l.steps++; l.steps%discountEvery == 0 {
				l.findDiscounts()
			}
		}
		if debt > 0 {
			l.trySingleMoves(heat)
			debt -= float64(l.work) * (1 - l.softShare)
			continue
		}
		switch a, b := l.twoColors(); {
		case l.weights != nil:
			l.tryOffers(a, b, heat)
		case l.net.MaxColors > 0 && l.random.Below(2) == 0:
			l.tryExchange(a, b, heat)
		default:
			l.tryChains(a, b, heat)
		}
		debt += float64(l.work) * l.softShare
	}
}

// Observe has Run append the cost of each move tried that would raise the penalty, until it is given nil.
func (l *Lane) Observe(uphill *[]float64) { l.uphill = uphill }

// twoColors draws any two, or at times a variable's own and its cheapest, which among many colors chance would seldom pair.
func (l *Lane) twoColors() (a, b int32) {
	if l.cheapest != nil && l.random.Below(4) == 0 {
		if v := l.random.Below(l.variables); l.color[v] != l.cheapest[v] {
			return l.color[v], l.cheapest[v]
		}
	}
	a = int32(l.random.Below(l.colors))
	return a, l.otherColor(a)
}

func (l *Lane) otherColor(color int32) int32 {
	other := int32(l.random.Below(l.colors - 1))
	return other + (color-other-1)>>31&1
}

func (l *Lane) observe(cost float32) {
	if cost > 0 && cost < unbarred {
		*l.uphill = append(*l.uphill, float64(cost)*l.unit)
	}
}

func (l *Lane) trySingleMoves(heat float32) {
	const batch = 64
	var (
		pair  [2]int32
		costs [2]float32
	)
	for range batch {
		v := l.next
		if l.next++; int(l.next) == l.variables {
			l.next = 0
		}
		pair[0], pair[1] = l.color[v], l.otherColor(l.color[v])
		kernel.Dots(costs[:], l.rows[int(v)*l.stride:][:l.stride], l.costs, pair[:])
		cost := costs[1] - costs[0]
		if l.own != nil {
			cost += l.own[int(v)*l.colors+int(pair[1])] - l.own[int(v)*l.colors+int(pair[0])]
		}
		if len(l.overLimit) > 0 {
			cost -= l.discount(v)
		}
		if l.uphill != nil {
			l.observe(cost)
		}
		if cost < heat*l.random.Exponential() {
			l.recolor([]int32{v}, pair[0], pair[1], cost)
		}
	}
	l.work += batch * (8 + l.stride/8)
}

// tally is what a link to v adds to a tally.
func (l *Lane) tally(v int32) uint32 { return uint32(v)<<l.countBits | 1 }

func (l *Lane) join(v, color int32) {
	l.color[v], l.position[v] = color, int32(len(l.members[color]))
	l.members[color] = append(l.members[color], v)
}

func (l *Lane) move(v, color int32) {
	old := l.color[v]
	class := l.members[old]
	last := class[len(class)-1]
	class[l.position[v]], l.position[last], l.members[old] = last, l.position[v], class[:len(class)-1]
	l.join(v, color)

	links, tally := l.links.Neighbors(v), l.tally(v)
	from := l.tallies[int(old)*l.variables:][:l.variables]
	to := l.tallies[int(color)*l.variables:][:len(from)]
	l.work += 30 + len(links)*(2+len(l.layers))
	layers := l.layers
	if l.firstLayerIsLinks { // one pass is faster than two
		weights := layers[0].weights[layers[0].Offsets[v]:][:len(links)]
		rows, stride := l.rows, l.stride
		for arc, u := range links {
			from[u] -= tally
			to[u] += tally
			rows[int(u)*stride+int(old)] -= weights[arc]
			rows[int(u)*stride+int(color)] += weights[arc]
		}
	} else {
		for _, u := range links {
			from[u] -= tally
			to[u] += tally
		}
	}
	for i := range layers {
		if i == 0 && l.firstLayerIsLinks {
			continue
		}
		ends := layers[i].Neighbors(v)
		weights, from, to := layers[i].weights[layers[i].Offsets[v]:][:len(ends)], l.rows[i*l.colors+int(old):], l.rows[i*l.colors+int(color):]
		for arc, u := range ends {
			from[int(u)*l.stride] -= weights[arc]
			to[int(u)*l.stride] += weights[arc]
		}
	}
}
