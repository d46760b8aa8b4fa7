package run_test

import (
	"context"
	"errors"
	"iter"
	"strings"
	"testing"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
	"github.com/ssld/ssld/sidecar/internal/run"
)

// The headers of plan files, in which a space stands for the end of a line.
const (
	twoColumns  = "key,color "
	fourColumns = "key,color,previous,planned "
)

var (
	exactly     = run.ApplyOrder{}
	repairing   = run.ApplyOrder{Repair: true}
	overwriting = run.ApplyOrder{Overwrite: true}
)

func (s *site) draft(text string, order run.ApplyOrder) (_ *run.GivenPlan, err error) {
	s.Helper()
	file, err := plancsv.Read(strings.NewReader(strings.ReplaceAll(text, " ", "\n")))
	if err != nil {
		s.Fatal(err)
	}
	order.Source = run.FromFile(file)
	return run.NewGivenPlan(s.Context(), s.store, s.load(), order)
}

// tryApply makes the changes between the first read of the graph and the write. A failure must leave all as it was.
func (s *site) tryApply(text string, order run.ApplyOrder, meanwhile ...func()) (applied run.Applied, err error) {
	s.Helper()
	draft, err := s.draft(text, order)
	for _, change := range meanwhile {
		change()
	}
	plan, runs := s.Plan(), len(s.statuses())
	if err == nil {
		_, err = s.leased(func(ctx context.Context, lease sidecar.Lease) (_ sidecar.Run, err error) {
			applied, err = draft.Commit(ctx, s.store, lease)
			return applied.Run, err
		})
	}
	if err == nil {
		s.equal("faults after an apply", "[]", s.faults())
	} else if s.Plan() != plan || len(s.statuses()) != runs {
		s.Fatalf("a refusal changed something: %v", err)
	}
	return applied, err
}

func (s *site) apply(text string, order run.ApplyOrder, meanwhile ...func()) run.Applied {
	s.Helper()
	applied, err := s.tryApply(text, order, meanwhile...)
	if err != nil {
		s.Fatal(err)
	}
	return applied
}

// export runs the job, and returns its plan as apply takes it.
func (s *site) export(options ...option) (string, sidecar.Run) {
	s.Helper()
	var (
		rows iter.Seq[plancsv.Row]
		text strings.Builder
	)
	record := s.run(append(options, func(order *run.Order) { order.KeepPlan = func(plan iter.Seq[plancsv.Row]) { rows = plan } })...)
	if err := plancsv.Write(&text, rows); err != nil {
		s.Fatal(err)
	}
	return strings.ReplaceAll(strings.TrimSpace(text.String()), "\n", " "), record
}

func TestApplyWritesJustThePlanAndCanBeUndone(t *testing.T) {
	s := newSite(t, "a>b b>c d", "a=1 b=2 c=1")
	run := s.apply(twoColumns+"c,9 d,5 a,1", exactly).Run
	s.equal("the run", `apply written 4 9 [{"c" 1 9} {"d" null 5}]`, run.Mode, run.Status, run.Colors, run.Highest, run.Moves)
	s.equal("the plan", "a=1 b=2 c=9 d=5", s.Plan())
	s.equal("once more", "unchanged", s.apply(twoColumns+"c,9", exactly).Run.Status)
	s.mustUndo()
	s.equal("after the undo", "a=1 b=2 c=1", s.Plan())
}

func TestApplyListsTheFaultsOfEachKindOfRule(t *testing.T) {
	for _, test := range []struct{ stored, settings, rows, want string }{
		{"", "", "c,3 a,2", `"a" and "b" conflict, and both have color 2 (line 3)`},
		{"", "", "b,5 a,5", `both have color 5 (line 3 and line 2)`},
		{"c=2", "", "a,3", `"b" and "c" conflict`},
		{"c=null", "", "a,3", `"c" has no color, and the file has no row for it`},
		{"", "", "a,", `"a" has an empty color (line 2)`},
		{"a.pin=1", "", "a,3", `"a" has color 3, and is pinned to 1 (line 2)`},
		{"a.may=[1,4]", "", "a,3", "not in its may (line 2)"},
		{"", "colors: {max: 2}", "a,3", "above colors.max, 2 (line 2)"},
		{"c=3 a.size=2", "colors: {capacity: 2}", "c,1", "color 1 holds 3, above colors.capacity, 2"},
		{"", "max_changes: 1", "a,3 c,3", "2 nodes change, above max_changes, 1"},
	} {
		s := newSite(t, "a>b b>c", "a=1 b=2 c=1 "+test.stored).configure(test.settings)
		_, err := s.tryApply(twoColumns+test.rows, exactly)
		if refusal, ok := errors.AsType[*run.FaultsError](err); !ok || refusal.Count != 1 {
			t.Fatalf("%v: got %v, want one fault", test, err)
		}
		s.mentions(err, test.want, "--repair")
	}
}

