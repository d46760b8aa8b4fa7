// Package storetest is the conformance suite for the interfaces of package sidecar. The Neo4j adapter and the in-memory
// store both pass it, which is what lets the sidecar's own logic be tested on the second.
package storetest

import (
	"errors"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// RunAll tests every method of a sidecar.Store, and skips nothing. Open returns one on an empty database, together with
// the users' side of that database.
func RunAll(t *testing.T, open func(*testing.T) (sidecar.Store, Database)) {
	Run(t, func(t *testing.T) (Store, Database) { return open(t) })
}

// Run is RunAll for a store that has only a part of sidecar.Store. It skips the tests of the interfaces that the store lacks.
func Run(t *testing.T, open func(*testing.T) (Store, Database)) {
	for _, test := range []struct {
		name string
		run  func(*fixture)
	}{
		{"ReadsConflicts", readsConflicts},
		{"ReadsHubs", readsHubs},
		{"ReadsHubNodes", readsHubNodes},
		{"ReadsAStoredPlan", readsAStoredPlan},
		{"ReadsMovesInParts", readsMovesInParts},
		{"SummarizesNodes", summarizesNodes},
		{"FindsSuspects", findsSuspects},
		{"TalliesConflicts", talliesConflicts},
		{"FindsWhatIsMissing", findsWhatIsMissing},
		{"ReadsGaps", readsGaps},
		{"ReadsEachAmount", readsEachAmount},
		{"ReadsRulesAndPenaltiesOnRelationships", readsRulesAndPenaltiesOnRelationships},
		{"ReadsPenaltiesOnHubs", readsPenaltiesOnHubs},
		{"KeepsDirections", keepsDirections},
		{"ReadsLimits", readsLimits},
		{"ReadsWhatChangesTouch", readsWhatChangesTouch},
		{"ReadsExtras", readsExtras},
		{"RefusesBadAmounts", refusesBadAmounts},
		{"StoresPenalties", storesPenalties},
		{"VerifiesNames", verifiesNames},
		{"ReadsColorNodes", readsColorNodes},
		{"ReadsResources", readsResources},
		{"WritesLinks", writesLinks},
		{"DecidesAgainIfAColorIsDeleted", decidesAgainIfAColorIsDeleted},
		{"ReadsNodesLocally", readsNodesLocally},
		{"ReadsRelationshipsLocally", readsRelationshipsLocally},
		{"CommitsLocally", commitsLocally},
		{"CommitsAllOrNothing", commitsAllOrNothing},
		{"PassesOverDeletedNodes", passesOverDeletedNodes},
		{"LosesNoEditMadeDuringADecision", losesNoEditMadeDuringADecision},
		{"NoticesEachChangeSinceARead", noticesEachChangeSinceARead},
		{"WritesRecoloredNodes", writesRecoloredNodes},
		{"StoresARunOnceAndWhole", storesARunOnceAndWhole},
		{"PrunesHistory", prunesHistory},
		{"FailuresNeverCostTheLastWrite", failuresNeverCostTheLastWrite},
		{"KeepsRunsWithStrayLabels", keepsRunsWithStrayLabels},
		{"BoundsTheMovesOfAHistory", boundsTheMovesOfAHistory},
		{"KeepsDrafts", keepsDrafts},
		{"QueuesNotices", queuesNotices},
		{"ReadsAndRevisesAgendas", readsAndRevisesAgendas},
		{"KeepsFills", keepsFills},
		{"GivesALeaseToOneOfMany", givesALeaseToOneOfMany},
		{"FencesOffAnOldTerm", fencesOffAnOldTerm},
		{"KeepsTheSchedule", keepsTheSchedule},
		{"GetsReadyWithoutWriting", getsReadyWithoutWriting},
		{"ClaimsAndAnswers", claimsAndAnswers},
		{"ClaimsInBatches", claimsInBatches},
		{"RefusesMarksAndPrunes", refusesMarksAndPrunes},
	} {
		t.Run(test.name, func(t *testing.T) {
			store, db := open(t)
			test.run(&fixture{T: t, Graph: NewGraph(t, db, ""), store: store, job: Job()})
		})
	}
}

// Store is the least that Run can test.
type Store interface {
	sidecar.Reader
	sidecar.Writer
	sidecar.History
	sidecar.Leaser
	sidecar.Planner
	sidecar.Inbox
}

type fixture struct {
	*testing.T
	*Graph
	store Store
	job   sidecar.Job
}

func optional[Ability any](f *fixture) Ability {
	ability, ok := f.store.(Ability)
	if !ok {
		f.Skipf("the store is no %T", &ability)
	}
	return ability
}

func (f *fixture) check(errs ...error) {
	f.Helper()
	if err := errors.Join(errs...); err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) equal(what, want string, got ...any) {
	f.Helper()
	Equal(f.T, what, want, got...)
}

func (f *fixture) lease(holder string, duration time.Duration) sidecar.Lease {
	f.Helper()
	lease, err := f.store.Acquire(f.Context(), f.job.Name, holder, duration)
	f.check(err)
	return lease
}

func (f *fixture) agenda() sidecar.Agenda {
	f.Helper()
	agenda, err := f.store.Agenda(f.Context())
	f.check(err)
	return agenda
}

func (f *fixture) read() *sidecar.Snapshot {
	f.Helper()
	snapshot, err := f.store.Read(f.Context(), f.job)
	f.check(err)
	return snapshot
}

func (f *fixture) runs(moves int) []sidecar.Run {
	f.Helper()
	runs, err := f.store.Runs(f.Context(), f.job.Name, 100, moves)
	f.check(err)
	return runs
}

func (f *fixture) newRun(id string, status sidecar.Status) sidecar.Run {
	return sidecar.Run{ID: id, Job: f.job.Name, Status: status, StartedAt: time.Now()}
}
