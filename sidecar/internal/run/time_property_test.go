package run_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

// A timedShop is judged here by looking at the wall clock each minute, with none of the product's calendars.
type timedShop struct {
	now  time.Time
	step time.Duration
	// open holds the shop's hours, and hours those of its two machines.
	open  weekly
	hours [2]weekly
	steps []timedStep
}

// weekly hours begin at a minute of each day but one, and last for some minutes of the wall clock.
type weekly struct {
	off          time.Weekday
	from, length int
}

func (w weekly) String() string {
	return fmt.Sprintf("%.3s-%.3s %02d:%02d-%02d:%02d", (w.off+1)%7, (w.off+6)%7, w.from/60, w.from%60, (w.from+w.length)/60%24, (w.from+w.length)%60)
}

func (w weekly) has(t time.Time) bool {
	since := t.Hour()*60 + t.Minute() - w.from
	if since < 0 {
		return since+24*60 < w.length && (t.Weekday()+6)%7 != w.off
	}
	return since < w.length && t.Weekday() != w.off
}

type timedStep struct {
	work            time.Duration
	pauses, follows bool
	machines        []int
	// fact has no start unless the step has started.
	fact     placement
	finished bool
}

type placement struct {
	machine    int
	start, end time.Time
}

const propertyGrace = 15 * time.Minute

// isOpen reports whether each minute of the step that begins at a time is.
func (s *timedShop) isOpen(machine int, at time.Time) bool {
	for t := at; t.Before(at.Add(s.step)); t = t.Add(time.Minute) {
		if !s.open.has(t) || !s.hours[machine].has(t) {
			return false
		}
	}
	return true
}

// roundUp goes by the wall clock.
func (s *timedShop) roundUp(t time.Time) time.Time {
	for time.Duration(t.Minute())*time.Minute%s.step != 0 {
		t = t.Add(time.Minute)
	}
	return t
}

// dueEnd returns that of a step that has started, which pauses only once it has seen open time.
func (s *timedShop) dueEnd(step timedStep, t time.Time) time.Time {
	wasOpen := false
	for left := (step.work + s.step - 1).Truncate(s.step); left > 0; t = t.Add(time.Minute) {
		open := s.isOpen(step.machines[0], t.Add(-time.Duration(t.Minute())*time.Minute%s.step))
		if wasOpen = wasOpen || open; open || !wasOpen || !step.pauses {
			left -= time.Minute
		}
	}
	return t
}

// placements lists all that a step has in three weeks, in order on each machine.
func (s *timedShop) placements(step timedStep, open *[2][]time.Time) (all []placement) {
	if !step.fact.start.IsZero() {
		return []placement{step.fact}
	}
	steps := int((step.work + s.step - 1) / s.step)
	for _, machine := range step.machines {
		for i := 0; i+steps <= len(open[machine]); i++ {
			p := placement{machine, open[machine][i], open[machine][i+steps-1].Add(s.step)}
			if step.pauses || p.end.Sub(p.start) == time.Duration(steps)*s.step {
				all = append(all, p)
			}
		}
	}
	return all
}

// fits reports whether a step's placement goes with those of the others, which are zero if they have none yet.
func (s *timedShop) fits(plan []placement, i int, p placement) bool {
	for j, q := range plan {
		switch {
		case j == i || q.start.IsZero():
		case p.machine == q.machine && p.start.Before(q.end) && q.start.Before(p.end),
			j == i-1 && s.steps[i].follows && p.start.Before(q.end), j == i+1 && s.steps[j].follows && q.start.Before(p.end):
			return false
		}
	}
	return true
}

// earliestEnd tries the steps in each order and on each machine, each as soon as it fits. It is zero if there is no plan.
func (s *timedShop) earliestEnd(all [][]placement, plan []placement) (best time.Time) {
	if !slices.Contains(plan, placement{}) {
		return slices.MaxFunc(plan, func(a, b placement) int { return a.end.Compare(b.end) }).end
	}
	for i := range plan {
		for machine := 0; machine < 2 && plan[i].start.IsZero() && (!s.steps[i].follows || !plan[i-1].start.IsZero()); machine++ {
			if first := slices.IndexFunc(all[i], func(p placement) bool { return p.machine == machine && s.fits(plan, i, p) }); first >= 0 {
				next := slices.Clone(plan)
				next[i] = all[i][first]
				if end := s.earliestEnd(all, next); best.IsZero() || !end.IsZero() && end.Before(best) {
					best = end
				}
			}
		}
	}
	return best
}

func randomTimedShop(t *testing.T, r *rand.Rand) *timedShop {
	t.Helper()
	eves := [][2]string{
		{"Europe/Berlin", "03-27"}, {"Europe/Berlin", "10-30"}, {"Australia/Adelaide", "04-03"}, {"Australia/Adelaide", "10-02"},
		{"Australia/Lord_Howe", "04-03"}, {"Australia/Lord_Howe", "10-02"}, {"America/Santiago", "09-04"}, {"Asia/Kolkata", "12-31"},
	}
	eve := eves[r.IntN(len(eves))]
	zone, err := time.LoadLocation(eve[0])
	if err != nil {
		t.Fatal(err)
	}
	evening, _ := time.ParseInLocation(time.DateTime, "2027-"+eve[1]+" 19:00:00", zone)
	minutes := func(most int) time.Duration { return time.Duration(r.IntN(most)) * time.Minute }
	s := &timedShop{now: evening.Add(minutes(8 * 60)), step: time.Hour >> r.IntN(2)}
	if eve[0] == "Australia/Lord_Howe" { // whose clocks change by half an hour
		s.step = 30 * time.Minute
	}
	nights := func(least int) weekly {
		return weekly{time.Weekday(r.IntN(7)), (18*60 + 15*r.IntN(36)) % (24 * 60), least + 15*r.IntN(24)}
	}
	s.open, s.hours = nights(15*60), [2]weekly{nights(7 * 60), nights(7 * 60)}
	for i := range 4 {
		s.steps = append(s.steps, timedStep{work: time.Minute + minutes(5*60), pauses: r.IntN(2) == 0, follows: i > 0 && r.IntN(2) == 0, machines: r.Perm(2)[:1+r.IntN(2)]})
	}
	if first := &s.steps[0]; r.IntN(2) == 0 {
		start := s.now.Add(-minutes(4 * 60))
		first.finished, first.machines = r.IntN(3) == 0, first.machines[:1]
		first.fact = placement{first.machines[0], start, s.dueEnd(*first, start)}
		for first.fact.end.Before(s.now) {
			first.fact.end = first.fact.end.Add(propertyGrace)
		}
		if first.finished {
			first.fact.end = start.Add((s.now.Sub(start) / 2).Truncate(time.Minute))
		}
	}
	return s
}

