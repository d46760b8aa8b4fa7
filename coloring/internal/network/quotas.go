package network

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// Quotas holds distinct quotas, and knows those of each node. A hard one has the weight 1.
type Quotas struct {
	All []rule.Quota
	// Node i is in those that indexes lists from offsets[i] to offsets[i+1].
	offsets []int
	indexes []int32
	// axes is set if a Tally keeps counts, with stride of them for each quota.
	axes   []axis
	stride int
}

// Of returns the indexes of a node's quotas.
func (q *Quotas) Of(node int32) []int32 {
	if q.All == nil {
		return nil
	}
	return q.indexes[q.offsets[node]:q.offsets[node+1]]
}

// collectQuotas makes one of those that differ only in weight, as those of students who sit the same exams do.
func (n *Network) collectQuotas(nodes int, quotas []rule.Quota, hard bool) Quotas {
	type key struct {
		hash   uint64
		limit  int
		window int32
		scale  *rule.Scale
	}
	var q Quotas
	known := map[key]int{}
	for _, quota := range quotas {
		k := key{hashOf(quota.Nodes), quota.Limit, quota.Window, quota.Scale}
		if i, found := known[k]; found && slices.Equal(q.All[i].Nodes, quota.Nodes) && slices.Equal(q.All[i].Loads, quota.Loads) {
			q.All[i].Weight += quota.Weight
		} else if hard || quota.Weight > 0 {
			known[k], q.All = len(q.All), append(q.All, quota)
		}
	}
	if q.All == nil {
		return q
	}
	var members, owners []int32
	for i, quota := range q.All {
		if hard {
			q.All[i].Weight = 1
		}
		for _, node := range quota.Nodes {
			members, owners = append(members, node), append(owners, int32(i))
		}
	}
	q.indexes, q.offsets = lists.Group(members, nodes)
	for i, member := range q.indexes {
		q.indexes[i] = owners[member]
	}
	q.findAxes(n.Colors, n.Durations)
	return q
}

// Penalty returns what the quotas cost, given each node's color or 0.
func (q *Quotas) Penalty(colors []int32) float64 {
	sum := 0.0
	for i := range q.All {
		sum += q.All[i].Weight * q.All[i].Excess(colors)
	}
	return sum
}

// work is about the number of arcs that take as long to look at as a node's shares in its quotas do.
func (q *Quotas) work(node int32) int {
	work := 0
	for _, i := range q.Of(node) {
		work += 2 + len(q.All[i].Nodes)/2
	}
	return work
}
