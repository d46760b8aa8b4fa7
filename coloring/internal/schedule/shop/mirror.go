package shop

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/profile"
)

// A mirror is a model with time running backward from an origin. Of the rules that tie the model to certain times, it has only the
// boundaries.
type mirror struct {
	*Model
	origin int
	// loose says that the model has such rules, so that a schedule may be the worse for its way through the mirror. Anchored lists
	// the nodes that have some of their own, and stay where they are.
	loose    bool
	anchored []int32
}

// tiedToTimes reports whether a valid schedule may break a rule once it is turned around.
func (m *Model) tiedToTimes() bool {
	return m.linked || m.ties != nil || m.lags != nil || m.problem.Capacities != nil || m.problem.MaxChanges != nil || m.dated || m.problem.Boundaries != nil
}

// newMirror returns that for schedules which are not much longer than a given one.
func (m *Model) newMirror(starts []int) *mirror {
	if !m.tiedToTimes() {
		return &mirror{Model: m.reversed()}
	}
	back := &mirror{origin: min(m.horizon, 4*m.makespan(starts)), loose: true}
	loose, problem, nodes := *cmp.Or(m.untied, m), *m.problem, len(m.duration)
	for node := range int32(nodes) {
		task := m.task(node)
		if m.tiesOf(task) != nil || m.deadline[task] < m.horizon-m.length(task) || m.choices[node] != nil ||
			len(m.links[node])+len(m.quotas[node]) > 0 || len(m.incoming[task]) > len(m.predecessors[task]) || len(m.outgoing[task]) > len(m.successors[task]) {
			back.anchored = append(back.anchored, node)
		}
	}
	problem.Boundaries, problem.Capacities, loose.resources = nil, nil, slices.Clone(loose.resources)
	for _, boundary := range slices.Backward(m.problem.Boundaries) {
		if time := back.origin - m.time(boundary); time > 0 {
			problem.Boundaries = append(problem.Boundaries, m.color(time))
		}
	}
	for i, r := range loose.resources {
		if len(r.free) > 1 { // it varies with the time
			loose.resources[i].free = profile.New(r.capacity)
		}
	}
	loose.problem, loose.linked, loose.lags = &problem, false, nil
	loose.release, loose.deadline, loose.choices = make([]int, nodes), slices.Repeat([]int{never}, nodes), make([][]int, nodes)
	back.Model = loose.reversed()
	return back
}

// waits returns those with which no node is later than an end, and no anchored one leaves its place in a schedule. It reuses a list.
func (m *mirror) waits(starts []int, end int, waits []int) []int {
	if !m.loose {
		return nil
	}
	origin := max(m.origin, end, m.makespan(starts))
	waits = waits[:0]
	for range starts {
		waits = append(waits, origin-end)
	}
	for _, node := range m.anchored {
		waits[node] = origin - starts[node] - m.duration[node]
	}
	return waits
}

func (m *Model) reversed() *Model {
	back := *m
	back.successors, back.separations = make([][]arc, len(m.duration)), make([][]separation, len(m.duration))
	for node, duration := range m.duration {
		for _, a := range m.predecessors[node] {
			back.successors[node] = append(back.successors[node], arc{a.node, a.lag - m.duration[a.node] + duration})
		}
		for _, apart := range m.separations[node] {
			longer := int32(duration - m.duration[apart.other])
			back.separations[node] = append(back.separations[node], separation{apart.other, apart.behind + longer, apart.ahead - longer})
		}
	}
	back.sortTasks()
	return &back
}
