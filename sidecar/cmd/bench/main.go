// Command bench measures ssld beside its peers and prints the tables of docs/benchmarks.md. Run it with make bench.
//
// It is no part of the shipped binary. Every coloring that it counts, a peer's too, is checked here first.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/adapters/files/instances"
	"github.com/ssld/ssld/coloring"
)

type bench struct {
	folder               instances.Folder
	budget               time.Duration
	binary, python, plot string
	// scratch is a folder for generated files, which is deleted at the end.
	scratch string

	// The rest is for the sections with penalties or durations.
	solvers, cpsatSettings string
	seeds                  int
	skipPeers              bool
	// release is the binary that cliffs and hubs show beside today's, with releaseSeeds seeds.
	release      string
	releaseSeeds int
	// majority lets a cell of cliffs do without the seeds that cannot take its median past the limit.
	majority bool
	// budgetGiven says that the budget overrides a section's own.
	budgetGiven bool
	// only holds the instances to run, or none for all, and whether a section has known each.
	only map[string]bool
}

type section struct {
	name string
	run  func(*bench, context.Context) error
}

var sections = []section{
	{"scale", (*bench).scale},
	{"readers", (*bench).readers},
	{"paper", (*bench).paper},
	{"families", (*bench).families},
	{"plus", (*bench).plus},
	{"peers", (*bench).peers},
	{"constraints", (*bench).constraints},
	{"neo4j", (*bench).neo4j},
	{"nightly", (*bench).nightly},
	{"repairs", (*bench).repairs},
	{"toronto", (*bench).toronto},
	{"celar", (*bench).celar},
	{"gset", (*bench).gset},
	{"gsm", (*bench).gsm},
	{"cellids", (*bench).cellIDs},
	{"penalty-scale", (*bench).penaltyScale},
	{"jobshop", (*bench).jobShop},
	{"shop-units", (*bench).shopUnits},
	{"shop-scale", (*bench).shopScale},
	{"shop-groups", (*bench).shopGroups},
	{"changeovers", (*bench).changeovers},
	{"due-dates", (*bench).dueDates},
	{"itc2007", (*bench).itc2007},
	{"exams", (*bench).exams},
	{"flexible", (*bench).flexible},
	{"projects", (*bench).projects},
	{"assign-scale", (*bench).assignScale},
	{"calendars", (*bench).calendars},
	{"time-steps", (*bench).timeSteps},
	{"month", (*bench).month},
	{"drafts", (*bench).drafts},
	{"agendas", (*bench).agendas},
	{"cliffs", (*bench).cliffs},
	{"changes", (*bench).changes},
	{"hubs", (*bench).hubs},
	{"patterns", (*bench).patterns},
}

