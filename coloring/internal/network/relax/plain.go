package relax

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// smallAddition is a number of arcs that take a few hundredths of a second to build. The cliques and the copies of a Plain
// graph may each add that many, and as many as the relaxation has.
const smallAddition = 1 << 22

// A Plain graph states as vertices and edges what it can of a relaxed problem, and has no gaps.
//
// The nodes of one pin are one vertex, and the pins form a clique, as do the nodes of a quota with the limit 1. Nodes whose
// lists have no color in common conflict. With copies, a long node is a clique with a vertex for each color that it occupies. So
// every valid plan colors the graph with its first colors, or with copies with the colors that it occupies.
type Plain struct {
	Graph *csr.Graph
	// HasCopies says that long nodes have them.
	HasCopies bool

	relaxation *Relaxation
	// copies[v] up to copies[v+1] are those of the relaxation's vertex v, for the colors after its first. It is nil without any.
	copies []int32
	// standIn holds the vertex that has taken over each one's edges, which is itself unless it is pinned.
	standIn []int32
}

// Plain returns the graph for the problem that was relaxed, or nil if the meter stops. It leaves out what would make it far
// larger than the relaxation, and has copies only if they are asked for.
func (r *Relaxation) Plain(meter *sched.Meter, p *spec.Problem, copies bool) *Plain {
	g := r.Problem.Graph
	plain, room := &Plain{Graph: g, relaxation: r}, int64(smallAddition+g.Size())
	vertices := g.Len()
	if copies && p.Durations != nil {
		vertices = plain.numberCopies(p, room)
	}
	plain.standIn = lists.Identity[int32](vertices)
	cliques := plain.appendQuotas(plain.mergePins(room), p, room)
	disjoint := plain.disjointLists(room)
	if cliques == nil && disjoint == nil && !plain.HasCopies {
		return plain
	}
	builder := csr.NewBuilder(vertices)
	builder.AddEdges(disjoint, nil)
	for _, clique := range cliques {
		builder.AddClique(clique, make([]float64, len(clique)))
	}
	for v := range int32(g.Len()) {
		if !meter.Spend(10 * g.Degree(v)) {
			return nil
		}
		for _, u := range g.Neighbors(v) {
			if v < u {
				builder.AddEdge(plain.standIn[v], plain.standIn[u], 0)
			}
		}
	}
	if plain.HasCopies && !plain.joinCopies(meter, builder, p) {
		return nil
	}
	var built bool
	if plain.Graph, built = builder.Build(spec.MaxConflicts); !built {
		return nil
	}
	return plain
}

// numberCopies returns the number of vertices. It makes no copies if they would outnumber the nodes, or need more arcs than
// there is room for.
func (pl *Plain) numberCopies(p *spec.Problem, room int64) int {
	g := pl.relaxation.Problem.Graph
	extra, total := make([]int32, g.Len()), int64(0)
	for node, duration := range p.Durations {
		v := pl.relaxation.vertex(int32(node))
		extra[v] = max(extra[v], duration-1)
	}
	for v, count := range extra {
		if total += int64(count); total > int64(g.Len()) {
			return g.Len()
		}
		if count > 0 {
			for _, u := range g.Neighbors(int32(v)) {
				room -= int64(count) * (2 + int64(extra[u]))
			}
			room -= int64(count) * int64(count+1)
		}
		if room < 0 {
			return g.Len()
		}
	}
	pl.copies, pl.HasCopies = []int32{int32(g.Len())}, total > 0
	for v, count := range extra {
		pl.copies = append(pl.copies, pl.copies[v]+count)
	}
	return g.Len() + int(total)
}

// copyOf returns the vertex for the color at an offset from the first of one of the relaxation's vertices.
func (pl *Plain) copyOf(v, offset int32) int32 {
	if offset == 0 {
		return v
	}
	return pl.copies[v] + offset - 1
}

// length returns how many vertices stand for one of the relaxation's.
func (pl *Plain) length(v int32) int32 {
	if !pl.HasCopies {
		return 1
	}
	return 1 + pl.copies[v+1] - pl.copies[v]
}

// mergePins sets the stand-ins and returns their clique, unless it has one vertex in all or too many arcs.
func (pl *Plain) mergePins(room int64) (cliques [][]int32) {
	standIn, holder, pinned := slices.Clone(pl.standIn), map[int32]int32{}, 0
	var clique []int32
	for v, pin := range pl.relaxation.Problem.Pinned {
		for offset := int32(0); pin != 0 && offset < pl.length(int32(v)); offset++ {
			vertex := pl.copyOf(int32(v), offset)
			if _, found := holder[pin+offset]; !found {
				holder[pin+offset], clique = vertex, append(clique, vertex)
			}
			standIn[vertex], pinned = holder[pin+offset], pinned+1
		}
	}
	if pinned < 2 || int64(len(clique))*int64(len(clique)) > room {
		return nil
	}
	pl.standIn = standIn
	return [][]int32{lists.Distinct(clique)}
}

// appendQuotas appends a clique for each quota with the limit 1, while there is room for their arcs.
func (pl *Plain) appendQuotas(cliques [][]int32, p *spec.Problem, room int64) [][]int32 {
	for _, quota := range p.Quotas {
		arcs := int64(len(quota.Nodes)) * int64(len(quota.Nodes))
		if quota.Limit != 1 || arcs > room {
			continue
		}
		var clique []int32
		for _, node := range quota.Nodes {
			if p.Durations.Of(node) > 0 {
				clique = append(clique, pl.standIn[pl.relaxation.vertex(node)])
			}
		}
		cliques, room = append(cliques, lists.Distinct(clique)), room-arcs
	}
	return cliques
}

// joinCopies adds the edges among the copies of each node, and between those of nodes that may not overlap. It reports
// whether the meter let it finish.
func (pl *Plain) joinCopies(meter *sched.Meter, builder *csr.Builder, p *spec.Problem) bool {
	join := func(u, v int32) bool {
		for i := range p.Durations.Of(u) {
			for j := range p.Durations.Of(v) {
				builder.AddEdge(pl.standIn[pl.copyOf(pl.relaxation.vertex(u), i)], pl.standIn[pl.copyOf(pl.relaxation.vertex(v), j)], 0)
			}
		}
		return meter.Spend(10 * int(p.Durations.Of(u)) * int(p.Durations.Of(v)))
	}
	for node, duration := range p.Durations {
		if duration > 1 && !join(int32(node), int32(node)) {
			return false
		}
	}
	for _, set := range p.HardPairs() {
		if kind := set.Relation.Kind; !set.Relation.Scale.Injective || kind != rule.Apart && kind != rule.Before {
			continue
		}
		for pair := range set.All {
			if !meter.Spend(5) || max(p.Durations.Of(pair.U), p.Durations.Of(pair.V)) > 1 && !join(pair.U, pair.V) {
				return false
			}
		}
	}
	return true
}

// Classes returns each node's color in a coloring of the graph.
func (pl *Plain) Classes(colors []int32) []int32 {
	return pl.relaxation.Expand(lists.Pick(colors, pl.standIn[:pl.relaxation.Problem.Nodes()]))
}

// Coloring returns the coloring of the graph that a valid plan is. It returns nil for nil.
func (pl *Plain) Coloring(plan []int32) []int32 {
	if plan == nil {
		return nil
	}
	colors := make([]int32, pl.Graph.Len())
	for v, first := range pl.relaxation.Contract(plan) {
		for offset := range pl.length(int32(v)) {
			colors[pl.copyOf(int32(v), offset)] = first + offset
		}
	}
	return colors
}
