package coloring

import (
	"errors"
	"fmt"
	"slices"
)

// A Stretch is the colors from First to Last.
type Stretch struct{ First, Last Color }

// A Calendar lists the stretches in which work can be done, in increasing order and with a closed color between each two. A nil
// Calendar is always open, and any other is closed after its last stretch. Its cost does not depend on how long they are.
type Calendar []Stretch

// A Clock makes the colors of a problem moments of real time, of which some are closed and some are past. Each list is empty, or
// has an entry for every node.
//
// A node runs only in colors that are open in its own calendar and in those of all its resources. A changeover counts only the
// colors that are open for the later node and for the resource, and a gap counts all.
//
// It excludes a Palette, MaxColors, Boundaries, Capacities, and rules with By or a Modulo. LeastPenalty needs no bound with it.
type Clock struct {
	// Calendars holds each node's. Nodes may share one.
	Calendars []Calendar
	// Pauses marks the nodes that stop over closed colors and go on afterward. Such a node's duration counts open colors, and it
	// occupies the closed ones between them too. Any other must fit into one open stretch.
	Pauses []bool
	// Now is the first color that a node may have. Grace holds an earlier one that each may have all the same, or None.
	Now   Color
	Grace Coloring
	// Started marks the nodes that are facts. Each must be pinned to its color and to its resources, and occupies just its
	// duration. No calendar, list or limit on its colors applies to it, and what such nodes break among themselves is no fault.
	Started []bool
	// Frozen marks the nodes that keep what they have in Options.Start, or in the plan to repair, unless a rule forces them away.
	// A bound or a claim to be optimal may then hold only among the plans that keep them.
	Frozen []bool
}

func (c *Clock) started(node int) bool { return c != nil && marks(c.Started, node) }

func (c *Clock) calendar(node int) Calendar {
	if c == nil || node >= len(c.Calendars) {
		return nil
	}
	return c.Calendars[node]
}

func (k *ResourceKind) calendar(resource Resource) Calendar {
	if resource < 1 || int(resource) > len(k.Calendars) {
		return nil
	}
	return k.Calendars[resource-1]
}

// Last returns the last color that a node occupies if it has a first one, with the resources that With has given it.
func (p Problem) Last(node int, first Color) Color { return p.lastOf(node, first) }

func (p *Problem) hasWindows() bool {
	return p.Earliest.Highest() != None || p.Latest.Highest() != None
}

// inRealTime reports whether the problem has a Clock, or windows that are too long to be stated as lists of colors.
func (p *Problem) inRealTime() bool {
	const mostListed = 1024
	return p.Clock != nil || p.hasWindows() && p.Durations != nil && p.lastColor() > mostListed
}

func (p Problem) validateClock() error {
	nodes, c := p.Graph.Nodes(), p.Clock
	wrongLength := func(length int) bool { return length != 0 && length != nodes }
	noColor := func(color Color) bool { return color < None || color > MaxColor }
	switch {
	case wrongLength(len(p.Earliest)), wrongLength(len(p.Latest)), slices.ContainsFunc(p.Earliest, noColor), slices.ContainsFunc(p.Latest, noColor):
		return fmt.Errorf("the earliest and the latest colors need one entry, from 1 to %d or None, for each of the %d nodes", MaxColor, nodes)
	case c == nil && slices.ContainsFunc(p.Assign, func(k ResourceKind) bool { return k.Calendars != nil }):
		return errors.New("the calendars of resources need a Clock")
	case c == nil:
		return nil
	case slices.ContainsFunc([]int{len(c.Calendars), len(c.Pauses), len(c.Grace), len(c.Started), len(c.Frozen)}, wrongLength):
		return fmt.Errorf("each list of the clock needs one entry for each of the %d nodes", nodes)
	case noColor(c.Now), slices.ContainsFunc(c.Grace, noColor):
		return fmt.Errorf("the clock's Now and Grace must be colors from 1 to %d, or None", MaxColor)
	case p.Palette != nil, p.MaxColors > 0, p.Boundaries != nil, p.Capacities != nil, p.Extents != nil, p.comparesValues():
		return errors.New("a clock excludes a Palette, MaxColors, Boundaries, Capacities, Extents, By and Modulo")
	}
	return errors.Join(p.validateCalendars(), p.validateStarted())
}

