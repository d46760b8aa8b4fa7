package coloring

import (
	"iter"
	"math"
	"slices"
)

// A Move is what would follow if one node took a color, and all others kept theirs.
type Move struct {
	Color Color
	// Objections lists the faults that the node would have a part in. Faults among other nodes are not its concern.
	Objections []Objection
	// PenaltyChanges holds how much each of the problem's penalties would rise.
	PenaltyChanges []float64
	// Parts holds, for each kind of resource, those that the node would have: its own if they are free, and otherwise the first
	// that are. It is empty for a kind of which none is free.
	Parts [][]Part
}

// Possible reports whether nothing stands in the way. From a valid coloring, the move then leads to a valid one.
func (m Move) Possible() bool { return len(m.Objections) == 0 }

// An Objection is a fault that a move would cause. A capacity or a group's limit makes one, however many colors it is
// exceeded in.
type Objection struct {
	Fault
	// Blockers lists the other nodes that have a part in the fault, in increasing order.
	Blockers []int
	// Refusals is set if the node would be Unassigned, and says for each of its options why it cannot have that.
	Refusals []Fault
}

// Moves yields the move of a node to each of the colors, which must be from 1 to MaxColor. The coloring may be broken or
// incomplete, and the problem must be one that Solve accepts.
//
// It takes a few passes over the problem, and then for each color only the nodes that this one has a rule with.
func Moves(problem Problem, coloring Coloring, node int, colors []Color) iter.Seq[Move] {
	return func(yield func(Move) bool) {
		m := newMover(problem, coloring, node)
		m.countOthers()
		before, choices := m.penalties(), m.newResourceChoices()
		for _, color := range colors {
			m.colors[node] = color
			move := Move{Color: color}
			move.Parts, move.Objections = choices.objections()
			move.PenaltyChanges = m.penalties()
			for i, after := range move.PenaltyChanges {
				const rounding = 1e-12 // of sums of the same terms in another order
				if move.PenaltyChanges[i] -= before[i]; math.Abs(after-before[i]) <= rounding*after {
					move.PenaltyChanges[i] = 0
				}
			}
			if !yield(move) {
				return
			}
		}
	}
}

// A mover judges one node in its own copy of a coloring, by the checker's reading of the rules.
type mover struct {
	Problem
	colors    Coloring
	node      int
	origin    Color // the node's in the coloring that was given
	conflicts iter.Seq2[int, float64]
	// hard and soft hold the node's part in each of the Rules and of the Penalties.
	hard, soft []involvement

	// These are about the other nodes, and are set only where the problem limits them.
	changesWith int // what MaxChanges would count if this node changed too
	inUse       []Color
	occupancy   occupancy
}

// An involvement is the part of a rule that applies to one node.
type involvement struct {
	pairs  []directedPair
	groups []limitedGroup
}

// A directedPair also has the gap that it keeps when its Other comes first.
type directedPair struct {
	Pair
	backGap float64
}

// A limitedGroup is one of a rule's groups under AtMost, with those of its other nodes that have a color.
type limitedGroup struct {
	index  int
	weight float64
	others []int
}

func newMover(problem Problem, coloring Coloring, node int) *mover {
	m := &mover{Problem: problem, colors: problem.complete(coloring), node: node, soft: make([]involvement, len(problem.Penalties))}
	m.conflicts, m.origin = m.Graph.Gaps(node), m.colors[node]
	for i := range m.Rules {
		m.hard = append(m.hard, m.involvementIn(&m.Rules[i]))
	}
	for i, penalty := range m.Penalties {
		if penalty.Rule != nil {
			m.soft[i] = m.involvementIn(penalty.Rule)
		}
	}
	return m
}

// complete returns a copy of a coloring that has a color or None for each node.
func (p *Problem) complete(coloring Coloring) Coloring {
	colors := make(Coloring, p.Graph.Nodes())
	for node, color := range coloring[:min(len(coloring), len(colors))] {
		if color > None && color <= MaxColor {
			colors[node] = color
		}
	}
	return colors
}

