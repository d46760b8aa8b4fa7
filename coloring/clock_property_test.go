package coloring_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// These tests hold the searches against the checker, which tries every plan. The checker's own reading of calendars is held against
// one that goes minute by minute, in the tests of the sidecar's plans.

const lastMoment = 11

func randomCalendar(r *rand.Rand) coloring.Calendar {
	if r.IntN(4) == 0 {
		return nil
	}
	calendar := coloring.Calendar{}
	for first := 1 + r.IntN(2); first <= lastMoment; {
		last := first + r.IntN(5)
		calendar, first = append(calendar, coloring.Stretch{First: coloring.Color(first), Last: coloring.Color(last)}), last+2+r.IntN(2)
	}
	return calendar
}

func randomKind(r *rand.Rand, nodes int, timed bool) coloring.ResourceKind {
	k := coloring.ResourceKind{Count: 2, Options: make([][]coloring.Option, nodes), Pinned: make([][]coloring.Resource, nodes)}
	for node := range nodes {
		for _, resource := range r.Perm(2)[:1+r.IntN(2)] {
			option := coloring.Option{Resource: coloring.Resource(resource + 1)}
			if timed {
				option.Duration = 1 + r.IntN(3)
			}
			k.Options[node] = append(k.Options[node], option)
		}
	}
	if r.IntN(3) == 0 {
		k.Capacities = []float64{2, 1}
	}
	return k
}

// randomInRealTime draws a problem in which every node ends by lastMoment.
func randomInRealTime(seed uint64) coloring.Problem {
	r, nodes := rand.New(rand.NewPCG(seed, 26)), 3
	builder, clock := coloring.NewBuilder(nodes), &coloring.Clock{Now: coloring.Color(r.IntN(4)), Grace: make(coloring.Coloring, nodes), Started: make([]bool, nodes)}
	p := coloring.Problem{Clock: clock, Pinned: make(coloring.Coloring, nodes), Earliest: make(coloring.Coloring, nodes)}
	for i := range r.IntN(3) {
		k := randomKind(r, nodes, i == 0 && r.IntN(2) == 0)
		if r.IntN(2) == 0 {
			k.Calendars = []coloring.Calendar{randomCalendar(r), randomCalendar(r)}
		}
		if k.Capacities == nil && r.IntN(2) == 0 {
			k.Changeover = &coloring.Changeover{Families: []int{r.IntN(2), r.IntN(2), r.IntN(2)}, Time: 1 + r.IntN(2)}
		}
		p.Assign = append(p.Assign, k)
	}
	common, due := randomCalendar(r), make([]float64, nodes)
	for node := range nodes {
		p.Durations, p.Latest, due[node] = append(p.Durations, 1+r.IntN(3)), append(p.Latest, coloring.Color(lastMoment-r.IntN(2))), float64(2+r.IntN(6))
		clock.Calendars, clock.Pauses = append(clock.Calendars, common), append(clock.Pauses, r.IntN(3) > 0)
		switch r.IntN(8) {
		case 0:
			clock.Calendars[node] = randomCalendar(r)
		case 1:
			p.Earliest[node] = coloring.Color(1 + r.IntN(6))
		case 2:
			clock.Grace[node] = coloring.Color(1 + r.IntN(2))
		case 3, 4:
			clock.Started[node], p.Pinned[node] = true, coloring.Color(1+r.IntN(3))
			for _, k := range p.Assign {
				k.Pinned[node] = []coloring.Resource{k.Options[node][0].Resource}
			}
		}
	}
	pair, all := []coloring.Pair{{Node: r.IntN(2), Other: 2, Gap: float64(r.IntN(3))}}, [][]coloring.Member{{{Node: 0}, {Node: 1}, {Node: 2}}}
	switch r.IntN(8) {
	case 0:
		builder.AddGroup([]int{0, 1, 2})
	case 1:
		builder.AddGap(0, 1, 2)
	case 2:
		p.Rules = append(p.Rules, coloring.Rule{Groups: all, AtMost: []int{1 + r.IntN(2)}, Window: r.IntN(3)})
	case 3:
		p.Rules = append(p.Rules, coloring.Rule{Groups: all, Changeover: &coloring.Changeover{Families: []int{0, 1, 0}, Time: 1}})
	case 4:
		pair[0].MaxGap = 2 + float64(r.IntN(2))
	case 5:
		p.Capacity = 2
	}
	if p.Rules = append(p.Rules, coloring.Rule{Kind: coloring.Before, Pairs: pair[:r.IntN(2)]}); r.IntN(2) == 0 {
		p.Penalties = []coloring.Penalty{{Late: due}}
	}
	p.Graph, _ = builder.Build()
	return p
}

