package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"
)

// zone changes its clocks on March 28, 2027.
const zone = "Europe/Berlin"

// A timedShop is a flexible shop in real time. A start is the number of its step, from 1.
//
// It reads the wall clock at every step, and so shares nothing with the solver's calendars.
type timedShop struct {
	*workshop
	begin time.Time
	step  time.Duration
	// shifts and services are by machine.
	shifts   []shift
	services [][]service
	// Unbroken marks the tasks that may not pause.
	Unbroken []bool `json:"unbroken"`
	// Breaks holds each machine's closed steps, from 0 and without their ends, up to the Horizon. Both are for the peer.
	Breaks  [][][2]int `json:"breaks"`
	Horizon int        `json:"horizon"`
	// inWorkingTime makes the cost count only open steps.
	inWorkingTime bool
}

// A shift is open from one hour to another, on the days from Monday to a last one.
type shift struct {
	from, to int
	lastDay  time.Weekday
}

var twoShifts = shift{6, 22, time.Friday}

func (s shift) String() string {
	return fmt.Sprintf("Mon-%.3s %02d:00-%02d:00", s.lastDay, s.from, s.to)
}

// A service closes a machine from one step up to another.
type service struct{ from, to int }

// onTwoShifts begins at a local time in 2027.
func onTwoShifts(w *workshop, month time.Month, day, hour int, step time.Duration) (*timedShop, error) {
	location, err := time.LoadLocation(zone)
	if err != nil {
		return nil, err
	}
	return &timedShop{
		workshop: w, begin: time.Date(2027, month, day, hour, 0, 0, 0, location), step: step,
		shifts: slices.Repeat([]shift{twoShifts}, w.Machines), services: make([][]service, w.Machines), Unbroken: make([]bool, len(w.Tasks)),
	}, nil
}

func (s *timedShop) timeOf(step int) time.Time { return s.begin.Add(time.Duration(step-1) * s.step) }

func (s *timedShop) steps(length time.Duration) int { return int(length / s.step) }

func (s *timedShop) isOpen(machine, step int) bool {
	at, own := s.timeOf(step), s.shifts[machine]
	return at.Weekday() != time.Sunday && at.Weekday() <= own.lastDay && own.from <= at.Hour() && at.Hour() < own.to &&
		!slices.ContainsFunc(s.services[machine], func(closed service) bool { return closed.from <= step && step < closed.to })
}

// endOf returns the step after the last, for work that pauses while its machine is closed.
func (s *timedShop) endOf(machine, start, work int) int {
	for ; work > 0; start++ {
		work -= count(s.isOpen(machine, start))
	}
	return start
}

func (s *timedShop) nextOpen(machine, from int) int { return s.endOf(machine, from, 1) - 1 }

// A booking is a task's time on a machine, from its start up to its end.
type booking struct{ task, machine, start, end int }

// book refuses a start or a machine that does not suit a task.
func (s *timedShop) book(index, machine, start int) (booking, error) {
	work := s.Tasks[index].durationOn(machine)
	if work < 0 {
		return booking{}, fmt.Errorf("task %d is on a machine that cannot do it", index)
	}
	b := booking{index, machine, start, s.endOf(machine, start, work)}
	if start < 1 || !s.isOpen(machine, start) || s.Unbroken[index] && b.end-start > work {
		return b, fmt.Errorf("task %d meets closed time from its start at %v", index, s.timeOf(start))
	}
	return b, nil
}

// checkOrder refuses bookings that overlap on a machine, or in a job.
func (s *timedShop) checkOrder(bookings []booking) error {
	starts := map[int]int{}
	for _, b := range bookings {
		starts[b.task] = b.start
	}
	slices.SortFunc(bookings, func(a, b booking) int { return cmp.Or(a.machine-b.machine, a.start-b.start) })
	for i, b := range bookings {
		if i > 0 && bookings[i-1].machine == b.machine && b.start < bookings[i-1].end {
			return fmt.Errorf("machine %d has task %d too soon after task %d", b.machine, b.task, bookings[i-1].task)
		}
		if slices.ContainsFunc(s.Tasks[b.task].Next, func(next int) bool { return starts[next] < b.end }) {
			return fmt.Errorf("a successor of task %d starts before it has ended", b.task)
		}
	}
	return nil
}

