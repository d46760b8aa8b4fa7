package coloring

import (
	"cmp"
	"math"
	"slices"
)

// This is the checker's reading of resources and changeovers. The searches have theirs in package assign.

// A booking is a node on a resource, from its first color to its last, or with Extents from its first moment to its last.
type booking struct {
	node        int
	first, last Color
	load        float64
	started     bool
}

func compareBookings(a, b booking) int { return cmp.Or(cmp.Compare(a.first, b.first), a.node-b.node) }

// bookingOf returns false for a node that occupies nothing.
func (p *Problem) bookingOf(node int, colors Coloring, load float64) (booking, bool) {
	first := colors[node]
	if p.Extents != nil && p.exists(first) {
		return booking{node, p.Extents[first-1].First, p.Extents[first-1].Last, load, false}, true
	}
	return booking{node, first, p.lastOf(node, first), load, p.Clock.started(node)}, first > None && first <= MaxColor && !p.isMilestone(node)
}

// bookings returns those of each resource of a kind, in order. Entry 0 is empty.
func (p *Problem) bookings(kind int, colors Coloring) [][]booking {
	byResource := make([][]booking, p.Assign[kind].Count+1)
	for node := range colors {
		parts := p.assigned.Of(kind, node)
		for _, part := range parts {
			if len(parts) == 1 {
				part.Load = p.LoadOf(kind, node)
			}
			if b, occupies := p.bookingOf(node, colors, part.Load); occupies && part.Resource > 0 && int(part.Resource) < len(byResource) {
				byResource[part.Resource] = append(byResource[part.Resource], b)
			}
		}
	}
	for _, bookings := range byResource {
		slices.SortFunc(bookings, compareBookings)
	}
	return byResource
}

func (c *checker) checkResources() bool {
	for kind := range c.Assign {
		report := func(fault Fault) bool {
			if fault.Of = kind + 1; c.Extents != nil && fault.Color != None { // which is a moment
				fault.Color = c.colors[fault.Node]
			}
			return c.yield(fault)
		}
		for node, color := range c.colors {
			// A node without a color has that fault alone.
			if fault := c.partsFault(kind, node, c.assigned.Of(kind, node)); color != None && fault.Kind != "" && !report(fault) {
				return false
			}
			for _, part := range c.assigned.Of(kind, node) {
				if fault := c.resourceTimeFault(kind, node, color, part.Resource); fault.Kind != "" && !report(fault) {
					return false
				}
			}
		}
		times := c.changeoversOf(c.Assign[kind].Changeover, &c.Assign[kind])
		for resource, bookings := range c.bookings(kind, c.colors) {
			if len(bookings) > 0 && !c.checkBookings(&c.Assign[kind], Resource(resource), bookings, times, report) {
				return false
			}
		}
		if !c.checkKindRules(kind, c.colors, report) {
			return false
		}
	}
	return true
}

// partsFault returns what is wrong with a node's resources whatever its color, or a fault without a Kind.
func (p *Problem) partsFault(kind, node int, parts []Part) Fault {
	k, load, sum := &p.Assign[kind], p.LoadOf(kind, node), 0.0
	if len(parts) == 0 && !marks(k.Exempt, node) {
		return Fault{Kind: Unassigned, Node: node}
	}
	divided := true
	for i, part := range parts {
		if k.option(node, part.Resource).Resource == 0 {
			return Fault{Kind: NotAnOption, Node: node, Resource: part.Resource}
		}
		sum += part.Load
		divided = divided && part.Load > 0 && (load != math.Trunc(load) || part.Load == math.Trunc(part.Load)) && !hasResource(parts[:i], part.Resource)
	}
	if len(parts) > max(k.Split, 1) || len(parts) > 1 && (!divided || math.Abs(sum-load) > load*tolerance) {
		return Fault{Kind: BadSplit, Node: node, Amount: sum}
	}
	if len(parts) > 0 && len(k.Pinned) > 0 && len(k.Pinned[node]) > 0 && !sameResources(k.Pinned[node], parts, nil) {
		return Fault{Kind: OffResourcePin, Node: node}
	}
	return Fault{}
}

func hasResource(parts []Part, resource Resource) bool {
	return slices.ContainsFunc(parts, func(part Part) bool { return part.Resource == resource })
}

// sameResources compares two sets of resources, or of their values if there are any. One without a value is like no other.
func sameResources(some []Resource, parts []Part, values []float64) bool {
	alike := func(a, b Resource) bool {
		return a == b || min(a, b) > 0 && int(max(a, b)) <= len(values) && values[a-1] == values[b-1]
	}
	return !slices.ContainsFunc(some, func(r Resource) bool {
		return !slices.ContainsFunc(parts, func(part Part) bool { return alike(r, part.Resource) })
	}) && !slices.ContainsFunc(parts, func(part Part) bool {
		return !slices.ContainsFunc(some, func(r Resource) bool { return alike(r, part.Resource) })
	})
}

