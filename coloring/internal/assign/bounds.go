package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/calendar"
	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// Relaxes reports whether a valid plan stays valid if each node gets its shortest duration, so that what is proved of the problem
// without its resources holds with them too.
func Relaxes(p *spec.Problem) bool {
	if p.Clock != nil {
		return false
	}
	if !p.ChoosesDurations() {
		return true
	}
	for _, set := range p.Rules {
		for pair := range set.WithoutGroups().All {
			if pair.MaxGap > 0 {
				return false
			}
		}
	}
	return slices.IsSorted(p.Palette)
}

// Obstacle returns a node that has no place even by itself, or a kind with too few resources for all, or nil.
func (m *Model) Obstacle() *obstacle.Error {
	s := m.newState()
	for node := range m.nodes {
		if err := s.obstacleAt(node); err != nil {
			return err
		}
	}
	heads, tails := m.heads(), m.tails()
	for _, node := range m.order {
		switch head := heads[node]; {
		case !m.problem.RealTime:
		case head > m.last:
			return &obstacle.Error{Kind: obstacle.NoTimeFits, Nodes: []int{int(node)}}
		case head > m.deadline[node]:
			return &obstacle.Error{Kind: obstacle.NoTimeFits, Nodes: []int{int(node)}, Color: int32(head)}
		}
	}
	for i := range m.kinds {
		if need := m.spanFor(&m.kinds[i], heads, tails); need > m.last {
			return &obstacle.Error{Kind: obstacle.TooFewResources, Of: i + 1, Need: float64(need), Limit: float64(m.last)}
		}
	}
	return nil
}

// obstacleAt takes an empty state.
func (s *state) obstacleAt(node int32) *obstacle.Error {
	found := &obstacle.Error{Kind: obstacle.NoResourceFits, Nodes: []int{int(node)}}
	for i := range s.kinds {
		k := &s.kinds[i]
		if found.Of = i + 1; k.exempt(node) {
			continue
		}
		if !s.started(node) && k.Capacities != nil && s.shortest[node] > 0 && len(k.Options[node]) > 0 && k.mostLoad(node)*(1+rule.Slack) < k.load(node) {
			found.Need, found.Limit = k.load(node), k.mostLoad(node)
			return found
		}
		if len(k.options[node]) < max(len(k.pins(node)), 1) {
			return found
		}
	}
	if s.started(node) {
		return nil
	}
	if slices.ContainsFunc(s.uses[node], func(u use) bool { return u.load > s.shared[u.resource].mostRoom() }) {
		return &obstacle.Error{Kind: obstacle.Exhausted, Limit: spec.MaxColor}
	}
	// A third node may make room for it between two facts, by a shorter changeover.
	if s.problem.Extents != nil || len(s.quotas[node]) > 0 || s.earliest(node, 1, nil) <= s.latest(node) || s.clock != nil && s.longestChangeover() > 0 && s.deadline[node] != never {
		return nil
	}
	if s.clock != nil || s.hasWindow(node) {
		return &obstacle.Error{Kind: obstacle.NoTimeFits, Nodes: found.Nodes}
	}
	s.durations[node] = s.shortest[node]
	time := s.release[node]
	for tried := 0; time != tried; time = s.advance(node, time) {
		tried = time
	}
	if time > s.latest(node) {
		found.Kind, found.Of = obstacle.EmptyList, 0
	} else if i := slices.IndexFunc(s.kinds, func(k kind) bool { return k.Closed != nil && !k.exempt(node) }); i >= 0 {
		found.Of = i + 1
	}
	return found
}

// mostRoom returns what a resource has free after its last step.
func (r *resource) mostRoom() float64 {
	if r.free == nil {
		return 1
	}
	return r.free[len(r.free)-1].Free
}

// Bound returns a count or a span below which the resources take no plan.
func (m *Model) Bound() (bound int) {
	heads, tails := m.heads(), m.tails()
	for node := int32(0); node < m.nodes && m.problem.RealTime && m.problem.Objective == spec.Span; node++ {
		bound = max(bound, min(m.endFrom(node, heads[node])-1, m.last))
	}
	for i := range m.kinds {
		k := &m.kinds[i]
		if m.problem.Objective == spec.Span {
			bound = max(bound, m.spanFor(k, heads, tails))
			continue
		}
		// The nodes of one first color are all there at once.
		load, capacity := 0.0, 0.0
		for node := range m.nodes {
			if !k.exempt(node) && m.shortest[node] > 0 && !m.started(node) {
				load += k.load(node)
			}
		}
		for resource := range int32(k.Count) {
			capacity += k.capacity(resource + 1)
		}
		bound = max(bound, timeFor(load, capacity))
	}
	return bound
}

// timeFor returns how many colors some work fills at least.
func timeFor(work, capacity float64) int {
	if work == 0 || capacity == 0 {
		return 0
	}
	return int(math.Ceil(min(work/capacity*(1-4*rule.Slack), never)))
}

// spanFor bounds the span by the work that only some resources of a kind can do: all of them, and the options of each of the first
// few nodes that have other ones.
func (m *Model) spanFor(k *kind, heads, tails []int) (span int) {
	const maxWork = 4_000_000
	options := 1
	for _, own := range k.options {
		options += len(own)
	}
	sets := [][]bool{slices.Repeat([]bool{true}, len(k.resources))}
	byCount := slices.SortedStableFunc(slices.Values(k.options), func(a, b []part) int { return cmp.Compare(len(a), len(b)) })
	for i := 0; i < len(byCount) && len(sets)*options < maxWork && i*len(sets)*len(k.resources) < 100*maxWork; i++ {
		set := make([]bool, len(k.resources))
		for _, option := range byCount[i] {
			set[option.resource] = true
		}
		if !slices.ContainsFunc(sets, func(other []bool) bool { return slices.Equal(other, set) }) {
			sets = append(sets, set)
		}
	}
	var open calendar.Joint
	if common, ofAll := m.commonCalendar(); ofAll {
		open = open.With(common)
	}
	for _, set := range sets {
		work, capacity, head, tail := 0.0, 0.0, never, never
		for node, own := range k.options {
			if len(own) > 0 && m.shortest[node] > 0 && !m.started(int32(node)) && !slices.ContainsFunc(own, func(option part) bool { return !set[option.resource] }) {
				work += k.load(int32(node)) * float64(m.shortest[node])
				head, tail = min(head, heads[node]), min(tail, tails[node]-int(m.shortest[node]))
			}
		}
		for resource := 1; resource < len(set); resource++ {
			if set[resource] {
				capacity += k.capacity(int32(resource))
			}
		}
		if work > 0 {
			span = max(span, min(open.After(head, timeFor(work, capacity))-1+tail, never))
		}
	}
	return span
}
