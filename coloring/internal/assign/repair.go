package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

const (
	// passWork is what the chains of one pass over the displaced nodes may take, and maxChains how many a node gets.
	passWork, maxChains = 100_000_000, 2000
	// improvingPasses follow the first, in which each node that has changed may find a cheaper chain.
	improvingPasses = 3
	// A random chain is given up after maxChainSteps placements, and the eviction search after settleWork.
	maxChainSteps, settleWork = 48, 300_000_000
)

// RepairSettings say how to repair.
type RepairSettings struct {
	Limit sched.Limit
	Seed  uint64
	// Slots is as in Settings. MovesPerFault is how many nodes may change their colors for each fault, to spare a color more.
	Slots         bool
	MovesPerFault int
}

// Repair returns a plan without a fault that changes few colors of a stored one, and then few resources, or else false. Of equal
// repairs it prefers the least penalty, and then the shortest. It ignores the limit on changes. Its work is bounded apart from
// the limit, and it repeats exactly.
func (m *Model) Repair(stored spec.Plan, settings RepairSettings) (spec.Plan, bool) {
	if m.clock != nil {
		return m.repairInTime(stored, settings)
	}
	target := m.planOf(stored)
	if last := m.last; settings.Slots && (last <= maxSlots || 2*target.span()+spareSlots <= maxSlots) {
		if last > maxSlots {
			last = 2*target.span() + spareSlots
		}
		m = m.inSlots(last)
	}
	r := &repair{evictor: m.newState().newEvictor(rng.New(settings.Seed, 0)), limit: settings.Limit, stored: target}
	displaced := r.loadValidPart(&target)
	r.storedCost, r.allowance = target.span(), settings.MovesPerFault*len(displaced)
	if m.problem.Objective == spec.Count {
		r.storedCost = spec.CountColors(stored.Colors)
	}
	if !r.run(displaced) {
		return spec.Plan{}, false
	}
	return m.export(&r.plan), true
}

