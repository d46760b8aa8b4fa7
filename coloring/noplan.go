package coloring

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// An Obstacle is a proof that a problem has no valid coloring.
type Obstacle string

// The obstacles, each with the fields of NoPlanError that describe it.
const (
	EmptyList      Obstacle = "empty-list"       // Nodes[0] has an empty list
	PinNotAllowed  Obstacle = "pin-not-allowed"  // Nodes[0] is pinned to Color, which is not on its list
	BeyondMax      Obstacle = "beyond-max"       // all colors of Nodes[0] are above Limit
	TooHeavy       Obstacle = "too-heavy"        // Nodes, which must have one color, weigh Need, above the capacity Limit
	PinsConflict   Obstacle = "pins-conflict"    // the two Nodes are pinned closer than the gap Need, or to one Color
	Cornered       Obstacle = "cornered"         // Nodes[1:], which have one color each, rule out the whole list of Nodes[0]
	CliqueTooLarge Obstacle = "clique-too-large" // Nodes all conflict, and need Need colors of the Limit there are
	TooManyPins    Obstacle = "too-many-pins"    // Nodes are pinned to Need colors, above Limit
	TooMuchWeight  Obstacle = "too-much-weight"  // the weights need Need colors, above Limit
	Exhausted      Obstacle = "exhausted"        // an exact search ruled out every coloring with up to Limit colors

	TiedApart     Obstacle = "tied-apart"      // each of Nodes must be together with the next, and the first apart from the last
	NoJointColor  Obstacle = "no-joint-color"  // no colors suit all the tied Nodes; if Need is set, it is their weight, above Limit
	PinsBreakRule Obstacle = "pins-break-rule" // the two Nodes have one color each, and those break a rule between them

	Cycle        Obstacle = "cycle"          // each of Nodes must be before the next, and the last before the first
	ChainTooLong Obstacle = "chain-too-long" // each of Nodes must be before the next, so the last ends at Need or later, above Limit
	HubTooBusy   Obstacle = "hub-too-busy"   // Nodes share a limited resource, so the last ends at Need or later, above Limit

	NoPeriodFits Obstacle = "no-period-fits" // Nodes[0] occupies Need colors, and from each that it may have, runs across a boundary or past the last
	LoadTooLarge Obstacle = "load-too-large" // Nodes[0] counts for Need units in a group whose limit is Limit

	// NoResourceFits says that no resource of the kind Of suits Nodes[0] in any of its colors. If Need is set, that is its
	// load, and its options hold only Limit.
	NoResourceFits  Obstacle = "no-resource-fits"
	TooFewResources Obstacle = "too-few-resources" // the resources of the kind Of need Need colors for all nodes, above Limit

	// NoTimeFits says that no start suits Nodes[0], under its window, its calendars and the nodes before it. If Color is set, it
	// cannot start before that.
	NoTimeFits Obstacle = "no-time-fits"
)

// NoPlanError is what Solve and Repair return when they have no valid coloring.
type NoPlanError struct {
	// Obstacle is empty if a coloring may exist but none was found in time. Nodes are then those that did not fit.
	Obstacle    Obstacle
	Nodes       []int
	Color       Color
	Need, Limit float64
	// Nearest is the nearest miss, if there is no Obstacle: it breaks no rule, but leaves Nodes without a color. Need is
	// then the number of colors of the best coloring that broke only the limit on them, or 0.
	Nearest Coloring
	// Changes is set if valid colorings were found, but none within MaxChanges, which is then Limit. It is how many
	// changes the nearest of them needs, and that one is Nearest.
	Changes int
	// Tied says that each of Nodes also stands for the nodes that must have the same color, with their conflicts, pins and lists.
	Tied bool
	// Of is 0, or the number from 1 of the kind in Problem.Assign that the Obstacle is about.
	Of int
	// Core is set if there is an Obstacle and Options.FindCore asked for it, unless the problem has resources or changeovers.
	Core *Core

	lacks absences
}

// Infeasible reports whether it is proved that no valid coloring exists.
func (e *NoPlanError) Infeasible() bool { return e.Obstacle != "" }

func (e *NoPlanError) Error() string {
	return e.Explain(func(node int) string { return "node " + strconv.Itoa(node) }, func(color Color) string { return strconv.Itoa(int(color)) })
}

// TooFewColors reports whether the limit on the colors is, or may be, what stands in the way. Making the conflicts
// penalties would then give the plan with the fewest clashes.
func (e *NoPlanError) TooFewColors() bool {
	return slices.Contains([]Obstacle{"", CliqueTooLarge, Exhausted, HubTooBusy}, e.Obstacle) && e.Changes == 0 && e.Limit > 0 && e.Limit < float64(MaxColor)
}

