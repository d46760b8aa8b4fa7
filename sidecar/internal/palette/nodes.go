package palette

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/datetext"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// ErrEmpty marks a palette from the graph that has no color.
var ErrEmpty = errors.New("colors.nodes: the job has no colors")

// colorNodes is what a palette keeps of the nodes that it was made from.
type colorNodes struct {
	sidecar.ColorNodes
	// open has the node of each color.
	open []sidecar.ColorNode
	// byKey has the color's node for each identity, or else the first closed one.
	byKey map[sidecar.Identity]sidecar.ColorNode
	byID  map[string]sidecar.ColorNode
	// byPlainKey has the keys of byKey as labels spell them.
	byPlainKey map[string]bool
	order      order
	origin     *sidecar.Origin
}

// FromNodes returns the palette of a job with colors.nodes, from the nodes that have that label.
func FromNodes(job sidecar.Job, all []sidecar.ColorNode) (Palette, error) {
	n := &colorNodes{
		ColorNodes: *job.Colors.Nodes, origin: job.Origin,
		byKey: map[sidecar.Identity]sidecar.ColorNode{}, byID: map[string]sidecar.ColorNode{}, byPlainKey: map[string]bool{},
	}
	names := job.ColorProperties()
	if slices.ContainsFunc(all, func(node sidecar.ColorNode) bool { return len(node.Values) != len(names) }) {
		return Palette{}, fmt.Errorf("%w: the store did not read the properties of colors.nodes", sidecar.ErrBadJob)
	}
	err := n.index(all)
	if err == nil {
		n.order, err = sortNodes(n.open, slices.Index(names, n.OrderProperty()), n.describe(n.OrderProperty()))
	}
	if err != nil {
		return Palette{}, err
	}
	p := Palette{nodes: n, properties: map[string][]sidecar.Value{}, byIdentity: map[sidecar.Identity]coloring.Color{}}
	for i, node := range n.open {
		p.values, p.byIdentity[node.Key.Identity()] = append(p.values, node.Key), coloring.Color(i+1)
		for column, name := range names {
			p.properties[name] = append(p.properties[name], node.Values[column])
		}
	}
	return p, nil
}

// describe names a property of the nodes for a message, with the place of its expression if it has one.
func (n *colorNodes) describe(property string) string {
	if key := sidecar.ColorsComputeKey + property; n.Compute.Has(property) && n.origin != nil {
		return fmt.Sprintf("%s (computed at %s)", property, n.origin.Place(key))
	}
	return property
}

// index checks the keys of the open nodes. A closed one may have any, since it may belong to another term or site.
func (n *colorNodes) index(all []sidecar.ColorNode) error {
	for _, node := range slices.SortedFunc(slices.Values(all), func(a, b sidecar.ColorNode) int { return cmp.Compare(a.ID, b.ID) }) {
		n.byID[node.ID] = node
		twin, taken := n.byKey[node.Key.Identity()]
		switch kind := kindOf(node.Key); {
		case node.Closed && (taken || kind == unusable):
			continue
		case node.Closed:
		case kind == unusable:
			return fmt.Errorf("colors.nodes.key: the %s with elementId %q has %s = %.80s: give each a unique number, text or date, "+
				"or leave it out with colors.nodes.where", n.Label, node.ID, n.describe(n.Key), node.Key)
		case taken && !twin.Closed && kind == temporal && twin.Key.String() != node.Key.String():
			return fmt.Errorf("colors.nodes.key: two %s nodes have %s = %s and %s (elementId %q and %q), which is one instant in two zones: "+
				"make it unique, or leave one out with colors.nodes.where", n.Label, n.describe(n.Key), twin.Key, node.Key, twin.ID, node.ID)
		case taken && !twin.Closed:
			return fmt.Errorf("colors.nodes.key: two %s nodes have %s = %.80s (elementId %q and %q): make it unique, "+
				"or leave one out with colors.nodes.where", n.Label, n.describe(n.Key), node.Key, twin.ID, node.ID)
		case len(n.open) > 0 && kind != kindOf(n.open[0].Key):
			return fmt.Errorf("colors.nodes.key: one %s has %s = %.80s, and another has %.80s: make them all numbers, all text or all dates",
				n.Label, n.describe(n.Key), n.open[0].Key, node.Key)
		default:
			n.open = append(n.open, node)
		}
		n.byKey[node.Key.Identity()], n.byPlainKey[sidecar.Write{}.Label(node.Key)] = node, true
	}
	switch {
	case len(all) == 0:
		return fmt.Errorf("%w, since no node has the label %s: create some, or correct the label", ErrEmpty, n.Label)
	case len(n.open) == 0:
		return fmt.Errorf("%w, since colors.nodes.where leaves out every %s (of %d): check it and params", ErrEmpty, n.Label, len(all))
	}
	return nil
}

