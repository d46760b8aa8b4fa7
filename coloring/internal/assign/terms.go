package assign

import (
	"math"
	"slices"
)

// smallTerm returns what one of the cheaper terms of the penalty costs, or 0 if there are none.
func (m *Model) smallTerm() float64 {
	const samples = 2000
	var terms []float64
	add := func(costs ...float64) {
		least := math.Inf(1)
		for _, cost := range costs {
			if cost > 0 {
				least = min(least, cost)
			}
		}
		if !math.IsInf(least, 1) {
			terms = append(terms, least)
		}
	}
	width, leastIn := m.last+1, map[int32]float64{}
	for node := int32(0); node < m.nodes; node += 1 + m.nodes/samples {
		for _, a := range m.priced[node] {
			if _, known := leastIn[a.table]; !known {
				count := len(terms)
				add(m.tables[a.table:][:width*width]...)
				leastIn[a.table], terms = slices.Max(append(terms[count:], 0)), terms[:count]
			}
			add(a.weight * leastIn[a.table])
		}
		for _, l := range m.wishes[node] {
			add(l.weight)
		}
		for _, index := range m.softQuotas[node] {
			add(m.problem.QuotaCosts[index].Weight)
		}
		costs := m.resourceTerms(node)
		for color := range int32(m.last) {
			costs = append(costs, m.ownCost(node, color+1, m.shortest[node]))
		}
		add(costs...)
	}
	if len(terms) == 0 {
		return 0
	}
	slices.Sort(terms)
	return terms[len(terms)/10]
}

// resourceTerms lists what a node's resources may cost.
func (m *Model) resourceTerms(node int32) (costs []float64) {
	for i := range m.kinds {
		k := &m.kinds[i]
		for _, option := range k.options[node] {
			costs = append(costs, option.cost)
		}
		for _, mixed := range k.Mixed {
			costs = append(costs, mixed.Weight)
		}
		for _, change := range k.ChangeCosts {
			costs = append(costs, change.Weights.Of(node))
		}
		for _, l := range k.wishes[node] {
			costs = append(costs, l.weight)
		}
		for _, index := range k.softQuotas[node] {
			costs = append(costs, k.QuotaCosts[index].Weight)
		}
	}
	return costs
}
