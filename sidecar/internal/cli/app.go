// Package cli holds the commands of ssld, about one to a file. It reaches the database only through an Adapter.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// The exit codes.
const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
	exitNoPlan   = 3
)

// An App is what the commands know of the program and of the process that runs them.
type App struct {
	Adapter        Adapter
	Version        string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Getenv         func(string) string
	// Terminal reports whether Stderr is one.
	Terminal bool
	// Interrupt is closed at the first interrupt: searches end, and their best plans are used.
	Interrupt <-chan struct{}
	// OnHangup subscribes to the requests to reload the job file.
	OnHangup func(chan<- os.Signal)
}

// Main runs the process's command line, and returns its exit code. An empty version stands for the module's. It turns
// signals into the two stages of stopping: the first ends the searches, and the second cancels.
func Main(adapter Adapter, version string) int {
	if os.Getenv("GOGC") == "" { // else the operator has set the target
		retargetCollector(struct{}{})
	}
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		version = info.Main.Version
	}
	ctx, abort := context.WithCancelCause(context.Background())
	defer abort(nil)
	signals, interrupt := make(chan os.Signal, 2), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		close(interrupt)
		<-signals
		abort(errInterrupted)
		signal.Stop(signals) // a third ends the process outright
	}()
	app := &App{
		Adapter: adapter, Version: version, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Getenv: os.Getenv,
		Terminal:  isTerminal(os.Stderr) && os.Getenv("TERM") != "dumb",
		Interrupt: interrupt,
		OnHangup:  func(hangups chan<- os.Signal) { signal.Notify(hangups, syscall.SIGHUP) },
	}
	return app.Execute(ctx, os.Args[1:])
}

var errInterrupted = errors.New("interrupted")

// An exitError gives an error its exit code.
type exitError struct {
	code int
	error
}

func (e *exitError) Unwrap() error { return e.error }

func badInput(err error) error {
	if err == nil {
		return nil
	}
	return &exitError{exitBadInput, err}
}

func usagef(format string, args ...any) error { return badInput(fmt.Errorf(format, args...)) }

// Execute runs a command line and returns its exit code.
func (a *App) Execute(ctx context.Context, args []string) int {
	started := false
	root := &cobra.Command{
		Use:   "ssld",
		Short: "Color conflict graphs in Neo4j with as few colors as a time budget allows",
		Example: "  ssld init exams                              # write a first job to ssld.yaml\n" +
			"  ssld run exams --dry-run --output plan.csv   # find a plan, and save it for review\n" +
			"  ssld apply exams plan.csv                    # write that plan to the database\n" +
			"  ssld explain exams LAW101                    # say where one node could move\n" +
			"  ssld serve                                   # follow the schedules and watches\n" +
			"  ssld color graph.col --budget 2s             # color a file, with no database",
		Version:       a.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
		// Cobra would offer any name within two edits, such as run for up.
		DisableSuggestions: true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			if started = true; command.DisableFlagParsing { // as it is for the requests of a shell's completion
				return nil
			}
			warnings, err := repeatedFlags(command.Flags(), args)
			a.warn(warnings)
			return err
		},
	}
	root.AddCommand(a.initCommand(), a.runCommand(), a.applyCommand(), a.explainCommand(), a.serveCommand(), a.checkCommand(), a.undoCommand(),
		a.draftsCommand(), a.diffCommand(), a.publishCommand(), a.restoreCommand(), a.agendaCommand(), a.validateCommand(), a.styleCommand(), a.colorCommand(), a.healthCommand())
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() != "" {
			return fmt.Errorf("unknown flag -%s", unknown.GetSpecifiedName()) // the rest of -pSECRET is not for the log
		}
		return err
	})
	root.SetArgs(args)
	root.SetOut(a.Stdout)
	root.SetErr(a.Stderr)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	if command == root && len(args) > 0 && !strings.HasPrefix(args[0], "-") {
		err = suggestCommand(root, args[0], err)
	}
	fmt.Fprintln(a.Stderr, "ssld:", err)
	if bug, ok := errors.AsType[*run.PanicError](err); ok {
		fmt.Fprint(a.Stderr, bug.Stack)
	}
	if !started { // cobra refused the command line itself
		fmt.Fprintf(a.Stderr, "See '%s --help'.\n", command.CommandPath())
		return exitBadInput
	}
	if exit, ok := errors.AsType[*exitError](err); ok {
		return exit.code
	}
	if run.StatusOf(err) != sidecar.StatusFailed {
		return exitNoPlan
	}
	if _, unknown := errors.AsType[*run.UnknownError](err); unknown || errors.Is(err, coloring.ErrUnsupported) {
		return exitBadInput
	}
	return exitFailed
}

// suggestCommand adds the name that was likely meant to the error about an unknown command.
func suggestCommand(root *cobra.Command, typed string, err error) error {
	var names []string
	for _, command := range root.Commands() {
		if !command.Hidden {
			names = append(names, command.Name())
		}
	}
	if question := suggest.Question(typed, names); question != "" {
		return fmt.Errorf("%w: %s", err, strings.TrimSpace(question))
	}
	return err
}

// untilInterrupted returns a context for work that an interrupt should simply end.
func (a *App) untilInterrupted(ctx context.Context) (context.Context, context.CancelFunc) {
	return run.Until(ctx, a.Interrupt, 0, errInterrupted)
}

// inBackground leaves a read behind if ctx ends, because one from a terminal or a pipe cannot be interrupted.
func inBackground[Result any](ctx context.Context, read func() (Result, error)) (none Result, _ error) {
	var result Result
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return none, context.Cause(ctx)
	case err := <-done:
		return result, err
	}
}

func (a *App) warn(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(a.Stderr, "warning:", warning)
	}
}
