package main

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest/proxy"
)

func TestBurstOfRequestsSharesRuns(t *testing.T) {
	s := newSite(t)
	s.graph(petersen)
	s.serve()
	s.cypher("UNWIND range(1, 200) AS i CREATE (:ColoringRequest {job: 'j', budget: toString(i) + 'ms', dryRun: i = 1, term: '2027S'})")
	s.awaitAnswers()
	s.requireProper(3)
	equal(t, "answers", fmt.Sprint(s.cypher(`MATCH (q:ColoringRequest {status: 'done', term: '2027S'}), (r:ColoringRun {id: q.runId, trigger: 'request'})
		WHERE r.startedAt >= q.claimedAt - duration('PT0.1S') RETURN r.status, count(q) ORDER BY r.status`)), "[[dry-run 1] [written 199]]")
	equal(t, "runs", s.runs(), 2)
}

func TestBadRequestsFailWithAReason(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.serve()
	reasons := map[string]string{
		"job: 'jj'":                        `unknown job "jj": did you mean "j"?`,
		`job: "j'}) DETACH DELETE job //"`: "unknown job",
		"job: 7":                           "needs the property job",
		"note: 'no job'":                   "needs the property job",
		"job: 'j', mode: 'fast'":           `mode is "fast", and must be 'optimize' or 'repair'`,
		"job: 'j', dryRun: 'yes'":          "must be true or false",
		"job: 'j', dry_run: true":          `did you mean "dryRun"?`,
		"job: 'j', budget: '1h'":           "at most the job's 10s",
		"job: 'j', budget: 5":              "a time as text",
		"job: 'j', schemaVersion: 2":       "schemaVersion is 2",

		"job: 'j', status: 'running', claims: 5": "given up after 5 runs",
	}
	for properties := range reasons {
		s.server.Must(t, "CREATE (:ColoringRequest {case: $case, "+properties+"})", map[string]any{"case": properties})
	}
	s.awaitAnswers()
	for _, row := range s.cypher("MATCH (r:ColoringRequest) RETURN r.case, r.status, r.error") {
		if want := reasons[fmt.Sprint(row[0])]; row[1] != "failed" || !strings.Contains(fmt.Sprint(row[2]), want) {
			t.Errorf("got %v, want failed with %q", row, want)
		}
	}
	equal(t, "runs", s.runs(), 0)

	s.store("a='red'")
	s.request("job: 'j', case: 'failing'")
	s.holds(`EXISTS { (q:ColoringRequest {case: 'failing', status: 'failed'}), (r:ColoringRun {status: 'failed'})
		WHERE r.id = q.runId AND q.error CONTAINS 'red' }`)
}

func TestOldAnsweredRequestsArePruned(t *testing.T) {
	s := newSite(t)
	s.request("job: 'j', status: 'done', answeredAt: datetime() - duration('P2D')")
	s.request("job: 'j', status: 'failed', answeredAt: datetime() - duration('PT1H')")
	s.serve()
	s.holds("COLLECT { MATCH (r:ColoringRequest) RETURN r.status } = ['failed']")
}

func TestScheduleCatchesUpOnceAndFiresOnceAcrossReplicas(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.job(baseJob + "    schedule: '@yearly'")
	s.cypher("CREATE (:ColoringJob {name: 'j', schemaVersion: 1, lastScheduledAt: datetime() - duration('P5Y')})")
	replicas := []*replica{s.serve(), s.serve()}
	s.holds("EXISTS { (:ColoringRun {trigger: 'schedule', status: 'written'}) }")
	s.request("job: 'j'") // whose answer shows that the worker has been around again
	s.awaitAnswers()
	equal(t, "runs", s.runs(), 2)

	s.job(baseJob + "    schedule: '@every 1s'")
	for _, r := range replicas {
		r.hangup()
	}
	s.holds("COUNT { (:ColoringRun {trigger: 'schedule'}) } >= 5")
	equal(t, "runs for one time, or at one time", s.count(`MATCH (a:ColoringRun), (b:ColoringRun)
		WHERE a.sequence < b.sequence AND (a.scheduledAt = b.scheduledAt OR a.finishedAt > b.startedAt + duration('PT0.1S')) RETURN count(*)`), 0)
}

func TestWatchRepairsAndThenRests(t *testing.T) {
	s := newSite(t)
	s.graph("a>b b>c c>d")
	s.store("a=1 b=2 c=3 d=2")
	s.job(baseJob + "    watch: 100ms")
	var reads, polls atomic.Int64
	s.through(func(m proxy.Message) proxy.Verdict {
		if isGraphRead(m.Data) {
			reads.Add(1)
		} else if bytes.Contains(m.Data, []byte("RETURN datetime.realtime(),")) {
			polls.Add(1)
		}
		return proxy.Forward(m)
	})
	s.serve()
	rest := func(runs int) {
		t.Helper()
		eventually(t, "forty polls pass without a read", func() bool {
			readsBefore, pollsBefore := reads.Load(), polls.Load()
			eventually(t, "forty polls pass", func() bool { return polls.Load() >= pollsBefore+40 })
			return reads.Load() == readsBefore && s.faults() == 0
		})
		equal(t, "runs", s.runs(), runs)
	}
	rest(0)
	for i, change := range []string{
		"MATCH (b:N {k: 'b'}), (d:N {k: 'd'}) CREATE (b)-[:C]->(d)",
		"MATCH (a:N {k: 'a'}) CREATE (a)-[:C]->(:N {k: 'e'})",
		"MATCH (a:N {k: 'a'}) SET a.color = 2",
	} {
		s.cypher(change)
		rest(i + 1)
	}
	equal(t, "repairs of one node", s.count("MATCH (r:ColoringRun {trigger: 'watch', mode: 'repair', changed: 1}) RETURN count(r)"), 3)
}

