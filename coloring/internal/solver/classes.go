package solver

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/arrange"
	"github.com/ssld/ssld/coloring/internal/network/breakout"
	"github.com/ssld/ssld/coloring/internal/network/relax"
)

const (
	// These are the rounds that a classSearch gets for each of the network's: while the rules cost its colorings nothing,
	// while they cost some colors and it still made the last improvement, while it did not, and while it breaks too many.
	freeRate, leadingRate, trailingRate, hopelessRate = 15, 2, 1.0 / 3, 1.0 / 15
	// nodesPerFault is how many nodes a coloring must have for each rule that it breaks, to be likely of use.
	nodesPerFault = 8
	// A lead ends after leadTries failed tries in a row.
	leadTries = 64
	// The graph's search has stalled once it has gained nothing for patience rounds more than it took to get there.
	patience = 64
	// The work of a try doubles after every second one that fails, and starts again from a slice after that many levels.
	effortLevels = 5
)

// A classSearch brings the searches for plain graphs, which are far stronger on hard ones, to a problem with rules. They
// color the problem's plain graph, package arrange gives colors to the classes, and a tabu search mends what is still broken.
// It takes turns with the network's own search, and hands its plans to that.
type classSearch struct {
	*run
	plain *relax.Plain
	graph *plainSearch
	// bounds says that the graph's lower bound holds for the problem, and searching that its search goes on.
	bounds, searching bool
	// rounds counts those of the graph's search, which made its last improvement after improvedAt of them.
	rounds, improvedAt int
	rules              *arrange.Rules
	random             rng.Source

	// classes holds each node's in the graph's best coloring, and is nil until that has been arranged once. Faults is what
	// the last arrangement left, and tries counts those that were not mended since the last that was.
	classes []int32
	faults  float64
	tries   int
	// costly says that the last coloring which could have been the best plan was not made valid at its own number of
	// colors. Gained is the cost of the last plan that came from here.
	costly bool
	gained int
	// debt is how many rounds the network has to do before the next turn here, and graphDebt how many the graph's search has
	// to do before the next try.
	debt, graphDebt float64

	// net and search are the network's, of which there may be several in a run. There is a mender for each lane.
	net     *network.Network
	search  *breakout.Search
	colors  []int32
	menders []*breakout.Mender
}

// newClassSearch returns nil if there is no time to set one up. The best plan so far may be nil.
func (s *run) newClassSearch(best []int32) *classSearch {
	p := s.problem
	c := &classSearch{run: s, bounds: true, searching: true, random: rng.New(s.options.Seed, 1<<33)}
	// A count, and a limit on it, go by first colors, so the colors that a long node runs on into may be left unused.
	byFirstColors := p.Objective == spec.Count || p.ColorLimit() < int(p.LastColor())
	if c.rules = arrange.NewRules(c.setupMeter(), p); c.rules == nil || !c.startGraph(best, !byFirstColors) {
		return nil
	}
	c.adoptGraph()
	if byFirstColors && p.Durations != nil && c.graph.cost+int(spec.Highest(p.Durations)) > int(p.LastColor()) { // there may be none to spare
		if !c.startGraph(best, true) {
			return nil
		}
		c.bounds = !c.plain.HasCopies
	}
	return c
}

func (c *classSearch) setupMeter() *sched.Meter { return c.limit.Share(0.2).Meter(sched.Unlimited) }

// startGraph reports whether there was time to build the graph.
func (c *classSearch) startGraph(best []int32, copies bool) bool {
	p := c.problem
	if c.plain = c.relaxed().Plain(c.setupMeter(), p, copies); c.plain == nil || c.limit.Reached() {
		return false
	}
	bare := &spec.Problem{Graph: c.plain.Graph, MaxColors: p.ColorLimit()}
	sub := c.derive(c.limit, bare, bare.Features())
	sub.LowerBound = min(c.LowerBound, p.ColorLimit()) // there is nothing to gain below it
	c.graph = sub.newPlainSearch(c.plain.Coloring(best))
	return true
}

// adoptGraph takes over the work and the bound of the graph's search.
func (c *classSearch) adoptGraph() {
	c.Attempts, c.graph.Attempts = c.Attempts+c.graph.Attempts, 0
	switch bound := c.graph.LowerBound; {
	case !c.bounds:
	case bound > c.problem.ColorLimit():
		c.raiseBound(max(bound, c.costLimit+1), "relaxation")
	default:
		c.raiseBound(c.fromFirstColors(bound), "relaxation")
	}
}

