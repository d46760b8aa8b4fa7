package spec

import (
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// Features is a set of the traits of a problem that decide which searches can take it. None depends on the stored plan.
type Features uint64

// The features. Where several could decide a route, the first is named.
const (
	Pins Features = 1 << iota
	Lists
	Gaps
	Capacity
	Rules // any hard rule beyond the conflicts
	Durations
	Penalties

	Order
	ExactGaps
	Scales // a hard rule goes by a value of the colors, or by their remainders
	DirectedGaps
	Quotas
	QuotasByPlaces
	ColorCapacities
	DueDates
	OtherPenalties // than on being late, so that a node may gain from waiting
	Balance
	ChangeLimit
	FewestColors
	RealTime        // a clock, or long windows
	Overlaps        // slots whose times overlap on resources
	ChosenDurations // a node's duration depends on its resource
	Changeovers
	Assigned // nodes get resources
	// On so few nodes, the network's exact searches settle everything.
	FewNodes
	// MostlyConflicts marks a problem about time that is a graph to color first of all: see mostlyConflicts.
	MostlyConflicts

	// The rest are found by shop.Survey.
	Tasks // the problem can be searched as a list of tasks
	Long  // its plans have too many colors for a search that keeps a table of them
	Links // it has a hard rule that is not about lengths of time
	Ties
	MaxGaps
	Machines       // most of its nodes take turns on machines, so that it has a job shop in it
	BeyondMachines // it is more than a job shop in some other way
)

// Sets of features.
const (
	// HardConstraints are those under which a coloring of the bare graph will not do.
	HardConstraints = Pins | Lists | Gaps | Capacity | Rules | Durations | Resourced
	// Resourced are those that only package assign takes.
	Resourced = RealTime | ChosenDurations | Changeovers | Assigned
	// BeyondGraph are those that no graph can state, even with merged nodes and more conflicts.
	BeyondGraph = Durations | Order | ExactGaps | Scales | DirectedGaps | Quotas | ColorCapacities
	// Time are those that make colors times, and Timeline those that make them worth reading so.
	Time     = Durations | Order | DueDates | RealTime | ChosenDurations | Changeovers
	Timeline = Time | QuotasByPlaces
)

const fewNodes = 12

var featureNames = map[Features]string{
	Pins: "pinned", Lists: "allowed", Gaps: "gap", Capacity: "capacity", Rules: "rules", Durations: "durations", Penalties: "penalties",
	Order: "before", ExactGaps: "exactly", Scales: "by or modulo", DirectedGaps: "directed", Quotas: "at most",
	QuotasByPlaces: "at most in a color", ColorCapacities: "a capacity for each color", DueDates: "due dates",
	OtherPenalties: "a penalty other than lateness", Balance: "balance", ChangeLimit: "max changes", FewestColors: "minimize count",
	FewNodes: "few nodes", MostlyConflicts: "few durations among many conflicts", Tasks: "tasks", Long: "a long horizon", Links: "a rule that is not about lengths of time",
	RealTime: "time", Overlaps: "overlapping slots", ChosenDurations: "durations by resource", Changeovers: "changeover", Assigned: "assign",
	Ties: "together or exactly", MaxGaps: "max gap", Machines: "machines", BeyondMachines: "resources or lists beyond a job shop",
}

// Has reports whether f has any of some features.
func (f Features) Has(some Features) bool { return f&some != 0 }

// First returns the first of some features that f has, or none.
func (f Features) First(some Features) Features { return f & some & -(f & some) }

// With returns f with a feature, or without it.
func (f Features) With(feature Features, has bool) Features {
	if has {
		return f | feature
	}
	return f &^ feature
}

// String lists the features by name.
func (f Features) String() string {
	if f == 0 {
		return "none"
	}
	var names []string
	for ; f != 0; f &= f - 1 {
		names = append(names, featureNames[f&-f])
	}
	return strings.Join(names, ", ")
}

// Features returns those that need no model of a schedule. It takes a pass over the nodes and the rules.
func (p *Problem) Features() (f Features) {
	add := func(feature Features, has bool) { f |= Features(0).With(feature, has) }
	add(Pins, Highest(p.Pinned) != 0)
	add(Lists, slices.ContainsFunc(p.Allowed, func(list []int32) bool { return list != nil }))
	add(Gaps, p.GapsBind())
	add(Capacity, p.Capacity > 0)
	add(Capacity|ColorCapacities, p.Capacities != nil)
	add(Durations, p.Durations != nil)
	for _, set := range p.Rules {
		add(Rules, true)
		add(Order, set.Relation.Kind == rule.Before)
		add(ExactGaps, set.Relation.Kind == rule.Exactly)
		add(Scales, !set.Relation.Scale.Injective)
		add(DirectedGaps, set.Directed)
	}
	for _, quota := range p.Quotas {
		add(Rules|Quotas, true)
		add(QuotasByPlaces, quota.Scale == nil)
	}
	add(Penalties|OtherPenalties, len(p.PairCosts)+len(p.QuotaCosts) > 0)
	for _, cost := range p.NodeCosts {
		add(Penalties|DueDates, cost.LatestStart != nil)
		add(Penalties|OtherPenalties, cost.LatestStart == nil)
	}
	for _, kind := range p.Kinds {
		add(Assigned, true)
		add(ChosenDurations, kind.Timed)
		add(Changeovers, kind.Changeover != nil)
		add(Penalties|OtherPenalties, kind.HasPenalties())
	}
	add(Changeovers, p.Sequences != nil)
	add(RealTime, p.RealTime)
	add(Overlaps, len(p.Extents) > 0)
	add(Balance, p.Balance)
	add(ChangeLimit, p.LimitsChanges)
	add(FewestColors, p.Objective == Count)
	add(FewNodes, p.Nodes() <= fewNodes)
	add(MostlyConflicts, f.Has(Time) && !f.Has(FewNodes) && p.mostlyConflicts())
	return f
}
