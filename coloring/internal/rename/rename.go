// Package rename brings a plan close to a stored coloring without making it worse.
package rename

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/spec"
)

// Toward returns a new coloring that has no fault if the plan has none, and is no worse. Stored may be broken.
func Toward(p *spec.Problem, plan, stored []int32) []int32 {
	// Each step can open the way for the other, and a few rounds find nearly all there is.
	const maxRounds = 5
	for range maxRounds {
		if p.GapsBind() {
			plan = mirrorIfCloser(p, plan, stored)
		} else {
			plan = matchClasses(p, plan, stored)
		}
		if p.Balance || spec.Highest(stored) == 0 || !returnToStored(p, plan, stored) {
			break
		}
	}
	return plan
}

func mirrorIfCloser(p *spec.Problem, plan, stored []int32) []int32 {
	mirrored, axis := make([]int32, len(plan)), slices.Min(plan)+spec.Highest(plan)
	for node, color := range plan {
		mirrored[node] = axis - color
	}
	if spec.Changes(stored, mirrored) < spec.Changes(stored, plan) && p.Checker.Faults(mirrored) == 0 {
		return mirrored
	}
	return slices.Clone(plan)
}

// returnToStored moves nodes of the plan to their stored colors where that breaks no rule and neither opens nor
// empties a class. It reports whether any moved.
func returnToStored(p *spec.Problem, plan, stored []int32) bool {
	e := p.Encoding(spec.InUse(plan))
	assignment, moved := e.NewAssignment(e.Encode(plan)), false
	for node, wish := range e.Encode(stored) {
		if v, color := int32(node), assignment.Color[node]; wish != 0 && wish != color && len(assignment.Members[color]) > 1 && assignment.Fits(v, wish) {
			assignment.Set(v, wish)
			plan[node], moved = stored[node], true
		}
	}
	return moved
}
