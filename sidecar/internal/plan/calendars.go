package plan

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// Weekly hours are spelled out from leastHorizon to mostHorizon beyond the last time that the job names, as its work needs.
const leastHorizon, mostHorizon = 2 * 366 * sidecar.Day, 30 * 366 * sidecar.Day

// A place is a resource or a shared node, or else the whole job, with what closes it.
type place struct {
	hours    worktime.Hours
	closures []worktime.Closure
}

// places holds those of a job: one for all, one for each resource of each kind, and one for each Workplace by its ID.
type places struct {
	all       place
	resources [][]place
	shared    map[string]*place
}

// readCalendars fills in those of the nodes and of the resources.
func (b builder) readCalendars() error {
	all, err := b.readHours()
	if err == nil {
		err = b.readClosures(all)
	}
	if err != nil {
		return err
	}
	axis, weekly := b.Colors.Axis(), map[string]coloring.Calendar{}
	b.horizon = b.findHorizon(all)
	calendarOf := func(p *place) coloring.Calendar {
		key := fmt.Sprint(p.hours == nil, p.hours)
		if _, known := weekly[key]; !known {
			weekly[key] = axis.Calendar(p.hours, b.horizon)
		}
		return worktime.Both(weekly[key], axis.Outside(p.closures))
	}
	for kind, resources := range all.resources {
		calendars := make([]coloring.Calendar, len(resources))
		for i := range resources {
			if calendars[i] = calendarOf(&resources[i]); calendars[i] != nil {
				b.Problem.Assign[kind].Calendars = calendars
			}
		}
		if k := b.Kinds[kind]; k.Split > 0 && b.Problem.Assign[kind].Calendars != nil && slices.Contains(b.Problem.Clock.Pauses, true) {
			return fmt.Errorf("%s.split: some %s has hours or closed times of its own, and the parts of a node cannot pause apart from each other: "+
				"remove split or time.pause", k.key(), k.Nodes.Label)
		}
	}
	// Nodes on the same shared nodes have one calendar, which the IDs of those name.
	names, byName := make([]string, len(b.Nodes)), map[string]coloring.Calendar{"": calendarOf(&all.all)}
	b.open = maps.Clone(byName)
	for _, shared := range b.Snapshot.Workplaces {
		own := calendarOf(all.shared[shared.ID])
		b.open[shared.ID] = own
		for i := 0; i < len(shared.Members) && own != nil; i++ {
			name := &names[shared.Members[i]]
			before := byName[*name]
			if *name += " " + shared.ID; byName[*name] == nil {
				byName[*name] = worktime.Both(before, own)
			}
		}
	}
	for _, name := range names {
		b.Problem.Clock.Calendars = append(b.Problem.Clock.Calendars, byName[name])
	}
	return nil
}

func (b builder) readHours() (all *places, err error) {
	timing, anyOwn := b.Job.Time, false
	all = &places{shared: map[string]*place{}}
	if timing.Open != nil {
		if all.all.hours, err = worktime.ParseHours(timing.Open, timing.InDays()); err != nil {
			return nil, fmt.Errorf("time.open: %w", err)
		}
	}
	read := func(whose string, value sidecar.Value) (own place) {
		if value.IsNull() || err != nil {
			return own
		}
		var lines []string
		for _, line := range value.List() {
			lines = append(lines, line.Plain())
		}
		anyOwn = true
		if own.hours, err = worktime.ParseHours(lines, timing.InDays()); err != nil {
			err = fmt.Errorf("time.hours: %s has %s = %.200s: %w", whose, timing.Hours, value, err)
		}
		return own
	}
	for _, k := range b.Kinds {
		resources := make([]place, k.Resources.Len())
		values, _ := k.Resources.Property(timing.Hours) // of which there are none if the job names no hours
		for i, value := range values {
			resources[i] = read(fmt.Sprintf("the %s %.80s", k.Nodes.Label, k.value(coloring.Resource(i+1))), value)
		}
		all.resources = append(all.resources, resources)
	}
	for _, shared := range b.Snapshot.Workplaces {
		all.shared[shared.ID] = new(read("the shared node "+shortHubName(shared.Name), shared.Hours))
	}
	if timing.Hours != "" && !anyOwn && !b.Job.AllowEmpty && len(b.Nodes) > 0 {
		b.warn("time.hours: no resource or shared node has the property %q, so none has hours of its own: check its spelling", timing.Hours)
	}
	return all, err
}

