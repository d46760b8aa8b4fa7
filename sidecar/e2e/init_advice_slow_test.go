//go:build slow

package e2e

import (
	"regexp"
	"strings"
	"testing"
)

var prose = regexp.MustCompile(`(?m)^# (.*)$`)

// notes requires each text in the comments of the job file that are no settings, whatever their line breaks.
func (s *site) notes(texts ...string) {
	s.t.Helper()
	var lines []string
	for _, match := range prose.FindAllStringSubmatch(s.jobFile(), -1) {
		lines = append(lines, match[1])
	}
	outcome{t: s.t, stdout: strings.Join(lines, " ")}.exits(0, texts...)
}

func TestSlowInitTakesNoListOfOptionsForResources(t *testing.T) {
	s := newSite(t)
	s.cypher(`UNWIND range(0, 11) AS i CREATE (n:Op {id: i, minutes: 2 + i % 5}) WITH collect(n) AS ops
		UNWIND [i IN range(0, 10) WHERE i % 3 < 2] AS i WITH ops[i] AS a, ops[i + 1] AS b CREATE (a)-[:NEXT]->(b)`)
	s.cypher("UNWIND range(0, 3) AS i CREATE (:Machine {id: i})")
	link := func(pattern, condition string) {
		s.cypher("MATCH (:Machine)-[r]-() DELETE r")
		s.cypher("MATCH (op:Op), (m:Machine) WHERE " + condition + " CREATE (op)" + pattern + "(m)")
		s.withoutJobFile()
	}
	const several, one = "m.id IN [op.id % 4, (op.id + 1) % 4]", "m.id = op.id % 4"
	for _, pattern := range []string{"-[:CAN_RUN_ON]->", "<-[:QUALIFIED_FOR]-", "-[:mayUse]->", "-[:AUF {duration: 3}]->"} {
		link(pattern, several)
		result := s.proposes("Op id/minutes: NEXT before -> start")
		if kind := s.onlyJob().Assign["machine"]; strings.HasPrefix(pattern, "<") { // which options cannot follow
			result.exits(0, "seems to list options")
			s.notes("seems to list options")
		} else if !strings.Contains(pattern, ":"+kind.Options) || kind.Nodes.Key != "id" || (kind.Duration == "duration") != strings.Contains(pattern, "duration") {
			t.Errorf("%s gives no choice of machines:\n%s", pattern, s.jobFile())
		}
		if strings.Contains(s.jobFile(), "- shared") {
			t.Errorf("%s is suggested:\n%s", pattern, s.jobFile())
		}
	}
	s.withoutJobFile().proposes("Op id: shared AUF -> color", "--label", "Op", "--shared", "AUF").exits(0, "seems to list options")
	link("-[:CAN_RUN_ON]->", one)
	s.proposes("Op id/minutes: NEXT before, shared CAN_RUN_ON -> start")
	link("-[:OCCUPIES]->", several)
	s.proposes("Op id/minutes: NEXT before, shared OCCUPIES -> start", "--label", "Op")

	link("-[:CAN_RUN_ON]->", several)
	s.cypher("MATCH ()-[r:NEXT]->() DELETE r")
	s.ssld("init").exits(2, "CAN_RUN_ON seems to list options")
}

func TestSlowInitOffersSlotNodesAsTheColors(t *testing.T) {
	const at = "datetime('2027-05-10T09:00Z') + duration({hours: 5 - i})"
	for want, slots := range map[string]string{
		"{label: TimeSlot, key: name, order: begins}": "TimeSlot {name: 'S' + i, begins: " + at + "}",
		"{label: Termin, key: beginn}":                "Termin {beginn: " + at + "}",
		"{label: Channel, key: number}":               "Channel {number: i}",
	} {
		t.Run(want, func(t *testing.T) {
			s := newSite(t).withoutJobFile(triangle, "UNWIND range(1, 4) AS i CREATE (:"+slots+")", "UNWIND range(1, 5) AS i CREATE (:Room {name: i})")
			// Neither the slots' own order nor an earlier plan is a conflict.
			s.cypher("MATCH (slot:!N&!Room) WITH collect(slot) AS slots UNWIND range(0, 2) AS i WITH slots[i] AS a, slots[i + 1] AS b CREATE (a)-[:NEXT]->(b)")
			s.cypher("MATCH (slot:!N&!Room) WITH slot LIMIT 1 MATCH (n:N WHERE n.k < 'c') CREATE (n)-[:HELD_IN]->(slot)")
			s.proposes("N k: C -> color")
			equal(t, "suggestions of the earlier plan", strings.Count(s.jobFile(), "HELD_IN"), 0)
			s.withoutJobFile().proposes("N k: C -> color", "--label", "N")
			outcome{t: t, stdout: s.jobFile()}.exits(0, "# colors: {nodes: "+want+"}")
			colors := s.runsWithEverySuggestion().Colors.Nodes
			equal(t, "slots in use", s.count("MATCH (n:N), (slot:"+colors.Label+") WHERE slot."+colors.Key+" = n.color RETURN count(DISTINCT slot)"), 3)
		})
	}
}

func TestSlowInitKeepsADurationOfZeroAndExplainsOthers(t *testing.T) {
	s := newSite(t)
	s.cypher(`CREATE (a:Task {id: 'dig', duration: 5})-[:PRECEDES]->(:Task {id: 'wall', duration: 4})-[:PRECEDES]->(z:Task {id: 'done', duration: 0}),
		(a)-[:PRECEDES]->(:Task {id: 'drain', duration: 2})-[:PRECEDES]->(z)`)
	s.withoutJobFile().proposes("Task id/duration: PRECEDES before -> start").exits(0, "found a plan")
	for value, want := range map[string]string{"1.5": "fractions", "'2 days'": "text", "-1": "below 0"} {
		s.cypher("MATCH (n:Task {id: 'wall'}) SET n.duration = " + value)
		s.withoutJobFile().proposes("Task id: PRECEDES before -> start").exits(0, want)
		s.notes(`"duration" looks like a duration`, want)
	}
	s.cypher("MATCH (n:Task {id: 'wall'}) SET n.duration = duration('PT90M')")
	s.withoutJobFile().proposes("Task id/duration: PRECEDES before -> start").exits(0, "found a plan with the end", "taken for minutes")
	s.cypher("MATCH (n:Task) REMOVE n.duration WITH n WHERE n.id = 'drain' DETACH DELETE n")
	s.withoutJobFile().proposes("Task id: PRECEDES before -> start")
	s.notes("no property looks like a duration")
}
