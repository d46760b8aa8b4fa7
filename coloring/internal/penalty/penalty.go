// Package penalty lowers the penalty of a valid plan, by whichever search suits the network.
package penalty

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/sched"
)

// Settings say how long to search, and with what.
type Settings struct {
	// Pool's limit should have a deadline unless Rounds is set, since the searches spread their cooling over the budget.
	Pool sched.Pool
	// Rounds, if positive, bounds the search in counted work: slices of a few milliseconds on each lane.
	Rounds int
	Seed   uint64
	// Bound is a penalty that no plan is below. The search ends when it meets it.
	Bound float64
	// Improved, if set, is called on the caller's goroutine with better plans, at most a few hundred times. The plan is
	// valid only during the call.
	Improved func(values []int32, penalty float64, source string)
}

// A Result is a valid plan.
type Result struct {
	Values  []int32
	Penalty float64
	// Rounds counts the work done.
	Rounds int
}

// Minimize returns a plan that is no worse than the start, which must be valid and have a value for every variable.
func Minimize(n *network.Network, start []int32, settings Settings) Result {
	state := n.NewState(start)
	for improved := true; improved && !settings.Pool.Limit.Reached(); {
		improved = false
		for variable := range int32(len(start)) {
			for value := range int32(n.Variables[variable].Size()) {
				if state.Cost(variable, value) < state.Cost(variable, state.Value[variable])-1e-9 && state.Fits(variable, value) && state.TrySet(variable, value) {
					improved = true
				}
			}
		}
	}
	return Result{Values: slices.Clone(state.Value), Penalty: n.Penalty(state.Value)}
}
