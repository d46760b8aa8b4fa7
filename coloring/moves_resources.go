package coloring

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// resourceChoices finds a mover's node its resources in each color. It changes the mover's own copy of the assignment.
type resourceChoices struct {
	*mover
	kinds []kindChoices
	timed int
}

// kindChoices is what holds for one kind whatever the node's color.
type kindChoices struct {
	own []Part
	// options has the node's own resources first.
	options []Option
	// others holds the bookings of the other nodes, and ruledOut the fault of each option that breaks a pin or a rule.
	others   [][]booking
	ruledOut map[Resource]Fault
	times    changeoverTable
}

func (m *mover) newResourceChoices() resourceChoices {
	c, given := resourceChoices{m, make([]kindChoices, len(m.Assign)), m.timedKind()}, m.assigned
	if len(m.Assign) == 0 {
		return c
	}
	m.assigned = make(Assignment, len(m.Assign))
	for kind := range m.Assign {
		m.assigned[kind] = make([][]Part, len(m.colors))
		for node := range m.colors {
			m.assigned[kind][node] = given.Of(kind, node)
		}
	}
	m.Problem = m.With(m.assigned) // for durations of its own too
	for kind := range m.Assign {
		c.kinds[kind] = m.newKindChoices(kind)
	}
	return c
}

func (m *mover) newKindChoices(kind int) kindChoices {
	k, own, colors := &m.Assign[kind], m.assigned[kind][m.node], slices.Clone(m.colors)
	c := kindChoices{own: own, options: slices.Clone(k.OptionsOf(m.node)), ruledOut: map[Resource]Fault{}, times: m.changeoversOf(k.Changeover, k)}
	slices.SortStableFunc(c.options, func(a, b Option) int {
		return cmp.Compare(oneIf(hasResource(own, b.Resource)), oneIf(hasResource(own, a.Resource)))
	})
	m.assigned[kind][m.node], colors[m.node] = nil, 1
	c.others = m.bookings(kind, colors)
	standing := map[Fault]bool{}
	m.checkKindRules(kind, colors, func(fault Fault) bool { standing[fault] = true; return true })
	for _, option := range c.options {
		m.assigned[kind][m.node] = []Part{{Resource: option.Resource}}
		m.checkKindRules(kind, colors, func(fault Fault) bool {
			if !standing[fault] {
				c.ruledOut[option.Resource] = fault
			}
			return standing[fault]
		})
		if len(k.Pinned) > 0 && len(k.Pinned[m.node]) > 0 && !slices.Contains(k.Pinned[m.node], option.Resource) {
			c.ruledOut[option.Resource] = Fault{Kind: OffResourcePin, Node: m.node}
		}
	}
	m.assigned[kind][m.node] = own
	return c
}

// objections gives the node resources for its present color, and lists what still stands in the way.
func (c resourceChoices) objections() (parts [][]Part, found []Objection) {
	if len(c.kinds) == 0 {
		return nil, c.mover.objections()
	}
	if c.timed < 0 || len(c.kinds[c.timed].options) == 0 {
		return c.objectionsWith(nil)
	}
	// The duration depends on the resource, and all else on the duration.
	options := c.kinds[c.timed].options
	for i := range options {
		if parts, found = c.objectionsWith(options[i : i+1]); len(found) == 0 {
			return parts, nil
		}
	}
	return c.objectionsWith(options)
}

// objectionsWith leaves the kind that has durations only some of its options.
func (c resourceChoices) objectionsWith(timedOptions []Option) (parts [][]Part, found []Objection) {
	parts = make([][]Part, len(c.kinds))
	for i := range c.kinds {
		kind := (max(c.timed, 0) + i) % len(c.kinds)
		options := c.kinds[kind].options
		if kind == c.timed {
			options = timedOptions
		}
		var refusal Objection
		if parts[kind], refusal = c.choose(kind, options); parts[kind] == nil && !marks(c.Assign[kind].Exempt, c.node) {
			found = append(found, refusal)
		}
		if c.assigned[kind][c.node] = parts[kind]; parts[kind] == nil {
			c.assigned[kind][c.node] = c.kinds[kind].own
		}
	}
	return parts, slices.Concat(c.mover.objections(), found, c.leftBehind())
}

// leftBehind lists the changeovers that become too short on the node's own resource, once it is no longer between two others.
func (c resourceChoices) leftBehind() (found []Objection) {
	for kind, choices := range c.kinds {
		if choices.times.Changeover == nil || len(choices.own) != 1 || c.Assign[kind].option(c.node, choices.own[0].Resource).Resource == 0 {
			continue
		}
		resource := choices.own[0].Resource
		line := choices.others[resource]
		if own, occupies := c.bookingOf(c.node, c.colors, 1); occupies && hasResource(c.assigned[kind][c.node], resource) {
			line = withBooking(line, own)
		}
		for _, o := range c.changeoversIn(choices.times, resource, line) {
			if o.Of = kind + 1; len(o.Blockers) == 2 {
				found = append(found, o)
			}
		}
	}
	return found
}

