package coloring

import (
	"iter"
	"slices"
)

// A RuleKind says what must hold for the colors of two nodes.
type RuleKind string

// The kinds of rule.
const (
	Apart    RuleKind = "apart"    // the colors differ, by at least the pair's gap
	Together RuleKind = "together" // the colors are the same
	Exactly  RuleKind = "exactly"  // the colors are exactly the pair's gap apart, in either direction
	Before   RuleKind = "before"   // the pair's Node ends before its Other starts, by at least the pair's gap
)

// A Rule applies one kind to many pairs of nodes. Distances are measured between the colors' positions in the palette,
// unless By or Modulo says otherwise. Before measures in places, which are the colors' numbers, and takes neither Groups
// nor a Modulo. Together, Exactly, By and Modulo compare the nodes' first colors, whatever their durations.
type Rule struct {
	// Kind defaults to Apart.
	Kind RuleKind
	// By holds a value for each color that exists, from color 1, such as the day of a slot. The rule is then about those
	// values, so two colors with one value count as the same.
	By []float64
	// Modulo, if positive, makes the rule about remainders, whose distances go around the circle.
	Modulo int
	Pairs  []Pair
	// Groups are short for pairs: every two members of a group form one, with the larger of their gaps and of their weights.
	Groups [][]Member
	// Directed, for Apart without a Modulo, makes a pair's gap count only when its Node comes first, as a changeover does.
	// The other way round, the two only have to differ. Each member of a group keeps its own gap after itself.
	Directed bool

	// AtMost holds a limit for each group. Up to that many of its members may occupy one color, or have one value of By or
	// one remainder. The groups then stand for no pairs, and the rule has no other Kind than Apart, no Pairs and no gaps.
	//
	// In a Penalty, a group has the largest of its members' weights, and costs that for each unit over the limit in each
	// color or value. With a Window, those are the nodes there that take the window which ends there over the limit.
	AtMost []int
	// Window, if above 1, makes AtMost hold for any that many consecutive places or values.
	Window int

	// Changeover is the idle time between two members of a group that directly follow each other. It needs a hard rule of the
	// Kind Apart, with Groups and no other setting.
	Changeover *Changeover
}

// A Pair is two nodes that a rule applies to. A pair of a node with itself is dropped.
type Pair struct {
	Node, Other int
	// Gap is 0 if the colors only have to differ. Exactly needs one above 0, and Together ignores it.
	Gap float64
	// Weight is what the pair costs in a Penalty. A hard rule ignores it.
	Weight float64
	// MaxGap, for Before alone, is the longest distance, measured as Gap is. It is 0 for no limit.
	MaxGap float64
}

// A Member is a node of a group, with what it brings to its pairs.
type Member struct {
	Node        int
	Gap, Weight float64
	// Load, under AtMost, is how many units the node counts for, up to MaxColor. A Load of 0 counts for one. Of a node that is
	// listed twice, the largest counts.
	Load int
}

// AllPairs yields the rule's pairs and then those of its groups, repeats included. In a Directed rule, the pair of two
// members has the gap of its Node.
func (r Rule) AllPairs() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		for pair := range r.pairsWithBackGaps() {
			if !yield(pair) {
				return
			}
		}
	}
}

// pairsWithBackGaps is AllPairs, with the gap that each pair keeps when its Other comes first.
func (r Rule) pairsWithBackGaps() iter.Seq2[Pair, float64] {
	return func(yield func(Pair, float64) bool) {
		for _, pair := range r.Pairs {
			if pair.Node != pair.Other && !yield(pair, pair.Gap*oneIf(!r.Directed)) {
				return
			}
		}
		for _, group := range r.pairedGroups() {
			for i, a := range group {
				for _, b := range group[i+1:] {
					if a.Node != b.Node && !yield(r.pairOf(a, b)) {
						return
					}
				}
			}
		}
	}
}

