package e2e

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

func TestEveryWriteHoldsUnderConcurrentEdits(t *testing.T) {
	takesLong(t)
	changesSchema(t)
	stress(t, 1, 200, 2)
}

// The edits of a stress test fall on the first hotNodes nodes, so that they meet ssld's writes.
const hotNodes, editsPerCommand, stressColors = 24, 8, 12

// A rival is a second client. It locks a node and its neighbors for each edit and never breaks a rule itself, so any clash, and
// any node off its pin, is ssld's doing. It edits whenever a command runs, and often commits only once that waits for it.
type rival struct {
	*site
	nodes  int
	random *rand.Rand
	// balance counts, for each node and value, how often the node got that value less how often it lost it, by the records of
	// the rival and of ssld. A write that replaces an edit without having seen it upsets that count.
	balance  map[[2]string]int
	sequence int // of the last run that is in balance
	// cleared has the nodes whose color the rival has removed during the last command.
	cleared []int64
}

// stress runs each kind of write against a rival until it has written so many times.
func stress(t *testing.T, seed uint64, nodes, writes int) {
	r := &rival{site: newSite(t), nodes: nodes, random: rand.New(rand.NewPCG(seed, 0)), balance: map[[2]string]int{}}
	for _, property := range []string{"k", "rank"} {
		r.cypher("CREATE INDEX " + property + " FOR (n:N) ON (n." + property + ")")
		defer r.cypher("DROP INDEX " + property)
	}
	r.cypher(fmt.Sprintf(`UNWIND range(0, %d - 1) AS k CREATE (n:N {k: k, rank: k}) WITH collect(n) AS nodes
		UNWIND range(0, size(nodes) - 1) AS i UNWIND [1, 5] AS step WITH nodes[i] AS a, nodes[(i + step) %% size(nodes)] AS b CREATE (a)-[:C]->(b)`, nodes))
	r.cypher("CALL db.awaitIndexes()")
	r.job(baseJob+fmt.Sprintf("    colors: {max: %d}", stressColors), "key: k", "key: k, pinned: pin, where: n.rank >= 0", "attempts: 20", "attempts: 1")
	r.run()
	written, file := map[string]int{}, r.planPath("plan.csv")
	for round := 0; written["run"] < writes || written["local"] < writes || written["apply"] < writes || written["undo"] < writes; round++ {
		if round == 30*writes {
			t.Fatalf("after %d rounds the commands have written %v times", round, written)
		}
		for _, kind := range []string{"run", "local", "apply", "undo"} {
			args := []string{"undo", "j"}
			switch kind {
			case "run":
				r.clearSome()
				args = []string{"run", "j", "--mode", []string{"optimize", "repair"}[round%2]}
			case "local":
				args = []string{"run", "j", "--mode", "repair"}
				for _, key := range r.clearSome() {
					args = append(args, "--changed-key", strconv.Itoa(key))
				}
			case "apply":
				r.clearSome()
				r.run("--mode", "repair", "--dry-run", "--output", file)
				args = []string{"apply", "j", file, "--repair"}
			}
			if r.against(kind, args) {
				written[kind]++
			}
		}
	}
	r.requireNoEditLost()
}

// clearSome removes the colors of a few nodes, so that there is something to write, and returns their keys.
func (r *rival) clearSome() []int {
	keys := r.random.Perm(hotNodes)[:6]
	r.book(r.server.Must(r.t, `UNWIND $keys AS k MATCH (n:N {k: k}) WITH n, n.color AS was REMOVE n.color RETURN n.k, was, null`,
		neo4jtest.Params{"keys": keys}))
	return keys
}

// book enters rows of a key, an old value and a new one.
func (r *rival) book(moves []neo4jtest.Row) {
	text := func(value any) string {
		if value == nil {
			return "null"
		}
		return fmt.Sprint(value)
	}
	for _, move := range moves {
		r.balance[[2]string{text(move[0]), text(move[1])}]--
		r.balance[[2]string{text(move[0]), text(move[2])}]++
	}
}

