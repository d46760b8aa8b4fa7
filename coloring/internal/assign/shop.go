package assign

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/assign/flexible"
)

// A flexibleShop is the part of a model that package flexible takes: the arcs, the releases, and for each node the resources of one
// kind or else a shared one, where those take one node at a time.
type flexibleShop struct {
	*flexible.Shop
	model *Model
	// kind is the index of that kind, or -1. Its resources are the first machines, and the shared ones follow.
	kind int
	// whole says that the model has no other rule.
	whole bool
}

// flexibleShop returns nil unless most nodes are on its machines.
func (m *Model) flexibleShop() *flexibleShop {
	f := &flexibleShop{Shop: &flexible.Shop{Order: m.order}, model: m, kind: m.timed}
	if f.kind < 0 {
		f.kind = slices.IndexFunc(m.kinds, func(k kind) bool { return k.Capacities == nil })
	} else if m.kinds[f.kind].Capacities != nil {
		return nil
	}
	var resources []resource
	if f.kind >= 0 {
		resources = m.kinds[f.kind].resources
	}
	firstShared, onMachines, longest := int32(len(resources)), 0, 0
	for _, r := range slices.Concat(resources, m.shared) {
		f.Setups = append(f.Setups, r.setup)
	}
	p := m.problem
	f.whole = len(m.kinds) <= min(f.kind+1, 1) && p.MaxChanges == nil && p.Boundaries == nil && !p.LimitsColors() &&
		!slices.ContainsFunc(resources, func(r resource) bool { return r.closed != nil })
	for node := range m.nodes {
		operation, left := f.operation(node, firstShared)
		if f.whole = f.whole && left == 0 && !m.hasSideRules(node, f.kind); operation.Options[0].Machine >= 0 {
			onMachines++
		}
		f.Operations, longest = append(f.Operations, operation), longest+m.release[node]
		for _, option := range operation.Options {
			longest += int(option.Duration)
		}
		for _, a := range m.before[node] {
			longest += a.idle
		}
	}
	if 2*onMachines < int(m.nodes) || longest+int(m.nodes)*m.longestChangeover() > math.MaxInt32/4 || !f.Prepare() {
		return nil
	}
	return f
}

// operation also counts the node's uses that it leaves out.
func (f *flexibleShop) operation(node, firstShared int32) (o flexible.Operation, left int) {
	m := f.model
	o.Release, o.Deadline, left = int32(m.release[node]-1), int32(min(m.deadline[node]-1, flexible.NoDeadline)), len(m.uses[node])
	for _, a := range m.before[node] {
		o.Before = append(o.Before, flexible.Arc{Operation: a.node, Idle: int32(a.idle)})
	}
	if f.kind >= 0 && m.shortest[node] > 0 {
		for _, option := range m.kinds[f.kind].options[node] {
			o.Options = append(o.Options, flexible.Option{Machine: option.resource, Duration: option.duration})
		}
	}
	if o.Options != nil {
		return o, left
	}
	o.Options = []flexible.Option{{Machine: -1, Duration: m.shortest[node]}}
	for _, u := range m.uses[node] { // the last, since those with a changeover come after the others
		if m.shared[u.resource].free == nil && u.extra == 0 {
			o.Options[0].Machine, left = firstShared+u.resource, len(m.uses[node])-1
		}
	}
	return o, left
}

func (m *Model) hasSideRules(node int32, kind int) bool {
	return len(m.links[node])+len(m.quotas[node])+len(m.choices[node])+len(m.forbidden[node]) > 0 || m.deadline[node] != never ||
		slices.ContainsFunc(m.before[node], func(a arc) bool { return a.most != never }) ||
		kind >= 0 && len(m.kinds[kind].links[node])+len(m.kinds[kind].quotas[node]) > 0
}

func (m *Model) longestChangeover() (longest int) {
	for _, k := range m.kinds {
		longest = max(longest, k.Changeover.Longest())
	}
	for _, sequence := range m.problem.Sequences {
		longest = max(longest, sequence.Changeover.Longest())
	}
	return longest
}

// scheduleOf takes a plan in which every node has a start.
func (f *flexibleShop) scheduleOf(p *plan) flexible.Schedule {
	s := flexible.Schedule{Options: make([]flexible.Option, len(p.start)), Starts: make([]int32, len(p.start))}
	for node, operation := range f.Operations {
		s.Options[node], s.Starts[node] = operation.Options[0], int32(min(p.start[node]-1, math.MaxInt32))
		for _, option := range operation.Options[1:] {
			if option.Machine == f.model.partsIn(p.parts, int32(node))[f.model.kinds[f.kind].offset].resource {
				s.Options[node] = option
			}
		}
	}
	return s
}

// listOf returns the list that has a schedule's order and its machines.
func (f *flexibleShop) listOf(s flexible.Schedule) list {
	m, keys := f.model, make([]int, len(s.Starts))
	for node, start := range s.Starts {
		keys[node] = int(start)
	}
	l := m.listBy(keys)
	for node := int32(0); node < m.nodes && f.kind >= 0; node++ {
		if k := &m.kinds[f.kind]; int(s.Options[node].Machine) < len(k.resources) {
			m.partsIn(l.wishes, node)[k.offset] = k.option(node, s.Options[node].Machine)
		}
	}
	return l
}
