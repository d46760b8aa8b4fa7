package neo4j

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// fetch evaluates an expression as a value of the user's.
func fetch(t *testing.T, store *Store, prefix, expression string, with params) sidecar.Value {
	t.Helper()
	rows, err := store.execute(t.Context(), store.brief(nil), prefix+"RETURN "+exactly(expression), with)
	if err != nil {
		t.Fatal(err)
	}
	return decodeValue(rows[0][0])
}

func TestTimesGoBackAsTheyCame(t *testing.T) {
	store := newDatabase(t).open(Config{})
	for expression, want := range map[string]string{
		"date('2027-05-10')": "dbtype.Date 2027-05-10", "date('1969-12-31')": "dbtype.Date 1969-12-31",
		"localtime('02:30:00.25')": "dbtype.LocalTime 02:30:00.25", "time('00:30+05:45')": "dbtype.Time 00:30:00+05:45",
		"localdatetime('2027-03-28T02:30')":                  "dbtype.LocalDateTime 2027-03-28T02:30:00",
		"datetime('2027-05-10T09:00Z')":                      "time.Time 2027-05-10T09:00:00Z",
		"datetime('2027-05-10T09:00[UTC]')":                  "time.Time 2027-05-10T09:00:00Z",
		"datetime('2027-05-10T09:00[SystemV/EST5]')":         "time.Time 2027-05-10T09:00:00-05:00",
		"datetime('1890-01-01T00:00[Europe/Paris]')":         "time.Time 1890-01-01T00:00:00+00:09:21",
		"datetime({year: 12027})":                            "time.Time 12027-01-01T00:00:00Z",
		"[datetime('2027-10-31T02:30+01:00[Europe/Paris]')]": "[]interface {} [2027-10-31T02:30:00+01:00]",
		"duration('P1DT2H')":                                 "dbtype.Duration P0M1DT7200S",
	} {
		value := fetch(t, store, "", expression, nil)
		if got := fmt.Sprintf("%T %s", value.Native(), value); got != want {
			t.Errorf("%s is %s, want %s", expression, got, want)
		}
		if same, _ := fetch(t, store, "", "$value = "+expression, params{"value": encodeValue(value)}).Bool(); !same {
			t.Errorf("%s goes back as another value", expression)
		}
	}
	now := sidecar.ValueOf(time.Now())
	if back := fetch(t, store, "", "$value", params{"value": encodeValue(now)}); !back.Equal(now) {
		t.Errorf("%s in the host's zone comes back as %s", now, back)
	}
}

func TestInstantsAreFoundThroughTheKeysIndex(t *testing.T) {
	db := newDatabase(t)
	store, job := db.open(Config{}), sidecar.Job{Nodes: sidecar.Nodes{Label: "Shift", Key: "start"}}
	db.cypher("UNWIND range(0, 999) AS i CREATE (:Shift {start: datetime('2027-03-01T01:00[Europe/Paris]') + duration({hours: i})})")
	db.cypher("CREATE INDEX shifts FOR (n:Shift) ON (n.start)")
	t.Cleanup(func() { db.cypher("DROP INDEX shifts") })
	db.cypher("CALL db.awaitIndexes()")
	var keys []sidecar.Value
	for hour := 0; hour < 1000; hour += 10 {
		keys = append(keys, inUTC(sidecar.ValueOf(time.Date(2027, 3, 1, hour, 0, 0, 0, time.UTC))))
	}
	err := store.transact(t.Context(), store.brief(nil), func(tx transaction) error {
		if nodes, err := (localReader{tx, job}).Find(keys); err != nil || len(nodes) != len(keys) {
			return errors.Join(err, fmt.Errorf("found %d nodes for %d keys", len(nodes), len(keys)))
		}
		summary, err := tx.stream("PROFILE "+findInstantsQuery(job), withIDs(job, keyRanges([]sidecar.Value{keys[0], keys[99]})), func(row) error { return nil })
		if err != nil {
			return err
		}
		if scans, hits := scansIn(summary.Profile()); len(scans) > 0 || hits > 100 {
			return fmt.Errorf("scans %v, and %d db hits", scans, hits)
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

// The Community edition cannot store a UUID, so this computes one, and finds no node.
func TestUUIDsAreFetchedAndSearchedFor(t *testing.T) {
	const text = "550e8400-e29b-41d4-a716-446655440000"
	db := newDatabase(t)
	store := db.open(Config{})
	if agent := db.cypher("CALL dbms.components() YIELD name, versions WHERE name = 'Neo4j Kernel' RETURN versions[0]"); strings.HasPrefix(as[string](agent[0][0]), "5.") {
		t.Skip("Neo4j 5 has no UUIDs")
	}
	for _, expression := range []string{"uuid($text)", "[uuid($text)]"} {
		value := fetch(t, store, "CYPHER 25 ", expression, params{"text": strings.ToUpper(text)}).List()[0]
		if value.Native() != sidecar.UUID(text) || !value.Equal(sidecar.ValueOf(text).Readings()[1]) {
			t.Errorf("%s is %#v", expression, value.Native())
		}
	}
	job := sidecar.Job{Nodes: sidecar.Nodes{Label: "N", Key: "k"}}
	if _, err := store.execute(t.Context(), store.brief(nil), findUUIDsQuery(job), withIDs(job, []any{sidecar.UUID(text)})); err != nil {
		t.Error(err)
	}
}
