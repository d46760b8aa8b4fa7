package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ssld/ssld/adapters/files"
	"github.com/ssld/ssld/adapters/files/instances"
	"github.com/ssld/ssld/coloring"
)

// plus runs the default algorithm on everything. It lists the graphs that HEAD ran on, and those where it falls short of
// the best known coloring or of a proof.
func (b *bench) plus(ctx context.Context) error {
	records, err := b.folder.Table("paper.csv")
	if err != nil {
		return err
	}
	records = slices.DeleteFunc(records, func(record instances.Record) bool { return !b.wants(record["instance"]) })
	if len(records) == 0 {
		return b.realGraphs(ctx)
	}
	var all, known, reached, proved, worse, hard, head, hardKnown int
	proofs := map[string]int{}
	header("Graph", "dsatur", "the paper", "HEAD", "ssld-plus", "best known", "lower bound", "last gain by")
	for _, record := range records {
		graph, err := b.graph(record["instance"])
		if err != nil {
			return err
		}
		result, err := b.solveMedian(ctx, graph)
		if err != nil {
			return err
		}
		best := record.Int("best_known")
		if result.LowerBound > best {
			return fmt.Errorf("%s: the bound %d is above the best known coloring, %d", record["instance"], result.LowerBound, best)
		}
		if result.Optimal {
			proofs[lastBound(result)]++
		}
		all, known = all+result.Colors, known+best
		reached += count(result.Colors <= best)
		proved += count(result.Optimal)
		worse += count(record["ssld"] != "" && result.Colors > record.Int("ssld") || result.Colors > record.Int("dsatur"))
		if record["head_10s"] != "" {
			hard, head, hardKnown = hard+result.Colors, head+record.Int("head_10s"), hardKnown+best
		}
		if record["head_10s"] != "" || result.Colors != best || !result.Optimal {
			row(record["instance"], record["dsatur"], record["ssld"], record["head_10s"], result.Colors, best, result.LowerBound, lastGain(result))
		}
	}
	fmt.Printf("\nHEAD's graphs: %d (HEAD %d, best known %d)\n", hard, head, hardKnown)
	fmt.Printf("All %d: %d (best known %d); %d reach the best known, %d are proved optimal, %d are worse than the paper\n",
		len(records), all, known, reached, proved, worse)
	fmt.Println("Proofs by their last bound:", proofs)
	return b.realGraphs(ctx)
}

func (b *bench) realGraphs(ctx context.Context) error {
	header("Graph", "dsatur", "ssld-plus", "lower bound", "time")
	measure := func(name string, graph *coloring.Graph) error {
		result, err := b.solveMedian(ctx, graph)
		if err == nil {
			row(name, result.Trace[0].Colors, result.Colors, result.LowerBound, result.Elapsed)
		}
		return err
	}
	for _, name := range []string{"car91", "ear83", "hec92", "kfu93", "pur93", "sta83", "yor83"} {
		if !b.wants(name) {
			continue
		}
		graph, err := b.graph(name)
		if err != nil {
			return err
		}
		if err := measure(name, graph); err != nil {
			return err
		}
	}
	for _, name := range []string{"musae_crocodile_edges.csv", "r1000.5.col", "wap07a.col"} {
		if !b.wants(strings.TrimSuffix(name, filepath.Ext(name))) {
			continue
		}
		instance, err := b.folder.Read("large/"+name, files.Options{})
		if err != nil {
			return err
		}
		if err := measure(name, instance.Problem.Graph); err != nil {
			return err
		}
	}
	return nil
}

// solveMedian returns the result with the median number of colors. Once most of the seeds agree, the others cannot change that.
func (b *bench) solveMedian(ctx context.Context, graph *coloring.Graph) (coloring.Result, error) {
	var results []coloring.Result
	votes := map[int]int{}
	for seed := range b.seeds {
		result, err := solve(ctx, graph, coloring.Options{Budget: b.budget, Seed: uint64(seed + 1)})
		if votes[result.Colors]++; err != nil || votes[result.Colors] > b.seeds/2 {
			return result, err
		}
		results = append(results, result)
	}
	slices.SortStableFunc(results, func(a, b coloring.Result) int { return a.Colors - b.Colors })
	return results[len(results)/2], nil
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func lastGain(result coloring.Result) string {
	for _, step := range result.Trace {
		if step.Colors == result.Colors {
			return step.Source + ", " + seconds(step.Elapsed)
		}
	}
	return ""
}

// lastBound names what proved a result's bound. The first step comes with the bounds that need no search.
func lastBound(result coloring.Result) string {
	return result.Trace[slices.IndexFunc(result.Trace, func(step coloring.Progress) bool { return step.LowerBound == result.LowerBound })].Source
}
