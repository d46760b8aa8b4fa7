package coloring

import (
	"errors"

	"github.com/ssld/ssld/coloring/internal/rename"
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
func Rename(problem Problem, plan, stored Coloring) (Coloring, error) {
	if err := problem.validate(plan, stored); err != nil {
		return nil, err
	}
	if !Valid(problem, plan) {
		return nil, errors.New("only a valid plan can be renamed")
	}
	if stored == nil {
		stored = make(Coloring, len(plan))
	}
	listed, err := problem.withForbiddenAsLists(plan, stored)
	if err != nil {
		return nil, err
	}
	translated, err := listed.forRenaming().translateWithinLimit()
	if err != nil {
		return nil, err
	}
	renamed := Coloring(view[Color](rename.Toward(translated, view[int32](plan), view[int32](stored))))
	return renamed, verify(problem, renamed)
}
