package assign

import "github.com/ssld/ssld/coloring/internal/core/calendar"

// A queue makes some nodes of a list start in its order on each resource, where they would otherwise take any gap.
type queue struct {
	marked []bool
	// byKind and shared hold the start of the last such node on each resource.
	byKind [][]int
	shared []int
}

func (m *Model) newQueue(marked []bool) *queue {
	q := &queue{marked: marked, shared: make([]int, len(m.shared))}
	for i := range m.kinds {
		q.byKind = append(q.byKind, make([]int, len(m.kinds[i].resources)))
	}
	return q
}

func (q *queue) clear() {
	clear(q.shared)
	for _, starts := range q.byKind {
		clear(starts)
	}
}

// eachStart passes on the entry of each resource that a marked node has with some parts.
func (q *queue) eachStart(m *Model, node int32, parts []part, visit func(last *int)) {
	if !q.marked[node] || m.fixed(node) || m.shortest[node] == 0 {
		return
	}
	for i := range m.kinds {
		for _, p := range held(m.kinds[i].of(parts)) {
			visit(&q.byKind[i][p.resource])
		}
	}
	for _, u := range m.uses[node] {
		visit(&q.shared[u.resource])
	}
}

// isClosedFor reports whether a resource's calendar keeps a node from a start that its own leaves it.
func (m *Model) isClosedFor(node int32, resource calendar.Calendar, start int) bool {
	own, work, pauses := make(calendar.Joint, 0, 2).With(m.clock.CalendarOf(node)), int(m.shortest[node]), m.clock.MayPause(node)
	start = own.Place(start, work, pauses).From
	return own.With(resource).Place(start, work, pauses).From != start
}
