package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
	"github.com/ssld/ssld/sidecar/internal/run"
)

func (a *App) draftsCommand() *cobra.Command {
	var (
		target targetFlags
		asJSON bool
		doomed string
		wait   time.Duration
	)
	command := &cobra.Command{
		Use:     "drafts [JOB]",
		Short:   "List a job's drafts, or delete one",
		Long:    "Drafts lists each with its figures, and says whether it still holds: whether publish would write it as it is.",
		Example: "  ssld drafts exams\n  ssld drafts exams --delete compact",
		RunE: func(command *cobra.Command, args []string) error {
			job, file, err := target.resolve(command, args)
			if err != nil {
				return err
			}
			ctx := command.Context()
			return a.withStore(ctx, target.connection, file.Neo4j, func(store Database) error {
				report := DraftsReport{Job: job.Name, Drafts: []draftReport{}, hasDurations: job.HasDurations()}
				if !command.Flags().Changed("delete") {
					if err := a.listDrafts(ctx, store, job, &report); err != nil {
						return err
					}
					return a.print(report, asJSON)
				}
				draft, err := run.FindDraft(ctx, store, job.Name, doomed, "")
				if err == nil {
					err = a.awaitLease(ctx, store, file, job, wait, nil, func(ctx context.Context, lease sidecar.Lease) error { return store.DeleteDraft(ctx, lease, draft.ID) })
				}
				if report.Deleted = doomed; err != nil {
					return err
				}
				return a.print(report, asJSON)
			})
		},
	}
	target.addTo(command, a.Adapter.Defaults)
	addJSONFlag(command, &asJSON)
	command.Flags().StringVar(&doomed, "delete", "", "delete the draft of this `name`, and list none")
	addWaitFlag(command, &wait)
	return command
}

// A DraftsReport is the result of drafts.
type DraftsReport struct {
	Job     string        `json:"job"`
	Drafts  []draftReport `json:"drafts"`
	Deleted string        `json:"deleted,omitempty"`

	hasDurations bool
}

type draftReport struct {
	Name    string    `json:"name"`
	ID      string    `json:"id"`
	SavedAt time.Time `json:"saved_at"`
	planFigures
	Changed int `json:"changed"`
	verdict
}

// planFigures are those of a stored plan or a draft.
type planFigures struct {
	Colors    int                 `json:"colors"`
	Highest   int                 `json:"highest_color"`
	End       string              `json:"end,omitempty"`
	Penalty   *float64            `json:"penalty,omitempty"`
	Penalties sidecar.PenaltySums `json:"penalties,omitzero"`
}

func newPlanFigures(run sidecar.Run) planFigures {
	return planFigures{run.Colors, run.Highest, run.End.OrEmpty(), run.Penalties.TotalOrNil(), run.Penalties}
}

func (f planFigures) words(hasDurations bool) string {
	text := extent(f.Colors, f.Highest, f.End, hasDurations)
	if f.Penalty != nil {
		text += " and penalty " + amount.Format(*f.Penalty)
	}
	return text
}

type verdict struct {
	Holds  bool   `json:"holds"`
	Reason string `json:"reason,omitempty"`
}

func newVerdict(whyNot string) verdict { return verdict{whyNot == "", whyNot} }

func (v verdict) words() string {
	if v.Holds {
		return "holds"
	}
	return "no longer holds: " + v.Reason
}

func (a *App) listDrafts(ctx context.Context, store Database, job sidecar.Job, report *DraftsReport) error {
	drafts, err := store.Drafts(ctx, job.Name)
	if err != nil || len(drafts) == 0 {
		return err
	}
	input, err := a.loadWhole(ctx, store, job)
	if err != nil {
		return err
	}
	for _, listed := range drafts {
		var whyNot string
		switch draft, err := run.ReadDraft(ctx, store, listed); {
		case errors.Is(err, sidecar.ErrNoDraft):
			continue
		case errors.Is(err, sidecar.ErrUnavailable) || ctx.Err() != nil:
			return err
		case err != nil:
			whyNot = err.Error()
		default:
			whyNot = draft.WhyNot(input.Model)
		}
		report.Drafts = append(report.Drafts, draftReport{listed.Draft, listed.ID, listed.FinishedAt, newPlanFigures(listed.Run), listed.Changed, newVerdict(whyNot)})
	}
	return nil
}

func (r DraftsReport) text() string {
	if r.Deleted != "" {
		return fmt.Sprintf("%s: deleted the draft %s\n", r.Job, r.Deleted)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", r.Job, counted(len(r.Drafts), "draft"))
	for _, d := range r.Drafts {
		age := sidecar.Length(max(time.Since(d.SavedAt), 0).Round(time.Minute))
		fmt.Fprintf(&text, "  %s (id %s, %v old): %s, changes %s, %s\n", d.Name, d.ID, age, d.planFigures.words(r.hasDurations), counted(d.Changed, "node"), d.verdict.words())
	}
	return text.String()
}
