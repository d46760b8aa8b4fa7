package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

const defaultConfig = "ssld.yaml"

// fileFlags name the job file and the database.
type fileFlags struct {
	path       string
	connection jobfile.Connection
	warn       func(warning string)
}

func (f *fileFlags) addTo(command *cobra.Command, defaults Connection) {
	f.warn = func(warning string) { command.PrintErrln("warning:", warning) }
	command.Flags().StringVar(&f.path, "config", defaultConfig, "job `file`")
	addConnectionFlags(command.Flags(), &f.connection, defaults)
}

func (f *fileFlags) load() (*jobfile.File, error) {
	file, err := jobfile.Load(f.path)
	if errors.Is(err, jobfile.ErrNoFile) {
		return nil, usagef("%w, or have ssld init write one", err)
	} else if err != nil {
		return nil, badInput(err)
	}
	for _, warning := range file.Warnings {
		f.warn(warning)
	}
	return file, nil
}

// targetFlags say which job a command is about: one from the job file, or one that flags describe.
type targetFlags struct {
	fileFlags
	job                                     sidecar.Job
	relationships, shared, matches, queries []string
	params                                  []string
	now                                     string
}

// withoutFile starts the help of each flag that describes a job.
const withoutFile = "without a job file: "

// jobFlagNames are the flags that describe a job.
var jobFlagNames = []string{
	"label", "key", "where", "relationship", "shared", "match", "query", "param", "property", "label-prefix", "allow-empty",
	"max-colors", "pinned", "allowed", "forbidden", "weight", "capacity",
}

func (f *targetFlags) addTo(command *cobra.Command, defaults Connection) {
	f.fileFlags.addTo(command, defaults)
	flags := command.Flags()
	flags.StringVar(&f.job.Nodes.Label, "label", "", withoutFile+"the label of the nodes")
	flags.StringVar(&f.job.Nodes.Key, "key", "", withoutFile+"a unique `property` that names the nodes")
	flags.StringVar(&f.job.Nodes.Where, "where", "", withoutFile+"a Cypher `predicate` on n")
	flags.StringArrayVar(&f.relationships, "relationship", nil, withoutFile+"nodes joined by this `type` conflict")
	flags.StringArrayVar(&f.shared, "shared", nil, withoutFile+"nodes joined by this `type` to the same third node conflict")
	flags.StringArrayVar(&f.matches, "match", nil, withoutFile+"a Cypher `pattern` that names n and shared, or source and target")
	flags.StringArrayVar(&f.queries, "query", nil, withoutFile+"`Cypher` that returns conflicts as source and target")
	flags.StringArrayVar(&f.params, "param", nil, "a Cypher parameter as `name=value`, for a job without a file or for a what-if; the value is JSON, or else text")
	flags.StringVar(&f.job.Write.Property, "property", "", withoutFile+"the property that holds the color")
	flags.StringVar(&f.job.Write.LabelPrefix, "label-prefix", "", withoutFile+"also label each node with this `prefix` and its color")
	flags.BoolVar(&f.job.AllowEmpty, "allow-empty", false, withoutFile+"accept a label or type that the database has never seen")
	flags.IntVar(&f.job.Colors.Max, "max-colors", 0, withoutFile+"use only the colors 1 to `K`")
	flags.StringVar(&f.job.Nodes.Pinned, "pinned", "", withoutFile+"a `property` with the color that a node must have")
	flags.StringVar(&f.job.Nodes.Allowed, "allowed", "", withoutFile+"a list `property` with the colors that a node may have")
	flags.StringVar(&f.job.Nodes.Forbidden, "forbidden", "", withoutFile+"a list `property` with the colors that a node may not have")
	flags.StringVar(&f.job.Nodes.Weight, "weight", "", withoutFile+"a numeric `property` that counts against --capacity; a node without it weighs 1")
	flags.Float64Var(&f.job.Colors.Capacity, "capacity", 0, withoutFile+"the most `weight` that the nodes of one color may have together")
	flags.StringVar(&f.now, "now", "", "go by this `time`, such as 2027-03-29T06:00, in place of the database's clock")
	command.Args = cobra.MaximumNArgs(1)
	command.ValidArgsFunction = func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if file, err := f.load(); err == nil && len(args) == 0 {
			return file.Names(), cobra.ShellCompDirectiveNoFileComp
		}
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
}

