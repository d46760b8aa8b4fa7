package coloring_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ssld/ssld/coloring"
)

// A resourced problem is a tiny one with resources, changeovers or loads. Its methods read those color by color, apart from both the
// checker and the searches. The rest, which the other property tests cover, it leaves to the checker on the problem without them.
type resourced struct{ coloring.Problem }

func randomResourced(seed uint64) resourced {
	random := rand.New(rand.NewPCG(seed, 25))
	nodes, colors := 2+random.IntN(3), 3+random.IntN(3)
	some := func(oneIn int) bool { return random.IntN(oneIn) == 0 }
	builder := coloring.NewBuilder(nodes)
	for range random.IntN(3) {
		if a, b := random.IntN(nodes), random.IntN(nodes); a != b {
			builder.AddGap(a, b, float64(2*random.IntN(4)/6*2))
		}
	}
	graph, _ := builder.Build()
	p := coloring.Problem{Graph: graph, MaxColors: colors, Minimize: []coloring.Objective{coloring.Count, coloring.Span, coloring.LeastPenalty}[random.IntN(3)]}
	numbers := func(count, from, to int) (all []float64) {
		for range count {
			all = append(all, float64(from+random.IntN(to-from+1)))
		}
		return all
	}
	wholes := func(count, from, to int) (all []int) {
		for _, x := range numbers(count, from, to) {
			all = append(all, int(x))
		}
		return all
	}
	pair := func() []coloring.Pair {
		node := random.IntN(nodes - 1)
		return []coloring.Pair{{Node: node, Other: node + 1 + random.IntN(nodes-1-node), Weight: float64(1 + random.IntN(3))}}
	}
	group := func(mostLoad int) (members []coloring.Member) {
		for node := range nodes {
			if !some(4) {
				members = append(members, coloring.Member{Node: node, Weight: 2, Load: random.IntN(mostLoad + 1)})
			}
		}
		return members
	}
	changeover := func(resources int) *coloring.Changeover {
		c := &coloring.Changeover{Families: wholes(nodes, 0, 2), Time: 1}
		for range 5 * random.IntN(2) {
			c.Times = append(c.Times, coloring.ChangeoverTime{From: random.IntN(3), To: random.IntN(3), Time: random.IntN(4), Resource: coloring.Resource(random.IntN(resources + 1))})
		}
		return c
	}
	if some(2) {
		p.Durations, p.AllowMilestones = wholes(nodes, 1, 2), true
		if some(5) {
			p.Durations[0] = 0
		}
	}
	if some(2) {
		before := pair()
		before[0].MaxGap = float64(random.IntN(6) / 4 * (1 + random.IntN(2)))
		p.Rules = append(p.Rules, coloring.Rule{Kind: coloring.Before, Pairs: before})
	}
	switch random.IntN(12) {
	case 0:
		p.Rules = append(p.Rules, coloring.Rule{Kind: coloring.Together, Pairs: pair()})
	case 1:
		p.Rules = append(p.Rules, coloring.Rule{Pairs: pair(), By: numbers(colors, 1, 2)})
	case 2:
		p.Rules = append(p.Rules, coloring.Rule{Groups: [][]coloring.Member{group(0)}, Changeover: changeover(0)})
	case 3:
		p.Pinned = make(coloring.Coloring, nodes)
		p.Pinned[random.IntN(nodes)] = coloring.Color(1 + random.IntN(colors))
	case 4:
		p.Forbidden = make([][]coloring.Color, nodes)
		p.Forbidden[random.IntN(nodes)] = []coloring.Color{coloring.Color(1 + random.IntN(colors)), 1}
	case 5:
		p.Capacity, p.Boundaries = 2, []coloring.Color{3}
	case 6:
		exactly := pair()
		exactly[0].Gap = 2
		p.Rules = append(p.Rules, coloring.Rule{Kind: coloring.Exactly, Pairs: exactly})
	}
	if limit := (coloring.Rule{Groups: [][]coloring.Member{group(3)}, AtMost: []int{2 + random.IntN(3)}, Window: random.IntN(3)}); some(3) {
		if some(3) {
			limit.By = numbers(colors, 1, 3)
		}
		if some(2) {
			p.Rules = append(p.Rules, limit)
		} else {
			p.Penalties = append(p.Penalties, coloring.Penalty{Rule: &limit})
		}
	}
	for _, penalty := range []coloring.Penalty{
		{ColorCosts: numbers(colors, 0, 3)}, {Late: numbers(nodes, 1, 3)}, {Rule: &coloring.Rule{Pairs: pair()}, ByDistance: []float64{3, 2, 1}},
	} {
		if some(4) {
			p.Penalties = append(p.Penalties, penalty)
		}
	}
	for index := range []int{0, 1, 1, 1, 1, 1, 1, 2}[random.IntN(8)] {
		k := coloring.ResourceKind{Count: 2 + random.IntN(2-index)}
		if some(2) {
			k.Capacities, k.Loads, k.Alone = numbers(k.Count, 2, 4), numbers(nodes, 0, 3), []bool{some(3), some(6), false, false}[:nodes]
			if some(3) && nodes < 4 {
				k.Split, k.Loads[0] = 2, 4
			}
		} else if some(2) {
			k.Changeover = changeover(k.Count)
		}
		if timed := index == 0 && k.Split == 0 && some(2); timed || some(3) {
			k.Options = make([][]coloring.Option, nodes)
			for node := range nodes {
				for _, resource := range random.Perm(k.Count)[:1+random.IntN(2)] {
					option := coloring.Option{Resource: coloring.Resource(resource + 1)}
					if timed && (p.Durations == nil || p.Durations[node] > 0) {
						option.Duration = random.IntN(4)
					}
					k.Options[node] = append(k.Options[node], option)
				}
			}
		}
		resource := func() coloring.Resource { return coloring.Resource(1 + random.IntN(k.Count)) }
		k.Exempt, k.Pinned, k.Closed, k.Stored = make([]bool, nodes), make([][]coloring.Resource, nodes), make([][]coloring.Color, k.Count), make([][]coloring.Resource, nodes)
		switch k.Exempt[nodes-1] = some(6); random.IntN(10) {
		case 0:
			k.Pinned[0] = []coloring.Resource{resource()}
		case 1, 2:
			k.Closed[0] = []coloring.Color{1, coloring.Color(1 + random.IntN(colors))}
		case 3:
			k.Rules = []coloring.Rule{{Kind: coloring.Together, Pairs: pair()}}
		case 4:
			k.Rules = []coloring.Rule{{Pairs: pair(), By: numbers(k.Count, 1, 2)}}
		case 5:
			k.Rules = []coloring.Rule{{Groups: [][]coloring.Member{group(2)}, AtMost: []int{2}}}
		}
		for node := range nodes {
			k.Stored[node] = []coloring.Resource{resource()}[:random.IntN(4)/2|random.IntN(2)]
		}
		for _, penalty := range []coloring.Penalty{
			{ColorCosts: numbers(k.Count, 0, 3), Weights: numbers(nodes, 1, 2)}, {Mixed: wholes(nodes, -1, 2)}, {Split: true}, {Change: true},
			{Rule: &coloring.Rule{Kind: coloring.Together, Pairs: pair()}}, {Rule: &coloring.Rule{Groups: [][]coloring.Member{group(2)}, AtMost: []int{1}}},
		} {
			if some(5) {
				k.Penalties = append(k.Penalties, penalty)
			}
		}
		p.Assign = append(p.Assign, k)
	}
	if p.Stored = make(coloring.Coloring, nodes); some(8) {
		for node := range nodes {
			p.Stored[node] = coloring.Color(random.IntN(colors + 1))
		}
		p.MaxChanges = new(1 + random.IntN(2))
	}
	return resourced{p}
}

