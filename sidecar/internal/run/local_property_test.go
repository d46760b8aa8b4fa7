package run_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/storetest"
)

// A randomSite makes random changes to a graph, each of which returns the keys that it has touched.
type randomSite struct {
	*site
	random *rand.Rand
	nodes  int
	hubs   []string
}

func (s *randomSite) key() string { return fmt.Sprint("n", s.random.IntN(s.nodes)) }

func (s *randomSite) amounts() storetest.Properties {
	return storetest.Properties{"gap": sidecar.ValueOf(1 + s.random.Int64N(2)), "w": sidecar.ValueOf(1 + s.random.Int64N(5))}
}

// relate leads from the lower key to the higher, so that an order has no cycle.
func (s *randomSite) relate(kind string) []string {
	keys := []string{s.key(), s.key()}
	slices.Sort(keys)
	s.Relate(s.ID(keys[0]), kind, s.ID(keys[1]), s.amounts())
	return keys
}

func (s *randomSite) join() []string {
	key := s.key()
	s.Relate(s.ID(key), "S", s.hubs[s.random.IntN(len(s.hubs))], s.amounts())
	return []string{key}
}

func (s *randomSite) set(format string) []string {
	key := s.key()
	s.Edit(key + fmt.Sprintf(format, 1+s.random.IntN(3), 1+s.random.IntN(4)))
	return []string{key}
}

func (s *randomSite) change() []string {
	switch s.random.IntN(12) {
	case 0:
		key := fmt.Sprint("n", s.nodes)
		for range 3 {
			s.Relate(s.ID(key), "C", s.ID(s.key()), s.amounts())
		}
		s.nodes++
		return []string{key}
	case 1:
		return s.set(".pin=%[1]d")
	case 2:
		return s.set(".may=[%d,%d]")
	case 3:
		return s.set("=%[1]d")
	case 4:
		return s.set(".len=%[1]d")
	case 5:
		return s.relate("R")
	case 6, 7:
		return s.join()
	}
	return s.relate("C")
}

func newRandomSite(t *testing.T, seed uint64) *randomSite {
	s := &randomSite{site: newSite(t, "", ""), random: rand.New(rand.NewPCG(seed, 1)), nodes: 40}
	for i := range s.nodes {
		s.Edit(fmt.Sprintf("n%d.len=%d n%[1]d.wish=%[3]d", i, 1+s.random.IntN(2), 1+s.random.IntN(4)))
	}
	for i := range 8 {
		s.Slot(fmt.Sprintf("'name': %d, 'day': %d", i+1, i/2))
	}
	for range 12 {
		s.hubs = append(s.hubs, s.Create([]string{"Hub"}, storetest.Properties{"room": sidecar.ValueOf(1 + s.random.Int64N(2))}))
	}
	for range 24 {
		s.join()
	}
	for range 50 {
		s.relate("C")
	}
	s.relate("R")
	return s
}

func changed(keys ...string) option {
	return func(order *run.Order) {
		repair(order)
		for _, key := range keys {
			order.ChangedKeys = append(order.ChangedKeys, sidecar.ValueOf(key))
		}
	}
}

