package retune

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
)

// A plan is a state that keeps every rule but the limit on changes, with its penalty and a way to undo moves. Variables
// are without a value only in the middle of a move.
type plan struct {
	*network.State
	prices
	// limit is the most changes, which the State itself does not keep, and stored each variable's stored value or None.
	limit  int
	stored []int32
	// penalty is that of the variables that have a value, up to rounding.
	penalty float64
	// trail holds the earlier values of the move under way, which began at penaltyBefore.
	trail         []move
	penaltyBefore float64
	random        rng.Source
}

type move struct{ variable, value int32 }

func newPlan(n *network.Network, values []int32, random rng.Source) *plan {
	unlimited := *n
	unlimited.MaxChanges = math.MaxInt
	p := &plan{State: unlimited.NewState(values), limit: n.MaxChanges, stored: n.Values(n.Stored), penalty: n.Penalty(values), random: random}
	p.prices, p.penaltyBefore = newPrices(p.State), p.penalty
	return p
}

// goesOn tells a meter of the work done, and reports whether more may follow.
func (p *plan) goesOn(meter *sched.Meter) bool {
	work := p.work
	p.work = 0
	return meter.Spend(work + 30)
}

// cost is State.Cost, and counts its work.
func (p *plan) cost(variable, value int32) float64 {
	if value == network.None {
		return 0
	}
	p.work += 30 + 4*p.Degree(variable)
	return p.Cost(variable, value)
}

// assign gives a variable a value that keeps the hard arcs, or None.
func (p *plan) assign(variable, value int32) {
	if old := p.Value[variable]; value != old {
		p.penalty += p.cost(variable, value) - p.cost(variable, old)
		p.trail = append(p.trail, move{variable, old})
		p.Set(variable, value)
	}
}

// keep ends a move, and undo takes it back.
func (p *plan) keep() { p.trail, p.penaltyBefore = p.trail[:0], p.penalty }

func (p *plan) undo() {
	for i := len(p.trail) - 1; i >= 0; i-- {
		p.Set(p.trail[i].variable, p.trail[i].value)
		p.work += 30 + p.LimitWork(p.trail[i].variable)
	}
	p.trail, p.penalty = p.trail[:0], p.penaltyBefore
}

// charge returns what a number of changes costs, at a price for each beyond the limit, which may be +Inf.
func (p *plan) charge(changes int, price float64) float64 {
	if changes <= p.limit {
		return 0
	}
	return price * float64(changes-p.limit)
}

// choose returns the valid value that is cheapest under noise of a temperature, with the charge for its changes, or None.
// The present value wins a tie.
func (p *plan) choose(variable int32, temperature, price float64) int32 {
	keys, clashes := p.row(variable)
	current, first, least := p.Value[variable], int32(network.None), math.Inf(1)
	p.addCharges(keys, variable, price)
	for value := range int32(len(keys)) {
		if clashes[value] > 0 {
			keys[value] = math.Inf(1)
		} else if temperature > 0 {
			keys[value] -= temperature * float64(p.random.Exponential())
		}
		if key := keys[value]; key < least || key == least && value == current {
			first, least = value, key
		}
	}
	if first == network.None || !p.coupled {
		return first
	}
	// What the row leaves out can only add to a key, so few values need a closer look.
	best, least := int32(network.None), math.Inf(1)
	look := func(value int32) {
		if value == network.None || keys[value] >= least {
			return
		}
		if key := keys[value] + p.coupledCost(variable, value); key < least && p.admits(variable, value) {
			best, least = value, key
		}
		keys[value] = math.Inf(1)
	}
	look(current)
	look(first)
	for value := range int32(len(keys)) {
		look(value)
	}
	return best
}

// addCharges adds to each value's key the charge for the changes that the plan would have with it.
func (p *plan) addCharges(keys []float64, variable int32, price float64) {
	stored, away := p.stored[variable], math.NaN()
	single := len(p.Variables[variable].Nodes) == 1 // whose values differ only in whether they are the stored one
	for value := range int32(len(keys)) {
		if single && value != stored && !math.IsNaN(away) {
			keys[value] += away
			continue
		}
		charge := p.charge(p.ChangesWith(variable, value), price)
		if keys[value], p.work = keys[value]+charge, p.work+20; value != stored {
			away = charge
		}
	}
}

// admits reports whether a value keeps the capacities, the quotas and the most colors.
func (p *plan) admits(variable, value int32) bool {
	old := p.Value[variable]
	p.work += 60 + 4*p.LimitWork(variable)
	p.Set(variable, value)
	within := p.WithinLimits()
	p.Set(variable, old)
	return within
}

// place gives a variable its best value, and reports whether it has any.
func (p *plan) place(variable int32, price float64) bool {
	value := p.choose(variable, 0, price)
	if value != network.None {
		p.assign(variable, value)
	}
	return value != network.None
}
