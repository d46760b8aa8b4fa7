package coloring

import "math"

func (p Problem) moved(node int, color Color) bool {
	return p.Stored != nil && p.Stored[node] != None && color != None && color != p.Stored[node]
}

// changed is moved, or else whether the node has left its stored resources of some kind.
func (p *Problem) changed(node int, color Color) bool {
	changed := p.moved(node, color)
	for of := 0; of < len(p.Assign) && !changed && color != None; of++ {
		changed = p.Assign[of].left(node, p.assigned.Of(of, node), nil)
	}
	return changed
}

// Changes counts the nodes to which a coloring gives another color than they have in Stored, or that have left their
// stored resources.
func (p Problem) Changes(coloring Coloring) int {
	p.ChangesPer = nil
	return p.Touched(coloring)
}

// Touched is what MaxChanges limits: the groups of ChangesPer in which a node has changed, and the changed nodes that are
// in no group. Without ChangesPer it is Changes.
func (p Problem) Touched(coloring Coloring) int {
	coloring = coloring[:min(len(coloring), len(p.Stored))]
	touched, grouped := 0, map[int]bool{}
	for _, group := range p.ChangesPer {
		changed := false
		for _, node := range group {
			if node < len(coloring) && p.changed(node, coloring[node]) {
				changed, grouped[node] = true, true
			}
		}
		if changed {
			touched++
		}
	}
	for node, color := range coloring {
		if p.changed(node, color) && !grouped[node] {
			touched++
		}
	}
	return touched
}

func (c *checker) checkChanges() bool {
	if c.MaxChanges == nil {
		return true
	}
	touched := c.Touched(c.colors)
	return touched <= *c.MaxChanges || c.yield(Fault{Kind: TooManyChanges, Amount: float64(touched)})
}

// moveCost is what a color that exists costs a node of weight 1 under Change or Shift.
func (p *Problem) moveCost(penalty Penalty, node int, color Color) float64 {
	if !p.moved(node, color) {
		return 0
	}
	switch stored := p.Stored[node]; {
	case penalty.Shift && (stored < 1 || stored > MaxColor):
		return 0
	case penalty.Shift:
		return math.Abs(place(color) - place(stored))
	case penalty.ChangeBy != nil && p.exists(stored):
		return oneIf(penalty.ChangeBy[color-1] != penalty.ChangeBy[stored-1])
	}
	return 1
}