// pairOf returns the pair that two members of a group form, and its gap when b comes first.
func (r *Rule) pairOf(a, b Member) (Pair, float64) {
	gap, backGap := a.Gap, b.Gap
	if !r.Directed {
		gap, backGap = max(gap, backGap), max(gap, backGap)
	}
	return Pair{Node: a.Node, Other: b.Node, Gap: gap, Weight: max(a.Weight, b.Weight)}, backGap
}

func (r Rule) pairedGroups() [][]Member {
	if r.AtMost != nil {
		return nil
	}
	return r.Groups
}

// Size returns the number of pairs, counting each repeat.
func (r Rule) Size() int {
	size := len(r.Pairs)
	for _, group := range r.pairedGroups() {
		size += len(group) * (len(group) - 1) / 2
	}
	return size
}

func (r Rule) isApart() bool { return r.Kind == "" || r.Kind == Apart }

func (r Rule) hasGaps() bool {
	return r.Kind != Together && (slices.ContainsFunc(r.Pairs, func(pair Pair) bool { return pair.Gap > 0 }) ||
		slices.ContainsFunc(r.Groups, func(group []Member) bool {
			return slices.ContainsFunc(group, func(member Member) bool { return member.Gap > 0 })
		}))
}

// A Penalty is something that should hold, and costs where it does not. Exactly one of Rule, Prefer, ColorCosts,
// Late, Change, Shift, Mixed and Split is set. Unlike conflicts, penalties add up: a pair that is listed twice pays twice.
type Penalty struct {
	// Rule costs the weight of each pair that breaks it.
	Rule *Rule
	// ByDistance takes the place of the Rule's kind and gaps: a pair costs its weight times the entry for its distance, and
	// nothing beyond the list. The distance is between the colors' numbers, which are their places in the palette, or
	// between their values of By, which must then be whole. Nodes that overlap have the distance 0.
	ByDistance []float64

	// Prefer costs the weight of each node whose color is not on its list. A nil list prefers any, and an empty one none.
	Prefer [][]Color
	// ColorCosts costs each node its weight times the entry for its color, from color 1, and nothing beyond the list.
	ColorCosts []float64
	// Throughout makes ColorCosts add up all the colors that a node occupies, and not just its first.
	Throughout bool
	// Late holds the color by which each node is due, or +Inf for none. It costs the node's weight for each place by which
	// its last color lies past that, which need not be whole or exist.
	Late []float64
	// Change costs the weight of each node that leaves its color in Problem.Stored.
	Change bool
	// ChangeBy, beside Change, holds a value for each color that exists, from color 1, such as the day of a slot. A node then
	// pays only if its value changes, or if its stored color does not exist.
	ChangeBy []float64
	// Shift costs each node its weight for each place between its color and the one in Problem.Stored.
	Shift bool
	// Mixed, in a ResourceKind, holds a value from 0 up for each node, or -1 for none. It costs the largest of the Weights for
	// each distinct value beyond the first, among the nodes that occupy one resource in one color.
	Mixed []int
	// Split, in a ResourceKind, costs a node its weight for each of its resources beyond the first.
	Split bool
	// Weights holds each node's weight for all but a Rule. Without it all weigh 1.
	Weights []float64
}

// pairs counts those of the rules and the penalties that a search may have to list.
func (p Problem) pairs() int {
	pairs, restater := 0, p.forSearch()
	for _, hard := range p.Rules {
		pairs += restater.restateRule(hard)[0].Size()
	}
	for _, penalty := range p.Penalties {
		if penalty.Rule != nil {
			pairs += p.listed(penalty.Rule)
		}
	}
	for _, kind := range p.Assign {
		for rule := range kind.allRules() {
			pairs += rule.Size()
		}
	}
	return pairs
}

// listed is Rule.Listed, except that the searches for resources keep no group of a penalty as a group.
func (p Problem) listed(rule *Rule) int {
	if p.hasResources() {
		return rule.Size()
	}
	return rule.Listed()
}
