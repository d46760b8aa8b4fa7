package heatbath

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/kernel"
)

// drawFree goes on with the sweep over the free nodes, up to the next that draws another color.
func (l *Lane) drawFree() {
	const atOnce = 1024
	nodes := l.nodes[l.next:min(l.next+atOnce, l.free)]
	stayed, color := l.bath.FindMove(nodes)
	if l.next, l.work = l.next+stayed, l.work+25+(stayed+1)*(3+l.stride/kernel.Block); stayed == len(nodes) {
		return
	}
	i := l.next
	if l.next, l.moves = i+1, l.moves+1; !l.paces.Takes(int32(i)) {
		return
	}
	if l.state != nil {
		if l.isFull(i, int32(color)) && l.trySwap(i, int32(color)) {
			return
		}
		color = l.admit(i, color)
	}
	l.moveFree(i, int32(color))
}

func (l *Lane) moveFree(i int, color int32) {
	node := &l.nodes[i]
	l.penalty += float64(l.bath.Table[node.Own+color]-l.bath.Table[node.Own+node.Color]) * l.unit
	l.move(i, color)
}

// admit returns the color that a free node gets for the one that it has drawn, and sets it in the state. Where a limit refuses
// that, it is the next best of the same draw.
func (l *Lane) admit(i, color int) int {
	s, keys, present := l.state, l.bath.Keys, int(l.nodes[i].Color)
	v := s.VariableOf[l.nodeAt[i]]
	old, added := s.Value[v], 0.0
	for color != present {
		if added, l.work = added+s.Move(v, l.valueOf(v, int32(color))), l.work+s.MoveWork(v); s.WithinLimits() {
			break
		}
		keys[color], l.work = barred, l.work+len(keys)
		color = kernel.Cheapest(keys)
	}
	if color == present || !l.affords(added) {
		s.Set(v, old)
		return present
	}
	l.penalty += added
	return color
}

// affords is a Metropolis test of its own for what a move costs beyond the arcs.
func (l *Lane) affords(added float64) bool {
	return added <= 0 || added < float64(l.heat*l.random.Exponential())*l.unit
}

// drawPaying gives the variables that pay beyond their arcs, in turn, a draw in which those costs count. Only that frees one
// whose cheapest color on the arcs is dear beyond them. It is slow, so it gets a share of the work.
func (l *Lane) drawPaying() {
	const share = 4
	before := l.work
	l.draw(&l.paying[l.nextPaying], l.state.Value[l.paying[l.nextPaying].index])
	l.nextPaying, l.payingCredit = (l.nextPaying+1)%len(l.paying), l.payingCredit-share*(l.work-before)
}

// draw is a step for any variable, and returns its new value.
func (l *Lane) draw(v *variable, old int32) int32 {
	nodes, keys, table := l.net.Variables[v.index].Nodes, l.keys[:len(v.own)], l.bath.Table
	for value, noise := range l.bath.Noise[l.random.Below(1<<kernel.NoiseBits):][:len(keys)] {
		keys[value] = v.own[value] + noise
	}
	first := int(l.indexOf[nodes[0]])
	for i, node := range l.nodes[first:][:len(nodes)] {
		soft, hard := table[node.Soft:][:l.stride], table[node.Hard:][:l.stride]
		for value := range keys {
			color := v.colors[value*len(nodes)+i]
			keys[value] += soft[color] + hard[color]
		}
	}
	l.work += 20 + 2*(len(keys)+len(v.colors))
	value := int32(kernel.Cheapest(keys))
	if l.state != nil && (value != old || l.net.PaysBeyondArcs(v.index)) {
		added, work := l.state.Settle(v.index, keys, l.unit, math.Inf(1))
		value, l.penalty, l.work = l.state.Value[v.index], l.penalty+added, l.work+work
	}
	if value != old {
		l.penalty += float64(v.own[value]-v.own[old]) * l.unit
		for i, color := range v.colors[int(value)*len(nodes):][:len(nodes)] {
			l.move(first+i, color)
		}
	}
	return value
}
