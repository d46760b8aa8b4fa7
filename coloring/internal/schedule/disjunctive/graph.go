package disjunctive

import (
	"cmp"
	"slices"
)

// An operation has in one place what the passes over a graph read of it.
type operation struct {
	duration int32
	// prev and next are its neighbors on its machine. pred and succ are the first of its predecessors and successors.
	prev, next     int32
	pred, predWait int32
	succ, succWait int32
	// release and reserve are the least times before its start and after its end.
	release, reserve int32
	// jobHead and jobTail are the longest paths up to its start and on from its end that do not use its machine.
	jobHead, jobTail int32
	// rank is its index in the graph's order.
	rank int32
	// joins and forks say that it has more than one predecessor, and more than one successor.
	joins, forks bool
}

// A graph is one schedule of a shop.
type graph struct {
	*Shop
	cuts
	// These are the shop's, with the cuts.
	successors, predecessors     [][]Arc
	releases, deadlines, sources []int32

	ops []operation
	// order is topological, and is kept so by each move.
	order []int32
	// end is when each operation ends at the earliest, and tail the longest path on from its start.
	end, tail []int32
	// target is the time from which the tails count back, and pause the part of each tail that an operation must wait after
	// its end, since it would otherwise cross a boundary. Pause is nil if there are none.
	target int32
	pause  []int32

	carried []bool
	buffer  []int32
	shifted shift
}

// A shift holds how to take back a move: the operation, its old neighbors, and the old order from a rank on.
type shift struct {
	operation, prev, next int32
	low                   int32
	order                 []int32
}

func newGraph(s *Shop) graph {
	none := s.none()
	g := graph{
		Shop: s, ops: make([]operation, none+1), order: slices.Clone(s.Order),
		end: make([]int32, none+1), tail: make([]int32, none+1), carried: make([]bool, none+1),
		successors: make([][]Arc, none), predecessors: make([][]Arc, none), releases: make([]int32, none), deadlines: make([]int32, none),
	}
	if s.Boundaries != nil {
		g.pause = make([]int32, none)
	}
	if s.NewSideRules != nil {
		g.rules = s.NewSideRules()
	}
	for v, duration := range s.Durations {
		g.ops[v].duration = duration
	}
	g.uncut()
	return g
}

// noteArcs brings an operation up to date with its arcs.
func (g *graph) noteArcs(v int32) {
	op, before, after := &g.ops[v], g.predecessors[v], g.successors[v]
	op.pred, op.predWait, op.joins = g.none(), 0, len(before) > 1
	op.succ, op.succWait, op.forks = g.none(), 0, len(after) > 1
	if len(before) > 0 {
		op.pred, op.predWait = before[0].Operation, before[0].Wait
	}
	if len(after) > 0 {
		op.succ, op.succWait = after[0].Operation, after[0].Wait
	}
}

func (g *graph) start(v int32) int32 { return g.end[v] - g.ops[v].duration }

// reserveFor sets the target, and turns each deadline into a reserve after its operation that is so long that any delay takes
// a path beyond the target. The tails are left to the caller.
func (g *graph) reserveFor(target int32) {
	g.target = target
	for v, deadline := range g.deadlines {
		op := &g.ops[v]
		if op.reserve = g.delivery(v); deadline != NoDeadline {
			op.reserve = max(target-deadline-op.duration, op.reserve)
		}
	}
}

// load orders each machine by the keys, which must rise from each operation with a duration to its successors and
// never fall, and finds the ends.
func (g *graph) load(keys []int) {
	slices.SortFunc(g.order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(keys[a], keys[b]), cmp.Compare(g.tieBreak[a], g.tieBreak[b]))
	})
	last := slices.Repeat([]int32{g.none()}, len(g.Machines))
	for rank, v := range g.order {
		op := &g.ops[v]
		op.rank, op.prev, op.next = int32(rank), g.none(), g.none()
		if machine := g.machineOf[v]; machine >= 0 {
			op.prev, g.ops[last[machine]].next, last[machine] = last[machine], v, v
		}
	}
	g.findEnds(0)
}

// findEnds brings the ends up to date from a rank on.
func (g *graph) findEnds(from int32) {
	ops, end := g.ops, g.end
	if g.simple {
		for _, v := range g.order[from:] {
			op := &ops[v]
			head := max(op.release, end[op.pred]+op.predWait)
			if op.joins {
				for _, arc := range g.predecessors[v] {
					head = max(head, end[arc.Operation]+arc.Wait)
				}
			}
			op.jobHead, end[v] = head, max(head, end[op.prev])+op.duration
		}
		return
	}
	for _, v := range g.order[from:] {
		op := &ops[v]
		head := max(op.release, end[op.pred]+op.predWait)
		if op.joins {
			for _, arc := range g.predecessors[v] {
				head = max(head, end[arc.Operation]+arc.Wait)
			}
		}
		if op.jobHead, head = head, max(head, end[op.prev]); g.setupBefore[v] {
			for u := op.prev; u != g.none() && end[u]+g.longestSetup > head; u = ops[u].prev {
				head = max(head, end[u]+g.setup(u, v))
			}
		}
		if g.pause != nil {
			head = g.earliest(head, op.duration)
		}
		end[v] = head + op.duration
	}
}

