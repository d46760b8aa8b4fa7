package shop

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/schedule/disjunctive"
)

// A table of setups may have this many entries, or a few for each separation.
const fewSetups, setupsPerSeparation = 1 << 22, 4

// A jobShop is a model split in two: the machines, arcs, releases, deadlines, boundaries and setups, which package disjunctive
// takes, and the side rules, which are all others.
type jobShop struct {
	model *Model
	shop  *disjunctive.Shop
	// side has no ties, and of the resources and separations only those that the shop has not.
	side *Model
	// touched lists the nodes to which side gives a resource, a separation, a link, a quota or a list with a hole.
	touched []int32
	// whole says that there are no side rules, apart from a limit on changes. Central says that the shop is worth a search
	// even if there are, since most nodes are on its machines.
	whole, central bool
}

// jobShop returns nil if the times are too large for one.
func (m *Model) jobShop() *jobShop {
	side, nodes := *m.withoutTies(), len(m.duration)
	s := &disjunctive.Shop{
		Durations: lists.Convert[int32](m.duration), Releases: lists.Convert[int32](side.release), Deadlines: make([]int32, nodes),
		Successors: make([][]disjunctive.Arc, nodes), Order: side.tasks,
	}
	longestPath := slices.Max(side.release)
	for _, color := range m.problem.Boundaries {
		s.Boundaries, longestPath = append(s.Boundaries, int32(m.time(color))), max(longestPath, m.time(color))
	}
	if m.delivery != nil {
		s.Deliveries, longestPath = lists.Convert[int32](m.delivery), longestPath+slices.Max(m.delivery)
	}
	for node, duration := range m.duration {
		s.Deadlines[node] = int32(min(side.deadline[node], disjunctive.NoDeadline))
		longest := duration
		for _, a := range side.successors[node] {
			if a.lag >= duration { // the others come with a link
				s.Successors[node], longest = append(s.Successors[node], disjunctive.Arc{Operation: a.node, Wait: int32(a.lag - duration)}), max(longest, a.lag)
			}
		}
		for _, apart := range m.separations[node] {
			longest = max(longest, int(apart.ahead))
		}
		for _, u := range m.uses[node] {
			longest = max(longest, u.length)
		}
		longestPath += longest
	}
	machineOf, idle := side.takeMachines(s)
	side.takeSetups(s, machineOf)
	addIdleTimes(s, idle)
	j, onMachines := &jobShop{model: m, shop: s, side: &side}, 0
	for node := range int32(nodes) {
		if len(side.uses[node])+len(side.separations[node])+len(side.links[node])+len(side.quotas[node])+len(side.choices[node]) > 0 {
			j.touched = append(j.touched, node)
		}
		if machineOf[node] >= 0 || m.duration[node] == 0 {
			onMachines++
		}
	}
	j.whole = j.touched == nil && m.ties == nil && side.lags == nil && !m.problem.LimitsColors()
	j.central = m.problem.Durations != nil && 2*onMachines >= nodes && longestPath <= disjunctive.LongestWithCuts
	if longestPath > math.MaxInt32/2 {
		return nil
	}
	s.Prepare()
	return j
}

// withBoundariesAside returns the job shop in which they are side rules, or nil if there are none, or if even the shortest
// schedule passes too many for cuts. A boundary bends the paths by which moves are priced, so a search often does better without a few.
func (j *jobShop) withBoundariesAside() *jobShop {
	const maxCrossings = 64
	if j.shop.Boundaries == nil || !j.central {
		return nil
	}
	shortest := j.model.withoutTies().bounds().Span / j.model.unit
	if passed, _ := slices.BinarySearch(j.shop.Boundaries, int32(shortest)); passed*len(j.shop.Machines) > maxCrossings {
		return nil
	}
	aside, shop := *j, *j.shop
	shop.Boundaries = nil
	aside.shop, aside.touched, aside.whole = shop.Prepare(), lists.Identity[int32](len(shop.Durations)), false
	return &aside
}

// withSideRules returns the shop for a search toward a goal, with the limit on changes among its side rules or without it.
func (j *jobShop) withSideRules(g goal, limit sched.Limit, limitsChanges bool) *disjunctive.Shop {
	if j.whole && !limitsChanges && (!g.penalty || j.model.onlyLateness()) {
		return j.shop
	}
	shop, tied := *j.shop, slices.Sorted(maps.Keys(j.model.ties))
	shop.NewSideRules = func() disjunctive.SideRules {
		return &sideRules{
			schedule: j.side.newSchedule(), whole: j.model.newSchedule(), goal: g, limit: limit,
			touched: slices.Clone(j.touched), tied: tied, limitsChanges: limitsChanges,
		}
	}
	return &shop
}

