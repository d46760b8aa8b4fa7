package coloring

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/dsatur"
	"github.com/ssld/ssld/coloring/internal/minconflicts"
	"github.com/ssld/ssld/coloring/internal/model"
	"github.com/ssld/ssld/coloring/internal/sched"
)

// openingRounds of the general search come before the relaxation, since they settle most small problems outright.
const openingRounds = 4

// solveConstrained colors a problem that has hard constraints. One search handles them all; the plain searches, which
// are far stronger on hard graphs, first color a relaxation for it to start from.
func (s *solve) solveConstrained() (Coloring, error) {
	p := s.problem
	colors, complete := p.candidates(nil)
	t := p.translate(slices.Concat(colors, s.options.Start.inUse()))
	search := minconflicts.New(t.Model, minconflicts.Settings{
		Span: p.Objective() == Span, MaxUsed: p.colorLimit(), Complete: complete, Pool: s.pool(), Seed: s.options.Seed,
	})
	offer := func(colors []int32, source string) {
		if search.Offer(colors); search.Valid() {
			s.lowerCost(search.Cost(), source)
		}
	}
	s.boundByConstraints()
	offer(make([]int32, p.Graph.Nodes()), "greedy")
	if s.options.Start != nil {
		offer(t.encode(s.options.Start), "start")
	}
	if obstacle := s.boundByClique(); obstacle != nil {
		return nil, obstacle
	}
	for round := 0; !s.solved() && round < s.attempts() && !s.limit.Reached(); round++ {
		if round == min(openingRounds, s.attempts()-1) && (!p.gapsBind() || p.Objective() == Count) {
			if classes := s.relax(); classes != nil {
				offer(minconflicts.Assign(t.Model, classes), "relaxation")
			}
			continue
		}
		s.result.Attempts++
		switch proved := search.Advance(s.result.Clique); {
		case proved && search.Valid():
			s.raiseBound(search.Cost(), "exact")
		case proved:
			return nil, s.exhausted()
		case search.Valid():
			s.lowerCost(search.Cost(), "min-conflicts")
		}
	}
	switch {
	case search.Valid():
		return t.decode(search.Best()), nil
	case s.result.LowerBound > s.costLimit():
		return nil, s.exhausted()
	}
	return nil, s.notFound(t.decode(search.Nearest()), t.decode(search.Best()).Count())
}

func (s *solve) boundByConstraints() {
	s.raiseBound(s.problem.countBound(), "constraints")
	if s.problem.Objective() == Span {
		s.raiseBound(s.problem.lowestNeeded(), "constraints")
	}
}

// boundByClique raises the bound, and returns the obstacle if a clique needs more colors than there are.
func (s *solve) boundByClique() *NoPlanError {
	p := s.problem
	if !s.solved() && !s.limit.Reached() {
		s.findClique(&p.Graph.adjacency, unlimited, nil)
	}
	if s.cliqueTooLarge() {
		return s.exhausted()
	}
	if p.Palette != nil || !p.gapsBind() {
		return nil
	}
	for _, clique := range [][]int{p.widestConflict(), s.result.Clique} {
		span := p.cliqueSpan(clique)
		if span > int(p.lastColor()) {
			return &NoPlanError{Obstacle: CliqueTooLarge, Nodes: clique, Need: float64(span), Limit: float64(p.lastColor())}
		}
		if p.Objective() == Span {
			s.raiseBound(span, "clique")
		}
	}
	return nil
}

