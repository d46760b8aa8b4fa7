package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const roomJob = `jobs:
  j:
    nodes: {label: N, key: k, weight: size}
    conflicts: [{relationship: C}]
    colors: {max: 2}
    assign:
      room:
        nodes: {label: Room, key: name, where: n.open, capacity: seats}
        write: {property: room, relationship: IN_ROOM}
    write: {property: color}
    attempts: 5
    `

// roomFaults counts, with Cypher alone, the rooms that are too full or closed, and the nodes whose relationship is not their property.
const roomFaults = `RETURN COUNT { MATCH (n:N)-[:IN_ROOM]->(r) WITH r, n.color AS color, sum(n.size) AS taken WHERE taken > r.seats OR NOT r.open RETURN r } +
	COUNT { (n:N) WHERE n.room IS NULL OR [(n)-[:IN_ROOM]->(r) | r.name] <> [n.room] }`

// roomSite has four exams of 60 students, of which a and c, and b and d, cannot be at one time, and three rooms that hold one each.
func roomSite(t *testing.T) *site {
	t.Helper()
	s := newSite(t)
	s.graph("a>c b>d")
	s.cypher("MATCH (n:N) SET n.size = 60")
	s.cypher("UNWIND ['A', 'B', 'C'] AS name CREATE (:Room {name: name, seats: 100, open: true})")
	s.job(roomJob)
	return s
}

// seated returns everything that a job with rooms writes.
func (s *site) seated() string {
	return fmt.Sprint(s.cypher(`MATCH (n:N) RETURN n.k, n.color, n.room, n.seated,
		COLLECT { MATCH (n)-[in:IN_ROOM]->(r) RETURN [r.name, in.load] ORDER BY r.name } ORDER BY n.k`))
}

func TestAClosedRoomChangesNoTimeAndUndoBringsItBack(t *testing.T) {
	s := roomSite(t)
	s.run().reports(`"route": "slots and resources", "changed": 4`)
	equal(t, "faults", s.count(roomFaults), 0)
	times, before := s.plan(), s.seated()

	s.cypher("MATCH (:N {k: 'a'})-[:IN_ROOM]->(r) SET r.open = false")
	displaced := s.count("MATCH (n:N)-[:IN_ROOM]->({open: false}) RETURN count(n)")
	s.ssld("check").exits(3, "leaves that Room out")
	s.run("--mode", "repair").reports(fmt.Sprint(`"changed": `, displaced)).exits(0, `"of":"room"`)
	equal(t, "times", s.plan(), times)
	equal(t, "faults", s.count(roomFaults), 0)

	s.cypher("MATCH (r:Room) SET r.open = true")
	s.ssld("undo").exits(0)
	equal(t, "after the undo", s.seated(), before)
}

func TestExplainNamesTheFullRoomsAndInfeasibleTheExamThatFitsNone(t *testing.T) {
	s := roomSite(t)
	s.cypher("MATCH (r:Room {name: 'C'}) DELETE r")
	s.cypher("MATCH (:N {k: 'a'})-[c:C]-() DELETE c")
	s.run()
	s.ssld("explain", "j", "a").exits(0, `"A"`, `"B"`)

	before := s.seated()
	s.cypher("MATCH (n:N {k: 'b'}) SET n.size = 101")
	s.ssld("run", "--json").exits(3, "infeasible", `\"b\"`, "101")
	equal(t, "the plan", s.seated(), before)
}

func TestASplitNodeIsWrittenSavedAndAppliedWithItsLoads(t *testing.T) {
	s := roomSite(t)
	s.job(roomJob, "write: {property: room,", "split: 2\n        write: {property: room, loads: seated,")
	s.cypher("MATCH (n:N {k: 'a'}) SET n.size = 150")
	s.run()
	equal(t, "nodes whose parts agree", s.count(`MATCH (n:N)-[in:IN_ROOM]->(r) WITH n, sum(in.load) AS load, count(r) AS rooms
		WHERE load = n.size AND reduce(sum = 0, part IN n.seated | sum + part) = load AND size(n.room) = rooms AND rooms = n.size / 100 + 1 RETURN count(n)`), 4)
	before := s.seated()

	r := s.serve()
	r.shows("/jobs/j/nodes", "<th>room</th>", " &#43; ")
	r.shows("/jobs/j/node?key=a", "<dt>room</dt>")
	_, saved := r.http("GET", "/jobs/j/plan.csv", "")
	equal(t, "exit code", r.stop(), 0)
	file := filepath.Join(t.TempDir(), "plan.csv")
	if err := os.WriteFile(file, []byte(saved), 0o600); err != nil || !strings.HasPrefix(saved, "key,color,previous,planned,room,previous_room,planned_room,room_loads\n") {
		t.Fatal(err, saved)
	}
	s.cypher("MATCH (n:N) REMOVE n.seated WITH n MATCH (n)-[in:IN_ROOM]->() DELETE in")
	s.ssld("apply", "j", file).exits(0)
	equal(t, "the applied plan", s.seated(), before)
}

