package main

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest/proxy"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/config"
	"github.com/ssld/ssld/sidecar/internal/runner"
)

// overdue gives the job a schedule with a time that has passed, and the given settings.
func (s *site) overdue(settings string, replacements ...string) {
	s.job(baseJob+"    schedule: '@yearly'\n"+settings, replacements...)
	s.cypher("CREATE (:ColoringJob {name: 'j', schemaVersion: 1, lastScheduledAt: datetime() - duration('P2Y')})")
}

func (s *site) stillOverdue() bool {
	return s.count("MATCH (j:ColoringJob) WHERE j.lastScheduledAt < datetime() - duration('P1Y') RETURN count(j)") == 1
}

func (s *site) statuses() string {
	return fmt.Sprint(s.cypher("MATCH (r:ColoringRun) RETURN r.status ORDER BY r.sequence"))
}

func TestStopBeforeThereIsAPlanLeavesTheWorkToTheNextReplica(t *testing.T) {
	for _, trigger := range []string{"request", "schedule"} {
		t.Run(trigger, func(t *testing.T) {
			s := newSite(t)
			s.hardGraph()
			s.overdue("    colors: {max: 15}", "attempts: 20", "budget: 1h")
			if trigger == "request" {
				s.request("job: 'j'")
			}
			r := s.serve()
			r.awaitLog("trigger=" + trigger)
			equal(t, "exit code", r.stop(), 0)
			r.awaitLog("stopped before it had a plan")
			equal(t, "answered requests", s.count("MATCH (q:ColoringRequest) WHERE q.status <> 'running' RETURN count(q)"), 0)
			equal(t, "the time is still due", s.stillOverdue(), true)
		})
	}
}

func TestHurriedRepairOpensNoColor(t *testing.T) {
	s := newSite(t)
	s.graph("a>b c>d a>c") // either end of the clash can move only if its other neighbor does
	s.store("a=1 b=2 c=1 d=2")
	file, err := config.Load(s.config)
	if err != nil {
		t.Fatal(err)
	}
	job, hurry := file.Jobs["j"], make(chan struct{})
	job.Mode = sidecar.ModeRepair
	close(hurry)
	store := s.openStore()
	for range 20 {
		if run, err := runner.Run(t.Context(), store, runner.Order{Job: job, DryRun: true, Hurry: hurry}); err != nil || run.Colors != 2 {
			t.Fatalf("got %d colors, %v", run.Colors, err)
		}
	}
}

func TestScheduledRunThatTheDatabaseFailsIsTriedAgain(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.overdue("")
	recorded := false
	s.through(func(m proxy.Message) proxy.Verdict {
		if recorded = recorded || bytes.Contains(m.Data, []byte("CREATE (run:")); !recorded && isGraphRead(m.Data) {
			return proxy.Verdict{}
		}
		return proxy.Forward(m)
	})
	s.serve()
	eventually(t, "the time is done", func() bool { return !s.stillOverdue() })
	equal(t, "runs", s.statuses(), "[[failed] [written]]")
}

func TestEditedScheduleStartsFromNow(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.job(baseJob + "    schedule: '@every 100000h'")
	r := s.serve()
	s.holds("EXISTS { (j:ColoringJob) WHERE j.lastScheduledAt IS NOT NULL }")
	s.cypher("MATCH (j:ColoringJob) SET j.lastScheduledAt = datetime() - duration('P2Y')")
	s.job(baseJob + "    schedule: '@every 1000h'")
	r.hangup()
	eventually(t, "the schedule has started anew", func() bool { return !s.stillOverdue() })
	s.request("job: 'j', dryRun: true") // whose answer shows that the worker has been around again
	s.awaitAnswers()
	equal(t, "runs", s.statuses(), "[[dry-run]]")
}

func TestLeaseIsReleasedOnASlowDatabase(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.through(func(m proxy.Message) proxy.Verdict {
		if bytes.Contains(m.Data, []byte("REMOVE job.holder")) {
			time.Sleep(1200 * time.Millisecond)
		}
		return proxy.Forward(m)
	})
	s.run()
	equal(t, "leases held", s.count("MATCH (j:ColoringJob) RETURN count(j.holder)"), 0)
}
