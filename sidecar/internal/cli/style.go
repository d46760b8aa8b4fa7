package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/style"
)

func (a *App) styleCommand() *cobra.Command {
	var (
		target targetFlags
		colors int
	)
	command := &cobra.Command{
		Use:   "style [JOB]",
		Short: "Print the GraSS sheet that shows the colors in Neo4j Browser",
		Long: "Style prints a fill and a caption for each color label of every job that has write.label_prefix.\n" +
			"In Browser, type :style and paste the sheet after it. It needs the database only for colors.nodes and for resources.",
		Example: "  ssld style > ssld.grass\n  ssld style exams --colors 500",
		RunE: func(command *cobra.Command, args []string) error {
			if colors < 1 || colors > style.MostColors {
				return usagef("--colors must be from 1 to %d", style.MostColors)
			}
			jobs, file, err := target.resolveAll(command, args)
			if err != nil {
				return err
			}
			if !slices.ContainsFunc(jobs, sidecar.Job.WritesLabels) {
				return usagef("Browser fills nodes by label only: give a job write.label_prefix, such as Slot_, and run it")
			}
			for _, job := range slices.Clone(jobs) { // last, so that a resource's fill wins over a color's
				jobs = append(jobs, job.LabeledResources()...)
			}
			if err := a.listColors(command.Context(), target.connection, file, jobs); err != nil {
				return err
			}
			_, err = io.WriteString(a.Stdout, style.Sheet(jobs, colors))
			return err
		},
	}
	target.addTo(command, a.Adapter.Defaults)
	command.Flags().IntVar(&colors, "colors", style.DefaultColors, "highest color to cover, for a job without a palette or with a long range")
	return command
}

// listColors gives each job with labels and a palette of nodes that palette's values. It connects only if there is one.
func (a *App) listColors(ctx context.Context, flags jobfile.Connection, file *jobfile.File, jobs []sidecar.Job) error {
	for i, job := range jobs {
		if job.Write.LabelPrefix == "" || job.Colors.Nodes == nil {
			continue
		}
		err := a.withStore(ctx, flags, file.Neo4j, func(store Database) error {
			nodes, err := store.ReadColors(ctx, job)
			if err == nil {
				job, err = palette.Listed(job, nodes)
			}
			agenda, agendaErr := store.Agenda(ctx)
			order := style.ParseOrder(agenda.Jobs[job.Name].Fills)
			order.Extend(job)
			jobs[i] = order.Of(job)
			return cmp.Or(err, agendaErr)
		})
		if err != nil {
			return fmt.Errorf("job %s: %w", job.Name, err)
		}
	}
	return nil
}
