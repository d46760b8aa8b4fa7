package storetest

import "github.com/ssld/ssld/sidecar"

func readsResources(f *fixture) {
	reader := optional[sidecar.PlanReader](f)
	f.Edit("a.machine='saw' a.minutes=9")
	f.Relate(f.ID("a"), "CAN", f.Create([]string{"Machine"}, Properties{"name": Value(f.T, "'saw'")}), Properties{"minutes": Value(f.T, "4")})
	f.job.Conflicts, f.job.Nodes.Duration = nil, "minutes"
	f.job.Assign = map[string]sidecar.Assign{"machine": {
		Nodes: sidecar.ResourceNodes{Label: "Machine", Key: "name"}, Options: "CAN", Duration: "minutes", Write: sidecar.ResourceWrite{Write: sidecar.Write{Property: "machine"}},
	}}
	set := f.read().Resources["machine"]
	option := set.Holdings[0].Options[0]
	f.equal("the resource, the stored one, and the option", `"saw" "saw" true 4`, set.Nodes[0].Key, set.Holdings[0].Stored, option.ResourceID == set.Nodes[0].ID, option.Amount)

	for _, step := range [][2]string{{"a.machine='saw'", `[["saw"]] [4]`}, {"a.machine='gone'", `[["gone"]] [9]`}} {
		f.Edit(step[0])
		plan, err := reader.ReadPlan(f.Context(), f.job)
		f.check(err)
		f.equal("the stored resource, and the duration there", step[1], plan.Resources, plan.Durations)
	}
}
