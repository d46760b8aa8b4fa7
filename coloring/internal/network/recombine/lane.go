package recombine

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/kernel"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// A plan is never changed once it is in a population.
type plan struct {
	values []int32 // by variable
	colors []int32 // by node
	cost   float64
	// rest is the part of the cost that lies beyond the arcs.
	rest float64
}

// A lane makes plans.
type lane struct {
	_ sched.Padding
	*Tables
	random rng.Source
	work   int

	// For the descent: the variables to look at, and the cost of each color for each node of one.
	queue  []int32
	queued []bool
	rows   []int32
	prices []float32

	// For the crossover: the variables in which the parents differ, and each variable's index among them or -1.
	differing, index []int32
	choice           binaryProblem
	beyondArcs
	_ sched.Padding
}

func (t *Tables) newLane(random rng.Source) *lane {
	return &lane{Tables: t, random: random, queued: make([]bool, len(t.variables)), index: make([]int32, len(t.variables))}
}

func (l *lane) set(p *plan, v, value int32) {
	variable := &l.variables[v]
	p.values[v] = value
	copy(p.colors[variable.firstNode:], variable.colors[value*variable.nodes:][:variable.nodes])
}

// newPlan descends from the given values, or from random ones if they are nil.
func (l *lane) newPlan(values []int32) *plan {
	p := &plan{values: make([]int32, len(l.variables)), colors: make([]int32, len(l.offsets)-1)}
	for v := range int32(len(l.variables)) {
		if l.enqueue(v); values == nil {
			l.set(p, v, int32(l.random.Below(len(l.variables[v].own))))
		} else {
			l.set(p, v, values[v])
		}
	}
	l.follow(p)
	l.descend(p)
	l.evaluate(p)
	return p
}

func (l *lane) evaluate(p *plan) {
	l.judgeRest(p)
	p.cost = p.rest
	for v, value := range p.values {
		p.cost += float64(l.variables[v].own[value])
	}
	for node, color := range p.colors {
		for i := l.offsets[node]; i < l.offsets[node+1]; i++ {
			if arc := l.arcs[i]; int(arc.node) < node {
				p.cost += float64(l.weights[i] * l.costs[int(arc.firstRow+color)*l.stride+int(p.colors[arc.node])])
			}
		}
	}
	l.work += 2 * len(l.arcs)
}

func (l *lane) enqueue(v int32) {
	if !l.queued[v] {
		l.queue, l.queued[v] = append(l.queue, v), true
	}
}

func (l *lane) enqueueNeighbors(v int32) {
	for _, u := range l.variables[v].neighbors {
		l.enqueue(u)
	}
}

// descend gives queued variables their best values until none can improve. It takes one of equal cost too, which keeps
// the population varied and makes room for others.
func (l *lane) descend(p *plan) {
	for len(l.queue) > 0 {
		i, last := l.random.Below(len(l.queue)), len(l.queue)-1
		v := l.queue[i]
		l.queue[i], l.queue, l.queued[v] = l.queue[last], l.queue[:last], false
		best, gain := l.bestValue(p, v)
		if l.state != nil {
			best, gain = l.settle(p, v, best, gain)
		}
		if l.set(p, v, best); gain > 0 {
			p.cost -= float64(gain)
			l.enqueueNeighbors(v)
		}
	}
}

func (l *lane) bestValue(p *plan, v int32) (best int32, gain float32) {
	variable := &l.variables[v]
	nodes, own := int(variable.nodes), variable.own
	if len(own) == 1 {
		return 0, 0
	}
	l.prices = lists.Zeroed(l.prices, nodes*l.stride)
	for i := range nodes {
		first, end := l.offsets[int(variable.firstNode)+i], l.offsets[int(variable.firstNode)+i+1]
		l.rows = slices.Grow(l.rows[:0], int(end-first))[:end-first]
		for j, arc := range l.arcs[first:end] {
			l.rows[j] = arc.firstBackRow + p.colors[arc.node]
		}
		kernel.AddRows(l.prices[i*l.stride:][:l.stride], l.weights[first:end], l.costs, l.rows)
		l.work += len(l.rows) * (2 + l.stride/16)
	}
	l.work += 30 + len(variable.colors)
	// Costs are not negative, so their bits are in the same order. Below those, a key breaks ties at random.
	least, salt := uint64(math.MaxUint64), uint32(l.random.Uint64())|1
	for value, tie := 0, salt; value < len(own); value, tie = value+1, tie+salt {
		least = min(least, uint64(math.Float32bits(l.price(variable, value)))<<32|uint64(tie&^(maxValues-1))|uint64(value))
	}
	current, cheapest := l.price(variable, int(p.values[v])), math.Float32frombits(uint32(least>>32))
	return int32(least & (maxValues - 1)), trueGain(current, cheapest)
}

// price returns what a value costs the variable that bestValue last looked at.
func (l *lane) price(v *variable, value int) float32 {
	cost, nodes := v.own[value], int(v.nodes)
	for i, color := range v.colors[value*nodes:][:nodes] {
		cost += l.prices[i*l.stride+int(color)]
	}
	return cost
}

// trueGain is 0 for one that rounding could make up, with which a descent would go on forever.
func trueGain(before, after float32) float32 {
	if before-after <= before*1e-6 {
		return 0
	}
	return before - after
}

// cross returns a child that costs no more than its first parent.
func (l *lane) cross(first, second *plan) *plan {
	l.differing = l.differing[:0]
	for v, value := range first.values {
		if l.index[v] = -1; value != second.values[v] {
			l.index[v], l.differing = int32(len(l.differing)), append(l.differing, int32(v))
		}
	}
	l.choice.reset(len(l.differing))
	for i, v := range l.differing {
		l.addChoice(int32(i), v, first, second)
	}
	taken, change, work := l.choice.minimize(&l.random)
	child := &plan{slices.Clone(first.values), slices.Clone(first.colors), first.cost + change, first.rest}
	for i, v := range l.differing {
		if taken[i] {
			l.set(child, v, second.values[v])
			l.enqueue(v)
			l.enqueueNeighbors(v)
		}
	}
	l.work += work + 3*len(first.colors)
	l.follow(child)
	if l.descend(child); l.state != nil && child.cost > first.cost { // the cut knows only the arcs
		return first
	}
	return child
}

// addChoice states what it costs to take a variable from the second parent, alone and together with each other.
func (l *lane) addChoice(i, v int32, first, second *plan) {
	variable := &l.variables[v]
	alone := float64(variable.own[second.values[v]]) - float64(variable.own[first.values[v]])
	for node := variable.firstNode; node < variable.firstNode+variable.nodes; node++ {
		before, after := first.colors[node], second.colors[node]
		arcs, weights := l.arcs[l.offsets[node]:l.offsets[node+1]], l.weights[l.offsets[node]:l.offsets[node+1]]
		for k, arc := range arcs {
			kept, taken := int(arc.firstRow+before)*l.stride, int(arc.firstRow+after)*l.stride
			other := int(first.colors[arc.node])
			change := l.costs[taken+other] - l.costs[kept+other]
			alone += float64(weights[k] * change)
			if j := l.index[arc.variable]; uint32(j) < uint32(i) {
				other = int(second.colors[arc.node])
				if both := l.costs[taken+other] - l.costs[kept+other] - change; both != 0 {
					l.choice.addPair(i, j, float64(weights[k]*both))
				}
			}
		}
		l.work += 6 * len(arcs)
	}
	l.choice.alone[i] = alone
}
