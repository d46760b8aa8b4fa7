package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

// constraints runs the binary on public problems. Each plan is verified from the raw file or with Cypher, by code that
// shares nothing with the solver or its readers.
func (b *bench) constraints(ctx context.Context) error {
	header("Problem", "Result", "Best known or bound", "Solve")
	known, err := b.folder.Table("bandwidth/best_known.csv")
	if err != nil {
		return err
	}
	for _, record := range known {
		if err := b.constrainedFile(ctx, "bandwidth/"+record["instance"]+".col", record["largest_color"], "--gaps"); err != nil {
			return err
		}
	}
	if err := b.constrainedFile(ctx, "quirks/qwhdec.order5.holes10.1.col", "5"); err != nil {
		return err
	}
	if err := b.constrainedFile(ctx, "paper/DSJC250.1.col", "8", "--balance"); err != nil {
		return err
	}
	server, err := neo4jtest.Start(ctx, neo4jtest.Options{})
	if err != nil {
		return err
	}
	defer server.Close()
	if err := b.timetable(ctx, server, "car91", 1925); err != nil {
		return err
	}
	return b.timetable(ctx, server, "kfu93", 1955)
}

func (b *bench) constrainedFile(ctx context.Context, name, known string, flags ...string) error {
	var result report
	args := append([]string{"color", b.folder.Path(name), "--json", "--budget", b.budget.String()}, flags...)
	if err := decodeOutput(exec.CommandContext(ctx, b.binary, args...), &result); err != nil {
		return err
	}
	text, err := os.ReadFile(b.folder.Path(name))
	if err != nil {
		return err
	}
	color := result.Assignment
	for line := range strings.Lines(string(text)) {
		fields, gap := strings.Fields(line), 1
		if len(fields) == 4 && slices.Contains(flags, "--gaps") {
			gap, _ = strconv.Atoi(fields[3])
		}
		if len(fields) > 2 && (fields[0] == "f" && !slices.Contains(fields[2:], strconv.Itoa(color[fields[1]])) ||
			fields[0] == "e" && fields[1] != fields[2] && max(color[fields[1]]-color[fields[2]], color[fields[2]]-color[fields[1]]) < gap) {
			return fmt.Errorf("%s: the plan breaks %q", name, line)
		}
	}
	sizes := map[int]int{}
	for _, c := range color {
		sizes[c]++
	}
	outcome := fmt.Sprint("highest color ", slices.Max(slices.Collect(maps.Keys(sizes))))
	if sorted := slices.Sorted(maps.Values(sizes)); slices.Contains(flags, "--balance") {
		outcome += fmt.Sprintf(", classes of %d to %d", sorted[0], sorted[len(sorted)-1])
	}
	row(strings.Join(append([]string{strings.TrimSuffix(filepath.Base(name), ".col")}, flags...), " "), outcome, known, fromSeconds(result.SolveSeconds))
	return nil
}

func (b *bench) timetable(ctx context.Context, server *neo4jtest.Server, name string, seats int) error {
	students, err := b.folder.Numbers("toronto/" + name + ".stu")
	if err != nil {
		return err
	}
	exams, err := b.folder.Numbers("toronto/" + name + ".crs")
	if err != nil {
		return err
	}
	return b.storedJob(ctx, server, fmt.Sprintf("%s, %d seats", name, seats), `
		UNWIND $exams AS exam CREATE (n:N {k: exam[0], heads: exam[1]})
		WITH n ORDER BY n.k WITH collect(n) AS nodes UNWIND $students AS sits
		CREATE (s:Student) WITH s, [k IN sits | nodes[k - 1]] AS sat UNWIND sat AS n CREATE (s)-[:SITS]->(n)`,
		neo4jtest.Params{"exams": exams, "students": students},
		fmt.Sprintf("nodes: {label: N, key: k, weight: heads}, conflicts: [{shared: SITS}], colors: {capacity: %d}", seats),
		fmt.Sprintf(`COUNT { (a)<-[:SITS]-()-[:SITS]->(b) WHERE a <> b AND a.color = b.color } +
			COUNT { MATCH (n:N) WITH n.color AS slot, sum(n.heads) AS heads WHERE heads > %d RETURN slot }`, seats))
}

// storedJob loads a graph into an empty database, runs a job on it, and counts its faults with a Cypher expression.
func (b *bench) storedJob(ctx context.Context, server *neo4jtest.Server, name, load string, with neo4jtest.Params, job, faults string) error {
	for _, statement := range []string{"MATCH (n) DETACH DELETE n", load} {
		if _, err := server.Query(ctx, statement, with); err != nil {
			return err
		}
	}
	command := database{server, b}.command(ctx, job, "run", "--budget", b.budget.String())
	var result report
	if err := decodeOutput(command, &result); err != nil {
		return err
	}
	rows, err := server.Query(ctx, "MATCH (n:N) WITH count(DISTINCT n.color) AS colors, count(n) - count(n.color) AS uncolored "+
		"RETURN colors, uncolored, "+faults, nil)
	if err != nil {
		return err
	}
	if rows[0][1] != int64(0) || rows[0][2] != int64(0) {
		return fmt.Errorf("%s: the stored plan has %v uncolored nodes and %v other faults", name, rows[0][1], rows[0][2])
	}
	row(name, fmt.Sprint(rows[0][0], " colors"), fmt.Sprint("at least ", result.LowerBound), fromSeconds(result.SolveSeconds))
	return nil
}
