// Command demo starts a throwaway Neo4j, loads the timetable example, and colors it. Run it with make demo,
// or with make demo-live to keep the sidecar and Neo4j Browser up until Ctrl-C. With make demo-empty, it only keeps up
// an empty Neo4j with Browser, on which to follow the guide.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

const (
	jobFile       = "examples/timetable/ssld.yaml"
	packedJobFile = "examples/timetable/packed.yaml"
)

type demo struct {
	binary string
	live   bool
	empty  bool
	server *neo4jtest.Server
}

func main() {
	var d demo
	flag.StringVar(&d.binary, "ssld", "bin/ssld", "path of the ssld binary")
	flag.BoolVar(&d.live, "live", false, "stay up with the sidecar and Neo4j Browser")
	flag.BoolVar(&d.empty, "empty", false, "stay up with an empty database and Neo4j Browser")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := d.run(ctx)
	interrupted := ctx.Err() != nil
	stop()
	if err != nil && !interrupted {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

func (d *demo) run(ctx context.Context) (err error) {
	fmt.Println("Starting a throwaway Neo4j on a loopback port...")
	options := neo4jtest.Options{Notify: func(step string) { fmt.Println(step) }}
	if d.live || d.empty {
		options.Plugins = []neo4jtest.Plugin{neo4jtest.Browser}
	}
	if d.server, err = neo4jtest.Start(ctx, options); err != nil {
		return err
	}
	defer func() {
		err = errors.Join(err, d.server.Close())
		fmt.Println("\nNeo4j is stopped and its data deleted.")
	}()
	if d.empty {
		fmt.Printf(emptyInvitation, d.browserAddress(), d.server.URI())
		<-ctx.Done()
		return nil
	}
	fmt.Println("Loading 240 exams, 1,800 students and 36 slots from examples/timetable...")
	if err := d.server.RunScript(ctx, "examples/timetable/data.cypher"); err != nil {
		return err
	}
	const student = `(n)<-[:ASSESSED_BY]-()<-[:ENROLLED{status:"active"}]-(shared)`
	const bare = "run --label Exam --key code --match " + student + " --property slot --dry-run "
	for _, step := range []struct{ title, args string }{
		{"What the usual greedy algorithm, DSATUR, would do", bare + "--algorithm dsatur"},
		{"What SSLD as published would do", bare + "--algorithm ssld --budget 2s"},
		{"A timetable with a pinned exam and each slot's seats, but no regard to the students", "run packed --config " + packedJobFile},
		{"Before: its penalty for exams that are close together", "check exams --config " + jobFile},
		{"The real job, which spreads each student's exams over 36 slots", "run exams --config " + jobFile},
		{"After: an audit of what is stored", "check exams --config " + jobFile},
	} {
		fmt.Printf("\n%s:\n$ ssld %s\n", step.title, strings.Replace(step.args, student, "'"+student+"'", 1))
		if err := d.ssld(ctx, strings.Fields(step.args)...).Run(); err != nil {
			return err
		}
	}
	if err := d.showTimetable(ctx); err != nil || !d.live {
		return err
	}
	return d.stayUp(ctx)
}

func (d *demo) ssld(ctx context.Context, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, d.binary, args...)
	command.Env = append(os.Environ(), d.server.Environment()...)
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	return command
}

func (d *demo) showTimetable(ctx context.Context) error {
	rows, err := d.server.Query(ctx, `
		MATCH (exam:Exam)-[:IN_SLOT]->(slot:Slot)
		WITH slot, exam, COUNT { (exam)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-() } AS candidates ORDER BY exam.code
		RETURN slot.number AS number, replace(toString(slot.start), 'T', ' '), count(*), sum(candidates), slot.seats, collect(exam.code)[..6]
		ORDER BY number`, nil)
	if err != nil {
		return err
	}
	fmt.Println("\nThe timetable, read back with Cypher:\nslot  start             exams  seats taken  first exams")
	for _, row := range rows {
		fmt.Printf("%4d  %.16s  %5d  %4d of %3d  %s\n", row[0], row[1], row[2], row[3], row[4], strings.Trim(fmt.Sprint(row[5]), "[]"))
	}
	return nil
}