func TestApplyRefusesValuesThatChangedSinceTheFileWasSaved(t *testing.T) {
	const file = fourColumns + "a,3,1,3 b,2,,2"
	s := newSite(t, "a>b", "a=7 b=2")
	_, err := s.tryApply(file, repairing)
	s.mentions(err, `line 2: previous is "1", and "a" now has color 7`, `line 3: previous is empty, and "b" now has color 2`, "--overwrite")

	s.Edit("a=1 b=null")
	_, err = s.tryApply(file, exactly, func() { s.Edit("a=null") })
	s.mentions(err, `previous is "1", and "a" now has no color`)
	s.apply(file, overwriting)
	s.equal("with overwrite", "a=3 b=2", s.Plan())
	_, err = s.tryApply(file, exactly)
	s.mentions(err, "have changed since")

	s.Edit("a='x'")
	_, err = s.tryApply(fourColumns+"a,1,x,1", exactly)
	s.mentions(err, "which is no color of this job", "--overwrite")
}

func TestThePlanOfARunThatWroteCanBeEditedAndApplied(t *testing.T) {
	s := newSite(t, "a>b b>c", "a=1 b=2 c=3")
	file, _ := s.export()
	s.equal("the file", fourColumns+"a,1,1,1 b,2,2,2 c,1,3,1", file)
	file = strings.Replace(file, "c,1,", "c,4,", 1)
	s.Edit("c=5")
	_, err := s.tryApply(file, exactly)
	s.mentions(err, `"c" now has color 5`)
	s.Edit("c=1")
	_, err = s.tryApply(fourColumns+"c,4,2,1", exactly)
	s.mentions(err, `previous is "2"`)
	s.apply(file, exactly)
	s.equal("the plan", "a=1 b=2 c=4", s.Plan())
}

func TestASavedPlanIsTheOneThatWasWritten(t *testing.T) {
	s := newSite(t, "a>b", "a=1 b=2")
	file, _ := s.export(repair, s.duringSolve(func() { s.Add("a>c") }))
	s.equal("with a node that came during the solve", fourColumns+"a,1,1,1 b,2,2,2 c,2,,2", file)

	s.Add("c>d")
	file, record := s.export(repair, dryRun, func(order *run.Order) { order.ChangedKeys = []sidecar.Value{sidecar.ValueOf("d")} })
	s.equal("of a local repair", fourColumns+"a,1,1,1 b,2,2,2 c,2,2,2 d,1,,1 its whole plan is to be saved", file, record.Fallback)
}

func TestApplyChecksTheGraphAgainAsItWrites(t *testing.T) {
	s := newSite(t, "a>b c", "a=1 b=2 c=3")
	_, err := s.tryApply(twoColumns+"a,3", exactly, func() { s.Add("a>c") })
	s.mentions(err, `"a" and "c" conflict, and both have color 3`)
	_, err = s.tryApply(twoColumns+"c,4", exactly, func() { s.Set(s.ID("c"), map[string]sidecar.Value{"k": sidecar.ValueOf("z")}) })
	s.mentions(err, `line 2: no node of the job has the key "c"`)

	s = newSite(t, "a>b c", "a=1 b=2 c=2")
	applied := s.apply(twoColumns+"a,2", repairing, func() { s.Add("a>c") })
	s.equal("a repair", `a=2 b=1 c=1 [{"b" 2 1} {"c" 2 1}]`, s.Plan(), applied.Repaired)
}

func TestRepairHoldsTheEditsAndMovesTheFewestOthers(t *testing.T) {
	const graph, stored = "a>b b>c c>d x>y y>z x>z", "a=1 b=2 c=1 d=2 x=1 y=2 z=3"
	s := newSite(t, graph, stored)
	s.job.Algorithm = "dsatur"
	applied := s.apply(fourColumns+"a,2,1,1 b,2,2,2 d,3,2,3", repairing)
	s.equal("an edit", `a=2 b=3 c=1 d=3 x=1 y=2 z=3 [{"b" 2 3}]`, s.Plan(), applied.Repaired)

	s = newSite(t, graph, stored)
	applied = s.apply(twoColumns+"x, z,1", repairing)
	s.equal("an empty color", `[{"x" null 3}]`, applied.Repaired)
	applied = s.apply(twoColumns+"a,1000000000", repairing)
	s.equal("a valid plan", "[] 1", applied.Repaired, applied.Run.Changed)

	s = newSite(t, graph, "")
	s.apply(twoColumns+"a,3 b,1", repairing)
	s.mentions(s.Plan(), "a=3 b=1 c=")
}

