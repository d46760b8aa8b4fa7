package disjunctive

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/rng"
	"github.com/ssld/ssld/coloring/internal/sched"
)

const (
	// A tabu search ends after stallPerOperation steps for each operation without a shorter schedule.
	stallPerOperation = 20
	// The population grows until fillShare of the budget is spent.
	fillShare = 0.08
	// Members must lie apart by at first spacingShare of their mean distance, and by nothing at the end of the budget.
	spacingShare           = 0.4
	minMembers, maxMembers = 3, 60
)

// A Makespan search looks for the shortest schedule. It keeps a population of schedules, and each new one is a tabu search
// from a point between two of them (after Peng, Lü and Cheng, 2015). The least distance between members shrinks as the
// budget is spent, so that the search narrows at the pace that it can afford (Constantino and Segura, 2022).
type Makespan struct {
	shop  *Shop
	pool  sched.Pool
	seed  uint64
	lanes []*makespanLane

	// best is the shortest schedule that keeps all deadlines.
	best       member
	population []member
	// spacing is 0 while the population grows.
	spacing float64
	filled  bool
}

// A member is a schedule. Its length is its makespan, or more if it misses a deadline.
type member struct {
	starts []int
	length int32
	// places holds each operation's index in its machine's order.
	places []int32
}

type makespanLane struct {
	_ sched.Padding
	tabu
	// shortest is the least length of the present search, whose ends are saved, and stall counts the steps since.
	shortest int32
	saved    []int32
	stall    int
	searches int
	// finished holds the results of the searches that ended in this round, and record a new best schedule, if any.
	finished []member
	record   member
	_        sched.Padding
}

// NewMakespan starts from a valid schedule.
func NewMakespan(shop *Shop, starts []int, pool sched.Pool, seed uint64) *Makespan {
	m := &Makespan{shop: shop, pool: pool, seed: seed, lanes: make([]*makespanLane, pool.Lanes), best: member{starts: starts}}
	for v, start := range starts {
		m.best.length = max(m.best.length, int32(start)+shop.Durations[v])
	}
	return m
}

// Advance does a round of work, once a part of the budget is spent. It returns a shorter schedule than any before, or nil.
func (m *Makespan) Advance(work int64, spent float64) []int {
	m.pool.Each(len(m.lanes), work, func(i int, meter *sched.Meter) {
		if m.lanes[i] == nil {
			m.lanes[i] = &makespanLane{tabu: newTabu(m.shop, rng.New(m.seed, uint64(i))), stall: math.MaxInt}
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

// run reads the search, which does not change while lanes run.
func (m *Makespan) run(l *makespanLane, meter *sched.Meter) {
	maxStall := stallPerOperation * int(l.none())
	for meter.Spend(10) {
		if l.stall >= maxStall {
			l.restart(m.nextStart(l), m.best.length-1)
			l.shortest, l.stall, l.searches = math.MaxInt32, 0, l.searches+1
			meter.Spend(200 * int(l.none()))
		} else if l.stall++; !l.advance(meter, l.shortest) {
			l.stall = maxStall
		}
		if l.length < l.shortest {
			l.shortest, l.saved, l.stall = l.length, append(l.saved[:0], l.end...), 0
		}
		if l.length <= l.target {
			l.shortest, l.saved = l.makespan(), append(l.saved[:0], l.end...)
			if l.record.starts == nil || l.shortest < l.record.length {
				l.record = member{starts: l.starts(l.end), length: l.shortest}
			}
			l.aim(l.shortest - 1)
			meter.Spend(10 * int(l.none()))
		}
		if l.stall >= maxStall {
			l.finished = append(l.finished, l.newMember(l.saved, l.shortest))
		}
	}
}

func (s *Shop) newMember(ends []int32, length int32) member {
	places := make([]int32, len(s.Durations))
	for _, machine := range s.Machines {
		for place, v := range slices.SortedFunc(slices.Values(machine), func(a, b int32) int { return int(ends[a] - ends[b]) }) {
			places[v] = int32(place)
		}
	}
	return member{s.starts(ends), length, places}
}

// nextStart returns the keys of the schedule from which a lane's next search starts.
func (m *Makespan) nextStart(l *makespanLane) []int {
	if l.searches == 0 {
		return m.best.starts
	}
	keys := make([]int, l.none())
	if !m.filled { // the best schedule, with each wait stretched or shrunk at random
		for _, v := range l.Order {
			start := m.best.starts[v]
			if len(l.predecessors[v]) == 0 {
				keys[v] = l.random.Below(2*start + int(l.Durations[v]))
			}
			for _, arc := range l.predecessors[v] {
				keys[v] = max(keys[v], keys[arc.Operation]+1+l.random.Below(2*(start-m.best.starts[arc.Operation])))
			}
		}
		return keys
	}
	// A weighted mean of two schedules keeps every order on which they agree.
	const whole = 1024
	first := l.random.Below(len(m.population))
	second := (first + 1 + l.random.Below(len(m.population)-1)) % len(m.population)
	a, b, weight := m.population[first].starts, m.population[second].starts, whole/4+l.random.Below(whole/2)
	for v := range keys {
		keys[v] = weight*a[v] + (whole-weight)*b[v]
	}
	return keys
}

func distance(a, b member) float64 {
	sum := 0
	for v, place := range a.places {
		sum += int(max(place-b.places[v], b.places[v]-place))
	}
	return float64(sum)
}

// admit adds a schedule to the population. Once that is full it drops one: the longer of the closest two if they are too
// close, and otherwise the longest.
func (m *Makespan) admit(child member, spent float64) {
	size := len(m.population)
	m.population = append(m.population, child)
	if !m.filled {
		if m.filled = size+1 >= maxMembers || size+1 >= minMembers && spent >= fillShare; m.filled {
			for _, other := range m.population[:size] {
				m.spacing += spacingShare * distance(child, other) / float64(size)
			}
		}
		return
	}
	dropped, closest := 0, max(m.spacing*(1-spent), 1)
	for i, other := range m.population {
		if other.length > m.population[dropped].length {
			dropped = i
		}
	}
	for i, other := range m.population[:size] {
		if d := distance(child, other); d < closest {
			if other.length < child.length {
				dropped = size
				break
			}
			dropped, closest = i, d
		}
	}
	m.population = slices.Delete(m.population, dropped, dropped+1)
}
