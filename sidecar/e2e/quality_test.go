package e2e

import "testing"

func TestWorkIsPackedBeforeAFarPin(t *testing.T) {
	s, _ := caseSite(t, "far-pin")
	s.run().reports(`"highest_color": 502, "optimal": true`)
	equal(t, "the end of the other work", s.count("MATCH (o:Op) WHERE o.at IS NULL RETURN max(o.start + o.minutes - 1)"), 30)
}

func TestASoftHubIsSpreadEvenly(t *testing.T) {
	s, _ := caseSite(t, "soft-hub")
	s.run().reports(`"optimal": true`)
	equal(t, "pairs on one channel", s.count("MATCH (c:Cell) WITH c.channel AS channel, count(*) AS n RETURN sum(n * (n - 1) / 2)"), 310_000)
}

func TestFewChangesGoWhereTheyGainTheMost(t *testing.T) {
	const interference = "MATCH (a)-[r:HEARS]->(b) WHERE a.channel = b.channel RETURN sum(r.level)"
	s, job := caseSite(t, "best-changes")
	s.run().reports(`"changed": 3`)
	equal(t, "the interference", s.count(interference), 97)

	// Each site has one cell of ten pairs, so two visits part twenty of them.
	s.cypher("MATCH (c:Cell) SET c.channel = 1 MERGE (site:Site {number: 2 * ((c.id - 1) / 20) + c.id % 2}) CREATE (c)-[:AT]->(site)")
	s.job(job, "max_changes: 3", "max_changes: 2\n    changes_per: AT")
	s.run()
	equal(t, "the sites to visit", s.count("MATCH (c:Cell)-[:AT]->(site) WHERE c.channel <> 1 RETURN count(DISTINCT site)"), 2)
	equal(t, "the interference after two visits", s.count(interference), 80)
}
