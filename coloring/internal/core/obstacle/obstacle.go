// Package obstacle says why a problem has no plan, and finds the contradictions that need no search.
package obstacle

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// A Kind is a proof that no plan exists. The values, and the fields of Error that each uses, are those of coloring.Obstacle.
type Kind string

// The kinds.
const (
	NotFound        Kind = "" // no proof: a plan may exist
	EmptyList       Kind = "empty-list"
	PinNotAllowed   Kind = "pin-not-allowed"
	BeyondMax       Kind = "beyond-max"
	TooHeavy        Kind = "too-heavy"
	PinsConflict    Kind = "pins-conflict"
	Cornered        Kind = "cornered"
	CliqueTooLarge  Kind = "clique-too-large"
	TooManyPins     Kind = "too-many-pins"
	TooMuchWeight   Kind = "too-much-weight"
	Exhausted       Kind = "exhausted"
	TiedApart       Kind = "tied-apart"
	NoJointColor    Kind = "no-joint-color"
	PinsBreakRule   Kind = "pins-break-rule"
	Cycle           Kind = "cycle"
	ChainTooLong    Kind = "chain-too-long"
	HubTooBusy      Kind = "hub-too-busy"
	NoPeriodFits    Kind = "no-period-fits"
	LoadTooLarge    Kind = "load-too-large"
	NoResourceFits  Kind = "no-resource-fits"
	TooFewResources Kind = "too-few-resources"
	NoTimeFits      Kind = "no-time-fits"
)

// Error is a coloring.NoPlanError before it is put into words.
type Error struct {
	Kind        Kind
	Nodes       []int
	Color       int32
	Need, Limit float64
	Nearest     []int32
	Changes     int
	Tied        bool
	Of          int
}

// Proved reports whether it is certain that no plan exists.
func (e *Error) Proved() bool { return e.Kind != NotFound }

// Uncolored returns the nodes that a partial coloring leaves out.
func Uncolored(colors []int32) []int {
	var nodes []int
	for node, color := range colors {
		if color == 0 {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// Find returns a contradiction among the pins, the lists, the conflicts, the rules and the capacity, or nil.
func Find(p *spec.Problem) *Error {
	fixed := fixedColors(p)
	for node := range p.Nodes() {
		if err := atNode(p, node, fixed); err != nil {
			return err
		}
	}
	if err := cmp.Or(FindCycle(p), oversized(p), pinsInConflict(p), pinnedClasses(p), amongRules(p, fixed)); err != nil {
		return err
	}
	if need := p.ColorsForWeight(); need > p.ColorLimit() {
		return &Error{Kind: TooMuchWeight, Need: float64(need), Limit: float64(p.ColorLimit())}
	}
	if need := p.SpanForWeight(); need > int(p.LastColor()) {
		return &Error{Kind: TooMuchWeight, Need: float64(need), Limit: float64(p.LastColor())}
	}
	return nil
}

func atNode(p *spec.Problem, node int, fixed []int32) *Error {
	var list []int32
	if p.Allowed != nil {
		list = p.Allowed[node]
	}
	switch pin, choices := p.Pin(node), p.Choices(node); {
	case list != nil && len(list) == 0:
		return &Error{Kind: EmptyList, Nodes: []int{node}}
	case list != nil && pin != 0 && !slices.Contains(list, pin):
		return &Error{Kind: PinNotAllowed, Nodes: []int{node}, Color: pin}
	case choices != nil && slices.Min(choices) > p.LastColor():
		return &Error{Kind: BeyondMax, Nodes: []int{node}, Limit: float64(p.LastColor())}
	case p.Durations != nil && p.LowestEnd(node) > int(p.LastColor()):
		return &Error{Kind: ChainTooLong, Nodes: []int{node}, Need: float64(p.LowestEnd(node)), Limit: float64(p.LastColor())}
	case p.Boundaries != nil && !fitsInAPeriod(p, int32(node)):
		return &Error{Kind: NoPeriodFits, Nodes: []int{node}, Need: float64(p.Durations.Of(int32(node)))}
	case p.Overloads(p.Weights.Of(int32(node)), choices):
		return &Error{Kind: TooHeavy, Nodes: []int{node}, Need: p.Weights.Of(int32(node)), Limit: p.CapacityOf(choices)}
	case list != nil && pin == 0 && fixed != nil:
		return noColorLeft(p, node, fixed)
	}
	return nil
}

// fitsInAPeriod reports whether a node may have a color from which it crosses no boundary and ends in time.
func fitsInAPeriod(p *spec.Problem, node int32) bool {
	fits := func(first int32) bool {
		last := p.Durations.Last(node, first)
		return last <= p.LastColor() && p.Boundaries.Crossed(first, last) == 0
	}
	if choices := p.Choices(int(node)); choices != nil {
		return slices.ContainsFunc(choices, fits)
	}
	return fits(1) || slices.ContainsFunc(p.Boundaries, fits)
}

func pinsInConflict(p *spec.Problem) *Error {
	for node, pin := range p.Pinned {
		if pin == 0 {
			continue
		}
		for other, gap := range p.Conflicts(node) {
			switch theirs := p.Pinned[other]; {
			case other > node || theirs == 0:
			case theirs == pin:
				return &Error{Kind: PinsConflict, Nodes: []int{other, node}, Color: pin}
			case p.TooClose(pin, theirs, gap):
				return &Error{Kind: PinsConflict, Nodes: []int{other, node}, Need: gap}
			}
		}
	}
	return nil
}

// pinnedClasses looks for pins that overfill a color, or take too many.
func pinnedClasses(p *spec.Problem) *Error {
	var firsts []int
	classes := p.PinnedTo()
	for _, color := range spec.InUse(p.Pinned) {
		load := p.Weights.Sum(lists.Convert[int32](classes[color]))
		if only := []int32{color}; p.Overloads(load, only) {
			return &Error{Kind: TooHeavy, Nodes: classes[color], Color: color, Need: load, Limit: p.CapacityOf(only)}
		}
		firsts = append(firsts, classes[color][0])
	}
	if len(firsts) > p.ColorLimit() {
		slices.Sort(firsts)
		return &Error{Kind: TooManyPins, Nodes: firsts, Need: float64(len(firsts)), Limit: float64(p.ColorLimit())}
	}
	return nil
}
