package disjunctive

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// An annealing cools from a temperature of hottestChanges to 0, in triesPerChange moves for each change that it may make.
	hottestChanges, triesPerChange = 2.5, 2000
	// A change beyond the limit counts excessPrice more.
	excessPrice = 2.0
	// After each batch of moves, the worth of the objective rises by worthStep if the schedule is within the limit, or else falls.
	worthStep = 1.02
)

// A ChangeLimit says how far a schedule may depart from a stored one.
type ChangeLimit struct {
	// Stored holds each operation's stored start plus 1, or 0 if it has none.
	Stored []int32
	Sites  *rule.Sites
	Most   int
}

// A Changes search looks for the best schedule within a limit on changes, by simulated annealing on the machines' orders and
// on aims: one for the makespan, or one for the end of each operation that is due. An operation keeps its stored start if that
// lets all that follow it meet their aims, and otherwise starts as early as it can. So a move of one aim shifts a whole chain.
type Changes struct {
	shop  *Shop
	limit ChangeLimit
	// dues is nil if the makespan is to be short.
	dues    []Due
	horizon int32
	pool    sched.Pool
	seed    uint64
	lanes   []*changesLane
	// duration is the mean, and unit what the objective loses by a delay of that length.
	duration, unit float64

	best  []int
	least float64
}

type changesLane struct {
	_ sched.Padding
	graph
	*Changes
	random        rng.Source
	aims, oldAims []int32
	// state is that of the present schedule, whose ends and tails are kept while a move is tried.
	state                   changesState
	settledEnd, settledTail []int32
	// movable lists the operations that have changed, or that an aim would have earlier. Placed is the schedule in the form of the stored one.
	movable, placed []int32
	// worth is the number of changes that a unit of the objective is worth.
	worth, began float64
	tries        int
	record       []int
	lowest       float64
	_            sched.Padding
}

type changesState struct {
	objective float64
	changes   int
}

// NewChanges starts from a valid schedule within the limit. No stored start may lie beyond LongestWithCuts.
func NewChanges(shop *Shop, limit ChangeLimit, dues []Due, horizon int32, starts []int, pool sched.Pool, seed uint64) *Changes {
	s := &Changes{
		shop: shop, limit: limit, dues: dues, horizon: min(horizon, 2*LongestWithCuts), pool: pool, seed: seed,
		lanes: make([]*changesLane, pool.Lanes), best: starts, duration: shop.meanDuration(),
	}
	if s.unit, s.least = s.duration, s.objective(shop.ends(starts)); dues != nil {
		s.unit *= meanWeight(dues)
	}
	return s
}

func (s *Changes) objective(ends []int32) float64 {
	if s.dues == nil {
		return float64(s.shop.makespanOf(ends))
	}
	return lateness(s.dues, ends)
}

// Advance does a round of work, once a part of the budget is spent. It returns a better schedule than any before, or nil.
func (s *Changes) Advance(work int64, spent float64) []int {
	s.pool.Each(len(s.lanes), work, func(i int, meter *sched.Meter) {
		if s.lanes[i] == nil {
			s.lanes[i] = &changesLane{
				graph: newGraph(s.shop), Changes: s, random: rng.New(s.seed, uint64(i)), aims: make([]int32, max(len(s.dues), 1)),
				placed: make([]int32, s.shop.none()), worth: 4 / s.unit, tries: math.MaxInt, lowest: s.least,
			}
		}
		s.lanes[i].run(meter, spent)
	})
	var better []int
	for _, lane := range s.lanes {
		if lane.lowest < s.least {
			s.best, s.least, better = lane.record, lane.lowest, lane.record
		}
	}
	return better
}

// run reads the search, which does not change while lanes run.
func (l *changesLane) run(meter *sched.Meter, spent float64) {
	const batch = 64
	length := triesPerChange * (l.limit.Most + 1)
	for !meter.Stopped() {
		if l.tries >= length {
			l.restart()
			l.began = spent
		}
		part := max(float64(l.tries)/float64(length), (spent-l.began)/(1-l.began))
		temperature := hottestChanges * (1 - part) * (1 - part)
		for i := 0; i < batch && meter.Spend(l.try(temperature)); i++ {
			l.tries++
		}
		if l.state.changes <= l.limit.Most {
			l.worth = min(l.worth*worthStep, 1e3/l.unit)
		} else {
			l.worth = max(l.worth/worthStep, 1e-3/l.unit)
		}
	}
}

// restart takes up the best schedule, with its ends for aims.
func (l *changesLane) restart() {
	l.load(l.best)
	ends := l.ends(l.best)
	l.aims[0], l.tries = l.makespanOf(ends), 0
	for i, due := range l.dues {
		l.aims[i] = ends[due.Operation]
	}
	state, valid := l.schedule()
	if !valid || !l.keepsSideRules() {
		state.objective = math.Inf(1)
	}
	l.accept(state)
}

