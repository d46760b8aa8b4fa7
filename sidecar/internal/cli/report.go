package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// A report is a command's result. Its JSON form is a public interface: fields are added, never renamed or removed.
type report interface {
	text() string
}

func addJSONFlag(command *cobra.Command, asJSON *bool) {
	command.Flags().BoolVar(asJSON, "json", false, "print the result as one JSON object")
}

func (a *App) print(result report, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(a.Stdout).Encode(result)
	}
	_, err := io.WriteString(a.Stdout, result.text())
	return err
}

// summary is what run and color both report.
type summary struct {
	Nodes     int `json:"nodes"`
	Conflicts int `json:"conflicts"`
	Colors    int `json:"colors"`
	Highest   int `json:"highest_color"`
	// End is that of a plan in real time.
	End string `json:"end,omitempty"`
	// Penalty is nil unless there are penalties and a plan.
	Penalty *float64 `json:"penalty,omitempty"`
	// Minimize says whether LowerBound and Optimal are about Colors, Highest or Penalty.
	Minimize     coloring.Objective `json:"minimize,omitempty"`
	LowerBound   int                `json:"lower_bound"`
	Optimal      bool               `json:"optimal"`
	Seconds      float64            `json:"seconds"`
	SolveSeconds float64            `json:"solve_seconds"`
	Route        string             `json:"route,omitempty"`
	RouteFeature string             `json:"route_feature,omitempty"`
	Error        string             `json:"error,omitempty"`
	Unplaced     []sidecar.Value    `json:"unplaced,omitempty"`
	Warnings     []string           `json:"warnings,omitempty"`

	// hasDurations makes the text give the span alone, since the number of different starts tells nothing.
	hasDurations bool
}

// text is empty after a failure, whose one message goes to standard error.
func (s summary) text() string {
	if s.Error != "" {
		return ""
	}
	var proof string
	switch {
	case s.Optimal:
		proof = "optimal"
	case s.End != "" && s.Minimize == coloring.Span:
		proof = "not proved optimal"
	case s.Minimize != coloring.LeastPenalty:
		proof = fmt.Sprintf("at least %d needed", s.LowerBound)
	case s.LowerBound == 0:
		proof = "not proved optimal"
	default:
		proof = fmt.Sprintf("at least %d", s.LowerBound)
	}
	colors := extent(s.Colors, s.Highest, s.End, s.hasDurations && s.Minimize != coloring.Count)
	if !s.hasDurations && s.Minimize == coloring.Span {
		colors += fmt.Sprintf(" up to %d", s.Highest)
	}
	result, joint := fmt.Sprintf("%s (%s)", colors, proof), "in"
	if s.End != "" {
		joint = "and"
	}
	if s.Penalty != nil && s.Minimize == coloring.LeastPenalty {
		result = fmt.Sprintf("penalty %s (%s) %s %s", amount.Format(*s.Penalty), proof, joint, colors)
	} else if s.Penalty != nil {
		result += " and penalty " + amount.Format(*s.Penalty)
	}
	return fmt.Sprintf("%s for %s with %s, in %.2fs\n", result, counted(s.Nodes, "node"), counted(s.Conflicts, "conflict"), s.Seconds)
}

// extent words the size of a plan.
func extent(colors, highest int, end string, asSpan bool) string {
	if end != "" {
		return "an end at " + end
	}
	if asSpan {
		return fmt.Sprintf("a span of %d", highest)
	}
	return counted(colors, "color")
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}

// penaltyLine gives the total and its parts, after the total from before if there is one. It is empty without penalties.
func penaltyLine(before *float64, sums sidecar.PenaltySums) string {
	if len(sums) == 0 {
		return ""
	}
	total := amount.Format(sums.Total())
	if before != nil {
		total = fmt.Sprintf("%s before, %s after", amount.Format(*before), total)
	}
	var parts []string
	for _, name := range sums.Names() {
		parts = append(parts, name+" "+amount.Format(sums[name]))
	}
	return fmt.Sprintf("penalty: %s (%s)\n", total, strings.Join(parts, ", "))
}

// A RunReport is the result of run, apply and undo.
type RunReport struct {
	Job      string         `json:"job"`
	Status   sidecar.Status `json:"status"`
	RunID    string         `json:"run_id,omitempty"`
	Scope    sidecar.Scope  `json:"scope,omitempty"`
	Fallback string         `json:"fallback_reason,omitempty"`
	Seed     *uint64        `json:"seed,omitempty"`
	summary
	Penalties sidecar.PenaltySums `json:"penalties,omitzero"`
	// PenaltyBefore is that of the stored plan, if there was one.
	PenaltyBefore *float64 `json:"penalty_before,omitempty"`
	Changed       int      `json:"changed"`
	Relabeled     int      `json:"relabeled"`
	Relinked      int      `json:"relinked"`
	ReadSeconds   float64  `json:"read_seconds"`
	WriteSeconds  float64  `json:"write_seconds"`
	Undoes        string   `json:"undoes,omitempty"`
	Restores      string   `json:"restores,omitempty"`
	// Draft and DraftID are those of the one that was saved or published.
	Draft   string `json:"draft,omitempty"`
	DraftID string `json:"draft_id,omitempty"`
	// Moves has the first moves of the Changed nodes, and MovesTruncated is set if there are more.
	Moves          []moveReport `json:"moves"`
	MovesTruncated bool         `json:"moves_truncated"`
	// Output is the file in which the plan was saved.
	Output string `json:"output,omitempty"`
	// Repaired has the first of the moves by which apply --repair departs from its file.
	Repaired      []moveReport `json:"repaired,omitempty"`
	RepairedCount int          `json:"repaired_count,omitempty"`
	// Faults has the first of those for which apply refused its file.
	Faults     []plan.Fault `json:"faults,omitempty"`
	FaultCount int          `json:"fault_count,omitempty"`

	mode sidecar.Mode
	// moveCount and repairCount count the moves, of which a node with resources may have several.
	moveCount, repairCount int
}

