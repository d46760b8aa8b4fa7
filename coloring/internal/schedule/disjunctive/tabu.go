package disjunctive

import (
	"math"
	"math/bits"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// A reversed pair stays so for minTenure steps and up to tenureSpread more.
	minTenure, tenureSpread = 4, 7
	// Of a longer block, a step tries about maxTried operations.
	maxTried = 24
	// maxTabuBits bounds the table of reversed pairs, which in a large shop share its entries.
	maxTabuBits = 20
)

// A tabu is a tabu search for the shortest schedule. A step takes one critical path, and moves an operation to or from an
// end of one of its blocks, the runs of operations on one machine (N7 of Zhang, Li, Guan and Rao, 2007). Moves are priced
// by the longest path through the operations that they shift (Balas and Vazacopoulos, 1998).
//
// The search aims at a makespan, its target, and keeps its deadlines as reserves.
type tabu struct {
	graph
	random rng.Source
	// length is that of the longest path.
	length int32
	// forbidden holds the step up to which one operation may not come before another again.
	forbidden    []uint32
	stride, mask int32
	step         uint32

	path []int32
	// best is the least estimate of the step so far, which is that of chosen and of ties moves in all.
	chosen, fallback move
	best, aspiration int32
	ties, tried      int
	work             int
}

// A move shifts the first or the last of a part of the critical path to its other end.
type move struct {
	first, last int
	forward     bool
}

func newTabu(s *Shop, random rng.Source) tabu {
	t := tabu{graph: newGraph(s), random: random, stride: 1}
	for _, machine := range s.Machines {
		t.stride = max(t.stride, int32(len(machine)))
	}
	size := 1 << min(bits.Len64(uint64(s.none())*uint64(t.stride)), maxTabuBits)
	t.forbidden, t.mask = make([]uint32, size), int32(size-1)
	return t
}

// restart takes up the schedule that the keys give.
func (t *tabu) restart(keys []int, target int32) {
	if t.rules != nil {
		t.uncut()
	}
	t.load(keys)
	clear(t.forbidden)
	t.step = 0
	t.aim(target)
}

func (t *tabu) aim(target int32) {
	t.reserveFor(target)
	t.findTails(t.none() - 1)
	t.measure()
}

func (t *tabu) measure() {
	t.length = 0
	for _, v := range t.sources {
		t.length = max(t.length, t.ops[v].release+t.tail[v])
	}
}

func (t *tabu) makespan() int32 { return t.makespanOf(t.end) }

// advance makes the best move that is not tabu or promises a length below the aspiration, or else any. It returns false
// if there is none.
func (t *tabu) advance(meter *sched.Meter, aspiration int32) bool {
	t.step++
	t.best, t.aspiration, t.ties, t.tried, t.work = math.MaxInt32, aspiration, 0, 0, 0
	t.followCriticalPath()
	first := 0
	for last, v := range t.path {
		if last+1 < len(t.path) && t.ops[v].next == t.path[last+1] {
			continue
		}
		if last > first {
			t.tryBlock(first, last)
		}
		first = last + 1
	}
	if t.ties == 0 {
		t.chosen = t.fallback
	}
	if t.tried > 0 {
		t.apply(t.chosen)
	}
	meter.Spend(t.work + 10*len(t.path) + len(t.sources))
	return t.tried > 0
}

// followCriticalPath draws one of the longest paths.
func (t *tabu) followCriticalPath() {
	v, count := t.none(), 0
	for _, source := range t.sources {
		if t.ops[source].release+t.tail[source] == t.length {
			if count++; count == 1 || t.random.Below(count) == 0 {
				v = source
			}
		}
	}
	for t.path = t.path[:0]; v != t.none(); {
		t.path = append(t.path, v)
		op := &t.ops[v]
		rest := t.tail[v] - op.duration
		if t.pause != nil {
			rest -= t.pause[v]
		}
		// A setup to a later operation of the machine may be the longest way on, and the path then takes in those between.
		if op.jobTail < rest || op.next != t.none() && t.tail[op.next] == rest && t.random.Uint64()&1 == 0 {
			v = op.next
		} else {
			v = t.criticalSuccessor(v, rest)
		}
	}
}

func (t *tabu) criticalSuccessor(v, rest int32) int32 {
	for _, arc := range t.successors[v] {
		if t.tail[arc.Operation]+arc.Wait == rest {
			return arc.Operation
		}
	}
	return t.none()
}

