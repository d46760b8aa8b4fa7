package shop

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// timeUnit returns the longest unit that divides every duration and idle time, and the time of every color that the
// problem or a plan names. Rounding a valid plan down to it keeps it valid, and raises neither its span nor its
// lateness. So a shop in seconds has the same model as in minutes.
func timeUnit(p *spec.Problem, plans [][]int32) int {
	byValue := func(q rule.Quota) bool { return q.Scale != nil || q.Window > 1 }
	if p.Durations == nil || p.Capacities != nil || len(p.PairCosts)+len(p.QuotaCosts) > 0 || slices.ContainsFunc(p.Quotas, byValue) {
		return 1
	}
	unit := 0
	divide := func(length int) { unit = spec.GCD(unit, length) }
	named := append(slices.Clone(plans), p.Boundaries)
	if p.MaxChanges != nil {
		named = append(named, p.Stored)
	}
	for node, duration := range p.Durations {
		divide(int(duration))
		named = append(named, p.Choices(node))
	}
	for _, cost := range p.NodeCosts {
		if named = append(append(named, cost.From), cost.Preferred...); cost.ByColor != nil || cost.By != nil {
			return 1
		}
	}
	for _, color := range slices.Concat(named...) {
		divide(max(int(color)-1, 0))
	}
	for _, set := range p.HardPairs() {
		step := set.Relation.Scale.Step()
		for pair := range set.All {
			timing, timed := new(set.Of(pair)).Timing(step)
			if unit == 1 || !timed {
				return 1
			}
			for _, length := range timing.Lengths() {
				divide(length)
			}
		}
	}
	return max(unit, 1)
}

// placesAround returns after how many colors the remainders of a scale repeat, or 0 if they do not.
func placesAround(scale *rule.Scale) int {
	if scale.Modulo == 0 {
		return 0
	}
	if places := scale.Modulo / rule.PlaceLength(scale.Values); places <= spec.MaxColor && places == math.Trunc(places) {
		return int(places)
	}
	return 0
}
