package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/ssld/ssld/adapters/files/instances"
)

// proximity is Carter's cost for two exams of one student, by the number of periods between them.
var proximity = []int{0, 16, 8, 4, 2, 1}

// toronto spreads real exams over their fixed number of periods.
func (b *bench) toronto(ctx context.Context) error {
	records, err := b.pick("toronto")
	if err != nil || len(records) == 0 {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		table := d.compare("above the record", b.cpsat(), b.toulbar2())
		for _, record := range records {
			name, periods := record["instance"], record.Int("periods")
			p, sample, err := readToronto(b.folder, name, periods)
			if err != nil {
				return err
			}
			job := timetableJob(fmt.Sprintf("{max: %d}", periods))
			if err := d.loadTimetable(ctx, len(p.Domains), p.Groups); err != nil {
				return err
			}
			if err := d.checkSample(ctx, p, job, sample, record.Int("sample_total")); err != nil {
				return fmt.Errorf("%s.sol: %w", name, err)
			}
			if err := table.add(ctx, name, p, job, record.Int("best_total"), above(record.Int("best_total"))); err != nil {
				return err
			}
		}
		table.printAverages()
		fmt.Printf("\nWith each published timetable stored (%d in all), ssld check gave exactly its published cost.\n", len(records))
		return nil
	})
}

// readToronto returns an exam set with its published timetable. Exams count from 0 here, and periods from 1.
func readToronto(folder instances.Folder, name string, periods int) (*problem, plan, error) {
	exams, err := folder.Numbers("toronto/" + name + ".crs")
	if err != nil {
		return nil, nil, err
	}
	students, err := folder.Numbers("toronto/" + name + ".stu")
	if err != nil {
		return nil, nil, err
	}
	for _, sits := range students {
		for i := range sits {
			sits[i]--
		}
	}
	lines, err := folder.Numbers("toronto/" + name + ".sol")
	sample := make(plan, len(exams))
	for _, line := range lines {
		sample[line[0]-1] = line[1] + 1
	}
	return newTimetable(len(exams), periods, students), sample, err
}

func newTimetable(exams, periods int, students [][]int) *problem {
	return &problem{Objective: leastPenalty, Domains: sameDomains(exams, 1, periods), Groups: students, ByDistance: proximity}
}

func timetableJob(colors string) string {
	return fmt.Sprintf("nodes: {label: N, key: k}, colors: %s, conflicts: [{shared: SITS}], penalties: {spread: {shared: SITS, by_distance: %s}}",
		colors, flowList(proximity))
}

func flowList(numbers []int) string { return strings.ReplaceAll(fmt.Sprint(numbers), " ", ", ") }

func (d database) loadTimetable(ctx context.Context, exams int, students [][]int) error {
	if err := d.reset(ctx, exams); err != nil {
		return err
	}
	return forEach(ctx, d, students, "CREATE (s:Student) WITH s, row UNWIND row AS k MATCH (n:N {k: k}) CREATE (s)-[:SITS]->(n)")
}

// checkSample stores a published timetable, and requires that both the benchmark and ssld check give its published cost.
func (d database) checkSample(ctx context.Context, p verifier, job string, sample plan, published int) error {
	cost, err := p.cost(sample)
	if err != nil {
		return err
	}
	if cost != published {
		return fmt.Errorf("it costs %d here, and %d as published", cost, published)
	}
	return d.checkStored(ctx, p, job, sample, cost)
}
