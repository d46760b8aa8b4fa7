package coloring

import (
	"fmt"
	"iter"
	"math"
	"slices"
)

// tolerance is the relative error that is forgiven in a gap or a capacity, so that 88.3 − 88.1 counts as 0.2.
const tolerance = 1e-9

// A FaultKind names a rule that a coloring can break.
type FaultKind string

// The kinds of fault.
const (
	Uncolored     FaultKind = "uncolored"       // Node has no color
	Clash         FaultKind = "clash"           // Node and Other conflict and both have Color
	GapTooSmall   FaultKind = "gap"             // the colors of Node and Other are closer than Amount
	OffPin        FaultKind = "pinned"          // Node has Color and is pinned to another
	NotAllowed    FaultKind = "not-allowed"     // Node has Color, which is not on its list, or occupies the forbidden color Amount
	OutOfRange    FaultKind = "out-of-range"    // Node has Color, and is or runs beyond the palette or the most colors
	OverCapacity  FaultKind = "over-capacity"   // the nodes that occupy Color weigh Amount
	TooManyColors FaultKind = "too-many-colors" // Amount colors are in use

	NotApart       FaultKind = "apart"            // Node and Other break Rule, whose gap for them is Amount
	NotTogether    FaultKind = "together"         // Node and Other break Rule
	NotExactly     FaultKind = "exactly"          // Node and Other break Rule, whose gap for them is Amount
	TooManyChanges FaultKind = "too-many-changes" // Amount nodes have left their stored colors, or groups of ChangesPer are touched

	Overlap   FaultKind = "overlap"    // Node and Other conflict, and one still occupies Color, the first of the other
	NotBefore FaultKind = "before"     // Node is not before Other as Rule asks, whose gap for them is Amount
	TooFar    FaultKind = "max-gap"    // Node is further before Other than Amount, which is Rule's MaxGap for them
	OverLimit FaultKind = "over-limit" // with Node, which has Color, Amount nodes of Rule's Group count against its limit

	AcrossBoundary FaultKind = "across-boundary" // Node has Color, and runs on into Amount, which is one of the Boundaries

	TooEarly  FaultKind = "earliest"    // Node has Color, which is below its earliest, Amount
	TooLate   FaultKind = "latest"      // Node has Color, and so runs past its latest, Amount
	InThePast FaultKind = "past"        // Node has Color, which is before the clock's Now
	Closed    FaultKind = "closed-time" // Node has Color, and needs Amount, which its calendar closes; or with 0, its calendars end first

	Unassigned     FaultKind = "unassigned"      // Node has no resource of the kind Of
	NotAnOption    FaultKind = "not-an-option"   // Node has Resource, which is not among its options
	OffResourcePin FaultKind = "resource-pinned" // Node is pinned to other resources than it has
	BadSplit       FaultKind = "split"           // Node has too many resources, or its load is not divided among them as it must be
	ResourceClosed FaultKind = "closed"          // Node occupies Color, in which its Resource is closed
	ResourceTaken  FaultKind = "taken"           // Node and Other occupy Resource in Color, and may not share it
	ResourceFull   FaultKind = "full"            // with Node, the load on Resource in Color is Amount
	// ShortChangeover says that Other directly follows Node with less idle time than Amount, on Resource or in Rule's Group.
	ShortChangeover FaultKind = "changeover"
)

// A Fault is one broken rule. Its kind says which of the other fields count.
type Fault struct {
	Kind        FaultKind
	Node, Other int
	Color       Color
	Amount      float64
	// Rule is an index into Problem.Rules.
	Rule int
	// Group is an index into that rule's Groups.
	Group int
	// Of is 0, or the number from 1 of the kind in Problem.Assign that the fault is about. Rule is then an index into its Rules.
	Of       int
	Resource Resource
}

// Check yields every fault of a coloring: first by node, then by rule, then by kind of resource, then by color. Nodes beyond the end of the coloring count as
// uncolored. The problem must be one that Solve accepts.
//
// Problem.With gives the coloring its resources.
//
// It reads the problem as it was given and uses nothing of the searches, so that a bug in them cannot hide from it.
func Check(problem Problem, coloring Coloring) iter.Seq[Fault] {
	return func(yield func(Fault) bool) {
		c := &checker{Problem: problem, colors: make(Coloring, problem.Graph.Nodes()), last: problem.lastColor(), yield: problem.Clock.sparingFacts(yield)}
		copy(c.colors, coloring)
		for node := range c.colors {
			if !c.checkNode(node) || !c.checkConflicts(node) {
				return
			}
		}
		if c.checkRules() && c.checkChangeovers() && c.checkResources() && c.checkChanges() {
			c.checkClasses()
		}
	}
}

