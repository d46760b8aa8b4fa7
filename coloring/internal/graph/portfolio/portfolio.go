// Package portfolio is ssld-plus on one connected graph: several searches that share an incumbent, and a scheduler that
// moves the time to those that are making progress.
//
// One search runs at a time, on all lanes, for a slice of counted work. Every decision rests on counted work, so with
// a fixed number of lanes and rounds a run repeats exactly.
package portfolio

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/graph/classes"
	"github.com/ssld/ssld/coloring/internal/graph/cover"
	"github.com/ssld/ssld/coloring/internal/graph/evict"
	"github.com/ssld/ssld/coloring/internal/graph/fractional"
	"github.com/ssld/ssld/coloring/internal/graph/memetic"
	"github.com/ssld/ssld/coloring/internal/graph/sdp"
)

const (
	// maxMemeticVertices is where tabu search, whose step looks at every clashing vertex, has no chance against eviction.
	// It also keeps the degrees within tabu.MaxDegree.
	maxMemeticVertices = 20_000
	// leaderShare is the share of a search that leads, which it does after an improvement. The others keep their own,
	// smaller ones, since each wins on graphs where it starts behind.
	leaderShare = 16
	// Each color takes a search a few times as long as all before it. So an improvement earns it a lead of leadFactor times
	// its work so far, and of at least minLead, and divides the lead of each other by overtaken. A search that merely puts the
	// last touch to another's plan thus leads only briefly.
	leadFactor, minLead, overtaken = 8, 100_000_000, 4
	// promisingShare is the share of a search that expects a result soon.
	promisingShare = 6
	// holderShare is that of eviction after its lead, for as long as no other search beats its coloring. Only half of its lanes
	// may have a level of noise that suits the graph, and its last color can take tens of times as long as all before it.
	holderShare = 4
	// lateStart is the work, in passes over the graph, that eviction does before the searches that start late.
	lateStart = 50
	// lateCover is the clock at which the search for a cover starts. Its first step cannot be divided, and takes longer than most
	// small graphs need in all.
	lateCover = 20_000_000
)

// A search is one technique.
type search interface {
	// Advance does a slice of work toward a coloring with fewer colors than best, which has the colors 1 to count. It
	// returns that coloring or nil, and the work done by its busiest lane. That is 0 if it has nothing to do.
	Advance(best []int32, count int) (better []int32, work int64)
}

// A forecaster is a search that can tell when it is making progress that does not show in the colors yet.
type forecaster interface {
	Promising() bool
}

// A bounder is a search that also proves lower bounds.
type bounder interface {
	Proof() Outcome
}

// A boundingSearch has one kind of proof.
type boundingSearch interface {
	search
	forecaster
	Bound() int
}

// named makes that a bounder.
type named struct {
	boundingSearch
	source string
}

func (n named) Proof() Outcome { return Outcome{Bound: n.Bound(), Source: n.source} }

// A member is a search with its standing in the schedule.
type member struct {
	name   string
	start  func() search // searches are set up at their first turn, which on an easy graph never comes
	search search
	share  float64
	// shareAsHolder, if higher, takes the place of share while the best coloring is the member's own.
	shareAsHolder float64
	// work is what it has done, and lead how much more it may do as a leader.
	work, lead int64
	// clock is the work done, divided by the share at the time. The member with the earliest clock goes next.
	clock float64
}

// Portfolio improves the colorings of one graph.
type Portfolio struct {
	pool    sched.Pool
	slice   int64
	members []*member
	// holder made the last improvement. It is nil until the first incumbent has been beaten.
	holder *member
	// Rounds counts the slices done.
	Rounds int
}

