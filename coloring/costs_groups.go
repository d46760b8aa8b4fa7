package coloring

import (
	"cmp"
	"slices"
)

// A largeGroup is one of a penalty's, with what a coloring costs in it.
type largeGroup struct {
	penalty int
	members []Member
	// byNode holds each member's index.
	byNode map[int32]int
	// By member, shares holds what all its pairs cost, and dearest what the costliest of them does.
	shares, dearest []float64
}

// withoutLargeGroups takes them out of the penalties, and prices them.
func (p Problem) withoutLargeGroups(colors Coloring) (rest Problem, groups []largeGroup) {
	p.Penalties = slices.Clone(p.Penalties)
	for i, penalty := range p.Penalties {
		if penalty.Rule == nil {
			continue
		}
		rule, large := penalty.Rule.splitLarge()
		p.Penalties[i].Rule = &rule
		for _, members := range large {
			groups = append(groups, p.priceGroup(i, members, colors))
		}
	}
	return p, groups
}

func (p *Problem) priceGroup(penalty int, members []Member, colors Coloring) largeGroup {
	g := largeGroup{penalty, members, make(map[int32]int, len(members)), make([]float64, len(members)), make([]float64, len(members))}
	for i, member := range members {
		g.byNode[int32(member.Node)] = i
	}
	for cells := range p.costlyCells(&p.Penalties[penalty], members, colors) {
		charge := func(own, others []Member) {
			for member, share := range cells.shares(own, others) {
				i := g.byNode[int32(member.Node)]
				g.shares[i], g.dearest[i] = g.shares[i]+share, max(g.dearest[i], cells.unit*max(member.Weight, others[len(others)-1].Weight))
			}
		}
		if charge(cells.a, cells.b); !cells.same {
			charge(cells.b, cells.a)
		}
	}
	return g
}

// costIn returns the part of a group's cost that falls on a node or a pair.
func (p *Problem) costIn(g *largeGroup, s subject, colors Coloring) float64 {
	i, hasNode := g.byNode[s.node]
	j, hasOther := g.byNode[s.other]
	switch {
	case !hasNode || !hasOther:
		return 0
	case i == j:
		return g.shares[i]
	}
	return p.costBetween(g, i, j, colors)
}

// addGroupCosts adds to each pair what it costs in the groups.
func (p *Problem) addGroupCosts(pairs []subjectCost, groups []largeGroup, colors Coloring) {
	groupsOf := map[int32][]*largeGroup{}
	for i := range groups {
		for node := range groups[i].byNode {
			groupsOf[node] = append(groupsOf[node], &groups[i])
		}
	}
	for i, pair := range pairs {
		for _, g := range groupsOf[pair.node] {
			pairs[i].amount += p.costIn(g, pair.subject, colors)
		}
	}
}

func (p *Problem) costBetween(g *largeGroup, i, j int, colors Coloring) float64 {
	penalty := &p.Penalties[g.penalty]
	pair, backGap := penalty.Rule.pairOf(g.members[i], g.members[j])
	return pair.Weight * p.pairCost(penalty, pair, backGap, colors)
}

// costliestPairs returns up to limit pairs of a group, which are those that come first by compareCosts.
//
// Rank the members by their costliest pairs, and then by node. Each member that ranks above the lower node of a pair is in
// another pair that comes before it, so the pairs of the first 2×limit members are all that need a look.
func (p *Problem) costliestPairs(g *largeGroup, colors Coloring, limit int) (top []subjectCost) {
	ranked := make([]int, len(g.members))
	for i := range ranked {
		ranked[i] = i
	}
	slices.SortFunc(ranked, func(i, j int) int {
		return cmp.Or(cmp.Compare(g.dearest[j], g.dearest[i]), g.members[i].Node-g.members[j].Node)
	})
	var worst subjectCost // no pair that comes after it is among the first
	for rank, i := range ranked {
		if rank/2 >= limit || g.dearest[i] == 0 || g.dearest[i] < worst.amount {
			break
		}
		for _, j := range ranked[rank+1:] {
			c := subjectCost{subjectOf(g.members[i].Node, g.members[j].Node), g.dearest[j]}
			if compareCosts(c, worst) >= 0 {
				break
			}
			if c.amount = p.costBetween(g, i, j, colors); compareCosts(c, worst) >= 0 {
				continue
			}
			if top = append(top, c); len(top)/2 >= limit {
				top = costliest(top, limit)
				worst = top[limit-1]
			}
		}
	}
	return costliest(top, limit)
}
