package network

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/model"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

const (
	// maxWholeDomain is the most colors that a node without a list gets all of. The nodes share that one list.
	maxWholeDomain = 4096
	// Of more colors, each such node gets a sample, and those that it has or prefers. The samples of all nodes hold about
	// sampledCells colors, and each at least minSample.
	sampledCells, minSample = 1 << 22, 32
)

// domains works out which colors each node may have.
type domains struct {
	*Network
	problem *spec.Problem
	spec.Scope
	// count is how many first colors there are, and base holds those that every node without a list gets.
	count int
	base  []int32
	// known lets variables with the same values share them.
	known map[uint64][]int32
}

// newDomains also says whether the network is Complete.
func newDomains(n *Network, p *spec.Problem, scope spec.Scope) *domains {
	d := &domains{Network: n, problem: p, Scope: scope, known: map[uint64][]int32{}}
	count, nth := int(n.Colors), func(i int) int32 { return int32(i) + 1 }
	if scope.Open != nil {
		count, _ = slices.BinarySearch(scope.Open, n.Colors+1)
		d.Open, nth = scope.Open[:count], func(i int) int32 { return scope.Open[i] }
	}
	size := count
	if d.count, n.Complete = count, true; count > maxWholeDomain && !scope.Whole {
		size = min(max(sampledCells/max(p.Nodes(), 1), minSample), maxWholeDomain/4)
		for node := range p.Nodes() {
			n.Complete = n.Complete && p.Choices(node) != nil
		}
	}
	// A sample has the lowest colors, colors from all over the palette, and the cheapest.
	d.base = make([]int32, size)
	for i := range size {
		if low := size / 2; i < low || size == count {
			d.base[i] = nth(i)
		} else {
			d.base[i] = nth(low + int(int64(i-low)*int64(count-1-low)/int64(size-1-low)))
		}
	}
	if size < count {
		d.base = d.usable(append(d.base, d.cheapestColors(size/4)...))
	}
	return d
}

func (d *domains) cheapestColors(count int) []int32 {
	var costs []float64 // by color, from 1; the entries after the longest list stand for all colors that are free
	for _, cost := range d.nodeCosts {
		costs = append(costs, make([]float64, max(len(cost.ByColor)-len(costs), 0))...)
		for i, amount := range cost.ByColor {
			costs[i] += amount
		}
	}
	costs = append(costs, make([]float64, count)...)
	colors := d.usable(model.Range(len(costs)))
	slices.SortStableFunc(colors, func(a, b int32) int { return cmp.Compare(costs[a-1], costs[b-1]) })
	return colors[:min(count, len(colors))]
}

func (d *domains) exists(color int32) bool {
	if d.Open == nil {
		return color >= 1 && color <= d.Colors
	}
	_, open := slices.BinarySearch(d.Open, color)
	return open
}

// usable keeps, in place and in increasing order, the distinct colors that exist.
func (d *domains) usable(colors []int32) []int32 {
	colors = slices.DeleteFunc(colors, func(color int32) bool { return !d.exists(color) })
	return lists.Distinct(colors)
}

// latestStart returns the highest first color with which all the nodes end in time.
func (d *domains) latestStart(nodes []int32) int32 {
	latest, highest := d.Colors, min(cmp.Or(d.Scope.Highest, d.Colors), d.Colors)
	for _, node := range nodes {
		latest = min(latest, highest-d.Durations.Of(node)+1)
	}
	return latest
}

// crosses reports whether any of the nodes runs across a boundary from a first color.
func (d *domains) crosses(nodes []int32, first int32) bool {
	return d.problem.Boundaries != nil && slices.ContainsFunc(nodes, func(node int32) bool { return d.problem.Boundaries.Crossed(first, d.Durations.Last(node, first)) != 0 })
}

// of returns the first colors that all the nodes may have, in increasing order, and whether they are only a sample.
func (d *domains) of(nodes []int32) (colors []int32, sampled bool) {
	if colors, sampled = d.listed(nodes); d.Durations != nil {
		fitting, _ := slices.BinarySearch(colors, d.latestStart(nodes)+1)
		colors = colors[:fitting:fitting]
	}
	if d.problem.Boundaries != nil {
		colors = d.share(slices.DeleteFunc(slices.Clone(colors), func(color int32) bool { return d.crosses(nodes, color) }))
	}
	return colors, sampled
}

// listed is of, whatever the durations.
func (d *domains) listed(nodes []int32) (colors []int32, sampled bool) {
	if joint := d.problem.JointChoices(nodes); joint != nil {
		return d.share(d.usable(joint)), false
	}
	if d.Complete {
		return d.base, false
	}
	colors = slices.Clone(d.base)
	for _, node := range nodes {
		colors = d.appendOwnColors(colors, node)
	}
	return d.share(d.usable(colors)), true
}

// appendOwnColors appends those that a node has in a plan, or prefers.
func (d *domains) appendOwnColors(colors []int32, node int32) []int32 {
	for _, plan := range append(slices.Clip(d.Plans), d.Stored) {
		if plan != nil {
			colors = append(colors, plan[node])
		}
	}
	for _, cost := range d.nodeCosts {
		colors = append(colors, cost.Wishes(node)...)
	}
	return colors
}

// share returns an earlier list with the same colors, if it knows one.
func (d *domains) share(colors []int32) []int32 {
	hash := hashOf(colors)
	if !slices.Equal(d.known[hash], colors) {
		d.known[hash] = slices.Clip(colors)
	}
	return d.known[hash]
}

func hashOf(list []int32) uint64 {
	hash := uint64(len(list))
	for _, entry := range list {
		hash = (hash ^ uint64(entry)) * 0x9e3779b97f4a7c15
	}
	return hash
}
