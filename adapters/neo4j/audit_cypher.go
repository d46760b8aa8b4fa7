package neo4j

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// These variables are in scope where the operator's predicate runs, and must not capture one of its own.
const near, far, between = "`ssld near`", "`ssld far`", "`ssld link`"

// matchNear binds near to each node of the job.
func (a *auditor) matchNear() string { return matchNodes(a.job) + "WITH n AS " + near + "\n" }

// inJob is the expression, never null, for whether a node belongs to the job.
func (a *auditor) inJob(node string) string {
	labeled := node + ":" + quote(a.job.Nodes.Label)
	if a.job.Nodes.Where == "" {
		return labeled
	}
	return "EXISTS { WITH " + node + " AS n WHERE " + labeled + " AND (\n" + a.job.Nodes.Where + "\n) RETURN n }"
}

// matchHubs binds near to each shared node once, and matchMembers then binds far to its nodes.
func (a *auditor) matchHubs(scan sidecar.Scan) string {
	return matchNodes(a.job) + "MATCH (n)-[:" + quote(scan.Shared) + "]-(" + near + ") WHERE " + near + " <> n WITH DISTINCT " + near + "\n"
}

func (a *auditor) matchMembers(scan sidecar.Scan) string {
	return "MATCH (" + near + ")-[" + between + ":" + quote(scan.Shared) + "]-(" + far + ") WHERE " + far + " <> " + near + " AND " + a.inJob(far) + "\n"
}

// The traits that the nodes of a cohort have in common.
const (
	traitStored = iota
	traitPinned
	traitAllowed
	traitWeight
	traitLabels
	traitExtras
	traitLinks
	traitCount
)

// traits returns the expression for each trait of n, or "null" for one that the job lacks.
func (a *auditor) traits() []string {
	job, stored := a.job, nodeProperty(a.job.Write.Property)
	traits := []string{stored, nodeProperty(job.Nodes.Pinned), "null", "null", "null", "null", "null"}
	if list := nodeProperty(job.Nodes.Allowed); job.Nodes.Allowed != "" {
		traits[traitAllowed] = "CASE WHEN " + stored + " IN [] + " + list + " THEN null ELSE " + list + " END"
	}
	if weight := nodeProperty(job.Nodes.Weight); job.Nodes.Weight != "" {
		traits[traitWeight] = "CASE WHEN 0 <= " + weight + " <= " + a.parameter(math.MaxFloat64) + " THEN null ELSE " + weight + " END"
	}
	if job.Write.LabelPrefix != "" {
		traits[traitLabels] = "[name IN labels(n) WHERE name STARTS WITH " + a.parameter(job.Write.LabelPrefix) + " AND name <> " + a.parameter(job.Nodes.Label) + "]"
	}
	if names := job.ExtraProperties(); len(names) > 0 {
		traits[traitExtras] = "[" + strings.Join(propertiesOf("n.", names), ", ") + "]"
	}
	if job.Write.Relationship != "" && job.Colors.Nodes != nil {
		traits[traitLinks] = "[(n)-[:" + quote(job.Write.Relationship) + "]->(m:" + quote(job.Colors.Nodes.Label) + ") | elementId(m)]"
	}
	return traits
}

func decodeTraits(traits row) sidecar.Node {
	node := sidecar.Node{
		Stored: sidecar.ValueOf(traits[traitStored]), Pinned: sidecar.ValueOf(traits[traitPinned]), Allowed: sidecar.ValueOf(traits[traitAllowed]),
		Weight: sidecar.ValueOf(traits[traitWeight]), Extras: decodeValues(as[[]any](traits[traitExtras])),
	}
	for _, label := range as[[]any](traits[traitLabels]) {
		node.Labels = append(node.Labels, as[string](label))
	}
	for _, id := range as[[]any](traits[traitLinks]) {
		node.Links = append(node.Links, sidecar.ColorLink{ColorID: as[string](id)})
	}
	return node
}

// censusQuery returns a row for each cohort: its size, its lowest key, whether all of its keys are of a plain type, and
// then its traits.
func (a *auditor) censusQuery(limit int) string {
	var grouping []string
	columns := a.traits()
	for i, trait := range columns {
		if trait != "null" {
			columns[i] = "trait" + strconv.Itoa(i)
			grouping = append(grouping, trait+" AS "+columns[i])
		} else {
			columns[i] = "null AS trait" + strconv.Itoa(i)
		}
	}
	key := nodeProperty(a.job.Nodes.Key)
	return matchNodes(a.job) + "WITH " + strings.Join(grouping, ", ") + ", count(*) AS size, min(" + key + ") AS key, " +
		"min(" + key + " IS :: INTEGER NOT NULL | STRING NOT NULL) AS plain\n" +
		"RETURN size, key, plain, " + strings.Join(columns, ", ") + " LIMIT " + a.parameter(limit)
}

