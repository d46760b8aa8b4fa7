package assign

import (
	"cmp"
	"slices"
)

// earliest returns the first start from a time on at which a node fits, apart from its deadline and its arcs to later nodes, and
// leaves it the duration and the parts for that. It is never if the node's rules leave it no resource.
//
// The node gets what it wishes wherever its rules allow that. Otherwise it gets the resources with which it ends first. If some
// placed node has to start later for it, blocked says which. The model must have no slots.
func (s *state) earliest(node int32, from int, wish []part) int {
	if s.started(node) {
		s.takeFact(node)
		s.blocked.node = -1
		return s.release[node]
	}
	if !slices.ContainsFunc(s.leading, func(index int) bool { return !s.leadsAsWished(index, node, wish) }) {
		if start := s.earliestWith(node, from, wish); start != never || s.clock == nil || wish == nil {
			return start
		}
		return s.earliest(node, from, nil) // since their calendars have ended
	}
	best := leadRank{never, never}
	if s.tryLeads(s.leading, node, from, wish, &best); best.end == never {
		return never
	}
	copy(s.lead, s.bestLead)
	return s.earliestWith(node, from, wish)
}

// leadsAsWished sets the lead of a kind, and reports whether that is settled without a choice.
func (s *state) leadsAsWished(index int, node int32, wish []part) bool {
	k := &s.kinds[index]
	if s.lead[index] = (part{}); wish != nil && wish[k.offset].resource != 0 && s.admits(k, node, wish[k.offset].resource) {
		s.lead[index] = wish[k.offset]
	}
	return s.lead[index].resource != 0 || k.exempt(node)
}

// A leadRank ranks the leading parts of a node by how far they make it break a rule, and then by its end.
type leadRank struct{ delay, end int }

// tryLeads tries each choice of some leading kinds, and keeps the best in bestLead.
func (s *state) tryLeads(kinds []int, node int32, from int, wish []part, best *leadRank) {
	switch {
	case len(kinds) == 0:
		start := s.earliestWith(node, from, wish)
		delay := max(start-s.latest(node), 0) + s.overshoot(node, start)
		if s.blocked.node >= 0 {
			delay++
		}
		// A longer duration also holds up the nodes that come later.
		if end := start + int(s.durations[node]) + s.workOf(node, s.partsOf(node)); start != never && cmp.Or(delay-best.delay, end-best.end) < 0 {
			*best = leadRank{delay, end}
			copy(s.bestLead, s.lead)
		}
	case s.leadsAsWished(kinds[0], node, wish):
		s.tryLeads(kinds[1:], node, from, wish, best)
	default:
		k := &s.kinds[kinds[0]]
		for _, option := range k.options[node] {
			if s.admits(k, node, option.resource) {
				s.lead[kinds[0]] = option
				s.tryLeads(kinds[1:], node, from, wish, best)
			}
		}
	}
}

// overshoot returns by how much a node would end too late for its placed successors.
func (s *state) overshoot(node int32, start int) (late int) {
	for _, a := range s.after[node] {
		if s.placed(a.node) {
			late += max(start+int(s.durations[node])+a.idle-s.start[a.node], 0)
		}
	}
	return late
}

// earliestWith is earliest with the parts in lead.
func (s *state) earliestWith(node int32, from int, wish []part) int {
	const maxSteps = 1 << 14 // against rules that only trying can judge
	own := s.partsOf(node)
	for i := range s.kinds { // a part that is set here is kept, and the others are picked at the end
		k := &s.kinds[i]
		switch own[k.offset] = (part{}); {
		case s.lead[i].resource != 0:
			own[k.offset] = s.lead[i]
		case k.split == 1 && wish != nil && wish[k.offset].resource != 0 && s.admits(k, node, wish[k.offset].resource):
			own[k.offset] = wish[k.offset]
		}
	}
	s.durations[node] = int32(s.workOf(node, own))
	time := max(from, s.ready(node))
	for step, tried := 0, 0; time != tried; step++ {
		if s.clock != nil { // under which the duration holds for one time only
			time = s.openStart(node, time)
		}
		tried, s.blocked.node, s.work = time, -1, s.work+25*(1+len(s.kinds)+len(s.uses[node]))
		for i := 0; i < len(s.kinds) && time < never && (time == tried || s.clock == nil); i++ {
			time = s.nextFree(i, node, time)
		}
		if time >= never {
			return never
		}
		if time = s.advance(node, time); step == maxSteps {
			time = max(time, s.last+1)
		}
	}
	for i := range s.kinds {
		if k := &s.kinds[i]; own[k.offset].resource == 0 && !s.take(i, node, time, held(k.of(wish))) {
			s.pick(i, node, time, false)
		}
	}
	for _, a := range s.before[node] {
		if s.placed(a.node) && time > s.end(a.node)+a.most {
			s.blocked = blockage{a.node, s.firstEndingBy(a.node, time-a.most)}
		}
	}
	return time
}

// nextFree returns the first time from one on at which a node can have the kind with an index: the part that it has, or else any.
func (s *state) nextFree(index int, node int32, time int) int {
	k, lines := &s.kinds[index], s.lines[index]
	own, b := k.of(s.partsOf(node)), s.bookingOf(k, node, time, 0)
	switch {
	case own[0].resource != 0 && b.to > b.from:
		b.load = own[0].load
		return s.freeFrom(lines, own[0].resource, b)
	case own[0].resource != 0 || k.exempt(node):
		return time
	case k.split > 1 || b.to == b.from:
		return s.nextPick(index, node, time)
	}
	next := never
	for _, option := range k.options[node] {
		if s.work += 15; s.admits(k, node, option.resource) {
			b.load = option.load
			if next = min(next, s.freeFrom(lines, option.resource, b)); next == time {
				break
			}
		}
	}
	return next
}

// nextPick is nextFree by trying each time at which a resource has more room.
func (s *state) nextPick(index int, node int32, time int) int {
	k := &s.kinds[index]
	for time != never && !s.pick(index, node, time, false) {
		b := s.bookingOf(k, node, time, 0)
		time = never
		for i := 0; i < len(k.options[node]) && b.to > b.from; i++ {
			time = min(time, s.lines[index].nextRelief(k.options[node][i].resource, b))
		}
	}
	clear(k.of(s.partsOf(node)))
	return time
}
