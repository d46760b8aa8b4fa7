package flexible

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// A population has up to members schedules. A search ends after patience iterations without a gain.
	members, patience = 8, 4000
	// At first, two schedules are too alike if they differ in at most this share of the operations.
	nearShare = 0.2
)

// A Population is schedules from which each lane breeds the start of its next search.
type Population struct {
	shop    *Shop
	random  rng.Source
	first   Schedule
	lanes   []*tabu
	ended   []bool
	members []Schedule
	// least is the shortest makespan so far, and target the one by which deadlines count.
	least, target int32
}

// NewPopulation begins with a schedule, whose starts give only an order.
func NewPopulation(shop *Shop, first Schedule, lanes int, random rng.Source) *Population {
	p := &Population{shop: shop, random: random, first: first, ended: make([]bool, lanes), least: math.MaxInt32}
	for range lanes {
		t := shop.newTabu(p.random.Fork())
		t.begin(first, 0)
		p.lanes = append(p.lanes, t)
	}
	return p
}

// Least returns the shortest makespan so far.
func (p *Population) Least() int32 { return p.least }

// Work goes on with the search of a lane. Different lanes may work at the same time.
func (p *Population) Work(lane int, meter *sched.Meter, _ float64) {
	p.ended[lane] = p.lanes[lane].run(meter, patience)
}

// Meet follows a round of work, once a part of the budget is spent. It returns the schedules of the searches that have ended, and any
// that is the shortest so far. They hold until the next round.
func (p *Population) Meet(spent float64) (found []Schedule) {
	for lane, t := range p.lanes {
		if p.ended[lane] || t.best.Makespan < p.least {
			found, p.least = append(found, t.best), min(p.least, t.best.Makespan)
		}
		if p.ended[lane] {
			p.admit(t.best, spent)
			t.begin(p.breed(), p.target)
		}
	}
	return found
}

// admit lets a schedule take the place of one that is too like it, or else of the worst, if it is no longer. What is too like
// shrinks as the budget is spent.
func (p *Population) admit(s Schedule, spent float64) {
	if p.shop.dated != nil && p.target == 0 { // which was found without regard to the deadlines, and says what is within reach
		p.target, p.least = s.Makespan, math.MaxInt32
		return
	}
	nearest, least, worst := 0, math.MaxInt, 0
	for i, member := range p.members {
		if distance := p.distance(s, member); distance < least {
			nearest, least = i, distance
		}
		if member.Makespan > p.members[worst].Makespan {
			worst = i
		}
	}
	switch {
	case float64(least) <= nearShare*(1-spent)*float64(len(s.Starts)):
		worst = nearest
	case len(p.members) < members:
		p.members = append(p.members, s)
		return
	}
	if s.Makespan <= p.members[worst].Makespan {
		p.members[worst] = s
	}
}

// distance counts the operations that have another machine, or a start that is far off.
func (p *Population) distance(a, b Schedule) (count int) {
	for v, start := range a.Starts {
		if a.Options[v] != b.Options[v] || max(start-b.Starts[v], b.Starts[v]-start) > 2*p.shop.meanDuration {
			count++
		}
	}
	return count
}

// breed returns a child of two members, whose starts are the means of theirs, or while there are too few, a shaken schedule.
func (p *Population) breed() Schedule {
	if len(p.members) < members {
		return p.shake(p.first)
	}
	i := p.random.Below(len(p.members))
	a, b := p.members[i], p.members[(i+1+p.random.Below(len(p.members)-1))%len(p.members)]
	child := Schedule{Options: slices.Clone(a.Options), Starts: slices.Clone(a.Starts)}
	for v := range child.Starts {
		if child.Starts[v] += b.Starts[v]; p.random.Below(2) == 0 {
			child.Options[v] = b.Options[v]
		}
	}
	return child
}

// shake delays each job by a random time, and gives some operations another of their machines, mostly a fast one.
func (p *Population) shake(s Schedule) Schedule {
	shaken := Schedule{Options: slices.Clone(s.Options), Starts: make([]int32, len(s.Starts))}
	horizon := 1 + int(slices.Max(s.Starts))/2
	for _, v := range p.shop.Order {
		o := &p.shop.Operations[v]
		if shaken.Starts[v] = o.Release; len(o.Before) == 0 {
			shaken.Starts[v] += int32(p.random.Below(horizon))
		}
		for _, a := range o.Before {
			shaken.Starts[v] = max(shaken.Starts[v], shaken.Starts[a.Operation]+shaken.Options[a.Operation].Duration+a.Idle)
		}
		if option := o.Options[p.random.Below(len(o.Options))]; option.Duration <= shaken.Options[v].Duration {
			shaken.Options[v] = option
		}
	}
	return shaken
}
