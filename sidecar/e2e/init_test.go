package e2e

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
	"github.com/ssld/ssld/adapters/neo4j/neo4jtest/proxy"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/cli"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
)

// withoutJobFile removes the site's job file, and runs the statements.
func (s *site) withoutJobFile(statements ...string) *site {
	s.t.Helper()
	if err := os.Remove(s.config); err != nil {
		s.t.Fatal(err)
	}
	for _, statement := range statements {
		s.cypher(statement)
	}
	return s
}

func (s *site) jobFile() string {
	s.t.Helper()
	text, err := os.ReadFile(s.config)
	if err != nil {
		s.t.Fatal(err)
	}
	return string(text)
}

func (s *site) requireNoJobFile() {
	s.t.Helper()
	if _, err := os.Lstat(s.config); err == nil {
		s.t.Fatalf("a file was written:\n%s", s.jobFile())
	}
}

// onlyJob loads the job file, which must have one job, no warning and no password.
func (s *site) onlyJob() sidecar.Job {
	s.t.Helper()
	file, err := jobfile.Load(s.config)
	if err != nil || len(file.Jobs) != 1 || len(file.Warnings) > 0 || s.server.Password != "" && strings.Contains(s.jobFile(), s.server.Password) {
		s.t.Fatalf("%v in\n%s", err, s.jobFile())
	}
	job := file.Jobs[file.Names()[0]]
	job.Origin = nil
	return job
}

// outlineOf writes a job as "Label key/duration: conflicts -> property".
func outlineOf(job sidecar.Job) string {
	var conflicts []string
	for _, conflict := range job.Conflicts {
		text := conflict.Relationship
		switch {
		case conflict.Shared != "":
			text = "shared " + conflict.Shared
		case conflict.Query != "":
			text = "query"
		case conflict.Match != "":
			text = conflict.Match
		}
		if conflict.Rule != "" {
			text += " " + string(conflict.Rule)
		}
		if !conflict.Gap.IsNull() {
			text += " gap " + conflict.Gap.Plain()
		}
		conflicts = append(conflicts, text)
	}
	nodes := strings.TrimSuffix(job.Nodes.Key+"/"+job.Nodes.Duration, "/")
	return fmt.Sprintf("%s %s: %s -> %s", job.Nodes.Label, nodes, strings.Join(conflicts, ", "), job.Write.Property)
}

// proposes requires that init writes a job with that outline.
func (s *site) proposes(want string, flags ...string) outcome {
	s.t.Helper()
	result := s.ssld(append([]string{"init"}, flags...)...).exits(0)
	if got := outlineOf(s.onlyJob()); got != want {
		s.t.Fatalf("got %q, want %q\n%s%s%s", got, want, result.stdout, result.stderr, s.jobFile())
	}
	return result
}

var commentedSetting = regexp.MustCompile(`(?m)^( +)# `)

// runsWithEverySuggestion takes the "# " from each suggested setting, and runs the job.
func (s *site) runsWithEverySuggestion() sidecar.Job {
	s.t.Helper()
	s.job(commentedSetting.ReplaceAllString(s.jobFile(), "$1"))
	s.ssld("run", "--attempts", "3").exits(0, "written")
	job := s.onlyJob()
	if job.Schedule == "" || job.Watch == 0 {
		s.t.Fatalf("no schedule and watch in\n%s", s.jobFile())
	}
	return job
}

const throughModules = "Exam code: (n)<-[:ASSESSED_BY]-(:Module)<-[r:ENROLLED]-(shared:Student)"

