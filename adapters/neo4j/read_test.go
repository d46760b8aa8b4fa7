package neo4j

import (
	"maps"
	"testing"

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
	_, err := db.open(Config{}).Read(t.Context(), job)
	storetest.Mentions(t, err, "too large", `(:Hall {name: "main"}) with elementId`, "21000 nodes")
}
