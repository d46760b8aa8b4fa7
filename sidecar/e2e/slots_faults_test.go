//go:build slow && unix

package e2e

import (
	"bytes"
	"fmt"
	"strings"
	"syscall"
	"testing"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest/proxy"
)

// wastefulSlotSite has a valid plan, with its labels and relationships, that the next run improves on.
func wastefulSlotSite(t *testing.T) *site {
	t.Helper()
	s := slotSite(t, "a b c d e f")
	s.graph("a>b b>c c>d d>e e>f")
	s.cypher("MATCH (n:N) SET n.color = n.k")
	s.run("--mode", "repair")
	return s
}

var stepsOfALinkedWrite = map[string]string{
	"once the old relationships are deleted": "DELETE r", "once the new ones are made": "CREATE (n)-[", "once the run is recorded": "CREATE (run:ColoringRun",
}

// killReplicaAt starts one, asks it for a run, and kills it when the database answers a statement with some text in it.
func (s *site) killReplicaAt(statement string) {
	victims := make(chan *process, 1)
	await := s.onceAt(func(m proxy.Message) bool { return bytes.Contains(m.Request, []byte(statement)) }, func(proxy.Message) proxy.Verdict {
		(<-victims).signal(syscall.SIGKILL)
		return proxy.Verdict{}
	})
	victims <- s.spawn()
	s.request("job: 'j'")
	await()
}

// requireRefusal has the release try to write the job.
func (b releasedBinary) requireRefusal(s *site) {
	for _, command := range []string{"undo", "run"} {
		if printed, err := b.command(s, command, "j").CombinedOutput(); err == nil || !strings.Contains(string(printed), "upgrade ssld") {
			s.t.Errorf("%s: got %v and %s", command, err, printed)
		}
	}
}

func TestSlowKillLeavesPropertiesLabelsAndRelationshipsAsTheyWere(t *testing.T) {
	for name, statement := range stepsOfALinkedWrite {
		t.Run(name, func(t *testing.T) {
			s := wastefulSlotSite(t)
			s.job(slotJob + "lease: 2s")
			before := s.written()
			s.killReplicaAt(statement)
			equal(t, "after the kill", s.written(), before)
			s.spawn()
			s.awaitAnswers()
			s.requireProper(2)
			s.holds(inStep)
		})
	}
}

func TestSlowAReleaseLeavesAJobWithRelationshipsAlone(t *testing.T) {
	earlier, _ := releasesAroundVersion2(t)
	withReleases(t, earlier, func(t *testing.T, release releasedBinary) {
		s := wastefulSlotSite(t)
		s.run()
		state := func() string {
			return s.written() + fmt.Sprint(s.cypher("MATCH (job:ColoringJob) RETURN job.schemaVersion, job.term, COUNT { (:ColoringRun) }"))
		}
		before := state()
		s.job(baseJob+"    colors: {values: [a, b, c, d, e, f]}\n    watch: 100ms", "property: color", "property: color, label_prefix: At_")
		release.requireRefusal(s)
		s.request("job: 'j'")
		old := release.serve(s)
		old.awaitLog("upgrade ssld")
		equal(t, "exit code", old.stop(), 0)
		equal(t, "the plan and the records", state(), before)

		s.job(slotJob)
		s.serve()
		s.holds("EXISTS { (:ColoringRequest {status: 'done'}) }")
	})
}

func TestSlowAHundredThousandRelationshipsAreWrittenAndTakenBack(t *testing.T) {
	s := newSite(t)
	s.cypher("UNWIND range(1, 50) AS i CREATE (:Slot {name: i})")
	s.cypher("UNWIND range(0, 99999) AS k CREATE (:N {k: k, pin: k % 50 + 1})")
	s.job(baseJob+"    colors: {nodes: {label: Slot, key: name}}", "key: k", "key: k, pinned: pin", "property: color", "property: color, relationship: IN_SLOT")
	requireLinked := func(what string, done outcome, relinked int) {
		t.Helper()
		report := done.report()
		t.Logf("%s: %d nodes relinked in %.1f s", what, report.Relinked, report.WriteSeconds)
		equal(t, what, report.Relinked, relinked)
		equal(t, "nodes in step", s.count("MATCH (n:N) WHERE [(n)-[:IN_SLOT]->(slot) | slot.name] = [n.color] RETURN count(n)"), 100_000)
	}
	requireLinked("the first run", s.run(), 100_000)
	s.cypher("MATCH (n:N) SET n.pin = n.pin % 50 + 1")
	requireLinked("moving all", s.run("--mode", "repair"), 100_000)
	s.cypher("MATCH (n:N) REMOVE n.pin")
	requireLinked("the undo", s.ssld("undo", "--json").exits(0), 100_000)
	s.cypher("MATCH (n:N {k: 7}) SET n.pin = 50")
	requireLinked("moving one", s.run("--mode", "repair"), 1)
}
