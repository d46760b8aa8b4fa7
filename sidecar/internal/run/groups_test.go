package run_test

import (
	"runtime"
	"testing"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/storetest"
)

// hubJobs are about the graph of newHubSite.
var hubJobs = map[string]string{
	"a soft hub": "colors: {max: 40}\n    penalties: {same: {shared: S}}",
	"a machine":  "conflicts: [{shared: S}]",
	"a shop":     "conflicts: [{shared: S}, {shared: SMALL}, {relationship: NEXT, rule: before}]\n    penalties: {late: {late: due}}",
}

// newHubSite has some nodes on one shared node. Every fourth is followed by another node, on one of many small machines.
func newHubSite(t *testing.T, nodes int, settings string, timed bool) *site {
	s, number := newSite(t, "", ""), func(n int) sidecar.Value { return sidecar.ValueOf(int64(n)) }
	hub, small := s.Create([]string{"Hub"}, nil), ""
	for i := range nodes {
		node := s.Create([]string{"N"}, storetest.Properties{"k": number(i), "length": number(1 + i*7%9), "due": number(10 * nodes)})
		s.Relate(node, "S", hub, storetest.Properties{"w": number(1 + i)})
		if i%80 == 0 {
			small = s.Create([]string{"Hub"}, nil)
		}
		if timed && i%4 == 0 {
			next := s.Create([]string{"N"}, storetest.Properties{"k": number(nodes + i), "length": number(1 + i%5), "due": number(50 + 6*i)})
			s.Relate(next, "SMALL", small, nil)
			s.Relate(node, "NEXT", next, nil)
		}
	}
	duration := ""
	if timed {
		duration = ", duration: length"
	}
	return s.configure(settings, "    conflicts: [{relationship: C}]\n", "", ", pinned: pin, allowed: may, weight: size", duration, "attempts: 200", "attempts: 1")
}

func TestARunOnOneSharedNodeTakesMemoryInStepWithItsNodes(t *testing.T) {
	for name, settings := range hubJobs {
		t.Run(name, func(t *testing.T) {
			allocated := func(nodes int) uint64 {
				s := newHubSite(t, nodes, settings, name != "a soft hub")
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				s.equal("the run", "written", s.run().Status)
				explainer, err := run.LoadExplainer(t.Context(), s.store, s.job)
				if err != nil {
					t.Fatal(err)
				}
				explainer.Costliest(10)
				s.equal("the options of a node", "10", len(explainer.Node(1, 10).Options))
				runtime.ReadMemStats(&after)
				return after.TotalAlloc - before.TotalAlloc
			}
			if few, many := allocated(400), allocated(4000); many > 15*few {
				t.Errorf("400 nodes allocate %d kB, and ten times as many %d kB", few>>10, many>>10)
			}
		})
	}
}
