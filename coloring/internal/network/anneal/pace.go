package anneal

// Paces keep the variables that move most from taking all of the time.
//
// One with few or light arcs has many colors that cost about the same, and would move at nearly every chance. Those moves
// gain nothing, and each costs far more than a look at a variable that stays. So a variable takes only a share of its moves.
// The share is fixed for a period of many chances and does not depend on the move, which keeps the annealing's balance.
type Paces struct {
	all                    []pace
	steps, period, allowed int32
}

// A pace counts the moves that a variable was offered in this period and in the last. Each earns credit, and a move spends it.
type pace struct{ offered, offeredBefore, credit int32 }

// NewPaces allows each variable about some moves in each period of some steps.
func NewPaces(variables, allowed, period int) Paces {
	return Paces{all: make([]pace, variables), period: int32(period), allowed: int32(allowed)}
}

// Takes reports whether a variable is to make a move that has passed all other tests.
func (p *Paces) Takes(variable int32) bool {
	own := &p.all[variable]
	own.offered++
	if own.credit += min(p.allowed, own.offeredBefore); own.credit < own.offeredBefore {
		return false
	}
	own.credit -= own.offeredBefore
	return true
}

// Step counts one.
func (p *Paces) Step() {
	if p.steps++; p.steps < p.period {
		return
	}
	p.steps = 0
	for i, own := range p.all {
		p.all[i] = pace{offeredBefore: own.offered, credit: min(own.credit, own.offered/2)}
	}
}
