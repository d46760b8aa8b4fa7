package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const timedJob = `jobs:
  j:
    nodes: {label: N, key: k, duration: takes, started: began, finished: ended, earliest: ready, latest: by}
    conflicts: [{relationship: C, rule: before}, {shared: ON}]
    timezone: Europe/Berlin
    time:
      step: 5m
      open: ["Mon-Fri 06:00-22:00"]
      hours: hours
      closed: MATCH (c:Closure) OPTIONAL MATCH (c)--(resource) RETURN resource, c.start AS start, c.end AS end
      pause: pauses
    write: {property: color, end: end}
    attempts: 5
`

// friday is two hours before the weekend in which the clocks go forward.
const friday = "--now=2027-03-26T20:00"

// timedSite has a before b on one machine, and a holiday on Monday. Only a may pause.
func timedSite(t *testing.T) *site {
	t.Helper()
	s := newSite(t)
	s.cypher(`CREATE (m:Machine {name: 'm'})<-[:ON]-(:N {k: 'a', takes: duration('PT3H'), pauses: true})-[:C]->(:N {k: 'b', takes: '1h28m'})-[:ON]->(m),
		(:Closure {start: date('2027-03-29'), end: date('2027-03-29')})`)
	s.job(timedJob)
	return s
}

// times returns each node's start and end as "a 26T20:00+01:00 30T07:00+02:00", for March 2027 in Berlin.
func (s *site) times() string {
	rows := s.cypher("MATCH (n:N) RETURN n.k, toString(n.color), toString(n.end) ORDER BY n.k")
	return strings.NewReplacer("2027-03-", "", ":00+", "+", "[Europe/Berlin]", "", "[", "", "]", "").Replace(fmt.Sprint(rows))
}

const firstTimes = "a 26T20:00+01:00 30T07:00+02:00 b 30T07:00+02:00 30T08:30+02:00"

func TestAPlanInRealTimeIsWrittenExplainedAndUndone(t *testing.T) {
	s := timedSite(t)
	s.run(friday).reports(`"end": "2027-03-30T08:30:00+02:00", "optimal": true`)
	equal(t, "the plan", s.times(), firstTimes)
	s.run(friday).reports(`"changed": 0`)
	s.ssld("check", friday).exits(0, "valid")
	s.ssld("explain", "j", "b", friday).exits(0, "2027-03-30T07:00")

	s.cypher("MATCH (m:Machine) SET m.hours = ['Mon-Fri 07:00-22:00'] CREATE (m)-[:DOWN]->(:Closure {start: localdatetime('2027-03-30T09:00'), end: '2027-03-30 10:00'})")
	s.ssld("check", friday).exits(3, `"b"`)
	s.run(friday, "--mode", "repair")
	equal(t, "the repair", s.times(), "a 26T20:00+01:00 30T08:00+02:00 b 30T10:00+02:00 30T11:30+02:00")

	s.cypher("MATCH (m:Machine)--(c:Closure) REMOVE m.hours DETACH DELETE c")
	s.ssld("undo", friday).exits(0)
	equal(t, "after the undo", s.times(), firstTimes)

	r := s.serve()
	r.shows("/jobs/j/gantt", "30 Mar")
	r.shows("/jobs/j/plan", "Tue 30 Mar 2027 08:30")
	r.shows("/metrics", `ssld_plan_end_timestamp_seconds{ssld_job="j"} 1.8063882e+09`)
}

func TestWorkThatHasStartedStaysAndWhatItBreaksIsAWarning(t *testing.T) {
	s := timedSite(t)
	s.run(friday)
	s.cypher("MATCH (n:N {k: 'b'}) SET n.began = localdatetime('2027-03-26T20:31:07')")
	s.cypher("MATCH (n:N {k: 'a'}) SET n.began = n.color CREATE (:N {k: 'new', takes: 10})")
	s.run("--now=2027-03-26T20:42", "--mode", "repair").exits(0, "work that has started breaks rules")
	equal(t, "the repair", s.times(), "a 26T20:00+01:00 30T07:00+02:00 b 26T20:31:07+01:00 26T22:01:07+01:00 new 26T20:45+01:00 26T20:55+01:00")
	s.ssld("check", "--now=2027-03-26T20:59").exits(0)
	s.ssld("check", "--now=2027-03-26T21:01").exits(3, `"new"`, "is overdue")
}