// Node returns the node that has a value as its key: that of the color, or else a closed one.
func (p Palette) Node(key sidecar.Value) (node sidecar.ColorNode, found bool) {
	if p.nodes != nil {
		node, found = p.nodes.byKey[key.Identity()]
	}
	return node, found
}

// NodeWithID returns a node with the colors' label, which may be closed.
func (p Palette) NodeWithID(id string) (node sidecar.ColorNode, found bool) {
	if p.nodes != nil {
		node, found = p.nodes.byID[id]
	}
	return node, found
}

// Capacities returns each color's own capacity, which is +Inf if its node has none. It is nil if the job names none.
func (p Palette) Capacities() ([]float64, error) {
	if p.nodes == nil || p.nodes.Capacity == "" {
		return nil, nil
	}
	var capacities []float64
	for i, value := range p.properties[p.nodes.Capacity] {
		capacity, isNumber := value.Number()
		if value.IsNull() {
			capacity = math.Inf(1)
		} else if !isNumber || capacity < 0 {
			text, _ := value.Text()
			return nil, fmt.Errorf("colors.nodes.capacity: %s is %.80s, %s", p.describe(p.nodes.Capacity, i), value,
				cmp.Or(suggest.Conversion(text), "which is no capacity: make it a number from 0, or remove the property for no limit"))
		}
		capacities = append(capacities, capacity)
	}
	return capacities, nil
}

// Equal reports whether two palettes of one job have the same colors, in the same order and with the same properties.
func (p Palette) Equal(other Palette) bool {
	if p.nodes == nil || other.nodes == nil {
		return p.nodes == other.nodes && (p.axis == nil || p.Value(1).Equal(other.Value(1)))
	}
	return slices.EqualFunc(p.nodes.open, other.nodes.open, func(a, b sidecar.ColorNode) bool {
		return a.Key.Equal(b.Key) && slices.EqualFunc(a.Values, b.Values, sidecar.Value.Equal)
	})
}

// Warnings lists what is probably a mistake in the colors' nodes.
func (p Palette) Warnings() (warnings []string) {
	if p.nodes == nil {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(p.properties)) {
		if name != p.nodes.Hours && !slices.ContainsFunc(p.properties[name], func(value sidecar.Value) bool { return !value.IsNull() }) {
			warnings = append(warnings, fmt.Sprintf("colors.nodes: no %s of the job has the property %q: check its spelling", p.nodes.Label, name))
		}
	}
	if p.nodes.order.kind != textual {
		return warnings
	}
	order := p.properties[p.nodes.OrderProperty()]
	if i, found := datetext.Misordered(readAll(order, sidecar.Value.Text)); found {
		warnings = append(warnings, fmt.Sprintf("colors.nodes: %s is text, so %.40s comes before %.40s: "+
			"if the order matters, name a number or a date under colors.nodes.order", p.nodes.OrderProperty(), order[i], order[i+1]))
	}
	return warnings
}

// Listed returns a job with colors.nodes as if its file listed the nodes' keys under colors.values, which is all that it
// takes to show its colors.
func Listed(job sidecar.Job, nodes []sidecar.ColorNode) (sidecar.Job, error) {
	p, err := FromNodes(job, nodes)
	job.Colors.Values = p.values
	return job, err
}
