package kempe

import "github.com/ssld/ssld/coloring/internal/network"

// second is the part of a lane that judges what the rows do not price. The cost of that has a Metropolis test of its own,
// which keeps the annealing's balance (Christen and Fox's delayed acceptance, 2005).
type second struct {
	hasSecond   bool
	temperature float64
	// state follows the plan only if the network has limits, quotas or groups.
	state   *network.State
	inChain []bool
}

func (l *Lane) loadSecond(values []int32) {
	if l.limited.BeyondArcs() {
		l.state = l.limited.NewState(values)
	}
	l.hasSecond, l.inChain = l.state != nil || l.listedArcs != nil, make([]bool, l.variables)
}

// admit decides on a swap that its price has passed, and returns the penalty that the price leaves out. If it says yes, the
// swap must follow.
func (l *Lane) admit(chain []int32, a, b int32, price float32) (unpriced float64, admitted bool) {
	unpriced, valid := l.listedCost(chain, a, b)
	if !valid {
		return 0, false
	}
	cost := unpriced
	if s := l.state; s != nil {
		s.HardTally.Cost = 0
		var discount float64
		for _, v := range chain {
			if unpriced += s.Move(v, l.valueOf(v, a+b-l.color[v])); s.SoftGroups.Any() {
				l.work += 8 * s.LimitWork(v)
			}
			discount += float64(l.discount(v)) * l.unit
		}
		valid = s.WithinLimitsButQuotas() && (l.excessCost > 0 || s.HardTally.Cost <= 0)
		unpriced += discount
		if cost = unpriced + l.excessCost*s.HardTally.Cost; discount > 0 { // the first test meant little, so this one is on the whole
			cost += float64(price) * l.unit
		}
		l.work, s.HardTally.Work, s.SoftTally.Work = l.work+40*len(chain)+2*(s.HardTally.Work+s.SoftTally.Work), 0, 0
	}
	if valid && cost > 0 && l.uphill != nil {
		*l.uphill = append(*l.uphill, cost)
	}
	if valid && (cost <= 0 || cost < l.temperature*float64(l.random.Exponential())) {
		return unpriced, true
	}
	if l.state != nil {
		for _, v := range chain {
			l.state.Set(v, l.valueOf(v, l.color[v]))
		}
	}
	return 0, false
}

// listedCost returns what a swap costs on the listed arcs beyond its price, and whether it keeps the hard ones.
func (l *Lane) listedCost(chain []int32, a, b int32) (cost float64, valid bool) {
	if l.listedArcs == nil {
		return 0, true
	}
	for _, v := range chain {
		l.inChain[v] = true
	}
	colors, valid := l.palette, true
	for _, v := range chain {
		own := l.color[v]
		l.work += 5 + 3*len(l.listedArcs[v])
		for _, arc := range l.listedArcs[v] {
			before, after := l.color[arc.variable], l.color[arc.variable]
			if l.inChain[arc.variable] {
				if after = a + b - before; arc.variable < v {
					continue
				}
			} else if arc.layered {
				continue
			}
			relation := &l.net.Relations[arc.relation]
			if change := relation.Cost(colors[a+b-own], colors[after]) - relation.Cost(colors[own], colors[before]); arc.hard {
				valid = valid && change == 0
			} else {
				cost += arc.weight * change
			}
		}
	}
	for _, v := range chain {
		l.inChain[v] = false
	}
	return cost, valid
}
