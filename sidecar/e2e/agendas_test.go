package e2e

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	ical "github.com/arran4/golang-ical"
)

const agendaJob = `poll_interval: 20ms
jobs:
  j:
    nodes: {label: N, key: k, pinned: pin}
    conflicts: [{match: "(n)<-[:SITS {active: true}]-(shared:Student)"}]
    colors: {nodes: {label: Slot, key: number, start: start, end: end}}
    assign: {room: {nodes: {label: Room, key: name}, write: {property: room, relationship: IN_ROOM}}}
    agendas: {Student: number, Room: name}
    timezone: Europe/Berlin
    write: {property: color}
    attempts: 5
`

// oddKey tries to be a formula, markup and a calendar's property, and is too long for one line of a feed.
var oddKey = "=<b>a;b,c\\\r\nEND:VEVENT " + strings.Repeat("é", 60)

// agendaSite has the student 1 with two exams, the student 2 with one, and the student "1" with none.
func agendaSite(t *testing.T) *site {
	t.Helper()
	changesSchema(t)
	s := newSite(t)
	t.Cleanup(func() { s.cypher("DROP CONSTRAINT ssld_revision_id IF EXISTS") })
	s.server.Must(t, `CREATE (one:Student {number: 1})-[:SITS {active: true}]->(:N {k: 'a', pin: 1}), (one)-[:SITS {active: true}]->(odd:N {k: $odd, pin: 2}),
		(one)-[:SITS {active: false}]->(secret:N {k: 'secret', pin: 3}), (:Student {number: 2})-[:SITS {active: true}]->(secret), (:Student {number: '1'}), (:Room {name: 'Hall'})
		WITH 1 AS once UNWIND range(1, 4) AS i WITH i, localdatetime({year: 2099, month: 6, day: i, hour: 9}) AS start
		CREATE (:Slot {number: i, start: start, end: start + duration('PT2H')})`, map[string]any{"odd": oddKey})
	s.job(agendaJob)
	s.run()
	return s
}

// events reads a feed with a library that ssld does not use, and returns each event's properties by its summary.
func (r *replica) events(path string) map[string]map[string]string {
	r.t.Helper()
	status, feed := r.http(http.MethodGet, path, "")
	calendar, err := ical.ParseCalendar(strings.NewReader(feed))
	if status != http.StatusOK || err != nil || len(calendar.Components) == 0 || !regexp.MustCompile(`^([^\r\n]{1,75}\r\n)+$`).MatchString(feed) {
		r.t.Fatalf("got %d, %v and %q", status, err, feed)
	}
	for line := range strings.SplitSeq(feed, "\r\n") {
		equal(r.t, "whether a line has at most 75 octets", len(line) <= 75, true)
	}
	all := map[string]map[string]string{}
	for _, event := range calendar.Events() {
		properties := map[string]string{}
		for _, property := range event.Properties {
			properties[property.IANAToken] = property.Value
		}
		all[properties["SUMMARY"]] = properties
	}
	return all
}

func TestAnEventKeepsItsUIDAndCountsEachMove(t *testing.T) {
	takesLong(t)
	s := agendaSite(t)
	r := s.serve()
	const feed = "/jobs/j/agenda.ics?label=Student&key=1"
	first := r.events(feed)
	equal(t, "events, and the odd one's end", fmt.Sprint(len(first), " ", first[strings.Replace(oddKey, "\r", "", 1)]["DTEND"]), "2 20990602T090000Z")
	requireEvent := func(when, want string) {
		t.Helper()
		event := r.events(feed)["a"]
		equal(t, when, fmt.Sprint(event["UID"], " ", event["SEQUENCE"], " ", event["DTSTART"], " ", event["LOCATION"]), first["a"]["UID"]+" "+want+" Hall")
	}
	requireEvent("at first", "0 20990601T070000Z")
	s.cypher("MATCH (n:N {k: 'a'}) SET n.pin = 4")
	s.run("--mode", "repair")
	requireEvent("after a move", "1 20990604T070000Z")
	s.ssld("agenda", "j", "Student", "1").exits(0, "Thu 4 Jun 2099 09:00 to 11:00", "was 1 (Mon 1 Jun 2099 09:00)")
	s.cypher("MATCH (n:N {k: 'a'}) REMOVE n.pin")
	s.ssld("undo").exits(0)
	requireEvent("after an undo", "2 20990601T070000Z")
	s.cypher("MATCH (s:Slot {number: 1}) SET s.start = s.start + duration('PT1H')")
	r.shows(feed, "SEQUENCE:3")
	s.run()
	requireEvent("after a new time for its slot", "3 20990601T080000Z")

	equal(t, "events of a student without exams", len(r.events("/jobs/j/agenda.ics?label=Student&key=%221%22")), 0)
	equal(t, "the event in the room's feed", r.events("/jobs/j/agenda.ics?label=Room&key=Hall")["a"]["UID"], first["a"]["UID"])
	r.shows("/jobs/j/agenda?label=Student&key=1", "=&lt;b&gt;a", "its slot has a new time")
	r.shows("/jobs/j/agenda.csv?label=Student&key=1", "a,1,2099-06-01T10:00:00+02:00,2099-06-01T11:00:00+02:00,Hall,", `"'=<b>a`)
	s.ssld("agenda", "j", "Student", "3").exits(2, "no Student has number = 3")
	s.ssld("agenda", "j", "Students", "1").exits(2, "Room and Student")
}

