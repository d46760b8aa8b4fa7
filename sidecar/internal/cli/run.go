package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
	"github.com/ssld/ssld/sidecar/internal/run"
)

const defaultWait = 5 * time.Minute

type runFlags struct {
	target            targetFlags
	solver            solverFlags
	mode              sidecar.Mode
	changedKeys       []string
	output            outputFlags
	drafts            draftFlags
	dryRun, overwrite bool
	wait              time.Duration
}

func (a *App) runCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run [JOB]",
		Short: "Color a job's graph once and write the colors back",
		Long: "Run reads the graph, colors it within the budget, and writes the nodes whose color changes in one transaction.\n" +
			"An interrupt ends the search and writes the best plan so far; a second one writes nothing.",
		Example: "  ssld run exams --budget 30s\n  ssld run exams --mode repair --dry-run\n  ssld run exams --dry-run --output plan.csv\n" +
			"  ssld run exams --mode repair --changed-key LAW101 --changed-key ART101\n" +
			"  ssld run --label Exam --relationship CLASHES_WITH --property slot",
		RunE: func(command *cobra.Command, args []string) error { return a.run(command, args, &f) },
	}
	f.target.addTo(command, a.Adapter.Defaults)
	f.solver.addTo(command)
	addChoice(command, &f.mode, "mode", "optimize looks for the best plan; repair makes the stored plan valid with the fewest changes (default the job's)",
		sidecar.ModeOptimize, sidecar.ModeRepair)
	command.Flags().StringArrayVar(&f.changedKeys, "changed-key", nil, "repair only around the node with this `key`; repeat it for each node that changed")
	command.Flags().BoolVar(&f.dryRun, "dry-run", false, "show what would change, and write nothing at all")
	command.Flags().BoolVar(&f.overwrite, "overwrite", false, "replace stored values that are no color of the job, and relationships that ssld did not write")
	f.output.addTo(command)
	f.drafts.addSave(command)
	f.drafts.addFrom(command)
	addWaitFlag(command, &f.wait)
	return command
}

func addWaitFlag(command *cobra.Command, wait *time.Duration) {
	command.Flags().DurationVar(wait, "wait", defaultWait, "how long to wait while another process runs the job")
}

// job returns the one to run, with what the flags change.
func (f *runFlags) job(command *cobra.Command, args []string) (sidecar.Job, *jobfile.File, error) {
	job, file, err := f.target.resolve(command, args)
	if err == nil {
		err = f.solver.override(command, &job)
	}
	if err != nil {
		return job, file, err
	}
	if f.mode != "" {
		job.Mode = f.mode
	}
	for _, broken := range jobfile.Complete(&job) { // such as an algorithm that cannot honor the job's constraints
		return job, file, usagef("%s", broken.Advice)
	}
	if len(f.changedKeys) > 0 && job.Mode != sidecar.ModeRepair {
		return job, file, usagef("--changed-key is for a repair: add --mode repair")
	}
	return job, file, cmp.Or(f.drafts.check(command, f.dryRun), f.output.check(command, f.target.path))
}

