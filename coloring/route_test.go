package coloring_test

import (
	"math"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// routeNodes nodes stand in groups of four, and an order runs across the groups.
const routeNodes = 16

type problemEdit func(*coloring.Problem)

func ruleOf(rule coloring.Rule) problemEdit {
	return func(p *coloring.Problem) { p.Rules = append(p.Rules, rule) }
}

func penaltyOf(penalty coloring.Penalty) problemEdit {
	return func(p *coloring.Problem) { p.Penalties, p.MaxColors = append(p.Penalties, penalty), 100_000 }
}

func durationsOf(unit int) problemEdit {
	return func(p *coloring.Problem) {
		for node := range p.Graph.Nodes() {
			p.Durations = append(p.Durations, unit*(1+node%3))
		}
	}
}

func groupsOfFour(nodes int, gap float64, asPairs bool) problemEdit {
	return func(p *coloring.Problem) {
		builder := coloring.NewBuilder(nodes)
		for first := 0; first < nodes; first += 4 {
			group := []int{first, first + 1, first + 2, first + 3}
			if !asPairs {
				builder.AddGroupGaps(group, slices.Repeat([]float64{gap}, 4))
				continue
			}
			for _, u := range group {
				for _, v := range group {
					builder.AddGap(u, v, gap)
				}
			}
		}
		p.Graph = must(builder.Build())
	}
}

func TestRouteOfEachFamilyAndFeature(t *testing.T) {
	var (
		pair   = []coloring.Pair{{Node: 0, Other: 5, Gap: 2, Weight: 1}}
		across = [][]coloring.Member{{{Node: 0}, {Node: 4}, {Node: 8}, {Node: 12}}}
		order  = ruleOf(coloring.Rule{Kind: coloring.Before, Pairs: []coloring.Pair{{Node: 1, Other: 6}}})
		short  = durationsOf(1)
		long   = durationsOf(500)

		pin  = func(p *coloring.Problem) { p.Pinned = append(make(coloring.Coloring, routeNodes-1), 3) }
		list = func(p *coloring.Problem) {
			p.Allowed = append(make([][]coloring.Color, routeNodes-1), []coloring.Color{1, 4})
		}
		limit   = func(p *coloring.Problem) { p.MaxChanges = new(routeNodes - 1) }
		balance = func(p *coloring.Problem) { p.Balance = true }
		count   = func(p *coloring.Problem) { p.Minimize = coloring.Count }
		seats   = func(p *coloring.Problem) { p.Capacity = 3 }
		rooms   = func(p *coloring.Problem) { p.MaxColors, p.Capacities = 6, []float64{4, 4, 4, 4, 3, 3} }
		assign  = func(p *coloring.Problem) { p.Assign = []coloring.ResourceKind{{Count: routeNodes}} }
		choice  = func(p *coloring.Problem) { p.MaxColors, p.Palette = 8, []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10} }

		together = ruleOf(coloring.Rule{Kind: coloring.Together, Pairs: pair})
		modulo   = ruleOf(coloring.Rule{Modulo: 5, Pairs: pair})
		atMost   = ruleOf(coloring.Rule{Groups: across, AtMost: []int{2}})
		spread   = penaltyOf(coloring.Penalty{Rule: &coloring.Rule{Pairs: pair}})
		change   = penaltyOf(coloring.Penalty{Change: true})
		late     = penaltyOf(coloring.Penalty{Late: append(slices.Repeat([]float64{math.Inf(1)}, routeNodes-1), 1)})
	)
	type edits = []problemEdit
	for _, test := range []struct {
		name           string
		edits          edits
		route, feature string
	}{
		{"plain", nil, "graph", "none"},
		{"balance", edits{balance}, "graph", "none"},
		{"a limit on changes", edits{limit}, "graph", "none"},
		{"a choice of colors", edits{choice}, "graph", "none"},
		{"a soft rule", edits{spread}, "graph, then penalties", "penalties"},
		{"a penalty on changes", edits{change}, "graph, then penalties", "penalties"},

		{"a pin", edits{pin}, "constrained graph", "pinned"},
		{"a list", edits{list}, "constrained graph", "allowed"},
		{"gaps", edits{groupsOfFour(routeNodes, 2, false)}, "constrained graph", "gap"},
		{"a capacity", edits{seats}, "constrained graph", "capacity"},
		{"a capacity and a soft rule", edits{seats, spread}, "constrained graph, then penalties", "capacity"},

		{"together", edits{together}, "merged graph", "rules"},
		{"apart as a rule", edits{ruleOf(coloring.Rule{Pairs: pair}), pin}, "merged graph", "rules"},

		{"exactly", edits{ruleOf(coloring.Rule{Kind: coloring.Exactly, Pairs: pair})}, "network", "exactly"},
		{"a modulo", edits{modulo}, "network", "by or modulo"},
		{"a directed gap", edits{ruleOf(coloring.Rule{Directed: true, Pairs: pair})}, "network", "directed"},
		{"a quota on remainders", edits{ruleOf(coloring.Rule{Modulo: 5, Groups: across, AtMost: []int{2}})}, "network", "at most"},
		{"a capacity for each color", edits{rooms}, "network", "a capacity for each color"},
		{"a modulo and a soft rule", edits{modulo, spread}, "network, then penalties", "by or modulo"},
		{"an order and a choice of colors", edits{order, choice}, "network", "before"},

		{"an order", edits{order}, "job shop, then network", "before"},
		{"a quota on colors", edits{atMost}, "schedule, then network", "minimize count"},
		{"one long node", edits{func(p *coloring.Problem) { p.Durations = append(slices.Repeat([]int{1}, routeNodes-1), 2) }}, "job shop, then network", "few durations among many conflicts"},
		{"due dates", edits{late}, "job shop, then graph, then penalties", "due dates"},

		{"rooms", edits{assign}, "slots and resources", "assign"},
		{"a shop with a choice of machines", edits{assign, long, order}, "flexible shop", "assign"},

		{"a shop", edits{short, order}, "job shop", "durations"},
		{"a shop listed pair by pair", edits{groupsOfFour(routeNodes, 0, true), short, order}, "job shop", "durations"},
		{"a long shop", edits{long, order}, "job shop", "durations"},
		{"a shop with setups", edits{groupsOfFour(routeNodes, 3, false), long, order}, "job shop", "durations"},
		{"a shop with a pin and due dates", edits{long, order, pin, late}, "job shop", "durations"},
		{"a long shop with balance", edits{long, balance}, "job shop", "durations"},
		{"a shop with balance", edits{short, balance}, "job shop, then network", "balance"},
		{"a shop in the fewest colors", edits{long, count}, "job shop, then network", "minimize count"},

		{"crews without machines", edits{func(p *coloring.Problem) { p.Graph = graphOfGroups(routeNodes) }, long, atMost}, "schedule", "resources or lists beyond a job shop"},
		{"a shop with a crew", edits{short, atMost}, "job shop and schedule", "resources or lists beyond a job shop"},
		{"a shop with a list", edits{short, list}, "job shop and schedule", "resources or lists beyond a job shop"},
		{"a long shop with a tie", edits{long, together}, "job shop and schedule", "together or exactly"},
		{"a long shop with a longest gap", edits{long, ruleOf(coloring.Rule{Kind: coloring.Before, Pairs: []coloring.Pair{{Node: 1, Other: 6, MaxGap: 1}}})}, "job shop and schedule", "max gap"},
		{"a long shop with a modulo", edits{long, modulo}, "job shop and schedule", "a rule that is not about lengths of time"},
		{"a long shop with a limit on changes", edits{long, limit}, "job shop and schedule", "max changes"},
		{"a long shop with a penalty on changes", edits{long, change}, "job shop and schedule", "a penalty other than lateness"},
		{"a shop with a tie", edits{short, together}, "job shop and schedule, then network", "together or exactly"},
		{"a shop with a limit on changes", edits{short, limit}, "job shop and schedule, then network", "max changes"},
		{"a small shop with a soft rule", edits{groupsOfFour(8, 0, false), short, spread}, "job shop and schedule, then network, then penalties", "a penalty other than lateness"},
	} {
		t.Run(test.name, func(t *testing.T) {
			var problem coloring.Problem
			for _, edit := range append(edits{groupsOfFour(routeNodes, 0, false)}, test.edits...) {
				edit(&problem)
			}
			want, options := coloring.Route{Name: test.route, Feature: test.feature}, coloring.Options{Attempts: 1}
			first := must(coloring.Solve(t.Context(), problem, options))
			if first.Route != want {
				t.Fatalf("the route is %q, want %q", first.Route, want)
			}
			// A plan that is far later, and off any grid of time, is as unlike the first as can be.
			far := slices.Clone(first.Coloring)
			for node := range far {
				far[node] += 5003
			}
			for _, stored := range []coloring.Coloring{first.Coloring, far} {
				problem.Stored, options.Start = stored, stored
				solved, _ := coloring.Solve(t.Context(), problem, options) // which has a route even if it has no plan
				repaired, _ := coloring.Repair(t.Context(), problem, stored, options)
				if solved.Route != want || repaired.Route != want {
					t.Errorf("from %v, a solve takes %q and a repair %q, want %q", stored, solved.Route, repaired.Route, want)
				}
			}
		})
	}
}