// choose returns parts that are free among some options, or else the reasons. It leaves the node the duration that goes with those
// parts, or with the first option.
func (c resourceChoices) choose(kind int, options []Option) ([]Part, Objection) {
	k, own, load := &c.Assign[kind], c.kinds[kind].own, c.LoadOf(kind, c.node)
	refusal := Objection{Fault: Fault{Kind: Unassigned, Node: c.node, Color: c.colors[c.node], Of: kind + 1}}
	if len(own) > 1 && c.partsFault(kind, c.node, own).Kind == "" &&
		!slices.ContainsFunc(own, func(part Part) bool { fault, _ := c.refuse(kind, part); return fault.Kind != "" }) {
		return own, refusal
	}
	var spaces []Part
	for _, option := range options {
		c.takeDuration(kind, option)
		whole := Part{option.Resource, load}
		fault, blockers := c.refuse(kind, whole)
		switch {
		case fault.Kind == "" && c.partsFault(kind, c.node, []Part{whole}).Kind == "":
			return []Part{whole}, refusal
		case fault.Kind == "":
			spaces = append(spaces, whole)
			continue
		case fault.Kind == ResourceFull:
			spaces = append(spaces, Part{option.Resource, k.Capacities[option.Resource-1] - (fault.Amount - load)})
		}
		refusal.Refusals, refusal.Blockers = append(refusal.Refusals, fault), append(refusal.Blockers, blockers...)
	}
	if len(options) > 0 {
		c.takeDuration(kind, options[0])
	}
	refusal.Blockers = lists.Distinct(refusal.Blockers)
	return c.divide(kind, spaces), refusal
}

func (c resourceChoices) takeDuration(kind int, option Option) {
	if c.Assign[kind].Calendars != nil { // over whose closed colors it may pause
		c.assigned[kind][c.node] = []Part{{Resource: option.Resource}}
	}
	if kind == c.timed {
		c.Durations[c.node] = c.durationOn(c.node, option)
	}
}

// divide splits the node's load among the fewest of some spaces, or returns nil.
func (c resourceChoices) divide(kind int, spaces []Part) []Part {
	load := c.LoadOf(kind, c.node)
	slices.SortStableFunc(spaces, func(a, b Part) int { return cmp.Compare(b.Load, a.Load) })
	for count := 2; count <= min(c.Assign[kind].Split, len(spaces)); count++ {
		parts, rest := slices.Clone(spaces[:count]), load
		for i := range parts {
			least := min(load/float64(count), 1, spaces[count-1].Load) // which each later part must get
			if parts[i].Load = min(parts[i].Load, rest-least*float64(count-1-i)); load == math.Trunc(load) {
				parts[i].Load = math.Floor(parts[i].Load)
			}
			rest -= parts[i].Load
		}
		if c.partsFault(kind, c.node, parts).Kind == "" {
			return parts
		}
	}
	return nil
}

// refuse returns why the node cannot have a part in its present color and who is in the way, or a fault without a Kind.
func (c resourceChoices) refuse(kind int, part Part) (fault Fault, blockers []int) {
	k, choices := &c.Assign[kind], &c.kinds[kind]
	if fault = choices.ruledOut[part.Resource]; fault.Kind == "" {
		fault = c.resourceTimeFault(kind, c.node, c.colors[c.node], part.Resource)
	}
	if own, occupies := c.bookingOf(c.node, c.colors, part.Load); occupies && fault.Kind == "" {
		var near []booking
		for _, other := range choices.others[part.Resource] {
			if other.first <= own.last && other.last >= own.first {
				other.first = max(other.first, own.first)
				near, blockers = append(near, other), append(blockers, other.node)
			}
		}
		c.checkBookings(k, part.Resource, withBooking(near, own), changeoverTable{}, func(found Fault) bool {
			if fault.Kind == "" || fault.Kind == ResourceFull && (found.Kind != ResourceFull || found.Amount > fault.Amount) {
				fault = found
			}
			return true
		})
		if fault.Kind == "" && k.Changeover != nil {
			for _, o := range c.changeoversIn(choices.times, part.Resource, withBooking(choices.others[part.Resource], own)) {
				if len(o.Blockers) == 1 {
					fault, blockers = o.Fault, o.Blockers
				}
			}
		}
	}
	if fault.Kind == ResourceClosed {
		blockers = nil
	}
	fault.Of, fault.Resource = kind+1, part.Resource
	return fault, blockers
}

func withBooking(bookings []booking, b booking) []booking {
	bookings = append(slices.Clone(bookings), b)
	slices.SortFunc(bookings, compareBookings)
	return bookings
}

// changeoversIn lists those that are too short: the node's own, and that of the two between which it was.
func (m *mover) changeoversIn(times changeoverTable, resource Resource, line []booking) (found []Objection) {
	times.check(resource, line, func(fault Fault) bool {
		if fault.Node == m.node || fault.Other == m.node {
			found = append(found, Objection{Fault: fault, Blockers: []int{m.partner(fault.Node, fault.Other)}})
		} else if m.colors[fault.Node] < m.origin && m.origin < m.colors[fault.Other] {
			found = append(found, Objection{Fault: fault, Blockers: lists.Distinct([]int{fault.Node, fault.Other})})
		}
		return true
	})
	return found
}

// shortChangeovers lists those under the problem's Rules.
func (m *mover) shortChangeovers() (found []Objection) {
	for index, rule := range m.Rules {
		for group := 0; rule.Changeover != nil && group < len(rule.Groups); group++ {
			if !slices.ContainsFunc(rule.Groups[group], func(member Member) bool { return member.Node == m.node }) {
				continue
			}
			for _, o := range m.changeoversIn(m.changeoversOf(rule.Changeover, &ResourceKind{}), 0, m.lineOf(rule.Groups[group], m.colors)) {
				o.Rule, o.Group = index, group
				found = append(found, o)
			}
		}
	}
	return found
}

// resourceEdges lists the colors at which the node would be just clear of another on one of its options.
func (m *mover) resourceEdges() (colors []Color) {
	for kind := range m.Assign {
		bookings := m.bookings(kind, m.colors)
		for _, option := range m.Assign[kind].OptionsOf(m.node) {
			for _, b := range bookings[option.Resource] {
				if b.node != m.node {
					colors = append(colors, b.last+1, b.first-Color(m.durationOn(m.node, option)))
				}
			}
		}
	}
	return colors
}