func TestAnAgendaOutlastsSlotsThatAreClosedOrBad(t *testing.T) {
	takesLong(t)
	s := agendaSite(t)
	s.job(agendaJob, "key: number,", "key: number, where: n.closed IS NULL,")
	for _, change := range []string{"CREATE (:Slot {number: 99})", "MATCH (s:Slot {number: 1}) SET s.closed = true", "MATCH (s:Slot) SET s.closed = true"} {
		s.cypher(change)
		s.ssld("agenda", "j", "Student", "1", "--format", "ics").exits(0, "DTSTART:20990601T070000Z", "DTSTART:20990602T070000Z")
	}
}

func TestAnAgendaFollowsTheZoneOfTheJobOrElseOfItsSlots(t *testing.T) {
	takesLong(t)
	s := agendaSite(t)
	s.job(agendaJob, "Europe/Berlin", "Europe/Lisbon")
	s.run()
	s.ssld("agenda", "j", "Student", "2", "--format", "ics").exits(0, "SEQUENCE:1", "DTSTART:20990603T080000Z")
	s.job(agendaJob, "timezone: Europe/Berlin", "")
	s.cypher("MATCH (s:Slot) SET s.start = datetime({datetime: s.start, timezone: '+02:00'}), s.end = datetime({datetime: s.end, timezone: '+02:00'})")
	s.ssld("agenda", "j", "Student", "2").exits(0, "09:00 to 11:00")
}

func TestAgendasThatWouldBeOfNoUseGetAWarning(t *testing.T) {
	s := agendaSite(t)
	s.setenv("SSLD_LINK_SECRET", "a secret for the tests alone")
	s.cypher("MATCH (n:N {k: 'a'}) CREATE (:Teacher {name: 'T'})-[:TEACHES]->(n)")
	s.job(agendaJob, "Room: name}", "Teacher: name}", ", start: start, end: end", "")
	links := s.ssld("agenda", "j", "Teacher", "--links", "https://x.example").exits(0, "each one of a Teacher is empty", "the column calendar is empty")
	equal(t, "a feed's link, and a warning about students", strings.Contains(links.stdout, ".ics") || strings.Contains(links.stderr, "Student"), false)
}

func TestASidecarThatIsOpenToReadersTrustsNoLocalRequest(t *testing.T) {
	takesLong(t)
	for _, variable := range []string{"SSLD_READ_TOKEN", "SSLD_LINK_SECRET"} {
		s := newSite(t)
		s.setenv(variable, "a secret for the tests alone")
		r := s.serve()
		page, _ := r.send(http.MethodGet, "/jobs/j/plan.csv", "")
		run, _ := r.send(http.MethodPost, "/jobs/j/runs", "{}")
		equal(t, variable+": whether a plan is refused, and a run's answer", fmt.Sprint(page == 401 || page == 403, run), "true 403")
	}
}

func TestAMachineHasAnAgendaInRealTime(t *testing.T) {
	takesLong(t)
	changesSchema(t)
	s := timedSite(t)
	defer s.cypher("DROP CONSTRAINT ssld_revision_id IF EXISTS")
	s.job(timedJob+"    agendas: {Machine: name}", "{shared: ON}]", "{shared: ON}]\n    assign: {by_hand: {nodes: {label: Machine, key: name}, write: {property: at}}}")
	s.cypher("MATCH (m:Machine) CREATE (:N {k: 'milestone', takes: 0})-[:ON]->(m)")
	s.run(friday)
	s.ssld("agenda", "j", "Machine", "m").exits(0, "has 3 nodes", "Fri 26 Mar 2027 20:00 to Tue 30 Mar 2027 07:00", "add assign.by_hand.write.relationship")
	events := s.serve().events("/jobs/j/agenda.ics?label=Machine&key=m")
	equal(t, "two ends", events["b"]["DTEND"]+"|"+events["milestone"]["DTEND"], "20270330T063000Z|")
}

