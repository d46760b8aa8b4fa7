//go:build slow

package e2e

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ssld/ssld/adapters/neo4j"
	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/cli"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/run"
)

func (s *site) openStore() *neo4j.Store {
	s.t.Helper()
	store, err := neo4j.Open(neo4j.Config{URI: s.server.URI(), Username: s.server.Username, Password: sidecar.Secret(s.server.Password)})
	if err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { store.Close() })
	return store
}

// auditedJobs have between them each thing that an audit covers. The values are the job's colors in Cypher.
var auditedJobs = []struct{ name, settings, values string }{
	{"plain", "nodes: {label: N, key: k}, conflicts: [{relationship: C}], write: {property: color}", "range(1, 8)"},
	{"no key", "nodes: {label: N}, conflicts: [{relationship: C}, {shared: S}], colors: {max: 8}, write: {property: color}", "range(1, 8)"},
	{"constraints", `nodes: {label: N, key: name, pinned: pin, allowed: may, weight: size, where: "n.k <> $out AND NOT EXISTS { (n)-[r:OFF]-(m) }"},
		params: {out: 3}, conflicts: [{relationship: C, gap: gap}, {shared: S, gap: gap}], write: {property: color, label_prefix: Slot_}`, "range(1, 12)"},
	{"range", `nodes: {label: N, key: k, pinned: pin, allowed: may}, colors: {range: {from: 88.1, to: 90.3, step: 0.2}},
		conflicts: [{relationship: C, gap: 0.4}, {shared: S, gap: 0.2}, {relationship: R, rule: exactly, gap: 0.6}], write: {property: color}`,
		"[i IN range(881, 903, 2) | i / 10.0]"},
	{"text", `nodes: {label: N, key: k, allowed: may}, colors: {values: ['1', b, c, d, e, f, g, h, i], properties: {day: [1, 1, 2, 2, 3, 3, 4, 5, 6]}},
		conflicts: [{relationship: C, gap: gap}, {shared: S, by: day}, {relationship: R, rule: before, by: day}], write: {property: color, label_prefix: Slot_}`,
		"['1', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i']"},
	{"nodes", `nodes: {label: N, key: k, pinned: pin}, colors: {nodes: {label: Slot, key: id, where: n.id <> 20}},
		conflicts: [{relationship: C}, {relationship: R, rule: before, gap: 2}], write: {property: color, relationship: AT}`, "[10] + range(30, 120, 10)"},
	{"together", `nodes: {label: N, key: k}, colors: {values: [5, 3, 9, 1, 2, 4, 7, 8], max: 7},
		conflicts: [{relationship: R}, {shared: S, rule: together}, {relationship: Q, rule: together}], write: {property: color}`, "[5, 3, 9, 1, 2, 4, 7, 8]"},
	{"exactly", "nodes: {label: N, key: k}, conflicts: [{relationship: R, rule: exactly, gap: step}, {shared: P, rule: exactly, gap: 1}], write: {property: color}", "range(1, 6)"},
	{"patterns", `nodes: {label: N, key: id, where: n.k <> 3, compute: {id: n.name + '!', not: "[] + n.may", size: "coalesce(n.size, COUNT { (n)-[:S]-() })"},
		forbidden: not, weight: size}, write: {property: color}, params: {out: 5},
		colors: {nodes: {label: Slot, key: tenth, compute: {tenth: n.id / 10}, fits: "c.tenth <> coalesce(n.pin, 0) AND (n.size < 2 OR c.tenth > 1)"}},
		conflicts: [{match: "(source)-[r:C]->(target)", where: target.k <> $out, gap: gap}, {match: "(n)-[r:S]->(shared:Hub)", gap: gap},
		{match: "(source)-[:R*1..2]->(target)", rule: before}, {shared: P, where: n.k % 2 = 0}]`, "range(1, 12)"},
	{"penalties", `nodes: {label: N, key: k}, colors: {max: 8}, conflicts: [{relationship: C}], write: {property: color},
		penalties: {near: {shared: S, weight: gap}, far: {relationship: R, weight: gap, modulo: 2}, wish: {prefer: may, weight: size}}`, "range(1, 8)"},
}

