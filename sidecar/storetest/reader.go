package storetest

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

func readsConflicts(f *fixture) {
	f.Add("c b>a a>b a>b b>c d>d")
	f.Edit("a=2.0 a.pin=1 b.may=['x'] c.size=1.5")
	f.Set(f.ID("a"), nil, "Slot_2", "Other")
	outsider := f.Create([]string{"Other"}, nil)
	f.Relate(outsider, "C", f.ID("a"), nil)
	f.Relate(f.ID("b"), "C", outsider, nil)
	f.job.Nodes.Pinned, f.job.Nodes.Allowed, f.job.Nodes.Weight, f.job.Write.LabelPrefix = "pin", "may", "size", "Slot_"
	s := f.read()
	var nodes []string
	for i, n := range s.Nodes {
		nodes = append(nodes, fmt.Sprint(n.Key, n.Stored, n.Pinned, n.Allowed, n.Weight, n.Labels, slices.Collect(s.Graph.Neighbors(i))))
	}
	f.equal("nodes", `["a" 2.0 1 null null [Slot_2] [1] "b" null null ["x"] null [] [0 2] "c" null null null 1.5 [] [1] "d" null null null null [] []]`, nodes)
	f.equal("self-loops and links outside", "[3] 2", s.SelfLoops, s.Outside)
}

func readsHubs(f *fixture) {
	f.Hub("a b b b b")
	f.Relate(f.Hub("b c d"), "S", f.Create([]string{"Other"}, nil), nil)
	f.job.Conflicts = []sidecar.Conflict{{Shared: "S"}}
	s := f.read()
	f.equal("conflicts, links outside, the largest hub and an own one", "4 1 [1 2 3] <nil>", s.Graph.Conflicts(), s.Outside, s.LargestHub.Members, s.OwnHub)
	Mentions(f.T, s.LargestHub.Name, "(:Hub")

	f.Relate(f.ID("e"), "S", f.ID("f"), nil)
	own := f.read().OwnHub
	if own == nil || own.Type != "S" || own.Node+own.Member != 4+5 {
		f.Fatalf("got %+v for two nodes that are each other's hub", own)
	}
	f.job.Conflicts = append(f.job.Conflicts, sidecar.Conflict{Relationship: "S"})
	f.equal("an own hub that conflicts with its members", "<nil>", f.read().OwnHub)
}

func readsGaps(f *fixture) {
	f.Relate(f.ID("a"), "C", f.ID("b"), Properties{"d": Value(f.T, "6.0")})
	f.Relate(f.ID("b"), "C", f.ID("a"), Properties{"d": Value(f.T, "2")})
	f.Add("a>b")
	f.Relate(f.ID("a"), "S", f.Hub("b"), Properties{"d": Value(f.T, "8")})
	for want, conflict := range map[string]sidecar.Conflict{
		"4": {Relationship: "C", Gap: Value(f.T, "4")}, "6": {Relationship: "C", Gap: Value(f.T, "'d'")},
		"3": {Shared: "S", Gap: Value(f.T, "3")}, "8": {Shared: "S", Gap: Value(f.T, "'d'")},
	} {
		f.job.Conflicts = []sidecar.Conflict{conflict}
		f.equal("gaps", "map[1:"+want+"]", maps.Collect(f.read().Graph.Gaps(0)))
	}
	f.job.Conflicts = []sidecar.Conflict{{Relationship: "C", Gap: Value(f.T, "'e'")}}
	f.Relate(f.ID("a"), "C", f.ID("b"), Properties{"e": Value(f.T, "'2'")})
	_, err := f.store.Read(f.Context(), f.job)
	Mentions(f.T, err, `between "a" and "b" has e = "2", which is text`, "toInteger")
}

func verifiesNames(f *fixture) {
	f.Add("a>b")
	f.Hub("a b")
	warnings, err := f.store.Verify(f.Context(), f.job)
	f.equal("a sound job", "[] <nil>", warnings, err)
	for name, want := range map[string]string{
		"Cc": `did you mean "C"? If there is just no such data yet`, "C|S": "one entry for each type, C and S",
		"C, S": "one entry for each type", ":C": "write just C", "-[:C]->": "write just C",
	} {
		f.job.Conflicts, f.job.AllowEmpty = []sidecar.Conflict{{Relationship: name}}, false
		_, err := f.store.Verify(f.Context(), f.job)
		Mentions(f.T, err, "conflicts.0.relationship", want)
		f.equal("a bad job", "true", errors.Is(err, sidecar.ErrBadJob))

		f.job.AllowEmpty = true
		if warnings, err = f.store.Verify(f.Context(), f.job); name == "Cc" {
			f.equal("a name that may yet appear", "[] <nil>", warnings, err)
		} else {
			f.check(err)
			Mentions(f.T, warnings, want)
		}
	}
}