func TestASignedLinkOpensOneAgendaAndTheReadTokenPublishesNothing(t *testing.T) {
	s := agendaSite(t)
	s.ssld("agenda", "j", "Student", "--links", "https://x.example").exits(2, "SSLD_LINK_SECRET")
	s.setenv("SSLD_TOKEN", "operator")
	s.setenv("SSLD_READ_TOKEN", "reader")
	s.setenv("SSLD_LINK_SECRET", "a secret for the tests alone")
	r := s.serve()
	linkOfOne := func() string {
		rows, err := csv.NewReader(strings.NewReader(s.ssld("agenda", "j", "Student", "--links", r.url).exits(0).stdout)).ReadAll()
		equal(t, "the file", fmt.Sprint(err, len(rows), rows[0]), "<nil> 4 [key page calendar]")
		equal(t, "events behind a link", len(r.events(strings.TrimPrefix(rows[2][2], r.url))), 2)
		return strings.TrimPrefix(rows[2][1], r.url)
	}
	link := linkOfOne()
	_, page := r.http(http.MethodGet, link, "")
	equal(t, "links and other people's exams in "+page, len(regexp.MustCompile(`href="[^ad]|secret`).FindAllString(page, -1)), 0)
	_, query, _ := strings.Cut(link, "?")
	for _, changed := range []string{
		strings.Replace(link, "key=1", "key=2", 1), strings.Replace(link, "key=1", "key=%221%22", 1), strings.Replace(link, "key=1", "key=9", 1),
		strings.Replace(link, "Student", "Room", 1), strings.Replace(link, "/j/", "/k/", 1), link + "x", link + "&version=1", link + "&key=2",
		"/jobs/j/agenda?label=Student&key=1&signature=", "/jobs/j/agenda?label=Student&key=1", "/jobs/j/plan?" + query, "/jobs/j/node?" + query, "/jobs/j/plan.csv?" + query,
	} {
		status, text := r.send(http.MethodGet, changed, "", "Accept", "text/html")
		equal(t, "the answer to "+changed, status >= 400 && status <= 403 && !strings.Contains(text, "secret") && !strings.Contains(text, "2099"), true)
	}
	s.cypher("MATCH (s:Student {number: 1}) SET s.agendaVersion = 2")
	status, _ := r.http(http.MethodGet, link, "")
	equal(t, "an old link, and whether the new one differs", fmt.Sprint(status, linkOfOne() != link), "403 true")
	_, runs := r.http(http.MethodGet, "/jobs/j/runs", "")
	equal(t, "keys on an open route", strings.Contains(runs, "secret"), false)

	s.cypher("MATCH (n:N) REMOVE n.pin")
	s.saveDraft("x", "a,4").exits(0)
	const diff, publish, form = "/jobs/j/drafts/x/diff", "/jobs/j/drafts/x/publish", "application/x-www-form-urlencoded"
	status, page = r.send(http.MethodGet, diff, "", "Authorization", "Bearer reader")
	equal(t, "a reader's page, and its form", fmt.Sprint(status, strings.Contains(page, "form_token")), "200 false")
	_, page = r.send(http.MethodGet, diff, "", "Authorization", "Bearer operator")
	fields := url.Values{}
	for _, field := range regexp.MustCompile(`name="(id|form_token)" value="(\w+)"`).FindAllStringSubmatch(page, -1) {
		fields.Set(field[1], field[2])
	}
	for name, attempt := range map[string][]string{
		"a reader's form":    {publish, fields.Encode(), "Bearer reader", "same-origin"},
		"a reader's request": {"/jobs/j/runs", `{"mode": "publish", "draft_name": "x"}`, "Bearer reader", "same-origin"},
		"another origin":     {publish, fields.Encode(), "Bearer operator", "cross-site"},
		"a made-up form":     {publish, "form_token=&id=" + fields.Get("id"), "Bearer operator", "same-origin"},
	} {
		status, _ = r.send(http.MethodPost, attempt[0], attempt[1], "Authorization", attempt[2], "Sec-Fetch-Site", attempt[3], "Content-Type", form,
			"Sec-Fetch-Dest", "document", "Sec-Fetch-User", "?1")
		equal(t, name, status, http.StatusForbidden)
	}
	equal(t, "requests", s.count("MATCH (r:ColoringRequest) RETURN count(r)"), 0)
	status, _ = r.send(http.MethodPost, publish, fields.Encode(), "Authorization", "Bearer operator", "Content-Type", form)
	equal(t, "the run's page, to which the operator's form leads", status, http.StatusOK)
	s.holds("EXISTS { (:N {k: 'a', color: 4}) }")
}
