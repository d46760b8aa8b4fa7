package shop

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/schedule/disjunctive"
)

// addIdleTimes makes setups of the time for which each machine stays idle after any operation. Unless the shop has setups
// already, the operations of a machine share one row, so that a large machine needs no table.
func addIdleTimes(s *disjunctive.Shop, idle []int32) {
	if !slices.ContainsFunc(idle, func(time int32) bool { return time > 0 }) {
		return
	}
	shared := s.Setups == nil
	if shared {
		s.Setups = make([][]int32, len(s.Durations))
	}
	for machine, operations := range s.Machines {
		row := slices.Repeat(idle[machine:machine+1], len(operations))
		for _, v := range operations {
			if shared {
				s.Setups[v] = row
				continue
			}
			for slot, setup := range s.Setups[v] {
				s.Setups[v][slot] = max(setup, idle[machine])
			}
		}
	}
}
