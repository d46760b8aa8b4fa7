package run_test

import (
	"testing"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
)

const perSite = "\n    changes_per: S"

func TestChangesCountTheSharedNodesThatTheyTouch(t *testing.T) {
	s := newSite(t, "a>b c>d e>f", "a=1 b=1 c=1 d=1 e=1 f=1")
	s.Hub("a c")
	for _, mode := range []option{repair, func(*run.Order) {}} {
		record, err := s.configure("max_changes: 1" + perSite).try(mode)
		s.equal("too few", "not-found", record.Status)
		s.mentions(err, "Changes count the shared nodes of S")
		record = s.configure("max_changes: 2" + perSite).run(mode)
		s.equal("one shared node, and one node that has none", "3 2 2 []", record.Changed, s.Show(s.ID("a"), "color"), s.Show(s.ID("c"), "color"), record.Warnings)
		s.Edit("a=1 b=1 c=1 d=1 e=1 f=1")
	}
}

func TestANodeTouchesAllOfItsSharedNodes(t *testing.T) {
	s := newSite(t, "a>b", "a=1 b=2").configure("max_changes: 1" + perSite)
	s.Hub("a")
	s.Hub("a b")
	_, err := s.tryApply("key,color a,3 b,2", exactly)
	s.mentions(err, "the changes touch 2 shared nodes of S, above max_changes, 1")
	explainer, err := run.LoadExplainer(s.Context(), s.store, s.job)
	s.equal("error", "<nil>", err)
	explained, _ := explainer.Explain(sidecar.ValueOf("a"))
	s.mentions(explained.Options[2].Reasons[0].Message, "it is on 2 shared nodes of S, and a run may touch only 1")
	s.apply("key,color a,1 b,3", exactly)
	s.equal("plan", "a=1 b=3", s.Plan())
}

func TestLocalAndAuditedRepairsCountSharedNodes(t *testing.T) {
	s := plannedSite(t, "a>b c>d x>y", "a=1 b=2 c=1 d=2 x=1 y=2")
	s.Hub("b d")
	s.configure("max_changes: 1" + perSite)
	s.Edit("b=1 d=1")
	s.local("b", "d")
	s.equal("after a local repair", "a=1 b=2 c=1 d=2 x=1 y=2", s.Plan())
	s.Edit("b=1 d=1")
	s.run(s.audited(run.AuditOptions{}))
	s.equal("after an audit", "a=1 b=2 c=1 d=2 x=1 y=2", s.Plan())
}

func TestChangesPerWarnsIfItFindsNothing(t *testing.T) {
	s := newSite(t, "a>b", "").configure("max_changes: 1" + perSite)
	s.Relate(s.Hub(""), "S", s.Hub(""), nil)
	s.mentions(s.run().Warnings, "changes_per finds no shared node")
}

func TestPenaltiesOnMoves(t *testing.T) {
	const colors = "values: [10, 20, 50, 60], properties: {day: [Mon, Tue, Tue, Wed]}"
	s := newSite(t, "a", "a=50 a.may=[10,20,60]").penalize(colors, "p: {change: true, by: day}", "conflicts: [{relationship: C}]", "")
	s.equal("within the day", "map[p:0] a=20", s.run().Penalties, s.Plan())
	s.Edit("a.may=[10]")
	s.equal("to another day", "map[p:1] map[]", s.run(repair).Penalties, s.load().StoredPenalties())
	s.penalize(colors, "p: {shift: true, weight: 3}", "conflicts: [{relationship: C}]", "")
	s.Edit("a.may=[60,50]")
	s.equal("by two places", "map[p:6] a=50 map[]", s.run().Penalties, s.Plan(), s.load().StoredPenalties())
}

func TestAChangeGoesByAPropertyOfTheColorsNodes(t *testing.T) {
	s := newSlotSite(t, "a>b", "a='Wed' b='Wed' b.pin='Wed'")
	for slot, week := range map[string]string{"Mon": "1", "Tue": "1", "Wed": "2", "Thu": "2"} {
		s.setSlot(slot, "week", week)
	}
	s.with("", "penalties: {p: {change: true, by: week}}")
	s.equal("penalties and color", "map[p:0] Thu", s.run(repair).Penalties, s.Show(s.ID("a"), "color"))
}
