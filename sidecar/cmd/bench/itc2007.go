package main

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// The set of ITC2007 that has a single room, the cost of its published timetable, and the lowest cost known.
const (
	itcName                 = "set4"
	itcPublished, itcRecord = 15_649, 10_448
	itcBudget               = time.Minute
)

// itc2007 makes a real university's timetable, with its periods as nodes.
func (b *bench) itc2007(ctx context.Context) error {
	if !b.wants(itcName) {
		return nil
	}
	read, err := b.folder.ITC2007(itcName)
	if err != nil {
		return err
	}
	sample, err := b.folder.ITC2007Timetable(itcName)
	if err != nil {
		return err
	}
	s, budget := newSession(read), itcBudget
	if b.budgetGiven {
		budget = b.budget
	}
	return b.withDatabase(ctx, func(d database) error {
		if err := d.loadSession(ctx, s, 0); err != nil {
			return err
		}
		if err := d.checkSample(ctx, s, s.job(), sample, itcPublished); err != nil {
			return fmt.Errorf("%s.sol: %w", itcName, err)
		}
		fmt.Printf("\nWith the published timetable stored, ssld check gave exactly its cost of %d.\n", itcPublished)
		all, err := d.solveEachSeed(ctx, s, s.job(), timeLimit(budget))
		if err != nil {
			return err
		}
		header("Problem", "Budget", "Record", "Published timetable", "ssld, median (above the record)", "ssld, each seed")
		row(itcName, budget, itcRecord, itcPublished, all.median().against(above(itcRecord)), all.scores())
		return nil
	})
}

// job states the competition's rules for a set with one room.
func (s *session) job() string {
	return `nodes: {label: N, key: k, weight: students},
  colors: {nodes: {label: Slot, key: number, order: start, capacity: seats}},
  conflicts: [{shared: SITS}, {relationship: EXCLUDES}, {relationship: COINCIDES, rule: together}],
  penalties: {` + s.penalties() + "}"
}

// penalties states those about periods. Two exams in a row pay for being on one day, and then the rest. A period's sitting
// is its number with a step left out overnight, so that only adjacent periods of one day are 1 apart.
func (s *session) penalties() string {
	inARow := fmt.Sprintf("in_a_row: {shared: SITS, by: sitting, by_distance: [0, %d]},", s.TwoInARow-s.TwoInADay)
	if s.TwoInARow == s.TwoInADay {
		inARow = ""
	}
	return fmt.Sprintf(`in_a_day: {shared: SITS, by: date, weight: %d}, %s
    spread: {shared: SITS, by_distance: %s},
    periods: {color: penalty},
    front_load: {color: late, weight: frontLoad}`,
		s.TwoInADay, inARow, flowList(append([]int{0}, slices.Repeat([]int{1}, s.PeriodSpread)...)))
}

// loadSession numbers the periods from first.
func (d database) loadSession(ctx context.Context, s *session, first int) error {
	if err := d.loadTimetable(ctx, len(s.Exams), s.students); err != nil {
		return err
	}
	var exams, periods []map[string]any
	for exam, students := range s.Exams {
		exams = append(exams, map[string]any{"k": exam, "students": len(students), "frontLoad": 0})
	}
	for _, exam := range s.largest {
		exams[exam]["frontLoad"] = s.FrontLoad.Cost
	}
	nights := 0
	for number, period := range s.Periods {
		if number > 0 && s.day(number) != s.day(number-1) {
			nights++
		}
		periods = append(periods, map[string]any{
			"number": first + number, "minutes": period.Minutes, "start": period.Start.Format("2006-01-02T15:04:05"), "sitting": number + nights, "seats": s.Seats, "penalty": period.Penalty,
		})
		if s.isLate(number) {
			periods[number]["late"] = 1
		}
	}
	if err := forEach(ctx, d, exams, "MATCH (n:N {k: row.k}) SET n += row"); err != nil {
		return err
	}
	if err := forEach(ctx, d, periods, "CREATE (p:Slot) SET p = row SET p.start = localdatetime(row.start), p.date = date(localdatetime(row.start))"); err != nil {
		return err
	}
	for relationship, listed := range map[string][][2]int{"EXCLUDES": s.Exclusions, "COINCIDES": s.Coincidences} {
		var pairs []pair
		for _, exams := range listed {
			pairs = append(pairs, pair{A: exams[0], B: exams[1]})
		}
		if err := d.link(ctx, relationship, pairs); err != nil {
			return err
		}
	}
	return nil
}
