package coloring

// A numbering gives each color of a list its place in it, from 1. It is read once for every entry of every allowed
// list, so the low colors are in a table, and only the rest in a map.
type numbering struct {
	low  []int32
	high map[Color]int32
}

func newNumbering(colors []Color) numbering {
	const tablePerColor = 8
	n := numbering{make([]int32, tablePerColor*len(colors)), map[Color]int32{}}
	for i, color := range colors {
		if int(color) < len(n.low) {
			n.low[color] = int32(i) + 1
		} else {
			n.high[color] = int32(i) + 1
		}
	}
	return n
}

// of returns 0 for a color that is not on the list.
func (n numbering) of(color Color) int32 {
	if uint(color) < uint(len(n.low)) {
		return n.low[color]
	}
	return n.high[color]
}
