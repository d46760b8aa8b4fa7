package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"
)

// A hub is a problem in which all nodes have the same shared node.
type hub struct {
	verifier
	job     string
	optimum int
}

// hubs measures whole runs, to show that time and memory grow with the nodes of a shared node, and not with their pairs.
// The release makes those pairs, so it gets only the smaller size.
func (b *bench) hubs(ctx context.Context) error {
	const small, large = 2000, 20_000
	type size struct {
		kind  string
		nodes int
		load  func(database, context.Context, int) (hub, error)
	}
	sizes := slices.DeleteFunc([]size{
		{"hub", small, database.loadSoftHub}, {"hub", large, database.loadSoftHub},
		{"machine", small, database.loadOneMachine}, {"machine", large, database.loadOneMachine},
	}, func(s size) bool { return !b.wants(fmt.Sprint(s.kind, "-", s.nodes)) })
	if len(sizes) == 0 {
		return nil
	}
	release, err := b.releaseToCompare(ctx)
	if err != nil {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		header("Job", "Nodes", "Binary", "Optimum", "Cost, median", "Read", "Solve", "Write", "Whole command", "Peak memory")
		for _, s := range sizes {
			h, err := s.load(d, ctx, s.nodes)
			if err != nil {
				return err
			}
			measure := func(name, binary string, seeds int) error {
				// One run that is not measured lets the server plan and compile the statements.
				if _, err := d.try(ctx, h, trial{binary: binary, job: h.job, until: timeLimit(100 * time.Millisecond)}, 0); err != nil {
					return fmt.Errorf("%s of %d nodes, %s, warming up: %w", s.kind, s.nodes, name, err)
				}
				all, err := d.tryEachSeed(ctx, h, trial{binary: binary, job: h.job, until: timeLimit(b.budget)}, seeds)
				if err != nil {
					return fmt.Errorf("%s of %d nodes, %s: %w", s.kind, s.nodes, name, err)
				}
				r := slices.SortedFunc(slices.Values(all), func(a, b run) int { return cmp.Compare(a.took, b.took) })[seeds/2]
				row(s.kind, s.nodes, name, h.optimum, all.median().score,
					fromSeconds(r.ReadSeconds), fromSeconds(r.SolveSeconds), fromSeconds(r.WriteSeconds), r.took, r.peakMemory)
				return nil
			}
			if err = measure("ssld", b.binary, b.seeds); err == nil && release != "" && s.nodes == small {
				err = measure("last release", release, b.releaseSeeds)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// A softHub costs 1 for each pair of nodes with the same color.
type softHub struct{ problem }

func (h *softHub) cost(colors plan) (int, error) {
	cost, err := h.problem.cost(colors)
	sizes := map[int]int{}
	for _, color := range colors {
		cost += sizes[color]
		sizes[color]++
	}
	return cost, err
}

func (d database) loadSoftHub(ctx context.Context, nodes int) (hub, error) {
	const colors = 40
	p, even := &softHub{problem{Objective: leastPenalty, Domains: sameDomains(nodes, 1, colors)}}, make(plan, nodes)
	for node := range even {
		even[node] = 1 + node%colors
	}
	optimum, err := p.cost(even)
	if err != nil {
		return hub{}, err
	}
	if err := d.reset(ctx, nodes); err != nil {
		return hub{}, err
	}
	job := fmt.Sprintf("nodes: {label: N, key: k}, colors: {max: %d}, penalties: {same: {shared: MEMBER}}", colors)
	return hub{p, job, optimum}, d.share(ctx, [][]int{numbers(0, nodes-1)})
}

func (d database) loadOneMachine(ctx context.Context, nodes int) (hub, error) {
	s := randomShop(nodes, []int{1})
	_, err := d.loadShop(ctx, s) // whose job names NEXT, which this shop lacks
	return hub{s, "nodes: {label: N, key: k, duration: minutes}, conflicts: [{shared: ON}]", s.bound()}, err
}
