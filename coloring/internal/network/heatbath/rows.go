package heatbath

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/kernel"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
)

// rows are those of a lane's table for the soft arcs, or for the hard ones. Nodes with the same arcs, as the transceivers of
// a cell have, share a row, which divides the work of a move by their number.
type rows struct {
	// start holds where each node's row begins, and end is past the last.
	start []int32
	end   int
	// runs holds, for each node, the rows that its color is part of.
	runs [][]run
}

// A run is the neighbors under two relations, which are given by their first rows in Tables.costs.
type run struct {
	first, second int32
	neighbors     []kernel.Neighbor
}

// newRows lays them out from an index on. They are incomplete if the meter stops.
func (t *Tables) newRows(meter *sched.Meter, arcs *network.Arcs, from int, weight func(network.Arc) float32) rows {
	nodes := len(t.net.VariableOf)
	r := rows{start: make([]int32, nodes), end: from, runs: make([][]run, nodes)}
	owner, known := make([]int32, nodes), map[uint64]int32{} // the first node with the same arcs
	for node := range int32(nodes) {
		hash := uint64(0)
		for _, arc := range arcs.Of(node) {
			hash = mix(mix(hash, uint64(arc.Node+1)<<32|uint64(arc.Relation)), math.Float64bits(arc.Weight))
		}
		if twin, found := known[hash]; found && slices.Equal(arcs.Of(node), arcs.Of(twin)) {
			owner[node], r.start[node] = twin, r.start[twin]
		} else {
			owner[node], known[hash], r.start[node], r.end = node, node, int32(r.end), r.end+t.stride
		}
		if !meter.Spend(100 + 5*len(arcs.Of(node))) {
			return r
		}
	}
	rank := make([]int, len(t.net.Relations))
	for node := range int32(nodes) {
		if owner[node] != node {
			r.runs[node] = r.runs[owner[node]]
			continue
		}
		toOwners := slices.DeleteFunc(slices.Clone(arcs.Of(node)), func(arc network.Arc) bool { return owner[arc.Node] != arc.Node })
		if r.runs[node] = t.pairUp(toOwners, r.start, weight, rank); !meter.Spend(200 + 30*len(toOwners)) {
			break
		}
	}
	return r
}

// pairUp makes a run of the two relations that most of some arcs have, then of the next two, and so on. Rank is scratch
// space for each relation, and all 0 between calls.
func (t *Tables) pairUp(arcs []network.Arc, start []int32, weight func(network.Arc) float32, rank []int) []run {
	var relations []int32
	for _, arc := range arcs {
		if rank[arc.Relation]++; rank[arc.Relation] == 1 {
			relations = append(relations, arc.Relation)
		}
	}
	slices.SortStableFunc(relations, func(a, b int32) int { return cmp.Compare(rank[b], rank[a]) })
	runs := make([]run, (len(relations)+1)/2)
	for i, relation := range relations {
		r := &runs[i/2]
		if rank[relation], r.second = i, relation*int32(len(t.palette)+1); i%2 == 0 {
			r.first = r.second
		}
	}
	for _, arc := range arcs {
		r := &runs[rank[arc.Relation]/2]
		if len(r.neighbors) == 0 || r.neighbors[len(r.neighbors)-1].Row != start[arc.Node] {
			r.neighbors = append(r.neighbors, kernel.Neighbor{Row: start[arc.Node]})
		}
		if last := &r.neighbors[len(r.neighbors)-1]; rank[arc.Relation]%2 == 0 {
			last.First = weight(arc)
		} else {
			last.Second = weight(arc)
		}
	}
	for _, relation := range relations {
		rank[relation] = 0
	}
	return runs
}
