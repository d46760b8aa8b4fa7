package coloring

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/solver"
)

// ErrUnsupported is returned for a constraint that the chosen algorithm cannot honor. Every algorithm takes a palette,
// MaxColors, MaxChanges and Balance; pins, allowed and forbidden colors, gaps, a capacity, durations, rules, penalties and resources need SSLDPlus.
var ErrUnsupported = errors.New("unsupported constraint")

// Solve colors the problem's graph at the lowest cost that it can find. The colors are 1, 2, 3 and so on, with no
// holes unless a constraint leaves one.
//
// The end of the budget or of ctx is no error: Solve returns the best coloring so far, and Result.Stop says why. It
// always takes the few passes over the graph that one greedy coloring and its check need. If no coloring meets the
// constraints, the error is a *NoPlanError, and the Result holds the lower bound.
func Solve(ctx context.Context, problem Problem, options Options) (Result, error) {
	return run(ctx, problem, options, options.Start, solver.SolveAroundHubs, solver.Solve)
}

// Repair makes a stored coloring valid by changing as few nodes as it can. A node without a color that fits one in use
// moves no other, and a clash that one move can settle costs one move. It opens a new color only when it finds no way
// within those in use that moves at most ten nodes per fault. Colors keep their numbers, so there may be holes.
//
// With Durations under Span, it keeps the stored span if that moves at most ten nodes for each that cannot keep its color.
// Otherwise it takes the fewest changes, however late that ends.
//
// Changes are counted in nodes, and of the repairs with the fewest it looks for the one with the least penalty. A valid
// coloring is returned as it is, whatever its penalty. Under LeastPenalty all colors are free to use. MaxChanges counts
// from Problem.Stored, which need not be the coloring that is repaired.
//
// Problem.With gives the stored coloring its resources. A repair then changes the fewest colors first, and of those
// repairs takes one in which the fewest nodes change their resources.
//
// With a Clock, it keeps the order of the nodes on each resource, and starts each as little later as it can. Nodes that have
// no color, or whose resources are closed, go where they cost least. It takes another plan only if that is no worse in either
// the objective or the number of changed nodes, and better in one.
//
// Its work is bounded apart from the budget, and is well under a second on graphs of a few thousand nodes. With no
// stored color at all it is Solve. Under constraints so tight that no local change is found, it solves afresh within
// the budget, and renames the result.
func Repair(ctx context.Context, problem Problem, stored Coloring, options Options) (Result, error) {
	planned := false
	for node, color := range stored {
		planned = planned || color != None && !problem.Clock.started(node)
	}
	if !planned && problem.validate(stored) == nil {
		return Solve(ctx, problem, options)
	}
	return run(ctx, problem, options, stored, solver.RepairAroundHubs, solver.Repair)
}

// run checks the input, hands it to the solver with the given coloring, and checks what comes back.
func run(ctx context.Context, problem Problem, options Options, given Coloring, shortcut solver.Shortcut, search solver.Func) (Result, error) {
	began := time.Now()
	if err := problem.validate(given); err != nil {
		return Result{}, err
	}
	options, err := options.withDefaults()
	if err != nil {
		return Result{}, err
	}
	stated := problem
	if problem, err = problem.withForbiddenAsLists(given); err != nil {
		return Result{}, err
	}
	translated, hubs := problem.translateAroundHubs()
	if hubs == nil {
		if translated, err = problem.forSearch().translateWithinLimit(); err != nil {
			return Result{}, err
		}
	}
	if constraints := translated.Features() & (spec.HardConstraints | spec.Penalties); constraints != 0 && options.Algorithm != SSLDPlus {
		return Result{}, fmt.Errorf("%w: %s cannot honor %s: use %s", ErrUnsupported, options.Algorithm, constraints, SSLDPlus)
	}
	var trace []Progress
	report := func(step solver.Progress) {
		progress := Progress{Elapsed: time.Since(began), Colors: step.Colors, LowerBound: step.LowerBound, Penalty: step.Penalty, Source: step.Source}
		if trace = appendToTrace(trace, progress); options.Progress != nil {
			options.Progress(progress)
		}
	}
	settings := solver.Options{
		Algorithm: solver.Algorithm(options.Algorithm), Budget: options.Budget, Attempts: options.Attempts, Seed: options.Seed, Workers: options.Workers, Report: report,
	}
	var (
		outcome solver.Outcome
		failure *obstacle.Error
		limit   sched.Limit
	)
	if hubs != nil {
		if outcome, failure = shortcut(translated, hubs, view[int32](given), settings); outcome.Colors == nil && failure == nil {
			if translated, err = problem.forSearch().translateWithinLimit(); err != nil {
				return Result{}, err
			}
		}
	}
	if outcome.Colors == nil && failure == nil {
		limit = sched.NewLimit(ctx, searchTime(problem, options.Budget, time.Since(began)))
		outcome, failure = search(limit, translated, view[int32](given), settings)
	}
	timedOut := limit.Reached()
	result := Result{LowerBound: outcome.LowerBound, Clique: outcome.Clique, Route: Route{outcome.Route.String(), outcome.Route.Feature.String()}}
	if failure != nil {
		noPlan := translateError(failure)
		if noPlan.noteAbsences(problem, options); noPlan.Infeasible() && options.FindCore && !problem.hasResources() {
			noPlan.Core = findCore(ctx, problem, noPlan, options, time.Since(began))
		}
		result.Elapsed = time.Since(began)
		return result, noPlan
	}
	result.Coloring, result.Assignment = view[Color](outcome.Colors), translateBack(outcome.Assignment)
	stated, problem = stated.With(result.Assignment), problem.With(result.Assignment)
	if err := verify(stated, result.Coloring); err != nil {
		return Result{}, err
	}
	result.Attempts, result.Relaxation, result.Trace = outcome.Attempts, (*Relaxation)(outcome.SDP), trace
	result.measure(problem, outcome.PenaltyProved)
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
	result.Elapsed = time.Since(began)
	return result, nil
}

// searchTime is what the searches may take of a budget, of which some is spent. It is 0 only if the budget is.
//
// Assembling and checking the answer takes a few passes over the problem, after the search has stopped. The largest
// graphs miss the cache at every step of those, and a small dense one never does.
func searchTime(problem Problem, budget, spent time.Duration) time.Duration {
	const finishPerConflict, finishPerNode, finishPerPair = 5 * time.Nanosecond, 200 * time.Nanosecond, 100 * time.Nanosecond
	reserve := time.Duration(problem.forSearch().conflicts())*finishPerConflict + time.Duration(problem.Graph.Nodes())*finishPerNode +
		time.Duration(problem.pairs())*finishPerPair
	return budget - min(spent+reserve, budget/3)
}