func (s *timedShop) cost(p plan) (cost int, err error) {
	if len(p) != 2*len(s.Tasks) {
		return 0, fmt.Errorf("the plan has %d numbers, not %d", len(p), 2*len(s.Tasks))
	}
	bookings, last := make([]booking, len(s.Tasks)), 0
	for i := range s.Tasks {
		if bookings[i], err = s.book(i, p[len(s.Tasks)+i], p[i]); err != nil {
			return 0, err
		}
		last = max(last, bookings[i].end-1)
	}
	for step := 1; step <= last; step++ {
		cost += count(!s.inWorkingTime || s.isOpen(0, step))
	}
	return cost, s.checkOrder(bookings)
}

func (s *timedShop) confirm(r report, cost int) error {
	end := cost + 1
	if s.inWorkingTime {
		end = s.endOf(0, 1, cost)
	}
	if want := s.timeOf(end).Format("2006-01-02T15:04"); len(r.End) < len(want) || r.End[:len(want)] != want {
		return fmt.Errorf("ssld reports the end %s, and the plan ends at %s", r.End, want)
	}
	return r.requireSchedule(end-1, false)
}

func (s *timedShop) colorExpression() string { return s.stepExpression("n.color") }

// stepExpression returns the Cypher for the number of a time's step.
func (s *timedShop) stepExpression(value string) string {
	return fmt.Sprintf("(%s.epochSeconds - %d) / %d + 1", value, s.begin.Unix(), s.step/time.Second)
}

// timeExpression is the inverse of stepExpression.
func (s *timedShop) timeExpression(step string) string {
	return fmt.Sprintf("datetime({epochSeconds: %d + (%s - 1) * %d, timezone: '%s'})", s.begin.Unix(), step, s.step/time.Second, zone)
}

func (s *timedShop) nowFlag(step int) string { return "--now=" + s.timeOf(step).Format(time.RFC3339) }

// job has any more keys merged in.
func (s *timedShop) job(more ...string) (string, error) {
	timing := fmt.Sprintf(`timezone: %s, allow_empty: true, write: {end: end}, time: {step: %v, unit: %[2]v, from: %q, pause: pauses, hours: hours, `+
		`closed: "MATCH (resource)-[:SERVICE]->(s) RETURN resource, s.start AS start, s.end AS end"}`, zone, s.step, s.begin.Format("2006-01-02T15:04"))
	if s.inWorkingTime {
		more = append(more, fmt.Sprintf("time: {open: [%q], pause: true, hours: null, closed: null}", twoShifts))
	}
	return mergeJob(append([]string{s.workshop.job(), timing}, more...)...)
}

func (d database) loadTimedShop(ctx context.Context, s *timedShop) error {
	if err := d.loadWorkshop(ctx, s.workshop); err != nil {
		return err
	}
	var unbroken [][]int
	for i, whole := range s.Unbroken {
		unbroken = append(unbroken, []int{i, count(whole)})
	}
	err := forEach(ctx, d, unbroken, "MATCH (n:N {k: row[0]}) SET n.pauses = row[1] = 0")
	for machine, own := range s.shifts {
		err = cmp.Or(err, forEach(ctx, d, []int{machine}, fmt.Sprintf("MATCH (m:Machine {number: row}) SET m.hours = ['%v']", own)),
			d.addServices(ctx, s, machine, s.services[machine]...))
	}
	return err
}

func (d database) addServices(ctx context.Context, s *timedShop, machine int, services ...service) error {
	var rows [][]int
	for _, closed := range services {
		rows = append(rows, []int{machine, closed.from, closed.to})
	}
	return forEach(ctx, d, rows, fmt.Sprintf("MATCH (m:Machine {number: row[0]}) CREATE (m)-[:SERVICE]->(:Service {start: %s, end: %s})",
		s.timeExpression("row[1]"), s.timeExpression("row[2]")))
}

// solveTimedShop loads it, and returns the run of each seed.
func (d database) solveTimedShop(ctx context.Context, s *timedShop, until limit) (runs, error) {
	job, err := s.job()
	if err = cmp.Or(err, d.loadTimedShop(ctx, s)); err != nil {
		return nil, err
	}
	return d.tryEachSeed(ctx, s, trial{binary: d.bench.binary, job: job, until: until, flags: []string{s.nowFlag(1)}}, d.bench.seeds)
}
