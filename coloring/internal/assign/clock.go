package assign

import (
	"cmp"
	"slices"
	"sort"

	"github.com/ssld/ssld/coloring/internal/core/calendar"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// Under a clock, a state's duration of a node is the time from its start to its end, with its pauses. It changes with the start, so
// ownStart works it out anew for each time that is tried.
//
// A fact is placed like any fixed node, but is on its resources from the beginning, since facts may overlap there.

func (m *Model) started(node int32) bool { return m.clock.HasStarted(node) }

// addWindow narrows a node's starts to those that its earliest and latest colors and the clock leave.
func (m *Model) addWindow(node int32) {
	p := m.problem
	if len(p.Earliest) > 0 {
		m.release[node] = max(m.release[node], int(p.Earliest[node]))
	}
	if m.clock != nil {
		m.release[node] = m.clock.FirstFrom(node, m.release[node])
	}
	if len(p.Latest) > 0 && p.Latest[node] != 0 {
		m.deadline[node] = min(m.deadline[node], int(p.Latest[node]-m.shortest[node])+1)
	}
}

func (m *Model) hasWindow(node int32) bool {
	p := m.problem
	return len(p.Earliest) > 0 && p.Earliest[node] != 0 || len(p.Latest) > 0 && p.Latest[node] != 0
}

// addFacts gives the facts their parts, and books them.
func (m *Model) addFacts() {
	m.factParts = make([]part, int(m.nodes)*m.stride)
	for node := range m.nodes {
		if !m.started(node) {
			continue
		}
		b := booking{from: m.release[node], node: node}
		for i := range m.kinds {
			k := &m.kinds[i]
			own := k.of(m.partsIn(m.factParts, node))
			if copy(own, k.options[node]) > 1 {
				for _, given := range m.problem.Assigned.Of(i, node) {
					if j := slices.IndexFunc(own, func(p part) bool { return p.resource == given.Resource }); j >= 0 {
						own[j].load = given.Load
					}
				}
			}
			if i == m.timed && own[0].resource != 0 {
				m.shortest[node] = own[0].duration
			}
		}
		b.to = b.from + int(m.shortest[node])
		for i := 0; i < len(m.kinds) && b.to > b.from; i++ {
			k := &m.kinds[i]
			for _, p := range held(k.of(m.partsIn(m.factParts, node))) {
				k.resources[p.resource].facts = append(k.resources[p.resource].facts, booking{b.from, b.to, node, k.alone(node), p.load})
			}
		}
		for _, u := range m.uses[node] {
			m.shared[u.resource].facts = append(m.shared[u.resource].facts, booking{b.from, b.to + int(u.extra), node, false, u.load})
		}
	}
}

// bookFacts puts those of an empty timeline on it. Where nodes take turns, a fact that ends within an earlier one is left out, so
// that the ends are in order too.
func (t *timelines) bookFacts(resource int32) {
	l := &t.lines[resource]
	for _, b := range slices.SortedStableFunc(slices.Values(l.facts), func(a, b booking) int { return cmp.Compare(a.from, b.from) }) {
		if last := len(l.bookings) - 1; l.free != nil || last < 0 || l.bookings[last].to < b.to {
			l.bookings, l.longest = append(l.bookings, b), max(l.longest, b.to-b.from)
			t.account(l, last+1, 1)
		}
	}
}

// takeFact gives a fact its parts and its duration.
func (s *state) takeFact(node int32) {
	copy(s.partsOf(node), s.partsIn(s.factParts, node))
	s.durations[node] = s.shortest[node]
}

// workOf returns the open time that a node needs with some parts.
func (m *Model) workOf(node int32, parts []part) int {
	if m.timed >= 0 {
		if own := parts[m.kinds[m.timed].offset]; own.resource != 0 {
			return int(own.duration)
		}
	}
	return int(m.shortest[node])
}

// placeInOpenTime returns the first stretch from a time on that a node could occupy with some parts, by the calendars alone.
func (m *Model) placeInOpenTime(node int32, time int, parts []part) calendar.Stretch {
	joint := make(calendar.Joint, 0, 4).With(m.clock.CalendarOf(node))
	for _, i := range m.leading {
		if k := &m.kinds[i]; k.Calendars != nil && parts[k.offset].resource != 0 {
			joint = joint.With(k.Calendars[parts[k.offset].resource-1])
		}
	}
	return joint.Place(time, m.workOf(node, parts), m.clock.MayPause(node))
}

// openStart returns the first start from a time on that the clock leaves a node with its leading parts, and gives it the duration
// that it has there.
func (s *state) openStart(node int32, time int) int {
	open := s.placeInOpenTime(node, s.clock.FirstFrom(node, time), s.partsOf(node))
	s.work += 30
	switch {
	case open.To > spec.MaxColor:
		return never
	case open.From < int(s.clock.Now) && open.From != s.clock.FirstFrom(node, open.From):
		return s.openStart(node, open.From)
	}
	s.durations[node] = int32(open.To - open.From)
	return open.From
}

// firstEndingBy returns the first start at which a node ends no sooner than a time.
func (s *state) firstEndingBy(node int32, end int) int {
	if !s.clock.MayPause(node) {
		return end - int(s.durations[node])
	}
	return sort.Search(max(end, 0), func(start int) bool { return s.placeInOpenTime(node, start, s.partsOf(node)).To >= end })
}

// idleSince returns the first time from which the calendars would have put a placed node off until its start.
func (s *state) idleSince(node int32) int {
	start := s.start[node]
	putsOff := func(wait int) bool {
		return wait < start && s.placeInOpenTime(node, start-wait, s.partsOf(node)).From >= start
	}
	if s.clock == nil || !putsOff(1) {
		return start
	}
	wait := 1
	for putsOff(2 * wait) {
		wait *= 2
	}
	return start - wait - sort.Search(wait, func(more int) bool { return !putsOff(wait + more + 1) })
}

// freeFrom is timelines.earliest for a node that may be paused. Such a one may be shorter at a later start, but what is in its way
// now stays there until something on the resource ends.
func (s *state) freeFrom(lines *timelines, resource int32, b booking) int {
	free := lines.earliest(resource, b)
	if s.clock == nil || free == b.from || !s.clock.MayPause(b.node) {
		return free
	}
	paused := int(s.durations[b.node]) - s.workOf(b.node, s.partsOf(b.node))
	if paused == 0 {
		return free
	}
	b.to -= paused
	return max(lines.earliest(resource, b), min(free, lines.nextEnd(resource, b.from)))
}

// nextEnd returns the first time after one at which a booking or a closed stretch of a resource ends, or never.
func (t *timelines) nextEnd(resource int32, time int) int {
	l := &t.lines[resource]
	next := l.closed.pastFirst(time, never)
	if next == time {
		next = never
	}
	for _, b := range l.bookings[l.index(time-l.longest):] {
		if b.from >= next {
			break
		} else if b.to > time {
			next = min(next, b.to)
		}
	}
	return next
}

// readyFor returns when a node can start after another's booking, which is once the changeover has had its open time.
func (l *timeline) readyFor(before booking, node int32) int {
	if !l.setup.Any() {
		return before.to
	}
	return l.afterSetup(before.node, node, before.to)
}

func (l *timeline) afterSetup(before, node int32, end int) int {
	setup := l.setup.Between(before, node)
	if setup == 0 || l.clock == nil {
		return end + setup
	}
	return make(calendar.Joint, 0, 2).With(l.clock.CalendarOf(node)).With(l.calendar).After(end, setup)
}

// endFrom returns the earliest that a node can end if it starts no sooner than a time.
func (m *Model) endFrom(node int32, time int) int {
	if m.clock == nil || m.started(node) {
		return time + int(m.shortest[node])
	}
	return make(calendar.Joint, 0, 1).With(m.clock.CalendarOf(node)).Place(time, int(m.shortest[node]), m.clock.MayPause(node)).To
}

// commonCalendar returns the one that most nodes have, and whether all do, apart from the facts.
func (m *Model) commonCalendar() (common calendar.Calendar, ofAll bool) {
	lead, ofAll := 0, true
	for node := int32(0); node < m.nodes && m.clock != nil; node++ {
		switch own := m.clock.CalendarOf(node); {
		case m.started(node):
		case lead == 0:
			common, lead = own, 1
		case own.Same(common):
			lead++
		default:
			lead, ofAll = lead-1, false
		}
	}
	return common, ofAll
}

// firstRelease returns the earliest start of any node that is no fact.
func (m *Model) firstRelease() int {
	first := never
	for node, release := range m.release {
		if !m.started(int32(node)) {
			first = min(first, release)
		}
	}
	return min(first, m.last)
}

// Holding returns the model in which each frozen node that fits where a plan has it must stay there, with its resources. It is the
// model itself if there is no such node.
func (m *Model) Holding(given spec.Plan) *Model {
	if m.clock == nil || !slices.Contains(m.clock.Frozen, true) || given.Colors == nil {
		return m
	}
	s, holding := m.newState(), *m
	s.loadValidPart(new(m.planOf(given)))
	holding.release, holding.deadline, holding.kinds = slices.Clone(m.release), slices.Clone(m.deadline), slices.Clone(m.kinds)
	for i := range holding.kinds {
		holding.kinds[i].options = slices.Clone(m.kinds[i].options)
	}
	for node := range m.nodes {
		if !m.clock.IsFrozen(node) || !s.placed(node) {
			continue
		}
		holding.release[node], holding.deadline[node] = s.start[node], s.start[node]
		for i := range holding.kinds {
			k := &holding.kinds[i]
			k.options[node] = slices.DeleteFunc(slices.Clone(k.options[node]), func(p part) bool { return !holds(k.of(s.partsOf(node)), p.resource) })
		}
	}
	return &holding
}
