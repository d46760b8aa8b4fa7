package spec

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// Horizon returns two heights for a network. No coloring gains anything from a color above enough, so a search up to
// there can prove things. Likely is no higher, and leaves a search ample room around the plans.
//
// Above the highest color that the problem or a plan names, only distances and remainders count. If two neighboring
// occupied colors lie further apart than the widest gap or window plus a common multiple of the moduli, all nodes above
// them can move down by that multiple, which makes none late. So each node needs at most that much room beside its own.
func (p *Problem) Horizon(plans ...[]int32) (enough, likely int32) {
	last := int64(p.LastColor())
	room, regular := p.roomPerNode()
	if !regular {
		return int32(last), int32(last)
	}
	var unlisted, extra int64
	for node := range p.Nodes() {
		if p.Choices(node) == nil {
			unlisted, extra = unlisted+1, extra+int64(max(p.Durations.Of(int32(node))-1, 0))
		}
	}
	const smallNetwork, spare = 1 << 14, 32 // nodes times colors; colors
	top := int64(max(p.highestNamed(plans), Highest(p.Boundaries))) + int64(p.longest()-1)
	all := min(top+unlisted*room+extra, last)
	if all*unlisted <= smallNetwork {
		return int32(all), int32(all)
	}
	return int32(all), int32(min(2*(top+room)+spare, all))
}

// roomPerNode returns the widest gap or window plus a common multiple of the moduli, unless each color has a position, a
// value or a capacity of its own.
func (p *Problem) roomPerNode() (room int64, regular bool) {
	gap, period, regular := int64(wholeGap(p.WidestGap)), int64(1), p.Palette == nil && p.Capacities == nil
	// wraps takes note of a scale, and reports whether its distances go around a circle, and so need no room.
	wraps := func(scale *rule.Scale) bool {
		modulo := int64(scale.Modulo)
		if regular = regular && scale.Values == nil; modulo > 0 {
			period = min(period/GCD(period, modulo)*modulo, int64(p.LastColor()))
		}
		return modulo > 0
	}
	for _, set := range slices.Concat(p.Rules, p.PairCosts) {
		if wraps(set.Relation.Scale) || !regular {
			continue
		}
		gap = max(gap, int64(wholeGap(max(float64(len(set.Relation.Costs)), set.WidestGap()))))
	}
	for _, quota := range slices.Concat(p.Quotas, p.QuotaCosts) {
		if quota.Scale == nil || !wraps(quota.Scale) {
			gap = max(gap, int64(quota.Window))
		}
	}
	return gap + period, regular
}

// highestNamed returns the highest color that exists and that a pin, a list, a cost, Stored or a plan tells from others.
func (p *Problem) highestNamed(plans [][]int32) int32 {
	top, last := Highest(p.namedColors()), p.LastColor()
	lists := append(slices.Clip(plans), p.Stored)
	for _, cost := range p.NodeCosts {
		top = max(top, int32(min(max(len(cost.ByColor), len(cost.By), int(Highest(cost.From))), int(last))))
		lists = append(lists, cost.Preferred...)
	}
	for _, list := range lists {
		for _, color := range list {
			if color <= last {
				top = max(top, color)
			}
		}
	}
	return top
}

// GCD returns the greatest common divisor. That of 0 and a number is the number.
func GCD[T int | int64](a, b T) T {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
