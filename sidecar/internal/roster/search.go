package roster

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// A Filter picks nodes. The zero Filter picks all.
type Filter struct {
	// Text must be part of the name, in upper or lower case.
	Text string
	// Color, unless it is None, must be occupied by the node. Uncolored picks the nodes that have none.
	Color     coloring.Color
	Uncolored bool
}

// Select returns up to limit of the nodes that pass a filter, from an offset on, and how many pass in all. Those whose
// whole name is the filter's text come first, and the others in the order of their names.
func (r *Roster) Select(filter Filter, offset, limit int) (nodes []Node, total int) {
	var exact, others []int32
	text := strings.ToLower(filter.Text)
	for _, node := range r.byName {
		if !r.hasColor(node, filter) {
			continue
		}
		var name string
		if text != "" {
			if name = strings.ToLower(r.plan.Names[node].Plain()); !strings.Contains(name, text) {
				continue
			}
		}
		if total++; text != "" && name == text {
			exact = append(exact, node)
		} else if len(others) < offset+limit {
			others = append(others, node)
		}
	}
	for _, node := range append(exact, others...)[min(offset, total):min(offset+limit, total)] {
		nodes = append(nodes, r.node(node))
	}
	return nodes, total
}

func (r *Roster) hasColor(node int32, filter Filter) bool {
	switch color := r.colors[node]; {
	case filter.Uncolored:
		return color == coloring.None
	case filter.Color != coloring.None:
		return color != coloring.None && color <= filter.Color && int(filter.Color) < r.end(node)
	}
	return true
}

// Spell writes a name or a color so that Find and FindColor cannot take it for another. Text is quoted, which tells "17" from 17.
func Spell(value sidecar.Value) string {
	if _, isList := value.Native().([]any); isList {
		text, _ := value.MarshalJSON() // a property's value always has a JSON form
		return string(text)
	}
	return value.String()
}

// Readings returns what a spelling may stand for, the likeliest first. A person may leave out the quotes.
func Readings(spelling string) []sidecar.Value {
	plain := sidecar.ValueOf(spelling)
	if text, err := strconv.Unquote(spelling); err == nil && spelling[0] == '"' {
		return []sidecar.Value{sidecar.ValueOf(text), plain}
	}
	if whole, err := strconv.ParseInt(spelling, 10, 64); err == nil && strconv.FormatInt(whole, 10) == spelling {
		return []sidecar.Value{sidecar.ValueOf(whole), plain}
	}
	if number, err := strconv.ParseFloat(spelling, 64); err == nil && Spell(sidecar.ValueOf(number)) == spelling {
		return []sidecar.Value{sidecar.ValueOf(number), plain}
	}
	// A value that is neither text nor a number equals any other that is written the same, and a time does so in any zone.
	values := []sidecar.Value{sidecar.ValueOf(map[string]any{"opaque": spelling})}
	if list := new(sidecar.Value); strings.HasPrefix(spelling, "[") && json.Unmarshal([]byte(spelling), list) == nil {
		values = append(values, *list)
	}
	return append(values, plain)
}

// Find returns the node whose name has a spelling.
func (r *Roster) Find(spelling string) (Node, bool) {
	for _, name := range Readings(spelling) {
		if i, found := slices.BinarySearchFunc(r.byName, name, func(node int32, name sidecar.Value) int { return r.plan.Names[node].Compare(name) }); found {
			return r.node(r.byName[i]), true
		}
	}
	return Node{}, false
}

// FindColor returns the color whose value has a spelling.
func (r *Roster) FindColor(spelling string) (coloring.Color, bool) {
	return r.Palette.FirstColor(Readings(spelling))
}
