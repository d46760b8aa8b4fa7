package cli

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/spf13/pflag"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/discover"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/secret"
)

// An Adapter is what the commands know of the database's adapter.
type Adapter struct {
	// Open checks the settings, and does not connect.
	Open func(Connection) (Database, error)
	// Defaults holds what Open takes for a setting that is empty.
	Defaults Connection
	// BrowserQuery returns the Cypher that shows a job's nodes.
	BrowserQuery func(sidecar.Job) string
}

// A Database is a store that the commands connect to, and that init can sample.
type Database interface {
	sidecar.Store
	discover.Database
	run.Sampler
	io.Closer
	// Ping connects and signs in, once.
	Ping(ctx context.Context) error
}

// A Connection says how to reach the database.
type Connection struct {
	URI, Username, Database, CAFile string
	Timeout                         time.Duration
	Password                        sidecar.Secret
	// PasswordSource, if set, has the current value of a password that may be rotated.
	PasswordSource interface {
		Password() (sidecar.Secret, error)
	}
}

func addConnectionFlags(flags *pflag.FlagSet, into *jobfile.Connection, defaults Connection) {
	flags.StringVar(&into.URI, "uri", "", "address of Neo4j (default $NEO4J_URI, the job file's, or "+defaults.URI+")")
	flags.StringVar(&into.Username, "username", "", "account (default $NEO4J_USERNAME, the job file's, or "+defaults.Username+")")
	flags.StringVar((*string)(&into.Password), "password", "", "password; other users can see it, so prefer $NEO4J_PASSWORD or --password-file")
	flags.StringVar(&into.PasswordFile, "password-file", "", "`file` that holds the password")
	flags.StringVar(&into.Database, "database", "", "database (default $NEO4J_DATABASE, the job file's, or the account's home database)")
	flags.StringVar(&into.CAFile, "ca-file", "", "PEM `file` with the certificate of a private CA")
	flags.Var(positiveDuration{&into.Timeout}, "timeout", "longest that reading or writing the graph may take (default "+defaults.Timeout.String()+")")
}

// environment returns what the NEO4J_ variables say.
func (a *App) environment() jobfile.Connection {
	return jobfile.Connection{
		URI: a.Getenv("NEO4J_URI"), Username: a.Getenv("NEO4J_USERNAME"),
		Password: sidecar.Secret(a.Getenv("NEO4J_PASSWORD")), Database: a.Getenv("NEO4J_DATABASE"),
	}
}

// resolveConnection takes each setting from the flags, else the environment, else the job file.
func (a *App) resolveConnection(flags, file jobfile.Connection) (Connection, error) {
	var settings Connection
	for _, source := range []jobfile.Connection{flags, a.environment(), file} {
		settings.URI = cmp.Or(settings.URI, source.URI)
		settings.Username = cmp.Or(settings.Username, source.Username)
		settings.Database = cmp.Or(settings.Database, source.Database)
		settings.CAFile = cmp.Or(settings.CAFile, source.CAFile)
		settings.Timeout = cmp.Or(settings.Timeout, time.Duration(source.Timeout))
		settings.Password = cmp.Or(settings.Password, source.Password)
		if settings.Password == "" && source.PasswordFile != "" {
			var err error
			settings.PasswordSource = passwordFile(source.PasswordFile)
			if settings.Password, err = settings.PasswordSource.Password(); err != nil {
				return settings, err
			}
		}
	}
	return settings, nil
}

// A passwordFile is a path that is read at each call, so that a rotated secret needs no restart.
type passwordFile string

func (path passwordFile) Password() (sidecar.Secret, error) {
	return readSecret("password", string(path))
}

// readSecret reads a file that holds one secret, without the line end that an editor adds.
func readSecret(what, path string) (sidecar.Secret, error) {
	read, err := secret.Read(what, path)
	return read, badInput(err)
}

// open returns a store that has not connected yet.
func (a *App) open(flags, file jobfile.Connection) (Database, error) {
	settings, err := a.resolveConnection(flags, file)
	if err != nil {
		return nil, err
	}
	store, err := a.Adapter.Open(settings)
	return store, badInput(err)
}

// withStore connects, and closes the connection after use.
func (a *App) withStore(ctx context.Context, flags, file jobfile.Connection, use func(Database) error) error {
	store, err := a.open(flags, file)
	if err != nil {
		return err
	}
	defer store.Close()
	ctx, cancel := a.untilInterrupted(ctx)
	defer cancel()
	if err := store.Ping(ctx); err != nil {
		return err
	}
	return use(store)
}
