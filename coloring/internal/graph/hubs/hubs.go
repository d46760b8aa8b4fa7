// Package hubs colors a graph by first fit around cliques that are too large to list their pairs. Such a clique needs so many
// colors that the other nodes nearly always fit among them, and the plan is then optimal with no search.
package hubs

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// FirstFit returns a coloring that keeps the graph's conflicts, the hubs, the pins and the lists, and looks at no other rule.
// The hubs are the largest first. It uses the pinned and the stored colors, and as many of the lowest others as the largest hub
// needs. Stored may be nil or broken.
//
// It returns nil unless all nodes fit, and it is certain that no coloring changes fewer stored colors.
func FirstFit(p *spec.Problem, hubs [][]int32, stored []int32) []int32 {
	f := newFitting(p, hubs, stored)
	for node := range int32(p.Nodes()) {
		if pin := p.Pin(int(node)); pin != 0 && !f.try(node, pin) {
			return nil
		}
	}
	for node, color := range stored {
		if f.colors[node] == 0 && !f.keep(int32(node), color) {
			return nil
		}
	}
	listed := slices.DeleteFunc(lists.Identity[int32](p.Nodes()), func(node int32) bool { return p.Choices(int(node)) == nil })
	for _, node := range slices.Concat(listed, slices.Concat(hubs...), lists.Identity[int32](p.Nodes())) {
		if f.colors[node] == 0 && !f.place(node) {
			return nil
		}
	}
	return f.colors
}

type fitting struct {
	*spec.Problem
	colors []int32
	// open lists the colors that may be used, in increasing order.
	open   []int32
	hubs   []hub
	hubsOf [][]int32
	// displacedBy holds, for a node that has kept its stored color from others, the hub that they share, or -1 for an arc.
	displacedBy map[int32]int32
}

type hub struct {
	// holder has the member in each color, and all open colors before the index next have one.
	holder map[int32]int32
	next   int
}

func newFitting(p *spec.Problem, hubs [][]int32, stored []int32) *fitting {
	f := &fitting{Problem: p, colors: make([]int32, p.Nodes()), hubsOf: make([][]int32, p.Nodes()), displacedBy: map[int32]int32{}}
	for i, nodes := range hubs {
		f.hubs = append(f.hubs, hub{holder: make(map[int32]int32, len(nodes))})
		for _, node := range nodes {
			f.hubsOf[node] = append(f.hubsOf[node], int32(i))
		}
	}
	named := slices.DeleteFunc(spec.InUse(slices.Concat(p.Pinned, stored)), func(color int32) bool { return color > p.LastColor() })
	f.open = slices.Clone(named)
	for color := int32(1); len(f.open) < len(hubs[0]) && color <= p.LastColor(); color++ {
		if _, found := slices.BinarySearch(named, color); !found {
			f.open = append(f.open, color)
		}
	}
	slices.Sort(f.open)
	return f
}

// blocker returns a node that keeps another from a color, and the hub that they share, or -1 for an arc.
func (f *fitting) blocker(node, color int32) (other, hub int32, found bool) {
	for _, hub := range f.hubsOf[node] {
		if other, found := f.hubs[hub].holder[color]; found {
			return other, hub, true
		}
	}
	for _, other := range f.Graph.Neighbors(node) {
		if f.colors[other] == color {
			return other, -1, true
		}
	}
	return 0, 0, false
}

func (f *fitting) isOpen(color int32) bool {
	_, found := slices.BinarySearch(f.open, color)
	return found
}

// try gives a node a color if that is open and free.
func (f *fitting) try(node, color int32) bool {
	if _, _, blocked := f.blocker(node, color); blocked || !f.isOpen(color) {
		return false
	}
	f.colors[node] = color
	for _, i := range f.hubsOf[node] {
		h := &f.hubs[i]
		for h.holder[color] = node; h.next < len(f.open); h.next++ {
			if _, held := h.holder[f.open[h.next]]; !held {
				break
			}
		}
	}
	return true
}

// keep gives a node its stored color if it can, and reports whether the changes are still known to be the fewest. They are
// while each node that stays forms a clique with those that it displaces, since all but one of each clique must change.
func (f *fitting) keep(node, color int32) bool {
	if choices := f.Choices(int(node)); !f.isOpen(color) || choices != nil && !slices.Contains(choices, color) || f.try(node, color) {
		return true
	}
	other, hub, _ := f.blocker(node, color)
	earlier, again := f.displacedBy[other]
	f.displacedBy[other] = hub
	return !again || hub >= 0 && hub == earlier || f.Pin(int(other)) != 0
}

// place gives a node the first color that fits.
func (f *fitting) place(node int32) bool {
	candidates := f.Choices(int(node))
	if candidates == nil {
		first := 0
		for _, hub := range f.hubsOf[node] {
			first = max(first, f.hubs[hub].next)
		}
		candidates = f.open[first:]
	}
	// Without this, a node with many neighbors would go through all of them for each color that they have.
	taken := lists.Distinct(lists.Pick(f.colors, f.Graph.Neighbors(node)))
	return slices.ContainsFunc(candidates, func(color int32) bool {
		_, found := slices.BinarySearch(taken, color)
		return !found && f.try(node, color)
	})
}
