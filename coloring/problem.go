package coloring

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// Problem is a graph to be colored, and the constraints on its colors. All but Graph may be left out, and they combine
// freely. Gaps between the colors of two nodes are part of the Graph.
type Problem struct {
	Graph *Graph
	// Pinned holds the color that each node must have, or None.
	Pinned Coloring
	// Allowed lists the colors that each node may have. A nil list allows any, and an empty one none.
	Allowed [][]Color
	// Forbidden lists the colors that each node may not occupy.
	Forbidden [][]Color
	// Earliest holds the lowest first color of each node, and Latest the highest color that it may occupy. None is no limit.
	Earliest, Latest Coloring
	// Palette limits the colors to 1 through its length, and puts color c at Palette[c-1] on the line along which gaps
	// are measured. Without it, color c lies at c.
	Palette []float64
	// MaxColors is the most colors that may be in use. Without a Palette they are the colors 1 to MaxColors; with one,
	// any that many of its colors.
	MaxColors int
	// Weights holds each node's weight, for Capacity and Balance. Without it all weigh 1.
	Weights []float64
	// Capacity is the most that the nodes of one color may weigh together.
	Capacity float64
	// Balance evens out the weights of the classes, as far as that goes without adding a color.
	Balance bool
	// Minimize defaults to LeastPenalty if there are Penalties; to Span if there are Durations, a Clock, a Before among the Rules,
	// a Changeover, Options with durations, or gaps and no Palette; and otherwise to Count.
	Minimize Objective

	// Durations holds how many consecutive colors each node occupies, from 1. A coloring gives the first, and all must
	// exist. Conflicts then forbid an overlap, a gap runs from the earlier node's last color to the later one's first, and
	// a node weighs on every color that it occupies. Pins, lists, Balance and the count of colors go by first colors.
	Durations []int
	// AllowMilestones lets a duration be 0, which is otherwise refused as an entry that was never filled in. Such a node has
	// a color that exists, and occupies none: it weighs nothing, and has no part in a conflict, a gap, a limit or a cost that
	// goes by occupied colors. For Before, Late and Span its last color is the one below its own, so a successor may start
	// at its color. Whatever compares first colors treats it as any other node.
	AllowMilestones bool
	// Boundaries lists, in increasing order, the colors at which a new period begins, such as the first of each day. No node
	// may occupy both such a color and the one below it.
	Boundaries []Color
	// Capacities holds a capacity for each color that exists, from color 1, or +Inf for none. Capacity holds as well.
	Capacities []float64
	// Extents holds the moments that each color covers, where colors are slots whose times overlap. A resource is then taken, or
	// closed, in all the moments of a color, and a penalty on Mixed counts each. It has no effect on conflicts and rules.
	Extents []Stretch
	// Clock, if set, makes the colors moments of real time.
	Clock *Clock

	// Rules must hold, as the Graph's conflicts must.
	Rules []Rule
	// Penalties should hold. Under Count or Span their sum decides among the colorings of the lowest cost.
	Penalties []Penalty
	// Stored is the coloring that changes are counted from, for MaxChanges and for a Penalty on changes. It may be broken,
	// and has None for a node that is free to take any color.
	Stored Coloring
	// MaxChanges, if set, is the most nodes that may leave their stored colors.
	MaxChanges *int
	// ChangesPer makes MaxChanges count these groups of nodes, such as the transceivers of each site, in place of nodes. A
	// node that leaves its stored color touches all of its groups, and one that is in none counts for itself.
	ChangesPer [][]int

	// Assign lists the kinds of resource, such as rooms or machines. Each node gets one of each kind, which is chosen together
	// with its color. For MaxChanges, a node has also changed if it has left its stored resources.
	Assign []ResourceKind

	// assigned is set by With, which keeps in ownDurations what Durations was before.
	assigned     Assignment
	ownDurations *[]int
}

// An Objective is what a solve makes as small as it can.
type Objective string

// The objectives.
const (
	Count Objective = "count" // the number of distinct colors
	Span  Objective = "span"  // the highest color that is occupied
	// LeastPenalty is the sum of the penalties. It needs a Palette, MaxColors, a Clock or a penalty on being Late.
	LeastPenalty Objective = "penalty"
)

