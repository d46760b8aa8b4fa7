package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"time"
)

// cliffBudget is the budget of cliffs unless -budget is given.
const cliffBudget = 5 * time.Second

// A cliffTable has a line for each addition, after one for the plain jobs. Each job has a column for each contestant.
type cliffTable struct {
	database
	budget      time.Duration
	contestants []contestant
	additions   []addition

	columns []string
	lines   [][]any
	// beyond counts each column's cells that are beyond the limit.
	beyond []any
	// faults holds the errors of today's binary, which leave the other cells to be measured.
	faults []error
}

type contestant struct {
	binary    string
	seeds     int
	isRelease bool
}

// cliffs measures what one more setting costs, if a good plan of the plain job meets it already.
func (b *bench) cliffs(ctx context.Context) error {
	rows, picked := b.pickCliffs()
	if len(rows) == 0 {
		return nil
	}
	t := &cliffTable{budget: cliffBudget, additions: picked, contestants: []contestant{{binary: b.binary, seeds: b.seeds}}}
	if b.budgetGiven {
		t.budget = b.budget
	}
	if release, err := b.releaseToCompare(ctx); err != nil {
		return err
	} else if release != "" {
		t.contestants = append(t.contestants, contestant{release, b.releaseSeeds, true})
	}
	t.columns, t.beyond, t.lines = []string{"Addition"}, []any{"beyond the limit"}, [][]any{{"none"}}
	for _, a := range picked {
		t.lines = append(t.lines, []any{a.name})
	}
	err := b.withDatabase(ctx, func(d database) error {
		t.database = d
		for _, r := range rows {
			if err := t.measureRow(ctx, r); err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
		}
		return nil
	})
	header(t.columns...)
	for _, line := range append(t.lines, t.beyond) {
		row(line...)
	}
	fmt.Printf("\nEach run had %v. A cell in bold is more than 3%% above its column's plain job, or one color, or 10%% for lateness.\n", t.budget)
	if b.majority {
		fmt.Println("A cell whose first seeds were a majority within that limit shows the worst of them, which the median cannot exceed.")
	}
	return errors.Join(append(t.faults, err)...)
}

// pickCliffs returns the rows and the additions that -only names. If it names only one of the two, the other is the default.
func (b *bench) pickCliffs() ([]cliffRow, []addition) {
	rows := slices.DeleteFunc(slices.Clone(cliffRows), func(r cliffRow) bool { return !b.names(r.name) })
	picked := slices.DeleteFunc(slices.Clone(additions), func(a addition) bool { return !b.names(a.name) })
	if len(rows) == 0 && (len(picked) > 0 || len(b.only) == 0) {
		rows = slices.DeleteFunc(slices.Clone(cliffRows), func(r cliffRow) bool { return !r.byDefault })
	}
	if len(picked) == 0 {
		picked = additions
	}
	return rows, picked
}

func (t *cliffTable) measureRow(ctx context.Context, r cliffRow) error {
	job, err := r.load(t.database, ctx, r.instance())
	if err != nil {
		return err
	}
	first := len(t.columns)
	var plain runs
	for _, c := range t.contestants {
		all, err := t.tryEachSeed(ctx, job.verifier(), trial{binary: c.binary, job: job.text, until: timeLimit(t.budget)}, c.seeds)
		if err != nil {
			return err
		}
		name, median := r.name, all.median()
		if c.isRelease {
			name += ", last release"
		}
		if median.failure != "" {
			return fmt.Errorf("%s found no plan for the plain job", c.binary)
		}
		plain, t.columns, t.beyond = append(plain, median), append(t.columns, name), append(t.beyond, 0)
		t.lines[0] = append(t.lines[0], job.notation().score(median.score))
		log.Printf("%s | none | %s", name, job.notation().scores(all.scores()))
	}
	witness := plain[0].plan
	poor, err := job.poorPlan(witness)
	if err != nil {
		return err
	}
	poorCost, err := job.verifier().cost(poor)
	if err != nil {
		return fmt.Errorf("the poor plan: %w", err)
	}
	log.Printf("%s | the poor plan costs %s", r.name, job.notation()(poorCost))
	for line, a := range t.additions {
		v, unfit := newVariant(job, witness, poor, a.add)
		if unfit != nil {
			t.faults = append(t.faults, fmt.Errorf("%s, %s: %w", r.name, a.name, unfit))
		}
		if unfit != nil || v.moot {
			t.lines[1+line] = append(t.lines[1+line], slices.Repeat([]any{""}, len(t.contestants))...)
			continue
		}
		if err := t.loadVariant(ctx, v); err != nil {
			return err
		}
		for i, c := range t.contestants {
			name, tolerated := t.columns[first+i]+" | "+a.name, func(s score) bool { return job.tolerates(s, plain[i].score) }
			all := t.measureCell(ctx, name, v, c, tolerated)
			if err := ctx.Err(); err != nil {
				return err
			}
			cell := job.notation().against(all.median(), above(plain[i].cost))
			if !tolerated(all.median()) {
				cell = "**" + cell + "**"
				t.beyond[first+i] = t.beyond[first+i].(int) + 1
			}
			t.lines[1+line] = append(t.lines[1+line], cell)
			log.Printf("%s | %s | %s", name, cell, job.notation().scores(all))
		}
	}
	return nil
}

// measureCell returns a score for each seed. An error counts for all seeds, so that no median hides it.
func (t *cliffTable) measureCell(ctx context.Context, name string, v *variant, c contestant, tolerated func(score) bool) scores {
	all, within := slices.Repeat(scores{{failure: skipped}}, c.seeds), 0
	for i := range all {
		limited, cancel := context.WithTimeout(ctx, 2*t.budget+30*time.Second)
		r, err := t.try(limited, v, trial{binary: c.binary, job: v.text, until: timeLimit(t.budget), stored: v.stored, names: v.names}, i+1)
		if err != nil && limited.Err() != nil {
			r.failure = overrun
		}
		if cancel(); err != nil {
			if log.Printf("%s | %v", name, err); !c.isRelease {
				t.faults = append(t.faults, fmt.Errorf("%s: %w", name, err))
			}
			return slices.Repeat(scores{{failure: r.failure}}, c.seeds)
		}
		all[i] = r.score
		if within += count(tolerated(r.score)); t.bench.majority && within > c.seeds/2 {
			break
		}
	}
	return all
}
