package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar/internal/plancsv"
	"github.com/ssld/ssld/sidecar/internal/run"
)

func (a *App) applyCommand() *cobra.Command {
	var f givenFlags
	command := &cobra.Command{
		Use:   "apply [JOB] FILE",
		Short: "Write a plan that was saved with run --output, and perhaps edited",
		Long: "Apply writes the plan in a CSV file, or in standard input if FILE is -, as a run that undo can take back.\n" +
			"The file needs the columns key and color. Nodes that it leaves out keep their colors.\n" +
			"If the plan would break a rule, apply lists the faults, writes nothing, and exits with 3.",
		Example: "  ssld run exams --dry-run --output plan.csv\n  ssld apply exams plan.csv\n  ssld apply exams plan.csv --repair --dry-run",
		RunE:    func(command *cobra.Command, args []string) error { return a.apply(command, args, &f) },
	}
	f.addTo(command, a.Adapter.Defaults, "hold the edited rows fixed, and move the fewest other nodes to make the plan valid",
		"replace stored values that differ from the column previous, or are no color of the job", "name a job and the file with its plan, as in: ssld apply exams plan.csv")
	f.drafts.addSave(command)
	f.drafts.addFrom(command)
	jobNames := command.ValidArgsFunction
	command.ValidArgsFunction = func(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		names, _ := jobNames(command, args, typed)
		return names, cobra.ShellCompDirectiveDefault
	}
	return command
}

func (a *App) apply(command *cobra.Command, args []string, f *givenFlags) error {
	path, began := args[len(args)-1], time.Now()
	job, file, err := f.resolve(command, args, path)
	if err != nil {
		return err
	}
	var applied run.Applied
	rows, err := a.readPlan(command.Context(), path)
	if err == nil {
		applied, err = a.writeGiven(command.Context(), job, file, f, func(Database) (run.Source, error) { return run.FromFile(rows), nil })
	}
	if _, ok := errors.AsType[*plancsv.Error](err); ok {
		err = usagef("%s: %w", path, err)
	}
	return a.reportGiven(job, f, began, applied, err)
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
