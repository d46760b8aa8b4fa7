package solver

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/graph/dsatur"
)

// A part is a connected component that has more colors than the lower bound.
type part struct {
	vertices []int32
	colors   []int32 // parallel to vertices
	count    int
	improve  improver // set when the part first holds the whole graph back
}

// An improver does some work toward a coloring of one part with fewer colors than the one it is given. It returns that
// coloring and the name of the technique that found it, or else reports whether it goes on. It does not once it has given
// up, or has raised the lower bound to count.
type improver func(current []int32, count int) (better []int32, source string, goesOn bool)

// A partSearch lowers the number of colors of a graph whose vertices are some nodes of the problem. A graph needs as many
// colors as its worst component, so only the worst are worked on, and the search ends with the first of them that does not
// yield.
type partSearch struct {
	*run
	nodes, colors []int32
	inducer       *csr.Inducer
	// parts is nil if there was no time to find them, or no need. Those before next have fewer colors than the whole.
	parts []*part
	next  int
}

func (s *run) newPartSearch(g *csr.Graph, nodes, colors []int32) *partSearch {
	search := &partSearch{run: s, nodes: nodes, colors: colors}
	if !s.solved() && !s.limit.Reached() {
		if parts, done := s.splitParts(g, colors); done {
			search.inducer, search.parts = csr.NewInducer(g), parts
			search.findWorst("components")
		}
	}
	return search
}

// advance works on one part, and reports whether more may follow.
func (s *partSearch) advance() bool {
	if s.parts == nil || s.solved() {
		return false
	}
	p := s.parts[s.next]
	if p.improve == nil && !s.startImprover(p) {
		return false
	}
	better, source, goesOn := p.improve(p.colors, p.count)
	if better == nil {
		return goesOn
	}
	if p.colors, p.count = better, dsatur.Compact(better); p.count <= s.LowerBound {
		p.improve = nil // whose memory is not needed again
	}
	s.findWorst(source)
	return true
}

// findWorst moves on to the next part that has as many colors as the whole. If there is none, the whole has fewer.
func (s *partSearch) findWorst(source string) {
	holdsBack := func(p *part) bool { return p.count == s.cost }
	if i := slices.IndexFunc(s.parts[s.next:], holdsBack); i >= 0 {
		s.next += i
		return
	}
	worst := s.LowerBound
	for _, p := range s.parts {
		worst = max(worst, p.count)
	}
	s.lowerCost(worst, source)
	s.next = max(slices.IndexFunc(s.parts, holdsBack), 0)
}

// coloring returns the best so far, in the memory of the first.
func (s *partSearch) coloring() []int32 {
	for _, p := range s.parts {
		for i, v := range p.vertices {
			s.colors[v] = p.colors[i]
		}
	}
	return s.colors
}

// splitParts returns the parts, smallest first, since a small one is the quickest to show that it will not yield.
func (s *run) splitParts(g *csr.Graph, colors []int32) ([]*part, bool) {
	components, _ := g.Components(s.limit)
	var parts []*part
	for _, vertices := range components {
		if !slices.ContainsFunc(vertices, func(v int32) bool { return int(colors[v]) > s.LowerBound }) {
			continue
		}
		p := &part{vertices: vertices, colors: lists.Pick(colors, vertices)}
		p.count = dsatur.Compact(p.colors)
		parts = append(parts, p)
	}
	slices.SortStableFunc(parts, func(a, b *part) int { return len(a.vertices) - len(b.vertices) })
	return parts, components != nil
}

// startImprover reports whether there was time to.
func (s *partSearch) startImprover(p *part) bool {
	g, done := s.inducer.Induce(s.limit, p.vertices)
	if !done {
		return false
	}
	if s.options.Algorithm == SSLDPlus {
		p.improve = s.newPortfolio(g, func(v int32) int32 { return s.nodes[p.vertices[v]] })
	} else {
		p.improve = s.newRounding(g)
	}
	return true
}
