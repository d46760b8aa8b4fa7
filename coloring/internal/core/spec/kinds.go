package spec

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/calendar"
	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// A Kind is a set of resources, numbered from 1. Its fields mean what those of coloring.ResourceKind do.
type Kind struct {
	Count      int
	Capacities []float64
	// Options lists all of each node's, with the duration that it has there. Those of a kind that is not Timed are its own.
	Options [][]Option
	Timed   bool
	Loads   rule.Weights
	// Split is at least 1.
	Split int
	// Each of these may be empty.
	Exempt, Alone  []bool
	Pinned, Stored [][]int32
	Closed         [][]int32
	Calendars      []calendar.Calendar
	Changeover     *Changeover

	// These take resources for colors.
	Rules, PairCosts   []rule.Pairs
	Quotas, QuotaCosts []rule.Quota
	NodeCosts          []rule.NodeCost
	Mixed              []Mixed
	SplitCosts         []rule.Weights
	ChangeCosts        []ChangeCost
}

// HasPenalties reports whether a choice among the resources may cost anything.
func (k Kind) HasPenalties() bool {
	return len(k.PairCosts)+len(k.QuotaCosts)+len(k.NodeCosts)+len(k.Mixed)+len(k.SplitCosts)+len(k.ChangeCosts) > 0
}

// An Option is a resource that a node may have.
type Option struct{ Resource, Duration int32 }

// Mixed costs its weight for each distinct value beyond the first on one resource in one color. A negative value is none.
type Mixed struct {
	Values []int
	Weight float64
}

// A ChangeCost costs a node its weight if it leaves its stored resources, or with By, their values.
type ChangeCost struct {
	Weights rule.Weights
	By      []float64
}

// A Part is one of a node's resources, with the load that it has there.
type Part struct {
	Resource int32
	Load     float64
}

// An Assignment holds the parts of each node, for each kind.
type Assignment [][][]Part

// Of returns none beyond the ends of the lists.
func (a Assignment) Of(kind int, node int32) []Part {
	if kind >= len(a) || int(node) >= len(a[kind]) {
		return nil
	}
	return a[kind][node]
}

// A Plan is colors with their resources.
type Plan struct {
	Colors     []int32
	Assignment Assignment
}

// MostChanges counts the changes of a plan in which all nodes leave what they have stored.
func (p *Problem) MostChanges() int {
	stored := p.Stored
	if len(p.Kinds) > 0 {
		stored = slices.Clone(stored)
	}
	for _, kind := range p.Kinds {
		for node := range min(len(stored), len(kind.Stored)) {
			if len(kind.Stored[node]) > 0 {
				stored[node] = 1
			}
		}
	}
	return p.Sites.Changes(stored, make([]int32, len(stored)))
}

// ChoosesDurations reports whether a node's duration may depend on its resource.
func (p *Problem) ChoosesDurations() bool {
	return slices.ContainsFunc(p.Kinds, func(k Kind) bool { return k.Timed })
}
