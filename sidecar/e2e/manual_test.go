package e2e

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ssld/ssld/sidecar/internal/jobfile"
)

const root = "../.."

func read(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(root, path))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// example returns a site with an example's data and job files.
func example(t *testing.T, name string) *site {
	t.Helper()
	s := newSite(t)
	s.loadExample(name + "/data.cypher")
	for _, file := range filesIn(t, "examples/"+name, ".yaml") {
		if err := os.WriteFile(filepath.Join(filepath.Dir(s.config), filepath.Base(file)), []byte(read(t, file)), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s.job(read(t, "examples/"+name+"/ssld.yaml"))
	return s
}

func (s *site) loadExample(script string) {
	s.t.Helper()
	if err := s.server.RunScript(s.t.Context(), filepath.Join(root, "examples", script)); err != nil {
		s.t.Fatal(err)
	}
}

var (
	codeBlock = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```")
	needsData = regexp.MustCompile("(?m)^(```cypher|ssld |printf )")
)

// follow does what a page shows, in order: it loads each job file, runs each Cypher statement, and runs each command of
// ssld's, which must succeed. Searches are cut short, and serve, which would not end, only has its flags checked.
func (s *site) follow(t *testing.T, page string) {
	t.Helper()
	for _, block := range codeBlock.FindAllStringSubmatch(read(t, page), -1) {
		switch language, text := block[1], block[2]; language {
		case "yaml":
			if _, err := jobfile.Parse(page, []byte(text)); err != nil {
				t.Error(err)
			}
		case "cypher":
			for statement := range strings.SplitSeq(strings.TrimSuffix(text, ";\n"), ";\n") {
				s.cypher(statement)
			}
		case "sh":
			for line := range strings.Lines(text) {
				if strings.HasPrefix(line, "ssld ") || strings.HasPrefix(line, "printf ") {
					s.shell(t, page, line)
				} else if script, loads := strings.CutPrefix(strings.TrimSpace(line), "cypher-shell -f "); loads && strings.HasPrefix(page, "examples/") {
					s.loadExample(filepath.Join(filepath.Base(filepath.Dir(page)), script))
				}
			}
		}
	}
}

func (s *site) shell(t *testing.T, page, line string) {
	t.Helper()
	command := exec.Command("bash", "-eo", "pipefail", "-c", `ssld() {
		case $1 in run | color) command ssld "$@" --attempts 8 ;; serve) command ssld "$@" --help ;; *) command ssld "$@" ;; esac
	}`+"\n"+line)
	command.Dir, command.Env = filepath.Dir(s.config), append(os.Environ(), s.env...)
	if printed, err := command.CombinedOutput(); err != nil {
		t.Errorf("%s: %s%v\n%s", page, line, err, printed)
	}
}

// In the timetable example, studentsTwo matches two exams of one student, and candidates counts the students of the exam e.
const (
	studentsTwo = "(a:Exam)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-()-[:ENROLLED {status: 'active'}]->()-[:ASSESSED_BY]->(b:Exam)"
	candidates  = "COUNT { (e)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-() }"
)

// interference recomputes the penalty of the frequencies example.
const interference = `MATCH (a:Transmitter), (b:Transmitter) WHERE a.name < b.name AND a.mhz = b.mhz
	WITH toInteger(point.distance(a.position, b.position)) AS km WHERE km < 50 RETURN sum(50 - km)`

// Each example's rules are checked, and its penalties recomputed, with Cypher of the test's own.
func TestExamples(t *testing.T) {
	takesLong(t)
	for name, test := range map[string]struct {
		label, property, faults string
		colors                  int
		penalties               map[string]string
	}{
		"timetable": {"Exam", "slot", `COUNT { ` + studentsTwo + ` WHERE a.slot = b.slot } +
			COUNT { (e:Exam) WHERE e.slot <> e.fixedSlot OR e.minutes > 120 AND e.slot % 3 = 0 OR [(e)-[:IN_SLOT]->(s:Slot) | s.number] <> [e.slot] } +
			COUNT { MATCH (e:Exam)-[:IN_SLOT]->(s) WITH s, sum(` + candidates + `) AS taken WHERE taken > s.seats RETURN s }`, 36, map[string]string{
			"spread":   `MATCH ` + studentsTwo + ` WHERE 0 < b.slot - a.slot <= 5 RETURN toInteger(sum(2 ^ (5 - b.slot + a.slot)))`,
			"same_day": `MATCH ` + studentsTwo + ` WHERE a.code < b.code AND (a.slot - 1) / 3 = (b.slot - 1) / 3 RETURN 10 * count(*)`,
		}},
		"frequencies": {"Transmitter", "mhz", `COUNT { (t:Transmitter) WHERE t.mhz > t.highestMHz } + COUNT {
			MATCH (a:Transmitter), (b:Transmitter) WITH a, b, point.distance(a.position, b.position) AS km
			WHERE a <> b AND (km < 22 AND a.mhz = b.mhz OR km < 10 AND abs(a.mhz - b.mhz) < 0.59) RETURN a } + abs(30 - COUNT {
			MATCH (a:Transmitter), (b:Transmitter) WHERE a.link = b.link AND abs(b.mhz - a.mhz - 9) < 0.01 RETURN a })`, 16, map[string]string{
			"interference": interference,
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := example(t, name)
			report := s.ssld("run", "--json", "--attempts", "30").exits(0).report()
			t.Logf("%d colors, at least %d", report.Colors, report.LowerBound)
			if report.Colors > test.colors || report.Conflicts < report.Nodes {
				t.Errorf("got %+v, want at most %d colors", report, test.colors)
			}
			equal(t, "colored and labeled", s.count("MATCH (n:"+test.label+") WHERE size(labels(n)) = 2 RETURN count(n."+test.property+")"), report.Nodes)
			equal(t, "faults", s.count("RETURN "+test.faults), 0)
			if test.penalties != nil {
				s.requirePenalties(t, report.Penalty, test.penalties)
			}
			s.follow(t, "examples/"+name+"/README.md")
		})
	}
}

// requirePenalties compares a run's penalty, and each that ssld check names, with a statement that recomputes it.
func (s *site) requirePenalties(t *testing.T, reported *float64, statements map[string]string) {
	t.Helper()
	var audit struct{ Penalties map[string]float64 }
	if err := json.Unmarshal([]byte(s.ssld("check", "--json").exits(0).stdout), &audit); err != nil {
		t.Fatal(err)
	}
	equal(t, "penalties", len(audit.Penalties), len(statements))
	sum := 0.0
	for name, statement := range statements {
		equal(t, name, audit.Penalties[name], float64(s.count(statement)))
		sum += audit.Penalties[name]
	}
	if reported == nil || sum == 0 {
		t.Fatalf("the example shows no penalty: %v", audit.Penalties)
	}
	equal(t, "the run's penalty", *reported, sum)
}

// Without its penalties, the timetable still fits in few slots, and is what the demo shows it to be: valid, but worse.
func TestExampleTimetableBeforeAndAfter(t *testing.T) {
	takesLong(t)
	s := example(t, "timetable")
	s.job(read(t, "examples/timetable/packed.yaml"))
	if packed := s.ssld("run", "--json", "--attempts", "30").exits(0).report(); packed.Colors > 28 {
		t.Errorf("got %+v, want at most 28 colors", packed)
	}
	s.job(read(t, "examples/timetable/ssld.yaml"))
	before := s.ssld("check", "--json").exits(0).report().Penalty
	after := s.ssld("run", "--json", "--attempts", "30").exits(0).report().Penalty
	if before == nil || after == nil {
		t.Fatal("a report has no penalty")
	}
	if *after >= *before {
		t.Errorf("the penalty went from %v to %v", *before, *after)
	}
}

// Each page but the guides, which have data and tests of their own, is followed on the timetable example.
func TestManual(t *testing.T) {
	takesLong(t)
	changesSchema(t)
	for _, page := range append(filesIn(t, "docs", ".md"), "README.md", "examples/deploy/README.md") {
		if strings.HasPrefix(page, "docs/guides/") {
			continue
		}
		t.Run(page, func(t *testing.T) {
			s := &site{t: t}
			if slices.ContainsFunc(codeBlock.FindAllString(read(t, page), -1), needsData.MatchString) {
				s = example(t, "timetable")
			}
			if page == "README.md" { // whose reader has no job file yet
				s.withoutJobFile()
			}
			s.follow(t, page)
		})
	}
}