// schedule finds the ends that follow from the orders and the aims, and reports whether they keep the deadlines and the horizon.
func (l *changesLane) schedule() (changesState, bool) {
	if l.dues == nil {
		l.reserveFor(l.aims[0])
	} else {
		l.reserveFor(l.horizon)
	}
	for i, due := range l.dues {
		op := &l.ops[due.Operation]
		op.reserve = max(op.reserve, l.target-l.aims[i])
	}
	l.findTails(l.none() - 1)
	for v, stored := range l.limit.Stored {
		op := &l.ops[v]
		if op.release = l.Releases[v]; stored-1 <= l.target-l.tail[v] {
			op.release = max(op.release, stored-1)
		}
	}
	l.findEnds(0)
	valid := true
	for v, duration := range l.Durations {
		l.placed[v] = l.end[v] - duration + 1
		valid = valid && l.end[v] <= l.horizon && l.end[v]-duration <= l.Deadlines[v]
	}
	return changesState{l.objective(l.end), l.limit.Sites.Changes(l.limit.Stored, l.placed)}, valid
}

func (l *changesLane) keepsSideRules() bool {
	if l.rules == nil {
		return true
	}
	starts := l.starts(l.end)
	return len(l.rules.Cuts(starts, starts, &l.random)) == 0
}

func (l *changesLane) price(s changesState) float64 {
	return l.worth*s.objective + float64(s.changes) + excessPrice*float64(max(s.changes-l.limit.Most, 0))
}

func (l *changesLane) accept(state changesState) {
	l.state, l.settledEnd, l.settledTail = state, append(l.settledEnd[:0], l.end...), append(l.settledTail[:0], l.tail...)
	if state.changes <= l.limit.Most && state.objective < l.lowest {
		l.record, l.lowest = l.starts(l.end), state.objective
	}
	l.movable = l.movable[:0]
	for v, stored := range l.limit.Stored {
		if l.placed[v] != stored || stored-1 > l.target-l.tail[v] {
			l.movable = append(l.movable, int32(v))
		}
	}
}

// try moves some aims or an operation or both, takes that back unless Metropolis's rule accepts it, and returns the work done.
func (l *changesLane) try(temperature float64) int {
	kind, reordered := l.random.Below(8), false
	l.oldAims = append(l.oldAims[:0], l.aims...)
	if kind > 0 && len(l.movable) > 0 {
		if reordered = l.reorder(); !reordered {
			return 40
		}
	}
	for more := kind <= 1 || !reordered; more; more = l.random.Below(2) == 0 {
		l.moveAim(l.random.Below(len(l.aims)))
	}
	work := 100 + 5*l.passWork(l.none())
	state, valid := l.schedule()
	if valid && l.price(state)-l.price(l.state) < temperature*float64(l.random.Exponential()) {
		if valid = l.keepsSideRules(); l.rules != nil {
			work += l.rules.TakeWork()
		}
		if valid {
			l.accept(state)
			return work + 3*int(l.none())
		}
	}
	if copy(l.aims, l.oldAims); reordered {
		l.undoShift()
	}
	copy(l.end, l.settledEnd)
	copy(l.tail, l.settledTail)
	return work
}

// moveAim puts an aim at a random distance from the end that it is for. That of an operation may also go to its due date, or be given up.
func (l *changesLane) moveAim(i int) {
	end := l.makespanOf(l.end)
	if l.dues != nil {
		switch due := l.dues[i]; l.random.Below(4) {
		case 0:
			l.aims[i] = int32(min(max(due.End, 0), LongestWithCuts))
			return
		case 1:
			l.aims[i] = LongestWithCuts
			return
		default:
			end = l.end[due.Operation]
		}
	}
	reach := 1 + int(4*l.duration)>>l.random.Below(6)
	l.aims[i] = int32(min(max(int(end)+l.random.Below(2*reach+1)-reach, 0), LongestWithCuts))
}

// reorder shifts a movable operation past a few others on its machine, or the last of those past it. It reports whether it could.
func (l *changesLane) reorder() bool {
	u := l.movable[l.random.Below(len(l.movable))]
	v, earlier := u, l.random.Below(2) == 0
	for more := true; more; more = l.random.Below(2) == 0 {
		if prev := l.ops[u].prev; earlier && prev != l.none() {
			u = prev
		} else if next := l.ops[v].next; !earlier && next != l.none() {
			v = next
		}
	}
	return u != v && l.tryShift(u, v, l.random.Below(2) == 0)
}
