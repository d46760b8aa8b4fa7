package assign

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/assign/flexible"
	"github.com/ssld/ssld/coloring/internal/core/calendar"
	"github.com/ssld/ssld/coloring/internal/core/spec"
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
	// The shop's times are the open ones since its origin, in the calendar that most nodes have. A machine that is open for less
	// than that has a pace above 1, by which its durations are longer.
	open   calendar.Joint
	origin int
	pace   []float64
}

// timeOf returns the shop's time at the beginning of a color.
func (f *flexibleShop) timeOf(color int) int { return f.open.Between(f.origin, color) }

// measureTime sets the origin, the calendar and the paces, and reports whether the clock then asks for nothing more.
func (f *flexibleShop) measureTime(resources []resource) (exact bool) {
	m := f.model
	common, ofAll := m.commonCalendar()
	f.open, f.origin, f.pace = f.open.With(common), m.firstRelease(), slices.Repeat([]float64{1}, len(resources))
	if m.clock == nil {
		return true
	}
	exact = ofAll && f.origin >= int(m.clock.Now)
	work := 0
	for node := range m.nodes {
		work += int(m.shortest[node])
		exact = exact && !m.started(node) && (common == nil || m.clock.MayPause(node) && !slices.ContainsFunc(m.before[node], func(a arc) bool { return a.idle > 0 }))
	}
	end := min(f.open.After(f.origin, 2*work/max(len(resources), 1)+1), m.last)
	for i, r := range resources {
		if r.calendar != nil {
			const slowest = 100
			exact, f.pace[i] = false, min(float64(f.timeOf(end)+1)/float64(slices.Clip(f.open).With(r.calendar).Between(f.origin, end)+1), slowest)
		}
	}
	return exact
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
	firstShared, planned, onMachines, longest, latest := int32(len(resources)), 0, 0, 0, 0
	for _, r := range slices.Concat(resources, m.shared) {
		f.Setups = append(f.Setups, r.setup)
	}
	p := m.problem
	f.whole = f.measureTime(resources) && len(m.kinds) <= min(f.kind+1, 1) && p.MaxChanges == nil && p.Boundaries == nil && !p.LimitsColors() &&
		!slices.ContainsFunc(resources, func(r resource) bool { return r.closed != nil })
	for node := range m.nodes {
		operation, left := f.operation(node, firstShared)
		if f.whole = f.whole && left == 0 && !m.hasSideRules(node, f.kind); operation.Options[0].Machine >= 0 {
			onMachines++
		}
		if f.Operations, latest = append(f.Operations, operation), max(latest, int(operation.Release)); !m.started(node) {
			planned++
		}
		for _, option := range operation.Options {
			longest += int(option.Duration)
		}
		for _, a := range m.before[node] {
			longest += a.idle
		}
	}
	if 2*onMachines < planned || latest+longest+int(m.nodes)*m.longestChangeover() > math.MaxInt32/4 || !f.Prepare() {
		return nil
	}
	return f
}

// operation also counts the node's uses that it leaves out.
func (f *flexibleShop) operation(node, firstShared int32) (o flexible.Operation, left int) {
	m := f.model
	o.Release, o.Deadline, left = int32(f.timeOf(m.release[node])), flexible.NoDeadline, len(m.uses[node])
	if m.started(node) { // of which only the rest is in the shop
		return f.startedOperation(node), left
	}
	if m.deadline[node] != never {
		o.Deadline = int32(f.timeOf(m.deadline[node]))
	}
	for _, a := range m.before[node] {
		o.Before = append(o.Before, flexible.Arc{Operation: a.node, Idle: int32(a.idle)})
	}
	if f.kind >= 0 && m.shortest[node] > 0 {
		for _, option := range m.kinds[f.kind].options[node] {
			o.Options = append(o.Options, flexible.Option{Machine: option.resource, Duration: int32(min(float64(option.duration)*f.pace[option.resource], spec.MaxColor))})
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

func (f *flexibleShop) startedOperation(node int32) flexible.Operation {
	m := f.model
	start := f.timeOf(m.release[node])
	rest := flexible.Option{Machine: -1, Duration: int32(f.timeOf(m.release[node]+int(m.shortest[node])) - start)}
	if f.kind >= 0 && rest.Duration > 0 && len(m.kinds[f.kind].options[node]) > 0 {
		rest.Machine = m.kinds[f.kind].options[node][0].resource
		return flexible.Operation{Options: []flexible.Option{rest}, Release: int32(start), Deadline: int32(start)}
	}
	return flexible.Operation{Options: []flexible.Option{rest}, Release: int32(start), Deadline: flexible.NoDeadline}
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
		s.Options[node], s.Starts[node] = operation.Options[0], int32(min(f.timeOf(p.start[node]), math.MaxInt32))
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
		if k := &m.kinds[f.kind]; s.Options[node].Machine >= 0 && int(s.Options[node].Machine) < len(k.resources) {
			m.partsIn(l.wishes, node)[k.offset] = k.option(node, s.Options[node].Machine)
		}
	}
	return l
}
