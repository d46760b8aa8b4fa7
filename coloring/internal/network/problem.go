package network

import (
	"cmp"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// For builds the network of a part of a problem, or returns nil if the limit comes first.
func For(limit sched.Limit, p *spec.Problem, scope spec.Scope) *Network {
	n := &Network{
		Colors: min(scope.Highest+p.Durations.Overhang(), p.LastColor()), Line: rule.Scale{Values: p.Palette}, inner: map[int32][]innerArc{},
		Limits: Limits{Capacity: p.Capacity, Capacities: p.Capacities, Weights: p.Weights, Durations: p.Durations},
	}
	if scope.LimitChanges && p.MaxChanges != nil {
		n.Stored, n.MaxChanges, n.Sites = p.Stored, *p.MaxChanges, p.Sites
	}
	meter, soft, softQuotas := limit.Meter(sched.Unlimited), []rule.Pairs(nil), []rule.Quota(nil)
	if scope.Penalties {
		soft, softQuotas, n.nodeCosts = p.PairCosts, p.QuotaCosts, p.NodeCosts
	}
	n.Hard, n.Soft = n.collectArcs(meter, p.Nodes(), p.HardPairs(), true), n.collectArcs(meter, p.Nodes(), lists.Map(soft, rule.Pairs.WithoutGroups), false)
	if meter.Stopped() {
		return nil
	}
	n.HardQuotas, n.SoftQuotas = n.collectQuotas(p.Nodes(), p.Quotas, true), n.collectQuotas(p.Nodes(), softQuotas, false)
	n.SoftGroups = collectGroups(p.Nodes(), n.Colors, soft)
	n.estimateLimitWork(p.Nodes())
	domains := newDomains(n, p, scope)
	// A limit that cannot bind would only slow the searches down.
	if most := min(cmp.Or(scope.MaxColors, spec.MaxColor), p.ColorLimit()); most < min(domains.count, p.Nodes()) {
		n.MaxColors = most
	}
	if newJoiner(n, domains, meter).formVariables(); meter.Stopped() {
		return nil
	}
	n.separateInnerArcs()
	return n
}

// Obstacle names a variable that has no value within the capacities and the quotas, or is nil. That is a
// proof only if the network has all the colors that matter.
func (n *Network) Obstacle() *obstacle.Error {
	state := n.NewState(nil)
	for variable := range int32(len(n.Variables)) {
		v, fits := &n.Variables[variable], false
		for value := int32(0); int(value) < v.Size() && !fits; value++ {
			state.Set(variable, value)
			fits = state.Overfull == 0 && len(state.HardTally.Broken) == 0
		}
		switch state.Set(variable, None); {
		case fits:
		case len(v.Nodes) == 1:
			return &obstacle.Error{Kind: obstacle.Exhausted, Nodes: obstacle.Sorted(v.Nodes), Limit: spec.MaxColor}
		default:
			return &obstacle.Error{Kind: obstacle.NoJointColor, Nodes: obstacle.Sorted(v.Nodes)}
		}
	}
	return nil
}
