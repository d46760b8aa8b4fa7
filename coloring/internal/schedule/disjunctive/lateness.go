package disjunctive

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// Temperatures are in units of the mean weight of a due date times the mean duration. A schedule of the first population
	// is cooled from hottest, and a later one from warm.
	hottest, warm, coldest = 5.0, 2.5, 0.3
	// An annealing has fewestTries moves for each operation in a shop of up to smallShop operations. A larger shop takes longer
	// to settle which of its jobs are late, so there the moves for each grow with the square of the size, up to mostTries.
	fewestTries, mostTries, smallShop = 100, 1000, 140
	// One of moveJobEvery new schedules also has a job moved as a whole, which single moves hardly ever do.
	moveJobEvery = 3
	// A move takes an operation past up to maxShift others.
	maxShift = 2
	// Half of the moves are for an operation that starts at most nearby mean durations after the one before it has ended.
	nearby = 3
	// An annealing has stages. It is checked against the side rules after each from firstCheck on, since cuts in a schedule that is
	// still hot would be arbitrary.
	stages, firstCheck = 16, 7
	// A unit of time beyond a limit costs at first firstStrictness times the mean weight, and strictnessGrowth times more after each
	// stage that ends beyond one. At fullStrictness, no move breaks a limit.
	firstStrictness, strictnessGrowth, fullStrictness = 1, 1.5, 1e9
)

// A Due costs its weight for each unit of time by which an operation ends after it.
type Due struct {
	Operation   int32
	End, Weight float64
}

func meanWeight(dues []Due) (mean float64) {
	for _, due := range dues {
		mean += due.Weight / float64(len(dues))
	}
	return mean
}

func lateness(dues []Due, ends []int32) (cost float64) {
	for _, due := range dues {
		if late := float64(ends[due.Operation]) - due.End; late > 0 {
			cost += due.Weight * late
		}
	}
	return cost
}

// A Lateness search looks for the schedule with the least weighted lateness, by simulated annealing. A move shifts an
// operation on its machine, and is priced exactly. Only a move on the longest path to a late operation can gain at once, but
// the others let work that has time to spare make way, so each kind gets half of the tries.
type Lateness struct {
	population
	shop    *Shop
	dues    []Due
	pool    sched.Pool
	seed    uint64
	lanes   []*latenessLane
	horizon int32
	// weight is the mean of the due dates, and unit that of the temperatures.
	weight, unit float64
	// length is the number of tries in an annealing, and reach is nearby as a time.
	length int
	reach  int32

	best  []int
	least float64
}

type limit struct{ operation, end int32 }

type latenessLane struct {
	_ sched.Padding
	graph
	*Lateness
	random rng.Source
	// limits lists the operations that can miss a deadline or the horizon, each with its latest end.
	limits []limit
	// cost is that of the present schedule, with its strictness for the time by which it is beyond its limits.
	cost, strictness float64
	beyond           bool
	// After an annealing that finds no valid schedule, some start from the best one and stay valid. Those still to come are
	// the cautious ones, and there are twice as many each time.
	cautious, lastCautious int
	// critical lists the operations that their machine holds up, on a longest path to one that is late.
	critical []int32
	visited  []uint32
	visit    uint32
	// settled holds the ends of the present schedule while a move is tried.
	settled []int32
	// floated holds the releases of the spacings' operations in that schedule.
	floated []int32
	// The present annealing began at a heat, when a part of the budget was spent, and has made some tries.
	heat, began  float64
	tries, stage int
	finished     []member
	// record holds the ends of the best schedule within the limits since the last check, which costs lowest. Kept holds those of
	// the best of this annealing that has passed its check, which costs keptCost. The costs are +Inf if there is none.
	record, kept     []int32
	lowest, keptCost float64
	_                sched.Padding
}

