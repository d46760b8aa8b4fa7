//go:build slow && unix

package e2e

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
	"github.com/ssld/ssld/adapters/neo4j/neo4jtest/proxy"
)

// A process is a replica that can be signaled.
type process struct {
	replica
	*os.Process
}

func (s *site) spawn() *process {
	s.t.Helper()
	p := &process{replica: replica{t: s.t, log: &output{}}}
	command := exec.Command("ssld", "serve", "--config", s.config, "--listen", "127.0.0.1:0")
	command.Env, command.Stderr = append(os.Environ(), s.env...), p.log
	if err := command.Start(); err != nil {
		s.t.Fatal(err)
	}
	p.Process, p.hangup = command.Process, func() { p.signal(syscall.SIGHUP) }
	p.stop = sync.OnceValue(func() int {
		p.signal(syscall.SIGTERM)
		p.signal(syscall.SIGCONT)
		_ = command.Wait() // the exit code tells
		return command.ProcessState.ExitCode()
	})
	s.t.Cleanup(func() {
		if code := p.stop(); code > 0 {
			s.t.Errorf("exit code %d", code)
		}
	})
	p.awaitListening()
	p.awaitLog("connected to the database")
	return p
}

func (p *process) signal(signal syscall.Signal) {
	_ = p.Signal(signal) // it fails only if the process has ended
}

// wastefulSite has a hard graph and a valid plan in which every node has a color of its own, so any run writes nearly all.
func wastefulSite(t *testing.T, settings string) (s *site, old string) {
	t.Helper()
	s = newSite(t)
	s.hardGraph()
	s.cypher("MATCH (n:N) SET n.color = 1000 + n.i")
	s.job(baseJob, "    attempts: 20", settings)
	return s, s.plan()
}

// requireWhollyNew waits for all answers, and checks that the stored plan is the one that the last write recorded.
func (s *site) requireWhollyNew() {
	s.t.Helper()
	s.awaitAnswers()
	equal(s.t, "faults", s.faults(), 0)
	equal(s.t, "nodes with an old color", s.count("MATCH (n:N) WHERE n.color > 1000 RETURN count(n)"), 0)
	equal(s.t, "requests without a successful run", s.count(`MATCH (q:ColoringRequest)
		WHERE q.status <> 'done' OR NOT EXISTS { (r:ColoringRun {id: q.runId}) WHERE r.error IS NULL } RETURN count(q)`), 0)
	equal(s.t, "nodes that differ from the record", s.count(`MATCH (r:ColoringRun {status: 'written'}) WITH r ORDER BY r.sequence DESC LIMIT 1
		UNWIND range(0, r.changed - 1) AS i MATCH (n:N) WHERE '"' + n.k + '"' = r.changedNodes[i] AND toString(n.color) <> r.changedTo[i]
		RETURN count(n)`), 0)
}

// onceAt connects through a proxy that, at the first message to match, runs an action and gives its verdict. The
// returned function waits for that, and makes later processes connect directly.
func (s *site) onceAt(matches func(proxy.Message) bool, action func(proxy.Message) proxy.Verdict) func() {
	var done atomic.Bool
	s.through(func(m proxy.Message) proxy.Verdict {
		if done.Load() || onlyPlans(m) || !matches(m) {
			return proxy.Forward(m)
		}
		defer done.Store(true)
		return action(m)
	})
	return func() {
		s.t.Helper()
		eventually(s.t, "the fault has happened", done.Load)
		s.setenv("NEO4J_URI", s.server.URI())
	}
}

// onlyPlans reports whether a message is about a statement that is not run, as when a sidecar starts.
func onlyPlans(m proxy.Message) bool {
	return bytes.Contains(m.Data, []byte("EXPLAIN ")) || bytes.Contains(m.Request, []byte("EXPLAIN "))
}

func colorsWritten(m proxy.Message) bool { return isColorWrite(m.Request) }