// choices lists all the parts that a node may have of a kind, by its options and its pins.
func (r resourced) choices(kind, node int) (all [][]coloring.Part) {
	k, load := r.Assign[kind], r.LoadOf(kind, node)
	if k.Exempt[node] {
		return [][]coloring.Part{nil}
	}
	offered := func(resource coloring.Resource) bool {
		return (k.Options == nil || slices.ContainsFunc(k.Options[node], func(o coloring.Option) bool { return o.Resource == resource })) &&
			(len(k.Pinned[node]) == 0 || k.Pinned[node][0] == resource)
	}
	for a := coloring.Resource(1); int(a) <= k.Count; a++ {
		if offered(a) {
			all = append(all, []coloring.Part{{Resource: a, Load: load}})
		}
		for b := a + 1; int(b) <= k.Count && k.Split > 1 && offered(a); b++ {
			for share := 1.0; share < load && offered(b); share++ {
				all = append(all, []coloring.Part{{Resource: a, Load: share}, {Resource: b, Load: load - share}})
			}
		}
	}
	return all
}

// assignments yields all, each in memory of its own.
func (r resourced) assignments(yield func(coloring.Assignment) bool) {
	nodes := r.Graph.Nodes()
	var extend func(parts [][]coloring.Part) bool
	extend = func(parts [][]coloring.Part) bool {
		if len(parts) == nodes*len(r.Assign) {
			return yield(slices.Collect(slices.Chunk(slices.Clone(parts), nodes)))
		}
		return !slices.ContainsFunc(r.choices(len(parts)/nodes, len(parts)%nodes), func(own []coloring.Part) bool { return !extend(append(parts, own)) })
	}
	extend(nil)
}

