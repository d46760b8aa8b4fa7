// Package agenda makes one student's, room's or machine's own part of a plan: as a list, a CSV file and a calendar feed, and the
// signed links that open it.
package agenda

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/roster"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// lately is how long an agenda tells of a change.
const lately = 14 * sidecar.Day

// ErrNone marks a label or a key that has no agenda.
var ErrNone = errors.New("there is no such agenda")

// ErrNoDates refuses the calendar of an agenda without HasDates.
var ErrNoDates = errors.New("a calendar needs dates: give the job time, or colors.nodes.start with a date for each slot")

// An Agenda lists an owner's nodes in order.
type Agenda struct {
	Job   sidecar.Job
	Label string
	sidecar.Owner
	Items []Item
	// HasDates reports whether the colors are dated, as a calendar needs.
	HasDates bool
}

// An Item is one node.
type Item struct {
	Key, Color sidecar.Value
	// When is for people, and empty if the node has no color yet.
	When string
	// Start and End are zero unless the color has a date. WholeDays says that they are midnights, and only their dates count.
	Start, End time.Time
	WholeDays  bool
	// Resources has a text for each of the job's kinds.
	Resources []string
	sidecar.Revision
	// Change tells of the last one, if that was lately.
	Change string

	place coloring.Color
}

// CheckLabel refuses one that has no agendas.
func CheckLabel(job sidecar.Job, label string) error {
	if len(job.Agendas) == 0 {
		return fmt.Errorf("%w: job %s has none: add a setting such as agendas: {Student: number}", ErrNone, job.Name)
	} else if job.Agendas[label] == "" {
		return fmt.Errorf("%w: job %s has them for %s, and not for %.80q", ErrNone, job.Name, strings.Join(slices.Sorted(maps.Keys(job.Agendas)), " and "), label)
	}
	return nil
}

// Read returns that of the owner whose key has a spelling, as roster.Spell writes it or a person types it.
func Read(ctx context.Context, store sidecar.OwnerStore, job sidecar.Job, label, key string) (*Agenda, error) {
	if err := CheckLabel(job, label); err != nil {
		return nil, err
	}
	own, err := store.ReadOwnPlan(ctx, job, label, roster.Readings(key))
	if err != nil || own == nil {
		return nil, cmp.Or(err, fmt.Errorf("%w: no %s has %s = %.80s", ErrNone, label, job.Agendas[label], key))
	}
	r := reader{job: job, open: timetable{Palette: palette.New(job.Colors)}, slots: own.Colors}
	if job.Colors.Nodes != nil {
		r.open = usable(job, own.Colors)
	}
	a := &Agenda{Job: job, Label: label, Owner: own.Owner, HasDates: job.Time != nil || r.open.hasDates() || job.NeedsNow() && r.open.Len() == 0}
	for _, node := range own.Nodes {
		a.Items = append(a.Items, r.item(node))
	}
	slices.SortFunc(a.Items, func(x, y Item) int {
		return cmp.Or(cmp.Compare(min(len(y.When), 1), min(len(x.When), 1)), x.Start.Compare(y.Start), cmp.Compare(x.place, y.place), x.Key.Compare(y.Key))
	})
	return a, nil
}

// Title names the owner.
func (a *Agenda) Title() string { return a.Label + " " + a.Key.Plain() }

type reader struct {
	job  sidecar.Job
	open timetable
	// slots has the closed ones too.
	slots []sidecar.ColorNode
}

func (r reader) item(node sidecar.OwnNode) Item {
	item := Item{Key: node.Key, Color: node.Stored, Revision: node.Revision}
	for _, value := range node.Resources {
		item.Resources = append(item.Resources, resourceNames(value))
	}
	colors, zone := r.timetableOf(node.Stored), palette.Zone(r.job)
	if item.place, _ = colors.Color(node.Stored); r.job.Time != nil {
		item.Start, _ = worktime.Beginning(node.Stored, zone)
		item.End, _ = worktime.Ending(node.End, zone)
	} else if item.place != coloring.None && colors.hasDates() {
		places, _ := colors.Ruler(r.job.Colors.Measure).Places(node.Duration)
		if item.Start = colors.times[item.place-1].Start; places > 0 {
			item.End = colors.times[min(int(item.place)+places-1, len(colors.times))-1].End
		}
	}
	if !node.Stored.IsNull() {
		item.When = r.describe(node.Stored)
	}
	if !item.Start.IsZero() {
		first, _ := colors.TimeOf(node.Stored)
		if first.Kind() == sidecar.ZonedDateTime {
			zone = palette.Local(r.job, first).Instant().Location()
		}
		if item.Start, item.End = item.Start.In(zone), item.End.In(zone); item.End.Before(item.Start) {
			item.End = item.Start
		}
		item.WholeDays = first.Kind() == sidecar.Date || r.job.Time != nil && r.job.Time.InDays()
		item.When = item.span()
	}
	if time.Since(item.ChangedAt) < lately && item.Sequence > 0 {
		item.Change = r.change(item.Moves)
	}
	return item
}

func (r reader) describe(value sidecar.Value) string {
	return r.timetableOf(value).Describe(r.job, value)
}

func (item Item) span() string {
	kind, end := sidecar.LocalDateTime, item.End
	if item.WholeDays && end.After(item.Start) {
		end = end.Add(-time.Nanosecond)
	}
	if item.WholeDays {
		kind = sidecar.Date
	}
	from, to := palette.Spoken(sidecar.NewTime(kind, item.Start)), palette.Spoken(sidecar.NewTime(kind, end))
	if from == to {
		return from
	} else if end.Format(time.DateOnly) == item.Start.Format(time.DateOnly) {
		to = palette.Spoken(sidecar.NewTime(sidecar.LocalTime, end))
	}
	return from + " to " + to
}

func resourceNames(value sidecar.Value) string {
	var names []string
	for _, key := range value.List() {
		if !key.IsNull() {
			names = append(names, key.Plain())
		}
	}
	return strings.Join(names, " + ")
}

func (r reader) change(moves []sidecar.Move) string {
	var parts []string
	for _, move := range moves {
		switch {
		case move.From.IsNull():
		case move.Of == "":
			parts = append(parts, "was "+r.describe(move.From))
		case move.Of != sidecar.EndName || r.job.Time == nil:
			parts = append(parts, move.Of+" was "+resourceNames(move.From))
		case parts == nil:
			parts = append(parts, "the end was "+r.describe(move.From))
		}
	}
	if len(moves) == 0 && r.job.HasDurations() {
		return "a slot has a new time, which may be one of its own"
	} else if len(moves) == 0 {
		return "its slot has a new time"
	}
	return cmp.Or(strings.Join(parts, "; "), "newly planned")
}
