package assign

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// An evictor places nodes by force, and takes out those that are in the way. Where it has a choice, it takes the lightest.
type evictor struct {
	*state
	random  rng.Source
	weights []float64
	// evicted lists those that force has taken out, and toll adds up their weights.
	evicted []int32
	toll    float64
}

func (s *state) newEvictor(random rng.Source) *evictor {
	return &evictor{state: s, random: random, weights: slices.Repeat([]float64{1}, int(s.nodes))}
}

// force sets a node at a time, or reports that it cannot, after which the caller must roll back.
func (e *evictor) force(node int32, time int, wish []part) bool {
	e.evicted, e.toll = e.evicted[:0], 0
	var timed []part
	if e.timed >= 0 && !e.kinds[e.timed].exempt(node) {
		k := &e.kinds[e.timed]
		if timed = held(k.of(wish)); len(timed) == 0 {
			timed = k.options[node][e.random.Below(len(k.options[node])):][:1]
		}
		e.durations[node] = timed[0].duration
	}
	if !e.mayStart(node, time) || !e.clearPairs(node, time) || !e.clearLimits(node, time) {
		return false
	}
	for i := range e.kinds {
		switch wished := held(e.kinds[i].of(wish)); {
		case i == e.timed && timed != nil:
			if !e.clearFor(i, node, time, timed[0]) {
				return false
			}
		case e.take(i, node, time, wished), e.pick(i, node, time, false):
		case !e.clearAny(i, node, time):
			return false
		}
	}
	if len(e.evicted) > 0 && e.timed >= 0 && !e.fits(node, time) { // a node that has left may have made room for a changeover
		return false
	}
	e.set(node, time)
	return true
}

// evict reports false for a node that can have no other start, unless it is only wanted off its resource.
func (e *evictor) evict(node int32, forResource bool) bool {
	if e.fixed(node) && !forResource {
		return false
	}
	e.unset(node)
	e.evicted, e.toll = append(e.evicted, node), e.toll+e.weights[node]
	return true
}

func (e *evictor) clearPairs(node int32, time int) bool {
	e.work += len(e.rivals[node])
	for _, other := range e.rivals[node] {
		if int(e.colors[other]) == time && !e.evict(other, false) {
			return false
		}
	}
	// With another resource a node may get shorter, and so be out of the way at the same start.
	for _, a := range e.before[node] {
		if e.placed(a.node) && a.broken(e.end(a.node), time) && !e.evict(a.node, e.timed >= 0) {
			return false
		}
	}
	for _, a := range e.after[node] {
		if e.placed(a.node) && a.broken(time+int(e.durations[node]), e.start[a.node]) && !e.evict(a.node, false) {
			return false
		}
	}
	for _, l := range e.links[node] {
		if e.linkCost(l, node, int32(time)) > 0 && !e.evict(l.other, e.timed >= 0) {
			return false
		}
	}
	return true
}

func (e *evictor) clearLimits(node int32, time int) bool {
	for quota := e.brokenQuota(node, time); quota != nil; quota = e.brokenQuota(node, time) {
		if other := e.lightestOver(quota, node, time); other < 0 || !e.evict(other, false) {
			return false
		}
	}
	for _, u := range e.uses[node] {
		for b := e.bookingFor(u, node, time); e.common.room(u.resource, b) < u.load; {
			if other := e.lightest(e.common.inTheWay(u.resource, b), u.load); other < 0 || !e.evict(other, false) {
				return false
			}
		}
	}
	return !e.opensTooMany(time) || e.clearClass()
}

// noisyWeight is a node's weight, a little changed so that ties fall at random. That of a node with only one start is far higher.
func (e *evictor) noisyWeight(node int32) float64 {
	if e.fixed(node) {
		return 100 * e.weights[node]
	}
	return e.weights[node] * (1 + 0.2*e.random.Float())
}

// lightestOver returns a node with which another would be over a quota's limit, or -1.
func (e *evictor) lightestOver(quota *rule.Quota, node int32, time int) int32 {
	lightest, least := int32(-1), math.Inf(1)
	e.colors[node] = int32(time)
	share := quota.Share(node, e.colors)
	for _, other := range quota.Nodes {
		if theirs, weight := e.colors[other], e.noisyWeight(other); other != node && theirs != 0 && weight < least && quota.Share(other, e.colors) > 0 && share > 0 {
			lightest, least = other, weight
		}
	}
	e.colors[node], e.work = 0, e.work+10*len(quota.Nodes)
	return lightest
}

