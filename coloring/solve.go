package coloring

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/coloring/internal/sched"
)

// ErrUnsupported is returned for a constraint that the chosen algorithm cannot honor. Every algorithm takes a palette,
// MaxColors and Balance; pins, allowed lists, gaps and a capacity need SSLDPlus.
var ErrUnsupported = errors.New("unsupported constraint")

// Solve colors the problem's graph at the lowest cost that it can find. The colors are 1, 2, 3 and so on, with no
// holes unless a constraint leaves one.
//
// The end of the budget or of ctx is no error: Solve returns the best coloring so far, and Result.Stop says why. It
// always takes the few passes over the graph that one greedy coloring and its check need. If no coloring meets the
// constraints, the error is a *NoPlanError, and the Result holds the lower bound.
func Solve(ctx context.Context, problem Problem, options Options) (Result, error) {
	s, err := begin(ctx, problem, options, options.Start)
	if err != nil {
		return Result{}, err
	}
	if s.cliqueTooLarge() {
		return s.finish(ctx, nil, s.exhausted())
	}
	if options.Start != nil {
		s.options.Start = s.usableStart(options.Start)
	}
	coloring, err := s.search()
	return s.finish(ctx, coloring, err)
}

// usableStart returns the start if it is valid, a repair of it if it is nearly so, and otherwise nil. One new node must
// not cost a plan that took hours to find.
func (s *solve) usableStart(start Coloring) Coloring {
	// A repair begins with passes over the graph that cannot be stopped, so a very short budget has no room for one.
	const setupPerArc = 200 * time.Nanosecond
	faults := countFaults(s.problem, start)
	switch budget := s.options.Budget; {
	case faults == 0:
		return start
	case 2*faults > len(start), budget > 0 && budget < setupPerArc*time.Duration(s.problem.Graph.adjacency.Size()), s.problem.findObstacle() != nil:
		return nil
	}
	return s.repair(s.limit.Share(0.2), start, faults)
}

func (s *solve) search() (coloring Coloring, err error) {
	if s.problem.Graph.Nodes() == 0 {
		return Coloring{}, nil
	}
	whole, start := s.limit, s.options.Start
	if s.problem.Balance {
		s.limit = whole.Share(0.8)
	}
	if len(s.problem.hardConstraints()) == 0 {
		coloring, err = s.solveWithinLimit()
	} else if obstacle := s.problem.findObstacle(); obstacle != nil {
		return nil, obstacle
	} else {
		coloring, err = s.solveConstrained()
	}
	if err != nil {
		return nil, err
	}
	if start != nil && s.problem.Cost(start) <= s.problem.Cost(coloring) {
		coloring = slices.Clone(start)
	}
	if s.problem.Balance {
		if s.limit = whole; !whole.Reached() {
			if balanced := s.balance(coloring); s.problem.Better(balanced, coloring) {
				coloring = balanced
			}
		}
	}
	return coloring, nil
}

// A solve is the state of one call to Solve or Repair.
type solve struct {
	problem Problem
	options Options
	limit   sched.Limit
	began   time.Time
	// plain is set while the plain searches run, whose cost is always the number of colors.
	plain  bool
	result Result // Cost and LowerBound are kept current; a Cost of 0 means no coloring yet
}

func begin(ctx context.Context, problem Problem, options Options, given Coloring) (*solve, error) {
	began := time.Now()
	if err := problem.validate(given); err != nil {
		return nil, err
	}
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	if hard := problem.hardConstraints(); len(hard) > 0 && options.Algorithm != SSLDPlus {
		return nil, fmt.Errorf("%w: %s cannot honor %s: use %s", ErrUnsupported, options.Algorithm, strings.Join(hard, ", "), SSLDPlus)
	}
	// Assembling and checking the answer takes a few passes over the graph, after the search has stopped. The largest
	// graphs miss the cache at every step of those, and a small dense one never does.
	const finishPerConflict, finishPerNode = 5 * time.Nanosecond, 200 * time.Nanosecond
	reserve := time.Duration(problem.Graph.Conflicts())*finishPerConflict + time.Duration(problem.Graph.Nodes())*finishPerNode
	reserve = min(reserve, options.Budget/3)
	s := &solve{problem: problem, options: options, limit: sched.NewLimit(ctx, options.Budget-reserve), began: began}
	s.keepClique(problem.Graph.largestGroup)
	return s, nil
}

// cliqueTooLarge reports whether the largest known clique has more nodes than there are colors.
func (s *solve) cliqueTooLarge() bool { return len(s.result.Clique) > s.problem.colorLimit() }

// solved reports whether the best coloring is known to be optimal, or it is known that none is valid.
func (s *solve) solved() bool {
	return s.result.Cost > 0 && s.result.Cost <= s.result.LowerBound || s.result.LowerBound > s.costLimit()
}

// costLimit is the highest cost that a valid coloring can have.
func (s *solve) costLimit() int {
	if s.problem.Objective() == Span && len(s.problem.Palette) > 0 && !s.plain {
		return len(s.problem.Palette)
	}
	return s.problem.colorLimit()
}

func (s *solve) lowerCost(colors int, source string) {
	if s.result.Cost == 0 || colors < s.result.Cost {
		s.result.Cost = colors
		s.report(source)
	}
}

func (s *solve) raiseBound(bound int, source string) {
	if bound > s.result.LowerBound {
		if s.result.LowerBound = bound; s.result.Cost > 0 {
			s.report(source)
		}
	}
}

func (s *solve) report(source string) {
	progress := Progress{Elapsed: time.Since(s.began), Colors: s.result.Cost, LowerBound: s.result.LowerBound, Source: source}
	s.result.Trace = append(s.result.Trace, progress)
	if s.options.Progress != nil {
		s.options.Progress(progress)
	}
}

// finish checks the coloring and completes the result.
func (s *solve) finish(ctx context.Context, coloring Coloring, failure error) (Result, error) {
	timedOut := s.limit.Reached()
	if failure != nil {
		return Result{LowerBound: s.result.LowerBound, Clique: s.result.Clique, Elapsed: time.Since(s.began)}, failure
	}
	if err := verify(s.problem, coloring); err != nil {
		return Result{}, err
	}
	result := s.result
	result.Coloring, result.Colors, result.Cost = coloring, coloring.Count(), s.problem.Cost(coloring)
	result.Optimal = result.Cost == result.LowerBound
	switch {
	case result.Optimal:
		result.Stop = StopOptimal
	case ctx.Err() != nil:
		result.Stop = StopCanceled
	case timedOut:
		result.Stop = StopBudget
	default:
		result.Stop = StopFinished
	}
	result.Elapsed = time.Since(s.began)
	return result, nil
}
