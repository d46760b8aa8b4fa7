package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ssld/ssld/adapters/files/instances"
)

// easyShops are solved at once by any method. They stay out of sums, and get no changeovers or due dates.
var easyShops = []string{"ft06", "la01"}

func isEasy(record instances.Record) bool { return slices.Contains(easyShops, record["instance"]) }

// jobShop finds the earliest end of public shops.
func (b *bench) jobShop(ctx context.Context) error { return b.compareShops(ctx, nil) }

// changeovers does the same with a pause between every two operations of a machine.
func (b *bench) changeovers(ctx context.Context) error {
	return b.compareShops(ctx, (*shop).addChangeovers)
}

// dueDates finds the least total lateness.
func (b *bench) dueDates(ctx context.Context) error { return b.compareShops(ctx, (*shop).addDueDates) }

// compareShops prints a row for each public shop, and their sum. If vary is set it changes each, and no record applies.
func (b *bench) compareShops(ctx context.Context, vary func(*shop)) error {
	records, err := b.folder.Table("jobshop/best_known.csv")
	records = slices.DeleteFunc(records, func(record instances.Record) bool {
		return vary != nil && isEasy(record) || !b.wants(record["instance"])
	})
	if err != nil || len(records) == 0 {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		header("Shop", "Optimum", "ssld, median", "ssld, each seed", "ssld's bound", "Solve", "CP-SAT")
		var optima, ours, theirs scores
		for _, record := range records {
			name, optimum := record["instance"], score{cost: record.Int("best_makespan")}
			s, err := readShop(b.folder, name)
			if err != nil {
				return err
			}
			if vary != nil {
				vary(s)
				optimum = score{failure: unknown}
			}
			all, peer, err := d.contest(ctx, s)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			median := all.median()
			row(name, optimum, median.score, all.scores(), median.LowerBound, fromSeconds(median.SolveSeconds), peer)
			if !isEasy(record) {
				optima, ours, theirs = append(optima, optimum), append(ours, median.score), append(theirs, peer)
			}
		}
		if len(ours) > 1 {
			row(fmt.Sprint("sum of the ", len(ours), " hard shops"), optima.sum(), ours.sum(), "", "", "", theirs.sum())
		}
		return nil
	})
}

// shopScale solves a shop of 10,000 operations.
func (b *bench) shopScale(ctx context.Context) error {
	return b.generatedShop(ctx, "500x20", randomShop(500, slices.Repeat([]int{1}, 20)))
}

// shopGroups solves a shop whose 29 machines come in 10 groups of identical ones.
func (b *bench) shopGroups(ctx context.Context) error {
	return b.generatedShop(ctx, "groups", randomShop(50, []int{2, 3, 4, 2, 3, 4, 2, 3, 4, 2}))
}

func (b *bench) generatedShop(ctx context.Context, name string, s *shop) error {
	if !b.wants(name) {
		return nil
	}
	greedy, err := s.greedy()
	if err != nil {
		return fmt.Errorf("a list schedule: %w", err)
	}
	return b.withDatabase(ctx, func(d database) error {
		all, peer, err := d.contest(ctx, s)
		if err != nil {
			return err
		}
		r, miss := all.median(), above(s.bound())
		header("Shop", "Operations", "Bound", "ssld, median (above the bound)", "ssld, each seed", "Best list schedule", "CP-SAT",
			"Read", "Solve", "Write", "Whole command", "Peak memory")
		row(name, len(s.Operations), s.bound(), r.against(miss), all.scores(), greedy.against(miss), peer.against(miss),
			fromSeconds(r.ReadSeconds), fromSeconds(r.SolveSeconds), fromSeconds(r.WriteSeconds), r.took, r.peakMemory)
		return nil
	})
}

