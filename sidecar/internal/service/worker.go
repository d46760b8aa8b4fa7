package service

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"reflect"
	"runtime"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/schedule"
)

// A worker does whatever one job needs, one thing at a time. Only the watch's audit runs beside the rest.
type worker struct {
	*Service
	name    string
	agendas <-chan sidecar.Agenda
	log     *slog.Logger

	job sidecar.Job
	// times is the job's schedule, or nil. Parsing it loads a time zone, so that is not done at every poll.
	times cron.Schedule
	// enrolled is set once the database has been told of this version of the job. Telling it only once keeps replicas
	// with different files from restarting each other's schedules.
	enrolled bool
	// scheduleTries counts the runs in a row that the database has failed for the time that is due.
	scheduleTries int
	watch         watch
	// These are the last looks at a waiting draft, at a job in trouble, and at the colors.
	review, recovery, listed look

	enrolling, requests, schedule, watching, listing, reviewing, recovering task
	// connection is the Service's count of connections as of the last agenda.
	connection int64
	// lease is set while the worker holds it.
	lease *sidecar.Lease
	// stop ends when the sidecar is to stop, which is before the context of the work does.
	stop   context.Context
	health *health
}

// After trouble with the database, as opposed to a failure of the job, a task pauses for a time that doubles.
const firstTaskPause, longestTaskPause = time.Second, 30 * time.Second

// A task is one of the things that a worker does for its job.
type task struct {
	name    string
	do      func(context.Context, sidecar.Agenda) error
	retry   backoff
	failure error // of the last try
}

// errNotDue is returned by a task that did nothing, and so has learned nothing about its last failure.
var errNotDue = errors.New("not due")

// sameJob passes over where in their files the two are.
func sameJob(a, b sidecar.Job) bool {
	a.Origin = b.Origin
	return reflect.DeepEqual(a, b)
}

// tasks puts requests first, since someone is waiting for them.
func (w *worker) tasks() []*task {
	return []*task{&w.requests, &w.enrolling, &w.schedule, &w.watching, &w.listing, &w.reviewing, &w.recovering}
}

func (w *worker) run(ctx, stop context.Context) {
	w.stop = stop
	defer w.watch.abandon()
	for agenda := range w.agendas {
		job, known := w.file.Load().Jobs[w.name]
		if w.job.Origin = job.Origin; !sameJob(job, w.job) {
			w.adopt(job)
		}
		if connection := w.connections.Load(); connection != w.connection { // the outage that it was waiting out is over
			w.connection = connection
			for _, d := range w.tasks() {
				d.retry = backoff{}
			}
		}
		if known && !agenda.Jobs[w.name].Running {
			w.perform(ctx, agenda, w.tasks()...)
		}
	}
}

// adopt starts afresh with a version of the job.
func (w *worker) adopt(job sidecar.Job) {
	w.watch.abandon()
	w.health.affordableInterval.Store(0)
	w.health.audited.Store(false)
	w.job, w.watch, w.enrolled = job, watch{}, false
	w.times, _ = schedule.Of(job) // loading the file has checked it
	w.enrolling, w.requests = task{name: "enroll", do: w.enroll}, task{name: "requests", do: w.answerRequests}
	w.schedule, w.watching = task{name: "schedule", do: w.keepSchedule}, task{name: "watch", do: w.keepWatch}
	w.reviewing, w.review = task{name: "draft", do: w.reviewDraft}, look{}
	w.recovering, w.recovery = task{name: "recovery", do: w.lookForRecovery}, look{}
	w.listing, w.listed = task{name: "colors", do: w.listColors}, look{}
}

func (w *worker) stopping() bool { return w.stop.Err() != nil }

