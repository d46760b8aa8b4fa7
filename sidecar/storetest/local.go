package storetest

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
)

func (f *fixture) readLocal(read func(sidecar.LocalReader)) {
	f.Helper()
	f.check(optional[sidecar.LocalStore](f).ReadLocal(f.Context(), f.job, func(reader sidecar.LocalReader) error {
		read(reader)
		return nil
	}))
}

// sorted prints each item, and sorts the texts.
func sorted[Item any](items []Item, show func(Item) string) (texts []string) {
	for _, item := range items {
		texts = append(texts, show(item))
	}
	slices.Sort(texts)
	return texts
}

func readsNodesLocally(f *fixture) {
	f.useSlots()
	f.job.Nodes.Pinned, f.job.Nodes.Duration, f.job.Write.LabelPrefix = "pin", "len", "Slot_"
	f.Edit("a='Mon' a.pin='Tue' a.len=2 b.k=17 c.k=17.0 d.k='17' e.k=18")
	f.Set(f.ID("a"), nil, "Slot_Mon", "Other")
	f.Relate(f.ID("a"), "IN", f.Slot("'name': 'Mon'"), nil)
	stranger, gone := f.Create([]string{"Other"}, Properties{"k": Value(f.T, "17")}), f.ID("gone")
	f.Delete(gone)
	whole := f.read()
	f.readLocal(func(reader sidecar.LocalReader) {
		found, err := reader.Find(Value(f.T, "[17, 'a', 'a', 'gone']").List())
		f.equal("found", `["a" 17 17.0] <nil>`, sorted(found, func(node sidecar.Node) string { return node.Key.String() }), err)
		nodes, err := reader.Nodes([]string{stranger, f.ID("a"), gone})
		f.equal("as in a snapshot", fmt.Sprint(whole.Nodes[4:], " <nil>"), nodes, err)
		size, err := reader.Size()
		f.equal("size", "5 <nil>", size, err)
		colors, err := reader.Colors()
		f.equal("colors", fmt.Sprint(whole.Colors, nil), colors, err)
	})
}

func readsRelationshipsLocally(f *fixture) {
	f.job.Conflicts = []sidecar.Conflict{{Relationship: "C", Gap: Value(f.T, "'gap'")}, {Shared: "S", AtMost: Value(f.T, "'room'")}}
	f.Add("a>b c>a b>c")
	f.Relate(f.ID("a"), "C", f.ID("d"), Properties{"gap": Value(f.T, "3")})
	hub := f.Hub("a b")
	f.Set(hub, Properties{"room": Value(f.T, "2")})
	names := map[string]string{f.ID("a"): "a", f.ID("b"): "b", f.ID("c"): "c", f.ID("d"): "d", hub: "hub"}
	show := func(r sidecar.Relationship) string { return fmt.Sprint(names[r.From], ">", names[r.To], r.Values) }
	f.readLocal(func(reader sidecar.LocalReader) {
		scans := f.job.Scans()
		found, err := reader.Relationships(scans[0], []string{f.ID("a")}, 100)
		f.equal("in both directions", "[a>b[null] a>d[3] c>a[null]] <nil>", sorted(found, show), err)
		found, err = reader.Relationships(scans[0], []string{f.ID("a")}, 2)
		f.equal("up to the limit", "2 <nil>", len(found), err)
		found, err = reader.Relationships(scans[1], []string{hub}, 100)
		f.equal("of a shared node", "[hub>a[] hub>b[]] <nil>", sorted(found, show), err)
		hubs, err := reader.SharedNodes(scans[1], []string{hub})
		f.check(err)
		f.equal("the shared node", "1 true [2]", len(hubs), hubs[0].ID == hub, hubs[0].Values)
		Mentions(f.T, hubs[0].Name, ":Hub")
	})
}

func commitsLocally(f *fixture) {
	store, lease := optional[sidecar.LocalStore](f), f.lease("me", time.Minute)
	requireInUse := func(when, want string) {
		f.Helper()
		f.readLocal(func(reader sidecar.LocalReader) {
			inUse, err := reader.ColorsInUse()
			f.equal("colors in use "+when, want+" <nil>", inUse, err)
		})
	}
	f.Edit("a=1 b=1")
	requireInUse("before any run", "<nil>")
	whole := f.newRun("whole", sidecar.StatusUnchanged)
	whole.Write, whole.Colors, whole.Highest, whole.LowerBound, whole.Fallback = f.job.Write, 1, 1, 1, "so"
	whole.Classes, whole.Penalties = []sidecar.Class{{Color: Value(f.T, "1"), Size: 2}}, sidecar.PenaltySums{"p": 3}
	f.check(f.store.Record(f.Context(), f.job, lease, whole))
	requireInUse("after a whole run", "&{[1] 1}")
	state := func() string {
		state := f.agenda().Jobs[f.job.Name]
		return fmt.Sprint(state.LastSuccess, state.Colors, state.Highest, state.LowerBound, state.PenaltySums())
	}
	before, change := state(), sidecar.Change{Run: f.newRun("local", sidecar.StatusFailed)}
	change.Run.Write, change.Run.Scope = f.job.Write, sidecar.ScopeLocal
	change.Run.InUse = &sidecar.ColorsInUse{Values: Value(f.T, "[1, 'x']").List(), Highest: 2}
	change.Updates = []sidecar.Update{{ID: f.ID("b"), Move: sidecar.Move{Node: Value(f.T, "'b'"), From: Value(f.T, "1"), To: Value(f.T, "'x'")}}}
	decide := func(sidecar.LocalReader) (sidecar.Change, error) { return change, nil }

	_, err := store.CommitLocal(f.Context(), f.job, sidecar.Lease{Job: lease.Job, Holder: "other", Term: lease.Term - 1}, decide)
	f.equal("under an old term", "true a=1 b=1", errors.Is(err, sidecar.ErrLeaseLost), f.Plan())
	run, err := store.CommitLocal(f.Context(), f.job, lease, decide)
	f.equal("under the lease", "written <nil> a=1 b=x", run.Status, err, f.Plan())
	f.equal("the job's state", before, state())
	runs := f.runs(1)
	f.equal("the records", "local 1 true so", runs[0].Scope, runs[0].Changed, runs[1].Scope == "", runs[1].Fallback)
	requireInUse("after a local run", `&{[1 "x"] 2}`)
	f.job.Write.Property = "other"
	requireInUse("in another property", "<nil>")
}
