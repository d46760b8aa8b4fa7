package e2e

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// planPath names a file beside the job file.
func (s *site) planPath(name string) string { return filepath.Join(filepath.Dir(s.config), name) }

func (s *site) writePlan(text string) string {
	s.t.Helper()
	path := s.planPath("edited.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		s.t.Fatal(err)
	}
	return path
}

func (s *site) readPlan(path string) string {
	s.t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		s.t.Fatal(err)
	}
	return string(text)
}

// exportPlan returns the rows of a dry run's plan, the header first.
func (s *site) exportPlan() [][]string {
	s.t.Helper()
	path := s.planPath("plan.csv")
	s.run("--dry-run", "--output", path).reports(fmt.Sprintf(`"output": %q`, path))
	rows, err := csv.NewReader(strings.NewReader(s.readPlan(path))).ReadAll()
	if err != nil {
		s.t.Fatal(err)
	}
	return rows
}

// saveAsExcel writes rows with CRLF and a byte order mark, in UTF-8 or UTF-16, after passing each cell through a change.
func (s *site) saveAsExcel(rows [][]string, delimiter rune, wide bool, change func(string) string) string {
	s.t.Helper()
	var file strings.Builder
	records := csv.NewWriter(&file)
	records.Comma, records.UseCRLF = delimiter, true
	for _, row := range rows {
		row = slices.Clone(row)
		for i := range row {
			row[i] = change(row[i])
		}
		_ = records.Write(row) // a strings.Builder takes all
	}
	records.Flush()
	text := "\ufeff" + file.String()
	if wide {
		text, _ = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	}
	return s.writePlan(text)
}

func asItIs(cell string) string { return cell }

func TestAReviewedPlanIsStoredAsItWasSaved(t *testing.T) {
	s := newSite(t)
	s.graph(`007>=1+1 =1+1>Übung;"A" Übung;"A">007 007>@home 数学`)
	s.store("007=88.5")
	s.job(baseJob + "    colors: {values: [88.1, 88.3, 88.5, 90.0]}\n")
	rows := s.exportPlan()
	equal(t, "the header and the first row", fmt.Sprint(rows[0], rows[1][0], " ", rows[1][2]), "[key color previous planned]007 88.5")
	equal(t, "records of a dry run", s.count("MATCH (n) WHERE NOT n:N RETURN count(n)"), 0)
	var reviewed []string
	for _, row := range rows[1:] {
		reviewed = append(reviewed, strings.TrimPrefix(row[0], "'")+"="+row[1])
		equal(t, "planned", row[3], row[1])
	}
	inGermany := strings.NewReplacer("88.", "88,", "90.0", "90", "007", "7", "'", "").Replace
	for _, form := range []struct {
		delimiter rune
		wide      bool
		change    func(string) string
	}{{',', false, asItIs}, {';', false, inGermany}, {'\t', true, asItIs}, {';', true, inGermany}} {
		s.ssld("apply", "j", s.saveAsExcel(rows, form.delimiter, form.wide, form.change), "--json").exits(0).reports(`"status": "written"`)
		equal(t, "the stored plan", s.plan(), strings.ReplaceAll(strings.Join(reviewed, " "), "90.0", "90"))
		equal(t, "colors stored as floats", s.count("MATCH (n:N) WHERE n.color IS :: FLOAT NOT NULL RETURN count(n)"), 5)
		s.ssld("undo", "j").exits(0)
		equal(t, "after the undo", s.plan(), "007=88.5")
	}
}

