package neo4j

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// minBytesPerWrite is less than the transaction memory that the server takes to lock a node and set its property.
const minBytesPerWrite = 256

// transactionLimit is the one setting that other clients cannot use up.
const transactionLimit = "db.memory.transaction.max"

// The server gives a limit and its setting only within its prose.
var (
	memoryLimit   = regexp.MustCompile(`the limit ([0-9.]+) ([KMG])iB`)
	memorySetting = regexp.MustCompile(`([a-z.]+\.max) threshold`)
)

func isMemory(reply *bolt.Neo4jError) bool { return strings.Contains(reply.Title(), "Memory") }

// explainOversized words the failure of a write of so many nodes that it would fail on an idle server too, so that nobody
// tries it again. It leaves any other error as it is.
func explainOversized(err error, nodes int) error {
	reply, fromServer := errors.AsType[*bolt.Neo4jError](err)
	if !fromServer || !isMemory(reply) {
		return err
	}
	var setting string
	if match := memorySetting.FindStringSubmatch(reply.Msg); match != nil {
		setting = match[1]
	}
	if limit, known := limitIn(reply.Msg); setting != transactionLimit && (!known || float64(nodes)*minBytesPerWrite <= limit) {
		return err
	}
	return &failure{message: fmt.Sprintf("the write of %d nodes does not fit in Neo4j's transaction memory, and nothing was written (%s): "+
		"raise %s, and Neo4j's heap if need be, or split the job with where",
		nodes, strings.TrimSpace(reply.Msg), cmp.Or(setting, "dbms.memory.transaction.total.max"))}
}

func limitIn(message string) (bytes float64, known bool) {
	match := memoryLimit.FindStringSubmatch(message)
	if match == nil {
		return 0, false
	}
	amount, err := strconv.ParseFloat(match[1], 64)
	return amount * map[string]float64{"K": 1 << 10, "M": 1 << 20, "G": 1 << 30}[match[2]], err == nil
}
