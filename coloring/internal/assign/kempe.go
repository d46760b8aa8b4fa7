package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// Of a thousand moves, so many change a resource alone if those cost anything, begin a chain at two nodes, and evict.
	// A node with a link, which a chain may not know how to keep, evicts more often.
	resourceMoves, swapMoves, evictingMoves, linkedEvictingMoves = 30, 550, 5, 100
)

// A kempeLane anneals a whole plan in slots. Its main move exchanges two slots along a Kempe chain, and puts the chain's nodes
// back, the largest first, on the cheapest resources that are free.
type kempeLane struct {
	_ sched.Padding
	*evictor
	// forecast may be nil.
	forecast *forecast
	chain    chain
	// sizes holds each node's load. Refunds holds what it cost beyond the price of its color when it was last looked at, or +Inf if
	// that cannot be foreseen.
	sizes, refunds []float64
	// costly lists the kinds in which a choice may cost anything.
	costly []int
	// record is the best plan that the lane has kept, which costs lowest.
	record plan
	lowest float64
	_      sched.Padding
}

// newKempeLane takes nil for no forecast.
func (m *Model) newKempeLane(start *plan, g goal, forecasts *forecastModel, random rng.Source) *kempeLane {
	l := &kempeLane{
		evictor: m.newState().newEvictor(random), chain: chain{has: make([]bool, m.nodes)}, sizes: make([]float64, m.nodes), refunds: make([]float64, m.nodes),
	}
	if forecasts != nil {
		l.forecast = forecasts.newForecast()
	}
	for i := range m.kinds {
		k := &m.kinds[i]
		if k.costly {
			l.costly = append(l.costly, i)
		}
		for node := range m.nodes {
			l.sizes[node] += k.load(node) / float64(1+len(k.options[node]))
		}
	}
	l.aimAt(g)
	l.resume(start)
	l.record.copyFrom(start)
	l.lowest = l.cost
	return l
}

// resume goes on from a plan. That may be the lane's own, which rids the cost and the forecast of what rounding has added to them.
func (l *kempeLane) resume(from *plan) {
	var p plan
	p.copyFrom(from)
	if l.load(&p); l.forecast != nil {
		l.forecast.reset(l.state)
	}
	for node := range l.nodes {
		l.noteRefund(node)
	}
}

// Penalty is that of the plan that the lane is at.
func (l *kempeLane) Penalty() float64 { return l.cost }

func (l *kempeLane) noteRefund(node int32) {
	refund := 0.0
	if len(l.softQuotas[node]) > 0 {
		refund = math.Inf(1)
	}
	for _, index := range l.costly {
		refund += l.priceParts(index, node, l.start[node], held(l.kinds[index].of(l.partsOf(node))))
	}
	l.refunds[node] = refund
}

// run anneals at one temperature, or until the cost is low enough.
func (l *kempeLane) run(meter *sched.Meter, heat, enough float64) {
	for l.cost > enough && meter.Spend(l.takeWork()+30) {
		before, rise := l.mark(), heat*float64(l.random.Exponential())
		if l.move(rise, heat) && l.cost <= before.cost+rise && l.sound() {
			l.accept()
		} else {
			l.rollBack(before)
		}
	}
	l.keep()
}

// move draws one and makes it. If it reports false, which it may do as soon as the cost must rise by more than it may, the caller must
// roll back.
func (l *kempeLane) move(rise, heat float64) bool {
	node := int32(l.random.Below(int(l.nodes)))
	switch draw := l.random.Below(1000); {
	case draw < evictingMoves || draw < linkedEvictingMoves && len(l.links[node]) > 0:
		return l.evictAndPlace(node, 1+l.random.Below(l.last))
	case draw < evictingMoves+resourceMoves && l.costly != nil:
		l.noteRefund(node)
		return l.changeResource(node, l.costly[l.random.Below(len(l.costly))])
	case l.random.Below(int(l.nodes)) == 0: // so seldom, since it looks at all nodes
		return l.chainWholeSlots(l.colors[node], int32(1+l.random.Below(l.last))) && l.exchange(rise, true)
	default:
		return l.drawChain(node, draw >= 1000-swapMoves, rise+chainSlack*heat) && l.exchange(rise, false)
	}
}

