package heatbath

// A node at the quiet edge of a network has many colors that cost the same, and draws a new one in nearly every sweep. Those
// moves gain nothing, and would take most of the time. So a node takes only a share of its moves, which leaves it about
// movesPerPeriod. The share is fixed for a period of many sweeps and does not depend on the move, which keeps the annealing's balance.
const sweepsPerPeriod, movesPerPeriod = 128, 10

// pacing is the part of a lane that counts moves.
type pacing struct {
	paces  []pace // for each free node
	sweeps int
	// moves counts the draws of another value since Mobility was last called, which was at firstDraw of firstSweep.
	moves, firstSweep, firstDraw int
}

// A pace counts the other colors that a node has drawn in this period and in the last. Each earns credit, and a move spends it.
type pace struct{ drawn, drawnBefore, credit int32 }

// takes reports whether a free node that has drawn another color is to take it.
func (p *pacing) takes(node int) bool {
	own := &p.paces[node]
	p.moves++
	own.drawn++
	if own.credit += min(movesPerPeriod, own.drawnBefore); own.credit < own.drawnBefore {
		return false
	}
	own.credit -= own.drawnBefore
	return true
}

func (p *pacing) endSweep() {
	if p.sweeps++; p.sweeps%sweepsPerPeriod != 0 {
		return
	}
	for i, own := range p.paces {
		p.paces[i] = pace{drawnBefore: own.drawn, credit: min(own.credit, own.drawn/2)}
	}
}

// Mobility returns the share of the draws since the last call that gave another value.
func (l *Lane) Mobility() float64 {
	draws := (l.sweeps-l.firstSweep)*len(l.net.Variables) + l.next - l.firstDraw
	mobility := float64(l.moves) / float64(max(draws, 1))
	l.moves, l.firstSweep, l.firstDraw = 0, l.sweeps, l.next
	return mobility
}
