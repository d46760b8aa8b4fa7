package assign

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// The annealing cools from hotFactor times a node's mean cost to warmFactor times that in the first hotShare of the budget,
	// and then to coldFactor times a small term of the penalty.
	hotFactor, warmFactor, hotShare, coldFactor = 4, 0.15, 0.3, 0.2
	// A long Kempe chain is hardly ever accepted, so only one move in longChains may grow one beyond shortChain.
	shortChain, longChain, longChains = 5, 32, 8
	// Of a hundred moves, so many change a resource alone if those cost anything, begin a chain at two nodes, and evict.
	resourceMoves, swapMoves, evictingMoves = 12, 25, 1
)

// A kempeLane anneals a whole plan in slots. Its main move exchanges two slots along a Kempe chain, and puts the chain's nodes
// back, the largest first, on the cheapest resources that are free.
type kempeLane struct {
	_ sched.Padding
	*evictor
	// chain lists the nodes of a move, and inChain marks them.
	chain   []int32
	inChain []bool
	// sizes holds each node's load, and unbounded marks those whose costs beyond their color's price cannot be foreseen.
	sizes     []float64
	unbounded []bool
	// costly lists the kinds in which a choice may cost anything, and mixing is the most that a part can cost by Mixed.
	costly []int
	mixing float64
	// record is the best plan that the lane has kept, which costs lowest.
	record plan
	lowest float64
	_      sched.Padding
}

func (m *Model) newKempeLane(start *plan, random rng.Source) *kempeLane {
	l := &kempeLane{evictor: m.newState().newEvictor(random), inChain: make([]bool, m.nodes), sizes: make([]float64, m.nodes), unbounded: make([]bool, m.nodes)}
	l.load(start)
	l.record.copyFrom(start)
	l.lowest = l.cost
	for i := range m.kinds {
		k := &m.kinds[i]
		if k.costly {
			l.costly = append(l.costly, i)
		}
		for _, mixed := range k.Mixed {
			l.mixing += mixed.Weight
		}
		for node := range m.nodes {
			l.sizes[node] += k.load(node) / float64(1+len(k.options[node]))
			l.unbounded[node] = l.unbounded[node] || len(k.wishes[node])+len(k.softQuotas[node])+len(k.ChangeCosts) > 0 || m.shortest[node] != 1
		}
	}
	for node := range m.nodes {
		l.unbounded[node] = l.unbounded[node] || len(m.softQuotas[node]) > 0
	}
	return l
}

// run anneals at one temperature, or until the cost is low enough.
func (l *kempeLane) run(meter *sched.Meter, heat, enough float64) {
	const fewNodes = 200 // whose plan is cheap enough to keep at every gain
	for l.cost > enough && meter.Spend(l.takeWork()+30) {
		node, before, rise := int32(l.random.Below(int(l.nodes))), l.mark(), heat*float64(l.random.Exponential())
		var moved bool
		switch draw := l.random.Below(100); {
		case draw < evictingMoves || len(l.links[node]) > 0 && draw < 50 && l.random.Below(2) == 0:
			moved = l.evictAndPlace(node, 1+l.random.Below(l.last))
		case draw < evictingMoves+resourceMoves && l.costly != nil:
			moved = l.changeResource(node, l.costly[l.random.Below(len(l.costly))])
		case draw < 100-swapMoves:
			moved = l.exchange(node, -1, int32(1+l.random.Below(l.last)), rise)
		default:
			other := int32(l.random.Below(int(l.nodes)))
			moved = l.exchange(node, other, l.colors[other], rise)
		}
		if !moved || l.cost > before.cost+rise || !l.sound() {
			l.rollBack(before)
			continue
		}
		if l.commit(); l.nodes <= fewNodes {
			l.keep()
		}
	}
	l.keep()
}

func (l *kempeLane) keep() {
	if l.cost < l.lowest {
		l.lowest = l.cost
		l.record.copyFrom(&l.plan)
	}
}

