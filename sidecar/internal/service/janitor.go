package service

import (
	"context"
	"errors"
	"maps"
	"time"

	"github.com/ssld/ssld/sidecar"
)

const (
	pruneInterval = time.Minute
	// foreignGrace is how long, beyond one poll, a request for a job that only another sidecar knows may lie idle before
	// it fails.
	foreignGrace = 20 * time.Second
	// longestChorePause bounds the backoff of a chore that keeps failing, as one does without its privilege.
	longestChorePause = 10 * time.Minute
)

// The janitor tends the requests that no worker does. It runs beside the loop, since a chore may take minutes.
type janitor struct {
	*Service
	foreignSince map[string]time.Time
	nextPrune    time.Time

	refusing, marking, pruning backoff
}

func (j *janitor) run(ctx context.Context, agendas <-chan sidecar.Agenda) {
	for agenda := range agendas {
		began := time.Now()
		j.try(ctx, "refuse requests", &j.refusing, func() error { return j.refuseUnknown(ctx, agenda) })
		if keep := time.Duration(j.file.Load().KeepRequests); !agenda.Now.Before(j.nextPrune) {
			j.nextPrune = agenda.Now.Add(min(pruneInterval, keep))
			j.try(ctx, "prune requests", &j.pruning, func() error { return j.store.Prune(ctx, keep) })
		}
		if agenda.Unmarked > 0 {
			j.try(ctx, "mark answered requests", &j.marking, func() error { return j.store.MarkAnswered(ctx) })
		}
		if time.Since(began) > foreignGrace/4 { // unseen, the waiting requests may have been answered, and others made
			clear(j.foreignSince)
		}
	}
}

func (j *janitor) try(ctx context.Context, action string, retry *backoff, chore func() error) {
	if retry.waiting() || ctx.Err() != nil {
		return
	}
	if err := chore(); err == nil {
		*retry = backoff{}
	} else if ctx.Err() == nil {
		j.log.Error("could not "+action, "error", err, "retry_in", retry.fail(firstDutyPause, longestChorePause))
	}
}

// refuseUnknown fails the requests that nobody will answer.
func (j *janitor) refuseUnknown(ctx context.Context, agenda sidecar.Agenda) error {
	file := j.file.Load()
	maps.DeleteFunc(j.foreignSince, func(name string, _ time.Time) bool { return agenda.Waiting[name] == 0 || agenda.Jobs[name].Running })
	for name := range agenda.Waiting {
		_, unknown := file.Job(name)
		if unknown == nil {
			continue
		}
		if name == "" {
			unknown = errors.New("a request needs the property job, with the name of a job as text")
		} else if _, enrolled := agenda.Jobs[name]; enrolled { // a sidecar with another file may be about to take it
			if j.foreignSince[name].IsZero() {
				j.foreignSince[name] = agenda.Now
			}
			if agenda.Now.Sub(j.foreignSince[name]) < foreignGrace+time.Duration(file.PollInterval) {
				continue
			}
		}
		j.log.Warn("refusing requests", "count", agenda.Waiting[name], "error", unknown)
		if err := j.store.Refuse(ctx, name, unknown.Error()); err != nil {
			return err
		}
	}
	return nil
}
