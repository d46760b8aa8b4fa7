package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/ssld/ssld/adapters/files/instances"
)

// examsBudget is the budget of exams unless -budget is given.
const examsBudget = 20 * time.Second

// exams makes the timetables of ITC2007 with their rooms.
func (b *bench) exams(ctx context.Context) error {
	records, err := b.pick("exams")
	if err != nil || len(records) == 0 {
		return err
	}
	own := *b
	if !b.budgetGiven {
		own.budget = examsBudget
	}
	return own.withDatabase(ctx, func(d database) error {
		header("Set", "Winner", "Best documented", "ssld, median", "ssld, each seed", "CP-SAT")
		for _, record := range records {
			if err := d.compareExams(ctx, record); err != nil {
				return fmt.Errorf("%s: %w", record["instance"], err)
			}
		}
		fmt.Printf("\nEach run had %v. With each published timetable stored, ssld check gave exactly its cost.\n", own.budget)
		return nil
	})
}

func (d database) compareExams(ctx context.Context, record instances.Record) error {
	name := record["instance"]
	read, err := d.bench.folder.Exams(name)
	if err != nil {
		return err
	}
	periods, rooms, err := d.bench.folder.ExamTimetable(name)
	if err != nil {
		return err
	}
	for exam := range periods {
		periods[exam]++
	}
	s := newRoomedSession(read)
	if err := d.loadRoomedSession(ctx, s); err != nil {
		return err
	}
	if err := d.checkSample(ctx, s, s.job(), slices.Concat(periods, rooms), record.Int("sample_total")); err != nil {
		return fmt.Errorf("the published timetable: %w", err)
	}
	all, err := d.solveEachSeed(ctx, s, s.job(), timeLimit(d.bench.budget))
	if err != nil {
		return err
	}
	theirs := score{failure: skipped}
	if !d.bench.skipPeers {
		if theirs, err = d.bench.runScript(ctx, cpsatExamsPeer, s, cmp.Or(d.bench.cpsatSettings, defaultCPSAT)); err != nil {
			return fmt.Errorf("CP-SAT: %w", err)
		}
	}
	row(name, record["winner"], record["best_documented"], all.median().score, all.scores(), theirs)
	return nil
}

// assignScale solves a timetable and a shop that are ten times the usual size.
func (b *bench) assignScale(ctx context.Context) error {
	exams, shop := newRoomedSession(randomSession(5000, 200)), randomWorkshop(500, 20, 50, 5)
	exams.split = 3
	cases := []struct {
		name, job string
		rules     verifier
		load      func(database) error
	}{
		{"exams-5000", exams.job(), exams, func(d database) error { return d.loadRoomedSession(ctx, exams) }},
		{"operations-10000", shop.job(), shop, func(d database) error { return d.loadWorkshop(ctx, shop) }},
	}
	return b.withDatabase(ctx, func(d database) error {
		header("Problem", "ssld, median", "ssld, each seed", "ssld's bound", "Read", "Solve", "Write", "Peak memory")
		for _, c := range cases {
			if !b.wants(c.name) {
				continue
			}
			if err := c.load(d); err != nil {
				return err
			}
			all, err := d.solveEachSeed(ctx, c.rules, c.job, timeLimit(b.budget))
			if err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
			r := all.median()
			row(c.name, r.score, all.scores(), r.LowerBound, fromSeconds(r.ReadSeconds), fromSeconds(r.SolveSeconds), fromSeconds(r.WriteSeconds), r.peakMemory)
		}
		return nil
	})
}

// randomSession has 45 periods. Ten students for each exam sit five exams of one department each. A tenth of them also sit one of
// ten large exams, which fit no single room.
func randomSession(exams, rooms int) instances.ExamSession {
	const department, large = 50, 10
	random := rand.New(rand.NewPCG(1, 0))
	s := instances.ExamSession{Exams: make([][]int, exams), TwoInARow: 7, TwoInADay: 3, PeriodSpread: 4, MixedLengths: 10}
	for student := range 10 * exams {
		first := large + random.IntN(exams-large-department+1)
		for _, offset := range random.Perm(department)[:5] {
			s.Exams[first+offset] = append(s.Exams[first+offset], student)
		}
		if student%10 == 0 {
			s.Exams[student/10%large] = append(s.Exams[student/10%large], student)
		}
	}
	for range exams {
		s.Minutes = append(s.Minutes, 60*(1+random.IntN(3)))
	}
	for period := range 45 {
		s.Periods = append(s.Periods, instances.Period{Start: time.Date(2027, 6, 1+period/3, 9+3*(period%3), 0, 0, 0, time.UTC), Minutes: 180})
	}
	for room := range rooms {
		seats := 30 + random.IntN(40)
		if room%20 == 0 {
			seats = 250
		}
		s.Seats, s.Rooms = s.Seats+seats, append(s.Rooms, instances.Room{Seats: seats})
	}
	return s
}