func newRunReport(run sidecar.Run, elapsed time.Duration, err error) RunReport {
	report := RunReport{
		Job: run.Job, Status: run.Status, RunID: run.ID, Changed: run.Changed, Relabeled: run.Relabeled, Relinked: run.Relinked,
		Scope: run.Scope, Fallback: run.Fallback, Seed: run.Seed, Undoes: run.Undoes, mode: run.Mode, moveCount: run.MoveCount(),
		Restores: run.Restores, Draft: run.Draft, DraftID: run.Publishes,
		Moves: listMoves(run.Moves), MovesTruncated: len(run.Moves) > movesInJSON,
		ReadSeconds: run.ReadTime.Seconds(), WriteSeconds: run.WriteTime.Seconds(),
		Penalties: run.Penalties, PenaltyBefore: run.PenaltiesBefore.TotalOrNil(),
		summary: summary{
			Nodes: run.Nodes, Conflicts: run.Conflicts, Colors: run.Colors, LowerBound: run.LowerBound, Optimal: run.Optimal,
			Highest: run.Highest, End: run.End.OrEmpty(), Minimize: run.Minimize, Unplaced: run.Unplaced, Penalty: run.Penalties.TotalOrNil(),
			Seconds: elapsed.Seconds(), SolveSeconds: run.SolveTime.Seconds(), Warnings: run.Warnings,
			Route: run.Route.Name, RouteFeature: run.Route.Feature,
		},
	}
	if run.Draft != "" && run.Publishes == "" {
		report.DraftID = run.ID
	} else if run.Status == sidecar.StatusDryRun {
		report.RunID = "" // there is no record for it to name
	}
	if err != nil {
		report.Error = err.Error()
	}
	return report
}

func (r RunReport) text() string {
	if !r.Status.Succeeded() {
		return ""
	}
	var text strings.Builder
	given := r.mode == sidecar.ModeApply || r.mode == sidecar.ModePublish || r.mode == sidecar.ModeRestore
	valid := "the stored plan is valid and stays"
	switch {
	case r.Undoes != "":
		fmt.Fprintf(&text, "%s: took back run %s\n", r.Job, r.Undoes)
	case given:
		text.WriteString(r.givenText())
		valid = "this plan is stored already"
	case r.Scope == sidecar.ScopeLocal:
		fmt.Fprintf(&text, "%s: local repair in %.2fs; the rest of the plan was not checked\n", r.Job, r.Seconds)
		valid = "the named nodes break no rule"
	default:
		fmt.Fprintf(&text, "%s: %s", r.Job, r.summary.text())
	}
	text.WriteString(penaltyLine(r.PenaltyBefore, r.Penalties))
	if r.RepairedCount > 0 {
		source := map[sidecar.Mode]string{sidecar.ModeApply: "plan in the file", sidecar.ModePublish: "draft", sidecar.ModeRestore: "earlier plan"}[r.mode]
		fmt.Fprintf(&text, "repair: %s moved from the %s\n%s", counted(r.RepairedCount, "node"), source, moveLines(r.Repaired, r.repairCount))
	}
	switch r.Status {
	case sidecar.StatusUnchanged:
		fmt.Fprintf(&text, "unchanged: %s\n", valid)
	case sidecar.StatusDryRun:
		fmt.Fprintf(&text, "dry-run: %s would change\n", counted(r.Changed, "node"))
	default:
		fmt.Fprintf(&text, "written: %s changed\n", counted(r.Changed, "node"))
	}
	if r.Relabeled > r.Changed {
		fmt.Fprintf(&text, "labels: %s\n", counted(r.Relabeled, "node"))
	}
	if r.Relinked > r.Changed {
		fmt.Fprintf(&text, "relationships: %s\n", counted(r.Relinked, "node"))
	}
	if r.Changed <= movesInText || given { // a few of a search's many moves tell nothing
		text.WriteString(moveLines(r.Moves, r.moveCount))
	}
	if r.Draft != "" && r.mode != sidecar.ModePublish {
		fmt.Fprintf(&text, "saved: the draft %s\n", r.Draft)
	}
	if r.Output != "" {
		fmt.Fprintf(&text, "saved: %s\n", r.Output)
	}
	return text.String()
}
