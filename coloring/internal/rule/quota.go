package rule

import (
	"math"
	"slices"
)

// A Quota lets up to Limit of its nodes lie in any window of consecutive places or values.
type Quota struct {
	// Nodes are distinct, more than Limit, and in increasing order.
	Nodes []int32
	Limit int
	// Window is the length of a window, from 1.
	Window int32
	// Scale gives the value of each node's first color. If it is nil, a node lies in all the places that it occupies.
	Scale     *Scale
	Durations Durations
	// Weight is what a penalty pays for each unit of Excess.
	Weight float64
}

// Point returns where a color lies on the Scale. Remainders are rounded, so that those of decimal numbers compare equal.
func (q *Quota) Point(color int32) float64 {
	x, circle := q.Scale.At(color), q.Scale.Modulo
	if circle == 0 {
		return x
	}
	if x = math.Round((math.Mod(x, circle)+circle)*1e6) / 1e6; x >= circle {
		x = math.Round((x-circle)*1e6) / 1e6
	}
	return math.Mod(x, circle)
}

// Excess sums, over the places or values, the nodes there that take the window which ends there over the limit. It is 0
// if the quota holds, and never falls when a node gets a color. Colors holds each node's, or 0.
func (q *Quota) Excess(colors []int32) float64 {
	if q.Scale != nil {
		return q.excessOnScale(colors)
	}
	var buffer [2][16]int64
	starts, ends := buffer[0][:0], buffer[1][:0]
	for _, node := range q.Nodes {
		if color := colors[node]; color != 0 {
			starts, ends = append(starts, int64(color)), append(ends, int64(color)+int64(q.Durations.Of(node)))
		}
	}
	slices.Sort(starts)
	slices.Sort(ends)
	// The nodes that have started, that have ended, and that have left the window too.
	var started, ended, left int
	var excess, now int64
	for tail := int64(q.Window) - 1; ended < len(ends); {
		next := min(ends[ended], ends[left]+tail)
		if started < len(starts) {
			next = min(next, starts[started])
		}
		excess, now = excess+(next-now)*int64(max(min(started-ended, started-left-q.Limit), 0)), next
		switch {
		case started < len(starts) && starts[started] == now:
			started++
		case ends[ended] == now:
			ended++
		default:
			left++
		}
	}
	return float64(excess)
}

func (q *Quota) excessOnScale(colors []int32) float64 {
	var buffer [16]float64
	points := buffer[:0]
	for _, node := range q.Nodes {
		if color := colors[node]; color != 0 {
			points = append(points, q.Point(color))
		}
	}
	slices.Sort(points)
	upTo := func(x float64) int { // counts the points
		count, _ := slices.BinarySearch(points, math.Nextafter(x, math.Inf(1)))
		return count
	}
	excess, reach := 0, float64(q.Window-1)*(1+4*Slack)
	for first, next := 0, 0; first < len(points); first = next {
		x := points[first]
		next = upTo(x)
		oldest, _ := slices.BinarySearch(points, x-reach)
		inWindow := next - oldest
		if circle := q.Scale.Modulo; circle > 0 {
			wrapped, _ := slices.BinarySearch(points, x-reach+circle)
			inWindow += len(points) - max(wrapped, next)
		}
		excess += max(min(next-first, inWindow-q.Limit), 0)
	}
	return float64(excess)
}
