package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMoveCostsChangesOnlyTheBlocksAndRowsThatItIsGiven(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 300 {
		const rows = 6
		width := Block * (1 + trial%9)
		table, costs := guarded(t, random, rows*width), guarded(t, random, 4*width)
		var neighbors []Neighbor
		for _, row := range random.Perm(rows)[:1+random.IntN(rows)] {
			neighbors = append(neighbors, Neighbor{int32(row * width), random.Float32(), random.Float32()})
		}
		from, blocks, want := random.IntN(2), random.Uint64N(1<<(width/Block)), slices.Clone(table)
		first, second, step := from*width, (2+from)*width, (1-2*from)*width
		for _, n := range neighbors {
			for i := range width {
				if blocks>>(i/Block)&1 == 1 {
					want[int(n.Row)+i] += n.First*(costs[first+step+i]-costs[first+i]) + n.Second*(costs[second+step+i]-costs[second+i])
				}
			}
		}
		MoveCosts(table, neighbors, costs, first, second, step, blocks)
		requireClose(t, "MoveCosts", table, want)
	}
}

// The costs are small whole numbers, so there are ties, and no sum is rounded.
func TestFindMoveStopsAtTheFirstNodeWithACheaperColor(t *testing.T) {
	random, moved := rand.New(rand.NewPCG(5, 6)), 0
	const trials, rows = 600, 8
	for trial := range trials {
		width := Block * (1 + trial%5)
		b := Bath{guarded(t, random, rows*width), guarded(t, random, 1<<NoiseBits+width), guarded(t, random, width), random.Uint64()}
		for i := range b.Table {
			b.Table[i] = []float32{0, 0, 1, 2, float32(math.Inf(1))}[random.IntN(5)]
		}
		for i := range b.Noise {
			b.Noise[i] = float32(random.IntN(2))
		}
		nodes, state := make([]Node, random.IntN(4)), b.Random
		wantIndex, wantColor, wantKeys, wantState := len(nodes), 0, []float32(nil), state
		for i := range nodes {
			row := func() int32 { return random.Int32N(rows) * int32(width) }
			n, keys := Node{row(), row(), row(), random.Int32N(int32(width))}, make([]float32, width)
			state = state*noiseMultiplier + noiseIncrement
			for c := range int32(width) {
				keys[c] = b.Table[n.Soft+c] + b.Table[n.Own+c] + b.Table[n.Hard+c] + b.Noise[int32(state>>(64-NoiseBits))+c]
			}
			least := slices.Min(keys)
			for random.IntN(50) > 0 && keys[n.Color] > least {
				n.Color = random.Int32N(int32(width))
			}
			if nodes[i] = n; wantKeys == nil {
				if wantState = state; keys[n.Color] > least {
					wantIndex, wantColor, wantKeys, moved = i, slices.Index(keys, least), keys, moved+1
				}
			}
		}
		index, color := b.FindMove(nodes)
		if index != wantIndex || b.Random != wantState || wantKeys != nil && (color != wantColor || !slices.Equal(b.Keys, wantKeys)) {
			t.Fatalf("trial %d: node %d and color %d of %v, want %d and %d of %v", trial, index, color, b.Keys, wantIndex, wantColor, wantKeys)
		}
	}
	if moved < trials/20 || moved > trials*9/10 {
		t.Errorf("%d of %d trials had a move", moved, trials)
	}
}