func TestRulesAndQueriesAboutResourcesHold(t *testing.T) {
	s := roomSite(t)
	s.cypher("MATCH (a:N {k: 'a'}), (c:N {k: 'c'}), (d:N {k: 'd'}) CREATE (a)-[:SAME]->(c) SET d.wish = 'C'")
	s.job(roomJob+"penalties: {wish: {prefer: wish, of: room}}", "{relationship: C}", "{relationship: C}, {relationship: SAME, rule: together, of: room}",
		"write: {property: room,", "closed: \"MATCH (resource:Room {name: 'A'}) RETURN resource, 1 AS color\"\n        write: {property: room,")
	s.run().reports(`"penalty": 0`)
	equal(t, "faults", s.count(roomFaults+` + COUNT { (a)-[:SAME]->(b) WHERE a.room <> b.room } +
		COUNT { (n:N) WHERE n.room <> n.wish OR n.room = 'A' AND n.color = 1 }`), 0)
}

func TestAChangeoverQueryBindsOnlyNeighbors(t *testing.T) {
	s := newSite(t)
	s.cypher("CREATE (m:Machine {name: 'm'}) FOREACH (k IN ['white', 'gray', 'black'] | CREATE (:N {k: k})-[:CAN {minutes: 2}]->(m))")
	s.job(`jobs:
  j:
    nodes: {label: N, key: k}
    assign:
      machine:
        nodes: {label: Machine, key: name}
        options: CAN
        duration: minutes
        changeover:
          by: k
          query: >-
            UNWIND ['white', 'gray', 'black'] AS source UNWIND ['white', 'gray', 'black'] AS target WITH source, target WHERE source <> target
            RETURN source, target, CASE WHEN [source, target] IN [['white', 'gray'], ['gray', 'black']] THEN 1 ELSE 20 END AS time
        write: {property: machine, label_prefix: On_}
    write: {property: color}
    attempts: 5`)
	s.run()
	equal(t, "the plan", s.plan(), "black=7 gray=4 white=1")
	s.ssld("style").exits(0, "node.On_m")

	r := s.serve()
	r.shows("/jobs/j/gantt", `title="m"`, "start 7, last 8")
	r.shows("/jobs/j/plan", `class="end">9<`)
	r.shows("/style.grass", "node.On_m")
	r.shows("/", "machine none → m")
}

func TestInitProposesMachinesAndSuggestsRooms(t *testing.T) {
	takesLong(t)
	s := example(t, "timetable")
	s.loadExample("timetable/rooms.cypher")
	s.cypher("MATCH ()-[booked:BOOKED_IN]->() DELETE booked")
	s.withoutJobFile().ssld("init").exits(0)
	equal(t, "the capacity", s.runsWithEverySuggestion().Assign["room"].Nodes.Capacity, "seats")
	equal(t, "exams with a room", s.count("MATCH (e:Exam), (:Room {name: e.room}) RETURN count(e)"), 240)

	s = example(t, "jobshop")
	s.cypher("MATCH (o:Operation)-[can:CAN_RUN_ON]->() SET o.minutes = o.takes.minutes, can.minutes = can.takes.minutes")
	s.cypher("MATCH (o:Operation)-[can:CAN_RUN_ON]->() REMOVE o.takes, can.takes, o.startedAt, o.finishedAt")
	s.withoutJobFile().ssld("init").exits(0)
	equal(t, "the duration", s.runsWithEverySuggestion().Assign["machine"].Duration, "minutes")
	equal(t, "operations on an option", s.count("MATCH (o:Operation)-[:CAN_RUN_ON]->(m) WHERE m.name = o.machine RETURN count(o)"), 53)
}

func TestExampleWithRooms(t *testing.T) {
	takesLong(t)
	changesSchema(t)
	s := example(t, "timetable")
	defer s.cypher("DROP CONSTRAINT ssld_revision_id IF EXISTS")
	s.loadExample("timetable/rooms.cypher")
	s.job(read(t, "examples/timetable/rooms.yaml"))
	s.ssld("run", "--attempts", "30").exits(0)
	equal(t, "faults", s.count(`RETURN COUNT { `+studentsTwo+` WHERE a.slot = b.slot } + COUNT { (e:Exam) WHERE [(e)-[:IN_ROOM]->(r) | r.name] <> [coalesce(e.room, '')] } +
		COUNT { (s)<-[:IN_SLOT]-()-[:IN_ROOM]->()-[:BOOKED_IN]->(s) } +
		COUNT { MATCH (e:Exam)-[:IN_ROOM]->(r) WITH r, e.slot AS slot, sum(`+candidates+`) AS taken WHERE taken > r.seats RETURN r }`), 0)
	s.ssld("agenda", "rooms", "Room", "Hall").exits(0, "2027 09:00)")
}
