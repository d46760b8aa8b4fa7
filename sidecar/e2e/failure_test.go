package e2e

import (
	"bytes"
	"crypto/rand"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
	"github.com/ssld/ssld/adapters/neo4j/neo4jtest/proxy"
)

func TestMistakesGetOneMessageAndWriteNothing(t *testing.T) {
	closed, err := neo4jtest.FreeAddresses(1)
	if err != nil {
		t.Fatal(err)
	}
	query := func(cypher string) func(*site) {
		return func(s *site) { s.job(baseJob, "relationship: C", `query: "`+cypher+`"`) }
	}
	for want, arrange := range map[string]func(*site){
		`refused the password of "neo4j"`:      func(s *site) { s.setenv("NEO4J_PASSWORD", "not-the-password") },
		"needs a password: set NEO4J_PASSWORD": func(s *site) { s.setenv("NEO4J_PASSWORD", "") },
		`has no database "other"`:              func(s *site) { s.setenv("NEO4J_DATABASE", "other") },
		"cannot reach Neo4j at bolt://":        func(s *site) { s.setenv("NEO4J_URI", "bolt://"+closed[0]) },
		"cannot reach Neo4j at neo4j://":       func(s *site) { s.setenv("NEO4J_URI", "neo4j://"+closed[0]) },
		"bolt+s.*is not trusted.*--ca-file":    func(s *site) { s.setenv("NEO4J_URI", "bolt+s://"+s.server.BoltAddress) },
		"neo4j+s.*is not trusted.*--ca-file":   func(s *site) { s.setenv("NEO4J_URI", "neo4j+s://"+s.server.BoltAddress) },
		`refused the password.*`: func(s *site) {
			s.setenv("NEO4J_URI", "neo4j://"+s.server.BoltAddress)
			s.setenv("NEO4J_PASSWORD", "not-the-password")
		},

		`nodes.label: .*the label "Nn": did you mean "N"?`:   func(s *site) { s.job(baseJob, "label: N", "label: Nn") },
		`conflicts.0.shared: .*type "Cc": did you mean "C"?`: func(s *site) { s.job(baseJob, "relationship: C", "shared: Cc") },
		"nodes.where: Invalid input":                         func(s *site) { s.job(baseJob, "key: k", "where: n.k ==") },
		"nodes.where uses the parameter $gone":               func(s *site) { s.job(baseJob, "key: k", "where: n.k = $gone") },
		"nodes.where writes":                                 func(s *site) { s.job(baseJob, "key: k", "where: 'true) SET n.color = 1 WITH n WHERE (true'") },
		`nodes have no property "missing"`:                   func(s *site) { s.job(baseJob, "key: k", "key: missing") },
		`two nodes have k = "a"`:                             func(s *site) { s.cypher("MATCH (n:N) SET n.k = 'a'") },

		"conflicts.0.query: Invalid input":    query("MATCH (a:N RETURN a"),
		`conflicts.0.query: .*label "Nope"`:   query("MATCH (a:Nope) RETURN a AS source, a AS target"),
		"conflicts.0.query writes":            query("MATCH (a:N) SET a.color = 1 RETURN a AS source, a AS target"),
		`returns the columns ["a"]`:           query("MATCH (a:N) RETURN a"),
		"source and target must be nodes":     query("MATCH (a:N)-[r]->() RETURN a AS source, r AS target"),
		"query: source and target must be":    query("MATCH (a:N) RETURN a.k + 'x' AS source, a.k + 'y' AS target"),
		"conflicts.0.query: .*Correct the jo": query("MATCH (a:N) WHERE 1 / (size(a.k) - 1) > 0 RETURN a AS source, a AS target"),
	} {
		t.Run(want, func(t *testing.T) {
			s := newSite(t)
			s.graph("a>b")
			arrange(s)
			result := s.ssld("run", "j", "--json").exits(1, strings.Split(want, ".*")...).reports(`"status": "failed"`)
			equal(t, "messages", strings.Count(result.stderr, "ssld:"), 1)
			equal(t, "nodes and colors", s.count("MATCH (n) RETURN count(n) + count(n.color)"), 2)
		})
	}
}

func TestAllowEmptyAcceptsUnseenNamesUntilTheyAppear(t *testing.T) {
	unseen := "NEW_" + rand.Text() // a server never forgets a name, and the test may be repeated
	s := newSite(t)
	s.graph("a b")
	s.job(baseJob, "relationship: C", "relationship: "+unseen)
	s.ssld("validate").exits(2, "allow_empty: true")
	s.job(baseJob+"    allow_empty: true", "relationship: C", "relationship: "+unseen)
	s.run().reports(`"colors": 1`)
	// The server caches plans, and must not go on calling the type unknown.
	s.cypher("MATCH (a:N {k: 'a'}), (b:N {k: 'b'}) CREATE (a)-[:" + unseen + "]->(b)")
	s.job(baseJob, "relationship: C", "relationship: "+unseen)
	s.run().reports(`"colors": 2`)
}

