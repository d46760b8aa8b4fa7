package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
	"github.com/ssld/ssld/sidecar/internal/run"
)

func (a *App) diffCommand() *cobra.Command {
	var (
		target targetFlags
		asJSON bool
		limit  uint
	)
	command := &cobra.Command{
		Use:   "diff JOB DRAFT [OTHER]",
		Short: "Compare a draft with the stored plan, or with another draft",
		Long: "Diff lists the moves that lead from the stored plan to the draft, or from DRAFT to OTHER, and how each penalty changes.\n" +
			"It writes nothing, and exits with 0 whether or not the two differ.",
		Example: "  ssld diff exams proposed\n  ssld diff exams compact spread",
		RunE: func(command *cobra.Command, args []string) error {
			names := 1 // of the job, which has none if flags describe it
			if len(args) == 1 || target.describes(command) {
				names = 0
			}
			job, file, err := target.resolve(command, args[:names])
			if args = args[names:]; err != nil || len(args) > 2 {
				return cmp.Or(err, usagef("name one draft or two"))
			}
			ctx := command.Context()
			return a.withStore(ctx, target.connection, file.Neo4j, func(store Database) (err error) {
				var drafts [2]*run.Draft
				for i, name := range args {
					if drafts[2-len(args)+i], err = run.LoadDraft(ctx, store, job.Name, name, ""); err != nil {
						return err
					}
				}
				input, err := a.loadWhole(ctx, store, job)
				if err != nil {
					return err
				}
				c, err := run.Compare(input.Model, drafts[0], drafts[1])
				if err != nil {
					return err
				}
				report := newDiffReport(job, drafts[1].Draft, c, int(limit))
				if drafts[0] != nil {
					report.From = args[0]
				}
				return a.print(report, asJSON)
			})
		},
	}
	target.addTo(command, a.Adapter.Defaults)
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) < 1 || len(args) > 3 {
			return errors.New("name a job and one or two of its drafts, as in: ssld diff exams proposed")
		}
		return nil
	}
	addJSONFlag(command, &asJSON)
	command.Flags().UintVar(&limit, "limit", movesInJSON, "most moves to list; all are counted")
	return command
}

// A DiffReport is the result of diff.
type DiffReport struct {
	Job string `json:"job"`
	// From is "" for the stored plan. The ID and the verdict are those of Draft.
	From  string `json:"from,omitempty"`
	Draft string `json:"draft"`
	ID    string `json:"id"`
	verdict
	Before         planFigures         `json:"before"`
	After          planFigures         `json:"after"`
	PenaltyChanges sidecar.PenaltySums `json:"penalty_changes,omitzero"`
	Changed        int                 `json:"changed"`
	Moves          []moveReport        `json:"moves"`
	MovesTruncated bool                `json:"moves_truncated"`

	moveCount    int
	hasDurations bool
}

func newDiffReport(job sidecar.Job, draft sidecar.Draft, c *run.Comparison, limit int) DiffReport {
	return DiffReport{
		Job: job.Name, Draft: draft.Draft, ID: draft.ID, verdict: newVerdict(c.WhyNot), Before: newPlanFigures(c.Before), After: newPlanFigures(c.After),
		PenaltyChanges: c.PenaltyChanges(), Changed: c.Changed, Moves: listMovesUpTo(c.Moves, limit), MovesTruncated: len(c.Moves) > limit,
		moveCount: len(c.Moves), hasDurations: job.HasDurations(),
	}
}

func (r DiffReport) text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: the draft %s (id %s) %s\n", r.Job, r.Draft, r.ID, r.words())
	fmt.Fprintf(&text, "%s: %s\n%s: %s\n", cmp.Or(r.From, "stored"), r.Before.words(r.hasDurations), r.Draft, r.After.words(r.hasDurations))
	for _, name := range r.PenaltyChanges.Names() {
		fmt.Fprintf(&text, "  %s: %s -> %s\n", name, amount.Format(r.Before.Penalties[name]), amount.Format(r.After.Penalties[name]))
	}
	fmt.Fprintf(&text, "changed: %s\n%s", counted(r.Changed, "node"), moveLinesUpTo(r.Moves, r.moveCount, len(r.Moves)))
	return text.String()
}
