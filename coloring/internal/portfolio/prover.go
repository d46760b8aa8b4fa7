package portfolio

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/clique"
	"github.com/ssld/ssld/coloring/internal/csr"
	"github.com/ssld/ssld/coloring/internal/dsatur"
	"github.com/ssld/ssld/coloring/internal/exact"
	"github.com/ssld/ssld/coloring/internal/model"
	"github.com/ssld/ssld/coloring/internal/sched"
)

// A prover tries to show that the incumbent is optimal, which ends the run. One lane looks for a clique, and the other
// tries every coloring with one color less.
type prover struct {
	g       *csr.Graph
	pool    sched.Pool
	ceiling int
	proof   Outcome

	cores  csr.Cores
	clique *clique.Search
	// The exact search is for k colors on the k-core, whose vertices are listed in core. It is nil if that is too large.
	k     int
	core  []int32
	exact *exact.Search
}

func (p *prover) Advance(_ []int32, count int) ([]int32, int64) {
	slice := sched.Slice(p.g.Size())
	if p.clique == nil {
		cores, done := p.g.Cores(p.pool.Limit)
		if !done {
			return nil, 0
		}
		p.cores, p.clique = cores, clique.New(p.g, cores)
		p.clique.Run(p.pool.Limit.Meter(slice/4), count) // the exact search gains much from a clique to start on
	}
	if k := min(count-1, p.ceiling); p.k != k {
		p.aim(k)
	}
	answer := exact.Unknown
	work := p.pool.Each(2, slice, func(lane int, meter *sched.Meter) {
		if lane == 0 {
			p.clique.Run(meter, count)
		} else if p.exact != nil {
			answer = p.exact.Run(meter)
		}
	})
	if best := p.clique.Best(); len(best) > p.proof.Bound {
		p.proof = Outcome{Bound: len(best), Clique: best, Source: "clique"}
		if p.exact != nil && answer == exact.Unknown {
			p.k = 0 // start again on the larger clique
		}
	}
	switch answer {
	case exact.Impossible:
		if p.k >= p.proof.Bound {
			p.proof = Outcome{Bound: p.k + 1, Source: "exact"}
		}
	case exact.Found:
		return p.extend(p.exact.Colors()), work
	case exact.Unknown:
	}
	return nil, max(work, slice) // a prover with nothing to do must not come up again at once
}

// aim sets up the exact search. A vertex with fewer than k neighbors can always be colored last, so only the k-core counts.
func (p *prover) aim(k int) {
	p.k, p.core, p.exact = k, p.core[:0], nil
	for v, number := range p.cores.Number {
		if int(number) >= k {
			p.core = append(p.core, int32(v))
		}
	}
	if len(p.core)*(k+1) > exact.MaxCells {
		return
	}
	core, done := csr.NewInducer(p.g).Induce(p.pool.Limit, p.core)
	if !done {
		return
	}
	var first []int32
	for _, v := range p.clique.Best() {
		if i, inCore := slices.BinarySearch(p.core, v); inCore {
			first = append(first, int32(i))
		}
	}
	p.exact = exact.New(model.Plain(core, k), model.Range(k), k, first)
}

// extend turns a coloring of the core into one of the graph.
func (p *prover) extend(core []int32) []int32 {
	colors := make([]int32, p.g.Len())
	for i, v := range p.core {
		colors[v] = core[i]
	}
	dsatur.Unpeel(p.g, p.cores, colors)
	return colors
}