func TestInitOnTheExamples(t *testing.T) {
	takesLong(t)
	for name, test := range map[string]struct{ outline, faults string }{
		"timetable": {throughModules + " -> color", `COUNT { ` + studentsTwo + ` WHERE a.color = b.color } +
			COUNT { MATCH (s:Slot), (e:Exam {color: s.number}) WITH s, sum(` + candidates + `) AS taken WHERE taken > s.seats RETURN s } +
			COUNT { (e:Exam) WHERE e.color <> e.fixedSlot OR size(labels(e)) <> 2 }`},
		"frequencies": {"Transmitter name: query -> color", `COUNT { (t:Transmitter) WHERE NOT t.color IN t.tunesTo } + COUNT {
			MATCH (a:Transmitter), (b:Transmitter) WHERE a <> b AND a.color = b.color AND point.distance(a.position, b.position) < 10 }`},
		"jobshop": {"Operation name/minutes: NEXT before, shared ON -> start", `COUNT { (a)-[:NEXT]->(b) WHERE b.start < a.start + a.minutes } +
			COUNT { (a)-[:ON]->()<-[:ON]-(b) WHERE a.start <= b.start < a.start + a.minutes } + COUNT { (o:Operation) WHERE o.start <> o.startedAt }`},
	} {
		t.Run(name, func(t *testing.T) {
			s := example(t, name)
			if name == "jobshop" {
				s = shopInMinutes(t)
			}
			s.cypher("MATCH (t:Transmitter) WHERE t.highestMHz IS NOT NULL SET t.tunesTo = [88.1, 88.3, 88.5, 88.7, 88.9, 89.1, 89.3, 89.5]") // for init to suggest
			theirs := s.onlyJob()
			s.withoutJobFile().proposes(test.outline).exits(0, "found a plan")
			ours := s.runsWithEverySuggestion()
			equal(t, "faults", s.count("RETURN "+test.faults), 0)
			equal(t, "computes a weight", ours.Nodes.Compute.Has(ours.Nodes.Weight), theirs.Nodes.Weight != "")
			stored := func(n sidecar.Nodes) [4]string { return [4]string{n.Label, n.Key, n.Pinned, n.Duration} }
			equal(t, "nodes", stored(ours.Nodes), stored(theirs.Nodes))
			equal(t, "has a list", ours.Nodes.Allowed != "", theirs.Nodes.Forbidden != "")
			equal(t, "has a penalty", len(ours.Penalties) > 0, len(theirs.Penalties) > 0)
		})
	}
}

// What the example's own job has written adds records, 36 labels, a relationship and a property, and no candidate.
func TestInitLeavesOutWhatSsldWrote(t *testing.T) {
	takesLong(t)
	s := example(t, "timetable")
	s.ssld("run", "--attempts", "1").exits(0)
	s.cypher("MATCH (j:ColoringJob), (e:Exam) SET j.name = 'exam', e.color = 'red'")
	listed := s.withoutJobFile().proposes(throughModules + " -> color_2").stdout
	if strings.Contains(listed, "Slot") || strings.Contains(listed, "Coloring") || strings.Contains(s.jobFile(), "IN_SLOT") {
		t.Errorf("got\n%s%s", listed, s.jobFile())
	}
	equal(t, "name", s.onlyJob().Name, "exam_2")
}

func TestInitFollowsPathsToTheConflictsOfAParent(t *testing.T) {
	takesLong(t)
	s := newSite(t).withoutJobFile(`UNWIND range(0, 8) AS k CREATE (c:Cell {k: k}) FOREACH (i IN [0, 1] | CREATE (:Trx {k: 2 * k + i})-[:IN]->(c))`,
		"MATCH (a:Cell), (b:Cell) WHERE (b.k + 9 - a.k) % 9 IN [1, 2] CREATE (a)-[:INTERFERES {gap: 2, active: true}]->(b)")
	const path = "(source)-[:IN]->(:Cell)-[r:INTERFERES]->(:Cell)<-[:IN]-(target)"
	s.proposes("Trx k: shared IN, "+path+" gap gap -> color").exits(0, "--match '"+path+"'", `"INTERFERES" have the property "active"`, "18 nodes and 81 conflicts")
	s.runsWithEverySuggestion()
	s.withoutJobFile().proposes("Trx k: "+path+" gap gap -> color_2", "--label", "Trx", "--match", path)
	s.withoutJobFile("MATCH (n:Trx) REMOVE n:Trx SET n:Thing").proposes("Cell k: INTERFERES gap gap -> color").exits(0, "--label Thing")
}