func TestLocalRepairIsValidAndAsShortAsTheFullOne(t *testing.T) {
	const penalties = "penalties: {near: {shared: S, by_distance: [4, 2, 1], weight: w}, wish: {prefer: wish}, moved: {change: true}}"
	for _, kind := range []struct{ name, conflicts, settings, nodes, write string }{
		{name: "relationships"},
		{name: "shared", conflicts: ", {shared: S}"},
		{name: "max", conflicts: ", {shared: S}", settings: "colors: {max: 5}"},
		{name: "gaps", conflicts: ", {relationship: R, gap: gap}, {shared: S, gap: gap}"},
		{name: "palette", conflicts: ", {shared: S, gap: gap}", settings: "colors: {values: [1, 2, 3, 4, 6, 8, 10, 12, 14]}"},
		{name: "together", conflicts: ", {relationship: R, rule: together}"},
		{name: "exactly", conflicts: ", {relationship: R, rule: exactly, gap: 2}, {shared: S, modulo: 5}", settings: "colors: {max: 8}"},
		{name: "directed", conflicts: ", {shared: S, directed: true, gap: gap}"},
		{name: "penalties", settings: "colors: {max: 5}\n    " + penalties},
		{name: "durations", conflicts: ", {relationship: R, rule: before}, {shared: S}", nodes: ", duration: len"},
		{name: "at_most", conflicts: ", {shared: S, at_most: room}, {shared: S, at_most: 3, window: 2}"},
		{name: "max_changes", settings: "max_changes: 2"},
		{
			name: "color nodes", conflicts: ", {shared: S, by: day, at_most: 2}, {relationship: R, by: day}",
			settings: "colors: {nodes: {label: Slot, key: name}}", write: ", label_prefix: Slot_, relationship: IN",
		},
	} {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			var local, moved int
			for seed := range uint64(localSeeds) {
				s := newRandomSite(t, seed)
				s.configure(kind.settings, "C}", "C}"+kind.conflicts, "size}", "size"+kind.nodes+"}", "color}", "color"+kind.write+"}", "200", "3")
				if _, err := s.try(); err != nil {
					continue
				}
				for step := range 25 {
					keys := s.change()
					for s.random.IntN(3) == 0 {
						keys = append(keys, s.change()...)
					}
					full, fullErr := s.try(repair, dryRun)
					run, err := s.try(changed(keys...))
					if err != nil && fullErr != nil {
						break
					} else if err != nil || s.load().Broken() {
						t.Fatalf("seed %d, step %d: %v, with the faults %v", seed, step, err, s.faults())
					}
					if fullErr == nil && run.Changed > full.Changed {
						t.Errorf("seed %d, step %d: moved %v, and the full repair %v", seed, step, run.Moves, full.Moves)
					}
					if run.Scope == sidecar.ScopeLocal {
						local, moved = local+1, moved+run.Changed
					} else {
						t.Logf("seed %d, step %d: %s", seed, step, run.Fallback)
					}
				}
			}
			if t.Logf("%d local repairs moved %d nodes", local, moved); local < 10*localSeeds || moved < 2*localSeeds {
				t.Error("that is too few to show anything")
			}
		})
	}
}

// localSeeds is the number of graphs for each kind of job.
const localSeeds = 4

// The clock is fake, so that a busy machine uses up no round's budget.
func TestLocalRepairOfManyFaults(t *testing.T) { synctest.Test(t, repairManyFaults) }

// So many faults at once are taken one by one, and neither repair can prove that it is the shortest.
func repairManyFaults(t *testing.T) {
	for _, entry := range []string{"{relationship: C}", "{relationship: C, modulo: 50}"} {
		s := &randomSite{site: newSite(t, "", ""), random: rand.New(rand.NewPCG(1, 1)), nodes: 1500}
		for range 3 * s.nodes {
			s.relate("C")
		}
		colors := s.configure("", "{relationship: C}", entry, "200", "1").run().Colors
		var keys []string
		for len(keys) < 20 {
			if a, b := s.key(), s.key(); s.Show(s.ID(a), "color") == s.Show(s.ID(b), "color") {
				s.Add(a + ">" + b)
				keys = append(keys, a)
			}
		}
		for key := range s.nodes { // those that no conflict has created
			if name := fmt.Sprint("n", key); s.Show(s.ID(name), "color") == "null" {
				keys = append(keys, name)
			}
		}
		full, run := s.run(repair, dryRun), s.run(changed(keys...))
		if s.equal("scope and colors", fmt.Sprint("local ", colors), run.Scope, s.load().Stored.Count()); run.Changed > full.Changed || run.Changed <= len(keys) {
			t.Errorf("%s: %d faults took %d moves, and %d in the full repair", entry, len(keys), run.Changed, full.Changed)
		}
	}
}
