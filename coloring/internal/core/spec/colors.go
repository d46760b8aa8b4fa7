package spec

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// InUse returns the colors of a coloring, in increasing order.
func InUse(coloring []int32) []int32 {
	var colors []int32
	seen := make([]bool, len(coloring)+1) // spares the sort all repeats, unless the colors are spread unusually wide
	for _, color := range coloring {
		switch {
		case color <= 0 || color > MaxColor:
		case int(color) >= len(seen):
			colors = append(colors, color)
		case !seen[color]:
			seen[color] = true
			colors = append(colors, color)
		}
	}
	return lists.Distinct(colors)
}

// CountColors returns the number of distinct colors in a coloring.
func CountColors(coloring []int32) int { return len(InUse(coloring)) }

// Highest returns the highest color of a coloring, or 0.
func Highest(coloring []int32) int32 {
	if len(coloring) == 0 {
		return 0
	}
	return slices.Max(coloring)
}

// Changes counts the nodes that have a stored color, and another in the coloring. A limit goes by Problem.Changes.
func Changes(stored, coloring []int32) int { return (*rule.Sites)(nil).Changes(stored, coloring) }
