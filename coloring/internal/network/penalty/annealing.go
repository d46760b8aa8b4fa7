package penalty

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/population"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
)

// A lane anneals one plan. Packages kempe, heatbath and anneal each have one.
type lane interface {
	Load(values []int32, penalty float64)
	Values() []int32
	Penalty() float64
	Run(meter *sched.Meter, temperature float64)
	Observe(uphill *[]float64)
}

// A quotaLane can break hard quotas for a while, at a cost.
type quotaLane interface {
	SetExcessCost(excessCost float64)
	Valid() bool
}

// A mobileLane knows what share of its draws moved a variable since it was last asked.
type mobileLane interface{ Mobility() float64 }

// The cost rises geometrically, from firstExcessCost temperatures at the start of a cooling to lastExcessCost at its end.
const firstExcessCost, lastExcessCost = 0.3, 1e5

// Weights may be anything, so temperatures come from a pilot: a quick cooling from above the dearest move to below the
// cheapest. The real one then spans only the range in which the pilot's penalty fell.
const (
	pilotShare = 0.04
	// It starts where the pilot had hotShare of its whole fall ahead, and ends where it had coldShare.
	hotShare, coldShare = 0.8, 0.01
	// Where single moves roam freely, most of the fall is over long before the plan takes shape. A lane that knows its
	// mobility starts where that has hotMobility of its fall ahead.
	hotMobility = 0.45
	// tailShare of the time then goes to a tenth of that last temperature.
	tailShare = 0.04
)

const (
	pilotSteps = 24
	// The lanes are loaded afresh after each reloadEvery of the budget, which clears their rounding errors.
	reloadEvery = 0.1
	// maxQuench bounds the last descent, which also runs after a cancellation, when a plan is still hot.
	maxQuench = 2_000_000
)

// An annealing cools a plan on each lane. Lanes are independent, unless they are a population.
type annealing struct {
	*search
	// net is the search's, or one in which some nodes are frozen.
	net     *network.Network
	source  string
	newLane func(rng.Source) lane
	// byChains says that Kempe chains are the only good moves.
	byChains bool

	lanes     []lane
	hot, cold float64
	// coolest is the best plan that a lane had at the end of a round since the last report, with its penalty on net.
	coolest []int32
	least   float64
}

// run anneals until a part of the budget is spent, and returns the least penalty at which a cooling ended. The plan that it
// started from does not count, since that may be the work of the search that this one is compared with.
func (a *annealing) run(until float64) float64 {
	reached := math.Inf(1)
	if a.lanes == nil && !a.over() {
		a.start()
		reached = a.pilot(min(until, a.horizon.Spent()+pilotShare))
	}
	began := a.horizon.Spent()
	end := began + (until-began)*0.995 // which leaves time for the quench
	reported, reloaded := began, began
	selection := population.Selection[lane]{Cores: a.Pool.Lanes, Copy: copyPlan}
	if until == 1 && a.hot > 0 && !a.breaksQuotas() && !a.over() {
		a.populate()
	}
	for spent := began; spent < end && a.hot > 0 && !a.over(); spent = a.horizon.Spent() {
		part := (spent - began) / (end - began)
		a.setExcessCosts(a.temperature(part) * firstExcessCost * math.Pow(lastExcessCost/firstExcessCost, part))
		a.round(a.slice, a.temperature(part))
		a.lanes = selection.Advance(a.lanes, part)
		if spent >= reported+reportEvery || a.least <= a.Bound {
			a.report()
			reported = spent
		}
		if spent >= reloaded+reloadEvery {
			a.each(a.slice, func(l lane, _ *sched.Meter) { values := l.Values(); l.Load(values, a.net.Penalty(values)) })
			reloaded = spent
		}
	}
	a.setExcessCosts(0)
	return min(reached, a.quench())
}

// breaksQuotas reports whether some lanes may do so for a while. A few quotas refuse too few moves for that to pay.
func (a *annealing) breaksQuotas() bool {
	members := 0
	for i := range a.net.HardQuotas.All {
		if members += len(a.net.HardQuotas.All[i].Nodes); 4*members > len(a.net.VariableOf) {
			_, can := a.lanes[0].(quotaLane)
			return can
		}
	}
	return false
}

// setExcessCosts leaves out every other lane, in case the plans that break quotas never become valid again.
func (a *annealing) setExcessCosts(excessCost float64) {
	for i := 1; i < len(a.lanes) && a.breaksQuotas(); i += 2 {
		if l, ok := a.lanes[i].(quotaLane); ok {
			l.SetExcessCost(excessCost)
		}
	}
}

// temperature falls geometrically as a part of the time passes.
func (a *annealing) temperature(part float64) float64 {
	if tail := part - (1 - tailShare); tail > 0 {
		return a.cold * math.Pow(0.1, tail/tailShare)
	}
	return a.hot * math.Pow(a.cold/a.hot, part/(1-tailShare))
}

func (a *annealing) start() {
	values := a.net.Values(a.search.net.Plan(a.best.Values))
	a.lanes, a.least = make([]lane, a.Pool.Lanes), math.Inf(1)
	penalty := a.net.Penalty(values)
	a.Pool.Each(len(a.lanes), a.slice, func(i int, _ *sched.Meter) {
		a.lanes[i] = a.newLane(rng.New(a.Seed, uint64(i)))
		a.lanes[i].Load(values, penalty)
	})
}

