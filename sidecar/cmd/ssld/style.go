package main

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/style"
)

func (a *app) styleCommand() *cobra.Command {
	var (
		target targetFlags
		colors int
	)
	command := &cobra.Command{
		Use:   "style [JOB]",
		Short: "Print the GraSS sheet that shows the colors in Neo4j Browser",
		Long: "Style prints a fill and a caption for each color label of every job that has write.label_prefix.\n" +
			"In Browser, type :style and paste the sheet after it. It needs no database.",
		Example: "  ssld style > ssld.grass\n  ssld style exams --colors 500",
		RunE: func(command *cobra.Command, args []string) error {
			if colors < 1 || colors > style.MostColors {
				return usagef("--colors must be from 1 to %d", style.MostColors)
			}
			jobs, err := target.resolveAll(command, args)
			if err != nil {
				return err
			}
			if !slices.ContainsFunc(jobs, func(job sidecar.Job) bool { return job.Write.LabelPrefix != "" }) {
				return usagef("Browser fills nodes by label only: give a job write.label_prefix, such as Slot_, and run it")
			}
			_, err = io.WriteString(a.stdout, style.Sheet(jobs, colors))
			return err
		},
	}
	target.addTo(command)
	command.Flags().IntVar(&colors, "colors", style.DefaultColors, "highest color to cover, for a job without a palette or with a long range")
	return command
}
