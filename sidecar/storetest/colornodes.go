package storetest

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// Slot adds a node labeled Slot from the inside of a JSON object, as in "'name': 'Mon'", and returns its ID.
func (g *Graph) Slot(fields string) string {
	g.t.Helper()
	return g.Create([]string{"Slot"}, g.properties(fields))
}

// Links returns the relationships that a job writes as "a>Mon b>Tue", by the keys at their ends.
func Links(snapshot *sidecar.Snapshot) string {
	var entries []string
	for _, node := range snapshot.Nodes {
		for _, link := range node.Links {
			end := slices.IndexFunc(snapshot.Colors.Nodes, func(color sidecar.ColorNode) bool { return color.ID == link.ColorID })
			entries = append(entries, node.Key.Plain()+">"+snapshot.Colors.Nodes[end].Key.Plain())
		}
	}
	slices.Sort(entries)
	return strings.Join(entries, " ")
}

func (f *fixture) useSlots() {
	f.job.Colors.Nodes, f.job.Write.Relationship = &sidecar.ColorNodes{Label: "Slot", Key: "name"}, "IN"
}

func readsColorNodes(f *fixture) {
	f.Add("a>b")
	f.useSlots()
	f.job.Colors.Nodes.Label = "Slto"
	monday := f.Slot("'name': 'Mon', 'rank': 2, 'seats': 9, 'day': 1")
	_, err := f.store.Verify(f.Context(), f.job)
	Mentions(f.T, err, `colors.nodes.label: the database has never seen the label "Slto": did you mean "Slot"?`)

	f.job.Colors.Nodes = &sidecar.ColorNodes{Label: "Slot", Key: "name", Order: "rank", Capacity: "seats"}
	f.job.Conflicts[0].By = "day"
	warnings, err := f.store.Verify(f.Context(), f.job)
	f.equal("a type that nothing has written yet", "[] <nil>", warnings, err)
	want := fmt.Sprintf(`[{%s "Mon" false [1 2 9]}]`, monday)
	f.equal("the snapshot's", want, f.read().Colors.Nodes)
	nodes, err := optional[sidecar.ColorReader](f).ReadColors(f.Context(), f.job)
	f.equal("on their own", want+" <nil>", nodes, err)
}

// linkAll returns a decision that gives every node a link to the first color, in place of those that it has.
func (f *fixture) linkAll(id string, meanwhile func()) func(*sidecar.Snapshot) (sidecar.Change, error) {
	return func(snapshot *sidecar.Snapshot) (sidecar.Change, error) {
		change := sidecar.Change{Run: f.newRun(id, sidecar.StatusFailed)}
		change.Run.Write = f.job.Write
		color := slices.MinFunc(snapshot.Colors.Nodes, func(a, b sidecar.ColorNode) int { return a.Key.Compare(b.Key) })
		for _, node := range snapshot.Nodes {
			update := sidecar.Update{ID: node.ID, Move: sidecar.Move{Node: node.Key, From: node.Stored, To: color.Key}, AddLinks: []string{color.ID}}
			for _, link := range node.Links {
				update.RemoveLinks = append(update.RemoveLinks, link.ID)
			}
			change.Updates = append(change.Updates, update)
		}
		if once := meanwhile; once != nil {
			meanwhile = nil
			once()
		}
		return change, nil
	}
}

func writesLinks(f *fixture) {
	f.Add("a b c")
	f.useSlots()
	f.job.History = 1
	f.Slot("'name': 'Mon'")
	tuesday := f.Slot("'name': 'Tue'")
	f.Relate(f.ID("a"), "IN", tuesday, nil)
	f.Relate(f.ID("a"), "IN", tuesday, nil)
	f.Relate(f.ID("a"), "LIKES", tuesday, nil)
	f.Relate(tuesday, "IN", f.ID("b"), nil)
	f.Relate(f.ID("b"), "IN", f.Create([]string{"Room"}, nil), nil)
	s := f.read()
	f.equal("before", "a>Tue a>Tue false false", Links(s), s.Colors.WroteProperty, s.Colors.WroteRelationship)

	lease := f.lease("me", time.Hour)
	run, err := f.store.Commit(f.Context(), f.job, lease, f.linkAll("one", func() { f.Delete(f.ID("c")) }))
	f.equal("outcome", "written 2 <nil>", run.Status, run.Relinked, err)
	f.record(lease, "later", sidecar.StatusUnchanged, sidecar.StatusUnchanged)
	s = f.read()
	f.equal("after the history has moved on", "[later2] a>Mon b>Mon true true", f.runIDs(), Links(s), s.Colors.WroteProperty, s.Colors.WroteRelationship)

	f.job.Write = sidecar.Write{Property: "other", Relationship: "LIKES"}
	s = f.read()
	f.equal("under other names", "a>Tue false false", Links(s), s.Colors.WroteProperty, s.Colors.WroteRelationship)
}

func decidesAgainIfAColorIsDeleted(f *fixture) {
	f.Add("a")
	f.useSlots()
	monday := f.Slot("'name': 'Mon'")
	f.Slot("'name': 'Tue'")
	_, err := f.store.Commit(f.Context(), f.job, f.lease("me", time.Hour), f.linkAll("one", func() { f.Delete(monday) }))
	f.equal("outcome", "<nil> a=Tue a>Tue 1", err, f.Plan(), Links(f.read()), len(f.runs(0)))
}
