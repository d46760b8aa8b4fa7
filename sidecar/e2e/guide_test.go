package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const clashes = "COUNT { (a:Exam)<-[:SITS]-()-[:SITS]->(b:Exam) WHERE a.slot = b.slot }"

// A guideReader does what each block of a guide says.
type guideReader struct {
	*site
	folder string
	// dataFile is where the reader saves the table that is no plan.
	dataFile string
	// printed is what the last command or statement gave, and failed says that it failed and the page has yet to show that.
	printed string
	failed  bool
	serving *replica
	// runFlags are added to each "ssld run", to cut its search short.
	runFlags []string
	// watched says that the guide's job has a watch, which must repair each change that is made while the sidecar runs.
	watched bool
	// varies says that the page has told the reader that what the next command prints may differ.
	varies bool
}

// walk goes through the blocks of a guide, in order.
func (g *guideReader) walk(page string) {
	g.folder = filepath.Dir(g.config)
	actions := map[string]func(string){
		"sh": g.command, "cypher": g.statements, "text": g.expect, "csv": g.table, "yaml": g.addToJob, "diff": g.edit, "browser": g.loadStyle,
	}
	text := read(g.t, page)
	before := codeBlock.Split(text, -1)
	for i, block := range codeBlock.FindAllStringSubmatch(text, -1) {
		if block[1] != "text" {
			g.requireSuccess()
			g.varies = strings.Contains(before[i], "may differ:")
		}
		actions[block[1]](block[2])
	}
	g.requireSuccess()
}

func (g *guideReader) requireSuccess() {
	if g.failed {
		g.t.Fatalf("a command failed with\n%s", g.printed)
	}
}

// walkOnExample follows a guide that starts from an example's data and writes its own job file.
func walkOnExample(t *testing.T, page, name string) *guideReader {
	t.Helper()
	g := &guideReader{site: example(t, name), runFlags: []string{"--attempts", "30"}}
	g.job("")
	g.walk(page)
	return g
}

func TestGuideFrequencies(t *testing.T) {
	takesLong(t)
	g := walkOnExample(t, "docs/guides/frequencies.md", "frequencies")
	penalty := g.ssld("check", "--json").exits(0).report().Penalty
	g.job(read(t, "examples/frequencies/ssld.yaml"), ", label_prefix: MHz_", "")
	g.requirePenalties(t, penalty, map[string]string{"interference": interference}) // so the guide ends with the example's job
}

func TestGuideJobShop(t *testing.T) {
	takesLong(t)
	g := &guideReader{site: newSite(t).withoutJobFile(), dataFile: "orders.csv", runFlags: []string{"--attempts", "30"}}
	g.job("")
	g.walk("docs/guides/job-shop.md")
	equal(t, "faults after the repair", g.count(`RETURN COUNT { (o:Operation) WHERE o.end IS NULL OR o.name <> 'A1' AND (o.start <> o.startedAt OR o.end <> o.finishedAt) } +
		COUNT { (o:Operation) WHERE o.startedAt IS NULL AND o.start <= datetime('2027-03-26T10:05[Europe/Berlin]') } +
		COUNT { (a)-[:NEXT]->(b) WHERE b.start < a.end } + COUNT { (a)-[:ON]->()<-[:ON]-(b) WHERE a.start <= b.start < a.end } +
		COUNT { MATCH (o:Operation)-[:ON]->(m) WITH o, [6, 22] AS hours, COLLECT { MATCH (c:Closure) WHERE (c)--(m) OR NOT (c)--() RETURN c } AS closed
			WHERE o.startedAt IS NULL AND 5 * size(`+openSteps+`) <> o.takes.minutes RETURN o }`), 0)
	g.serving.shows("/jobs/shop/gantt", "lathe", "R1")
}

// Each run draws its own seed. The page can show exact plans only because its data leave one best answer at each step: the
// first plan costs 34 and the next best 35, and the two repairs of one move cost 45 against 48, and 70 against 78.
func TestGuideExams(t *testing.T) {
	takesLong(t)
	changesSchema(t)
	s := newSite(t).withoutJobFile()
	defer s.cypher("DROP CONSTRAINT student_id IF EXISTS")
	defer s.cypher("DROP CONSTRAINT exam_code IF EXISTS")
	(&guideReader{site: s, dataFile: "enrollments.csv", watched: true}).walk("docs/guides/exams.md")

	equal(t, "clashes", s.count("RETURN "+clashes), 0)
	equal(t, "exams that are labeled, within the limit and on their pins",
		s.count("MATCH (e:Exam) WHERE 'Slot_' + e.slot IN labels(e) AND e.slot <= 8 AND e.slot = coalesce(e.fixedSlot, e.slot) RETURN count(e)"), 6)
	equal(t, "repairs by the watch", s.count("MATCH (r:ColoringRun {trigger: 'watch', changed: 1}) RETURN count(r)"), 1)
	equal(t, "schedules served", s.count("MATCH (j:ColoringJob {name: 'exams', schedule: '0 2 * * *'}) RETURN count(j)"), 1)
	const spread = "MATCH (a:Exam)<-[:SITS]-()-[:SITS]->(b:Exam) WHERE 0 < b.slot - a.slot <= 5 RETURN toInteger(sum(2 ^ (5 - b.slot + a.slot)))"
	s.requirePenalties(t, s.ssld("check", "--json").exits(0).report().Penalty, map[string]string{"spread": spread})
	packed := s.ssld("run", "--label", "Exam", "--shared", "SITS", "--property", "packed", "--attempts", "1").exits(0, "4 colors")
	if ours, theirs := s.count(spread), s.count(strings.ReplaceAll(spread, "slot", "packed")); 2*ours > theirs {
		t.Errorf("the timetable costs %d, and one that is not spread %d: %s", ours, theirs, packed.stdout)
	}
}

