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

// repairs colors a small and a large graph, and then repairs one new clash at a time, with its keys and without. The
// last release does the same beside it.
func (b *bench) repairs(ctx context.Context) error {
	var graphs []neo4jtest.Graph
	for _, nodes := range []int{10_000, 1_000_000} {
		if b.wants(strconv.Itoa(nodes)) {
			graphs = append(graphs, numberedGraph(len(graphs), nodes, someFromEach(nodes, 5)))
		}
	}
	release, err := buildRelease(ctx, b.scratch, lastRelease)
	if err != nil {
		return err
	}
	header("Nodes", "Run", "Whole command", "Peak memory", "Nodes moved", "Scope", "Counting the clashes", "Ratio", "Last release", "Peak memory", "Ratio")
	return b.withGraphs(ctx, graphs, func(_ int, stored storedGraph) error {
		random := rand.New(rand.NewPCG(2, 0))
		for _, way := range []struct {
			name     string
			measured int
			run      func(storedGraph) (timedRun, error)
		}{
			{"first, budget 200ms", 3, func(s storedGraph) (timedRun, error) { return s.runAnew(ctx) }},
			{"repair with keys", 21, func(s storedGraph) (timedRun, error) { return s.repairNewClash(ctx, random, true) }},
			{"repair without keys", 3, func(s storedGraph) (timedRun, error) { return s.repairNewClash(ctx, random, false) }},
		} {
			ours, theirs, err := stored.measureBeside(ctx, release, way.measured, way.run)
			if err != nil {
				return fmt.Errorf("%d nodes, %s: %w", stored.Nodes, way.name, err)
			}
			printRuns(stored.Nodes, way.name, ours, theirs)
		}
		return nil
	})
}

// measureBeside has today's binary and a release's, if there is one, take turns. Each goes first in every other round.
func (s storedGraph) measureBeside(ctx context.Context, release string, rounds int, run func(storedGraph) (timedRun, error),
) (ours, theirs []verifiedRun, err error) {
	unmeasured := rounds / 3 // for the server to plan and compile the statements
	if s.Nodes <= 10_000 {   // where warming the server is cheap
		unmeasured = 2 * warmUps
	}
	runs := map[string][]verifiedRun{}
	binaries := slices.DeleteFunc([]string{s.binary, release}, func(binary string) bool { return binary == "" })
	for round := range unmeasured + rounds {
		for _, binary := range binaries {
			with := s
			with.binary = binary
			result, err := run(with)
			if err != nil {
				return nil, nil, err
			}
			if round >= unmeasured {
				runs[binary] = append(runs[binary], verifiedRun{timedRun: result})
			}
			// A local repair leaves any earlier fault as it is, so one look at the end does for all of them.
			if last := len(runs[binary]) - 1; last >= 0 && (result.Scope != "local" || last == rounds-1) {
				if runs[binary][last].inspection, err = s.verify(ctx); err != nil {
					return nil, nil, err
				}
			}
		}
		slices.Reverse(binaries)
	}
	return runs[s.binary], runs[release], nil
}

// A verifiedRun has left a valid plan.
type verifiedRun struct {
	timedRun
	inspection
}

func (s storedGraph) verify(ctx context.Context) (inspection, error) {
	plan, err := s.inspect(ctx)
	if err == nil && plan.clashes > 0 {
		err = fmt.Errorf("the stored plan has %d clashes", plan.clashes)
	}
	return plan, err
}

// printRuns gives the median times, the highest peaks, and the most moves of any of our runs.
func printRuns(nodes int, name string, ours, theirs []verifiedRun) {
	var (
		counting []time.Duration
		moved    int
		scopes   []string
	)
	for _, r := range ours {
		if moved, scopes = max(moved, r.Changed), append(scopes, cmp.Or(r.Scope, "whole")); r.counting > 0 {
			counting = append(counting, r.counting)
		}
	}
	took, peak := timeAndPeak(ours)
	cells := []any{nodes, name, fmt.Sprintf("%.3f s", took.Seconds()), peak, moved, slices.Compact(scopes), median(counting), ratio(took, median(counting)), "", "", ""}
	if len(theirs) > 0 {
		released, peak := timeAndPeak(theirs)
		cells[8], cells[9], cells[10] = fmt.Sprintf("%.3f s", released.Seconds()), peak, ratio(took, released)
	}
	row(cells...)
}

func timeAndPeak(runs []verifiedRun) (time.Duration, string) {
	var (
		times []time.Duration
		peaks []string
	)
	for _, r := range runs {
		times, peaks = append(times, r.took), append(peaks, r.peakMemory)
	}
	return median(times), slices.MaxFunc(peaks, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }) // all are "N MB"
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
