package network

import "slices"

// A Palette numbers the colors that occur in any domain from 0, for the searches that keep tables.
type Palette struct {
	// Colors is in increasing order.
	Colors []int32
}

// Palette returns false if there are more than maxColors.
func (n *Network) Palette(maxColors int) (Palette, bool) {
	seen, visited := map[int32]bool{}, map[*int32]int{} // how much of each shared list
	var colors []int32
	for _, v := range n.Variables {
		if len(v.colors) == 0 || visited[&v.colors[0]] >= len(v.colors) {
			continue
		}
		visited[&v.colors[0]] = len(v.colors)
		for _, color := range v.colors {
			if !seen[color] {
				seen[color], colors = true, append(colors, color)
			}
		}
		if len(colors) > maxColors {
			return Palette{}, false
		}
	}
	slices.Sort(colors)
	return Palette{colors}, true
}

// Index returns a color's number.
func (p Palette) Index(color int32) int32 {
	if int(color) <= len(p.Colors) && p.Colors[color-1] == color {
		return color - 1
	}
	index, _ := slices.BinarySearch(p.Colors, color)
	return int32(index)
}
