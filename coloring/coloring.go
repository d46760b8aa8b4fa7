package coloring

import "slices"

// A Color is a number from 1 to MaxColor, or None.
type Color int32

const (
	// None is the color of a node that has no color.
	None Color = 0
	// MaxColor is the highest color.
	MaxColor Color = 1_000_000_000
)

// A Coloring holds a color for each node of a graph.
type Coloring []Color

// Count returns the number of distinct colors in use.
func (c Coloring) Count() int { return len(c.inUse()) }

// Highest returns the highest color in use, or None.
func (c Coloring) Highest() Color {
	if len(c) == 0 {
		return None
	}
	return slices.Max(c)
}

// Classes returns the nodes of each color, in the form that gonum's coloring.Sets gives. The ids are those that
// FromGonum returned.
func (c Coloring) Classes(ids []int64) map[int][]int64 {
	classes := map[int][]int64{}
	for node, color := range c {
		classes[int(color)] = append(classes[int(color)], ids[node])
	}
	return classes
}

// inUse returns the colors in use, in increasing order.
func (c Coloring) inUse() []Color {
	var colors []Color
	seen := make([]bool, len(c)+1) // spares the sort all repeats, unless the colors are spread unusually wide
	for _, color := range c {
		switch {
		case color <= None || color > MaxColor:
		case int(color) >= len(seen):
			colors = append(colors, color)
		case !seen[color]:
			seen[color] = true
			colors = append(colors, color)
		}
	}
	slices.Sort(colors)
	return slices.Compact(colors)
}
