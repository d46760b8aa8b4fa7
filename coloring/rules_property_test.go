package coloring_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssld/ssld/coloring"
)

var seedFactor = flag.Uint64("seed-factor", 1, "how many times the usual number of problems the property tests of rules and schedules try")

// A rank orders plans by a whole number, and then by their penalty.
type rank struct {
	first   int
	penalty float64
}

func (a rank) below(b rank) bool {
	return a.first < b.first || a.first == b.first && a.penalty < b.penalty-1e-9
}

func (r ruled) lowest(plans []coloring.Coloring, first func(coloring.Coloring) int) rank {
	best := rank{first: math.MaxInt}
	for _, plan := range plans {
		if value := first(plan); value <= best.first {
			if candidate := (rank{value, r.penalty(plan)}); candidate.below(best) {
				best = candidate
			}
		}
	}
	return best
}

func TestRulesAgreeWithBruteForce(t *testing.T) {
	const shards = 2
	problems := 3000 * *seedFactor
	for shard := range uint64(shards) {
		t.Run(fmt.Sprint(shard), func(t *testing.T) {
			t.Parallel()
			infeasible := uint64(0)
			for seed := shard; seed < problems; seed += shards {
				problem := randomRuled(seed)
				plans := slices.Collect(problem.plans)
				if len(plans) == 0 {
					infeasible++
				}
				if err := compareRuled(t.Context(), problem, plans, seed); err != nil {
					t.Fatalf("seed %d: %v\nfor %v", seed, err, problem)
				}
			}
			if share := infeasible * shards * 100 / problems; share < 10 || share > 50 {
				t.Errorf("%d%% of the problems have no plan, which is no fair mix", share)
			}
		})
	}
}

// compareRuled holds Check, Solve, Repair and Rename against the list of all plans that keep the rules.
func compareRuled(ctx context.Context, r ruled, plans []coloring.Coloring, seed uint64) error {
	random, given := rand.New(rand.NewPCG(seed, 9)), r.Stored
	if random.IntN(2) == 0 {
		given = r.randomColors(random)
	}
	if err := r.checkChecker(random, given, plans); err != nil {
		return err
	}
	options := coloring.Options{Attempts: 200, Seed: seed, Workers: 1}
	repaired, repairErr := coloring.Repair(ctx, r.Problem, given, options)
	if random.IntN(4) == 0 {
		options.Start = given
	}
	solved, solveErr := coloring.Solve(ctx, r.Problem, options)
	valid := slices.DeleteFunc(slices.Clone(plans), func(plan coloring.Coloring) bool { return !r.withinChanges(plan) })
	if len(valid) == 0 {
		return errors.Join(r.checkFailure(solveErr, plans), r.checkFailure(repairErr, plans))
	}
	if err := errors.Join(solveErr, repairErr); err != nil {
		return err
	}
	best := r.lowest(valid, r.colorCost)
	if err := errors.Join(r.checkResult(solved, best), r.checkResult(repaired, best)); err != nil {
		return err
	}
	if !solved.Optimal || best.below(rank{r.colorCost(solved.Coloring), solved.Penalty}) {
		return fmt.Errorf("the best is %v, and Solve gave %+v", best, solved)
	}
	if err := r.checkRepair(given, repaired.Coloring, valid); err != nil {
		return err
	}
	plan := valid[random.IntN(len(valid))]
	renamed, err := coloring.Rename(r.Problem, plan, given)
	if err != nil || !r.keepsRules(renamed) || !r.withinChanges(renamed) ||
		(rank{r.colorCost(plan), r.penalty(plan)}).below(rank{r.colorCost(renamed), r.penalty(renamed)}) {
		return fmt.Errorf("renaming %v toward %v gave %v: %w", plan, given, renamed, err)
	}
	return nil
}

// checkChecker holds Valid and PenaltySums against the test's reading, on broken colorings and on a few plans.
func (r ruled) checkChecker(random *rand.Rand, given coloring.Coloring, plans []coloring.Coloring) error {
	samples := []coloring.Coloring{given}
	for range 5 {
		if samples = append(samples, r.randomColors(random)); len(plans) > 0 {
			samples = append(samples, plans[random.IntN(len(plans))])
		}
	}
	for _, colors := range samples {
		if coloring.Valid(r.Problem, colors) != (r.keepsRules(colors) && r.withinChanges(colors)) {
			return fmt.Errorf("the checker is wrong about %v", colors)
		}
		if !r.allExist(colors) {
			continue
		}
		if got, want := r.PenaltySums(colors), r.penaltySums(colors); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			return fmt.Errorf("%v costs %v, not %v", colors, want, got)
		}
	}
	return nil
}