// matchCohorts binds n to each node of the cohorts. Null equals nothing, so an empty map stands in, which no property can be.
func (a *auditor) matchCohorts(cohorts []sidecar.Cohort) string {
	orEmpty := func(value sidecar.Value) any {
		if value.IsNull() {
			return params{}
		}
		return value.Native()
	}
	var compared []string
	traits, wanted := a.traits(), make([]row, len(cohorts))
	for i, trait := range traits {
		if i == traitExtras || trait == "null" { // extras make no fault, and may hold nulls
			continue
		}
		compared = append(compared, "coalesce("+trait+", {})")
		for j, cohort := range cohorts {
			links := []string{}
			for _, link := range cohort.Links {
				links = append(links, link.ColorID)
			}
			wanted[j] = append(wanted[j], [traitCount]any{
				traitStored: orEmpty(cohort.Stored), traitPinned: orEmpty(cohort.Pinned), traitAllowed: orEmpty(cohort.Allowed),
				traitWeight: orEmpty(cohort.Weight), traitLabels: append([]string{}, cohort.Labels...), traitLinks: links,
			}[i])
		}
	}
	return matchNodes(a.job) + "WITH n WHERE [" + strings.Join(compared, ", ") + "] IN " + a.parameter(wanted)
}

// suspectQueries returns statements that end with a row for each suspect n of a scan.
func (a *auditor) suspectQueries(scan sidecar.Scan, scales map[string][]sidecar.Mark, enclosed bool) (queries []string) {
	var doubts []string
	for _, entry := range scan.Entries {
		test := a.newPairTest(entry, scales[entry.Key])
		switch {
		case entry.Soft && test.badAmounts == nil:
		case scan.Shared != "":
			queries = append(queries, a.matchHubs(scan)+"CALL ("+near+") {\n"+a.matchMembers(scan)+test.onHub()+"}\nUNWIND nodes AS n")
		default:
			doubts = append(doubts, test.onRelationship()...)
		}
	}
	if len(doubts) == 0 {
		return queries
	}
	match := "MATCH (" + near + ")-[" + between + ":" + quote(scan.Relationship) + "]->(" + far + ") WHERE " + strings.Join(doubts, " OR ") + "\n"
	if !enclosed {
		match = a.matchNear() + match + "WITH " + near + ", " + far + " WHERE " + a.inJob(far) + "\n"
	}
	return append(queries, match+"UNWIND ["+near+", "+far+"] AS n")
}

// A pairTest words what clears a pair of suspicion under one entry. It is stricter than the checker, which has the last word.
type pairTest struct {
	sidecar.Entry
	property string
	// scale is the parameter with the positions, and gap the expression for the gap of a link. Either may be "".
	scale, gap string
	// badAmounts are the expressions for a link with an amount that a read refuses.
	badAmounts []string
}

func (a *auditor) newPairTest(entry sidecar.Entry, scale []sidecar.Mark) pairTest {
	test := pairTest{Entry: entry, property: quote(a.job.Write.Property)}
	if scale != nil {
		positions := params{}
		for _, mark := range scale {
			positions[mark.Value.Plain()] = mark.Position
			if whole, ok := mark.Value.Whole(); ok {
				positions[fmt.Sprint(whole)], positions[fmt.Sprint(whole, ".0")] = mark.Position, mark.Position
			}
		}
		test.scale = a.parameter(positions)
	}
	refuseUnless := func(amount, inRange string, optional bool) {
		test.badAmounts = append(test.badAmounts, fmt.Sprintf("NOT coalesce(%s, %t AND %s IS NULL)", inRange, optional, amount))
	}
	if name := entry.GapProperty(); name != "" {
		gap := between + "." + quote(name)
		refuseUnless(gap, "0 < "+gap+" <= "+a.parameter(int64(coloring.MaxColor)), entry.Rule != coloring.Exactly)
		test.gap = "coalesce(toFloatOrNull(" + gap + "), 0.0)"
	} else if gap, constant := entry.Gap.Number(); constant && !entry.IgnoresGap {
		test.gap = a.parameter(gap)
	}
	if name := entry.WeightProperty(); name != "" {
		weight := between + "." + quote(name)
		refuseUnless(weight, "0 <= "+weight+" <= "+a.parameter(sidecar.MaxWeight), true)
	}
	return test
}

