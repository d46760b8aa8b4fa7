// Package spec is a problem as the solver reads it, and what follows from one without a search: which colors are worth
// considering, simple lower bounds, and its encoding for the searches.
//
// Colors here are the user's, from 1, and 0 is none.
package spec

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/calendar"
	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
)

const (
	// MaxColor is the highest color.
	MaxColor = rule.MaxColor
	// MaxConflicts is the most conflicts of a problem, and also the most pairs of its rules and penalties.
	MaxConflicts = 200_000_000
)

// Rounding is the relative error of two sums of the same penalties in another order.
const Rounding = 1e-12

// An Objective is what a solve makes as small as it can.
type Objective uint8

// The objectives.
const (
	Count        Objective = iota // the number of distinct colors
	Span                          // the highest color
	LeastPenalty                  // the sum of the penalties
)

// A Checker judges whole colorings of a problem, apart from the searches.
type Checker interface {
	// Faults counts what a coloring breaks, leaving out the limit on changes.
	Faults(colors []int32) int
	Penalty(colors []int32) float64
	// Better reports whether a is a better solution than b. Neither may have a fault.
	Better(a, b []int32) bool
}

// Problem is a valid problem, and does not change once it is built. Its fields mean what those of coloring.Problem do.
type Problem struct {
	Graph *csr.Graph
	// Gaps holds the gap of each arc, or is nil if no gap asks for more than that two colors differ. See SetGaps.
	Gaps      []float64
	WidestGap float64
	// Group is a clique that needs no search.
	Group []int32
	// Resources lists the sets of nodes that take turns on one thing, and Unshared has the pairs that may not overlap and
	// are in none of them. Only a problem with a Timeline has either. See SetResources.
	Resources [][]int32
	Unshared  *csr.Graph

	Pinned    []int32
	Allowed   [][]int32
	Palette   []float64
	MaxColors int
	Weights   rule.Weights
	Capacity  float64
	Balance   bool
	Objective Objective
	// Durations is nil if all are 1.
	Durations rule.Durations
	// Boundaries is nil unless a node is long enough to run across one.
	Boundaries rule.Boundaries
	// Capacities is nil if all colors have one capacity. Otherwise none is above Capacity, unless that is 0.
	Capacities      []float64
	largestCapacity float64

	Rules      []rule.Pairs
	Quotas     []rule.Quota
	PairCosts  []rule.Pairs
	QuotaCosts []rule.Quota
	NodeCosts  []rule.NodeCost
	Stored     []int32
	// MaxChanges is nil unless it can bind, which depends on Stored. LimitsChanges says that the user set one.
	MaxChanges    *int
	LimitsChanges bool
	// Sites is what MaxChanges counts, or nil for nodes.
	Sites *rule.Sites

	// Kinds and Sequences are for package assign alone, and so is Forbidden, which any other problem has as lists. With a kind
	// that has durations, Durations holds each node's shortest.
	Kinds     []Kind
	Sequences []Sequence
	Forbidden [][]int32
	// So are these, which may be empty. RealTime says that they send the problem there even if it has no resources.
	Earliest, Latest []int32
	Extents          []calendar.Stretch
	Clock            *Clock
	RealTime         bool
	// Assigned holds the resources that go with the coloring which a search is given.
	Assigned Assignment

	// Checker is nil in a problem that the solver has derived from the user's.
	Checker Checker
}

// SetGaps takes the gap of each arc and the widest of them, and keeps them if they bind. The Palette must be set.
func (p *Problem) SetGaps(gaps []float64, widest float64) {
	closest := 1.0
	if p.Palette != nil && widest > 0 {
		closest = math.Inf(1)
		sorted := slices.Clone(p.Palette)
		slices.Sort(sorted)
		for i := 1; i < len(sorted); i++ {
			closest = min(closest, sorted[i]-sorted[i-1])
		}
	}
	if widest > closest {
		p.Gaps, p.WidestGap = gaps, widest
	}
}

// SetDurations keeps the durations if any is not 1. It follows SetGaps.
//
// In a palette, the positions of two first colors say nothing of the gap between two long nodes. So the gaps become a
// rule, and Gaps is always a true bound on the distance of first colors.
func (p *Problem) SetDurations(durations []int) {
	if !slices.ContainsFunc(durations, func(duration int) bool { return duration != 1 }) {
		return
	}
	p.Durations = lists.Convert[int32](durations)
	if p.Palette != nil && p.GapsBind() {
		withGaps := *p
		p.Rules, p.Gaps, p.WidestGap = append(p.Rules, withGaps.conflictPairs()), nil, 0
	}
}

// SetBoundaries keeps those that can bind. It follows SetDurations, and the Kinds must be set.
func (p *Problem) SetBoundaries(boundaries []int32) {
	if existing, _ := slices.BinarySearch(boundaries, p.LastColor()+1); existing > 0 && (p.longest() > 1 || p.ChoosesDurations()) {
		p.Boundaries = boundaries[:existing]
	}
}

// SetCapacities combines those of the colors with Capacity, which becomes the largest, or 0 if that is no limit.
func (p *Problem) SetCapacities(capacities []float64) {
	if len(capacities) == 0 {
		return
	}
	combined := make([]float64, len(capacities))
	for i, capacity := range capacities {
		combined[i] = min(capacity, cmp.Or(p.Capacity, math.Inf(1)))
	}
	if p.Capacity = slices.Max(combined); p.Capacity == 0 || slices.Min(combined) < p.Capacity {
		p.Capacities, p.largestCapacity = combined, p.Capacity
	}
	if math.IsInf(p.Capacity, 1) {
		p.Capacity = 0
	}
}

