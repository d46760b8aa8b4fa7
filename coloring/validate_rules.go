package coloring

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// validateRules checks the rules and the penalties of a problem whose other parts are sound.
func (p Problem) validateRules() error {
	for i, rule := range p.Rules {
		if err := cmp.Or(p.validateRule(rule, false), p.validateRuleChangeover(rule)); err != nil {
			return fmt.Errorf("rule %d: %w", i, err)
		}
	}
	for i, penalty := range p.Penalties {
		if err := p.validatePenalty(penalty); err != nil {
			return fmt.Errorf("penalty %d: %w", i, err)
		}
		if penalty.Mixed != nil || penalty.Split {
			return fmt.Errorf("penalty %d: Mixed and Split are about resources: move it to the Penalties of a ResourceKind", i)
		}
	}
	switch pairs := p.pairs(); {
	case pairs > MaxConflicts:
		return fmt.Errorf("the rules and the penalties have %d pairs: %w", pairs, ErrTooLarge)
	case p.MaxChanges != nil && *p.MaxChanges < 0:
		return errors.New("the most changes cannot be negative")
	case p.Objective() == LeastPenalty && p.Palette == nil && p.MaxColors == 0 && p.Clock == nil &&
		!slices.ContainsFunc(p.Penalties, func(penalty Penalty) bool { return penalty.Late != nil }):
		return errors.New("the least penalty needs a bound on the colors: set a Palette or MaxColors, or minimize the count or the span")
	}
	return p.validateChangesPer()
}

func (p Problem) validateChangesPer() error {
	if p.ChangesPer != nil && p.MaxChanges == nil {
		return errors.New("the groups of ChangesPer say what MaxChanges counts: set that too, or leave them out")
	}
	for i, group := range p.ChangesPer {
		for _, node := range group {
			if node < 0 || node >= p.Graph.Nodes() {
				return fmt.Errorf("group %d of ChangesPer: node %d is not in a graph of %d nodes, which are numbered from 0", i, node, p.Graph.Nodes())
			}
		}
	}
	return nil
}

func (p Problem) validateRule(rule Rule, byDistance bool) error {
	if err := rule.validateKind(byDistance); err != nil {
		return err
	}
	switch {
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
		case member.Load < 0 || member.Load > int(MaxColor) || member.Load > 0 && rule.AtMost == nil:
			return fmt.Errorf("node %d has the load %d, which must be from 0 to %d, and needs the limits of AtMost", member.Node, member.Load, MaxColor)
		case needsGap && member.Gap == 0:
			return fmt.Errorf("a pair of node %d has no gap, which the kind %s needs", member.Node, Exactly)
		}
		return nil
	}
	for _, pair := range rule.Pairs {
		if err := errors.Join(check(Member{Node: pair.Node, Gap: pair.Gap, Weight: pair.Weight}, needsGap), check(Member{Node: pair.Other}, false), rule.validateMaxGap(pair, byDistance)); err != nil {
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

func (r Rule) validateMaxGap(pair Pair, byDistance bool) error {
	switch least := max(pair.Gap, oneIf(r.By == nil)); {
	case pair.MaxGap == 0:
	case r.Kind != Before || byDistance:
		return fmt.Errorf("a pair of node %d has a MaxGap, which only the kind %s takes, and not with costs by distance", pair.Node, Before)
	case notAnAmount(pair.MaxGap) || pair.MaxGap < least:
		return fmt.Errorf("a pair of node %d has the MaxGap %v, which must be finite and at least %v, or 0 for none", pair.Node, pair.MaxGap, least)
	}
	return nil
}

// validateKind checks that the rule's kind goes with its other settings.
func (r Rule) validateKind(byDistance bool) error {
	apart := r.isApart() && !byDistance
	switch {
	case !slices.Contains([]RuleKind{"", Apart, Together, Exactly, Before}, r.Kind):
		return fmt.Errorf("unknown kind %q: use %s, %s, %s or %s", r.Kind, Apart, Together, Exactly, Before)
	case r.Kind == Before && (len(r.Groups) > 0 || r.Modulo != 0):
		return fmt.Errorf("the kind %s takes no groups and no modulo, which have no order: list its pairs", Before)
	case r.Directed && (!apart || r.Modulo != 0):
		return fmt.Errorf("only the kind %s can be directed, and not with a modulo or costs by distance", Apart)
	case r.Window < 0 || r.Window > int(MaxColor) || r.Window > 0 && r.AtMost == nil && len(r.Pairs)+len(r.Groups) > 0:
		return fmt.Errorf("a window must be from 1 to %d, and needs the limits of AtMost", MaxColor)
	case r.AtMost == nil:
		return nil
	case !apart || r.Directed || len(r.Pairs) > 0 || r.hasGaps():
		return errors.New("the limits of AtMost take groups alone: no other kind, no direction, no pairs, no gaps and no costs by distance")
	case len(r.AtMost) != len(r.Groups) || slices.ContainsFunc(r.AtMost, func(limit int) bool { return limit < 0 }):
		return fmt.Errorf("the limits of AtMost need one entry from 0 up for each of the %d groups", len(r.Groups))
	}
	return nil
}

func (p Problem) validatePenalty(penalty Penalty) error {
	kinds := 0
	for _, set := range []bool{penalty.Rule != nil, penalty.Prefer != nil, penalty.ColorCosts != nil, penalty.Late != nil, penalty.Change, penalty.Shift, penalty.Mixed != nil, penalty.Split} {
		if set {
			kinds++
		}
	}
	switch nodes := p.Graph.Nodes(); {
	case kinds != 1, penalty.ByDistance != nil && penalty.Rule == nil, penalty.ChangeBy != nil && !penalty.Change:
		return errors.New("set exactly one of Rule, Prefer, ColorCosts, Late, Change, Shift, Mixed and Split, ByDistance only with a Rule, and ChangeBy only with Change")
	case penalty.Throughout && penalty.ColorCosts == nil:
		return errors.New("set Throughout only with ColorCosts")
	case penalty.ChangeBy != nil && len(penalty.ChangeBy) != int(p.lastColor()),
		slices.ContainsFunc(penalty.ChangeBy, func(value float64) bool { return notAnAmount(max(value, -value)) }):
		return errors.New("the values of ChangeBy need one finite entry for each color of the Palette, or else up to MaxColors")
	case penalty.Prefer != nil && len(penalty.Prefer) != nodes, penalty.Late != nil && len(penalty.Late) != nodes,
		penalty.Weights != nil && len(penalty.Weights) != nodes:
		return fmt.Errorf("the preferred lists, the due colors and the weights need one entry for each of the %d nodes", nodes)
	case slices.ContainsFunc(penalty.Late, func(due float64) bool { return math.IsNaN(due) || due < -float64(MaxColor) }):
		return fmt.Errorf("a due color must be a number from -%d up, or +Inf for none", MaxColor)
	case slices.ContainsFunc(penalty.Weights, notAnAmount), slices.ContainsFunc(penalty.ByDistance, notAnAmount), slices.ContainsFunc(penalty.ColorCosts, notAnAmount):
		return errors.New("the weights and the costs must be finite, and not negative")
	case penalty.Mixed != nil && len(penalty.Mixed) != nodes:
		return fmt.Errorf("the values of Mixed need one entry for each of the %d nodes", nodes)
	case penalty.Rule != nil && penalty.Rule.Changeover != nil:
		return errors.New("a changeover cannot be a penalty")
	case penalty.Rule != nil:
		return p.validateRule(*penalty.Rule, penalty.ByDistance != nil)
	}
	return nil
}
