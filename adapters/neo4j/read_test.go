package neo4j

import (
	"fmt"
	"maps"
	"testing"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

func TestGapsOfAQuery(t *testing.T) {
	db := newDatabase(t)
	db.cypher(`CREATE (a:N {k: 'a'})-[:C {d: 6.0}]->(b:N {k: 'b'})-[:C {d: 2}]->(a)-[:C]->(b)`)
	store, job := db.open(Config{}), storetest.Job()
	for _, test := range []struct{ column, gap, want string }{
		{"r.d + 1 AS gap", "null", "7"}, {"null AS gap", "9", "9"}, {"2 AS far", "'far'", "2"},
	} {
		job.Conflicts = []sidecar.Conflict{{Query: "MATCH (a:N)-[r:C]->(b) RETURN a AS source, b AS target, " + test.column, Gap: storetest.Value(t, test.gap)}}
		snapshot, err := store.Read(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		storetest.Equal(t, test.column, "map[1:"+test.want+"]", maps.Collect(snapshot.Graph.Gaps(0)))
	}
}

func TestAHubBeyondTheLimitsIsNamedWithoutItsOtherProperties(t *testing.T) {
	db := newDatabase(t)
	db.cypher(`CREATE (:Hall {name: 'small'})-[:S]->(:N {k: 0}) CREATE (hub:Hall {name: 'main', secret: 'x'})
		WITH hub UNWIND range(1, 21000) AS k CREATE (hub)-[:S]->(:N {k: k})`)
	job := storetest.Job()
	job.Conflicts = []sidecar.Conflict{{Shared: "S"}}
	snapshot, err := db.open(Config{}).Read(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	_, err = coloring.Solve(t.Context(), coloring.Problem{Graph: snapshot.Graph}, coloring.Options{Algorithm: coloring.DSATUR})
	storetest.Mentions(t, snapshot.LargestHub.Blame(err), "too large", `(:Hall {name: "main"}) with elementId`, "21000 nodes")
}

func TestRowsOfAPenaltyAddUp(t *testing.T) {
	db := newDatabase(t)
	db.cypher("CREATE (:N {k: 'a', `w``x`: 2})-[:C]->(:N {k: 'b'})")
	store, job := db.open(Config{}), storetest.Job()
	penalize := func(column, weight string) {
		query := "MATCH (a:N)-[:C]->(b) UNWIND [3, 3, null] AS x RETURN a AS source, b AS target, " + column
		job.Penalties = map[string]sidecar.Penalty{
			"p": {Conflict: sidecar.Conflict{Query: query}, Weight: storetest.Value(t, weight)}, "q": {Change: true, Weight: sidecar.ValueOf("w`x")},
		}
	}
	for _, test := range []struct{ column, weight, want string }{
		{"x", "null", "[{0 1 0 1} {0 1 0 1} {0 1 0 1}]"},
		{"x AS weight", "null", "[{0 1 0 1} {0 1 0 3} {0 1 0 3}]"},
		{"x AS `a b`, 2 AS gap", "'a b'", "[{0 1 2 1} {0 1 2 3} {0 1 2 3}]"},
	} {
		penalize(test.column, test.weight)
		snapshot, err := store.Read(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		storetest.Equal(t, test.column, test.want+" [2]", storetest.Listed(snapshot, "penalties.p"), snapshot.Nodes[0].Extras)
	}
	penalize("x", "'cost'")
	_, err := store.Verify(t.Context(), job)
	storetest.Mentions(t, err, `penalties.p.query has no column "cost" for the weight`)
}

func TestAQueryKeepsItsDirection(t *testing.T) {
	db := newDatabase(t)
	db.cypher("CREATE (:N {k: 'a'})-[:C]->(:N {k: 'b'})")
	store, job := db.open(Config{}), storetest.Job()
	const query = "MATCH (a:N)-[:C]->(b) RETURN b AS source, a AS target"
	job.Conflicts = []sidecar.Conflict{{Query: query, Rule: coloring.Before}}
	snapshot, err := store.Read(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	storetest.Equal(t, "pairs", "[{1 0 0 1}]", storetest.Listed(snapshot, "conflicts.0"))
	job.Conflicts = []sidecar.Conflict{{Query: query, Directed: true}}
	_, err = store.Verify(t.Context(), job)
	storetest.Mentions(t, err, `conflicts.0.query has no column "gap"`)
}

func TestAHubWithALimitMayHaveMoreNodesThanPairsAllow(t *testing.T) {
	db := newDatabase(t)
	db.cypher(`CREATE (hub:Hall {name: 'main', secret: 'x'}) WITH hub UNWIND range(1, 50000) AS k CREATE (hub)-[:S]->(:N {k: k})`)
	store, job := db.open(Config{}), storetest.Job()
	job.Conflicts = []sidecar.Conflict{{Shared: "S", AtMost: sidecar.ValueOf("saets")}}
	warnings, err := store.Verify(t.Context(), job)
	storetest.Mentions(t, []any{warnings, err}, `"saets", which the database has never seen`)
	snapshot, err := store.Read(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	pairs := snapshot.Pairs["conflicts.0"]
	storetest.Equal(t, "members and limits", "50000 [1]", len(pairs.Groups[0]), pairs.Limits)
	storetest.Mentions(t, pairs.Hubs, `(:Hall {name: "main"}) with elementId`)
}

func TestAReadCountsAsVerifiedOnlyIfVerifyFindsNothing(t *testing.T) {
	db := newDatabase(t)
	db.cypher("CREATE (a:N {k: 1, color: 1, size: 1})-[:C {size: 1}]->(b:N {k: 2}), (a)-[:S]->(:Slot {k: 1})<-[:S]-(b)")
	db.cypher("CREATE (:ColoringJob {name: 'later', schemaVersion: 1000})")
	store, typo := db.open(Config{}), sidecar.ValueOf("neverSeen")
	conflict := func(c sidecar.Conflict) func(*sidecar.Job) {
		return func(job *sidecar.Job) { job.Conflicts = append(job.Conflicts, c) }
	}
	for name, c := range map[string]struct {
		change func(*sidecar.Job)
		sound  bool
	}{
		"relationships":  {func(*sidecar.Job) {}, true},
		"gaps":           {conflict(sidecar.Conflict{Relationship: "C", Gap: sidecar.ValueOf("size")}), true},
		"shared nodes":   {conflict(sidecar.Conflict{Shared: "S"}), true},
		"a label":        {func(job *sidecar.Job) { job.Nodes.Label = "NeverSeen" }, false},
		"a key":          {func(job *sidecar.Job) { job.Nodes.Key = "neverSeen" }, false},
		"a pin":          {func(job *sidecar.Job) { job.Nodes.Pinned = "neverSeen" }, false},
		"a duration":     {func(job *sidecar.Job) { job.Nodes.Duration = "neverSeen" }, false},
		"a type":         {conflict(sidecar.Conflict{Relationship: "NEVER_SEEN"}), false},
		"a shared type":  {conflict(sidecar.Conflict{Shared: "NEVER_SEEN"}), false},
		"a gap":          {conflict(sidecar.Conflict{Relationship: "C", Gap: typo}), false},
		"a shared gap":   {conflict(sidecar.Conflict{Shared: "S", Gap: typo}), false},
		"a limit":        {conflict(sidecar.Conflict{Shared: "S", AtMost: typo}), false},
		"a color label":  {func(job *sidecar.Job) { job.Colors.Nodes = &sidecar.ColorNodes{Label: "NeverSeen", Key: "k"} }, false},
		"a color key":    {func(job *sidecar.Job) { job.Colors.Nodes = &sidecar.ColorNodes{Label: "Slot", Key: "neverSeen"} }, false},
		"a later format": {func(job *sidecar.Job) { job.Name = "later" }, false},
	} {
		job := storetest.Job()
		c.change(&job)
		warnings, err := store.Verify(t.Context(), job)
		storetest.Equal(t, name+": Verify finds nothing", fmt.Sprint(c.sound), err == nil && len(warnings) == 0)
		for range 2 { // the second time, the server has a plan for each statement
			snapshot, err := store.Read(t.Context(), job)
			if err != nil {
				t.Fatal(name, err)
			}
			storetest.Equal(t, name+": verified", fmt.Sprint(c.sound), snapshot.Verified)
		}
	}
}
