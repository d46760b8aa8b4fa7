package breakout

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/network"
)

// A selection is a set of open colors in the making.
//
// The colors of tied nodes are only of use together, so it thinks in values: a color that no open value has is closed,
// and colors are opened a value at a time.
type selection struct {
	*layout
	random *rng.Source
	// number gives each candidate its index in open. Entry 0 stands for all other colors, and is never set.
	number lists.Numbering
	open   []bool
	count  int
}

// chooseColors returns at most count of the candidates, in their order: most of the larger classes of an assignment,
// the helpful colors if they fit, and random others. It gives up some classes more than it has to.
func chooseColors(l *layout, random *rng.Source, candidates, helpful, values []int32, count, giveUp int) []int32 {
	s := &selection{layout: l, random: random, number: lists.NewNumbering(candidates), open: make([]bool, len(candidates)+1)}
	classes := s.classesByWorth(values)
	keep := min(count, len(classes))
	keep = max(keep-giveUp, min(keep, 1))
	for _, class := range classes[:keep] {
		s.open[class] = true
	}
	s.closeUseless()
	for _, domain := range l.domains {
		s.openNearestValue(domain, count)
	}
	if s.count+s.missing(helpful) <= count {
		s.openAll(helpful)
	}
	for try := 0; try < 8*count && s.count < count; try++ {
		v := &l.Variables[random.Below(len(l.Variables))]
		if colors := v.Colors(int32(random.Below(v.Size()))); s.count+s.missing(colors) <= count {
			s.openAll(colors)
		}
	}
	return slices.DeleteFunc(candidates, func(color int32) bool { return !s.open[s.number.Of(color)] })
}

// classesByWorth returns the numbers of the candidates that are in use: first those of the variables without a choice,
// and then by size, with noise.
func (s *selection) classesByWorth(values []int32) []int32 {
	var classes []int32
	worth := make([]float64, len(s.open))
	for variable, value := range values {
		if value == network.None {
			continue
		}
		v, size := &s.Variables[variable], 1.0
		if v.Size() == 1 {
			size = math.Inf(1)
		}
		for _, color := range v.Colors(value) {
			if class := s.number.Of(color); class != 0 {
				if worth[class] == 0 {
					classes = append(classes, class)
				}
				worth[class] += size
			}
		}
	}
	for _, class := range classes {
		worth[class] *= math.Exp(s.random.Normal())
	}
	slices.SortStableFunc(classes, func(a, b int32) int { return cmp.Compare(worth[b], worth[a]) })
	return classes
}

// missing counts the colors of a value that are not open. If one is no candidate, it is more than can ever be opened.
func (s *selection) missing(colors []int32) int {
	count := 0
	for i, color := range colors {
		switch number := s.number.Of(color); {
		case number == 0:
			return len(s.open)
		case !s.open[number] && !slices.Contains(colors[:i], color):
			count++
		}
	}
	return count
}

func (s *selection) openAll(colors []int32) {
	for _, color := range colors {
		if number := s.number.Of(color); !s.open[number] {
			s.open[number] = true
			s.count++
		}
	}
}

// closeUseless keeps only the colors of the values that are open, and counts them.
func (s *selection) closeUseless() {
	useful := selection{number: s.number, open: make([]bool, len(s.open))}
	for _, domain := range s.domains {
		for value := range int32(domain.Size()) {
			if colors := domain.Colors(value); s.missing(colors) == 0 {
				useful.openAll(colors)
			}
		}
	}
	s.open, s.count = useful.open, useful.count
}

// openNearestValue makes sure that a domain has an open value, if count colors allow it.
func (s *selection) openNearestValue(domain *network.Variable, count int) {
	best, least, offset := int32(0), math.MaxInt, s.random.Below(domain.Size())
	for i := 0; i < domain.Size() && least > 0; i++ {
		value := int32((offset + i) % domain.Size())
		if missing := s.missing(domain.Colors(value)); missing < least {
			best, least = value, missing
		}
	}
	if s.count+least <= count {
		s.openAll(domain.Colors(best))
	}
}
