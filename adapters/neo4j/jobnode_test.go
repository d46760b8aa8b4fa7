package neo4j

import (
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar/storetest"
)

// takeConstraintName keeps ssld from creating its constraint, in silence, until the test ends.
func (d database) takeConstraintName() {
	d.cypher("DROP CONSTRAINT ssld_job_name IF EXISTS")
	d.cypher("CREATE CONSTRAINT ssld_job_name FOR (n:Unrelated) REQUIRE n.id IS UNIQUE")
	d.t.Cleanup(func() { d.cypher("DROP CONSTRAINT ssld_job_name") })
}

func TestWithoutTheConstraintOneOfManyStillGetsTheLease(t *testing.T) {
	db := newDatabase(t)
	db.takeConstraintName()
	store := db.open(Config{})
	warnings, err := store.Prepare(t.Context())
	storetest.Mentions(t, warnings, "another constraint has the name", "run: CREATE CONSTRAINT IF NOT EXISTS FOR (job:ColoringJob) REQUIRE job.name IS UNIQUE")
	storetest.Equal(t, "error", "<nil>", err)
	storetest.RaceForLeases(t, store)
}

func TestDuplicateJobsAreMerged(t *testing.T) {
	for name, constraints := range map[string]string{"without the constraint": "0", "and then it is created": "1"} {
		t.Run(name, func(t *testing.T) {
			db := newDatabase(t)
			if db.cypher("DROP CONSTRAINT ssld_job_name IF EXISTS"); constraints == "0" {
				db.takeConstraintName()
			}
			db.cypher(`CREATE (:ColoringJob {name: 'j', schemaVersion: 1, term: 9, lastScheduledAt: datetime('2027-01-01'), colors: 3, lastSuccessAt: datetime('2027-01-01')}),
				(:ColoringJob {name: 'j', schemaVersion: 1, term: 4, lastScheduledAt: datetime('2027-01-03')}),
				(:ColoringJob {name: 'j', schemaVersion: 1, term: 2, colors: 5, lastSuccessAt: datetime('2027-01-02')})`)
			store := db.open(Config{})
			agenda, err := store.Agenda(t.Context())
			storetest.Equal(t, "the agenda's view", "3 5 <nil>", agenda.Jobs["j"].ScheduledAt.Day(), agenda.Jobs["j"].Colors, err)
			lease, err := store.Acquire(t.Context(), "j", "me", time.Hour)
			storetest.Equal(t, "the lease and the jobs", "10 <nil> [[10 3 5]]", lease.Term, err, db.cypher("MATCH (j:ColoringJob) RETURN j.term, j.lastScheduledAt.day, j.colors"))
			storetest.Equal(t, "constraints", constraints, len(db.cypher("SHOW CONSTRAINTS WHERE labelsOrTypes = ['ColoringJob']")))
		})
	}
}

func TestPrepareLeavesNoNode(t *testing.T) {
	db := newDatabase(t)
	warnings, err := db.open(Config{}).Prepare(t.Context())
	storetest.Equal(t, "warnings, error and nodes", "[] <nil> [[0]]", warnings, err, db.cypher("MATCH (n) RETURN count(n)"))
}

func TestPenaltiesFromBeforeTheLastSuccessAreIgnored(t *testing.T) {
	at := time.Now()
	for want, lastSuccess := range map[string]time.Time{"map[p:2]": at, "map[]": at.Add(time.Second)} {
		job := params{"name": "j", "lastSuccessAt": lastSuccess, "penaltyAt": at, "penaltyNames": []any{"p"}, "penaltySums": []any{2.0}}
		storetest.Equal(t, "penalties", want, decodeJobs([]any{job}, at)["j"].PenaltySums())
	}
}
