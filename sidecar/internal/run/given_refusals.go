package run

import (
	"fmt"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// A refusal spells out maxReasons of its reasons, and a FaultsError keeps maxFaults.
const maxReasons, maxFaults = 20, 1000

// A FaultsError refuses a source's plan that breaks the job's rules.
type FaultsError struct {
	// Faults has the first of the Count that there are.
	Faults []plan.Fault
	Count  int
	advice string
}

func (e *FaultsError) Error() string {
	list := indented(e.Count, func(i int) string { return e.Faults[i].Message })
	return fmt.Sprintf("the plan breaks the job's rules, and nothing was written:\n%s%s", list, e.advice)
}

// indented lists the first items on a line each, and counts the rest.
func indented(count int, item func(int) string) string {
	return "  " + plan.List("\n  ", maxReasons, count, item) + "\n"
}

// refuse returns a *FaultsError if a plan has any faults. Those of a partial one are among the nodes that have a color, so
// no choice for the others can cure them.
func (a *asked) refuse(p plan.Plan, partial, repairing bool) error {
	problem, refusal := p.Problem, &FaultsError{advice: a.advice(repairing)}
	if partial {
		problem.MaxChanges, problem.ChangesPer = nil, nil // which would count the nodes without a color
	}
	for fault := range coloring.Check(problem, p.Coloring) {
		if p.Repeats(fault) || partial && (fault.Kind == coloring.Uncolored || fault.Kind == coloring.Unassigned || fault.Kind == coloring.ShortChangeover) {
			continue
		}
		if refusal.Count++; refusal.Count <= maxFaults {
			refusal.Faults = append(refusal.Faults, plan.Fault{Kind: fault.Kind, Message: a.locate(fault, p.Describe(fault))})
		}
	}
	if refusal.Count == 0 {
		return nil
	}
	return refusal
}