// Objective returns Minimize or its default.
func (p Problem) Objective() Objective {
	switch {
	case p.Minimize != "":
		return p.Minimize
	case p.penaltyCount() > 0:
		return LeastPenalty
	case p.Durations != nil, p.Clock != nil, p.timedKind() >= 0, p.hasChangeovers(), slices.ContainsFunc(p.Rules, func(rule Rule) bool { return rule.Kind == Before }),
		p.Palette == nil && (p.Graph.HasGaps() || slices.ContainsFunc(p.Rules, Rule.hasGaps)):
		return Span
	}
	return Count
}

// Cost returns the value of the objective for a coloring. A penalty is rounded down; Penalty gives it exactly.
func (p Problem) Cost(coloring Coloring) int {
	switch p.Objective() {
	case Span:
		return int(p.Highest(coloring))
	case LeastPenalty:
		return wholePenalty(p.Penalty(coloring))
	default:
		return coloring.Count()
	}
}

// Highest returns the last color that any node occupies, or None if no node has a color. Without Durations it is the
// highest color in use.
func (p Problem) Highest(coloring Coloring) Color {
	if p.Durations == nil {
		return coloring.Highest()
	}
	highest := None
	for node, color := range coloring[:min(len(coloring), len(p.Durations))] {
		if color > None && color <= MaxColor {
			highest = max(highest, p.lastOf(node, color), 1)
		}
	}
	return highest
}

// lastOf returns the last color that a node occupies, given its first. Twice MaxColor still fits in a Color.
func (p *Problem) lastOf(node int, first Color) Color {
	if p.Durations == nil {
		return first
	}
	if p.Clock != nil && p.pauses(node) {
		if last := p.lastWithPauses(node, first); last != None {
			return last
		}
	}
	return first + Color(p.Durations[node]-1)
}

func (p *Problem) isMilestone(node int) bool { return p.Durations != nil && p.Durations[node] == 0 }

// HasMilestones reports whether any node has the duration 0.
func (p Problem) HasMilestones() bool { return slices.Contains(p.Durations, 0) }

// boundaryInside returns the first of the Boundaries that a node with a first color runs across, or None.
func (p *Problem) boundaryInside(node int, first Color) Color {
	if next, _ := slices.BinarySearch(p.Boundaries, first+1); next < len(p.Boundaries) && p.Boundaries[next] <= p.lastOf(node, first) {
		return p.Boundaries[next]
	}
	return None
}

// forbiddenInside returns the lowest of its forbidden colors that a node with a first color occupies, or None.
func (p *Problem) forbiddenInside(node int, first Color) (lowest Color) {
	for i := 0; p.Forbidden != nil && i < len(p.Forbidden[node]); i++ {
		if color := p.Forbidden[node][i]; first <= color && color <= p.lastOf(node, first) && (lowest == None || color < lowest) {
			lowest = color
		}
	}
	return lowest
}

func wholePenalty(penalty float64) int { return int(min(penalty, math.MaxInt/2)) }

// Better reports whether a is a better solution than b. The objective decides, then the penalty, and then, under
// Balance, whether the classes are closer in weight without being more. Both must be valid.
func (p Problem) Better(a, b Coloring) bool { return better(p, a, p, b) }

// BetterPlan is Better for plans with resources. Where all else is equal, the one with fewer split nodes is better.
func (p Problem) BetterPlan(a, b Plan) bool {
	return better(p.With(a.Assignment), a.Coloring, p.With(b.Assignment), b.Coloring)
}

// better takes one problem twice, with the resources of each coloring.
func better(p Problem, a Coloring, q Problem, b Coloring) bool {
	if p.Objective() != LeastPenalty {
		if costA, costB := p.Cost(a), q.Cost(b); costA != costB {
			return costA < costB
		}
	}
	const rounding = 1e-12 // of sums of the same terms in another order
	if penaltyA, penaltyB := p.Penalty(a), q.Penalty(b); math.Abs(penaltyA-penaltyB) > rounding*penaltyB {
		return penaltyA < penaltyB
	}
	if partsA, partsB := p.assigned.extraParts(), q.assigned.extraParts(); partsA != partsB {
		return partsA < partsB
	}
	return p.Balance && a.Count() <= b.Count() && p.spread(a) < q.spread(b)*(1-tolerance)
}