// checkFailure wants a proof if there are no plans, and otherwise the plan that moves the fewest nodes, with its changes.
func (r ruled) checkFailure(err error, plans []coloring.Coloring) error {
	noPlan, ok := errors.AsType[*coloring.NoPlanError](err)
	if !ok || noPlan.Infeasible() != (len(plans) == 0) {
		return fmt.Errorf("%d plans keep the rules, and the error is: %w", len(plans), err)
	}
	if len(plans) == 0 {
		return nil
	}
	fewest := r.lowest(plans, func(plan coloring.Coloring) int { return moved(r.Stored, plan) }).first
	if noPlan.Changes != r.touched(noPlan.Nearest) || !r.keepsRules(noPlan.Nearest) || moved(r.Stored, noPlan.Nearest) != fewest {
		return fmt.Errorf("the nearest plan needs %d changes, and %v came with: %w", fewest, noPlan.Nearest, err)
	}
	return nil
}

// checkResult holds each figure of a result against the best rank.
func (r ruled) checkResult(result coloring.Result, best rank) error {
	colors := result.Coloring
	right := r.keepsRules(colors) && r.withinChanges(colors) && math.Abs(result.Penalty-r.penalty(colors)) < 1e-9
	if r.Minimize == coloring.LeastPenalty {
		right = right && result.Cost == int(result.Penalty) && float64(result.LowerBound) <= best.penalty+1e-9 &&
			(!result.Optimal || !best.below(rank{0, result.Penalty}))
	} else {
		right = right && result.Cost == r.colorCost(colors) && result.LowerBound <= best.first && (!result.Optimal || result.Cost == best.first)
	}
	if !right {
		return fmt.Errorf("the best is %v, and the result %+v", best, result)
	}
	return nil
}

// checkRepair wants the fewest changes and then the least penalty, among the plans that need no new color.
func (r ruled) checkRepair(given, repaired coloring.Coloring, valid []coloring.Coloring) error {
	if r.keepsRules(given) && r.withinChanges(given) && !slices.Equal(repaired, given) {
		return fmt.Errorf("the valid plan %v became %v", given, repaired)
	}
	existing := slices.DeleteFunc(slices.Clone(given), func(color coloring.Color) bool { return color == 0 || int(color) > r.colors })
	if len(existing) == 0 || r.Minimize != coloring.LeastPenalty && r.MaxColors > 0 && r.MaxColors < len(r.Palette) {
		return nil // it is solved afresh, or has to choose which of its colors to keep
	}
	opensColor := func(plan coloring.Coloring) bool {
		return r.Minimize == coloring.Span && r.highest(plan) > r.highest(given) ||
			r.Minimize == coloring.Count && slices.ContainsFunc(plan, func(color coloring.Color) bool { return !slices.Contains(existing, color) })
	}
	changes := func(plan coloring.Coloring) int { return moved(given, plan) }
	best := r.lowest(slices.DeleteFunc(slices.Clone(valid), opensColor), changes)
	// A schedule ends later, with the fewest changes of all, if it must or if its only faults are new nodes that do not fit in.
	if r.Minimize == coloring.Span && slices.ContainsFunc(r.Durations, func(duration int) bool { return duration != 1 }) {
		onlyNewNodes := true
		for fault := range coloring.Check(r.Problem, given) {
			onlyNewNodes = onlyNewNodes && fault.Kind == coloring.Uncolored
		}
		fewest := r.lowest(valid, changes)
		if best.first == math.MaxInt && r.MaxChanges == nil || onlyNewNodes && best.first > 0 && fewest.first == 0 {
			best, opensColor = fewest, func(plan coloring.Coloring) bool {
				return slices.ContainsFunc(valid, func(other coloring.Coloring) bool {
					return r.highest(other) < r.highest(plan) && !fewest.below(rank{changes(other), r.penalty(other)})
				})
			}
		}
	}
	if got := (rank{moved(given, repaired), r.penalty(repaired)}); best.first < math.MaxInt && (opensColor(repaired) || best.below(got)) {
		return fmt.Errorf("%v became %v, with the changes and the penalty %v; %v would do", given, repaired, got, best)
	}
	return nil
}