// New returns a Portfolio for g. The embedding may be nil. Colorings with more colors than the ceiling are of no use
// to the caller, so proofs aim no higher than that.
func New(g *csr.Graph, embedding *sdp.Embedding, ceiling int, pool sched.Pool, seed uint64) *Portfolio {
	p := &Portfolio{pool: pool, slice: sched.Slice(g.Size())}
	add := func(name string, share float64, start func(rng.Source) search) *member {
		random := rng.New(seed, 1<<32+uint64(len(p.members)))
		m := &member{name: name, share: share, start: func() search { return start(random) }}
		p.members = append(p.members, m)
		return m
	}
	add("eviction", 1, func(random rng.Source) search { return evict.New(g, evict.Noisy, pool, random) }).shareAsHolder = holderShare
	if g.Len() <= maxMemeticVertices {
		add("memetic", 4, func(random rng.Source) search { return memetic.New(g, g.Matrix(), pool, random) })
	}
	if g.Len() <= classes.MaxVertices {
		add("classes", 0.5, func(random rng.Source) search { return classes.New(g, embedding, pool, random) })
	}
	// Two searches start late, since on a huge graph the first passes are better spent on a color. On a small one that is no delay.
	late := lateStart * float64(g.Size())
	add("greedy eviction", 0.5, func(random rng.Source) search { return evict.New(g, evict.Greedy, pool, random) }).clock = late
	if g.Len() <= fractional.MaxVertices {
		add("fractional", 0.5, func(random rng.Source) search { return named{fractional.New(g, pool, random), "fractional"} })
	}
	add("exact", 0.5, func(random rng.Source) search {
		return &prover{g: g, ceiling: ceiling, pool: pool, random: random}
	}).clock = late
	if g.Len() <= cover.MaxVertices {
		add("cover", 0.5, func(rng.Source) search { return named{cover.New(g, pool), "cover"} }).clock = lateCover
	}
	return p
}

// An Outcome is a better coloring, or a higher bound, or neither if the limit or the rounds came first.
type Outcome struct {
	Colors []int32
	Bound  int
	// Clique is set if it is what proves the Bound.
	Clique []int32
	Source string
}

// Improve runs until it has a coloring with fewer colors than count or a bound above the given one, or until
// maxRounds have been done in all.
func (p *Portfolio) Improve(best []int32, count, bound, maxRounds int) Outcome {
	for p.Rounds < maxRounds && !p.pool.Limit.Reached() {
		p.Rounds++
		m := slices.MinFunc(p.members, func(a, b *member) int { return cmp.Compare(a.clock, b.clock) })
		if m.search == nil {
			m.search = m.start()
		}
		better, work := p.turn(m.search, best, count, bound)
		if m.work, m.lead = m.work+work, m.lead-work; better != nil {
			p.promote(m)
		}
		m.clock += float64(cmp.Or(work, p.slice)) / p.shareOf(m) // one with nothing to do must not come up again at once
		if better != nil {
			return Outcome{Colors: better, Source: m.name}
		}
		if proof := proofOf(m.search); proof.Bound > bound {
			return proof
		}
	}
	return Outcome{}
}

// turn advances a search until it has done a slice of work, has a result, or has nothing to do. Some searches take far
// smaller steps than others, and a run that counts its rounds would otherwise get little from them.
func (p *Portfolio) turn(s search, best []int32, count, bound int) (better []int32, total int64) {
	for {
		better, work := s.Advance(best, count)
		if total += work; better != nil || work == 0 || total >= p.slice || proofOf(s).Bound > bound || p.pool.Limit.Reached() {
			return better, total
		}
	}
}

func proofOf(s search) Outcome {
	if prover, proves := s.(bounder); proves {
		return prover.Proof()
	}
	return Outcome{}
}

func (p *Portfolio) promote(winner *member) {
	for _, m := range p.members {
		m.lead /= overtaken
	}
	p.holder, winner.lead = winner, max(leadFactor*winner.work, minLead)
}

func (p *Portfolio) shareOf(m *member) float64 {
	f, forecasts := m.search.(forecaster)
	_, proves := m.search.(bounder)
	switch {
	case m.lead > 0:
		return leaderShare
	// An incumbent that no search beats at once is optimal, or is a stored plan on which the first passes have been made.
	case forecasts && f.Promising() && (p.holder != nil || proves):
		return promisingShare
	case m == p.holder:
		return max(m.share, m.shareAsHolder)
	}
	return m.share
}
