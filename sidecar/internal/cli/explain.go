package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/run"
)

const (
	defaultExplainBudget = 3 * time.Second
	defaultCostliest     = 10
	maxOptions           = 1_000_000
)

type explainFlags struct {
	target targetFlags
	colors []string
	limit  int
	budget sidecar.Duration
	asJSON bool
	draft  string
}

func (a *App) explainCommand() *cobra.Command {
	var f explainFlags
	command := &cobra.Command{
		Use:   "explain [JOB] [KEY]",
		Short: "Say why a node has its color, or why a job needs its colors",
		Long: "With a KEY, explain shows for each color whether that node could take it, what stands in the way, and how each\n" +
			"penalty would change. Without one, it says why there are no fewer colors, and which nodes and pairs cost the most.\n" +
			"It writes nothing.",
		Example: "  ssld explain exams LAW101\n  ssld explain exams LAW101 --color 12\n  ssld explain exams\n" +
			"  ssld explain --label Exam --key code --shared SITS --property slot LAW101",
		RunE: func(command *cobra.Command, args []string) error { return a.explain(command, args, &f) },
	}
	f.target.addTo(command, a.Adapter.Defaults)
	command.Args = cobra.MaximumNArgs(2)
	flags := command.Flags()
	flags.StringArrayVar(&f.colors, "color", nil, "with a KEY: explain only this `color`; repeat it for several")
	flags.IntVar(&f.limit, "limit", 0, fmt.Sprintf("most colors to list for a KEY (default %d), or else most nodes and pairs (default %d)",
		plan.DefaultOptionLimit, defaultCostliest))
	flags.Var(positiveDuration{&f.budget}, "budget", fmt.Sprintf("without a KEY: time to search for a proof (default %v)", defaultExplainBudget))
	addJSONFlag(command, &f.asJSON)
	addShownDraftFlag(command, &f.draft)
	return command
}

// resolve returns the job, and the key if one is given. A job that flags describe has no name, so its key comes first.
func (f *explainFlags) resolve(command *cobra.Command, args []string) (job sidecar.Job, file *jobfile.File, keys []string, err error) {
	given, names := command.Flags().Changed, min(len(args), 1)
	if f.target.describes(command) {
		names = max(len(args)-1, 0)
	}
	keys = args[names:]
	most := plan.MaxCostliest
	if len(keys) > 0 {
		most = maxOptions
	}
	switch {
	case given("limit") && (f.limit < 1 || f.limit > most):
		return job, nil, nil, usagef("--limit must be from 1 to %d", most)
	case given("color") && len(keys) == 0:
		return job, nil, nil, usagef("--color is about one node: give its key after the job, as in ssld explain JOB KEY")
	case given("budget") && len(keys) > 0:
		return job, nil, nil, usagef("--budget is for explaining a whole job, and one node needs no search: leave out either it or the key")
	}
	if job, file, err = f.target.resolve(command, args[:names]); err != nil && file != nil && len(args) == 1 && names == 1 {
		err = fmt.Errorf("%w\nTo explain a node, name its job first: ssld explain JOB KEY", err)
	}
	return job, file, keys, err
}

func (a *App) explain(command *cobra.Command, args []string, f *explainFlags) error {
	job, file, keys, err := f.resolve(command, args)
	if err != nil {
		return err
	}
	return a.withStore(command.Context(), f.target.connection, file.Neo4j, func(store Database) error {
		var explainer *plan.Explainer
		if _, err := a.read(command.Context(), job, func(ctx context.Context) (_ *run.Input, err error) {
			var shown sidecar.Store = store
			if command.Flags().Changed("draft") {
				if shown, job, err = showDraft(ctx, store, job, f.draft); err != nil {
					return nil, err
				}
			}
			if explainer, err = run.LoadExplainer(ctx, shown, job); err != nil {
				return nil, err
			}
			return &run.Input{Model: explainer.Model}, nil
		}); err != nil {
			return err
		}
		if len(keys) > 0 {
			return a.explainNode(explainer, keys[0], f)
		}
		return a.explainJob(command.Context(), explainer, f)
	})
}

func (a *App) explainNode(explainer *plan.Explainer, key string, f *explainFlags) error {
	node, err := explainer.Find(key)
	if err != nil {
		return usagef("job %s: %w", explainer.Job.Name, err)
	}
	report := NodeReport{property: explainer.Job.Write.Property, stored: explainer.Snapshot.Nodes[node].Stored, chosen: len(f.colors) > 0}
	if !report.chosen {
		report.NodeExplanation = explainer.Node(node, cmp.Or(f.limit, plan.DefaultOptionLimit))
	} else if report.NodeExplanation, err = explainer.NodeAt(node, f.colors); err != nil {
		return usagef("--color: %w", err)
	}
	return a.print(report, f.asJSON)
}

// explainJob prints what it has proved so far if it is interrupted once.
func (a *App) explainJob(ctx context.Context, explainer *plan.Explainer, f *explainFlags) error {
	job := explainer.Job
	options := coloring.Options{Budget: cmp.Or(time.Duration(f.budget), defaultExplainBudget), Seed: job.Seed, Workers: job.Workers}
	if f.budget == 0 {
		options.Attempts = job.Attempts
	}
	search, stop := a.untilInterrupted(ctx)
	defer stop()
	bound, err := explainer.Bound(search, options)
	if err != nil && !errors.Is(err, errInterrupted) || ctx.Err() != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return a.print(JobReport{
		CheckReport: NewCheckReport(explainer.Model, maxFaultsExplained), Minimize: explainer.Problem.Objective(),
		Bound: bound, Costliest: explainer.Costliest(cmp.Or(f.limit, defaultCostliest)), property: job.Write.Property,
	}, f.asJSON)
}
