package shop

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/profile"
	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// maxTrials bounds the starts that are tried for one task against its links and ties, before it is put beyond the horizon.
const maxTrials = 1 << 12

// A schedule has a start for some of the tasks. They keep all rules between them, unless they lie beyond their deadlines
// or the horizon. Arcs, releases and deadlines are for the caller to keep.
type schedule struct {
	*Model
	start []int
	// colors follows start, for the links and the penalties.
	colors []int32
	free   []profile.Profile
	// packed is nil, or takes the place of free. Demands then holds what each node takes of it.
	packed  *profile.Packed
	demands []uint64
	// delayed is the queue of keepLags.
	delayed []int32
	// work counts what has been done since the caller last took it.
	work int
}

func (m *Model) newSchedule() *schedule {
	s := &schedule{Model: m, start: make([]int, len(m.duration)), colors: make([]int32, len(m.duration)), free: make([]profile.Profile, len(m.resources))}
	s.clear()
	return s
}

func (s *schedule) clear() {
	for node := range s.start {
		s.start[node], s.colors[node] = unplaced, 0
	}
	s.resetResources()
}

func (s *schedule) resetResources() {
	if s.packed != nil {
		s.packed.Clear()
		return
	}
	for i, r := range s.resources {
		s.free[i] = append(s.free[i][:0], r.free...)
		s.work += 5 + len(r.free)
	}
}

func (s *schedule) takeWork() int {
	work := s.work
	s.work = 0
	return work
}

// ready returns the earliest start that a task's release and its arcs from placed tasks allow.
func (s *schedule) ready(task int32) int {
	time := s.release[task]
	for _, a := range s.incoming[task] {
		if start := s.start[a.node]; start != unplaced {
			time = max(time, start+a.lag)
		}
	}
	s.work += 2 * len(s.incoming[task])
	return time
}

// latest returns the latest start that a task's deadline, its arcs to placed tasks and a horizon allow.
func (s *schedule) latest(task int32, horizon int) int {
	time := min(s.deadline[task], horizon-s.length(task))
	for _, a := range s.outgoing[task] {
		if start := s.start[a.node]; start != unplaced {
			time = min(time, start-a.lag)
		}
	}
	s.work += 2 * len(s.outgoing[task])
	return time
}

// place gives a task the earliest start from a time on at which it fits, and returns that.
func (s *schedule) place(task int32, from int) int {
	if s.tiesOf(task) == nil {
		from = s.earliest(task, from)
		s.set(task, from)
		return from
	}
	for trials := 0; ; trials++ {
		next := s.placeTied(task, from)
		if next == from {
			return from
		}
		if from = next; trials >= maxTrials {
			from = max(from, s.horizon)
		}
	}
}

// placeAt reports whether a task fits at a time, and places it if so.
func (s *schedule) placeAt(task int32, time int) bool {
	if s.tiesOf(task) != nil {
		return s.placeTied(task, time) == time
	}
	if s.advance(task, time) != time {
		return false
	}
	s.set(task, time)
	return true
}

// placeTied places a task at a time and returns that, or else returns a later time before which it does not fit.
func (s *schedule) placeTied(task int32, time int) int {
	if next := s.advance(task, time); next != time {
		return next
	}
	s.set(task, time)
	for _, t := range s.ties[task] {
		if next := s.advance(t.node, time+t.offset) - t.offset; next != time {
			s.remove(task)
			// The task's own nodes may have been in the way further on, and they will move with it.
			if s.linked || s.problem.Capacities != nil {
				return time + 1
			}
			return max(s.advanceAlone(t.node, time+t.offset, next+t.offset)-t.offset, time+1)
		}
		s.set(t.node, time+t.offset)
	}
	return time
}

// advanceAlone is advance once a node's task has been taken out. If the node then fits, it was the task's other nodes
// that filled a resource, and nothing changes before that resource's next step.
func (s *schedule) advanceAlone(node int32, time, atMost int) int {
	if next := s.advance(node, time); next != time {
		return next
	}
	for _, u := range s.uses[node] {
		if p := s.free[u.resource]; p.At(time) < len(p)-1 {
			atMost = min(atMost, p[p.At(time)+1].From)
		}
	}
	return atMost
}

// earliest returns the first start from a time on at which a node fits.
func (s *schedule) earliest(node int32, time int) int {
	if uses := s.uses[node]; len(uses) == 1 && s.packed == nil && !s.linked && s.separations[node] == nil && s.choices[node] == nil && s.problem.Boundaries == nil {
		start, steps := s.free[uses[0].resource].Earliest(time, uses[0].length, uses[0].demand)
		s.work += 20 + 2*steps
		return start
	}
	if s.packed != nil && s.separations[node] == nil && s.choices[node] == nil {
		for time = s.pastShortage(node, time); s.problem.Boundaries != nil && s.pastBoundary(node, time) != time; {
			time = s.pastShortage(node, s.pastBoundary(node, time))
		}
		return time
	}
	for trials := 0; ; trials++ {
		next := s.advance(node, time)
		if next == time {
			return time
		}
		if time = next; s.linked && trials >= maxTrials {
			time = max(time, s.horizon)
		}
	}
}

