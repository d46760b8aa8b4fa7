package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
)

// A workshop is a scheduling problem with choices, in its own terms: a flexible shop, or a project. Time and cost count as in a shop.
type workshop struct {
	// Each of the Tasks comes before its Next.
	Tasks    []task `json:"tasks"`
	Machines int    `json:"machines"`
	// Units says how much there is of each resource of a project.
	Units []int `json:"units"`
	// operators is their number, if each task needs one. A machine rests for the changeover between tasks of two families.
	operators, changeover int
}

// A task has one mode without a machine, or a mode for each machine that can do it.
type task struct {
	Modes   []mode `json:"modes"`
	Next    []int  `json:"next"`
	Demands []int  `json:"demands"`
	// job is the same for the tasks of one chain. A due of 0 is none.
	job, family, due int
	operators        []int
}

type mode struct {
	Machine  int `json:"machine"`
	Duration int `json:"duration"`
}

func (w *workshop) columns() []string {
	return []string{"machine", "operator"}[:count(w.Machines > 0)+count(w.operators > 0)]
}

// duration is -1 if the plan gives the task a machine that cannot do it.
func (w *workshop) duration(p plan, index int) int {
	if w.Machines == 0 {
		return w.Tasks[index].Modes[0].Duration
	}
	return w.Tasks[index].durationOn(p[len(w.Tasks)+index])
}

// durationOn is -1 for a machine that cannot do the task.
func (t task) durationOn(machine int) int {
	for _, m := range t.Modes {
		if m.Machine == machine {
			return m.Duration
		}
	}
	return -1
}

func (w *workshop) last(p plan, index int) int { return p[index] + w.duration(p, index) - 1 }

func (w *workshop) due(index int) (int, bool) { return w.Tasks[index].due, w.Tasks[index].due > 0 }

func (w *workshop) hasDueDates() bool {
	return slices.ContainsFunc(w.Tasks, func(t task) bool { return t.due > 0 })
}

func (w *workshop) related(a, b int) bool { return w.leadsTo(a, b) || w.leadsTo(b, a) }

func (w *workshop) leadsTo(from, to int) bool {
	return from == to || from < to && slices.ContainsFunc(w.Tasks[from].Next, func(next int) bool { return w.leadsTo(next, to) })
}

func (w *workshop) cost(p plan) (int, error) {
	if want := len(w.Tasks) * (1 + len(w.columns())); len(p) != want {
		return 0, fmt.Errorf("the plan has %d numbers, not %d", len(p), want)
	}
	makespan, lateness := 0, 0
	for i, t := range w.Tasks {
		last := w.last(p, i)
		switch makespan = max(makespan, last); {
		case p[i] < 1:
			return 0, fmt.Errorf("task %d starts at %d, before time begins", i, p[i])
		case w.duration(p, i) < 0:
			return 0, fmt.Errorf("task %d is on a machine that cannot do it", i)
		case w.operators > 0 && !slices.Contains(t.operators, p[2*len(w.Tasks)+i]):
			return 0, fmt.Errorf("task %d has an operator who cannot do it", i)
		case slices.ContainsFunc(t.Next, func(next int) bool { return p[next] <= last }):
			return 0, fmt.Errorf("a successor of task %d starts before it has ended", i)
		case t.due > 0:
			lateness += max(last-t.due, 0)
		}
	}
	err := w.checkUnits(p, makespan)
	for column := range w.columns() {
		err = cmp.Or(err, w.checkTurns(p, column))
	}
	if w.hasDueDates() {
		return lateness, err
	}
	return makespan, err
}

// checkTurns follows the tasks of each machine, or of each operator, through time.
func (w *workshop) checkTurns(p plan, column int) error {
	holder, order := p[(1+column)*len(w.Tasks):], numbers(0, len(w.Tasks)-1)
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(holder[a]-holder[b], p[a]-p[b]) })
	for i, next := range order[1:] {
		previous := order[i]
		idle := w.changeover * count(column == 0 && w.Tasks[previous].family != w.Tasks[next].family)
		if holder[previous] == holder[next] && p[next] <= w.last(p, previous)+idle {
			return fmt.Errorf("%s %d has task %d too soon after task %d", w.columns()[column], holder[next], next, previous)
		}
	}
	return nil
}

func (w *workshop) checkUnits(p plan, makespan int) error {
	for resource, units := range w.Units {
		used := make([]int, makespan+1)
		for i, t := range w.Tasks {
			for at := p[i]; at <= w.last(p, i); at++ {
				if used[at] += t.Demands[resource]; used[at] > units {
					return fmt.Errorf("resource %d has too few units at time %d", resource, at)
				}
			}
		}
	}
	return nil
}

func (w *workshop) confirm(r report, cost int) error { return r.requireSchedule(cost, w.hasDueDates()) }

// poorPlan starts each task, in the order of the list, as soon as a mode and an operator that are drawn at random allow.
func (w *workshop) poorPlan() plan {
	tasks, random := len(w.Tasks), rand.New(rand.NewPCG(1, 0))
	p := slices.Repeat(plan{1}, 3*tasks)
	machines, operators, all := make([]int, w.Machines), make([]int, w.operators), 0
	for i, t := range w.Tasks {
		m := t.Modes[random.IntN(len(t.Modes))]
		p[tasks+i] = m.Machine
		if w.operators > 0 {
			p[2*tasks+i] = t.operators[random.IntN(len(t.operators))]
			p[i] = max(p[i], operators[p[2*tasks+i]]+1)
		}
		if w.Machines == 0 {
			p[i] = max(p[i], all+1)
		} else {
			p[i] = max(p[i], machines[m.Machine]+w.changeover+1)
			machines[m.Machine] = w.last(p, i)
		}
		if all = w.last(p, i); w.operators > 0 {
			operators[p[2*tasks+i]] = all
		}
		for _, next := range t.Next {
			p[next] = max(p[next], all+1)
		}
	}
	return p[:tasks*(1+len(w.columns()))]
}
