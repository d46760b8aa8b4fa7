package coloring

import (
	"iter"
	"slices"
)

// A Resource is one of a kind, such as a room, by its number from 1.
type Resource int32

// A ResourceKind is a set of resources of which each node gets one, such as the rooms or the machines. All but Count may be
// left out, and each list by node has an entry for every node.
type ResourceKind struct {
	// Count is the number of resources.
	Count int
	// Capacities holds the load that each resource takes in every color. Without it, each takes one node at a time.
	Capacities []float64
	// Options lists the resources that each node may have. A nil list allows any, and an empty one none.
	Options [][]Option
	// Exempt marks the nodes that get no resource of this kind.
	Exempt []bool
	// Loads holds each node's load. Without it, that is its weight.
	Loads []float64
	// Alone marks the nodes that share their resources with no other.
	Alone []bool
	// Split, if above 1, lets a node divide its load among up to that many resources, which it does only where no single one is
	// free. It needs Capacities.
	Split int
	// Pinned lists the resources that each node must have, or none.
	Pinned [][]Resource
	// Closed lists, for each resource, the colors in which it cannot be had.
	Closed [][]Color
	// Calendars holds that of each resource, and needs a Clock.
	Calendars []Calendar
	// Changeover is the idle time between two nodes that directly follow each other on a resource. It excludes Capacities.
	Changeover *Changeover

	// Rules and Penalties look at the resources in place of the colors: resource r stands for color r, in By, Prefer, ColorCosts
	// and ChangeBy too. A rule must hold for each two resources of a pair, and a pair pays once, for the costliest two. Prefer and
	// ColorCosts cost a node for each of its resources. There is no Window, Late or Shift.
	Rules     []Rule
	Penalties []Penalty
	// Stored lists the resources that each node's changes are counted from, as Problem.Stored has the colors.
	Stored [][]Resource
}

// An Option is a resource that a node may have.
type Option struct {
	Resource Resource
	// Duration, unless it is 0, takes the place of the node's own on this resource. Only one kind may have such options, and
	// not with Split. A node whose own duration is 0 has none.
	Duration int
}

// A Changeover asks for idle colors between two nodes that directly follow each other, by their families, such as their materials.
type Changeover struct {
	// Families holds each node's, from 0.
	Families []int
	// Time is that between any two different families. It counts only if Times is nil.
	Time int
	// Times lists those of ordered pairs of families. A pair that it lacks needs none, and of repeats the longest counts.
	Times []ChangeoverTime
}

// A ChangeoverTime is the idle time from a node of one family to the next node, of another or the same.
type ChangeoverTime struct {
	From, To, Time int
	// Resource, unless it is 0, makes this the time on that resource alone, in place of any for all of them.
	Resource Resource
}

// A Part is one of a node's resources.
type Part struct {
	Resource Resource
	// Load is the part of the node's load that is there. It is above 0, and whole if that is. For a node that has only one
	// resource it is not read.
	Load float64
}

// An Assignment holds the parts of each node, for each kind in Problem.Assign.
type Assignment [][][]Part

// Of returns the parts of a node for the kind with an index, and none beyond the ends of the lists.
func (a Assignment) Of(kind, node int) []Part {
	if kind >= len(a) || node >= len(a[kind]) {
		return nil
	}
	return a[kind][node]
}

func (a Assignment) extraParts() (extra int) {
	for _, nodes := range a {
		for _, parts := range nodes {
			extra += max(len(parts)-1, 0)
		}
	}
	return extra
}

// A Plan is a coloring with the resources that go with it.
type Plan struct {
	Coloring   Coloring
	Assignment Assignment
}

// With returns the problem in which the colorings that are given go with some resources. Check, Penalty, Highest, Moves and
// the like then judge the two together, and Solve and Repair begin from both. Its Durations are those on these resources.
func (p Problem) With(assignment Assignment) Problem {
	if len(p.Assign) == 0 {
		return p
	}
	p.assigned = assignment
	return p.withDurations(func(kind, node int) int {
		if parts := assignment.Of(kind, node); len(parts) > 0 {
			return p.Assign[kind].option(node, parts[0].Resource).Duration
		}
		return 0
	})
}

// Assignment returns what With was given, or nil.
func (p Problem) Assignment() Assignment { return p.assigned }