func TestWatchBacksOffFromAFailingJob(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.store("a='red'")
	s.job(baseJob + "    watch: 100ms")
	r := s.serve()
	for _, pause := range []string{"200ms", "400ms", "800ms"} {
		r.awaitLog("pause=" + pause)
	}
	s.store("a=1")
	s.holds("EXISTS { (:ColoringRun {status: 'written'}) }")
	equal(t, "failures sooner than their pause", s.count(`MATCH (a:ColoringRun {sequence: 3}), (b:ColoringRun {sequence: 4})
		WHERE b.finishedAt < a.finishedAt + duration('PT0.8S') RETURN count(*)`), 0)
}

func TestLongJobNeitherStarvesAShortOneNorLosesItsWorkOnStop(t *testing.T) {
	s := newSite(t)
	s.hardGraph()
	s.job(baseJob+"  quick: {nodes: {label: N}, conflicts: [{relationship: C}], write: {property: other}, budget: 50ms}", "attempts: 20", "budget: 1h")
	r := s.serve()
	s.request("job: 'j'")
	r.awaitLog("run started")
	s.request("job: 'quick'")
	s.holds("EXISTS { (:ColoringRequest {job: 'quick', status: 'done'}) }")
	s.ssld("run", "j", "--wait", "0s").exits(1, "another process is running this job")
	equal(t, "plan so far", s.plan(), "")

	equal(t, "exit code", r.stop(), 0)
	equal(t, "faults", s.faults(), 0)
	equal(t, "requests done", s.count("MATCH (r:ColoringRequest {status: 'done'}) RETURN count(r)"), 2)
	equal(t, "leases held", s.count("MATCH (j:ColoringJob) RETURN count(j.holder)"), 0)
}

func TestReloadKeepsTheOldJobsIfTheNewAreBad(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	r := s.serve("--log-format", "json")
	for want, text := range map[string]string{
		"unknown key":            baseJob + "    oops: 1",
		"has never seen the lab": strings.Replace(baseJob, "label: N", "label: Oops", 1),
	} {
		s.job(text)
		r.hangup()
		r.awaitLog(want)
	}
	r.shows("/metrics", "ssld_config_last_reload_successful 0")
	r.shows("/jobs", `"name":"j","label":"N"`)

	s.job(baseJob, "  j:", "  renamed:")
	r.hangup()
	r.awaitLog(`"msg":"reloaded the job file"`)
	s.request("job: 'renamed'")
	s.holds("EXISTS { (:ColoringRequest {status: 'done'}) }")
}

func TestHTTPTriggersAndReports(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	var up atomic.Bool
	s.through(func(m proxy.Message) proxy.Verdict {
		if !up.Load() {
			return proxy.Verdict{}
		}
		return proxy.Forward(m)
	})
	r := s.serve()
	r.awaitLog("waiting for the database")
	status, _ := r.http(http.MethodGet, "/readyz", "")
	equal(t, "readiness without a database", status, http.StatusServiceUnavailable)
	health := func(args ...string) int {
		return (&app{stdout: io.Discard, stderr: io.Discard}).execute(t.Context(), append(args, "--address", strings.TrimPrefix(r.url, "http://")))
	}
	equal(t, "health and readiness", [2]int{health("health"), health("health", "--ready")}, [2]int{0, 1})
	up.Store(true)
	r.shows("/readyz", "ok")

	status, _ = r.http(http.MethodPost, "/jobs/j/runs", `{"budget": "1s"}`)
	equal(t, "status", status, http.StatusAccepted)
	r.shows("/jobs/j/runs", `"status":"written"`, `"moves":[{"node":"a","from":null,"to":`)
	r.shows("/jobs", `"colors":2,"lower_bound":2`)
	r.shows("/metrics", `ssld_runs_total{ssld_job="j",status="written"} 1`, `ssld_runs_total{ssld_job="j",status="failed"} 0`,
		`ssld_colors{ssld_job="j"} 2`, `ssld_lower_bound{ssld_job="j"} 2`, `ssld_changed_nodes_total{ssld_job="j"} 2`,
		`ssld_phase_seconds_count{phase="solve",ssld_job="j"} 1`, `ssld_last_success_timestamp_seconds{ssld_job="j"} 1.`)
}
