package neo4j

import (
	"strconv"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/cypher"
)

const (
	colorEntries, colorEntry = "`ssld colors`", "`ssld color`"
	colorIDsParameter        = "ssld color ids"
)

// A fitsTest words colors.nodes.fits so that what it computes is evaluated once for each node and each color, and not for each pair.
type fitsTest struct {
	// ofNode has the projections of n's values, each after a comma, and ofColor the expressions for those of a color's node.
	ofNode, predicate string
	ofColor           []string
}

func newFitsTest(job sidecar.Job) fitsTest {
	t := fitsTest{predicate: job.Fits()}
	replace := func(variable string, computed *sidecar.Expressions, keep func(name string) (replacement string)) {
		names, _ := cypher.Properties(t.predicate, variable)
		replacements := map[string]string{}
		for _, name := range names {
			if computed.Has(name) {
				replacements[name] = keep(name)
			}
		}
		t.predicate = cypher.Replace(t.predicate, variable, replacements)
	}
	replace(sidecar.MemberVariable, job.Nodes.Compute, func(name string) string {
		t.ofNode += ", " + nodeValue(job, name) + " AS " + quote("ssld n."+name)
		return quote("ssld n." + name)
	})
	replace(sidecar.ColorVariable, job.Colors.Nodes.Compute, func(name string) string {
		t.ofColor = append(t.ofColor, colorValue(job, name))
		return colorEntry + "[" + strconv.Itoa(1+len(t.ofColor)) + "]"
	})
	return t
}

// bind binds n as a clause for nodes does, and colorEntries to a list for each node n of a clause for colors: a tag, the node,
// and its values. The number at the end keeps the planner from guessing a type.
func (t fitsTest) bind(colors, tag, nodes string) string {
	entry := listOf(append(append([]string{tag, "n"}, t.ofColor...), "0"))
	return "CALL () { " + colors + "RETURN collect(" + entry + ") AS " + colorEntries + " }\n" +
		"CALL () { " + nodes + "RETURN n }\nWITH n, " + colorEntries + t.ofNode + "\n"
}

// among is a subquery for the tags of those of some entries that n fits, or else of those that it does not.
func (t fitsTest) among(entries string, fitting bool) string {
	return "{ UNWIND " + entries + " AS " + colorEntry + " WITH " + colorEntry + ", " + colorEntry + "[1] AS " + sidecar.ColorVariable +
		" WHERE CASE WHEN " + enclose(t.predicate) + " THEN " + strconv.FormatBool(fitting) + " ELSE " + strconv.FormatBool(!fitting) + " END" +
		" RETURN " + colorEntry + "[0] }"
}

// unfitQuery returns a row for each node of a match that does not fit all colors: its ID, and the indexes of those among the
// IDs in colorIDsParameter.
func unfitQuery(match string, job sidecar.Job) string {
	const index = "`ssld index`"
	ids, t := "$"+quote(colorIDsParameter), newFitsTest(job)
	colors := "UNWIND range(0, size(" + ids + ") - 1) AS " + index + " MATCH (n) WHERE elementId(n) = " + ids + "[" + index + "]\n"
	return t.bind(colors, index, match) + "WITH n, COLLECT " + t.among(colorEntries, false) + " AS unfit WHERE size(unfit) > 0 RETURN elementId(n), unfit"
}

// readUnfit fills in the colors that each of some nodes does not fit. They must be among those that the reader matches.
func (r *graphReader) readUnfit(nodes []sidecar.Node, colors []sidecar.ColorNode) error {
	unfit, err := r.findUnfit(sidecar.FitsKey, r.job, colors)
	for i := range nodes {
		nodes[i].Unfit = unfit[nodes[i].ID]
	}
	return err
}

// findUnfit returns the keys of the colors of a job that each node does not fit, by the node's ID.
func (r *graphReader) findUnfit(key string, job sidecar.Job, colors []sidecar.ColorNode) (map[string][]sidecar.Value, error) {
	var open []sidecar.ColorNode
	for _, color := range colors {
		if !color.Closed {
			open = append(open, color)
		}
	}
	unfit := map[string][]sidecar.Value{}
	r.with[colorIDsParameter] = append([]string{}, mapped(open, func(color sidecar.ColorNode) string { return color.ID })...)
	return unfit, r.stream(key, unfitQuery(r.match(), job), func(values row) error {
		unfit[as[string](values[0])] = mapped(as[[]any](values[1]), func(index any) sidecar.Value { return open[countOf(index)].Key })
		return nil
	})
}

// misfitsQuery ends with a row for each node n that is not certain to fit its stored color.
func misfitsQuery(job sidecar.Job) string {
	const stored = "`ssld stored`"
	t, colors := newFitsTest(job), job.Colors.Nodes
	t.ofNode += ", " + instantOf(nodeProperty(job.Write.Property)) + " AS " + stored
	own := "[" + colorEntry + " IN " + colorEntries + " WHERE " + colorEntry + "[0] = " + stored + "]"
	return t.bind(matchLabel(colors.Label, colors.Where), instantOf(colorValue(job, colors.Key)), matchNodes(job)) +
		"WHERE NOT EXISTS " + t.among(own, true)
}
