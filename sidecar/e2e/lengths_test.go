package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// caseSite loads the graph and the job of that name in testdata/cases, and returns the job's text too.
func caseSite(t *testing.T, name string) (*site, string) {
	t.Helper()
	read := func(extension string) string {
		text, err := os.ReadFile("testdata/cases/" + name + extension)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	s, job := newSite(t), read(".yaml")+"    attempts: 20\n"
	for statement := range strings.SplitSeq(strings.TrimSuffix(read(".cypher"), ";\n"), ";\n") {
		s.cypher(statement)
	}
	s.job(job)
	return s, job
}

// starts returns a property of the nodes that have it, as "a=1 b=2" by their ids.
func (s *site) starts(property string) string {
	s.t.Helper()
	var entries []string
	for _, row := range s.cypher("MATCH (n) WHERE n.id IS NOT NULL AND n." + property + " IS NOT NULL RETURN n.id, n." + property + " ORDER BY n.id") {
		entries = append(entries, fmt.Sprintf("%v=%v", row[0], row[1]))
	}
	return strings.Join(entries, " ")
}

func (o outcome) warnsOfNothing() {
	o.t.Helper()
	if strings.Contains(o.stdout+o.stderr, "warning") {
		o.t.Fatalf("got a warning in\n%s%s", o.stdout, o.stderr)
	}
}

func TestAScheduleWithARuleByDayIsRepaired(t *testing.T) {
	s, _ := caseSite(t, "panic")
	s.run("--mode", "repair").reports(`"status": "written"`)
	equal(t, "pairs in order and on different days", s.count(`MATCH (a)-[:NEXT]->(b)
		WHERE a.start + a.hours <= b.start AND (a.start - 1) / 4 <> (b.start - 1) / 4 RETURN count(*)`), 1)
}

func TestAStepWithoutDurationDoesNotWaitForItsMachine(t *testing.T) {
	s, _ := caseSite(t, "zero-duration")
	s.run().reports(`"highest_color": 8, "optimal": true`).warnsOfNothing()
	equal(t, "steps out of order", s.count("MATCH (a)-[:NEXT]->(b) WHERE b.start < a.start + a.minutes RETURN count(*)"), 0)
	s.ssld("explain", "j").exits(0, "a span of at least 8")
	s.ssld("explain", "j", "j1-1").exits(0, "yes, its own")
}

func TestAMilestoneKeepsTheOrderAndTakesNoTime(t *testing.T) {
	s, _ := caseSite(t, "milestone")
	s.run().reports(`"highest_color": 11, "optimal": true`).warnsOfNothing()
	equal(t, "the plan", s.starts("start"), "approved=6 build=6 dig=1 paint=10")
	served := s.serve()
	served.shows("/jobs/j/gantt", "approved\nmilestone at 6", "from 1 through 11")
	served.shows("/jobs/j/plan", "approved")

	s.ssld("apply", "j", s.writePlan("key,color\napproved,7\n")).exits(3, `7 (duration 0) and 6 (duration 4), which must be in that order`)
	s.cypher("MATCH (n:Task {id: 'dig'}) SET n.duration = 6")
	s.ssld("check").exits(3, `"dig" and "approved"`)
	s.repairKeys("dig").reports(`"scope": "local", "changed": 3`)
	equal(t, "the repaired plan", s.starts("start"), "approved=7 build=7 dig=1 paint=11")
}

func TestALessonStaysWithinOneDay(t *testing.T) {
	s, job := caseSite(t, "over-night")
	s.run().exits(0, `from "Mon 11" into "Tue 9"`, "colors.within")
	s.job(job, "order: start}", "order: start}, within: day")
	s.ssld("check").exits(3, `has slot "Mon 11" (hours 2), and so runs into "Tue 9", which has another day (colors.within)`)
	s.ssld("run", "--json").exits(3, "colors.within (day)").reports(`"status": "infeasible"`)

	s.cypher("MATCH (l:Lesson) SET l.slot = {a: 'Mon 9', b: 'Mon 11', c: 'Tue 11'}[l.id], l.hours = CASE l.id WHEN 'c' THEN 1 ELSE 2 END")
	s.run("--mode", "repair").reports(`"changed": 1`).warnsOfNothing()
	equal(t, "the repaired plan", s.starts("slot"), "a=Mon 9 b=Tue 9 c=Tue 11")
	s.ssld("explain", "j", "b").exits(0, `it would run into "Tue 9", which has another day (colors.within)`)
	s.ssld("apply", "j", s.writePlan("key,color\nb,Mon 11\n")).exits(3, "colors.within")
	s.cypher("MATCH (l:Lesson {id: 'b'}) SET l.slot = 'Mon 11'")
	s.serve().shows("/jobs/j/check", "colors.within")
	s.repairKeys("b").reports(`"scope": "local", "changed": 1`)
	equal(t, "the plan after a local repair", s.starts("slot"), "a=Mon 9 b=Tue 9 c=Tue 11")

	s.cypher("MATCH (l:Lesson {id: 'b'}) SET l.hours = 4")
	s.ssld("run").exits(3, `"b" occupies 4 colors, and wherever it may start, its period ends sooner`)
	s.cypher("MATCH (h:Hour {name: 'Tue 9'}) REMOVE h.day")
	s.ssld("run").exits(1, `colors.within: day of the Hour "Tue 9" is null`)
}

func TestDurationsAndGapsCountInTheNumbersOfARange(t *testing.T) {
	const sorted = "MATCH (o:Op) WITH o.start AS start ORDER BY start RETURN collect(start)"
	s, job := caseSite(t, "range-step")
	s.run().exits(0, "nodes.duration counts places in colors.range", "colors.measure")
	equal(t, "the starts in places", fmt.Sprint(s.cypher(sorted)), "[[[0 450]]]")
	s.job(job, "step: 15}", "step: 15}, measure: places")
	s.run().reports(`"status": "unchanged"`).warnsOfNothing()
	s.job(job, "step: 15}", "step: 15}, measure: values")
	s.run().reports(`"optimal": true`).warnsOfNothing()
	equal(t, "the starts in values", fmt.Sprint(s.cypher(sorted)), "[[[0 30]]]")

	s.cypher("MATCH (a:Op {id: 'a'}), (b:Op {id: 'b'}) CREATE (a)-[:NEXT]->(b) SET a.start = 0, a.minutes = 40, b.start = 45")
	s.job(job, "step: 15}", "step: 15}, measure: values", "{shared: ON}", "{shared: ON}, {relationship: NEXT, rule: before, gap: 45}")
	s.ssld("check").exits(3, "have start 0 (minutes 40) and 45 (minutes 30), which must be in that order and at least 45 apart")
	s.repairKeys("b").reports(`"scope": "local", "changed": 1`)
	equal(t, "the repaired plan", s.starts("start"), "a=0 b=75")
	s.ssld("explain", "j", "b").exits(0, "at least 45 apart")
	s.ssld("apply", "j", s.writePlan("key,color\nb,60\n")).exits(3, "at least 45 apart")
	served := s.serve()
	served.shows("/jobs/j/gantt", "a\nstart 0, last 30", "b\nstart 75, last 90")
	served.shows("/jobs/j/nodes", `<td class="figure">40</td>`)
}

func TestTheAuditMeasuresGapsAsTheJobDoes(t *testing.T) {
	s := newSite(t)
	s.cypher("UNWIND range(1, 2500) AS k CREATE (:N {k: k, color: 0})-[:C]->(:N {k: -k, color: CASE k WHEN 1 THEN 15 ELSE 30 END})")
	for _, c := range []struct{ measure, entry string }{{"values", "rule: before, gap: 30"}, {"places", "gap: 2"}} {
		s.job(baseJob+"    colors: {range: {from: 0, to: 90, step: 15}, measure: "+c.measure+"}", "relationship: C", "relationship: C, "+c.entry)
		checked := s.ssld("check", "j", "--json").exits(3).reports(`"fault_count": 1`)
		equal(t, "whether the graph was read", strings.Contains(checked.stderr, "note:"), false)
	}
}

func TestAValueBeyondALimitIsToldTheLimit(t *testing.T) {
	s, job := caseSite(t, "pin-too-large")
	s.ssld("run").exits(1, "startedAt = 1798761600: make it a whole number from 1 to 1000000000")
	s.job(job, "pinned:", "allowed:")
	s.ssld("run").exits(1, "from 1 to 1000000000")
	s.job(job + "    colors: {range: {from: 0, to: 1440}}")
	s.ssld("run").exits(1, "one of colors.range, from 0 to 1440")
	s.job(job, ", pinned: startedAt", "", "property: start", "property: startedAt")
	s.ssld("run").exits(1, "no color of this job, since those end at 1000000000")
	s.job(job, ", pinned: startedAt", "")
	s.ssld("apply", "j", s.writePlan("key,color\na,1798761600\n")).exits(2, "from 1 to 1000000000")
	for _, entry := range []string{"gap: 2000000000", "at_most: 2000000000"} {
		s.job(job, "shared: ON", "shared: ON, "+entry)
		s.ssld("validate").exits(2, "1000000000")
	}
}