// bare returns the problem with the durations of an assignment, and without all that the oracle reads itself.
func (r resourced) bare(a coloring.Assignment) coloring.Problem {
	p := r.Problem
	p.Assign, p.MaxChanges, p.Durations = nil, nil, slices.Clone(p.Durations)
	if p.Durations == nil {
		p.Durations = slices.Repeat([]int{1}, p.Graph.Nodes())
	}
	for kind, k := range r.Assign {
		for node, options := range k.Options {
			for _, option := range options {
				if parts := a[kind][node]; option.Duration > 0 && len(parts) > 0 && parts[0].Resource == option.Resource {
					p.Durations[node] = option.Duration
				}
			}
		}
	}
	p.Rules = slices.DeleteFunc(slices.Clone(p.Rules), func(rule coloring.Rule) bool { return rule.AtMost != nil || rule.Changeover != nil })
	p.Penalties = slices.DeleteFunc(slices.Clone(p.Penalties), func(penalty coloring.Penalty) bool { return penalty.Rule != nil && penalty.Rule.AtMost != nil })
	return p
}

// A reading is one plan, with the problem that is bare for it.
type reading struct {
	resourced
	coloring.Plan
	bare coloring.Problem
}

func (r reading) occupies(node int, color coloring.Color) bool {
	return r.Coloring[node] <= color && int(color-r.Coloring[node]) < r.bare.Durations[node]
}

// judge returns whether the plan is valid apart from the limit on changes, and its penalty.
func (r reading) judge() (valid bool, penalty float64) {
	if !coloring.Valid(r.bare, r.Coloring) {
		return false, 0
	}
	valid, penalty = true, r.bare.Penalty(r.Coloring)
	for _, rule := range r.Rules {
		if rule.Changeover != nil {
			valid = valid && r.takeTurns(rule.Changeover, 0, func(node int) bool {
				return slices.ContainsFunc(rule.Groups[0], func(m coloring.Member) bool { return m.Node == node })
			})
		}
		valid = valid && (rule.AtMost == nil || r.excess(&rule) == 0)
	}
	for _, soft := range r.Penalties {
		if soft.Rule != nil && soft.Rule.AtMost != nil {
			penalty += 2 * r.excess(soft.Rule)
		}
	}
	for kind, k := range r.Assign {
		for resource := coloring.Resource(1); int(resource) <= k.Count; resource++ {
			valid = valid && r.holds(kind, resource) && (k.Changeover == nil || r.takeTurns(k.Changeover, resource, func(node int) bool { return r.loadOn(kind, node, resource) >= 0 }))
		}
		for _, rule := range k.Rules {
			valid = valid && r.ruleCost(kind, &rule) == 0
		}
		for _, soft := range k.Penalties {
			penalty += r.kindCost(kind, soft)
		}
	}
	return valid, penalty
}

// excess sums the units over the limit of a rule's one group.
func (r reading) excess(rule *coloring.Rule) (excess float64) {
	for end := 1; end <= r.MaxColors; end++ {
		present, inWindow := 0, 0
		for _, m := range rule.Groups[0] {
			at := func(place int) bool {
				if rule.By != nil {
					return int(rule.By[r.Coloring[m.Node]-1]) == place
				}
				return r.occupies(m.Node, coloring.Color(place))
			}
			if at(end) {
				present += max(m.Load, 1)
			}
			if at(end) || rule.Window == 2 && at(end-1) {
				inWindow += max(m.Load, 1)
			}
		}
		excess += float64(max(min(present, inWindow-rule.AtMost[0]), 0))
	}
	return excess
}

// loadOn is -1 for a node that is not on a resource.
func (r reading) loadOn(kind, node int, resource coloring.Resource) float64 {
	for _, part := range r.Assignment[kind][node] {
		if part.Resource == resource {
			return part.Load
		}
	}
	return -1
}