// takeTurns does the work that is due after one round of a network's search, and offers that any better plan. A nil
// classSearch does nothing.
func (c *classSearch) takeTurns(net *network.Network, search *breakout.Search) {
	if c == nil {
		return
	}
	if search != c.search {
		c.net, c.search, c.colors, c.menders = net, search, search.Colors(), nil
		for range c.pool(c.limit).Lanes {
			c.menders = append(c.menders, search.NewMender(c.random.Fork()))
		}
	}
	for c.debt--; c.debt < 0 && !c.solved() && !c.limit.Reached(); {
		rounds := 1.0
		switch {
		case c.classes == nil:
			c.classes, c.tries = c.plain.Classes(c.graph.coloring()), 0
			rounds = c.try()
		case c.useless() || !c.searching && !c.ahead():
			c.debt = 0
			return
		case c.ahead() && (c.graphDebt <= 0 || !c.searching):
			rounds = c.try()
			c.graphDebt = rounds
		default:
			c.advanceGraph()
		}
		c.debt += rounds / c.rate()
	}
}

func (c *classSearch) advanceGraph() {
	before := c.graph.cost
	c.searching, c.rounds, c.graphDebt = c.graph.advance(), c.rounds+1, c.graphDebt-1
	if c.graph.cost < before {
		c.classes, c.improvedAt = nil, c.rounds
	}
	c.adoptGraph()
}

// ceiling is the highest cost of a plan that would be the best so far.
func (c *classSearch) ceiling() int {
	if c.search.Valid() {
		return c.search.Cost() - 1
	}
	return min(c.costLimit, int(c.net.Colors))
}

// ahead reports whether the graph's coloring has few enough classes to be the best plan.
func (c *classSearch) ahead() bool {
	return c.graph.cost <= min(c.ceiling(), c.problem.ColorLimit())
}

// useless reports whether the rules decide the span, as the gaps of a radio plan do. Then even the graph's bound is too low.
func (c *classSearch) useless() bool {
	return c.problem.Objective == spec.Span && c.search.Valid() && c.faults > float64(c.problem.Nodes())
}

func (c *classSearch) rate() float64 {
	switch hopeless := c.faults*nodesPerFault > float64(c.problem.Nodes()); {
	case !c.costly && !hopeless:
		return freeRate
	case c.search.Valid() && c.search.Cost() == c.gained && c.tries < leadTries:
		return leadingRate
	// The graph's next coloring may suit the rules better, and without a plan it may still prove that there is none.
	case hopeless && c.search.Valid() && (!c.searching || c.rounds > 2*c.improvedAt+patience):
		return hopelessRate
	}
	return trailingRate
}

// try arranges the classes on each lane, and mends the results if the graph is ahead. When it aims above the graph's colors,
// every second lane goes on from the best plan instead. It returns its work in rounds.
func (c *classSearch) try() float64 {
	slice, ahead := sched.Slice(c.net.Size()), c.ahead()
	effort := slice << (c.tries / 2 % effortLevels)
	task := arrange.Task{Classes: c.classes, Colors: c.colors, Highest: c.net.Colors, Work: effort / 2}
	lowest := max(c.graph.cost, c.LowerBound)
	cost := c.aim(lowest)
	if c.problem.Objective == spec.Span {
		task.Highest = min(task.Highest, int32(cost))
		below, _ := slices.BinarySearch(c.colors, task.Highest+1)
		task.Colors = c.colors[:below]
	}
	mended, faults, seed := make([][]int32, len(c.menders)), make([]float64, len(c.menders)), c.random.Uint64()
	work := c.pool(c.limit).Each(len(c.menders), sched.Unlimited, func(lane int, meter *sched.Meter) {
		if cost > lowest && c.search.Valid() && (c.tries/2+lane)%2 == 1 {
			mended[lane], faults[lane] = c.menders[lane].Mend(meter, c.search.Best(), cost, effort), c.faults
			return
		}
		var plan []int32
		random := rng.New(seed, uint64(lane))
		if plan, faults[lane] = c.rules.Arrange(meter, &random, task); plan != nil && ahead {
			mended[lane] = c.menders[lane].Mend(meter, c.net.Values(plan), cost, effort)
		}
	})
	if c.faults = slices.Min(faults); ahead {
		c.offer(mended, cost == lowest)
	}
	return max(float64(work)/float64(slice), 1)
}

// aim returns the cost for the next try: in turn the lowest that the classes allow, and any gain.
func (c *classSearch) aim(lowest int) int {
	switch {
	case c.tries%2 == 0 || !c.ahead():
		return lowest
	case c.search.Valid():
		return c.ceiling()
	}
	return min(lowest+1+c.tries/2, c.ceiling())
}

// offer takes what the lanes have made of one try, which is nil for those that failed.
func (c *classSearch) offer(mended [][]int32, atLowest bool) {
	mended = slices.DeleteFunc(mended, func(values []int32) bool { return values == nil })
	if c.tries++; len(mended) == 0 {
		c.costly = true
		return
	}
	for _, values := range mended {
		c.search.Offer(values)
	}
	c.gained, c.tries, c.costly = c.search.Cost(), 0, !atLowest
	c.lowerCost(c.gained, "relaxation")
}
