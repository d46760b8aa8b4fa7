package neo4j

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// Without the uniqueness constraint, processes that start a job at the same moment each make a ColoringJob node. That is
// safe as long as each commits its node before it takes the lease, and then locks and merges all that it can see: of any
// two processes, at least one sees the other's node, so they meet at its lock.

// lockJob takes the write lock of the node job before anything is read from it. Neo4j tests a WHERE before it locks for
// the SET that follows, so without this several processes pass the same test.
const lockJob = `
	SET job.lock = true REMOVE job.lock WITH job
`

// ensureJob commits the job's node, as must happen before lockOneJob.
func (s *Store) ensureJob(ctx context.Context, name string) error {
	_, err := s.ensureConstraint(ctx)
	if err == nil {
		_, err = s.execute(ctx, s.brief(unleased), `MERGE (job:ColoringJob {name: $job}) ON CREATE SET job.schemaVersion = $version`,
			params{"job": name, "version": sidecar.FormatVersion})
	}
	return err
}

// lockOneJob locks the job's nodes and merges them. It returns the element ID of the one that is left, or "" if the job
// has none.
func lockOneJob(tx transaction, name string) (string, error) {
	rows, err := tx.rows(`MATCH (job:ColoringJob {name: $job}) WITH job ORDER BY elementId(job)`+lockJob+
		`WHERE job.name = $job RETURN elementId(job), properties(job)`, params{"job": name})
	if len(rows) == 0 || err != nil {
		return "", err
	}
	ids := mapped(rows, func(r row) string { return as[string](r[0]) })
	if len(ids) > 1 {
		_, err = tx.rows(`MATCH (job) WHERE elementId(job) = $ids[0] SET job = $merged
			WITH job UNWIND $ids[1..] AS id MATCH (copy) WHERE elementId(copy) = id DETACH DELETE copy`,
			params{"ids": ids, "merged": mergeJobs(mapped(rows, func(r row) params { return as[params](r[1]) }))})
	}
	return ids[0], err
}

// mergeJobs returns the properties of one job from those of its copies: the lease with the highest term, the furthest
// point of the schedule, and the figures of the latest success.
func mergeJobs(copies []params) params {
	byTime := func(name string) func(a, b params) int {
		return func(a, b params) int { return as[time.Time](a[name]).Compare(as[time.Time](b[name])) }
	}
	byNumber := func(name string) func(a, b params) int {
		return func(a, b params) int { return cmp.Compare(as[int64](a[name]), as[int64](b[name])) }
	}
	merged := params{}
	for _, job := range slices.SortedStableFunc(slices.Values(copies), byTime("lastSuccessAt")) {
		maps.Copy(merged, job)
	}
	leased := slices.MaxFunc(copies, func(a, b params) int { return cmp.Or(byNumber("term")(a, b), byTime("expiresAt")(a, b)) })
	merged["term"], merged["holder"], merged["expiresAt"] = leased["term"], leased["holder"], leased["expiresAt"]
	merged["lastScheduledAt"] = slices.MaxFunc(copies, byTime("lastScheduledAt"))["lastScheduledAt"]
	merged["schemaVersion"] = slices.MaxFunc(copies, byNumber("schemaVersion"))["schemaVersion"]
	return merged
}

// decodeJobs returns the state of each job in a list of nodes' properties.
func decodeJobs(stored any, now time.Time) map[string]sidecar.JobState {
	copies := map[string][]params{}
	for _, node := range as[[]any](stored) {
		name := as[string](as[params](node)["name"])
		copies[name] = append(copies[name], as[params](node))
	}
	states := make(map[string]sidecar.JobState, len(copies))
	for name := range copies {
		job := mergeJobs(copies[name])
		state := sidecar.JobState{
			Running:     as[time.Time](job["expiresAt"]).After(now),
			ScheduledAt: as[time.Time](job["lastScheduledAt"]), LastSuccess: as[time.Time](job["lastSuccessAt"]),
			Colors: countOf(job["colors"]), Highest: countOf(job["highestColor"]), LowerBound: countOf(job["lowerBound"]), End: decodePlanEnd(job),
			Fills: as[string](job["fills"]), Trouble: decodeTrouble(job), WaitingDraft: as[string](job["waitingDraft"]), WaitingSince: as[time.Time](job["waitingSince"]),
		}
		// A release that knows no penalties leaves those of an earlier run beside its own success.
		if penalties := decodePenalties(job); penalties != nil && as[time.Time](job["penaltyAt"]).Equal(state.LastSuccess) {
			state.Penalties = &penalties
		}
		states[name] = state
	}
	return states
}
