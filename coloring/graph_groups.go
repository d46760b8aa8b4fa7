package coloring

import (
	"cmp"
	"iter"
	"slices"
	"sync"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// A hub is a large group of a Graph. Its pairs are among the graph's arcs only if they were also added in another way.
type hub struct {
	// nodes are in increasing order, and gaps holds the gap of each.
	nodes []int32
	gaps  []float64
}

func (h hub) compare(other hub) int {
	return cmp.Or(len(other.nodes)-len(h.nodes), slices.Compare(h.nodes, other.nodes), slices.Compare(h.gaps, other.gaps))
}

func (h hub) equal(other hub) bool { return h.compare(other) == 0 }

// A seat is a node's place in a hub.
type seat struct{ hub, index int32 }

// hubs are those of a graph that has any: distinct, and the largest first.
type hubs struct {
	all []hub
	// Node i has the seats from offsets[i] to offsets[i+1], in the order of the hubs.
	offsets []int
	seats   []seat
	// conflicts counts those of the whole graph.
	conflicts int
	// expanded returns the graph with the pairs of all its hubs as arcs, and lists those only once.
	expanded func() *Graph
}

// setHubs completes a graph that has its arcs.
func (g *Graph) setHubs(all []hub) {
	if len(all) == 0 {
		return
	}
	all = slices.CompactFunc(slices.SortedFunc(slices.Values(all), hub.compare), hub.equal)
	var (
		nodes []int32
		seats []seat
	)
	for i, h := range all {
		nodes, g.widestGap = append(nodes, h.nodes...), max(g.widestGap, slices.Max(h.gaps))
		for index := range h.nodes {
			seats = append(seats, seat{int32(i), int32(index)})
		}
	}
	order, offsets := lists.Group(nodes, g.Nodes())
	g.hubs = &hubs{all: all, offsets: offsets, seats: lists.Pick(seats, order), expanded: sync.OnceValue(func() *Graph { return g.expand(all, nil) })}
	g.hubs.conflicts = g.countConflicts()
}

func (g *Graph) allHubs() []hub {
	if g.hubs == nil {
		return nil
	}
	return g.hubs.all
}

func (g *Graph) seatsOf(node int) []seat {
	if g.hubs == nil {
		return nil
	}
	return g.hubs.seats[g.hubs.offsets[node]:g.hubs.offsets[node+1]]
}

func (g *Graph) shareAHub(node, other int) bool {
	return slices.ContainsFunc(g.seatsOf(node), func(own seat) bool {
		_, found := slices.BinarySearchFunc(g.seatsOf(other), own.hub, func(s seat, hub int32) int { return int(s.hub - hub) })
		return found
	})
}

// countConflicts goes through the members of some hubs once for all the nodes that are in just those.
func (g *Graph) countConflicts() int {
	compareHubs := func(node, other int) int {
		return slices.CompareFunc(g.seatsOf(node), g.seatsOf(other), func(a, b seat) int { return int(a.hub - b.hub) })
	}
	order, countedFor := lists.Identity[int](g.Nodes()), make([]int, g.Nodes())
	slices.SortFunc(order, compareHubs)
	arcs, members := 0, 0
	for i, node := range order {
		if i == 0 || compareHubs(order[i-1], node) != 0 {
			members = 0
			for _, s := range g.seatsOf(node) {
				for _, other := range g.hubs.all[s.hub].nodes {
					if countedFor[other] != i+1 {
						countedFor[other], members = i+1, members+1
					}
				}
			}
		}
		arcs += max(members-1, 0)
		for _, other := range g.adjacency.Neighbors(int32(node)) {
			if !g.shareAHub(node, int(other)) {
				arcs++
			}
		}
	}
	return arcs / 2
}

// degree returns the number of a node's conflicts, in which one that has several causes may count for each hub again.
func (g *Graph) degree(node int) int {
	degree := g.adjacency.Degree(int32(node))
	for _, s := range g.seatsOf(node) {
		degree += len(g.hubs.all[s.hub].nodes) - 1
	}
	return degree
}

// A neighbor is the far end of a conflict.
type neighbor struct {
	node int
	gap  float64
}

// withArcs adds a node's arcs to some of its neighbors, and yields each once, in increasing order, with its widest gap.
func (g *Graph) withArcs(node int, neighbors []neighbor) iter.Seq2[int, float64] {
	for other, gap := range g.adjacency.WithGaps(node, g.gaps) {
		neighbors = append(neighbors, neighbor{other, gap})
	}
	slices.SortFunc(neighbors, func(a, b neighbor) int { return cmp.Or(a.node-b.node, cmp.Compare(b.gap, a.gap)) })
	return func(yield func(int, float64) bool) {
		for i, n := range neighbors {
			if (i == 0 || n.node != neighbors[i-1].node) && !yield(n.node, n.gap) {
				return
			}
		}
	}
}

// hubNeighbors lists the other members of a node's hubs.
func (g *Graph) hubNeighbors(node int) []neighbor {
	neighbors := make([]neighbor, 0, g.degree(node))
	for _, s := range g.seatsOf(node) {
		h := g.hubs.all[s.hub]
		for i, other := range h.nodes {
			if int(other) != node {
				neighbors = append(neighbors, neighbor{int(other), max(h.gaps[i], h.gaps[s.index])})
			}
		}
	}
	return neighbors
}

// equalByNode is Equal for graphs that may hold a conflict in different ways.
func (g *Graph) equalByNode(other *Graph) bool {
	if g.Nodes() != other.Nodes() || g.Conflicts() != other.Conflicts() {
		return false
	}
	same := func(a, b iter.Seq2[int, float64]) bool {
		return slices.Equal(collectNeighbors(a), collectNeighbors(b))
	}
	sameHubs := slices.EqualFunc(g.allHubs(), other.allHubs(), hub.equal)
	for node := range g.Nodes() {
		if sameHubs && same(g.adjacency.WithGaps(node, g.gaps), other.adjacency.WithGaps(node, other.gaps)) {
			continue
		}
		if !same(g.Gaps(node), other.Gaps(node)) {
			return false
		}
	}
	return true
}

func collectNeighbors(gaps iter.Seq2[int, float64]) (neighbors []neighbor) {
	for node, gap := range gaps {
		neighbors = append(neighbors, neighbor{node, gap})
	}
	return neighbors
}

// largestGroup returns the largest, and of several the one that sorts first.
func (g *Graph) largestGroup() []int32 {
	if g.hubs != nil {
		return g.hubs.all[0].nodes
	}
	return g.groups.Largest()
}

// expand returns a graph without hubs, which has the arcs and the pairs of the listed hubs. Those must be within the limit
// together. It leaves out the arcs that are covered, unless that is nil.
func (g *Graph) expand(listed []hub, covered func(node, other int, gap float64) bool) *Graph {
	b := NewBuilder(g.Nodes())
	for _, h := range listed {
		b.edges.AddClique(h.nodes, h.gaps)
	}
	for node := range g.Nodes() {
		for other, gap := range g.adjacency.WithGaps(node, g.gaps) {
			if node < other && (covered == nil || !covered(node, other, gap)) {
				b.edges.AddEdge(int32(node), int32(other), gap)
			}
		}
	}
	expanded, _ := b.Build()
	all := csr.NewBuilder(g.Nodes())
	for group := range g.groups.All() {
		all.AddClique(group, make([]float64, len(group)))
	}
	for _, h := range listed {
		all.AddClique(h.nodes, h.gaps)
	}
	expanded.groups = all.Cliques
	return expanded
}

// conflictsWith returns a bound on the conflicts of what expand makes of the listed hubs.
func (g *Graph) conflictsWith(listed []hub) int {
	pairs := len(g.adjacency.Arcs) / 2
	for _, h := range listed {
		pairs += len(h.nodes) * (len(h.nodes) - 1) / 2
	}
	return min(pairs, g.Conflicts())
}

// AddGraph adds all the conflicts of a graph, with their gaps. Its large groups stay groups.
func (b *Builder) AddGraph(g *Graph) {
	b.Grow(g.Nodes())
	b.addPart(g, lists.Identity[int](g.Nodes()))
}

// addPart adds the conflicts of a graph under new numbers, which must be in the same order, or negative to leave a node out.
func (b *Builder) addPart(g *Graph, index []int) {
	for node, i := range index {
		for other, gap := range g.adjacency.WithGaps(node, g.gaps) {
			if i >= 0 && index[other] > i {
				b.AddGap(i, index[other], gap)
			}
		}
	}
	for _, h := range g.allHubs() {
		var (
			nodes []int
			gaps  []float64
		)
		for i, node := range h.nodes {
			if index[node] >= 0 {
				nodes, gaps = append(nodes, index[node]), append(gaps, h.gaps[i])
			}
		}
		b.AddGroupGaps(nodes, gaps)
	}
}