func (r reading) guests(kind int, resource coloring.Resource, color coloring.Color) (nodes []int) {
	for node := range r.Coloring {
		if r.occupies(node, color) && r.loadOn(kind, node, resource) >= 0 {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func (r reading) holds(kind int, resource coloring.Resource) bool {
	k := r.Assign[kind]
	for color := coloring.Color(1); int(color) <= r.MaxColors; color++ {
		guests, load := r.guests(kind, resource, color), 0.0
		for _, node := range guests {
			if load += r.loadOn(kind, node, resource); slices.Contains(k.Closed[resource-1], color) || len(guests) > 1 && (k.Capacities == nil || k.Alone[node]) {
				return false
			}
		}
		if k.Capacities != nil && load > k.Capacities[resource-1] {
			return false
		}
	}
	return true
}

// takeTurns walks through the colors, and remembers the node that was there last.
func (r reading) takeTurns(c *coloring.Changeover, resource coloring.Resource, isThere func(node int) bool) bool {
	latest, idle := -1, 0
	for color := coloring.Color(1); int(color) <= r.MaxColors; color++ {
		present := -1
		for node := range r.Coloring {
			if isThere(node) && r.occupies(node, color) {
				if present >= 0 {
					return false
				}
				present = node
			}
		}
		switch {
		case present < 0:
			idle++
		case latest >= 0 && latest != present && idle < changeoverTime(c, resource, c.Families[latest], c.Families[present]):
			return false
		default:
			latest, idle = present, 0
		}
	}
	return true
}

func changeoverTime(c *coloring.Changeover, resource coloring.Resource, from, to int) int {
	if c.Times == nil && from != to {
		return c.Time
	}
	times := map[coloring.Resource]int{}
	for _, row := range c.Times {
		if row.From == from && row.To == to {
			times[row.Resource] = max(times[row.Resource], row.Time)
		}
	}
	if own, has := times[resource]; has {
		return own
	}
	return times[0]
}

// ruleCost reads the rules on resources that randomResourced draws.
func (r reading) ruleCost(kind int, rule *coloring.Rule) (cost float64) {
	value := func(part coloring.Part) float64 {
		if rule.By != nil {
			return rule.By[part.Resource-1]
		}
		return float64(part.Resource)
	}
	for _, pair := range rule.Pairs {
		for _, a := range r.Assignment[kind][pair.Node] {
			for _, b := range r.Assignment[kind][pair.Other] {
				if (value(a) == value(b)) != (rule.Kind == coloring.Together) {
					cost = pair.Weight
				}
			}
		}
	}
	for resource := 1; rule.AtMost != nil && resource <= r.Assign[kind].Count; resource++ {
		units := 0
		for _, m := range rule.Groups[0] {
			if r.loadOn(kind, m.Node, coloring.Resource(resource)) >= 0 {
				units += max(m.Load, 1)
			}
		}
		cost += 2 * float64(max(units-rule.AtMost[0], 0))
	}
	return cost
}

func (r reading) kindCost(kind int, penalty coloring.Penalty) (cost float64) {
	if penalty.Rule != nil {
		return r.ruleCost(kind, penalty.Rule)
	}
	for node, parts := range r.Assignment[kind] {
		for i, part := range parts {
			switch {
			case penalty.ColorCosts != nil:
				cost += penalty.ColorCosts[part.Resource-1] * penalty.Weights[node]
			case penalty.Split && i > 0, penalty.Change && i == 0 && r.hasLeft(kind, node):
				cost++
			}
		}
	}
	for cell := 0; penalty.Mixed != nil && cell < r.MaxColors*r.Assign[kind].Count; cell++ {
		values := map[int]bool{-1: true}
		for _, node := range r.guests(kind, coloring.Resource(1+cell/r.MaxColors), coloring.Color(1+cell%r.MaxColors)) {
			values[penalty.Mixed[node]] = true
		}
		cost += math.Max(float64(len(values)-2), 0)
	}
	return cost
}

func (r reading) hasLeft(kind, node int) bool {
	stored, parts := r.Assign[kind].Stored[node], r.Assignment[kind][node]
	return len(stored) > 0 && len(parts) > 0 && (len(parts) > 1 || parts[0].Resource != stored[0])
}

func (r reading) withinChanges() bool {
	changes := 0
	for node, color := range r.Coloring {
		changed := r.Stored[node] != coloring.None && r.Stored[node] != color
		for kind := range r.Assign {
			changed = changed || r.hasLeft(kind, node)
		}
		if changed {
			changes++
		}
	}
	return r.MaxChanges == nil || changes <= *r.MaxChanges
}

func (r reading) rank(penalty float64) rank {
	switch r.Minimize {
	case coloring.Count:
		return rank{r.Coloring.Count(), penalty}
	case coloring.Span:
		return rank{int(r.bare.Highest(r.Coloring)), penalty}
	}
	return rank{0, penalty}
}
