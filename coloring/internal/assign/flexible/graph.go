package flexible

import (
	"cmp"
	"slices"
)

const none = -1

// A vertex is an operation in a graph.
type vertex struct {
	Option
	// previous and next are its neighbors on its machine, and slot its index there. Rank is its index in the graph's order.
	previous, next, slot, rank int32
	// head is its start, and tail the longest time from there to the end. The job's are the same by its arcs alone, and that tail
	// begins at its end.
	head, tail, jobHead, jobTail int32
	// delivery is the least that its job's tail is, which is how a deadline makes it urgent.
	delivery int32
}

func (v *vertex) end() int32 { return v.head + v.Duration }

// A graph is an order of operations on each machine, with its longest paths.
type graph struct {
	*Shop
	vertices []vertex
	machines [][]int32
	// order has each operation after all that it waits for.
	order    []int32
	makespan int32
	marked   []bool
	moved    []int32
	work     int
}

func (s *Shop) newGraph() *graph {
	count := len(s.Operations)
	return &graph{Shop: s, vertices: make([]vertex, count), machines: make([][]int32, len(s.Setups)), marked: make([]bool, count)}
}

// load orders the operations by their starts, as far as the arcs allow. One that misses its deadline then makes the makespan longer
// than a target by as much.
func (g *graph) load(s Schedule, target int32) {
	keys := slices.Clone(s.Starts)
	for _, v := range g.Order {
		for _, a := range g.Operations[v].Before {
			keys[v] = max(keys[v], keys[a.Operation])
		}
	}
	g.order = append(g.order[:0], g.Order...)
	slices.SortStableFunc(g.order, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
	for machine := range g.machines {
		g.machines[machine] = g.machines[machine][:0]
	}
	for rank, v := range g.order {
		g.vertices[v] = vertex{Option: s.Options[v], previous: none, next: none, rank: int32(rank)}
		if machine := s.Options[v].Machine; machine != none {
			g.link(v, int32(len(g.machines[machine])))
		}
	}
	for _, v := range g.dated {
		g.vertices[v].delivery = max(target-min(g.Operations[v].Deadline, target)-g.Operations[v].Options[0].Duration, 0)
	}
	g.work += 100 * len(keys)
	g.update(0, len(g.order)-1)
}

func (g *graph) save(s *Schedule) {
	s.Options, s.Starts, s.Makespan = s.Options[:0], s.Starts[:0], g.makespan
	for i := range g.vertices {
		s.Options, s.Starts = append(s.Options, g.vertices[i].Option), append(s.Starts, g.vertices[i].head)
	}
	g.work += 2 * len(g.vertices)
}

func (g *graph) setup(machine, v, next int32) int32 {
	if !g.hasSetups {
		return 0
	}
	return int32(g.Setups[machine].Between(v, next))
}

// update works out the heads from one rank up, and the tails from another down.
func (g *graph) update(low, high int) {
	vertices := g.vertices
	for _, v := range g.order[low:] {
		x, o := &vertices[v], &g.Operations[v]
		head := o.Release
		for _, a := range o.Before {
			head = max(head, vertices[a.Operation].end()+a.Idle)
		}
		if x.jobHead = head; x.previous != none {
			head = max(head, vertices[x.previous].end()+g.setup(x.Machine, x.previous, v))
		}
		x.head = head
	}
	for _, v := range slices.Backward(g.order[:high+1]) {
		x := &vertices[v]
		tail := x.delivery
		for _, a := range g.after[v] {
			tail = max(tail, vertices[a.Operation].tail+a.Idle)
		}
		if x.jobTail = tail; x.next != none {
			tail = max(tail, vertices[x.next].tail+g.setup(x.Machine, v, x.next))
		}
		x.tail = tail + x.Duration
	}
	g.makespan = 0
	for _, ends := range [2][]int32{g.last, g.dated} {
		for _, v := range ends {
			g.makespan = max(g.makespan, vertices[v].head+vertices[v].tail)
		}
	}
	g.work += 6*(len(g.order)-low+high) + len(g.last)
}

// link puts an operation at an index of its machine.
func (g *graph) link(v, slot int32) {
	x := &g.vertices[v]
	line := slices.Insert(g.machines[x.Machine], int(slot), v)
	g.machines[x.Machine], x.previous, x.next = line, none, none
	if slot > 0 {
		x.previous, g.vertices[line[slot-1]].next = line[slot-1], v
	}
	if int(slot)+1 < len(line) {
		x.next, g.vertices[line[slot+1]].previous = line[slot+1], v
	}
	g.renumber(line, slot)
}

func (g *graph) unlink(v int32) {
	x := &g.vertices[v]
	if x.previous != none {
		g.vertices[x.previous].next = x.next
	}
	if x.next != none {
		g.vertices[x.next].previous = x.previous
	}
	g.machines[x.Machine] = slices.Delete(g.machines[x.Machine], int(x.slot), int(x.slot)+1)
	g.renumber(g.machines[x.Machine], x.slot)
}

func (g *graph) renumber(line []int32, from int32) {
	for slot := from; int(slot) < len(line); slot++ {
		g.vertices[line[slot]].slot = slot
	}
}

// A move gives an operation an option, and the index that it then has on that machine.
type move struct {
	operation int32
	Option
	slot int32
}

// apply makes a move that closes no cycle.
func (g *graph) apply(m move) {
	x := &g.vertices[m.operation]
	previous, next := x.previous, x.next
	g.unlink(m.operation)
	x.Option = m.Option
	g.link(m.operation, m.slot)
	if x.previous != none && g.vertices[x.previous].rank > x.rank {
		g.reorder(m.operation, g.vertices[x.previous].rank, 1)
	} else if x.next != none && g.vertices[x.next].rank < x.rank {
		g.reorder(m.operation, g.vertices[x.next].rank, -1)
	}
	low, high := x.rank, x.rank
	if next != none {
		low = min(low, g.vertices[next].rank)
	}
	if previous != none {
		high = max(high, g.vertices[previous].rank)
	}
	g.update(int(low), int(high))
}

// reorder takes an operation up to a rank, or with a step of -1 down, with all on the way that have to stay beyond it.
func (g *graph) reorder(v, to, step int32) {
	from := g.vertices[v].rank
	free := from
	g.moved = g.moved[:0]
	for rank := from; rank != to+step; rank += step {
		w := g.order[rank]
		arcs, neighbor := g.Operations[w].Before, g.vertices[w].previous
		if step < 0 {
			arcs, neighbor = g.after[w], g.vertices[w].next
		}
		follows := w == v || neighbor != none && g.marked[neighbor]
		for _, a := range arcs {
			follows = follows || g.marked[a.Operation]
		}
		if follows {
			g.marked[w], g.moved = true, append(g.moved, w)
		} else {
			g.order[free], g.vertices[w].rank, free = w, free, free+step
		}
	}
	for _, w := range g.moved {
		g.order[free], g.vertices[w].rank, g.marked[w], free = w, free, false, free+step
	}
	g.work += 6 * int((to-from)*step)
}
