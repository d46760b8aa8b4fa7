package plan

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// A fact is a node that has started, or whose slot has begun. No plan moves it. The zero value is a node that is none.
type fact struct {
	is bool
	// start and end are for a job with time. Until placeFacts, each is zero unless the data has it.
	start, end time.Time
}

// IsFact reports whether a node has started.
func (m *Model) IsFact(node int) bool { return m.facts != nil && m.facts[node].is }

// readFacts finds those of a job with time.
func (b builder) readFacts() error {
	axis, names := b.Colors.Axis(), b.Job.Nodes
	if axis == nil {
		return b.readBegunSlots()
	}
	started, err := b.times("nodes.started", names.Started, worktime.Beginning)
	if err != nil {
		return err
	}
	finished, err := b.times("nodes.finished", names.Finished, worktime.Ending)
	if err != nil {
		return err
	}
	var ends []sidecar.Value
	if names.Finished != "" {
		ends, _ = b.extra("", names.Finished) // which has just succeeded
	}
	b.facts = make([]fact, len(b.Nodes))
	for node, n := range b.Nodes {
		f := fact{start: started[node], end: finished[node]}
		if !f.end.IsZero() {
			f.end, _ = worktime.EndingSince(f.start, ends[node], axis.Zone)
		}
		if !f.start.IsZero() && !f.end.IsZero() && f.end.Before(f.start) {
			return fmt.Errorf("nodes.finished: %s has %s = %s, which is before its %s, %s: correct one of them", b.Nodes.Name(node),
				names.Finished, axis.EndValue(f.end), names.Started, axis.StartValue(f.start))
		}
		stored, planned := worktime.Beginning(n.Stored, axis.Zone)
		if f.start.IsZero() && planned && (!f.end.IsZero() && stored.Before(f.end) || f.end.IsZero() && names.Started == "" && b.Now.After(b.passesAt(stored))) {
			f.start = stored
		}
		f.is = !f.start.IsZero() || !f.end.IsZero()
		b.facts[node] = f
	}
	return nil
}

// placeFacts pins each fact of a job with time to its start and its resources, and gives it the duration up to its end.
func (b builder) placeFacts() {
	axis, p := b.Colors.Axis(), &b.Problem
	b.holdResources(func(int) bool { return true })
	planned := p.With(b.Assigned)
	if p.Pinned == nil {
		p.Pinned = make(coloring.Coloring, len(b.Nodes))
	}
	for node := range b.facts {
		f, work := &b.facts[node], planned.Durations[node]
		if !f.is {
			if color := b.Stored[node]; color != coloring.None && b.Job.Nodes.Started == "" && b.Job.Nodes.Finished != "" { // after which it may overrun
				b.changesAt(axis.Start(planned.Last(node, color) + 1))
			}
			continue
		}
		if f.start.IsZero() {
			f.start = f.end.Add(-time.Duration(work) * b.Job.Time.StepLength())
		}
		first := axis.Floor(f.start)
		if f.end.IsZero() {
			f.end = b.expectedEnd(f.start, b.dueEnd(planned, node, f.start))
		}
		p.Clock.Started[node], p.Pinned[node], b.Stored[node], p.Durations[node] = true, first, first, int(axis.Ceil(f.end)-first)
		for _, k := range p.Assign {
			for i := range k.Options[node] {
				k.Options[node][i].Duration = 0
			}
		}
	}
}

// dueEnd returns when a node that started at a time is due to end. One that began in closed time is taken to work until that
// is over, and pauses only afterward.
func (b builder) dueEnd(planned coloring.Problem, node int, start time.Time) time.Time {
	axis := b.Colors.Axis()
	first, calendars := axis.Floor(start), []coloring.Calendar{planned.Clock.Calendars[node]}
	for kind, k := range planned.Assign {
		for _, part := range b.Assigned.Of(kind, node) {
			if k.Calendars != nil {
				calendars = append(calendars, k.Calendars[part.Resource-1])
			}
		}
	}
	// What it has missed of its first step, it makes up in one more.
	work, missed := planned.Durations[node], start.Sub(axis.Start(first))
	if b.Job.Time.InDays() {
		missed = 0
	}
	if work == 0 {
		return start
	} else if missed > 0 {
		work++
	}
	last := first + coloring.Color(work-1)
	if opening, found := coloring.Place(calendars, first, 1, true); found && opening.First <= last && planned.Clock.Pauses[node] {
		if rest, found := coloring.Place(calendars, opening.First, int(last-opening.First)+1, true); found {
			last = rest.Last
		}
	}
	if missed > 0 {
		return axis.Start(last).Add(missed)
	}
	return axis.Start(last + 1)
}

// expectedEnd returns when a running node is taken to end. If it overruns, that is the next multiple of the grace after it was due.
// A job that does not know when nodes finish cannot tell.
func (b builder) expectedEnd(start, due time.Time) time.Time {
	if b.Job.Nodes.Finished == "" || !due.After(start) {
		return due
	}
	if grace := b.Job.Time.GraceLength(); b.Now.After(due) {
		due = due.Add((b.Now.Sub(due) + grace - 1).Truncate(grace))
	}
	b.changesAt(due)
	return due
}

