package assign

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// The chains get chainShare of the time for the penalty, and cool from hotChains to coldChains times the mean rise of a move.
const chainShare, hotChains, coldChains = 0.5, 0.1, 0.02

// A chainLane anneals the priorities of whole chains, such as the orders of a shop. In a crowded shop, which order goes first
// decides the lateness, and moves of single nodes hardly ever exchange two orders.
type chainLane struct {
	_ sched.Padding
	*builder
	random rng.Source
	// chains holds each node's, and heads its first start. Its key in the list is that plus its chain's delay.
	chains          []int32
	heads, keys     []int
	delays, tried   []int
	list            list
	present, lowest score
	record          plan
	uphill          float64
	_               sched.Padding
}

// chains numbers the sets of nodes that arcs join, from 0.
func (m *Model) chains() (of []int32, count int) {
	of = slices.Repeat([]int32{-1}, int(m.nodes))
	for first := range m.nodes {
		if of[first] >= 0 {
			continue
		}
		of[first] = int32(count)
		for reached := []int32{first}; len(reached) > 0; reached = reached[1:] {
			for _, a := range slices.Concat(m.before[reached[0]], m.after[reached[0]]) {
				if of[a.node] < 0 {
					of[a.node], reached = int32(count), append(reached, a.node)
				}
			}
		}
		count++
	}
	return of, count
}

// orderChains reports whether it has found a better plan. It does nothing unless there are several chains of some length.
func (s listStages) orderChains(g goal) (improved bool) {
	chains, count := s.chains()
	if count < 2 || 2*count > int(s.nodes) || s.problem.MaxChanges != nil && !s.mostMayChange() {
		return false
	}
	limit, lanes, before := s.Pool.Limit.Share(chainShare), make([]*chainLane, s.Pool.Lanes), s.penalty
	for i := range lanes {
		l := &chainLane{builder: s.newBuilder(g), random: s.newRandom(), chains: chains, heads: s.heads(), delays: make([]int, count), present: worstScore, lowest: worstScore}
		// The chains begin in the order of their longest waits in the best plan.
		for node, chain := range chains {
			l.delays[chain] = max(l.delays[chain], s.best.start[node]-l.heads[node])
		}
		l.keys, l.list, lanes[i] = make([]int, s.nodes), s.listBy(make([]int, s.nodes)), l
	}
	s.inRounds(limit, func(i int, meter *sched.Meter, spent float64) {
		whole := limit.Meter(sched.Unlimited)
		for before := int64(0); meter.Spend(int(whole.Spent() - before)); {
			before = whole.Spent()
			lanes[i].try(cooled(hotChains, coldChains, spent), whole)
		}
	}, func(float64) bool {
		if best := leader(lanes, func(a, b *chainLane) bool { return a.lowest.below(b.lowest) }); best.lowest.below(score{0, s.penalty}) {
			s.offer(&best.record, "chain annealing")
		}
		return s.leastPenalty()
	})
	return s.penalty < before
}

func (l *chainLane) propose() {
	l.tried = append(l.tried[:0], l.delays...)
	chain, other := l.random.Below(len(l.tried)), l.random.Below(len(l.tried))
	switch width := slices.Max(l.tried) - slices.Min(l.tried) + l.unit; {
	case l.present == worstScore:
	case l.random.Below(4) == 0:
		l.tried[chain], l.tried[other] = l.tried[other], l.tried[chain]
	default:
		reach := max(min(width, 2*l.span())>>l.random.Below(6), 1)
		l.tried[chain] += l.random.Below(2*reach+1) - reach
	}
	for node, chain := range l.chains {
		l.keys[node] = l.tried[chain] + l.heads[node]
	}
	// No arc leads to an earlier head, and a stable sort keeps the order of those with the same.
	slices.SortStableFunc(l.list.order, func(a, b int32) int { return l.keys[a] - l.keys[b] })
}

// try makes a move if Metropolis's rule accepts it.
func (l *chainLane) try(heat float64, meter *sched.Meter) {
	l.propose()
	next := l.build(&l.list, math.Inf(1), meter)
	meter.Spend(l.takeWork() + 30*int(l.nodes) + 100)
	if next == worstScore || next.overrun > l.present.overrun {
		return
	}
	if rise := next.cost - l.present.cost; rise > 0 && next.overrun == l.present.overrun {
		if l.uphill == 0 {
			l.uphill = rise
		}
		if l.uphill *= math.Pow(max(rise/l.uphill, 0.05), 0.02); rise >= l.uphill*heat*float64(l.random.Exponential()) {
			return
		}
	}
	if l.delays, l.tried, l.present = l.tried, l.delays, next; next.below(l.lowest) {
		l.lowest = next
		l.record.copyFrom(&l.plan)
	}
}
