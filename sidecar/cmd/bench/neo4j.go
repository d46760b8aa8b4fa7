package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
	"github.com/ssld/ssld/coloring"
)

// neo4j colors the same stored graphs with GDS K-1 and with the ssld binary, each timed from read to write.
func (b *bench) neo4j(ctx context.Context) error {
	server, err := neo4jtest.Start(ctx, neo4jtest.Options{Fast: true, Plugins: []neo4jtest.Plugin{neo4jtest.GDS}})
	if err != nil {
		return err
	}
	defer server.Close()
	header("Graph", "GDS K-1, undirected", "GDS K-1, default projection", "ssld, budget 200ms", "of which reading and writing")
	const generated = "random, 200,000 nodes"
	for i, name := range []string{"DSJC500.5", "DSJC1000.5", "le450_15c", "school1", generated} {
		var graph *coloring.Graph
		if name == generated {
			graph, err = sparseGraph(200_000, 1_000_000)
		} else {
			graph, err = b.graph(name)
		}
		if err != nil {
			return err
		}
		stored := storedGraph{server, fmt.Sprint("G", i), graph}
		if err := server.LoadGraph(ctx, stored.label, graph.Nodes(), pairs(graph)); err != nil {
			return err
		}
		cells, outside := []any{name}, []time.Duration{}
		for _, color := range []func() error{
			func() error { return stored.k1(ctx, "UNDIRECTED") },
			func() error { return stored.k1(ctx, "NATURAL") },
			func() error {
				command := exec.CommandContext(ctx, b.binary, "run", "--label", stored.label, "--relationship", "C", "--key", "k",
					"--property", "color", "--budget", "200ms", "--json")
				command.Env = append(os.Environ(), server.Environment()...)
				var result report
				began := time.Now()
				err := decodeOutput(command, &result)
				outside = append(outside, time.Since(began)-fromSeconds(result.SolveSeconds))
				return err
			},
		} {
			cell, err := stored.measure(ctx, color)
			if err != nil {
				return err
			}
			cells = append(cells, cell)
		}
		row(append(cells, median(outside[warmUps:]))...)
	}
	return nil
}

const warmUps, measured = 2, 3

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

type storedGraph struct {
	server *neo4jtest.Server
	label  string
	graph  *coloring.Graph
}

func (s storedGraph) k1(ctx context.Context, orientation string) error {
	for _, statement := range []string{
		"CALL gds.graph.project('g', $label, {C: {orientation: $orientation}})",
		"CALL gds.k1coloring.write('g', {writeProperty: 'color'})",
		"CALL gds.graph.drop('g') YIELD graphName RETURN graphName",
	} {
		if _, err := s.server.Query(ctx, statement, neo4jtest.Params{"label": s.label, "orientation": orientation}); err != nil {
			return err
		}
	}
	return nil
}

// measure colors the uncolored graph several times, and describes the median time and the plan that is stored last.
func (s storedGraph) measure(ctx context.Context, color func() error) (string, error) {
	var times []time.Duration
	for range warmUps + measured {
		if _, err := s.server.Query(ctx, "MATCH (n:"+s.label+") REMOVE n.color", nil); err != nil {
			return "", err
		}
		began := time.Now()
		if err := color(); err != nil {
			return "", err
		}
		times = append(times, time.Since(began))
	}
	rows, err := s.server.Query(ctx, "MATCH (n:"+s.label+") RETURN n.color ORDER BY n.k", nil)
	if err != nil {
		return "", err
	}
	colors, clashes := audit(s.graph, func(node int) int {
		color, _ := rows[node][0].(int64) // uncolored nodes show as clashes
		return int(color)
	})
	cell := fmt.Sprintf("%d in %s", colors, seconds(median(times[warmUps:])))
	if clashes > 0 {
		cell += fmt.Sprintf(", %d clashes", clashes)
	}
	return cell, nil
}