func main() {
	b := &bench{folder: instances.Folder(os.Getenv(instances.Variable)), only: map[string]bool{}}
	flag.DurationVar(&b.budget, "budget", coloring.DefaultBudget, "time for each solve")
	flag.StringVar(&b.binary, "ssld", "bin/ssld", "path of the ssld binary")
	flag.StringVar(&b.python, "python", "python3", "a Python that has gcol")
	flag.StringVar(&b.plot, "plot", "docs/images/colors-against-time.svg", "where to draw the plot")
	flag.StringVar(&b.solvers, "solvers", "python3", "a Python that has ortools, pyjobshop and pytoulbar2")
	flag.StringVar(&b.cpsatSettings, "cpsat", "", "CP-SAT's parameters, in the text format of its SatParameters (default: each section's own)")
	flag.IntVar(&b.seeds, "seeds", 3, "how many seeds to take the median of, in plus and the sections from toronto on")
	flag.StringVar(&b.release, "release", "", "path of the binary to show beside ssld in cliffs and hubs (default: the last release, built from git)")
	flag.IntVar(&b.releaseSeeds, "release-seeds", 1, "how many seeds the release gets in cliffs and hubs, where 0 leaves it out")
	flag.BoolVar(&b.majority, "majority", false, "in cliffs, end a cell once most of its seeds are within the limit, and show the worst of those")
	flag.BoolVar(&b.skipPeers, "skip-peers", false, "leave out the peers of the sections from toronto on")
	flag.Func("only", "comma-separated `instances` to run in plus and the sections from neo4j on (default all)", func(names string) error {
		for name := range strings.SplitSeq(names, ",") {
			b.only[name] = false
		}
		return nil
	})
	flag.Parse()
	flag.Visit(func(given *flag.Flag) { b.budgetGiven = b.budgetGiven || given.Name == "budget" })
	if err := b.run(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

// run runs the named sections, or all.
func (b *bench) run(names []string) error {
	if b.folder == "" {
		return fmt.Errorf("set %s to a folder of instances, laid out as docs/benchmarks.md says", instances.Variable)
	}
	if b.seeds < 1 || b.releaseSeeds < 0 {
		return errors.New("-seeds must be at least 1, and -release-seeds at least 0")
	}
	for _, name := range names {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("unknown section %q: docs/benchmarks.md lists them", name)
		}
	}
	var err error
	if b.scratch, err = os.MkdirTemp("", "ssld-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	fmt.Printf("%d cores, %s, budget %v\n", runtime.GOMAXPROCS(0), runtime.Version(), b.budget)
	for _, s := range sections {
		if len(names) == 0 || slices.Contains(names, s.name) {
			fmt.Printf("\n## %s\n", s.name)
			if err := s.run(b, ctx); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
		}
	}
	for name, known := range b.only {
		if !known {
			return fmt.Errorf("-only names %q, which none of these sections has", name)
		}
	}
	return nil
}

// wants reports whether an instance is to be run.
func (b *bench) wants(name string) bool {
	if _, named := b.only[name]; named {
		b.only[name] = true
	}
	return len(b.only) == 0 || b.only[name]
}

// names reports whether -only names an instance.
func (b *bench) names(name string) bool { return len(b.only) > 0 && b.wants(name) }

// pick returns the records of the instances that are to be run, of those in a family's folder.
func (b *bench) pick(family string) ([]instances.Record, error) {
	records, err := b.folder.Table(family + "/best_known.csv")
	return slices.DeleteFunc(records, func(record instances.Record) bool { return !b.wants(record["instance"]) }), err
}

func header(columns ...string) {
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}

func row(cells ...any) {
	for _, cell := range cells {
		if took, ok := cell.(time.Duration); ok {
			cell = seconds(took)
		}
		fmt.Printf("| %v ", cell)
	}
	fmt.Println("|")
}

func seconds(took time.Duration) string { return fmt.Sprintf("%.2f s", took.Seconds()) }

// graph reads a graph of the paper or, failing that, a Toronto timetable.
func (b *bench) graph(name string) (*coloring.Graph, error) {
	if _, err := os.Stat(b.folder.Path("toronto/" + name + ".stu")); err == nil {
		return b.folder.Toronto(name)
	}
	instance, err := b.folder.PaperGraph(name)
	if err != nil {
		return nil, err
	}
	return instance.Problem.Graph, nil
}

// solve is coloring.Solve with a check of its own. An interrupted solve is no measurement.
func solve(ctx context.Context, graph *coloring.Graph, options coloring.Options) (coloring.Result, error) {
	result, err := coloring.Solve(ctx, coloring.Problem{Graph: graph}, options)
	if err != nil {
		return result, err
	}
	if count, clashes := audit(graph, func(node int) int { return int(result.Coloring[node]) }); clashes > 0 || count != result.Colors {
		return result, fmt.Errorf("a coloring with %d clashes and %d colors, not %d", clashes, count, result.Colors)
	}
	return result, ctx.Err()
}

// audit counts the colors of a coloring, and its clashes.
func audit(graph *coloring.Graph, color func(node int) int) (count, clashes int) {
	used := map[int]bool{}
	for node := range graph.Nodes() {
		used[color(node)] = true
	}
	for u, v := range pairs(graph) {
		if color(u) == color(v) {
			clashes++
		}
	}
	return len(used), clashes
}

func pairs(graph *coloring.Graph) func(yield func(int, int) bool) {
	return func(yield func(int, int) bool) {
		for u := range graph.Nodes() {
			for v := range graph.Neighbors(u) {
				if u < v && !yield(u, v) {
					return
				}
			}
		}
	}
}
