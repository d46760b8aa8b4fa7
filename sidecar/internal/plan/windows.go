package plan

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// readWindows fills in the earliest and the latest color of each node. The end of the plan is for waiveLimits to add.
func (b builder) readWindows() error {
	names, p, axis := b.Job.Nodes, &b.Problem, b.Colors.Axis()
	if names.Earliest+names.Latest == "" && axis == nil {
		return nil
	}
	p.Earliest, p.Latest = make(coloring.Coloring, len(b.Nodes)), make(coloring.Coloring, len(b.Nodes))
	timeline := b.Colors.Timeline()
	earliest, err := b.readLimits("nodes.earliest", names.Earliest, p.Earliest, func(value sidecar.Value) (float64, bool) { return b.firstFrom(timeline, value) })
	if err != nil {
		return err
	}
	latest, err := b.readLimits("nodes.latest", names.Latest, p.Latest, func(value sidecar.Value) (float64, bool) { return b.lastBy(timeline, value) })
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
		case color < 1 && key == "nodes.latest" && b.Job.Time == nil && !b.IsFact(node):
			return nil, b.blame(property, fmt.Errorf("%s: %s has %s = %.80s, which is before the first color: make it later, or remove it", key, b.Nodes.Name(node), property, value))
		default:
			limits[node] = coloring.Color(min(max(color, 1), float64(coloring.MaxColor)))
		}
	}
	b.warnIfAllLack(key, property, values, "none has such a limit")
	return values, err
}

// firstFrom returns the first place that begins no sooner than a value. Slots with dates go by their own times.
func (b builder) firstFrom(timeline palette.Timeline, value sidecar.Value) (place float64, found bool) {
	if from, dated := worktime.Beginning(value, b.zone); dated && len(b.slots) > 0 && b.slots[0].HasDate() {
		i := len(b.slots)
		for i > 0 && !b.slots[i-1].Start.Before(from) {
			i--
		}
		return float64(i + 1), true
	}
	return timeline.From(value)
}

// lastBy returns the last place that ends no later than a value.
func (b builder) lastBy(timeline palette.Timeline, value sidecar.Value) (place float64, found bool) {
	if to, dated := worktime.Ending(value, b.zone); dated && len(b.slots) > 0 && b.slots[0].HasDate() {
		if i := slices.IndexFunc(b.slots, func(slot palette.Slot) bool { return slot.End.After(to) }); i >= 0 {
			return float64(i), true
		}
		return float64(len(b.slots)), true
	}
	place, found = timeline.Place(value)
	return math.Floor(place), found
}
