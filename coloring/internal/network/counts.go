package network

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// A state counts the nodes of each quota in each window, if there are at most maxCounts of those and no node lies in more
// than maxWindows. A move then costs a step for each window, where it would otherwise look at all of a quota's nodes.
const maxCounts, maxWindows = 1 << 23, 32

// An axis is the places or values of a run of quotas that have one scale and one window. They are numbered from 0, and each
// is the end of a window.
type axis struct {
	// end is one past the index of the run's last quota.
	end    int32
	points int
	window int
	// With a scale, pointOf holds each color's point, and windows how many windows hold each point: its own and the next
	// ones, which go around a circle.
	pointOf, windows []int32
}

// A count is about one window of one quota.
type count struct {
	// room is the limit less the nodes in the window, and present counts those at its end.
	room, present int32
}

func (c count) excess() int { return int(max(min(c.present, -c.room), 0)) }

// findAxes leaves axes nil if the counts would be too many, or if a node counts for more than one.
func (q *Quotas) findAxes(colors int32, durations rule.Durations) {
	if colors > maxWholeDomain || slices.ContainsFunc(q.All, func(quota rule.Quota) bool { return quota.Loads != nil }) {
		return
	}
	var axes []axis
	for i := range q.All {
		quota := &q.All[i]
		if i == 0 || quota.Scale != q.All[i-1].Scale || quota.Window != q.All[i-1].Window {
			axes = append(axes, newAxis(quota, colors))
		}
		a := &axes[len(axes)-1]
		if a.end, q.stride = int32(i)+1, max(q.stride, a.points); len(q.All)*q.stride > maxCounts {
			return
		}
	}
	for node := range int32(len(q.offsets) - 1) {
		for i := range axes {
			if a := &axes[i]; a.window > maxWindows || a.pointOf == nil && int(durations.Of(node))+a.window-1 > maxWindows {
				return
			}
		}
	}
	q.axes = axes
}

func newAxis(quota *rule.Quota, colors int32) axis {
	a := axis{points: int(colors), window: int(quota.Window)}
	if quota.Scale == nil {
		return a
	}
	values := make([]float64, colors)
	for i := range values {
		values[i] = quota.Point(int32(i) + 1)
	}
	points := slices.Compact(slices.Sorted(slices.Values(values)))
	a.points, a.window, a.pointOf, a.windows = len(points), 0, make([]int32, colors+1), make([]int32, len(points))
	for i, value := range values {
		point, _ := slices.BinarySearch(points, value)
		a.pointOf[i+1] = int32(point)
	}
	for i, point := range points {
		windows := 1
		for windows < len(points) && windows <= maxWindows && quota.InWindow(point, points[(i+windows)%len(points)]) {
			windows++
		}
		a.windows[i], a.window = int32(windows), max(a.window, windows)
	}
	return a
}

// cover returns the first window that holds a node, how many do, and at the ends of how many of those it lies.
func (a *axis) cover(color, duration int32) (first, windows, present int) {
	if a.pointOf != nil {
		point := a.pointOf[color]
		return int(point), int(a.windows[point]), 1
	}
	return int(color) - 1, min(int(duration)+a.window-1, a.points-int(color)+1), int(duration)
}

// take splits off the quotas that are on the axis from the front of a list.
func (a *axis) take(indexes []int32) (own, rest []int32) {
	if len(indexes) == 0 || indexes[len(indexes)-1] < a.end {
		return indexes, nil
	}
	count, _ := slices.BinarySearch(indexes, a.end)
	return indexes[:count], indexes[count:]
}

// A Tally follows the excess of some quotas as nodes come and go.
type Tally struct {
	*Quotas
	// Excess holds that of each quota, and Broken lists those that have any.
	Excess []float64
	Broken []int32
	// Cost is the sum of each excess times its quota's weight, up to rounding.
	Cost float64
	// Work counts what has been done, for a caller to collect.
	Work int

	durations rule.Durations
	brokenAt  []int32 // each broken quota's index in Broken
	counts    []count // a row of stride entries for each quota, or nil
	byWindow  []float64
}

