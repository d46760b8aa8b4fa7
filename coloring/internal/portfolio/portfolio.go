// Package portfolio is ssld-plus on one connected graph: several searches that share an incumbent, and a scheduler that
// moves the time to whichever made the last improvement.
//
// One search runs at a time, on all lanes, for a slice of counted work. Every decision rests on counted work, so with
// a fixed number of lanes and rounds a run repeats exactly.
package portfolio

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/classes"
	"github.com/ssld/ssld/coloring/internal/csr"
	"github.com/ssld/ssld/coloring/internal/evict"
	"github.com/ssld/ssld/coloring/internal/memetic"
	"github.com/ssld/ssld/coloring/internal/rng"
	"github.com/ssld/ssld/coloring/internal/sched"
	"github.com/ssld/ssld/coloring/internal/sdp"
)

const (
	// maxMemeticVertices is where tabu search, whose step looks at every clashing vertex, has no chance against eviction.
	// It also keeps the degrees within tabu.MaxDegree.
	maxMemeticVertices = 20_000
	// leaderShare is the share of the search that made the last improvement. The others keep their own, smaller ones,
	// since each wins on graphs where it starts behind.
	leaderShare = 16
	// A pass of classes shows nothing until it ends, so it gets a larger share of the time for its first passes.
	openingShare, openingWork = 6, 600_000_000
)

// A search is one technique.
type search interface {
	// Advance does a slice of work toward a coloring with fewer colors than best, which has the colors 1 to count. It
	// returns that coloring or nil, and the work done by its busiest lane.
	Advance(best []int32, count int) (better []int32, work int64)
}

// A member is a search with its standing in the schedule.
type member struct {
	name   string
	start  func() search // searches are set up at their first turn, which on an easy graph never comes
	search search
	share  float64
	// credit is the work for which it has the openingShare.
	credit int64
	// clock is the work done, divided by the share at the time. The member with the earliest clock goes next.
	clock float64
}

// Portfolio improves the colorings of one graph.
type Portfolio struct {
	pool    sched.Pool
	members []*member
	leader  *member
	prover  *prover
	// Rounds counts the slices done.
	Rounds int
}

// New returns a Portfolio for g. The embedding may be nil. Colorings with more colors than the ceiling are of no use
// to the caller, so proofs aim no higher than that.
func New(g *csr.Graph, embedding *sdp.Embedding, ceiling int, pool sched.Pool, seed uint64) *Portfolio {
	p := &Portfolio{pool: pool, prover: &prover{g: g, ceiling: ceiling, pool: pool}}
	add := func(name string, share float64, start func(rng.Source) search) *member {
		random := rng.New(seed, 1<<32+uint64(len(p.members)))
		m := &member{name: name, share: share, start: func() search { return start(random) }}
		p.members = append(p.members, m)
		return m
	}
	add("eviction", 1, func(random rng.Source) search { return evict.New(g, pool, random) })
	if g.Len() <= maxMemeticVertices {
		add("memetic", 3, func(random rng.Source) search { return memetic.New(g, g.Matrix(), pool, random) })
	}
	if g.Len() <= classes.MaxVertices {
		add("classes", 1, func(random rng.Source) search { return classes.New(g, embedding, pool, random) }).credit = openingWork
	}
	// Setting the prover up takes several passes over the graph, which on a huge one are better spent on a color first.
	add("exact", 0.5, func(rng.Source) search { return p.prover }).clock = 50 * float64(g.Size())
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
		better, work := m.search.Advance(best, count)
		if better != nil && m.search != p.prover {
			p.leader = m
		}
		share := m.share
		if m.credit -= work; m == p.leader {
			share = leaderShare
		} else if m.credit > 0 {
			share = openingShare
		}
		m.clock += float64(work+1) / share
		if better != nil {
			return Outcome{Colors: better, Source: m.name}
		}
		if proof := p.prover.proof; proof.Bound > bound {
			return proof
		}
	}
	return Outcome{}
}
