package flexible

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// A move is ranked by four times the longest path that it leaves through its operation, and durationBias times the work that it adds.
	durationBias = 3
	// An operation rests for leastRest iterations, and up to half as many more as the critical path is long.
	leastRest = 2
)

// A tabu search lets an operation that has moved rest for a while.
type tabu struct {
	_ sched.Padding
	*graph
	random rng.Source
	// restsUntil holds an iteration for each operation.
	restsUntil          []int
	iteration, lastGain int
	best                Schedule
	path                []int32

	// chosen is the best move so far of an iteration, which ranks least among so many ties. Drawn is any of all.
	chosen, drawn move
	least         int64
	ties, moves   int
	_             sched.Padding
}

func (s *Shop) newTabu(random rng.Source) *tabu {
	return &tabu{graph: s.newGraph(), random: random, restsUntil: make([]int, len(s.Operations))}
}

func (t *tabu) begin(start Schedule, target int32) {
	t.load(start, target)
	t.best = Schedule{}
	t.save(&t.best)
	clear(t.restsUntil)
	t.iteration, t.lastGain = 0, 0
}

// run reports whether it has ended, after so many iterations without a gain or for lack of moves.
func (t *tabu) run(meter *sched.Meter, patience int) (ended bool) {
	for ; t.iteration-t.lastGain < patience; t.iteration++ {
		if work := t.work; !meter.Spend(work + 50) {
			t.work = 0
			return false
		}
		t.work = 0
		t.findPath()
		if t.weighMoves(); t.moves == 0 {
			t.lastGain -= patience / 8 // another critical path may have some
			continue
		}
		if t.ties == 0 {
			t.chosen = t.drawn
		}
		t.rest(t.chosen)
		if t.apply(t.chosen); t.makespan < t.best.Makespan {
			t.save(&t.best)
			t.lastGain = t.iteration
		}
	}
	return true
}

// rest keeps a move from being taken back soon, also by the neighbor that it passes.
func (t *tabu) rest(m move) {
	x := &t.vertices[m.operation]
	until := t.iteration + leastRest + t.random.Below(2+len(t.path)/2)
	if t.restsUntil[m.operation] = until; m.Machine == x.Machine && (m.slot == x.slot+1 || m.slot == x.slot-1) {
		t.restsUntil[t.machines[x.Machine][m.slot]] = until
	}
}

// findPath draws a critical path, from its end to its beginning.
func (t *tabu) findPath() {
	v, count := int32(none), 0
	draw := func(candidate int32) {
		if count++; count == 1 || t.random.Below(count) == 0 {
			v = candidate
		}
	}
	for _, ends := range [2][]int32{t.last, t.dated} {
		for _, last := range ends {
			if x := &t.vertices[last]; x.end()+x.delivery == t.makespan {
				draw(last)
			}
		}
	}
	for t.path = t.path[:0]; v != none; {
		w, x := v, &t.vertices[v]
		t.path, v, count = append(t.path, w), none, 0
		if x.previous != none && t.vertices[x.previous].end()+t.setup(x.Machine, x.previous, w) == x.head {
			draw(x.previous)
		}
		for _, a := range t.Operations[w].Before {
			if t.vertices[a.Operation].end()+a.Idle == x.head {
				draw(a.Operation)
			}
		}
	}
	t.work += len(t.last) + 10*len(t.path)
}

func (t *tabu) weighMoves() {
	t.least, t.ties, t.moves = math.MaxInt64, 0, 0
	for i := 0; i < len(t.path); {
		last := &t.vertices[t.path[i]]
		first := i
		for first+1 < len(t.path) && t.vertices[t.path[first]].previous == t.path[first+1] {
			first++
		}
		if first > i {
			t.weighBlock(last.Machine, t.vertices[t.path[first]].slot, last.slot)
		}
		for ; i <= first; i++ {
			for _, option := range t.Operations[t.path[i]].Options {
				if option.Machine != t.vertices[t.path[i]].Machine {
					t.weighMachine(t.path[i], option)
				}
			}
		}
	}
}

