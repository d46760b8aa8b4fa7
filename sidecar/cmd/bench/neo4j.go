package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

const warmUps, measured = 5, 9

// neo4j colors the same stored graphs with GDS K-1 and with the ssld binary, each timed from read to write.
func (b *bench) neo4j(ctx context.Context) error {
	var (
		names  []string
		graphs []neo4jtest.Graph
	)
	for _, name := range []string{"DSJC500.5", "DSJC1000.5", "le450_15c", "school1"} {
		if !b.wants(name) {
			continue
		}
		graph, err := b.graph(name)
		if err != nil {
			return err
		}
		names, graphs = append(names, name), append(graphs, numberedGraph(len(graphs), graph.Nodes(), pairs(graph)))
	}
	if b.wants("200000") {
		names, graphs = append(names, "random, 200,000 nodes"), append(graphs, numberedGraph(len(graphs), 200_000, someFromEach(200_000, 5)))
	}
	header("Graph", "GDS K-1, undirected", "GDS K-1, default projection", "ssld, budget 200ms", "of which reading and writing", "ssld to GDS, undirected")
	return b.withGraphs(ctx, graphs, func(i int, stored storedGraph) error {
		var outside []time.Duration
		runs, err := stored.measureInTurn(ctx,
			func() (time.Duration, error) { return stored.k1(ctx, "UNDIRECTED") },
			func() (time.Duration, error) { return stored.k1(ctx, "NATURAL") },
			func() (time.Duration, error) {
				result, err := stored.run(ctx, "--budget=200ms")
				outside = append(outside, result.took-fromSeconds(result.SolveSeconds))
				return result.took, err
			})
		if err != nil {
			return err
		}
		undirected, directed, ours := runs[0], runs[1], runs[2]
		if ours.clashes > 0 {
			return fmt.Errorf("%s: ssld wrote %d clashes", names[i], ours.clashes)
		}
		row(names[i], undirected, directed, ours, median(outside[warmUps:]), ratio(ours.took, undirected.took))
		return nil
	}, neo4jtest.GDS)
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

func ratio(a, b time.Duration) string { return fmt.Sprintf("%.2f", a.Seconds()/b.Seconds()) }

// k1 returns the time to project and to write.
func (s storedGraph) k1(ctx context.Context, orientation string) (time.Duration, error) {
	began := time.Now()
	for _, statement := range []string{
		"CALL gds.graph.project('g', $label, {" + s.Type + ": {orientation: $orientation}})",
		"CALL gds.k1coloring.write('g', {writeProperty: 'color'})",
	} {
		if _, err := s.server.Query(ctx, statement, neo4jtest.Params{"label": s.Label, "orientation": orientation}); err != nil {
			return 0, err
		}
	}
	took := time.Since(began)
	_, err := s.server.Query(ctx, "CALL gds.graph.drop('g') YIELD graphName RETURN graphName", nil)
	return took, err
}

// A firstRun has the median time of several, and the most colors and clashes that any of them stored.
type firstRun struct {
	took            time.Duration
	colors, clashes int
}

func (f firstRun) String() string {
	text := fmt.Sprintf("%d in %s", f.colors, seconds(f.took))
	if f.clashes > 0 {
		text += fmt.Sprintf(", %d clashes", f.clashes)
	}
	return text
}

// measureInTurn colors the uncolored graph several times in each way. The ways take turns, so that all meet the same server
// and the same speed of the machine.
func (s storedGraph) measureInTurn(ctx context.Context, ways ...func() (time.Duration, error)) ([]firstRun, error) {
	results, times := make([]firstRun, len(ways)), make([][]time.Duration, len(ways))
	for round := range warmUps + measured {
		for i, color := range ways {
			if err := s.uncolor(ctx); err != nil {
				return nil, err
			}
			took, err := color()
			if err != nil {
				return nil, err
			}
			if round < warmUps {
				continue
			}
			plan, err := s.inspect(ctx)
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], took)
			results[i] = firstRun{median(times[i]), max(results[i].colors, plan.colors), max(results[i].clashes, plan.clashes)}
		}
	}
	return results, nil
}
