package neo4j

import (
	"cmp"
	"slices"
	"strconv"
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

// valueOf is nodeProperty for a name that may be computed.
func valueOf(computed *sidecar.Expressions, name string) string {
	if expression, has := computed.Of(name); has {
		return enclose(expression)
	}
	return nodeProperty(name)
}

// nodeValue is the expression for what the job calls a name of its node n, and colorValue for that of a color's node n.
func nodeValue(job sidecar.Job, name string) string { return valueOf(job.Nodes.Compute, name) }

func colorValue(job sidecar.Job, name string) string { return valueOf(job.Colors.Nodes.Compute, name) }

func nodeValues(job sidecar.Job, names []string) []string {
	return mapped(names, func(name string) string { return nodeValue(job, name) })
}

// propertiesOf returns the expression for each of the names. The holder is a variable with its dot, or "" for columns.
func propertiesOf(holder string, names []string) []string {
	return mapped(names, func(name string) string { return holder + quote(name) })
}

// listOf is the expression for a list of expressions.
func listOf(expressions []string) string { return "[" + strings.Join(expressions, ", ") + "]" }

// end is the expression for the far end of a link: its ID, or if values are asked for, a list of the ID and those.
func end(node string, values []string) string {
	if len(values) == 0 {
		return "elementId(" + node + ")"
	}
	return "[elementId(" + node + "), " + strings.Join(values, ", ") + "]"
}

// The entries of a node's list.
const (
	columnID = iota
	columnKey
	columnStored
	columnPinned
	columnAllowed
	columnWeight
	columnLabels
	columnExtras
	columnLinks
)

// nodeColumns returns the expressions for the entries of the list of n.
func nodeColumns(job sidecar.Job) []string {
	columns := []string{
		"elementId(n)", exactly(nodeValue(job, job.Nodes.Key)), exactly(nodeProperty(job.Write.Property)), exactly(nodeValue(job, job.Nodes.Pinned)),
		exactly(nodeValue(job, job.Nodes.Allowed)), exactly(nodeValue(job, job.Nodes.Weight)), "null", "null", linksOf(job),
	}
	if job.Write.LabelPrefix != "" {
		columns[columnLabels] = "labels(n)"
	}
	if names := job.ExtraProperties(); len(names) > 0 {
		columns[columnExtras] = exactlyEach(nodeValues(job, names))
	}
	return columns
}

// inBatches follows a clause that binds n. It binds batch to lists of up to a size of those nodes, and total to their number.
func inBatches(size int) string {
	const nodes, from = "`ssld nodes`", "`ssld from`"
	step := strconv.Itoa(size)
	return "WITH collect(n) AS " + nodes + " UNWIND range(0, size(" + nodes + ") - 1, " + step + ") AS " + from + "\n" +
		"WITH " + nodes + "[" + from + ".." + from + " + " + step + "] AS " + nodeBatch + ", size(" + nodes + ") AS " + nodeTotal + "\n"
}

const nodeBatch, nodeTotal = "`ssld batch`", "`ssld total`"

// eachInBatch is the expression for a list of an expression's value for each node n of the batch.
func eachInBatch(expression string) string { return "[n IN " + nodeBatch + " | " + expression + "]" }

// listsOfNodes returns a list of the columns for each node n of a match, and 32 of those to a row. A row costs the driver
// 7 µs or more whatever it holds; with larger rows, the server and the client would no longer work side by side.
func listsOfNodes(match string, columns ...string) string {
	return match + inBatches(32) + "CALL (" + nodeBatch + ") { UNWIND " + nodeBatch + " AS n RETURN collect(" + listOf(columns) + ") AS lists }\nRETURN lists"
}

// nodesQuery lists the nodes of a match, each with its columns and then some more.
func nodesQuery(match string, job sidecar.Job, more ...string) string {
	return match + inBatches(512) + "WITH " + eachInBatch(listOf(append(nodeColumns(job), more...))) + " AS lists RETURN lists"
}

// targetsQuery lists for each node of a match its ID and the targets that it has as a source. For a plain type, the number of its
// incoming relationships follows.
func targetsQuery(match string, p pattern) string {
	columns := []string{"elementId(n)", "COLLECT { WITH n AS " + near + " " + p.forward(between, far) + "RETURN " + end(far, p.values()) + " }"}
	if p.plain != "" {
		columns = append(columns, "COUNT { (n)<-[:"+p.plain+"]-() }")
	}
	return listsOfNodes(match, columns...)
}

// joinedTargetsQuery is targetsQuery for a pattern that cannot be anchored.
func joinedTargetsQuery(p pattern) string {
	return p.fromEach("") + "WITH " + near + ", collect(" + end(far, p.values()) + ") AS targets RETURN [[elementId(" + near + "), targets]]"
}

// typeQuery returns lists of all relationships of a type, each as the integer IDs of its two ends in one integer. The
// second column is the highest ID of an end, which must fit into endBits bits.
func typeQuery(scan sidecar.Scan) string {
	return "MATCH (a)-[:" + quote(scan.Relationship) + "]->(b)\n" +
		"WITH collect(id(a) * " + strconv.FormatInt(1<<endBits, 10) + " + id(b)) AS ends, max(id(b)) AS highest\n" +
		"UNWIND range(0, size(ends) - 1, 4096) AS i RETURN ends[i..i + 4096], highest"
}

// neighborsQuery lists for each node its integer ID, those of the ends of its outgoing relationships of a type,
// and the number of its incoming ones.
func neighborsQuery(job sidecar.Job, scan sidecar.Scan) string {
	kind := quote(scan.Relationship)
	return listsOfNodes(matchNodes(job), "id(n)", "[(n)-[:"+kind+"]->(m) | id(m)]", "COUNT { (n)<-[:"+kind+"]-() }")
}

// groupsQuery returns one row for each shared node: the nodes of a match on it, the number of others, and its ID. One with a
// single link makes no conflict, and is of interest only if it may itself be a node of the job. Under limits it counts
// too, and each row goes on with the shared node's description and properties.
func groupsQuery(match string, p pattern) string {
	links, filter, more := "size(members)", " WHERE links > 1", ""
	if p.plain != "" {
		links, filter = "COUNT { (hub)-[:"+p.plain+"]-() }", filter+" OR hub:"+quote(p.job.Nodes.Label)
	}
	if p.HasLimits() {
		filter, more = "", ", "+hubDescription(p.job)+", "+listOf(propertiesOf("hub.", p.HubProperties))
	}
	return p.fromEach(match) + "WITH " + far + " AS hub, collect(" + end(near, p.values()) + ") AS members\n" +
		"WITH hub, members, " + links + " AS links" + filter + "\n" +
		"RETURN members, links - size(members) AS others, elementId(hub)" + more
}

// likelyKeys lists the properties that may name a shared node. A message shows no other, since it ends up in logs and on
// the status page.
func likelyKeys(job sidecar.Job) []string {
	return []string{cmp.Or(job.Nodes.Key, "id"), "id", "code", "key", "name", "number"}
}

// hubDescription is the expression for a list of the labels of hub, and then its likelyKeys.
func hubDescription(job sidecar.Job) string {
	return "[labels(hub)] + " + exactlyEach(propertiesOf("hub.", likelyKeys(job)))
}

// userQuery is the operator's query without the semicolon that a shell needs.
func userQuery(scan sidecar.Scan) string { return trimQuery(scan.Query) }

func trimQuery(query string) string { return strings.TrimRight(query, "; \t\r\n") }

// pairsQuery folds the operator's row for each pair into a row for each source. The last column says whether they
// are nodes, since elementId takes a relationship just as well. Columns lists those of the operator's query.
func pairsQuery(scan sidecar.Scan, columns []string) string {
	values := propertiesOf("", scan.Properties)
	for i, name := range scan.Properties {
		if !slices.Contains(columns, name) {
			values[i] = "null"
		}
	}
	for len(values) > 0 && values[len(values)-1] == "null" { // a bare ID travels faster than a list
		values = values[:len(values)-1]
	}
	return "CALL () {\n" + userQuery(scan) + "\n}\n" +
		"WITH * WHERE source IS NOT NULL AND target IS NOT NULL\n" +
		"WITH source, collect(" + end("target", values) + ") AS targets, min(target IS :: NODE) AS allNodes\n" +
		"RETURN elementId(source), targets, source IS :: NODE AND allNodes"
}

// BrowserQuery returns Cypher that shows some of a job's colored nodes in Neo4j Browser, which draws the relationships
// between them by itself.
func BrowserQuery(job sidecar.Job) string {
	return "MATCH (n:" + quote(job.Nodes.Label) + ") WHERE " + nodeProperty(job.Write.Property) + " IS NOT NULL RETURN n LIMIT 300"
}