// resolve returns the job, and the file whose connection and lease go with it.
func (f *targetFlags) resolve(command *cobra.Command, args []string) (sidecar.Job, *jobfile.File, error) {
	job, file, err := f.find(command, args)
	if err == nil && command.Flags().Changed("now") && !job.NeedsNow() {
		return job, file, usagef("--now is for a job with time or with colors.nodes.start, and %s has neither", job.Name)
	}
	return job, file, cmp.Or(err, f.setNow(command, &job))
}

func (f *targetFlags) setNow(command *cobra.Command, job *sidecar.Job) error {
	if !command.Flags().Changed("now") || !job.NeedsNow() {
		return nil
	}
	var ok bool
	if job.Now, ok = worktime.Beginning(sidecar.ValueOf(f.now), palette.Zone(*job)); !ok {
		return usagef("--now must be a date with a time, such as 2027-03-29T06:00 in the job's time zone, or 2027-03-29T06:00+02:00")
	}
	return nil
}

func (f *targetFlags) find(command *cobra.Command, args []string) (sidecar.Job, *jobfile.File, error) {
	given := command.Flags().Changed
	if f.describes(command) {
		if described := slices.IndexFunc(jobFlagNames, given); len(args) > 0 {
			return f.job, nil, usagef("--%s describes a job without a file: leave out either it or the name %q", jobFlagNames[described], args[0])
		}
		if err := f.checkConstraints(given); err != nil {
			return f.job, nil, err
		}
		job, err := f.describedJob()
		if err != nil || !given("config") {
			return job, jobfile.Defaults(), err
		}
		file, err := f.load()
		return job, file, err
	}
	file, err := f.load()
	switch {
	case errors.Is(err, jobfile.ErrNoFile) && len(args) == 0 && !given("config"):
		return f.job, nil, usagef("%w\nWithout a job file, give --label, --relationship and --property", err)
	case err != nil:
		return f.job, nil, err
	case len(args) == 0 && len(file.Jobs) > 1:
		return f.job, nil, usagef("name one of the jobs: %s", strings.Join(file.Names(), ", "))
	case len(args) == 0:
		args = file.Names()
	}
	job, err := file.Job(args[0])
	if err == nil && given("param") {
		job.Params, err = f.whatIf(job)
	}
	return job, file, badInput(err)
}

// describes reports whether flags describe the job. Where a command writes none of the user's nodes, --param alone asks what if.
func (f *targetFlags) describes(command *cobra.Command) bool {
	given := command.Flags().Changed
	dryRun, _ := command.Flags().GetBool("dry-run") // which is false for a command without it
	harmless := dryRun || given("draft") || slices.Contains([]string{"check", "explain", "diff"}, command.Name())
	return slices.ContainsFunc(jobFlagNames, func(name string) bool { return given(name) && (name != "param" || !harmless) })
}

// whatIf returns a job's parameters with other values for some.
func (f *targetFlags) whatIf(job sidecar.Job) (map[string]sidecar.Value, error) {
	others, err := f.parseParams()
	params := maps.Clone(job.Params)
	for name, value := range others {
		if _, known := params[name]; !known {
			return nil, fmt.Errorf("--param %s: job %s has no such parameter: add it under params first", name, job.Name)
		}
		params[name] = value
	}
	return params, err
}

// resolveAll is resolve for a command that takes every job of the file unless it is told of one.
func (f *targetFlags) resolveAll(command *cobra.Command, args []string) ([]sidecar.Job, *jobfile.File, error) {
	if len(args) > 0 || slices.ContainsFunc(jobFlagNames, command.Flags().Changed) {
		job, file, err := f.resolve(command, args)
		return []sidecar.Job{job}, file, err
	}
	file, err := f.load()
	if err != nil {
		return nil, nil, err
	}
	var jobs []sidecar.Job
	for _, name := range file.Names() {
		jobs = append(jobs, file.Jobs[name])
		if err := f.setNow(command, &jobs[len(jobs)-1]); err != nil {
			return nil, nil, err
		}
	}
	return jobs, file, nil
}

