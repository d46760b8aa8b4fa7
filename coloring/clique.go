package coloring

import (
	"context"
	"time"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/graph/clique"
)

// FindClique returns the largest set of nodes that all conflict that a short search finds, in increasing order. It stops
// at a set of enough nodes, or at the end of a budget that is not 0. A solve that has another proof of its bound may not
// look for one.
func FindClique(ctx context.Context, graph *Graph, enough int, budget time.Duration) []int {
	const baseWork, workPerArc = 100_000_000, 20
	best, limit := graph.largestGroup(), sched.NewLimit(ctx, budget)
	if graph.hubs != nil && len(best) < enough && graph.Conflicts()-len(graph.adjacency.Arcs)/2 <= baseWork/workPerArc { // more would take all the work to list
		graph = graph.hubs.expanded()
	}
	if cores, done := graph.adjacency.Cores(limit); done && len(best) < enough && graph.Nodes() > 0 {
		search := clique.New(&graph.adjacency, cores)
		if search.Run(limit.Meter(baseWork+workPerArc*int64(len(graph.adjacency.Arcs))), enough); len(search.Best()) > len(best) {
			best = search.Best()
		}
	}
	return lists.Distinct(append([]int{}, lists.Convert[int](best)...))
}
