package shop

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// Bounds is what holds for every valid plan.
type Bounds struct {
	// Span and Penalty are no more than its highest color and its penalty.
	Span    int
	Penalty float64
	// Obstacle, if set, proves that there is none.
	Obstacle *obstacle.Error
}

// bounds looks at the longest chain and at each resource of an untied model, since joining ties rules out some valid plans.
func (m *Model) bounds() Bounds {
	heads, tails := m.heads(), m.tails()
	var b Bounds
	tooLate, chain := int32(-1), 0
	for _, node := range m.tasks {
		chain = max(chain, heads[node]+m.duration[node]+m.deliveryOf(node))
		if limit := min(m.deadline[node], m.horizon-m.duration[node]); heads[node] > limit && (tooLate < 0 || heads[node] > m.deadline[node] && heads[tooLate] <= m.deadline[tooLate]) {
			tooLate = node
		}
	}
	if b.Span = max(m.places(chain), 1); tooLate >= 0 {
		b.Obstacle = m.chainTo(tooLate, heads)
		return b
	}
	for i, r := range m.resources {
		end := m.places(m.preemptiveBound(int32(i), r.nodes, heads, tails))
		if b.Span = max(b.Span, end); end > int(m.problem.LastColor()) && m.delivery == nil {
			b.Obstacle = &obstacle.Error{Kind: obstacle.HubTooBusy, Nodes: lists.Convert[int](r.nodes), Need: float64(end), Limit: float64(m.problem.LastColor())}
			return b
		}
	}
	b.Penalty = m.lateness(heads)
	return b
}

// places turns a length of time into colors, as far as an int holds them.
func (m *Model) places(time int) int { return min(time, never/m.unit) * m.unit }

// heads returns the earliest start that the releases and the arcs leave each task.
func (m *Model) heads() []int {
	heads := slices.Clone(m.release)
	for _, task := range m.tasks {
		for _, a := range m.successors[task] {
			heads[a.node] = max(heads[a.node], heads[task]+a.lag)
		}
	}
	return heads
}

// tails returns the least time from each task's start to the end of the schedule.
func (m *Model) tails() []int {
	tails := make([]int, len(m.duration))
	for _, task := range slices.Backward(m.tasks) {
		tails[task] = m.length(task) + m.deliveryOf(task)
		for _, a := range m.successors[task] {
			tails[task] = max(tails[task], a.lag+tails[a.node])
		}
	}
	return tails
}

// chainTo names the longest chain up to a node that it makes too late.
func (m *Model) chainTo(last int32, heads []int) *obstacle.Error {
	limit := min(m.places(m.deadline[last]+m.duration[last]), int(m.problem.LastColor()))
	chain := []int32{last}
	for node := last; heads[node] > m.release[node]; chain = append(chain, node) {
		arcs := m.predecessors[node]
		node = arcs[slices.IndexFunc(arcs, func(a arc) bool { return heads[a.node]+a.lag == heads[node] })].node
	}
	slices.Reverse(chain)
	return &obstacle.Error{Kind: obstacle.ChainTooLong, Nodes: lists.Convert[int](chain), Need: float64(m.places(heads[last] + m.duration[last])), Limit: float64(limit)}
}

// lateness returns what the due dates cost if each node has the given start.
func (m *Model) lateness(starts []int) float64 {
	sum := 0.0
	for _, cost := range m.problem.NodeCosts {
		for node := range cost.LatestStart {
			sum += cost.Cost(int32(node), int32(min(starts[node]*m.unit+1, spec.MaxColor)))
		}
	}
	return sum
}

// preemptiveBound is the makespan if some nodes of a resource were all that had to take turns, could be interrupted, and
// could each use all of it to finish sooner. Always serving the longest tail is then optimal (Jackson, 1955).
func (m *Model) preemptiveBound(index int32, nodes []int32, heads, tails []int) int {
	capacity := m.resources[index].capacity
	if capacity != math.Trunc(capacity) { // the checker forgives more than the searches
		capacity *= 1 + 2e-9
	}
	waiting := make([]workload, len(nodes))
	for i, node := range nodes {
		u := m.uses[node][slices.IndexFunc(m.uses[node], func(u use) bool { return u.resource == index })]
		waiting[i] = workload{float64(heads[node]), float64(u.length) * u.demand / capacity, float64(tails[node] - u.length)}
	}
	slices.SortFunc(waiting, func(a, b workload) int { return cmp.Compare(a.head, b.head) })
	var (
		ready    byTail
		now, end float64
	)
	for len(waiting)+len(ready) > 0 {
		if len(ready) == 0 {
			now = max(now, waiting[0].head)
		}
		for ; len(waiting) > 0 && waiting[0].head <= now; waiting = waiting[1:] {
			heap.Push(&ready, waiting[0])
		}
		if first := &ready[0]; len(waiting) > 0 && now+first.left > waiting[0].head {
			first.left, now = first.left-(waiting[0].head-now), waiting[0].head
		} else {
			now += first.left
			end = max(end, now+first.tail)
			heap.Pop(&ready)
		}
	}
	// Each step above rounds by at most a part in 2^52, and there are at most three for each node.
	return int(math.Ceil(min(end*(1-1e-15*float64(len(nodes))), never)))
}

type workload struct{ head, left, tail float64 }

// byTail is a heap with the longest tail first.
type byTail []workload

func (h byTail) Len() int           { return len(h) }
func (h byTail) Less(i, j int) bool { return h[i].tail > h[j].tail }
func (h byTail) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *byTail) Push(x any)        { *h = append(*h, x.(workload)) }

func (h *byTail) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
