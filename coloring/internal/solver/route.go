package solver

import (
	"cmp"

	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// A Search is a way through one of the families.
type Search string

// The searches.
const (
	Graph              Search = "graph"                 // plain.go: DSATUR, SSLD and the portfolio
	ConstrainedGraph   Search = "constrained graph"     // constrained.go: first fit, min-conflicts and the graph's searches
	MergedGraph        Search = "merged graph"          // rules.go: one of those two, on a graph that states the rules
	Network            Search = "network"               // rules.go: min-conflicts and branch and bound under any rule
	Schedule           Search = "schedule"              // shop.go: annealing on lists of tasks
	JobShop            Search = "job shop"              // shop.go: tabu search on the critical path
	JobShopAndSchedule Search = "job shop and schedule" // shop.go: both, the first with cuts for the rules that it lacks
	SlotsAndResources  Search = "slots and resources"   // assign.go: annealing on Kempe chains, which choose their resources
	FlexibleShop       Search = "flexible shop"         // assign.go: tabu search over the machines, and annealing on lists of tasks
)

// A Turn is the part that a schedule has in a route.
type Turn uint8

// The turns.
const (
	Opening   Turn = iota + 1 // a few rounds, for a start
	FirstHalf                 // half of the time
	Alone                     // all of it: Coloring runs only if the schedule is short and finds no plan
)

// A Route is the searches that a problem gets, in order.
type Route struct {
	// Schedule, if set, comes first for a Turn.
	Schedule Search
	Turn     Turn
	// Coloring finds a valid plan at the lowest count or span, and Penalties says that the network then lowers those.
	Coloring  Search
	Penalties bool
	// Long says that the network would be lost among the colors, so it is no fallback.
	Long bool
	// RepairsInTime says that a repair begins on the schedule too, even if the plan to repair is short.
	RepairsInTime bool
	// Feature is the one that decided.
	Feature spec.Features
}

// Choose is the only place where features become searches.
func Choose(f spec.Features) Route {
	if f.Has(spec.Resourced) {
		return chooseForResources(f)
	}
	route := Route{Penalties: f.Has(spec.Penalties)}
	switch {
	case f.Has(spec.BeyondGraph):
		route.Coloring, route.Feature = Network, f.First(spec.BeyondGraph)
	case f.Has(spec.Rules):
		route.Coloring, route.Feature = MergedGraph, spec.Rules
	case f.Has(spec.HardConstraints):
		route.Coloring, route.Feature = ConstrainedGraph, f.First(spec.HardConstraints)
	default:
		route.Coloring, route.Feature = Graph, f.First(spec.Penalties)
	}
	if !f.Has(spec.Tasks) {
		return route
	}

	// Without these, no node gains from waiting and every rule is about lengths of time. Schedules are then at their best.
	const irregular = spec.Links | spec.Ties | spec.MaxGaps | spec.ChangeLimit | spec.OtherPenalties
	beyondJobShop := f.First(irregular | spec.BeyondMachines)
	switch route.Long = f.Has(spec.Long); {
	case beyondJobShop == 0:
		route.Schedule = JobShop
	case f.Has(spec.Machines):
		route.Schedule = JobShopAndSchedule
	default:
		route.Schedule = Schedule
	}
	switch {
	case f.Has(spec.FewestColors): // of which a short plan is only a good first guess
		route.Turn, route.Feature = Opening, spec.FewestColors
	case route.Long:
		route.Turn, route.Feature = Alone, cmp.Or(beyondJobShop, f.First(spec.Time))
	case !f.Has(spec.Durations):
		route.Turn, route.Feature = Opening, f.First(spec.Timeline)
	case f.Has(spec.MostlyConflicts):
		route.Turn, route.Feature = Opening, spec.MostlyConflicts
	case !f.Has(irregular | spec.Balance):
		route.Turn, route.Feature = Alone, cmp.Or(beyondJobShop, spec.Durations)
	case f.Has(spec.FewNodes):
		route.Turn, route.Feature = Opening, f.First(irregular|spec.Balance)
	default:
		route.Turn, route.Feature = FirstHalf, f.First(irregular|spec.Balance)
	}
	route.RepairsInTime = route.Long || route.Turn != Opening && !f.Has(spec.FewNodes)
	return route
}

// chooseForResources takes slots unless the colors are times, which the nodes mostly want to have early.
func chooseForResources(f spec.Features) Route {
	early := f.Has(spec.Time) && !f.Has(spec.MostlyConflicts|spec.OtherPenalties|spec.FewestColors)
	if f.Has(spec.RealTime|spec.ChosenDurations|spec.Changeovers) || !f.Has(spec.Overlaps) && (early || f.Has(spec.Long)) {
		return Route{Coloring: FlexibleShop, Feature: f.First(spec.Resourced)}
	}
	return Route{Coloring: SlotsAndResources, Feature: spec.Assigned}
}

// String is the short text that users see.
func (r Route) String() string {
	text := string(r.Coloring)
	switch r.Turn {
	case Alone:
		return string(r.Schedule)
	case Opening, FirstHalf:
		text = string(r.Schedule) + ", then " + text
	}
	if r.Penalties {
		text += ", then penalties"
	}
	return text
}