// shopUnits solves one shop in two units of time. A budget hides slower steps, so it is also solved with counted work.
func (b *bench) shopUnits(ctx context.Context) error {
	const name, factor, attempts = "ft10", 1000, "--attempts=200"
	if !b.wants(name) {
		return nil
	}
	coarse, err := readShop(b.folder, name)
	if err != nil {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		header("Shop", "Limit", "End, median", "End, each seed", "Solve", "Peak memory", "Seeds with the same plan")
		for _, until := range []limit{timeLimit(b.budget), attempts} {
			originals, err := d.solveShop(ctx, coarse, until)
			if err != nil {
				return err
			}
			finer, err := d.solveShop(ctx, coarse.scaled(factor), until)
			if err != nil {
				return err
			}
			same := ""
			if until == attempts {
				same = fmt.Sprint(samePlans(originals, finer, factor), " of ", b.seeds)
			}
			show := func(name string, all runs, same string) {
				r := all.median()
				row(name, until, r.score, all.scores(), fromSeconds(r.SolveSeconds), r.peakMemory, same)
			}
			show(name, originals, "")
			show(fmt.Sprint(name, " times ", factor), finer, same)
		}
		return nil
	})
}

// samePlans counts the seeds with which every operation starts at the same moment in both units.
func samePlans(coarse, fine runs, factor int) (count int) {
	for seed, r := range coarse {
		if r.plan != nil && slices.EqualFunc(r.plan, fine[seed].plan, func(a, b int) bool { return (a-1)*factor == b-1 }) {
			count++
		}
	}
	return count
}

// contest has ssld solve a shop with each seed, and CP-SAT once.
func (d database) contest(ctx context.Context, s *shop) (ours runs, theirs score, err error) {
	ours, err = d.solveShop(ctx, s, timeLimit(d.bench.budget))
	if err != nil || d.bench.skipPeers {
		return ours, score{failure: skipped}, err
	}
	settings := defaultShopCPSAT
	if s.Changeovers != nil {
		settings = changeoverCPSAT
	}
	if theirs, err = d.bench.runScript(ctx, cpsatShopPeer, s, cmp.Or(d.bench.cpsatSettings, settings)); err != nil {
		err = fmt.Errorf("CP-SAT: %w", err)
	}
	return ours, theirs, err
}

func (d database) solveShop(ctx context.Context, s *shop, until limit) (runs, error) {
	job, err := d.loadShop(ctx, s)
	if err != nil {
		return nil, err
	}
	return d.solveEachSeed(ctx, s, job, until)
}

// loadShop stores a shop and returns its job.
func (d database) loadShop(ctx context.Context, s *shop) (job string, err error) {
	var (
		machines, operations []map[string]int
		next, changeovers    []pair
	)
	for machine, copies := range s.Copies {
		machines = append(machines, map[string]int{"number": machine, "copies": copies})
	}
	for i, o := range s.Operations {
		operations = append(operations, map[string]int{"k": i, "machine": o.Machine, "minutes": o.Duration})
		if !s.endsJob(i) {
			next = append(next, pair{A: i, B: i + 1})
		} else if s.Due != nil {
			operations[i]["due"] = s.Due[o.Job]
		}
	}
	for _, c := range s.Changeovers {
		changeovers = append(changeovers, pair{A: c.From, B: c.To, Gap: c.Time + 1}) // a gap of 1 is back to back
	}
	if err := d.reset(ctx, len(s.Operations)); err != nil {
		return "", err
	}
	if err := forEach(ctx, d, machines, "CREATE (m:Machine) SET m = row"); err != nil {
		return "", err
	}
	if err := forEach(ctx, d, operations, `MATCH (n:N {k: row.k}), (m:Machine {number: row.machine})
		SET n.minutes = row.minutes, n.due = row.due CREATE (n)-[:ON]->(m)`); err != nil {
		return "", err
	}
	if err := d.link(ctx, "NEXT", next); err != nil {
		return "", err
	}
	return s.job(), d.link(ctx, "CHANGEOVER", changeovers)
}

func (s *shop) job() string {
	conflicts, penalties := "{shared: ON}", ""
	if slices.Max(s.Copies) > 1 {
		conflicts = "{shared: ON, at_most: copies}"
	}
	if s.Changeovers != nil {
		conflicts += ", {relationship: CHANGEOVER, directed: true, gap: gap}"
	}
	if s.Due != nil {
		penalties = ", penalties: {lateness: {late: due}}"
	}
	return "nodes: {label: N, key: k, duration: minutes}, conflicts: [{relationship: NEXT, rule: before}, " + conflicts + "]" + penalties
}