func (q *Quotas) newTally(durations rule.Durations, colors []int32) Tally {
	t := Tally{Quotas: q, durations: durations, Excess: make([]float64, len(q.All)), brokenAt: make([]int32, len(q.All))}
	if q.axes == nil {
		for i := range q.All {
			t.addExcess(int32(i), q.All[i].Excess(colors))
		}
		return t
	}
	t.counts, t.byWindow = make([]count, len(q.All)*q.stride), make([]float64, q.stride)
	for i := range t.counts {
		t.counts[i].room = int32(q.All[i/q.stride].Limit)
	}
	for node, color := range colors {
		if color != 0 {
			t.count(int32(node), colors, 1)
		}
	}
	return t
}

// count adds a node, or with a sign of -1 takes it out. Either way it has its color.
func (t *Tally) count(node int32, colors []int32, sign int) {
	rest := t.Of(node)
	if t.counts == nil {
		for _, quota := range rest {
			t.addExcess(quota, float64(sign)*t.All[quota].Share(node, colors))
			t.Work += 10 + 2*len(t.All[quota].Nodes)
		}
		return
	}
	for i := 0; len(rest) > 0; i++ {
		a := &t.axes[i]
		var own []int32
		own, rest = a.take(rest)
		first, windows, present := a.cover(colors[node], t.durations.Of(node))
		t.Work += windows * (5 + len(own))
		for j := range windows {
			t.countInWindow(own, t.counts[a.wrap(first+j):], count{int32(-sign), int32(sign * oneIf(j < present))})
		}
	}
}

// isOver reports whether a node that has a color lies in a window in which a quota is over its limit.
func (t *Tally) isOver(quota, node int32, colors []int32) bool {
	if t.counts == nil {
		return t.All[quota].Share(node, colors) > 0
	}
	a := &t.axes[slices.IndexFunc(t.axes, func(a axis) bool { return quota < a.end })]
	first, windows, _ := a.cover(colors[node], t.durations.Of(node))
	for j := range windows {
		if t.counts[int(quota)*t.stride+a.wrap(first+j)].room < 0 {
			return true
		}
	}
	return false
}

func (a *axis) wrap(point int) int { return point - a.points*oneIf(point >= a.points) }

func (t *Tally) countInWindow(quotas []int32, column []count, change count) {
	stride := t.stride
	for _, quota := range quotas {
		c := &column[int(quota)*stride]
		before := *c
		if c.room, c.present = before.room+change.room, before.present+change.present; before.room|c.room < 0 {
			t.addExcess(quota, float64(c.excess()-before.excess()))
		}
	}
}

func (t *Tally) addExcess(quota int32, change float64) {
	if change == 0 {
		return
	}
	if t.Cost += change * t.All[quota].Weight; t.Excess[quota] == 0 {
		t.brokenAt[quota], t.Broken = int32(len(t.Broken)), append(t.Broken, quota)
	}
	if t.Excess[quota] += change; t.Excess[quota] == 0 {
		last := t.Broken[len(t.Broken)-1]
		t.Broken[t.brokenAt[quota]], t.brokenAt[last] = last, t.brokenAt[quota]
		t.Broken = t.Broken[:len(t.Broken)-1]
	}
}

// PriceColors adds to the price of each of some colors the weights of the quotas whose full windows a node would enter
// there. The node must have no color. It returns the work, or 0 if it keeps no counts and has done nothing.
func (t *Tally) PriceColors(prices []float64, colors []int32, node int32, weights []float64) (work int) {
	if t.counts == nil {
		return 0
	}
	for i, rest := 0, t.Of(node); len(rest) > 0; i++ {
		a := &t.axes[i]
		var own []int32
		own, rest = a.take(rest)
		byWindow := t.byWindow[:a.points]
		clear(byWindow)
		for _, quota := range own {
			for window, c := range t.counts[int(quota)*t.stride:][:a.points] {
				if c.room <= 0 {
					byWindow[window] += weights[quota]
				}
			}
		}
		for k, color := range colors {
			first, windows, _ := a.cover(color, t.durations.Of(node))
			for j := range windows {
				prices[k] += byWindow[a.wrap(first+j)]
			}
		}
		work += len(own)*(5+a.points) + len(colors)*(3+a.window)
	}
	return work + 1
}
