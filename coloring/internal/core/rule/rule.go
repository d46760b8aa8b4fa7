// Package rule defines, once for all the searches, what a rule or a penalty makes of colors. The checker in package
// coloring has a reading of its own.
//
// Colors here are the user's, from 1.
package rule

import (
	"iter"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/csr"
)

// MaxColor is the highest color.
const MaxColor = 1_000_000_000

// Slack forgives rounding in sums and differences of decimal numbers. It is below the checker's, so what a search
// accepts, the checker does too.
const Slack = 5e-10

// LeastDistance is a gap less its slack, which stops growing at a gap of a million.
func LeastDistance(gap float64) float64 {
	if gap > 1e6 {
		return gap - 1e6*Slack
	}
	return gap - gap*Slack
}

// mostDistance is a longest gap with the same slack.
func mostDistance(gap float64) float64 { return gap + (gap - LeastDistance(gap)) }

// A Scale says how far apart two colors are.
type Scale struct {
	// Values holds where each color lies, from color 1. Without it a color lies at its number.
	Values []float64
	// Modulo, if positive, bends the scale into a circle of that length.
	Modulo float64
	// Injective says that no two colors lie at one point, so that a distance of 0 means the same color.
	Injective bool
}

// At returns where a color lies, before any Modulo.
func (s *Scale) At(color int32) float64 {
	if s.Values == nil {
		return float64(color)
	}
	return s.Values[color-1]
}

// Distance is symmetric, and 0 between a color and itself.
func (s *Scale) Distance(a, b int32) float64 {
	distance := math.Abs(s.At(a) - s.At(b))
	if s.Modulo == 0 {
		return distance
	}
	distance = math.Mod(distance, s.Modulo)
	if distance = min(distance, s.Modulo-distance); distance <= Slack {
		return 0
	}
	return distance
}

// PlaceLength returns how far apart two neighboring colors lie, given their positions or nil for their numbers. It is 0
// unless that is the same for all.
func PlaceLength(positions []float64) float64 {
	if len(positions) < 2 {
		return 1
	}
	// Decimal steps such as 0.1 are even only up to rounding, which must stay far below what a gap forgives.
	step := (positions[len(positions)-1] - positions[0]) / float64(len(positions)-1)
	for i, position := range positions {
		if math.Abs(position-positions[0]-float64(i)*step) > math.Abs(step)*Slack/10 {
			return 0
		}
	}
	return math.Abs(step)
}

// A Kind is what a Relation asks of a distance.
type Kind uint8

// The kinds.
const (
	Apart      Kind = iota // it is above 0, and at least the gap
	Together               // it is 0
	Exactly                // it is the gap
	ByDistance             // nothing: each distance has a cost
	Before                 // as Apart, and the first node comes first
	After                  // as Apart, and the second node comes first
)

// A Relation prices the colors of two nodes.
type Relation struct {
	Terms
	Scale *Scale
	// Costs is for ByDistance, and is indexed by the distance.
	Costs []float64
}

// Terms are all that tells the relations of one set of pairs from each other.
type Terms struct {
	Kind Kind
	// Oriented says that the price depends on which node has which color. Only then do the fields after Gap count.
	Oriented bool
	Gap      float64
	// BackGap takes the place of Gap when the second node comes first.
	BackGap float64
	// MaxGap, if positive, is the longest distance under Before and After.
	MaxGap float64
	// Extra holds how many colors each of the two nodes occupies beyond its first. It is -1 for a node of duration 0,
	// which only Before and After are asked about.
	Extra [2]int32
}

// Reversed returns the relation as the second node sees it.
func (r Relation) Reversed() Relation {
	if !r.Oriented {
		return r
	}
	r.Gap, r.BackGap, r.Extra = r.BackGap, r.Gap, [2]int32{r.Extra[1], r.Extra[0]}
	switch r.Kind {
	case Before:
		r.Kind = After
	case After:
		r.Kind = Before
	default:
	}
	return r
}