// Explain says why there is no coloring and what would help, with the caller's names for nodes and colors.
func (e *NoPlanError) Explain(node func(int) string, color func(Color) string) string {
	if e.TooFewColors() {
		return e.Reason(node, color) + ". Moving an entry from conflicts to penalties gives the plan with the fewest clashes"
	}
	return e.Reason(node, color)
}

// Reason is Explain without the sentence that it adds if there are TooFewColors, for a caller that has its own way to
// turn conflicts into penalties.
func (e *NoPlanError) Reason(node func(int) string, color func(Color) string) string {
	list := func(nodes []int) string { return listNodes(nodes, maxNamed, node) }
	all, need, limit := list(e.Nodes), strconv.FormatFloat(e.Need, 'f', -1, 64), strconv.FormatFloat(e.Limit, 'f', -1, 64)
	const allowMore = "allow more colors"
	var reason, advice string
	lacks := e.lacks
	unfix := lacks.unfix()
	switch e.Obstacle {
	case "":
		if e.Changes > 0 {
			return fmt.Sprintf("no plan was found within the limit on changes, which is %s: the nearest valid plan needs %d. Raise the limit, or loosen a constraint", limit, e.Changes)
		}
		reason, advice = fmt.Sprintf("the nearest miss leaves out %d of %d nodes: %s", len(e.Nodes), len(e.Nearest), all), "Raise "+lacks.effort()+", or loosen a constraint"
		if e.Need > 0 {
			reason = fmt.Sprintf("the best plan has %s colors and only %s may be used; within those, %s", need, limit, reason)
		}
		return fmt.Sprintf("no plan was found, though one may exist: %s. %s", reason, advice)
	case EmptyList:
		reason, advice = all+" has an empty list of allowed colors", "add one, or remove the list to allow any"
	case PinNotAllowed:
		reason, advice = fmt.Sprintf("%s is pinned to %s, which is not among its allowed colors", all, color(e.Color)), "change the pin or the list"
	case BeyondMax:
		reason, advice = fmt.Sprintf("%s is pinned to, or allowed only, colors above the highest, %s", all, limit), allowMore
		if lacks.pins {
			reason = fmt.Sprintf("%s is allowed only colors above the highest, %s", all, limit)
		}
	case TooHeavy:
		reason, advice = fmt.Sprintf("%s weighs %s, and the capacity is %s", all, need, limit), "raise the capacity, or split it"
		if len(e.Nodes) > 1 {
			reason = fmt.Sprintf("%s are %s %s and weigh %s together, and the capacity is %s", all, lacks.fixedTo(), color(e.Color), need, limit)
			advice = anyOf(append([]string{"raise the capacity"}, unfix...)...)
		}
	case PinsConflict:
		reason, advice = fmt.Sprintf("%s and %s conflict, and are pinned closer than their gap of %s", node(e.Nodes[0]), node(e.Nodes[1]), need), anyOf(unfix...)
		if lacks.pins {
			reason = fmt.Sprintf("%s and %s conflict, and are allowed only colors closer than their gap of %s", node(e.Nodes[0]), node(e.Nodes[1]), need)
		}
		if e.Color != None {
			reason = fmt.Sprintf("%s and %s conflict, and both are %s %s", node(e.Nodes[0]), node(e.Nodes[1]), lacks.fixedTo(), color(e.Color))
		}
	case Cornered:
		reason, advice = fmt.Sprintf("every color that %s is allowed is ruled out by the fixed colors of %s", node(e.Nodes[0]), list(e.Nodes[1:])), anyOf(unfix...)
	case CliqueTooLarge:
		reason, advice = fmt.Sprintf("%s all conflict with each other, which takes %s colors, and only %s may be used", all, need, limit), allowMore
		if e.Need > float64(len(e.Nodes)) {
			reason, advice = "with their gaps, "+reason, allowMore+", or narrow a gap"
		}
	case TooManyPins:
		reason, advice = fmt.Sprintf("%s are %s %s different colors, and only %s may be used", all, lacks.fixedTo(), need, limit), allowMore
	case TooMuchWeight:
		reason, advice = fmt.Sprintf("at this capacity the weights need %s colors, and only %s may be used", need, limit), allowMore+", or raise the capacity"
	case Exhausted:
		reason, advice = "an exact search ruled out every way to meet the constraints", "loosen one"
		if e.Limit < float64(MaxColor) && !lacks.colorLimit {
			reason, advice = reason+fmt.Sprintf(" with at most %s colors", limit), allowMore+", or loosen another constraint"
		}
	case TiedApart:
		reason, advice = fmt.Sprintf("%s and %s must be both together and apart", node(e.Nodes[0]), node(e.Nodes[len(e.Nodes)-1])), "remove one of those rules, or make it a penalty"
		if len(e.Nodes) > 2 {
			reason = fmt.Sprintf("%s and %s must be apart, but a chain of rules keeps them together (%s)", node(e.Nodes[0]), node(e.Nodes[len(e.Nodes)-1]), all)
		}
	case NoJointColor:
		reason, advice = all+" are tied by rules, and no colors that they may have keep those rules", "check the rules' gaps against the colors"
		if own := series(" and ", unless(lacks.pins, "pins"), unless(lacks.lists, "lists"), unless(lacks.weights, "weights")); own != "" {
			advice += ", and these nodes' " + own
		}
		if e.Need > 0 {
			reason, advice = fmt.Sprintf("%s must be together and weigh %s, and the capacity is %s", all, need, limit), "raise the capacity, or part them"
		}
	case PinsBreakRule:
		reason, advice = fmt.Sprintf("the fixed colors of %s and %s break a rule between them", node(e.Nodes[0]), node(e.Nodes[1])), anyOf(unfix...)
	case Cycle:
		reason = fmt.Sprintf("%s form a cycle: each must be before the next, and the last before %s", all, node(e.Nodes[0]))
		advice = "remove or reverse one of those pairs"
	case ChainTooLong:
		reason = fmt.Sprintf("%s must follow each other, so the last cannot end before place %s, and must end by place %s", all, need, limit)
		shorten := "shorten one of them"
		if len(e.Nodes) == 1 {
			reason, shorten = fmt.Sprintf("%s cannot end before place %s, and must end by place %s", all, need, limit), "shorten it"
		} else if lacks.durations {
			shorten = "remove one of those pairs"
		}
		advice = anyOf(slices.Concat([]string{unless(lacks.colorLimit, allowMore)}, unfix, []string{shorten})...)
	case HubTooBusy:
		reason = fmt.Sprintf("%s have to take turns, so the last cannot end before place %s, and only %s may be used", all, need, limit)
		advice = allowMore + ", or share out their work"
	case NoPeriodFits:
		reason = fmt.Sprintf("%s occupies %s colors, and wherever it may start, its period ends sooner", all, need)
		advice = "shorten it, split it, or let it start where there is room"
	case LoadTooLarge:
		reason, advice = fmt.Sprintf("%s has the load %s in a group that takes at most %s", all, need, limit), "raise the limit, or lower the load"
	case NoResourceFits:
		reason, advice = "no resource suits "+all+" in any color that it may have", "give it another option"
		if e.Need > 0 {
			reason, advice = fmt.Sprintf("%s has the load %s, and its resources hold at most %s", all, need, limit), "give it a larger one, or let it be split"
		}
	case NoTimeFits:
		reason, advice = "no start is left for "+all+" in the time that it has", "give it more, or shorten what comes before it"
		if e.Color != None {
			reason = fmt.Sprintf("%s cannot start before %s, which is too late for it", all, color(e.Color))
		}
	case TooFewResources:
		reason, advice = fmt.Sprintf("the resources need %s colors to take all nodes, and only %s may be used", need, limit), allowMore+", or add a resource"
	}
	if e.Tied {
		reason = "counting each node as one with those that must be together with it, " + reason
	}
	if core := e.DescribeCore(node); core != "" {
		advice += ". " + core
	}
	return fmt.Sprintf("no plan exists: %s: %s", reason, advice)
}

