package network

import (
	"math"
	"slices"
	"sort"
)

// A profile holds the load of every color, for nodes that occupy several. It is a step function, so its work and its
// memory do not depend on how long the nodes are.
type profile struct {
	limits *Limits
	// steps is in increasing order. The last one begins above all colors.
	steps []step
}

// A step is a run of colors with one load and one capacity, up to the first color of the next step.
type step struct {
	first int32
	// reasons counts the nodes that start or end here, and the change of capacity.
	reasons, nodes int32
	load           float64
}

func newProfile(limits *Limits) *profile {
	p := &profile{limits, []step{{first: 1, reasons: 1}}}
	for i := 1; i < len(limits.Capacities); i++ {
		if limits.Capacities[i] != limits.Capacities[i-1] {
			p.steps = append(p.steps, step{first: int32(i) + 1, reasons: 1})
		}
	}
	p.steps = append(p.steps, step{first: math.MaxInt32, reasons: 1})
	return p
}

// split returns the index of the step that begins at a color, and makes one if there is none.
func (p *profile) split(color int32) int {
	i := sort.Search(len(p.steps), func(i int) bool { return p.steps[i].first >= color })
	if p.steps[i].first != color {
		p.steps = slices.Insert(p.steps, i, step{first: color, nodes: p.steps[i-1].nodes, load: p.steps[i-1].load})
	}
	return i
}

// add puts a node on its colors, or with a sign of -1 takes it off. It returns the change in the number of colors that
// are above their capacity, and in the weight by which they are.
func (p *profile) add(first, last int32, weight float64, sign int) (overfull int, overweight float64) {
	from := p.split(first)
	to := p.split(last + 1)
	for i := from; i < to; i++ {
		s := &p.steps[i]
		before, length := p.limits.Overload(s.first, s.load), p.steps[i+1].first-s.first
		if s.nodes, s.load = s.nodes+int32(sign), s.load+float64(sign)*weight; s.nodes == 0 {
			s.load = 0 // whatever rounding has left
		}
		after := p.limits.Overload(s.first, s.load)
		overfull, overweight = overfull+int(length)*(oneIf(after > 0)-oneIf(before > 0)), overweight+float64(length)*(after-before)
	}
	for _, i := range [...]int{to, from} {
		if p.steps[i].reasons += int32(sign); p.steps[i].reasons == 0 {
			p.steps = slices.Delete(p.steps, i, i+1)
		}
	}
	return overfull, overweight
}

// appendOverfull appends the first color of each step that is above its capacity.
func (p *profile) appendOverfull(colors []int32) []int32 {
	for _, s := range p.steps {
		if s.nodes > 0 && !p.limits.Holds(s.first, s.load) {
			colors = append(colors, s.first)
		}
	}
	return colors
}
