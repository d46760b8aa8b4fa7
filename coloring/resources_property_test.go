package coloring_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

// A census is what brute force finds of a problem.
type census struct {
	// valid holds the plans that keep all rules, of which best ranks lowest, and sound counts those that break at most the limit on changes.
	valid []coloring.Plan
	best  rank
	sound int
	// drawn is any plan at all.
	drawn coloring.Plan
}

// count holds the checker against the oracle on a sample of the plans as it goes.
func (r resourced) count(random *rand.Rand) (c census, err error) {
	c.best = rank{first: math.MaxInt}
	seen := 0
	for assignment := range r.assignments {
		bare, colors := r.bare(assignment), slices.Repeat(coloring.Coloring{1}, r.Graph.Nodes())
		for node := 0; node < len(colors); {
			read := reading{r, coloring.Plan{Coloring: slices.Clone(colors), Assignment: assignment}, bare}
			sound, penalty := read.judge()
			if seen++; random.IntN(seen) == 0 {
				c.drawn = read.Plan
			}
			valid := sound && read.withinChanges()
			if random.IntN(20) == 0 {
				if p := r.With(assignment); coloring.Valid(p, colors) != valid || sound && math.Abs(p.Penalty(colors)-penalty) > 1e-9 {
					return c, fmt.Errorf("%v is valid: %v, and costs %v, but the checker finds %+v and %v", read.Plan, valid, penalty, slices.Collect(coloring.Check(p, colors)), p.Penalty(colors))
				}
			}
			if sound {
				c.sound++
			}
			if valid {
				if c.valid = append(c.valid, read.Plan); read.rank(penalty).below(c.best) {
					c.best = read.rank(penalty)
				}
			}
			for node = 0; node < len(colors) && int(colors[node]) == r.MaxColors; node++ {
				colors[node] = 1
			}
			if node < len(colors) {
				colors[node]++
			}
		}
	}
	return c, nil
}

// A resourceTally counts how the searches did where they promise nothing.
type resourceTally struct{ problems, infeasible, proved, missed, repairs, longRepairs int }

func TestResourcesAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	var tally resourceTally
	for seed := range 400 * *seedFactor {
		problem := randomResourced(seed)
		if err := problem.compare(t.Context(), seed, &tally); err != nil {
			t.Fatalf("seed %d: %v\nfor %+v", seed, err, problem.Problem)
		}
	}
	t.Logf("%+v", tally)
	if share := 100 * tally.infeasible / tally.problems; share < 10 || share > 50 {
		t.Errorf("%d%% of the problems have no plan, which is no fair mix", share)
	}
	if 100*tally.proved < 75*tally.problems || 100*tally.missed > tally.problems || 100*tally.longRepairs > 3*tally.repairs {
		t.Errorf("too few proofs, or too many best plans or least repairs were missed: %+v", tally)
	}
}

