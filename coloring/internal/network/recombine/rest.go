package recombine

import (
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/network"
)

// beyondArcs is the part of a lane that is about limits, quotas and groups. The crossover leaves those out, and the descent
// after it mends what that has broken.
type beyondArcs struct {
	// state is at the plan that the lane works on, or nil if the network has none of those.
	state *network.State
	// paid is the penalty of its soft quotas and groups, up to rounding.
	paid    float64
	byValue []float32
}

// follow takes the state to a plan, and brings that plan's cost up to date.
func (l *lane) follow(p *plan) {
	if l.state == nil {
		if !l.net.BeyondArcs() {
			return
		}
		l.state = l.net.NewState(nil)
	}
	for v, value := range p.values {
		if value != l.state.Value[v] {
			l.paid, l.work = l.paid+l.state.Move(int32(v), value), l.work+l.net.MoveWork(int32(v))
		}
	}
	p.cost, p.rest = p.cost-p.rest+l.rest(), l.rest()
}

func (l *lane) rest() float64 { return max(l.paid, 0)/l.unit + hardCost*l.state.Excess() }

// judgeRest works out that of a plan afresh.
func (l *lane) judgeRest(p *plan) {
	if l.follow(p); l.state != nil {
		l.paid = l.net.SoftQuotas.Penalty(l.state.Color) + l.net.SoftGroups.Penalty(l.state.Color)
		p.rest = l.rest()
	}
}

// settle follows bestValue, and returns the best value and its gain once the rest is counted. It sets the value in the state.
func (l *lane) settle(p *plan, v, best int32, gain float32) (int32, float32) {
	s, variable, old := l.state, &l.variables[v], p.values[v]
	if len(variable.own) == 1 {
		return old, 0
	}
	if l.work += s.MoveWork(v); !s.PaysBeyondArcs(v) && s.WithinLimits() && (best == old || s.TrySet(v, best)) {
		return best, gain
	}
	l.byValue = lists.Zeroed(l.byValue, len(variable.own))
	for value := range l.byValue {
		l.byValue[value] = l.price(variable, value)
	}
	added, work := s.Settle(v, l.byValue, l.unit, hardCost)
	best, l.paid, l.work = s.Value[v], l.paid+added, l.work+work+len(variable.colors)
	before := p.rest
	p.rest = l.rest()
	onArcs, eased := l.price(variable, int(old))-l.price(variable, int(best)), before-p.rest
	// The rest is counted here, since it may be too large for a float32 to hold the arcs' part beside it.
	gain = trueGain(l.price(variable, int(old))+float32(max(eased, 0)), l.price(variable, int(best))+float32(max(-eased, 0)))
	p.cost += float64(gain) - float64(onArcs) - eased
	return best, gain
}
