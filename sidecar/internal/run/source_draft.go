package run

import (
	"cmp"
	"context"
	"fmt"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// A Draft is one with its plan. It is the source of publish.
type Draft struct {
	sidecar.Draft
	whole *sidecar.WholePlan
}

func (d *Draft) open(_ context.Context, _ sidecar.Store, _ *plan.Model, run *sidecar.Run) error {
	run.Mode, run.Draft, run.Publishes = sidecar.ModePublish, d.Draft.Draft, d.ID
	return nil
}

func (d *Draft) match(model *plan.Model) (*asked, error) {
	if err := model.CheckSlotTimes(d.whole.SlotTimes); err != nil {
		return nil, &OutgrownError{fmt.Sprintf("a slot has been given another time since the draft was saved: %v", err), "Make a new draft"}
	}
	a, match, err := matchEntries(model, d.Run, d.whole.Entries)
	if err == nil && match.EditedCount > 0 {
		a.stale = &OutgrownError{
			"stored values have changed since the draft was saved: " + plan.List("; ", 3, match.EditedCount, func(i int) string { return match.Edited[i] }),
			"Make a new draft, or give --overwrite to replace those values",
		}
	}
	return a, err
}

// An OutgrownError refuses a saved plan for what has changed since, other than a fault.
type OutgrownError struct{ Reason, advice string }

func (e *OutgrownError) Error() string { return e.Reason + ". Nothing was written. " + e.advice }

// matchEntries is Source.match for the entries of a plan that a run has made.
func matchEntries(model *plan.Model, maker sidecar.Run, entries []sidecar.PlanEntry) (*asked, plan.Match, error) {
	match, err := model.WithEntries(entries)
	if job := model.Job; maker.Key != job.Nodes.Key || maker.Write.Property != job.Write.Property {
		err = fmt.Errorf("the plan was made with nodes.key %q and write.property %q, and the job now has %q and %q", maker.Key, maker.Write.Property, job.Nodes.Key, job.Write.Property)
	}
	if err != nil {
		return nil, match, &OutgrownError{err.Error(), "Set the job back, or make a new plan"}
	}
	a := &asked{
		Plan:   match.Plan,
		advice: func(bool) string { return "Make a new plan, or give --repair to move as few nodes as it takes" },
		locate: func(fault coloring.Fault, message string) string {
			if fault.Kind == coloring.Uncolored {
				return cmp.Or(match.Lost[fault.Node], model.Nodes.Name(fault.Node)+" has joined the job since, and has no color")
			}
			return message
		},
	}
	if match.Gone != nil {
		a.warnings = []string{"passed over nodes that have left the job: " + plan.ListKeys(match.Gone)}
	}
	return a, match, nil
}
