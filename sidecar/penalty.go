package sidecar

import (
	"maps"
	"slices"
)

// MaxWeight is the largest weight or cost in a penalty. It keeps every sum finite.
const MaxWeight = 1e15

// A Penalty is something that should hold, and costs its weight where it does not. It names pairs as a Conflict does, or
// else sets exactly one of Prefer, Color, Late, Change, Shift, Mixed and Split.
type Penalty struct {
	Conflict
	// ByDistance takes the place of the rule: a pair costs the entry for the distance of its colors, in places.
	ByDistance []float64 `json:"by_distance"`
	// Prefer names the nodes' property that holds the color, or the colors, that each would like.
	Prefer string `json:"prefer"`
	// Color names the property of the colors that says what each color costs a node.
	Color string `json:"color"`
	// Throughout makes Color add up all the colors that a node occupies.
	Throughout bool `json:"throughout"`
	// Late names the nodes' property that holds the color by which each is due.
	Late string `json:"late"`
	// Change costs each node that leaves its stored color or, with By, the value that its stored color has in that property.
	Change bool `json:"change"`
	// Shift costs each node for each place that it moves from its stored color.
	Shift bool `json:"shift"`
	// Mixed names a property of the nodes, and costs each distinct value beyond the first in one resource and color. Split costs
	// each of a node's resources beyond the first. Both need Of.
	Mixed string `json:"mixed"`
	Split bool   `json:"split"`
	// Weight is a number, or the name of the property or the column that holds one. Null is 1.
	Weight Value `json:"weight"`
}

// OnPairs reports whether the penalty is about pairs, and not about single nodes.
func (p Penalty) OnPairs() bool { return p.Relationship+p.Shared+p.Match+p.Query != "" }

// OnMoves reports whether the penalty is about leaving the stored plan, so that it belongs to a run and not to a plan.
func (p Penalty) OnMoves() bool { return p.Change || p.Shift }

// NodeProperties lists the properties that the penalty reads from the job's nodes.
func (p Penalty) NodeProperties() []string {
	if p.OnPairs() {
		return nil
	}
	weight, _ := p.Weight.Text()
	return slices.DeleteFunc([]string{p.Prefer, p.Late, p.Mixed, weight}, func(name string) bool { return name == "" })
}

// PenaltyNames returns the names of the job's penalties, in order.
func (j Job) PenaltyNames() []string { return slices.Sorted(maps.Keys(j.Penalties)) }

// PenaltySums says what a plan costs in each of a job's penalties, by name. It is nil for a job that has none.
type PenaltySums map[string]float64

// Names returns the names of the penalties, in order.
func (s PenaltySums) Names() []string { return slices.Sorted(maps.Keys(s)) }

// Total adds the sums in a fixed order, so that equal sums give equal totals.
func (s PenaltySums) Total() float64 {
	total := 0.0
	for _, name := range s.Names() {
		total += s[name]
	}
	return total
}

// TotalOrNil is Total for a report that leaves the figure out if there are no penalties, but not if it is 0.
func (s PenaltySums) TotalOrNil() *float64 {
	if s == nil {
		return nil
	}
	return new(s.Total())
}