// damages change the nodes a and b, with color bound to one of the job's colors. Most leave a graph that can be read.
var damages = []string{
	"SET a.color = color", "SET a.color = b.color", "REMOVE a.color", "SET a.color = toFloatOrNull(b.color)", "SET a.color = toStringOrNull(b.color)",
	"SET a.color = [1]", "SET a.color = 20", "SET a.color = 0.0 / 0.0", "SET a.color = date('2027-01-05')", "SET a.color = 1.5",
	"CREATE (a)-[:C]->(b)", "CREATE (a)-[:C {gap: 3}]->(b), (b)-[:C {gap: 2}]->(a), (a)-[:C]->(b)", "CREATE (a)-[:C]->(a), (b)-[:Q]->(b)",
	"CREATE (a)-[:R {step: 1}]->(b)", "CREATE (a)-[:Q]->(b)", "CREATE (a)-[:S {gap: 2}]->(h:Hub)<-[:S]-(b), (h)-[:S]->(a)",
	"MATCH (h:Hub) WITH a, h LIMIT 1 CREATE (a)-[:S {gap: 3}]->(h), (a)-[:P]->(h)", "CREATE (a)-[:P]->(:Hub)<-[:P]-(b)",
	"CREATE (a)-[:C]->(:Other {color: a.color})-[:C]->(b)", "MATCH (a)-[:S]-(h:Hub) CREATE (h)-[:S]->(:Other)", "CREATE (a)-[:OFF]->(:Other)",
	"SET a.pin = color", "SET a.may = [color]", "SET a.may = color", "SET a.may = []", "SET a.size = 2.5", "SET a:Slot_2", "SET a:Slot_machine",
	"REMOVE a:$([l IN labels(a) WHERE l <> 'N'])", "MATCH (a)-[r:AT]->() DELETE r", "MATCH (s:Slot {id: color}) CREATE (a)-[:AT]->(s)",
	"CREATE (a)-[:C]->(:N {k: 100 + a.k, name: a.name + 'x'})", "CREATE (a)-[:S]->(b)", "SET a.name = toUpper(b.name)", "SET a.may = [a.k + 0.5, 88.1]",
}

// refusedDamages are damages that a job which reads the property refuses.
var refusedDamages = []string{
	"REMOVE a.k, a.name", "SET a.k = b.k, a.name = b.name", "SET a.k = toFloat(b.k)", "SET a.pin = 'x'", "SET a.may = ['x', 'b']", "SET a.size = -1",
	"SET a.size = '2'", "SET a.size = 1.0 / 0.0", "CREATE (a)-[:C {gap: 0}]->(b)", "CREATE (a)-[:C {gap: '1'}]->(b)", "CREATE (a)-[:C {gap: 0.0 / 0.0}]->(a)",
	"CREATE (a)-[:R {gap: -1}]->(b)", "CREATE (a)-[:S {gap: [1]}]->(:Hub)<-[:S]-(b)",
}

const auditedNodes = 24

func (s *site) randomGraph(random *rand.Rand) {
	links := func(count, size int) (all [][]int) {
		for range count {
			all = append(all, random.Perm(auditedNodes)[:size])
		}
		return all
	}
	s.cypher("MATCH (n) WHERE NOT n:ColoringJob DETACH DELETE n")
	s.server.Must(s.t, `CALL () { UNWIND range(0, $nodes - 1) AS k CREATE (:N {k: k, name: 'n' + k}) }
		CALL () { UNWIND range(10, 120, 10) AS id CREATE (:Slot {id: id}) }
		CALL () { CREATE (a:Other)-[:OFF]->(b:Other)-[:Q]->(a)-[:P]->(b) }
		CALL () { UNWIND $c AS k MATCH (a:N {k: k[0]}), (b:N {k: k[1]}) CREATE (a)-[:C {gap: [null, 2][(k[0] + k[1]) % 2]}]->(b) }
		CALL () { UNWIND $r AS k MATCH (a:N {k: k[0]}), (b:N {k: k[1]}) CREATE (a)-[:R {step: 2}]->(b) }
		CALL () { UNWIND $s AS ks CREATE (h:Hub) WITH h, ks UNWIND ks AS k MATCH (a:N {k: k}) CREATE (a)-[:S {gap: [null, null, 2][k % 3]}]->(h) }`,
		neo4jtest.Params{"nodes": auditedNodes, "c": links(20, 2), "r": links(2, 2), "s": links(2, 3)})
}

