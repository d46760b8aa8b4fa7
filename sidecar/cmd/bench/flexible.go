package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/ssld/ssld/adapters/files/instances"
)

// flexible finds the earliest end of public shops in which each operation has a choice of machines, also on two shifts.
func (b *bench) flexible(ctx context.Context) error {
	return b.compareWorkshops(ctx, "flexible", readFlexibleShop, flexibleCPSAT)
}

// projects finds the earliest end of public projects, whose activities take several units of each resource.
func (b *bench) projects(ctx context.Context) error {
	return b.compareWorkshops(ctx, "projects", readProject, defaultShopCPSAT)
}

func (b *bench) compareWorkshops(ctx context.Context, family string, read func(instances.Folder, string) (*workshop, error), settings string) error {
	records, err := b.pick(family)
	if err != nil || len(records) == 0 {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		header("Problem", "Record", "ssld, median", "ssld, each seed", "ssld's bound", "PyJobShop", "On two shifts")
		var best, ours, theirs, onShifts scores
		for _, record := range records {
			name := record["instance"]
			w, err := read(b.folder, name)
			if err != nil {
				return err
			}
			if err := d.loadWorkshop(ctx, w); err != nil {
				return err
			}
			all, err := d.solveEachSeed(ctx, w, w.job(), timeLimit(b.budget))
			peer, peerErr := b.pyJobShop(ctx, w, settings)
			working, shiftsErr := d.workingTime(ctx, w)
			if err = cmp.Or(err, peerErr, shiftsErr); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			median := all.median()
			row(name, record["best_makespan"], median.score, all.scores(), median.LowerBound, peer, working.against(above(median.cost)))
			best, ours = append(best, score{cost: record.Int("best_makespan")}), append(ours, median.score)
			theirs, onShifts = append(theirs, peer), append(onShifts, working)
		}
		row("sum", best.sum(), ours.sum(), "", "", theirs.sum(), onShifts.sum().against(above(ours.sum().cost)))
		return nil
	})
}

// workingTime returns the median of what a shop takes on two shifts with pauses. A project is not run.
func (d database) workingTime(ctx context.Context, w *workshop) (score, error) {
	s, err := overAWeekend(w)
	if err != nil || w.Machines == 0 {
		return score{failure: skipped}, err
	}
	s.inWorkingTime = true
	all, err := d.solveTimedShop(ctx, s, timeLimit(d.bench.budget))
	if err != nil {
		return score{}, err
	}
	return all.median().score, nil
}

func readFlexibleShop(folder instances.Folder, name string) (*workshop, error) {
	read, err := folder.FlexibleShop(name)
	return newFlexibleShop(read), err
}

func newFlexibleShop(read instances.FlexibleShop) *workshop {
	w := &workshop{Machines: read.Machines}
	for job, steps := range read.Jobs {
		for step, choices := range steps {
			t := task{job: job}
			for _, choice := range choices {
				t.Modes = append(t.Modes, mode{choice.Machine, choice.Duration})
			}
			if step+1 < len(steps) {
				t.Next = []int{len(w.Tasks) + 1}
			}
			w.Tasks = append(w.Tasks, t)
		}
	}
	return w
}

// readProject leaves out the first and the last activity, which take no time.
func readProject(folder instances.Folder, name string) (*workshop, error) {
	read, err := folder.Project(name)
	if err != nil {
		return nil, err
	}
	w, last := &workshop{Units: read.Units}, len(read.Activities)-1
	for _, a := range read.Activities[1:last] {
		t := task{Modes: []mode{{Duration: a.Duration}}, Demands: a.Demands}
		for _, next := range a.Successors {
			if next != last {
				t.Next = append(t.Next, next-1)
			}
		}
		w.Tasks = append(w.Tasks, t)
	}
	return w, nil
}