func (b builder) readClosures(all *places) error {
	if b.Job.Time.Closed == "" {
		return nil
	}
	if b.Snapshot.Closed == nil {
		return notRead(sidecar.ClosedKey)
	}
	zone, unknown := b.Colors.Axis().Zone, 0
	for _, row := range b.Snapshot.Closed {
		from, hasStart := worktime.Beginning(row.Start, zone)
		to, hasEnd := worktime.EndingSince(from, row.End, zone)
		closed, err := b.closedBy(row.Resource, all)
		switch {
		case !hasStart || !hasEnd:
			err = fmt.Errorf("needs a start and an end that are each %s: for a single day, return its date as both", aTime)
		case to.Before(from):
			err = errors.New("ends before it starts: correct it, or leave it out")
		case to.Equal(from) && worktime.IsMidnight(row.End):
			err = errors.New("lasts no time: for a whole day, return date(...) as both")
		case closed == nil && err == nil:
			unknown++
		case err == nil:
			closed.closures = append(closed.closures, worktime.Closure{From: from, To: to})
		}
		if err != nil {
			var of string
			if row.Resource.ID != "" || !row.Resource.Key.IsNull() {
				of = " for " + b.describeClosed(row.Resource)
			}
			return b.Job.Origin.Locate(sidecar.ClosedKey, fmt.Errorf("%s: the row from %.80s to %.80s%s %w", sidecar.ClosedKey, row.Start, row.End, of, err))
		}
	}
	if unknown > 0 && len(b.Snapshot.Workplaces) == 0 { // a shared node may just have none of the job's nodes on it
		b.warnAt(sidecar.ClosedKey, "passed over rows whose resource is no resource or shared node of the job: %d", unknown)
	}
	return nil
}

func (b builder) describeClosed(reference sidecar.Reference) string {
	for _, k := range b.Kinds {
		if node, found := k.Resources.NodeWithID(reference.ID); found {
			return node.Key.String()
		}
	}
	return describeReference(reference)
}

// closedBy returns the place that a row is about, or nil for a node that is not the job's.
func (b builder) closedBy(reference sidecar.Reference, all *places) (closed *place, err error) {
	if reference.ID == "" && reference.Key.IsNull() {
		return &all.all, nil
	}
	closed = all.shared[reference.ID]
	var kinds []string
	for kind, k := range b.Kinds {
		if resource, known := k.Resources.find(reference); known {
			if kinds, closed = append(kinds, k.Nodes.Label), new(place); resource != coloring.None {
				closed = &all.resources[kind][resource-1]
			}
		}
	}
	switch {
	case len(kinds) > 1:
		return nil, fmt.Errorf("may be about a %s: return the node itself, and give each kind a label of its own", strings.Join(kinds, " or a "))
	case closed == nil && reference.ID == "":
		return nil, errors.New("has the key of no resource: return the resource or the shared node itself")
	}
	return closed, nil
}

// findHorizon returns a color by which all work would be done several times over, even in turn and in the shortest hours.
func (b builder) findHorizon(all *places) coloring.Color {
	axis, p := b.Colors.Axis(), b.Problem
	named := max(b.firstOpen(), b.Stored.Highest(), p.Earliest.Highest(), p.Pinned.Highest())
	share := all.all.hours.Share()
	note := func(own *place) {
		if own.hours.Share() > 0 {
			share = min(share, own.hours.Share())
		}
		for _, closure := range own.closures {
			if closure.To.Before(b.Now.Add(leastHorizon)) { // any other stands for no end
				named = max(named, axis.Ceil(closure.To))
			}
		}
	}
	note(&all.all)
	for _, own := range slices.Concat(all.resources...) {
		note(&own)
	}
	for _, own := range all.shared {
		note(own)
	}
	work := 0.0
	for node, duration := range p.Durations {
		for _, k := range p.Assign {
			for i := 0; k.Options != nil && i < len(k.Options[node]); i++ {
				duration = max(duration, k.Options[node][i].Duration)
			}
		}
		work += float64(duration)
	}
	const margin = 3
	needed := time.Duration(min(margin*work*float64(b.Job.Time.StepLength())/share, float64(mostHorizon)))
	return axis.Ceil(axis.Start(min(named, axis.Ceil(b.Now.Add(mostHorizon)))).Add(max(needed, leastHorizon)))
}