// left reports whether a node has other resources than its stored ones. One that had none, or has none, has left nothing.
func (k *ResourceKind) left(node int, parts []Part, values []float64) bool {
	return len(k.Stored) > 0 && len(k.Stored[node]) > 0 && len(parts) > 0 && !sameResources(k.Stored[node], parts, values)
}

// checkBookings reports at most one fault for each node on a resource, apart from its changeovers.
func (p *Problem) checkBookings(k *ResourceKind, resource Resource, bookings []booking, times changeoverTable, report func(Fault) bool) bool {
	var closed []Color
	if k.Closed != nil {
		closed = slices.Sorted(slices.Values(p.closedMoments(k.Closed[resource-1])))
	}
	var present []booking
	for _, b := range bookings {
		present = slices.DeleteFunc(present, func(other booking) bool { return other.last < b.first })
		load, rival, planned := b.load, -1, !b.started
		for _, other := range present {
			load, planned = load+other.load, planned || !other.started
			if rival < 0 && (!b.started || !other.started) && (k.Capacities == nil || marks(k.Alone, b.node) || marks(k.Alone, other.node)) {
				rival = other.node
			}
		}
		present = append(present, b)
		fault := Fault{Node: b.node, Color: b.first, Resource: resource}
		switch next, _ := slices.BinarySearch(closed, b.first); {
		case !b.started && next < len(closed) && closed[next] <= b.last:
			fault.Kind, fault.Color = ResourceClosed, closed[next]
		case rival >= 0:
			fault.Kind, fault.Node, fault.Other = ResourceTaken, rival, b.node
		case planned && k.Capacities != nil && load > k.Capacities[resource-1]*(1+tolerance):
			fault.Kind, fault.Amount = ResourceFull, load
		default:
			continue
		}
		if !report(fault) {
			return false
		}
	}
	return times.check(resource, bookings, report)
}

// A changeoverTable is a Changeover, which may be nil, with its Times by all their other fields.
type changeoverTable struct {
	*Changeover
	times map[ChangeoverTime]int
	clock *Clock
	kind  *ResourceKind
}

// changeoversOf takes that of a kind, or with an empty kind that of a rule.
func (p *Problem) changeoversOf(c *Changeover, kind *ResourceKind) changeoverTable {
	t := changeoverTable{Changeover: c, clock: p.Clock, kind: kind}
	if c != nil && c.Times != nil {
		t.times = make(map[ChangeoverTime]int, len(c.Times))
		for _, row := range c.Times {
			key := ChangeoverTime{From: row.From, To: row.To, Resource: row.Resource}
			t.times[key] = max(t.times[key], row.Time)
		}
	}
	return t
}

func (t changeoverTable) between(resource Resource, node, next int) int {
	from, to := t.Families[node], t.Families[next]
	if t.times == nil {
		return t.Time * int(oneIf(from != to))
	}
	if time, own := t.times[ChangeoverTime{From: from, To: to, Resource: resource}]; own {
		return time
	}
	return t.times[ChangeoverTime{From: from, To: to}]
}

// check passes over nodes that overlap, which have a fault of their own. Of facts that do, the one that ends last counts.
func (t changeoverTable) check(resource Resource, bookings []booking, report func(Fault) bool) bool {
	for before, i := 0, 1; t.Changeover != nil && i < len(bookings); i++ {
		a, b := bookings[before], bookings[i]
		if !a.started || !b.started || b.last > a.last {
			before = i
		}
		time := t.between(resource, a.node, b.node)
		if time == 0 || b.first <= a.last {
			continue
		}
		done := lastOfWork([]Calendar{t.clock.calendar(b.node), t.kind.calendar(resource)}, a.last+1, time)
		if (done == None || done >= b.first) && !report(Fault{Kind: ShortChangeover, Node: a.node, Other: b.node, Resource: resource, Amount: float64(time)}) {
			return false
		}
	}
	return true
}

// checkChangeovers looks at those of the Rules.
func (c *checker) checkChangeovers() bool {
	for index, rule := range c.Rules {
		times := c.changeoversOf(rule.Changeover, &ResourceKind{})
		for group := 0; rule.Changeover != nil && group < len(rule.Groups); group++ {
			if !times.check(0, c.lineOf(rule.Groups[group], c.colors), func(fault Fault) bool {
				fault.Rule, fault.Group = index, group
				return c.yield(fault)
			}) {
				return false
			}
		}
	}
	return true
}

// lineOf returns the bookings of a group's nodes, in order.
func (p *Problem) lineOf(group []Member, colors Coloring) (line []booking) {
	for _, node := range p.placed(group, colors) {
		if b, occupies := p.bookingOf(node, colors, 1); occupies {
			line = append(line, b)
		}
	}
	slices.SortFunc(line, compareBookings)
	return line
}
