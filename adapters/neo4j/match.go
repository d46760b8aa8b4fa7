package neo4j

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// A scan of an index can miss a node, or return it twice, while another client changes the indexed property, even if the
// old value and the new one both match. So the job's predicate is tested behind a LIMIT, past which the planner cannot move
// it to an index. An equality is safe, since a node that meets it throughout keeps its entry. The planner is shown those that
// the predicate starts with, so that a job of a few nodes among many of their label need not look at the others.

// matchNodes binds n to each node of the job. It misses none that belongs to the job for the whole time of the statement.
func matchNodes(job sidecar.Job) string {
	if job.Nodes.Where == "" {
		return matchLabel(job.Nodes.Label, "")
	}
	return matchLabel(job.Nodes.Label, leadingEqualities(job.Nodes.Where)) +
		"WITH n LIMIT " + strconv.FormatInt(math.MaxInt64, 10) + " WHERE " + enclose(job.Nodes.Where) + "\n"
}

// idsParameter has a space in its name, since it shares a statement with the job's own parameters.
const idsParameter = "ssld ids"

// withIDs returns the job's parameters, and a list as idsParameter.
func withIDs[ID any](job sidecar.Job, ids []ID) params {
	with := encodeParams(job.Params)
	with[idsParameter] = ids
	return with
}

// matchNodesByID binds n to each node of the job whose ID is in idsParameter.
func matchNodesByID(job sidecar.Job) string {
	test := "n:" + quote(job.Nodes.Label)
	if job.Nodes.Where != "" {
		test += " AND " + enclose(job.Nodes.Where)
	}
	return matchIDs("n") + "WITH n WHERE " + test + "\n"
}

// matchIDs binds a variable to each node whose ID is in idsParameter. It collects the nodes before anything else is asked of
// them, so that the planner cannot start from a label, a predicate, or a type that has few relationships so far.
func matchIDs(variable string) string {
	return "UNWIND $" + quote(idsParameter) + " AS id MATCH (n) WHERE elementId(n) = id WITH collect(DISTINCT n) AS `ssld found`\n" +
		"UNWIND `ssld found` AS " + variable + "\n"
}

// matchLabel binds n to the nodes with a label that meet a predicate, if there is one, as the planner sees fit.
func matchLabel(label, predicate string) string {
	match := "MATCH (n:" + quote(label) + ")"
	if predicate != "" {
		match += " WHERE " + enclose(predicate)
	}
	return match + "\n"
}

// enclose gives a predicate lines of its own, since it may end in a comment.
func enclose(predicate string) string { return "(\n" + predicate + "\n)" }

var (
	// equality matches a property of n that equals a parameter or a literal, up to the AND or the end that must follow it.
	equality = regexp.MustCompile(`^\s*(n\.(?:\w+|` + "`[^`]+`" + `)\s*=\s*(?:\$\w+|-?\d+|'[^']*'|"[^"]*"|(?i:true|false)))(?:\s+(?i:AND)\b|\s*$)`)
	// alternative matches what could make a predicate true without its first terms. Any letter can be written as an escape.
	alternative = regexp.MustCompile(`(?i)(?:^|[^a-z_])X?OR(?:[^a-z_]|$)|\\`)
)

// leadingEqualities returns a predicate that is certain to follow from the given one and has only equalities, or else "".
func leadingEqualities(predicate string) string {
	var terms []string
	for rest := predicate; ; {
		match := equality.FindStringSubmatch(rest)
		if match == nil || strings.Contains(match[0], `\`) {
			if alternative.MatchString(rest) {
				return ""
			}
			return strings.Join(terms, " AND ")
		}
		terms, rest = append(terms, match[1]), rest[len(match[0]):]
	}
}
