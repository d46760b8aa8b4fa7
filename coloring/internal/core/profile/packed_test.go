package profile

import (
	"math/rand/v2"
	"testing"
)

func TestPackedAgreesWithAProfileForEachResource(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		capacities := []uint32{1 + r.Uint32N(3), 1 + r.Uint32N(64), 1<<20 - r.Uint32N(2)}
		packed, _ := NewPacked(capacities)
		var profiles []Profile
		for _, capacity := range capacities {
			profiles = append(profiles, New(float64(capacity)))
		}
		for range 40 {
			from, length, demand, amounts := r.IntN(30), 1+r.IntN(8), uint64(0), make([]float64, len(capacities))
			for i, capacity := range capacities {
				amount := r.Uint32N(capacity + 1)
				amounts[i], demand = float64(amount), demand+packed.Demand(i, amount)
			}
			want := from
			for before := -1; before != want; {
				before = want
				for i := range profiles {
					want, _ = profiles[i].Earliest(want, length, amounts[i])
				}
			}
			if got := packed.Earliest(from, length, demand); got != want {
				t.Fatalf("seed %d: got %d, want %d", seed, got, want)
			}
			packed.Take(want, length, demand)
			for i := range profiles {
				profiles[i].Take(want, length, amounts[i])
			}
		}
	}
	if _, fits := NewPacked([]uint32{1 << 30, 1 << 30, 1}); fits {
		t.Error("66 bits fit into a word")
	}
}
