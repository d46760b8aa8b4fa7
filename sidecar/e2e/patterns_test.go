package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

const modulesJob = `jobs:
  j:
    nodes:
      label: N
      key: k
      compute:
        size: "COUNT { (n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-() }"
      weight: size
    colors:
      nodes:
        label: Slot
        key: number
        capacity: seats
        compute:
          minutes: 60 * n.hours
        fits: n.minutes <= c.minutes
    conflicts:
      - match: (n)<-[:ASSESSED_BY]-()<-[r:ENROLLED]-(shared:Student)
        where: r.status = $status
    params: {status: active}
    write: {property: color}
    attempts: 5
`

// modulesSite has one plan: a is too long for slot 2, b shares Ann with it, and c shares Bo with b. Cy has withdrawn from c.
func modulesSite(t *testing.T) *site {
	s := newSite(t)
	s.job(modulesJob)
	s.cypher(`CREATE (:Slot {number: 1, hours: 3, seats: 3}), (:Slot {number: 2, hours: 2, seats: 3}),
		(a:Module)-[:ASSESSED_BY]->(:N {k: 'a', minutes: 180}), (b:Module)-[:ASSESSED_BY]->(:N {k: 'b', minutes: 120}),
		(c:Module)-[:ASSESSED_BY]->(:N {k: 'c', minutes: 120}),
		(a)<-[:ENROLLED {status: 'active'}]-(:Student {name: 'Ann'})-[:ENROLLED {status: 'active'}]->(b),
		(b)<-[:ENROLLED {status: 'active'}]-(:Student {name: 'Bo'})-[:ENROLLED {status: 'active'}]->(c),
		(a)<-[:ENROLLED {status: 'active'}]-(:Student {name: 'Cy'})-[:ENROLLED {status: 'withdrawn'}]->(c)`)
	return s
}

func TestMistakesInPatternsAndExpressionsHaveTheirLines(t *testing.T) {
	takesLong(t)
	s := modulesSite(t)
	const size, pattern = `"COUNT { (n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-() }"`, "(n)<-[:ASSESSED_BY]-()<-[r:ENROLLED]-(shared:Student)"
	for _, test := range []struct {
		old, mistake string
		line         int
		text         string
	}{
		{pattern, pattern + " SET n.x = 1", 18, "take out SET"},
		{pattern, "(n)<-[r:ENROLLED]-(student)", 18, "name either n and shared"},
		{pattern, "(n)<=[r:ENROLLED]-(shared)", 18, "Invalid input"},
		{"ASSESSED_BY]-()<-[r", "ASESSED_BY]-()<-[r", 18, `did you mean "ASSESSED_BY"`},
		{"r.status = $status", "e.status = $status", 19, "`e` not defined"},
		{"r.status = $status", "r.status", 19, "conflicts.0.where"},
		{"r.status = $status", "n.size > $status", 19, "n.size is computed"},
		{size, `"COUNT { CREATE (x:Made) RETURN x }"`, 7, "nodes.compute.size"},
		{size, `"1) SET n.x = (1"`, 7, "closes nothing"},
		{size, "count(n)", 7, "nodes.compute.size"},
		{size, "m.size", 7, "`m` not defined"},
		{size, "n.k", 7, `"a" has size = "a": make the expression give a number`},
		{size, "n.minutes / 0", 7, "by zero"},
		{"60 * n.hours", "size(n.hours)", 15, "colors.nodes.compute.minutes"},
		{"minutes: 60 * n.hours", "seats: toString(n.hours) + 'h'", 15, "which is no capacity"},
		{"n.minutes <= c.minutes", "n.minutes <= slot.minutes", 16, "`slot` not defined"},
		{"n.minutes <= c.minutes", "n.minutes - c.minutes", 16, "colors.nodes.fits"},
		{"n.minutes <= c.minutes", "c.hours", 16, "colors.nodes.fits"},
	} {
		s.job(modulesJob, test.old, test.mistake)
		place := fmt.Sprintf("ssld.yaml:%d", test.line)
		s.ssld("validate").exits(2, place, test.text)
		if result := s.ssld("run"); result.code == 0 || !strings.Contains(result.stderr, place) || !strings.Contains(result.stderr, test.text) {
			t.Errorf("%s: a run gave %d and %s", test.mistake, result.code, result.stderr)
		}
	}
	equal(t, "what was written", s.count("RETURN COUNT { (n:N) WHERE size(keys(n)) > 2 } + COUNT { (n) WHERE 'Made' IN labels(n) }"), 0)

	s.job(modulesJob, "n.minutes <= c.minutes", "n.minutes < c.minutes")
	s.ssld("validate").exits(0, `ssld.yaml:16: colors.nodes.fits: no color fits "a"`)
	s.ssld("run").exits(3, `no color is left for "a" under colors.nodes.fits`, "ssld.yaml:16")

	bothWays := "    penalties: {p: {match: '(source)<-[:ASSESSED_BY]-()<--()-->()-[:ASSESSED_BY]->(target)'%s}}\n"
	s.job(modulesJob + fmt.Sprintf(bothWays, ""))
	s.ssld("validate").exits(0, "ssld.yaml:23: penalties.p.match: the pattern finds each pair both ways")
	s.job(modulesJob + fmt.Sprintf(bothWays, ", where: source.k < target.k"))
	equal(t, "warnings", s.ssld("validate").exits(0).stderr, "")
}