func (r resourced) compare(ctx context.Context, seed uint64, tally *resourceTally) error {
	random := rand.New(rand.NewPCG(seed, 7))
	c, err := r.count(random)
	if err != nil {
		return err
	}
	tally.problems++
	options := coloring.Options{Attempts: 10, Seed: seed, Workers: 1}
	if random.IntN(3) == 0 {
		options.Start = c.drawn.Coloring
	}
	solved, solveErr := coloring.Solve(ctx, r.With(c.drawn.Assignment), options)
	repaired, repairErr := coloring.Repair(ctx, r.With(c.drawn.Assignment), c.drawn.Coloring, options)
	for _, err := range []error{solveErr, repairErr} {
		if noPlan, is := errors.AsType[*coloring.NoPlanError](err); err != nil && (!is || noPlan.Infeasible() && c.sound > 0) {
			return fmt.Errorf("%d plans keep the rules, yet: %w", c.sound, err)
		}
	}
	if noPlan, failed := errors.AsType[*coloring.NoPlanError](solveErr); failed {
		tally.infeasible, tally.proved, tally.missed = tally.infeasible+1, tally.proved+oneIf(noPlan.Infeasible()), tally.missed+oneIf(len(c.valid) > 0)
		return nil
	}
	reached, err := r.checkResourced(solved, c)
	if tally.proved, tally.missed = tally.proved+oneIf(solved.Optimal), tally.missed+oneIf(c.best.below(reached)); err != nil {
		return err
	}
	if err := errors.Join(r.checkRenaming(solved.Plan(), c.drawn), r.checkMoves(solved.Plan(), c, random.IntN(r.Graph.Nodes()))); err != nil || repairErr != nil {
		tally.missed += oneIf(repairErr != nil)
		return err
	}
	if _, err := r.checkResourced(repaired, c); err != nil {
		return fmt.Errorf("repair of %v: %w", c.drawn, err)
	}
	if r.Minimize == coloring.LeastPenalty && len(r.Assign) > 0 && r.MaxChanges == nil { // where only the changes count
		tally.repairs++
		tally.longRepairs += oneIf(slices.ContainsFunc(c.valid, func(plan coloring.Plan) bool { return distance(plan, c.drawn) < distance(repaired.Plan(), c.drawn) }))
	}
	return nil
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// distance counts the changes of color a hundred times, and the nodes whose resources change once.
func distance(a, b coloring.Plan) (sum int) {
	for node, color := range a.Coloring {
		moved := false
		for kind := range a.Assignment {
			moved = moved || !slices.EqualFunc(a.Assignment[kind][node], b.Assignment[kind][node], func(p, q coloring.Part) bool { return p.Resource == q.Resource })
		}
		sum += 100*oneIf(color != b.Coloring[node]) + oneIf(moved)
	}
	return sum
}

// checkResourced holds a result's plan, its penalty, its bound and its claim to be optimal against brute force.
func (r resourced) checkResourced(result coloring.Result, c census) (rank, error) {
	read := reading{r, result.Plan(), r.bare(result.Assignment)}
	sound, penalty := read.judge()
	reached, least := read.rank(penalty), float64(c.best.first)
	if r.Minimize == coloring.LeastPenalty {
		least = c.best.penalty
	}
	switch {
	case !sound || !read.withinChanges() || math.Abs(result.Penalty-penalty) > 1e-9:
		return reached, fmt.Errorf("%v keeps the rules: %v, and costs %v and not %v", read.Plan, sound, penalty, result.Penalty)
	case float64(result.LowerBound) > least:
		return reached, fmt.Errorf("the bound is %d, above %v", result.LowerBound, c.best)
	case result.Optimal && (reached.first > c.best.first || r.Minimize == coloring.LeastPenalty && c.best.below(reached)):
		return reached, fmt.Errorf("%v is called optimal, above %v", reached, c.best)
	}
	return reached, nil
}

func (r resourced) checkRenaming(plan, stored coloring.Plan) error {
	renamed, err := coloring.RenamePlan(r.Problem, plan, stored)
	if err == nil && (r.BetterPlan(plan, renamed) || len(r.Assign) > 0 && distance(renamed, stored) > distance(plan, stored)) {
		return fmt.Errorf("toward %v, %v is renamed to %v", stored, plan, renamed)
	}
	return err
}

// checkMoves requires a move to be possible exactly if some valid plan differs from one in that node alone.
func (r resourced) checkMoves(plan coloring.Plan, c census, node int) error {
	if r.MaxChanges != nil { // under which the first resource that is free need not be the stored one
		return nil
	}
	for move := range coloring.Moves(r.With(plan.Assignment), plan.Coloring, node, []coloring.Color{1, 2, 3}) {
		exists := slices.ContainsFunc(c.valid, func(other coloring.Plan) bool {
			same := other.Coloring[node] == move.Color
			for i := range other.Coloring {
				for kind := range other.Assignment {
					same = same && (i == node || slices.Equal(other.Assignment[kind][i], plan.Assignment[kind][i]))
				}
				same = same && (i == node || other.Coloring[i] == plan.Coloring[i])
			}
			return same
		})
		if exists != move.Possible() {
			return fmt.Errorf("in %v, node %d can take color %d: %v, yet the move is %+v", plan, node, move.Color, exists, move)
		}
	}
	return nil
}
