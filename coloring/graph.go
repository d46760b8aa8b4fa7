package coloring

import (
	"fmt"
	"iter"
	"slices"

	"gonum.org/v1/gonum/graph"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// The largest graph that can be built. A graph of this size needs about 8 GB to solve.
const (
	MaxNodes     = 20_000_000
	MaxConflicts = 200_000_000
)

// ErrTooLarge is returned for a graph beyond MaxNodes or MaxConflicts. Solve, Repair and Rename return it if they need the
// pairs of large groups, and those are too many.
var ErrTooLarge = fmt.Errorf("the graph is too large: the limits are %d nodes and %d conflicts", MaxNodes, MaxConflicts)

// Graph is an immutable conflict graph whose nodes are numbered from 0. It is safe for concurrent use.
type Graph struct {
	// adjacency has the conflicts that were added in pairs or in small groups.
	adjacency csr.Graph
	gaps      csr.Gaps // by arc, or nil
	widestGap float64
	// groups holds the small ones, each in increasing order, and hubs the large ones. It is nil if there are none.
	groups csr.Cliques
	hubs   *hubs
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return g.adjacency.Len() }

// Conflicts returns the number of distinct pairs of nodes that conflict.
func (g *Graph) Conflicts() int {
	if g.hubs != nil {
		return g.hubs.conflicts
	}
	return len(g.adjacency.Arcs) / 2
}

// Neighbors yields the nodes that conflict with node, in increasing order.
func (g *Graph) Neighbors(node int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for other := range g.Gaps(node) {
			if !yield(other) {
				return
			}
		}
	}
}

// Gaps yields the nodes that conflict with node, in increasing order, each with its gap. A gap of 0 means that the
// colors only have to differ.
func (g *Graph) Gaps(node int) iter.Seq2[int, float64] {
	if len(g.seatsOf(node)) > 0 {
		return g.withArcs(node, g.hubNeighbors(node))
	}
	return g.adjacency.WithGaps(node, g.gaps)
}

// HasGaps reports whether any conflict was given a gap.
func (g *Graph) HasGaps() bool { return g.widestGap > 0 }

// Equal reports whether two graphs have the same nodes, conflicts and gaps, whether those were added in groups or
// in pairs.
func (g *Graph) Equal(other *Graph) bool {
	if g.hubs != nil || other.hubs != nil {
		return g.equalByNode(other)
	}
	return g.adjacency.Equal(&other.adjacency) && slices.Equal(g.gaps, other.gaps)
}

// Builder collects conflicts. Their order and direction do not matter, repeats count once with their largest gap, and a conflict of a node
// with itself is dropped. The first mistake, such as a node out of range, is kept and returned by Build.
type Builder struct {
	edges *csr.Builder
	hubs  *[]hub // a pointer, which keeps a Builder comparable
	added int
	err   error
}

// NewBuilder starts a graph with the given number of nodes.
func NewBuilder(nodes int) *Builder {
	b := &Builder{edges: csr.NewBuilder(0), hubs: new([]hub)}
	if nodes < 0 {
		b.fail(fmt.Errorf("a graph cannot have %d nodes", nodes))
	}
	b.Grow(nodes)
	return b
}

// Grow raises the number of nodes to at least the given number.
func (b *Builder) Grow(nodes int) {
	if nodes > MaxNodes {
		b.fail(ErrTooLarge)
		return
	}
	b.edges.Grow(nodes)
}

// Add records that two nodes must have different colors.
func (b *Builder) Add(node, other int) { b.AddGap(node, other, 0) }

// AddGap records that the colors of two nodes must differ, and by at least gap.
func (b *Builder) AddGap(node, other int, gap float64) {
	if b.hasRoom(1) && b.has(node) && b.has(other) && b.accepts(gap) {
		b.edges.AddEdge(int32(node), int32(other), gap)
	}
}

// AddPairs is AddGap for ends[2i] and ends[2i+1] with gaps[i], for each i. The pairs beyond the end of gaps have none.
// It saves the time and the memory of a copy, so the caller must not change ends while it uses the Builder.
func (b *Builder) AddPairs(ends []int32, gaps []float64) {
	if len(ends)%2 != 0 || len(gaps) > len(ends)/2 {
		b.fail(fmt.Errorf("%d ends and %d gaps do not make pairs", len(ends), len(gaps)))
	}
	if len(ends) == 0 || !b.hasRoom(len(ends)/2) || !b.has(int(slices.Min(ends))) || !b.has(int(slices.Max(ends))) {
		return
	}
	for _, gap := range gaps {
		if !b.accepts(gap) {
			return
		}
	}
	b.edges.AddEdges(ends, gaps)
}