// relax colors the graph under its pins alone, and returns the classes, or nil if it has no time. Nodes with one pin
// become one node, and the pins a clique, which makes that a plain problem whose bound holds for the real one.
func (s *solve) relax() []int32 {
	p := s.problem
	graph, stand := p.Graph, func(node int) int { return node }
	if pinned := p.pinnedTo(); len(pinned) > 0 {
		stand = func(node int) int {
			if class := pinned[p.Pinned[node]]; class != nil {
				return class[0]
			}
			return node
		}
		if graph = s.merge(stand, len(pinned)); graph == nil {
			return nil
		}
	}
	share := 0.3
	if p.Objective() == Count && slices.Equal(p.hardConstraints(), []string{"pinned"}) { // then it is the whole problem
		share = 0.95
	}
	options := s.options
	options.Start, options.Progress = nil, nil
	plain := &solve{problem: Problem{Graph: graph, MaxColors: p.colorLimit()}, options: options, limit: s.limit.Share(share), began: s.began}
	plain.result.LowerBound = max(p.countBound(), len(s.result.Clique)) // there is nothing to gain below it
	colors := plain.solvePlain()
	s.result.Attempts += plain.result.Attempts
	if plain.result.LowerBound > p.colorLimit() {
		plain.result.LowerBound = max(plain.result.LowerBound, s.costLimit()+1)
	}
	s.raiseBound(plain.result.LowerBound, "relaxation")
	classes := make([]int32, len(colors))
	for node := range classes {
		classes[node] = colors[stand(node)]
	}
	return classes
}

// merge returns the graph in which each node's conflicts have gone to its stand-in, and all pinned stand-ins conflict.
// It returns nil if time runs out, or if the clique of that many pinned colors would be far larger than the graph.
func (s *solve) merge(stand func(node int) int, pinnedColors int) *Graph {
	const smallClique = 1 << 22 // arcs, which take a few hundredths of a second to build
	source := s.problem.Graph
	if int64(pinnedColors)*int64(pinnedColors) > smallClique+int64(source.adjacency.Size()) {
		return nil
	}
	builder, meter := NewBuilder(source.Nodes()), s.limit.Share(0.2).Meter(sched.Unlimited)
	var pins []int
	for node := range source.Nodes() {
		if !meter.Spend(10 * source.adjacency.Degree(int32(node))) {
			return nil
		}
		for other := range source.Neighbors(node) {
			if node < other {
				builder.Add(stand(node), stand(other))
			}
		}
		if s.problem.Pinned[node] != None {
			pins = append(pins, stand(node))
		}
	}
	builder.AddGroup(pins)
	graph, _ := builder.Build() // if the pins make it too large, the search does without
	return graph
}

// exhausted is the error for a lower bound above the limit.
func (s *solve) exhausted() *NoPlanError {
	most := s.problem.colorLimit()
	if clique := s.result.Clique; s.cliqueTooLarge() {
		return &NoPlanError{Obstacle: CliqueTooLarge, Nodes: clique, Need: float64(len(clique)), Limit: float64(most)}
	}
	return &NoPlanError{Obstacle: Exhausted, Limit: float64(most)}
}

// notFound is the error for a search that ended with a partial coloring, and perhaps a whole one with too many colors.
func (s *solve) notFound(nearest Coloring, colors int) *NoPlanError {
	err := &NoPlanError{Nearest: nearest, Need: float64(colors), Limit: float64(s.problem.colorLimit())}
	for node, color := range nearest {
		if color == None {
			err.Nodes = append(err.Nodes, node)
		}
	}
	return err
}

// solveWithinLimit colors a problem whose only constraint, if any, is on the number of colors.
func (s *solve) solveWithinLimit() (Coloring, error) {
	colors, most := s.solvePlain(), s.problem.colorLimit()
	coloring := toColoring(colors)
	if int(coloring.Highest()) <= most {
		return coloring, nil
	}
	if s.result.LowerBound > most {
		s.findClique(&s.problem.Graph.adjacency, most+1, colors) // which makes a better message than any other proof
		return nil, s.exhausted()
	}
	search := minconflicts.New(model.Plain(&s.problem.Graph.adjacency, int(coloring.Highest())), minconflicts.Settings{MaxUsed: most})
	search.Offer(colors)
	nearest := search.Nearest()
	dsatur.Compact(nearest)
	if coloring := toColoring(nearest); !slices.Contains(coloring, None) { // the smallest classes fitted into the others
		s.lowerCost(coloring.Count(), "greedy")
		return coloring, nil
	}
	return nil, s.notFound(toColoring(nearest), coloring.Count())
}

// balance evens out the classes of a valid coloring within its own colors.
func (s *solve) balance(coloring Coloring) Coloring {
	t := s.problem.translate(coloring.inUse())
	return t.decode(minconflicts.Balance(t.Model, t.encode(coloring), s.pool(), s.options.Seed))
}
