package palette

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// A kind is a set of values that can be put in order.
type kind int

const (
	unusable kind = iota
	numeric
	textual
	temporal
)

func kindOf(value sidecar.Value) kind {
	if _, ok := value.Number(); ok {
		return numeric
	}
	if _, ok := value.Text(); ok {
		return textual
	}
	if _, ok := value.AsTime(); ok {
		return temporal
	}
	return unusable
}

// An order sorts the colors' nodes by one of their Values, and those with the same by their keys.
type order struct {
	column int
	kind   kind
}

// sortNodes sorts nodes by the property in a column. Texts that all spell dates are sorted as dates.
func sortNodes(nodes []sidecar.ColorNode, column int, property string) (order, error) {
	o := order{column, temporal}
	if slices.ContainsFunc(nodes, func(node sidecar.ColorNode) bool { return !o.fits(node) }) {
		o.kind = kindOf(nodes[0].Values[column])
	}
	for _, node := range nodes {
		if value := node.Values[column]; kindOf(value) == unusable {
			return o, fmt.Errorf("colors.nodes.order: the color %.80s has %s = %.80s: give each a number, text, a date or a time", node.Key, property, value)
		} else if !o.fits(node) {
			return o, fmt.Errorf("colors.nodes.order: the color %.80s has %s = %.80s, and %.80s has %.80s: make them all numbers, all text or all dates",
				node.Key, property, value, nodes[0].Key, nodes[0].Values[column])
		}
	}
	slices.SortFunc(nodes, o.compare)
	return o, nil
}

func (o order) fits(node sidecar.ColorNode) bool {
	if o.kind == temporal {
		_, ok := node.Values[o.column].AsTime()
		return ok
	}
	return kindOf(node.Values[o.column]) == o.kind
}

// compare takes nodes that fit.
func (o order) compare(a, b sidecar.ColorNode) int {
	if o.kind != temporal {
		return cmp.Or(a.Values[o.column].Compare(b.Values[o.column]), a.Key.Compare(b.Key))
	}
	first, _ := a.Values[o.column].AsTime()
	second, _ := b.Values[o.column].AsTime()
	return cmp.Or(first.Instant().Compare(second.Instant()), a.Key.Compare(b.Key))
}
