package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/run"
)

// givenFlags are those of the commands that write the plan of a run.Source: apply, publish and restore.
type givenFlags struct {
	target targetFlags
	output outputFlags
	drafts draftFlags
	order  run.ApplyOrder
	budget sidecar.Duration
	dryRun bool
	wait   time.Duration
}

// addTo takes the help of two flags, and the usage error of a command that takes a job and one more argument.
func (f *givenFlags) addTo(command *cobra.Command, defaults Connection, repair, overwrite, usage string) {
	f.target.addTo(command, defaults)
	f.output.addTo(command)
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) < 1 || len(args) > 2 {
			return errors.New(usage)
		}
		return nil
	}
	flags := command.Flags()
	flags.BoolVar(&f.order.Repair, "repair", false, repair)
	flags.Var(positiveDuration{&f.budget}, "budget", "the most time for --repair (default the job's)")
	flags.BoolVar(&f.dryRun, "dry-run", false, "show what would change, and write nothing at all")
	flags.BoolVar(&f.order.Overwrite, "overwrite", false, overwrite)
	addWaitFlag(command, &f.wait)
}

const repairHelp = "move the fewest nodes that make the plan valid"

// resolve takes the job from all arguments but the last. Inputs are the files that --output must not replace.
func (f *givenFlags) resolve(command *cobra.Command, args []string, inputs ...string) (sidecar.Job, *jobfile.File, error) {
	job, file, err := f.target.resolve(command, args[:len(args)-1])
	if f.budget > 0 {
		job.Budget, job.Attempts = f.budget, 0
	}
	return job, file, cmp.Or(err, f.drafts.check(command, f.dryRun), f.output.check(command, append(inputs, f.target.path)...))
}

// writeGiven checks the plan of a source, and writes it or saves it as a draft. All checks come before the lease, so that a plan
// that is refused leaves no trace in the database.
func (a *App) writeGiven(ctx context.Context, job sidecar.Job, file *jobfile.File, f *givenFlags, source func(Database) (run.Source, error)) (applied run.Applied, err error) {
	err = a.withStore(ctx, f.target.connection, file.Neo4j, func(store Database) (err error) {
		order := f.order
		if order.Source, err = source(store); err != nil {
			return err
		}
		input, err := a.loadWhole(ctx, store, job)
		if err != nil {
			return err
		}
		from, err := f.drafts.load(ctx, store, job)
		if order.Overwrite = order.Overwrite || from != nil; err != nil { // a file may have come from either plan
			return err
		}
		checking, cancel := a.untilInterrupted(ctx)
		defer cancel()
		given, err := run.NewGivenPlan(checking, store, cmp.Or(from, input), order)
		if err != nil {
			return err
		}
		if a.warn(given.Warnings()); f.dryRun {
			applied = given.DryRun()
			return nil
		}
		return a.awaitLease(ctx, store, file, job, f.wait, nil, func(ctx context.Context, lease sidecar.Lease) (err error) {
			if f.drafts.save != "" {
				applied, err = given.Save(ctx, store, lease, input, f.drafts.save)
			} else {
				applied, err = given.Commit(ctx, store, lease)
			}
			return err
		})
	})
	return applied, err
}

func (a *App) reportGiven(job sidecar.Job, f *givenFlags, began time.Time, applied run.Applied, err error) error {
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

// givenText is the line that such a command's report starts with.
func (r RunReport) givenText() string {
	colors := extent(r.Colors, r.Highest, r.End, r.hasDurations)
	verdict := "valid"
	if r.RepairedCount > 0 {
		verdict = "valid once repaired"
	}
	return fmt.Sprintf("%s: the plan is %s, with %s for %s with %s\n", r.Job, verdict, colors, counted(r.Nodes, "node"), counted(r.Conflicts, "conflict"))
}