// spread is the difference in weight between the heaviest class and the lightest.
func (p Problem) spread(coloring Coloring) float64 {
	loads := map[Color]float64{}
	for node, color := range coloring {
		if color != None && !p.isMilestone(node) {
			loads[color] += p.weight(node)
		}
	}
	lightest, heaviest := math.Inf(1), 0.0
	for _, load := range loads {
		lightest, heaviest = min(lightest, load), max(heaviest, load)
	}
	return max(heaviest-lightest, 0)
}

func (p Problem) weight(node int) float64 {
	switch {
	case p.isMilestone(node):
		return 0
	case p.Weights == nil:
		return 1
	}
	return p.Weights[node]
}

// lastColor is the highest color that exists.
func (p *Problem) lastColor() Color {
	switch {
	case p.Palette != nil:
		return Color(len(p.Palette))
	case p.MaxColors > 0:
		return Color(min(p.MaxColors, int(MaxColor)))
	}
	return MaxColor
}

func (p *Problem) position(color Color) float64 {
	if p.Palette != nil {
		return p.Palette[color-1]
	}
	return float64(color)
}

// validate checks the problem, and that each of the colorings is nil or as long as the graph.
func (p Problem) validate(colorings ...Coloring) error {
	if p.Graph == nil {
		return errors.New("the problem has no graph")
	}
	nodes := p.Graph.Nodes()
	for _, coloring := range append(colorings, p.Pinned, p.Stored) {
		if coloring != nil && len(coloring) != nodes {
			return fmt.Errorf("the coloring has %d entries, but the graph has %d nodes", len(coloring), nodes)
		}
	}
	noColor := func(color Color) bool { return color < 1 || color > MaxColor }
	shortest := int(oneIf(!p.AllowMilestones))
	switch {
	case p.Allowed != nil && len(p.Allowed) != nodes, p.Weights != nil && len(p.Weights) != nodes:
		return fmt.Errorf("the allowed lists and the weights need one entry for each of the %d nodes", nodes)
	case p.Forbidden != nil && len(p.Forbidden) != nodes,
		slices.ContainsFunc(p.Forbidden, func(list []Color) bool { return slices.ContainsFunc(list, noColor) }):
		return fmt.Errorf("the forbidden colors need one list, of colors from 1 to %d, for each of the %d nodes", MaxColor, nodes)
	case p.Durations != nil && len(p.Durations) != nodes,
		slices.ContainsFunc(p.Durations, func(duration int) bool { return duration < shortest || duration > int(MaxColor) }):
		return fmt.Errorf("the durations need one entry from %d to %d for each of the %d nodes", shortest, MaxColor, nodes)
	case slices.ContainsFunc(p.Boundaries, noColor), !slices.IsSorted(p.Boundaries):
		return fmt.Errorf("the boundaries must be colors from 1 to %d, in increasing order", MaxColor)
	case p.Capacities != nil && len(p.Capacities) != int(p.lastColor()),
		slices.ContainsFunc(p.Capacities, func(capacity float64) bool { return notAnAmount(min(capacity, math.MaxFloat64)) }):
		return errors.New("the capacities need one entry from 0 up for each color of the Palette, or else up to MaxColors")
	case slices.ContainsFunc(p.Pinned, func(color Color) bool { return color != None && noColor(color) }),
		slices.ContainsFunc(p.Allowed, func(list []Color) bool { return slices.ContainsFunc(list, noColor) }):
		return fmt.Errorf("pinned and allowed colors must be from 1 to %d", MaxColor)
	case slices.ContainsFunc(p.Weights, notAnAmount), notAnAmount(p.Capacity), p.MaxColors < 0:
		return errors.New("the weights, the capacity and the most colors must be finite, and not negative")
	case p.Palette != nil && len(p.Palette) == 0,
		slices.ContainsFunc(p.Palette, func(position float64) bool { return notAnAmount(math.Abs(position)) }),
		len(lists.Distinct(slices.Clone(p.Palette))) < len(p.Palette):
		return errors.New("a palette needs at least one position, all finite and no two equal")
	case p.Minimize != "" && p.Minimize != Count && p.Minimize != Span && p.Minimize != LeastPenalty:
		return fmt.Errorf("unknown objective %q: use %s, %s or %s", p.Minimize, Count, Span, LeastPenalty)
	}
	if err := p.validateResources(); err != nil {
		return err
	}
	if err := errors.Join(p.validateClock(), p.validateExtents()); err != nil {
		return err
	}
	return p.validateRules()
}

func notAnAmount(x float64) bool { return x < 0 || math.IsNaN(x) || math.IsInf(x, 0) }
