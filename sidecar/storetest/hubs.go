package storetest

import (
	"fmt"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

func readsHubNodes(f *fixture) {
	const odd = "it's `odd`"
	reader := optional[sidecar.HubReader](f)
	f.Add("a>b e")
	saw, single := f.Hub("a b b"), f.Hub("c")
	f.Set(saw, Properties{"name": Value(f.T, "'saw'"), "copies": Value(f.T, "2"), "rate": Value(f.T, "1.5"), "tags": Value(f.T, "['x']")})
	f.Relate(f.ID("d"), "S", saw, nil)
	f.Relate(f.ID("c"), odd, saw, nil)
	f.Relate(f.ID("e"), "S", f.ID("e"), nil)
	f.Relate(single, "S", f.Create([]string{"Other"}, nil), nil)

	snapshot, hubs, err := reader.ReadWithHubs(f.Context(), f.job, []string{odd, "S", "UNUSED"})
	f.check(err)
	f.equal("nodes, conflicts and hubs", "5 1 3", len(snapshot.Nodes), snapshot.Graph.Conflicts(), len(hubs))
	names := map[string]string{saw: "saw", single: "single"}
	for _, node := range snapshot.Nodes {
		names[node.ID] = node.Key.Plain()
	}
	var got []string
	for _, hub := range hubs {
		var members []string
		for _, id := range hub.Members {
			members = append(members, names[id])
		}
		slices.Sort(members)
		got = append(got, fmt.Sprint(hub.Type, " ", names[hub.ID], hub.Labels, hub.Properties, members))
	}
	slices.Sort(got[1:])
	const properties = `map[copies:2 name:"saw" rate:1.5]`
	f.equal("hubs", "["+odd+" saw[Hub] "+properties+" [c] S saw[Hub] "+properties+" [a b d] S single[Hub] map[] [c]]", got)
}