// populate adds the lanes that the rest of the budget can afford.
func (a *annealing) populate() {
	spent := a.horizon.Spent()
	work := float64(a.slice) * float64(a.horizon.Rounds) * (1 - spent) / spent
	plans := population.PlansPerCore(work, len(a.net.Variables), a.net.Size())
	for i, first := len(a.lanes), len(a.lanes); i < plans*first; i++ {
		a.lanes = append(a.lanes, a.newLane(rng.New(a.Seed, uint64(i))))
		copyPlan(a.lanes[i], a.lanes[i%first])
	}
}

func copyPlan(to, from lane) { to.Load(from.Values(), from.Penalty()) }

// perLane shares the work of a core among its lanes.
func (a *annealing) perLane(work int64) int64 { return work / int64(max(len(a.lanes)/a.Pool.Lanes, 1)) }

func (a *annealing) each(work int64, do func(lane, *sched.Meter)) {
	a.Pool.Each(len(a.lanes), a.perLane(work), func(i int, meter *sched.Meter) { do(a.lanes[i], meter) })
}

// round returns the lanes' mean penalty.
func (a *annealing) round(work int64, temperature float64) (mean float64) {
	a.each(work, func(l lane, meter *sched.Meter) { l.Run(meter, temperature) })
	a.horizon.Rounds++
	return a.collect()
}

func (a *annealing) collect() (mean float64) {
	for _, l := range a.lanes {
		relaxed, ok := l.(quotaLane)
		if mean += l.Penalty() / float64(len(a.lanes)); l.Penalty() < a.least && (!ok || relaxed.Valid()) {
			a.coolest, a.least = l.Values(), l.Penalty()
		}
	}
	return mean
}

// report offers the coolest plan, if there is a new one, and returns its penalty.
func (a *annealing) report() float64 {
	if a.coolest == nil {
		return math.Inf(1)
	}
	values := a.coolest
	if a.coolest = nil; a.net != a.search.net {
		values = a.search.net.Values(a.net.Plan(values))
	}
	return a.offer(values, a.source)
}

// quench ends a cooling, and returns the penalty of its best lane.
func (a *annealing) quench() float64 {
	a.report()
	a.least = math.Inf(1)
	if a.best.Penalty > a.Bound {
		work := a.perLane(min(a.slice, maxQuench))
		sched.Each(a.Pool.Workers, len(a.lanes), func(_, i int) { a.lanes[i].Run(sched.Limit{}.Meter(work), 0) })
	}
	a.collect()
	return a.report()
}

// pilot sets the temperatures, unless the search is over first, and returns the penalty at which it ended.
func (a *annealing) pilot(until float64) float64 {
	a.round(a.slice, 0)
	a.report()
	var uphill []float64
	a.lanes[0].Observe(&uphill)
	a.lanes[0].Run(a.Pool.Limit.Meter(min(a.slice, maxQuench)/2), 0)
	a.lanes[0].Observe(nil)
	if len(uphill) == 0 { // no move costs anything here, but one may after a walk among equals
		uphill = []float64{a.best.Penalty / float64(len(a.net.Variables))}
	}
	slices.Sort(uphill)
	// The lowest are passed over, since rounding makes up tiny costs.
	top, bottom := uphill[len(uphill)*999/1000], max(uphill[len(uphill)/100], uphill[len(uphill)/2]*1e-6)/4
	temperature := func(step int) float64 { return top * math.Pow(bottom/top, float64(step)/(pilotSteps-1)) }
	began, penalties := a.horizon.Spent(), make([]float64, pilotSteps)
	var mobilities []float64
	for step := range penalties {
		// With few rounds to spend, the steps share them.
		a.each(a.slice/8, func(l lane, meter *sched.Meter) { l.Run(meter, temperature(step)) })
		if penalties[step] = a.collect(); step%8 == 7 {
			a.horizon.Rounds++
		}
		for a.horizon.Spent() < began+(until-began)*float64(step+1)/pilotSteps && !a.over() {
			penalties[step] = (penalties[step] + a.round(a.slice, temperature(step))) / 2
		}
		if a.over() {
			return math.Inf(1)
		}
		if l, ok := a.lanes[0].(mobileLane); ok {
			mobilities = append(mobilities, l.Mobility())
		}
	}
	highest, lowest := slices.Max(penalties), slices.Min(penalties)
	firstAbove := func(series []float64, level float64) float64 { // from the cold end, where there is the least noise
		step := pilotSteps - 1
		for step > 0 && series[step] <= slices.Min(series)+level {
			step--
		}
		return temperature(step)
	}
	if a.hot = firstAbove(penalties, hotShare*(highest-lowest)); mobilities != nil {
		a.hot = firstAbove(mobilities, hotMobility*(slices.Max(mobilities)-slices.Min(mobilities)))
	}
	a.cold = min(firstAbove(penalties, coldShare*min(highest-lowest, lowest)), a.hot) * math.Pow(bottom/top, 1.0/(pilotSteps-1))
	return a.quench()
}
