package neo4j

import (
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// Our variables have a space in their names wherever the operator's Cypher shares their scope, so that they capture none of its own.
const near, far, between = "`ssld near`", "`ssld far`", "`ssld link`"

// A pattern is how every statement finds what a scan without a query does. It joins a first node, which is source or n, to
// a second, which is target or shared.
type pattern struct {
	sidecar.Scan
	job sidecar.Job
	// text has the variables first and second, and perhaps r.
	text, first, second string
	onShared            bool
	// plain is the scan's PlainType in quotes, or "". The server keeps counts of such relationships, which some statements use.
	plain string
}

func newPattern(job sidecar.Job, scan sidecar.Scan) pattern {
	p := pattern{Scan: scan, job: job, text: scan.Match, first: sidecar.SourceVariable, second: sidecar.TargetVariable}
	if p.onShared = scan.Finder().FindsSharedNodes(); p.onShared {
		p.first, p.second = sidecar.MemberVariable, sidecar.SharedVariable
	}
	if scan.Match == "" {
		p.text = p.oneStep(p.first, sidecar.LinkVariable, p.second)
	}
	if kind := scan.Finder().PlainType(); kind != "" {
		p.plain = quote(kind)
	}
	return p
}

// oneStep is the pattern that Relationship or Shared is short for.
func (p pattern) oneStep(first, link, second string) string {
	if p.onShared {
		return "(" + first + ")-[" + link + ":" + quote(p.Shared) + "]-(" + second + ")"
	}
	return "(" + first + ")-[" + link + ":" + quote(p.Relationship) + "]->(" + second + ")"
}

// match is the clause for all matches, in the pattern's own variables. Those that stand for the job's nodes have its label.
func (p pattern) match() string {
	label := ":" + quote(p.job.Nodes.Label)
	tests := []string{p.first + label}
	if !p.onShared {
		tests = append(tests, p.second+label)
	}
	if !p.onShared || p.Shared != "" { // a path of no length may put a node on itself, as the head of a group
		tests = append(tests, p.first+" <> "+p.second)
	}
	if p.Where != "" {
		tests = append(tests, enclose(p.Where))
	}
	return "MATCH " + p.text + "\nWHERE " + strings.Join(tests, " AND ") + "\n"
}

// forward is a clause that binds second to the second node of each match that has near as its first. Backward binds first in
// the same way. Both bind link to r, unless it is "" or the scan reads nothing there.
func (p pattern) forward(link, second string) string {
	return p.follow(near, link, second, near+" AS "+p.first, p.second+" AS "+second)
}

func (p pattern) backward(link, second string) string {
	return p.follow(far, link, second, second+" AS "+p.second, p.first+" AS "+far)
}

// follow gives the operator's Cypher a scope of its own, which also makes the planner start from the node that is bound.
func (p pattern) follow(first, link, second, bound, found string) string {
	switch {
	case p.plain != "" && p.onShared:
		return "MATCH " + p.oneStep(first, link, second) + " WHERE " + first + " <> " + second + "\n"
	case p.plain != "":
		return "MATCH " + p.oneStep(first, link, second) + "\n"
	case link != "" && len(p.Properties) > 0:
		found += ", " + sidecar.LinkVariable + " AS " + link
	}
	if !p.countsMatches() { // which lets the server prune paths of variable length
		found = "DISTINCT " + found
	}
	anchor, _, _ := strings.Cut(bound, " AS ")
	return "CALL (" + anchor + ") { WITH " + bound + "\n" + p.match() + "RETURN " + found + " }\n"
}

// countsMatches reports whether it matters how often two nodes match.
func (p pattern) countsMatches() bool {
	for _, entry := range p.Entries {
		if entry.Soft && !p.onShared {
			return true
		}
	}
	return false
}

// A way is a clause that binds far, given near, with the expressions for the two ends of what it finds.
type way struct{ clause, from, to string }

// around returns the ways that together find all matches which have near at either end.
func (p pattern) around() []way {
	if p.plain != "" {
		return []way{{"MATCH (" + near + ")-[" + between + ":" + p.plain + "]-(" + far + ")\n", "startNode(" + between + ")", "endNode(" + between + ")"}}
	}
	return []way{{p.forward(between, far), near, far}, {p.backward(between, near), far, near}}
}

// neighbors returns clauses that together bind far to each node that a pattern pairs with near.
func (p pattern) neighbors() []string {
	if p.onShared {
		const hub = "`ssld hub`"
		return []string{p.forward("", hub) + p.backward("", hub)}
	}
	return mapped(p.around(), func(w way) string { return w.clause })
}

// fromEach binds near, between and far to each match whose first node is one that a clause binds n to. If the pattern cannot be
// anchored, it leaves the planner free to join its parts, and also finds those of the other nodes with the job's label.
func (p pattern) fromEach(nodes string) string {
	if p.Finder().CanBeAnchored() {
		return nodes + "WITH n AS " + near + "\n" + p.forward(between, far)
	}
	found := p.first + " AS " + near + ", " + p.second + " AS " + far
	if len(p.Properties) > 0 {
		found += ", " + sidecar.LinkVariable + " AS " + between
	}
	return p.match() + "WITH " + found + "\n"
}

// values returns the expressions for the scan's Properties.
func (p pattern) values() []string { return propertiesOf(between+".", p.Properties) }

// unionOf is a clause with the rows of each of some statements, which may use near.
func unionOf(statements []string) string {
	return "CALL (" + near + ") {\n" + strings.Join(statements, "\nUNION ALL\n") + "\n}\n"
}