func (g *guideReader) command(line string) {
	switch words := strings.Fields(line); {
	case words[0] == "export": // the test has its own server
	case words[1] == "serve":
		g.serving = g.serve(words[2:]...)
	default:
		if words[1] == "run" {
			words = append(words, g.runFlags...)
		}
		command := exec.Command(words[0], words[1:]...)
		command.Dir, command.Env = g.folder, append(os.Environ(), g.env...)
		printed, err := command.CombinedOutput()
		g.printed, g.failed = string(printed), err != nil
	}
}

func (g *guideReader) statements(text string) {
	folder := url.URL{Scheme: "file", Path: filepath.ToSlash(g.folder) + "/"} // the test's server has no import folder
	for statement := range strings.SplitSeq(strings.TrimSuffix(text, ";\n"), ";\n") {
		g.printed = ""
		for _, row := range g.cypher(strings.ReplaceAll(statement, "file:///", folder.String())) {
			cells := make([]string, len(row))
			for i, cell := range row {
				cells[i] = fmt.Sprint(cell)
			}
			g.printed += strings.Join(cells, "  ") + "\n"
		}
	}
	if g.watched && g.serving != nil {
		g.holds(clashes + " = 0")
	}
}

var (
	elapsed = regexp.MustCompile(`in \d+\.\d+s`)
	// The page shows a terminal, which TestInitAsksInATerminal covers. Without one, init says which job it takes.
	question = regexp.MustCompile(`(?m)^(Which job\?|Taking the first\.).*`)
	// What is left to a search's chance: its figures, whether it has a proof, and which nodes it moves.
	chance = regexp.MustCompile(`\((optimal|not proved optimal|at least \d+ needed)\)|\d+(\.\d+)?( nodes? (changed|would change))?|(  ".*": .* -> .*\n)+(  and \d+ more\n)?`)
	// The size of the graph is not.
	graphSize = regexp.MustCompile(`\d+ nodes with \d+ conflicts`)
)

func (g *guideReader) expect(shown string) {
	masked := func(text string) string {
		text = question.ReplaceAllString(elapsed.ReplaceAllString(text, ""), "")
		if g.varies {
			return chance.ReplaceAllString(text, "?") + graphSize.FindString(text)
		}
		return text
	}
	if masked(g.printed) != masked(shown) || g.failed != strings.HasPrefix(shown, "ssld: ") {
		g.t.Errorf("the page shows\n%s\nand the reader sees\n%s", shown, g.printed)
	}
	g.failed = false
}

// table saves the data, and compares a plan with the one that was saved.
func (g *guideReader) table(text string) {
	if strings.HasPrefix(text, "key,") {
		g.printed = strings.ReplaceAll(g.readFile("plan.csv"), "\r\n", "\n")
		g.expect(text)
	} else {
		g.writeFile(g.dataFile, text)
	}
}

// addToJob saves a block that starts with a file's name as that file, and adds any other to the job file.
func (g *guideReader) addToJob(text string) {
	if first, _, _ := strings.Cut(text, "\n"); strings.HasPrefix(first, "# ") {
		g.writeFile(first[2:], text)
	} else {
		g.writeFile("ssld.yaml", g.readFile("ssld.yaml")+text)
	}
}

// edit replaces the start of a line, in the job file or else the plan, for each line that the block removes.
func (g *guideReader) edit(diff string) {
	var removed []string
	for line := range strings.SplitSeq(strings.TrimSuffix(diff, "\n"), "\n") {
		if line[0] == '-' {
			removed = append(removed, line[1:])
			continue
		}
		name, old := "ssld.yaml", "\n"+removed[0]
		if !strings.HasPrefix(removed[0], " ") {
			name = "plan.csv"
		}
		text := g.readFile(name)
		if strings.Count(text, old) != 1 {
			g.t.Fatalf("want one line %q in\n%s", removed[0], text)
		}
		g.writeFile(name, strings.Replace(text, old, "\n"+line[1:], 1))
		removed = removed[1:]
	}
}

// loadStyle fetches the sheet as Browser would. The browser tests show that Browser then fills the nodes.
func (g *guideReader) loadStyle(line string) {
	status, sheet := g.serving.http(http.MethodGet, strings.TrimPrefix(strings.TrimSpace(line), ":style http://localhost:9474"), "")
	if status != http.StatusOK || !strings.Contains(sheet, "node.Slot_8") {
		g.t.Errorf("got the status %d and the sheet\n%s", status, sheet)
	}
}

func (g *guideReader) readFile(name string) string {
	text, err := os.ReadFile(filepath.Join(g.folder, name))
	if err != nil {
		g.t.Fatal(err)
	}
	return string(text)
}

func (g *guideReader) writeFile(name, text string) {
	if err := os.WriteFile(filepath.Join(g.folder, name), []byte(text), 0o600); err != nil {
		g.t.Fatal(err)
	}
}