// orientedCost is Cost from the end of the node that comes first to the start of the other.
func (r *Relation) orientedCost(a, b int32) float64 {
	gap, wrongWay := r.Gap, r.Kind == After
	if r.Scale.Injective && (a < b || a == b && r.Kind == Before) || !r.Scale.Injective && r.Scale.At(a) < r.Scale.At(b) {
		a += r.Extra[0]
	} else {
		a, b, gap, wrongWay = b+r.Extra[1], a, r.BackGap, r.Kind == Before
	}
	distance := 0.0
	if a < b || !r.Scale.Injective {
		distance = r.Scale.Distance(a, b)
	}
	switch {
	case r.Kind != ByDistance:
		if wrongWay || distance == 0 || distance < LeastDistance(gap) || r.MaxGap > 0 && distance > mostDistance(r.MaxGap) {
			return 1
		}
	case distance < float64(len(r.Costs)):
		return r.Costs[int(distance)]
	}
	return 0
}

// Cost returns 1 if two colors break the relation and 0 if they keep it, or under ByDistance the cost of their distance.
func (r *Relation) Cost(a, b int32) float64 {
	if r.Oriented {
		return r.orientedCost(a, b)
	}
	distance, broken := r.Scale.Distance(a, b), false
	switch r.Kind {
	case Apart:
		broken = distance == 0 || distance < LeastDistance(r.Gap)
	case Together:
		broken = distance > 0
	case Exactly:
		broken = math.Abs(distance-r.Gap) > r.Gap-LeastDistance(r.Gap)
	case ByDistance:
		if distance < float64(len(r.Costs)) {
			return r.Costs[int(distance)]
		}
	default: // Before and After are oriented
	}
	if broken {
		return 1
	}
	return 0
}

// Separates reports whether the relation is broken by two nodes of one color.
func (r *Relation) Separates() bool {
	return r.Kind != Together && r.Kind != ByDistance && !r.LetsCoincide()
}

// LetsCoincide reports whether the relation is an order that two nodes of one color keep, since the first has no duration.
func (r *Relation) LetsCoincide() bool {
	return r.Kind == Before && r.Extra[0] < 0 && LeastDistance(r.Gap) <= 1 || r.Kind == After && r.Extra[1] < 0 && LeastDistance(r.BackGap) <= 1
}

// BreaksNearby reports whether the colors that break a hard relation lie in one run beside the other node's, so that a
// search need not try each.
func (r *Relation) BreaksNearby() bool { return r.Scale.Injective && !r.Ties() && r.MaxGap == 0 }

// Ties reports whether one node's color leaves the other so few that they have to move as one.
func (r *Relation) Ties() bool { return r.Kind == Together || r.Kind == Exactly }

// Identifies reports whether the relation is kept by two nodes of one color, and by no others.
func (r *Relation) Identifies() bool { return r.Kind == Together && r.Scale.Injective }

// A Pair is two different nodes, with their own gaps and weight. Gap holds when U comes first, and BackGap when V does.
type Pair struct {
	U, V                         int32
	Gap, BackGap, MaxGap, Weight float64
}

// Weights holds each node's weight, or is nil if all weigh 1.
type Weights []float64

// Of returns the weight of a node.
func (w Weights) Of(node int32) float64 {
	if w == nil {
		return 1
	}
	return w[node]
}

// Sum returns what some nodes weigh together.
func (w Weights) Sum(nodes []int32) (sum float64) {
	for _, node := range nodes {
		sum += w.Of(node)
	}
	return sum
}

// Durations holds how many colors each node occupies, or is nil if all occupy one.
type Durations []int32

// Of returns the duration of a node.
func (d Durations) Of(node int32) int32 {
	if d == nil {
		return 1
	}
	return d[node]
}

// Last returns the last color that a node occupies, given its first. For a duration of 0, that is the one below its own.
func (d Durations) Last(node, first int32) int32 { return first + d.Of(node) - 1 }

// Span returns the least span of a plan in which a node has a first color.
func (d Durations) Span(node, first int32) int32 { return max(d.Last(node, first), 1) }

// Overhang returns by how much a node's color may lie above the span: 1 if there is a duration of 0, and otherwise 0.
func (d Durations) Overhang() int32 {
	if slices.Contains(d, 0) {
		return 1
	}
	return 0
}

// Boundaries lists in increasing order the colors that no node may occupy together with the one below.
type Boundaries []int32

// Crossed returns the highest boundary that a stretch of colors runs across, or 0. No start below it gives such a stretch room.
func (b Boundaries) Crossed(first, last int32) int32 {
	if upTo, _ := slices.BinarySearch(b, last+1); upTo > 0 && b[upTo-1] > first {
		return b[upTo-1]
	}
	return 0
}

