package e2e

import "testing"

// openSteps lists the five minutes between the start and the end of the operation o in which its machine m works, by Neo4j's own
// calendar. The variable hours holds the first and the last hour of a weekday, and closed the nodes with a start and an end.
const openSteps = `[t IN [i IN range(0, duration.inSeconds(o.start, o.end).minutes / 5 - 1) | o.start + duration({minutes: 5 * i})]
	WHERE t.dayOfWeek <= 5 AND hours[0] <= t.hour < hours[1] AND none(c IN closed WHERE
		CASE WHEN c.start IS :: DATE THEN c.start <= date(t) <= c.end ELSE c.start <= localdatetime(t) < c.end END)]`

// shopFaults counts, with Cypher alone, what is wrong in the job-shop example's plan.
const shopFaults = `RETURN COUNT { (o:Operation) WHERE o.end IS NULL OR COUNT { (o)-[:RUNS_ON]->()<-[:CAN_RUN_ON]-(o) } <> 1 } +
	COUNT { (a:Operation)-[:NEXT]->(b) WHERE b.start < a.end } +
	COUNT { (a)-[:RUNS_ON]->()<-[:RUNS_ON]-(b) WHERE a.start <= b.start < a.end + duration({minutes: CASE a.product WHEN b.product THEN 0 ELSE 15 END}) } +
	COUNT { (o:Operation) WHERE o.start.epochSeconds <> o.startedAt.epochSeconds OR o.end.epochSeconds <> o.finishedAt.epochSeconds } +
	COUNT { MATCH (m)<-[:RUNS_ON]-(o:Operation)-[can:CAN_RUN_ON]->(m) WHERE o.startedAt IS NULL
		WITH o, can, CASE m.name WHEN 'paint booth' THEN [8, 18] ELSE [6, 22] END AS hours, [(m)-[:DOWN]->(s) | s] AS closed
		WITH o, can, ` + openSteps + ` AS open
		WHERE size(open) <> (coalesce(can.takes, o.takes).minutes + 4) / 5 OR open[0] <> o.start OR
			NOT o.mayPause AND 5 * size(open) <> duration.inSeconds(o.start, o.end).minutes RETURN o }`

func TestExampleJobShop(t *testing.T) {
	s := example(t, "jobshop")
	report := s.ssld("run", "--json", "--attempts", "10").exits(0).report()
	equal(t, "faults", s.count(shopFaults), 0)
	equal(t, "starts in the past", s.count("MATCH (o:Operation) WHERE o.startedAt IS NULL AND o.start < datetime() - duration('PT1M') RETURN count(o)"), 0)
	equal(t, "runs with the plan's end", s.count("MATCH (o:Operation) WITH max(o.end) AS end MATCH (r:ColoringRun {end: end}) RETURN count(r)"), 1)
	if report.LowerBound > report.Highest || report.Warnings != nil {
		t.Errorf("got %+v", report)
	}

	s.follow(t, "examples/jobshop/README.md")
}

// shopInMinutes returns the example's shop with whole numbers for durations, and a job that plans it ON fixed machines.
func shopInMinutes(t *testing.T) *site {
	t.Helper()
	s := example(t, "jobshop")
	s.cypher("MATCH (n:Service|Machine) WHERE n:Service OR n.name = 'center' DETACH DELETE n")
	s.cypher(`MATCH (o:Operation)-[can:CAN_RUN_ON]->(m) CREATE (o)-[:ON]->(m) DELETE can
		SET o.minutes = o.takes.minutes / 5, o.startedAt = CASE o.name WHEN 'A1' THEN 0 END REMOVE o.finishedAt, o.takes, o.mayPause, m.hours`)
	s.job(`jobs: {shop: {nodes: {label: Operation, key: name, duration: minutes, pinned: startedAt},
		conflicts: [{relationship: NEXT, rule: before}, {shared: ON}], colors: {range: {from: 0, to: 1439}}, write: {property: start}}}`, "\t", " ")
	return s
}
