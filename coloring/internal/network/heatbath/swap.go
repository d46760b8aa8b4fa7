package heatbath

import "github.com/ssld/ssld/coloring/internal/core/kernel"

// Where the classes are full, no node can move alone. One that draws a full color can trade places with a node that has it.

// isFull reports whether a color has no room for a free node, beside the nodes that start there.
func (l *Lane) isFull(i int, color int32) bool {
	s := l.state
	return s.HasCapacity() && !s.Holds(l.palette[color], s.Class(l.palette[color]).Load+s.Weights.Of(l.nodeAt[i]))
}

// change returns what the table says that a color would add to a free node's cost.
func (l *Lane) change(i int, color int32) float32 {
	node, table := &l.nodes[i], l.bath.Table
	return table[node.Soft+color] - table[node.Soft+node.Color] + (table[node.Own+color] - table[node.Own+node.Color]) + table[node.Hard+color]
}

// partner draws, from some of the free nodes of one color, the one that is to take another. It returns -1 if there is none, or
// its cost with the noise of the draw is not below an allowance.
func (l *Lane) partner(from, to int32, allowance float32) int {
	const candidates = 16
	partner, noise, looks := -1, l.bath.Noise[l.random.Below(1<<kernel.NoiseBits-candidates):][:candidates], 0
	for i := l.random.Below(l.free); looks < min(l.free, candidates*len(l.palette)) && len(noise) > 0; i, looks = i+1, looks+1 {
		if i == l.free {
			i = 0
		}
		if l.nodes[i].Color != from {
			continue
		}
		if key := l.change(i, to) + noise[0]; key < allowance {
			partner, allowance = i, key
		}
		noise = noise[1:]
	}
	l.work += 10*candidates + looks
	return partner
}

// trySwap reports whether it has given a free node a color, and that node's own to another.
func (l *Lane) trySwap(i int, color int32) bool {
	s, own := l.state, l.nodes[i].Color
	j := l.partner(color, own, max(-l.change(i, color), 0))
	if j < 0 {
		return false
	}
	u, v := s.VariableOf[l.nodeAt[i]], s.VariableOf[l.nodeAt[j]]
	oldU, oldV := s.Value[u], s.Value[v]
	added := s.Move(u, l.valueOf(u, color)) + s.Move(v, l.valueOf(v, own))
	if l.work += s.MoveWork(u) + s.MoveWork(v); s.WithinLimits() && l.affords(added) {
		// An arc between the two shows only once the first has moved.
		if l.moveFree(i, color); l.bath.Table[l.nodes[j].Hard+own] == 0 {
			l.moveFree(j, own)
			l.penalty += added
			return true
		}
		l.moveFree(i, own)
	}
	s.Set(u, oldU)
	s.Set(v, oldV)
	return false
}
