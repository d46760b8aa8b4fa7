package rule

import (
	"math"
	"slices"
)

// pointsPerUnit is how finely remainders are told apart.
const pointsPerUnit = 1e6

// A Quota lets up to Limit of its nodes lie in any window of consecutive places or values.
type Quota struct {
	// Nodes are distinct, together more than Limit, and in increasing order.
	Nodes []int32
	// Loads holds how many units each of Nodes counts for, from 1, or is nil if each counts for one.
	Loads []int32
	Limit int
	// Window is the length of a window, from 1.
	Window int32
	// Scale gives the value of each node's first color. If it is nil, a node lies in all the places that it occupies.
	Scale     *Scale
	Durations Durations
	// Weight is what a penalty pays for each unit of Excess.
	Weight float64
}

// Load returns how many units one of the quota's nodes counts for.
func (q *Quota) Load(node int32) int {
	if q.Loads == nil {
		return 1
	}
	i, _ := slices.BinarySearch(q.Nodes, node)
	return int(q.Loads[i])
}

// TotalLoad returns how many units all of them do.
func (q *Quota) TotalLoad() (total int) {
	for _, node := range q.Nodes {
		total += q.Load(node)
	}
	return total
}

// Oversized returns a node that is over the limit by itself, or -1.
func (q *Quota) Oversized() int32 {
	if i := slices.IndexFunc(q.Nodes, func(node int32) bool { return q.Load(node) > q.Limit }); i >= 0 {
		return q.Nodes[i]
	}
	return -1
}

// Point returns where a color lies on the Scale. Remainders are rounded, so that those of decimal numbers compare equal.
func (q *Quota) Point(color int32) float64 {
	x, circle := q.Scale.At(color), q.Scale.Modulo
	if circle == 0 {
		return x
	}
	if x = math.Round((math.Mod(x, circle)+circle)*pointsPerUnit) / pointsPerUnit; x >= circle {
		x = math.Round((x-circle)*pointsPerUnit) / pointsPerUnit
	}
	return math.Mod(x, circle)
}

// IsPlain reports whether each node counts at one place or value alone, so that the quota is a limit on each count.
func (q *Quota) IsPlain() bool { return q.Window == 1 && (q.Scale != nil || q.Durations == nil) }

// Excess sums, over the places or values, the units there that take the window which ends there over the limit. It is 0
// if the quota holds, and never falls when a node gets a color. Colors holds each node's, or 0.
func (q *Quota) Excess(colors []int32) float64 { return q.excessAmong(q.Nodes, colors) }

// Share returns by how much Excess would fall if one of the quota's nodes lost its color. It is above 0 for every node in
// a window that is over the limit.
func (q *Quota) Share(node int32, colors []int32) float64 {
	var buffer [16]int32
	near := q.appendNear(buffer[:0], node, colors)
	switch {
	case q.Loads != nil:
	case len(near) < q.Limit:
		return 0
	case q.IsPlain() && (q.Scale == nil || q.Scale.Modulo == 0):
		return 1
	}
	return q.excessAmong(append(near, node), colors) - q.excessAmong(near, colors)
}

// appendNear appends the other nodes that lie in a window with one. Around a circle it may append a few more.
func (q *Quota) appendNear(near []int32, node int32, colors []int32) []int32 {
	color := colors[node]
	if q.Scale == nil {
		from, to := color-q.Window+1, int64(q.Durations.Last(node, color))+int64(q.Window)-1
		for _, other := range q.Nodes {
			if first := colors[other]; first != 0 && int64(first) <= to && q.Durations.Last(other, first) >= from && other != node {
				near = append(near, other)
			}
		}
		return near
	}
	at, reach := q.Scale.At(color), q.reach()
	for _, other := range q.Nodes {
		switch theirs := colors[other]; {
		case theirs == 0 || other == node:
		case math.Abs(q.Scale.At(theirs)-at) <= reach, q.Scale.Modulo > 0 && q.Scale.Distance(color, theirs) <= reach+2/pointsPerUnit:
			near = append(near, other)
		}
	}
	return near
}

