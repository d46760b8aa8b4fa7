package service

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
)

// Service runs the jobs of one job file.
type Service struct {
	store sidecar.Store
	log   *slog.Logger
	// observe is told of every run that this replica ends.
	observe func(sidecar.Run)

	file   atomic.Pointer[jobfile.File]
	latest atomic.Pointer[poll]
	active atomic.Int32  // runs under way, which share the cores
	wake   chan struct{} // asks for the next poll now

	// connections counts how often the database has been reached after it was not.
	connections atomic.Int64
	// prepared is the last of those for which the database has been prepared.
	prepared atomic.Int64

	healthMutex sync.Mutex
	health      map[string]*health

	workers map[string]mailbox // which only the loop uses
}

// A mailbox holds the latest agenda that its reader has not taken yet.
type mailbox chan sidecar.Agenda

func (m mailbox) put(agenda sidecar.Agenda) {
	select {
	case <-m:
	default:
	}
	m <- agenda
}

// A poll is the last agenda that could be read, and the error of the last try.
type poll struct {
	agenda sidecar.Agenda
	err    error
}

var errNotConnected = errors.New("not connected to the database yet")

// New returns a Service that has not started.
func New(store sidecar.Store, file *jobfile.File, log *slog.Logger, observe func(sidecar.Run)) *Service {
	s := &Service{
		store: store, log: log, observe: observe, wake: make(chan struct{}, 1),
		workers: map[string]mailbox{}, health: map[string]*health{},
	}
	s.file.Store(file)
	s.latest.Store(&poll{err: errNotConnected})
	return s
}

// Run serves until stop ends. Searches then end, and Run returns once their plans are written or ctx ends too. It waits
// for a database that is down or refuses it, even at the start: a process that exits is restarted at once, and would try
// a wrong password until the account is locked.
func (s *Service) Run(ctx, stop context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	defer s.stopWorkers(func(string) bool { return true })
	housekeeping := make(mailbox, 1)
	defer close(housekeeping)
	running.Go(func() { (&housekeeper{Service: s, foreignSince: map[string]time.Time{}}).run(stop, housekeeping) })
	deliveries := make(mailbox, 1)
	defer close(deliveries)
	running.Go(func() { (&courier{Service: s}).run(stop, deliveries) })
	for stop.Err() == nil {
		began, wasDown := time.Now(), s.latest.Load().err != nil
		agenda, err := s.poll(stop)
		pause := s.pollInterval()
		if err == nil {
			if wasDown {
				connection := s.connections.Load()
				running.Go(func() { s.prepare(stop, connection) })
			}
			s.dispatch(agenda, func(w *worker) { running.Go(func() { w.run(ctx, stop) }) })
			housekeeping.put(agenda)
			deliveries.put(agenda)
			if len(agenda.Waiting) > 0 { // counting a backlog must not keep the database from answering it
				pause = max(pause, 2*time.Since(began))
			}
		}
		select {
		case <-stop.Done():
		case <-s.wake:
		case <-time.After(pause):
		}
	}
}

// pollInterval is the file's, unless a watch needs a shorter one. At the default, which costs little, a watch gets four
// polls to its interval, so that it is never much late.
func (s *Service) pollInterval() time.Duration {
	file := s.file.Load()
	interval, pollsPerWatch := file.PollInterval, sidecar.Duration(1)
	if interval <= jobfile.Defaults().PollInterval {
		pollsPerWatch = 4
	}
	for _, job := range file.Jobs {
		if job.Watch > 0 {
			interval = min(interval, job.Watch/pollsPerWatch)
		}
	}
	return time.Duration(interval)
}

// poll reads the agenda, and logs only when the database comes, goes, or turns from absent to refusing.
func (s *Service) poll(ctx context.Context) (sidecar.Agenda, error) {
	before := s.latest.Load()
	agenda, err := s.store.Agenda(ctx)
	switch {
	case ctx.Err() != nil:
		return agenda, ctx.Err()
	case err == nil && before.err != nil:
		s.connections.Add(1) // before the poll is stored, so that Ready is never nil too early
		s.log.Info("connected to the database")
	case err != nil && (before.err == nil || errors.Is(before.err, errNotConnected) ||
		errors.Is(err, sidecar.ErrUnavailable) != errors.Is(before.err, sidecar.ErrUnavailable)):
		level := slog.LevelError // a refusal lasts until somebody acts
		if errors.Is(err, sidecar.ErrUnavailable) {
			level = slog.LevelWarn
		}
		s.log.Log(ctx, level, "waiting for the database", "error", err)
	}
	if err != nil {
		agenda = before.agenda
	}
	s.latest.Store(&poll{agenda, err})
	return agenda, err
}

// dispatch gives every job a worker, and every worker the agenda in place of any that it has not taken yet.
func (s *Service) dispatch(agenda sidecar.Agenda, start func(*worker)) {
	jobs := s.file.Load().Jobs
	s.stopWorkers(func(name string) bool { _, kept := jobs[name]; return !kept })
	for name := range jobs {
		agendas, started := s.workers[name]
		if !started {
			agendas = make(mailbox, 1)
			s.workers[name] = agendas
			start(&worker{Service: s, name: name, agendas: agendas, log: s.log.With("job", name), health: s.healthOf(name)})
		}
		agendas.put(agenda)
	}
}

func (s *Service) stopWorkers(gone func(name string) bool) {
	for name, agendas := range s.workers {
		if gone(name) {
			close(agendas)
			delete(s.workers, name)
		}
	}
}

// Reload swaps in another job file, whole, unless the database rejects a job that has changed. A run that is under way
// ends under the settings that it started with.
func (s *Service) Reload(ctx context.Context, file *jobfile.File) error {
	old := s.file.Load()
	for _, name := range file.Names() {
		if job := file.Jobs[name]; !sameJob(job, old.Jobs[name]) {
			if _, err := s.store.Verify(ctx, job); errors.Is(err, sidecar.ErrBadJob) {
				return fmt.Errorf("job %s: %w", name, err)
			} else if err == nil {
				s.warmUp(ctx, job)
			}
		}
	}
	if file.Neo4j != old.Neo4j {
		s.log.Warn("the settings under neo4j have changed, and take effect at the next start")
	}
	s.file.Store(file)
	s.pollSoon()
	return nil
}

func (s *Service) pollSoon() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}
