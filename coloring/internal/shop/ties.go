package shop

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/csr"
)

// A tie is a node that starts a fixed time after the first of its task.
type tie struct {
	node   int32
	offset int
}

// joinTies makes one task of each set of tied nodes, and reports whether all can be placed. Which of two nodes comes first
// is settled here once: as their pins or the plan have it, or else in the order of the arcs.
func (m *Model) joinTies(tied map[int32][]arc, plan []int32) bool {
	offsets := make([]int, len(m.duration))
	m.ties, m.taskOf = map[int32][]tie{}, csr.Identity(len(m.duration))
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
					if offsets[a.node] = offsets[u] + a.lag; m.comesFirst(a.node, u, plan) {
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
	}
	return m.liftArcs(offsets) && m.sortTasks() && m.tiesFit()
}

func (m *Model) comesFirst(u, v int32, plan []int32) bool {
	switch {
	case m.fixed(u) && m.fixed(v):
		return m.release[u] < m.release[v]
	case plan != nil && plan[u] != 0 && plan[v] != 0:
		return plan[u] < plan[v]
	}
	return m.rank[u] < m.rank[v]
}

// liftArcs moves the arcs of tied nodes to their tasks, and reports whether those within a task hold.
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
	m.successors = lifted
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

func (m *Model) tiesOf(task int32) []tie {
	if m.ties == nil {
		return nil
	}
	return m.ties[task]
}
