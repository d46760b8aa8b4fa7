package e2e

import (
	"strings"
	"testing"
)

// The graph is so large that check and a repair audit it, unless the job has a query.
func TestEntriesWithoutEffectGetAWarningFromEachKindOfRead(t *testing.T) {
	takesLong(t)
	s := newSite(t)
	s.cypher("UNWIND range(1, 5001) AS k CREATE (:N {k: k, color: 1 + k % 2, wait: 2})")
	s.cypher(`MATCH (a:N {k: 1}), (b:N {k: 2}), (out:N {k: 3})
		CREATE (a)-[:C]->(b), (a)-[:X]->(out), (:Other)-[:X]->(:Other), (a)<-[:S]-(hub:Other)-[:S]->(a), (hub)-[:S]->(out),
			(a)<-[:T {least: 1}]-(:Other)-[:T]->(b)`)
	const entries = "{relationship: C, gap: wait}, {relationship: X}, {shared: S, rule: together}, {shared: T, gap: least}"
	s.job(baseJob, "{relationship: C}", entries, "key: k", "key: k, where: n.k <> 3")
	want := []string{`conflicts.0.gap: no relationship has the property "wait"`, "conflicts.1 finds no two nodes", "conflicts.2 finds no two nodes"}
	for _, command := range []string{"check", "run --mode repair", "run --dry-run"} {
		if got := s.ssld(strings.Fields(command)...).exits(0, want...).stderr; strings.Contains(got, "conflicts.3") {
			t.Errorf("%s warns of an entry that has pairs and a gap: %s", command, got)
		}
	}
	s.job(baseJob, "{relationship: C}", "{relationship: C}, {query: 'MATCH (a:N {k: 1})-[:X]->(b:Other) RETURN a AS source, b AS target'}")
	s.ssld("check").exits(0, "conflicts.1 finds no two nodes of the job, so it has no effect: check conflicts.1.query")
}

func TestGroupingByADatetimeGetsAWarning(t *testing.T) {
	s := slotSite(t, "one two three")
	s.graph("a>b")
	s.job(slotJob, "relationship: C}", "relationship: C, by: start}", "order: start", "order: start, capacity: k")
	s.ssld("run", "--dry-run").exits(0, "conflicts.0.by: no two colors have the same start", `colors.nodes.capacity: no open Slot has the property "k"`)
}
