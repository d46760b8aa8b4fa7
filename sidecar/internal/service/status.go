package service

import (
	"cmp"
	"errors"
	"sync/atomic"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/schedule"
	"github.com/ssld/ssld/sidecar/internal/style"
)

// JobStatus is a job as the last agenda showed it. The fields from HeldUp on are this replica's own.
type JobStatus struct {
	// Job is as the file has it, except that a palette of nodes also has its keys as Colors.Values, once they are read.
	Job sidecar.Job
	// LabeledResources has those of Job.LabeledResources that have been read, likewise with their keys.
	LabeledResources []sidecar.Job
	// Palette is empty until the nodes of one that has them are read.
	Palette palette.Palette
	sidecar.JobState
	Waiting int
	// NextRun is zero for a job without a schedule.
	NextRun time.Time
	// HeldUp is the trouble with the database that one of the job's tasks is pausing for, or nil.
	HeldUp error
	// AuditFailures counts the audits of the watch that could not read the graph.
	AuditFailures int64
	// WatchInterval is the job's watch, or the longer time that keeps its last audit within its share.
	WatchInterval time.Duration
	// WatchResumes is when a watch that has paused after a failure tries again. Audited says that it last found the plan valid.
	WatchResumes time.Time
	Audited      bool
	// NoticesDelivered and NoticeFailures count the tries.
	NoticesDelivered, NoticeFailures int64
	Condition                        Condition
}

// health is what a worker tells the status of its job.
type health struct {
	heldUp        atomic.Pointer[error]
	auditFailures atomic.Int64
	// affordableInterval is a time.Duration.
	affordableInterval               atomic.Int64
	watchResumes                     atomic.Int64 // in milliseconds since 1970
	audited                          atomic.Bool
	noticesDelivered, noticeFailures atomic.Int64
	colors                           atomic.Pointer[listedColors]
}

func (h *health) setHeldUp(err error) { h.heldUp.Store(&err) }

func (s *Service) healthOf(job string) *health {
	s.healthMutex.Lock()
	defer s.healthMutex.Unlock()
	if s.health[job] == nil {
		s.health[job] = &health{}
		s.health[job].setHeldUp(nil)
	}
	return s.health[job]
}

// Ready returns the error of the last look at the database, or else ErrPreparing for as long as that holds.
func (s *Service) Ready() error {
	if err := s.latest.Load().err; err != nil || s.prepared.Load() == s.connections.Load() {
		return err
	}
	return ErrPreparing
}

// Outage returns what Ready did, unless that says that the database can be reached.
func Outage(readiness error) error {
	if errors.Is(readiness, ErrPreparing) {
		return nil
	}
	return readiness
}

// Job returns a job by name, or an error that names the nearest.
func (s *Service) Job(name string) (sidecar.Job, error) { return s.file.Load().Job(name) }

// Jobs returns every job, in the order of their names, without asking the database.
func (s *Service) Jobs() []JobStatus {
	file, agenda := s.file.Load(), s.latest.Load().agenda
	var all []JobStatus
	for _, name := range file.Names() {
		status := JobStatus{Job: file.Jobs[name], JobState: agenda.Jobs[name], Waiting: agenda.Waiting[name]}
		health := s.healthOf(name)
		status.HeldUp, status.AuditFailures = *health.heldUp.Load(), health.auditFailures.Load()
		status.WatchInterval = max(time.Duration(status.Job.Watch), time.Duration(health.affordableInterval.Load()))
		status.addColors(cmp.Or(health.colors.Load(), &listedColors{}))
		if times, _ := schedule.Of(status.Job); times != nil { // loading the file has checked it
			if status.NextRun = times.Next(status.ScheduledAt); status.ScheduledAt.IsZero() {
				status.NextRun = times.Next(time.Now())
			}
		}
		status.NoticesDelivered, status.NoticeFailures = health.noticesDelivered.Load(), health.noticeFailures.Load()
		status.WatchResumes, status.Audited = time.UnixMilli(health.watchResumes.Load()), health.audited.Load()
		status.Condition = status.condition(Outage(s.Ready()))
		all = append(all, status)
	}
	return all
}

func (s *JobStatus) addColors(listed *listedColors) {
	order := style.ParseOrder(s.Fills)
	if s.Palette = palette.New(s.Job.Colors); s.Job.Colors.Nodes != nil {
		s.Job.Colors.Values, s.Palette = listed.values, listed.palette
		order.Extend(s.Job)
		s.Job = order.Of(s.Job)
	}
	for i := 0; i < len(listed.resources) && s.Job.LabeledResources() != nil; i++ {
		order.Extend(listed.resources[i])
		s.LabeledResources = append(s.LabeledResources, order.Of(listed.resources[i]))
	}
}
