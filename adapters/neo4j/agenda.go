package neo4j

import (
	"context"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// scanTimePerRequest is what a backlog adds to the timeout of an agenda. It is several times what a request takes.
const scanTimePerRequest = 20 * time.Microsecond

const agendaQuery = `
	MATCH (request:ColoringRequest) WITH count(request) AS requests
	RETURN datetime.realtime(), requests - COUNT { (:ColoringAnswered) }, COLLECT { MATCH (job:ColoringJob) RETURN properties(job) },
		COUNT { (:ColoringNotice) }`

// unmarkedQuery counts the waiting requests by job, and the answered ones under null.
const unmarkedQuery = matchUnmarked + `RETURN CASE WHEN ` + unanswered + ` THEN ` + requestedJob + ` END AS job, count(*)`

// Agenda implements sidecar.Planner. The revision is the transaction's bookmark, which moves only when somebody commits.
//
// No index finds the requests that lack a status, but the server keeps a count of each label. So answered requests are
// marked with a second label, and only if the two counts differ are any requests looked at.
func (s *Store) Agenda(ctx context.Context) (sidecar.Agenda, error) {
	agenda := sidecar.Agenda{Waiting: map[string]int{}}
	// The caller asks again soon, and wants to hear of a failure at once.
	rows, err := s.execute(ctx, txOptions{timeout: beginTimeout, revision: &agenda.Revision}, agendaQuery, nil)
	if err != nil {
		return agenda, err
	}
	agenda.Now = as[time.Time](rows[0][0])
	agenda.Jobs = decodeJobs(rows[0][2], agenda.Now)
	unmarked := as[int64](rows[0][1])
	if countOf(rows[0][3]) > 0 {
		if err := s.addBacklogs(ctx, agenda.Jobs); err != nil {
			return agenda, err
		}
	}
	if unmarked == 0 {
		return agenda, nil
	}
	rows, err = s.execute(ctx, txOptions{timeout: beginTimeout + time.Duration(max(unmarked, 0))*scanTimePerRequest}, unmarkedQuery, nil)
	for _, r := range rows {
		if job, waits := r[0].(string); waits {
			agenda.Waiting[job] = countOf(r[1])
		} else {
			agenda.Unmarked = countOf(r[1])
		}
	}
	return agenda, err
}

// State implements sidecar.StateReader. A transaction that may write goes to a cluster's leader.
func (s *Store) State(ctx context.Context, lease sidecar.Lease) (sidecar.JobState, time.Time, error) {
	rows, err := s.execute(ctx, s.brief(&lease),
		`RETURN datetime.realtime(), COLLECT { MATCH (job:ColoringJob {name: $job}) RETURN properties(job) }`, params{"job": lease.Job})
	if err != nil {
		return sidecar.JobState{}, time.Time{}, err
	}
	now := as[time.Time](rows[0][0])
	return decodeJobs(rows[0][1], now)[lease.Job], now, nil
}

// Enroll implements sidecar.Planner.
func (s *Store) Enroll(ctx context.Context, job sidecar.Job) error {
	if err := s.ensureJob(ctx, job.Name); err != nil {
		return err
	}
	// It gets a row if the job is in a format that this release may write.
	known, err := obtain(ctx, s, s.brief(unleased), func(tx transaction) ([]row, error) {
		id, err := lockOneJob(tx, job.Name)
		if err != nil {
			return nil, err
		}
		return tx.rows(`MATCH (job) WHERE elementId(job) = $id AND job.schemaVersion <= $version
			WITH job, job.lastScheduledAt IS NULL OR coalesce(job.schedule <> $schedule OR job.timezone <> $timezone, false) AS starts
			SET job.lastScheduledAt = CASE WHEN $schedule = '' THEN null WHEN starts THEN datetime.realtime() ELSE job.lastScheduledAt END,
				job.schedule = $schedule, job.timezone = $timezone
			RETURN true`, params{"id": id, "schedule": job.Schedule, "timezone": job.Timezone, "version": sidecar.HighestReadableFormat()})
	})
	if err == nil && len(known) > 0 {
		s.trimMoves(ctx, job.Name) // of the runs that an earlier release stored
	}
	return err
}
