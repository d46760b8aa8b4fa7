package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/discover"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/scaffold"
)

type initFlags struct {
	target targetFlags
	solver solverFlags
	near   string
	dryRun bool
}

func (a *App) initCommand() *cobra.Command {
	var f initFlags
	command := &cobra.Command{
		Use:   "init [JOB]",
		Short: "Look at the database, and write a first job file",
		Long: "Init lists the jobs that the database's labels and relationships suggest, and writes one of them to a commented job file.\n" +
			"In a terminal it asks which, unless flags choose. It only reads the database, and never replaces a file or writes a password.",
		Example: "  ssld init\n  ssld init --dry-run\n  ssld init exams --label Exam --shared SITS --property slot --max-colors 20",
		RunE:    func(command *cobra.Command, args []string) error { return a.initialize(command, args, &f) },
	}
	f.target.addTo(command, a.Adapter.Defaults)
	f.solver.addTo(command)
	command.ValidArgsFunction = cobra.NoFileCompletions
	flags := command.Flags()
	flags.VisitAll(func(flag *pflag.Flag) { flag.Usage = strings.TrimPrefix(flag.Usage, withoutFile) })
	flags.Lookup("config").Usage = "job `file` to write, which must not exist"
	flags.StringVar(&f.near, "near", "", "nodes conflict if their points in this `property` lie close together")
	flags.BoolVar(&f.dryRun, "dry-run", false, "print the job file, and do not write it")
	return command
}

// given returns the part of the job that the command line decides, and the sources of conflicts that it names.
func (f *initFlags) given(command *cobra.Command, args []string) (job sidecar.Job, wanted []discover.Source, err error) {
	if err := f.target.checkConstraints(command.Flags().Changed); err != nil {
		return job, nil, err
	}
	job = f.target.job
	if job.Params, err = f.target.parseParams(); err != nil {
		return job, nil, err
	}
	for name, value := range job.Params {
		if _, isTime := value.Time(); isTime && !value.IsOpaque() {
			return job, nil, usagef("--param %s: a job file holds a date or a time as text: give %s, and convert it in the Cypher", name, value)
		}
	}
	if len(args) > 0 {
		job.Name = args[0]
	}
	add := func(kind discover.Kind, names ...string) {
		for _, name := range names {
			wanted = append(wanted, discover.Source{Kind: kind, Name: name})
		}
	}
	if command.Flags().Changed("near") {
		add(discover.Near, f.near)
	}
	add(discover.Direct, f.target.relationships...)
	add(discover.Shared, f.target.shared...)
	add(discover.Path, f.target.matches...)
	add(discover.Query, f.target.queries...)
	switch {
	case slices.ContainsFunc(wanted, func(source discover.Source) bool { return source.Name == "" }),
		command.Flags().Changed("label") && job.Nodes.Label == "":
		return job, nil, usagef("none of --label, --relationship, --shared, --match, --near and --query may be empty")
	case len(f.target.queries) > 0 && job.Nodes.Label == "":
		return job, nil, usagef("--query needs --label, which says what nodes to color")
	case len(f.target.matches) > 0 && job.Nodes.Label == "":
		return job, nil, usagef("--match needs --label, which says what nodes to color")
	case slices.Contains(sidecar.RecordLabels(), job.Nodes.Label):
		return job, nil, usagef("%s is the label of ssld's own records: name the label of the nodes to color", job.Nodes.Label)
	}
	return job, wanted, f.solver.override(command, &job)
}

func (a *App) initialize(command *cobra.Command, args []string, f *initFlags) error {
	given, wanted, err := f.given(command, args)
	if err != nil {
		return err
	}
	path, messages := f.target.path, a.Stdout
	if f.dryRun {
		messages = a.Stderr
	} else if err := checkNewFile(path); err != nil {
		return err
	}
	ctx, cancel := a.untilInterrupted(command.Context())
	defer cancel()
	return a.withStore(ctx, f.target.connection, jobfile.Connection{}, func(store Database) error {
		survey, err := discover.Look(ctx, store, given.Nodes.Label)
		if err != nil {
			return fmt.Errorf("look at the database: %w", err)
		}
		candidate, err := a.chooseCandidate(ctx, messages, survey, given, wanted)
		if err != nil {
			return err
		}
		proposal, err := survey.Propose(ctx, candidate, given)
		if err != nil {
			return fmt.Errorf("look at the database: %w", err)
		}
		connection := a.connectionToKeep(f.target.connection)
		needed, err := a.tryProposal(ctx, messages, store, proposal, connection)
		if err != nil {
			return err
		}
		text := scaffold.File(proposal, connection, needed)
		if f.dryRun {
			_, err := a.Stdout.Write(text)
			return err
		}
		if err := createFile(path, text); err != nil {
			return err
		}
		next := "ssld run --dry-run"
		if path != defaultConfig {
			next += " --config " + scaffold.ShellWord(path)
		}
		_, err = fmt.Fprintf(messages, "Wrote the job %s to %s. Its runs will put each color in the property %s.\nRead the file, and then try: %s\n",
			scaffold.Shown(proposal.Job.Name), path, scaffold.Shown(proposal.Job.Write.Property), next)
		return err
	})
}

// tryProposal loads the file as the other commands will, and checks it against the server. A small job also gets a brief
// dry run, whose highest color it returns. If only that fails, the file is still worth having, since it is the place
// to put the matter right.
func (a *App) tryProposal(ctx context.Context, messages io.Writer, store Database, proposal *discover.Proposal, connection jobfile.Connection) (int, error) {
	job := proposal.Job
	for _, broken := range jobfile.Complete(&job) {
		return 0, usagef("%s", broken.Advice)
	}
	file, err := jobfile.Parse("the proposed file", scaffold.File(proposal, connection, 0))
	if err != nil {
		return 0, badInput(err)
	}
	job, proposal.Warnings = file.Jobs[job.Name], append(proposal.Warnings, file.Warnings...)
	warnings, err := store.Verify(ctx, job)
	if errors.Is(err, sidecar.ErrBadJob) {
		return 0, badInput(err)
	} else if err != nil {
		return 0, err
	}
	if a.warn(proposal.Warnings); !proposal.IsSmall() {
		a.warn(warnings)
		return 0, nil
	}
	job.Attempts, job.Budget = 1, sidecar.Duration(2*time.Second)
	record, err := run.Run(ctx, store, run.Order{Job: job, Trigger: sidecar.TriggerManual, DryRun: true})
	if ctx.Err() != nil {
		return 0, context.Cause(ctx)
	}
	if a.warn(record.Warnings); err != nil {
		a.warn([]string{fmt.Sprintf("a first, brief try of the job failed: %v", err)})
		return 0, nil
	}
	plan := counted(record.Colors, "color")
	if job.Time != nil {
		plan = "the end " + record.End.String()
	} else if record.Highest != record.Colors {
		plan = fmt.Sprintf("colors up to %d", record.Highest)
	}
	_, err = fmt.Fprintf(messages, "The job has %s and %s, and a first, brief try found a plan with %s.\n",
		counted(record.Nodes, "node"), counted(record.Conflicts, "conflict"), plan)
	return record.Highest, err
}
