package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// These choose the parts of a node that has no start. A wish is nil, or a node's parts, of which those of each kind may be empty.

// place sets a node at a time if it fits there, with the resources that it wishes as far as those are free.
func (s *state) place(node int32, time int, wish []part) bool {
	fits := s.choose(node, time, wish)
	if fits {
		s.set(node, time)
	}
	return fits
}

// choose reports whether a node fits at a time, and if so leaves it a duration and parts with which it does.
func (s *state) choose(node int32, time int, wish []part) bool {
	if s.clock != nil {
		return s.earliest(node, time, wish) == time && s.blocked.node < 0 && s.fits(node, time)
	}
	if s.timed < 0 || s.kinds[s.timed].exempt(node) {
		return s.fits(node, time) && s.chooseKinds(node, time, wish, -1)
	}
	k := &s.kinds[s.timed]
	with := func(option part) bool {
		s.durations[node] = option.duration
		return s.mayStart(node, time) && s.take(s.timed, node, time, []part{option}) && s.fits(node, time) && s.chooseKinds(node, time, wish, s.timed)
	}
	return wish != nil && wish[k.offset].resource != 0 && with(wish[k.offset]) || slices.ContainsFunc(k.options[node], with)
}

// chooseKinds chooses the parts of all kinds but one.
func (s *state) chooseKinds(node int32, time int, wish []part, except int) bool {
	for i := range s.kinds {
		if i != except && !s.take(i, node, time, held(s.kinds[i].of(wish))) && !s.pick(i, node, time, false) {
			return false
		}
	}
	return true
}

// room is that of a book, and has no limit for a node that occupies nothing.
func (s *state) room(index int, resource, node int32, time int) float64 {
	if s.durations[node] == 0 {
		return math.MaxFloat64
	}
	return s.books[index].room(resource, s.bookingOf(&s.kinds[index], node, time, 0))
}

// take gives a node some parts of the kind with an index, if they are free and hold its load.
func (s *state) take(index int, node int32, time int, parts []part) bool {
	k, sum := &s.kinds[index], 0.0
	if s.started(node) {
		s.takeFact(node)
		return true
	}
	if len(parts) == 0 || len(parts) < len(k.pins(node)) {
		return false
	}
	load := k.load(node)
	for _, p := range parts {
		if sum += p.load; s.room(index, p.resource, node, time) < p.load || !s.admits(k, node, p.resource) ||
			len(parts) > 1 && (p.load <= 0 || isWhole(load) && !isWhole(p.load)) {
			return false
		}
	}
	if !(math.Abs(sum-load) <= load*rule.Slack) {
		return false
	}
	own := k.of(s.partsOf(node))
	clear(own[copy(own, parts):])
	return true
}

// pick gives a node the cheapest resource that is free, and of those the one with the least room to spare. If it is to be tight,
// room comes before cost. Only if no resource takes all of it is it split.
func (s *state) pick(index int, node int32, time int, tight bool) bool {
	k := &s.kinds[index]
	own, options := k.of(s.partsOf(node)), k.options[node]
	if clear(own); k.exempt(node) {
		return true
	}
	least, leastRoom, b, ruled := math.Inf(1), math.Inf(1), s.bookingOf(k, node, time, 0), len(k.links[node])+len(k.quotas[node]) > 0
	i := 0
	for ; i < len(options) && len(k.pins(node)) < 2 && (tight || options[i].cost <= least); i++ {
		option, room := &options[i], math.MaxFloat64
		if b.to > b.from {
			room = s.books[index].room(option.resource, b)
		}
		if room < option.load || !tight && option.cost == least && room >= leastRoom || ruled && !s.admits(k, node, option.resource) {
			continue
		}
		cost := option.cost
		if tight {
			cost = 0
		} else if k.varies {
			cost = s.priceParts(index, node, time, options[i:i+1])
		}
		if cost < least || cost == least && room < leastRoom {
			own[0], least, leastRoom = *option, cost, room
		}
	}
	s.work += 20 + 6*i
	return own[0].resource != 0 || k.split > 1 && s.divide(index, node, time)
}

