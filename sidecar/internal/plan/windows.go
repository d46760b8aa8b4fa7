package plan

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

const earliestKey, latestKey = "nodes.earliest", "nodes.latest"

type nodeColor struct {
	node  int
	color coloring.Color
}

// readWindows fills in the earliest and the latest color of each node. The end of the plan is for waiveLimits to add.
func (b builder) readWindows() error {
	names, p, axis := b.Job.Nodes, &b.Problem, b.Colors.Axis()
	if names.Earliest+names.Latest == "" && axis == nil {
		return nil
	}
	p.Earliest, p.Latest = make(coloring.Coloring, len(b.Nodes)), make(coloring.Coloring, len(b.Nodes))
	timeline := b.Colors.Timeline()
	earliest, err := b.readLimits(earliestKey, names.Earliest, p.Earliest, func(value sidecar.Value) (float64, bool) { return b.firstFrom(timeline, value) })
	if err != nil {
		return err
	}
	latest, err := b.readLimits(latestKey, names.Latest, p.Latest, func(value sidecar.Value) (float64, bool) { return b.lastBy(timeline, value) })
	if err != nil {
		return err
	}
	for node := 0; earliest != nil && latest != nil && node < len(b.Nodes); node++ {
		from, _ := worktime.Beginning(earliest[node], time.UTC)
		if to, dated := worktime.Ending(latest[node], time.UTC); p.Latest[node] != coloring.None && p.Latest[node]+1 < p.Earliest[node] && !b.IsFact(node) && (!dated || to.Before(from)) {
			return fmt.Errorf("nodes.latest: %s has %s = %.80s, which is before its %s, %.80s: correct one of them", b.Nodes.Name(node), names.Latest, latest[node], names.Earliest, earliest[node])
		}
	}
	if axis == nil {
		b.forbidOutside(earliestKey, earliest, worktime.Beginning, startsFrom)
		b.forbidOutside(latestKey, latest, worktime.Ending, endsBy)
		return nil
	}
	if from, given := worktime.Beginning(sidecar.ValueOf(b.Job.Time.From), axis.Zone); given {
		for node := range p.Earliest {
			p.Earliest[node] = max(p.Earliest[node], axis.Ceil(from))
		}
	}
	if to, given := worktime.Ending(sidecar.ValueOf(b.Job.Time.To), axis.Zone); given {
		b.lastOfPlan = max(axis.Floor(to)-1, 1)
	}
	return nil
}

// readLimits fills in the color that each node's value of a property stands for, and returns the values.
func (b builder) readLimits(key, property string, limits coloring.Coloring, place func(sidecar.Value) (float64, bool)) ([]sidecar.Value, error) {
	if property == "" {
		return nil, nil
	}
	values, err := b.extra(key, property)
	for node, value := range values {
		color, found := place(value)
		switch {
		case value.IsNull():
		case !found:
			return nil, fmt.Errorf("%s: %w", key, b.badValue(node, property, value, b.Colors.colorConversion(value), b.Colors.Timeline().Takes()))
		case color < 1 && key == latestKey && b.Job.Time == nil && !b.IsFact(node):
			return nil, b.blame(property, fmt.Errorf("%s: %s has %s = %.80s, which is before the first color: make it later, or remove it", key, b.Nodes.Name(node), property, value))
		default:
			limits[node] = coloring.Color(min(max(color, 1), float64(coloring.MaxColor)))
		}
	}
	b.warnIfAllLack(key, property, values, "none has such a limit")
	return values, err
}

func startsFrom(slot palette.Slot, from time.Time) bool { return !slot.Start.Before(from) }
func endsBy(slot palette.Slot, to time.Time) bool       { return !slot.End.After(to) }

func (b builder) hasDatedSlots() bool { return len(b.slots) > 0 && b.slots[0].HasDate() }

// forbidOutside forbids the slots that lie between a node's first and last and miss its limit, as one may if slots overlap or are
// not in the order of their times.
func (b builder) forbidOutside(key string, limits []sidecar.Value, read func(sidecar.Value, *time.Location) (time.Time, bool), fits func(palette.Slot, time.Time) bool) {
	p := &b.Problem
	for node := 0; node < len(limits) && b.hasDatedSlots(); node++ {
		limit, dated := read(limits[node], b.zone)
		last := min(cmp.Or(p.Latest[node], coloring.MaxColor), coloring.Color(len(b.slots)))
		for color := max(p.Earliest[node], 1); dated && color <= last; color++ {
			if fits(b.slots[color-1], limit) {
				continue
			}
			if p.Forbidden = filled(p.Forbidden, len(b.Nodes)); b.outside == nil {
				b.outside = map[nodeColor]string{}
			}
			p.Forbidden[node], b.outside[nodeColor{node, color}] = append(p.Forbidden[node], color), key
		}
	}
}

// firstFrom returns the first place that begins no sooner than a value. Slots with dates go by their own times.
func (b builder) firstFrom(timeline palette.Timeline, value sidecar.Value) (place float64, found bool) {
	if from, dated := worktime.Beginning(value, b.zone); dated && b.hasDatedSlots() {
		i := 0
		for i < len(b.slots) && !startsFrom(b.slots[i], from) {
			i++
		}
		return float64(i + 1), true
	}
	return timeline.From(value)
}

// lastBy returns the last place that ends no later than a value.
func (b builder) lastBy(timeline palette.Timeline, value sidecar.Value) (place float64, found bool) {
	if to, dated := worktime.Ending(value, b.zone); dated && b.hasDatedSlots() {
		i := len(b.slots)
		for i > 0 && !endsBy(b.slots[i-1], to) {
			i--
		}
		return float64(i), true
	}
	place, found = timeline.Place(value)
	return math.Floor(place), found
}