// NewLateness starts from a valid schedule that ends by the horizon, as all later ones will.
func NewLateness(shop *Shop, dues []Due, horizon int32, starts []int, pool sched.Pool, seed uint64) *Lateness {
	s := &Lateness{shop: shop, dues: dues, horizon: horizon, pool: pool, seed: seed, lanes: make([]*latenessLane, pool.Lanes), best: starts, least: math.Inf(1)}
	s.weight = meanWeight(dues)
	s.unit, s.reach = shop.meanDuration()*s.weight, int32(min(nearby*shop.meanDuration(), LongestWithCuts))
	size := float64(shop.none()) / smallShop
	s.length = int(shop.none()) * int(min(fewestTries*max(size*size, 1), mostTries))
	return s
}

// Advance does a round of work, once a part of the budget is spent. It returns a better schedule than any before, or nil.
func (s *Lateness) Advance(work int64, spent float64) []int {
	s.pool.Each(len(s.lanes), work, func(i int, meter *sched.Meter) {
		if s.lanes[i] == nil {
			s.lanes[i] = s.newLane(i)
		}
		s.lanes[i].run(meter, spent)
	})
	var better []int
	for _, lane := range s.lanes {
		if lane.rules == nil {
			lane.keep(lane.record, lane.lowest)
		}
		if lane.keptCost < s.least {
			s.best, s.least = s.shop.starts(lane.kept), lane.keptCost
			better = s.best
		}
		for _, child := range lane.finished {
			if s.admit(child, spent); child.cost < s.least {
				s.best, s.least, better = child.starts, child.cost, child.starts
			}
		}
		lane.finished = lane.finished[:0]
	}
	return better
}

// Outmatched reports whether the side rules have been too many for cuts in most checks so far.
func (s *Lateness) Outmatched() bool { return s.lanes[0] != nil && s.lanes[0].mostlyLoose() }

func (s *Lateness) newLane(index int) *latenessLane {
	l := &latenessLane{graph: newGraph(s.shop), Lateness: s, random: rng.New(s.seed, uint64(index)), visited: make([]uint32, s.shop.none()+1)}
	l.guide, l.stage, l.cautious, l.lowest, l.keptCost = l, stages, 1, math.Inf(1), math.Inf(1)
	return l
}

// run reads the search, which does not change while lanes run.
func (l *latenessLane) run(meter *sched.Meter, spent float64) {
	const batch = 64
	for work := 0; meter.Spend(work); {
		if work = 0; l.stage == stages {
			l.restart()
			l.began, work = spent, 200*int(l.none())
		}
		// In a large shop, the budget may end before the tries do.
		part := max(float64(l.tries)/float64(l.length), (spent-l.began)/(1-l.began))
		temperature := l.unit * l.heat * math.Pow(coldest/l.heat, part)
		for i := 0; i < batch && len(l.critical) > 0; i++ {
			work += l.try(temperature)
		}
		l.tries += batch
		stage := min(stages*l.tries/l.length, stages)
		if len(l.critical) == 0 {
			stage = max(stage, l.stage+1)
		}
		if stage = max(stage, min(int(stages*part), stages-1)); stage > l.stage {
			l.stage = stage
			work += l.endStage()
		}
	}
}

// endStage checks the best schedule of a stage, and ends the annealing after the last. It returns the work done.
func (l *latenessLane) endStage() (work int) {
	if l.beyond {
		l.strictness *= strictnessGrowth
	}
	switch {
	case l.rules == nil:
		l.keep(l.record, l.lowest)
	case l.stage >= firstCheck || l.strictness >= fullStrictness || len(l.critical) == 0:
		if !math.IsInf(l.lowest, 1) {
			l.load(l.starts(l.record))
		}
		work = l.check()
	default:
		work = l.checkSpacings()
	}
	if l.accept(l.price()); len(l.critical) == 0 {
		l.stage = stages
	}
	switch {
	case l.stage < stages:
	case math.IsInf(l.keptCost, 1):
		l.cautious, l.lastCautious = 2*l.lastCautious, max(2*l.lastCautious, 1)
	default:
		l.finished = append(l.finished, l.shop.newMember(l.kept, l.keptCost))
		if l.strictness < fullStrictness {
			l.lastCautious = 0
		}
	}
	return work
}

