package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

// batchRows is how many rows one statement loads.
const batchRows = 10_000

// A database is a throwaway Neo4j that holds one problem at a time. The nodes to color have the label N, their number
// from 0 in k, and their color in color.
type database struct {
	*neo4jtest.Server
	bench *bench
}

// withDatabase starts a server for the time of a section.
func (b *bench) withDatabase(ctx context.Context, use func(database) error, plugins ...neo4jtest.Plugin) error {
	server, err := neo4jtest.Start(ctx, neo4jtest.Options{Fast: true, Plugins: plugins})
	if err != nil {
		return err
	}
	if _, err = server.Query(ctx, "CREATE CONSTRAINT FOR (n:N) REQUIRE n.k IS UNIQUE", nil); err == nil {
		err = use(database{server, b})
	}
	return errors.Join(err, server.Close())
}

// reset deletes everything, and creates the nodes to color.
func (d database) reset(ctx context.Context, nodes int) error {
	for _, statement := range []string{
		"MATCH ()-[r]->() CALL (r) { DELETE r } IN TRANSACTIONS OF 20000 ROWS",
		"MATCH (n) CALL (n) { DELETE n } IN TRANSACTIONS OF 20000 ROWS",
		"UNWIND range(0, $nodes - 1) AS k CREATE (:N {k: k})",
	} {
		if _, err := d.Query(ctx, statement, neo4jtest.Params{"nodes": nodes}); err != nil {
			return err
		}
	}
	return nil
}

// forEach runs a statement for each of the rows, which it knows as row.
func forEach[Row any](ctx context.Context, d database, rows []Row, statement string) error {
	for batch := range slices.Chunk(rows, batchRows) {
		if _, err := d.Query(ctx, "UNWIND $rows AS row "+statement, neo4jtest.Params{"rows": batch}); err != nil {
			return err
		}
	}
	return nil
}

// link stores each pair as a relationship with the properties gap and cost.
func (d database) link(ctx context.Context, relationship string, pairs []pair) error {
	rows := make([][]int, len(pairs))
	for i, p := range pairs {
		rows[i] = []int{p.A, p.B, p.Gap, p.Cost}
	}
	return forEach(ctx, d, rows, "MATCH (a:N {k: row[0]}), (b:N {k: row[1]}) CREATE (a)-[:"+relationship+" {gap: row[2], cost: row[3]}]->(b)")
}

// storedPlan reads the colors, and then the columns. The colors are whole numbers, or else names holds the number for the text of each.
func (d database) storedPlan(ctx context.Context, p verifier, names map[string]int) (plan, error) {
	returned, columns := "n.color", columnsOf(p)
	if inTime, is := p.(interface{ colorExpression() string }); is {
		returned = inTime.colorExpression()
	}
	for _, column := range columns {
		returned += fmt.Sprintf(", coalesce(n.%s, %d)", column, absent)
	}
	rows, err := d.Query(ctx, "MATCH (n:N) RETURN "+returned+" ORDER BY n.k", nil)
	if err != nil {
		return nil, err
	}
	stored := make(plan, len(rows)*(1+len(columns)))
	for node, row := range rows {
		for i, value := range row {
			number, known := value.(int64)
			if stored[i*len(rows)+node] = int(number); names != nil && i == 0 {
				stored[node], known = names[fmt.Sprint(value)]
			}
			if !known {
				return nil, fmt.Errorf("node %d has %v for %s", node, row, returned)
			}
		}
	}
	return stored, nil
}

// share gives each group of nodes a shared node with the label Added, which they reach by MEMBER.
func (d database) share(ctx context.Context, groups [][]int) error {
	return forEach(ctx, d, groups, "CREATE (g:Added) WITH g, row UNWIND row AS k MATCH (n:N {k: k}) CREATE (n)-[:MEMBER]->(g)")
}

// store gives the nodes the colors and the columns of a plan, or takes them away if it is nil.
func (d database) store(ctx context.Context, stored plan, columns ...string) error {
	set := "n.color = $plan[n.k]"
	for i, column := range columns {
		property, _, _ := strings.Cut(column, "[") // a list can only be taken away
		set += fmt.Sprintf(", n.%s = $plan[%d + n.k]", property, (1+i)*len(stored)/(1+len(columns)))
	}
	_, err := d.Query(ctx, "MATCH (n:N) SET "+set, neo4jtest.Params{"plan": append([]int{}, stored...)})
	return err
}

