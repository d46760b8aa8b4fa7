package cypher

import (
	"slices"
	"strings"
)

// A reference is a place where a property is read.
type reference struct {
	property   string
	begin, end int
}

// references lists those of the forms v.name and v['name'] for a variable.
func (t tokens) references(variable string) (found []reference) {
	for i, first := range t {
		if !first.isName() || first.value != variable || t.at(i-1).is("$") || t.at(i-1).is(".") && !t.at(i-2).is(".") {
			continue
		}
		if name := t.at(i + 2); t.at(i+1).is(".") && name.isName() {
			found = append(found, reference{name.value, first.begin, name.end})
		} else if t.at(i+1).is("[") && name.kind == text && t.at(i+3).is("]") {
			found = append(found, reference{name.value, first.begin, t.at(i + 3).end})
		}
	}
	return found
}

// mapKeys lists the keys of the maps in the node patterns and the projections of a variable, as in (v:Label {key: 1}).
func (t tokens) mapKeys(variable string) (keys []string) {
	for i, first := range t {
		if !first.isName() || first.value != variable || t.at(i-1).is("$.:") {
			continue
		}
		open := i + 1
		for t.at(i-1).is("(") && t.at(open).is(":&|") && t.at(open+1).isName() {
			open += 2
		}
		for j := open + 1; t.at(open).is("{") && t.at(j).depth > first.depth; j++ {
			inPattern := t.at(i-1).is("(") && t.at(j-1).is("{,") && t.at(j+1).is(":")
			if t[j].depth == first.depth+1 && t[j].isName() && (inPattern || t.at(j-1).is(".") && t.at(j-2).is("{,")) {
				keys = append(keys, t[j].value)
			}
		}
	}
	return keys
}

// Properties lists the properties of a variable that some Cypher names. Of those, Replace cannot reach the ones inMaps.
func Properties(source, variable string) (all, inMaps []string) {
	t, _ := split(source)
	for _, found := range t.references(variable) {
		all = append(all, found.property)
	}
	inMaps = t.mapKeys(variable)
	return slices.Compact(slices.Sorted(slices.Values(append(all, inMaps...)))), inMaps
}

// Replace returns an expression in which some properties of a variable have given way to other Cypher, by their names.
func Replace(expression, variable string, replacements map[string]string) string {
	var result strings.Builder
	t, _ := split(expression)
	copied := 0
	for _, found := range t.references(variable) {
		if replacement, replaced := replacements[found.property]; replaced && found.begin >= copied {
			result.WriteString(expression[copied:found.begin] + replacement)
			copied = found.end
		}
	}
	return result.String() + expression[copied:]
}

// Types lists the types of relationship that the patterns in some Cypher name.
func Types(source string) (types []string) {
	t, _ := split(source)
	for i, open := range t {
		for j := i + 1; open.is("[") && t.at(i-1).is("-") && t.at(j).depth > open.depth && !t[j].is("{") && !t[j].isKeyword("WHERE"); j++ {
			if t[j].isName() && t[j-1].is(":|") {
				types = append(types, t[j].value)
			}
		}
	}
	return types
}
