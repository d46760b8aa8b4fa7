package breakout

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/csr"
	"github.com/ssld/ssld/coloring/internal/model"
	"github.com/ssld/ssld/coloring/internal/rng"
	"github.com/ssld/ssld/coloring/internal/sched"
)

const (
	// unit is the weight with which a rule starts, and by which a pair's grows.
	unit = 16
	// classGrowth is slower, since a class that is too full is met from each of its members.
	classGrowth = 0.1 * unit
	// The weights are halved after they have been raised forgetAt times for each node and arc.
	forgetAt = 100
)

// A weighting is the min-conflicts search within one set of open colors. Every variable always has a value. A step
// takes one that breaks a rule and gives it its cheapest value; if none is cheaper, the rules that it breaks weigh more
// from then on.
type weighting struct {
	*layout
	random rng.Source
	open   *openColors
	// choice holds each variable's index among the choices of its domain, and nodes the ranks that those give.
	choice []int32
	nodes  *model.Assignment

	edges       []edge
	classWeight []float64
	raised      int // how often, since the weights were last halved
	// broken counts each node's broken edges. Those with any are listed in conflicted, each at its index.
	broken, conflicted, index []int32

	byRank, byChoice []int64
	added            []float64 // by rank, while a value is priced
	overfull         []int32
}

type edge struct {
	weight int32
	broken bool
}

func newWeighting(l *layout, random rng.Source) *weighting {
	nodes := len(l.VariableOf)
	return &weighting{
		layout: l, random: random, choice: make([]int32, len(l.Variables)), edges: make([]edge, len(l.edgeOf)/2),
		broken: make([]int32, nodes), index: make([]int32, nodes),
	}
}

func (w *weighting) choicesOf(variable int32) *choices { return &w.open.choices[w.domainOf[variable]] }

func (w *weighting) values() []int32 {
	values := make([]int32, len(w.choice))
	for variable, choice := range w.choice {
		values[variable] = w.choicesOf(int32(variable)).values[choice]
	}
	return values
}

// start takes up the values that are open, and gives each other variable its cheapest: the lowest of those if lowest is
// set, and otherwise any. It reports whether it got through before the meter stopped.
func (w *weighting) start(meter *sched.Meter, open *openColors, values []int32, lowest bool) bool {
	ranks := len(open.Positions)
	w.open, w.nodes, w.raised, w.conflicted = open, open.NewAssignment(make([]int32, len(w.VariableOf))), 0, w.conflicted[:0]
	w.byRank, w.added, w.classWeight = make([]int64, ranks+1), make([]float64, ranks), slices.Repeat([]float64{unit}, ranks)
	clear(w.broken)
	for i := range w.edges {
		w.edges[i] = edge{weight: unit}
	}
	var unset []int32
	for _, variable := range w.order {
		if choice, found := slices.BinarySearch(w.choicesOf(variable).values, values[variable]); found {
			w.move(variable, int32(choice))
		} else {
			unset = append(unset, variable)
		}
	}
	for _, variable := range unset {
		if !meter.Spend(w.price(variable)) {
			return false
		}
		if lowest {
			w.move(variable, w.lowestCheapest(variable))
		} else {
			w.move(variable, w.cheapest())
		}
	}
	return meter.Spend(10 * len(w.edges))
}

// run reports whether no rule is broken. It returns when that is so, the work is done, or the meter stops.
func (w *weighting) run(meter *sched.Meter, work int64) bool {
	for end := meter.Spent() + work; ; {
		node, found := w.pick()
		if !found {
			return true
		}
		variable := w.VariableOf[node]
		if !meter.Spend(w.price(variable)) || meter.Spent() >= end {
			return false
		}
		current := w.byChoice[w.choice[variable]]
		if best := w.cheapest(); w.byChoice[best] < current {
			w.move(variable, best)
		} else {
			w.raiseWeights(node)
		}
	}
}

// pick returns a node that breaks a rule, if there is one.
func (w *weighting) pick() (node int32, found bool) {
	if w.overfull = w.overfull[:0]; w.Capacity > 0 {
		for rank, load := range w.nodes.Load[1:] {
			if !w.Holds(load) {
				w.overfull = append(w.overfull, int32(rank)+1)
			}
		}
	}
	if len(w.conflicted)+len(w.overfull) == 0 {
		return 0, false
	}
	i := w.random.Below(len(w.conflicted) + len(w.overfull))
	if i < len(w.conflicted) {
		return w.conflicted[i], true
	}
	members := w.nodes.Members[w.overfull[i-len(w.conflicted)]]
	return members[w.random.Below(len(members))], true
}