func TestSlowKillDuringSolve(t *testing.T) {
	s, old := wastefulSite(t, "    budget: 3s") // with the default lease
	victim := s.spawn()
	s.request("job: 'j'")
	victim.awaitLog("run started")
	time.Sleep(time.Second)
	victim.signal(syscall.SIGKILL)
	killed := time.Now()
	equal(t, "plan", s.plan(), old)
	s.spawn().awaitLog("run started")
	t.Logf("taken over %.1f s after the kill", time.Since(killed).Seconds())
	s.requireWhollyNew()
}

func TestSlowKillDuringWrite(t *testing.T) {
	s, old := wastefulSite(t, "    budget: 200ms\nlease: 2s")
	victims := make(chan *process, 1)
	await := s.onceAt(colorsWritten, func(proxy.Message) proxy.Verdict {
		(<-victims).signal(syscall.SIGKILL)
		return proxy.Verdict{}
	})
	victims <- s.spawn()
	s.request("job: 'j'")
	await()
	equal(t, "plan", s.plan(), old)
	s.spawn()
	s.requireWhollyNew()
}

func TestSlowNeo4jRestartsDuringARun(t *testing.T) {
	s, _ := wastefulSite(t, "    budget: 2s")
	p := s.spawn()
	s.request("job: 'j'")
	p.awaitLog("run started")
	time.Sleep(time.Second)
	if err := s.server.Restart(t.Context()); err != nil {
		t.Fatal(err)
	}
	s.requireWhollyNew()
	p.shows("/readyz", "ok")
}

func TestSlowSidecarOutlivesItsDatabase(t *testing.T) {
	s := siteWith(t)
	s.graph("a>b")
	s.spawn()
	s.request("job: 'j'")
	s.awaitAnswers()
	if err := s.server.Replace(t.Context()); err != nil {
		t.Fatal(err)
	}
	s.graph(petersen)
	s.request("job: 'j'")
	s.awaitAnswers()
	s.requireProper(3)
	equal(t, "constraints", len(s.cypher("SHOW CONSTRAINTS")), 1)
}

func TestSlowConnectionIsCut(t *testing.T) {
	commitOfColors := func(of func(proxy.Message) []byte) func(proxy.Message) bool {
		var writer string
		return func(m proxy.Message) bool {
			if isColorWrite(m.Data) {
				writer = m.Client
			}
			return m.Client == writer && proxy.IsCommit(of(m))
		}
	}
	for name, at := range map[string]func(proxy.Message) bool{
		"in mid-read":                 func(m proxy.Message) bool { return isGraphRead(m.Request) && len(m.Data) > 1000 },
		"before the commit arrives":   commitOfColors(func(m proxy.Message) []byte { return m.Data }),
		"before the commit is echoed": commitOfColors(func(m proxy.Message) []byte { return m.Request }),
	} {
		t.Run(name, func(t *testing.T) {
			s, _ := wastefulSite(t, "    budget: 200ms")
			await := s.onceAt(at, func(m proxy.Message) proxy.Verdict { return proxy.Verdict{Pass: len(m.Data) / 2} })
			s.spawn()
			s.request("job: 'j'")
			await()
			s.requireWhollyNew()
			equal(t, "runs", s.runs(), 1)
		})
	}
}

func TestSlowThreeReplicasUnderTwoHundredRequests(t *testing.T) {
	s, _ := wastefulSite(t, "    budget: 500ms")
	for range 3 {
		s.spawn()
	}
	for range 200 {
		s.request("job: 'j', madeAt: datetime.realtime()")
	}
	s.requireWhollyNew()
	equal(t, "requests", s.count("MATCH (q:ColoringRequest {claims: 1}) RETURN count(q)"), 200)
	equal(t, "runs that overlap", s.count(`MATCH (a:ColoringRun), (b:ColoringRun)
		WHERE a.sequence < b.sequence AND (a.term >= b.term OR a.finishedAt > b.startedAt + duration('PT0.1S')) RETURN count(*)`), 0)
	t.Logf("%d runs; the first request was claimed after %d ms", s.runs(), s.count(`MATCH (q:ColoringRequest) WITH q ORDER BY q.madeAt LIMIT 1
		RETURN q.claimedAt.epochMillis - q.madeAt.epochMillis`))
	if runs := s.runs(); runs > 20 {
		t.Errorf("%d runs are not a few", runs)
	}
}

