package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// maxRemainders is the most remainders that are worth a table.
const maxRemainders = 1 << 16

// points numbers, from 0 and in the order of a scale, the colors that a set of pairs tells apart. All colors of one day or
// of one remainder are one point.
type points struct {
	count int32
	// byColor holds each color's point from color 1, and repeats beyond its end. Without it, each color is a point.
	byColor []int32
	// Two members cost nothing if their points are more than reach apart, either way around from the last to the first.
	reach int32
}

func newPoints(set *rule.Pairs, colors int32) *points {
	p, r := &points{count: colors, reach: colors}, set.Relation
	// Beyond its gap, a pair that has to be apart costs nothing.
	near := rule.Relation{Terms: rule.Terms{Gap: set.WidestGap()}, Scale: r.Scale}
	if r.Kind == rule.ByDistance {
		near.Gap = float64(len(r.Costs))
	}
	longest := int32(1)
	if r.Scale.Injective && set.Durations != nil {
		longest = max(slices.Max(set.Durations), 1)
	}
	switch step := r.Scale.Step(); {
	case step > 0:
		p.reach = int32(min(rule.IdlePlaces(near.Gap, step)+int(longest)-1+oneIf(r.Scale.Values != nil && near.Gap > 0), int(colors))) // one more for rounding
	case r.Scale.Values != nil && longest == 1:
		p.tabulate(colors, &near)
	case r.Scale.Values == nil && r.Scale.Modulo <= maxRemainders:
		p.tabulate(min(colors, int32(r.Scale.Modulo)), &near)
	}
	if r.Ties() {
		p.reach = p.count
	}
	return p
}

// tabulate finds the points of the lowest colors, and how many points apart two colors can lie that break a relation.
func (p *points) tabulate(colors int32, near *rule.Relation) {
	at := func(color int32) float64 {
		x, circle := near.Scale.At(color), near.Scale.Modulo
		if circle > 0 {
			x = math.Mod(x, circle)
			x += circle * float64(oneIf(x < 0))
		}
		return x
	}
	order := lists.Identity[int32](int(colors) + 1)[1:]
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(at(a), at(b)) })
	p.byColor = make([]int32, colors)
	var samples []int32 // a color of each point
	for _, color := range order {
		if samples == nil || at(color) != at(samples[len(samples)-1]) {
			samples = append(samples, color)
		}
		p.byColor[color-1] = int32(len(samples)) - 1
	}
	p.count, p.reach = int32(len(samples)), 0
	for i, color := range samples {
		for p.reach < p.count && near.Cost(color, samples[(int32(i)+p.reach+1)%p.count]) > 0 {
			p.reach++
		}
	}
}

// at returns the point of a color.
func (p *points) at(color int32) int32 {
	if p.byColor == nil {
		return color - 1
	}
	return p.byColor[uint32(color-1)%uint32(len(p.byColor))]
}