func TestRepairRefusesWhatTheHeldRowsRuleOut(t *testing.T) {
	s := newSite(t, "a>b b>c", "a=1 b=2 c=1")
	_, err := s.tryApply(twoColumns+"a,2 b,2", repairing)
	s.mentions(err, `"a" and "b" conflict`, "no row at all, without that column")
	s.Edit("c.pin=1")
	_, err = s.tryApply(twoColumns+"c,3", repairing)
	s.mentions(err, "is pinned to 1")

	s.configure("colors: {max: 2}")
	_, err = s.tryApply(twoColumns+"a,2", repairing)
	s.mentions(err, "holds fixed (1)", "no plan exists", `pinned (of "a", "c")`)
	s.equal("status", "infeasible", run.StatusOf(err))

	s.Edit("c.pin=null")
	s.configure("colors: {max: 2}\n    max_changes: 2")
	_, err = s.tryApply(twoColumns+"a,2", repairing)
	s.mentions(err, "max_changes")
}

func TestApplyGivesThePenaltyBeforeAndAfter(t *testing.T) {
	s := newSite(t, "a>b", "a=1 b=4 b.wish=3").configure("colors: {max: 4}\n    penalties: " +
		"{near: {relationship: C, by_distance: [0, 8, 4, 2]}, wishes: {prefer: wish, weight: 100}, moves: {change: true}}")
	draft, err := s.draft(twoColumns+"b,3", exactly)
	if err != nil {
		t.Fatal(err)
	}
	run := draft.DryRun().Run
	s.equal("a dry run", "dry-run 102 5 false a=1 b=4 []", run.Status, run.PenaltiesBefore.Total(), run.Penalties.Total(), run.Optimal, s.Plan(), s.statuses())
	s.equal("the repair with the least penalty", `[{"b" 4 3}]`, s.apply(twoColumns+"a,4", repairing).Repaired)
}

func TestApplyKeepsLabelsAndRelationshipsInStep(t *testing.T) {
	s := newSlotSite(t, "a>b", "a='Mon' b='Tue'")
	s.run()
	before := s.state()
	s.apply(fourColumns+"a,Thu,Mon,Mon", exactly)
	s.equal("the graph", "a=Thu b=Tue | a:AtThu b:AtTue | a>Thu b>Tue", s.state())
	s.mustUndo()
	s.equal("after the undo", before, s.state())

	s.apply(twoColumns+"a,Wed", exactly, func() { s.setSlot("Wed", "rank", "-1") })
	s.equal("after the colors changed places", "a=Wed b=Tue", s.Plan())
	_, err := s.tryApply(twoColumns+"a,Thu", exactly, func() { s.Delete(s.slots["Thu"]) })
	s.mentions(err, `line 2: the color "Thu" is not one of colors.nodes`)
}

func TestApplyToASchedule(t *testing.T) {
	s := newSite(t, "a>b b>c", "a.d=2 b.d=3 a=1 b=3 c=9").configure("", "key: k", "key: k, duration: d", "relationship: C", "relationship: C, rule: before")
	_, err := s.tryApply(twoColumns+"a,2", exactly)
	s.mentions(err, "must be in that order without overlap")
	applied := s.apply(twoColumns+"a,2", repairing)
	s.equal("the repair", `1 2 9`, len(applied.Repaired), s.Show(s.ID("a"), "color"), applied.Run.Highest)
}

func TestApplyWithoutAKey(t *testing.T) {
	s := newSite(t, "a>b", "").configure("", "key: k, ", "")
	file, _ := s.export(dryRun)
	s.mentions(file, " "+s.ID("a")+",")
	s.mentions(s.apply(file, exactly).Run.Warnings, "names its nodes by element ID")
	s.requireProper("a>b", 2)
}

func TestApplyKeepsAMaxGap(t *testing.T) {
	s := newSite(t, "a>b", "a=1 b=2").configure("", "{relationship: C}", "{relationship: C, rule: before, max_gap: 1}")
	_, err := s.tryApply(twoColumns+"b,5", exactly)
	s.mentions(err, "must be at most 1 apart (conflicts.0) (line 2)")
	s.apply(twoColumns+"b,5", repairing)
	s.equal("the repaired plan", "a=4 b=5", s.Plan())
}
