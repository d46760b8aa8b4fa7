// Package flexible shortens a flexible job shop, in which each operation runs on one of its machines.
//
// A tabu search moves an operation of a critical path to any place on any of its machines at which heads and tails show that no
// cycle arises (Mastrolilli and Gambardella, 2000), or within its block. A small population of such schedules breeds new starts.
//
// Times count from 0.
package flexible

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// NoDeadline is that of an operation that has none.
const NoDeadline = math.MaxInt32

// A Shop is immutable once it is prepared. All its times together must fit in a quarter of an int32.
type Shop struct {
	Operations []Operation
	// Setups has an entry for each machine.
	Setups []spec.Setup
	// Order has each operation after its predecessors.
	Order []int32

	after [][]Arc
	// last lists the operations without successors, and dated those with a deadline.
	last, dated  []int32
	meanDuration int32
	hasSetups    bool
}

// An Operation starts from its release on. The search tries to start it by its deadline, and does not promise to.
type Operation struct {
	Options           []Option
	Before            []Arc
	Release, Deadline int32
}

// An Option is a machine, or -1 for none, and the duration there. That is above 0 on a machine.
type Option struct{ Machine, Duration int32 }

// An Arc says that at least an idle time lies between an operation and another.
type Arc struct{ Operation, Idle int32 }

// A Schedule has an option and a start for each operation.
type Schedule struct {
	Options  []Option
	Starts   []int32
	Makespan int32
}

// Prepare reports false if some arc leads against the order.
func (s *Shop) Prepare() bool {
	s.after = make([][]Arc, len(s.Operations))
	seen, sum := make([]bool, len(s.Operations)), 0
	for _, v := range s.Order {
		o := &s.Operations[v]
		for _, a := range o.Before {
			if !seen[a.Operation] {
				return false
			}
			s.after[a.Operation] = append(s.after[a.Operation], Arc{v, a.Idle})
		}
		if seen[v], sum = true, sum+int(o.Options[0].Duration); o.Deadline != NoDeadline {
			s.dated = append(s.dated, v)
		}
	}
	for v, arcs := range s.after {
		if len(arcs) == 0 {
			s.last = append(s.last, int32(v))
		}
	}
	for i := range s.Setups {
		s.hasSetups = s.hasSetups || s.Setups[i].Any()
	}
	s.meanDuration = int32(max(sum/len(s.Operations), 1))
	return true
}
