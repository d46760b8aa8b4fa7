package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/agenda"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/metrics"
	"github.com/ssld/ssld/sidecar/internal/notify"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/service"
	"github.com/ssld/ssld/sidecar/internal/web"
)

const (
	defaultListen = "127.0.0.1:9474"
	// drainTime is how long runs have to write after SIGTERM. With the closing of leases and connections, the process
	// is gone within ten seconds.
	drainTime = 7500 * time.Millisecond
)

type serveFlags struct {
	source                                 fileFlags
	listen, tokenFile, logFormat, logLevel string
	trustedHosts                           []string
}

func (a *App) serveCommand() *cobra.Command {
	f := serveFlags{logFormat: "text", logLevel: "info"}
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the sidecar: schedules, requests, watches and HTTP",
		Long: "Serve runs every job in the job file until it is stopped. Any number of replicas may share the jobs.\n" +
			"SIGHUP reloads the file. SIGTERM ends the searches, writes what they have found, and exits within 10 seconds.",
		Example: "  ssld serve --config ssld.yaml\n  ssld serve --listen :9474 --token-file /run/secrets/ssld --log-format json",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return a.serve(command.Context(), &f) },
	}
	f.source.addTo(command, a.Adapter.Defaults)
	command.Flags().StringVar(&f.listen, "listen", defaultListen, "`address` of the HTTP API")
	command.Flags().StringVar(&f.tokenFile, "token-file", "", "`file` with the bearer token that triggering and the pages of a plan need (default $SSLD_TOKEN)")
	command.Flags().StringSliceVar(&f.trustedHosts, "trusted-host", nil,
		"host `name`, beside localhost, under which the open routes show keys and errors; repeat it for several")
	addChoice(command, &f.logFormat, "log-format", "form of the log", "text", "json")
	addChoice(command, &f.logLevel, "log-level", "least level that is logged", "info", "debug", "warn", "error")
	return command
}

// load also checks the files of the receivers, which only the sidecar needs.
func (f *serveFlags) load() (*jobfile.File, error) {
	file, err := f.source.load()
	if err != nil {
		return nil, err
	}
	for _, name := range file.Names() {
		if err := notify.Check(file.Jobs[name]); err != nil {
			return nil, usagef("job %s: %w", name, err)
		}
	}
	return file, nil
}

func (a *App) newLogger(f *serveFlags) *slog.Logger {
	var level slog.Level
	_ = level.UnmarshalText([]byte(f.logLevel)) // the flag takes only names that slog knows
	options := &slog.HandlerOptions{Level: level}
	if f.logFormat == "json" {
		return slog.New(slog.NewJSONHandler(a.Stderr, options))
	}
	return slog.New(slog.NewTextHandler(a.Stderr, options))
}

func (a *App) serve(ctx context.Context, f *serveFlags) error {
	hangups := make(chan os.Signal, 1)
	a.OnHangup(hangups)
	log, measured := a.newLogger(f), metrics.New()
	f.source.warn = func(warning string) { log.Warn(warning) } // standard error may have to be JSON throughout
	file, err := f.load()
	if err != nil {
		return err
	}
	token := sidecar.Secret(a.Getenv("SSLD_TOKEN"))
	if f.tokenFile != "" {
		if token, err = readSecret("token", f.tokenFile); err != nil {
			return err
		}
	}
	readToken, linkSecret := sidecar.Secret(a.Getenv("SSLD_READ_TOKEN")), sidecar.Secret(a.Getenv(agenda.SecretVariable))
	if readToken != "" && readToken == token {
		return usagef("SSLD_READ_TOKEN is the same as the operator's token, and so could publish: give each its own")
	} else if linkSecret != "" && agenda.CheckSecret(linkSecret) != nil {
		return badInput(agenda.CheckSecret(linkSecret))
	}
	hosts, err := web.ParseHosts(f.trustedHosts)
	if err != nil {
		return usagef("--trusted-host: %w", err)
	}
	store, err := a.open(f.source.connection, file.Neo4j)
	if err != nil {
		return err
	}
	defer store.Close()
	listener, err := net.Listen("tcp", f.listen)
	if err != nil {
		return fmt.Errorf("%w: give --listen a free address, such as %s", err, defaultListen)
	}

	jobs := service.New(store, file, log, measured.ObserveRun)
	address, _ := listener.Addr().(*net.TCPAddr)
	api := &web.API{
		Service: jobs, History: store, Plans: store, Metrics: measured.Handler(jobs), Token: token, Loopback: address.IP.IsLoopback(), Log: log,
		ReadToken: readToken, LinkSecret: linkSecret, Hosts: hosts, BrowserQuery: a.Adapter.BrowserQuery,
	}
	log.Info("serving", "address", address.String(), "jobs", len(file.Jobs), "version", a.Version)
	if token == "" && readToken+linkSecret != "" {
		log.Warn("only the read token and signed links open anything: all else needs SSLD_TOKEN or --token-file")
	} else if !api.Loopback && token == "" {
		log.Warn("runs cannot be triggered over HTTP, and plans are not shown: beyond loopback that needs SSLD_TOKEN or --token-file")
	}

	stop, stopNow := a.untilInterrupted(ctx)
	ctx, abort := run.Until(ctx, stop.Done(), drainTime, errors.New("the sidecar had to stop before the run could finish"))
	var background sync.WaitGroup
	server := api.Server()
	var serveErr error
	background.Go(func() {
		defer stopNow()
		serveErr = server.Serve(listener)
	})
	background.Go(func() { reloadOnHangup(stop, hangups, f, jobs, measured, log) })
	background.Go(func() {
		<-stop.Done()
		log.Info("stopping")
	})
	jobs.Run(ctx, stop)

	closing, cancel := context.WithTimeout(ctx, 250*time.Millisecond)
	defer cancel()
	if server.Shutdown(closing) != nil {
		server.Close()
	}
	stopNow()
	abort()
	background.Wait()
	if errors.Is(serveErr, http.ErrServerClosed) {
		return nil
	}
	return serveErr
}

func reloadOnHangup(ctx context.Context, hangups <-chan os.Signal, f *serveFlags, jobs *service.Service, measured *metrics.Metrics, log *slog.Logger) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-hangups:
		}
		file, err := f.load()
		if err == nil {
			err = jobs.Reload(ctx, file)
		}
		if measured.ObserveReload(err == nil); err != nil {
			log.Error("the job file was not reloaded, and the old jobs stay", "error", err)
		} else {
			log.Info("reloaded the job file", "jobs", len(file.Jobs))
		}
	}
}
