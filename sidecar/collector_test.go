package sidecar

import (
	"fmt"
	"maps"
	"testing"
)

func TestGapsStayWithTheirConflictsWhenOthersAreLeftOut(t *testing.T) {
	var collector Collector
	c, b, a := collector.AddNode(Node{ID: "c"}), collector.AddNode(Node{ID: "b"}), collector.AddNode(Node{ID: "a"})
	gap := func(size int64) Gap { return Gap{Value: ValueOf(size)} }
	collector.AddConflict(a, collector.Ref("outside"), gap(9))
	collector.AddConflict(b, b, gap(8))
	collector.AddConflict(a, b, gap(3))
	collector.AddConflict(a, c, Gap{})
	// A Snapshot must leave the Collector as it was.
	for _, take := range []func() (*Snapshot, error){collector.Snapshot, collector.Snapshot, collector.Finish} {
		snapshot, err := take()
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(maps.Collect(snapshot.Graph.Gaps(0)), snapshot.Graph.Conflicts(), snapshot.Outside, snapshot.SelfLoops)
		if want := "map[1:3 2:0] 2 1 [1]"; got != want {
			t.Errorf("the gaps of a, the conflicts, those outside and the self-loops: got %s, want %s", got, want)
		}
	}
}