// randomWithoutClock draws one with windows, and with costs throughout or with overlapping slots.
func randomWithoutClock(seed uint64) coloring.Problem {
	r, nodes := rand.New(rand.NewPCG(seed, 27)), 3
	builder, p := coloring.NewBuilder(nodes), coloring.Problem{MaxColors: 6}
	builder.Add(0, 1+r.IntN(2))
	p.Graph, _ = builder.Build()
	overlapping, costs := r.IntN(2) == 0, make([]float64, 6)
	if overlapping || r.IntN(2) == 0 {
		p.Assign = []coloring.ResourceKind{randomKind(r, nodes, !overlapping && r.IntN(2) == 0)}
		p.Assign[0].Closed = [][]coloring.Color{{coloring.Color(1 + r.IntN(6))}, nil}
	}
	for color := range costs {
		if costs[color] = float64(r.IntN(4)); overlapping {
			first := coloring.Color(1 + color/2)
			p.Extents = append(p.Extents, coloring.Stretch{First: first, Last: first + coloring.Color(r.IntN(2))})
		}
	}
	for range nodes {
		if p.Earliest, p.Latest = append(p.Earliest, coloring.Color(r.IntN(4))), append(p.Latest, coloring.Color(r.IntN(2)*(3+r.IntN(4)))); !overlapping {
			p.Durations = append(p.Durations, 1+r.IntN(3))
		}
	}
	p.Penalties = []coloring.Penalty{{ColorCosts: costs, Throughout: true}}
	return p
}

func figureOf(p coloring.Problem, plan coloring.Plan) float64 {
	if p = p.With(plan.Assignment); p.Objective() == coloring.LeastPenalty {
		return p.Penalty(plan.Coloring)
	}
	return float64(p.Cost(plan.Coloring))
}

// leastByTrying returns +Inf if no plan is valid. It takes the nodes in turn, and leaves a partial plan at a fault that no other
// node could cure.
func leastByTrying(p coloring.Problem) float64 {
	nodes, least := p.Graph.Nodes(), math.Inf(1)
	plan := coloring.Plan{Coloring: make(coloring.Coloring, nodes)}
	for range p.Assign {
		plan.Assignment = append(plan.Assignment, make([][]coloring.Part, nodes))
	}
	var try func(node, kind int)
	try = func(node, kind int) {
		switch {
		case node == nodes:
			if coloring.Valid(p.With(plan.Assignment), plan.Coloring) {
				least = min(least, figureOf(p, plan))
			}
		case kind < len(p.Assign):
			for _, option := range p.Assign[kind].Options[node] {
				plan.Assignment[kind][node] = []coloring.Part{{Resource: option.Resource}}
				try(node, kind+1)
			}
		default:
			with := p.With(plan.Assignment)
			for plan.Coloring[node] = 1; plan.Coloring[node] <= lastMoment; plan.Coloring[node]++ {
				if !slices.ContainsFunc(slices.Collect(coloring.Check(with, plan.Coloring)), func(f coloring.Fault) bool {
					return f.Kind != coloring.Uncolored && f.Kind != coloring.ShortChangeover
				}) {
					try(node+1, 0)
				}
			}
			plan.Coloring[node] = coloring.None
		}
	}
	try(0, 0)
	return least
}

func agreesWithTrying(t *testing.T, p coloring.Problem, seed uint64) (feasible bool, err error) {
	t.Helper()
	least, options := leastByTrying(p), coloring.Options{Attempts: 2, Seed: seed, Workers: 1}
	result, err := coloring.Solve(t.Context(), p, options)
	if _, none := errors.AsType[*coloring.NoPlanError](err); none && math.IsInf(least, 1) {
		return false, nil
	} else if err != nil {
		return false, fmt.Errorf("the least is %v: %w", least, err)
	}
	if figure := figureOf(p, result.Plan()); figure != least || float64(result.LowerBound) > least {
		return true, fmt.Errorf("it has %v with the bound %d, and the least is %v", figure, result.LowerBound, least)
	}
	with := p.With(result.Assignment)
	for move := range coloring.Moves(with, result.Coloring, 1, []coloring.Color{1, 2, 3, 4, 5, 6}) {
		moved := coloring.Plan{Coloring: slices.Clone(result.Coloring)}
		moved.Coloring[1] = move.Color
		for kind, byNode := range result.Assignment {
			moved.Assignment = append(moved.Assignment, slices.Concat(byNode[:1], move.Parts[kind:kind+1], byNode[2:]))
		}
		if valid := coloring.Valid(p.With(moved.Assignment), moved.Coloring); move.Possible() != valid {
			return true, fmt.Errorf("the move from %v to %+v leads to a valid plan: %v", result.Plan(), move, valid)
		}
	}
	broken := slices.Clone(result.Coloring)
	broken[seed%3] = coloring.Color(seed % 7)
	_, err = coloring.Repair(t.Context(), with, broken, options)
	return true, err
}

func TestTimesAgreeWithTryingEveryPlan(t *testing.T) {
	t.Parallel()
	for name, draw := range map[string]func(uint64) coloring.Problem{"a clock": randomInRealTime, "windows and slots": randomWithoutClock} {
		seeds, feasible := 150**seedFactor, uint64(0)
		for seed := range seeds {
			had, err := agreesWithTrying(t, draw(seed), seed)
			if err != nil {
				t.Errorf("%s, seed %d: %v", name, seed, err)
			} else if had {
				feasible++
			}
		}
		if feasible < seeds/3 || feasible == seeds {
			t.Errorf("%s: %d of %d problems have a plan, which tests too little", name, feasible, seeds)
		}
	}
}
