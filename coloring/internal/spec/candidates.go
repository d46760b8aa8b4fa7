package spec

import "slices"

// maxCandidates bounds the colors that a search considers without a palette, on a fine grid and again on a coarse one.
// Up to fewCandidates, the fine grid is every color.
const fewCandidates, maxCandidates = 1 << 12, 1 << 20

// Candidates lists the colors that are worth considering. If complete, some optimal coloring uses no others, so a
// search that rules them out has a proof. They include the colors that fit between the stored ones, which may be nil.
func (p *Problem) Candidates(stored []int32) (colors []int32, complete bool) {
	named := p.namedColors()
	// First fit needs no more classes than this: beyond those that a node's neighbors block, all but one are over half full.
	classes := p.Graph.MaxDegree() + 1
	if p.Capacity > 0 {
		classes += 2*p.ColorsForWeight() + 1
	}
	classes = min(classes, p.Nodes())
	// The colors that no node names are all alike, except in how far apart they lie.
	first, step, last := 1, 1, len(named)+classes
	if gap, top := wholeGap(p.WidestGap), int(Highest(named)); p.Palette != nil {
		last = len(p.Palette)
	} else if p.GapsBind() {
		// A class loses nothing by moving to a color that is a whole gap above all others, unless height costs or runs out.
		if last = top + gap*(classes+1); p.Objective != Span && last <= int(p.LastColor()) {
			first, step = top+gap, gap
			if top == 0 {
				first = 1
			}
		}
	}
	last = min(last, int(p.LastColor()))
	if p.Palette != nil {
		return append(colorsFrom(first, last, step), named...), true
	}
	if step == 1 && last > fewCandidates && p.GapsBind() {
		step = p.gridStep(slices.Concat(named, stored))
	}
	fine := min(last, first+maxCandidates*step)
	colors = append(colorsFrom(first, fine, step), named...)
	if fine < last { // a coarser grid covers the rest, with room for each gap to be rounded up to it
		coarse := step + last/maxCandidates
		colors = append(colors, colorsFrom(fine+coarse, min(last+coarse*(classes+1), int(p.LastColor())), coarse)...)
	}
	return colors, fine == last
}

// namedColors returns the colors that exist and that a pin or a list names, in increasing order.
func (p *Problem) namedColors() []int32 {
	var (
		named  []int32
		recent [1 << 14]int32 // drops most repeats, of which long lists have far more than there are colors
	)
	last := p.LastColor()
	for node := range p.Nodes() {
		for _, color := range p.Choices(node) {
			if slot := &recent[int(color)%len(recent)]; *slot != color && color <= last {
				*slot, named = color, append(named, color)
			}
		}
	}
	return InUse(named)
}

func colorsFrom(first, last, step int) []int32 {
	colors := make([]int32, 0, max(last-first, 0)/step+1)
	for color := first; color <= last; color += step {
		colors = append(colors, int32(color))
	}
	return colors
}

// gridStep returns the largest step that divides every gap, and the distance of every named color from 1. Rounding a
// valid coloring down to that grid keeps it valid, except that classes may merge, which a capacity forbids. So gaps
// in hertz cost no more than gaps in channels.
func (p *Problem) gridStep(named []int32) int {
	if p.Capacity > 0 {
		return 1
	}
	step := 0
	for arc, gap := range p.Gaps {
		if arc == 0 || gap != p.Gaps[arc-1] {
			step = GCD(step, wholeGap(gap))
		}
	}
	for _, color := range named {
		step = GCD(step, int(color)-1)
	}
	return step
}
