//go:build slow && unix

package e2e

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// upgradeSite has more nodes than a listing shows moves of a run, and a job that labels them.
func upgradeSite(t *testing.T, settings string) *site {
	t.Helper()
	s := newSite(t)
	s.hardGraph()
	s.upgradeJob(settings)
	return s
}

func (s *site) upgradeJob(settings string) {
	s.job(baseJob, "property: color", "property: color, label_prefix: Color_", "    attempts: 20", "    history: 10000\n"+settings)
}

// wastePlan gives each node a color of its own and that color's label, so that the next run writes them all.
func (s *site) wastePlan() {
	s.cypher("MATCH (n:N) REMOVE n:$('Color_' + coalesce(n.color, 0)) SET n.color = 1000 + n.i, n:$('Color_' + (1000 + n.i))")
}

func (s *site) requireWastedPlanIsBack() {
	s.t.Helper()
	equal(s.t, "nodes with their earlier color and its label alone", s.count(`MATCH (n:N)
		WHERE n.color = 1000 + n.i AND [label IN labels(n) WHERE label <> 'N'] = ['Color_' + n.color] RETURN count(n)`), 150)
}

// answersWhere returns all that the stored format says of the answers to some requests.
func (s *site) answersWhere(condition string) string {
	s.t.Helper()
	return fmt.Sprint(s.cypher(`MATCH (q:ColoringRequest) WHERE ` + condition + `
		RETURN q.status, q.runId, q.error, q.claims, q.leaseTerm, toString(q.claimedAt), toString(q.answeredAt) ORDER BY elementId(q)`))
}

// fieldsAt returns every value in a JSON page by its path.
func (r *replica) fieldsAt(page string) map[string]any {
	r.t.Helper()
	status, text := r.http(http.MethodGet, page, "")
	if status != http.StatusOK {
		r.t.Fatalf("%s: got %d: %s", page, status, text)
	}
	return fieldsOf(r.t, page, text)
}

// requireReleasedFields lets today's page have more fields.
func requireReleasedFields(t *testing.T, today, released map[string]any) {
	t.Helper()
	for path, want := range released {
		if got, present := today[path]; !present || got != want {
			t.Fatalf("%s is %v today, and %v in the release", path, got, want)
		}
	}
}

// historyOnPage finds what a status page says of runs, moves and classes.
var historyOnPage = regexp.MustCompile(`run [\w-]{10,}|\d+ moved|\w+: \w+ → \w+|Nodes of each color`)

func TestSlowUpgradeKeepsWhatTheReleaseStored(t *testing.T) {
	withEachRelease(t, func(t *testing.T, release releasedBinary) {
		s := upgradeSite(t, "    attempts: 1")
		const scheduledRuns = "COUNT { (:ColoringRun {trigger: 'schedule'}) }"
		passADay := func() {
			s.cypher("MATCH (j:ColoringJob) SET j.lastScheduledAt = j.lastScheduledAt - duration('PT25H')")
		}

		release.must(s, "run", "j")
		s.wastePlan()
		release.must(s, "run", "j")
		s.upgradeJob("    mode: repair\n    schedule: '@every 24h'") // so that the run above stays the last write
		old := release.serve(s)
		s.holds("EXISTS { (j:ColoringJob) WHERE j.lastScheduledAt IS NOT NULL }")
		passADay()
		s.holds(scheduledRuns + " = 1")
		for _, age := range []string{"recent", "expired"} {
			for _, wish := range []string{"dryRun: false", "dryRun: true", "mode: 'unknown'"} {
				s.request("job: 'j', age: '" + age + "', " + wish)
			}
		}
		s.awaitAnswers()

		// While a third process seems to hold the lease, requests wait, and both binaries have the same state to show.
		eventually(t, "the lease is taken", func() bool {
			return s.count(`MATCH (j:ColoringJob) SET j.name = j.name WITH j WHERE j.holder IS NULL
				SET j.holder = 'another', j.term = j.term + 1, j.expiresAt = datetime() + duration('PT1H') RETURN count(j)`) == 1
		})
		old.askForRun(`{}`)
		old.askForRun(`{"mode": "repair", "dry_run": true, "budget": "1s"}`)
		s.request("job: 'j', id: 'abandoned', status: 'running', claims: 1, leaseTerm: 1, claimedAt: datetime()")
		old.shows("/jobs", `"running":true,"waiting_requests":3`)
		jobs, runs := old.fieldsAt("/jobs"), old.fieldsAt("/jobs/j/runs")
		_, page := old.http(http.MethodGet, "/", "")
		equal(t, "exit code of the release", old.stop(), 0)
		s.cypher("MATCH (q:ColoringRequest {age: 'expired'}) SET q.answeredAt = q.answeredAt - duration('P2D')")
		answered := s.answersWhere("q.age = 'recent'")

		today := s.spawn()
		today.shows("/jobs", `"waiting_requests":3`)
		requireReleasedFields(t, today.fieldsAt("/jobs"), jobs)
		requireReleasedFields(t, today.fieldsAt("/jobs/j/runs"), runs)
		history := historyOnPage.FindAllString(page, -1)
		if len(history) < 40 {
			t.Fatalf("the release's status page lacks the moves of its two writes: %q", history)
		}
		_, page = today.http(http.MethodGet, "/", "")
		for _, text := range history {
			if !strings.Contains(page, text) {
				t.Fatalf("the status page lacks %q", text)
			}
		}

		s.cypher("MATCH (j:ColoringJob) SET j.expiresAt = datetime()")
		s.awaitAnswers()
		equal(t, "answers to the waiting requests", fmt.Sprint(s.cypher(`MATCH (q:ColoringRequest {status: 'done'}), (r:ColoringRun {id: q.runId})
			WHERE q.id IS NOT NULL RETURN r.status, count(q) ORDER BY r.status`)), "[[dry-run 1] [unchanged 2]]")
		s.holds("NOT EXISTS { (:ColoringRequest {age: 'expired'}) }")
		today.askForRun(`{}`) // whose answer shows that the schedule has had its turn
		s.awaitAnswers()
		equal(t, "earlier answers", s.answersWhere("q.age = 'recent'"), answered)
		equal(t, "scheduled runs", s.count("RETURN "+scheduledRuns), 1)
		equal(t, "next run", today.fieldsAt("/jobs")["/jobs $.jobs[0].next_run"], jobs["/jobs $.jobs[0].next_run"])
		passADay()
		s.holds(scheduledRuns + " = 2")
		equal(t, "exit code", today.stop(), 0)

		s.ssld("check", "j").exits(0)
		s.ssld("undo", "j").exits(0)
		s.requireWastedPlanIsBack()
	})
}

