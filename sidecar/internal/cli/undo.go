package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
)

func (a *App) undoCommand() *cobra.Command {
	var (
		target         targetFlags
		asJSON, repair bool
		wait           time.Duration
	)
	command := &cobra.Command{
		Use:   "undo [JOB]",
		Short: "Take a job's last write back",
		Long: "Undo restores the values, labels and relationships from before the last write, in one transaction.\n" +
			"It refuses if one of them has been edited since, or if they would now clash.",
		Example: "  ssld undo exams",
		RunE: func(command *cobra.Command, args []string) error {
			job, file, err := target.resolve(command, args)
			if err != nil {
				return err
			}
			began, ctx := time.Now(), command.Context()
			record := sidecar.Run{Job: job.Name, Status: sidecar.StatusFailed}
			err = a.withStore(ctx, target.connection, file.Neo4j, func(store Database) error {
				if _, err := store.Verify(ctx, job); err != nil {
					return err
				}
				return a.awaitLease(ctx, store, file, job, wait, nil, func(ctx context.Context, lease sidecar.Lease) (err error) {
					undo := run.Undo
					if repair {
						undo = run.UndoAndRepair
					}
					record, err = undo(ctx, store, job, lease)
					return err
				})
			})
			return errors.Join(err, a.print(newRunReport(record, time.Since(began), err), asJSON))
		},
	}
	target.addTo(command, a.Adapter.Defaults)
	addJSONFlag(command, &asJSON)
	command.Flags().BoolVar(&repair, "repair", false, "if the earlier plan would now break a rule or lie in the past, move nodes to make it valid")
	addWaitFlag(command, &wait)
	return command
}
