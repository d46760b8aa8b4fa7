package e2e

import (
	"encoding/json"
	"fmt"
	"testing"
)

func TestExplain(t *testing.T) {
	s := newSite(t)
	s.graph("a>b c d")
	s.cypher("MATCH (a:N {k: 'a'}), (c:N {k: 'c'}) CREATE (a)<-[:SITS]-(:Student {name: 'Ann'})-[:SITS]->(c) CREATE (:N {k: 17, color: 1})")
	s.store("a=1 b=2 c=4 d=1")
	s.job(baseJob+"    colors: {max: 5}\n    penalties: {spread: {shared: SITS, by_distance: [0, 16, 8, 4]}}\n", "{relationship: C}", "{relationship: C}, {shared: SITS}")

	equal(t, "the table", s.ssld("explain", "j", "a").exits(0).stdout, `j: "a" has color 1. While all other nodes stay, it could move to 2 of the 4 other colors listed.

color  possible      penalty  in the way
1      yes, its own  0
2      no            +4       "a" and "b" must differ, and "b" has color 2 (conflicts.0, by C)
3      yes, unused   +12
4      no            -4       "a" and "c" must differ, and "c" has color 4 (conflicts.1, through (:Student {name: "Ann"}))
5      yes, unused   +12

It costs the most together with:
  "c" (color 4): 4
`)
	var node struct {
		Options []struct {
			Color     int
			Possible  bool
			BlockedBy json.RawMessage `json:"blocked_by"`
			Change    float64         `json:"penalty_change"`
		}
	}
	if err := json.Unmarshal([]byte(s.ssld("explain", "j", "a", "--json").exits(0).reports(`"key": "a", "color": 1`).stdout), &node); err != nil {
		t.Fatal(err)
	}
	var options string
	for _, option := range node.Options {
		options += fmt.Sprintf("%d %v %s %v; ", option.Color, option.Possible, option.BlockedBy, option.Change)
	}
	equal(t, "the options", options, `1 true [] 0; 2 false ["b"] 4; 3 true [] 12; 4 false ["c"] -4; 5 true [] 12; `)

	s.ssld("explain", "j", "17", "--json").exits(0).reports(`"key": 17`)
	s.ssld("explain", "j", "a", "--limit", "2").exits(0, "cut to 2 of 5 colors")
	s.ssld("explain", "j", "a", "--color", "4", "--json").exits(0, "Ann").reports(`"option_count": 1`)
	s.ssld("explain", "j", "A").exits(2, `no N of this job has k = "A": did you mean "a"?`)
	s.ssld("explain", "a").exits(2, "name its job first")
	s.ssld("explain", "j", "a", "--color", "red").exits(2, `"red" is no color of this job`)
	s.ssld("explain", "j", "--color", "1").exits(2, "give its key")
	s.ssld("explain", "j", "a", "--limit", "0").exits(2, "--limit must be from 1")
	s.ssld("explain").exits(0, "at least 2 colors, because these 2 nodes all conflict", "A valid plan with 2 colors exists.", `"a" and "c"      1 and 4  4`)
	s.ssld("explain", "j", "--json").exits(0, `"clique":["a",`).reports(`"colors": 3, "lower_bound": 2, "best_found": 2, "penalty": 4`)

	described := []string{"explain", "--label", "N", "--property", "color", "--query", "MATCH (source)-[:C]->(target) RETURN source, target, 2 AS gap", "--shared", "SITS"}
	s.ssld(append(described, "--key", "k", "a")...).exits(0, "where it breaks a rule", `must be at least 2 apart, and "b" has color 2 (conflicts.1)`)
	s.ssld(append(described, "a")...).exits(2, "the job has no key")
	s.ssld(append(described, fmt.Sprint(s.cypher("MATCH (n:N {k: 'd'}) RETURN elementId(n)")[0][0]))...).exits(0, "5      yes, unused")
	s.ssld(described...).exits(0, "broken", "a span of at least 3")

	equal(t, "the plan", s.plan(), "a=1 b=2 c=4 d=1 17=1")
	equal(t, "records", s.count("MATCH (n) WHERE NOT n:N AND NOT n:Student RETURN count(n)"), 0)
}

func TestAnExactSearchNamesItsNodes(t *testing.T) {
	s := newSite(t)
	s.graph("a>b b>c c>d d>e e>a e>f f>g")
	s.job(baseJob + "    colors: {max: 2}\n")
	const core = `These 5 nodes have no plan even by themselves: "a", "b", "c", "d", "e". The rules involved: conflicts.0 (C)`
	s.ssld("run").exits(3, "an exact search", core)
	s.ssld("explain").exits(0, core)
}
