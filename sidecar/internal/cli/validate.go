package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/schedule"
)

func (a *App) validateCommand() *cobra.Command {
	var (
		source  fileFlags
		offline bool
	)
	command := &cobra.Command{
		Use:   "validate",
		Short: "Check the job file, and its names and Cypher against the server",
		Long: "Validate checks every job without running its queries, and writes nothing. It tries patterns and expressions on some nodes.\n" +
			"It prints the next three times of each schedule.",
		Example: "  ssld validate --config ssld.yaml\n  ssld validate --offline",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			file, err := source.load()
			if err != nil {
				return err
			}
			if offline {
				_, err := fmt.Fprintf(a.Stdout, "%s is valid, with %s; its Cypher was not checked\n", source.path, counted(len(file.Jobs), "job"))
				for _, name := range file.Names() {
					err = cmp.Or(err, a.printNextRuns(file.Jobs[name]))
				}
				return err
			}
			ctx, cancel := a.untilInterrupted(command.Context())
			defer cancel()
			return a.withStore(ctx, source.connection, file.Neo4j, func(store Database) error {
				var mistakes []error
				for _, name := range file.Names() {
					switch err := a.validateJob(ctx, store, file.Jobs[name]); {
					case errors.Is(err, sidecar.ErrBadJob), errors.Is(err, errFailedTrial):
						mistakes = append(mistakes, fmt.Errorf("job %s: %w", name, err))
					case err != nil:
						return err
					default:
						fmt.Fprintf(a.Stdout, "%s: valid\n", name)
					}
					if err := a.printNextRuns(file.Jobs[name]); err != nil {
						return err
					}
				}
				return badInput(errors.Join(mistakes...))
			})
		},
	}
	source.addTo(command, a.Adapter.Defaults)
	command.Flags().BoolVar(&offline, "offline", false, "check the file alone, without a server")
	return command
}

var errFailedTrial = errors.New("a run would fail")

// validateJob prints the warnings of each step, and ends at the first error.
func (a *App) validateJob(ctx context.Context, store Database, job sidecar.Job) error {
	warnings, err := store.Verify(ctx, job)
	if a.warn(warnings); err == nil && run.WhyNotLocal(job) == "" {
		warnings, err = store.VerifyLocal(ctx, job)
		a.warn(warnings)
	}
	if err != nil {
		return err
	}
	warnings, err = run.Try(ctx, store, job)
	if a.warn(warnings); err != nil && ctx.Err() == nil && !errors.Is(err, sidecar.ErrUnavailable) {
		return fmt.Errorf("%w: %w", errFailedTrial, err)
	}
	return err
}

// printNextRuns shows how a job's schedule was understood. It prints nothing for a job without one.
func (a *App) printNextRuns(job sidecar.Job) error {
	times, err := schedule.Upcoming(job, time.Now(), 3)
	if len(times) == 0 {
		return err
	}
	shown := make([]string, len(times))
	for i, moment := range times {
		shown[i] = moment.Format("Mon 2006-01-02 15:04:05 MST")
	}
	_, err = fmt.Fprintf(a.Stdout, "%s: next runs: %s\n", job.Name, strings.Join(shown, ", "))
	return err
}