// loadValidPart places those nodes of a plan that fit where they are with the resources that they have, the fixed ones first and
// then in order of time. It returns the others, in the order of the arcs.
func (s *state) loadValidPart(p *plan) (displaced []int32) {
	s.clear()
	if p.start == nil {
		return slices.Clone(s.order)
	}
	keys := slices.Clone(p.start)
	for node := range s.nodes {
		if s.fixed(node) {
			keys[node] -= never
		}
		if s.started(node) {
			keys[node] -= never
		}
	}
	byStart := slices.SortedStableFunc(slices.Values(s.order), func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
	for _, node := range byStart {
		start, wish := p.start[node], s.partsIn(p.parts, node)
		s.durations[node] = p.durations[node]
		if copy(s.partsOf(node), wish); s.started(node) {
			s.takeFact(node)
		}
		fits := start != 0 && s.fits(node, start)
		for i := range s.kinds {
			if k := &s.kinds[i]; k.exempt(node) {
				clear(k.of(s.partsOf(node)))
			} else {
				fits = fits && s.take(i, node, start, held(k.of(wish)))
			}
		}
		if fits {
			s.set(node, start)
		}
	}
	s.commit()
	return slices.DeleteFunc(slices.Clone(s.order), s.placed)
}

// A repair is a partial plan into which nodes are inserted by chains of evictions. For each node it tries many chains, most of them
// random, and keeps the cheapest.
type repair struct {
	*evictor
	limit  sched.Limit
	stored plan
	// A count or a span above storedCost counts for allowance changes of color.
	storedCost, allowance int
	// waiting holds the nodes that the chain has evicted, and touched marks those in the journal while a price is worked out.
	waiting []int32
	touched []bool
	rank    []int32
}

// A price ranks the states that chains lead to.
type price struct {
	distance
	penalty float64
	cost    int
}

func (a price) below(b price) bool {
	switch {
	case a.distance != b.distance:
		return a.distance.below(b.distance)
	case math.Abs(a.penalty-b.penalty) > 1e3*spec.Rounding*max(b.penalty, 1):
		return a.penalty < b.penalty
	}
	return a.cost < b.cost
}

func (r *repair) run(displaced []int32) bool {
	r.touched, r.rank = make([]bool, r.nodes), make([]int32, r.nodes)
	for rank, node := range r.order {
		r.rank[node] = int32(rank)
	}
	// Those that need only other resources go first, the largest first, before any newcomer takes their space.
	byLoad := slices.Clone(displaced)
	if len(r.kinds) > 0 {
		slices.SortStableFunc(byLoad, func(a, b int32) int { return cmp.Compare(r.kinds[0].load(b), r.kinds[0].load(a)) })
	}
	for _, node := range byLoad {
		r.placeStored(node)
	}
	r.commit()
	displaced = slices.DeleteFunc(displaced, r.placed)
	if r.slots {
		slices.SortStableFunc(displaced, func(a, b int32) int { return cmp.Compare(min(r.stored.start[b], 1), min(r.stored.start[a], 1)) })
	}
	for _, node := range displaced {
		if !r.insert(node, len(displaced)) && !r.slots {
			return false
		}
	}
	if r.missing() > 0 && !r.newSettler().run(r.limit.Meter(settleWork)) {
		return false
	}
	for pass, improved := 0, true; pass < improvingPasses && improved; pass++ {
		changed := slices.DeleteFunc(slices.Clone(r.order), func(node int32) bool {
			return r.distance(node, &r.stored) == distance{} && r.stored.start[node] != 0
		})
		improved = false
		for i := 0; i < len(changed) && !r.limit.Reached(); i++ {
			improved = r.insert(changed[i], 4*len(changed)) || improved
		}
	}
	return r.keepsChangeovers()
}

func (r *repair) placeStored(node int32) bool {
	return r.stored.start[node] != 0 && r.place(node, r.stored.start[node], r.partsIn(r.stored.parts, node))
}

// price returns that of the state, with the distance only of the nodes in the journal.
func (r *repair) price() price {
	p := price{penalty: r.cost}
	if r.problem.Objective != spec.LeastPenalty {
		if p.cost, r.work = r.colorCost(), r.work+int(r.nodes); p.cost > r.storedCost {
			p.colors = r.allowance
			if r.slots { // where each color more counts
				p.colors *= p.cost - r.storedCost
			}
		}
	}
	for i, e := range r.journal {
		if r.touched[e.node] {
			continue
		}
		r.touched[e.node] = true
		now, then := r.distance(e.node, &r.stored), r.distanceThen(i)
		p.colors, p.resources = p.colors+now.colors-then.colors, p.resources+now.resources-then.resources
	}
	for _, e := range r.journal {
		r.touched[e.node] = false
	}
	return p
}

// distanceThen returns that of the node of an entry in the journal, as it was before that.
func (r *repair) distanceThen(index int) distance {
	e := r.journal[index]
	own, then := r.partsOf(e.node), r.journalParts[index*r.stride:][:r.stride]
	exchange := func() {
		r.start[e.node], e.start = e.start, r.start[e.node]
		for i := range own {
			own[i], then[i] = then[i], own[i]
		}
	}
	exchange()
	defer exchange()
	return r.distance(e.node, &r.stored)
}

// insert finds a node, which is one of several, the cheapest chain that is better than leaving it, and reports whether there was one.
func (r *repair) insert(node int32, among int) (found bool) {
	toBeat := price{distance: distance{colors: never}}
	if r.placed(node) {
		toBeat = r.price()
	}
	var (
		best      []entry
		bestParts []part
	)
	r.takeWork()
	meter, before := r.limit.Meter(int64(passWork/among)), r.mark()
	for chain := 0; chain < 2 || chain < maxChains && meter.Spend(r.takeWork()+200); chain++ {
		if r.placed(node) {
			r.unset(node)
		}
		if r.waiting = append(r.waiting[:0], node); r.settle(chain) && r.keepsChangeovers() {
			if reached := r.price(); reached.below(toBeat) {
				toBeat, found, best, bestParts = reached, true, best[:0], bestParts[:0]
				for _, e := range r.journal {
					best, bestParts = append(best, entry{e.node, r.durations[e.node], r.start[e.node]}), append(bestParts, r.partsOf(e.node)...)
				}
			}
		}
		r.rollBack(before)
	}
	r.apply(best, bestParts)
	return found
}

// apply gives nodes the starts and the parts that they had in a state without a fault.
func (r *repair) apply(entries []entry, parts []part) {
	for _, e := range entries {
		if r.placed(e.node) {
			r.unset(e.node)
		}
	}
	for i, e := range entries {
		if !r.placed(e.node) {
			r.durations[e.node] = e.duration
			copy(r.partsOf(e.node), parts[i*r.stride:])
			r.set(e.node, e.start)
		}
	}
	r.commit()
}

// settle places the waiting nodes, and reports whether it got through. The first chain evicts only the successors of a node, and the
// second packs the node's stored color anew.
func (r *repair) settle(chain int) bool {
	if chain == 1 || chain > 1 && r.random.Below(12) == 0 {
		return r.repack(r.waiting[0], chain > 1)
	}
	steps, pushShare := maxChainSteps, r.random.Float()
	if chain == 0 {
		steps = 256 + 8*int(r.nodes)
	}
	for step := 0; len(r.waiting) > 0; step++ {
		next := slices.Index(r.waiting, slices.MinFunc(r.waiting, func(a, b int32) int { return int(r.rank[a] - r.rank[b]) }))
		node := r.waiting[next]
		r.waiting = slices.Delete(r.waiting, next, next+1)
		push := chain > 0 && (step == 0 || r.random.Float() < pushShare/2)
		if step == steps || !r.settleOne(node, push, chain > 0) {
			return false
		}
	}
	return true
}

// settleOne places a node where it disturbs no other, unless it is to push or has no such place.
func (r *repair) settleOne(node int32, push, mayPush bool) bool {
	wish := r.partsIn(r.stored.parts, node)
	if !push && (r.placeStored(node) || r.slots && r.placeCheapest(node, wish)) {
		return true
	}
	var time int
	switch {
	case !push && !r.slots:
		if time = r.earliest(node, 1, nil); time == never {
			return false
		}
		wish = slices.Clone(r.partsOf(node))
	case !mayPush:
		return false
	default:
		if r.random.Below(2) == 0 {
			wish = nil
		}
		time = r.timeWorthTrying(node)
	}
	forced := r.force(node, time, wish)
	r.waiting = append(r.waiting, r.evicted...)
	return forced
}

// timeWorthTrying draws the stored start, any slot, the first or the last start that the arcs allow, or a later one that is free.
func (r *repair) timeWorthTrying(node int32) int {
	draw, ready := r.random.Below(6), r.ready(node)
	switch {
	case draw < 2 && r.stored.start[node] != 0:
		return r.stored.start[node]
	case r.slots:
		return 1 + r.random.Below(r.last)
	case draw == 2:
		return ready
	case draw == 3 && len(r.after[node]) > 0:
		if a := r.after[node][r.random.Below(len(r.after[node]))]; r.placed(a.node) {
			return r.start[a.node] - a.idle - int(r.durations[node])
		}
	case draw == 4 && r.choices[node] != nil:
		return int(r.choices[node][r.random.Below(len(r.choices[node]))])
	}
	return min(r.earliest(node, ready+r.random.Below(1+4*int(r.shortest[node]))*r.random.Below(2), nil), r.last+1)
}

// repack takes all nodes off the resources of a node's stored color, and puts them back with it, the largest first.
func (r *repair) repack(node int32, shuffled bool) bool {
	time := r.stored.start[node]
	if r.waiting = r.waiting[:0]; time == 0 || len(r.kinds) == 0 || r.timed >= 0 || !r.fits(node, time) {
		return false
	}
	members, sizes := []int32{node}, map[int32]float64{}
	for other, start := range r.start {
		if start == time {
			members = append(members, int32(other))
			r.unset(int32(other))
		}
	}
	for _, member := range members {
		for i := range r.kinds {
			sizes[member] += r.kinds[i].load(member) * r.kinds[i].scarcity(member)
		}
		if shuffled {
			sizes[member] *= 1 + r.random.Float()
		}
	}
	r.work += int(r.nodes) + 100*len(members)
	slices.SortStableFunc(members, func(a, b int32) int { return cmp.Compare(sizes[b], sizes[a]) })
	for _, member := range members {
		if !r.fits(member, time) || !r.packs(member, time) {
			return false
		}
		r.set(member, time)
	}
	return true
}
