package storetest

import (
	"errors"
	"fmt"
	"time"

	"github.com/ssld/ssld/sidecar"
)

func keepsDrafts(f *fixture) {
	store, lease := optional[sidecar.DraftStore](f), f.lease("a", time.Minute)
	whole := &sidecar.WholePlan{SlotTimes: []sidecar.PlanEntry{{Node: Value(f.T, "1"), Of: "day", Value: Value(f.T, "{'opaque': '2027-05-10'}")}}}
	for _, text := range []string{`'tab\tand\nline'`, `'a\\\'b'`, `''`, "3.0", "-7", "['x', 'y']", "'null'"} {
		whole.Entries = append(whole.Entries, sidecar.PlanEntry{Node: Value(f.T, text), Value: Value(f.T, text)},
			sidecar.PlanEntry{Node: Value(f.T, text), Of: "room", Previous: Value(f.T, text), Loads: Value(f.T, "[1, 2.5]")})
	}
	for _, saved := range [][2]string{{"1", "x"}, {"2", sidecar.Proposed}, {"3", "x"}} {
		run := f.newRun(saved[0], sidecar.StatusDryRun)
		run.Draft, run.Plan, run.Held, run.Changed = saved[1], whole, saved[1] == sidecar.Proposed, 5
		f.check(f.store.Record(f.Context(), f.job, lease, run))
	}
	listed := func() (all []string) {
		drafts, err := store.Drafts(f.Context(), f.job.Name)
		f.check(err)
		for _, d := range drafts {
			all = append(all, fmt.Sprint(d.ID, ":", d.Draft, ":", d.Entries, ":", d.Changed, ":", d.Waiting))
		}
		return all
	}
	read, err := store.ReadDraft(f.Context(), f.job.Name, "3")
	f.check(err)
	_, err = store.ReadDraft(f.Context(), f.job.Name, "1")
	f.equal("the drafts, the one that waits, and one that was replaced", "[3:x:14:5:false 2:proposed:14:5:true] 2 true", listed(), f.agenda().Jobs["j"].WaitingDraft, errors.Is(err, sidecar.ErrNoDraft))
	f.equal("a draft's plan", fmt.Sprint(*whole), *read)

	for _, step := range [][2]string{{"3", "2"}, {"2", ""}} {
		f.check(store.EndWaiting(f.Context(), f.job.Name, step[0]))
		f.equal("the draft that waits", step[1], f.agenda().Jobs["j"].WaitingDraft)
	}
	for i, want := range []error{nil, sidecar.ErrNoDraft} {
		_, err := f.store.Commit(f.Context(), f.job, lease, func(*sidecar.Snapshot) (sidecar.Change, error) {
			run := f.newRun(fmt.Sprint("publish", i), "")
			run.Publishes = "3"
			return sidecar.Change{Run: run}, nil
		})
		f.equal("publishing, and the runs", "true 4", errors.Is(err, want), len(f.runs(0)))
	}
	f.check(store.DeleteDraft(f.Context(), lease, "2"))
	f.equal("the drafts, and deleting one twice", "[] true", listed(), errors.Is(store.DeleteDraft(f.Context(), lease, "2"), sidecar.ErrNoDraft))
}

func queuesNotices(f *fixture) {
	outbox, recoverer, lease := optional[sidecar.Outbox](f), optional[sidecar.Recoverer](f), f.lease("a", time.Minute)
	f.job.Notify = []sidecar.Receiver{{URL: "https://a.example"}, {URL: "https://b.example", Events: []sidecar.Event{sidecar.JobRecovered}}}
	for _, id := range []string{"1", "2"} {
		run := f.newRun(id, sidecar.StatusFailed)
		run.Mode, run.Error, run.Trial = sidecar.ModeRepair, "why", id == "2"
		f.check(f.store.Record(f.Context(), f.job, lease, run))
	}
	for _, step := range [][2]string{{"2", `"1" "why" 1`}, {"1", `"" "" 3`}, {"1", `"" "" 3`}} {
		f.check(recoverer.Recover(f.Context(), f.job, step[0]))
		state := f.agenda().Jobs["j"]
		f.equal("the trouble, and the notices", step[1], fmt.Sprintf("%q %q", state.Trouble.RunID, state.Trouble.Error), state.Notices.Count)
	}
	claim := func(position int) sidecar.Notice {
		notice, _, err := outbox.ClaimNotice(f.Context(), f.job, position, time.Hour)
		f.check(err)
		return notice
	}
	first := claim(0)
	f.equal("three claims", "run.failed job.recovered 0", first.Event, claim(0).Event, claim(0).Tries)
	f.check(outbox.PutOffNotice(f.Context(), first.ID, 0))
	again := claim(0)
	f.equal("a second try", fmt.Sprint(first.ID, " 2 ", string(first.Data)), again.ID, again.Tries, string(again.Data))
	f.check(outbox.DeleteNotice(f.Context(), first.ID))

	both := f.job.Notify
	f.job.Notify = []sidecar.Receiver{{URL: "https://new.example"}, both[0]}
	f.equal("the tries of a notice for a receiver whose place another has taken", "0", claim(1).Tries)
	f.job.Notify = both
	f.job.Notify[1].URL = "https://corrected.example"
	f.equal("a notice whose address was corrected", "job.recovered", claim(1).Event)
	young, err := outbox.ExpireNotices(f.Context(), time.Hour)
	all, otherErr := outbox.ExpireNotices(f.Context(), -time.Second)
	f.check(err, otherErr)
	f.equal("notices that expire, and those left", "0 2 0", young, all, f.agenda().Jobs["j"].Notices.Count)
}