// lightest returns the node of some bookings that weighs the least for the part of a missing load that it frees, or -1.
func (e *evictor) lightest(bookings []booking, missing float64) int32 {
	lightest, least := int32(-1), math.Inf(1)
	for _, b := range bookings {
		weight := e.noisyWeight(b.node)
		if b.load < missing && !b.alone {
			weight *= missing / max(b.load, missing/1e6)
		}
		if weight < least {
			lightest, least = b.node, weight
		}
	}
	e.work += 10 * len(bookings)
	return lightest
}

// clearClass evicts all nodes of the lightest color.
func (e *evictor) clearClass() bool {
	weights, lightest := map[int32]float64{}, int32(0)
	for node, color := range e.colors {
		if color != 0 {
			weights[color] += e.noisyWeight(int32(node))
		}
	}
	for _, color := range e.colors {
		if color != 0 && (lightest == 0 || weights[color] < weights[lightest]) {
			lightest = color
		}
	}
	e.work += 40 * len(e.colors)
	for node, color := range e.colors {
		if color == lightest && color != 0 && !e.evict(int32(node), false) {
			return false
		}
	}
	return lightest != 0
}

// clearAny frees the option that looks the lightest to free, or for a node that none can hold, enough of them.
func (e *evictor) clearAny(index int, node int32, time int) bool {
	k := &e.kinds[index]
	best, least := part{}, math.Inf(1)
	for _, option := range k.options[node] {
		if len(k.pins(node)) < 2 && k.capacity(option.resource) >= option.load {
			if toll := e.tollOf(index, node, time, option); toll < least {
				best, least = option, toll
			}
		}
	}
	if best.resource != 0 {
		return e.clearFor(index, node, time, best)
	}
	for range 2 * k.split { // each time the larger of two that are drawn
		options := k.options[node]
		option, other := options[e.random.Below(len(options))], options[e.random.Below(len(options))]
		if k.capacity(other.resource) > k.capacity(option.resource) {
			option = other
		}
		if option.load = min(k.capacity(option.resource), option.load); e.free(index, node, time, option) && e.pick(index, node, time, false) {
			return true
		}
	}
	return false
}

// tollOf estimates what it weighs to free an option, which is +Inf if it is closed.
func (e *evictor) tollOf(index int, node int32, time int, option part) (toll float64) {
	k := &e.kinds[index]
	b := e.bookingOf(k, node, time, option.load)
	for _, l := range k.links[node] {
		if e.costWith(k, l, option.resource) > 0 {
			toll += e.noisyWeight(l.other)
		}
	}
	if b.to == b.from {
		return toll
	}
	if k.resources[option.resource].closed.past(b.from, b.to-b.from) != b.from {
		return math.Inf(1)
	}
	all, one, missing := 0.0, math.Inf(1), option.load-max(e.books[index].room(option.resource, b), 0)
	for _, other := range e.books[index].inTheWay(option.resource, b) {
		weight := e.noisyWeight(other.node)
		if all, e.work = all+weight, e.work+10; other.load >= missing && k.Capacities != nil && !b.alone {
			one = min(one, weight)
		}
	}
	return toll + min(all, one)
}

// clearFor frees an option, and gives it to a node.
func (e *evictor) clearFor(index int, node int32, time int, option part) bool {
	return e.free(index, node, time, option) && e.take(index, node, time, []part{option})
}

// free evicts the nodes that keep one from a part.
func (e *evictor) free(index int, node int32, time int, p part) bool {
	k := &e.kinds[index]
	for _, l := range k.links[node] {
		if e.costWith(k, l, p.resource) > 0 {
			e.evict(l.other, true)
		}
	}
	for _, i := range k.quotas[node] {
		quota := &k.Quotas[i]
		for j, first := 0, e.random.Below(len(quota.Nodes)); j < len(quota.Nodes) && e.crowd(k, quota, node, p.resource)+quota.Load(node) > quota.Limit; j++ {
			if other := quota.Nodes[(first+j)%len(quota.Nodes)]; e.crowds(k, quota, other, p.resource) {
				e.evict(other, true)
			}
		}
	}
	for room := e.room(index, p.resource, node, time); room < p.load; room = e.room(index, p.resource, node, time) {
		other := e.lightest(e.books[index].inTheWay(p.resource, e.bookingOf(k, node, time, p.load)), p.load-max(room, 0))
		if other < 0 {
			return false
		}
		e.evict(other, true)
	}
	return true
}
