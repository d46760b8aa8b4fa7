package arrange

import (
	"maps"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/matching"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// pinFaults is what a node counts for in the wrong color if it has only one. It cannot give way, so others have to.
const pinFaults = 4

// A class has what the rules ask of its nodes together.
type class struct {
	// color is 0 if it has none.
	color int32
	// listFaults is what its pins and lists cost in a color that none of them has, and spared what a color takes off that.
	listFaults int32
	spared     map[int32]int32
	// longest is the greatest duration of its nodes.
	longest int32
	load    float64
	links   []link
	quotas  []int32
}

// A link stands for the pairs of one relation between two classes.
type link struct {
	other, relation int32
	pairs           float64
	// first says that the relation takes the color of the link's own class first.
	first bool
}

// gather sums up the rules by class, and reports whether the meter let it finish.
func (a *arrangement) gather(meter *sched.Meter) bool {
	p := a.problem
	for node, number := range a.Classes {
		c, choices := &a.classes[number], p.Choices(node)
		if !meter.Spend(10 + 20*len(choices)) {
			return false
		}
		weight := p.Weights.Of(int32(node))
		c.load, c.longest = c.load+weight, max(c.longest, p.Durations.Of(int32(node)))
		if a.meanWeight += weight / float64(len(a.Classes)); choices != nil {
			c.addList(choices)
		}
	}
	for index, quota := range p.Quotas {
		for _, number := range lists.Distinct(lists.Pick(a.Classes, quota.Nodes)) {
			if quota.Scale != nil || !quota.IsPlain() { // or else no permutation changes its excess
				a.classes[number].quotas = append(a.classes[number].quotas, int32(index))
			}
		}
		if !meter.Spend(quotaWork(&quota)) {
			return false
		}
	}
	return a.gatherLinks(meter)
}

func (c *class) addList(choices []int32) {
	faults := int32(1)
	if len(choices) == 1 {
		faults = pinFaults
	}
	if c.listFaults += faults; c.spared == nil {
		c.spared = map[int32]int32{}
	}
	for _, color := range choices {
		c.spared[color] += faults
	}
}

func (a *arrangement) gatherLinks(meter *sched.Meter) bool {
	at := map[pair][2]int{} // the index of a link in each of its classes
	for _, nodes := range a.pairs {
		if !meter.Spend(40) {
			return false
		}
		key := pair{a.Classes[nodes.u], a.Classes[nodes.v], nodes.relation}
		if key.u == key.v {
			continue
		}
		u, v := &a.classes[key.u], &a.classes[key.v]
		index, found := at[key]
		if !found {
			index = [2]int{len(u.links), len(v.links)}
			at[key] = index
			u.links = append(u.links, link{other: key.v, relation: key.relation, first: true})
			v.links = append(v.links, link{other: key.u, relation: key.relation})
		}
		u.links[index[0]].pairs++
		v.links[index[1]].pairs++
	}
	return true
}

// match gives the classes the colors that suit their pins and lists best, and otherwise the lowest.
func (a *arrangement) match() {
	rows, place := make([]matching.Row, min(len(a.classes)-1, len(a.Colors))), lists.NewNumbering(a.Colors)
	for i := range rows {
		spared := a.classes[i+1].spared
		for _, color := range slices.Sorted(maps.Keys(spared)) {
			if column := place.Of(color) - 1; column >= 0 {
				rows[i].Edges = append(rows[i].Edges, matching.Edge{Column: column, Gain: spared[color]})
			}
		}
	}
	for i, column := range matching.Assign(rows, len(a.Colors)) {
		a.classes[i+1].color, a.classAt[column] = a.Colors[column], int32(i)+1
	}
}

// ownFaults returns what a class breaks in its color, whatever the others have. A load above the capacity counts in nodes.
func (a *arrangement) ownFaults(c *class) float64 {
	p, last := a.problem, c.color+c.longest-1
	faults := float64(max(c.listFaults-c.spared[c.color], 0))
	if last > a.Highest || p.Boundaries.Crossed(c.color, last) != 0 {
		faults += pinFaults
	}
	if own := []int32{c.color}; p.Overloads(c.load, own) {
		faults += math.Ceil((c.load - p.CapacityOf(own)) / a.meanWeight)
	}
	return faults
}

// faultsOf adds to ownFaults the pairs that a class breaks with those that have a color. Without one it has no faults.
func (a *arrangement) faultsOf(c *class) float64 {
	if c.color == 0 {
		return 0
	}
	faults := a.ownFaults(c)
	for _, l := range c.links {
		switch other := a.classes[l.other].color; {
		case other == 0:
		case l.first:
			faults += l.pairs * a.relations[l.relation].Cost(c.color, other)
		default:
			faults += l.pairs * a.relations[l.relation].Cost(other, c.color)
		}
	}
	return faults
}

// excessOf returns that of a quota under the colors that the classes have.
func (a *arrangement) excessOf(index int32) float64 {
	quota := &a.problem.Quotas[index]
	for _, node := range quota.Nodes {
		a.plan[node] = a.classes[a.Classes[node]].color
	}
	return quota.Excess(a.plan)
}

func quotaWork(quota *rule.Quota) int { return 50 + 30*len(quota.Nodes) }

// workOf is that of pricing one class's part in a swap.
func (a *arrangement) workOf(c *class) int {
	work := 50 + 20*len(c.links)
	for _, index := range c.quotas {
		work += quotaWork(&a.problem.Quotas[index])
	}
	return work
}

// isBound reports whether a class's color matters to any rule.
func (a *arrangement) isBound(c *class) bool {
	return c.listFaults > 0 || c.longest > 1 || len(c.links)+len(c.quotas) > 0 || a.problem.Capacities != nil
}