// check settles the present schedule with the side rules, and returns the work done.
func (l *latenessLane) check() int {
	repaired := l.settle(&l.random)
	clear(l.tail)
	l.findLimits()
	if _, beyond := l.price(); repaired != nil {
		l.keep(l.ends(repaired), l.rules.Penalty(repaired))
	} else if !beyond && !l.loose {
		l.keep(l.end, l.rules.Penalty(l.starts(l.end)))
	}
	l.lowest = math.Inf(1)
	return l.takeSettlingWork()
}

// checkSpacings is for a schedule that is still hot. Spacings tie no operation to a time or an order, so they do no harm there.
func (l *latenessLane) checkSpacings() int {
	l.takeSpacings(&l.random)
	clear(l.tail)
	return l.takeSettlingWork()
}

func (l *latenessLane) keep(ends []int32, cost float64) {
	if cost < l.keptCost {
		l.kept, l.keptCost = append(l.kept[:0], ends...), cost
	}
}

// findSlack lets no operation end later than it is due, or than it does if it is late.
func (l *latenessLane) findSlack() {
	l.floatSpacings(0)
	l.reserveFor(min(l.makespanOf(l.end), l.horizon))
	for _, due := range l.dues {
		op := &l.ops[due.Operation]
		op.reserve = max(op.reserve, l.target-int32(max(float64(l.end[due.Operation]), due.End)))
	}
	l.findTails(l.none() - 1)
}

// fasten has nothing to do, since each move is followed by floatSpacings.
func (l *latenessLane) fasten(Spacing) {}

func (l *latenessLane) fallsShort() bool { return l.missesDeadline() || l.strain() > 0 }

func (l *latenessLane) findLimits() {
	l.limits = l.limits[:0]
	for v, deadline := range l.deadlines {
		if deadline != NoDeadline {
			l.limits = append(l.limits, limit{int32(v), min(deadline+l.Durations[v], l.horizon)})
		} else if len(l.successors[v]) == 0 {
			l.limits = append(l.limits, limit{int32(v), l.horizon})
		}
	}
}

// restart takes up a new schedule, or the best one if it is to be cautious.
func (l *latenessLane) restart() {
	keys := l.best
	switch l.heat, l.strictness = hottest, firstStrictness; {
	case l.cautious > 0:
		l.cautious, l.strictness = l.cautious-1, fullStrictness
	case l.filled:
		a, b := l.parents(&l.random)
		if keys, l.heat = l.shop.mixJobs(a, b, l.spacings, &l.random), warm; l.random.Below(moveJobEvery) == 0 {
			l.shop.moveJob(keys, l.spacings, &l.random)
		}
	default:
		keys = l.shop.scatter(keys, &l.random)
	}
	l.uncut()
	l.findLimits()
	l.load(keys)
	l.tries, l.stage, l.lowest, l.keptCost = 0, 0, math.Inf(1), math.Inf(1)
	if l.rules != nil && l.strictness == fullStrictness {
		l.check()
	} else if l.rules != nil {
		l.checkSpacings()
	}
	l.accept(l.price())
}

// price returns the cost of the ends, and whether they are beyond a limit.
func (l *latenessLane) price() (cost float64, beyond bool) {
	overrun := l.strain()
	for _, limit := range l.limits {
		overrun += int(max(l.end[limit.operation]-limit.end, 0))
	}
	return float64(overrun)*l.strictness*l.weight + lateness(l.dues, l.end), overrun > 0
}