// checkStored stores a plan, and requires that ssld check finds it valid and gives it the same cost.
func (d database) checkStored(ctx context.Context, p verifier, job string, colors plan, cost int) error {
	if err := d.store(ctx, colors, columnsOf(p)...); err != nil {
		return err
	}
	var audit report
	if err := decodeOutput(command(ctx, d.Server, d.bench.binary, job, "check"), &audit); err != nil {
		return err
	}
	return p.confirm(audit, cost)
}

// command prepares a binary to print JSON for one job, whose keys other than write.property are given in YAML's flow style.
func command(ctx context.Context, server *neo4jtest.Server, binary, job string, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, binary, append(args, "--config", "/dev/stdin", "--json")...)
	command.Env = append(os.Environ(), server.Environment()...)
	job, err := mergeJob(job, "write: {property: color}")
	command.Stdin, command.Err = strings.NewReader("jobs: {j: {"+job+"}}"), cmp.Or(command.Err, err)
	return command
}

// A run is one verified solve by the binary.
type run struct {
	score
	timedRun
	plan plan
}

// A limit is the flag that ends a search.
type limit string

func timeLimit(budget time.Duration) limit { return limit("--budget=" + budget.String()) }

// A trial is a job for a binary, and what the nodes hold before it.
type trial struct {
	binary, job string
	until       limit
	// stored is nil for uncolored nodes.
	stored plan
	// names is what storedPlan takes.
	names map[string]int
	flags []string
}

// solve runs a job on uncolored nodes.
func (d database) solve(ctx context.Context, p verifier, job string, seed int, until limit) (run, error) {
	return d.try(ctx, p, trial{binary: d.bench.binary, job: job, until: until}, seed)
}

// try fails if the binary does, or if it stores a plan that is invalid or does not cost what it says. The run's failure
// then says which.
func (d database) try(ctx context.Context, p verifier, t trial, seed int) (result run, err error) {
	const badInput = 2 // ssld's exit code
	result.failure = crashed
	// A release refuses a job whose records have a later format.
	if _, err := d.Query(ctx, "MATCH (record:ColoringJob|ColoringRun) DELETE record", nil); err != nil {
		return result, err
	}
	if err := d.store(ctx, t.stored, columnsOf(p)...); err != nil {
		return result, err
	}
	result.timedRun, err = timed(command(ctx, d.Server, t.binary, t.job, append([]string{"run", string(t.until), "--seed", strconv.Itoa(seed)}, t.flags...)...))
	if result.Status == "not-found" { // a result like any other, though the command fails
		result.failure = noPlan
		return result, nil
	} else if err != nil {
		if exit, ended := errors.AsType[*exec.ExitError](err); ended && exit.ExitCode() == badInput {
			result.failure = refused
		}
		return result, err
	}
	result.failure = invalid
	if result.plan, err = d.storedPlan(ctx, p, t.names); err != nil {
		return result, err
	}
	if result.cost, err = p.cost(result.plan); err == nil {
		err = p.confirm(result.report, result.cost)
	}
	if err != nil {
		return result, fmt.Errorf("seed %d: %w", seed, err)
	}
	result.failure = ""
	return result, nil
}

// runs holds a run for each seed.
type runs []run

func (r runs) scores() scores {
	all := make(scores, len(r))
	for i, each := range r {
		all[i] = each.score
	}
	return all
}

// median is the run with the median score.
func (r runs) median() run {
	all := r.scores()
	return r[slices.Index(all, all.median())]
}

// solveEachSeed returns the runs of the seeds from 1, on uncolored nodes.
func (d database) solveEachSeed(ctx context.Context, p verifier, job string, until limit) (runs, error) {
	return d.tryEachSeed(ctx, p, trial{binary: d.bench.binary, job: job, until: until}, d.bench.seeds)
}

func (d database) tryEachSeed(ctx context.Context, p verifier, t trial, seeds int) (runs, error) {
	var all runs
	for seed := 1; seed <= seeds; seed++ {
		result, err := d.try(ctx, p, t, seed)
		if err != nil {
			return nil, err
		}
		all = append(all, result)
	}
	return all, nil
}
