package storetest

import (
	"fmt"
	"time"

	"github.com/ssld/ssld/sidecar"
)

func readsAndRevisesAgendas(f *fixture) {
	store, lease := optional[sidecar.OwnerStore](f), f.lease("a", time.Minute)
	slot := f.Create([]string{"Slot"}, Properties{"number": Value(f.T, "1"), "start": Value(f.T, "'2027-05-10T09:00'")})
	f.Set(f.Hub("a"), Properties{"id": Value(f.T, "7"), sidecar.VersionProperty: Value(f.T, "2")})
	f.Set(f.Hub("b"), Properties{"id": Value(f.T, "'7'")})
	f.job.Conflicts, f.job.Agendas = []sidecar.Conflict{{Shared: "S"}}, map[string]string{"Hub": "id", "Hubs": "id"}
	f.job.Colors.Nodes = &sidecar.ColorNodes{Label: "Slot", Key: "number", Start: "start"}
	warnings, err := store.VerifyAgendas(f.Context(), f.job)
	owners := 0
	f.check(err, store.Owners(f.Context(), f.job, "Hub", func(sidecar.Owner) error {
		owners++
		return nil
	}))
	f.equal("warnings and owners", "1 2", len(warnings), owners)
	read := func(keys string) string {
		own, err := store.ReadOwnPlan(f.Context(), f.job, "Hub", Value(f.T, keys).List())
		if f.check(err); own == nil {
			return "none"
		}
		node := own.Nodes[0]
		return fmt.Sprint(own.Owner, len(own.Nodes), len(own.Colors), node.Key, node.Stored, node.Revision.Sequence, len(node.Revision.Moves))
	}
	_, err = f.store.Commit(f.Context(), f.job, lease, func(*sidecar.Snapshot) (sidecar.Change, error) {
		update := sidecar.Update{ID: f.ID("a"), Move: sidecar.Move{Node: Value(f.T, "'a'"), To: Value(f.T, "1")}}
		return sidecar.Change{Run: f.newRun("1", ""), Updates: []sidecar.Update{update}}, nil
	})
	f.check(err)
	f.equal("three agendas", `{7 2} 1 1 "a" 1 0 1 {"7" null} 1 1 "b" null 0 0 none`, read("[7, '7']"), read("['7', 7]"), read("[8]"))
	f.Set(slot, Properties{"start": Value(f.T, "'2027-05-10T10:00'")})
	f.check(store.NoteSlotTimes(f.Context(), f.job), store.NoteSlotTimes(f.Context(), f.job))
	f.equal("after a new time", `{7 2} 1 1 "a" 1 1 0`, read("[7]"))
}

func keepsFills(f *fixture) {
	keeper := optional[sidecar.FillKeeper](f)
	f.check(f.store.Enroll(f.Context(), f.job), keeper.KeepFills(f.Context(), "j", "", "first"), keeper.KeepFills(f.Context(), "j", "", "second"))
	f.equal("the fills", "first", f.agenda().Jobs["j"].Fills)
}