// loadEnrollments stores a list of exam numbers for each student, as in the Toronto data.
func (s *site) loadEnrollments(exams int, students [][]int) {
	s.t.Helper()
	s.server.Must(s.t, `UNWIND range(1, $exams) AS k CREATE (n:Paper {k: k}) WITH collect(n) AS papers
		UNWIND $students AS taken CREATE (s:Candidate) FOREACH (n IN [k IN taken | papers[k - 1]] | CREATE (s)-[:TAKES]->(n))`,
		neo4jtest.Params{"exams": exams, "students": students})
}

func TestInitOnDataShapedLikeToronto(t *testing.T) {
	const exams = 80
	random, students := rand.New(rand.NewPCG(1, 2)), make([][]int, 1500)
	for i := range students {
		for range 1 + random.IntN(5) { // a few exams are far larger than the rest
			students[i] = append(students[i], 1+random.IntN(1+random.IntN(exams)))
		}
	}
	s := newSite(t).withoutJobFile()
	s.loadEnrollments(exams, students)
	s.proposes("Paper k: shared TAKES -> color")
	s.ssld("validate").exits(0, "paper: valid")
	s.ssld("run", "--attempts", "1").exits(0, "80 nodes changed")
}

const triangle = "CREATE (a:N {k: 'a'})-[:C]->(b:N {k: 'b'})-[:C]->(c:N {k: 'c'})<-[:C]-(a)"

func TestInitNeverReplacesAFile(t *testing.T) {
	s := newSite(t)
	s.cypher(triangle)
	s.ssld("init").exits(2, "exists already")
	s.ssld("init", "--dry-run").exits(0, "relationship: C")
	equal(t, "file", s.jobFile(), baseJob)

	s.withoutJobFile().through(func(m proxy.Message) proxy.Verdict {
		if bytes.Contains(m.Data, []byte("db.labels")) {
			s.job("made meanwhile")
		}
		return proxy.Forward(m)
	})
	s.ssld("init").exits(2, "exists already")
	equal(t, "file", s.jobFile(), "made meanwhile")

	s.withoutJobFile()
	if err := os.Symlink(s.config+".target", s.config); err != nil {
		t.Skip(err)
	}
	s.ssld("init").exits(2, "exists already")
}

// Community Edition has no roles, so the proxy spoils the one statement that a reader may be refused.
func TestInitOnlyReadsAndNeedsNoConstraints(t *testing.T) {
	s := newSite(t).withoutJobFile(triangle)
	var begun, reading, spoiled atomic.Int64
	s.through(func(m proxy.Message) proxy.Verdict {
		if m.Request == nil {
			begun.Add(int64(bytes.Count(m.Data, []byte("tx_timeout"))))
			reading.Add(int64(bytes.Count(m.Data, []byte("\x84mode\x81r"))))
		}
		if at := bytes.Index(m.Data, []byte("SHOW CONSTRAINTS")); at >= 0 && m.Request == nil {
			m.Data[at] = 'X'
			spoiled.Add(1)
		}
		return proxy.Forward(m)
	})
	s.proposes("N k: C -> color")
	equal(t, "statements refused", spoiled.Load(), 1)
	equal(t, "transactions that only read", reading.Load(), max(1, begun.Load()))
	equal(t, "nodes and colors", s.count("MATCH (n) RETURN count(n) + count(n.color)"), 3)
}

func TestInitKeepsTheConnectionWithoutItsSecrets(t *testing.T) {
	s := newSite(t).withoutJobFile(triangle)
	address, password := s.server.BoltAddress, s.server.Password
	s.ssld("init", "--uri", "bolt://neo4j:"+password+"@"+address).exits(2, "has an account in it")
	s.requireNoJobFile()

	s.proposes("N k: C -> color", "--password", password, "--uri", "neo4j://"+address+"?token="+password)
	secret := filepath.Join(t.TempDir(), "pass word")
	if err := os.WriteFile(secret, []byte(password), 0o600); err != nil {
		t.Fatal(err)
	}
	s.withoutJobFile().proposes("N k: C -> color", "--password-file", secret)
	s.env = nil
	s.ssld("validate").exits(0, "n: valid")
}

