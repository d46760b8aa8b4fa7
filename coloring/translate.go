package coloring

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/model"
)

// maxCandidates bounds the colors that a search considers without a palette, on a fine grid and again on a coarse one.
// Up to fewCandidates, the fine grid is every color.
const fewCandidates, maxCandidates = 1 << 12, 1 << 20

// A translation is a problem as a model, within a chosen list of colors.
type translation struct {
	*model.Model
	number numbering
}

// translate numbers the colors in the order of their positions. Those beyond the last that exists are left out.
func (p Problem) translate(colors []Color) translation {
	colors = slices.DeleteFunc(slices.Clone(colors), func(color Color) bool { return color > p.lastColor() })
	slices.SortFunc(colors, func(a, b Color) int { return cmp.Compare(p.position(a), p.position(b)) })
	colors = slices.Compact(colors)
	t := translation{
		Model:  &model.Model{G: &p.Graph.adjacency, Positions: []float64{0}, Heights: []int32{0}, Weights: p.Weights, Capacity: p.Capacity},
		number: newNumbering(colors),
	}
	for _, color := range colors {
		t.Positions, t.Heights = append(t.Positions, p.position(color)), append(t.Heights, int32(color))
	}
	if p.gapsBind() {
		t.Gaps = p.Graph.gaps
	}
	for node := range p.Graph.Nodes() {
		if choices := p.choices(node); choices != nil {
			if t.Domains == nil {
				t.Domains = make([][]int32, p.Graph.Nodes())
			}
			domain := slices.DeleteFunc(t.encode(choices), func(color int32) bool { return color == 0 })
			slices.Sort(domain)
			t.Domains[node] = slices.Compact(domain)
		}
	}
	return t
}

// encode gives 0 for a color that the model lacks.
func (t translation) encode(coloring Coloring) []int32 {
	colors := make([]int32, len(coloring))
	for node, color := range coloring {
		colors[node] = t.number.of(color)
	}
	return colors
}

func (t translation) decode(colors []int32) Coloring {
	coloring := make(Coloring, len(colors))
	for node, color := range colors {
		coloring[node] = Color(t.Heights[color])
	}
	return coloring
}

// candidates lists the colors that are worth considering. If complete, some optimal coloring uses no others, so a
// search that rules them out has a proof. They include the colors that fit between the stored ones, which may be nil.
func (p Problem) candidates(stored []Color) (colors []Color, complete bool) {
	named := p.namedColors()
	// First fit needs no more classes than this: beyond those that a node's neighbors block, all but one are over half full.
	classes := p.Graph.adjacency.MaxDegree() + 1
	if p.Capacity > 0 {
		classes += 2*p.colorsForWeight() + 1
	}
	classes = min(classes, p.Graph.Nodes())
	// The colors that no node names are all alike, except in how far apart they lie.
	first, step, last := 1, 1, len(named)+classes
	if gap, top := wholeGap(p.Graph.widestGap), int(named.Highest()); p.Palette != nil {
		last = len(p.Palette)
	} else if p.gapsBind() {
		// A class loses nothing by moving to a color that is a whole gap above all others, unless height costs or runs out.
		if last = top + gap*(classes+1); p.Objective() == Count && last <= int(p.lastColor()) {
			first, step = top+gap, gap
			if top == 0 {
				first = 1
			}
		}
	}
	last = min(last, int(p.lastColor()))
	if p.Palette != nil {
		return append(colorsFrom(first, last, step), named...), true
	}
	if step == 1 && last > fewCandidates && p.gapsBind() {
		step = p.gridStep(slices.Concat(named, stored))
	}
	fine := min(last, first+maxCandidates*step)
	colors = append(colorsFrom(first, fine, step), named...)
	if fine < last { // a coarser grid covers the rest, with room for each gap to be rounded up to it
		coarse := step + last/maxCandidates
		colors = append(colors, colorsFrom(fine+coarse, min(last+coarse*(classes+1), int(p.lastColor())), coarse)...)
	}
	return colors, fine == last
}

// namedColors returns the colors that exist and that a pin or a list names, in increasing order.
func (p Problem) namedColors() Coloring {
	var (
		named  Coloring
		recent [1 << 14]Color // drops most repeats, of which long lists have far more than there are colors
	)
	last := p.lastColor()
	for node := range p.Graph.Nodes() {
		for _, color := range p.choices(node) {
			if slot := &recent[int(color)%len(recent)]; *slot != color && color <= last {
				*slot, named = color, append(named, color)
			}
		}
	}
	return named.inUse()
}

func colorsFrom(first, last, step int) []Color {
	var colors []Color
	for color := first; color <= last; color += step {
		colors = append(colors, Color(color))
	}
	return colors
}

// gridStep returns the largest step that divides every gap, and the distance of every named color from 1. Rounding a
// valid coloring down to that grid keeps it valid, except that classes may merge, which a capacity forbids. So gaps
// in hertz cost no more than gaps in channels.
func (p Problem) gridStep(named []Color) int {
	if p.Capacity > 0 {
		return 1
	}
	step := 0
	include := func(distance int) {
		for distance != 0 {
			step, distance = distance, step%distance
		}
	}
	for arc, gap := range p.Graph.gaps {
		if arc == 0 || gap != p.Graph.gaps[arc-1] {
			include(wholeGap(gap))
		}
	}
	for _, color := range named {
		include(int(color) - 1)
	}
	return step
}

// unlimited stands for no bound on a number of colors or moves.
const unlimited = math.MaxInt32
