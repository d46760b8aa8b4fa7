package main

import (
	"context"
	"fmt"
)

// A rival is a peer that solves the same problems as the binary. A plan of its that is invalid is an error.
type rival struct {
	name  string
	solve func(context.Context, *problem) (score, error)
}

// A comparison is a table with a row for each problem: the record, the binary's median, and one run of each rival.
type comparison struct {
	database
	rivals []rival
	// averages has the binary's first, and then the rivals'.
	averages []average
}

// compare prints the head of a table. The measure says what its percentages are.
func (d database) compare(measure string, rivals ...rival) *comparison {
	if d.bench.skipPeers {
		rivals = nil
	}
	columns := []string{"Problem", "Record", "ssld, median (" + measure + ")", "ssld, each seed"}
	for _, r := range rivals {
		columns = append(columns, r.name)
	}
	header(columns...)
	return &comparison{d, rivals, make([]average, 1+len(rivals))}
}

// add solves the problem that the database holds, and prints its row.
func (c *comparison) add(ctx context.Context, name string, p *problem, job string, record int, miss shortfall) error {
	all, err := c.solveEachSeed(ctx, p, job, timeLimit(c.bench.budget))
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	ours := all.scores()
	c.averages[0].add(ours.median(), miss)
	cells := []any{name, record, ours.median().against(miss), ours}
	for i, r := range c.rivals {
		theirs, err := r.solve(ctx, p)
		if err != nil {
			return fmt.Errorf("%s: %s: %w", name, r.name, err)
		}
		c.averages[1+i].add(theirs, miss)
		cells = append(cells, theirs.against(miss))
	}
	row(cells...)
	return nil
}

func (c *comparison) printAverages() {
	cells := []any{"average", "", c.averages[0], ""}
	for _, theirs := range c.averages[1:] {
		cells = append(cells, theirs)
	}
	row(cells...)
}
