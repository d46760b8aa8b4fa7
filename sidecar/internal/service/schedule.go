package service

import (
	"context"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/schedule"
)

func (w *worker) enroll(ctx context.Context, agenda sidecar.Agenda) error {
	if state, known := agenda.Jobs[w.name]; w.enrolled && known && (w.job.Schedule == "" || !state.ScheduledAt.IsZero()) {
		return nil
	}
	err := w.store.Enroll(ctx, w.job)
	if w.enrolled = err == nil; w.enrolled && len(w.job.Agendas) > 0 {
		warnings, _ := w.store.VerifyAgendas(ctx, w.job) // which is only advice
		for _, warning := range warnings {
			w.log.Warn(warning)
		}
	}
	return err
}

func (w *worker) keepSchedule(ctx context.Context, agenda sidecar.Agenda) error {
	if w.times == nil || !w.enrolled { // the stored time may be that of another schedule
		return nil
	}
	done := agenda.Jobs[w.name].ScheduledAt
	if _, due := schedule.Due(w.times, done, agenda.Now); !due || done.IsZero() {
		w.scheduleTries = 0
		return nil
	}
	return w.withLease(ctx, func(ctx context.Context, lease sidecar.Lease) error {
		// Another replica may have fired this time since the agenda was read. Under the lease, none can.
		state, now, err := w.store.State(ctx, lease)
		upTo, due := schedule.Due(w.times, state.ScheduledAt, now)
		if err != nil || !due || state.ScheduledAt.IsZero() {
			return err
		}
		w.scheduleTries++
		order := run.Order{Job: w.job, Trigger: sidecar.TriggerSchedule, Lease: &lease, ScheduledAt: upTo, LastTry: w.scheduleTries >= maxTries}
		if _, err = w.execute(ctx, order, 0); err == nil || order.LastTry {
			w.scheduleTries = 0
		}
		return err
	})
}