func (a *App) run(command *cobra.Command, args []string, f *runFlags) error {
	job, file, err := f.job(command, args)
	if err != nil {
		return err
	}
	began, ctx := time.Now(), command.Context()
	order := run.Order{Job: job, Trigger: sidecar.TriggerManual, DryRun: f.dryRun || f.drafts.save != "", Draft: f.drafts.save, Overwrite: f.overwrite, Interrupt: a.Interrupt}
	for _, key := range f.changedKeys {
		order.ChangedKeys = append(order.ChangedKeys, sidecar.ValueOf(key))
	}
	var rows iter.Seq[plancsv.Row]
	load := a.load
	if f.output.path != "" || order.Draft != "" {
		load, order.Warnings = a.loadWhole, run.PlanWarnings(job)
	}
	if f.output.path != "" {
		order.KeepPlan = func(plan iter.Seq[plancsv.Row]) { rows = plan }
	}
	record := sidecar.Run{Job: job.Name, Status: sidecar.StatusFailed}
	err = a.withStore(ctx, f.target.connection, file.Neo4j, func(store Database) (err error) {
		if order.From, err = f.drafts.load(ctx, store, job); err != nil {
			return err
		}
		// Reading comes before the lease, so that a new job with a mistake in it leaves no trace in the database.
		if len(order.ChangedKeys) > 0 {
			if _, err := store.Verify(ctx, job); err != nil {
				return fmt.Errorf("job %s: %w", job.Name, err)
			}
			defer func() { a.warn(record.Warnings) }()
		} else {
			if order.Input, err = load(ctx, store, job); err != nil {
				if !order.DryRun && !errors.Is(err, errInterrupted) {
					run.RecordFailure(ctx, store, job, time.Duration(file.Lease), err)
				}
				return err
			}
			printed := order.Input.Warnings
			defer func() {
				a.warn(slices.DeleteFunc(slices.Clone(record.Warnings), func(warning string) bool { return slices.Contains(printed, warning) }))
			}()
			if err := order.Input.CheckOverwrite(f.overwrite); err != nil {
				return err
			}
			report, stop := a.liveProgress(order.Input.Problem.Objective(), job.SolverOptions())
			defer stop()
			order.Progress = report
		}
		if f.dryRun {
			record, err = run.Run(ctx, store, order)
			return err
		}
		onWait := func() { order.Input = nil } // which the other process is about to outdate
		if job.Mode == sidecar.ModeOptimize && order.Draft == "" {
			search := run.BeginSearch(ctx, order)
			defer search.Stop()
			order.Search, onWait = search, func() {
				search.Stop()
				order.Input, order.Search = nil, nil
			}
		}
		return a.awaitLease(ctx, store, file, job, f.wait, onWait, func(ctx context.Context, lease sidecar.Lease) (err error) {
			order.Lease = &lease
			record, err = run.Run(ctx, store, order)
			return err
		})
	})
	report := newRunReport(record, time.Since(began), err)
	report.hasDurations = job.HasDurations()
	return a.report(f.output, report, rows, err)
}

// load makes a run's first read.
func (a *App) load(ctx context.Context, store Database, job sidecar.Job) (*run.Input, error) {
	return a.read(ctx, job, func(ctx context.Context) (*run.Input, error) { return run.LoadForRun(ctx, store, job) })
}

// loadWhole is load for work that needs every node.
func (a *App) loadWhole(ctx context.Context, store Database, job sidecar.Job) (*run.Input, error) {
	return a.read(ctx, job, func(ctx context.Context) (*run.Input, error) { return run.Load(ctx, store, job) })
}

// read reads a job's graph in some way, and prints its warnings.
func (a *App) read(ctx context.Context, job sidecar.Job, way func(context.Context) (*run.Input, error)) (*run.Input, error) {
	ctx, cancel := a.untilInterrupted(ctx)
	defer cancel()
	input, err := way(ctx)
	if err != nil {
		return nil, fmt.Errorf("job %s: %w", job.Name, err)
	}
	if input.NotAudited != nil {
		fmt.Fprintf(a.Stderr, "note: %v\n", input.NotAudited)
	}
	a.warn(input.Warnings)
	return input, nil
}

// awaitLease runs work under the job's lease, and calls onWait, if it is set, once it finds that another process has to
// finish first.
func (a *App) awaitLease(ctx context.Context, leaser sidecar.Leaser, file *jobfile.File, job sidecar.Job, wait time.Duration,
	onWait func(), work func(context.Context, sidecar.Lease) error,
) error {
	giveUp := time.Now().Add(wait)
	for waited := false; ; waited = true {
		err := run.WithLease(ctx, leaser, job.Name, time.Duration(file.Lease), work)
		if !errors.Is(err, sidecar.ErrLeaseHeld) {
			return err
		}
		if time.Now().After(giveUp) {
			return fmt.Errorf("%w: try again later, or raise --wait", err)
		}
		if !waited {
			if onWait != nil {
				onWait()
			}
			fmt.Fprintf(a.Stderr, "waiting up to %v: %v\n", wait, err)
		}
		select {
		case <-a.Interrupt:
			return errInterrupted
		case <-time.After(200 * time.Millisecond):
		}
	}
}
