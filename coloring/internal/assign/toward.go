package assign

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// Stored returns the plan that changes are counted from. It does not know how a load was divided.
func (m *Model) Stored() spec.Plan {
	stored := spec.Plan{Colors: m.problem.Stored}
	for i := range m.kinds {
		byNode := make([][]spec.Part, m.nodes)
		for node := range m.nodes {
			for _, resource := range m.kinds[i].stored(node) {
				byNode[node] = append(byNode[node], spec.Part{Resource: resource})
			}
		}
		stored.Assignment = append(stored.Assignment, byNode)
	}
	return stored
}

// Changes counts those of a plan without a fault, as the problem's limit on them does.
func (m *Model) Changes(p spec.Plan) int { return m.stateOf(p).changes }

// Measure returns the count or the span of a plan without a fault, and its penalty.
func (m *Model) Measure(p spec.Plan) (cost int, penalty float64) {
	s := m.stateOf(p)
	return s.colorCost(), s.cost
}

func (m *Model) stateOf(p spec.Plan) *state {
	s := m.newState()
	s.load(new(m.planOf(p)))
	return s
}

// Toward returns a valid plan in which each node that is free to has its stored color and its stored resources back. Neither the
// count or the span, nor the penalty, rises.
func (m *Model) Toward(valid, stored spec.Plan) spec.Plan {
	s := m.stateOf(valid)
	switch m.problem.Objective {
	case spec.Span:
		s.ceiling = s.span()
	case spec.Count:
		s.colorLimit = len(s.classes)
	default:
	}
	s.toward(new(m.planOf(stored)))
	return m.export(&s.plan)
}

// toward is Toward for a whole state. A balanced plan keeps its colors.
func (s *state) toward(stored *plan) {
	const passes = 3
	order := slices.Clone(s.order)
	for pass, moved := 0, true; pass < passes && moved; pass++ {
		moved = false
		slices.Reverse(order) // a node that is to be later needs its successors out of the way first
		for _, node := range order {
			wish, before, count, changes := s.partsIn(stored.parts, node), s.distance(node, stored), s.partCount(node), s.changes
			nearer := func() bool {
				return s.distance(node, stored).below(before) && s.partCount(node) <= count && (s.sound() || s.changes <= changes)
			}
			moved = before.colors > 0 && !s.problem.Balance && s.tryMove(node, stored.start[node], wish, nearer) ||
				before.resources > 0 && s.tryMove(node, s.start[node], wish, nearer) || moved
		}
	}
}

// A distance counts the nodes that have left their colors in a plan, and those that have left their resources.
type distance struct{ colors, resources int }

func (d distance) below(other distance) bool {
	return cmp.Or(d.colors-other.colors, d.resources-other.resources) < 0
}

// distance returns that of one node, which is 0 if it has no start.
func (s *state) distance(node int32, stored *plan) distance {
	return s.distanceIn(&s.plan, node, stored)
}

func (m *Model) distanceIn(p *plan, node int32, stored *plan) (d distance) {
	if p.start[node] == 0 {
		return d
	}
	if stored.start[node] != 0 && stored.start[node] != p.start[node] {
		d.colors = 1
	}
	own := m.partsIn(p.parts, node)
	for i := range m.kinds {
		had, has := held(m.kinds[i].of(m.partsIn(stored.parts, node))), held(m.kinds[i].of(own))
		if len(had) > 0 && (len(had) != len(has) || slices.ContainsFunc(had, func(p part) bool { return !holds(has, p.resource) })) {
			d.resources = 1
		}
	}
	return d
}