func TestAConstraintThatRefusesThePlanIsNamed(t *testing.T) {
	takesLong(t)
	changesSchema(t)
	s := newSite(t)
	s.graph("a>b b>c")
	s.cypher("CREATE CONSTRAINT oneEach FOR (n:N) REQUIRE n.color IS UNIQUE")
	defer s.cypher("DROP CONSTRAINT oneEach")
	s.ssld("run", "j").exits(1, "A constraint of the database refuses the plan")
	equal(t, "plan", s.plan(), "")
}

func TestNewerStoredFormatIsRefused(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.cypher("CREATE (:ColoringRun {job: 'j', schemaVersion: 4})")
	s.ssld("run", "j").exits(1, "schemaVersion 4", "upgrade ssld")
	equal(t, "plan", s.plan(), "")
}

func TestConnectionSettingsAndTLS(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	if err := os.WriteFile(filepath.Join(filepath.Dir(s.config), "secret"), []byte(s.server.Password+"\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	s.job(baseJob + "neo4j: {password_file: secret, database: wrong, uri: 'neo4j+s://" + s.server.BoltAddress + "', ca_file: " + s.server.CAFile + "}")
	s.env = []string{"NEO4J_DATABASE=neo4j"}
	s.run() // the environment's database beats the file's
	s.setenv("NEO4J_DATABASE", "wrong")
	s.run("--database", "neo4j") // and the flag beats both
	s.requireProper(2)
}

// through makes the site's commands connect by way of a proxy.
func (s *site) through(judge func(proxy.Message) proxy.Verdict) {
	s.setenv("NEO4J_URI", "bolt://"+proxy.Start(s.t, s.server.BoltAddress, judge))
}

// isGraphRead knows the statement that reads the nodes, and isColorWrite the one that writes them.
func isGraphRead(request []byte) bool  { return bytes.Contains(request, []byte("RETURN lists")) }
func isColorWrite(request []byte) bool { return bytes.Contains(request, []byte("= update[1]")) }

func TestStreamCutAfterOneRowFailsTheRun(t *testing.T) {
	s := newSite(t)
	s.cypher("UNWIND range(1, 1536) AS k CREATE (:N {k: k})") // three rows
	record, rows := []byte{0xb1, 0x71}, 0
	s.through(func(m proxy.Message) proxy.Verdict {
		if first := bytes.Index(m.Data, record); first >= 0 && isGraphRead(m.Request) {
			rows++
			if second := bytes.Index(m.Data[first+1:], record); second >= 0 {
				return proxy.Verdict{Pass: first + second - 1}
			} else if rows%2 == 0 {
				return proxy.Verdict{}
			}
		}
		return proxy.Forward(m)
	})
	s.ssld("run", "j").exits(1, "cannot reach Neo4j")
	s.through(func(m proxy.Message) proxy.Verdict { // and in the middle of a row
		if len(m.Data) > 1000 && isGraphRead(m.Request) {
			return proxy.Verdict{Pass: 500}
		}
		return proxy.Forward(m)
	})
	s.ssld("run", "j").exits(1, "cannot reach Neo4j")
	equal(t, "nodes and colors", s.count("MATCH (n) RETURN count(n) + count(n.color)"), 1536)
}

func TestSilentServerEndsTheRunAtItsDeadline(t *testing.T) {
	takesLong(t)
	s := newSite(t)
	s.graph("a>b")
	s.through(func(m proxy.Message) proxy.Verdict {
		if m.Request != nil {
			return proxy.Verdict{Stall: true}
		}
		return proxy.Forward(m)
	})
	s.ssld("run", "j").exits(1, "did not answer within 5s")
	equal(t, "plan", s.plan(), "")
}

func TestNodeDeletedBetweenReadAndWriteIsPassedOver(t *testing.T) {
	s := newSite(t)
	s.graph("a>b b>c c>a")
	s.through(func(m proxy.Message) proxy.Verdict {
		if m.Request == nil && isLocking(m.Data) {
			if _, err := s.server.Query(t.Context(), "MATCH (a:N {k: 'a'}) DETACH DELETE a", nil); err != nil {
				t.Error(err)
			}
		}
		return proxy.Forward(m)
	})
	s.run().reports(`"status": "written", "changed": 2`)
	s.requireProper(2)
}

func TestConnectionCutDuringCommitStoresTheRunOnce(t *testing.T) {
	for name, cut := range map[string]func(proxy.Message) bool{
		"before it arrives":   func(m proxy.Message) bool { return m.Request == nil && proxy.IsCommit(m.Data) },
		"before it is echoed": func(m proxy.Message) bool { return proxy.IsCommit(m.Request) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			s.graph(petersen)
			writing, cuts := false, 0
			s.through(func(m proxy.Message) proxy.Verdict {
				if writing = writing || isColorWrite(m.Data); writing && cuts == 0 && cut(m) {
					cuts++
					return proxy.Verdict{}
				}
				return proxy.Forward(m)
			})
			s.run().reports(`"status": "written", "changed": 10`)
			s.requireProper(3)
			equal(t, "cuts", cuts, 1)
			equal(t, "runs", s.count("MATCH (r:ColoringRun) RETURN count(r)"), 1)
		})
	}
}
