package service_test

import (
	"strings"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar/internal/jobfile"
)

// onShop serves a watched job in real time. Its nodes a and b take an hour each, and are planned one after the other from a time on.
func onShop(t *testing.T, facts, from string, test func(*site)) {
	t.Helper()
	onSite(t, "a>b", "", func(s *site) {
		job := strings.NewReplacer("key: k", "key: k, duration: minutes"+facts, "relationship: C", "relationship: C, rule: before", "color}", "color, end: end}").Replace(baseJob)
		var err error
		if s.file, err = jobfile.Parse("ssld.yaml", []byte(job+"watch: 5s\n    time: {from: '"+from+"'}")); err != nil {
			s.Fatal(err)
		}
		s.Edit("a.minutes=60 b.minutes=60")
		s.serve()
		s.equal("runs", "[watch:written]", s.history())
		test(s)
	})
}

const reportsFacts = ", started: began, finished: ended"

// writeTimes lists when each run but the first ended.
func (s *site) writeTimes() (times []string) {
	for _, run := range s.runs()[1:] {
		times = append(times, run.FinishedAt.UTC().Format("15:04"))
	}
	return times
}

func TestADayWithoutEventsRewritesNothing(t *testing.T) {
	onShop(t, "", "2000-01-01T06:00", func(s *site) { // whose work is taken to run as planned
		pass(24 * time.Hour)
		s.equal("writes", "[]", s.writeTimes())
	})
	onShop(t, reportsFacts, "2000-01-01T06:00", func(s *site) {
		pass(6 * time.Hour)
		s.Edit("a.began='2000-01-01T06:00'")
		pass(time.Hour)
		s.Edit("a.ended='2000-01-01T07:00' b.began='2000-01-01T07:00'")
		pass(time.Hour)
		s.Edit("b.ended='2000-01-01T08:00'")
		pass(16 * time.Hour)
		s.equal("writes", "[]", s.writeTimes())
	})
}

func TestAStepThatNobodyStartsIsMovedOnceInEachGrace(t *testing.T) {
	onShop(t, reportsFacts, "2000-01-01T06:02", func(s *site) {
		pass(7*time.Hour + 10*time.Minute)
		s.equal("writes, and the plan", "[06:17 06:32 06:47 07:02] a=2000-01-01T07:02:00Z b=2000-01-01T08:02:00Z", s.writeTimes(), s.Plan())
	})
}

func TestAStepThatOverrunsPushesItsSuccessorOnceInEachGrace(t *testing.T) {
	onShop(t, reportsFacts, "2000-01-01T06:02", func(s *site) {
		pass(6*time.Hour + 2*time.Minute)
		s.Edit("a.began='2000-01-01T06:02'")
		pass(time.Hour + 50*time.Minute)
		s.equal("writes, and the plan", "[07:02 07:17 07:32 07:47] a=2000-01-01T06:02:00Z b=2000-01-01T08:02:00Z", s.writeTimes(), s.Plan())
	})
}