// GapsBind reports whether any gap asks for more than that two colors differ.
func (p *Problem) GapsBind() bool { return p.Gaps != nil }

// Nodes returns the number of nodes.
func (p *Problem) Nodes() int { return p.Graph.Len() }

// Conflicts yields the neighbors of a node in increasing order, each with its gap.
func (p *Problem) Conflicts(node int) iter.Seq2[int, float64] {
	return p.Graph.WithGaps(node, p.Gaps)
}

// TooClose reports whether two colors that exist break a conflict with the given gap.
func (p *Problem) TooClose(a, b int32, gap float64) bool {
	return a == b || gap > 0 && math.Abs(p.Position(a)-p.Position(b)) < rule.LeastDistance(gap)
}

// Position returns where a color lies on the line along which gaps are measured.
func (p *Problem) Position(color int32) float64 {
	return (&rule.Scale{Values: p.Palette}).At(color)
}

// CapacityOf returns the largest capacity among some colors, or among all if they are nil. It is +Inf for no limit.
func (p *Problem) CapacityOf(colors []int32) float64 {
	if p.Capacities == nil {
		return cmp.Or(p.Capacity, math.Inf(1))
	}
	if colors == nil {
		return p.largestCapacity
	}
	largest := 0.0
	for _, color := range colors {
		if color <= p.LastColor() {
			largest = max(largest, p.Capacities[color-1])
		}
	}
	return largest
}

// Overloads reports whether a weight is above the capacity of each of some colors, or of all if they are nil.
func (p *Problem) Overloads(load float64, colors []int32) bool {
	return load > p.CapacityOf(colors)*(1+rule.Slack)
}

// Pin returns the color that a node must have, or 0.
func (p *Problem) Pin(node int) int32 {
	if p.Pinned == nil {
		return 0
	}
	return p.Pinned[node]
}

// Choices returns the colors that a node's pin or list leaves it, or nil if it has neither. It is for problems in which
// no pin contradicts a list.
func (p *Problem) Choices(node int) []int32 {
	if p.Pin(node) != 0 {
		return p.Pinned[node : node+1]
	}
	if p.Allowed == nil {
		return nil
	}
	return p.Allowed[node]
}

// LastColor returns the highest color that exists.
func (p *Problem) LastColor() int32 {
	switch {
	case p.Palette != nil:
		return int32(len(p.Palette))
	case p.MaxColors > 0:
		return int32(min(p.MaxColors, MaxColor))
	}
	return MaxColor
}

// ColorLimit returns how many distinct colors may be in use.
func (p *Problem) ColorLimit() int {
	if p.MaxColors > 0 {
		return min(p.MaxColors, int(p.LastColor()))
	}
	return int(p.LastColor())
}

// LimitsColors reports whether a coloring could have more distinct colors than may be in use.
func (p *Problem) LimitsColors() bool { return p.ColorLimit() < min(int(p.LastColor()), p.Nodes()) }

// HasPenalties reports whether any coloring may have a penalty.
func (p *Problem) HasPenalties() bool {
	return len(p.PairCosts)+len(p.QuotaCosts)+len(p.NodeCosts) > 0 || slices.ContainsFunc(p.Kinds, Kind.HasPenalties)
}

// LastOccupied returns the highest color that a node of a coloring occupies, or 0. The coloring may be partial.
func (p *Problem) LastOccupied(colors []int32) int32 {
	if p.Durations == nil {
		return Highest(colors)
	}
	var last int32
	for node, color := range colors {
		if color > 0 && color <= MaxColor {
			last = max(last, p.Durations.Span(int32(node), color))
		}
	}
	return last
}

// ColorCost returns the last color that a coloring occupies under Span, and otherwise the number of its colors.
func (p *Problem) ColorCost(colors []int32) int {
	if p.Objective == Span {
		return int(p.LastOccupied(colors))
	}
	return CountColors(colors)
}

// Changes counts the changes of a coloring as MaxChanges does. A node that has lost its color has changed.
func (p *Problem) Changes(colors []int32) int { return p.Sites.Changes(p.Stored, colors) }

// WithinChanges reports whether a coloring keeps the limit on changes.
func (p *Problem) WithinChanges(colors []int32) bool {
	return p.MaxChanges == nil || p.Changes(colors) <= *p.MaxChanges
}

// MostMayChange reports whether MaxChanges, which must be set, allows at least half of all the changes that there could be.
// A plan may then be made afresh, and brought within the limit afterward.
func (p *Problem) MostMayChange() bool { return 2**p.MaxChanges >= p.Changes(make([]int32, p.Nodes())) }

// HardPairs returns the conflicts and the rules.
func (p *Problem) HardPairs() []rule.Pairs {
	return append([]rule.Pairs{p.conflictPairs()}, p.Rules...)
}

// conflictPairs states the graph as a rule.
func (p *Problem) conflictPairs() rule.Pairs {
	return rule.Pairs{
		Relation:  rule.Relation{Scale: &rule.Scale{Values: p.Palette, Injective: true}},
		Durations: p.Durations, Graph: p.Graph, Gaps: p.Gaps,
		All: func(yield func(rule.Pair) bool) {
			for node := range p.Nodes() {
				for other, gap := range p.Conflicts(node) {
					if node < other && !yield(rule.Pair{U: int32(node), V: int32(other), Gap: gap, BackGap: gap}) {
						return
					}
				}
			}
		},
	}
}
