package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"
)

// The simulated shop starts with 2,000 open operations, and takes about as many orders a day as it finishes.
const monthMachines, stepsPerOrder, firstOrders, ordersPerDay, workingDays = 40, 5, 400, 68, 21

// A policy makes a new plan after an event.
type policy struct {
	name string
	// flags are those of ssld run, or none to slide everything later.
	flags   []string
	freezes bool
}

var policies = []policy{
	{"ssld's repair", []string{"--mode=repair"}, true},
	{"sliding everything later", nil, false},
	{"planning afresh", []string{"--budget=1s"}, false},
}

// A monthResult sums up one simulation.
type monthResult struct {
	lateness    time.Duration
	moves       int
	times       []time.Duration
	least, most int // open operations
}

// month simulates one in a shop, under each policy.
func (b *bench) month(ctx context.Context) error {
	return b.withDatabase(ctx, func(d database) error {
		firsts := make([][]booking, b.seeds)
		header("Policy", "Hours late, median", "Each seed", "Moves, median", "Each seed", "Open operations", "Events", "Median time", "Longest")
		for _, p := range policies {
			var (
				late, moves scores
				times       []time.Duration
			)
			least, most := firstOrders*stepsPerOrder, 0
			for seed := 1; seed <= b.seeds; seed++ {
				m := &simulation{database: d, policy: p, seed: seed, random: rand.New(rand.NewPCG(uint64(seed), 0))}
				if err := m.simulate(ctx, &firsts[seed-1]); err != nil {
					return fmt.Errorf("%s, seed %d, event %d: %w", p.name, seed, len(m.times), err)
				}
				r := m.monthResult
				late, moves = append(late, score{cost: int(r.lateness.Hours())}), append(moves, score{cost: r.moves})
				times, least, most = append(times, r.times...), min(least, r.least), max(most, r.most)
			}
			row(p.name, late.median(), late, moves.median(), moves, fmt.Sprint(least, " to ", most), len(times)/b.seeds, median(times), slices.Max(times))
		}
		return nil
	})
}

// A simulation is a floor whose open orders are in the database.
type simulation struct {
	database
	floor
	monthResult
	policy policy
	seed   int
	// random draws the same orders and events under each policy.
	random *rand.Rand
	// loaded counts the tasks that the database has been given.
	loaded int
}

// simulate starts from the first plan, which it makes if there is none. Each working day brings orders at 06:00, and two events.
func (m *simulation) simulate(ctx context.Context, first *[]booking) (err error) {
	if m.timedShop, err = onTwoShifts(&workshop{Machines: monthMachines}, time.March, 15, 6, 5*time.Minute); err != nil {
		return err
	}
	m.now, m.least = 1, firstOrders*stepsPerOrder
	for i := range firstOrders {
		m.order(m.steps(16*time.Hour)+i*m.steps(16*time.Hour)/ordersPerDay, false)
	}
	err = cmp.Or(m.reset(ctx, 0), forEach(ctx, m.database, numbers(0, monthMachines-1), fmt.Sprintf("CREATE (:Machine {number: row, hours: ['%v']})", twoShifts)))
	if err == nil && *first == nil {
		*first, _, err = m.ask(ctx, policy{flags: []string{string(timeLimit(m.bench.budget))}})
	}
	if err != nil {
		return err
	}
	if _, err = m.adopt(*first, false); err != nil {
		return err
	}
	if m.advance(m.now + m.steps(time.Hour)); m.policy.flags != nil { // a repair with nothing to do, so that the server has planned its statements
		if _, _, err = m.ask(ctx, policies[0]); err != nil {
			return err
		}
	}
	events := []func(context.Context, int, int) error{m.startEarly, m.startLate, m.overrun, m.breakDown, m.rushOrder}
	for date, days := m.begin, 0; days < workingDays && err == nil; date = date.AddDate(0, 0, 1) {
		morning := m.steps(date.Sub(m.begin)) + 1
		if date.Weekday() == time.Saturday || date.Weekday() == time.Sunday {
			continue
		}
		if m.advance(morning); days > 0 {
			for range ordersPerDay {
				m.order(m.steps(16*time.Hour)*(firstOrders+ordersPerDay/2)/ordersPerDay, false)
			}
			err = m.replan(ctx)
		}
		for half := 0; half < 2 && err == nil; half++ {
			m.advance(morning + m.steps(time.Duration(1+7*half)*time.Hour) + m.random.IntN(m.steps(2*time.Hour)))
			if err = events[(2*days+half)%len(events)](ctx, m.random.IntN(monthMachines), m.steps(time.Hour)+m.random.IntN(m.steps(2*time.Hour))); err == nil {
				err = m.replan(ctx)
			}
		}
		days++
	}
	m.monthResult.lateness = m.floor.lateness()
	return err
}

// order adds one that is due after some working time, give or take a day.
func (m *simulation) order(allowed int, rush bool) {
	for step := range stepsPerOrder {
		var t task
		least := 4 + m.random.IntN(32)
		for _, machine := range m.random.Perm(monthMachines)[:3] {
			t.Modes = append(t.Modes, mode{machine, least + m.random.IntN(least/2)})
		}
		if t.Next = []int{len(m.Tasks) + 1}; step == stepsPerOrder-1 {
			plain, slack := *m.timedShop, (m.random.IntN(m.steps(32*time.Hour))-m.steps(16*time.Hour))*count(!rush)
			plain.services = make([][]service, monthMachines)
			t.Next, t.due = nil, plain.endOf(0, m.now, max(allowed+slack, m.steps(12*time.Hour)))
		}
		m.work = append(m.work, work{booking: booking{task: len(m.Tasks)}, rush: rush})
		m.Tasks, m.Unbroken = append(m.Tasks, t), append(m.Unbroken, false)
	}
}

