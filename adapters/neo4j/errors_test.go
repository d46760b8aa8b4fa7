package neo4j

import (
	"context"
	"errors"
	"testing"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

// The texts are those of the driver's untyped errors, which only a cluster produces.
func TestWhichFailuresMayPass(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	for _, test := range []struct {
		cause error
		want  string // unavailable, retryable, stalled
	}{
		{errors.New("timed out waiting for other goroutine to update routing table"), "true false true"},
		{errors.New("Timeout while waiting for connection to any of [a]: context deadline exceeded"), "true false true"},
		{errors.New("Pool could not find any servers to connect to"), "true true false"},
		{&bolt.Neo4jError{Code: "Neo.ClientError.Cluster.NotALeader"}, "true true false"},
		{&bolt.Neo4jError{Code: "Neo.TransientError.Transaction.LockAcquisitionTimeout"}, "true true false"},
		{&bolt.Neo4jError{Code: "Neo.ClientError.Transaction.TransactionTimedOutClientConfiguration"}, "true false false"},
		{&bolt.Neo4jError{Code: "Neo.TransientError.General.MemoryPoolOutOfMemoryError"}, "true false false"},
		{&bolt.Neo4jError{Code: "Neo.ClientError.General.TransactionOutOfMemoryError"}, "false false false"},
	} {
		err := (&Store{}).explain(ctx, fromDriver(test.cause), time.Minute)
		known, ok := errors.AsType[*failure](err)
		if !ok {
			t.Fatalf("%v is not classified", test.cause)
		}
		storetest.Equal(t, test.cause.Error(), test.want, errors.Is(err, sidecar.ErrUnavailable), known.retryable, known.stalled)
	}
}

func TestWhichVersionsAreOld(t *testing.T) {
	for version, want := range map[string]bool{"4.4.44": true, "5.9.0": true, "5.25.1": true, "5.26.0": false, "5.27-aura": false, "2025.01.0": false, "": false} {
		if isOld(version) != want {
			t.Errorf("%q: want %v", version, want)
		}
	}
}