func TestSlowPausedReplicaCannotWrite(t *testing.T) {
	for name, at := range map[string]func(proxy.Message) bool{
		"before it writes":         func(m proxy.Message) bool { return isGraphRead(m.Request) },
		"with locks on every node": colorsWritten,
	} {
		t.Run(name, func(t *testing.T) {
			s, _ := wastefulSite(t, "    budget: 500ms\nlease: 2s")
			sleepers := make(chan *process, 1)
			await := s.onceAt(at, func(m proxy.Message) proxy.Verdict {
				(<-sleepers).signal(syscall.SIGSTOP)
				return proxy.Forward(m)
			})
			sleeper := s.spawn()
			sleepers <- sleeper
			s.request("job: 'j'")
			await()
			s.spawn()
			s.requireWhollyNew()
			s.cypher("MATCH (n:N) SET n.color = 1000 + n.i") // which the sleeper's plan would improve on
			plan := s.plan()
			sleeper.signal(syscall.SIGCONT)
			sleeper.awaitLog("another process took it")
			equal(t, "exit code", sleeper.stop(), 0)
			equal(t, "plan", s.plan(), plan)
			equal(t, "runs", s.runs(), 1)
			equal(t, "false alarms", strings.Count(sleeper.log.String(), "held up"), 0)
		})
	}
}

func TestSlowSignals(t *testing.T) {
	s, _ := wastefulSite(t, "    budget: 1h")
	p := s.spawn()
	p.reload()
	s.request("job: 'j'")
	p.awaitLog("run started")
	began := time.Now()
	equal(t, "exit code", p.stop(), 0)
	t.Logf("exited %.1f s after SIGTERM", time.Since(began).Seconds())
	s.requireWhollyNew()
}

func TestSlowStopWhileTheDatabaseHangs(t *testing.T) {
	s, old := wastefulSite(t, "    budget: 100ms")
	await := s.onceAt(colorsWritten, func(proxy.Message) proxy.Verdict { return proxy.Verdict{Stall: true} })
	p := s.spawn()
	s.request("job: 'j'")
	await()
	began := time.Now()
	equal(t, "exit code", p.stop(), 0)
	t.Logf("exited %.1f s after SIGTERM", time.Since(began).Seconds())
	equal(t, "plan", s.plan(), old)
	s.spawn()
	s.requireWhollyNew()
}

func TestSlowWatchKeepsUpWithChurn(t *testing.T) {
	const interval = 2 * time.Second
	s := newSite(t)
	s.hardGraph()
	s.job(baseJob + fmt.Sprint("    watch: ", interval))
	r := s.serve() // in this process, so that leaked goroutines show
	random, edits := rand.New(rand.NewPCG(1, 0)), 0
	for end := time.Now().Add(time.Minute); time.Now().Before(end); edits++ {
		statement := []string{
			"MERGE (:N {k: $a})",
			"MERGE (a:N {k: $a}) WITH a MATCH (b:N) WHERE a <> b AND rand() < 0.1 CREATE (a)-[:C]->(b)",
			"MATCH (n:N {k: $a}) DETACH DELETE n",
			"MATCH (:N {k: $a})-[c:C]->() WITH c LIMIT 1 DELETE c",
			"MATCH (a:N {k: $a}), (b:N {k: $b}) CREATE (a)-[:C]->(b)",
			"MATCH (a:N {k: $a}), (b:N) WHERE a <> b AND b.color = a.color CREATE (a)-[:C]->(b)",
		}[random.IntN(6)]
		_, err := s.server.Query(t.Context(), statement, neo4jtest.Params{"a": fmt.Sprint(random.IntN(200)), "b": fmt.Sprint(random.IntN(200))})
		if err != nil && !strings.Contains(err.Error(), "Deadlock") { // of which a client may be the victim, as with any writer
			t.Fatal(err)
		}
		time.Sleep(5 * time.Millisecond)
	}
	stopped := time.Now()
	eventually(t, "the plan is valid", func() bool { return s.faults() == 0 })
	t.Logf("%d edits and %d runs; valid %.2f s after the last edit", edits, s.runs(), time.Since(stopped).Seconds())
	time.Sleep(time.Until(stopped.Add(2 * interval)))
	s.ssld("check", "j").exits(0)
	if strings.Contains(r.log.String(), "level=ERROR") {
		t.Error("a run failed")
	}
}

