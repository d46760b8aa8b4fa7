package assign

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// These tell where a node without a start may have one, whatever its resources. Its duration must be chosen.

// latest returns the last start that its deadline and the ceiling leave a node.
func (s *state) latest(node int32) int {
	last := s.ceiling
	if latest := s.problem.Latest; len(latest) > 0 && latest[node] != 0 && !s.started(node) {
		last = min(last, int(latest[node]))
	}
	return min(s.deadline[node], last-int(s.durations[node])+1, s.last)
}

// ownStart returns a time if a node's lists, the clock and the boundaries let it start there, and otherwise a later one before which they do not.
func (s *state) ownStart(node int32, time int) int {
	if choices := s.choices[node]; choices != nil && time <= s.deadline[node] {
		i, _ := slices.BinarySearch(choices, int32(time))
		time = int(choices[i])
	}
	if s.clock != nil && !s.started(node) {
		time = s.openStart(node, time)
	}
	length := int(s.durations[node])
	if s.forbidden[node] != nil {
		time = s.forbidden[node].pastFirst(time, length)
	}
	if boundaries := s.problem.Boundaries; boundaries != nil && time+length-1 <= s.last {
		time = max(time, int(boundaries.Crossed(int32(time), int32(time+length-1))))
	}
	return time
}

// mayStart reports whether a node could start at a time if there were no others.
func (s *state) mayStart(node int32, time int) bool {
	return time >= s.release[node] && time <= s.deadline[node] && s.ownStart(node, time) == time && time <= s.latest(node)
}

// broken reports whether an arc is, from an end to a start.
func (a arc) broken(end, start int) bool { return start < end+a.idle || start > end+a.most }

func (s *state) fits(node int32, time int) bool {
	s.work += len(s.rivals[node])
	for _, other := range s.rivals[node] {
		if int(s.colors[other]) == time {
			return false
		}
	}
	return s.fitsBesideRivals(node, time)
}

func (s *state) fitsBesideRivals(node int32, time int) bool {
	s.work += 20 + 10*len(s.links[node])
	if !s.mayStart(node, time) || s.opensTooMany(time) {
		return false
	}
	for _, a := range s.before[node] {
		if s.placed(a.node) && a.broken(s.end(a.node), time) {
			return false
		}
	}
	for _, a := range s.after[node] {
		if s.placed(a.node) && a.broken(time+int(s.durations[node]), s.start[a.node]) {
			return false
		}
	}
	for _, l := range s.links[node] {
		if s.linkCost(l, node, int32(time)) > 0 {
			return false
		}
	}
	for _, u := range s.uses[node] {
		if !s.started(node) && s.common.room(u.resource, s.bookingFor(u, node, time)) < u.load {
			return false
		}
	}
	return s.brokenQuota(node, time) == nil
}

func (s *state) opensTooMany(time int) bool {
	return s.classes != nil && len(s.classes) >= s.colorLimit && s.classes[int32(time)] == 0
}

// brokenQuota returns one that a node would break with a color that exists, or nil.
func (s *state) brokenQuota(node int32, time int) (broken *rule.Quota) {
	s.colors[node] = int32(time)
	for _, index := range s.quotas[node] {
		if s.work += 20 + 3*len(s.hard[index].Nodes); s.hard[index].Share(node, s.colors) > 0 {
			broken = &s.hard[index]
			break
		}
	}
	s.colors[node] = 0
	return broken
}

// A blockage says that a placed node would have to start at a time or later, for another to fit.
type blockage struct {
	node  int32
	start int
}

// ready returns the first start that its release and its arcs to placed nodes leave a node.
func (s *state) ready(node int32) int {
	time := s.release[node]
	for _, a := range s.before[node] {
		if s.placed(a.node) {
			time = max(time, s.end(a.node)+a.idle)
		}
	}
	for _, a := range s.after[node] {
		if a.most != never && s.placed(a.node) {
			time = max(time, s.firstEndingBy(node, s.start[a.node]-a.most))
		}
	}
	return time
}

// advance returns a time if a node fits there, and otherwise a later one before which it does not. It leaves out the deadline
// and the arcs. A link that no later time keeps is left out too, and sets blocked.
func (s *state) advance(node int32, time int) int {
	from := time
	time = s.ownStart(node, time)
	for i := 0; i < len(s.uses[node]) && (time == from || s.clock == nil); i++ {
		u := s.uses[node][i]
		time = s.freeFrom(s.common, u.resource, s.bookingFor(u, node, time))
	}
	if time != from || max(time, time+int(s.durations[node])-1) > s.last {
		return time
	}
	s.work += 10 * len(s.links[node])
	for _, l := range s.links[node] {
		if s.linkCost(l, node, int32(time)) == 0 {
			continue
		}
		if next := s.nextKeeping(l.term, s.durations[node], s.start[l.other], s.durations[l.other], time); next != never {
			return next
		}
		s.blocked = blockage{l.other, s.nextKeeping(l.reversed, s.durations[l.other], time, s.durations[node], s.start[l.other])}
	}
	if quota := s.brokenQuota(node, time); quota != nil {
		return s.nextValue(quota.Scale, time)
	}
	if s.opensTooMany(time) {
		return s.nextInUse(time)
	}
	return time
}

// nextKeeping returns the first time after one at which a node keeps a term with another, or never.
func (s *state) nextKeeping(t *term, duration int32, theirs int, theirDuration int32, after int) int {
	const maxSteps = 1 << 17
	switch {
	case t.timed && t.relation.Kind == rule.Apart:
		return max(theirs+int(theirDuration)+t.BackIdle, after+1)
	case t.timed && theirs-t.Offset > after:
		return theirs - t.Offset
	case t.timed && theirs+t.Offset > after:
		return theirs + t.Offset
	case t.timed:
		return never
	}
	last := s.last
	if scale := t.relation.Scale; scale.Values == nil {
		last = min(last, max(after, theirs)+int(min(max(scale.Modulo, t.relation.Gap, t.relation.BackGap), maxSteps))+int(theirDuration)+1)
	}
	for time := after + 1; time <= last; time = s.nextValue(t.relation.Scale, time) {
		if s.work += 10; t.cost(int32(time), int32(theirs), duration, theirDuration) == 0 {
			return time
		}
	}
	return never
}

// nextValue returns the first later time that lies elsewhere on a scale.
func (s *state) nextValue(scale *rule.Scale, time int) int {
	next := time + 1
	for scale != nil && next <= len(scale.Values) && scale.Values[next-1] == scale.Values[time-1] {
		next++
	}
	s.work += next - time
	return next
}

// nextInUse returns the first later time at which a node starts, or else one beyond the last color.
func (s *state) nextInUse(time int) int {
	next := s.last + 1
	for color := range s.classes {
		if int(color) > time {
			next = min(next, int(color))
		}
	}
	s.work += 10 * len(s.classes)
	return next
}