// maxNamed is the most nodes that the description of an obstacle lists.
const maxNamed = 30

func listNodes(nodes []int, most int, node func(int) string) string {
	var names []string
	for _, n := range nodes[:min(len(nodes), most)] {
		names = append(names, node(n))
	}
	if len(nodes) > most {
		names = append(names, fmt.Sprintf("and %d more", len(nodes)-most))
	}
	return strings.Join(names, ", ")
}

// DescribeCore is the sentence with which Reason ends if the Core has more to tell than the Obstacle, and otherwise "". It
// lists all of the core's nodes or none, since fewer may have a plan.
func (e *NoPlanError) DescribeCore(node func(int) string) string {
	if e.Core == nil || len(e.Nodes) <= maxNamed && slices.Equal(e.Core.Nodes, slices.Sorted(slices.Values(e.Nodes))) {
		return ""
	}
	switch count := len(e.Core.Nodes); {
	case count == 1:
		return node(e.Core.Nodes[0]) + " has no plan even by itself"
	case count <= MaxListed:
		return fmt.Sprintf("These %d nodes have no plan even by themselves: %s", count, listNodes(e.Core.Nodes, MaxListed, node))
	case e.Obstacle == Exhausted:
		return fmt.Sprintf("The smallest set without a plan that was found within the budget has %d nodes, which are too many to list", count)
	}
	return ""
}
