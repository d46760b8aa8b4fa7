// Package branch is a depth-first branch and bound on a network, which proves small problems optimal or infeasible.
//
// It checks forward: each value of an open variable carries what it would cost beside the variables that are set, or is
// ruled out by them. The sum of the cheapest bounds the penalty, and the variable with the fewest values goes next.
// Limits, quotas and groups are looked at only when a value is set, which is sound since a further node never eases them.
package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
)

// maxTrail bounds the values times the arcs of a network that is worth a search, and so the memory.
const maxTrail = 1 << 21

// A Result is what a search found out.
type Result struct {
	// Values is the best valid assignment found, or nil if none beats the incumbent.
	Values []int32
	// Exhausted reports that the network has no better one.
	Exhausted bool
}

// Suits reports whether a network is small enough for Search.
func Suits(n *network.Network) bool {
	cells := 0
	for variable := range n.Variables {
		cells += n.Variables[variable].Size() * (n.Degree(int32(variable)) + len(n.Variables[variable].Nodes))
	}
	return cells <= maxTrail
}

// A cell is one value of one variable.
type cell struct {
	cost             float64 // +Inf if it is ruled out
	highest, changes int32
}

type undo struct {
	cell *cell
	cost float64
}

type search struct {
	*network.State
	meter     *sched.Meter
	objective spec.Objective
	// best is the cost to beat, and found the assignment that has it, if this search found it.
	best  float64
	found []int32
	cells [][]cell
	trail []undo
	// place is each node's index in its variable.
	place []int
	// symmetric says that all colors are interchangeable, so that one unused color stands for all.
	symmetric bool
}

// Search looks for the best valid assignment whose cost is below the incumbent's, which may be +Inf, until the meter stops.
func Search(meter *sched.Meter, n *network.Network, objective spec.Objective, incumbent float64) Result {
	s := &search{
		State: n.NewState(nil), meter: meter, objective: objective, best: incumbent,
		cells: make([][]cell, len(n.Variables)), place: make([]int, len(n.VariableOf)), symmetric: isSymmetric(n),
	}
	for variable := range int32(len(n.Variables)) {
		v := &n.Variables[variable]
		s.cells[variable] = make([]cell, v.Size())
		for i, node := range v.Nodes {
			s.place[node] = i
		}
		for value := range int32(v.Size()) {
			s.cells[variable][value] = cell{n.OwnCost(variable, value), n.Highest(v, value), int32(v.Changes(value, n.Stored))}
		}
		if !meter.Spend(20 * v.Size()) {
			return Result{}
		}
	}
	s.descend(0, 0)
	return Result{Values: s.found, Exhausted: !meter.Stopped()}
}

func isSymmetric(n *network.Network) bool {
	tellsColorsApart := func(r rule.Relation) bool {
		return !r.Identifies() && (r.Kind != rule.Apart || r.Gap > 0 || r.Oriented || !r.Scale.Injective)
	}
	seesDistance := func(q rule.Quota) bool { return q.Scale != nil || q.Window > 1 }
	return !n.HasOwnCosts() && !n.SoftGroups.Any() && n.Stored == nil && n.Durations == nil && n.Capacities == nil &&
		!slices.ContainsFunc(n.HardQuotas.All, seesDistance) && !slices.ContainsFunc(n.SoftQuotas.All, seesDistance) &&
		!slices.ContainsFunc(n.Relations, tellsColorsApart) &&
		!slices.ContainsFunc(n.Variables, func(v network.Variable) bool { return v.Size() != int(n.Colors) })
}

// cost is the objective of a state with the given penalty, highest color and number of colors.
func (s *search) cost(penalty float64, highest int32, used int) float64 {
	switch s.objective {
	case spec.Count:
		return float64(used)
	case spec.Span:
		return float64(highest)
	default:
		return penalty
	}
}

func (s *search) beats(cost float64) bool { return cost < s.best*(1-spec.Rounding) }

