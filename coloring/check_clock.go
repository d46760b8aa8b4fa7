package coloring

import (
	"slices"
	"sort"
)

// This is the checker's reading of a Clock, and of the windows of nodes. The searches have theirs in packages calendar and assign.

// openUntil returns the last color of the stretch that a color is in. If that is closed, it returns None, and the first color of
// the next stretch if there is one.
func (c Calendar) openUntil(color Color) (last, next Color) {
	switch i := sort.Search(len(c), func(i int) bool { return c[i].Last >= color }); {
	case c == nil:
		return 2 * MaxColor, None
	case i == len(c):
		return None, None
	case c[i].First > color:
		return None, c[i].First
	default:
		return c[i].Last, None
	}
}

// lastOfWork returns the color in which an amount of work above 0 is done, if it begins at a color and goes on wherever all the
// calendars are open. It is None if they end before that.
func lastOfWork(calendars []Calendar, color Color, work int) Color {
	for {
		until, reopens := 2*MaxColor, color
		for _, calendar := range calendars {
			last, next := calendar.openUntil(color)
			if last == None && next == None {
				return None
			}
			until, reopens = min(until, last), max(reopens, next)
		}
		switch open := int(until) - int(color) + 1; {
		case reopens > color:
			color = reopens
		case open >= work || until == 2*MaxColor:
			return Color(min(int(color)+work-1, int(until)))
		default:
			color, work = until+1, work-open
		}
	}
}

func (p *Problem) pauses(node int) bool {
	return p.Clock != nil && marks(p.Clock.Pauses, node) && !p.Clock.started(node) && p.Durations != nil && p.Durations[node] > 1
}

// lastWithPauses is None if the node's calendars end before it does.
func (p *Problem) lastWithPauses(node int, first Color) Color {
	calendars := append(make([]Calendar, 0, 4), p.Clock.calendar(node))
	for kind := range p.Assign {
		for _, part := range p.assigned.Of(kind, node) {
			calendars = append(calendars, p.Assign[kind].calendar(part.Resource))
		}
	}
	return lastOfWork(calendars, first, p.Durations[node])
}

// closedTo returns the first color that a node needs and in which a calendar is closed, or None.
func (p *Problem) closedTo(node int, first Color, calendar Calendar) Color {
	switch until, _ := calendar.openUntil(first); {
	case p.isMilestone(node) || p.Clock.started(node):
	case until == None:
		return first
	case !p.pauses(node) && until < p.lastOf(node, first):
		return until + 1
	}
	return None
}

// timeFault returns what is wrong with a node's first color under its window and the clock, or a fault without a Kind.
func (p *Problem) timeFault(node int, first Color) Fault {
	fault := Fault{Node: node, Color: first}
	switch c := p.Clock; {
	case len(p.Earliest) > 0 && first < p.Earliest[node]:
		fault.Kind, fault.Amount = TooEarly, float64(p.Earliest[node])
	case c != nil && first < c.Now && (len(c.Grace) == 0 || c.Grace[node] != first):
		fault.Kind = InThePast
	case c != nil && p.closedTo(node, first, c.calendar(node)) != None:
		fault.Kind, fault.Amount = Closed, float64(p.closedTo(node, first, c.calendar(node)))
	case p.pauses(node) && p.lastWithPauses(node, first) == None:
		fault.Kind = Closed
	case len(p.Latest) > 0 && p.Latest[node] != None && p.lastOf(node, first) > p.Latest[node]:
		fault.Kind, fault.Amount = TooLate, float64(p.Latest[node])
	}
	return fault
}

// resourceTimeFault is timeFault for the calendar of a resource, where the node's own is open.
func (p *Problem) resourceTimeFault(kind, node int, first Color, resource Resource) Fault {
	if p.Assign[kind].Calendars == nil || first == None || p.closedTo(node, first, p.Clock.calendar(node)) != None {
		return Fault{}
	}
	if closed := p.closedTo(node, first, p.Assign[kind].calendar(resource)); closed != None {
		return Fault{Kind: ResourceClosed, Node: node, Color: closed, Resource: resource}
	}
	return Fault{}
}

// sparingFacts passes on the faults but those of a pair that has started. The checks of limits spare such nodes themselves.
func (c *Clock) sparingFacts(yield func(Fault) bool) func(Fault) bool {
	if c == nil || !slices.Contains(c.Started, true) {
		return yield
	}
	return func(fault Fault) bool {
		switch fault.Kind {
		case Clash, Overlap, GapTooSmall, NotApart, NotTogether, NotExactly, NotBefore, TooFar, ShortChangeover:
			return c.started(fault.Node) && c.started(fault.Other) || yield(fault)
		case BadSplit:
			return c.started(fault.Node) || yield(fault)
		default:
			return yield(fault)
		}
	}
}

// factsAloneAt reports whether all of a group's nodes that count in the window which ends at a color have started.
func (p *Problem) factsAloneAt(group []Member, window int, color Color, colors Coloring) bool {
	return p.Clock != nil && !slices.ContainsFunc(group, func(m Member) bool {
		first := colors[m.Node]
		return !p.Clock.started(m.Node) && first != None && !p.isMilestone(m.Node) && first <= color && int(color) < int(p.lastOf(m.Node, first))+max(window, 1)
	})
}

// Place returns the first stretch from a color on that an amount of work can occupy where all the calendars are open, in one piece
// or with pauses, or else false.
func Place(calendars []Calendar, from Color, work int, pauses bool) (Stretch, bool) {
	for work > 0 {
		first := lastOfWork(calendars, from, 1)
		last := lastOfWork(calendars, max(first, from), work)
		switch {
		case first == None || last == None || last > MaxColor:
			return Stretch{}, false
		case pauses || int(last-first)+1 == work:
			return Stretch{first, last}, true
		}
		from = last - Color(work) + 1 // since no later start ends sooner
	}
	return Stretch{from, from - 1}, true
}