// against runs a command while the rival edits, checks the graph, and reports whether the command wrote.
func (r *rival) against(kind string, args []string) (wrote bool) {
	r.t.Helper()
	var clients sync.WaitGroup
	ctx, stop := context.WithCancel(r.t.Context())
	r.cleared = nil
	edits, ranks := rand.New(rand.NewPCG(r.random.Uint64(), 0)), rand.New(rand.NewPCG(r.random.Uint64(), 0))
	goesOn := func(err error) bool {
		if err != nil && !isDeadlock(err) {
			r.t.Error(err)
		}
		return ctx.Err() == nil && !r.t.Failed()
	}
	clients.Go(func() {
		for range editsPerCommand {
			if !goesOn(r.edit(ctx, edits)) {
				return
			}
		}
	})
	clients.Go(func() {
		for more := true; more; {
			more = goesOn(r.shuffleRanks(ranks))
		}
	})
	o := r.ssld(args...)
	stop()
	clients.Wait()
	if kind == "run" || kind == "local" {
		o.exits(0)
	} else if o.code != 0 { // a refusal, because of an edit
		o.exits(o.code, map[string]string{"apply": "nothing was written", "undo": "undo"}[kind])
	}
	for what, statement := range map[string]string{
		"clashes":             "MATCH (a:N)-[:C]->(b:N) WHERE a.color = b.color RETURN count(*)",
		"nodes off their pin": "MATCH (n:N) WHERE n.color <> n.pin RETURN count(*)",
	} {
		equal(r.t, fmt.Sprint(what, " after ", args), r.count(statement), 0)
	}
	if kind == "run" {
		missed := r.server.Must(r.t, "MATCH (n:N) WHERE n.color IS NULL AND NOT n.k IN $cleared RETURN n.k", neo4jtest.Params{"cleared": r.cleared})
		equal(r.t, fmt.Sprint("nodes without a color after ", args), len(missed), 0)
	}
	moves := r.server.Must(r.t, `MATCH (run:ColoringRun {status: 'written'}) WHERE run.sequence > $after
		UNWIND range(0, size(run.changedNodes) - 1) AS i RETURN run.changedNodes[i], run.changedFrom[i], run.changedTo[i]`,
		neo4jtest.Params{"after": r.sequence})
	r.book(moves)
	r.sequence = r.count("MATCH (run:ColoringRun) RETURN max(run.sequence)")
	return len(moves) > 0 && o.code == 0
}

func isDeadlock(err error) bool {
	reply, fromServer := errors.AsType[*bolt.Neo4jError](err)
	return fromServer && reply.Title() == "DeadlockDetected"
}

// rivalEdits are the rival's statements on the nodes a and b. Those that change a color return the move.
var rivalEdits = []string{
	// a pin, which an uncolored node keeps as a color would be kept: clear of its neighbors' colors and pins
	"WHERE a.color IS NULL AND " + isFree + " SET a.pin = $color",
	"SET a.pin = coalesce(a.color, a.pin)",
	"REMOVE a.pin, b.pin",
	"WHERE a.pin IS NULL AND " + isFree + " WITH a, a.color AS was SET a.color = $color RETURN a.k, was, a.color",
	"WITH a, a.color AS was REMOVE a.color RETURN a.k, was, null",
	"WHERE a <> b AND COUNT { (a)--() } + COUNT { (b)--() } < 14 AND NOT coalesce(coalesce(a.color, a.pin) = coalesce(b.color, b.pin), false) CREATE (a)-[:C]->(b)",
	"MATCH (a)-[r:C]-() WITH r LIMIT 1 DELETE r",
}

const isFree = "NOT EXISTS { (a)-[:C]-(m) WHERE $color IN [m.color, m.pin] }"

// edit makes one edit while a command runs, whose end cancels the context.
func (r *rival) edit(command context.Context, random *rand.Rand) error {
	ctx := r.t.Context()
	with := neo4jtest.Params{"a": random.IntN(hotNodes), "b": random.IntN(hotNodes), "color": 1 + random.IntN(4)}
	edit, hold := rivalEdits[random.IntN(len(rivalEdits))], random.IntN(2) == 0
	tx, err := r.server.Begin(ctx)
	if err != nil {
		return err
	}
	defer tx.Close()
	const both = "MATCH (a:N {k: $a}), (b:N {k: $b}) WITH a, b "
	if _, err := tx.Query(ctx, both+"UNWIND [a, b] + [(a)-[:C]-(m) | m] AS n WITH n ORDER BY n.k SET n.touched = true", with); err != nil {
		return err
	}
	moves, err := tx.Query(ctx, both+edit, with)
	if err != nil {
		return err
	}
	for blocked := false; hold && !blocked && command.Err() == nil; time.Sleep(20 * time.Millisecond) {
		rows, err := r.server.Query(ctx, blockedCommands, nil)
		if err != nil {
			return err
		}
		blocked = len(rows) > 0
	}
	if err := tx.Commit(ctx); err != nil {
		return err
	}
	r.book(moves)
	for _, move := range moves {
		if key, isKey := move[0].(int64); isKey && move[2] == nil {
			r.cleared = append(r.cleared, key)
		}
	}
	return nil
}

// shuffleRanks moves nodes about in the index of the job's predicate, which they meet before and after.
func (r *rival) shuffleRanks(random *rand.Rand) error {
	ranks := make([][]int, 1+r.nodes/200)
	for i, first := 0, random.IntN(r.nodes-len(ranks)); i < len(ranks); i++ {
		ranks[i] = []int{first + i, random.IntN(r.nodes)}
	}
	time.Sleep(2 * time.Millisecond)
	_, err := r.server.Query(r.t.Context(), "UNWIND $ranks AS row MATCH (n:N {k: row[0]}) SET n.rank = row[1]", neo4jtest.Params{"ranks": ranks})
	return err
}

// requireNoEditLost takes each node back from its value to null, at which it began. That must leave nothing in the balance.
func (r *rival) requireNoEditLost() {
	r.t.Helper()
	r.book(r.cypher("MATCH (n:N) RETURN n.k, n.color, null"))
	maps.DeleteFunc(r.balance, func(_ [2]string, count int) bool { return count == 0 })
	if len(r.balance) > 0 {
		r.t.Errorf("values were replaced by a write that had not seen them; by node and value: %v", r.balance)
	}
}