func (t *tabu) weigh(m move, length int32) {
	if t.moves++; t.random.Below(t.moves) == 0 {
		t.drawn = m
	}
	if t.restsUntil[m.operation] > t.iteration && (length >= t.best.Makespan || t.makespan > t.best.Makespan) {
		return
	}
	rank := 4*int64(length) + durationBias*int64(m.Duration-t.vertices[m.operation].Duration)
	if rank < t.least {
		t.chosen, t.least, t.ties = m, rank, 1
	} else if rank == t.least {
		if t.ties++; t.random.Below(t.ties) == 0 {
			t.chosen = m
		}
	}
}

// weighMachine weighs the best place for an operation on another machine. No operation that ends after its job's head leads to it,
// and none whose tail is longer than its job's follows from it, so each place between those is safe.
func (t *tabu) weighMachine(v int32, option Option) {
	x, line := &t.vertices[v], t.machines[option.Machine]
	slot, high := 0, len(line)
	for slot < high {
		if middle := (slot + high) / 2; t.vertices[line[middle]].end() <= x.jobHead {
			slot = middle + 1
		} else {
			high = middle
		}
	}
	best, least := slot, int32(math.MaxInt32)
	for ; ; slot++ {
		head, tail := x.jobHead, x.jobTail
		if t.work += 6; slot > 0 {
			head = max(head, t.vertices[line[slot-1]].end()+t.setup(option.Machine, line[slot-1], v))
		}
		if slot < len(line) {
			tail = max(tail, t.vertices[line[slot]].tail+t.setup(option.Machine, v, line[slot]))
		}
		if head+tail < least {
			best, least = slot, head+tail
		}
		if slot == len(line) || t.vertices[line[slot]].tail <= x.jobTail || head+x.jobTail >= least {
			break
		}
	}
	t.work += 30
	t.weigh(move{v, option, int32(best)}, least+option.Duration)
}

// weighBlock weighs moving the operations between two slots of a machine to either end of those, and the ends between them. Only
// those moves can shorten the path, unless there are setups. Of a long block it takes a sample.
func (t *tabu) weighBlock(machine, first, last int32) {
	const fewSlots = 24
	step := 1 + (last-first)/fewSlots
	for slot := first + int32(t.random.Below(int(step))); slot <= last; slot += step {
		if slot < last {
			t.weighShift(machine, slot, last)
		}
		if slot > first && last > first+1 {
			t.weighShift(machine, slot, first)
		}
		if slot > first+1 && slot < last {
			t.weighShift(machine, first, slot)
		}
		if slot > first && slot < last-1 {
			t.weighShift(machine, last, slot)
		}
		if t.hasSetups && slot > first && slot < last {
			if to := first + int32(t.random.Below(int(last-first))); to != slot {
				t.weighShift(machine, slot, to)
			}
		}
	}
}

// weighShift weighs moving an operation to another slot of its machine, if that is safe, by the longest path through those that it
// passes (Balas and Vazacopoulos, 1998).
func (t *tabu) weighShift(machine, from, to int32) {
	line := t.machines[machine]
	v := line[from]
	x, target := &t.vertices[v], &t.vertices[line[to]]
	if to > from && target.tail <= x.jobTail || to < from && target.end() <= x.jobHead {
		return
	}
	low, high := min(from, to), max(from, to)
	at := func(slot int32) int32 { // the operation there after the move
		switch {
		case slot == to:
			return v
		case to > from:
			return line[slot+1]
		}
		return line[slot-1]
	}
	end, previous := int32(0), int32(none)
	if low > 0 {
		previous = line[low-1]
		end = t.vertices[previous].end()
	}
	length := int32(0)
	for slot := low; slot <= high; slot++ {
		w := at(slot)
		if previous != none {
			end += t.setup(machine, previous, w)
		}
		end, previous = max(end, t.vertices[w].jobHead)+t.vertices[w].Duration, w
		length = max(length, end+t.vertices[w].jobTail)
	}
	if int(high)+1 < len(line) {
		length = max(length, end+t.setup(machine, previous, line[high+1])+t.vertices[line[high+1]].tail)
	}
	t.work += 20 + 5*int(high-low)
	t.weigh(move{v, x.Option, to}, length)
}