// AddGroup records that all the nodes must have different colors. It costs memory for the list only, so it suits many
// groups that overlap.
//
// A group of more than 256 nodes stays a list in the Graph too, and its pairs count against MaxConflicts only if a search
// needs them. A schedule does not, unless the members' gaps differ.
//
// The graph remembers its groups, which in a schedule are the machines. Solve and Repair start from the largest, and of
// several the one with the lowest nodes, as their clique and lower bound, whatever the budget.
// If it has more nodes than there are colors, they return at once
// with the obstacle CliqueTooLarge, whose Nodes are the group's distinct nodes in increasing order.
func (b *Builder) AddGroup(nodes []int) { b.AddGroupGaps(nodes, make([]float64, len(nodes))) }

// AddGroupGaps is AddGroup with a gap for each node. Two nodes keep the larger of their gaps.
func (b *Builder) AddGroupGaps(nodes []int, gaps []float64) {
	if len(gaps) != len(nodes) {
		b.fail(fmt.Errorf("a group of %d nodes has %d gaps", len(nodes), len(gaps)))
		return
	}
	for i, node := range nodes {
		if !b.has(node) || !b.accepts(gaps[i]) {
			return
		}
	}
	members, gaps := distinctMembers(nodes, gaps)
	if len(members) > largestPairedGroup {
		*b.hubs = append(*b.hubs, hub{members, gaps})
	} else {
		b.edges.AddClique(members, gaps)
	}
}

// distinctMembers returns each node once, in increasing order, with the largest of its gaps. Building a group costs the
// square of its length, which repeats must not add to.
func distinctMembers(nodes []int, gaps []float64) (members []int32, widest []float64) {
	members = lists.Distinct(lists.Convert[int32](nodes))
	widest = make([]float64, len(members))
	for i, gap := range gaps {
		if gap > 0 {
			member, _ := slices.BinarySearch(members, int32(nodes[i]))
			widest[member] = max(widest[member], gap)
		}
	}
	return members, widest
}

// Build returns the graph.
func (b *Builder) Build() (*Graph, error) {
	if b.err != nil {
		return nil, b.err
	}
	adjacency, fits := b.edges.Build(MaxConflicts)
	if !fits {
		return nil, ErrTooLarge
	}
	g := &Graph{adjacency: *adjacency, gaps: b.edges.Gaps(adjacency), groups: b.edges.Cliques}
	for _, gap := range g.gaps {
		g.widestGap = max(g.widestGap, gap)
	}
	g.setHubs(*b.hubs)
	return g, nil
}

// hasRoom counts pairs that are about to be added.
func (b *Builder) hasRoom(pairs int) bool {
	if b.added += pairs; b.added > 2*MaxConflicts { // room for each conflict in both directions
		b.fail(ErrTooLarge)
	}
	return b.err == nil
}

func (b *Builder) accepts(gap float64) bool {
	if notAnAmount(gap) {
		b.fail(fmt.Errorf("a gap cannot be %v", gap))
	}
	return b.err == nil
}

func (b *Builder) has(node int) bool {
	if node < 0 || node >= b.edges.Len() {
		b.fail(fmt.Errorf("node %d is not in a graph of %d nodes, which are numbered from 0", node, b.edges.Len()))
	}
	return b.err == nil
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// FromGonum converts a gonum graph. Node i of the result is the gonum node with the ID ids[i]; the IDs are in
// increasing order.
func FromGonum(source graph.Undirected) (g *Graph, ids []int64, err error) {
	for nodes := source.Nodes(); nodes.Next(); {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	builder := NewBuilder(len(ids))
	for node, id := range ids {
		for neighbors := source.From(id); neighbors.Next(); {
			if other, _ := slices.BinarySearch(ids, neighbors.Node().ID()); node < other {
				builder.Add(node, other)
			}
		}
	}
	g, err = builder.Build()
	return g, ids, err
}
