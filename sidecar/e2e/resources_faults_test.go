//go:build slow && unix

package e2e

import (
	"fmt"
	"testing"
)

func TestSlowKillLeavesTimesAndRoomsAsTheyWere(t *testing.T) {
	for name, statement := range stepsOfALinkedWrite {
		t.Run(name, func(t *testing.T) {
			s := roomSite(t)
			s.run()
			s.cypher("MATCH (n:N {k: 'a'})-[:IN_ROOM]->(r) SET r.open = false, n.pin = 3 - n.color")
			s.job("lease: 2s\n"+roomJob, "key: k,", "key: k, pinned: pin,")
			before := s.seated()
			s.killReplicaAt(statement)
			equal(t, "after the kill", s.seated(), before)
			s.spawn()
			s.awaitAnswers()
			equal(t, "faults", s.count(roomFaults+" + COUNT { (n:N) WHERE n.color <> n.pin }"), 0)
		})
	}
}

func TestSlowAReleaseLeavesAJobWithResourcesAlone(t *testing.T) {
	before, since := releasesAroundVersion2(t)
	withReleases(t, append(before, since[0]), func(t *testing.T, release releasedBinary) {
		s := roomSite(t)
		s.run()
		state := func() string {
			return s.seated() + fmt.Sprint(s.cypher("MATCH (job:ColoringJob) RETURN job.schemaVersion, job.term, COUNT { (:ColoringRun) }"))
		}
		written := state()
		s.job(baseJob)
		release.requireRefusal(s)
		equal(t, "the plan and the records", state(), written)
	})
}