func TestTheWatchFollowsPathsAndComputedValues(t *testing.T) {
	s := modulesSite(t)
	s.job(modulesJob + "    watch: 100ms")
	s.run()
	equal(t, "plan", s.plan(), "a=1 b=2 c=1")
	s.ssld("explain", "j", "b").exits(0, `"b" and "a" must differ, and "a" has color 1 (conflicts.0, through (:Student {name: "Ann"}))`)
	s.ssld("explain", "j", "a").exits(0, "this color does not fit it (colors.nodes.fits)")

	s.cypher("CREATE (:Slot {number: 3, hours: 2, seats: 3})")
	s.serve()
	s.cypher("MATCH (:Student {name: 'Cy'})-[r {status: 'withdrawn'}]->() SET r.status = 'active'")
	s.holds("EXISTS { (:N {k: 'c', color: 3}) }")
	// Once Ann has withdrawn from b, it may go beside a when its own slot gets too small for it.
	s.cypher(`MATCH (:Student {name: 'Ann'})-[r]->(m)-->(:N {k: 'b'}), (first:Slot {number: 1}) SET r.status = 'withdrawn', first.seats = 6
		FOREACH (i IN range(1, 3) | CREATE (:Student)-[:ENROLLED {status: 'active'}]->(m))`)
	s.holds("EXISTS { (:N {k: 'b', color: 1}) }")
	equal(t, "plan", s.plan(), "a=1 b=1 c=3")
}

func TestValuesNeverBecomeCypherInPatternsAndExpressions(t *testing.T) {
	const hostile = "x'}) DETACH DELETE n // `$status` \\u0060"
	s := modulesSite(t)
	s.server.Must(t, "MATCH ()-[r {status: 'active'}]->() SET r.status = $text WITH count(*) AS done MATCH (n:N) SET n.k = n.k + $text "+
		"WITH count(*) AS done MATCH (s:Slot) SET s.number = s.number + $text", neo4jtest.Params{"text": hostile})
	s.job(modulesJob, "status: active", fmt.Sprintf("status: %q", hostile), "        capacity: seats\n", "", "size", fmt.Sprintf("%q", "size` + 1 //"))
	s.run().reports(`"conflicts": 2, "colors": 2`)
	s.cypher("MATCH (n:N) WHERE n.k STARTS WITH 'b' REMOVE n.color")
	s.run("--mode", "repair", "--changed-key", "b"+hostile).reports(`"scope": "local", "changed": 1`)
	equal(t, "exams in the second slot", s.count("MATCH (n:N) WHERE n.color STARTS WITH '2x' RETURN count(n)"), 1)
}

func TestAShopIsPlannedByPatternsAroundForbiddenTimes(t *testing.T) {
	s := newSite(t)
	s.cypher(`CREATE (m:Machine {name: 'lathe', down: [3]}), (m)<-[:ON]-(kind:Kind {each: 1}),
		(kind)<-[:IS]-(a:N {k: 'a', pieces: 3}), (kind)<-[:IS]-(b:N {k: 'b', pieces: 2}), (a)-[:NEXT]->(:Wait)-[:NEXT]->(:N {k: 'c'})`)
	job := `jobs: {j: {write: {property: color}, attempts: 5, conflicts: [{match: "(n)-[:IS]->()-[:ON]->(shared)"}, {match: "(source)-[:NEXT*]->(target)", rule: before}],
  nodes: {label: N, key: k, duration: minutes, forbidden: down, compute: {
    minutes: "head([(n)-[:IS]->(kind) | n.pieces * kind.each])", down: "head([(n)-[:IS]->()-[:ON]->(m) | m.down])"}}}}`
	s.job(job)
	s.run().reports(`"optimal": true`)
	equal(t, "plan", s.plan(), "a=4 b=1 c=7")
	s.serve().shows("/jobs/j/gantt", "lathe")
	s.store("b=2")
	s.ssld("check").exits(3, `"b" has color 2 (minutes 2), and so occupies 3, which is in its down`)
	s.run("--mode", "repair", "--changed-key", "b").reports(`"scope": "local", "changed": 1`)

	s.job(job, "(source)-[:NEXT*]->(target)", `(source), (target)", where: "source.k = 'a' AND target.k = 'c'`)
	s.store("c=6")
	s.run("--mode", "repair", "--changed-key", "c").exits(0, "conflicts.1.match has parts that no relationship joins").reports(`"changed": 1`)
}

// Datetimes are read as text, which puts a conversion around each expression.
func TestExpressionsTakePatternsAndDatetimes(t *testing.T) {
	takesLong(t)
	s := newSite(t)
	s.cypher(`UNWIND range(1, 3) AS day CREATE (:Slot {day: day})-[:HAS]->(:Hall {lab: day > 1})`)
	s.cypher(`MATCH (second:Slot {day: 2}) CREATE (:N {k: 'a'})-[:NEEDS]->(:Lab), (:N {k: 'b'})-[:AVOIDS]->(second), (:N {k: 'c'})-[:AVOIDS]->(second)`)
	s.job(`jobs: {j: {write: {property: color}, attempts: 5, params: {month: 5}, conflicts: [{match: "(n), (shared:Lab)", where: "n.k <> 'b'"}],
  nodes: {label: N, key: k, pinned: pin, compute: {
    pin: "CASE WHEN EXISTS { (n)-[:AVOIDS]->() } AND n.k = 'c' THEN localdatetime({year: 2027, month: $month, day: 3}) END", lab: "EXISTS { (n)-[:NEEDS]->() }"}},
  colors: {nodes: {label: Slot, key: start, fits: "NOT (n)-[:AVOIDS]->(c) AND (c['labs'] > 0 OR NOT n.lab) AND c:Slot", compute: {
    start: "localdatetime({year: 2027, month: $month, day: n.day})", labs: "COUNT { (n)-[:HAS]->({lab: true}) }"}}}}}`)
	s.run().reports(`"conflicts": 1, "colors": 2`)
	equal(t, "days", fmt.Sprint(s.cypher("MATCH (n:N) RETURN n.color.day ORDER BY n.k")), "[[2] [3] [3]]")
}
