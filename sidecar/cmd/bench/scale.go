package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/ssld/ssld/coloring"
)

func randomPairs(nodes, count int, visit func(u, v int)) {
	random := rand.New(rand.NewPCG(1, 0))
	for range count {
		u := random.IntN(nodes)
		visit(u, (u+1+random.IntN(nodes-1))%nodes)
	}
}

// scale runs the binary on large random graphs, so that the memory is that of the whole process, file reading included.
func (b *bench) scale(ctx context.Context) error {
	folder, err := os.MkdirTemp("", "ssld-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	header("Nodes", "Conflicts", "Algorithm", "Colors", "Solve", "Whole command", "Peak memory")
	for _, size := range [][2]int{{200_000, 1_000_000}, {100_000, 1_000_000}, {1_000_000, 10_000_000}} {
		path := filepath.Join(folder, "graph.col")
		if err := writeDIMACS(path, size[0], size[1]); err != nil {
			return err
		}
		for _, algorithm := range []coloring.Algorithm{coloring.DSATUR, coloring.SSLD, coloring.SSLDPlus} {
			command := exec.CommandContext(ctx, b.binary, "color", path, "--algorithm", string(algorithm), "--budget", b.budget.String(), "--json")
			var result report
			began := time.Now()
			if err := decodeOutput(command, &result); err != nil {
				return err
			}
			row(size[0], size[1], algorithm, result.Colors, fromSeconds(result.SolveSeconds), time.Since(began), peakMemory(command.ProcessState))
		}
	}
	return nil
}

func writeDIMACS(path string, nodes, conflicts int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	text := bufio.NewWriter(file)
	fmt.Fprintln(text, "p edge", nodes, conflicts)
	randomPairs(nodes, conflicts, func(u, v int) { fmt.Fprintln(text, "e", u+1, v+1) })
	return errors.Join(text.Flush(), file.Close())
}
