package shop

import (
	"maps"
	"slices"
)

// A maxLag says that one task starts at most lag after another. It is an arc backward, with the negative of that lag,
// which has no part in the order of a list.
type maxLag struct {
	from, to int32
	lag      int
}

// joinLags sets the outgoing and the incoming arcs.
func (m *Model) joinLags() {
	if m.outgoing, m.incoming = m.successors, m.predecessors; m.lags == nil {
		return
	}
	m.outgoing, m.incoming = slices.Clone(m.successors), slices.Clone(m.predecessors)
	for _, l := range m.lags {
		m.outgoing[l.to] = append(slices.Clip(m.outgoing[l.to]), arc{l.from, -l.lag})
		m.incoming[l.from] = append(slices.Clip(m.incoming[l.from]), arc{l.to, -l.lag})
	}
}

// withRigidLags returns some ties with one added for each lag that is no longer than its arc, or nil if there is none or no model.
func (m *Model) withRigidLags(tied map[int32][]arc) (rigid map[int32][]arc) {
	if m == nil {
		return nil
	}
	for _, l := range m.lags {
		if slices.Contains(m.successors[l.from], arc{l.to, l.lag}) {
			if rigid == nil {
				rigid = maps.Clone(tied)
			}
			rigid[l.from], rigid[l.to] = append(slices.Clip(rigid[l.from]), arc{l.to, l.lag}), append(slices.Clip(rigid[l.to]), arc{l.from, l.lag})
		}
	}
	return rigid
}

// withOrderedTiesAsLags returns a model with an arc and a lag for each tie whose nodes a chain of arcs puts in order, and the other
// ties. Two nodes cannot be one task if a third must come between them.
func (m *Model) withOrderedTiesAsLags(tied map[int32][]arc) (*Model, map[int32][]arc) {
	lagged, rest := *m, map[int32][]arc{}
	lagged.successors, lagged.lags = slices.Clone(m.successors), slices.Clip(m.lags)
	for _, u := range m.tasks {
		for _, a := range tied[u] {
			switch {
			case m.rank[u] > m.rank[a.node]:
			case m.chainFits(u, a):
				lagged.successors[u], lagged.lags = append(slices.Clip(lagged.successors[u]), a), append(lagged.lags, maxLag{u, a.node, a.lag})
			default:
				rest[u], rest[a.node] = append(rest[u], a), append(rest[a.node], arc{u, a.lag})
			}
		}
	}
	lagged.sortTasks()
	return &lagged, rest
}

// chainFits reports whether arcs lead from a node to the other end of its tie, and none of their chains is longer than the tie.
func (m *Model) chainFits(u int32, tie arc) bool {
	after := map[int32]int{u: 0}
	for _, task := range m.tasks[m.rank[u]:m.rank[tie.node]] {
		if time, reached := after[task]; reached {
			for _, a := range m.successors[task] {
				after[a.node] = max(after[a.node], time+a.lag)
			}
		}
	}
	time, reached := after[tie.node]
	return reached && time <= tie.lag
}

// maxPricedLags is how many lags a population can be expected to meet by selection alone.
const maxPricedLags = 4

// withoutFewLags returns a model without lags and ties, and the lags that its schedules must meet to be those of this one. A tie leaves
// an arc there. If there are many, or some nodes are tied to overlap, it returns the model as it is.
//
// A list can keep a lag only by putting the earlier node into a gap between those placed since, and a tight schedule has none.
func (m *Model) withoutFewLags() (*Model, []maxLag) {
	free := *m.withoutTies()
	lags := slices.Clip(free.lags)
	free.successors, free.lags = slices.Clone(free.successors), nil
	for _, task := range m.tasks {
		earlier := tie{node: task}
		for _, t := range m.tiesOf(task) {
			lag := t.offset - earlier.offset
			if lag < max(m.duration[earlier.node], 1) {
				return m, nil
			}
			free.successors[earlier.node] = append(slices.Clip(free.successors[earlier.node]), arc{t.node, lag})
			lags, earlier = append(lags, maxLag{earlier.node, t.node, lag}), t
		}
	}
	if len(lags) == 0 || len(lags) > maxPricedLags || !free.sortTasks() {
		return m, nil
	}
	return &free, lags
}

// excessOver returns the time by which a schedule exceeds some lags in all.
func excessOver(lags []maxLag, starts []int) (excess int) {
	for _, l := range lags {
		excess += max(starts[l.to]-starts[l.from]-l.lag, 0)
	}
	return excess
}

// mostDelays bounds the placements that one task may set off. Lags that contradict each other would never stop, while
// others are kept at the latest once their tasks have moved past all the rest.
func (m *Model) mostDelays() int { return 256 + 32*len(m.tasks) }

// placeFollowers keeps the lags of a newly placed task, and places at once each successor that may wait for less than the
// two take. Tasks that came between them in the list would mostly take the only starts that it has.
func (s *schedule) placeFollowers(l list, task int32) {
	s.keepLags(task)
	for _, back := range s.incoming[task][len(s.predecessors[task]):] {
		next, waiting := back.node, func(a arc) bool { return s.start[a.node] == unplaced }
		if s.start[next] == unplaced && !slices.ContainsFunc(s.predecessors[next], waiting) && s.start[task]-back.lag-s.ready(next) < s.length(task)+s.length(next) {
			s.placeListed(l, next)
			s.placeFollowers(l, next)
		}
	}
}

// keepLags delays the placed tasks that a newly placed one has left too far behind, and those that they push in turn.
// The arcs into tasks that have only one start may stay broken.
func (s *schedule) keepLags(task int32) {
	s.delayed = append(s.delayed[:0], task)
	for i := 0; i < len(s.delayed) && i < s.mostDelays(); i++ {
		from := s.delayed[i]
		s.work += 5 + 2*len(s.outgoing[from])
		for _, a := range s.outgoing[from] {
			if s.start[a.node] != unplaced && s.start[a.node] < s.start[from]+a.lag && !s.fixed(a.node) {
				s.remove(a.node)
				s.place(a.node, s.ready(a.node))
				s.delayed = append(s.delayed, a.node)
			}
		}
	}
}
