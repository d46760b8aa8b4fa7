package coloring_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// only returns the problem with just what a core lists, and its nodes numbered anew.
func (r ruled) only(core coloring.Core) ruled {
	part := ruled{tiny{nodes: len(core.Nodes), gaps: map[[2]int]float64{}}, r.colors}
	part.Palette, part.MaxColors = r.Palette, r.MaxColors
	if core.Capacity {
		part.Capacity, part.Capacities = r.Capacity, r.Capacities
	}
	if core.Boundaries {
		part.Boundaries = r.Boundaries
	}
	part.Pinned, part.Allowed = make(coloring.Coloring, part.nodes), make([][]coloring.Color, part.nodes)
	part.Forbidden = make([][]coloring.Color, part.nodes)
	for i, node := range core.Nodes {
		if slices.Contains(core.Pinned, node) {
			part.Pinned[i] = r.Pinned[node]
		}
		if slices.Contains(core.Allowed, node) {
			if part.Allowed[i] = r.Allowed[node]; r.Forbidden != nil {
				part.Forbidden[i] = r.Forbidden[node]
			}
		}
		if r.Weights != nil {
			part.Weights = append(part.Weights, r.Weights[node])
		}
		if r.Durations != nil {
			part.Durations = append(part.Durations, r.Durations[node])
		}
		for j, other := range core.Nodes {
			if gap, conflict := r.gaps[[2]int{node, other}]; conflict && core.Conflicts {
				part.gaps[[2]int{i, j}] = gap
			}
		}
	}
	for _, index := range core.Rules {
		rule := r.Rules[index]
		rule.Pairs, rule.Groups = nil, make([][]coloring.Member, len(rule.Groups))
		for _, pair := range r.Rules[index].Pairs {
			if pair.Node, pair.Other = slices.Index(core.Nodes, pair.Node), slices.Index(core.Nodes, pair.Other); min(pair.Node, pair.Other) >= 0 {
				rule.Pairs = append(rule.Pairs, pair)
			}
		}
		for i, group := range r.Rules[index].Groups {
			for _, member := range group {
				if member.Node = slices.Index(core.Nodes, member.Node); member.Node >= 0 {
					rule.Groups[i] = append(rule.Groups[i], member)
				}
			}
		}
		part.Rules = append(part.Rules, rule)
	}
	return part
}

func coreOf(ctx context.Context, problem coloring.Problem, options coloring.Options) *coloring.NoPlanError {
	options.FindCore, options.Workers = true, 1
	_, err := coloring.Solve(ctx, problem, options)
	proof, _ := errors.AsType[*coloring.NoPlanError](err)
	return proof
}

func TestEachCoreIsInfeasibleByItself(t *testing.T) {
	t.Parallel()
	obstacles, cores, minimal := map[coloring.Obstacle]bool{}, 0, 0
	for seed := range uint64(4000) {
		r := randomRuled(seed)
		if seed%4 == 0 { // which is infeasible more often without any rule
			if r = (ruled{tiny: randomTiny(seed)}); r.Palette == nil && r.MaxColors == 0 {
				r.MaxColors = 5
			}
			if r.colors = len(r.Palette); r.Palette == nil {
				r.colors = r.MaxColors
			}
		}
		if r.hasPlan() {
			continue
		}
		proof := coreOf(t.Context(), r.Problem, coloring.Options{Attempts: 200, Seed: seed})
		if proof == nil || proof.Core == nil {
			t.Fatalf("seed %d: the proof is %+v\nfor %v", seed, proof, r)
		}
		if r.only(*proof.Core).hasPlan() {
			t.Fatalf("seed %d: the core %+v has a plan\nfor %v", seed, proof.Core, r)
		}
		obstacles[proof.Obstacle] = true
		if cores++; !proof.Core.Minimal {
			continue
		}
		minimal++
		for i := range proof.Core.Nodes {
			smaller := *proof.Core
			if smaller.Nodes = slices.Delete(slices.Clone(smaller.Nodes), i, i+1); len(smaller.Nodes) > 0 && !r.only(smaller).hasPlan() {
				t.Fatalf("seed %d: the core %+v does not need its node at %d\nfor %v", seed, proof.Core, i, r)
			}
		}
	}
	if cores < 500 || minimal < cores || !obstacles[coloring.Exhausted] || len(obstacles) < 12 {
		t.Errorf("%d cores, of which %d are minimal, for the obstacles %v", cores, minimal, obstacles)
	}
}

// oddWheelInAGrid needs four colors for its last six nodes alone, and has no clique of four. No node has few conflicts.
func oddWheelInAGrid(side int) coloring.Problem {
	grid := side * side
	builder := coloring.NewBuilder(grid + 6)
	for node := range grid {
		builder.Add(node, (node+side)%grid)
		builder.Add(node, node/side*side+(node+1)%side)
	}
	for i := range 5 {
		builder.AddGroup([]int{grid + i, grid + (i+1)%5, grid + 5})
		builder.Add(grid+i, i*grid/5)
	}
	return coloring.Problem{Graph: must(builder.Build()), MaxColors: 3}
}

func TestCoreOfAnExactSearch(t *testing.T) {
	proof := coreOf(t.Context(), oddWheelInAGrid(6), coloring.Options{Attempts: 200})
	if got := fmt.Sprintf("%s %+v", proof.Obstacle, proof.Core); got != "exhausted &{Nodes:[36 37 38 39 40 41] Pinned:[] Allowed:[] Rules:[] Conflicts:true Capacity:false Boundaries:false Minimal:true}" {
		t.Error(got)
	}
	if want := "These 6 nodes have no plan even by themselves: node 36, node 37, node 38, node 39, node 40, node 41."; !strings.Contains(proof.Error(), want) {
		t.Error(proof)
	}
}

func TestCoreWithoutTimeIsTheWholeProblem(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	proof := coreOf(ctx, coloring.Problem{Graph: graphOfGroups(200, []int{0, 1, 2}), MaxColors: 2}, coloring.Options{})
	if len(proof.Core.Nodes) != 200 || proof.Core.Minimal || strings.Contains(proof.Error(), "themselves") {
		t.Errorf("%+v: %v", proof.Core, proof)
	}
}

// Only all the nodes of an odd cycle lack a plan, and showing that of each would take as many solves.
func TestCoreSearchEndsWithoutAClock(t *testing.T) {
	problem := cycle(3001)
	problem.MaxColors = 2
	proof := coreOf(t.Context(), problem, coloring.Options{Attempts: 20})
	if len(proof.Core.Nodes) != 3001 || proof.Core.Minimal || !strings.Contains(proof.Error(), "3001 nodes, which are too many to list") {
		t.Errorf("%d nodes, minimal %v: %v", len(proof.Core.Nodes), proof.Core.Minimal, proof)
	}
}