// tryBlock considers the moves within a block. Unless it has an idle time, for a setup or a boundary, only a new first or last
// operation can shorten the path, and not at an end of the schedule.
func (t *tabu) tryBlock(first, last int) {
	inner := !t.simple && t.hasIdleTime(t.path[first:last+1])
	front, back := inner || t.ops[t.path[first]].jobHead > 0, inner || t.ops[t.path[last]].jobTail > 0
	stride, offset := 1, 0
	if last-first > maxTried {
		stride = (last-first)/maxTried + 1
		offset = t.random.Below(stride)
	}
	for i := first + 1 + offset; front && i <= last; i += stride {
		if t.consider(move{first, i, true}); i > first+1 {
			t.consider(move{first, i, false})
		}
	}
	for i := last - 1 - offset; back && i >= first && (i > first || !front); i -= stride {
		if t.consider(move{i, last, true}); i < last-1 {
			t.consider(move{i, last, false})
		}
	}
	for i := first + 1; inner && i+1 < last; i++ {
		t.consider(move{i, i + 1, true})
		if j := i + 2 + t.random.Below(maxTried/4); j < last {
			t.consider(move{i, j, t.random.Uint64()&1 == 0})
		}
	}
}

func (t *tabu) hasIdleTime(block []int32) bool {
	for i, v := range block {
		if t.pause != nil && t.pause[v] > 0 || i > 0 && t.tail[block[i-1]] != t.tail[v]+t.ops[block[i-1]].duration {
			return true
		}
	}
	return false
}

func (t *tabu) consider(m move) {
	part := t.path[m.first : m.last+1]
	t.work += 10 + 3*len(part)
	estimate := t.estimate(part, m.forward)
	if estimate > t.best {
		return
	}
	if u, v := part[0], part[len(part)-1]; m.forward && !t.canMoveAfter(u, v) || !m.forward && !t.canMoveBefore(u, v) {
		return
	}
	if t.tried++; estimate >= t.aspiration && t.isTabu(part, m.forward) {
		if t.ties == 0 && t.random.Below(t.tried) == 0 {
			t.fallback = m
		}
		return
	}
	if estimate < t.best {
		t.best, t.ties = estimate, 0
	}
	if t.ties++; t.ties == 1 || t.random.Below(t.ties) == 0 {
		t.chosen = m
	}
}

// estimate returns the longest path through a part of a block after a move, if all other heads and tails stayed.
func (t *tabu) estimate(part []int32, forward bool) int32 {
	if t.Setups != nil || t.Boundaries != nil {
		return t.estimateWithIdleTimes(part, forward)
	}
	ops := t.ops
	u, v := &ops[part[0]], &ops[part[len(part)-1]]
	now, longest := t.end[u.prev], int32(0)
	if forward {
		part = part[1:]
	} else {
		now = max(now, v.jobHead) + v.duration
		part, longest = part[:len(part)-1], now+v.jobTail
	}
	for _, w := range part {
		op := &ops[w]
		now = max(now, op.jobHead) + op.duration
		longest = max(longest, now+op.jobTail)
	}
	if forward {
		now = max(now, u.jobHead) + u.duration
		longest = max(longest, now+u.jobTail)
	}
	return max(longest, now+t.tail[v.next])
}

// estimateWithIdleTimes counts the waits for boundaries, and only those setups that lie between neighbors.
func (t *tabu) estimateWithIdleTimes(part []int32, forward bool) int32 {
	last := len(part) - 1
	prev, next, at := t.ops[part[0]].prev, t.ops[part[last]].next, last
	if forward {
		at = 1
	}
	now, longest := t.end[prev], int32(0)
	for range part {
		w := part[at]
		op := &t.ops[w]
		now = t.earliest(max(now+t.setup(prev, w), op.jobHead), op.duration) + op.duration
		if prev, longest, at = w, max(longest, now+op.jobTail), at+1; at > last {
			at = 0
		}
	}
	return max(longest, now+t.setup(prev, next)+t.tail[next])
}

// entry returns the step up to which u may not come before v.
func (t *tabu) entry(u, v int32) *uint32 { return &t.forbidden[(u*t.stride+t.slot[v])&t.mask] }

func (t *tabu) isTabu(part []int32, forward bool) bool {
	u, v := part[0], part[len(part)-1]
	for i, w := range part[1:] {
		if forward && *t.entry(w, u) >= t.step || !forward && *t.entry(v, part[i]) >= t.step {
			return true
		}
	}
	return false
}

func (t *tabu) apply(m move) {
	part, until := t.path[m.first:m.last+1], t.step+uint32(minTenure+t.random.Below(tenureSpread))
	u, v := part[0], part[len(part)-1]
	var low, high int32
	if m.forward {
		for _, w := range part[1:] {
			*t.entry(u, w) = until
		}
		low, high = t.moveAfter(u, v)
	} else {
		for _, w := range part[:len(part)-1] {
			*t.entry(w, v) = until
		}
		low, high = t.moveBefore(u, v)
	}
	t.findEnds(low)
	t.findTails(high)
	t.measure()
	t.work += t.passWork(t.none() + 2*(high-low))
}
