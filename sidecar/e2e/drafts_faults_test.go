//go:build slow && unix

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

func TestSlowNoNoticeIsLostToAKillAtAnyStep(t *testing.T) {
	takesTurns := "lease: 2s\n" + promisedJob + "approve_above: 0\n    "
	for name, statement := range map[string]string{
		"once the draft is stored": "CREATE (:ColoringDraftPart", "once the notice is queued": "CREATE (notice:ColoringNotice",
		"once it is claimed": "n.tries + 1", "once it is delivered": "MATCH (n:ColoringNotice {id: $id}) DETACH DELETE n",
	} {
		t.Run(name, func(t *testing.T) {
			s, _ := promisedSite(t)
			hook, before := s.newReceiver(), s.published()
			s.job(takesTurns+hook.setting(), "gap: 1", "gap: 3")
			s.killReplicaAt(statement)
			s.spawn()
			s.awaitAnswers()
			s.holds("NOT EXISTS { (:ColoringNotice) }")
			equal(t, "notices", hook.types(), "[draft.waiting]")
			equal(t, "the plan, the drafts and their parts", fmt.Sprint(s.published(), s.cypher("RETURN COUNT { (:ColoringDraft) }, COUNT { (:ColoringDraftPart) }")), before+"[[1 1]]")
		})
	}
}

func TestSlowAReleaseIsNotDisturbedByDraftsAndNotices(t *testing.T) {
	withEachRelease(t, func(t *testing.T, release releasedBinary) {
		s := newSite(t)
		s.graph("a>b c")
		s.job(baseJob + "    " + s.newReceiver().setting())
		first, plan := s.run().report().RunID, s.plan()
		s.saveDraft("x", "c,3").exits(0)
		s.saveDraft("y", "c,4").exits(0)
		s.ssld("publish", "j", "x").exits(0)

		s.job(baseJob + "    watch: 100ms")
		old := release.serve(s)
		old.shows("/jobs/j/runs", `"publish"`)
		s.request("job: 'j', mode: 'publish', draftName: 'y'")
		s.request("job: 'j', mode: 'draft', draftName: 'z'")
		s.awaitAnswers()
		equal(t, "exit code", old.stop(), 0)
		equal(t, "errors in "+old.log.String(), strings.Contains(old.log.String(), "ERROR"), false)
		equal(t, "refused requests, drafts and notices", fmt.Sprint(s.cypher(
			"RETURN COUNT { (:ColoringRequest {status: 'failed'}) }, COUNT { (:ColoringDraft) }, COUNT { (:ColoringNotice) }")), "[[2 1 2]]")
		release.must(s, "undo", "j")
		equal(t, "the plan", s.plan(), plan)
		s.ssld("publish", "j", "y").exits(0)
		s.ssld("restore", "j", first).exits(0)
		equal(t, "the restored plan", s.plan(), plan)
	})
}
