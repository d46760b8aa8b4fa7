package e2e

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// timesSite loads the graph and the job of a name in testdata/times.
func timesSite(t *testing.T, name string, replacements ...string) *site {
	t.Helper()
	s, path := newSite(t), filepath.Join("testdata", "times", name)
	for statement := range strings.SplitSeq(strings.TrimRight(textOf(t, path+".cypher"), ";\n"), ";") {
		s.cypher(statement)
	}
	s.job(textOf(t, path+".yaml")+"    attempts: 20\n", replacements...)
	return s
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// exams returns each exam's slot and color labels, as the server prints them.
func (s *site) exams() string {
	s.t.Helper()
	return fmt.Sprint(s.cypher(`MATCH (e:Exam) RETURN e.id, toString(e.slot),
		COLLECT { UNWIND labels(e) AS label WITH label WHERE label <> 'Exam' RETURN label ORDER BY label } ORDER BY e.id`))
}

// onHost runs a command as a process of its own, on a host in a time zone.
func (s *site) onHost(zone string, args ...string) outcome {
	s.t.Helper()
	var stdout, stderr strings.Builder
	command := exec.CommandContext(s.t.Context(), "ssld", append(args, "--config", s.config)...)
	command.Env, command.Stdout, command.Stderr = append(append(os.Environ(), s.env...), "TZ="+zone), &stdout, &stderr
	if err := command.Run(); command.ProcessState == nil {
		s.t.Fatal(err)
	}
	return outcome{s.t, command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

const nine, two = "2027-05-10T09:00:00+05:30", "2027-05-10T14:00:00+05:30"

func TestZonedTimesArePrintedAndReadAsISO8601(t *testing.T) {
	s := timesSite(t, "tz-offset", "property: slot", "property: slot, label_prefix: At_")
	s.ssld("apply", "j", filepath.Join("testdata", "times", "tz-offset-plan.csv")).exits(0)
	planned := "[[a " + nine + " [At_" + nine + "]] [b " + two + " [At_" + two + "]]]"
	equal(t, "the applied plan", s.exams(), planned)

	saved := s.planPath("plan.csv")
	s.run("--output", saved)
	equal(t, "the saved plan", strings.Split(textOf(t, saved), "\n")[1], "a,"+nine+","+nine+","+nine)
	s.ssld("explain", "j", "a", "--json").exits(0, `"opaque":"`+nine+`"`)
	s.ssld("explain", "j", "a", "--color", "2027-05-10T08:30Z").exits(0, two)
	s.ssld("style", "j").exits(0, `At_2027-05-10T09\u003a00`, `At_2027-05-10 09\u003a00`)

	// One cell is in the spelling of earlier releases, and one in another zone.
	s.ssld("apply", "j", s.writePlan("key,color\na,2027-05-10 14:00:00 +0530 Offset\nb,2027-05-10T03:30Z\n")).exits(0)
	equal(t, "the swapped plan", s.exams(), "[[a "+two+" [At_"+two+"]] [b "+nine+" [At_"+nine+"]]]")
	r := s.serve()
	r.shows("/", "Mon 10 May 2027 09:00")
	for _, page := range []string{"/jobs/j/runs", "/jobs/j/plan", "/jobs/j/plan.csv", "/jobs/j/node?key=a", "/jobs/j/nodes?color=2027-05-10T03:30Z"} {
		r.shows(page, "2027-05-10T09:00:00")
		if _, body := r.http(http.MethodGet, page, ""); strings.Contains(body, "Offset") {
			t.Errorf("%s has Go's spelling of a time:\n%s", page, body)
		}
	}
	s.ssld("undo", "j").exits(0)
	equal(t, "after the undo", s.exams(), planned)
}

func TestOneInstantIsOneColor(t *testing.T) {
	timesSite(t, "tz-twin").ssld("run", "j").exits(1, "2027-05-10T09:00:00+08:00", "2027-05-10T01:00:00Z", "one instant in two zones")

	s := timesSite(t, "tz-pin-utc")
	s.run()
	equal(t, "the plan", s.exams(), "[[a 2027-05-10T14:00:00Z []] [b 2027-05-10T09:00:00Z []]]")
	s.cypher("MATCH (e:Exam {id: 'b'}) SET e.slot = datetime('2027-05-10T16:00[Europe/Paris]')")
	s.ssld("check", "j").exits(3, `"a" and "b" conflict`)
}

func TestTextThatSortsBadlyAsDatesGetsAWarning(t *testing.T) {
	timesSite(t, "text-date-order").ssld("run", "j").exits(0, `"01/06/2027" comes before "30/05/2027"`, "colors.nodes.order")
}

func TestTheDayWhenTheClocksChangeIsOneDay(t *testing.T) {
	s := timesSite(t, "dst-midnight")
	s.run().reports(`"colors": 2`)
	s.job(textOf(t, "testdata/times/dst-midnight.yaml"), "gap: 2", "gap: 3")
	s.ssld("run", "j").exits(3)
}

func TestALabelOfAnEarlierReleaseStandsUntilItsNodeMoves(t *testing.T) {
	const oldNine, oldTwo = "At_2027-05-10 09:00:00 +0530 Offset", "At_2027-05-10 14:00:00 +0530 Offset"
	s := timesSite(t, "tz-offset", "property: slot", "property: slot, label_prefix: At_")
	s.cypher("MATCH (e:Exam {id: 'a'}) SET e.slot = datetime('" + nine + "'), e:`" + oldNine + "`")
	s.cypher("MATCH (e:Exam {id: 'b'}) SET e.slot = datetime('" + two + "'), e:`" + oldTwo + "`:`At_" + two + "`")
	equal(t, "warnings", s.ssld("check", "j").exits(0).stderr, "")
	s.run("--mode", "repair").reports(`"status": "unchanged"`)
	s.ssld("apply", "j", s.writePlan("key,color\na,"+two+"\nb,"+nine+"\n")).exits(0)
	equal(t, "after a move", s.exams(), "[[a "+two+" [At_"+two+"]] [b "+nine+" [At_"+nine+"]]]")
}

// Each host's spring gap holds one of the times, and its repeated hour another. Go does not know the zone SystemV/EST5.
func TestNoTimeDependsOnTheZoneOfTheHost(t *testing.T) {
	takesLong(t)
	for name, times := range map[string]string{
		"local": `[t IN ['2027-03-14T02:30', '2027-03-14T03:30', '2027-03-28T02:30', '2027-03-28T03:30', '2027-10-31T02:30', '2027-11-07T01:30'] | localdatetime(t)]`,
		"zoned": `[t IN ['2027-03-14T03:30[America/New_York]', '2027-03-28T02:30[SystemV/EST5]', '2027-10-31T02:30+02:00[Europe/Berlin]',
			'2027-10-31T02:30+01:00[Europe/Berlin]', '2027-11-07T01:30-05:00[America/New_York]', '2028-01-01T00:00[UTC]'] | datetime(t)]`,
	} {
		for _, zone := range []string{"Europe/Berlin", "America/New_York"} {
			t.Run(name+" in "+zone, func(t *testing.T) {
				s := newSite(t)
				s.cypher("UNWIND " + times + " AS t CREATE (:Slot {at: t}), (:N {k: t, may: [t]})")
				s.cypher("MATCH (a:N), (b:N) WHERE a.k < b.k CREATE (a)-[:C]->(b)")
				s.job(baseJob+"    colors: {nodes: {label: Slot, key: at}}", "key: k}", "key: k, allowed: may}", "property: color", "property: color, label_prefix: At_")
				const placed = "MATCH (n:N) WHERE n.color = n.k AND 'At_' + split(toString(n.k), '[')[0] IN labels(n) RETURN count(n)"
				saved := s.planPath("plan.csv")
				s.onHost(zone, "run", "j", "--output", saved).exits(0)
				equal(t, "nodes in their own slots", s.count(placed), 6)
				s.onHost(zone, "undo", "j", "--json").exits(0).reports(`"changed": 6`)
				s.onHost(zone, "apply", "j", saved).exits(0)

				s.cypher("MATCH (n:N) REMOVE n.color")
				repair := []string{"run", "j", "--mode", "repair", "--json"}
				for _, key := range s.cypher("MATCH (n:N) RETURN toString(n.k)") {
					repair = append(repair, "--changed-key", key[0].(string))
				}
				s.onHost(zone, repair...).exits(0).reports(`"scope": "local", "changed": 6`)
				equal(t, "nodes in their own slots after a repair", s.count(placed), 6)
			})
		}
	}
}

func TestTimesNameChangedNodes(t *testing.T) {
	s := newSite(t)
	s.cypher(`CREATE (hub:N {k: 0}) WITH hub UNWIND [date('2027-05-10'), localtime('09:00'), time('09:00+02:00'), [1, 2], '2027-05-11',
		date('2027-05-11'), datetime('2027-05-10T09:00[Asia/Kolkata]')] AS k CREATE (hub)-[:C]->(:N {k: k})`)
	s.run()
	const uncolor = "MATCH (n:N WHERE n.k <> 0) REMOVE n.color"
	s.cypher(uncolor)
	args := []string{"--mode", "repair"}
	for _, key := range []string{"2027-05-10", "09:00", "07:00Z", "2027-05-11", "2027-05-10T03:30Z", "550e8400-e29b-41d4-a716-446655440000"} {
		args = append(args, "--changed-key", key)
	}
	s.run(args...).reports(`"scope": "local", "changed": 5`)
	equal(t, "keys left", fmt.Sprint(s.cypher("MATCH (n:N WHERE n.color IS NULL) RETURN n.k ORDER BY n.k")), "[[[1 2]] [2027-05-11]]")
	s.ssld("explain", "j", "2027-05-10T03:30Z").exits(0, nine)

	s.cypher(uncolor)
	r := s.serve()
	status, _ := r.http(http.MethodPost, "/jobs/j/runs", `{"mode": "repair", "changed_keys": [{"opaque": "`+nine+`"}, "[1.0, 2]"]}`)
	equal(t, "status of the request", status, http.StatusAccepted)
	s.awaitAnswers()
	s.cypher("CREATE (:ColoringRequest {job: 'j', mode: 'repair', changedKeys: [date('2027-05-11')]})")
	s.awaitAnswers()
	equal(t, "colored nodes", s.count("MATCH (n:N) RETURN count(n.color)"), 4)
}

func TestUndoFindsAKeyThatIsStillEqual(t *testing.T) {
	s := newSite(t)
	s.cypher("CREATE (:N {k: 17})-[:C]->(:N {k: [1, 2]})-[:C]->(:N {k: datetime('" + nine + "')})-[:C]->(:N {k: 2.0})")
	s.run()
	s.cypher("UNWIND [[17, 17.0], [[1, 2], [1.0, 2.0]], [datetime('" + nine + "'), datetime('2027-05-10T03:30[UTC]')], [2.0, 2]] AS change " +
		"MATCH (n:N {k: change[0]}) SET n.k = change[1]")
	s.ssld("undo", "j", "--json").exits(0).reports(`"changed": 4`)
	equal(t, "the plan", s.plan(), "")
}

func TestAParameterCanBeATime(t *testing.T) {
	s := newSite(t)
	s.cypher("UNWIND range(1, 4) AS k CREATE (:N {k: k, at: datetime({year: 2027, month: k}), day: '2027-05-10'})")
	s.cypher("MATCH (a:N {k: 3}), (b:N {k: 4}) CREATE (a)-[:C]->(b)")
	run := func(from string) outcome {
		return s.ssld("run", "--label", "N", "--relationship", "C", "--property", "color", "--json",
			"--where", "n.at > $from AND n.day = $day", "--param", "day=2027-05-10", "--param", "from="+from)
	}
	run("datetime('2027-02-15T00:00[Europe/Paris]')").exits(0).reports(`"nodes": 2`)
	run("datetime('2027-02-15')").exits(2, "write it as in datetime('2027-05-10T09:00+02:00')")
	s.withoutJobFile().ssld("init", "--param", "from=date('2027-02-15')").exits(2, "a job file holds a date or a time as text")
}

func TestTheServerAuditsZonedKeysAndColors(t *testing.T) {
	takesLong(t)
	s := newSite(t)
	s.cypher("UNWIND range(0, 3) AS i CREATE (:Slot {at: datetime('2027-10-31T02:00+02:00[Europe/Paris]') + duration({minutes: 30 * i, milliseconds: 500 * i})})")
	s.cypher(`MATCH (slot:Slot) WITH slot.at AS at ORDER BY at WITH collect(at) AS slots UNWIND range(0, 2599) AS i
		WITH slots, i, datetime('2027-01-01T00:00+01:00') + duration({hours: i}) AS k
		CREATE (:N {k: k, i: i, color: slots[i % 2]})-[:C]->(:N {k: k + duration('PT1M'), color: slots[3]})`)
	for _, conflict := range []string{"relationship: C", "relationship: C, gap: 2"} {
		s.job(baseJob+"    colors: {nodes: {label: Slot, key: at}}", "relationship: C", conflict)
		s.cypher("MATCH (n:N {i: 8})-->(m) SET n.color = datetime({epochMillis: m.color.epochMillis, timezone: '-03:00'})")
		checked := s.ssld("check", "j", "--json").exits(3, "2027-01-01T08:00:00+01:00 and 2027-01-01T08:01:00+01:00").reports(`"fault_count": 1`)
		equal(t, "whether the graph was read", strings.Contains(checked.stderr, "note:"), false)
	}
	s.job(baseJob+"    colors: {nodes: {label: Slot, key: at}}", "property: color", "property: color, label_prefix: At_, relationship: IN_SLOT")
	s.run("--mode", "repair")
	equal(t, "notes on a plan with labels", s.ssld("check", "j").exits(0).stderr, "")
	s.cypher("CREATE (:N {k: datetime('2027-01-01T00:00Z')})")
	s.ssld("check", "j").exits(1, "two nodes have k")
}
