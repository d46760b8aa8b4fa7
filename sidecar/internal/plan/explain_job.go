package plan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// A Bound says why a job has no plan with fewer colors, or with a shorter span, as far as a search could tell. It is about
// the job's hard rules alone, whatever its penalties and its limit on changes.
type Bound struct {
	// Measure is coloring.Count or coloring.Span, and is what LowerBound and Best are about.
	Measure    coloring.Objective `json:"measure"`
	LowerBound int                `json:"lower_bound"`
	// Best is that of the best valid plan, stored or found. It is 0 if there is none.
	Best int `json:"best_found"`
	// Clique is the largest set found of nodes that all conflict with each other.
	Clique []sidecar.Value `json:"clique"`
	// Core lists nodes that need LowerBound even by themselves, where the clique does not account for it and such a set is
	// known. For an Infeasible job, they have no plan at all.
	Core       []sidecar.Value `json:"core,omitempty"`
	Infeasible bool            `json:"infeasible"`
	// Why says all this in sentences.
	Why []string `json:"why"`
}

// Bound searches for a better plan and for a proof that there is none, within the options' budget or attempts.
func (e *Explainer) Bound(ctx context.Context, options coloring.Options) (Bound, error) {
	began, budget, problem := time.Now(), options.Budget, e.hardProblem()
	options.Start, options.FindCore, options.Budget = e.Stored, true, budget-budget/2
	result, err := coloring.Solve(ctx, problem, options)
	noPlan, failed := errors.AsType[*coloring.NoPlanError](err)
	if err != nil && !failed {
		return Bound{}, err
	}
	if len(result.Clique) < result.LowerBound && !problem.HasMilestones() { // which are in the graph, and need no color to themselves
		if clique := coloring.FindClique(ctx, problem.Graph, result.LowerBound, budget/6); len(clique) > len(result.Clique) {
			result.Clique, result.LowerBound = clique, max(result.LowerBound, len(clique))
		}
	}
	b := Bound{Measure: problem.Minimize, LowerBound: result.LowerBound, Best: result.Cost, Clique: e.Nodes.keys(result.Clique, len(result.Clique))}
	switch {
	case len(e.Stored) == 0:
		b.Why = []string{"The job has no nodes."}
	case e.Job.Time != nil && !failed:
		b = e.boundInTime(result)
	case failed && noPlan.Infeasible():
		b.Infeasible, b.Core, b.Why = true, e.coreKeys(noPlan), []string{fmt.Sprintf("The job is infeasible, and %v.", e.ExplainNoPlan(err))}
	case e.Job.Time != nil:
		b.LowerBound, b.Why = e.StoredPlan().Steps(b.LowerBound), []string{noneFound}
	default:
		var proof *coloring.NoPlanError
		if b.LowerBound > max(len(b.Clique), 1) {
			if options.Start = nil; budget > 0 {
				options.Budget = max(budget-time.Since(began), time.Millisecond)
			}
			proof = proveBound(ctx, problem, b.LowerBound, options)
		}
		b.Core = e.coreKeys(proof)
		b.Why = slices.Concat(e.describeProof(b, result.Clique, proof), e.describeRoom(b, problem))
	}
	return b, context.Cause(ctx)
}

const noneFound = "No valid plan was found in the time given, though one may exist."

// boundInTime is the Bound of a job with time, which tells when it can end.
func (e *Explainer) boundInTime(result coloring.Result) Bound {
	axis, best := e.Colors.Axis(), e.WithPlan(result.Plan())
	b := Bound{Measure: coloring.Span, LowerBound: best.Steps(result.LowerBound), Best: best.Highest(), Clique: []sidecar.Value{}}
	b.Why = []string{fmt.Sprintf("No plan ends before %s, given the order of the work, the load on its resources and the open time.", axis.EndValue(axis.Start(coloring.Color(result.LowerBound+1))))}
	if result.Optimal {
		b.Why = []string{fmt.Sprintf("No plan ends before %s, and one that ends then exists.", best.End())}
	} else {
		b.Why = append(b.Why, fmt.Sprintf("A valid plan that ends at %s exists. Whether an earlier end is possible is open.", best.End()))
	}
	return b
}

// coreKeys is nil unless there is a proof whose core is short enough to list.
func (e *Explainer) coreKeys(proof *coloring.NoPlanError) []sidecar.Value {
	if proof == nil || proof.Core == nil || len(proof.Core.Nodes) > coloring.MaxListed {
		return nil
	}
	return e.Nodes.keys(proof.Core.Nodes, coloring.MaxListed)
}

// hardProblem is the job without its penalties and its limit on changes. Where the job minimizes the penalty, it minimizes
// the colors, or with durations the span.
func (e *Explainer) hardProblem() coloring.Problem {
	p := e.Problem
	if p.Minimize = p.Objective(); p.Minimize == coloring.LeastPenalty {
		if p.Minimize = coloring.Count; p.Durations != nil {
			p.Minimize = coloring.Span
		}
	}
	p.Penalties, p.Stored, p.MaxChanges, p.ChangesPer, p.Balance = nil, nil, nil, nil, false
	if p.Assign = slices.Clone(p.Assign); p.Clock != nil {
		clock := *p.Clock
		p.Clock, p.Minimize, clock.Frozen = &clock, coloring.Span, nil
	}
	for i := range p.Assign {
		p.Assign[i].Penalties = nil
	}
	return p
}

