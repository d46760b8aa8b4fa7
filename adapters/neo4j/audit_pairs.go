package neo4j

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// suspectQueries returns statements that end with a row for each suspect n of a scan.
func (a *auditor) suspectQueries(scan sidecar.Scan, scales map[string][]sidecar.Mark, enclosed bool) (queries []string) {
	var doubts []string
	p := newPattern(a.job, scan)
	for _, entry := range scan.Entries {
		test := a.newPairTest(entry, scales[entry.Key])
		switch {
		case entry.Soft && test.badAmounts == nil:
		case p.onShared:
			queries = append(queries, a.matchHubs(p)+"CALL ("+near+") {\n"+a.matchMembers(p)+test.onHub()+"}\nUNWIND nodes AS n")
		default:
			doubts = append(doubts, test.onRelationship()...)
		}
	}
	if len(doubts) == 0 {
		return queries
	}
	match := p.forward(between, far) + "WITH * WHERE " + strings.Join(doubts, " OR ") + "\n"
	if !enclosed {
		match = a.matchNear() + match + "WITH " + near + ", " + far + " WHERE " + a.farInJob() + "\n"
	}
	return append(queries, match+"UNWIND ["+near+", "+far+"] AS n")
}

// A pairTest words what clears a pair of suspicion under one entry. It is stricter than the checker, which has the last word.
type pairTest struct {
	sidecar.Entry
	property string
	// scale is the parameter with the positions, and gap the expression for the gap of a link. Either may be "".
	scale, gap string
	// zoned says that the colors are times with zones, which a node may store in another zone.
	zoned bool
	// badAmounts are the expressions for a link with an amount that a read refuses.
	badAmounts []string
}

func (a *auditor) newPairTest(entry sidecar.Entry, scale []sidecar.Mark) pairTest {
	test := pairTest{Entry: entry, property: quote(a.job.Write.Property)}
	if scale != nil {
		positions := params{}
		for _, mark := range scale {
			t, _ := mark.Value.Time()
			test.zoned = test.zoned || t.Kind().HasZone()
			positions[inUTC(mark.Value).Plain()] = mark.Position
			if whole, ok := mark.Value.Whole(); ok {
				positions[fmt.Sprint(whole)], positions[fmt.Sprint(whole, ".0")] = mark.Position, mark.Position
			}
		}
		test.scale = a.parameter(positions)
	}
	for _, amount := range entry.Amounts() {
		if amount.Property != "" {
			test.badAmounts = append(test.badAmounts, a.refuses(amount))
		}
	}
	if name := entry.GapProperty(); name != "" {
		test.gap = "coalesce(toFloatOrNull(" + between + "." + quote(name) + "), 0.0)"
	} else if gap, constant := entry.Gap.Number(); constant && !entry.IgnoresGap {
		test.gap = a.parameter(gap)
	}
	return test
}

// refuses is the expression for a link on which an amount is not valid.
func (a *auditor) refuses(amount sidecar.Amount) string {
	value, above := between+"."+quote(amount.Property), "<"
	if amount.AllowsZero {
		above = "<="
	}
	return fmt.Sprintf("NOT coalesce(0 %s %s <= %s, %t AND %[2]s IS NULL)", above, value, a.parameter(amount.Max), !amount.Required)
}

// measures is false where it is enough to know whether two values are equal.
func (t pairTest) measures() bool {
	return t.gap != "" || t.By != "" || t.Rule == coloring.Before || t.Rule == coloring.Exactly
}

func (t pairTest) position(node string) string {
	value := node + "." + t.property
	if t.zoned {
		value = instantOf(value)
	}
	switch {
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
