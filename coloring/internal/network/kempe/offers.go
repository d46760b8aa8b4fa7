package kempe

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/network"
)

// Where classes are nearly full, few chains fit by themselves. So under capacities a step first lists the chains of its two
// colors with the weight that each would move, and one that does not fit takes along others that make room for it.

// maxPartners bounds the chains that are looked at for that.
const maxPartners = 32

// capacities is the part of the Tables that the offers need. Its weights are nil if there are none.
type capacities struct {
	weights  []float64 // by variable
	capacity []float64 // by color
}

// takeCapacities takes them over if they go by class, and returns the network with the limits that are left.
func (t *Tables) takeCapacities() *network.Network {
	net := t.net
	if !net.HasCapacity() || net.Durations != nil {
		return net
	}
	t.weights = lists.Map(net.Variables, func(v network.Variable) float64 { return net.Weights.Sum(v.Nodes) })
	for _, color := range t.palette {
		capacity := net.Capacity
		if net.Capacities != nil {
			capacity = net.Capacities[color-1]
		}
		t.capacity = append(t.capacity, capacity*(1+rule.Slack))
	}
	rest := *net
	rest.Capacity, rest.Capacities = 0, nil
	return &rest
}

// An offer is a chain that could swap its two colors.
type offer struct {
	// shift is the weight that it moves from the first color to the second. Cost is +Inf once it has been taken.
	cost, shift float64
	// Its roots are this range of the lane's.
	firstRoot, endRoot int32
}

// offers is the part of a lane that is about capacities.
type offers struct {
	room   []float64 // by color: the capacity less the load
	shifts []float64 // by variable: the shift of its part of its tree
	listed []offer
	roots  []int32
	taken  []*offer
}

func (l *Lane) loadRoom() {
	if l.weights == nil {
		return
	}
	l.room, l.shifts = slices.Clone(l.capacity), make([]float64, l.variables)
	for v, color := range l.color {
		l.room[color] -= l.weights[v]
	}
}

// overload returns by how much a shift from one color to another would overfill the one that gains. It is 0 or less if it fits.
func (l *Lane) overload(a, b int32, shift float64) float64 {
	if shift > 0 {
		return shift - l.room[b]
	}
	if shift < 0 {
		return -shift - l.room[a]
	}
	return 0
}

// shiftOf returns the weight that leaves a color if some variables swap it with another.
func (l *Lane) shiftOf(variables []int32, from int32) (shift float64) {
	for _, v := range variables {
		if l.color[v] == from {
			shift += l.weights[v]
		} else {
			shift -= l.weights[v]
		}
	}
	return shift
}

// tryOffers is tryChains under capacities.
func (l *Lane) tryOffers(a, b int32, heat float32) {
	listed := l.listOffers(a, b)
	// All of them together swap the two classes, which gets large variables past each other.
	var cost, shift float64
	for _, o := range listed {
		cost, shift = cost+o.cost, shift+o.shift
	}
	if len(listed) > 1 && cost < float64(heat*l.random.Exponential()) && l.overload(a, b, shift) <= 0 && l.swap(append(l.chain[:0], l.roots...), a, b) {
		return
	}
	for i := range listed {
		o := &listed[i]
		if l.uphill != nil {
			l.observe(float32(o.cost))
		}
		if allowance := float64(heat*l.random.Exponential()) - o.cost; allowance > 0 && l.makeRoom(o, a, b, allowance) && l.paces.Takes(l.roots[o.firstRoot]) {
			l.take(a, b)
		}
	}
}

// listOffers has one for each tree, and one for all the chains with cycles, unless a hard rule bars them.
func (l *Lane) listOffers(a, b int32) []offer {
	size := l.subtractCosts(a, b)
	peeled := l.queue[:l.peel(l.enter(b, a, -1, l.enter(a, b, 1, 0)), 0)]
	nodes, shifts, countBits := l.nodes, l.shifts, l.countBits&31
	for _, v := range l.members[a] {
		shifts[v] = l.weights[v]
	}
	for _, v := range l.members[b] {
		shifts[v] = -l.weights[v]
	}
	listed, roots := l.listed[:0], l.roots[:0]
	for _, v := range peeled {
		if node := &nodes[v]; node.tally != 0 { // which still names its parent
			shifts[node.tally>>countBits] += shifts[v]
		} else if node.cost < unbarred {
			listed = append(listed, offer{float64(node.cost), shifts[v], int32(len(roots)), int32(len(roots)) + 1})
			roots = append(roots, v)
		}
	}
	if len(peeled) < size {
		core := offer{firstRoot: int32(len(roots))}
		roots = l.appendCore(roots, a, b)
		for _, v := range roots[core.firstRoot:] {
			core.cost, core.shift = core.cost+float64(nodes[v].cost), core.shift+shifts[v]
		}
		if core.endRoot = int32(len(roots)); core.cost < unbarred {
			listed = append(listed, core)
		} else {
			roots = roots[:core.firstRoot]
		}
	}
	l.listed, l.roots, l.work = listed, roots, l.work+4*size+12*len(listed)
	return listed
}

// makeRoom sets taken to an offer and to any others that it needs, and reports whether they fit and those others cost less
// than the allowance.
func (l *Lane) makeRoom(first *offer, a, b int32, allowance float64) bool {
	l.taken = append(l.taken[:0], first)
	shift, over := first.shift, l.overload(a, b, first.shift)
	if over <= 0 {
		return true
	}
	listed := l.listed
	for try, i := 0, l.random.Below(len(listed)); try < min(maxPartners, len(listed)) && over > 0; try++ {
		if i++; i == len(listed) {
			i = 0
		}
		if o := &listed[i]; o.cost < allowance && o != first {
			if with := l.overload(a, b, shift+o.shift); with < over && o.shift != 0 {
				l.taken, shift, over, allowance = append(l.taken, o), shift+o.shift, with, allowance-o.cost
			}
		}
		l.work += 4
	}
	return over <= 0
}

// take swaps the chains of the offers that are taken, if the limits allow.
func (l *Lane) take(a, b int32) {
	chain := l.chain[:0]
	for _, o := range l.taken {
		chain = append(chain, l.roots[o.firstRoot:o.endRoot]...)
	}
	if l.swap(chain, a, b) {
		for _, o := range l.taken {
			o.cost = math.Inf(1)
		}
	}
}
