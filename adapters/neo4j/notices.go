package neo4j

import (
	"context"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// decodeTrouble reads that of a job's node. A release that knows none leaves it there beside a later success.
func decodeTrouble(job params) sidecar.Trouble {
	if !as[time.Time](job["failedAt"]).After(as[time.Time](job["lastSuccessAt"])) {
		return sidecar.Trouble{}
	}
	return sidecar.Trouble{
		Since: as[time.Time](job["failingSince"]), RunID: as[string](job["failedRun"]), Error: as[string](job["failure"]), OfRequests: as[bool](job["failedRequests"]),
	}
}

// noteOutcome stores what a run makes of its job's trouble, and its notices. The job's node must be locked.
func noteOutcome(tx transaction, job sidecar.Job, run sidecar.Run, before sidecar.Trouble, now time.Time) error {
	after, notices := before.After(run, now), job.Notices(run, before)
	if !after.Exists() && !before.Exists() && notices == nil {
		return nil
	}
	return storeTrouble(tx, job.Name, after, notices)
}

func storeTrouble(tx transaction, job string, trouble sidecar.Trouble, notices []sidecar.Notice) error {
	state := params{"failingSince": nil, "failedRun": nil, "failure": nil, "failedRequests": nil}
	if trouble.Exists() {
		state = params{"failingSince": trouble.Since.UTC(), "failedRun": trouble.RunID, "failure": trouble.Error, "failedRequests": trouble.OfRequests}
	}
	queued := []params{}
	for _, n := range notices {
		queued = append(queued, params{
			"id": n.ID, "job": n.Job, "type": string(n.Event), "receiver": n.Receiver, "position": n.Position, "receivers": n.Receivers, "data": string(n.Data), "tries": 0,
		})
	}
	_, err := tx.rows(`WITH datetime.realtime() AS now
		CALL (now) {
			MATCH (job:ColoringJob {name: $job}) SET job += $state, job.failedAt = CASE WHEN $state.failedRun IS NOT NULL THEN now + duration('PT0.000000001S') END
		}
		UNWIND $queued AS queued CREATE (notice:ColoringNotice) SET notice = queued, notice.queuedAt = now, notice.nextTryAt = now`,
		params{"job": job, "state": state, "queued": queued})
	return err
}

// Recover implements sidecar.Recoverer.
func (s *Store) Recover(ctx context.Context, job sidecar.Job, failedRunID string) error {
	return s.transact(ctx, s.brief(unleased), func(tx transaction) error {
		rows, err := tx.rows(`MATCH (job:ColoringJob {name: $job, failedRun: $id})`+lockJob+`WHERE job.failedRun = $id RETURN true`, params{"job": job.Name, "id": failedRunID})
		if err != nil || len(rows) == 0 {
			return err
		}
		return storeTrouble(tx, job.Name, sidecar.Trouble{}, job.RecoveryNotices())
	})
}

func (s *Store) addBacklogs(ctx context.Context, jobs map[string]sidecar.JobState) error {
	rows, err := s.execute(ctx, txOptions{timeout: beginTimeout}, `MATCH (n:ColoringNotice) RETURN n.job, count(*), min(n.queuedAt), min(n.nextTryAt)`, nil)
	for _, r := range rows {
		if state, known := jobs[as[string](r[0])]; known {
			state.Notices = sidecar.Backlog{Count: countOf(r[1]), Oldest: as[time.Time](r[2]), NextTry: as[time.Time](r[3])}
			jobs[as[string](r[0])] = state
		}
	}
	return err
}

// ClaimNotice implements sidecar.Outbox.
func (s *Store) ClaimNotice(ctx context.Context, job sidecar.Job, position int, hold time.Duration) (sidecar.Notice, bool, error) {
	receiver := job.Notify[position]
	rows, err := s.execute(ctx, s.brief(unleased), `WITH datetime.realtime() AS now
		MATCH (n:ColoringNotice {job: $job})
		WHERE n.nextTryAt <= now AND (n.receiver = $receiver OR n.position = $position AND NOT n.receiver IN $known AND NOT $receiver IN n.receivers AND n.type IN $wanted)
		WITH n, now ORDER BY n.queuedAt, n.type LIMIT 1
		SET n.lock = true REMOVE n.lock WITH n, now WHERE n.nextTryAt <= now
		SET n.tries = n.tries + 1, n.nextTryAt = now + duration({milliseconds: $hold})
		RETURN properties(n)`, params{
		"job": job.Name, "receiver": receiver.ID(), "position": position, "known": mapped(job.Notify, sidecar.Receiver.ID), "hold": hold.Milliseconds(),
		"wanted": mapped(receiver.Wanted(), func(event sidecar.Event) string { return string(event) }),
	})
	if len(rows) == 0 {
		return sidecar.Notice{}, false, err
	}
	n := as[params](rows[0][0])
	return sidecar.Notice{
		ID: as[string](n["id"]), Job: job.Name, Event: sidecar.Event(as[string](n["type"])), Receiver: as[string](n["receiver"]), Position: countOf(n["position"]),
		Data: []byte(as[string](n["data"])), QueuedAt: as[time.Time](n["queuedAt"]), Tries: countOf(n["tries"]),
	}, true, err
}

// PutOffNotice implements sidecar.Outbox.
func (s *Store) PutOffNotice(ctx context.Context, id string, pause time.Duration) error {
	_, err := s.execute(ctx, s.brief(unleased), `MATCH (n:ColoringNotice {id: $id}) SET n.nextTryAt = datetime.realtime() + duration({milliseconds: $pause})`,
		params{"id": id, "pause": pause.Milliseconds()})
	return err
}

// DeleteNotice implements sidecar.Outbox.
func (s *Store) DeleteNotice(ctx context.Context, id string) error {
	_, err := s.execute(ctx, s.brief(unleased), `MATCH (n:ColoringNotice {id: $id}) DETACH DELETE n`, params{"id": id})
	return err
}

// ExpireNotices implements sidecar.Outbox.
func (s *Store) ExpireNotices(ctx context.Context, age time.Duration) (int, error) {
	rows, err := s.execute(ctx, s.lengthy(unleased), `MATCH (n:ColoringNotice) WHERE n.queuedAt < datetime.realtime() - duration({milliseconds: $age})
		DETACH DELETE n RETURN count(*)`, params{"age": age.Milliseconds()})
	if err != nil {
		return 0, err
	}
	return countOf(rows[0][0]), nil
}
