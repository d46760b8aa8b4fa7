package assign

import "cmp"

// earliest returns the first start from a time on at which a node fits, apart from its deadline and its arcs to later nodes, and
// leaves it the duration and the parts for that. It is never if the node's rules leave it no resource.
//
// The node gets what it wishes wherever its rules allow that. Otherwise it gets the resources with which it ends first. If some
// placed node has to start later for it, blocked says which. The model must have no slots.
func (s *state) earliest(node int32, from int, wish []part) int {
	if s.timed < 0 || s.kinds[s.timed].exempt(node) {
		return s.earliestWith(node, from, wish, part{})
	}
	k := &s.kinds[s.timed]
	if wish != nil && wish[k.offset].resource != 0 && s.admits(k, node, wish[k.offset].resource) {
		return s.earliestWith(node, from, wish, wish[k.offset])
	}
	var best part
	leastDelay, leastEnd := never, never
	for _, option := range k.options[node] {
		if !s.admits(k, node, option.resource) {
			continue
		}
		start := s.earliestWith(node, from, wish, option)
		delay := max(start-s.latest(node), 0) + s.overshoot(node, start)
		if s.blocked.node >= 0 {
			delay++
		}
		// A longer duration also holds up the nodes that come later.
		if end := start + 2*int(option.duration); start != never && cmp.Or(delay-leastDelay, end-leastEnd) < 0 {
			best, leastDelay, leastEnd = option, delay, end
		}
	}
	if best.resource == 0 {
		return never
	}
	return s.earliestWith(node, from, wish, best)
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

// earliestWith is earliest with an option of the kind that decides the duration, or with an empty part if there is none.
func (s *state) earliestWith(node int32, from int, wish []part, timed part) int {
	const maxSteps = 1 << 14 // against rules that only trying can judge
	own := s.partsOf(node)
	if timed.resource != 0 {
		s.durations[node] = timed.duration
	}
	for i := range s.kinds { // a part that is set here is kept, and the others are picked at the end
		k := &s.kinds[i]
		switch own[k.offset] = (part{}); {
		case i == s.timed:
			own[k.offset] = timed
		case k.split == 1 && wish != nil && wish[k.offset].resource != 0 && s.admits(k, node, wish[k.offset].resource):
			own[k.offset] = wish[k.offset]
		}
	}
	time := max(from, s.ready(node))
	for step, tried := 0, 0; time != tried; step++ {
		tried, s.blocked.node, s.work = time, -1, s.work+25*(1+len(s.kinds)+len(s.uses[node]))
		for i := range s.kinds {
			if time = s.nextFree(i, node, time); time >= never {
				return never
			}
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
			s.blocked = blockage{a.node, time - a.most - int(s.durations[a.node])}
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
		return lines.earliest(own[0].resource, b)
	case own[0].resource != 0 || k.exempt(node):
		return time
	case k.split > 1 || b.to == b.from:
		return s.nextPick(index, node, time)
	}
	next := never
	for _, option := range k.options[node] {
		if s.work += 15; s.admits(k, node, option.resource) {
			b.load = option.load
			if next = min(next, lines.earliest(option.resource, b)); next == time {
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
