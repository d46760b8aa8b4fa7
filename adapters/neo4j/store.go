// Package neo4j keeps ssld's graphs, colors and records in Neo4j 5.26 or later. All of ssld's Cypher is here, and is
// valid in both Cypher 5 and Cypher 25. It needs no plugin, and no index on the user's data.
package neo4j

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"

	"github.com/ssld/ssld/sidecar"
)

// The defaults of a Config.
const (
	DefaultURI      = "neo4j://localhost:7687"
	DefaultUsername = "neo4j"
	DefaultTimeout  = 2 * time.Minute
)

const (
	// connectTimeout covers dialing, TLS, the handshake and signing in, and beginTimeout also the start of a transaction.
	connectTimeout = 5 * time.Second
	beginTimeout   = 2 * connectTimeout
	// Aura and load balancers drop idle connections without a word, and sooner than the driver's default of an hour. So
	// none is kept for long, and one that has been idle is tested before it is used.
	connectionLifetime = 8 * time.Minute
	livenessCheckAfter = 30 * time.Second
)

// readBufferBytes holds several rows of a graph, where the driver's default takes several system calls for one.
const readBufferBytes = 64 << 10

// Config says how to reach Neo4j.
type Config struct {
	URI      string
	Username string
	// Password may be empty, to connect without authentication.
	Password sidecar.Secret
	// PasswordSource, if set, is asked for a newer password whenever the server has refused the last.
	PasswordSource PasswordSource
	// Database may be empty, for the account's home database.
	Database string
	// CAFile names a PEM file with the only authorities to trust, in place of the system's.
	CAFile string
	// Timeout bounds each transaction that reads or writes a job's graph, in the client and on the server.
	Timeout time.Duration
}

// Store implements sidecar.Store, and samples a database for ssld init. It is safe for concurrent use.
type Store struct {
	config Config
	driver bolt.DriverWithContext
	// One bookmark manager for all sessions lets each see what the others wrote, also on a cluster.
	bookmarks atomic.Pointer[bolt.BookmarkManager]
	login     *login
	// prepared holds the warnings of the last look at the constraint, or nil if it needs another.
	prepared atomic.Pointer[[]string]
	// revisionsIndexed is set once the constraint on ColoringRevision has been seen.
	revisionsIndexed atomic.Bool
	preparing        sync.Mutex
	// byNodeOnly is set once the server has failed to give relationships by type.
	byNodeOnly atomic.Bool
	// asText is set once a job has had a datetime or a UUID, which the driver may get wrong.
	asText atomic.Bool
	// commitRetry is longRetry, except in tests.
	commitRetry time.Duration
	// planOnly is set on the Store that WarmUp uses.
	planOnly bool
}

var _ sidecar.Store = (*Store)(nil)

// Open checks the configuration and returns a Store. It does not connect; Ping does.
func Open(settings Config) (*Store, error) {
	settings.URI, settings.Username = cmp.Or(settings.URI, DefaultURI), cmp.Or(settings.Username, DefaultUsername)
	if settings.Timeout <= 0 {
		settings.Timeout = DefaultTimeout
	}
	scheme, err := checkURI(settings.URI)
	if err != nil {
		return nil, err
	}
	trust, err := loadAuthorities(settings.CAFile, scheme)
	if err != nil {
		return nil, err
	}
	login := newLogin(settings)
	driver, err := bolt.NewDriverWithContext(settings.URI, login, func(c *config.Config) {
		c.TlsConfig = trust
		c.UserAgent = "ssld"
		c.TelemetryDisabled = true
		c.FetchSize = bolt.FetchAll
		c.ReadBufferSize = readBufferBytes
		c.SocketConnectTimeout = connectTimeout
		c.ConnectionAcquisitionTimeout = connectTimeout
		c.MaxConnectionLifetime = connectionLifetime
		c.ConnectionLivenessCheckTimeout = livenessCheckAfter
	})
	if err != nil {
		return nil, fmt.Errorf("the Neo4j URI cannot be used: %w", err)
	}
	store := &Store{config: settings, driver: driver, login: login, commitRetry: longRetry}
	store.forget()
	return store, nil
}

// forget drops what is known of the database. After an outage it may be a restored one or a new one, which would wait
// forever for our bookmarks, and may lack the constraint. Writes are safe without them, since they read again.
func (s *Store) forget() {
	bookmarks := bolt.NewBookmarkManager(bolt.BookmarkManagerConfig{})
	s.bookmarks.Store(&bookmarks)
	s.prepared.Store(nil)
}

// checkURI returns the scheme. Its errors never quote the URI, which may have a password in it.
func checkURI(uri string) (string, error) {
	if strings.Contains(uri, "@") {
		return "", errors.New("the Neo4j URI has an account in it: take that out, and set NEO4J_USERNAME and NEO4J_PASSWORD")
	}
	parsed, err := url.Parse(uri)
	schemes := []string{"neo4j", "neo4j+s", "neo4j+ssc", "bolt", "bolt+s", "bolt+ssc"}
	if err != nil || !slices.Contains(schemes, parsed.Scheme) || parsed.Hostname() == "" {
		return "", fmt.Errorf("the Neo4j URI must look like %s, with one of the schemes %s", DefaultURI, strings.Join(schemes, ", "))
	}
	if strings.Trim(parsed.Path, "/") != "" || parsed.Query().Has("password") {
		return "", errors.New("the Neo4j URI must end after the port: give the database and the password as settings of their own")
	}
	return parsed.Scheme, nil
}

func loadAuthorities(path, scheme string) (*tls.Config, error) {
	trust := &tls.Config{MinVersion: tls.VersionTLS12}
	if path == "" {
		return trust, nil
	}
	if !strings.HasSuffix(scheme, "+s") {
		return nil, fmt.Errorf("a CA file is set, but %s:// verifies no certificate: use neo4j+s:// or bolt+s://", scheme)
	}
	certificates, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("read the CA file: %w", err)
	}
	if trust.RootCAs = x509.NewCertPool(); !trust.RootCAs.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("the CA file %s holds no certificate: it must be PEM, with a line BEGIN CERTIFICATE", path)
	}
	return trust, nil
}

// Ping connects, signs in and opens a transaction, once, within a few seconds.
func (s *Store) Ping(ctx context.Context) error {
	return s.transact(ctx, txOptions{timeout: beginTimeout}, func(transaction) error { return nil })
}

// Close closes the connections.
func (s *Store) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	return s.driver.Close(ctx)
}
