package neo4j

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

// scansIn lists the operators of a plan that go through a label, a type, an index or all nodes, and sums its db hits.
func scansIn(plan bolt.ProfiledPlan) (scans []string, hits int64) {
	if hits = plan.DbHits(); strings.Contains(plan.Operator(), "Scan") {
		scans = []string{plan.Operator()}
	}
	for _, child := range plan.Children() {
		more, moreHits := scansIn(child)
		scans, hits = append(scans, more...), hits+moreHits
	}
	return scans, hits
}

func TestLocalStatementsScanNothing(t *testing.T) {
	db := newDatabase(t)
	store, job := db.open(Config{}), storetest.Job()
	job.Nodes = sidecar.Nodes{Label: "Odd `one`", Key: "the key", Where: "n.term = $ids // a rare value, with an index of its own", Duration: "len"}
	job.Params = map[string]sidecar.Value{"ids": sidecar.ValueOf("spring")}
	job.Conflicts = append(job.Conflicts, sidecar.Conflict{Shared: "S", AtMost: sidecar.ValueOf("room")},
		sidecar.Conflict{Match: "(n)<-[:C]-()-[:S]->(shared)"}, sidecar.Conflict{Match: "(source)-[:C*1..3]->(target)", Where: "target.term IS NULL"})
	job.Nodes.Compute = &sidecar.Expressions{"len": "COUNT { (n)--() }"}
	job.Colors.Nodes, job.Write = &sidecar.ColorNodes{Label: "Slot", Key: "name"}, sidecar.Write{Property: "color", LabelPrefix: "L", Relationship: "IN"}
	label := quote(job.Nodes.Label)
	db.cypher("UNWIND range(1, 3000) AS k CREATE (:" + label + " {`the key`: k})")
	ids := db.cypher("MATCH (a {`the key`: 1}), (b {`the key`: 2}) SET a.term = 'spring' " +
		"CREATE (a)-[:C]->(b), (a)-[:S]->(hub), (a)-[:IN]->(:Slot) RETURN [elementId(a), elementId(b), elementId(hub)]")[0][0]
	if _, err := store.Acquire(t.Context(), job.Name, "me", time.Minute); err != nil {
		t.Fatal(err)
	}

	warnings, err := store.VerifyLocal(t.Context(), job)
	storetest.Equal(t, "warnings without an index", "1 <nil>", len(warnings), err)
	_, advice, _ := strings.Cut(warnings[0], "run: ")
	t.Cleanup(func() {
		for _, index := range db.cypher("SHOW RANGE INDEXES YIELD name, owningConstraint WHERE owningConstraint IS NULL RETURN name") {
			db.cypher("DROP INDEX " + quote(as[string](index[0])))
		}
	})
	db.cypher(advice)
	db.cypher("CREATE INDEX FOR (n:" + label + ") ON (n.term)")
	db.cypher("CALL db.awaitIndexes()")
	warnings, err = store.VerifyLocal(t.Context(), job)
	storetest.Equal(t, "warnings after following the advice", "[] <nil>", warnings, err)

	scans := mapped(job.Scans(), func(scan sidecar.Scan) pattern { return newPattern(job, scan) })
	with := params{limitParameter: 100, "job": job.Name, "property": "color"}
	for statement, rows := range map[string]int{
		findQuery(job): 1, nodesByIDQuery(job): 1, relationshipsQuery(scans[0]): 2, relationshipsQuery(scans[1]): 2,
		relationshipsQuery(scans[2]): 2, relationshipsQuery(scans[3]): 2,
		sharedNodesQuery(job, scans[1].Scan): 3, inUseQuery: 0, sizeQuery(job): 1,
	} {
		if with["ids"], with[idsParameter] = ids, ids; statement == nodesByIDQuery(job) {
			with["ids"] = "spring"
		} else if statement == findQuery(job) {
			with[idsParameter] = []any{1, "2"}
		}
		err := store.transact(t.Context(), store.brief(nil), func(tx transaction) error {
			summary, err := tx.stream("PROFILE "+statement, with, func(row) error { rows--; return nil })
			if err != nil {
				return err
			}
			if scans, hits := scansIn(summary.Profile()); len(scans) > 0 || hits > 100 || rows != 0 {
				return fmt.Errorf("scans %v, %d db hits, and %d rows too few", scans, hits, rows)
			}
			return nil
		})
		if err != nil {
			t.Errorf("%s: %v", statement, err)
		}
	}
}

func TestColorsInUseAreUnknownAfterASuccessOfAnEarlierRelease(t *testing.T) {
	db := newDatabase(t)
	store, job := db.open(Config{}), storetest.Job()
	lease, err := store.Acquire(t.Context(), job.Name, "me", time.Minute)
	if err == nil {
		err = store.Record(t.Context(), job, lease, sidecar.Run{ID: "r", Job: job.Name, Status: sidecar.StatusUnchanged, Write: job.Write, StartedAt: time.Now()})
	}
	var known []bool
	for range 2 {
		if err == nil {
			err = store.ReadLocal(t.Context(), job, func(reader sidecar.LocalReader) error {
				inUse, err := reader.ColorsInUse()
				known = append(known, inUse != nil)
				return err
			})
		}
		db.cypher("MATCH (job:ColoringJob) SET job.lastSuccessAt = datetime.realtime()")
	}
	if err != nil || !slices.Equal(known, []bool{true, false}) {
		t.Fatal(known, err)
	}
}
