package breakout

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// maxTabuCells bounds the nodes times the open colors of a tabu search.
const maxTabuCells = 1 << 21

// A tabu search goes on from a weighting that has just started. It leaves all weights as they are, takes the best move of any
// variable that breaks a rule, and bars the way back for a while, as TabuCol does. So it stays near a good assignment of a
// dense, even graph, from which growing weights soon drive the weighting away. It leaves the weighting's arcs behind.
type tabu struct {
	*weighting
	// clashes has a row of stride entries for each node, with the number of arcs that it would break in each rank.
	clashes []int32
	stride  int
	// barredUntil has a row of the same length for each variable, with the step at which it may take each rank again, by the
	// color of its first node.
	barredUntil []int32
	// pricedAt holds the last step at which each variable was a candidate.
	pricedAt   []int32
	candidates []int32
}

// suitsTabu reports whether the tables are small enough for the open colors.
func (l *layout) suitsTabu(open *openColors) bool {
	return int64(len(l.VariableOf))*int64(len(open.Positions)) <= maxTabuCells
}

// run reports whether no rule is broken. It returns when that is so, the work is done, or the meter stops.
func (t *tabu) run(meter *sched.Meter, work int64) bool {
	end := meter.Spent() + work
	if !t.load(meter) {
		return false
	}
	for step := int32(1); t.findCandidates(); step++ {
		variable, choice, spent := t.bestMove(step)
		if variable >= 0 {
			first := t.Variables[variable].Nodes[0]
			t.barredUntil[int(variable)*t.stride+int(t.nodes.Color[first])] = step + int32(1+t.random.Below(10)+len(t.candidates)*6/10)
			spent += t.move(variable, choice)
		}
		if !meter.Spend(spent) || meter.Spent() >= end {
			return !t.findCandidates()
		}
	}
	return true
}

// load fills the tables, and reports whether it got through before the meter stopped.
func (t *tabu) load(meter *sched.Meter) bool {
	nodes := len(t.VariableOf)
	t.stride = len(t.open.Positions)
	t.clashes, t.barredUntil = lists.Zeroed(t.clashes, nodes*t.stride), lists.Zeroed(t.barredUntil, len(t.Variables)*t.stride)
	t.pricedAt, t.conflicted = lists.Zeroed(t.pricedAt, len(t.Variables)), t.conflicted[:0]
	for node := range int32(nodes) {
		if !meter.Spend(t.stride + t.tell(node, 1, false)) {
			return false
		}
	}
	for node := range int32(nodes) {
		t.broken[node] = 0
		for range t.clashes[int(node)*t.stride+int(t.nodes.Color[node])] {
			t.count(node, true)
		}
	}
	return true
}

// findCandidates lists the nodes that could mend a broken rule, and reports whether any is broken.
func (t *tabu) findCandidates() bool {
	t.candidates = append(t.candidates[:0], t.conflicted...)
	t.findOverfull()
	for _, entry := range t.overfull {
		t.candidates = append(t.candidates, t.occupants(entry)...)
	}
	for _, quota := range t.brokenQuotas() {
		t.candidates = t.state.AppendOverQuota(t.candidates, quota)
	}
	return len(t.conflicted)+len(t.overfull)+len(t.brokenQuotas()) > 0
}

// bestMove returns one of the best moves that are not barred, at random, and the work. The variable is -1 if all are barred.
func (t *tabu) bestMove(step int32) (bestVariable, bestChoice int32, work int) {
	bestVariable, work = -1, 50
	least, ties := int64(math.MaxInt64), 0
	for _, node := range t.candidates {
		variable := t.VariableOf[node]
		if t.pricedAt[variable] == step {
			continue
		}
		t.pricedAt[variable], work = step, work+t.price(variable)
		ranks, nodes, barredUntil := t.choicesOf(variable).ranks, len(t.Variables[variable].Nodes), t.barredUntil[int(variable)*t.stride:]
		own := t.byChoice[t.choice[variable]]
		for choice, cost := range t.byChoice {
			if cost -= own; cost > least || int32(choice) == t.choice[variable] || barredUntil[ranks[choice*nodes]] > step {
				continue
			}
			if cost < least {
				least, ties = cost, 0
			}
			if ties++; t.random.Below(ties) == 0 {
				bestVariable, bestChoice = variable, int32(choice)
			}
		}
	}
	return bestVariable, bestChoice, work
}

// price is the weighting's, from the table.
func (t *tabu) price(variable int32) (work int) {
	nodes, c := t.Variables[variable].Nodes, t.choicesOf(variable)
	byChoice := lists.Zeroed(t.byChoice, len(c.values))
	for i, node := range nodes {
		row := t.clashes[int(node)*t.stride:][:t.stride]
		for choice := range byChoice {
			byChoice[choice] += unit * int64(row[c.ranks[choice*len(nodes)+i]])
		}
	}
	t.byChoice = byChoice
	return 20 + 3*len(c.ranks) + t.addLimits(variable)
}

// move returns its work.
func (t *tabu) move(variable, choice int32) (work int) {
	for _, node := range t.Variables[variable].Nodes {
		work += t.tell(node, -1, true)
	}
	t.assign(variable, choice)
	for _, node := range t.Variables[variable].Nodes {
		work += t.tell(node, 1, true)
	}
	return work
}

// tell adds a node's color to its neighbors' rows, or with a sign of -1 takes it out, and returns the work. If counting is
// set, the counts of broken arcs follow.
func (t *tabu) tell(node, sign int32, counting bool) (work int) {
	arcs, rank, colors := t.Hard.Of(node), t.nodes.Color[node], t.nodes.Color
	relation, single := int32(-1), [1]window{}
	var barred []window
	for _, arc := range arcs {
		if arc.Relation != relation {
			relation, work = arc.Relation, work+10
			if single[0], barred = t.open.barredBy(t.Reverse[relation], rank), single[:]; single[0] == scattered {
				barred = t.open.blocked(t.Reverse[relation], rank)
			}
		}
		row := t.clashes[int(arc.Node)*t.stride:]
		for _, w := range barred {
			for r := w.first; r <= w.last; r++ {
				row[r] += sign
			}
			if work += 4 + int(w.last-w.first); counting && w.covers(colors[arc.Node]) {
				t.count(node, sign > 0)
				t.count(arc.Node, sign > 0)
			}
		}
	}
	return work
}
