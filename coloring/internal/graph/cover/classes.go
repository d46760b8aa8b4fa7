package cover

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/bitset"
	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/graph/clique"
)

const (
	// Neither list can be resumed, so each has a limit on its work that most graphs, which do not suit the search, can afford.
	cliqueWork, classWork = 10_000_000, 200_000_000
	// With more than maxClasses, no budget has time for their covers.
	maxCliques, maxClasses = 2 * MaxVertices, 20_000
	// A clique that is smaller by more than nearlyLargest binds too late in the search to cut it short.
	nearlyLargest = 4
)

// largestCliques returns cliques of one size below count that have every vertex among them, or nil.
func largestCliques(g *csr.Graph, count int, limit sched.Limit, meter *sched.Meter) []bitset.Set {
	cores, done := g.Cores(limit)
	if !done {
		return nil
	}
	search := clique.New(g, cores)
	search.Run(meter, count)
	size := len(search.Best())
	if size == 0 || size >= count || int(cores.Number[cores.Order[0]]) < size-1 {
		return nil
	}
	cliques, covered := maximalCliques(g, size, meter), bitset.New(g.Len())
	for _, clique := range cliques {
		for w, word := range clique {
			covered[w] |= word
		}
	}
	if covered.Len() < g.Len() {
		return nil
	}
	return cliques
}

// smallerCliques returns those that lack up to nearlyLargest vertices of a size, as far as there is time.
func smallerCliques(g *csr.Graph, size int, meter *sched.Meter) (cliques []bitset.Set) {
	for smaller := size - 1; smaller >= max(size-nearlyLargest, 2); smaller-- {
		cliques = append(cliques, maximalCliques(g, smaller, meter)...)
	}
	return cliques
}

// maximalCliques lists up to maxCliques of a size that no vertex can be added to.
func maximalCliques(g *csr.Graph, size int, meter *sched.Meter) (cliques []bitset.Set) {
	var (
		adjacent, current = g.FullMatrix(), bitset.New(g.Len())
		// Joined holds the vertices that are adjacent to all of the current clique, and candidates those of them still to try.
		extend func(joined, candidates bitset.Set, missing int)
	)
	extend = func(joined, candidates bitset.Set, missing int) {
		if missing == 0 {
			if joined.Len() == 0 {
				cliques = append(cliques, slices.Clone(current))
			}
			return
		}
		members := candidates.Elements()
		for _, v := range members[:max(len(members)-missing+1, 0)] {
			if len(cliques) == maxCliques || !meter.Spend(50+4*len(candidates)) {
				return
			}
			candidates.Remove(v)
			if next := candidates.Intersection(adjacent.Row(v)); next.Len() >= missing-1 {
				current.Add(v)
				extend(joined.Intersection(adjacent.Row(v)), next, missing-1)
				current.Remove(v)
			}
		}
	}
	extend(allOf(g), allOf(g), size)
	return cliques
}

func allOf(g *csr.Graph) bitset.Set {
	all := bitset.New(g.Len())
	for v := range int32(g.Len()) {
		all.Add(v)
	}
	return all
}

// classes are all the independent sets that have a vertex of each clique, both as lists and as sets.
type classes struct {
	members [][]int32
	sets    bitset.Matrix
	// smaller lists other cliques. Once one has as many uncovered vertices as there are colors left, each class needs one of them.
	smaller []bitset.Set
}

// listClasses returns nil if they are too many, or take too long to list.
func listClasses(g *csr.Graph, cliques []bitset.Set, meter *sched.Meter) *classes {
	var (
		found    classes
		adjacent = g.FullMatrix()
		extend   func(class []int32, free bitset.Set, unmet []bitset.Set) (complete bool)
	)
	extend = func(class []int32, free bitset.Set, unmet []bitset.Set) bool {
		if len(unmet) == 0 {
			found.members = append(found.members, slices.Clone(class))
			return len(found.members) <= maxClasses
		}
		tightest := slices.MinFunc(unmet, func(a, b bitset.Set) int { return a.CountCommon(free) - b.CountCommon(free) })
		for _, v := range tightest.Intersection(free).Elements() {
			rest := slices.Clone(free)
			rest.Subtract(adjacent.Row(v))
			stillUnmet := slices.DeleteFunc(slices.Clone(unmet), func(clique bitset.Set) bool { return clique.Has(v) })
			if !meter.Spend(200+len(unmet)*(10+2*len(free))) || !extend(append(class, v), rest, stillUnmet) {
				return false
			}
		}
		return true
	}
	if !extend(nil, allOf(g), cliques) {
		return nil
	}
	found.sets.Reset(len(found.members), g.Len())
	for i, class := range found.members {
		for _, v := range class {
			found.sets.Row(int32(i)).Add(v)
		}
	}
	return &found
}
