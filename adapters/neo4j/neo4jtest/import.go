package neo4jtest

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// A Graph is for Import. Its nodes have the property k, which counts from 0, and its pairs are of those numbers. The label
// and the type must be plain names.
type Graph struct {
	Label, Type string
	Nodes       int
	Pairs       iter.Seq2[int, int]
}

// Import is Replace with a database that holds the graphs. It uses Neo4j's offline importer, which takes seconds for a
// graph that takes LoadGraph minutes.
func (s *Server) Import(ctx context.Context, graphs ...Graph) error {
	s.Kill()
	if err := os.RemoveAll(filepath.Join(s.home, "data")); err != nil {
		return err
	}
	arguments := append(slices.Clone(s.java[1:]), "org.neo4j.cli.AdminTool", "database", "import", "full", "neo4j", "--id-type=integer")
	for _, g := range graphs {
		nodes, pairs := filepath.Join(s.home, g.Label+"-nodes.csv"), filepath.Join(s.home, g.Label+"-pairs.csv")
		if err := errors.Join(writeFile(nodes, g.writeNodes), writeFile(pairs, g.writePairs)); err != nil {
			return err
		}
		arguments = append(arguments, "--nodes="+g.Label+"="+nodes, "--relationships="+g.Type+"="+pairs)
	}
	importer := exec.CommandContext(ctx, s.java[0], arguments...)
	importer.Dir, importer.Env, importer.SysProcAttr = s.home, append(s.javaEnvironment(), "NEO4J_HOME="+s.home), processAttributes()
	if output, err := importer.CombinedOutput(); err != nil {
		return fmt.Errorf("import into the throwaway Neo4j: %w\n%s", err, output)
	}
	if err := s.Restart(ctx); err != nil {
		return err
	}
	_, err := s.Query(ctx, "CALL db.awaitIndexes()", nil)
	return err
}

func (g Graph) writeNodes(to io.Writer) {
	fmt.Fprintf(to, "k:ID(%s)\n", g.Label)
	for k := range g.Nodes {
		fmt.Fprintln(to, k)
	}
}

func (g Graph) writePairs(to io.Writer) {
	fmt.Fprintf(to, ":START_ID(%s),:END_ID(%[1]s)\n", g.Label)
	for a, b := range g.Pairs {
		fmt.Fprintf(to, "%d,%d\n", a, b)
	}
}

func writeFile(path string, write func(io.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	text := bufio.NewWriter(file)
	write(text)
	return errors.Join(text.Flush(), file.Close())
}
