package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/ssld/ssld/sidecar"
)

// promisedJob writes all that a job can: slots and rooms, each with labels and relationships.
const promisedJob = `poll_interval: 20ms
jobs:
  j:
    nodes: {label: N, key: k, pinned: pin}
    conflicts: [{relationship: C, gap: 1}]
    colors: {nodes: {label: Slot, key: number, order: day}}
    assign: {room: {nodes: {label: Room, key: name, where: n.name <> $shut}, write: {property: room, relationship: IN_ROOM, label_prefix: In_}}}
    params: {shut: none}
    write: {property: color, relationship: IN_SLOT, label_prefix: At_}
    attempts: 5
    `

// promisedSite has a chain of four nodes in the first two of eight slots, and two rooms.
func promisedSite(t *testing.T) (s *site, firstRun string) {
	t.Helper()
	s = newSite(t)
	s.graph("a>b b>c c>d")
	s.cypher("UNWIND range(1, 8) AS i CREATE (:Slot {number: i, day: date('2099-05-01') + duration({days: i})})")
	s.cypher("CREATE (:Room {name: 'A'}), (:Room {name: 'B'})")
	s.store("a=1 b=2 c=1 d=2")
	s.job(promisedJob)
	return s, s.run("--mode", "repair").report().RunID
}

// published returns all that is on the nodes.
func (s *site) published() string {
	return fmt.Sprint(s.cypher(`MATCH (n:N) RETURN n.k, n.color, n.room, COLLECT { UNWIND labels(n) AS label RETURN label ORDER BY label },
		COLLECT { MATCH (n)-[r:IN_SLOT|IN_ROOM]->(to) RETURN coalesce(to.number, to.name) ORDER BY type(r) } ORDER BY n.k`))
}

// saveDraft stores one from the rows of a file.
func (s *site) saveDraft(name, rows string, flags ...string) outcome {
	s.t.Helper()
	file := filepath.Join(s.t.TempDir(), "plan.csv")
	if err := os.WriteFile(file, []byte(strings.ReplaceAll("key,color "+rows, " ", "\n")), 0o600); err != nil {
		s.t.Fatal(err)
	}
	return s.ssld(append([]string{"apply", "j", file, "--draft", name, "--json"}, flags...)...)
}

func TestATightenedRuleWaitsForApprovalAndAnEarlierPlanComesBack(t *testing.T) {
	takesLong(t)
	s, firstRun := promisedSite(t)
	hook, first := s.newReceiver(), s.published()
	job := promisedJob + "watch: 100ms\n    watch_share: 1\n    approve_above: 1\n    " + hook.setting()
	s.job(job)
	r := s.serve()
	r.shows("/jobs", `"state":"ok"`)

	s.job(job, "gap: 1", "gap: 3")
	r.reload()
	r.shows("/metrics", `ssld_draft_waiting{ssld_job="j"} 1`, `ssld_job_state{ssld_job="j",state="waiting"} 1`, `ssld_notices_delivered_total{ssld_job="j"} 1`)
	r.shows("/", "waits for approval")
	r.askForRun("")
	s.awaitAnswers()
	equal(t, "the published plan", s.published(), first)
	equal(t, "drafts, runs, and requests that are done", fmt.Sprint(s.cypher(
		"RETURN COUNT { (:ColoringDraft) }, COUNT { (:ColoringRun {held: true}) }, COUNT { (:ColoringRequest {status: 'done'}) }")), "[[1 2 1]]")
	equal(t, "notices", hook.types(), "[draft.waiting]")

	var diff struct{ ID string }
	if err := json.Unmarshal([]byte(s.ssld("diff", "j", "proposed", "--json").exits(0).reports(`"changed": 2, "holds": true`).stdout), &diff); err != nil {
		t.Fatal(err)
	}
	s.ssld("publish", "j", "proposed", "--id", diff.ID).exits(0, "written: 2 nodes changed")
	s.ssld("check").exits(0)
	r.shows("/jobs", `"state":"ok"`)

	s.graph("e") // a small repair goes through
	s.holds("EXISTS { (e:N {k: 'e'})-[:IN_SLOT]->() }")
	s.job(job)
	r.reload()
	s.cypher("MATCH (e:N {k: 'e'}) DETACH DELETE e")
	for _, pin := range []int{7, 8} {
		s.cypher(fmt.Sprint("MATCH (n:N {k: 'a'}) SET n.pin = ", pin))
		s.holds(fmt.Sprint("EXISTS { (:N {k: 'a'})-[:IN_SLOT]->({number: ", pin, "}) }"))
	}
	s.ssld("restore", "j", firstRun).exits(3, `"a"`, "--repair")
	s.cypher("MATCH (n:N) REMOVE n.pin")
	later := s.published()
	s.ssld("restore", "j", firstRun, "--json").exits(0).reports(`"restores": "` + firstRun + `"`)
	equal(t, "the restored plan", s.published(), first)
	s.ssld("undo").exits(0)
	equal(t, "after the undo", s.published(), later)
	r.shows("/metrics", `ssld_notices_delivered_total{ssld_job="j"} 7`)
	equal(t, "notices", hook.types(), "[draft.waiting"+strings.Repeat(" plan.written", 6)+"]")
}

