// Package e2e tests ssld as its users meet it: whole commands, on a real Neo4j that the tests start.
package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
	"github.com/ssld/ssld/sidecar/internal/cli"
	"github.com/ssld/ssld/sidecar/internal/wiring"
)

// Most of the server's time goes into planning statements, so it keeps its plans while the tests empty and fill it.
var shared = neo4jtest.Shared{Options: neo4jtest.Options{Secure: true, Settings: map[string]string{"dbms.cypher.min_replan_interval": "1h"}}}

var schemaTurn sync.Mutex

// changesSchema puts a test off until the others have ended, since the server drops all its plans when an index or a
// constraint comes or goes. Such tests still take turns, and none leaves an index to the next.
func changesSchema(t *testing.T) {
	t.Parallel()
	schemaTurn.Lock()
	t.Cleanup(schemaTurn.Unlock)
	t.Cleanup(func() {
		server := shared.Empty(t)
		for _, row := range server.Must(t, "SHOW RANGE INDEXES YIELD name, owningConstraint WHERE owningConstraint IS NULL RETURN name", nil) {
			server.Must(t, "DROP INDEX $name", neo4jtest.Params{"name": row[0]})
		}
	})
}

type suite struct{ m *testing.M }

func (s suite) Run() int { return shared.Run(s.m) }

// TestMain also puts an ssld on the PATH, which is this binary, for the tests that need a process of its own.
func TestMain(m *testing.M) {
	testscript.Main(suite{m}, map[string]func(){"ssld": func() { os.Exit(cli.Main(wiring.Neo4j(), "")) }})
}

// wired returns the program as main wires it, to run in this process.
func wired(app cli.App) *cli.App {
	app.Adapter, app.Version = wiring.Neo4j(), "(devel)"
	return &app
}

// TestScripts covers what needs no database.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// "exits N ssld ..." runs a command that must fail with that code.
			"exits": func(script *testscript.TestScript, _ bool, args []string) {
				if err := script.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
					script.Fatalf("got %v, want exit status %s", err, args[0])
				}
			},
		},
	})
}

// A site is an empty database, a job file, and an environment that points at both.
type site struct {
	t      testing.TB
	server *neo4jtest.Server
	config string
	env    []string

	watchForLeaks sync.Once
}

// baseJob colors the graphs that site.graph makes.
const baseJob = `
jobs:
  j:
    nodes: {label: N, key: k}
    conflicts: [{relationship: C}]
    write: {property: color}
    attempts: 20
`

func newSite(t testing.TB) *site { return siteOn(t, shared.Empty(t)) }

func siteOn(t testing.TB, server *neo4jtest.Server) *site {
	t.Helper()
	s := &site{t: t, server: server, config: filepath.Join(t.TempDir(), "ssld.yaml"), env: server.Environment()}
	s.job(baseJob)
	s.cypher("CREATE (a:N {k: 0})-[:C]->(b:N) DETACH DELETE a, b") // so that the names are known in an empty graph too
	return s
}

// job writes the job file, after replacing in its text each of the given pairs.
func (s *site) job(text string, replacements ...string) {
	s.t.Helper()
	if err := os.WriteFile(s.config, []byte(strings.NewReplacer(replacements...).Replace(text)), 0o600); err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) setenv(name, value string) { s.env = append(s.env, name+"="+value) }

func (s *site) getenv(name string) string {
	for _, entry := range slices.Backward(s.env) {
		if value, found := strings.CutPrefix(entry, name+"="); found {
			return value
		}
	}
	return ""
}

func (s *site) cypher(statement string) []neo4jtest.Row {
	s.t.Helper()
	return s.server.Must(s.t, statement, nil)
}

func (s *site) count(statement string) int {
	s.t.Helper()
	return s.server.Count(s.t, statement)
}

// graph adds nodes and relationships in the order given: "a>b c" is a conflict stored from a to b, and c on its own.
func (s *site) graph(items string) {
	s.t.Helper()
	var paths [][]string
	for item := range strings.FieldsSeq(items) {
		paths = append(paths, strings.Split(item, ">"))
	}
	s.server.Must(s.t, `UNWIND $paths AS path
		MERGE (a:N {k: path[0]})
		FOREACH (k IN path[1..] | MERGE (b:N {k: k}) CREATE (a)-[:C]->(b))`, neo4jtest.Params{"paths": paths})
}

// plan returns the stored colors as "a=1 b=2".
func (s *site) plan() string {
	s.t.Helper()
	var entries []string
	for _, row := range s.cypher("MATCH (n:N) WHERE n.color IS NOT NULL RETURN n.k, n.color ORDER BY n.k") {
		entries = append(entries, fmt.Sprintf("%v=%v", row[0], row[1]))
	}
	return strings.Join(entries, " ")
}

