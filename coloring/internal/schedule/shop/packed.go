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
	if s.linked || s.tiesOverlap() || s.lags != nil || makespan > longestPacked*len(s.start) {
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

// tiesOverlap reports whether two nodes of one task may be in each other's way.
func (m *Model) tiesOverlap() bool {
	for task, ties := range m.ties {
		end := m.duration[task]
		for _, t := range ties {
			if t.offset < end {
				return true
			}
			end = t.offset + m.duration[t.node]
		}
	}
	return false
}

// placeTiedApart is placeTied for nodes that do not overlap. It takes none back, which packed resources cannot.
func (s *schedule) placeTiedApart(task int32, time int) int {
	for _, t := range s.ties[task] {
		if next := s.advance(t.node, time+t.offset) - t.offset; next != time {
			return next
		}
	}
	s.set(task, time)
	for _, t := range s.ties[task] {
		s.set(t.node, time+t.offset)
	}
	return time
}
