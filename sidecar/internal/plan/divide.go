package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
)

// divideLoads works out the loads of the split nodes that have a part without one, such that the resources hold them if they can.
// The problem must have the assignment's durations.
//
// That is a flow from the nodes to their resources, and exact among nodes that begin and end together. Others go in order of their starts.
func (m *Model) divideLoads(colors coloring.Coloring, assignment coloring.Assignment) {
	for kind, byNode := range assignment {
		d := division{m: m, kind: kind, colors: colors, parts: byNode, guests: map[coloring.Resource][]int{}, open: map[int]bool{}}
		var open []int
		for node, parts := range byNode {
			if len(parts) > 1 && m.Kinds[kind].Nodes.Capacity != "" && slices.ContainsFunc(parts, func(part coloring.Part) bool { return part.Load <= 0 }) {
				open, d.open[node] = append(open, node), true
			}
		}
		if len(open) > 0 {
			slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(colors[a], colors[b]) })
			d.run(open)
		}
	}
}

// A division is the work on one kind. Open marks the nodes whose loads it decides.
type division struct {
	m      *Model
	kind   int
	colors coloring.Coloring
	parts  [][]coloring.Part
	guests map[coloring.Resource][]int
	open   map[int]bool
}

func (d division) run(open []int) {
	for node, parts := range d.parts {
		for i := range parts {
			if d.guests[parts[i].Resource] = append(d.guests[parts[i].Resource], node); d.open[node] {
				parts[i].Load = d.leastPart(node)
			}
		}
	}
	for _, node := range open {
		rest := d.m.Problem.LoadOf(d.kind, node) - float64(len(d.parts[node]))*d.leastPart(node)
		for rest > 0 {
			added := d.push(node, rest, map[coloring.Resource]bool{})
			if added <= 0 {
				d.parts[node][0].Load, added = d.parts[node][0].Load+rest, rest // which the checker then finds too much
			}
			rest -= added
		}
	}
}

// leastPart is what each part of a node must have.
func (d division) leastPart(node int) float64 {
	const small = 1e-6
	if load := d.m.Problem.LoadOf(d.kind, node); load != math.Trunc(load) {
		return small * load
	}
	return 1
}

func (d division) end(node int) coloring.Color {
	if d.m.Problem.Durations == nil {
		return d.colors[node] + 1
	}
	return d.colors[node] + coloring.Color(d.m.Problem.Durations[node])
}

func (d division) part(node int, resource coloring.Resource) *coloring.Part {
	return &d.parts[node][slices.IndexFunc(d.parts[node], func(part coloring.Part) bool { return part.Resource == resource })]
}

// room returns what a resource has free for the whole time of a node.
func (d division) room(node int, resource coloring.Resource) float64 {
	near := slices.DeleteFunc(slices.Clone(d.guests[resource]), func(other int) bool { return d.colors[other] >= d.end(node) || d.end(other) <= d.colors[node] })
	most := 0.0
	for _, first := range near {
		load, at := 0.0, max(d.colors[first], d.colors[node])
		for _, other := range near {
			switch {
			case d.colors[other] > at || d.end(other) <= at:
			case len(d.parts[other]) == 1:
				load += d.m.Problem.LoadOf(d.kind, other)
			default:
				load += d.part(other, resource).Load
			}
		}
		most = max(most, load)
	}
	return d.m.Problem.Assign[d.kind].Capacities[resource-1] - most
}

// push adds up to an amount to one of a node's parts, on a resource that it has not seen, and returns how much. Where none has room,
// another open node of the same time may move some of its load out of the way.
func (d division) push(node int, amount float64, seen map[coloring.Resource]bool) float64 {
	usable := func(amount float64, nodes ...int) float64 {
		if slices.ContainsFunc(nodes, func(node int) bool { return d.leastPart(node) == 1 }) {
			return math.Floor(amount + 1e-9)
		}
		return amount - math.Mod(amount, 1e-12)
	}
	var full []*coloring.Part
	for i := range d.parts[node] {
		part := &d.parts[node][i]
		if seen[part.Resource] {
			continue
		}
		if added := min(amount, usable(d.room(node, part.Resource), node)); added > 0 {
			part.Load += added
			return added
		}
		seen[part.Resource], full = true, append(full, part)
	}
	for _, part := range full {
		for _, other := range d.guests[part.Resource] {
			if other == node || !d.open[other] || d.colors[other] != d.colors[node] || d.end(other) != d.end(node) {
				continue
			}
			theirs := d.part(other, part.Resource)
			if spare := usable(min(amount, theirs.Load-d.leastPart(other)), node, other); spare > 0 {
				if moved := d.push(other, spare, seen); moved > 0 {
					theirs.Load, part.Load = theirs.Load-moved, part.Load+moved
					return moved
				}
			}
		}
	}
	return 0
}
