package jobfile

import (
	"strings"
	"testing"
)

func TestMistakesInPatternsAndExpressionsAreFoundWithoutAServer(t *testing.T) {
	const valid = `jobs:
  j:
    nodes: {label: N, weight: size, compute: {size: "coalesce(n.size, 1)"}}
    colors: {nodes: {label: Slot, key: id, capacity: seats, fits: n.size < c.seats}}
    conflicts: [{match: "(n)-[:A]->()-[:B]->(shared)"}]
    write: {property: slot}`
	if file, err := Parse("f.yaml", []byte(valid)); err != nil || len(file.Warnings) > 0 {
		t.Fatal(err, file.Warnings)
	}
	const entry = `{match: "(n)-[:A]->()-[:B]->(shared)"}`
	for _, test := range []struct{ old, mistake, want string }{
		{"(shared)", "(target)", `f.yaml:5: jobs.j.conflicts.0.match: the pattern's nodes are ["n" "target"]`},
		{"()", "(source)", "name either n and shared"},
		{`(shared)"`, `(shared)", gap: rest`, `conflicts.0.gap: "rest" is read from the relationship r`},
		{`(shared)"`, `(shared)", rule: before`, "before needs a direction"},
		{entry, `{match: (source)-->(target), at_most: 2}`, "or a match that names n and shared"},
		{entry, `{query: RETURN 1, where: "true"}`, "move the predicate into the query"},
		{entry, `{shared: A, where: WHERE r.x}`, "leave out the word WHERE"},
		{entry, `{relationship: A, where: target.size > 1}`, "target.size is computed"},
		{"(n)-", "(n {size: 2})-", "n.size is computed"},
		{"label: N", "label: N, where: n.size > 0", "f.yaml:3: jobs.j.nodes.where: n.size is computed"},
		{"{size: ", "{twice: 2 * n.size, size: ", "nodes.compute.twice: n.size is computed"},
		{"n.size < c.seats", `"EXISTS { (n {size: 1}) }"`, "a map sees only stored properties"},
		{"property: slot", "property: size", "what is computed is never stored"},
		{"property: slot", "property: slot, relationship: B", `"B" is also conflicts.0.match`},
		{"    write:", "    algorithm: dsatur\n    write:", "cannot honor colors.nodes.fits"},
		{"    write:", "    penalties: {p: {change: true, where: n.x}}\n    write:", "where is about pairs"},
	} {
		if _, err := Parse("f.yaml", []byte(strings.Replace(valid, test.old, test.mistake, 1))); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %s", test.mistake, err, test.want)
		}
	}
	file, err := Parse("f.yaml", []byte(strings.Replace(valid, "key: id", "key: id, compute: {day: n.start.day}", 1)))
	if err != nil || len(file.Warnings) != 1 || !strings.Contains(file.Warnings[0], "f.yaml:4: jobs.j.colors.nodes.compute.day: no setting names this value") {
		t.Errorf("got %v and %v", file, err)
	}
}
