package coloring

import (
	"errors"

	"github.com/ssld/ssld/coloring/internal/rename"
	"github.com/ssld/ssld/coloring/internal/solver"
)

// Rename returns a valid plan brought as close to stored as it can be without getting worse. Stored may be broken or
// incomplete.
//
// The classes get the colors, among the lowest that the constraints permit, with which the most nodes keep theirs;
// under gaps, where classes cannot trade colors, the plan may be mirrored. Then, unless the plan is balanced, each
// node that is free to take its stored color does.
//
// With rules or penalties, each of those steps is taken only if the plan stays valid and its penalty does not rise.
//
// Its time grows in step with the conflicts and the allowed lists. For that, the choice of colors is bounded in counted
// work, and with many hundreds of classes that compete for the same colors it may fall short of the best.
//
// A problem with Assign needs RenamePlan.
func Rename(problem Problem, plan, stored Coloring) (Coloring, error) {
	if len(problem.Assign) > 0 {
		return nil, errors.New("a coloring cannot be renamed apart from its resources: use RenamePlan")
	}
	renamed, err := RenamePlan(problem, Plan{Coloring: plan}, Plan{Coloring: stored})
	return renamed.Coloring, err
}

// RenamePlan is Rename for any problem. With resources or changeovers, classes keep their colors, and each node that is free to
// takes its stored color and its stored resources.
func RenamePlan(problem Problem, plan, stored Plan) (Plan, error) {
	problem = problem.With(plan.Assignment)
	if err := problem.validate(plan.Coloring, stored.Coloring); err != nil {
		return Plan{}, err
	}
	if !Valid(problem, plan.Coloring) {
		return Plan{}, errors.New("only a valid plan can be renamed")
	}
	if stored.Coloring == nil {
		stored.Coloring = make(Coloring, len(plan.Coloring))
	}
	listed, err := problem.withForbiddenAsLists(plan.Coloring, stored.Coloring)
	if err != nil {
		return Plan{}, err
	}
	translated, err := listed.forRenaming().translateWithinLimit()
	if err != nil {
		return Plan{}, err
	}
	var renamed Plan
	if problem.hasResources() {
		near := solver.Toward(translated, plan.translate(), stored.translate())
		renamed = Plan{view[Color](near.Colors), translateBack(near.Assignment)}
	} else {
		renamed.Coloring = view[Color](rename.Toward(translated, view[int32](plan.Coloring), view[int32](stored.Coloring)))
	}
	return renamed, verify(problem.With(renamed.Assignment), renamed.Coloring)
}
