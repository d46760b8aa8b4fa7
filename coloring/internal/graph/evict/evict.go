// Package evict is the weighted eviction search, which is at its best on timetables and other uneven graphs.
//
// It uncolors one class into a queue. Each vertex from the queue takes the color whose neighbors weigh least, evicts
// those into the queue, and gains weight, so the vertices that are hard to place come to hold their ground. A step costs
// one pass over a vertex's neighbors and there is no table, so it also suits the largest graphs.
package evict

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/kernel"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// colorBits is enough for DSATUR on any graph within the limit on conflicts, since k colors take k(k-1)/2 of them.
	colorBits = 16
	// A lane starts again from the incumbent when a weight passes its cutoff, which then grows by a third, up to the
	// most that a weight can hold.
	firstCutoff, lastCutoff = 1000, math.MaxUint16 - 1
)

// A Variant lists the levels at which a search runs. They are dealt to the lanes in turn, and a lane takes its next one
// whenever it gives up a try.
type Variant []level

// A level says how far the search strays from the cheapest color.
type level struct {
	// Each color's cost is multiplied by a random factor from 1 to 1 + noise/256.
	noise int64
	// firstWeight is that of a vertex that has never been evicted. The higher it is, the less one eviction counts.
	firstWeight uint16
}

var (
	// Noisy is at its best on timetables and on large, sparse graphs, where Greedy circles in one region. A graph gains
	// from more noise up to a point of its own, above which the queue never drains. So high and low levels alternate, and of
	// two lanes one is always on each side.
	Noisy = Variant{{noise: 500, firstWeight: 64}, {noise: 280, firstWeight: 1}, {noise: 420, firstWeight: 64}, {noise: 240, firstWeight: 1}}
	// Greedy is at its best on graphs with large cliques, such as geometric ones, where a needless eviction is hard to undo.
	Greedy = Variant{{noise: 20, firstWeight: 1}}
)

// Search runs independent lanes, which all go on from the best coloring that any has found.
type Search struct {
	pool  sched.Pool
	lanes []*lane
}

// A vertex is small, since a step on a large graph mostly waits for those of its neighbors.
type vertex struct{ color, weight uint16 }

type lane struct {
	_       sched.Padding
	g       *csr.Graph
	variant Variant
	// level is the lane's index in the variant, and lanes how far that moves at a time.
	level, lanes int
	random       rng.Source
	vertices     []vertex
	k            int
	// The queue is a ring, in which no vertex is twice.
	queue         []int32
	head, waiting int
	cost          []int64
	cutoff        int
	found         []int32
	foundK        int
	_             sched.Padding
}

// New returns a Search on g.
func New(g *csr.Graph, variant Variant, pool sched.Pool, random rng.Source) *Search {
	s := &Search{pool: pool}
	for i := range pool.Lanes {
		s.lanes = append(s.lanes, &lane{g: g, variant: variant, level: i % len(variant), lanes: pool.Lanes, random: random.Fork(), cutoff: firstCutoff})
	}
	return s
}

// Advance does a slice of work. It returns a coloring with fewer colors than count, or nil, and the work done.
func (s *Search) Advance(best []int32, count int) ([]int32, int64) {
	work := s.pool.Each(len(s.lanes), sched.Slice(s.lanes[0].g.Size()), func(i int, meter *sched.Meter) { s.lanes[i].run(meter, best, count) })
	winner := slices.MinFunc(s.lanes, func(a, b *lane) int { return a.foundK - b.foundK })
	if winner.foundK < count {
		return slices.Clone(winner.found), work
	}
	return nil, work
}

func (l *lane) run(meter *sched.Meter, best []int32, count int) {
	l.foundK = count
	if l.k != count-1 {
		l.start(meter, best, count)
	}
	for meter.Spend(1) {
		if l.waiting > 0 && l.step(meter) {
			continue
		}
		if l.waiting > 0 {
			l.cutoff, l.level = min(l.cutoff+l.cutoff/3, lastCutoff), (l.level+l.lanes)%len(l.variant)
		} else {
			l.found = l.found[:0]
			for _, v := range l.vertices {
				l.found = append(l.found, int32(v.color))
			}
			if l.foundK = l.k; l.k <= 2 {
				return
			}
			best = l.found
		}
		l.start(meter, best, l.foundK)
	}
}

