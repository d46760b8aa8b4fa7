package assign

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/population"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

const (
	// The annealing cools from hotFactor times a node's mean cost to warmFactor times that in the first hotShare of the budget,
	// and then to coldFactor times a small term of the penalty.
	hotFactor, warmFactor, hotShare, coldFactor = 4, 0.1, 0.3, 0.2
	// A population is chosen among while it is hot, so that gets hotSharePerDoubling more for each doubling of its plans.
	hotSharePerDoubling = 0.1
	// The first paceShare of the budget tells how much work the rest has room for.
	paceShare = 0.02
	// A plan of a population needs resourceEffort times the work of one without resources, and at least leastTurns rounds.
	resourceEffort, leastTurns = 5, 100
)

// A cooling lowers the penalty of a plan in slots. It has a lane for each core, or a population whose lanes take turns there.
type cooling struct {
	*search
	goal      goal
	forecasts *forecastModel
	lanes     []*kempeLane
	selection population.Selection[*kempeLane]
	relay     relay
	// turns counts its rounds, and paced says that it has settled the number of lanes.
	turns int
	paced bool

	hot, warm, cold, hotShare float64
	// enough is the penalty at which a lane may stop.
	enough float64
}

// newCooling starts from the best plan, which must be valid.
func (s *search) newCooling() *cooling {
	mean, small := s.penalty/float64(s.nodes), s.smallTerm()
	if small == 0 {
		small = mean
	}
	c := &cooling{
		search: s, goal: s.goalFor(spec.LeastPenalty), forecasts: s.newForecastModel(),
		selection: population.Selection[*kempeLane]{Cores: s.Pool.Lanes, Copy: func(to, from *kempeLane) { to.resume(&from.plan) }},
		hot:       hotFactor * max(mean, small), warm: max(warmFactor*mean, small), cold: coldFactor * small, hotShare: hotShare,
		enough: s.enoughPenalty() + 1e-9*small, // the lanes' sums drift
	}
	for range s.Pool.Lanes {
		c.addLane(&s.best)
	}
	return c
}

func (c *cooling) addLane(start *plan) {
	c.lanes = append(c.lanes, c.newKempeLane(start, c.goal, c.forecasts, c.newRandom()))
}

func (c *cooling) plansPerCore() int { return len(c.lanes) / c.Pool.Lanes }

func (c *cooling) work(core int, meter *sched.Meter, spent float64) {
	c.lanes[core+c.turns%c.plansPerCore()*c.Pool.Lanes].run(meter, c.temperature(spent), c.enough)
}

func (c *cooling) temperature(spent float64) float64 {
	if spent < c.hotShare {
		return cooled(c.hot, c.warm, spent/c.hotShare)
	}
	return cooled(c.warm, c.cold, (spent-c.hotShare)/(1-c.hotShare))
}

func (c *cooling) meet(spent float64) (done bool) {
	best := leader(c.lanes, func(a, b *kempeLane) bool { return a.lowest < b.lowest })
	if best.lowest < c.penalty*(1-spec.Rounding) {
		c.offer(&best.record, "kempe chains")
	}
	ahead := leader(c.lanes, func(a, b *kempeLane) bool { return a.cost < b.cost })
	due := c.plansPerCore() == 1 && c.relay.due(spent)
	for _, l := range c.lanes {
		if due && l != ahead {
			l.resume(&ahead.plan)
		} else if l.cost <= c.enough || c.rounds%256 == 0 {
			l.resume(&l.plan)
		}
		l.lowest = max(l.lowest, c.penalty)
	}
	if c.turns++; !c.paced && spent >= paceShare {
		c.populate(float64(c.turns) * (1 - spent) / spent)
	} else if c.turns%c.plansPerCore() == 0 {
		c.lanes = c.selection.Advance(c.lanes, spent)
	}
	return c.leastPenalty()
}

// populate adds the lanes that some more rounds can afford.
func (c *cooling) populate(rounds float64) {
	size := int(c.nodes) * c.last
	for node := range c.nodes {
		size += len(c.rivals[node]) + len(c.links[node]) + len(c.priced[node]) + len(c.wishes[node])
	}
	plans := min(population.PlansPerCore(rounds*float64(c.roundWork())/resourceEffort, int(c.nodes), size), max(int(rounds/leastTurns), 1))
	for i := c.Pool.Lanes; i < plans*c.Pool.Lanes; i++ {
		c.addLane(&c.lanes[i%c.Pool.Lanes].plan)
	}
	c.paced, c.hotShare = true, hotShare+hotSharePerDoubling*math.Log2(float64(plans))
}
