package solver

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/model"
	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/graph/clique"
	"github.com/ssld/ssld/coloring/internal/graph/dsatur"
	"github.com/ssld/ssld/coloring/internal/graph/greedy"
)

// solveWithinLimit colors a problem whose only constraint, if any, is on the number of colors.
func (s *run) solveWithinLimit(start []int32) ([]int32, *obstacle.Error) {
	colors, most := s.solvePlain(start), s.problem.ColorLimit()
	if int(spec.Highest(colors)) <= most {
		return colors, nil
	}
	if s.LowerBound > most {
		s.findClique(s.problem.Graph, most+1, colors) // which makes a better message than any other proof
		return nil, s.exhausted()
	}
	nearest := greedy.Within(model.Plain(s.problem.Graph, int(spec.Highest(colors))), false, colors, most)
	dsatur.Compact(nearest)
	if !slices.Contains(nearest, 0) { // the smallest classes fitted into the others
		s.lowerCost(spec.CountColors(nearest), "greedy")
		return nearest, nil
	}
	return nil, s.notFound(nearest, spec.CountColors(colors))
}

// A plainSearch colors a graph that has no constraints, a little at a time.
type plainSearch struct {
	*run
	// colors is the first coloring.
	colors []int32
	// parts is nil if that is the last too. It searches the core, which lists its vertices in the whole graph, if cores is set.
	parts *partSearch
	cores csr.Cores
	core  []int32
}

// solvePlain colors a graph that has no constraints. The start, a coloring to beat, may be nil.
func (s *run) solvePlain(start []int32) []int32 {
	search := s.newPlainSearch(start)
	for more := true; more; {
		more = search.advance()
	}
	return search.coloring()
}

// newPlainSearch makes a first coloring, and finds the bounds that take little time.
func (s *run) newPlainSearch(start []int32) *plainSearch {
	g := s.problem.Graph
	p := &plainSearch{run: s, colors: s.firstColoring(g)}
	if used := spec.InUse(start); start != nil && len(used) < s.cost {
		p.colors = lists.NewNumbering(used).All(start)
		s.lowerCost(len(used), "start")
	}
	var cores csr.Cores
	if !s.solved() && !s.limit.Reached() {
		cores = s.findClique(g, s.cost, p.colors)
	}
	switch {
	case s.solved() || s.options.Algorithm == DSATUR || s.options.Algorithm == GISD:
	case s.options.Algorithm == SSLDPlus && cores.Order != nil:
		p.peel(cores)
	default:
		p.parts = s.newPartSearch(g, lists.Identity[int32](g.Len()), p.colors)
	}
	return p
}

// peel leaves only what remains to be searched when the vertices with fewer neighbors than the lower bound are peeled off.
// Those can be colored last without a new color, and most real graphs shrink a great deal or vanish.
func (p *plainSearch) peel(cores csr.Cores) {
	vertices := cores.Core(p.LowerBound)
	core, done := csr.NewInducer(p.problem.Graph).Induce(p.limit, vertices)
	if !done {
		return
	}
	colors := lists.Pick(p.colors, vertices)
	p.lowerCost(max(dsatur.Compact(colors), p.LowerBound), "peeling")
	p.cores, p.core, p.parts = cores, vertices, p.newPartSearch(core, vertices, colors)
}

// advance does a round of work, and reports whether another could gain anything.
func (p *plainSearch) advance() bool { return p.parts != nil && p.parts.advance() }

// coloring returns the best so far, which is valid until the next advance.
func (p *plainSearch) coloring() []int32 {
	switch {
	case p.parts == nil:
		return p.colors
	case p.cores.Order == nil:
		return p.parts.coloring()
	}
	colors := dsatur.Unpeel(p.problem.Graph, p.cores, p.core, p.parts.coloring())
	dsatur.Compact(colors)
	return colors
}

// firstColoring runs DSATUR, or GISD if that was asked for, and sets the bounds that come with it.
func (s *run) firstColoring(g *csr.Graph) []int32 {
	colors, source := make([]int32, g.Len()), DSATUR
	if s.options.Algorithm == GISD {
		source = GISD
		dsatur.FirstClass(g, colors, lists.Identity[int32](g.Len()))
	}
	count, complete := dsatur.New(g).Complete(s.limit.Meter(sched.Unlimited), colors, math.MaxInt32)
	if !complete {
		dsatur.FirstFit(g, colors, lists.Identity[int32](g.Len()))
		count, source = dsatur.Compact(colors), "greedy"
	}
	s.raiseBound(min(count, 2), "edge")
	if source == DSATUR { // which is exact on bipartite graphs, so a third color proves an odd cycle
		s.raiseBound(min(count, 3), "odd cycle")
	}
	s.lowerCost(count, string(source))
	return colors
}

// findClique raises the bound with a short clique search, which ends early at a clique of enough nodes. It returns the
// cores that it worked out on the way, unless time ran out. A greedy coloring, if given, says where to look first: its
// highest colors are often forced by a clique.
func (s *run) findClique(g *csr.Graph, enough int, colors []int32) csr.Cores {
	cores, done := g.Cores(s.limit.Share(0.5))
	if !done {
		return cores
	}
	search := clique.New(g, cores)
	if colors != nil {
		byColor, _ := lists.Group(colors, int(slices.Max(colors))+1)
		slices.Reverse(byColor)
		search.Try(byColor)
	}
	search.Run(s.limit.Share(0.1).Meter(5_000_000+5*int64(len(g.Arcs))), enough)
	s.keepClique(search.Best())
	return cores
}
