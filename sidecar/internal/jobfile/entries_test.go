package jobfile

import (
	"strings"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// penalized has the colors on line 6 and the penalty p on line 7.
func penalized(colors, penalty string) string {
	return minimal + "    colors: {" + colors + "}\n    penalties: {p: {" + penalty + "}}\n"
}

func onHub(rule string) string { return replaced("relationship: CLASHES_WITH", "shared: S, "+rule) }

func withDays(days string) string { return "max: 2, properties: {day: [" + days + "]}" }

func TestMistakesInRulesAndPenalties(t *testing.T) {
	const conflict, penalty = "f.yaml:4: jobs.exams.conflicts", "f.yaml:7: jobs.exams.penalties"
	for _, test := range [][2]string{
		{replaced("[{relationship: CLASHES_WITH}]", "[]"), conflict + ": expected a list with at least one entry"},
		{replaced("conflicts: [{relationship: CLASHES_WITH}]", "seed: 1"), "write, and conflicts or penalties"},
		{replaced("CLASHES_WITH", "C, rule: exactly"), conflict + ".0.rule: exactly needs a gap"},
		{replaced("CLASHES_WITH", "C, rule: together, gap: 2"), conflict + ".0.gap: colors that are together have no gap"},
		{replaced("CLASHES_WITH", "C, max_gap: 2"), conflict + ".0.max_gap: max_gap is the longest distance from a source to its target: add rule: before"},
		{replaced("CLASHES_WITH", "C, rule: before, gap: 3, max_gap: 2"), conflict + ".0.max_gap: max_gap is below gap"},
		{replaced("CLASHES_WITH", "C, rule: before, max_gap: 0"), conflict + ".0.max_gap: "},
		{replaced("CLASHES_WITH", "C, rule: after"), "expected one of apart, together, exactly, before"},
		{onHub("rule: before"), conflict + ".0.rule: before needs a direction"},
		{replaced("CLASHES_WITH", "C, rule: before, modulo: 7"), conflict + ".0.modulo: remainders go around a circle"},
		{replaced("CLASHES_WITH", "C, rule: before, directed: true"), conflict + ".0.directed: directed is for the rule apart"},
		{replaced("CLASHES_WITH", "C, directed: true"), conflict + ".0.directed: directed says which way the gap counts"},
		{replaced("CLASHES_WITH", "C, at_most: 2"), conflict + ".0.at_most: at_most counts the nodes on one shared node"},
		{onHub("at_most: 2, gap: 3"), conflict + ".0.at_most: at_most takes the place of rule, gap and directed"},
		{onHub("at_most: '2'"), conflict + `.0.at_most: "2" is text`},
		{onHub("at_most: 1.5"), conflict + ".0.at_most: expected a whole number from 1"},
		{onHub("window: 5"), conflict + ".0.window: window says over how many colors"},
		{replaced("label: Exam", "label: Exam, duration: slot"), `"slot" is also nodes.duration`},
		{replaced("label: Exam", "label: Exam, duration: d") + "    algorithm: dsatur", "dsatur cannot honor nodes.duration"},
		{penalized("", "late: due, at_most: 2"), penalty + ".p.at_most: at_most is about pairs"},
		{penalized("max: 2", "shared: S, at_most: 2, by_distance: [1]"), penalty + ".p.by_distance: by_distance takes the place"},
		{penalized(withDays("Mon, Tue"), "relationship: C, by: day, rule: before"), "text can only be apart or together"},
		{penalized(withDays("1, 1.5"), "shared: S, by: day, at_most: 1, window: 2"), "has fractions"},
		{replaced("CLASHES_WITH", "C, weight: 2"), "belongs at jobs.NAME.nodes.weight or jobs.NAME.penalties.NAME.weight"},
		{replaced("CLASHES_WITH", "C, by: day"), conflict + `.0.by: the colors have no property "day": add it under colors.properties`},
		{replaced("CLASHES_WITH", "C, modulo: 0"), conflict + ".0.modulo: expected a whole number from 1"},
		{replaced("CLASHES_WITH", "C, modulo: 3") + "    algorithm: ssld", "ssld cannot honor rule, by, modulo, directed or at_most"},
		{minimal + "    colors: {nodes: {label: Slot}}", "colors.nodes: add the missing key key"},
		{minimal + "    colors: {nodes: {label: Exam, key: k}}", "colors.nodes.label: Exam is the label of the nodes to color"},
		{minimal + "    colors: {nodes: {label: Slot, key: k, capacity: 400}}", "one number for all goes in colors.capacity"},
		{minimal + "    colors: {nodes: {label: Slot, key: k, where: WHERE n.open}}", "colors.nodes.where: leave out the word WHERE"},
		{minimal + "    colors: {nodes: {label: Slot, key: k}, values: [1]}", "nodes takes the place of values and range"},
		{minimal + "    colors: {nodes: {label: Slot, key: k}, properties: {day: [1]}}", "by and color read the properties of those nodes"},
		{minimal + "    colors: {nodes: {label: Slot, key: k, capacity: seats}}\n    algorithm: ssld", "ssld cannot honor colors.nodes.capacity"},
		{replaced("property: slot", "property: slot, relationship: IN"), "write.relationship: a relationship needs a node to lead to"},
		{replaced("property: slot", "property: slot, relationship: CLASHES_WITH") + "    colors: {nodes: {label: Slot, key: k}}", "is also conflicts.0.relationship"},
		{minimal + "    color: {max: 3}", `did you mean "colors"?`},
		{minimal + "    max_changes: -1", "max_changes: expected a whole number from 0"},
		{minimal + "    max_changes: '20'", "found text: write a number without quotes"},
		{replaced("{relationship: CLASHES_WITH}", "shared:\u00a0SITS"), "this line has a no-break space"},
		{minimal + "    max_changes: 0\n    algorithm: dsatur", "dsatur cannot honor max_changes"},
		{minimal + "    colors: {max: 3, minimize: penalty}", "colors.minimize: the job has no penalties"},
		{minimal + "    colors: {range: {from: 0, to: 1e12}}", "colors.range: this range has 1000000000001 values, and the most is 10000000"},
		{minimal + "    colors: {range: {from: 5, to: 1}}", "colors.range: a range counts upward"},
		{minimal + "    colors: {range: {from: 1e20, to: 1e20}}", "more than 15 digits"},
		{minimal + "    colors: {range: {from: 1, to: 2}, values: [1]}", "keep one of them"},
		{minimal + "    colors: {properties: {day: [1]}}", "colors.properties: properties need a fixed set of colors"},
		{minimal + "    colors: {" + withDays("1") + "}", "colors.properties.day: the length of this list is 1, and colors.max gives 2"},
		{penalized("values: [a, b, c], "+withDays("1, 2"), "color: day"), "colors.values gives 3"},
		{penalized("", "shared: S"), penalty + ": the least penalty needs a limit on the colors: add colors.max"},
		{penalized("max: 2", "shared: S, prefer: w"), penalty + ".p: expected a mapping with exactly one of"},
		{penalized("max: 2", "shared: S, weight: -1"), penalty + ".p.weight: expected a number from 0"},
		{penalized("max: 2", "shared: S, weight: '10'"), penalty + `.p.weight: "10" is text`},
		{penalized("max: 2", "shared: S, gap: 2, by_distance: [1]"), penalty + ".p.by_distance: by_distance takes the place"},
		{penalized("max: 2", "prefer: w, gap: 2"), penalty + ".p.gap: gap is about pairs"},
		{penalized("max: 2", "prefer: slot"), `"slot" is also read by penalties.p`},
		{penalized(withDays("1, 2"), "change: true, by: dya"), penalty + `.p.by: the colors have no property "dya"`},
		{penalized(withDays("1, 2"), "shift: true, by: day"), penalty + ".p.by: shift counts places"},
		{penalized(withDays("1, 2"), "late: due, by: day"), penalty + ".p.by: by is about pairs"},
		{penalized("max: 2", "shift: true, change: true"), penalty + ".p: expected a mapping with exactly one of"},
		{minimal + "    changes_per: AT", "changes_per: changes_per says what max_changes counts"},
		{penalized("max: 2", "change: false"), penalty + ".p.change: expected true"},
		{penalized(withDays("1, 2"), "color: dya"), penalty + `.p.color: the colors have no property "dya": did you mean "day"?`},
		{penalized(withDays("1, -2"), "color: day"), "value 2 of colors.properties.day is -2: a cost must be"},
		{penalized(withDays("1, null"), "shared: S, by: day"), "value 2 of colors.properties.day is null"},
		{penalized(withDays("1, Tue"), "shared: S, by: day"), "make them all numbers, all dates or all text"},
		{penalized(withDays("Mon, Tue"), "shared: S, by: day, gap: 2"), `has the text "Mon", and text can only be apart or together`},
		{penalized(withDays("1, 1.5"), "shared: S, by: day, by_distance: [1]"), "has fractions"},
	} {
		if _, err := Parse("f.yaml", []byte(test[0])); err == nil || !strings.Contains(err.Error(), test[1]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngot  %v\nwant %s", test[0], err, test[1])
		}
	}
}

func TestTheDefaultObjective(t *testing.T) {
	for text, want := range map[string]coloring.Objective{
		penalized("max: 2", "change: true"):                                                  coloring.LeastPenalty,
		penalized("range: {from: 0, to: 9}", "query: RETURN gap, rule: exactly"):             coloring.LeastPenalty,
		penalized("", "late: due"):                                                           coloring.LeastPenalty,
		replaced("label: Exam", "label: Exam, duration: d") + "    colors: {values: [a, b]}": coloring.Span,
		replaced("CLASHES_WITH", "C, rule: before") + "    colors: {values: [a, b]}":         coloring.Span,
		penalized("nodes: {label: Slot, key: k}", "shared: S, by: day"):                      coloring.LeastPenalty,
		onHub("at_most: 2.0"):                                                           "",
		penalized("minimize: count", "shared: S"):                                       coloring.Count,
		replaced("CLASHES_WITH", "C, rule: exactly, gap: 2"):                            coloring.Span,
		replaced("CLASHES_WITH", "C, gap: 2") + "    colors: {range: {from: 0, to: 9}}": "",
	} {
		if file, err := Parse("f.yaml", []byte(text)); err != nil || file.Jobs["exams"].Colors.Minimize != want {
			t.Errorf("%s\ngot %+v, %v, want %q", text, file, err, want)
		}
	}
}
