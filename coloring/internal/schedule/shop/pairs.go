package shop

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// addPairs turns the rules and the gaps into arcs, separations and links. It returns the pairs that must start a fixed time
// apart, each from both ends, with that time as its lag.
func (m *Model) addPairs() (tied map[int32][]arc) {
	tied = map[int32][]arc{}
	for _, set := range m.problem.HardPairs() {
		if set.Graph != nil && set.Gaps == nil { // of which the resources say all
			continue
		}
		step, around, rising := set.Relation.Scale.Step(), placesAround(set.Relation.Scale), slices.IsSorted(set.Relation.Scale.Values)
		for pair := range set.All {
			u, v, relation := pair.U, pair.V, set.Of(pair)
			switch timing, timed := relation.Timing(step); {
			case !timed:
				if m.addLink(u, v, relation, around); relation.Kind == rule.Before && rising {
					m.successors[u] = append(m.successors[u], arc{v, 1})
				}
			case relation.Kind == rule.Before:
				m.successors[u] = append(m.successors[u], arc{v, m.duration[u] + timing.Idle/m.unit})
				if timing.Limited {
					m.lags = append(m.lags, maxLag{u, v, m.duration[u] + timing.MostIdle/m.unit})
				}
			case relation.Kind == rule.Apart:
				m.separate(u, v, timing.Idle/m.unit, timing.BackIdle/m.unit)
			default:
				tied[u], tied[v] = append(tied[u], arc{v, timing.Offset / m.unit}), append(tied[v], arc{u, timing.Offset / m.unit})
			}
		}
	}
	return tied
}

func (m *Model) addLink(u, v int32, relation rule.Relation, around int) {
	m.links[u], m.links[v] = append(m.links[u], link{v, &relation, around}), append(m.links[v], link{u, new(relation.Reversed()), around})
	m.linked = true
}

// separate records the idle times after u and after v, if there is any.
func (m *Model) separate(u, v int32, afterU, afterV int) {
	if afterU+afterV > 0 {
		uFirst, vFirst := int32(m.duration[u]+afterU), int32(m.duration[v]+afterV)
		m.separations[u] = append(m.separations[u], separation{v, uFirst, vFirst})
		m.separations[v] = append(m.separations[v], separation{u, vFirst, uFirst})
	}
}

// addMachines takes over the problem's resources, and makes a separation of each other pair that may not overlap.
func (m *Model) addMachines() {
	for _, nodes := range m.problem.Resources {
		m.addResource(&rule.Quota{Nodes: nodes, Limit: 1}, 0)
	}
	for v := range int32(len(m.duration)) {
		for _, u := range m.problem.Unshared.Neighbors(v) {
			m.separations[v] = append(m.separations[v], separation{u, int32(m.duration[v]), int32(m.duration[u])})
		}
	}
}