// This one also runs on the newest Neo4j.
func TestAnAuditFindsWhatAFullReadDoes(t *testing.T) { compareAudits(t, 2) }

func TestSlowAnAuditFindsWhatAFullReadDoes(t *testing.T) { compareAudits(t, len(refusedDamages)) }

// compareAudits damages some plans of each job, step by step. With a round for each of refusedDamages, each job meets
// every damage.
func compareAudits(t *testing.T, rounds int) {
	const steps = 4
	s := newSite(t)
	store, random, broken := s.openStore(), rand.New(rand.NewPCG(1, 2)), 0
	for _, audited := range auditedJobs {
		t.Run(audited.name, func(t *testing.T) {
			text := "jobs: {j: {attempts: 20, " + strings.Join(strings.Fields(audited.settings), " ") + "}}"
			file, err := jobfile.Parse("ssld.yaml", []byte(text))
			if err != nil {
				t.Fatal(err)
			}
			s.job(text)
			outcomes := map[string]int{}
			mild, refused := random.Perm(len(damages)), random.Perm(len(refusedDamages))
			for round := range rounds {
				s.randomGraph(random)
				if s.ssld("run", "j").code != 0 { // a rare graph has no plan
					continue
				}
				history := []string{}
				for step := range steps + 1 {
					outcomes[compareAudit(t, store, file.Jobs["j"], history)]++
					damage, ends := damages[mild[(round*steps+step)%len(mild)]], random.Perm(auditedNodes)
					if step == steps {
						damage = refusedDamages[refused[round%len(refused)]]
					}
					history = append(history, fmt.Sprint(damage, ends[:2]))
					s.server.Must(t, "MATCH (a:N {k: $a}), (b:N {k: $b}) WITH a, b, $colors[$color % size($colors)] AS color "+damage,
						neo4jtest.Params{"a": ends[0], "b": ends[1], "color": ends[2], "colors": s.cypher("RETURN " + audited.values)[0][0]})
				}
				outcomes[compareAudit(t, store, file.Jobs["j"], history)]++
			}
			if t.Log(outcomes); outcomes["valid"] == 0 {
				t.Errorf("the server has judged no plan, and the outcomes are %v", outcomes)
			}
			broken += outcomes["broken"]
		})
	}
	if broken < rounds*len(auditedJobs) {
		t.Errorf("the server has judged only %d broken plans", broken)
	}
}

// compareAudit returns what came of the audit for faults only.
func compareAudit(t *testing.T, store *neo4j.Store, job sidecar.Job, history []string) (outcome string) {
	t.Helper()
	full, fullErr := run.Load(t.Context(), store, job)
	for _, faultsOnly := range []bool{false, true} {
		audited, err := run.Audit(t.Context(), store, job, run.AuditOptions{FaultsOnly: faultsOnly, EvenIfSmall: true})
		if fmt.Sprint(err) != fmt.Sprint(fullErr) {
			t.Fatalf("after %q: the audit ends with %v, and the full read with %v", history, err, fullErr)
		}
		if outcome = "refused"; err != nil {
			continue
		}
		if reason := audited.NotAudited; reason != nil && !errors.Is(reason, sidecar.ErrNoAudit) {
			t.Fatalf("after %q: the audit failed: %v", history, reason)
		}
		show := func(input *run.Input) string {
			report := cli.NewCheckReport(input.Model, 1000)
			if faultsOnly {
				return fmt.Sprint(report.Faults, input.CheckOverwrite(false))
			}
			report.Penalty = nil
			return fmt.Sprintf("%+v", report)
		}
		if got, want := show(audited), show(full); got != want {
			t.Fatalf("after %q:\nthe audit has     %s\nthe full read has %s", history, got, want)
		}
		switch {
		case !audited.Partial():
			outcome = "read in full"
		case audited.Broken():
			outcome = "broken"
		default:
			outcome = "valid"
		}
		if len(history) == 0 && faultsOnly && (outcome != "valid" || len(audited.Snapshot.Nodes) > 0) {
			t.Fatalf("the audit of a new plan is %s, with %d suspects: %v", outcome, len(audited.Snapshot.Nodes), audited.NotAudited)
		}
	}
	return outcome
}
