package plan

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// newTimeColors returns those of a job with time.
func (m *Model) newTimeColors() (Colors, error) {
	values := []sidecar.Value{sidecar.ValueOf(m.Job.Time.From)}
	for _, node := range m.Nodes {
		values = append(values, node.Stored, node.Pinned)
	}
	for _, property := range []string{m.Job.Nodes.Started, m.Job.Nodes.Finished} {
		if property != "" {
			more, _ := m.extra("", property) // whose error readFacts meets again
			values = append(values, more...)
		}
	}
	colors := Colors{palette.InTime(m.Job, m.Now, values), m.Job.Colors}
	if err := colors.Axis().CheckSteps(m.Now); err != nil {
		return colors, m.Job.Origin.Locate("time.step", fmt.Errorf("time.step: %w", err))
	}
	return colors, nil
}

// times returns what each node has in a property, which is zero for null. Read says what a date means.
func (b builder) times(key, property string, read func(sidecar.Value, *time.Location) (time.Time, bool)) ([]time.Time, error) {
	times := make([]time.Time, len(b.Nodes))
	if property == "" {
		return times, nil
	}
	values, err := b.extra(key, property)
	for node, value := range values {
		var ok bool
		if times[node], ok = read(value, b.Colors.Axis().Zone); !ok && !value.IsNull() {
			return nil, fmt.Errorf("%s: %w", key, b.badValue(node, property, value, "", aTime))
		}
	}
	return times, err
}

const aTime = "a date, or a date with a time, such as datetime('2027-03-29T06:00+02:00')"

// firstOpen returns the first color in which a node may be newly planned. A day is not past until it has ended.
func (m *Model) firstOpen() coloring.Color {
	if m.Job.Time.InDays() {
		return m.Colors.Axis().Floor(m.Now)
	}
	return m.Colors.Axis().Ceil(m.Now)
}

// passesAt returns the time after which a start is past.
func (m *Model) passesAt(start time.Time) time.Time {
	if axis := m.Colors.Axis(); m.Job.Time.InDays() {
		return axis.Start(axis.Floor(start) + 1).Add(-time.Nanosecond)
	}
	return start
}

// overdueAt returns when a node that has not started is no longer allowed a color.
func (m *Model) overdueAt(color coloring.Color) time.Time {
	return m.passesAt(m.Colors.Axis().Start(color)).Add(m.Job.Time.GraceLength())
}

// readClock fills in the clock of a job with time, and narrows the problem to what its facts leave. It follows readResources.
func (b builder) readClock() (err error) {
	timing, p := b.Job.Time, &b.Problem
	if timing == nil {
		return nil
	}
	clock := &coloring.Clock{Now: b.firstOpen(), Grace: make(coloring.Coloring, len(b.Nodes)), Started: make([]bool, len(b.Nodes)), Frozen: make([]bool, len(b.Nodes))}
	if p.Clock, p.AllowMilestones = clock, true; p.Durations == nil {
		p.Durations = slices.Repeat([]int{1}, len(b.Nodes))
	}
	if clock.Pauses, err = b.flags("time.pause", timing.Pause, "none may pause"); err != nil {
		return err
	}
	for node, color := range b.Stored {
		if color == coloring.None || b.IsFact(node) {
			continue
		}
		if overdue := b.overdueAt(color); b.Now.Before(overdue) && b.Job.Nodes.Started != "" {
			clock.Grace[node] = color
			b.changesAt(overdue)
		}
		clock.Frozen[node] = timing.Freeze > 0 && b.Colors.Axis().Start(color).Sub(b.Now) <= time.Duration(timing.Freeze)
	}
	if err := b.readCalendars(); err != nil {
		return err
	}
	b.placeFacts()
	b.warnOfMissingDurations()
	if err := b.checkOpenStretches(); err != nil {
		return err
	}
	b.waive()
	return nil
}

// changesAt notes a time at which the stored plan may go wrong by itself.
func (m *Model) changesAt(t time.Time) {
	if m.NextChange.IsZero() || t.Before(m.NextChange) {
		m.NextChange = t
	}
}