// measures is false where it is enough to know whether two values are equal.
func (t pairTest) measures() bool {
	return t.gap != "" || t.By != "" || t.Rule == coloring.Before || t.Rule == coloring.Exactly
}

func (t pairTest) position(node string) string {
	switch value := node + "." + t.property; {
	case !t.measures():
		return value
	case t.scale == "":
		return "toFloatOrNull(" + value + ")"
	default:
		return t.scale + "[toStringOrNull(" + value + ")]"
	}
}

// doubts is the expression for two positions that may break the rule. Rounding is forgiven up to a tenth of what the
// checker forgives.
func (t pairTest) doubts(x, y, gap string) string {
	within := func(excess string) string { return excess + " <= 1e-10 * " + gap + " AND " + excess + " <= 1e-4" }
	distance := "abs(" + y + " - " + x + ")"
	var holds string
	switch {
	case t.Rule == coloring.Together:
		holds = x + " = " + y
	case !t.measures():
		return x + " = " + y
	case t.Rule == coloring.Exactly:
		holds = within("abs(" + distance + " - " + gap + ")")
	case t.Rule == coloring.Before:
		holds = x + " < " + y + " AND " + within(gap+" - "+distance)
	default:
		holds = x + " <> " + y + " AND " + within(gap+" - "+distance)
	}
	return "NOT coalesce(" + holds + ", false)"
}

// onRelationship returns the expressions of which any makes both near and far suspects. Under every rule but together, a
// self-loop is in doubt as it is.
func (t pairTest) onRelationship() []string {
	if t.Soft {
		return t.badAmounts
	}
	doubts := append([]string{t.doubts(t.position(near), t.position(far), cmp.Or(t.gap, "0.0"))}, t.badAmounts...)
	if t.Rule == coloring.Together {
		doubts = append(doubts, near+" = "+far)
	}
	return doubts
}

// onHub follows matchMembers, and returns the members as nodes if they are suspects. Two members keep the larger of their
// gaps, so one that is too close to any is too close to the next in order.
func (t pairTest) onHub() string {
	doubt := "any(i IN range(1, size(marks) - 1) WHERE " +
		t.doubts("marks[i - 1][0]", "marks[i][0]", "CASE WHEN marks[i][1] > marks[i - 1][1] THEN marks[i][1] ELSE marks[i - 1][1] END") + ")"
	switch {
	case t.Soft:
		doubt = "false"
	case t.Rule == coloring.Exactly:
		doubt += " OR size(nodes) > 2"
	case t.Rule == coloring.Before:
		doubt = "size(nodes) > 1"
	}
	return "WITH " + far + ", max(" + cmp.Or(t.gap, "0.0") + ") AS gap, max(" + cmp.Or(strings.Join(t.badAmounts, " OR "), "false") + ") AS bad\n" +
		"WITH " + far + ", gap, bad, " + t.position(far) + " AS position ORDER BY position\n" +
		"WITH collect(" + far + ") AS nodes, collect([position, gap]) AS marks, max(bad) AS bad\n" +
		"WHERE bad OR " + doubt + " RETURN nodes\n"
}

// conflictsQuery counts each pair at one of its ends, so that the server holds only one node's neighbors at a time.
func (a *auditor) conflictsQuery(scans []sidecar.Scan, enclosed bool) string {
	var ways []string
	for _, scan := range scans {
		way := "MATCH (" + near + ")-[:" + quote(scan.Relationship) + "]-(" + far + ")"
		if kind := quote(scan.Shared); scan.Shared != "" {
			way = "MATCH (" + near + ")-[:" + kind + "]-()-[:" + kind + "]-(" + far + ")"
		}
		ways = append(ways, way+" WHERE "+near+" < "+far)
	}
	neighbors := ways[0]
	if len(ways) > 1 {
		neighbors = "CALL (" + near + ") { " + strings.Join(ways, " RETURN "+far+" UNION ALL ") + " RETURN " + far + " }"
	}
	if !enclosed {
		neighbors += "\nWITH " + far + " WHERE " + a.inJob(far)
	}
	return a.matchNear() + "CALL (" + near + ") {\n" + neighbors + "\nRETURN count(DISTINCT " + far + ") AS pairs }\nRETURN sum(pairs)"
}
