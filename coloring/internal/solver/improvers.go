package solver

import (
	"cmp"
	"math"

	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/graph/portfolio"
	"github.com/ssld/ssld/coloring/internal/graph/rounding"
	"github.com/ssld/ssld/coloring/internal/graph/sdp"
)

// embed solves the algorithm's semidefinite program loosely. It returns nil if there is none, or no time for it.
func (s *run) embed(limit sched.Limit, g *csr.Graph) *sdp.Embedding {
	program := sdp.Solve
	switch s.options.Algorithm {
	case RandomOrder:
		return nil
	case SSLDLovasz:
		program = sdp.Lovasz
	default:
	}
	embedding := program(limit, g, sdp.Loose(g, s.options.Seed, s.options.Workers))
	if embedding != nil && !math.IsInf(embedding.Residual, 0) {
		s.SDP = &SDP{embedding.Rank, embedding.Value, embedding.Residual}
	}
	return embedding
}

func (s *run) attempts() int { return cmp.Or(s.options.Attempts, math.MaxInt) }

// newRounding is SSLD as published. The program gets at most half of the time, so that attempts can follow it.
func (s *run) newRounding(g *csr.Graph) improver {
	search := rounding.New(g, s.embed(s.limit.Share(0.5), g), s.options.Seed, s.options.Workers)
	return func(_ []int32, count int) ([]int32, string, bool) {
		before := search.Attempts()
		better := search.Improve(s.limit, count-1, s.attempts())
		s.Attempts += search.Attempts() - before
		return better, string(s.options.Algorithm), false
	}
}

// pool has a lane for each worker, except under counted work, whose result must not depend on the workers.
func (s *run) pool(limit sched.Limit) sched.Pool {
	pool := sched.Pool{Limit: limit, Workers: s.options.Workers, Lanes: s.options.Workers}
	if s.options.Attempts > 0 {
		pool.Lanes = 2
	}
	return pool
}

// newPortfolio is ssld-plus: a brief SSLD, and then the portfolio. Node gives the problem's name for a vertex of g.
func (s *run) newPortfolio(g *csr.Graph, node func(int32) int32) improver {
	const (
		// Beyond this many vertices, the program costs more time and memory than one class is worth.
		maxEmbedded    = 50_000
		firstAttempts  = 16
		shareOfOpening = 0.1
	)
	var (
		embedding *sdp.Embedding
		opening   *rounding.Search
		limit     = s.limit.Share(shareOfOpening)
	)
	if g.Len() <= maxEmbedded {
		embedding = s.embed(limit.Share(0.8), g)
		opening = rounding.New(g, embedding, s.options.Seed, s.options.Workers)
	}
	searches := portfolio.New(g, embedding, s.problem.ColorLimit(), s.pool(s.limit), s.options.Seed)
	return func(best []int32, count int) ([]int32, string, bool) {
		if opening != nil {
			if better := opening.Improve(limit, count-1, firstAttempts); better != nil {
				return better, string(SSLD), true
			}
			opening = nil
		}
		if count <= s.LowerBound || s.solved() || searches.Rounds >= s.attempts() || s.limit.Reached() {
			return nil, "", false
		}
		s.Attempts++
		outcome := searches.Improve(best, count, s.LowerBound, searches.Rounds+1)
		s.keepClique(lists.Map(outcome.Clique, node))
		s.raiseBound(outcome.Bound, outcome.Source)
		return outcome.Colors, outcome.Source, true
	}
}
