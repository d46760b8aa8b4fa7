package neo4j

import (
	"context"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// shortLists passes over a run's long lists. The server loads a whole list to give any part of it, but its name in
// keys(run) costs nothing.
const shortLists = `NOT name IN ['changedNodes', 'changedFrom', 'changedTo', 'firstNodes', 'firstFrom', 'firstTo', 'strayNodes', 'strayLabels',
		'linkedNodes', 'linkedColors', 'linkedColorIds', 'linkedOf', 'changedOf', 'changedLoads', 'firstOf', 'firstLoads']`

// moveCount is the number of moves that a run made.
const moveCount = `run.changed + coalesce(run.extraMoves, 0)`

// recordRun checks the lease, stores the run, answers its requests, and drops the job's oldest runs. Its times are on
// the database's clock, so that the runs of replicas whose clocks differ still line up. It returns the number of moves that
// the job's runs have made in all.
func recordRun(tx transaction, job sidecar.Job, lease sidecar.Lease, run sidecar.Run) (moves int, err error) {
	elapsed := time.Since(run.StartedAt)
	run.WriteTime = elapsed - run.ReadTime - run.SolveTime
	var texts valueTexts
	properties, state := encodeRun(run, &texts), encodeInUse(run, &texts)
	if texts.err != nil {
		return 0, texts.err
	}
	properties["term"] = lease.Term
	if run.Status == sidecar.StatusWritten {
		state["schemaVersion"], state["writtenProperty"] = run.FormatVersion(), orNull(run.Write.Property)
		if run.Write.Relationship != "" {
			state["writtenRelationship"] = run.Write.Relationship
		}
		if len(run.Assign) > 0 {
			state["writtenAssignProperties"], state["writtenAssignRelationships"] = properties["assignProperties"], properties["assignRelationships"]
		}
	}
	if !run.ScheduledAt.IsZero() {
		state["lastScheduledAt"] = run.ScheduledAt.UTC()
	}
	if err := saveDraft(tx, run, properties); err != nil { // before the job is locked, which would keep its lease from being renewed
		return 0, err
	}
	if run.Held && run.Plan != nil {
		state["waitingDraft"] = run.ID
	}
	rows, err := tx.rows(matchOwnLease+`
		WITH head(collect(job)) AS job WHERE job IS NOT NULL
		OPTIONAL MATCH (earlier:ColoringRun {job: $job})
		WITH job, coalesce(max(earlier.sequence), 0) + 1 AS sequence, sum(earlier.changed) AS earlierMoves
		WITH job, sequence, earlierMoves, datetime.realtime() AS now, properties(job) AS before
		CREATE (run:ColoringRun $run)
		SET run.sequence = sequence, run.finishedAt = now, run.startedAt = now - duration({milliseconds: $elapsed}),
			job += $state, job.waitingSince = CASE WHEN $state.waitingDraft IS NULL THEN job.waitingSince ELSE now END,
			job += CASE WHEN $valid THEN {
				lastSuccessAt: now, inUseAt: now, colors: $run.colors, highestColor: $run.highestColor, lowerBound: $run.lowerBound, end: $run.end,
				penalty: $run.penalty, penaltyNames: $run.penaltyNames, penaltySums: $run.penaltySums,
				penaltyAt: CASE WHEN $run.penalty IS NOT NULL THEN now END
			} ELSE {} END
		RETURN sequence, earlierMoves, before, now`, params{
		"job": run.Job, "term": lease.Term, "holder": lease.Holder, "run": properties, "state": state, "elapsed": elapsed.Milliseconds(),
		"valid": run.LeftValidPlan(),
	})
	if err == nil && len(rows) == 0 {
		err = sidecar.ErrLeaseLost
	}
	if err == nil {
		err = noteOutcome(tx, job, run, decodeTrouble(as[params](rows[0][2])), as[time.Time](rows[0][3]))
	}
	if err == nil && run.Publishes != "" && run.LeftValidPlan() {
		err = deleteDraft(tx, run.Job, run.Publishes)
	}
	if err == nil && as[int64](rows[0][0]) > int64(job.History) {
		err = dropOldRuns(tx, job)
	}
	if err != nil {
		return 0, err
	}
	return countOf(rows[0][1]) + len(run.Moves), answer(tx, lease, run.Requests, run.Error, run.ID)
}

// readLog lists the job's runs, except those of a later release.
func readLog(tx transaction, job string) (sidecar.RunLog, error) {
	rows, err := tx.rows(`MATCH (run:ColoringRun {job: $job}) WHERE run.sequence > 0 AND coalesce(run.schemaVersion, 0) <= $version
		WITH run, keys(run) AS names
		RETURN run.sequence, run.status, run.mode, run.changed, CASE WHEN 'changedNodes' IN names THEN `+moveCount+` END,
			'strayLabels' IN names OR 'linkedNodes' IN names
		ORDER BY run.sequence DESC`, params{"job": job, "version": sidecar.HighestReadableFormat()})
	return mapped(rows, func(r row) sidecar.LoggedRun {
		return sidecar.LoggedRun{
			Sequence: countOf(r[0]), Status: sidecar.Status(as[string](r[1])), Mode: sidecar.Mode(as[string](r[2])),
			Changed: countOf(r[3]), Moves: countOf(r[4]), HasStrays: as[bool](r[5]),
		}
	}), err
}

func dropOldRuns(tx transaction, job sidecar.Job) error {
	log, err := readLog(tx, job.Name)
	if err != nil {
		return err
	}
	_, err = tx.rows(`MATCH (run:ColoringRun {job: $job}) WHERE run.sequence IN $expired DETACH DELETE run`,
		params{"job": job.Name, "expired": append([]int{0}, log.Expired(job.History)...)}) // never empty, so that the plan from WarmUp serves
	return err
}

// trimMoves leaves only the first moves on the runs that are overlong, and sets those apart on runs that an earlier release
// stored. Each run gets a transaction, since its lists may be as large as one can hold. A failure only leaves the work to
// the next call.
func (s *Store) trimMoves(ctx context.Context, job string) {
	var overlong []int
	rows, _ := obtain(ctx, s, s.brief(unleased), func(tx transaction) ([]row, error) {
		log, err := readLog(tx, job)
		if overlong = log.Overlong(); err == nil && slices.ContainsFunc(log, func(run sidecar.LoggedRun) bool { return run.Moves > sidecar.ListedMoves }) {
			return tx.rows(`MATCH (run:ColoringRun {job: $job})
				WHERE run.schemaVersion <= $version AND `+moveCount+` > $listed AND 'changedNodes' IN keys(run)
				RETURN run.id, run.sequence, 'firstNodes' IN keys(run) ORDER BY run.sequence DESC`,
				params{"job": job, "version": sidecar.HighestReadableFormat(), "listed": sidecar.ListedMoves})
		}
		return nil, err
	})
	for _, r := range rows {
		var update string
		if !as[bool](r[2]) {
			update = " SET run.firstNodes = run.changedNodes[..$listed], run.firstFrom = run.changedFrom[..$listed], run.firstTo = run.changedTo[..$listed]"
		}
		if slices.Contains(overlong, countOf(r[1])) {
			update += " REMOVE run.changedNodes, run.changedFrom, run.changedTo, run.changedOf, run.changedLoads"
		}
		if update == "" {
			continue
		}
		// The lock keeps another replica from removing the lists between the test and the copy.
		if _, err := s.execute(ctx, s.lengthy(unleased), `MATCH (run:ColoringRun {job: $job, id: $id})
			SET run.lock = true REMOVE run.lock WITH run WHERE 'changedNodes' IN keys(run)`+update,
			params{"job": job, "id": r[0], "listed": sidecar.ListedMoves}); err != nil {
			return
		}
	}
}

// withMoves returns each run without its long lists, except for its moves from $offset to $end. The first moves come from
// their short copy.
const withMoves = `
	WITH run, CASE WHEN 'firstNodes' IN keys(run) AND ($end <= $listed OR NOT 'changedNodes' IN keys(run)) THEN 'first' ELSE 'changed' END AS prefix
	RETURN [name IN keys(run) WHERE ` + shortLists + ` | [name, run[name]]] +
		[part IN ['Nodes', 'From', 'To', 'Of', 'Loads'] | ['changed' + part, run[prefix + part][$offset..$end]]]`

// Runs implements sidecar.History.
func (s *Store) Runs(ctx context.Context, job string, limit, moves int) ([]sidecar.Run, error) {
	return obtain(ctx, s, s.brief(nil), func(tx transaction) ([]sidecar.Run, error) {
		return readRuns(tx, job, `WITH run ORDER BY run.sequence DESC LIMIT $limit`+withMoves,
			params{"limit": limit, "offset": 0, "end": moves, "listed": sidecar.ListedMoves})
	})
}

// LastWrite implements sidecar.History.
func (s *Store) LastWrite(ctx context.Context, job string) (sidecar.Run, bool, error) {
	runs, err := s.wholeRuns(ctx, job, func(log sidecar.RunLog) []int { return []int{log.LastWrite()} })
	if len(runs) == 0 {
		return sidecar.Run{}, false, err
	}
	return runs[0], true, err
}

// Relabelings implements sidecar.LabelHistory.
func (s *Store) Relabelings(ctx context.Context, job string) ([]sidecar.Run, error) {
	return s.wholeRuns(ctx, job, sidecar.RunLog.Relabelings)
}

// wholeRuns returns the runs that are chosen from the job's log, with all their lists, the newest first.
func (s *Store) wholeRuns(ctx context.Context, job string, choose func(sidecar.RunLog) []int) ([]sidecar.Run, error) {
	return obtain(ctx, s, s.lengthy(nil), func(tx transaction) ([]sidecar.Run, error) {
		log, err := readLog(tx, job)
		if err != nil {
			return nil, err
		}
		return readRuns(tx, job, `WHERE run.sequence IN $chosen WITH run ORDER BY run.sequence DESC
				RETURN [name IN keys(run) | [name, run[name]]]`, params{"chosen": choose(log)})
	})
}

// readRuns takes a selection that returns each run as a list of its properties' names and values.
func readRuns(tx transaction, job, selection string, with params) (runs []sidecar.Run, err error) {
	if err := checkFormat(tx, job); err != nil {
		return nil, err
	}
	with["job"] = job
	_, err = tx.stream("MATCH (run:ColoringRun {job: $job}) "+selection, with, func(r row) error {
		run, err := decodeRun(byName(r[0], as[any]))
		runs = append(runs, run)
		return err
	})
	return runs, err
}
