package service_test

import (
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar/internal/service"
)

// overdue has the job's schedule begin, and then lets time pass with no sidecar.
func (s *site) overdue(downtime time.Duration) {
	s.Helper()
	s.equal("enrolling", "<nil>", s.store.Enroll(s.Context(), s.file.Jobs["j"]))
	pass(downtime)
}

func TestScheduleCatchesUpOnceAndFiresOnceAcrossReplicas(t *testing.T) {
	onSite(t, "a>b", "schedule: '@yearly'", func(s *site) {
		s.overdue(5 * 366 * 24 * time.Hour)
		replicas := []*service.Service{s.serve(), s.serve()}
		pass(time.Minute)
		s.equal("runs", "[schedule:written]", s.history())

		for _, replica := range replicas {
			s.equal("reloading", "<nil>", replica.Reload(s.Context(), s.configure("schedule: '@every 1s'")))
		}
		pass(5500 * time.Millisecond)
		runs := s.runs()
		s.equal("runs", "6", len(runs))
		for i, run := range runs[1:] {
			s.equal("a later time, after the last run", "true false", run.ScheduledAt.After(runs[i].ScheduledAt), run.StartedAt.Before(runs[i].FinishedAt))
		}
	})
}

func TestScheduledRunThatTheDatabaseFailsIsTriedAgain(t *testing.T) {
	for failures, want := range map[int]string{
		1: "[schedule:failed schedule:written]",
		9: "[schedule:failed schedule:failed schedule:failed schedule:failed schedule:failed]",
	} {
		onSite(t, "a>b", "schedule: '@daily'", func(s *site) {
			s.overdue(25 * time.Hour)
			s.store.before("Read", func() error {
				if s.store.count("Read") > failures {
					return nil
				}
				return unavailable()
			})
			replica := s.serve()
			pass(5 * time.Minute)
			s.equal("runs, and the day of the next", want+" 3", s.history(), replica.Jobs()[0].NextRun.Day())
		})
	}
}

func TestEditedScheduleStartsFromNow(t *testing.T) {
	onSite(t, "a>b", "schedule: '@every 100000h'", func(s *site) {
		s.overdue(2 * 366 * 24 * time.Hour)
		replica := s.serve()
		s.equal("reloading", "<nil>", replica.Reload(s.Context(), s.configure("schedule: '@every 1000h'")))
		pass(time.Minute)
		s.equal("runs, and the time to the next", "[] 999h59m0s", s.history(), time.Until(replica.Jobs()[0].NextRun))
	})
}