func TestSlowUpgradeOneReplicaAtATime(t *testing.T) {
	withEachRelease(t, func(t *testing.T, release releasedBinary) {
		const settings = "    budget: 300ms\n    schedule: '@every 2s'\n    watch: "
		s := upgradeSite(t, settings+"100ms")
		replicas := []*replica{release.serve(s), &s.spawn().replica}

		// Which replica gets a piece of work is a race, so the rounds go on until each has won every kind. One that
		// runs under the race detector may lose every time, so after some even rounds they take turns at being slow to look.
		const evenRounds, turn = 6, 3
		var answers []string
		eventually(t, "each replica has run for each trigger", func() bool {
			round := len(answers)
			if round >= evenRounds && round%turn == 0 {
				// Not every release has poll_interval, so the release reads its file last, and that one stays.
				paces := [][2]string{{"5s", "100ms\npoll_interval: 20ms"}, {"100ms", "5s\npoll_interval: 1500ms"}}[round/turn%2]
				for i, pace := range slices.Backward(paces[:]) {
					s.upgradeJob(settings + pace)
					replicas[i].reload()
				}
			}
			s.cypher("MATCH (a:N {i: 1})-[:C]->(b:N) WITH a, b LIMIT 1 SET a.color = b.color")
			eventually(t, "the plan is valid", func() bool { return s.faults() == 0 })
			replicas[round%2].askForRun(`{}`)
			s.request(fmt.Sprint("job: 'j', mode: 'repair', round: ", round))
			s.awaitAnswers()
			answers = append(answers, s.answersWhere(fmt.Sprint("q.round = ", round)))
			return ranForEveryTrigger(replicas[0]) && ranForEveryTrigger(replicas[1])
		})
		for _, r := range replicas {
			r.shows("/jobs", `"waiting_requests":0`)
			equal(t, "exit code", r.stop(), 0)
			equal(t, "leases lost", strings.Count(r.log.String(), "another process took it"), 0)
		}
		t.Logf("%d rounds and %d runs", len(answers), s.count("RETURN COUNT { (:ColoringRun) }"))

		for round, first := range answers {
			equal(t, "answer", s.answersWhere(fmt.Sprint("q.round = ", round)), first)
		}
		equal(t, "requests that one run answered", s.count(`MATCH (q:ColoringRequest {status: 'done', claims: 1}), (:ColoringRun {id: q.runId})
			RETURN count(q)`), 2*len(answers))
		// A watch reads the graph before it takes the lease, and its run's start includes that.
		equal(t, "runs that overlap", s.count(`MATCH (a:ColoringRun), (b:ColoringRun) WHERE a <> b AND a.sequence <= b.sequence
			AND (a.sequence = b.sequence OR a.term > b.term
				OR a.finishedAt > b.startedAt + duration({seconds: 0.1 + CASE b.trigger WHEN 'watch' THEN b.readSeconds ELSE 0 END}))
			RETURN count(*)`), 0)
		equal(t, "scheduled times that fired twice", s.count(`MATCH (r:ColoringRun {trigger: 'schedule'})
			RETURN count(r) - count(DISTINCT r.scheduledAt.epochSeconds)`), 0)
		s.ssld("check", "j").exits(0)
		release.must(s, "check", "j")

		s.upgradeJob("    attempts: 1")
		s.wastePlan()
		s.ssld("run", "j").exits(0)
		const allRuns = "/jobs/j/runs?limit=1000"
		old := release.serve(s)
		s.upgradeJob("    attempts: 1\nkeep_requests: 1s") // so that whatever is pruned, today's binary pruned it
		requireReleasedFields(t, s.spawn().fieldsAt(allRuns), old.fieldsAt(allRuns))
		release.must(s, "undo", "j")
		s.requireWastedPlanIsBack()

		// The release goes on answering after today's binary has started, so converting its answers once would not do.
		eventually(t, "the release has answered a request", func() bool {
			old.askForRun(`{}`)
			s.awaitAnswers()
			return strings.Contains(old.log.String(), "run finished")
		})
		s.holds("NOT EXISTS { (:ColoringRequest) }")
	})
}

func ranForEveryTrigger(r *replica) bool {
	for _, trigger := range []string{"request", "schedule", "watch"} {
		if !regexp.MustCompile(`run finished.* trigger=` + trigger).MatchString(r.log.String()) {
			return false
		}
	}
	return true
}
