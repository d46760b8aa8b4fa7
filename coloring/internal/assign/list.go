package assign

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// A list stands for a schedule: each node is placed in turn at the earliest time that the ones before it leave.
type list struct {
	// order has each node after its predecessors.
	order []int32
	// wait holds a time before which each node is not placed, which lets one be later than it has to be.
	wait []int
	// wishes holds each node's parts. Where those of a kind are empty, it gets what is free first.
	wishes []part
}

func (l *list) copyFrom(other *list) {
	l.order, l.wait, l.wishes = append(l.order[:0], other.order...), append(l.wait[:0], other.wait...), append(l.wishes[:0], other.wishes...)
}

// listBy returns a list without waits or wishes, in the order of some keys as far as the arcs allow. It changes the keys.
func (m *Model) listBy(keys []int) list {
	for _, node := range slices.Backward(m.order) {
		for _, a := range m.after[node] {
			keys[node] = min(keys[node], keys[a.node])
		}
	}
	l := list{slices.Clone(m.order), make([]int, m.nodes), make([]part, int(m.nodes)*m.stride)}
	slices.SortStableFunc(l.order, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
	return l
}

// listOf returns the list of a plan's order and resources. Nodes without a start come as late as they can.
func (m *Model) listOf(p *plan) list {
	keys := slices.Clone(p.start)
	for node, start := range keys {
		if start == 0 {
			keys[node] = never
		}
	}
	l := m.listBy(keys)
	copy(l.wishes, p.parts)
	return l
}

// A goal says what a search lowers.
type goal struct {
	// objective is spec.LeastPenalty, or else the count or the span that comes before the penalty.
	objective spec.Objective
	// A valid schedule ends by the ceiling, and has at most colorLimit first colors.
	ceiling, colorLimit int
}

func (s *state) aimAt(g goal) { s.ceiling, s.colorLimit = g.ceiling, g.colorLimit }

// A score ranks schedules by their overrun, which is 0 for a valid one, and then by their cost.
type score struct {
	overrun int
	cost    float64
}

var worstScore = score{never, 0}

func (a score) below(b score) bool {
	return a.overrun < b.overrun || a.overrun == b.overrun && a.cost < b.cost*(1-spec.Rounding)
}

// A builder makes the schedules of lists.
type builder struct {
	*state
	goal goal
	// delay is the list's wait, raised for the nodes that have blocked another.
	delay, late []int
	// position holds each node's index in the list, and fixedNodes those that have only one start.
	position, fixedNodes []int32
	// unit is about a node's duration, which is what a node that is left out or a change too many counts for in an overrun.
	unit int
	// inOrder is nil, or keeps some nodes in the order of the list.
	inOrder *queue
}

func (m *Model) newBuilder(g goal) *builder {
	b := &builder{state: m.newState(), goal: g, delay: make([]int, m.nodes), late: make([]int, m.nodes), position: make([]int32, m.nodes)}
	b.aimAt(g)
	for _, node := range m.order {
		if b.unit += int(m.shortest[node]); m.fixed(node) {
			b.fixedNodes = append(b.fixedNodes, node)
		}
	}
	b.unit = max(b.unit/max(int(m.nodes), 1), 1)
	return b
}

// build places the nodes that have only one start, and then the others in the order of a list. It returns worstScore if the
// meter stops it, or once the cost is certain to be above a cutoff.
func (b *builder) build(l *list, cutoff float64, meter *sched.Meter) score {
	b.clear()
	if copy(b.delay, l.wait); b.inOrder != nil {
		b.inOrder.clear()
	}
	for _, node := range b.fixedNodes {
		b.delay[node] = 0
		b.placeListed(l, node)
	}
	retries := 64 + 4*len(l.order)
	for i := 0; i < len(l.order); i++ {
		node := l.order[i]
		if b.position[node] = int32(i); b.fixed(node) {
			continue
		}
		b.placeListed(l, node)
		if blocker := b.blocked.node; blocker >= 0 && b.blocked.start != never && !b.fixed(blocker) && retries > 0 {
			b.delay[blocker], retries = max(b.blocked.start, b.start[blocker]+1), retries-1
			if b.takeBack(l.order[b.position[blocker] : i+1]); b.inOrder != nil { // which would have the starts that were taken back
				b.inOrder.clear()
			}
			i = int(b.position[blocker]) - 1
		} else if b.goal.objective == spec.Span && float64(b.end(node)-1) > cutoff || b.goal.objective == spec.LeastPenalty && b.cost > cutoff && retries == 64+4*len(l.order) {
			return worstScore
		}
		if i%64 == 0 && !meter.Spend(b.takeWork()) {
			return worstScore
		}
	}
	return b.score()
}

// placeListed notes how late that is.
func (b *builder) placeListed(l *list, node int32) {
	from, wish := b.delay[node], b.partsIn(l.wishes, node)
	if b.inOrder != nil {
		b.inOrder.eachStart(b.Model, node, wish, func(last *int) { from = max(from, *last) })
	}
	start := b.earliest(node, from, wish)
	if start == never {
		b.late[node], b.blocked.node = 4*b.unit, -1
		return
	}
	if b.inOrder != nil {
		b.inOrder.eachStart(b.Model, node, b.partsOf(node), func(last *int) { *last = max(*last, start) })
	}
	b.late[node] = max(start-b.latest(node), 0) + b.overshoot(node, start)
	if blocker := b.blocked.node; blocker >= 0 {
		b.late[node] += min(max(b.blocked.start-b.start[blocker], 1), 4*b.unit)
	}
	if b.add(node, start); b.goal.objective == spec.LeastPenalty {
		b.cost += b.price(node, b.colors[node])
	}
}

func (b *builder) takeBack(nodes []int32) {
	for _, node := range slices.Backward(nodes) {
		if b.placed(node) && !b.fixed(node) {
			if b.goal.objective == spec.LeastPenalty {
				b.cost -= b.price(node, b.colors[node])
			}
			b.remove(node)
		}
	}
}

func (b *builder) score() score {
	result := score{overrun: b.excessChanges() * b.unit, cost: max(b.cost, 0)}
	for _, late := range b.late {
		result.overrun += late
	}
	if !b.keepsChangeovers() {
		result.overrun += b.unit
	}
	if b.work += 3 * len(b.late); b.goal.objective != spec.LeastPenalty {
		result.cost = float64(b.colorCost())
	}
	return result
}

// dispatchLists returns those of the classic rules: the most work remaining first, and with due dates the least slack. Nodes
// that lead to a deadline go by that.
func (m *Model) dispatchLists() []list {
	tails := m.tails()
	byWork, byDeadline, byDue := make([]int, m.nodes), m.latestStarts(slices.Clone(m.deadline)), m.latestStarts(m.dueStarts())
	end := 1 + slices.Max(tails)
	for node, tail := range tails {
		byWork[node], byDue[node] = end-tail, min(byDue[node], never-tail)
		if byDeadline[node] < never/2 {
			byDeadline[node] -= never
		} else {
			byDeadline[node] = byWork[node]
		}
	}
	all := []list{m.listBy(byWork)}
	if slices.Min(byDeadline) < 0 {
		all = append(all, m.listBy(byDeadline))
	}
	if slices.Min(byDue) < never/2 {
		all = append(all, m.listBy(byDue))
	}
	return all
}

// dueStarts returns the last start at which each node can be on time, or never.
func (m *Model) dueStarts() []int {
	dues := slices.Repeat([]int{never}, int(m.nodes))
	for _, cost := range m.problem.NodeCosts {
		for node, latest := range cost.LatestStart {
			dues[node] = min(dues[node], int(min(latest, never)))
		}
	}
	return dues
}

// tails returns the least time from each node's start to the end of the schedule.
func (m *Model) tails() []int {
	tails := make([]int, m.nodes)
	for _, node := range slices.Backward(m.order) {
		for _, a := range m.after[node] {
			tails[node] = max(tails[node], a.idle+tails[a.node])
		}
		tails[node] += int(m.shortest[node])
	}
	return tails
}

// heads returns the first start that the releases and the arcs leave each node.
func (m *Model) heads() []int {
	heads := slices.Clone(m.release)
	for _, node := range m.order {
		for _, a := range m.before[node] {
			heads[node] = min(max(heads[node], m.endFrom(a.node, heads[a.node])+a.idle), never)
		}
	}
	return heads
}

// latestStarts lowers a limit on each node's start so that its successors can keep theirs.
func (m *Model) latestStarts(limits []int) []int {
	for _, node := range slices.Backward(m.order) {
		for _, a := range m.after[node] {
			limits[node] = min(limits[node], limits[a.node]-a.idle-int(m.shortest[node]))
		}
	}
	return limits
}