func TestADraftThatTheGraphHasOutgrownIsRefused(t *testing.T) {
	for name, test := range map[string]struct {
		change, want, cure string
		code               int
	}{
		"a new conflict":    {"MATCH (a:N {k: 'a'}), (d:N {k: 'd'}) CREATE (a)-[:C]->(d)", `"a" and "d"`, "--repair", 3},
		"a new node":        {"CREATE (:N {k: 'e'})", `"e" has joined the job since`, "--repair", 3},
		"a deleted slot":    {"MATCH (s:Slot {number: 3}) DETACH DELETE s", "which is no color of the job any more", "--repair", 3},
		"an edited value":   {"MATCH (n:N {k: 'b'}) SET n.color = 5", `"b" had color = 2, and now has 5`, "--overwrite", 1},
		"a slot's new time": {"MATCH (s:Slot {number: 3}) SET s.day = date('2099-06-01')", "the Slot 3 had day = 2099-05-04, and now has 2099-06-01", "", 1},
	} {
		t.Run(name, func(t *testing.T) {
			s, _ := promisedSite(t)
			s.saveDraft("x", "a,3 d,3").exits(0).reports(`"status": "dry-run", "draft": "x", "changed": 2`)
			s.ssld("drafts").exits(0, "changes 2 nodes, holds")
			s.cypher(test.change)
			before := s.published()
			s.ssld("drafts").exits(0, "no longer holds", test.want)
			s.ssld("diff", "j", "x").exits(0, test.want)
			s.ssld("publish", "j", "x").exits(test.code, test.want)
			equal(t, "the plan", s.published(), before)
			if test.cure == "" {
				s.ssld("publish", "j", "x", "--repair", "--overwrite").exits(test.code, test.want)
			} else {
				s.ssld("publish", "j", "x", test.cure).exits(0)
				s.ssld("check").exits(0)
			}
		})
	}
}

func TestTwoWhoPublishAtOnceWriteOnePlan(t *testing.T) {
	s, _ := promisedSite(t)
	s.saveDraft("x", "a,3 d,3").exits(0)
	s.saveDraft("y", "a,4 d,5").exits(0)
	var (
		people sync.WaitGroup
		codes  [3]int
	)
	for i, name := range []string{"x", "x", "y"} {
		people.Go(func() { codes[i] = min(s.ssld("publish", "j", name).code, 1) })
	}
	people.Wait()
	equal(t, "refusals", codes[0]+codes[1]+codes[2], 2)
	equal(t, "runs that published", s.count("MATCH (r:ColoringRun {mode: 'publish'}) RETURN count(r)"), 1)
	s.ssld("check").exits(0)
}

