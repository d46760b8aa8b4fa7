package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/run"
)

func (a *App) checkCommand() *cobra.Command {
	var (
		target targetFlags
		asJSON bool
		limit  uint
		draft  string
	)
	command := &cobra.Command{
		Use:     "check [JOB]",
		Short:   "Look for faults in the stored plan, whoever wrote it",
		Long:    "Check lists what is broken in the stored plan, and exits with 3 if anything is. It writes nothing.",
		Example: "  ssld check exams\n  ssld check --label Exam --relationship CLASHES_WITH --property slot",
		RunE: func(command *cobra.Command, args []string) error {
			job, file, err := target.resolve(command, args)
			if err != nil {
				return err
			}
			return a.withStore(command.Context(), target.connection, file.Neo4j, func(store Database) error {
				input, err := a.read(command.Context(), job, func(ctx context.Context) (*run.Input, error) {
					if !command.Flags().Changed("draft") {
						return run.Audit(ctx, store, job, run.AuditOptions{})
					}
					view, job, err := showDraft(ctx, store, job, draft)
					if err != nil {
						return nil, err
					}
					return run.Load(ctx, view, job)
				})
				if err != nil {
					return err
				}
				report := NewCheckReport(input.Model, int(limit))
				if err := a.print(report, asJSON); err != nil || report.Valid {
					return err
				}
				if draft != "" {
					return &exitError{exitNoPlan, fmt.Errorf("the draft has %s: ssld publish with --repair fixes it, or says what is in the way", counted(report.FaultCount, "fault"))}
				}
				return &exitError{exitNoPlan, fmt.Errorf("the stored plan has %s: ssld run with --mode repair fixes it, or says what is in the way", counted(report.FaultCount, "fault"))}
			})
		},
	}
	target.addTo(command, a.Adapter.Defaults)
	addJSONFlag(command, &asJSON)
	addShownDraftFlag(command, &draft)
	command.Flags().UintVar(&limit, "limit", 100, "most faults to list; all are counted")
	return command
}

// A CheckReport is the result of check.
type CheckReport struct {
	Job        string              `json:"job"`
	Valid      bool                `json:"valid"`
	Nodes      int                 `json:"nodes"`
	Conflicts  int                 `json:"conflicts"`
	Colors     int                 `json:"colors"`
	Highest    int                 `json:"highest_color"`
	End        string              `json:"end,omitempty"`
	Penalty    *float64            `json:"penalty,omitempty"`
	Penalties  sidecar.PenaltySums `json:"penalties,omitzero"`
	FaultCount int                 `json:"fault_count"`
	Faults     []plan.Fault        `json:"faults"`
	Warnings   []string            `json:"warnings,omitempty"`

	hasDurations bool
}

// NewCheckReport counts all faults of the stored plan, and lists up to limit.
func NewCheckReport(input *plan.Model, limit int) CheckReport {
	figures := input.Figures()
	report := CheckReport{
		Job: input.Job.Name, Nodes: figures.Nodes, Conflicts: figures.Conflicts,
		Colors: figures.Colors, Faults: []plan.Fault{}, Warnings: input.Warnings, Penalties: input.StoredPenalties(),
		Highest: figures.Highest, End: figures.End.OrEmpty(), hasDurations: input.Problem.Durations != nil,
	}
	report.Penalty = report.Penalties.TotalOrNil()
	for fault := range input.Faults() {
		if report.FaultCount++; report.FaultCount <= limit {
			report.Faults = append(report.Faults, fault)
		}
	}
	report.Valid = report.FaultCount == 0
	return report
}

func (r CheckReport) text() string {
	verdict := "valid"
	if !r.Valid {
		verdict = "broken"
	}
	colors := extent(r.Colors, r.Highest, r.End, r.hasDurations)
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s, %s on %s with %s\n", r.Job, verdict, colors, counted(r.Nodes, "node"), counted(r.Conflicts, "conflict"))
	text.WriteString(penaltyLine(nil, r.Penalties))
	for _, fault := range r.Faults {
		fmt.Fprintf(&text, "  %s\n", fault.Message)
	}
	if rest := r.FaultCount - len(r.Faults); rest > 0 {
		fmt.Fprintf(&text, "  and %d more\n", rest)
	}
	return text.String()
}
