package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
	"github.com/ssld/ssld/sidecar/internal/run"
)

type applyFlags struct {
	target targetFlags
	output outputFlags
	order  run.ApplyOrder
	budget sidecar.Duration
	dryRun bool
	wait   time.Duration
}

func (a *App) applyCommand() *cobra.Command {
	var f applyFlags
	command := &cobra.Command{
		Use:   "apply [JOB] FILE",
		Short: "Write a plan that was saved with run --output, and perhaps edited",
		Long: "Apply writes the plan in a CSV file, or in standard input if FILE is -, as a run that undo can take back.\n" +
			"The file needs the columns key and color. Nodes that it leaves out keep their colors.\n" +
			"If the plan would break a rule, apply lists the faults, writes nothing, and exits with 3.",
		Example: "  ssld run exams --dry-run --output plan.csv\n  ssld apply exams plan.csv\n  ssld apply exams plan.csv --repair --dry-run",
		RunE:    func(command *cobra.Command, args []string) error { return a.apply(command, args, &f) },
	}
	f.target.addTo(command, a.Adapter.Defaults)
	f.output.addTo(command)
	jobNames := command.ValidArgsFunction
	command.ValidArgsFunction = func(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		names, _ := jobNames(command, args, typed)
		return names, cobra.ShellCompDirectiveDefault
	}
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) < 1 || len(args) > 2 {
			return errors.New("name a job and the file with its plan, as in: ssld apply exams plan.csv")
		}
		return nil
	}
	flags := command.Flags()
	flags.BoolVar(&f.order.Repair, "repair", false, "hold the edited rows fixed, and move the fewest other nodes to make the plan valid")
	flags.Var(positiveDuration{&f.budget}, "budget", "the most time for --repair (default the job's)")
	flags.BoolVar(&f.dryRun, "dry-run", false, "show what would change, and write nothing at all")
	flags.BoolVar(&f.order.Overwrite, "overwrite", false, "replace stored values that differ from the column previous, or are no color of the job")
	addWaitFlag(command, &f.wait)
	return command
}

func (a *App) apply(command *cobra.Command, args []string, f *applyFlags) error {
	path := args[len(args)-1]
	job, file, err := f.target.resolve(command, args[:len(args)-1])
	if err != nil {
		return err
	}
	if f.budget > 0 {
		job.Budget, job.Attempts = f.budget, 0
	}
	if err := f.output.check(command, path, f.target.path); err != nil {
		return err
	}
	began, ctx := time.Now(), command.Context()
	var applied run.Applied
	if f.order.File, err = a.readPlan(ctx, path); err == nil {
		err = a.withStore(ctx, f.target.connection, file.Neo4j, func(store Database) error {
			// All checks come before the lease, so that a plan that is refused leaves no trace in the database.
			draft, err := a.draft(ctx, store, job, f.order)
			if err != nil {
				return err
			}
			if f.dryRun {
				applied = draft.DryRun()
				return nil
			}
			return a.awaitLease(ctx, store, file, job, f.wait, nil, func(ctx context.Context, lease sidecar.Lease) (err error) {
				applied, err = draft.Commit(ctx, store, lease)
				return err
			})
		})
	}
	if _, ok := errors.AsType[*plancsv.Error](err); ok {
		err = usagef("%s: %w", path, err)
	}
	if err != nil {
		applied.Run = sidecar.Run{Job: job.Name, Status: run.StatusOf(err)}
	}
	report := newRunReport(applied.Run, time.Since(began), err)
	report.hasDurations = job.HasDurations()
	report.Repaired, report.RepairedCount, report.repairCount = listMoves(applied.Repaired), applied.RepairedNodes, len(applied.Repaired)
	if refusal, ok := errors.AsType[*run.FaultsError](err); ok {
		report.Faults, report.FaultCount, err = refusal.Faults, refusal.Count, &exitError{exitNoPlan, err}
	}
	return a.report(f.output, report, applied.Rows, err)
}

func (a *App) readPlan(ctx context.Context, path string) (*plancsv.File, error) {
	source := io.NopCloser(a.Stdin)
	if path != "-" {
		var err error
		if source, err = os.Open(path); err != nil {
			return nil, usagef("the last argument must be the file with the plan: %w", err)
		}
	}
	defer source.Close()
	ctx, cancel := a.untilInterrupted(ctx)
	defer cancel()
	return inBackground(ctx, func() (*plancsv.File, error) {
		file, err := plancsv.Read(source)
		return file, badInput(err)
	})
}

// draft reads the whole graph, and checks the plan against it.
func (a *App) draft(ctx context.Context, store Database, job sidecar.Job, order run.ApplyOrder) (*run.FilePlan, error) {
	input, err := a.loadWhole(ctx, store, job)
	if err != nil {
		return nil, err
	}
	ctx, cancel := a.untilInterrupted(ctx)
	defer cancel()
	draft, err := run.NewFilePlan(ctx, store, input, order)
	if err == nil {
		a.warn(draft.Warnings())
	}
	return draft, err
}

// applyText is the line that a report of apply starts with.
func (r RunReport) applyText() string {
	colors := extent(r.Colors, r.Highest, r.End, r.hasDurations)
	verdict := "valid"
	if r.RepairedCount > 0 {
		verdict = "valid once repaired"
	}
	return fmt.Sprintf("%s: the plan is %s, with %s for %s with %s\n", r.Job, verdict, colors, counted(r.Nodes, "node"), counted(r.Conflicts, "conflict"))
}