func (l *latenessLane) accept(cost float64, beyond bool) {
	if l.cost, l.beyond, l.settled = cost, beyond, append(l.settled[:0], l.end...); cost < l.lowest && !beyond {
		l.lowest, l.record = cost, append(l.record[:0], l.end...)
	}
	l.floated = l.floated[:0]
	for _, s := range l.spacings {
		l.floated = append(l.floated, l.ops[s.First].release, l.ops[s.Second].release)
	}
	l.visit++
	l.critical, l.visited[l.none()] = l.critical[:0], l.visit
	for _, due := range l.dues {
		if float64(l.end[due.Operation]) > due.End {
			l.traceBack(due.Operation)
		}
	}
	for i := 0; beyond && i < len(l.limits); i++ {
		if limit := l.limits[i]; l.end[limit.operation] > limit.end {
			l.traceBack(limit.operation)
		}
	}
	for _, s := range l.spacings {
		if early, late, by := l.misfit(s); by > 0 {
			l.traceBack(late)
			l.traceBack(early)
		}
	}
}

// traceBack adds the critical operations on the longest path to one.
func (l *latenessLane) traceBack(v int32) {
	for l.visited[v] != l.visit {
		l.visited[v] = l.visit
		cause, byMachine := l.cause(v)
		if byMachine {
			l.critical = append(l.critical, v)
		}
		v = cause
	}
}

// cause returns the operation that holds up v, or none, and whether it is the one before it on its machine. It reads the
// ends alone, since a rejected move leaves the job heads as it made them.
func (l *latenessLane) cause(v int32) (operation int32, byMachine bool) {
	op := &l.ops[v]
	start := l.end[v] - op.duration
	for _, arc := range l.predecessors[v] {
		if l.earliest(l.end[arc.Operation]+arc.Wait, op.duration) == start {
			return arc.Operation, false
		}
	}
	if l.earliest(op.release, op.duration) == start {
		return l.floatedBy(v), false
	}
	return op.prev, true
}

// draw returns an operation that has another before it on its machine.
func (l *latenessLane) draw() int32 {
	if l.random.Uint64()&1 == 0 {
		for range 8 {
			v := int32(l.random.Below(int(l.none())))
			if prev := l.ops[v].prev; prev != l.none() && l.start(v)-l.end[prev]-l.setup(prev, v) <= l.reach {
				return v
			}
		}
	}
	return l.critical[l.random.Below(len(l.critical))]
}

// try makes a random move, takes it back unless Metropolis's rule accepts it, and returns the work done.
func (l *latenessLane) try(temperature float64) int {
	ops := l.ops
	v := l.draw()
	u := ops[v].prev
	for range l.random.Below(maxShift) {
		if prev := ops[u].prev; prev != l.none() && l.end[prev]+l.setup(prev, u) >= l.end[u]-ops[u].duration {
			u = prev
		}
	}
	low, high := ops[u].rank, ops[v].rank
	if !l.tryShift(u, v, l.random.Uint64()&1 == 0) {
		return 30
	}
	bearable := l.cost + temperature*float64(l.random.Exponential())
	work := 50 + l.passWork(l.follow(low, bearable)+2*(high-low)) + 2*(len(l.dues)+len(l.limits))
	if cost, beyond := l.price(); cost < bearable {
		l.accept(cost, beyond)
		return work + 3*int(l.none())
	}
	l.undoShift()
	for i, s := range l.spacings {
		ops[s.First].release, ops[s.Second].release = l.floated[2*i], l.floated[2*i+1]
	}
	copy(l.end, l.settled)
	return work
}

// follow is floatSpacings after a move. It stops short once the cost is known to be more than bearable.
func (l *latenessLane) follow(from int32, bearable float64) (found int32) {
	if l.beyond { // where delays that chase each other would grow with every move
		return l.floatSpacings(from)
	}
	l.findEnds(from)
	switch found = l.none() - from; {
	case l.waitsInVain():
		found += l.floatSpacings(l.none())
	case len(l.spacings) > 0 && lateness(l.dues, l.end) < bearable:
		found += l.delayForSpacings()
	}
	return found
}