// withShortestDurations gives each node the least duration of its options.
func (p Problem) withShortestDurations() Problem {
	return p.withDurations(func(kind, node int) (shortest int) {
		for _, option := range p.Assign[kind].OptionsOf(node) {
			if duration := p.durationOn(node, option); shortest == 0 || duration < shortest {
				shortest = duration
			}
		}
		return shortest
	})
}

// withDurations gives each node a duration by the kind whose options have them, or its own where that is 0.
func (p Problem) withDurations(duration func(kind, node int) int) Problem {
	kind := p.timedKind()
	if kind < 0 {
		return p
	}
	durations := make([]int, len(p.Assign[kind].Options))
	for node := range durations {
		durations[node] = p.durationOn(node, Option{Duration: duration(kind, node)})
	}
	if p.ownDurations == nil {
		p.ownDurations = new(p.Durations)
	}
	p.Durations = durations
	return p
}

// durationOn returns that of a node with one of its options.
func (p *Problem) durationOn(node int, option Option) int {
	own := p.Durations
	if p.ownDurations != nil {
		own = *p.ownDurations
	}
	switch {
	case option.Duration > 0:
		return option.Duration
	case node < len(own):
		return own[node]
	}
	return 1
}

// timedKind returns the index of the kind whose options have durations, or -1.
func (p *Problem) timedKind() int { return slices.IndexFunc(p.Assign, ResourceKind.hasDurations) }

func (k ResourceKind) hasDurations() bool {
	return slices.ContainsFunc(k.Options, func(options []Option) bool {
		return slices.ContainsFunc(options, func(option Option) bool { return option.Duration != 0 })
	})
}

func (p *Problem) hasChangeovers() bool {
	return slices.ContainsFunc(p.Rules, func(rule Rule) bool { return rule.Changeover != nil }) ||
		slices.ContainsFunc(p.Assign, func(kind ResourceKind) bool { return kind.Changeover != nil })
}

// hasResources reports whether the problem goes to the searches for resources.
func (p *Problem) hasResources() bool {
	return len(p.Assign) > 0 || p.hasChangeovers() || p.inRealTime()
}

func (p *Problem) penaltyCount() int {
	count := len(p.Penalties)
	for _, kind := range p.Assign {
		count += len(kind.Penalties)
	}
	return count
}

// allRules yields the hard rules, and those of the penalties.
func (k *ResourceKind) allRules() iter.Seq[*Rule] {
	return func(yield func(*Rule) bool) {
		for i := range k.Rules {
			if !yield(&k.Rules[i]) {
				return
			}
		}
		for _, penalty := range k.Penalties {
			if penalty.Rule != nil && !yield(penalty.Rule) {
				return
			}
		}
	}
}

// option returns that of a node for a resource, which has no Resource if there is none.
func (k *ResourceKind) option(node int, resource Resource) Option {
	switch {
	case resource < 1 || int(resource) > k.Count || marks(k.Exempt, node):
	case node >= len(k.Options) || k.Options[node] == nil:
		return Option{Resource: resource}
	default:
		if i := slices.IndexFunc(k.Options[node], func(option Option) bool { return option.Resource == resource }); i >= 0 {
			return k.Options[node][i]
		}
	}
	return Option{}
}

// OptionsOf lists those of a node, which are all if it has no list.
func (k *ResourceKind) OptionsOf(node int) []Option {
	switch {
	case marks(k.Exempt, node):
		return nil
	case k.Options != nil && k.Options[node] != nil:
		return k.Options[node]
	}
	options := make([]Option, k.Count)
	for i := range options {
		options[i].Resource = Resource(i + 1)
	}
	return options
}

// LoadOf returns the load of a node on the kind of resource with an index.
func (p Problem) LoadOf(kind, node int) float64 {
	switch {
	case p.Assign[kind].Loads != nil:
		return p.Assign[kind].Loads[node]
	case p.Weights != nil:
		return p.Weights[node]
	}
	return 1
}

func marks(flags []bool, node int) bool { return node < len(flags) && flags[node] }

// asColors returns the problem whose colors are the resources of a kind, by which its rules are read.
func (p *Problem) asColors(kind *ResourceKind) *Problem {
	return &Problem{Graph: p.Graph, MaxColors: max(kind.Count, 1)}
}