// holdResources pins each fact to the resources that it is pinned to, or else has stored, or else to its only option. One that has
// none of those, or that need not hold any, is exempt, and what it has stored stays.
func (b builder) holdResources(needsAny func(node int) bool) {
	for kind := range b.Problem.Assign {
		k := &b.Problem.Assign[kind]
		k.Options, k.Pinned, k.Exempt = filled(k.Options, len(b.Nodes)), filled(k.Pinned, len(b.Nodes)), filled(k.Exempt, len(b.Nodes))
		var unknown []int
		for node := range b.Nodes {
			if !b.IsFact(node) {
				continue
			}
			options, parts := k.OptionsOf(node), b.heldBy(kind, node)
			if !needsAny(node) {
				parts = nil
			} else if len(parts) == 0 && len(options) > 0 && b.Job.Time != nil && b.facts[node].end.IsZero() {
				unknown = append(unknown, node)
			}
			k.Options[node], k.Pinned[node] = []coloring.Option{}, nil
			for _, part := range parts {
				option := coloring.Option{Resource: part.Resource}
				if i := slices.IndexFunc(options, func(o coloring.Option) bool { return o.Resource == part.Resource }); i >= 0 {
					option = options[i]
				}
				k.Options[node], k.Pinned[node] = append(k.Options[node], option), append(k.Pinned[node], part.Resource)
			}
			if len(parts) == 0 && len(options) > 0 && options[0].Duration > 0 {
				b.Problem.Durations[node] = slices.MinFunc(options, func(x, y coloring.Option) int { return x.Duration - y.Duration }).Duration
			}
			k.Exempt[node], k.Stored[node], b.Assigned[kind][node] = len(parts) == 0, k.Pinned[node], parts
		}
		if own := b.Kinds[kind]; len(unknown) > 0 {
			b.warn("%s: work has started with no open %s in %s, and so holds none, on %s: name it in that property", own.key(), own.Nodes.Label,
				cmp.Or(own.Pinned, own.Write.Property), b.Nodes.names(unknown))
		}
	}
}

func (b builder) heldBy(kind, node int) (parts []coloring.Part) {
	k, stored := &b.Problem.Assign[kind], b.Assigned[kind][node]
	pins := k.Pinned[node]
	if options := k.OptionsOf(node); len(pins) == 0 && len(options) == 1 && b.Kinds[kind].Stored(node).IsNull() {
		pins = []coloring.Resource{options[0].Resource}
	}
	for _, pin := range pins {
		parts = append(parts, coloring.Part{Resource: pin})
	}
	isPinned := func(part coloring.Part) bool { return slices.Contains(pins, part.Resource) }
	if len(stored) <= max(k.Split, 1) && (len(pins) == 0 || len(stored) == len(pins) && !slices.ContainsFunc(stored, func(part coloring.Part) bool { return !isPinned(part) })) {
		return stored // with its loads
	}
	return parts
}

// filled returns a list by node that may have been left out.
func filled[T any](list []T, nodes int) []T {
	if len(list) == 0 {
		return make([]T, nodes)
	}
	return list
}

// keepsStored reports whether a node is a fact that holds nothing of a kind, so that what it has stored is left alone.
func (m *Model) keepsStored(kind, node int) bool {
	return m.IsFact(node) && len(m.Assigned.Of(kind, node)) == 0
}

// warnOfFacts tells of the rules that facts break among themselves. It leaves out what only rounding them to steps would break.
func (a advisor) warnOfFacts() {
	if !slices.ContainsFunc(a.facts, func(f fact) bool { return f.is }) || a.Problem.Clock == nil {
		return
	}
	axis, p := a.Colors.Axis(), a.Problem
	colors := make(coloring.Coloring, len(a.Nodes))
	p.Durations, p.Clock, p.Pinned, p.MaxChanges, p.Assign = slices.Clone(p.Durations), nil, nil, nil, slices.Clone(p.Assign)
	for kind := range p.Assign {
		p.Assign[kind].Calendars = nil
	}
	for node, f := range a.facts {
		if f.is {
			if colors[node], p.Durations[node] = axis.Ceil(f.start), int(max(axis.Floor(f.end)-axis.Ceil(f.start), 0)); a.Job.Time.InDays() {
				colors[node], p.Durations[node] = a.Stored[node], a.Problem.Durations[node]
			}
			if p.Durations[node] == 0 && a.Problem.Durations[node] > 0 { // it lies within two steps, and so may seem to be out of order
				colors[node] = coloring.None
			}
		}
	}
	const most = 3
	var broken []string
	count := 0
	for fault := range coloring.Check(p, colors) {
		if fault.Kind != coloring.Uncolored {
			if count++; count <= most {
				broken = append(broken, a.words().describe(fault, a.Stored))
			}
		}
	}
	if count > 0 {
		a.warn("work that has started breaks rules, and stays as it is: %s", List("; ", most, count, func(i int) string { return broken[i] }))
	}
}

// FactsAreStale reports whether a fact has another start, end or resource than what is stored for it. That is no fault, and any
// run puts it right.
func (m *Model) FactsAreStale() bool {
	return m.Job.Time != nil && len(m.StoredPlan().Updates(m.IsFact)) > 0
}