// takeMachines moves to a shop the resources that take one node at a time, as far as they share no nodes. It returns the index
// there of each node's machine, or -1, and the time for which each machine stays idle after an operation.
func (m *Model) takeMachines(s *disjunctive.Shop) (machineOf, idle []int32) {
	// One worker at many machines shares more of its nodes than any of those does, and a job has its order already.
	doubt, extra := make([]float64, len(m.resources)), make([]int32, len(m.resources))
	for node, uses := range m.uses {
		for _, u := range uses {
			r := &m.resources[u.resource]
			extra[u.resource] = int32(u.length - m.duration[node]) // which is the same for all its nodes
			if r.capacity != 1 || len(r.free) > 1 || u.demand != 1 {
				doubt[u.resource] = math.Inf(1)
			}
			doubt[u.resource] += float64(len(uses)-1) / float64(len(r.nodes))
			if len(uses) > 1 && slices.ContainsFunc(m.successors[node], func(a arc) bool { return m.usesResource(a.node, u.resource) }) {
				doubt[u.resource] += 1 / float64(len(r.nodes))
			}
		}
	}
	machineOf, taken := slices.Repeat([]int32{-1}, len(m.uses)), make([]bool, len(m.resources))
	for _, i := range slices.SortedStableFunc(slices.Values(lists.Identity[int](len(doubt))), func(a, b int) int { return cmp.Compare(doubt[a], doubt[b]) }) {
		nodes := m.resources[i].nodes
		if taken[i] = !math.IsInf(doubt[i], 1) && !slices.ContainsFunc(nodes, func(node int32) bool { return machineOf[node] >= 0 }); taken[i] {
			for _, node := range nodes {
				machineOf[node] = int32(len(s.Machines))
			}
			s.Machines, idle = append(s.Machines, nodes), append(idle, extra[i])
		}
	}
	m.uses = lists.Map(m.uses, func(uses []use) []use {
		return slices.DeleteFunc(slices.Clone(uses), func(u use) bool { return taken[u.resource] })
	})
	return machineOf, idle
}

func (m *Model) usesResource(node, resource int32) bool {
	return slices.ContainsFunc(m.uses[node], func(u use) bool { return u.resource == resource })
}

// takeSetups moves to a shop the separations within its machines, unless they are too few for a table.
func (m *Model) takeSetups(s *disjunctive.Shop, machineOf []int32) {
	setups, entries := 0, 0
	for node, machine := range machineOf {
		if machine < 0 {
			continue
		}
		entries += len(s.Machines[machine])
		for _, apart := range m.separations[node] {
			if machineOf[apart.other] == machine {
				setups++
			}
		}
	}
	if setups == 0 || entries > fewSetups+setupsPerSeparation*setups {
		return
	}
	all := m.separations
	s.Setups, m.separations = make([][]int32, len(machineOf)), make([][]separation, len(machineOf))
	for node, machine := range machineOf {
		var operations []int32
		if machine >= 0 {
			operations = s.Machines[machine]
		}
		s.Setups[node] = make([]int32, len(operations))
		for _, apart := range all[node] {
			if slot, found := slices.BinarySearch(operations, apart.other); found {
				s.Setups[node][slot] = max(s.Setups[node][slot], apart.ahead-s.Durations[node])
			} else {
				m.separations[node] = append(m.separations[node], apart)
			}
		}
	}
}

// changeLimit states the limit on changes in time.
func (m *Model) changeLimit() disjunctive.ChangeLimit {
	p := m.problem
	stored := lists.Map(m.times(p.Stored), func(start int) int32 { return int32(start + 1) })
	return disjunctive.ChangeLimit{Stored: stored, Sites: p.Sites, Most: *p.MaxChanges}
}

// dues states the due dates in time.
func (m *Model) dues() []disjunctive.Due {
	var dues []disjunctive.Due
	for _, cost := range m.problem.NodeCosts {
		for node, latest := range cost.LatestStart {
			due := disjunctive.Due{Operation: int32(node), End: (latest-1)/float64(m.unit) + float64(m.duration[node]), Weight: cost.Weights.Of(int32(node))}
			if due.Weight > 0 && due.End < float64(m.horizon) {
				dues = append(dues, due)
			}
		}
	}
	return dues
}