// perform tries each task that is not pausing, whatever becomes of the others.
func (w *worker) perform(ctx context.Context, agenda sidecar.Agenda, tasks ...*task) {
	for _, d := range tasks {
		if w.stopping() || d.retry.waiting() {
			continue
		}
		switch err := run.Recovering(func() error { return d.do(ctx, agenda) }); {
		case errors.Is(err, errNotDue), w.stopping():
		case err == nil, errors.Is(err, sidecar.ErrLeaseHeld), errors.Is(err, sidecar.ErrLeaseLost): // whoever has the lease does the work
			d.retry, d.failure = backoff{}, nil
		default:
			d.failure = err
			logError(w.log, "the job is held up", err, "task", d.name, "retry_in", d.retry.fail(firstTaskPause, longestTaskPause))
		}
		w.health.watchResumes.Store(w.watch.failures.until.UnixMilli())
		w.health.setHeldUp(cmp.Or(w.enrolling.failure, w.requests.failure, w.schedule.failure, w.watching.failure))
	}
}

// logError adds the stack if the error is a panic.
func logError(log *slog.Logger, message string, err error, details ...any) {
	if bug, ok := errors.AsType[*run.PanicError](err); ok {
		details = append(details, "stack", bug.Stack)
	}
	log.With("error", err).Error(message, details...)
}

// withLease takes the job's lease for work, unless the worker is holding it already.
func (w *worker) withLease(ctx context.Context, work func(context.Context, sidecar.Lease) error) error {
	if w.lease != nil {
		return work(ctx, *w.lease)
	}
	defer w.pollSoon()
	return run.WithLease(ctx, w.store, w.name, time.Duration(w.file.Load().Lease), func(ctx context.Context, lease sidecar.Lease) error {
		w.lease = &lease
		defer func() { w.lease = nil }()
		return work(ctx, lease)
	})
}

// execute carries out an order for a number of requests. Its error is for trouble with the database; a failure of the
// job shows in the run.
func (w *worker) execute(ctx context.Context, order run.Order, requests int) (sidecar.Run, error) {
	// Jobs that run together split the cores. One that started alone keeps its workers, and Go's scheduler then shares
	// the time, so a long job slows a short one but never holds it back.
	sharers := int(w.active.Add(1))
	defer w.active.Add(-1)
	if order.Job.Workers == 0 {
		order.Job.Workers = max(runtime.GOMAXPROCS(0)/sharers, 1)
	}
	order.Interrupt = w.stop.Done()
	w.log.Info("run started", "trigger", order.Trigger, "mode", order.Job.Mode, "requests", requests)
	record, err := run.Run(ctx, w.store, order)
	if errors.Is(err, run.ErrAllWell) {
		record.Status = sidecar.StatusUnchanged
		return record, nil
	}
	w.observe(record)
	w.listed.next = time.Time{} // since the run may have used a new color
	log := w.log.With("run", record.ID, "trigger", record.Trigger, "status", record.Status, "seconds", record.FinishedAt.Sub(record.StartedAt).Seconds())
	if record.Route.Name != "" {
		log.Debug("route chosen", "route", record.Route.Name, "feature", record.Route.Feature)
	}
	for _, warning := range record.Warnings {
		log.Warn(warning)
	}
	if err == nil && record.Held {
		log.Warn("the plan needs approval, and was not written", "changed", record.Changed, "approve_above", *order.Job.ApproveAbove, "new_draft", record.Draft != "")
		return record, nil
	}
	if err == nil && record.Scope == sidecar.ScopeLocal { // which says nothing of the plan that the watch looks after
		log.Info("run finished", "scope", record.Scope, "changed_keys", len(order.ChangedKeys), "changed", record.Changed)
		return record, nil
	}
	if err == nil {
		if record.Penalties != nil {
			log = log.With("penalty", record.Penalties.Total())
		}
		log.Info("run finished", "colors", record.Colors, "highest_color", record.Highest, "lower_bound", record.LowerBound, "changed", record.Changed)
		if !order.DryRun {
			w.watch.notePlanValid()
		}
		return record, nil
	}
	logError(log, "run failed", err)
	if errors.Is(err, run.ErrNotRecorded) || errors.Is(err, sidecar.ErrUnavailable) || errors.Is(err, sidecar.ErrLeaseLost) {
		return record, err
	}
	return record, nil
}