func TestInitTakesTheFlagsOfRun(t *testing.T) {
	s := newSite(t).withoutJobFile(triangle, "MATCH (n:N) SET n.slot = 1, n.pin = 1, n.may = [1], n.size = 1, n.id = n.k")
	flags := []string{
		"--label", "N", "--key", "id", "--where", "n.k <> $skip // why: #1\n AND true", "--param", `skip={"a": [1, 2.0, "x: #"]}`,
		"--relationship", "C", "--query", "MATCH (a:N)--(b)\n  RETURN a AS source, b AS target", "--property", "slot", "--label-prefix", "S ",
		"--max-colors", "7", "--pinned", "pin", "--allowed", "may", "--weight", "size", "--capacity", "2.5", "--allow-empty",
	}
	s.proposes("N id: C, query -> slot", append(flags, "N.slot")...).exits(0, `"slot" is in use`, "try of the job failed")
	catcher, app := &jobCatcher{}, wired(cli.App{Stdout: io.Discard, Stderr: io.Discard, Getenv: s.getenv})
	app.Adapter.Open = func(cli.Connection) (cli.Database, error) { return catcher, nil }
	app.Execute(t.Context(), append([]string{"undo"}, flags...))
	equal(t, "job", fmt.Sprintf("%+v", s.onlyJob()), fmt.Sprintf("%+v", catcher.job))
}

// A jobCatcher is a database that notes the job of a command, and refuses it.
type jobCatcher struct {
	cli.Database
	job sidecar.Job
}

func (c *jobCatcher) Ping(context.Context) error { return nil }
func (c *jobCatcher) Close() error               { return nil }

func (c *jobCatcher) Verify(_ context.Context, job sidecar.Job) ([]string, error) {
	c.job = job
	return nil, sidecar.ErrBadJob
}

func TestInitSaysWhyItWritesNothing(t *testing.T) {
	s := newSite(t).withoutJobFile()
	s.ssld("init").exits(2, "no labeled nodes")
	s.cypher("CREATE (:Room {k: 1}), (:Room {k: 2})")
	s.ssld("init").exits(2, "among Room (2 nodes)", "--query")
	s.cypher(triangle)
	s.cypher(strings.ReplaceAll(triangle, ":N", ":M"))
	for flags, want := range map[string]string{
		"":                               "several jobs are about as likely",
		"--label Rom":                    `did you mean "Room"`,
		"--label N --shared CC":          `did you mean "C"`,
		"--shared C":                     "found no label",
		"--label N --near k":             "holds points",
		"--label ColoringRun":            "ssld's own records",
		"--query x":                      "needs --label",
		"--label N --property k --key k": "would overwrite",
	} {
		s.ssld(strings.Fields("init "+flags)...).exits(2, want)
		s.requireNoJobFile()
	}
	s.proposes("Later : shared SOON -> color", "--label", "Later", "--shared", "SOON", "--allow-empty")
}

func TestInitQuotesNames(t *testing.T) {
	const label, kind, key = "a: b #`\\u0060'\"\n\x1b[0m", "- [é]*", "null"
	s := newSite(t).withoutJobFile()
	s.server.Must(t, `UNWIND range(1, 4) AS i CREATE (n:$($label)) SET n[$key] = i, n[$kind] = point({x: i, y: 0}) WITH collect(n) AS nodes
		UNWIND nodes AS a UNWIND nodes AS b WITH a, b WHERE a[$key] < b[$key] CREATE (a)-[:$($kind)]->(b)`,
		neo4jtest.Params{"label": label, "kind": kind, "key": key})
	if listed := s.proposes(label + " null: " + kind + " -> color").stdout; strings.Contains(listed, "\x1b") {
		t.Errorf("a control character reaches the terminal: %q", listed)
	}
	s.runsWithEverySuggestion()
	s.withoutJobFile().proposes(label+" null: query -> color_2", "--near", kind).exits(0, "5 conflicts") // all but the two ends
}