// price sets byChoice to the weight of the rules that each choice of a variable would break, and returns the work.
func (w *weighting) price(variable int32) (work int) {
	nodes, c, byRank := w.Variables[variable].Nodes, w.choicesOf(variable), w.byRank
	w.byChoice = csr.Zeroed(w.byChoice, len(c.values))
	for i, node := range nodes {
		clear(byRank)
		edges := w.edgesOf(node)
		for j, arc := range w.Hard.Of(node) {
			if rank := w.nodes.Color[arc.Node]; rank != 0 {
				weight := int64(w.edges[edges[j]].weight)
				for _, blocked := range w.open.blocked(arc.Relation, rank) {
					byRank[blocked.first] += weight
					byRank[blocked.last+1] -= weight
					work += 6
				}
			}
		}
		var sum int64
		for rank, change := range byRank {
			sum += change
			byRank[rank] = sum
		}
		for choice := range w.byChoice {
			w.byChoice[choice] += byRank[c.ranks[choice*len(nodes)+i]]
		}
	}
	if w.Capacity > 0 {
		w.priceLoads(nodes, c)
		work += 10 * len(c.ranks)
	}
	return work + len(nodes)*len(byRank) + 3*len(c.ranks) + 50
}

func (w *weighting) priceLoads(nodes []int32, c *choices) {
	// Any excess counts for a part of a node, so that it is felt.
	excess := func(rank int32) float64 {
		if load := w.nodes.Load[rank] + w.added[rank]; !w.Holds(load) {
			return 0.25 + (load-w.Capacity)/w.meanWeight
		}
		return 0
	}
	for _, node := range nodes {
		w.added[w.nodes.Color[node]] -= w.Weight(node)
	}
	for choice := range w.byChoice {
		ranks, cost := c.ranks[choice*len(nodes):][:len(nodes)], 0.0
		for i, rank := range ranks {
			before := excess(rank)
			w.added[rank] += w.Weight(nodes[i])
			cost += w.classWeight[rank] * (excess(rank) - before)
		}
		for i, rank := range ranks {
			w.added[rank] -= w.Weight(nodes[i])
		}
		w.byChoice[choice] += int64(cost)
	}
	clear(w.added)
}

// cheapest returns one of the cheapest choices that were priced, at random.
func (w *weighting) cheapest() int32 {
	best, least, ties := 0, int64(math.MaxInt64), 0
	for choice, cost := range w.byChoice {
		if cost < least {
			best, least, ties = choice, cost, 1
		} else if cost == least {
			if ties++; w.random.Below(ties) == 0 {
				best = choice
			}
		}
	}
	return int32(best)
}

// lowestCheapest returns the one of the cheapest choices that were priced whose highest color is the lowest.
func (w *weighting) lowestCheapest(variable int32) int32 {
	v, values, least := &w.Variables[variable], w.choicesOf(variable).values, slices.Min(w.byChoice)
	best, lowest := 0, int32(math.MaxInt32)
	for choice, cost := range w.byChoice {
		if highest := slices.Max(v.Colors(values[choice])); cost == least && highest < lowest {
			best, lowest = choice, highest
		}
	}
	return int32(best)
}

// raiseWeights adds weight to the rules that a node breaks. Once much has been added, all weights are halved, so that
// what was hard long ago does not rule the search.
func (w *weighting) raiseWeights(node int32) {
	for _, e := range w.edgesOf(node) {
		if w.edges[e].broken {
			w.edges[e].weight += unit
		}
	}
	if rank := w.nodes.Color[node]; !w.Holds(w.nodes.Load[rank]) {
		w.classWeight[rank] += classGrowth / float64(len(w.nodes.Members[rank])+1)
	}
	if w.raised++; w.raised > min(forgetAt*(len(w.broken)+len(w.edgeOf)), 1<<24) {
		w.raised = 0
		for i := range w.edges {
			w.edges[i].weight = (w.edges[i].weight + unit) / 2
		}
		for rank, weight := range w.classWeight {
			w.classWeight[rank] = (weight + unit) / 2
		}
	}
}

func (w *weighting) move(variable, choice int32) {
	nodes, colors := w.Variables[variable].Nodes, w.open.Heights
	w.choice[variable] = choice
	for i, rank := range w.choicesOf(variable).ranks[int(choice)*len(nodes):][:len(nodes)] {
		node := nodes[i]
		w.nodes.Set(node, rank)
		edges := w.edgesOf(node)
		for j, arc := range w.Hard.Of(node) {
			other, e := w.nodes.Color[arc.Node], &w.edges[edges[j]]
			if broken := other != 0 && w.Relations[arc.Relation].Cost(colors[rank], colors[other]) > 0; broken != e.broken {
				e.broken = broken
				w.count(node, broken)
				w.count(arc.Node, broken)
			}
		}
	}
}

// count notes that one more of a node's edges is broken, or one less.
func (w *weighting) count(node int32, more bool) {
	if more {
		if w.broken[node]++; w.broken[node] == 1 {
			w.index[node], w.conflicted = int32(len(w.conflicted)), append(w.conflicted, node)
		}
	} else if w.broken[node]--; w.broken[node] == 0 {
		last := w.conflicted[len(w.conflicted)-1]
		w.conflicted[w.index[node]], w.index[last] = last, w.index[node]
		w.conflicted = w.conflicted[:len(w.conflicted)-1]
	}
}
