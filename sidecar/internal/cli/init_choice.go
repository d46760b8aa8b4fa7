package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/term"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/discover"
	"github.com/ssld/ssld/sidecar/internal/scaffold"
)

// maxCandidates keeps the list to one screen.
const maxCandidates = 9

// chooseCandidate lists the likely jobs, and takes the one that the flags, the user or the data single out.
func (a *App) chooseCandidate(ctx context.Context, messages io.Writer, survey *discover.Survey, given sidecar.Job, wanted []discover.Source) (discover.Candidate, error) {
	var none discover.Candidate
	if given.Nodes.Label != "" && len(wanted) > 0 {
		// The samples may have missed what the user knows of, so the server judges these names.
		candidate, _ := survey.Labels[0].With(wanted)
		if first := candidate.Sources[0]; first.Kind == discover.Near && first.Reach == 0 {
			return none, usagef("--near needs a property that holds points, and %q on %q does not", first.Name, given.Nodes.Label)
		}
		return candidate, nil
	}
	candidates := survey.Candidates(wanted)
	if len(candidates) == 0 {
		return none, noCandidates(survey, given.Nodes.Label, len(wanted) > 0)
	}
	asks := len(candidates) > 1 && given.Nodes.Label == "" && len(wanted) == 0 && isTerminal(a.Stdin) && isTerminal(a.Stderr)
	if asks {
		messages = a.Stderr
	}
	listed := candidates[:min(len(candidates), maxCandidates)]
	fmt.Fprintln(messages, "The data suggests these jobs, the likeliest first:")
	for i, candidate := range listed {
		fmt.Fprintf(messages, "  %d. %s\n", i+1, strings.Join(scaffold.Describe(candidate), "\n     "))
	}
	if rest := len(candidates) - len(listed); rest > 0 {
		fmt.Fprintf(messages, "  and %d more; --label shows those of one label\n", rest)
	}
	switch {
	case asks:
		number, err := a.askNumber(ctx, len(listed))
		if err != nil {
			return none, err
		}
		return listed[number-1], nil
	case !discover.StandsOut(candidates):
		return none, usagef("several jobs are about as likely, so no file was written: run ssld init again with the flags of one")
	case len(candidates) > 1:
		fmt.Fprintln(messages, "Taking the first. The flags under another choose that one.")
	}
	return candidates[0], nil
}

func noCandidates(survey *discover.Survey, label string, narrowed bool) error {
	const maxNames = 10
	var names []string
	for _, label := range survey.Labels[:min(len(survey.Labels), maxNames)] {
		names = append(names, fmt.Sprintf("%s (%s)", scaffold.Shown(label.Name), counted(label.Nodes, "node")))
	}
	if rest := len(survey.Labels) - len(names); rest > 0 {
		names = append(names, fmt.Sprintf("%d more", rest))
	}
	switch known := survey.LabelNames(); {
	case len(names) == 0 || len(known) == 0:
		return usagef("the database has no labeled nodes to color: load your data first, or check --uri and --database. " +
			"To write a job ahead of its data, give --label, --relationship or --shared, and --allow-empty")
	case label != "" && !slices.Contains(known, label):
		return badInput(&sidecar.UnknownNameError{Key: "--label", Kind: "label", Name: label, Known: known})
	case narrowed:
		return usagef("found no label whose nodes conflict in that way: check the spelling, add --label, or run ssld init without flags to see the likely jobs")
	}
	for _, label := range survey.Labels {
		if len(label.Options) > 0 {
			options := label.Options[0]
			return usagef("found no conflicts: %s seems to list options, which a job names in assign.NAME.options. If two nodes do conflict "+
				"whenever they have one in common, give --label and --shared %s", scaffold.Shown(options.Name), scaffold.ShellWord(options.Name))
		}
	}
	return usagef("found no relationships, shared nodes or points that would make two nodes conflict, among %s: "+
		"give --label, and say which conflict with --relationship, --shared, --match or --query", strings.Join(names, ", "))
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// askNumber asks until it gets a number from 1 to most. An empty line means 1.
func (a *App) askNumber(ctx context.Context, most int) (int, error) {
	lines := bufio.NewScanner(a.Stdin)
	for {
		fmt.Fprintf(a.Stderr, "Which job? Enter 1 to %d, or q to quit [1]: ", most)
		answered, err := inBackground(ctx, func() (bool, error) { return lines.Scan(), nil })
		if !answered {
			fmt.Fprintln(a.Stderr)
		}
		if err != nil {
			return 0, err
		}
		answer := strings.TrimSuffix(strings.TrimSpace(lines.Text()), ".")
		if !answered || strings.EqualFold(answer, "q") {
			return 0, usagef("no job was chosen, so no file was written")
		}
		if number, err := strconv.Atoi(cmp.Or(answer, "1")); err == nil && number >= 1 && number <= most {
			return number, nil
		}
	}
}
