package coloring_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ssld/ssld/coloring"
)

func TestBuilderMergesRepeatsAndDropsLoops(t *testing.T) {
	builder := coloring.NewBuilder(5)
	builder.Add(3, 0)
	builder.Add(0, 3)
	builder.Add(4, 4)
	builder.AddGroup([]int{2, 0, 3, 2})
	graph := must(builder.Build())
	if got := slices.Collect(graph.Neighbors(0)); graph.Conflicts() != 3 || !slices.Equal(got, []int{2, 3}) {
		t.Errorf("got %d conflicts, and %v next to node 0", graph.Conflicts(), got)
	}
}

func TestAddPairsIsAddGapForEach(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.IntRange(1, 8).Draw(t, "nodes")
		together, singly := coloring.NewBuilder(nodes), coloring.NewBuilder(nodes)
		for range rapid.IntRange(1, 3).Draw(t, "calls") {
			pairs := rapid.IntRange(0, 12).Draw(t, "pairs")
			ends := rapid.SliceOfN(rapid.Int32Range(0, int32(nodes-1)), 2*pairs, 2*pairs).Draw(t, "ends")
			gaps := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 2.5}), 0, pairs).Draw(t, "gaps")
			together.AddPairs(ends, gaps)
			for i, gap := range slices.Concat(gaps, make([]float64, pairs-len(gaps))) {
				singly.AddGap(int(ends[2*i]), int(ends[2*i+1]), gap)
			}
		}
		if !must(together.Build()).Equal(must(singly.Build())) {
			t.Error("the graphs differ")
		}
	})
}

func TestAddPairsNeverWritesToItsList(t *testing.T) {
	ends, builder := []int32{0, 1, 2, 3}, coloring.NewBuilder(4)
	builder.AddPairs(ends[:2], nil)
	builder.Add(1, 2)
	if graph := must(builder.Build()); graph.Conflicts() != 2 || !slices.Equal(ends, []int32{0, 1, 2, 3}) {
		t.Errorf("got %d conflicts, and the list is now %v", graph.Conflicts(), ends)
	}
}

func TestAddPairsRefusesMistakes(t *testing.T) {
	for want, c := range map[string]struct {
		ends []int32
		gaps []float64
	}{
		"node 2 is not in a graph of 2":  {ends: []int32{0, 1, 2, 0}},
		"node -1 is not in a graph of 2": {ends: []int32{0, -1}},
		"3 ends and 0 gaps":              {ends: []int32{0, 1, 0}},
		"2 ends and 2 gaps":              {[]int32{0, 1}, []float64{1, 1}},
		"a gap cannot be -1":             {[]int32{0, 1}, []float64{-1}},
	} {
		builder := coloring.NewBuilder(2)
		builder.AddPairs(c.ends, c.gaps)
		if _, err := builder.Build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestBuilderRefusesWhatDoesNotFit(t *testing.T) {
	builder := coloring.NewBuilder(2)
	builder.Add(0, 2)
	if _, err := builder.Build(); err == nil || !strings.Contains(err.Error(), "node 2 is not in a graph of 2") {
		t.Errorf("a node out of range: %v", err)
	}
	if _, err := coloring.NewBuilder(coloring.MaxNodes + 1).Build(); !errors.Is(err, coloring.ErrTooLarge) {
		t.Errorf("too many nodes: %v", err)
	}
	group := make([]int, 30_000)
	for i := range group {
		group[i] = i
	}
	builder = coloring.NewBuilder(len(group))
	builder.AddGroup(group)
	if _, err := coloring.Solve(t.Context(), coloring.Problem{Graph: must(builder.Build())}, coloring.Options{Algorithm: coloring.DSATUR}); !errors.Is(err, coloring.ErrTooLarge) {
		t.Errorf("too large a group for a search that needs its pairs: %v", err)
	}
}