// randomWorkshop gives each step some of the machines, on which it takes up to half as long again as on the fastest.
func randomWorkshop(jobs, steps, machines, choices int) *workshop {
	random, shop := rand.New(rand.NewPCG(1, 0)), instances.FlexibleShop{Machines: machines, Jobs: make([][][]instances.Operation, jobs)}
	for job := range jobs {
		for range steps {
			var modes []instances.Operation
			least := 2 + random.IntN(98)
			for _, machine := range random.Perm(machines)[:choices] {
				modes = append(modes, instances.Operation{Machine: machine, Duration: least + random.IntN(least/2)})
			}
			shop.Jobs[job] = append(shop.Jobs[job], modes)
		}
	}
	return newFlexibleShop(shop)
}

// staff makes a whole shop of a flexible one. Its jobs come in four families with a changeover of a third of the mean duration, and
// are due at 1.3 times their least length. There are two operators for three machines, and three of them can do each step.
func (w *workshop) staff() {
	random, length, work := rand.New(rand.NewPCG(1, 0)), 0, 0
	w.operators = max(2*w.Machines/3, 3)
	for i := range w.Tasks {
		t := &w.Tasks[i]
		least := slices.MinFunc(t.Modes, func(a, b mode) int { return a.Duration - b.Duration }).Duration
		t.family, t.operators, length, work = t.job%4, random.Perm(w.operators)[:3], length+least, work+least
		if t.Next == nil {
			t.due, length = length*13/10, 0
		}
	}
	w.changeover = max(work/len(w.Tasks)/3, 1)
}

func (w *workshop) job() string {
	if w.Machines == 0 {
		return "nodes: {label: N, key: k, duration: minutes}, conflicts: [{relationship: NEXT, rule: before}, {shared: NEEDS, at_most: units, load: demand}]"
	}
	machine, rest := "", ""
	if w.changeover > 0 {
		machine = fmt.Sprintf(", changeover: {by: family, time: %d}", w.changeover)
	}
	if w.operators > 0 {
		rest = ", operator: {nodes: {label: Operator, key: number}, options: KNOWN_TO, write: {property: operator}}"
	}
	job := "nodes: {label: N, key: k}, conflicts: [{relationship: NEXT, rule: before}], " +
		"assign: {machine: {nodes: {label: Machine, key: number}, options: RUNS_ON, duration: minutes, write: {property: machine}" + machine + "}" + rest + "}"
	if w.hasDueDates() {
		job += ", penalties: {lateness: {late: due}}"
	}
	return job
}

func (d database) loadWorkshop(ctx context.Context, w *workshop) error {
	var (
		tasks                     []map[string]int
		next                      []pair
		modes, demands, operators [][]int
	)
	for i, t := range w.Tasks {
		tasks = append(tasks, map[string]int{"k": i, "family": t.family, "minutes": t.Modes[0].Duration})
		if t.due > 0 {
			tasks[i]["due"] = t.due
		}
		for _, other := range t.Next {
			next = append(next, pair{A: i, B: other})
		}
		for _, m := range t.Modes[:len(t.Modes)*count(w.Machines > 0)] {
			modes = append(modes, []int{i, m.Machine, m.Duration})
		}
		for resource, demand := range t.Demands {
			if demand > 0 {
				demands = append(demands, []int{i, resource, demand, w.Units[resource]})
			}
		}
		for _, operator := range t.operators {
			operators = append(operators, []int{i, operator})
		}
	}
	if err := d.reset(ctx, len(w.Tasks)); err != nil {
		return err
	}
	const match = "MATCH (n:N {k: row[0]}) "
	return cmp.Or(forEach(ctx, d, tasks, "MATCH (n:N {k: row.k}) SET n += row"), d.link(ctx, "NEXT", next),
		forEach(ctx, d, modes, match+"MERGE (m:Machine {number: row[1]}) CREATE (n)-[:RUNS_ON {minutes: row[2]}]->(m)"),
		forEach(ctx, d, demands, match+"MERGE (r:Resource {number: row[1], units: row[3]}) CREATE (n)-[:NEEDS {demand: row[2]}]->(r)"),
		forEach(ctx, d, operators, match+"MERGE (o:Operator {number: row[1]}) CREATE (n)-[:KNOWN_TO]->(o)"))
}