// advance returns a time if a node fits there, and otherwise a later one before which it does not.
func (s *schedule) advance(node int32, time int) int {
	from := time
	if choices := s.choices[node]; choices != nil {
		if i, _ := slices.BinarySearch(choices, time); i < len(choices) {
			time = choices[i]
		}
	}
	if s.problem.Boundaries != nil {
		time, s.work = s.pastBoundary(node, time), s.work+20
	}
	time = s.pastShortage(node, time)
	for _, apart := range s.separations[node] {
		if other := s.start[apart.other]; other != unplaced && apart.brokenBy(time, other) {
			time = other + int(apart.behind)
		}
	}
	if s.work += 10 + 2*len(s.separations[node]); time == from && s.linked && s.colorOf(node, time) != 0 {
		return s.pastLinks(node, time)
	}
	return time
}

// pastShortage is advance for the resources.
func (s *schedule) pastShortage(node int32, time int) int {
	if s.packed != nil {
		s.work += 15
		return s.packed.Earliest(time, s.duration[node], s.demands[node])
	}
	for _, u := range s.uses[node] {
		var steps int
		time, steps = s.free[u.resource].Earliest(time, u.length, u.demand)
		s.work += 20 + 2*steps
	}
	return time
}

func (apart separation) brokenBy(start, other int) bool {
	return start > other-int(apart.ahead) && start < other+int(apart.behind)
}

// pastLinks is advance for the links and the quotas. A model that has any has the unit 1.
func (s *schedule) pastLinks(node int32, time int) int {
	color := s.color(time)
	s.work += 10 * len(s.links[node])
	for _, l := range s.links[node] {
		switch {
		case !s.breaks(l, color):
		case l.around > 0:
			return s.nextRemainder(l, time)
		default:
			return s.nextValue(l.relation.Scale, time)
		}
	}
	s.colors[node] = color
	defer func() { s.colors[node] = 0 }()
	for _, quota := range s.quotas[node] {
		switch s.work += 30 * len(quota.Nodes); {
		case quota.Excess(s.colors) == 0:
		case quota.around > 0:
			return s.nextWindow(quota, time)
		default:
			return s.nextValue(quota.Scale, time)
		}
	}
	return time
}

// breaks is false if either end of a link has no color.
func (s *schedule) breaks(l link, color int32) bool {
	return color != 0 && s.colors[l.other] != 0 && l.relation.Cost(color, s.colors[l.other]) > 0
}

// nextRemainder returns the first later time at which a link around a circle may begin to hold. Those lie the link's gap
// from the other node, on either side of it.
func (s *schedule) nextRemainder(l link, time int) int {
	gap := 0
	if l.relation.Kind != rule.Together {
		gap = rule.IdlePlaces(l.relation.Gap, l.relation.Scale.Modulo/float64(l.around)) + 1
	}
	return min(nextLike(s.start[l.other]+gap, l.around, time), nextLike(s.start[l.other]-gap, l.around, time))
}

// nextWindow returns the first later time at which a placed node of a quota around a circle falls out of the window behind.
func (s *schedule) nextWindow(quota valueQuota, time int) int {
	window, next := int(float64(quota.Window-1)*float64(quota.around)/quota.Scale.Modulo)+1, time+quota.around
	for _, other := range quota.Nodes {
		if s.start[other] != unplaced {
			next = min(next, nextLike(s.start[other]+window, quota.around, time))
		}
	}
	return next
}

// nextLike returns the first time after one that has the same remainder as a given time.
func nextLike(given, around, after int) int {
	return after + 1 + ((given-after-1)%around+around)%around
}

// nextValue returns the first later time that lies elsewhere on a scale.
func (s *schedule) nextValue(scale *rule.Scale, time int) int {
	next := time + 1
	for next < len(scale.Values) && scale.Values[next] == scale.Values[time] {
		next++
	}
	s.work += next - time
	return next
}

func (s *schedule) set(node int32, time int) {
	s.start[node], s.colors[node] = time, s.colorOf(node, time)
	if s.packed != nil {
		s.packed.Take(time, s.duration[node], s.demands[node])
		s.work += 20
		return
	}
	for _, u := range s.uses[node] {
		s.free[u.resource].Take(time, u.length, u.demand)
		s.work += 40 + len(s.free[u.resource])/8
	}
}

// remove takes out what is placed of a task.
func (s *schedule) remove(task int32) {
	s.unset(task)
	for _, t := range s.tiesOf(task) {
		s.unset(t.node)
	}
}

func (s *schedule) unset(node int32) {
	if s.start[node] == unplaced {
		return
	}
	for _, u := range s.uses[node] {
		s.free[u.resource].Take(s.start[node], u.length, -u.demand)
		s.work += 40 + len(s.free[u.resource])/8
	}
	s.start[node], s.colors[node] = unplaced, 0
}

// penalty is that of the nodes that have a color.
func (s *schedule) penalty() float64 {
	p := s.problem
	if len(p.PairCosts)+len(p.QuotaCosts) > 0 {
		s.work += s.penaltyWork
		return p.Checker.Penalty(s.colors)
	}
	sum := 0.0
	for i := range p.NodeCosts {
		for node, color := range s.colors {
			if color != 0 {
				sum += p.NodeCosts[i].Cost(int32(node), color)
			}
		}
	}
	s.work += 4 * len(p.NodeCosts) * len(s.colors)
	return sum
}
