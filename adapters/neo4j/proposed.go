package neo4j

import (
	"regexp"

	"github.com/ssld/ssld/sidecar"
)

// This file words the Cypher that ssld init puts into a job file.

// Pattern returns a job's match for some steps from a variable.
func (*Store) Pattern(start string, steps ...sidecar.PathStep) string {
	pattern := "(" + start + ")"
	for _, step := range steps {
		link, node := "-["+step.Link+":"+quoteIfNeeded(step.Type)+"]-", step.Node
		if step.Label != "" {
			node += ":" + quoteIfNeeded(step.Label)
		}
		if step.Outgoing {
			pattern += link + ">(" + node + ")"
		} else {
			pattern += "<" + link + "(" + node + ")"
		}
	}
	return pattern
}

// CountOf returns the expression for the number of nodes that a variable of a pattern finds.
func (*Store) CountOf(pattern, variable string) string {
	return "COUNT { MATCH " + pattern + " RETURN DISTINCT " + variable + " }"
}

// NearQuery returns a job's query for the pairs of nodes whose points lie less than a parameter apart. A point index
// serves it, if there is one.
func (*Store) NearQuery(label, property, parameter string) string {
	label, property = quoteIfNeeded(label), quoteIfNeeded(property)
	return "MATCH (a:" + label + "), (b:" + label + ")\n" +
		"WHERE point.distance(a." + property + ", b." + property + ") < $" + quoteIfNeeded(parameter) + " AND elementId(a) < elementId(b)\n" +
		"RETURN a AS source, b AS target\n"
}

// ReverseQuery returns a job's query for the relationships of a type, taken against their direction. Gap, if set, names
// the property that it returns as their gap.
func (*Store) ReverseQuery(label, kind, gap string) string {
	label = quoteIfNeeded(label)
	if gap != "" {
		gap = ", r." + quoteIfNeeded(gap) + " AS gap"
	}
	return "MATCH (a:" + label + ")<-[r:" + quoteIfNeeded(kind) + "]-(b:" + label + ")\nRETURN a AS source, b AS target" + gap + "\n"
}

// quoteIfNeeded is quote for Cypher that a person will edit.
func quoteIfNeeded(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return quote(name)
}

var plainName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
