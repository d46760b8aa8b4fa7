package neo4j

import (
	"fmt"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// quote makes any text a Cypher name. Cypher expands \uXXXX before it parses, even between backticks, so a backslash
// is written as its own escape, where it cannot start another.
func quote(name string) string {
	return "`" + strings.NewReplacer("`", "``", `\`, `\u005C`).Replace(name) + "`"
}

// nodeProperty is the expression for a property of n, or null if no property is named.
func nodeProperty(property string) string {
	if property == "" {
		return "null"
	}
	return "n." + quote(property)
}

// matchNodes binds n to each node of the job. The predicate gets lines of its own, since it may end in a comment.
func matchNodes(job sidecar.Job) string {
	match := "MATCH (n:" + quote(job.Nodes.Label) + ")"
	if job.Nodes.Where != "" {
		match += " WHERE (\n" + job.Nodes.Where + "\n)"
	}
	return match + "\n"
}

// gapProperty returns the name of the property or the column that holds a conflict's gap, if it is not a constant.
func gapProperty(conflict sidecar.Conflict) string {
	name, _ := conflict.Gap.Text()
	return name
}

// end is the expression for the far end of a conflict: its ID, or if a gap is named, a list of the ID and the gap.
func end(node, holder, gap string) string {
	if gap == "" {
		return "elementId(" + node + ")"
	}
	return "[elementId(" + node + "), " + holder + quote(gap) + "]"
}

// The entries of a node's list in nodesQuery.
const (
	columnID = iota
	columnKey
	columnStored
	columnPinned
	columnAllowed
	columnWeight
	columnLabels
	columnRelationships // and on: for each kind, the far ends of the outgoing ones, and the number of incoming ones
)

// nodesQuery returns a list for each node, and 32 of those to a row. A row costs about 7 µs whatever it holds, so
// conflicts travel as lists too; with larger rows, the server and the client would no longer work side by side.
func nodesQuery(job sidecar.Job) string {
	columns := []string{
		"elementId(n)", nodeProperty(job.Nodes.Key), nodeProperty(job.Write.Property),
		nodeProperty(job.Nodes.Pinned), nodeProperty(job.Nodes.Allowed), nodeProperty(job.Nodes.Weight), "null",
	}
	if job.Write.LabelPrefix != "" {
		columns[columnLabels] = "labels(n)"
	}
	for _, conflict := range job.Conflicts {
		if conflict.Relationship != "" {
			kind := quote(conflict.Relationship)
			columns = append(columns, "[(n)-[r:"+kind+"]->(m) | "+end("m", "r.", gapProperty(conflict))+"]", "COUNT { (n)<-[:"+kind+"]-() }")
		}
	}
	return matchNodes(job) + "WITH collect(n) AS nodes UNWIND range(0, size(nodes) - 1, 32) AS i WITH nodes[i..i + 32] AS batch\n" +
		"CALL (batch) { UNWIND batch AS n RETURN collect([" + strings.Join(columns, ", ") + "]) AS lists }\n" +
		"RETURN lists"
}

// groupsQuery returns one row for each shared node: the job's nodes on it, the number of others, and its ID. One with a
// single link makes no conflict, and is of interest only if it may itself be a node of the job.
func groupsQuery(job sidecar.Job, conflict sidecar.Conflict) string {
	kind := quote(conflict.Shared)
	return matchNodes(job) + "MATCH (n)-[r:" + kind + "]-(hub) WHERE hub <> n\n" +
		"WITH hub, collect(" + end("n", "r.", gapProperty(conflict)) + ") AS members\n" +
		"WITH hub, members, COUNT { (hub)-[:" + kind + "]-() } AS links WHERE links > 1 OR hub:" + quote(job.Nodes.Label) + "\n" +
		"RETURN members, links - size(members) AS others, elementId(hub)"
}

// userQuery is the operator's query without the semicolon that a shell needs.
func userQuery(conflict sidecar.Conflict) string {
	return strings.TrimRight(conflict.Query, "; \t\r\n")
}

// pairsQuery folds the operator's row for each pair into a row for each source. The last column says whether they
// are nodes, since elementId takes a relationship just as well.
func pairsQuery(conflict sidecar.Conflict, gapColumn string) string {
	return "CALL () {\n" + userQuery(conflict) + "\n}\n" +
		"WITH * WHERE source IS NOT NULL AND target IS NOT NULL\n" +
		"WITH source, collect(" + end("target", "", gapColumn) + ") AS targets, min(target IS :: NODE) AS allNodes\n" +
		"RETURN elementId(source), targets, source IS :: NODE AND allNodes"
}

// BrowserQuery returns Cypher that shows some of a job's colored nodes in Neo4j Browser, which draws the relationships
// between them by itself.
func BrowserQuery(job sidecar.Job) string {
	return "MATCH (n:" + quote(job.Nodes.Label) + ") WHERE " + nodeProperty(job.Write.Property) + " IS NOT NULL RETURN n LIMIT 300"
}

func natives(values map[string]sidecar.Value) params {
	with := params{}
	for name, value := range values {
		with[name] = value.Native()
	}
	return with
}

// conflictKey names a conflict's setting as the job file does.
func conflictKey(index int, conflict sidecar.Conflict) string {
	kind := "query"
	if conflict.Relationship != "" {
		kind = "relationship"
	} else if conflict.Shared != "" {
		kind = "shared"
	}
	return fmt.Sprintf("conflicts.%d.%s", index, kind)
}
