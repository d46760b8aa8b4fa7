package service_test

import (
	"context"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar"
	runs "github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/service"
)

func TestTheStateOfAJobAfterEachKindOfFailureAndRecovery(t *testing.T) {
	type step struct {
		do   func(*site)
		want service.State
	}
	ask := func(fields string) func(*site) { return func(s *site) { s.Request("'job': 'j'" + fields) } }
	edit := func(entries string) func(*site) { return func(s *site) { s.Edit(entries) } }
	fail := func(method string, fault func() error) func(*site) {
		return func(s *site) { s.store.before(method, fault) }
	}
	command := func(work func(context.Context, *site, sidecar.Lease) (sidecar.Run, error)) func(*site) {
		return func(s *site) {
			if err := runs.WithLease(s.Context(), s.store, "j", time.Minute, func(ctx context.Context, lease sidecar.Lease) error {
				_, err := work(ctx, s, lease)
				return err
			}); err != nil {
				s.Fatal(err)
			}
		}
	}
	undo := command(func(ctx context.Context, s *site, lease sidecar.Lease) (sidecar.Run, error) {
		return runs.Undo(ctx, s.store, s.file.Jobs["j"], lease)
	})
	typed := command(func(ctx context.Context, s *site, lease sidecar.Lease) (sidecar.Run, error) {
		return runs.Run(ctx, s.store, runs.Order{Job: s.file.Jobs["j"], Trigger: sidecar.TriggerManual, Lease: &lease})
	})
	const ok, failing, waiting = service.StateOK, service.StateFailing, service.StateWaiting
	var (
		run, dryRun   = ask(""), ask(", 'dryRun': true")
		local         = ask(", 'mode': 'repair', 'changedKeys': ['b']")
		triangle      = func(s *site) { s.Add("a>c b>c") }
		noTriangle    = func(s *site) { s.Delete(s.ID("c")) }
		planned       = step{run, ok}
		two, approval = "colors: {max: 2}\n    ", "approve_above: 0\n    "
	)
	for name, test := range map[string]struct {
		settings string
		steps    []step
	}{
		"a first run":                       {"", []step{{dryRun, service.StateNew}, planned}},
		"a failure before the search":       {"", []step{planned, {edit("a='red'"), ok}, {run, failing}, {edit("a=null"), failing}, planned}},
		"a dry run changes nothing":         {two, []step{planned, {triangle, ok}, {dryRun, ok}, {run, failing}, {edit("c=null"), failing}, {dryRun, failing}}},
		"a dry run that succeeds":           {"", []step{planned, {edit("a='red'"), ok}, {run, failing}, {edit("a=null"), failing}, {dryRun, failing}}},
		"data that are put right by hand":   {two, []step{planned, {triangle, ok}, {run, failing}, {noTriangle, ok}}},
		"a watch that has paused":           {two + "watch: 1m", []step{planned, {triangle, failing}, {noTriangle, ok}}},
		"a local repair after a request":    {"", []step{planned, {edit("z='red'"), ok}, {run, failing}, {local, ok}}},
		"a local repair after a schedule":   {"schedule: '@every 1m'", []step{planned, {edit("z='red'"), failing}, {ask(", 'mode': 'repair', 'changedKeys': ['b']"), failing}}},
		"an undo that leaves faults":        {"", []step{planned, {undo, failing}, planned}},
		"an undo to a valid plan":           {"", []step{planned, {edit("a=7 b=9 z=5"), ok}, planned, {undo, ok}}},
		"a draft that holds again":          {approval, []step{{run, waiting}, {edit("z.note=1"), service.StateNew}, {func(s *site) { s.Delete(s.ID("z")) }, service.StateNew}, {run, waiting}}},
		"a draft that is written otherwise": {approval, []step{{run, waiting}, {typed, ok}}},
		"a draft that is refused":           {"", []step{planned, {ask(", 'mode': 'publish', 'draftName': 'x'"), ok}}},
		"a database that is down":           {"", []step{planned, {fail("Agenda", unavailable), service.StateUnknown}, {fail("Agenda", nil), ok}}},
		"audits that time out":              {"watch: 5s", []step{planned, {fail("Read", unavailable), ok}, {edit("a.note=1"), service.StateHeldUp}, {fail("Read", nil), ok}}},
		"a draft that is published":         {approval, []step{{run, waiting}, {run, waiting}, {ask(", 'mode': 'publish', 'draftName': 'proposed'"), ok}}},
		"a draft that is outgrown":          {approval, []step{{run, waiting}, {edit("a=7"), service.StateNew}}},
		"a watch whose draft is outgrown":   {approval + "watch: 5s", []step{{edit("a.note=1"), waiting}, {edit("a=7 b=8"), ok}}},
	} {
		t.Run(name, func(t *testing.T) {
			onSite(t, "a>b", test.settings, func(s *site) {
				replica := s.serve()
				for i, step := range test.steps {
					step.do(s)
					pass(70 * time.Second)
					if got := replica.Jobs()[0].Condition; got.State != step.want || (got.Cause == nil) != (got.State == ok || got.State == waiting || got.State == service.StateNew) {
						s.Fatalf("after step %d: got %+v, want %s", i, got, step.want)
					}
				}
			})
		})
	}
}

func TestAWatchRestsWhileItsDraftWaits(t *testing.T) {
	onSite(t, "a>b", "approve_above: 1\n    watch: 1s", func(s *site) {
		s.serve()
		pass(time.Minute)
		reads := s.store.count("Read")
		pass(time.Minute)
		s.equal("runs, reads at rest, and the plan", "[watch:dry-run] 0 ", s.history(), s.store.count("Read")-reads, s.Plan())
	})
}
