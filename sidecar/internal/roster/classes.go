package roster

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// shortPalette is the most colors among which the unused ones are listed too.
const shortPalette = 500

// A Class is a color and the nodes that have it. With durations, those are the nodes that start there.
type Class struct {
	Color coloring.Color
	// Load is the weight of all nodes that occupy the color, and Capacity its limit, or +Inf.
	Load, Capacity float64

	members []int32
}

// Size returns the number of the class's nodes.
func (c Class) Size() int { return len(c.members) }

// Overloaded reports whether the load is above the capacity by more than adding fractions can explain.
func (c Class) Overloaded() bool { return c.Load > c.Capacity*(1+1e-9) }

// First returns up to limit nodes of a class, in the order of their names.
func (r *Roster) First(class Class, limit int) (nodes []Node) {
	for _, node := range class.members[:min(class.Size(), limit)] {
		nodes = append(nodes, r.node(node))
	}
	return nodes
}

// ClassIndex returns where a color is among the Classes, if it is.
func (r *Roster) ClassIndex(color coloring.Color) (index int, listed bool) {
	index = r.classFrom(int(color))
	return index, index < len(r.Classes) && r.Classes[index].Color == color
}

// InUse counts the colors that some node has.
func (r *Roster) InUse() (colors int) {
	for _, class := range r.Classes {
		colors += min(class.Size(), 1)
	}
	return colors
}

// classFrom returns the index of the first class at or after a place.
func (r *Roster) classFrom(place int) int {
	i, _ := slices.BinarySearchFunc(r.Classes, place, func(class Class, place int) int { return cmp.Compare(int(class.Color), place) })
	return i
}

func (r *Roster) addClasses() error {
	capacities, err := r.Palette.Capacities()
	if err != nil {
		return err
	}
	sizes := map[coloring.Color]int{}
	if count := cmp.Or(r.Palette.Len(), r.Job.Colors.Max); count <= shortPalette && !r.Job.HasDurations() {
		for i := range count {
			sizes[coloring.Color(i+1)] = 0
		}
	}
	for _, color := range r.colors {
		sizes[color]++
	}
	delete(sizes, coloring.None)
	r.Classes = make([]Class, 0, len(sizes))
	for _, color := range slices.Sorted(maps.Keys(sizes)) {
		class := Class{Color: color, Capacity: cmp.Or(r.Job.Colors.Capacity, math.Inf(1)), members: make([]int32, 0, sizes[color])}
		if capacities != nil {
			class.Capacity = min(class.Capacity, capacities[color-1])
		}
		r.Classes = append(r.Classes, class)
	}
	// A long node adds its weight to the later classes that it covers, which one sweep does for all.
	carried := make([]float64, len(r.Classes)+1)
	for _, node := range r.byName {
		if r.colors[node] == coloring.None {
			continue
		}
		i := r.classFrom(int(r.colors[node]))
		weight, _ := r.weight(node)
		if places, _ := r.duration(node); places == 0 {
			weight = 0
		}
		r.Classes[i].members, r.Classes[i].Load = append(r.Classes[i].members, node), r.Classes[i].Load+weight
		if after := r.classFrom(r.end(node)); after > i+1 {
			carried[i+1] += weight
			carried[after] -= weight
		}
	}
	sum := 0.0
	for i := range r.Classes {
		sum += carried[i]
		r.Classes[i].Load += max(sum, 0)
	}
	return nil
}

// PropertyNames lists the properties that the job gives to its colors or reads from them, but for their key and capacity.
func (r *Roster) PropertyNames() []string {
	nodes := r.Job.Colors.Nodes
	if nodes == nil {
		return slices.Sorted(maps.Keys(r.Job.Colors.Properties))
	}
	return slices.DeleteFunc(r.Job.ColorProperties(), func(name string) bool { return name == nodes.Key || name == nodes.Capacity })
}

// Property returns one of the PropertyNames of a color, or null if the color has none.
func (r *Roster) Property(color coloring.Color, name string) sidecar.Value {
	if node, found := r.Palette.Node(r.Palette.Value(color)); found {
		return node.Values[slices.Index(r.Job.ColorProperties(), name)]
	}
	if values := r.Job.Colors.Properties[name]; int(color) <= len(values) {
		return values[color-1]
	}
	return sidecar.Value{}
}

// InUseByOthers returns the values of the colors that any node but the given one has.
func (r *Roster) InUseByOthers(node Node) (values []sidecar.Value) {
	for _, class := range r.Classes {
		if class.Size() > 1 || class.Size() == 1 && class.Color != node.Color {
			values = append(values, r.Palette.Value(class.Color))
		}
	}
	return values
}