// descend tries every way to complete the state, which has the given penalty and highest color.
func (s *search) descend(penalty float64, highest int32) {
	variable, others, alive := s.choose(penalty, highest)
	if !alive {
		return
	}
	if variable == network.None {
		s.best, s.found = s.cost(penalty, highest, s.Used), slices.Clone(s.Value)
		return
	}
	cells, triedUnused := s.cells[variable], false
	for _, value := range s.promising(variable, penalty, highest) {
		c, mark, opens := cells[value], len(s.trail), s.Opens(variable, value)
		if s.symmetric && opens > 0 && triedUnused || !s.beats(s.cost(penalty+c.cost+others, max(highest, c.highest), s.Used+opens)) {
			continue
		}
		if !s.meter.Spend(20 * s.LimitWork(variable)) {
			return
		}
		if triedUnused = triedUnused || opens > 0; !s.TrySet(variable, value) {
			continue
		}
		s.propagate(variable)
		s.descend(penalty+c.cost+s.QuotaCost(variable, value)+s.GroupCost(variable, value), max(highest, c.highest))
		for _, u := range slices.Backward(s.trail[mark:]) {
			u.cell.cost = u.cost
		}
		s.trail = s.trail[:mark]
		if s.Set(variable, network.None); s.meter.Stopped() {
			return
		}
	}
}

// choose returns the open variable with the fewest viable values, or None, and the least that the other open ones will
// cost. It reports whether the state may still lead to a better assignment.
func (s *search) choose(penalty float64, highest int32) (chosen int32, others float64, alive bool) {
	chosen = network.None
	fewest, chosenLeast, changes := math.MaxInt, 0.0, s.Changes
	for variable := range int32(len(s.cells)) {
		if s.Value[variable] != network.None {
			continue
		}
		viable, least, leastChanges := 0, math.Inf(1), int32(math.MaxInt32)
		for value, c := range s.cells[variable] {
			if s.viable(variable, int32(value), penalty, highest) {
				viable, least, leastChanges = viable+1, min(least, c.cost), min(leastChanges, c.changes)
			}
		}
		if !s.meter.Spend(10*len(s.cells[variable])+20) || viable == 0 {
			return chosen, 0, false
		}
		if s.Sites == nil { // otherwise the variables may touch the same sites
			changes += int(leastChanges)
		}
		if viable < fewest || viable == fewest && s.Degree(variable) > s.Degree(chosen) {
			chosen, fewest, chosenLeast, least = variable, viable, least, chosenLeast
		}
		others += least
	}
	return chosen, others, s.beats(s.cost(penalty+others+chosenLeast, highest, s.Used)) && (s.Stored == nil || changes <= s.MaxChanges)
}

// viable reports whether a value, taken alone, could be part of a better assignment.
func (s *search) viable(variable, value int32, penalty float64, highest int32) bool {
	c, used := s.cells[variable][value], s.Used
	if math.IsInf(c.cost, 1) || c.changes > 0 && s.ChangesWith(variable, value) > s.MaxChanges {
		return false
	}
	if s.objective == spec.Count || s.MaxColors > 0 {
		used += s.Opens(variable, value)
	}
	return (s.MaxColors == 0 || used <= s.MaxColors) && s.beats(s.cost(penalty+c.cost, max(highest, c.highest), used))
}

// promising returns the viable values of a variable, the cheapest first.
func (s *search) promising(variable int32, penalty float64, highest int32) []int32 {
	var values []int32
	cells := s.cells[variable]
	for value := range int32(len(cells)) {
		if s.viable(variable, value, penalty, highest) {
			values = append(values, value)
		}
	}
	s.meter.Spend(50 * len(values))
	rank := func(value int32) float64 {
		return s.cost(cells[value].cost, cells[value].highest, s.Opens(variable, value))
	}
	slices.SortStableFunc(values, func(a, b int32) int { return cmp.Compare(rank(a), rank(b)) })
	return values
}

// propagate adds what a variable that has just been set costs the values of its open neighbors.
func (s *search) propagate(variable int32) {
	for _, node := range s.Variables[variable].Nodes {
		for _, arc := range s.Hard.Of(node) {
			arc.Weight = math.Inf(1)
			s.addArcCosts(arc, s.Color[node])
		}
		for _, arc := range s.Soft.Of(node) {
			s.addArcCosts(arc, s.Color[node])
		}
	}
}

func (s *search) addArcCosts(arc network.Arc, color int32) {
	neighbor := s.VariableOf[arc.Node]
	if s.Value[neighbor] != network.None {
		return
	}
	v, cells, relation := &s.Variables[neighbor], s.cells[neighbor], &s.Relations[arc.Relation]
	s.meter.Spend(10 * len(cells))
	for value := range cells {
		if c := &cells[value]; !math.IsInf(c.cost, 1) {
			if cost := relation.Cost(color, v.Colors(int32(value))[s.place[arc.Node]]); cost > 0 {
				s.trail = append(s.trail, undo{c, c.cost})
				c.cost += cost * arc.Weight
			}
		}
	}
}
