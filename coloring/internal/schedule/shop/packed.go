package shop

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/profile"
)

// longestPacked bounds a schedule's length for each of its nodes, beyond which profiles are faster.
const longestPacked = 32

// pack has a schedule keep its resources in a profile.Packed, if they are few, whole and constant, and a typical makespan
// is short. Nothing but building lists may use it after that.
func (s *schedule) pack(makespan int) {
	if s.linked || s.ties != nil || s.lags != nil || makespan > longestPacked*len(s.start) {
		return
	}
	var capacities []uint32
	for _, r := range s.resources {
		if len(r.free) > 1 || r.capacity > math.MaxUint32 {
			return
		}
		capacities = append(capacities, uint32(r.capacity))
	}
	packed, fits := profile.NewPacked(capacities)
	demands := make([]uint64, len(s.start))
	for node, uses := range s.uses {
		if !fits || slices.ContainsFunc(s.choices[node], func(time int) bool { return time > 16*makespan }) {
			return
		}
		for _, u := range uses {
			if u.length != s.duration[node] || u.demand != math.Floor(u.demand) || u.demand > s.resources[u.resource].capacity {
				return
			}
			demands[node] += packed.Demand(int(u.resource), uint32(u.demand))
		}
	}
	s.packed, s.demands = packed, demands
}
