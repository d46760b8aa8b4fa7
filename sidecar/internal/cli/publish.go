package cli

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar/internal/run"
)

func (a *App) publishCommand() *cobra.Command {
	var (
		f  givenFlags
		id string
	)
	command := &cobra.Command{
		Use:   "publish [JOB] DRAFT",
		Short: "Write a draft as the job's plan",
		Long: "Publish writes exactly that draft, as a run that undo can take back, and deletes the draft.\n" +
			"If the draft no longer holds, it says why and writes nothing.",
		Example: "  ssld diff exams proposed\n  ssld publish exams proposed",
		RunE: func(command *cobra.Command, args []string) error {
			job, file, err := f.resolve(command, args)
			if err != nil {
				return err
			}
			if command.Flags().Changed("id") && id == "" {
				return usagef("--id needs the id that ssld diff prints")
			}
			began, ctx := time.Now(), command.Context()
			applied, err := a.writeGiven(ctx, job, file, &f, func(store Database) (run.Source, error) {
				return run.LoadDraft(ctx, store, job.Name, args[len(args)-1], id)
			})
			return a.reportGiven(job, &f, began, applied, err)
		},
	}
	f.addTo(command, a.Adapter.Defaults, repairHelp, "replace stored values that have changed since the draft was saved, or are no color of the job",
		"name a job and its draft, as in: ssld publish exams proposed")
	command.Flags().StringVar(&id, "id", "", "refuse the draft unless it has this `id`, which ssld diff prints")
	return command
}

func (a *App) restoreCommand() *cobra.Command {
	var f givenFlags
	command := &cobra.Command{
		Use:   "restore [JOB] RUN",
		Short: "Bring back the plan that stood after an earlier run",
		Long: "Restore works that plan out from the job's history, and writes it as a run that undo can take back.\n" +
			"It writes nothing if the history no longer gives exactly that plan, or if the plan breaks today's rules.",
		Example: "  ssld restore exams q3vx7k2mfa5wd6tb --dry-run\n  ssld restore exams q3vx7k2mfa5wd6tb --draft earlier",
		RunE: func(command *cobra.Command, args []string) error {
			job, file, err := f.resolve(command, args)
			if err != nil {
				return err
			}
			began := time.Now()
			applied, err := a.writeGiven(command.Context(), job, file, &f, func(Database) (run.Source, error) { return run.FromHistory(args[len(args)-1]), nil })
			return a.reportGiven(job, &f, began, applied, err)
		},
	}
	f.addTo(command, a.Adapter.Defaults, repairHelp, "replace stored values that are no color of the job", "name a job and the id of one of its runs, which the status page lists")
	f.drafts.addSave(command)
	return command
}
