package coloring

import (
	"errors"
	"fmt"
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
)

// A Rule applies one kind to many pairs of nodes. Distances are measured between the colors' positions in the palette,
// unless By or Modulo says otherwise.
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
}

// A Pair is two nodes that a rule applies to. A pair of a node with itself is dropped.
type Pair struct {
	Node, Other int
	// Gap is 0 if the colors only have to differ. Exactly needs one above 0, and Together ignores it.
	Gap float64
	// Weight is what the pair costs in a Penalty. A hard rule ignores it.
	Weight float64
}

// A Member is a node of a group, with what it brings to its pairs.
type Member struct {
	Node        int
	Gap, Weight float64
}

// AllPairs yields the rule's pairs and then those of its groups, repeats included.
func (r Rule) AllPairs() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		for _, pair := range r.Pairs {
			if pair.Node != pair.Other && !yield(pair) {
				return
			}
		}
		for _, group := range r.Groups {
			for i, a := range group {
				for _, b := range group[i+1:] {
					if a.Node != b.Node && !yield(Pair{a.Node, b.Node, max(a.Gap, b.Gap), max(a.Weight, b.Weight)}) {
						return
					}
				}
			}
		}
	}
}

// Size returns the number of pairs, counting each repeat.
func (r Rule) Size() int {
	size := len(r.Pairs)
	for _, group := range r.Groups {
		size += len(group) * (len(group) - 1) / 2
	}
	return size
}

func (r Rule) hasGaps() bool {
	return r.Kind != Together && (slices.ContainsFunc(r.Pairs, func(pair Pair) bool { return pair.Gap > 0 }) ||
		slices.ContainsFunc(r.Groups, func(group []Member) bool {
			return slices.ContainsFunc(group, func(member Member) bool { return member.Gap > 0 })
		}))
}

// A Penalty is something that should hold, and costs where it does not. Exactly one of Rule, Prefer, ColorCosts and
// Change is set. Unlike conflicts, penalties add up: a pair that is listed twice pays twice.
type Penalty struct {
	// Rule costs the weight of each pair that breaks it.
	Rule *Rule
	// ByDistance takes the place of the Rule's kind and gaps: a pair costs its weight times the entry for its distance, and
	// nothing beyond the list. The distance is between the colors' numbers, which are their places in the palette, or
	// between their values of By, which must then be whole.
	ByDistance []float64

	// Prefer costs the weight of each node whose color is not on its list. A nil list prefers any, and an empty one none.
	Prefer [][]Color
	// ColorCosts costs each node its weight times the entry for its color, from color 1, and nothing beyond the list.
	ColorCosts []float64
	// Change costs the weight of each node that leaves its color in Problem.Stored.
	Change bool
	// Weights holds each node's weight for those three. Without it all weigh 1.
	Weights []float64
}

// pairs counts those of the rules and the penalties.
func (p Problem) pairs() int {
	pairs := 0
	for _, rule := range p.Rules {
		pairs += rule.Size()
	}
	for _, penalty := range p.Penalties {
		if penalty.Rule != nil {
			pairs += penalty.Rule.Size()
		}
	}
	return pairs
}

// validateRules checks the rules and the penalties of a problem whose other parts are sound.
func (p Problem) validateRules() error {
	for i, rule := range p.Rules {
		if err := p.validateRule(rule, false); err != nil {
			return fmt.Errorf("rule %d: %w", i, err)
		}
	}
	for i, penalty := range p.Penalties {
		if err := p.validatePenalty(penalty); err != nil {
			return fmt.Errorf("penalty %d: %w", i, err)
		}
	}
	switch pairs := p.pairs(); {
	case pairs > MaxConflicts:
		return fmt.Errorf("the rules and the penalties have %d pairs: %w", pairs, ErrTooLarge)
	case p.MaxChanges != nil && *p.MaxChanges < 0:
		return errors.New("the most changes cannot be negative")
	case p.Objective() == LeastPenalty && p.Palette == nil && p.MaxColors == 0:
		return errors.New("the least penalty needs a bound on the colors: set a Palette or MaxColors, or minimize the count or the span")
	}
	return nil
}

func (p Problem) validateRule(rule Rule, byDistance bool) error {
	switch {
	case !slices.Contains([]RuleKind{"", Apart, Together, Exactly}, rule.Kind):
		return fmt.Errorf("unknown kind %q: use %s, %s or %s", rule.Kind, Apart, Together, Exactly)
	case rule.Modulo < 0 || rule.Modulo > int(MaxColor):
		return fmt.Errorf("the modulo must be from 1 to %d, or 0 for none", MaxColor)
	case rule.By != nil && len(rule.By) != int(p.lastColor()):
		return errors.New("the values of By need one entry for each color of the Palette, or else up to MaxColors")
	case slices.ContainsFunc(rule.By, func(value float64) bool { return notAnAmount(max(value, -value)) }):
		return errors.New("the values of By must be finite")
	case byDistance && slices.ContainsFunc(rule.By, func(value float64) bool { return value != float64(int64(value)) }):
		return errors.New("costs by distance need whole values of By")
	}
	needsGap := rule.Kind == Exactly && !byDistance
	check := func(member Member, needsGap bool) error {
		switch {
		case member.Node < 0 || member.Node >= p.Graph.Nodes():
			return fmt.Errorf("node %d is not in a graph of %d nodes, which are numbered from 0", member.Node, p.Graph.Nodes())
		case notAnAmount(member.Gap) || notAnAmount(member.Weight):
			return fmt.Errorf("a pair of node %d has the gap %v and the weight %v, which must be finite and not negative", member.Node, member.Gap, member.Weight)
		case needsGap && member.Gap == 0:
			return fmt.Errorf("a pair of node %d has no gap, which the kind %s needs", member.Node, Exactly)
		}
		return nil
	}
	for _, pair := range rule.Pairs {
		if err := errors.Join(check(Member{pair.Node, pair.Gap, pair.Weight}, needsGap), check(Member{Node: pair.Other}, false)); err != nil {
			return err
		}
	}
	for _, group := range rule.Groups {
		gapless := false // one member may lack a gap, since each of its pairs has the other's
		for _, member := range group {
			if err := check(member, needsGap && gapless); err != nil {
				return err
			}
			gapless = gapless || member.Gap == 0
		}
	}
	return nil
}

func (p Problem) validatePenalty(penalty Penalty) error {
	kinds := 0
	for _, set := range []bool{penalty.Rule != nil, penalty.Prefer != nil, penalty.ColorCosts != nil, penalty.Change} {
		if set {
			kinds++
		}
	}
	switch nodes := p.Graph.Nodes(); {
	case kinds != 1, penalty.ByDistance != nil && penalty.Rule == nil:
		return errors.New("set exactly one of Rule, Prefer, ColorCosts and Change, and ByDistance only with a Rule")
	case penalty.Prefer != nil && len(penalty.Prefer) != nodes, penalty.Weights != nil && len(penalty.Weights) != nodes:
		return fmt.Errorf("the preferred lists and the weights need one entry for each of the %d nodes", nodes)
	case slices.ContainsFunc(penalty.Weights, notAnAmount), slices.ContainsFunc(penalty.ByDistance, notAnAmount), slices.ContainsFunc(penalty.ColorCosts, notAnAmount):
		return errors.New("the weights and the costs must be finite, and not negative")
	case penalty.Rule != nil:
		return p.validateRule(*penalty.Rule, penalty.ByDistance != nil)
	}
	return nil
}