// Each event happens on a machine, lasts for some steps, and ends at the time when the planner learns of it.

func anyWork(work) bool { return true }

func (m *simulation) startEarly(_ context.Context, machine, length int) error {
	m.advance(m.nextOpen(machine, m.freeAt(machine)))
	w := m.next(machine, func(w work) bool {
		before, has := m.predecessor(w.task)
		return w.start > m.now+length && (!has || m.isFinished(before))
	})
	if w != nil {
		w.start, w.end, w.started = m.now, m.endOf(machine, m.now, m.Tasks[w.task].durationOn(machine)), true
	}
	m.advance(m.now + 1)
	return nil
}

func (m *simulation) startLate(_ context.Context, machine, length int) error {
	if w := m.next(machine, anyWork); w != nil {
		w.heldUntil = w.start + length
		m.advance(w.start + m.steps(floorGrace) + 1)
	}
	return nil
}

func (m *simulation) overrun(_ context.Context, machine, length int) error {
	if w := m.next(machine, anyWork); w != nil {
		w.overrun = length
		m.advance(w.end + 1)
	}
	return nil
}

func (m *simulation) breakDown(ctx context.Context, machine, length int) error {
	m.advance(m.freeAt(machine))
	down := service{m.now, m.now + 4*length}
	m.services[machine] = append(m.services[machine], down)
	return m.addServices(ctx, m.timedShop, machine, down)
}

func (m *simulation) rushOrder(context.Context, int, int) error {
	m.order(m.steps(14*time.Hour), true)
	return nil
}

func (m *simulation) replan(ctx context.Context) (err error) {
	next, took := m.slid(), time.Duration(0)
	if m.policy.flags != nil {
		if next, took, err = m.ask(ctx, m.policy); err != nil {
			return err
		}
	}
	open := 0
	for _, w := range m.work {
		open += count(!m.isFinished(w))
	}
	moves, err := m.adopt(next, m.policy.freezes)
	m.moves, m.times, m.least, m.most = m.moves+moves, append(m.times, took), min(m.least, open), max(m.most, open)
	return err
}

// ask tells the database how things stand, and returns ssld's plan and the time of its whole command.
func (m *simulation) ask(ctx context.Context, p policy) (next []booking, took time.Duration, err error) {
	settings := fmt.Sprintf("nodes: {started: started, finished: finished}, time: {pause: true, from: null, grace: %v}", floorGrace)
	job, err := m.job(settings, map[bool]string{true: fmt.Sprintf("time: {freeze: %v}", floorFreeze)}[p.freezes])
	if err = cmp.Or(err, m.tell(ctx)); err != nil {
		return nil, 0, err
	}
	result, err := timed(command(ctx, m.Server, m.bench.binary, job, append([]string{"run", m.nowFlag(m.now), "--seed", strconv.Itoa(m.seed)}, p.flags...)...))
	if err != nil {
		return nil, 0, err
	}
	rows, err := m.Query(ctx, fmt.Sprintf("MATCH (n:N) RETURN n.k, n.machine, %s, %s", m.stepExpression("n.color"), m.stepExpression("n.end")), nil)
	for _, w := range m.work {
		next = append(next, w.booking)
	}
	for _, row := range rows {
		var fields [4]int
		for i, value := range row {
			number, _ := value.(int64) // and adopt refuses what is missing
			fields[i] = int(number)
		}
		next[fields[0]] = booking{fields[0], fields[1], fields[2], fields[3]}
	}
	return next, result.took, err
}

// tell adds the new orders, records what has started and finished, and deletes the orders that are done.
func (m *simulation) tell(ctx context.Context) error {
	var added, modes, facts [][]int
	for i, w := range m.work {
		if t := m.Tasks[i]; i >= m.loaded {
			added = append(added, []int{i, t.due, w.start, w.machine})
			for _, each := range t.Modes {
				modes = append(modes, []int{i, each.Machine, each.Duration})
			}
		}
		if w.started {
			facts = append(facts, []int{i, w.start, w.end * count(m.isFinished(w))})
		}
	}
	m.loaded = len(m.work)
	orNull := func(step string) string {
		return fmt.Sprintf("CASE WHEN %s > 0 THEN %s END", step, m.timeExpression(step))
	}
	err := cmp.Or(
		forEach(ctx, m.database, added, fmt.Sprintf("CREATE (:N {k: row[0], due: %s, color: %s, machine: CASE WHEN row[2] > 0 THEN row[3] END})", orNull("row[1]"), orNull("row[2]"))),
		forEach(ctx, m.database, added, "WITH row WHERE row[1] = 0 MATCH (a:N {k: row[0]}), (b:N {k: row[0] + 1}) CREATE (a)-[:NEXT]->(b)"),
		forEach(ctx, m.database, modes, "MATCH (n:N {k: row[0]}), (m:Machine {number: row[1]}) CREATE (n)-[:RUNS_ON {minutes: row[2]}]->(m)"),
		forEach(ctx, m.database, facts, fmt.Sprintf("MATCH (n:N {k: row[0]}) WHERE n.finished IS NULL SET n.started = %s, n.finished = %s", orNull("row[1]"), orNull("row[2]"))))
	_, deleteErr := m.Query(ctx, "MATCH (n)-[:NEXT*0..]->(last:N) WHERE last.due IS NOT NULL AND last.finished IS NOT NULL DETACH DELETE n", nil)
	return cmp.Or(err, deleteErr)
}