// start takes a proper coloring with count colors, and uncolors a class that looks easy to do without.
func (l *lane) start(meter *sched.Meter, colors []int32, count int) {
	meter.Spend(4 * len(colors))
	if l.vertices == nil {
		l.vertices, l.queue, l.cost = make([]vertex, len(colors)), make([]int32, len(colors)), make([]int64, count+1)
	}
	removal := l.removalCosts(meter, colors, count)
	dropped, least := int32(0), math.Inf(1)
	for color := 1; color <= count; color++ {
		if score := float64(removal[color]) * (1 + l.random.Float()); score < least {
			dropped, least = int32(color), score
		}
	}
	l.k, l.head, l.waiting = count-1, 0, 0
	for v, color := range colors {
		if color == dropped {
			color = 0
			l.push(int32(v))
		} else if int(color) == count {
			color = dropped
		}
		l.vertices[v] = vertex{uint16(color), l.variant[l.level].firstWeight}
	}
}

// removalCosts adds up, for each class, 1 for every vertex and a few more for every neighbor that it would evict. Where
// that would take long, the classes are large and their sizes tell as much.
func (l *lane) removalCosts(meter *sched.Meter, colors []int32, count int) []int64 {
	const maxArcs = 2 << 20
	removal, tally := make([]int64, count+1), l.cost[:count+1]
	for v, color := range colors {
		if removal[color]++; len(l.g.Arcs) <= maxArcs && count <= 2*l.g.Degree(int32(v)) {
			clear(tally)
			for _, u := range l.g.Neighbors(int32(v)) {
				tally[colors[u]]++
			}
			tally[color] = int64(len(colors))
			removal[color] += 4 * slices.Min(tally[1:])
			meter.Spend(l.g.Degree(int32(v)) + count)
		}
	}
	return removal
}

func (l *lane) push(v int32) {
	tail := l.head + l.waiting
	if tail >= len(l.queue) {
		tail -= len(l.queue)
	}
	l.queue[tail] = v
	l.waiting++
}

// prefetch loads what the next few steps will read. Without it, a step on a large graph spends nine tenths of its time
// waiting for memory.
func (l *lane) prefetch() {
	const soon, later = 3, 9
	coming := l.queue[l.head:min(l.head+l.waiting, len(l.queue))]
	if l.g.Prefetch(coming); len(coming) > later {
		kernel.PrefetchEach(l.vertices, coming[later:][:1])
		kernel.PrefetchEach(l.vertices, l.g.Neighbors(coming[soon]))
	}
}

// step places the vertex at the head of the queue, unless its weight has outgrown the cutoff.
func (l *lane) step(meter *sched.Meter) bool {
	if len(l.vertices) > kernel.CachedVertices {
		l.prefetch()
	}
	v := l.queue[l.head]
	if int(l.vertices[v].weight) > l.cutoff {
		return false
	}
	if l.head, l.waiting = l.head+1, l.waiting-1; l.head == len(l.queue) {
		l.head = 0
	}
	neighbors, vertices, cost, noise := l.g.Neighbors(v), l.vertices, l.cost[:l.k+1], l.variant[l.level].noise
	meter.Spend(2*len(neighbors) + l.k + 30)
	clear(cost)
	for _, u := range neighbors {
		cost[vertices[u].color] += int64(vertices[u].weight)
	}
	// The low bits of a key hold the color, and those above them break ties at random.
	least, randomBits, bitsStep := int64(math.MaxInt64), uint32(0), uint32(l.random.Uint64())|1
	for color := 1; color < len(cost); color++ {
		randomBits += bitsStep
		draw := int64(randomBits >> 24)
		noisy := min(cost[color], 1<<36) * (256 + draw*noise>>8) >> 8
		least = min(least, (noisy<<8|draw)<<colorBits|int64(color))
	}
	color := uint16(least & (1<<colorBits - 1))
	for left, i := cost[color], 0; left > 0; i++ {
		if u := neighbors[i]; vertices[u].color == color {
			left -= int64(vertices[u].weight)
			vertices[u].color = 0
			l.push(u)
		}
	}
	vertices[v] = vertex{color, vertices[v].weight + 1}
	return true
}