func TestDraftsBuildOnEachOtherAndAskWhatIf(t *testing.T) {
	s, firstRun := promisedSite(t)
	before := s.published()
	s.run("--draft", "small", "--param", "shut=B")
	s.saveDraft("later", "a,8", "--from", "small", "--repair").exits(0)
	s.run("--draft", "same", "--from", "later", "--mode", "repair")
	s.ssld("diff", "j", "small", "later").exits(0, "changed: 1 node\n", "-> 8")
	s.ssld("diff", "j", "later", "same", "--json").exits(0).reports(`"changed": 0`)
	s.ssld("check", "--param", "shut=B").exits(3)
	s.ssld("check", "--param", "shut=B", "--draft", "small").exits(0, "valid, 4 colors")
	s.ssld("explain", "j", "a", "--draft", "later", "--json").exits(0).reports(`"color": 8`)
	equal(t, "the plan", s.published(), before)

	s.ssld("publish", "j", "same").exits(0)
	equal(t, "nodes in the one room", s.count("MATCH (n:N:In_A)-[:IN_ROOM]->({name: 'A'}) RETURN count(n)"), 4)
	s.ssld("restore", "j", firstRun, "--draft", "back").exits(0, "saved: the draft back")
	s.ssld("drafts", "--delete", "small").exits(0)
	s.ssld("drafts").exits(0, "2 drafts", "back (id")

	r := s.serve()
	r.askForRun(`{"mode": "publish", "draft_name": "back"}`)
	s.awaitAnswers()
	equal(t, "the plan", s.published(), before)
	s.cypher("CREATE (:ColoringRequest {job: 'j', mode: 'draft', draftName: 'p'}), (:ColoringRequest {job: 'j', mode: 'draft', draftName: 'q'})")
	s.request("job: 'j', mode: 'publish', draftName: 'later', draftId: 'other'")
	s.request("job: 'j', draftName: 'r'")
	s.awaitAnswers()
	equal(t, "the drafts and the refused requests", fmt.Sprint(s.cypher(`RETURN COLLECT { MATCH (d:ColoringDraft) RETURN d.draft ORDER BY d.draft },
		COUNT { (:ColoringDraftPart) }, COLLECT { MATCH (r:ColoringRequest {status: 'failed'}) RETURN r.draftName ORDER BY r.draftName }`)), "[[[later p q] 3 [later r]]]")
	r.shows("/jobs", `"state":"ok"`)
	status, _ := r.http(http.MethodPost, "/jobs/j/runs", `{"mode": "draft", "draft_name": "a/b"}`)
	equal(t, "a bad name", status, http.StatusBadRequest)
}

func TestADraftInRealTimeKeepsItsTimes(t *testing.T) {
	takesLong(t)
	s := timedSite(t)
	s.run(friday, "--draft", "x")
	s.ssld("check", friday, "--draft", "x").exits(0, "valid")
	s.ssld("publish", "j", "x", "--now=2027-03-26T20:16").exits(3, "in the past")
	first := s.ssld("publish", "j", "x", "--now=2027-03-26T20:10", "--json").exits(0).report().RunID
	equal(t, "the plan", s.times(), firstTimes)
	s.run("--now=2027-03-26T20:30", "--mode", "repair")
	s.ssld("restore", "j", first, friday).exits(0)
	equal(t, "the restored plan", s.times(), firstTimes)
}

func TestRestoreTakesALocalRepairAndNoOtherRunWithoutADigest(t *testing.T) {
	s := newSite(t)
	s.graph("a>b c")
	s.store("a=1 b=2 c=1")
	s.run()
	s.graph("d>a")
	local := s.repairKeys("d").report().RunID
	s.graph("e>b")
	whole := s.run().report().RunID
	s.cypher("MATCH (run:ColoringRun {id: '" + whole + "'}) REMOVE run.digest") // as an earlier release stores it
	s.ssld("restore", "j", whole).exits(1, "the history no longer gives")
	s.ssld("restore", "j", local).exits(0, "was a local repair")
}

func TestWhatCannotBeSavedPublishedOrRestoredIsRefused(t *testing.T) {
	s := newSite(t)
	s.graph("a>b c")
	s.store("a=1 b=2 c=1")
	first := s.run().report().RunID
	saved := s.saveDraft("x", "c,2").exits(0).report().RunID
	s.store("c=3") // by hand, so that no run has the value from before
	state := func() string {
		return fmt.Sprint(s.plan(), s.runs(), s.count("MATCH (d:ColoringDraft) RETURN count(d)"))
	}
	before := state()
	for command, want := range map[string]string{
		"run --draft ../x": "is no name for a draft", "run --draft proposed": "is kept for", "run --draft y --dry-run": "leave one out",
		"run --from x": "--draft", "run --draft y --from z": `no draft "z": it has x`, "run j --draft y --param p=1": "no such parameter",
		"publish j z": `no draft "z"`, "publish j x --id other": "has been replaced", "diff j x z": `no draft "z"`, "drafts --delete z": `no draft "z"`,
		"check --draft z": `no draft "z"`, "restore j z": `no run "z"`, "restore j " + saved: "left no plan",
	} {
		s.ssld(strings.Fields(command)...).exits(2, want)
	}
	s.ssld("restore", "j", first).exits(1, "the history no longer gives")
	s.cypher("MATCH (part:ColoringDraftPart) DELETE part")
	s.ssld("publish", "j", "x").exits(1, "is missing or was edited")
	equal(t, "the plan and the records", state(), before)

	s.cypher(fmt.Sprintf("UNWIND range(2, %d) AS i CREATE (:ColoringDraft {job: 'j', id: toString(i), draft: 'd' + i})", sidecar.MaxDrafts))
	s.ssld("run", "--draft", "y").exits(1, "would have 101 drafts", "--delete")
	s.run("--draft", "x")
}