// proveBound asks the solver for a plan that costs less than the bound, and returns its reason for having none, or nil.
func proveBound(ctx context.Context, p coloring.Problem, bound int, options coloring.Options) *coloring.NoPlanError {
	const longestPalette = 1 << 20
	limit := bound - 1
	interchangeable := p.Pinned == nil && p.Allowed == nil && p.Forbidden == nil && p.Latest == nil && p.Durations == nil && p.Capacities == nil && p.Rules == nil &&
		p.Assign == nil && !p.Graph.HasGaps()
	switch {
	case p.Minimize == coloring.Span:
		p = withFirstColors(p, limit)
	case p.Palette != nil || interchangeable:
		p.MaxColors = limit
	case p.MaxColors > 0 && p.MaxColors <= longestPalette: // only with a palette does MaxColors count colors, whichever they are
		for color := range p.MaxColors {
			p.Palette = append(p.Palette, float64(color+1))
		}
		p.MaxColors = limit
	default:
		return nil
	}
	_, err := coloring.Solve(ctx, p, options)
	proof, _ := errors.AsType[*coloring.NoPlanError](err)
	return proof
}

// withFirstColors leaves a problem only its first few colors.
func withFirstColors(p coloring.Problem, count int) coloring.Problem {
	first := func(values []float64) []float64 { return values[:min(len(values), count)] }
	if p.Palette, p.Capacities, p.Rules = first(p.Palette), first(p.Capacities), slices.Clone(p.Rules); p.Palette == nil {
		p.MaxColors = count
	}
	p.Extents = nil // which only rules out more
	for i := range p.Rules {
		p.Rules[i].By = first(p.Rules[i].By)
	}
	return p
}

// size words a count of colors or a span.
func (b Bound) size(cost int) string {
	switch {
	case b.Measure == coloring.Span:
		return fmt.Sprintf("a span of %d", cost)
	case cost == 1:
		return "1 color"
	}
	return fmt.Sprintf("%d colors", cost)
}

func (e *Explainer) describeProof(b Bound, clique []int, proof *coloring.NoPlanError) []string {
	needs := "Every plan needs at least " + b.size(b.LowerBound)
	if b.Measure == coloring.Span {
		needs = fmt.Sprintf("Every plan needs a span of at least %d", b.LowerBound)
	}
	members := fmt.Sprintf("%d nodes all conflict with each other: %s", len(clique), e.allNames(clique))
	if len(clique) > 1 && e.words().hubOf(clique) != "" {
		members += ". They are all on the shared node " + shortHubName(e.words().hubOf(clique))
	}
	switch {
	case b.LowerBound <= 1:
		return []string{needs + "."}
	case len(clique) >= b.LowerBound:
		return []string{fmt.Sprintf("%s, because these %s.", needs, members)}
	case proof != nil && proof.Obstacle == coloring.TooMuchWeight:
		needs += ", because the nodes' weights do not fit into less at this capacity."
	case proof != nil && proof.Obstacle == coloring.TooFewResources:
		needs += fmt.Sprintf(", because %s has too few resources for less.", e.Kinds[proof.Of-1].key())
	case b.Core == nil:
		needs += ". The search proved that, but found no short list of nodes that shows it."
	case len(b.Core) == 1:
		needs += fmt.Sprintf(", because %s needs that even by itself.", b.Core[0])
	default:
		needs += fmt.Sprintf(", because these %d nodes need that even by themselves: %s.", len(b.Core), e.allNames(proof.Core.Nodes))
	}
	if b.Core != nil && e.words().rulesOf(proof.Core) != "" {
		needs += " The rules involved: " + e.words().rulesOf(proof.Core) + "."
	}
	if len(clique) < 2 || b.Measure == coloring.Span {
		return []string{needs}
	}
	return []string{needs, fmt.Sprintf("The largest clique found is smaller. Its %s.", members)}
}

// describeRoom says what is known of the stretch between the bound and the stored plan.
func (e *Explainer) describeRoom(b Bound, hard coloring.Problem) (why []string) {
	valid, stored := coloring.Valid(hard, e.Stored), hard.Cost(e.Stored)
	forPenalty := e.Problem.Objective() == coloring.LeastPenalty
	switch {
	case b.Best == 0:
		why = append(why, noneFound)
	case valid && stored == b.LowerBound:
		why = append(why, "The stored plan meets that bound.")
	case !valid || b.Best < stored:
		if why = append(why, fmt.Sprintf("A valid plan with %s exists.", b.size(b.Best))); !forPenalty {
			why[0] += " Use ssld run to search for one and write it."
		}
	}
	if b.Best > b.LowerBound {
		why = append(why, fmt.Sprintf("Whether %s would do is open: the search found no such plan, and no proof that there is none.", b.size(b.Best-1)))
	}
	if forPenalty {
		why = append(why, "This job minimizes its penalty, so it may use all the colors that it has.")
	}
	return why
}

// allNames is names for a list that only makes its point when it is whole.
func (e *Explainer) allNames(nodes []int) string {
	return List(", ", coloring.MaxListed, len(nodes), func(i int) string { return e.Nodes.Name(nodes[i]) })
}
