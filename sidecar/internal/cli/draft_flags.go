package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/run"
)

// draftFlags name the draft that a command saves, and the one that it starts from.
type draftFlags struct{ save, from string }

func (f *draftFlags) addSave(command *cobra.Command) {
	command.Flags().StringVar(&f.save, "draft", "", "store the plan as a draft of this `name`, in place of any that has it, and write none of your nodes")
}

func (f *draftFlags) addFrom(command *cobra.Command) {
	command.Flags().StringVar(&f.from, "from", "", "with --draft: start from the draft of this `name`, and not from the stored plan")
}

func (f *draftFlags) check(command *cobra.Command, dryRun bool) error {
	switch given := command.Flags().Changed; {
	case given("draft") && dryRun:
		return usagef("--dry-run writes nothing at all, and --draft stores a draft: leave one out")
	case given("from") && (!given("draft") || f.from == ""):
		return usagef("--from needs the name of a draft, and --draft with a name for the new one")
	case given("draft"):
		return badInput(sidecar.CheckDraftName(f.save, true))
	}
	return nil
}

// load returns a read that shows the draft to start from, or nil if there is none.
func (f *draftFlags) load(ctx context.Context, store Database, job sidecar.Job) (*run.Input, error) {
	if f.from == "" {
		return nil, nil
	}
	view, job, err := showDraft(ctx, store, job, f.from)
	if err != nil {
		return nil, err
	}
	return run.Load(ctx, view, job)
}

func addShownDraftFlag(command *cobra.Command, name *string) {
	command.Flags().StringVar(name, "draft", "", "look at the draft of this `name`, and not at the stored plan")
}

// showDraft returns the store and the job with which a whole read shows a draft.
func showDraft(ctx context.Context, store sidecar.Store, job sidecar.Job, name string) (sidecar.Store, sidecar.Job, error) {
	draft, err := run.LoadDraft(ctx, store, job.Name, name, "")
	if err != nil {
		return nil, job, err
	}
	return draft.View(store), plan.ViewJob(job), nil
}