// exchange moves a node to a slot, and another unless that is -1, with all that have to trade the two slots for it. It gives up
// early if the cost must rise by more than it may.
func (l *kempeLane) exchange(node, other, slot int32, rise float64) bool {
	own := l.colors[node]
	if slot == own || !l.mayStart(node, int(slot)) {
		return false
	}
	sum := own + slot
	whole := l.growChain(node, other, sum)
	for _, member := range l.chain {
		l.inChain[member] = false
	}
	if !whole {
		return false
	}
	change := l.priceChain(sum)
	if change-l.mostRefund() > rise {
		return false
	}
	for i, member := range l.chain { // the largest first
		for ; i > 0 && l.sizes[l.chain[i-1]] < l.sizes[member]; i-- {
			l.chain[i], l.chain[i-1] = l.chain[i-1], member
		}
	}
	first, limit := len(l.journal), l.cost+rise
	l.cost += change
	for _, member := range l.chain {
		l.lift(member)
	}
	for i, member := range l.chain {
		target := int(sum) - l.journal[first+i].start
		if l.cost > limit || !l.fitsBesideRivals(member, target) || !l.chooseKinds(member, target, nil, -1) {
			return false
		}
		l.put(member, target)
	}
	return true
}

// growChain reports whether the chain is short enough, and all its nodes may start in the other of two slots with a sum.
func (l *kempeLane) growChain(node, other, sum int32) bool {
	l.chain = l.chain[:0]
	if l.join(node); other >= 0 {
		l.join(other)
	}
	colors, longest := l.colors, shortChain
	if l.random.Below(longChains) == 0 {
		longest = longChain
	}
	for i := 0; i < len(l.chain); i++ { //nolint:intrange // the chain grows
		member := l.chain[i]
		target := sum - colors[member]
		if len(l.chain) > longest+len(l.links[node]) || !l.mayStart(member, int(target)) {
			return false
		}
		for _, rival := range l.rivals[member] {
			if colors[rival] == target {
				l.join(rival)
			}
		}
		for _, link := range l.links[member] {
			if theirs := colors[link.other]; theirs == target && link.relation.Separates() || theirs == colors[member] && link.relation.Identifies() {
				l.join(link.other)
			}
		}
		l.work += 10 + len(l.rivals[member])/2
	}
	return true
}

func (l *kempeLane) join(node int32) {
	if !l.inChain[node] {
		l.inChain[node], l.chain = true, append(l.chain, node)
	}
}

// priceChain returns by how much the prices of the colors would change.
func (l *kempeLane) priceChain(sum int32) (change float64) {
	colors, width := l.colors, l.last+1
	for _, member := range l.chain {
		from, to := colors[member], sum-colors[member]
		if len(l.wishes[member]) > 0 || len(l.priced[member]) == 0 {
			change += l.price(member, to) - l.price(member, from)
		} else {
			old, next := l.tables[int(from)*width:], l.tables[int(to)*width:]
			for _, a := range l.priced[member] {
				at := a.table + colors[a.other]
				change += a.weight * (next[at] - old[at])
			}
			change += l.ownCost(member, to, l.durations[member]) - l.ownCost(member, from, l.durations[member])
			l.work += 10 + len(l.priced[member])
		}
		colors[member] = to
	}
	for _, member := range l.chain {
		colors[member] = sum - colors[member]
	}
	return change
}

// mostRefund bounds what the chain's nodes cost now beyond the prices of their colors.
func (l *kempeLane) mostRefund() (refund float64) {
	for _, member := range l.chain {
		if l.unbounded[member] {
			return math.Inf(1)
		}
		for _, index := range l.costly {
			k := &l.kinds[index]
			parts := held(k.of(l.partsOf(member)))
			if len(parts) > 1 {
				return math.Inf(1)
			}
			for _, p := range parts {
				if refund += p.cost; l.mixing > 0 && len(l.books[index].inTheWay(p.resource, l.bookingOf(k, member, l.start[member], 0))) > 1 {
					refund += l.mixing
				}
			}
		}
	}
	return refund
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