// soonestOn returns the stretch from a color on with which a node ends first, going by each kind of resource alone, or else false.
// Busy has, for each kind, the last color in which a fact holds each resource. It may be nil.
func (m *Model) soonestOn(node int, from coloring.Color, busy []map[coloring.Resource]coloring.Color) (soonest coloring.Stretch, found bool) {
	p := &m.Problem
	own, pauses, work := p.Clock.Calendars[node], p.Clock.Pauses[node], p.Durations[node]
	timed := slices.IndexFunc(m.Kinds, func(k Kind) bool { return k.Duration != "" })
	for i := 0; timed >= 0 && p.Assign[timed].Options != nil && i < len(p.Assign[timed].Options[node]); i++ {
		if duration := cmp.Or(p.Assign[timed].Options[node][i].Duration, p.Durations[node]); i == 0 || duration < work {
			work = duration
		}
	}
	soonest, found = coloring.Place([]coloring.Calendar{own}, from, work, pauses)
	for kind, k := range p.Assign {
		options := k.OptionsOf(node)
		if len(options) == 0 || kind != timed && k.Calendars == nil && busy == nil {
			continue
		}
		best := coloring.Stretch{First: coloring.MaxColor, Last: coloring.MaxColor}
		for _, option := range options {
			calendars, start, length := []coloring.Calendar{own, nil}, from, work
			if k.Pinned != nil && k.Pinned[node] != nil && !slices.Contains(k.Pinned[node], option.Resource) {
				continue
			}
			if k.Calendars != nil {
				calendars[1] = k.Calendars[option.Resource-1]
			}
			if busy != nil && work > 0 {
				start = max(from, busy[kind][option.Resource]+1)
			}
			if kind == timed {
				length = cmp.Or(option.Duration, p.Durations[node])
			}
			if placed, ok := coloring.Place(calendars, start, length, pauses); ok {
				best = coloring.Stretch{First: min(best.First, placed.First), Last: min(best.Last, placed.Last)}
			}
		}
		soonest, found = coloring.Stretch{First: max(soonest.First, best.First), Last: max(soonest.Last, best.Last)}, found && best.Last < coloring.MaxColor
	}
	return soonest, found
}

// checkOpenStretches refuses a node that may not pause, and is longer than any open stretch.
func (b builder) checkOpenStretches() error {
	clock := b.Problem.Clock
	for node := range b.Nodes {
		if clock.Started[node] || clock.Pauses[node] || slices.ContainsFunc(b.Problem.Assign, func(k coloring.ResourceKind) bool {
			return k.Pinned != nil && k.Pinned[node] != nil && !slices.ContainsFunc(k.OptionsOf(node), func(o coloring.Option) bool { return o.Resource == k.Pinned[node][0] })
		}) {
			continue
		}
		if _, found := b.soonestOn(node, clock.Now, nil); !found {
			return fmt.Errorf("%s is longer than any stretch in which it could run without a stop: shorten it, open longer hours, or let it pause with time.pause", b.Nodes.Name(node))
		}
	}
	return nil
}

// warnOfMissingDurations names the nodes that last one step for lack of a duration.
func (b builder) warnOfMissingDurations() {
	var lacking []int
	var durations []sidecar.Value
	if b.Job.Nodes.Duration != "" {
		durations, _ = b.extra("", b.Job.Nodes.Duration) // readDurations has read them
	}
	timed := slices.IndexFunc(b.Kinds, func(k Kind) bool { return k.Duration != "" })
	for node := range b.Nodes {
		if b.IsFact(node) || durations != nil && !durations[node].IsNull() {
			continue
		}
		if timed < 0 || len(b.Problem.Assign[timed].Options[node]) == 0 ||
			slices.ContainsFunc(b.Problem.Assign[timed].Options[node], func(option coloring.Option) bool { return option.Duration == 0 }) {
			lacking = append(lacking, node)
		}
	}
	if len(lacking) > 0 && b.Job.DurationName() != "" {
		b.warn("%s is missing on %s, so each of those lasts one step, %s", b.Job.DurationName(), b.Nodes.names(lacking), b.words().length(1))
	}
}