// divide splits a node among the fewest resources: those with the most room, and for the rest the one with the least that will do.
func (s *state) divide(index int, node int32, time int) bool {
	k := &s.kinds[index]
	load, spaces := k.load(node), s.spare[:0]
	for _, option := range k.options[node] {
		if option.load = min(s.room(index, option.resource, node, time), load); isWhole(load) {
			option.load = math.Floor(option.load)
		}
		if option.load > load*rule.Slack && s.admits(k, node, option.resource) {
			spaces = append(spaces, option)
		}
	}
	s.spare, s.work = spaces, s.work+10*len(k.options[node])+30*len(spaces)
	slices.SortStableFunc(spaces, func(a, b part) int { return cmp.Compare(b.load, a.load) })
	count, room := 0, 0.0
	for ; count < min(k.split, len(spaces)) && (room < load || count < len(k.pins(node))); count++ {
		room += spaces[count].load
	}
	if room < load || count < max(len(k.pins(node)), 2) || isWhole(load) && load < float64(count) {
		return false
	}
	before := room - spaces[count-1].load
	for _, space := range spaces[count:] {
		if before+space.load >= load && space.cost <= spaces[count-1].cost {
			spaces[count-1], room = space, before+space.load
		}
	}
	own, rest := k.of(s.partsOf(node)), load
	for i, space := range spaces[:count] {
		if own[i] = space; isWhole(load) {
			own[i].load = min(space.load, rest-float64(count-1-i))
		} else {
			own[i].load = load * (space.load / room)
		}
		rest -= own[i].load
	}
	return true
}

// admits reports whether the rules of a kind let a node have a resource.
func (s *state) admits(k *kind, node, resource int32) bool {
	for _, l := range k.links[node] {
		if s.costWith(k, l, resource) > 0 {
			return false
		}
	}
	for _, index := range k.quotas[node] {
		if quota := &k.Quotas[index]; s.crowd(k, quota, node, resource)+quota.Load(node) > quota.Limit {
			return false
		}
	}
	return true
}

// costWith returns the most that a link costs between a resource and those of the other node, if that is placed.
func (s *state) costWith(k *kind, l link, resource int32) (cost float64) {
	if s.work += 10; s.placed(l.other) {
		for _, theirs := range held(k.of(s.partsOf(l.other))) {
			cost = max(cost, l.relation.Cost(resource, theirs.resource))
		}
	}
	return cost
}

func alike(quota *rule.Quota, a, b int32) bool {
	return a == b || quota.Scale != nil && quota.Point(a) == quota.Point(b)
}

// crowds reports whether a node is placed on a resource that counts with a given one under a quota.
func (s *state) crowds(k *kind, quota *rule.Quota, node, resource int32) bool {
	return s.placed(node) && slices.ContainsFunc(held(k.of(s.partsOf(node))), func(p part) bool { return alike(quota, p.resource, resource) })
}

// crowd counts the units of a quota's other nodes that do.
func (s *state) crowd(k *kind, quota *rule.Quota, node, resource int32) (units int) {
	for _, other := range quota.Nodes {
		if other != node && s.crowds(k, quota, other, resource) {
			units += quota.Load(other)
		}
	}
	s.work += 8 * len(quota.Nodes)
	return units
}

// priceParts returns what some parts of a node add to the penalty.
func (s *state) priceParts(index int, node int32, time int, parts []part) (cost float64) {
	k := &s.kinds[index]
	for _, p := range parts {
		cost += p.cost
	}
	for i := 0; i < len(k.SplitCosts) && len(parts) > 1; i++ {
		cost += k.SplitCosts[i].Of(node) * float64(len(parts)-1)
	}
	if !k.varies {
		return cost
	}
	for i := 0; i < len(parts) && k.Mixed != nil && s.durations[node] > 0; i++ {
		cost += s.priceMixing(index, parts[i].resource, s.bookingOf(k, node, time, 0))
	}
	for _, change := range k.ChangeCosts {
		if leaves(k.stored(node), parts, change.By) {
			cost += change.Weights.Of(node)
		}
	}
	for _, l := range k.wishes[node] {
		most := 0.0
		for _, p := range parts {
			most = max(most, s.costWith(k, l, p.resource))
		}
		cost += l.weight * most
	}
	for _, index := range k.softQuotas[node] {
		quota := &k.QuotaCosts[index]
		for i, p := range parts {
			if !slices.ContainsFunc(parts[:i], func(q part) bool { return alike(quota, p.resource, q.resource) }) {
				load := quota.Load(node)
				cost += quota.Weight * float64(max(min(load, s.crowd(k, quota, node, p.resource)+load-quota.Limit), 0))
			}
		}
	}
	return cost
}

// priceMixing returns what it costs that a booking brings a new value to others.
func (s *state) priceMixing(index int, resource int32, b booking) (cost float64) {
	near := s.books[index].inTheWay(resource, b)
	if s.work += 5 + 5*len(near); len(near) == 0 {
		return 0
	}
	for _, mixed := range s.kinds[index].Mixed {
		value := mixed.Values[b.node]
		for from := b.from; from < b.to && value >= 0; {
			to, others, same := b.to, false, false
			for _, other := range near {
				if other.from > from {
					to = min(to, other.from)
				} else if theirs := mixed.Values[other.node]; other.to > from && other.node != b.node {
					to, others, same = min(to, other.to), others || theirs >= 0, same || theirs == value
				}
			}
			if others && !same {
				cost += mixed.Weight * float64(to-from)
			}
			from = to
		}
	}
	return cost
}