// InWindow reports whether one Point lies in the window that ends at another.
func (q *Quota) InWindow(point, end float64) bool {
	if point > end {
		return q.Scale.Modulo > 0 && point >= end-q.reach()+q.Scale.Modulo
	}
	return point >= end-q.reach()
}

// reach is the furthest that two values of one window lie apart.
func (q *Quota) reach() float64 { return float64(q.Window-1) * (1 + 4*Slack) }

func (q *Quota) excessAmong(nodes, colors []int32) float64 {
	if q.Scale != nil {
		return q.excessOnScale(nodes, colors)
	}
	// Each entry has a time above loadBits, and the load that comes or goes then in them.
	const loadBits, loadMask = 30, 1<<30 - 1
	var buffer [2][16]int64
	starts, ends := buffer[0][:0], buffer[1][:0]
	for _, node := range nodes {
		if color := int64(colors[node]); color != 0 {
			load := int64(q.Load(node))
			starts, ends = append(starts, color<<loadBits|load), append(ends, (color+int64(q.Durations.Of(node)))<<loadBits|load)
		}
	}
	slices.Sort(starts)
	slices.Sort(ends)
	// The nodes that have started, that have ended, and that have left the window too.
	var started, ended, left int
	var present, inWindow, now int64
	excess := 0.0
	for tail := int64(q.Window) - 1; ended < len(ends); {
		next := min(ends[ended]>>loadBits, ends[left]>>loadBits+tail)
		if started < len(starts) {
			next = min(next, starts[started]>>loadBits)
		}
		excess, now = excess+float64(next-now)*float64(max(min(present, inWindow-int64(q.Limit)), 0)), next
		switch {
		case started < len(starts) && starts[started]>>loadBits == now:
			present, inWindow = present+starts[started]&loadMask, inWindow+starts[started]&loadMask
			started++
		case ends[ended]>>loadBits == now:
			present -= ends[ended] & loadMask
			ended++
		default:
			inWindow -= ends[left] & loadMask
			left++
		}
	}
	return excess
}

func (q *Quota) excessOnScale(nodes, colors []int32) float64 {
	var buffer [16]float64
	points := buffer[:0]
	for _, node := range nodes {
		if color := colors[node]; color != 0 {
			points = append(points, q.Point(color))
		}
	}
	slices.Sort(points)
	upTo := func(x float64) int { // counts the points
		count, _ := slices.BinarySearch(points, math.Nextafter(x, math.Inf(1)))
		return count
	}
	below := q.loadsBelow(points, nodes, colors)
	units := func(from, to int) int {
		if below == nil {
			return to - from
		}
		return below[to] - below[from]
	}
	excess, reach := 0, q.reach()
	for first := 0; first < len(points); {
		x := points[first]
		next := upTo(x)
		oldest, _ := slices.BinarySearch(points, x-reach)
		inWindow := units(oldest, next)
		if circle := q.Scale.Modulo; circle > 0 {
			wrapped, _ := slices.BinarySearch(points, x-reach+circle)
			inWindow += units(max(wrapped, next), len(points))
		}
		excess += max(min(units(first, next), inWindow-q.Limit), 0)
		first = next
	}
	return float64(excess)
}

// loadsBelow returns the load below each of some nodes' sorted points, and at the end all of it. It holds only at the first of
// equal points, and is nil without Loads.
func (q *Quota) loadsBelow(points []float64, nodes, colors []int32) []int {
	if q.Loads == nil {
		return nil
	}
	below := make([]int, len(points)+1)
	for _, node := range nodes {
		if color := colors[node]; color != 0 {
			i, _ := slices.BinarySearch(points, q.Point(color))
			below[i+1] += q.Load(node)
		}
	}
	for i := range points {
		below[i+1] += below[i]
	}
	return below
}