// checkConstraints holds the flags to the bounds that the job file's schema has for their keys. A zero or an empty name
// would otherwise drop the constraint without a word.
func (f *targetFlags) checkConstraints(given func(flag string) bool) error {
	nodes, colors := f.job.Nodes, f.job.Colors
	switch {
	case given("max-colors") && (colors.Max < 1 || colors.Max > int(coloring.MaxColor)):
		return usagef("--max-colors must be from 1 to %d", coloring.MaxColor)
	case given("capacity") && (!(colors.Capacity > 0) || math.IsInf(colors.Capacity, 1)):
		return usagef("--capacity must be a number above 0")
	}
	for _, flag := range []struct{ name, property string }{{"pinned", nodes.Pinned}, {"allowed", nodes.Allowed}, {"forbidden", nodes.Forbidden}, {"weight", nodes.Weight}} {
		if given(flag.name) && flag.property == "" {
			return usagef("--%s needs the name of a property", flag.name)
		}
	}
	return nil
}

// describedJob builds the job from flags. Its name, Label.property, is the same each time, so its runs share a lease
// and a history.
func (f *targetFlags) describedJob() (sidecar.Job, error) {
	job := f.job
	job.Name = job.Nodes.Label + "." + job.Write.Property
	for _, kind := range f.relationships {
		job.Conflicts = append(job.Conflicts, sidecar.Conflict{Relationship: kind})
	}
	for _, kind := range f.shared {
		job.Conflicts = append(job.Conflicts, sidecar.Conflict{Shared: kind})
	}
	for _, pattern := range f.matches {
		job.Conflicts = append(job.Conflicts, sidecar.Conflict{Match: pattern})
	}
	for _, query := range f.queries {
		job.Conflicts = append(job.Conflicts, sidecar.Conflict{Query: query})
	}
	if job.Nodes.Label == "" || job.Write.Property == "" || len(job.Conflicts) == 0 || slices.Contains(job.Conflicts, sidecar.Conflict{}) {
		return job, usagef("a job without a file needs --label, --property, and one of --relationship, --shared, --match and --query, none of them empty")
	}
	var err error
	if job.Params, err = f.parseParams(); err != nil {
		return job, err
	}
	for _, broken := range jobfile.Complete(&job) {
		return job, usagef("%s", broken.Advice)
	}
	for _, idle := range jobfile.WithoutEffect(job) {
		f.warn(strings.Join(idle.Key, ".") + ": " + idle.Advice)
	}
	return job, nil
}

func (f *targetFlags) parseParams() (map[string]sidecar.Value, error) {
	params := map[string]sidecar.Value{}
	for _, param := range f.params {
		name, text, found := strings.Cut(param, "=")
		if !found || name == "" {
			return nil, usagef("--param must be name=value")
		}
		value, err := parseValue(text)
		if err != nil {
			return nil, usagef("--param %s: %v", name, err)
		}
		params[name] = value
	}
	return params, nil
}

// timeCall matches a date or a time as Cypher writes it, such as date('2027-05-10').
var timeCall = regexp.MustCompile(`^(date|localdatetime|datetime|localtime|time)\((?:'(.*)'|"(.*)")\)$`)

// timeFunctions has what each of those functions makes, and a text that it takes.
var timeFunctions = map[string]struct {
	kind    sidecar.TimeKind
	example string
}{
	"date": {sidecar.Date, "2027-05-10"}, "localdatetime": {sidecar.LocalDateTime, "2027-05-10T09:00"},
	"datetime": {sidecar.ZonedDateTime, "2027-05-10T09:00+02:00"}, "localtime": {sidecar.LocalTime, "09:00"},
	"time": {sidecar.ZonedTime, "09:00+02:00"},
}

// parseValue reads JSON, or a date or a time as Cypher writes it, and takes all else as text.
func parseValue(text string) (sidecar.Value, error) {
	if call := timeCall.FindStringSubmatch(text); call != nil {
		t, _ := sidecar.ParseTime(call[2] + call[3])
		if function := timeFunctions[call[1]]; t.Kind() != function.kind {
			return sidecar.Value{}, fmt.Errorf("write it as in %s('%s')", call[1], function.example)
		}
		return sidecar.ValueOf(t), nil
	}
	var value sidecar.Value
	if json.Unmarshal([]byte(text), &value) != nil {
		value = sidecar.ValueOf(text)
	}
	return value, nil
}
