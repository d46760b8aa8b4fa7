package run_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// newShop plans in Berlin, in steps of 15 minutes, with more settings of time. A conflict stands for a machine.
func newShop(t *testing.T, graph, properties, timing string, replacements ...string) *site {
	t.Helper()
	return newSite(t, graph, properties).configure("timezone: Europe/Berlin\n    time: {step: 15m, "+timing+"}", append(replacements,
		"allowed: may, weight: size", "allowed: may, forbidden: never, duration: takes, started: began, finished: ended, latest: by",
		"property: color", "property: color, end: end", "attempts: 200", "attempts: 2")...)
}

// at sets now to a local time in 2027, such as 06-01T07:00.
func (s *site) at(now string) *site {
	zone, _ := time.LoadLocation(s.job.Timezone)
	s.job.Now, _ = time.ParseInLocation("2006-01-02T15:04", "2027-"+now, zone)
	return s
}

func (s *site) shortly(text string) string {
	return strings.NewReplacer("2027-", "", ":00+02:00", "", ":00+01:00", "").Replace(text)
}

func TestAnOverrunWaivesTheLimitsThatCannotAllBeMet(t *testing.T) {
	for name, test := range map[string]struct{ limits, timing, plan, waived string }{
		"latest":         {"b.by='2027-06-01T10:00' c.by='2027-06-01T10:00'", "", "b=06-01T08:15 c=06-01T09:15", `nodes.latest can no longer be met for "c"`},
		"to":             {"", "to: '2027-06-01T10:00'", "b=06-01T08:15 c=06-01T09:15", `time.to can no longer be met for "c"`},
		"a pin":          {"b.by='2027-06-01T09:30' c.pin='2027-06-01T09:00'", "", "b=06-01T10:00 c=06-01T09:00", `nodes.latest can no longer be met for "b"`},
		"another order":  {"c.by='2027-06-01T10:00'", "", "b=06-01T09:15 c=06-01T08:15", ""},
		"room to be had": {"c.by='2027-06-01T11:00'", "", "b=06-01T08:15 c=06-01T09:15", ""},
	} {
		t.Run(name, func(t *testing.T) {
			s := newShop(t, "a>b a>c b>c", "a.takes=60 b.takes=60 c.takes=60 a='2027-06-01T07:00' b='2027-06-01T08:00' c='2027-06-01T09:00' "+test.limits, test.timing)
			s.Edit("a.began='2027-06-01T07:00'")
			warnings := s.at("06-01T08:05").run(repair).Warnings
			s.equal("the plan", "a=06-01T07:00 "+test.plan, s.shortly(s.Plan()))
			if all := strings.Join(warnings, "\n"); !strings.Contains(all, test.waived) || strings.Count(all, "no longer") != min(len(test.waived), 1) {
				t.Errorf("the warnings are %q", warnings)
			}
		})
	}
}

func TestNoLimitIsWaivedOnASearchThatWasCutShort(t *testing.T) {
	s := newShop(t, "a>b a>c b>c", "a.takes=60 b.takes=60 c.takes=60 a='2027-06-01T07:00' b='2027-06-01T08:00' c='2027-06-01T09:00'", "to: '2027-06-01T10:00'")
	s.Edit("a.began='2027-06-01T07:00'")
	snapshot, stopped := s.at("06-01T08:05").load().Snapshot, errors.New("stopped")
	ctx, stop := context.WithCancelCause(t.Context())
	stop(stopped)
	if _, err := plan.New(ctx, s.job, snapshot); !errors.Is(err, stopped) {
		t.Errorf("the error is %v", err)
	}
}

func TestLimitsThatNeverWentTogetherAreNotWaived(t *testing.T) {
	s := newShop(t, "a b>c", "a.takes=60 b.takes=60 c.takes=60 a.began='2027-06-01T07:00' b.pin='2027-06-01T12:00' c.pin='2027-06-01T12:30'", "")
	_, err := s.at("06-01T08:05").try(repair)
	s.mentions(err, "no plan exists")
}

func TestAStepThatBeginsBeforeItsShiftStillPauses(t *testing.T) {
	s := newShop(t, "a", "a.takes=1200 a.began='2027-06-04T05:58'", "pause: true, open: ['Mon-Fri 06:00-22:00']")
	s.at("06-04T07:00").run()
	s.equal("its end", "06-07T09:58", s.shortly(s.Show(s.ID("a"), "end")))
}

func TestAnEndInTheRepeatedHourFollowsItsStart(t *testing.T) {
	s := newShop(t, "a", "a.takes=20 a.began='2027-10-31T02:50' a.ended='2027-10-31T02:10'", "")
	s.at("10-31T07:00").run()
	s.equal("its times", "2027-10-31T02:50:00+02:00 2027-10-31T02:10:00+01:00", s.Show(s.ID("a"), "color", "end"))
	s.Edit("a.ended='2027-10-31T01:50'")
	_, err := s.try()
	s.mentions(err, "which is before its began")
}

func TestADateIsNeverTakenForItsMidnight(t *testing.T) {
	s := newShop(t, "a", "a.takes=60 a.never='2027-06-01'", "")
	s.at("06-01T07:00").run()
	s.equal("the plan", "a=06-02T00:00", s.shortly(s.Plan()))
	for _, property := range []string{"pin", "may"} {
		_, err := newShop(t, "a", "a.takes=60 a."+property+"='2027-06-02'", "").at("06-01T07:00").try()
		s.mentions(err, `"a"`, "a date with a time of day")
	}
}

func TestAMaxGapIsRoundedDown(t *testing.T) {
	s := newShop(t, "a>b", "a.takes=60 b.takes=60", "", "relationship: C", "relationship: C, rule: before, max_gap: 20m")
	s.at("06-01T07:00").run()
	for start, want := range map[string]string{"08:15": "true", "08:30": "false"} {
		s.Edit("b='2027-06-01T" + start + "'")
		input := s.load()
		s.equal("whether "+start+" is valid", want, coloring.Valid(input.Problem, input.Stored))
	}
}
