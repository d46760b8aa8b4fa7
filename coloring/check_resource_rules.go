package coloring

import (
	"cmp"
	"maps"
	"slices"
)

// This is the checker's reading of the rules and the penalties of a kind of resource. Only the resources that exist count, and
// only those of nodes whose colors do.

// A kindReader reads them by the problem whose colors are the resources.
type kindReader struct {
	*Problem
	kind      int
	colors    Coloring
	resources *Problem
}

func (p *Problem) readKind(kind int, colors Coloring) kindReader {
	return kindReader{p, kind, colors, p.asColors(&p.Assign[kind])}
}

func (r kindReader) partsOf(node int) []Part {
	parts := r.assigned.Of(r.kind, node)
	unknown := func(part Part) bool { return part.Resource < 1 || int(part.Resource) > r.Assign[r.kind].Count }
	switch {
	case !r.exists(r.colors[node]):
		return nil
	case slices.ContainsFunc(parts, unknown):
		return slices.DeleteFunc(slices.Clone(parts), unknown)
	}
	return parts
}

// costliest returns the most that any two resources of a pair cost.
func (r kindReader) costliest(penalty *Penalty, pair Pair, backGap float64) (cost float64) {
	own, theirs := r.partsOf(pair.Node), r.partsOf(pair.Other)
	pair.Node, pair.Other = 0, 1
	for _, a := range own {
		for _, b := range theirs {
			cost = max(cost, r.resources.pairCost(penalty, pair, backGap, Coloring{Color(a.Resource), Color(b.Resource)}))
		}
	}
	return cost
}

// A crowd is the nodes of a group that have one resource, or one value of the resources.
type crowd struct {
	resource Resource
	nodes    []int
	units    int
}

// crowds returns those that are over a group's limit.
func (r kindReader) crowds(rule *Rule, group int) (over []crowd) {
	loads, byValue := loadsOf(rule.Groups[group]), map[float64]crowd{}
	for _, node := range r.placed(rule.Groups[group], r.colors) {
		for _, part := range r.partsOf(node) {
			value := r.resources.valueOf(rule, Color(part.Resource))
			if c := byValue[value]; len(c.nodes) == 0 || c.nodes[len(c.nodes)-1] != node {
				byValue[value] = crowd{part.Resource, append(c.nodes, node), c.units + loads.of(node)}
			}
		}
	}
	for _, value := range slices.Sorted(maps.Keys(byValue)) {
		if byValue[value].units > rule.AtMost[group] {
			over = append(over, byValue[value])
		}
	}
	return over
}

func (p *Problem) checkKindRules(kind int, colors Coloring, report func(Fault) bool) bool {
	r := p.readKind(kind, colors)
	for index := range p.Assign[kind].Rules {
		rule, reported := &p.Assign[kind].Rules[index], map[Fault]bool{}
		for group := range rule.AtMost {
			for _, c := range r.crowds(rule, group) {
				planned := slices.ContainsFunc(c.nodes, func(node int) bool { return !p.Clock.started(node) })
				if planned && !report(Fault{Kind: OverLimit, Rule: index, Group: group, Node: c.nodes[len(c.nodes)-1], Resource: c.resource, Amount: float64(c.units)}) {
					return false
				}
			}
		}
		for pair, backGap := range rule.pairsWithBackGaps() {
			fault := Fault{Kind: FaultKind(cmp.Or(rule.Kind, Apart)), Rule: index, Node: pair.Node, Other: pair.Other, Amount: pair.Gap}
			if !reported[fault] && r.costliest(&Penalty{Rule: rule}, pair, backGap) > 0 {
				if reported[fault] = true; !report(fault) {
					return false
				}
			}
		}
	}
	return true
}

// resourceCharges passes on each term of the kinds' penalties that is above 0, with the penalty's index in PenaltySums.
func (p *Problem) resourceCharges(colors Coloring, charge func(penalty, node, other int, amount float64)) {
	index := len(p.Penalties)
	for kind := range p.Assign {
		for i := range p.Assign[kind].Penalties {
			p.readKind(kind, colors).chargesOf(&p.Assign[kind].Penalties[i], func(node, other int, amount float64) {
				if amount > 0 {
					charge(index, node, other, amount)
				}
			})
			index++
		}
	}
}

func (r kindReader) chargesOf(penalty *Penalty, charge func(node, other int, amount float64)) {
	switch rule := penalty.Rule; {
	case penalty.Mixed != nil:
		r.chargeMixed(penalty, charge)
	case rule != nil:
		for pair, backGap := range rule.pairsWithBackGaps() {
			charge(pair.Node, pair.Other, pair.Weight*r.costliest(penalty, pair, backGap))
		}
		for group, limit := range rule.AtMost {
			for _, c := range r.crowds(rule, group) {
				charge(c.nodes[0], c.nodes[0], heaviest(rule.Groups[group])*float64(c.units-limit))
			}
		}
	default:
		for node := range r.colors {
			charge(node, node, penalty.weight(node)*r.costOf(penalty, node))
		}
	}
}

// costOf returns what its resources cost a node of weight 1.
func (r kindReader) costOf(penalty *Penalty, node int) (cost float64) {
	switch parts := r.partsOf(node); {
	case penalty.Split:
		return float64(max(len(parts)-1, 0))
	case penalty.Change:
		return oneIf(r.Assign[r.kind].left(node, parts, penalty.ChangeBy))
	default:
		for _, part := range parts {
			cost += r.resources.nodeCost(*penalty, node, Color(part.Resource))
		}
		return cost
	}
}

// chargeMixed charges each value beyond the first to the node that has been there the longest with it.
func (r kindReader) chargeMixed(penalty *Penalty, charge func(node, other int, amount float64)) {
	weight := 1.0
	if len(penalty.Weights) > 0 {
		weight = slices.Max(penalty.Weights)
	}
	for _, bookings := range r.bookings(r.kind, r.colors) {
		bookings = slices.DeleteFunc(bookings, func(b booking) bool { return penalty.Mixed[b.node] < 0 || !r.exists(b.first) })
		var edges []Color
		for _, b := range bookings {
			edges = append(edges, b.first, b.last+1)
		}
		slices.Sort(edges)
		edges = slices.Compact(edges)
		var (
			present []booking
			values  []int
		)
		for i := 0; i+1 < len(edges); i++ {
			for ; len(bookings) > 0 && bookings[0].first == edges[i]; bookings = bookings[1:] {
				present = append(present, bookings[0])
			}
			present, values = slices.DeleteFunc(present, func(b booking) bool { return b.last < edges[i] }), values[:0]
			for _, b := range present {
				if value := penalty.Mixed[b.node]; !slices.Contains(values, value) {
					charge(b.node, b.node, weight*float64(edges[i+1]-edges[i])*oneIf(len(values) > 0))
					values = append(values, value)
				}
			}
		}
	}
}
