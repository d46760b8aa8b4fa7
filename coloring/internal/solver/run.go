package solver

import (
	"cmp"
	"math"
	"time"

	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network/relax"
	"github.com/ssld/ssld/coloring/internal/schedule/shop"
)

// An Algorithm names a way to color a plain graph. The values are those of coloring.Algorithm.
type Algorithm string

// The algorithms.
const (
	SSLDPlus    Algorithm = "ssld-plus"
	SSLD        Algorithm = "ssld"
	SSLDLovasz  Algorithm = "ssld-lovasz"
	RandomOrder Algorithm = "random-order"
	GISD        Algorithm = "gisd"
	DSATUR      Algorithm = "dsatur"
)

// Options are those of coloring.Options, with the defaults filled in.
type Options struct {
	Algorithm Algorithm
	Budget    time.Duration
	Attempts  int
	Seed      uint64
	Workers   int
	// Report, if set, is called at each improvement.
	Report func(Progress)
}

// Progress is the state of a solve just after an improvement.
type Progress struct {
	Colors, LowerBound int
	Penalty            float64
	Source             string
}

// Outcome is what a solve found. One that fails still has its bound and its clique.
type Outcome struct {
	Colors []int32
	// Assignment is nil unless the problem has resources.
	Assignment spec.Assignment
	Route      Route
	// LowerBound is on the objective. While a run under LeastPenalty lasts, it is on the colors: see newRun.
	LowerBound int
	// Under LeastPenalty, no valid coloring is below PenaltyBound, and PenaltyProved reports that Colors meets it.
	PenaltyBound  float64
	PenaltyProved bool
	Clique        []int
	Attempts      int
	SDP           *SDP
}

// SDP describes the last semidefinite program that was solved.
type SDP struct {
	Rank            int
	Value, Residual float64
}

// A run is the work on one problem: the user's, or one derived from it, which then has a run of its own.
type run struct {
	Outcome
	problem *spec.Problem
	options Options
	limit   sched.Limit
	// cost is the count or the span of the best coloring, or 0 if there is none yet. No valid one is above costLimit.
	cost, costLimit int
	features        spec.Features
	timeBounds      shop.Bounds
	relaxation      *relax.Relaxation // see relaxed
}

// firstRun returns the run for the user's problem.
func firstRun(limit sched.Limit, p *spec.Problem, options Options) *run {
	features, bounds := shop.Survey(p)
	s := newRun(limit, p, options, features)
	s.timeBounds = bounds
	return s
}

func newRun(limit sched.Limit, p *spec.Problem, options Options, features spec.Features) *run {
	s := &run{problem: p, options: options, limit: limit, costLimit: p.ColorLimit(), features: features}
	s.Route = Choose(features)
	// Only a constraint can make a coloring skip colors of the palette.
	if p.Objective == spec.Span && p.Palette != nil && features.Has(spec.HardConstraints) {
		s.costLimit = len(p.Palette)
	}
	// Under LeastPenalty nothing is gained below the limit, so the searches for fewer colors treat it as their bound.
	if p.Objective == spec.LeastPenalty {
		s.LowerBound = s.costLimit
	}
	s.keepClique(p.Group)
	return s
}

// derive returns a run for another problem, which has some features and reports nothing.
func (s *run) derive(limit sched.Limit, p *spec.Problem, features spec.Features) *run {
	options := s.options
	options.Report = nil
	return newRun(limit, p, options, features)
}

// adopt takes over the work and the bound of a run on a relaxation.
func (s *run) adopt(sub *run, source string) {
	s.Attempts, s.SDP = s.Attempts+sub.Attempts, cmp.Or(sub.SDP, s.SDP)
	s.raiseBound(sub.LowerBound, source)
}

func (s *run) outcome(colors []int32, err *obstacle.Error) (Outcome, *obstacle.Error) {
	outcome := s.Outcome
	if outcome.Colors = colors; s.problem.Objective == spec.LeastPenalty {
		outcome.LowerBound = s.wholePenaltyBound()
	}
	return outcome, err
}

func (s *run) wholePenaltyBound() int { return int(min(s.PenaltyBound, math.MaxInt/2)) }

// solved reports whether the best coloring is known to be optimal, or it is known that none is valid.
func (s *run) solved() bool {
	return s.cost > 0 && s.cost <= s.LowerBound || s.LowerBound > s.costLimit
}

func (s *run) lowerCost(cost int, source string) {
	if s.cost == 0 || cost < s.cost {
		s.cost = cost
		s.report(source)
	}
}

func (s *run) raiseBound(bound int, source string) {
	if bound > s.LowerBound {
		if s.LowerBound = bound; s.cost > 0 {
			s.report(source)
		}
	}
}

func (s *run) report(source string) {
	// Under LeastPenalty fewer colors are no improvement.
	if s.options.Report != nil && s.problem.Objective != spec.LeastPenalty {
		s.options.Report(Progress{Colors: s.cost, LowerBound: s.LowerBound, Source: source})
	}
}

func (s *run) reportPenalty(colors []int32, penalty float64, source string) {
	step := Progress{Colors: s.problem.ColorCost(colors), LowerBound: s.LowerBound, Penalty: penalty, Source: source}
	if s.problem.Objective == spec.LeastPenalty {
		step.LowerBound = s.wholePenaltyBound()
	}
	if s.options.Report != nil {
		s.options.Report(step)
	}
}

func (s *run) keepClique(nodes []int32) {
	if len(nodes) <= len(s.Clique) {
		return
	}
	s.Clique = obstacle.Sorted(nodes)
	s.raiseBound(len(nodes), "clique")
}

// cliqueTooLarge reports whether the largest known clique has more nodes than there are colors.
func (s *run) cliqueTooLarge() bool { return len(s.Clique) > s.problem.ColorLimit() }

// exhausted is the error for a lower bound above the limit.
func (s *run) exhausted() *obstacle.Error {
	limit := float64(s.problem.ColorLimit())
	if s.cliqueTooLarge() {
		return &obstacle.Error{Kind: obstacle.CliqueTooLarge, Nodes: s.Clique, Need: float64(len(s.Clique)), Limit: limit}
	}
	return &obstacle.Error{Kind: obstacle.Exhausted, Limit: limit}
}

// notFound is the error for a search that ended with a partial coloring, and perhaps a whole one with too many colors.
func (s *run) notFound(nearest []int32, colors int) *obstacle.Error {
	return &obstacle.Error{Nodes: obstacle.Uncolored(nearest), Nearest: nearest, Need: float64(colors), Limit: float64(s.problem.ColorLimit())}
}
