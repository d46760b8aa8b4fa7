package disjunctive

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// A tabu search ends after stallPerOperation steps for each operation without a shorter schedule.
	stallPerOperation = 20
	// A shorter schedule is checked against the side rules once it has stood for a step for each operationsPerCalmStep
	// operations or for maxCalmSteps, and in a long descent after maxCalms times as many.
	operationsPerCalmStep, maxCalmSteps, maxCalms = 4, 100, 8
)

// A Makespan search looks for the shortest schedule. It keeps a population, and each new member is a tabu search from a
// point between two others (after Peng, Lü and Cheng, 2015). A member's cost is its makespan, or more if it misses a deadline.
type Makespan struct {
	population
	shop  *Shop
	pool  sched.Pool
	seed  uint64
	lanes []*makespanLane
	// best is the shortest schedule that keeps all deadlines.
	best record
}

type record struct {
	starts []int
	length int32
}

type makespanLane struct {
	_ sched.Padding
	tabu
	// shortest is the least length since the last check, whose ends are saved.
	shortest int32
	saved    []int32
	// kept holds the ends of the best schedule of the present search that has passed its check, and cost what it costs. Stall
	// counts the steps since.
	kept  []int32
	cost  int32
	stall int
	// wanted is the longest makespan that would be a record.
	wanted int32
	// The saved schedule is checked at the first of two steps. They are 0 if it has been.
	calmAt, dueAt uint32
	searches      int
	// finished holds the results of the searches that ended in this round, and record a new best schedule, if any.
	finished []member
	record   record
	_        sched.Padding
}

// NewMakespan starts from a schedule, which need not be valid, and looks for valid ones that are shorter than a makespan.
func NewMakespan(shop *Shop, starts []int, toBeat int32, pool sched.Pool, seed uint64) *Makespan {
	return &Makespan{shop: shop, pool: pool, seed: seed, lanes: make([]*makespanLane, pool.Lanes), best: record{shop.keysOf(starts), toBeat}}
}

// Advance does a round of work, once a part of the budget is spent. It returns a shorter schedule than any before, or nil.
func (m *Makespan) Advance(work int64, spent float64) []int {
	m.pool.Each(len(m.lanes), work, func(i int, meter *sched.Meter) {
		if m.lanes[i] == nil {
			m.lanes[i] = &makespanLane{tabu: newTabu(m.shop, rng.New(m.seed, uint64(i))), stall: math.MaxInt}
			m.lanes[i].guide = m.lanes[i]
		}
		m.run(m.lanes[i], meter)
	})
	var better []int
	for _, lane := range m.lanes {
		if lane.record.starts != nil && lane.record.length < m.best.length {
			m.best, better = lane.record, lane.record.starts
		}
		for _, child := range lane.finished {
			m.admit(child, spent)
		}
		lane.finished = lane.finished[:0]
	}
	return better
}

// Outmatched reports whether the side rules have been too many for cuts in most checks so far.
func (m *Makespan) Outmatched() bool { return m.lanes[0] != nil && m.lanes[0].mostlyLoose() }

// run reads the search, which does not change while lanes run.
func (m *Makespan) run(l *makespanLane, meter *sched.Meter) {
	maxStall := stallPerOperation * int(l.none())
	for meter.Spend(10) {
		if l.stall >= maxStall {
			l.wanted = m.best.length - 1
			l.restart(m.nextStart(l), l.wanted)
			l.shortest, l.cost, l.stall, l.searches = math.MaxInt32, math.MaxInt32, 0, l.searches+1
			meter.Spend(200 * int(l.none()))
		} else if l.stall++; !l.advance(meter, l.shortest) {
			l.stall = maxStall
		}
		if l.length < l.shortest || l.length <= l.target {
			l.save(meter)
		}
		if l.dueAt > 0 && (l.step >= min(l.calmAt, l.dueAt) || l.stall >= maxStall) {
			l.check(meter)
		}
		if l.stall >= maxStall && l.cost < math.MaxInt32 {
			l.finished = append(l.finished, l.newMember(l.kept, float64(l.cost)))
		}
	}
}

// save takes note of a schedule that is the shortest since the last check, and lowers the target if it meets that.
func (l *makespanLane) save(meter *sched.Meter) {
	l.shortest, l.saved = l.length, append(l.saved[:0], l.end...)
	met := l.length <= l.target
	if met {
		l.shortest = l.makespan()
		l.aim(l.shortest - 1)
		meter.Spend(10 * int(l.none()))
	}
	if l.rules == nil {
		l.keep(l.saved, l.shortest)
		return
	}
	calm := uint32(min(l.none()/operationsPerCalmStep, maxCalmSteps) + 1)
	if l.calmAt = l.step + calm; l.dueAt == 0 {
		l.dueAt = l.step + maxCalms*calm
	}
}

// keep offers a schedule that has passed its check. Only one that misses no deadline can cost as little as is wanted.
func (l *makespanLane) keep(ends []int32, cost int32) {
	if cost < l.cost {
		l.kept, l.cost, l.stall = append(l.kept[:0], ends...), cost, 0
	}
	if cost <= l.wanted {
		if l.wanted = cost - 1; l.record.starts == nil || cost < l.record.length {
			l.record = record{l.starts(ends), cost}
		}
	}
}

// check goes back to the saved schedule, and settles it with the side rules.
func (l *makespanLane) check(meter *sched.Meter) {
	l.calmAt, l.dueAt = 0, 0
	l.load(l.starts(l.saved))
	if repaired := l.settle(&l.random); repaired != nil {
		ends := l.ends(repaired)
		l.keep(ends, l.makespanOf(ends))
	}
	if l.aim(l.wanted); !l.loose && l.length > l.wanted {
		l.keep(l.end, l.length)
	} else if !l.loose {
		l.keep(l.end, l.makespan())
	}
	if l.length <= l.target {
		l.aim(l.makespan() - 1)
	}
	l.shortest = l.length
	meter.Spend(l.takeSettlingWork())
}

func (l *makespanLane) findSlack() { l.aim(min(l.wanted, l.makespan())) }

func (l *makespanLane) fallsShort() bool { return l.missesDeadline() }

// fasten turns a spacing into a release for its first operation and a deadline for its second, which share the slack or the lack
// of it, as far as their windows allow. Those stay until the next check.
func (l *makespanLane) fasten(s Spacing) {
	u, v, lag := s.First, s.Second, int32(s.Lag)
	earliest, latest := l.start(v)-lag, l.target-l.tail[u]
	low, high := int(l.releases[v])-s.Lag, int(l.deadlines[u])
	if s.Exact {
		earliest, latest = max(earliest, l.start(u)), min(latest, l.target-l.tail[v]-lag)
		low, high = max(low, int(l.releases[u])), min(high, int(l.deadlines[v])-s.Lag)
	}
	at := min(max((int(earliest)+int(latest))/2, low), high)
	first, second := Window{u, at, NoDeadline}, Window{v, 0, at + s.Lag}
	if s.Exact {
		first.Deadline, second.Release = at, at+s.Lag
	}
	l.confine(first)
	l.confine(second)
}

// nextStart returns the keys of the schedule from which a lane's next search starts.
func (m *Makespan) nextStart(l *makespanLane) []int {
	switch {
	case l.searches == 0:
		return m.best.starts
	case !m.filled:
		return m.shop.scatter(m.best.starts, &l.random)
	}
	a, b := m.parents(&l.random)
	return blend(a, b, &l.random)
}