func TestAnEditThatClashesIsRefusedOrRepaired(t *testing.T) {
	s := newSite(t)
	s.graph("art>law law>math music")
	s.store("art=1 law=2 math=3 music=1")
	s.job(baseJob + "    mode: repair\n    colors: {max: 4}\n    penalties: {near: {relationship: C, by_distance: [0, 4, 1]}}\n")
	rows := s.exportPlan()
	rows[1][1] = "2"
	path := s.saveAsExcel(rows, ';', true, asItIs)

	refusal := s.ssld("apply", "j", path, "--json").exits(3).reports(`"status": "failed", "fault_count": 1, "changed": 0`)
	const clash = `"art" and "law" conflict, and both have color 2 (line 2 and line 3)`
	equal(t, "the fault", refusal.report().Faults[0].Message, clash)
	s.ssld("apply", path, "--dry-run").exits(3, clash)
	s.ssld("apply", "j", path, "--repair", "--dry-run").exits(0, "penalty: 8 before, 5 after", "repair: 1 node moved", "2 nodes would change")
	equal(t, "so far", fmt.Sprint(s.plan(), " ", s.count("MATCH (n) WHERE NOT n:N RETURN count(n)")), "art=1 law=2 math=3 music=1 0")

	report := s.ssld("apply", "j", path, "--repair", "--json").exits(0, `"moves":[{"key":"art","from":1,"to":2},{"key":"law","from":2,"to":`).report()
	equal(t, "moves, repairs and faults", fmt.Sprint(report.Changed, report.RepairedCount, s.faults()), "2 1 0")
	equal(t, "the record", s.count("MATCH (r:ColoringRun {mode: 'apply', status: 'written', id: '"+report.RunID+"'}) RETURN r.changed"), 2)

	s.ssld("apply", "j", path, "--repair").exits(1, `line 2: previous is "1", and "art" now has color 2`, "--overwrite")
	s.ssld("undo", "j", "--json").exits(0, `"moves":[{"key":"art","from":2,"to":1},`)
	s.store("music=4")
	s.ssld("apply", "j", path, "--repair", "--overwrite").exits(0, `"music": 4 -> 1`)
	s.ssld("apply", "j", s.writePlan("key,color\nart,1\ndrama,2\nart,3\n")).exits(2, `edited.csv: 2 rows`, `line 3: no node of the job has the key "drama"`, `line 4: the key "art" is repeated from line 2`)

	s.cypher("MATCH (j:ColoringJob) SET j.holder = 'another', j.term = j.term + 1, j.expiresAt = datetime() + duration('PT1H')")
	s.ssld("apply", "j", s.writePlan("key,color\nmusic,2\n"), "--wait", "0s").exits(1, "another process is running this job")
}

func TestApplyTakesDatesAndAJobFromFlags(t *testing.T) {
	takesLong(t)
	s := newSite(t)
	s.cypher(`CREATE (:N {k: date('2026-01-20')})-[:C]->(:N {k: date('2026-01-21')}),
		(:Slot {at: localdatetime('2026-06-01T09:00')}), (:Slot {at: localdatetime('2026-06-01T14:30')})`)
	s.job(baseJob+"    colors: {nodes: {label: Slot, key: at}}\n", "property: color", "property: color, relationship: AT")
	s.run("--output", s.planPath("plan.csv"))
	s.ssld("apply", "j", s.planPath("plan.csv")).exits(0, "unchanged")
	s.ssld("apply", "j", s.writePlan("key,color\n1/20/2026,6/1/2026 2:30 PM\n1/21/2026,6/1/2026 9:00\n")).exits(0)
	equal(t, "the hour", s.count("MATCH (n:N {k: date('2026-01-20')})-[:AT]->(s) WHERE s.at = n.color RETURN n.color.hour"), 14)

	flags := []string{"--label", "N", "--relationship", "C", "--property", "draft"}
	saved := s.ssld(append([]string{"run", "--dry-run", "--output", "-"}, flags...)...).exits(0, "by element ID")
	equal(t, "lines on standard output", strings.Count(saved.stdout, "\n"), 3)
	s.ssld(append([]string{"apply", s.writePlan(saved.stdout)}, flags...)...).exits(0, "N.draft: the plan is valid", "2 nodes changed")
	s.ssld(append([]string{"undo"}, flags...)...).exits(0, "took back")
}

func TestARunWithoutAPlanLeavesItsOutputAlone(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.job(baseJob + "    colors: {max: 1}\n")
	path := s.writePlan("reviewed")
	s.ssld("run", "j", "--output", path, "--json").exits(3, `"moves":[]`)
	equal(t, "the file", s.readPlan(path), "reviewed")

	s.job(baseJob)
	s.ssld("run", "j", "--output", s.planPath("missing/plan.csv")).exits(2, "there is no folder")
	s.ssld("run", "j", "--output", s.planPath(strings.Repeat("x", 300))).exits(2, "cannot write")
	s.ssld("run", "j", "--output", s.config).exits(2, "the input")
	s.ssld("run", "j", "--output", "-", "--json").exits(2, "leave one out")
	s.ssld("apply", "j", path, "--output", path).exits(2, "the input")
	s.ssld("apply", "j").exits(2, "the last argument must be the file")
	equal(t, "the plan", s.plan(), "")
}

func TestALongListOfMovesIsCut(t *testing.T) {
	s := newSite(t)
	const movesInJSON = 1000
	s.cypher(fmt.Sprintf("UNWIND range(1, %d) AS k CREATE (:N {k: k})", movesInJSON+1))
	report := s.run("--output", s.planPath("plan.csv")).reports(`"moves_truncated": true`).report()
	equal(t, "listed moves", len(report.Moves), movesInJSON)
	equal(t, "lines", strings.Count(s.readPlan(s.planPath("plan.csv")), "\n"), 1+report.Changed)
	s.ssld("apply", "j", s.writePlan("key,color\n7,2\n"), "--json").exits(0).reports(`"moves_truncated": false, "changed": 1`)
}