// Pairs is one kind of relation on many pairs.
type Pairs struct {
	// Relation has the kind, the scale and the costs. Of adds what each pair brings.
	Relation  Relation
	Durations Durations
	// All may be ranged over more than once, and may repeat a pair.
	All iter.Seq[Pair]
	// Groups, if set, stand for some of those, and Ungrouped yields the others. All then takes the square of a group's size.
	Groups    []Group
	Ungrouped iter.Seq[Pair]
	// Directed says that the two gaps of some pair differ.
	Directed bool
	// Graph, if set, has exactly those pairs, each with the gap that Gaps holds for its arcs, if any.
	Graph *csr.Graph
	Gaps  csr.Gaps
}

// Of returns the relation of one of the pairs, as its U sees it.
func (s *Pairs) Of(pair Pair) Relation {
	r := s.Relation
	if r.Kind != Together && r.Kind != ByDistance {
		r.Gap, r.BackGap, r.MaxGap = pair.Gap, pair.BackGap, pair.MaxGap
	}
	if r.Scale.Injective && !r.Ties() {
		r.Extra = [2]int32{s.Durations.Of(pair.U) - 1, s.Durations.Of(pair.V) - 1}
	}
	r.Oriented = r.Kind == Before || r.Gap != r.BackGap || r.Extra != [2]int32{}
	return r
}

// A NodeCost prices the color of each node by itself. One of Preferred, ByColor, LatestStart and From is set.
type NodeCost struct {
	Weights Weights
	// Preferred lists the colors that cost a node nothing, where any other costs its weight. A nil list has them all.
	Preferred [][]int32
	// ByColor holds what each color costs for a weight of 1, from color 1. Those beyond it cost nothing.
	ByColor []float64
	// Throughout adds up ByColor over the colors that a node occupies, by its entry in Durations.
	Throughout bool
	Durations  Durations
	// LatestStart holds the highest first color with which each node is on time, or +Inf. Each place beyond costs its weight.
	LatestStart []float64
	// From holds the color that each node's move is measured from, or 0 if it moves for free. Each place away costs its weight.
	From []int32
	// By, beside From, holds a value for each color that exists. A color then costs the weight if its value is not that of
	// the node's color in From, or if that color has none.
	By []float64
}

// ChangeCost costs each node its weight if it leaves its color in a coloring, unless that is 0. It shares that memory.
func ChangeCost(stored []int32, weights Weights) NodeCost {
	preferred := make([][]int32, len(stored))
	for node, color := range stored {
		if color != 0 {
			preferred[node] = stored[node : node+1]
		}
	}
	return NodeCost{Weights: weights, Preferred: preferred}
}

// Cost returns what a color costs a node.
func (c *NodeCost) Cost(node, color int32) float64 {
	cost := 0.0
	switch {
	case c.LatestStart != nil:
		cost = max(float64(color)-c.LatestStart[node], 0)
	case c.From != nil:
		cost = c.move(c.From[node], color)
	case c.Throughout:
		return c.CostOver(node, color, c.Durations.Of(node))
	case c.Preferred == nil && int(color) <= len(c.ByColor):
		cost = c.ByColor[color-1]
	case c.Preferred != nil && c.Preferred[node] != nil && !slices.Contains(c.Preferred[node], color):
		cost = 1
	}
	return cost * c.Weights.Of(node)
}

// CostOver is Cost under Throughout, for any duration.
func (c *NodeCost) CostOver(node, color, duration int32) (cost float64) {
	for i := int(color) - 1; i < min(int(color-1+duration), len(c.ByColor)); i++ {
		cost += c.ByColor[i]
	}
	return cost * c.Weights.Of(node)
}

func (c *NodeCost) move(from, to int32) float64 {
	switch {
	case from == 0:
	case c.By == nil:
		return math.Abs(float64(to - from))
	case int(max(from, to)) > len(c.By) || c.By[from-1] != c.By[to-1]:
		return 1
	}
	return 0
}

// Wishes returns the colors that the cost names as free for a node. The caller must not change them.
func (c *NodeCost) Wishes(node int32) []int32 {
	switch {
	case c.Preferred != nil:
		return c.Preferred[node]
	case c.From != nil && c.From[node] != 0:
		return c.From[node : node+1]
	}
	return nil
}
