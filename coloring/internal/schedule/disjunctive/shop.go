// Package disjunctive searches the schedules of a job shop, in which each operation needs at most one machine, and a
// machine does one at a time.
//
// A schedule is an order of the operations on each machine, and the starts follow from it as longest paths in the
// disjunctive graph (Roy and Sussmann, 1964). So no step depends on how long the operations are. Times count from 0.
//
// Rules that the graph cannot state are SideRules, which the searches keep by cuts.
package disjunctive

import (
	"math"
	"slices"
)

// NoDeadline is the deadline of an operation that has none.
const NoDeadline = math.MaxInt32

// A Shop is immutable, and shared by the lanes. No path through it may be longer than half of what an int32 holds.
type Shop struct {
	// An operation starts no earlier than its release, and no later than its deadline.
	Durations, Releases, Deadlines []int32
	// Deliveries is nil, or holds a time after each operation's end that counts toward the makespan.
	Deliveries []int32
	// Successors lists the operations that follow each one, whatever the machines do.
	Successors [][]Arc
	// Order lists the operations so that each comes before its successors.
	Order []int32
	// Machines lists the operations of each machine.
	Machines [][]int32
	// Setups is nil, or has a row for each operation, with the idle time that must follow it before each operation of
	// its machine, whether or not others lie between the two. An operation may share the row of its machine's first.
	Setups [][]int32
	// Boundaries lists in increasing order the times that no operation may run across.
	Boundaries []int32
	// NewSideRules is nil if the shop is the whole problem.
	NewSideRules func() SideRules

	predecessors [][]Arc
	// machineOf is -1 for an operation without a machine, and slot is its index in its machine's list.
	machineOf, slot []int32
	// tieBreak orders operations with equal keys: those without a duration come first, each before its successors.
	tieBreak []int32
	// sources lists the operations at which a longest path may begin.
	sources      []int32
	longestSetup int32
	// setupBefore and setupAfter mark the operations that some setup leads to, and those that one follows.
	setupBefore, setupAfter []bool
	// operationWork is that of finding an operation's end or its tail.
	operationWork int
	// simple says that there are no setups or boundaries, which allows the fastest loops.
	simple bool
}

// An Arc leads to an operation, and asks for an idle time between the two.
type Arc struct{ Operation, Wait int32 }

// Prepare completes a shop whose exported fields are set.
func (s *Shop) Prepare() *Shop {
	size := len(s.Durations)
	s.predecessors, s.machineOf, s.slot = make([][]Arc, size), slices.Repeat([]int32{-1}, size), make([]int32, size+1)
	for v, arcs := range s.Successors {
		for _, arc := range arcs {
			s.predecessors[arc.Operation] = append(s.predecessors[arc.Operation], Arc{int32(v), arc.Wait})
		}
	}
	for machine, operations := range s.Machines {
		for slot, v := range operations {
			s.machineOf[v], s.slot[v] = int32(machine), int32(slot)
		}
	}
	s.tieBreak, s.sources = make([]int32, size), nil
	for rank, v := range s.Order {
		if s.tieBreak[v] = v; s.Durations[v] == 0 {
			s.tieBreak[v] = int32(rank - size)
		}
	}
	s.simple = s.Setups == nil && s.Boundaries == nil
	for v := range int32(size) {
		if len(s.predecessors[v]) == 0 || s.Releases[v] > 0 {
			s.sources = append(s.sources, v)
		}
	}
	s.markSetups()
	return s
}

func (s *Shop) markSetups() {
	s.setupBefore, s.setupAfter = make([]bool, s.none()), make([]bool, s.none())
	marked := 0
	for _, machine := range s.Machines {
		for _, u := range machine {
			shares := s.Setups != nil && u != machine[0] && &s.Setups[u][0] == &s.Setups[machine[0]][0]
			s.setupAfter[u] = shares && s.setupAfter[machine[0]]
			for i := 0; s.Setups != nil && !shares && i < len(machine); i++ {
				if setup := s.Setups[u][i]; setup > 0 {
					s.setupAfter[u], s.setupBefore[machine[i]], s.longestSetup = true, true, max(s.longestSetup, setup)
				}
			}
			if s.setupAfter[u] {
				marked++
			}
		}
	}
	switch {
	case s.simple:
		s.operationWork = 3
	case s.Boundaries != nil:
		s.operationWork = 16
	default:
		s.operationWork = 4 + 4*marked/len(s.Durations)
	}
}

// none stands for a missing neighbor. Lists of times have an entry of 0 for it.
func (s *Shop) none() int32 { return int32(len(s.Durations)) }

// setup returns the idle time between two operations of one machine, either of which may be none.
func (s *Shop) setup(u, v int32) int32 {
	if s.Setups == nil || max(u, v) == s.none() {
		return 0
	}
	return s.Setups[u][s.slot[v]]
}

// earliest returns the first start from a time on with which a duration crosses no boundary.
func (s *Shop) earliest(start, duration int32) int32 {
	if s.Boundaries == nil || start+duration <= s.Boundaries[0] {
		return start
	}
	for next, _ := slices.BinarySearch(s.Boundaries, start+1); next < len(s.Boundaries) && s.Boundaries[next] < start+duration; next++ {
		start = s.Boundaries[next]
	}
	return start
}

// latest returns the last end up to a time with which a duration crosses no boundary.
func (s *Shop) latest(end, duration int32) int32 {
	for before, _ := slices.BinarySearch(s.Boundaries, end); before > 0 && s.Boundaries[before-1] > end-duration; before-- {
		end = s.Boundaries[before-1]
	}
	return end
}

func (s *Shop) delivery(v int) int32 {
	if s.Deliveries == nil {
		return 0
	}
	return s.Deliveries[v]
}

func (s *Shop) meanDuration() (mean float64) {
	for _, duration := range s.Durations {
		mean += float64(duration) / float64(len(s.Durations))
	}
	return mean
}

// keysOf returns the starts of any schedule, each raised so that it keeps its arcs.
func (s *Shop) keysOf(starts []int) []int {
	keys := slices.Clone(starts)
	for _, v := range s.Order {
		for _, arc := range s.predecessors[v] {
			keys[v] = max(keys[v], keys[arc.Operation]+int(s.Durations[arc.Operation]+arc.Wait))
		}
	}
	return keys
}

// ends is the inverse of starts.
func (s *Shop) ends(starts []int) []int32 {
	ends := make([]int32, s.none()+1)
	for v, start := range starts {
		ends[v] = int32(start) + s.Durations[v]
	}
	return ends
}

// makespanOf returns the last end of a schedule, with the deliveries.
func (s *Shop) makespanOf(ends []int32) int32 {
	last := slices.Max(ends)
	for v, delivery := range s.Deliveries {
		last = max(last, ends[v]+delivery)
	}
	return last
}

// starts turns the ends of a schedule into its starts.
func (s *Shop) starts(ends []int32) []int {
	starts := make([]int, len(s.Durations))
	for v, duration := range s.Durations {
		starts[v] = int(ends[v] - duration)
	}
	return starts
}
