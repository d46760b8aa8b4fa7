// Package rename brings a plan close to a stored coloring without making it worse.
package rename

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/schedule/shop"
)

// Toward returns a new coloring that is valid if the plan is, and is no worse. Stored may be broken.
func Toward(p *spec.Problem, plan, stored []int32) []int32 {
	// Each step can open the way for the other, and a few rounds find nearly all there is.
	const maxRounds = 5
	judged := tellsColorsApart(p)
	plan = slices.Clone(plan)
	take := func(candidate []int32, check bool) bool {
		if !mayReplace(p, plan, candidate, check) {
			return false
		}
		plan = candidate
		return true
	}
	if shop.Long(p, int(p.LastOccupied(plan))) {
		if models := shop.Models(p, plan, plan, stored); models != nil { // whose classes are many, and cannot trade colors
			take(models[0].Toward(plan, stored), true)
			return plan
		}
	}
	for round := 0; round < maxRounds && len(plan) > 0; round++ {
		if plan = Classes(p, plan, stored); p.Balance || spec.Highest(stored) == 0 {
			break
		}
		var closer []int32
		if judged || p.MaxChanges != nil {
			closer = returnVariables(p, plan, stored)
		} else {
			closer = returnNodes(p, plan, stored)
		}
		if slices.Equal(closer, plan) || !take(closer, judged) {
			break
		}
	}
	return plan
}

// Classes is the step of Toward that moves whole classes, and no single node. It may return the plan itself.
func Classes(p *spec.Problem, plan, stored []int32) []int32 {
	if !p.GapsBind() {
		if matched := matchClasses(p, plan, stored); mayReplace(p, plan, matched, tellsColorsApart(p)) {
			return matched
		}
	}
	if mirrored := mirror(p, plan); spec.Changes(stored, mirrored) < spec.Changes(stored, plan) && mayReplace(p, plan, mirrored, true) {
		return mirrored
	}
	return plan
}

// tellsColorsApart reports whether a problem has rules or penalties, which can tell any two colors apart. Each step then
// has to be judged.
func tellsColorsApart(p *spec.Problem) bool {
	return p.Features().Has(spec.Rules | spec.Durations | spec.ColorCapacities | spec.Penalties)
}

// mayReplace reports whether a candidate keeps the limit on changes and, if it is judged, is valid and no worse than the plan.
func mayReplace(p *spec.Problem, plan, candidate []int32, judged bool) bool {
	return p.WithinChanges(candidate) && (!judged || p.Checker.Faults(candidate) == 0 && !p.Checker.Better(plan, candidate))
}

func mirror(p *spec.Problem, plan []int32) []int32 {
	mirrored, axis := make([]int32, len(plan)), slices.Min(plan)+p.LastOccupied(plan)
	for node, color := range plan {
		mirrored[node] = axis - p.Durations.Last(int32(node), color)
	}
	return mirrored
}

// returnNodes moves nodes of the plan to their stored colors where that breaks no rule and neither opens nor empties a
// class.
func returnNodes(p *spec.Problem, plan, stored []int32) []int32 {
	e := p.Encoding(spec.InUse(plan))
	assignment := e.NewAssignment(e.Encode(plan))
	for node, wish := range e.Encode(stored) {
		if v, color := int32(node), assignment.Color[node]; wish != 0 && wish != color && len(assignment.Members[color]) > 1 && assignment.Fits(v, wish) {
			assignment.Set(v, wish)
		}
	}
	return e.Decode(assignment.Color)
}

// returnVariables is returnNodes on the network, where tied nodes move as one and the penalty must not rise. Only under
// LeastPenalty may it open a color.
func returnVariables(p *spec.Problem, plan, stored []int32) []int32 {
	open := spec.InUse(plan)
	if p.Objective == spec.LeastPenalty {
		open = spec.InUse(slices.Concat(open, stored))
	}
	scope := p.ForMovesFrom(plan, open)
	scope.Plans = append(scope.Plans, stored)
	n := network.For(sched.Limit{}, p, scope)
	state := n.NewState(n.Values(plan))
	for i, wish := range n.Values(stored) {
		variable, value := int32(i), state.Value[i]
		if wish != network.None && wish != value && state.Fits(variable, wish) && state.Cost(variable, wish) <= state.Cost(variable, value) {
			state.TrySet(variable, wish)
		}
	}
	return state.Color
}