func TestASavedPlanInRealTimeSurvivesASpreadsheetAndAges(t *testing.T) {
	s := timedSite(t)
	file := filepath.Join(t.TempDir(), "plan.csv")
	s.run(friday, "--dry-run", "--output", file)
	saved, _ := os.ReadFile(file)
	// A spreadsheet takes the local times for its own, and saves them in its locale.
	edited := strings.NewReplacer("2027-03-26T20:00:00+01:00", "26.03.2027 20:00", "2027-03-30T07:00:00+02:00", "30.03.2027 07:00", ",", ";").Replace(string(saved))
	if err := os.WriteFile(file, []byte(edited), 0o600); err != nil || !strings.Contains(edited, "26.03.2027") {
		t.Fatal(err, edited)
	}
	s.ssld("apply", "j", file, "--now=2027-03-26T20:16").exits(3, "starts in the past", "--repair")
	equal(t, "starts", s.count("MATCH (n:N) RETURN count(n.color)"), 0)
	s.ssld("apply", "j", file, "--now=2027-03-26T20:15").exits(0)
	equal(t, "the applied plan", s.times(), firstTimes)

	s.cypher("MATCH (n:N) REMOVE n.color, n.end")
	s.ssld("apply", "j", file, "--repair", "--now=2027-03-26T20:16").exits(0)
	equal(t, "the repaired plan", s.times(), "a 26T20:20+01:00 30T07:20+02:00 b 30T07:20+02:00 30T08:50+02:00")
}

func TestBadTimesAreNamedAndNothingIsWritten(t *testing.T) {
	const b = "MATCH (n:N {k: 'b'}) SET "
	for name, test := range map[string]struct {
		data   string
		change []string
		code   int
		want   []string
	}{
		"hours in the file":     {"", []string{"Mon-Fri 06", "Mon-Fry 06"}, 2, []string{"ssld.yaml:8", `"Mon-Fry" is no day`}},
		"hours in the data":     {"MATCH (m:Machine) SET m.hours = ['Mon 6 to 10']", nil, 1, []string{`{name: "m"}`, "no range of two times"}},
		"months":                {b + "n.takes = duration('P1M')", nil, 1, []string{`"b"`, "has months"}},
		"months in the file":    {"", []string{"rule: before", "rule: before, gap: P1M"}, 2, []string{"ssld.yaml:4", "has months"}},
		"no stretch is as long": {b + "n.takes = duration('PT17H')", nil, 1, []string{`"b" is longer than any stretch`}},
		"an end before a start": {b + "n.began = date('2027-03-25'), n.ended = date('2027-03-23')", nil, 1, []string{`"b"`, "which is before its began"}},
		"a reversed window":     {b + "n.ready = date('2027-04-25'), n.by = date('2027-04-23')", nil, 1, []string{`"b"`, "which is before its ready"}},
		"a reversed closure":    {"MATCH (c:Closure) SET c.end = date('2027-03-01')", nil, 1, []string{"ssld.yaml:10", "ends before it starts"}},
		"a holiday of no time":  {"MATCH (c:Closure) SET c.start = datetime('2027-03-29'), c.end = datetime('2027-03-29')", nil, 1, []string{"ssld.yaml:10", "return date(...)"}},
		"a break in the night":  {"", []string{"06:00-22:00", "22:00-02:00 02:30-06:00"}, 2, []string{"ssld.yaml:8", "a line of its own"}},
		"a time of day":         {b + "n.ready = localtime('08:00')", nil, 1, []string{`"b"`, "a date with a time"}},
		"too early a deadline":  {b + "n.by = date('2027-03-29')", nil, 3, []string{`"b"`, "no plan exists"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := timedSite(t)
			if s.job(timedJob, test.change...); test.data != "" {
				s.cypher(test.data)
			}
			s.ssld("run", friday).exits(test.code, test.want...)
			equal(t, "written", s.count("MATCH (n:N) RETURN count(n.color) + count(n.end)"), 0)
		})
	}
}

