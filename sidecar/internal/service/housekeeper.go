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
	// longestHousekeepingPause bounds the backoff of a task that keeps failing, as one does without its privilege.
	longestHousekeepingPause = 10 * time.Minute
)

// The housekeeper tends the requests that no worker does. It runs beside the loop, since a task may take minutes.
type housekeeper struct {
	*Service
	foreignSince map[string]time.Time
	nextPrune    time.Time

	refusing, marking, pruning, expiring backoff
}

func (h *housekeeper) run(ctx context.Context, agendas <-chan sidecar.Agenda) {
	for agenda := range agendas {
		began := time.Now()
		h.try(ctx, "refuse requests", &h.refusing, func() error { return h.refuseUnknown(ctx, agenda) })
		if keep := time.Duration(h.file.Load().KeepRequests); !agenda.Now.Before(h.nextPrune) {
			h.nextPrune = agenda.Now.Add(min(pruneInterval, keep))
			h.try(ctx, "prune requests", &h.pruning, func() error { return h.store.Prune(ctx, keep) })
		}
		h.try(ctx, "expire notices", &h.expiring, func() error { return h.expireNotices(ctx, agenda) })
		if agenda.Unmarked > 0 {
			h.try(ctx, "mark answered requests", &h.marking, func() error { return h.store.MarkAnswered(ctx) })
		}
		if time.Since(began) > foreignGrace/4 { // unseen, the waiting requests may have been answered, and others made
			clear(h.foreignSince)
		}
	}
}

func (h *housekeeper) try(ctx context.Context, action string, retry *backoff, task func() error) {
	if retry.waiting() || ctx.Err() != nil {
		return
	}
	if err := task(); err == nil {
		*retry = backoff{}
	} else if ctx.Err() == nil {
		h.log.Error("could not "+action, "error", err, "retry_in", retry.fail(firstTaskPause, longestHousekeepingPause))
	}
}

// refuseUnknown fails the requests that nobody will answer.
func (h *housekeeper) refuseUnknown(ctx context.Context, agenda sidecar.Agenda) error {
	file := h.file.Load()
	maps.DeleteFunc(h.foreignSince, func(name string, _ time.Time) bool { return agenda.Waiting[name] == 0 || agenda.Jobs[name].Running })
	for name := range agenda.Waiting {
		_, unknown := file.Job(name)
		if unknown == nil {
			continue
		}
		if name == "" {
			unknown = errors.New("a request needs the property job, with the name of a job as text")
		} else if _, enrolled := agenda.Jobs[name]; enrolled { // a sidecar with another file may be about to take it
			if h.foreignSince[name].IsZero() {
				h.foreignSince[name] = agenda.Now
			}
			if agenda.Now.Sub(h.foreignSince[name]) < foreignGrace+time.Duration(file.PollInterval) {
				continue
			}
		}
		h.log.Warn("refusing requests", "count", agenda.Waiting[name], "error", unknown)
		if err := h.store.Refuse(ctx, name, unknown.Error()); err != nil {
			return err
		}
	}
	return nil
}