// store sets colors from "a=1 b=2", in which each value is a Cypher expression.
func (s *site) store(plan string) {
	s.t.Helper()
	for entry := range strings.FieldsSeq(plan) {
		key, value, _ := strings.Cut(entry, "=")
		s.cypher("MATCH (n:N {k: '" + key + "'}) SET n.color = " + value)
	}
}

// faults counts uncolored nodes and clashes with Cypher alone.
func (s *site) faults() int {
	s.t.Helper()
	return s.count(`RETURN COUNT { (n:N) WHERE n.color IS NULL } + COUNT { (a:N)-[:C]->(b:N) WHERE a <> b AND a.color = b.color }`)
}

func (s *site) requireProper(colors int) {
	s.t.Helper()
	if faults, used := s.faults(), s.count("MATCH (n:N) RETURN count(DISTINCT n.color)"); faults > 0 || used != colors {
		s.t.Fatalf("%d faults and %d colors, want none and %d: %.500s", faults, used, colors, s.plan())
	}
}

// output is a buffer that a command may write to while a test reads it.
type output struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (o *output) Write(data []byte) (int, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.text.Write(data)
}

func (o *output) String() string {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.text.String()
}

type outcome struct {
	t              testing.TB
	code           int
	stdout, stderr string
}

// ssld runs a command in this process, and fails the test if it prints the password.
func (s *site) ssld(args ...string) outcome {
	s.t.Helper()
	var stdout, stderr output
	a := wired(cli.App{Stdout: &stdout, Stderr: &stderr, Getenv: s.getenv, OnHangup: func(chan<- os.Signal) {}})
	code := a.Execute(s.t.Context(), append(args, "--config", s.config))
	if password := s.getenv("NEO4J_PASSWORD"); password != "" && strings.Contains(stdout.String()+stderr.String(), password) {
		s.t.Errorf("the password was printed: %s%s", &stdout, &stderr)
	}
	return outcome{s.t, code, stdout.String(), stderr.String()}
}

// exits requires an exit code, and each of the texts somewhere in the output.
func (o outcome) exits(code int, texts ...string) outcome {
	o.t.Helper()
	for _, text := range append(texts, "") {
		if o.code != code || !strings.Contains(o.stdout+o.stderr, text) {
			o.t.Fatalf("got exit code %d and\n%s%s\nwant %d and %q", o.code, o.stdout, o.stderr, code, text)
		}
	}
	return o
}

// reports requires fields of the JSON output, given as in `"colors": 2, "optimal": true`.
func (o outcome) reports(fields string) outcome {
	o.t.Helper()
	var got, want map[string]any
	if err := json.Unmarshal([]byte("{"+fields+"}"), &want); err != nil {
		o.t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(o.stdout), &got); err != nil {
		o.t.Fatalf("%v in %s%s", err, o.stdout, o.stderr)
	}
	for name, value := range want {
		if got[name] != value {
			o.t.Fatalf("%s is %v, want %v in %s", name, got[name], value, o.stdout)
		}
	}
	return o
}

func (o outcome) report() (report cli.RunReport) {
	o.t.Helper()
	if err := json.Unmarshal([]byte(o.stdout), &report); err != nil {
		o.t.Fatalf("%v in %s%s", err, o.stdout, o.stderr)
	}
	return report
}

// run runs the job, which must succeed, with JSON output.
func (s *site) run(args ...string) outcome {
	s.t.Helper()
	return s.ssld(append([]string{"run", "j", "--json"}, args...)...).exits(0)
}

// fieldsOf returns every value in a JSON text by its path, which starts with the text's source.
func fieldsOf(t testing.TB, source, text string) map[string]any {
	t.Helper()
	var body any
	if err := json.Unmarshal([]byte(text), &body); err != nil {
		t.Fatalf("%s: %v in %s", source, err, text)
	}
	fields := map[string]any{}
	var add func(path string, value any)
	add = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for name, field := range value {
				add(path+"."+name, field)
			}
		case []any:
			fields[path+".length"] = len(value)
			for i, item := range value {
				add(fmt.Sprintf("%s[%d]", path, i), item)
			}
		default:
			fields[path] = value
		}
	}
	add(source+" $", body)
	return fields
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

// takesLong leaves a test that replays pages or examples, waits for long, or has the server plan many statements, to make test-race and make test-latest.
func takesLong(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it takes long")
	}
}