// comparesValues reports whether any rule on colors has By or a Modulo.
func (p *Problem) comparesValues() bool {
	return slices.ContainsFunc(p.Rules, func(r Rule) bool { return !r.countsPlaces() }) ||
		slices.ContainsFunc(p.Penalties, func(penalty Penalty) bool { return penalty.Rule != nil && !penalty.Rule.countsPlaces() })
}

func (p Problem) validateCalendars() error {
	calendars, seen := slices.Clip(p.Clock.Calendars), map[calendarID]bool{}
	for i, k := range p.Assign {
		switch calendars = append(calendars, k.Calendars...); {
		case k.Calendars != nil && len(k.Calendars) != k.Count:
			return fmt.Errorf("kind of resource %d: the calendars need one entry for each of the %d resources", i, k.Count)
		case k.Calendars != nil && k.Split > 1 && slices.Contains(p.Clock.Pauses, true):
			return fmt.Errorf("kind of resource %d: the parts of a split node cannot pause apart from each other, so calendars, Split and Pauses exclude each other", i)
		}
	}
	for _, calendar := range calendars {
		for i := 0; i < len(calendar) && !seen[calendar.id()]; i++ {
			if s := calendar[i]; s.First < 1 || s.Last < s.First || s.Last > MaxColor || i > 0 && s.First <= calendar[i-1].Last+1 {
				return fmt.Errorf("a calendar needs stretches of the colors 1 to %d, in increasing order and with a closed color between each two", MaxColor)
			}
		}
		seen[calendar.id()] = true
	}
	return nil
}

// A calendarID is the same for the calendars that share their memory.
type calendarID struct {
	first  *Stretch
	length int
}

func (c Calendar) id() calendarID {
	if len(c) == 0 {
		return calendarID{}
	}
	return calendarID{&c[0], len(c)}
}

func (p Problem) validateStarted() error {
	for node, started := range p.Clock.Started {
		if started && (p.Pinned == nil || p.Pinned[node] == None) {
			return fmt.Errorf("node %d has started, and so must be pinned to its color", node)
		}
		for i := 0; started && i < len(p.Assign); i++ {
			switch k := &p.Assign[i]; {
			case marks(k.Exempt, node):
			case len(k.Pinned) == 0 || len(k.Pinned[node]) == 0:
				return fmt.Errorf("node %d has started, and so must be pinned to its resources of kind %d, or be exempt", node, i)
			case len(k.Pinned[node]) > 1 && !sameResources(k.Pinned[node], p.assigned.Of(i, node), nil):
				return fmt.Errorf("node %d has started on several resources of kind %d, so With must say how its load is divided", node, i)
			}
		}
	}
	return nil
}

// MaxExtents is the most colors that may have Extents.
const MaxExtents = 1024

func (p Problem) validateExtents() error {
	switch last := p.lastColor(); {
	case p.Extents == nil:
	case len(p.Extents) != int(last) || last > MaxExtents,
		slices.ContainsFunc(p.Extents, func(s Stretch) bool { return s.First < 1 || s.Last < s.First || s.Last > last }):
		return fmt.Errorf("the extents need one entry for each of up to %d colors, with moments from 1 to their number", MaxExtents)
	case p.Durations != nil, p.timedKind() >= 0, p.hasChangeovers():
		return errors.New("the extents exclude durations and changeovers")
	}
	return nil
}

// closedMoments returns those that some closed colors of a resource cover.
func (p *Problem) closedMoments(closed []Color) (moments []Color) {
	if p.Extents == nil {
		return closed
	}
	for _, color := range closed {
		for i := None; p.exists(color) && p.Extents[color-1].First+i <= p.Extents[color-1].Last; i++ {
			moments = append(moments, p.Extents[color-1].First+i)
		}
	}
	return moments
}