// Aged returns the plan as one that has been under review, which may have new starts up to the grace ago.
func (p Plan) Aged() Plan {
	if p.Problem.Clock == nil {
		return p
	}
	model, clock := *p.Model, *p.Problem.Clock
	clock.Grace = make(coloring.Coloring, len(p.Coloring))
	for node, color := range p.Coloring {
		if color != coloring.None && (p.Now.Before(p.overdueAt(color)) || color != p.Stored[node] && p.Now.Equal(p.overdueAt(color))) {
			clock.Grace[node] = color
		}
	}
	model.Problem.Clock = &clock
	return Plan{&model, p.Coloring}
}

// IsPast reports whether a node of an Aged plan starts longer ago than it may.
func (p Plan) IsPast(node int) bool {
	clock, color := p.Problem.Clock, p.Coloring[node]
	return clock != nil && !clock.Started[node] && color != coloring.None && color < clock.Now && color != clock.Grace[node]
}

// startOf returns what is stored for a node with a color. That of a fact may lie between two steps.
func (p Plan) startOf(node int) sidecar.Value {
	if axis := p.Colors.Axis(); axis != nil && p.IsFact(node) && p.Coloring[node] == p.Stored[node] {
		return sidecar.ValueOf(axis.StartValue(p.facts[node].start))
	}
	return p.Colors.Value(p.Coloring[node])
}

// endOf returns that of a node with a color, in a job with time.
func (p Plan) endOf(node int) sidecar.Time {
	axis, first := p.Colors.Axis(), p.Coloring[node]
	switch last := p.Problem.Last(node, first); {
	case last < first && !p.IsFact(node):
		return axis.StartValue(axis.Start(first))
	case p.IsFact(node) && first == p.Stored[node]:
		return axis.EndValue(p.facts[node].end)
	default:
		return axis.EndValue(axis.Start(last + 1))
	}
}

// End returns when the last node ends. Its Kind is 0 for a job without time, and for an empty plan.
func (p Plan) End() (end sidecar.Time) {
	for node := 0; node < len(p.Coloring) && p.Job.Time != nil; node++ {
		if p.Coloring[node] != coloring.None && p.endOf(node).Compare(end) > 0 {
			end = p.endOf(node)
		}
	}
	return end
}

// storedEnd is for a job with write.end, which is the last of its ExtraProperties.
func (m *Model) storedEnd(node int) sidecar.Value {
	return m.Nodes[node].Extras[len(m.Nodes[node].Extras)-1]
}

// endUpdate returns what gives a node with a color its end. It is empty if that is stored, or if the job writes none.
func (p Plan) endUpdate(node int) sidecar.Update {
	if p.Job.Write.End == "" {
		return sidecar.Update{}
	}
	n := p.Nodes[node]
	return sidecar.Update{ID: n.ID, Move: sidecar.Move{Node: n.Name(), From: p.storedEnd(node), To: sidecar.ValueOf(p.endOf(node)), Of: sidecar.EndName}}
}

// checkForeignEnds refuses to replace what is no time under write.end.
func (m *Model) checkForeignEnds() error {
	for node := 0; node < len(m.Nodes) && m.Job.Write.End != ""; node++ {
		if end := m.storedEnd(node); !end.IsNull() {
			if _, isTime := worktime.Ending(end, time.UTC); !isTime {
				return fmt.Errorf("%s has %s = %.80s, which is no time: change write.end, or give --overwrite to replace it", m.Nodes.Name(node), m.Job.Write.End, end)
			}
		}
	}
	return nil
}

// Steps returns a color of the plan as users read it. With time, that counts from time.from or else from the first start.
func (p Plan) Steps(color int) int {
	axis := p.Colors.Axis()
	if axis == nil || color == 0 {
		return color
	}
	first := coloring.MaxColor
	for _, color := range p.Coloring {
		first = min(first, cmp.Or(color, first))
	}
	if from, given := worktime.Beginning(sidecar.ValueOf(p.Job.Time.From), axis.Zone); given {
		first = axis.Ceil(from)
	} else if first == coloring.MaxColor {
		first = p.firstOpen()
	}
	return max(color-int(first)+1, 0)
}

// Progress returns a search's as users read it.
func (p Plan) Progress(progress coloring.Progress) coloring.Progress {
	progress.Colors, progress.LowerBound = p.Figure(progress.Colors), p.Figure(progress.LowerBound)
	return progress
}

// Figure is Steps for a cost or a bound, which is a color only if the job minimizes the span.
func (p Plan) Figure(cost int) int {
	if p.Job.Time == nil || p.Problem.Objective() != coloring.Span {
		return cost
	}
	return p.Steps(cost)
}
