package disjunctive

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
)

const (
	// A population grows until fillShare of the budget is spent, so its size follows what the budget can afford.
	fillShare              = 0.08
	minMembers, maxMembers = 3, 60
	// Members must lie apart by at first spacingShare of their mean distance, and by nothing at the end of the budget.
	spacingShare = 0.4
)

// A population holds good schedules that differ. The least distance between them shrinks as the budget is spent, so that
// the search narrows as fast as its budget requires (Constantino and Segura, 2022).
type population struct {
	members []member
	filled  bool
	spacing float64
}

// A member is a schedule.
type member struct {
	starts []int
	cost   float64
	// places holds each operation's index in its machine's order.
	places []int32
}

func (s *Shop) newMember(ends []int32, cost float64) member {
	places := make([]int32, len(s.Durations))
	for _, machine := range s.Machines {
		for place, v := range slices.SortedFunc(slices.Values(machine), func(a, b int32) int { return int(ends[a] - ends[b]) }) {
			places[v] = int32(place)
		}
	}
	return member{s.starts(ends), cost, places}
}

func distance(a, b member) float64 {
	sum := 0
	for v, place := range a.places {
		sum += int(max(place-b.places[v], b.places[v]-place))
	}
	return float64(sum)
}

// admit adds a schedule, once a part of the budget is spent. A full population then drops one: the worse of the newcomer
// and its nearest member if they are too close, and otherwise the worst.
func (p *population) admit(child member, spent float64) {
	size := len(p.members)
	p.members = append(p.members, child)
	if !p.filled {
		if p.filled = size+1 >= maxMembers || size+1 >= minMembers && spent >= fillShare; p.filled {
			for _, other := range p.members[:size] {
				p.spacing += spacingShare * distance(child, other) / float64(size)
			}
		}
		return
	}
	dropped, closest := 0, max(p.spacing*(1-spent), 1)
	for i, other := range p.members {
		if other.cost > p.members[dropped].cost {
			dropped = i
		}
	}
	for i, other := range p.members[:size] {
		if d := distance(child, other); d < closest {
			if other.cost < child.cost {
				dropped = size
				break
			}
			dropped, closest = i, d
		}
	}
	p.members = slices.Delete(p.members, dropped, dropped+1)
}

// parents draws the starts of two members of a full population.
func (p *population) parents(random *rng.Source) (a, b []int) {
	first := random.Below(len(p.members))
	second := (first + 1 + random.Below(len(p.members)-1)) % len(p.members)
	return p.members[first].starts, p.members[second].starts
}

// scatter returns the keys of a schedule with the time up to each operation stretched or shrunk at random.
func (s *Shop) scatter(starts []int, random *rng.Source) []int {
	keys := make([]int, len(starts))
	for _, v := range s.Order {
		if len(s.predecessors[v]) == 0 {
			keys[v] = random.Below(2*starts[v] + int(s.Durations[v]))
		}
		for _, arc := range s.predecessors[v] {
			keys[v] = max(keys[v], keys[arc.Operation]+1+random.Below(2*(starts[v]-starts[arc.Operation])))
		}
	}
	return keys
}

// blend returns the keys of a weighted mean of two schedules, which keeps every order on which they agree.
func blend(a, b []int, random *rng.Source) []int {
	const whole = 1024
	keys, weight := make([]int, len(a)), whole/4+random.Below(whole/2)
	for v := range keys {
		keys[v] = weight*a[v] + (whole-weight)*b[v]
	}
	return keys
}

// jobOf returns the operation that the first predecessors of one lead back to.
func (s *Shop) jobOf(v int32) int32 {
	for len(s.predecessors[v]) > 0 {
		v = s.predecessors[v][0].Operation
	}
	return v
}

// mixJobs returns the keys of a schedule that takes each job from one of two. Jobs that a spacing joins come from the same.
func (s *Shop) mixJobs(a, b []int, spacings []Spacing, random *rng.Source) []int {
	keys, second := make([]int, len(a)), make([]bool, len(a))
	for _, v := range s.Order {
		second[v] = len(s.predecessors[v]) == 0 && random.Below(2) == 0
	}
	for _, spacing := range spacings {
		second[s.jobOf(spacing.Second)] = second[s.jobOf(spacing.First)]
	}
	for _, v := range s.Order {
		if arcs := s.predecessors[v]; len(arcs) > 0 {
			second[v] = second[arcs[0].Operation]
		}
		if keys[v] = a[v]; second[v] {
			keys[v] = b[v]
		}
		for _, arc := range s.predecessors[v] {
			keys[v] = max(keys[v], keys[arc.Operation]+1)
		}
	}
	return keys
}

// moveJob changes the keys of a random job so that it runs without a wait, from the start or from a random time. With spacings,
// it may move the two jobs of one in place of that.
func (s *Shop) moveJob(keys []int, spacings []Spacing, random *rng.Source) {
	first := s.sources[random.Below(len(s.sources))]
	from := random.Below(2) * random.Below(slices.Max(keys)/2+1)
	if len(spacings) == 0 || random.Below(2) == 0 {
		s.runFrom(keys, first, from)
		return
	}
	spacing := spacings[random.Below(len(spacings))]
	one, other := s.jobOf(spacing.First), s.jobOf(spacing.Second)
	s.runFrom(keys, one, from)
	s.runFrom(keys, other, from)
	if ahead := keys[spacing.Second] - keys[spacing.First] - spacing.Lag; ahead > 0 {
		s.runFrom(keys, one, from+ahead)
	} else if spacing.Exact {
		s.runFrom(keys, other, from-ahead)
	}
}

// runFrom changes the keys so that the job from an operation on runs without a wait from a time.
func (s *Shop) runFrom(keys []int, first int32, time int) {
	moved := make([]bool, len(keys))
	moved[first], keys[first] = true, time
	for _, v := range s.Order {
		for i, arc := range s.predecessors[v] {
			if u := arc.Operation; moved[u] && i == 0 {
				moved[v], keys[v] = true, keys[u]+int(s.Durations[u]+arc.Wait)
			} else {
				keys[v] = max(keys[v], keys[u]+1)
			}
		}
	}
}