func (l *kempeLane) accept() {
	const fewNodes = 200 // whose plan is cheap enough to keep at every gain
	for _, e := range l.journal {
		if l.noteRefund(e.node); l.forecast != nil {
			l.work += l.forecast.follow(e.node, l.colors[e.node])
		}
	}
	if l.commit(); l.nodes <= fewNodes {
		l.keep()
	}
}

func (l *kempeLane) keep() {
	if l.cost < l.lowest {
		l.lowest = l.cost
		l.record.copyFrom(&l.plan)
	}
}

// exchange has the nodes of the chain trade their slots. If they are to stay, they keep the resources that are free there.
func (l *kempeLane) exchange(rise float64, stay bool) bool {
	if !l.slotsHoldChain() {
		return false
	}
	members, change, refund := l.chain.nodes, l.priceChain(), 0.0
	for _, member := range members {
		refund += l.refunds[member]
	}
	if change-refund > rise {
		return false
	}
	slices.SortStableFunc(members, func(a, b int32) int { return cmp.Compare(l.sizes[b], l.sizes[a]) })
	first, limit := len(l.journal), l.cost+rise
	l.cost += change
	for _, member := range members {
		l.lift(member)
	}
	for i, member := range members {
		target := int(l.chain.across(int32(l.journal[first+i].start)))
		var wish []part
		if stay {
			wish = l.journalParts[(first+i)*l.stride:][:l.stride]
		}
		if l.cost > limit || !l.fitsBesideRivals(member, target) || !l.chooseKinds(member, target, wish, -1) {
			return false
		}
		l.put(member, target)
	}
	return true
}

// changeResource gives a node another resource in its slot. Those that have to make way get the cheapest that are then free.
func (l *kempeLane) changeResource(node int32, index int) bool {
	const mostEvicted = 3
	k, slot := &l.kinds[index], l.start[node]
	if len(k.options[node]) == 0 {
		return false
	}
	option := k.options[node][l.random.Below(len(k.options[node]))]
	if k.capacity(option.resource) < option.load || holds(k.of(l.partsOf(node)), option.resource) && k.split == 1 {
		return false
	}
	l.lift(node)
	l.evicted = l.evicted[:0]
	first := len(l.journal)
	if !l.clearFor(index, node, slot, option) || len(l.evicted) > mostEvicted {
		return false
	}
	l.put(node, slot)
	for i, other := range l.evicted {
		start := l.journal[first+i].start
		if !l.pick(index, other, start, false) {
			return false
		}
		l.set(other, start)
	}
	return true
}

// evictAndPlace forces a node into a slot, and gives the few that it evicts the cheapest slots that are free.
func (l *kempeLane) evictAndPlace(node int32, slot int) bool {
	const mostEvicted = 2
	if slot == l.start[node] || !l.mayStart(node, slot) {
		return false
	}
	if l.unset(node); !l.force(node, slot, nil) || len(l.evicted) > mostEvicted {
		return false
	}
	for _, other := range l.evicted {
		if !l.placeCheapest(other, nil) {
			return false
		}
	}
	return true
}

// placeCheapest sets a node in the slot that is free and has the lowest price, and reports whether there is one.
func (s *state) placeCheapest(node int32, wish []part) bool {
	s.taken = slices.Grow(s.taken[:0], s.last+1)[:s.last+1]
	clear(s.taken)
	for _, other := range s.rivals[node] {
		s.taken[s.colors[other]] = true
	}
	best, least := 0, math.Inf(1)
	for slot := 1; slot <= s.last && least > 0; slot++ {
		if s.taken[slot] || !s.fitsBesideRivals(node, slot) {
			continue
		}
		if price := s.price(node, int32(slot)); price < least && s.chooseKinds(node, slot, wish, -1) {
			best, least = slot, price
		}
	}
	return best != 0 && s.place(node, best, wish)
}