func TestAStepOfADayPlansInDates(t *testing.T) {
	s := timedSite(t)
	s.cypher("MATCH (n:N) SET n.takes = 2, n.pauses = true")
	s.job(timedJob, "5m", "1d", " 06:00-22:00", "")
	s.run(friday).reports(`"end": "2027-04-01"`)
	equal(t, "the plan", s.times(), "a 26 30 b 31 2027-04-01")
}

func TestSlotsThatOverlapClashAndOneThatHasBegunTakesNoNewNode(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.cypher(`UNWIND [['long', 9, 12], ['short', 10, 11], ['late', 12, 14]] AS slot
		CREATE (:Slot {id: slot[0], start: localdatetime({year: 2027, month: 6, day: 1, hour: slot[1]}), end: localdatetime({year: 2027, month: 6, day: 1, hour: slot[2]})})`)
	s.job(baseJob + "    colors: {nodes: {label: Slot, key: id, order: start, start: start, end: end}}")
	const before = "--now=2027-05-01"
	s.store("a='long' b='short'")
	s.ssld("check", before).exits(3, "overlap")
	s.run(before)
	equal(t, "nodes in the afternoon", s.count("MATCH (n:N {color: 'late'}) RETURN count(n)"), 1)

	s.job(baseJob+"    colors: {nodes: {label: Slot, key: id, order: start, start: start, end: end}}", "key: k", "key: k, latest: by")
	s.cypher("MATCH (n:N {k: 'a'}) SET n.by = localdatetime('2027-06-01T11:00')")
	s.store("a='long' b='late'")
	s.ssld("check", before).exits(3, "ends after its by")
	s.run(before)
	equal(t, "the plan with a latest end", s.plan(), "a=short b=late")

	s.store("a='long' b='late'")
	s.graph("c")
	s.run("--now=2027-06-01T10:30")
	equal(t, "the plan", s.plan(), "a=long b=late c=late")
}

func TestAColorPenaltyCountsTheFirstColorOrAll(t *testing.T) {
	s := newSite(t)
	s.cypher("CREATE (:N {k: 'a', hours: 3})")
	const job = "jobs: {j: {nodes: {label: N, key: k, duration: hours}, colors: {max: 6, properties: {dear: [0, 10, 10, 1, 0, 0]}}, " +
		"penalties: {dear: {color: dear}}, write: {property: color}, attempts: 5}}"
	for setting, want := range map[string]string{"": "a=1 0", ", throughout: true": "a=4 1"} {
		s.job(job, "color: dear", "color: dear"+setting)
		penalty := s.run().report().Penalty
		equal(t, "the plan and its cost", fmt.Sprint(s.plan(), " ", *penalty), want)
	}
}

func TestInitProposesTimeForCypherDurationsAndForDueDates(t *testing.T) {
	takesLong(t)
	s := example(t, "jobshop")
	s.withoutJobFile().ssld("init").exits(0, "found a plan with the end 2")
	job := s.runsWithEverySuggestion()
	equal(t, "the job", fmt.Sprint(job.Nodes.Duration, " ", job.Write.End, job.Time.Open), "takes end[Mon-Fri 06:00-22:00]")

	s = shopInMinutes(t)
	s.cypher("MATCH (o:Operation) SET o.hours = o.minutes / 60.0, o.dueDate = CASE WHEN NOT (o)-[:NEXT]->() THEN date() END REMOVE o.minutes, o.startedAt")
	s.withoutJobFile().ssld("init").exits(0)
	job = s.runsWithEverySuggestion()
	equal(t, "the job", fmt.Sprint(job.Nodes.Duration, " ", job.Time.Unit, " ", job.Penalties["late"].Late), "hours 1h dueDate")
}
