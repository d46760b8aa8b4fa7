package service_test

import (
	"errors"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/service"
	"github.com/ssld/ssld/sidecar/storetest"
)

// onPlannedSite serves a job that has a plan, and then three new nodes: x, the one with the key 17, and z.
func onPlannedSite(t *testing.T, test func(*site, *service.Service)) {
	t.Helper()
	onSite(t, "a", "", func(s *site) {
		s.Request("'job': 'j'")
		replica := s.serve()
		pass(time.Second)
		s.Edit("x.k='x' y.k=17 z.k='z'")
		test(s, replica)
	})
}

func TestRequestsThatWaitTogetherShareTheirKeys(t *testing.T) {
	const local, whole = "local a=1 x=1 y=1", " a=1 x=1 y=1 z=1"
	for second, want := range map[string]struct{ outcome, warning string }{
		", 'changedKeys': [17, 17.0]":    {local, ""},
		", 'changedKeys': ['17', 'x']":   {local, ""},
		", 'changedKeys': [17, 18]":      {local, "no N has the k 18"},
		"":                               {whole, ""},
		", 'changedKeys': []":            {whole, ""},
		", 'changedKeys': 'name and id'": {whole, "must be a list of keys"},
		", 'changedKeys': [true]":        {whole, "must be a list of keys"},
		", 'changed_keys': [17]":         {whole, "did you mean"},
	} {
		onPlannedSite(t, func(s *site, replica *service.Service) {
			before := replica.Jobs()[0].JobState
			const first = "'job': 'j', 'mode': 'repair', 'changedKeys': ['x']"
			requests := []string{s.Request(first), s.Request("'job': 'j', 'mode': 'repair'" + second), s.Request(first)}
			pass(2 * time.Second)
			run := s.runs()[1]
			s.equal("with"+second, "2 "+want.outcome, len(s.runs()), run.Scope, s.Plan())
			for _, request := range requests {
				s.equal("the answer", "done "+run.ID, s.Show(request, "status", "runId"))
			}
			s.mentions(&s.log, want.warning)
			if kept := replica.Jobs()[0].JobState == before; kept != (run.Scope == sidecar.ScopeLocal) {
				s.Errorf("with%s, the job's state went from %v to %v", second, before, replica.Jobs()[0].JobState)
			}
		})
	}
}

func TestChangedKeysDoNotLimitASearch(t *testing.T) {
	onPlannedSite(t, func(s *site, _ *service.Service) {
		s.Request("'job': 'j', 'changedKeys': ['x']")
		pass(time.Second)
		s.equal("the plan", "a=1 x=1 y=1 z=1", s.Plan())
		s.mentions(&s.log, "changed keys need the mode repair")
	})
}

func TestSubmitRefusesKeysThatNoRunWouldUse(t *testing.T) {
	onPlannedSite(t, func(s *site, replica *service.Service) {
		submit := func(mode, keys string) error {
			_, err := replica.Submit(s.Context(), s.file.Jobs["j"], storetest.Properties{"mode": sidecar.ValueOf(mode), "changedKeys": storetest.Value(s.T, keys)})
			return err
		}
		for keys, mode := range map[string]string{"17": "repair", "[null]": "repair", "[[17]]": "repair", "[{}]": "repair", "[17]": "optimize"} {
			s.equal(keys+" is refused", "true", errors.Is(submit(mode, keys), service.ErrBadRequest))
		}
		s.equal("mixed keys", "<nil>", submit("repair", "[17, 'x']"))
		pass(time.Second)
		s.equal("the plan", "a=1 x=1 y=1", s.Plan())
	})
}
