package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

// A storedGraph is one of several in a database, with a label and a relationship type of its own.
type storedGraph struct {
	neo4jtest.Graph
	server *neo4jtest.Server
	// binary is the ssld that runs the graph's job.
	binary string
	// job, if set, takes the place of the one in which each relationship is a conflict.
	job string
}

func numberedGraph(number, nodes int, pairs iter.Seq2[int, int]) neo4jtest.Graph {
	return neo4jtest.Graph{Label: fmt.Sprint("G", number), Type: fmt.Sprint("C", number), Nodes: nodes, Pairs: pairs}
}

// someFromEach yields a number of conflicts from each node to random others.
func someFromEach(nodes, each int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		random := rand.New(rand.NewPCG(1, 0))
		for i := range each * nodes {
			if !yield(i/each, (i/each+1+random.IntN(nodes-1))%nodes) {
				return
			}
		}
	}
}

// withGraphs starts a server that holds all the graphs, so that it stays warm from one to the next, and visits each.
func (b *bench) withGraphs(ctx context.Context, graphs []neo4jtest.Graph, visit func(int, storedGraph) error, plugins ...neo4jtest.Plugin) error {
	if len(graphs) == 0 {
		return nil
	}
	server, err := neo4jtest.Start(ctx, neo4jtest.Options{Fast: true, Plugins: plugins})
	if err != nil {
		return err
	}
	err = server.Import(ctx, graphs...)
	for i, graph := range graphs {
		if err == nil {
			_, err = server.Query(ctx, "CREATE CONSTRAINT FOR (n:"+graph.Label+") REQUIRE n.k IS UNIQUE", nil)
		}
		if err == nil {
			err = visit(i, storedGraph{Graph: graph, server: server, binary: b.binary})
		}
	}
	return errors.Join(err, server.Close())
}

func (s storedGraph) uncolor(ctx context.Context) error {
	_, err := s.server.Query(ctx, "MATCH (n:"+s.Label+") REMOVE n.color", nil)
	return err
}

// run has the binary run the graph's job.
func (s storedGraph) run(ctx context.Context, flags ...string) (timedRun, error) {
	return s.command(ctx, append([]string{"run", "j"}, flags...)...)
}

func (s storedGraph) command(ctx context.Context, args ...string) (timedRun, error) {
	return timed(command(ctx, s.server, s.binary, s.jobText(), append(args, "--timeout=10m")...))
}

func (s storedGraph) jobText() string {
	return cmp.Or(s.job, fmt.Sprintf("nodes: {label: %s, key: k}, conflicts: [{relationship: %s}]", s.Label, s.Type))
}

// An inspection is what Cypher alone says of a stored plan.
type inspection struct {
	colors, clashes int
	// counting is the time of the statement that counts the clashes.
	counting time.Duration
}

// inspect fails if a node has no color.
func (s storedGraph) inspect(ctx context.Context) (inspection, error) {
	began := time.Now()
	clashes, err := s.integers(ctx, fmt.Sprintf("MATCH (a:%s)-[:%s]->(b:%[1]s) WHERE a.color = b.color RETURN count(*)", s.Label, s.Type), nil)
	if err != nil {
		return inspection{}, err
	}
	counting := time.Since(began)
	counts, err := s.integers(ctx, "MATCH (n:"+s.Label+") RETURN count(n.color), count(DISTINCT n.color)", nil)
	if err != nil {
		return inspection{}, err
	}
	if counts[0] != s.Nodes {
		return inspection{}, fmt.Errorf("%d of %d nodes have a color", counts[0], s.Nodes)
	}
	return inspection{counts[1], clashes[0], counting}, nil
}

// integers runs a statement that returns one row of integers.
func (s storedGraph) integers(ctx context.Context, statement string, params neo4jtest.Params) ([]int, error) {
	rows, err := s.server.Query(ctx, statement, params)
	if err != nil {
		return nil, err
	}
	if len(rows) != 1 {
		return nil, fmt.Errorf("%s: %d rows", statement, len(rows))
	}
	values := make([]int, len(rows[0]))
	for i, value := range rows[0] {
		whole, ok := value.(int64)
		if !ok {
			return nil, fmt.Errorf("%s: %v is no integer", statement, value)
		}
		values[i] = int(whole)
	}
	return values, nil
}