// A checker's methods return false once yield has.
type checker struct {
	Problem
	colors Coloring
	last   Color
	yield  func(Fault) bool
	// lineups has one for each of the graph's hubs, once a node needs it. near is memory for checkHubConflicts.
	lineups []lineup
	near    []neighbor
}

func (c *checker) checkNode(node int) bool {
	fault := Fault{Node: node, Color: c.colors[node]}
	switch {
	case fault.Color <= None || fault.Color > MaxColor:
		c.colors[node], fault = None, Fault{Kind: Uncolored, Node: node}
	case c.Pinned != nil && c.Pinned[node] != None && c.Pinned[node] != fault.Color:
		fault.Kind = OffPin
	case c.Clock.started(node):
		return true
	case c.Allowed != nil && c.Allowed[node] != nil && !slices.Contains(c.Allowed[node], fault.Color):
		fault.Kind = NotAllowed
	case c.forbiddenInside(node, fault.Color) != None:
		fault.Kind, fault.Amount = NotAllowed, float64(c.forbiddenInside(node, fault.Color))
	case max(fault.Color, c.lastOf(node, fault.Color)) > c.last:
		fault.Kind = OutOfRange
	case c.boundaryInside(node, fault.Color) != None:
		fault.Kind, fault.Amount = AcrossBoundary, float64(c.boundaryInside(node, fault.Color))
	case c.Clock == nil && c.Earliest == nil && c.Latest == nil:
		return true
	default:
		if fault = c.timeFault(node, fault.Color); fault.Kind == "" {
			return true
		}
	}
	return c.yield(fault)
}

// checkConflicts looks at the conflicts of node with those before it.
func (c *checker) checkConflicts(node int) bool {
	if len(c.Graph.seatsOf(node)) > 0 {
		return c.checkHubConflicts(node)
	}
	return c.checkArcs(node)
}

// checkArcs is checkConflicts without those of hubs.
func (c *checker) checkArcs(node int) bool {
	colors, color, g := c.colors, c.colors[node], c.Graph
	for i, other := range g.adjacency.Neighbors(int32(node)) {
		if int(other) >= node || color == None {
			break
		}
		if (colors[other] == color || g.gaps != nil || c.Durations != nil) && !c.checkConflict(int(other), node, g.gaps.At(g.adjacency.Offsets[node]+i)) {
			return false
		}
	}
	return true
}

// checkConflict looks at two nodes that conflict.
func (c *checker) checkConflict(node, other int, gap float64) bool {
	switch a, b := c.colors[node], c.colors[other]; {
	case a == None || b == None, c.isMilestone(node), c.isMilestone(other):
		return true
	case a == b:
		return c.yield(Fault{Kind: Clash, Node: node, Other: other, Color: a})
	}
	return c.checkDistance(node, other, gap)
}

// checkDistance looks at two nodes that conflict, and that have different colors.
func (c *checker) checkDistance(node, other int, gap float64) bool {
	end, start := c.facingEnds(node, other, c.colors)
	switch {
	case start <= end:
		return c.yield(Fault{Kind: Overlap, Node: node, Other: other, Color: start})
	case gap > 0 && c.closerThan(gap, end, start):
		return c.yield(Fault{Kind: GapTooSmall, Node: node, Other: other, Amount: gap})
	}
	return true
}

// facingEnds returns the last color of whichever node starts earlier, and the first color of the other.
func (p *Problem) facingEnds(node, other int, colors Coloring) (end, start Color) {
	if colors[other] < colors[node] {
		node, other = other, node
	}
	return p.lastOf(node, colors[node]), colors[other]
}

// closerThan is false for a color that has no position.
func (p *Problem) closerThan(gap float64, a, b Color) bool {
	return (p.Palette == nil || int(max(a, b)) <= len(p.Palette)) && math.Abs(p.position(a)-p.position(b)) < leastDistance(gap)
}

// leastDistance is a gap less its tolerance, which even for the widest is far below a whole color.
func leastDistance(gap float64) float64 { return gap - min(gap, 1e6)*tolerance }

func (c *checker) checkClasses() {
	if (c.Capacity > 0 || c.Capacities != nil) && !c.checkLoads() {
		return
	}
	// Without a palette, too many colors show as colors out of range.
	if c.Palette != nil && c.MaxColors > 0 && c.colors.Count() > c.MaxColors {
		c.yield(Fault{Kind: TooManyColors, Amount: float64(c.colors.Count())})
	}
}

// Valid reports whether the coloring has no fault.
func Valid(problem Problem, coloring Coloring) bool { return verify(problem, coloring) == nil }

// verify is the last gate of every coloring that the package returns.
func verify(problem Problem, coloring Coloring) error {
	for fault := range Check(problem, coloring) {
		return fmt.Errorf("the solver's coloring failed its check, which is a bug in ssld: %+v", fault)
	}
	return nil
}