func TestSlowAPOCRecipeCreatesRequestsAndDoesNotLoop(t *testing.T) {
	s := siteWith(t, neo4jtest.APOC)
	s.job(baseJob+"    allow_empty: true\n    colors: {nodes: {label: Slot, key: name}}", "  j:", "  exams:", "label: N, key: k", "label: Exam",
		"relationship: C", "shared: SITS", "property: color", "property: color, relationship: IN_SLOT")
	s.cypher("CREATE (:Slot {name: 1}), (:Slot {name: 2})")
	recipe, err := os.ReadFile("../../examples/deploy/apoc-trigger.cypher")
	if err != nil {
		t.Fatal(err)
	}
	s.cypher("USE system\n" + string(recipe))
	s.holds("EXISTS { CALL apoc.trigger.list() YIELD installed WHERE installed RETURN 1 }")
	serving := s.serve()
	s.cypher("CREATE (:Exam)<-[:SITS]-(:Student)-[:SITS]->(:Exam)")
	s.holds("EXISTS { (:ColoringRequest {status: 'done', mode: 'repair'}) }")
	equal(t, "colors", s.count("MATCH (e:Exam)-[:IN_SLOT]->(:Slot {name: e.color}) RETURN count(DISTINCT e.color)"), 2)
	time.Sleep(3 * time.Second) // for a loop to show itself
	equal(t, "requests", s.count("MATCH (r:ColoringRequest) RETURN count(r)"), 1)

	// The recipe for paths takes the place of that one, since it has the same name.
	s.job(baseJob+"    allow_empty: true", "  j:", "  exams:", "label: N, key: k", "label: Exam, key: code, where: n.code IS NOT NULL",
		"relationship: C", `match: "(n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-(shared)"`)
	serving.reload()
	s.cypher("USE system\n" + read(t, "examples/deploy/apoc-trigger-paths.cypher"))
	s.holds("EXISTS { CALL apoc.trigger.list() YIELD query WHERE query CONTAINS 'ASSESSED_BY' RETURN 1 }")
	s.cypher(`CREATE (s:Student) WITH s UNWIND ['active', 'withdrawn'] AS status
		CREATE (s)-[:ENROLLED {status: status}]->(:Module)-[:ASSESSED_BY]->(:Exam {code: status})`)
	s.holds("COUNT { (e:Exam {color: 1}) WHERE e.code IS NOT NULL } = 2")
	s.cypher("MATCH ()-[r:ENROLLED {status: 'withdrawn'}]->() SET r.status = 'active'")
	s.holds("EXISTS { (:ColoringRequest {status: 'done', changedKeys: ['withdrawn']}) }")
	equal(t, "colors after a change in the middle of a path", s.count("MATCH (e:Exam) WHERE e.code IS NOT NULL RETURN count(DISTINCT e.color)"), 2)
}

// siteWith is newSite on a server of its own that has the given plugins.
func siteWith(t *testing.T, plugins ...neo4jtest.Plugin) *site {
	t.Helper()
	return siteWithOptions(t, neo4jtest.Options{Plugins: plugins})
}

func siteWithOptions(t *testing.T, options neo4jtest.Options) *site {
	t.Helper()
	server, err := neo4jtest.Start(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { server.Close() })
	return siteOn(t, server)
}
