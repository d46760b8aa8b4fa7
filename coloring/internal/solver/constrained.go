package solver

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/model"
	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/graph/exact"
	"github.com/ssld/ssld/coloring/internal/graph/greedy"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/breakout"
)

const (
	// openingRounds of the general search come before the class search, since they settle most small problems outright.
	openingRounds = 4
	// One lane goes to the exact search in every other round at first, and in the end once in exactEvery.
	exactEvery = 12
)

// A constrainedSearch colors a graph with pins, lists, gaps or a capacity. First fit gives it a plan at once, the
// min-conflicts search improves on that, and an exact search tries to show that nothing does.
type constrainedSearch struct {
	*run
	spec.Encoding
	firstFit *greedy.FirstFit
	// best breaks no rule, except perhaps that it has too many colors or leaves nodes out. It is in the problem's colors.
	best []int32
	rank rank

	// net and search are nil until they are needed.
	net    *network.Network
	search *breakout.Search
	// classes is nil during the opening.
	classes *classSearch

	// exact is nil if the colors that are open to it would be too many.
	exact     *exact.Search
	exactOpen []int32
	exactFor  int
	nextExact int
}

// A rank orders colorings by the nodes that they leave out, then by their colors above the limit, and then by their cost.
type rank struct{ uncolored, excess, cost int }

func (r rank) valid() bool { return r.uncolored+r.excess == 0 }

// solveConstrained lets min-conflicts, the exact search and a class search take turns. The start may be nil.
func (s *run) solveConstrained(start []int32) ([]int32, *obstacle.Error) {
	p, span := s.problem, s.problem.Objective == spec.Span
	colors, complete := p.Candidates(nil, s.options.Budget)
	c := &constrainedSearch{run: s, Encoding: p.Encoding(slices.Concat(colors, spec.InUse(start)))}
	c.firstFit = greedy.New(c.Model, span)
	s.boundByConstraints()
	if c.offer(make([]int32, p.Nodes()), "greedy"); start != nil {
		c.offer(c.Encode(start), "start")
	}
	if err := s.boundByClique(); err != nil {
		return nil, err
	}
	for round := 0; !s.solved() && round < s.attempts() && !s.limit.Reached(); round++ {
		switch exhausted := c.advance(round) && complete; {
		case exhausted && c.rank.valid():
			s.raiseBound(c.rank.cost, "exact")
		case exhausted:
			return nil, s.exhausted()
		}
		c.colorByClasses(round)
	}
	switch {
	case c.rank.valid():
		return c.best, nil
	case s.LowerBound > s.costLimit:
		return nil, s.exhausted()
	}
	needed := 0
	if c.rank.uncolored == 0 {
		needed = spec.CountColors(c.best)
	}
	return nil, s.notFound(c.Decode(greedy.Within(c.Model, span, c.Encode(c.best), p.ColorLimit())), needed)
}

// colorByClasses gives the class search its turns after a round, once the opening is over.
func (c *constrainedSearch) colorByClasses(round int) {
	if c.search == nil || c.solved() {
		return
	}
	if round == min(openingRounds, c.attempts())-1 {
		var best []int32
		if c.rank.valid() {
			best = c.best
		}
		c.classes = c.newClassSearch(best)
	}
	if c.classes.takeTurns(c.net, c.search); c.search.Valid() && (!c.rank.valid() || c.search.Cost() < c.rank.cost) {
		c.keep(c.net.Plan(c.search.Best()), "relaxation")
	}
}

// offer takes any coloring of the model. It keeps the colors that fit, and completes the rest by first fit.
func (c *constrainedSearch) offer(colors []int32, source string) {
	if c.keep(c.Decode(c.firstFit.Complete(colors)), source) && c.search != nil && c.rank.uncolored == 0 {
		c.search.Offer(c.net.Values(c.best))
	}
}

// keep reports whether a coloring is the best so far.
func (c *constrainedSearch) keep(colors []int32, source string) bool {
	p := c.problem
	r := rank{uncolored: len(obstacle.Uncolored(colors))}
	if r.uncolored == 0 {
		r.excess, r.cost = max(spec.CountColors(colors)-p.ColorLimit(), 0), p.ColorCost(colors)
	}
	if c.best != nil && cmp.Or(r.uncolored-c.rank.uncolored, r.excess-c.rank.excess, r.cost-c.rank.cost) >= 0 {
		return false
	}
	if c.best, c.rank = colors, r; r.valid() {
		c.lowerCost(r.cost, source)
	}
	return true
}

// advance does a slice of work, and reports whether the exact search has ruled out every valid coloring that beats the best.
func (c *constrainedSearch) advance(round int) (exhausted bool) {
	if c.Attempts++; c.search == nil && !c.startSearch() {
		return false
	}
	var prove func(*sched.Meter)
	answer := exact.Unknown
	if round >= c.nextExact && c.aimExact() {
		prove, c.nextExact = func(meter *sched.Meter) { answer = c.exact.Run(meter) }, round+1+min(1+round/exactEvery, exactEvery)
	}
	if c.search.Advance(prove); c.search.Best() != nil {
		c.keep(c.net.Plan(c.search.Best()), "min-conflicts")
	} else {
		c.offer(c.Encode(c.net.Plan(c.search.Latest())), "min-conflicts")
	}
	if answer == exact.Found {
		c.offer(model.Widen(c.exact.Colors(), c.exactOpen), "exact")
	}
	return answer == exact.Impossible
}

// startSearch reports whether there was time to build the network.
func (c *constrainedSearch) startSearch() bool {
	scope := c.problem.Within(spec.InUse(c.Heights))
	scope.Whole = true
	if c.net = network.For(c.limit, c.problem, scope); c.net == nil {
		return false
	}
	values := c.net.Values(c.best)
	if c.search = breakout.New(c.net, values, c.breakoutSettings()); c.rank.uncolored == 0 {
		c.search.Offer(values)
	}
	return true
}

// aimExact points the exact search at any valid coloring that beats the best, and reports whether that is small enough.
func (c *constrainedSearch) aimExact() bool {
	toBeat := 0
	if c.rank.valid() {
		toBeat = c.rank.cost
	}
	if c.exactOpen != nil && toBeat == c.exactFor {
		return c.exact != nil
	}
	open, maxUsed := model.Range(c.Model.Colors()), c.problem.ColorLimit()
	if c.rank.valid() && c.problem.Objective == spec.Span {
		open = slices.DeleteFunc(open, func(color int32) bool { return int(c.Heights[color]) >= toBeat })
	} else if c.rank.valid() {
		maxUsed = toBeat - 1
	}
	if c.exact, c.exactOpen, c.exactFor = nil, open, toBeat; c.G.Len()*(len(open)+1) > exact.MaxCells {
		return false
	}
	var first []int32
	if c.Domains == nil { // otherwise the vertices with the smallest domains are the better start
		first = lists.Convert[int32](c.Clique)
	}
	c.exact = exact.New(c.Restrict(open), maxUsed, first)
	return true
}
