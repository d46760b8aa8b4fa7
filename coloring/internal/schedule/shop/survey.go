package shop

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// Survey returns all the features of a problem, and its bounds in time. Neither depends on the stored plan. The bounds
// hold if obstacle.Find finds nothing.
func Survey(p *spec.Problem) (spec.Features, Bounds) {
	features, bare := p.Features(), *p
	if p.Clock != nil { // whose facts may break any rule
		return features, Bounds{}
	}
	// These name colors of the stored plan, which would count toward the unit of time.
	bare.Stored, bare.MaxChanges = nil, nil
	bare.NodeCosts = slices.DeleteFunc(slices.Clone(p.NodeCosts), func(cost rule.NodeCost) bool { return cost.Preferred != nil || cost.From != nil && cost.By == nil })
	m, tied := newUntied(&bare, nil)
	if m == nil {
		return features, Bounds{}
	}
	bounds := m.bounds()
	long := Long(p, max(bounds.Span, m.widestSeparation()))
	// A limit on the colors is best kept by the network, as long as that can take the problem.
	if p.ColorLimit() < int(p.LastColor()) && (!long || p.Durations == nil) {
		return features, bounds
	}
	j := m.jobShop()
	return (features|spec.Tasks).
		With(spec.Long, long).
		With(spec.Links, m.linked).
		With(spec.MaxGaps, m.lags != nil).
		With(spec.Ties, len(tied) > 0).
		With(spec.Machines, j != nil && j.central).
		With(spec.BeyondMachines, j == nil || !j.whole), bounds
}

// Long reports whether a problem is about time, and its plans, which reach about as far as a span, have too many colors to
// choose from for a search that keeps a table of them.
func Long(p *spec.Problem, span int) bool {
	const maxShort, maxTimetable = 256, 1024
	last, features := int(p.LastColor()), p.Features()
	if features.Has(spec.MostlyConflicts) { // whose plans are as short as a timetable's, unless the graph needs more
		return min(last, 2*span) > maxTimetable
	}
	return features.Has(spec.Time) && min(last, 2*span) > maxShort && (p.Durations != nil || last > maxTimetable)
}

// widestSeparation returns the most places that a rule puts between two nodes in no fixed order, of which the bounds know nothing.
func (m *Model) widestSeparation() int {
	widest := 0
	for _, set := range m.problem.HardPairs() {
		if step := rule.PlaceLength(set.Relation.Scale.Values); step > 0 && (set.Graph == nil || set.Gaps != nil) {
			for pair := range set.All {
				widest = max(widest, rule.IdlePlaces(max(pair.Gap, pair.BackGap), step))
			}
		}
	}
	for _, quota := range m.problem.Quotas {
		widest = max(widest, int(quota.Window))
	}
	return widest
}