// findTails brings the tails up to date from a rank down.
func (g *graph) findTails(from int32) {
	ops, tail, order := g.ops, g.tail, g.order[:from+1]
	if g.simple {
		for i := len(order) - 1; i >= 0; i-- {
			v := order[i]
			op := &ops[v]
			rest := max(op.reserve, tail[op.succ]+op.succWait)
			if op.forks {
				for _, arc := range g.successors[v] {
					rest = max(rest, tail[arc.Operation]+arc.Wait)
				}
			}
			op.jobTail, tail[v] = rest, max(rest, tail[op.next])+op.duration
		}
		return
	}
	for _, v := range slices.Backward(order) {
		op := &ops[v]
		rest := max(op.reserve, tail[op.succ]+op.succWait)
		if op.forks {
			for _, arc := range g.successors[v] {
				rest = max(rest, tail[arc.Operation]+arc.Wait)
			}
		}
		if op.jobTail, rest = rest, max(rest, tail[op.next]); g.setupAfter[v] {
			for w := op.next; w != g.none() && tail[w]+g.longestSetup > rest; w = ops[w].next {
				rest = max(rest, tail[w]+g.setup(v, w))
			}
		}
		if g.pause != nil {
			g.pause[v] = g.target - rest - g.latest(g.target-rest, op.duration)
			rest += g.pause[v]
		}
		tail[v] = rest + op.duration
	}
}

// link puts an operation between two neighbors on its machine.
func (g *graph) link(v, prev, next int32) {
	op := &g.ops[v]
	g.ops[op.prev].next, g.ops[op.next].prev = op.next, op.prev
	op.prev, op.next, g.ops[prev].next, g.ops[next].prev = prev, next, v, v
}

// moveAfter puts u right after v, a later operation of its machine, which must not close a cycle. What follows from u
// goes with it in the order. It leaves the ends and the tails to the caller, and returns the ranks that it has touched.
func (g *graph) moveAfter(u, v int32) (low, high int32) {
	low, high = g.ops[u].rank, g.ops[v].rank
	g.link(u, v, g.ops[v].next)
	g.carryForward(low, high)
	return low, high
}

// carryForward moves the operation of a low rank, and what follows from it, behind all others up to a high rank.
func (g *graph) carryForward(low, high int32) {
	ops, carried, u := g.ops, g.carried, g.order[low]
	moved, at := g.buffer[:0], low
	carried[u], moved = true, append(moved, u)
	for _, w := range g.order[low+1 : high+1] {
		if op := &ops[w]; carried[op.prev] || carried[op.pred] || op.joins && g.anyCarried(g.predecessors[w]) {
			carried[w], moved = true, append(moved, w)
		} else {
			g.order[at], op.rank, at = w, at, at+1
		}
	}
	for _, w := range moved {
		g.order[at], ops[w].rank, carried[w], at = w, at, false, at+1
	}
	g.buffer = moved
}

// moveBefore is the mirror image of moveAfter: it puts v right before u.
func (g *graph) moveBefore(u, v int32) (low, high int32) {
	ops, carried := g.ops, g.carried
	low, high = ops[u].rank, ops[v].rank
	g.link(v, ops[u].prev, u)
	moved, at := g.buffer[:0], high
	carried[v], moved = true, append(moved, v)
	for i := high - 1; i >= low; i-- {
		w := g.order[i]
		if op := &ops[w]; carried[op.next] || carried[op.succ] || op.forks && g.anyCarried(g.successors[w]) {
			carried[w], moved = true, append(moved, w)
		} else {
			g.order[at], op.rank, at = w, at, at-1
		}
	}
	for _, w := range moved {
		g.order[at], ops[w].rank, carried[w], at = w, at, false, at-1
	}
	g.buffer = moved
	return low, high
}

// tryShift puts u after v, a later operation of its machine, or else v before u, and reports whether that closed no cycle.
// It leaves the ends and the tails to the caller.
func (g *graph) tryShift(u, v int32, forward bool) bool {
	if forward && !g.canMoveAfter(u, v) || !forward && !g.canMoveBefore(u, v) {
		return false
	}
	moved, low, high := v, g.ops[u].rank, g.ops[v].rank
	if forward {
		moved = u
	}
	g.shifted = shift{moved, g.ops[moved].prev, g.ops[moved].next, low, append(g.shifted.order[:0], g.order[low:high+1]...)}
	if forward {
		g.moveAfter(u, v)
	} else {
		g.moveBefore(u, v)
	}
	return true
}

// undoShift takes back the last tryShift.
func (g *graph) undoShift() {
	s := &g.shifted
	g.link(s.operation, s.prev, s.next)
	for i, w := range s.order {
		g.order[int(s.low)+i], g.ops[w].rank = w, s.low+int32(i)
	}
}

func (g *graph) anyCarried(arcs []Arc) bool {
	for _, arc := range arcs {
		if g.carried[arc.Operation] {
			return true
		}
	}
	return false
}

// mayLeadTo is false only if u is not v, and no path leads from u to v. Tails that are all 0 are not used.
func (g *graph) mayLeadTo(u, v int32) bool {
	a, b := &g.ops[u], &g.ops[v]
	return u == v || a.rank < b.rank && g.end[u] <= g.end[v]-b.duration && (g.tail[u] == 0 || g.tail[u]-a.duration >= g.tail[v])
}

// canMoveAfter reports that moveAfter closes no cycle.
func (g *graph) canMoveAfter(u, v int32) bool {
	for _, arc := range g.successors[u] {
		if g.mayLeadTo(arc.Operation, v) {
			return false
		}
	}
	return true
}

// canMoveBefore reports that moveBefore closes no cycle.
func (g *graph) canMoveBefore(u, v int32) bool {
	for _, arc := range g.predecessors[v] {
		if g.mayLeadTo(u, arc.Operation) {
			return false
		}
	}
	return true
}

// passWork is the work of finding the ends or the tails of some operations.
func (g *graph) passWork(operations int32) int { return g.operationWork * int(operations) }