func (m *mover) involvementIn(rule *Rule) (part involvement) {
	for _, pair := range rule.Pairs {
		if (pair.Node == m.node) != (pair.Other == m.node) {
			part.pairs = append(part.pairs, directedPair{pair, pair.Gap * oneIf(!rule.Directed)})
		}
	}
	for index, group := range rule.Groups {
		for i, own := range group {
			if own.Node != m.node {
				continue
			}
			if rule.AtMost != nil {
				others := slices.DeleteFunc(m.placed(group, m.colors), func(node int) bool { return node == m.node })
				part.groups = append(part.groups, limitedGroup{index, heaviest(group), others})
				break
			}
			for j, other := range group {
				if other.Node != m.node {
					pair, backGap := rule.pairOf(group[min(i, j)], group[max(i, j)])
					part.pairs = append(part.pairs, directedPair{pair, backGap})
				}
			}
		}
	}
	return part
}

func (m *mover) countOthers() {
	own := m.colors[m.node]
	m.colors[m.node] = None
	if m.MaxChanges != nil && m.Stored != nil {
		m.colors[m.node] = 1 + Color(oneIf(m.Stored[m.node] == 1))
		m.changesWith = m.Touched(m.colors)
		m.colors[m.node] = None
	}
	if m.Palette != nil && m.MaxColors > 0 {
		m.inUse = m.colors.inUse()
	}
	if m.Capacity > 0 || m.Capacities != nil {
		m.occupancy = m.newOccupancy(m.colors)
	}
	m.colors[m.node] = own
}

// partner returns the one of two nodes that is not the mover's.
func (m *mover) partner(node, other int) int { return node + other - m.node }

// objections lists those to the node's present color, in the order of Check.
func (m *mover) objections() (found []Objection) {
	color := m.colors[m.node]
	object := func(fault Fault) bool {
		found = append(found, Objection{Fault: fault})
		return true
	}
	objectToPair := func(fault Fault) bool {
		found = append(found, Objection{Fault: fault, Blockers: []int{m.partner(fault.Node, fault.Other)}})
		return true
	}
	c := &checker{Problem: m.Problem, colors: m.colors, last: m.lastColor(), yield: object}
	c.checkNode(m.node)
	c.yield = objectToPair
	for other, gap := range m.conflicts {
		c.checkConflict(min(m.node, other), max(m.node, other), gap)
	}
	for index, part := range m.hard {
		for _, group := range part.groups {
			found = append(found, m.overLimit(index, group)...)
		}
		reported := map[Fault]bool{}
		for _, pair := range part.pairs {
			if !m.breaks(&m.Rules[index], pair.Pair, pair.backGap, m.colors) {
				continue
			}
			if fault := m.pairFault(index, pair.Pair, pair.backGap, m.colors); !reported[fault] {
				reported[fault] = objectToPair(fault)
			}
		}
	}
	if m.MaxChanges != nil && m.Stored != nil && m.changed(m.node, color) && m.changesWith > *m.MaxChanges {
		object(Fault{Kind: TooManyChanges, Amount: float64(m.changesWith)})
	}
	found = slices.Concat(found, m.shortChangeovers(), m.overCapacity())
	if m.Clock.started(m.node) && color == m.Pinned[m.node] { // where others are in its way, and not it in theirs
		return nil
	}
	if _, used := slices.BinarySearch(m.inUse, color); !used && m.MaxColors > 0 && len(m.inUse) >= m.MaxColors {
		object(Fault{Kind: TooManyColors, Amount: float64(len(m.inUse) + 1)})
	}
	return found
}

// penalties returns how much lower each penalty would be if the node had no color. For one of a kind of resource, it is the whole.
func (m *mover) penalties() []float64 {
	sums := make([]float64, m.penaltyCount())
	m.resourceCharges(m.colors, func(penalty, _, _ int, amount float64) { sums[penalty] += amount })
	for i := range m.Penalties {
		penalty := &m.Penalties[i]
		if penalty.Rule == nil {
			sums[i] = penalty.weight(m.node) * m.nodeCost(*penalty, m.node, m.colors[m.node])
		}
		for _, pair := range m.soft[i].pairs {
			sums[i] += pair.Weight * m.pairCost(penalty, pair.Pair, pair.backGap, m.colors)
		}
		for _, group := range m.soft[i].groups {
			sums[i] += group.weight * m.addedExcess(penalty.Rule, group)
		}
	}
	return sums
}
