package shop

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// A tie is a node that starts a fixed time after the first of its task.
type tie struct {
	node   int32
	offset int
}

// maxFlips is how many of the orders within ties are tried both ways, in all combinations.
const maxFlips = 3

// withTies returns the models in which each set of tied nodes is one task. Two nodes come in the order of their pins, of
// the hint or of the arcs, except that the first few orders that may go either way are also tried the other way.
// A nil model has none.
func (m *Model) withTies(tied map[int32][]arc, hint []int32) []*Model {
	switch {
	case m == nil:
		return nil
	case len(tied) == 0:
		return []*Model{m}
	}
	var models []*Model
	keeps := func(u int32, a arc) bool {
		return hint != nil && min(hint[u], hint[a.node]) > 0 && int(max(hint[u]-hint[a.node], hint[a.node]-hint[u])) == a.lag*m.unit
	}
	// If the hint keeps some ties and not others, it is the others whose order is in doubt.
	allKept := true
	for u, arcs := range tied {
		allKept = allKept && !slices.ContainsFunc(arcs, func(a arc) bool { return a.lag > 0 && !keeps(u, a) })
	}
	for flips, free := 0, 0; flips < 1<<min(free, maxFlips); flips++ {
		joined, choice := *m, 0
		joined.untied, joined.release, joined.deadline = m, slices.Clone(m.release), slices.Clone(m.deadline)
		comesFirst := func(u int32, a arc) bool {
			first, settled := m.comesFirst(u, a.node, hint)
			if settled || !allKept && keeps(u, a) {
				return first
			}
			choice++
			return first != (flips>>(choice-1)&1 == 1)
		}
		if joined.joinTies(tied, comesFirst) {
			models = append(models, &joined)
		}
		free = max(free, choice)
	}
	return models
}

// joinTies reports whether all tasks can be placed.
func (m *Model) joinTies(tied map[int32][]arc, comesFirst func(u int32, a arc) bool) bool {
	offsets := make([]int, len(m.duration))
	m.ties, m.taskOf = map[int32][]tie{}, lists.Identity[int32](len(m.duration))
	seen := make([]bool, len(m.duration))
	for _, first := range m.tasks {
		if seen[first] || tied[first] == nil {
			continue
		}
		nodes := []int32{first}
		seen[first] = true
		for i := 0; i < len(nodes); i++ {
			u := nodes[i]
			for _, a := range tied[u] {
				if !seen[a.node] {
					if offsets[a.node] = offsets[u] + a.lag; a.lag > 0 && !comesFirst(u, a) {
						offsets[a.node] = offsets[u] - a.lag
					}
					seen[a.node], nodes = true, append(nodes, a.node)
				}
				if distance := offsets[a.node] - offsets[u]; distance != a.lag && distance != -a.lag {
					return false
				}
			}
		}
		slices.SortStableFunc(nodes, func(a, b int32) int { return offsets[a] - offsets[b] })
		task, earliest := nodes[0], offsets[nodes[0]]
		for _, node := range nodes {
			if offsets[node] -= earliest; node != task {
				m.taskOf[node], m.ties[task] = task, append(m.ties[task], tie{node, offsets[node]})
				m.release[task], m.deadline[task] = max(m.release[task], m.release[node]-offsets[node]), min(m.deadline[task], m.deadline[node]-offsets[node])
			}
		}
		if m.release[task] > m.deadline[task] {
			return false
		}
	}
	return m.liftArcs(offsets) && m.sortTasks() && m.tiesFit()
}

// comesFirst returns the likely order of two nodes, and whether it is the only one.
func (m *Model) comesFirst(u, v int32, hint []int32) (first, settled bool) {
	switch {
	case m.fixed(u) && m.fixed(v):
		return m.release[u] < m.release[v], true
	case leadsTo(m.successors[u], v), leadsTo(m.successors[v], u):
		return m.rank[u] < m.rank[v], true
	case hint != nil && hint[u] != 0 && hint[v] != 0:
		return hint[u] < hint[v], false
	}
	return m.rank[u] < m.rank[v], false
}

// liftArcs moves the arcs and the lags of tied nodes to their tasks, and reports whether those within a task hold.
func (m *Model) liftArcs(offsets []int) bool {
	lifted := make([][]arc, len(m.successors))
	for node, arcs := range m.successors {
		for _, a := range arcs {
			from, to, lag := m.taskOf[node], m.taskOf[a.node], a.lag+offsets[node]-offsets[a.node]
			if from != to {
				lifted[from] = append(lifted[from], arc{to, lag})
			} else if lag > 0 {
				return false
			}
		}
	}
	lags := m.lags
	m.successors, m.lags = lifted, nil
	for _, l := range lags {
		if l = (maxLag{m.taskOf[l.from], m.taskOf[l.to], l.lag + offsets[l.from] - offsets[l.to]}); l.from != l.to {
			m.lags = append(m.lags, l)
		} else if l.lag < 0 {
			return false
		}
	}
	return true
}

// tiesFit reports whether the nodes of each task leave each other room, after the last color that has a list or a
// capacity of its own. So a task that is moved far enough always fits.
func (m *Model) tiesFit() bool {
	bare := *m
	bare.choices, bare.linked = make([][]int, len(m.choices)), false
	s := bare.newSchedule()
	for task := range m.ties {
		if s.placeTied(task, m.horizon) != m.horizon {
			return false
		}
		s.remove(task)
	}
	return true
}

// length returns the time from a task's start to its last end.
func (m *Model) length(task int32) int {
	length := m.duration[task]
	for _, t := range m.tiesOf(task) {
		length = max(length, t.offset+m.duration[t.node])
	}
	return length
}

func (m *Model) withoutTies() *Model {
	if m.untied == nil {
		return m
	}
	return m.untied
}

func (m *Model) tiesOf(task int32) []tie {
	if m.ties == nil {
		return nil
	}
	return m.ties[task]
}
