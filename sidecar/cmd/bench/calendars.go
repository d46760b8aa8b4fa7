package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"time"
)

const day, week = 24 * time.Hour, 7 * 24 * time.Hour

// overAWeekend puts a shop on two shifts from the Friday evening before the clocks change. A unit of its durations is the longest
// step with which each task takes at most eight hours.
func overAWeekend(w *workshop) (*timedShop, error) {
	step := time.Hour
	for _, t := range w.Tasks {
		for _, m := range t.Modes {
			for step > time.Minute && (time.Hour%step != 0 || time.Duration(m.Duration)*step > 8*time.Hour) {
				step -= time.Minute
			}
		}
	}
	return onTwoShifts(w, time.March, 26, 18, step)
}

// giveOwnCalendars draws each machine's shifts, and a service of two to six hours in each week. A third of the tasks may not pause.
// The horizon leaves room for twice the given working time.
func (s *timedShop) giveOwnCalendars(workingTime int) {
	random := rand.New(rand.NewPCG(1, 0))
	s.Horizon, s.Breaks = s.endOf(0, 1, 2*workingTime)+s.steps(week), make([][][2]int, s.Machines)
	for machine := range s.Machines {
		s.shifts[machine] = []shift{twoShifts, {6, 18, time.Saturday}, {8, 24, time.Friday}, {0, 24, time.Friday}}[random.IntN(4)]
		for first := 1; first < s.Horizon; first += s.steps(week) {
			from := first + random.IntN(s.steps(week))
			s.services[machine] = append(s.services[machine], service{from, from + s.steps(time.Hour)*(2+random.IntN(5))})
		}
		for step := 1; step <= s.Horizon; step++ {
			if open := s.nextOpen(machine, step); open > step {
				s.Breaks[machine], step = append(s.Breaks[machine], [2]int{step - 1, open - 1}), open
			}
		}
	}
	for i := range s.Unbroken {
		s.Unbroken[i] = random.IntN(3) == 0
	}
}

// calendars plans the flexible shops with hours and services for each machine.
func (b *bench) calendars(ctx context.Context) error {
	records, err := b.pick("flexible")
	if err != nil || len(records) == 0 {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		header("Problem", "Step", "ssld, median", "ssld, each seed", "PyJobShop")
		var ours, theirs scores
		for _, record := range records {
			w, err := readFlexibleShop(b.folder, record["instance"])
			if err != nil {
				return err
			}
			s, err := overAWeekend(w)
			if err != nil {
				return err
			}
			s.giveOwnCalendars(record.Int("best_makespan"))
			all, err := d.solveTimedShop(ctx, s, timeLimit(b.budget))
			peer, peerErr := b.pyJobShop(ctx, s, flexibleCPSAT)
			if err = cmp.Or(err, peerErr); err != nil {
				return fmt.Errorf("%s: %w", record["instance"], err)
			}
			row(record["instance"], fmt.Sprint(s.step.Minutes(), "m"), all.median().score, all.scores(), peer)
			ours, theirs = append(ours, all.median().score), append(theirs, peer)
		}
		row("sum", "", ours.sum(), "", theirs.sum())
		return nil
	})
}

// timeSteps plans the same 2,000 operations with the same counted work: in hours over a month, and twelve times as long in minutes.
func (b *bench) timeSteps(ctx context.Context) error {
	return b.withDatabase(ctx, func(d database) error {
		header("Step", "The plan lasts", "Whole command", "Peak memory")
		for _, scale := range []struct {
			step   time.Duration
			factor int
		}{{time.Hour, 1}, {time.Minute, 12 * 60}} {
			w, random := randomWorkshop(200, 10, 40, 3), rand.New(rand.NewPCG(1, 0))
			for _, t := range w.Tasks {
				for i, m := range t.Modes { // the noise keeps the solver from finding a longer step
					t.Modes[i].Duration = (m.Duration/8+1)*scale.factor + random.IntN(min(scale.factor, 60))
				}
			}
			s, err := onTwoShifts(w, time.March, 15, 6, scale.step)
			if err != nil {
				return err
			}
			all, err := d.solveTimedShop(ctx, s, "--attempts=20")
			if err != nil {
				return err
			}
			var times []time.Duration
			for _, each := range all {
				times = append(times, each.took)
			}
			row(fmt.Sprint(scale.step.Minutes(), "m"), fmt.Sprint(all.median().cost/s.steps(day), " days"), median(times), all.median().peakMemory)
		}
		return nil
	})
}