func moment(t time.Time) sidecar.Value {
	return sidecar.ValueOf(sidecar.NewTime(sidecar.ZonedDateTime, t))
}

func (s *timedShop) site(t *testing.T) *site {
	t.Helper()
	site := newSite(t, "", "").configure(fmt.Sprintf(`timezone: %s
    time: {step: %v, open: [%q], hours: hours, pause: pauses}
    assign: {machine: {nodes: {label: Machine, key: number}, options: CAN, write: {property: machine}}}`, s.now.Location(), s.step, s.open),
		"pinned: pin, allowed: may, weight: size", "duration: work, started: began, finished: ended",
		"relationship: C", "relationship: C, rule: before", "property: color", "property: color, end: end", "attempts: 200", "attempts: 2")
	site.job.Now = s.now
	var machines []string
	for i, hours := range s.hours {
		machines = append(machines, site.Create([]string{"Machine"}, storetest.Properties{"number": sidecar.ValueOf(int64(i)), "hours": sidecar.ValueOf(hours.String())}))
	}
	for i, step := range s.steps {
		id := site.ID(fmt.Sprint(i))
		site.Set(id, storetest.Properties{"work": sidecar.ValueOf(step.work.Minutes()), "pauses": sidecar.ValueOf(step.pauses)})
		for _, machine := range step.machines {
			site.Relate(id, "CAN", machines[machine], nil)
		}
		if step.follows {
			site.Add(fmt.Sprint(i-1, ">", i))
		}
		if !step.fact.start.IsZero() {
			site.Set(id, storetest.Properties{"began": moment(step.fact.start)})
		}
		if step.finished {
			site.Set(id, storetest.Properties{"ended": moment(step.fact.end)})
		}
	}
	return site
}

// isValid judges what a site has stored.
func (s *timedShop) isValid(site *site, all [][]placement) bool {
	plan := make([]placement, len(all))
	for i := range plan {
		stored := site.Show(site.ID(fmt.Sprint(i)), "machine", "color", "end")
		found := slices.IndexFunc(all[i], func(p placement) bool {
			return stored == fmt.Sprint(p.machine, " ", p.start.Format(timeLayout), " ", p.end.Format(timeLayout))
		})
		if found < 0 || !s.fits(plan, i, all[i][found]) {
			return false
		}
		plan[i] = all[i][found]
	}
	return true
}

const timeLayout = "2006-01-02T15:04:05-07:00"

func TestPlansInRealTimeAgreeWithBruteForce(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 0))
		s := randomTimedShop(t, r)
		var open [2][]time.Time
		for at := s.roundUp(s.now); at.Sub(s.now) < 21*24*time.Hour; at = at.Add(s.step) {
			for machine := range open {
				if s.isOpen(machine, at) {
					open[machine] = append(open[machine], at)
				}
			}
		}
		all, facts := make([][]placement, len(s.steps)), make([]placement, len(s.steps))
		for i, step := range s.steps {
			all[i], facts[i] = s.placements(step, &open), step.fact
		}
		best, site := s.earliestEnd(all, facts), s.site(t)
		record, err := site.try()
		end := record.End.Instant()
		switch {
		case best.IsZero() && (err != nil || end.Sub(s.now) > 21*24*time.Hour): // a step may fit only into the long night of a later change
			seen["no plan"]++
			continue
		case err != nil || !s.isValid(site, all) || end.Before(best) || record.Optimal && s.roundUp(end.In(s.now.Location())).After(s.roundUp(best)):
			t.Fatalf("seed %d: the earliest end is %v, and the run gave %v, %v and %s for %+v", seed, best, record.End, err, site.Plan(), s)
		}
		seen[fmt.Sprint("optimal ", record.Optimal)]++

		i := 1 + r.IntN(3)
		p := all[i][r.IntN(min(len(all[i]), 12))]
		shift := s.step * time.Duration(r.IntN(2))
		site.Set(site.ID(fmt.Sprint(i)), storetest.Properties{"machine": sidecar.ValueOf(int64(p.machine)), "color": moment(p.start.Add(shift)), "end": moment(p.end.Add(shift))})
		valid := s.isValid(site, all)
		if seen[fmt.Sprint("valid ", valid)]++; valid != (len(site.faults()) == 0) {
			t.Fatalf("seed %d: the edited plan %s has the faults %v, for %+v", seed, site.Plan(), site.faults(), s)
		}
		if site.run(repair); !s.isValid(site, all) {
			t.Fatalf("seed %d: the repair gave %s for %+v", seed, site.Plan(), s)
		}
	}
	if min(seen["no plan"], seen["optimal true"], seen["valid true"], seen["valid false"]) == 0 {
		t.Errorf("the cases were %v", seen)
	}
}
