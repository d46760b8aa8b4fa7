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

func TestSlowKillLeavesTimesAndRoomsAsTheyWere(t *testing.T) {
	for name, statement := range map[string]string{
		"once the old relationships are deleted": "DELETE r", "once the new ones are made": "CREATE (n)-[", "once the run is recorded": "CREATE (run:ColoringRun",
	} {
		t.Run(name, func(t *testing.T) {
			s := roomSite(t)
			s.run()
			s.cypher("MATCH (n:N {k: 'a'})-[:IN_ROOM]->(r) SET r.open = false, n.pin = 3 - n.color")
			s.job("lease: 2s\n"+roomJob, "key: k,", "key: k, pinned: pin,")
			before, victims := s.seated(), make(chan *process, 1)
			await := s.onceAt(func(m proxy.Message) bool { return bytes.Contains(m.Request, []byte(statement)) }, func(proxy.Message) proxy.Verdict {
				(<-victims).signal(syscall.SIGKILL)
				return proxy.Verdict{}
			})
			victims <- s.spawn()
			s.request("job: 'j'")
			await()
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
		for _, command := range []string{"undo", "run"} {
			if printed, err := release.command(s, command, "j").CombinedOutput(); err == nil || !strings.Contains(string(printed), "upgrade ssld") {
				t.Errorf("%s: got %v and %s", command, err, printed)
			}
		}
		equal(t, "the plan and the records", state(), written)
	})
}
