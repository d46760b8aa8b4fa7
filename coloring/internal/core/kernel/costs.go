package kernel

import "math/bits"

// Block is how many entries of a row of costs are changed at once. It divides the length of such a row, in place of Width.
const Block = 8

// A Neighbor is a row of a table of costs, by the index of its first entry, with its weights under two relations.
type Neighbor struct {
	Row           int32
	First, Second float32
}

// MoveCosts follows a node from one color to another. To each neighbor's row of the table it adds the weights times the
// change in the two relations' costs, whose rows for the old color begin at first and second, and for the new one step
// entries further on. It does so only in the blocks of a bit set. There must be a neighbor.
func MoveCosts(table []float32, neighbors []Neighbor, costs []float32, first, second, step int, blocks uint64) {
	if vectorized {
		moveCostsAVX2(&table[0], &neighbors[0], len(neighbors), &costs[first], &costs[second], step, blocks)
		return
	}
	moveCostsPlain(table, neighbors, costs, first, second, step, blocks)
}

func moveCostsPlain(table []float32, neighbors []Neighbor, costs []float32, first, second, step int, blocks uint64) {
	for ; blocks != 0; blocks &= blocks - 1 {
		start := Block * bits.TrailingZeros64(blocks)
		for i := start; i < start+Block; i++ {
			a, b := costs[first+step+i]-costs[first+i], costs[second+step+i]-costs[second+i]
			if a == 0 && b == 0 {
				continue
			}
			for _, n := range neighbors {
				table[int(n.Row)+i] += n.First*a + n.Second*b
			}
		}
	}
}

// NoiseBits is the logarithm of the number of places at which a row of noise may begin.
const NoiseBits = 11

// The multiplier and the increment of the generator that picks such a place, which are Knuth's for MMIX.
const noiseMultiplier, noiseIncrement = 6364136223846793005, 1442695040888963407

// A Node has a color. What each color would cost it is the sum of three rows of a table, given by their first entries.
type Node struct{ Soft, Own, Hard, Color int32 }

// A Bath is what FindMove works on.
type Bath struct {
	Table []float32
	// Noise is longer than 1<<NoiseBits by a row, and Keys is as long as a row.
	Noise, Keys []float32
	// Random is the state of a generator, and may start at any value.
	Random uint64
}

// FindMove adds a random row of noise to the costs of one node after another, up to the first for which some color then
// costs less than its own. It returns the index of that node and its first cheapest color, and leaves its costs in Keys.
// If there is none, the index is the number of nodes.
func (b *Bath) FindMove(nodes []Node) (index, color int) {
	if vectorized {
		return findMoveAVX2(b, nodes)
	}
	return findMovePlain(b, nodes)
}

func findMovePlain(b *Bath, nodes []Node) (index, color int) {
	keys := b.Keys
	for i, node := range nodes {
		b.Random = b.Random*noiseMultiplier + noiseIncrement
		soft, own, hard := b.Table[node.Soft:][:len(keys)], b.Table[node.Own:][:len(keys)], b.Table[node.Hard:][:len(keys)]
		noise := b.Noise[b.Random>>(64-NoiseBits):][:len(keys)]
		for c := range keys {
			keys[c] = soft[c] + own[c] + hard[c] + noise[c]
		}
		if color = Cheapest(keys); keys[color] < keys[node.Color] {
			return i, color
		}
	}
	return len(nodes), 0
}

// Cheapest returns the index of the first smallest of some costs, of which there may be any number above 0.
func Cheapest(costs []float32) (index int) {
	least := costs[0]
	for i, cost := range costs {
		if cost < least {
			index, least = i, cost
		}
	}
	return index
}
