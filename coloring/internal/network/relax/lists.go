package relax

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// disjointLists returns the ends of an edge for every two vertices whose lists, or list and pin, have no color in common. It
// returns none if comparing them all would take more steps than there is room for arcs.
func (pl *Plain) disjointLists(room int64) (ends []int32) {
	p := pl.relaxation.Problem
	var listed, pinned []int32
	entries := int64(0)
	for v := range int32(p.Nodes()) {
		switch choices := p.Choices(int(v)); {
		case p.Pin(int(v)) == 0 && choices != nil:
			listed, entries = append(listed, v), entries+int64(len(choices))
		case p.Pin(int(v)) != 0 && pl.standIn[v] == v:
			pinned = append(pinned, v)
		}
	}
	all := append(slices.Clip(listed), pinned...)
	if entries*int64(len(all)) > room {
		return nil
	}
	for i, v := range listed {
		own := lists.NewNumbering(lists.Distinct(slices.Clone(p.Choices(int(v)))))
		for _, u := range all[i+1:] {
			if !slices.ContainsFunc(p.Choices(int(u)), func(color int32) bool { return own.Of(color) != 0 }) {
				ends = append(ends, v, u)
			}
		}
	}
	return ends
}
