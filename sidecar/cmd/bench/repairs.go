package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

// repairs colors a small and a large graph, and then repairs one new clash at a time, with its keys and without.
func (b *bench) repairs(ctx context.Context) error {
	var graphs []neo4jtest.Graph
	for _, nodes := range []int{10_000, 1_000_000} {
		if b.wants(strconv.Itoa(nodes)) {
			graphs = append(graphs, numberedGraph(len(graphs), nodes, fiveFromEach(nodes)))
		}
	}
	header("Nodes", "Run", "Whole command", "Peak memory", "Nodes moved", "Scope", "Counting the clashes", "Ratio")
	return b.withGraphs(ctx, graphs, func(_ int, stored storedGraph) error {
		random := rand.New(rand.NewPCG(2, 0))
		for _, way := range []struct {
			name     string
			measured int
			run      func() (timedRun, error)
		}{
			{"first, budget 200ms", 1, func() (timedRun, error) { return stored.runAnew(ctx) }},
			{"repair with keys", 5, func() (timedRun, error) { return stored.repairNewClash(ctx, random, true) }},
			{"repair without keys", 3, func() (timedRun, error) { return stored.repairNewClash(ctx, random, false) }},
		} {
			unmeasured := 0
			if stored.Nodes <= 10_000 { // where warming the server is cheap
				unmeasured = 2 * warmUps
			} else if way.measured > 1 { // for the server to plan the statements
				unmeasured = 1
			}
			var runs []verifiedRun
			for range unmeasured + way.measured {
				result, err := stored.verify(ctx, way.run)
				if err != nil {
					return fmt.Errorf("%d nodes, %s: %w", stored.Nodes, way.name, err)
				}
				runs = append(runs, result)
			}
			printRuns(stored.Nodes, way.name, runs[unmeasured:])
		}
		return nil
	})
}

// A verifiedRun has left a valid plan.
type verifiedRun struct {
	timedRun
	inspection
}

func (s storedGraph) verify(ctx context.Context, run func() (timedRun, error)) (result verifiedRun, err error) {
	if result.timedRun, err = run(); err != nil {
		return result, err
	}
	if result.inspection, err = s.inspect(ctx); err == nil && result.clashes > 0 {
		err = fmt.Errorf("the stored plan has %d clashes", result.clashes)
	}
	return result, err
}

// printRuns gives the median times, the highest peak, and the moves of each run.
func printRuns(nodes int, name string, runs []verifiedRun) {
	var (
		times, counting []time.Duration
		moved           []int
		peaks, scopes   []string
	)
	for _, r := range runs {
		times, counting, moved = append(times, r.took), append(counting, r.counting), append(moved, r.Changed)
		peaks, scopes = append(peaks, r.peakMemory), append(scopes, cmp.Or(r.Scope, "whole"))
	}
	peak := slices.MaxFunc(peaks, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }) // all are "N MB"
	row(nodes, name, fmt.Sprintf("%.3f s", median(times).Seconds()), peak, moved, slices.Compact(scopes), median(counting), ratio(median(times), median(counting)))
}

func (s storedGraph) runAnew(ctx context.Context) (timedRun, error) {
	if err := s.uncolor(ctx); err != nil {
		return timedRun{}, err
	}
	return s.run(ctx, "--budget=200ms")
}

// repairNewClash joins two random nodes of one color, and has the binary repair that.
func (s storedGraph) repairNewClash(ctx context.Context, random *rand.Rand, withKeys bool) (timedRun, error) {
	candidates := make([]int, 1000)
	for i := range candidates {
		candidates[i] = random.IntN(s.Nodes)
	}
	keys, err := s.integers(ctx, fmt.Sprintf(`MATCH (a:%s {k: $keys[0]}) UNWIND $keys AS k MATCH (b:%[1]s {k: k})
		WHERE b <> a AND b.color = a.color WITH a, b LIMIT 1 CREATE (a)-[:%s]->(b) RETURN a.k, b.k`, s.Label, s.Type), neo4jtest.Params{"keys": candidates})
	if err != nil {
		return timedRun{}, err
	}
	if !withKeys {
		return s.run(ctx, "--mode=repair")
	}
	result, err := s.run(ctx, "--mode=repair", "--changed-key", strconv.Itoa(keys[0]), "--changed-key", strconv.Itoa(keys[1]))
	if err == nil && result.Scope != "local" {
		err = fmt.Errorf("the repair has the scope %q, not local", result.Scope)
	}
	return result, err
}
