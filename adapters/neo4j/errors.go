package neo4j

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/sidecar"
)

// A failure is an error that has been put in an operator's words.
type failure struct {
	message string
	kind    error // one of package sidecar's, or nil
	// retryable says that trying again at once could help, and stalled that the connection fell silent.
	retryable, stalled bool
}

// errUnreachable is the sidecar.ErrUnavailable after which the database may not be the one that it was.
var errUnreachable = fmt.Errorf("%w", sidecar.ErrUnavailable)

func (f *failure) Error() string { return f.message }
func (f *failure) Unwrap() error { return f.kind }

func badJob(format string, args ...any) error {
	return &failure{message: fmt.Sprintf(format, args...), kind: sidecar.ErrBadJob}
}

func unreachable(format string, args ...any) error {
	return &failure{message: fmt.Sprintf(format, args...), kind: errUnreachable, retryable: true}
}

func stalled(format string, args ...any) error {
	return &failure{message: fmt.Sprintf(format, args...), kind: errUnreachable, stalled: true}
}

// A driverError comes from the driver. Only those are told apart by their text: any other may quote a user's data.
type driverError struct{ error }

func (e driverError) Unwrap() error { return e.error }

func fromDriver(err error) error {
	if err == nil {
		return nil
	}
	return driverError{err}
}

// A jobCypherError comes from a statement that is all the operator's, so a syntax error in it is not ours.
type jobCypherError struct{ error }

func (e jobCypherError) Unwrap() error { return e.error }

const tooSlow = "Neo4j at %s did not finish within the timeout of %v: check its load and its locks (SHOW TRANSACTIONS); " +
	"for a large graph, raise --timeout"

// explain words an error of the driver or the server in a transaction with a timeout, and leaves any other as it is.
func (s *Store) explain(ctx context.Context, err error, timeout time.Duration) error {
	if reply, fromServer := errors.AsType[*bolt.Neo4jError](err); fromServer {
		if strings.Contains(reply.Code, "TransactionTimedOut") {
			return &failure{message: fmt.Sprintf(tooSlow, s.config.URI, timeout), kind: sidecar.ErrUnavailable}
		}
		if _, theirs := errors.AsType[jobCypherError](err); !theirs && reply.Title() == "SyntaxError" {
			if old := s.oldVersion(ctx); old != "" {
				return &failure{message: old + ": upgrade Neo4j, whose Cypher lacks something that this step uses"}
			}
		}
		return s.explainReply(err, reply)
	}
	if _, marked := errors.AsType[driverError](err); !marked {
		return err
	}
	if deadline, _ := ctx.Deadline(); !time.Now().Before(deadline) {
		return stalled(tooSlow, s.config.URI, timeout)
	}
	// The driver has no exported type for the errors below, and drops their causes.
	switch text := strings.TrimPrefix(err.Error(), "ConnectivityError: "); {
	case strings.Contains(text, "x509: "):
		_, reason, _ := strings.Cut(text, "x509: ")
		return &failure{message: fmt.Sprintf("the certificate of Neo4j at %s is not trusted (%s): check the host name, "+
			"and for a private CA give its certificate with --ca-file", s.config.URI, reason)}
	case strings.Contains(text, "server responded HTTP"):
		return &failure{message: fmt.Sprintf("%s speaks HTTP: use Neo4j's Bolt port, which is usually 7687", s.config.URI)}
	case strings.Contains(text, "deadline exceeded") || strings.Contains(text, "i/o timeout") ||
		strings.Contains(text, "timed out waiting"): // for the lock on the routing table, whose holder hangs
		return stalled("Neo4j at %s did not answer within %v: check that it is healthy, and that this is "+
			"its Bolt port", s.config.URI, connectTimeout)
	case isConnectivity(err) || strings.Contains(text, "could not find any servers"):
		return unreachable("cannot reach Neo4j at %s (%s): check that it is running, and that the URI's host, "+
			"port and TLS setting (+s) are right", s.config.URI, text)
	}
	return err
}

// isConnectivity also knows the errors of the network that the driver passes on bare from the middle of a stream.
func isConnectivity(err error) bool {
	_, wrapped := errors.AsType[*bolt.ConnectivityError](err)
	_, bare := errors.AsType[net.Error](err)
	return wrapped || bare || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

func (s *Store) explainReply(err error, reply *bolt.Neo4jError) error {
	// Keep what the callers put in front, such as the key of the job that the statement came from.
	said := strings.Replace(err.Error(), reply.Error(), strings.TrimSpace(reply.Msg), 1)
	switch title := reply.Title(); {
	case title == "CredentialsExpired":
		return &failure{message: fmt.Sprintf("the password of %q has expired: sign in with Neo4j Browser and change it", s.config.Username)}
	case title == "Forbidden":
		return &failure{message: said + " Grant that privilege, or use --dry-run, which only reads"}
	case title == "DatabaseNotFound":
		return &failure{message: fmt.Sprintf("Neo4j at %s has no database %q: SHOW DATABASES lists those that it has", s.config.URI, s.config.Database)}
	case isMemory(reply):
		// A pool that is full may be another client's doing, so the caller may try later. Trying at once would only
		// keep it full if this transaction is the one that is too large.
		full := &failure{message: said + "\nIf no other client took the memory: a plan is written in one transaction, which must " +
			"fit, so raise Neo4j's heap or dbms.memory.transaction.total.max, or split the job with where"}
		if reply.Classification() == "TransientError" && !strings.Contains(reply.Msg, transactionLimit) {
			full.kind = sidecar.ErrUnavailable
		}
		return full
	case title == "EntityNotFound" || title == "DeadlockDetected" || title == "Outdated":
		return &failure{message: "the graph kept changing under the transaction: " + said, retryable: true}
	case bolt.IsRetryable(reply) || title == "Terminated" || title == "LockClientStopped" || strings.Contains(title, "Bookmark"):
		return unreachable("Neo4j at %s cannot serve now: %s", s.config.URI, said)
	case title == "ConstraintValidationFailed":
		return &failure{message: said + "\nA constraint of the database refuses the plan, in which nodes share colors: " +
			"see SHOW CONSTRAINTS, or write to another property"}
	case title == "AccessMode":
		return badJob("%s\nA job's Cypher may only read", said)
	case reply.Category() == "Statement" || reply.Category() == "Procedure":
		return badJob("%s\nCorrect the job's Cypher; ssld validate checks it without running it", said)
	}
	return &failure{message: fmt.Sprintf("%s (%s)", said, reply.Code)}
}
