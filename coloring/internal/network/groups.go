package network

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// Groups holds the large groups of the penalties. Their pairs are not among the soft arcs, so a search that reads those
// arcs itself must add State.GroupCost or State.PriceGroups, or else decline a network that has Any.
type Groups struct {
	all []group
	// members has those of one group after another, each group's from the lightest.
	members []member
	// Node i is the members that indexes lists from offsets[i] to offsets[i+1].
	offsets []int
	indexes []int32
}

type group struct {
	set *rule.Pairs
	*points
	// Its members are those from first up to end.
	first, end int32
	// kinds has a member for each distinct gap and duration. Members of one kind differ in nothing but weight.
	kinds []rule.Member
	// relation is that of two members of the first kind.
	relation rule.Relation
	weighted bool
}

type member struct {
	node, group, kind int32
	weight            float64
}

// Any reports whether there is a group.
func (g *Groups) Any() bool { return g.all != nil }

// Has reports whether a node is in a group.
func (g *Groups) Has(node int32) bool { return len(g.of(node)) > 0 }

func (g *Groups) of(node int32) []int32 {
	if g.all == nil {
		return nil
	}
	return g.indexes[g.offsets[node]:g.offsets[node+1]]
}

// collectGroups leaves out those that weigh nothing.
func collectGroups(nodes int, colors int32, sets []rule.Pairs) (g Groups) {
	for i := range sets {
		if sets[i].Groups == nil {
			continue
		}
		points := newPoints(&sets[i], colors)
		for _, members := range sets[i].Groups {
			members = slices.Clone(members)
			if slices.SortStableFunc(members, func(a, b rule.Member) int { return cmp.Compare(a.Weight, b.Weight) }); members[len(members)-1].Weight > 0 {
				g.add(&sets[i], points, members)
			}
		}
	}
	if g.Any() {
		g.indexes, g.offsets = lists.Group(lists.Map(g.members, func(m member) int32 { return m.node }), nodes)
	}
	return g
}

// add takes the members from the lightest.
func (g *Groups) add(set *rule.Pairs, points *points, members []rule.Member) {
	added := group{set: set, points: points, first: int32(len(g.members)), weighted: members[0].Weight < members[len(members)-1].Weight}
	known := map[rule.Terms]int32{}
	for _, m := range members {
		terms := set.Of(set.PairOf(m, m)).Terms
		kind, found := known[terms]
		if !found {
			kind = int32(len(added.kinds))
			added.kinds, known[terms] = append(added.kinds, m), kind
		}
		g.members = append(g.members, member{m.Node, int32(len(g.all)), kind, m.Weight})
	}
	added.end, added.relation = int32(len(g.members)), set.Of(set.PairOf(members[0], members[0]))
	g.all = append(g.all, added)
}

// cost returns what a pair of weight 1 costs, given the kinds and the colors of its members.
func (g *group) cost(kind, otherKind, color, otherColor int32) float64 {
	if kind|otherKind == 0 {
		return g.relation.Cost(color, otherColor)
	}
	relation := g.set.Of(g.set.PairOf(g.kinds[kind], g.kinds[otherKind]))
	return relation.Cost(color, otherColor)
}

// Penalty returns what the groups cost, given each node's color or 0.
func (g *Groups) Penalty(colors []int32) (sum float64) {
	t := g.newTally()
	for i, m := range g.members {
		if color := colors[m.node]; color != 0 {
			sum += t.memberCost(int32(i), color, 0)
			t.countMember(int32(i), color, 1)
		}
	}
	return sum
}

// work is about the number of arcs that take as long to look at as a node's cost in its groups does.
func (g *Groups) work(node int32) (work int) {
	for _, m := range g.of(node) {
		group := &g.all[g.members[m].group]
		size, points := int(group.end-group.first), int(group.count)
		perPoint := size/points + 1
		cells := min(min(2*int(group.reach)+1, points)*min(len(group.kinds), perPoint), size)
		work += 2 + cells*(2+2*oneIf(len(group.kinds) > 1)+bits.Len(uint(perPoint))*oneIf(group.weighted))
	}
	return work
}
