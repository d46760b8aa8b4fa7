package spec

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/rule"
	"github.com/ssld/ssld/coloring/internal/sched"
)

// A Scope says which part of a problem goes into a network.
type Scope struct {
	// Highest is the highest color. Open, if set, lists in increasing order the only ones that may be used.
	Highest int32
	Open    []int32
	// MaxColors, if positive, tightens the limit on the colors in use.
	MaxColors int
	// Penalties and LimitChanges add the penalties and the limit on changes.
	Penalties, LimitChanges bool
	// Plans are colorings that the network must be able to express. They may be nil or broken.
	Plans [][]int32
}

// Network builds the constraint network, or returns nil if the limit comes first.
func (p *Problem) Network(limit sched.Limit, scope Scope) *network.Network {
	in := network.Input{
		Nodes: p.Nodes(), Colors: min(scope.Highest, p.LastColor()),
		Choices: func(node int32) []int32 { return p.Choices(int(node)) },
		Hard:    p.HardPairs(),
		Limits:  network.Limits{Capacity: p.Capacity, Weights: p.Weights, MaxColors: min(cmp.Or(scope.MaxColors, MaxColor), p.ColorLimit())},
		Plans:   slices.DeleteFunc(slices.Clone(scope.Plans), func(plan []int32) bool { return plan == nil }),
	}
	if scope.Open != nil {
		existing, _ := slices.BinarySearch(scope.Open, in.Colors+1)
		in.Open = scope.Open[:existing]
	}
	if scope.Penalties {
		in.Soft, in.NodeCosts = p.PairCosts, p.NodeCosts
	}
	if scope.LimitChanges && p.MaxChanges != nil {
		in.Stored, in.MaxChanges = p.Stored, *p.MaxChanges
	}
	return network.New(limit.Meter(sched.Unlimited), in)
}

// conflictPairs states the graph as a rule.
func (p *Problem) conflictPairs() rule.Pairs {
	return rule.Pairs{
		Relation:  rule.Relation{Kind: rule.Apart, Scale: &rule.Scale{Values: p.Palette, Injective: true}},
		Durations: p.Durations,
		All: func(yield func(rule.Pair) bool) {
			for node := range p.Nodes() {
				for other, gap := range p.Conflicts(node) {
					if node < other && !yield(rule.Pair{U: int32(node), V: int32(other), Gap: gap, BackGap: gap}) {
						return
					}
				}
			}
		},
	}
}

// HardPairs returns the conflicts and the rules.
func (p *Problem) HardPairs() []rule.Pairs {
	return append([]rule.Pairs{p.conflictPairs()}, p.Rules...)
}

// Horizon returns two heights for a network. No coloring gains anything from a color above enough, so a search up to
// there can prove things. Likely is no higher, and leaves a search ample room around the plans.
//
// Above the highest color that the problem or a plan names, only distances and remainders count. If two neighboring
// colors in use lie further apart than the widest gap plus a common multiple of the moduli, all colors above them can
// move down by that multiple. So each node needs at most that much room.
func (p *Problem) Horizon(plans ...[]int32) (enough, likely int32) {
	last, sets := int64(p.LastColor()), slices.Concat(p.Rules, p.PairCosts)
	if p.Palette != nil || slices.ContainsFunc(sets, func(set rule.Pairs) bool { return set.Relation.Scale.Values != nil }) {
		return int32(last), int32(last)
	}
	gap, period := int64(wholeGap(p.WidestGap)), int64(1)
	for _, set := range sets {
		if modulo := int64(set.Relation.Scale.Modulo); modulo > 0 {
			period = min(period/gcd(period, modulo)*modulo, last)
			continue
		}
		widest := float64(len(set.Relation.Costs))
		for pair := range set.All {
			widest = max(widest, pair.Gap)
		}
		gap = max(gap, int64(wholeGap(widest)))
	}
	var unlisted int64
	for node := range p.Nodes() {
		if p.Choices(node) == nil {
			unlisted++
		}
	}
	const smallNetwork, spare = 1 << 14, 32 // nodes times colors; colors
	top, room := int64(p.highestNamed(plans)), gap+period
	all := min(top+unlisted*room, last)
	if all*unlisted <= smallNetwork {
		return int32(all), int32(all)
	}
	return int32(all), int32(min(2*(top+room)+spare, all))
}

// highestNamed returns the highest color that exists and that a pin, a list, a cost, Stored or a plan tells from others.
func (p *Problem) highestNamed(plans [][]int32) int32 {
	top, last := Highest(p.namedColors()), p.LastColor()
	lists := append(slices.Clip(plans), p.Stored)
	for _, cost := range p.NodeCosts {
		top, lists = max(top, int32(min(len(cost.ByColor), int(last)))), append(lists, cost.Preferred...)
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

func gcd[T int | int64](a, b T) T {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
