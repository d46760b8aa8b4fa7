package plan

import (
	"cmp"
	"fmt"
	"math"
	"reflect"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// readDurations fills in how many colors each node occupies.
func (b builder) readDurations() error {
	const key = "nodes.duration"
	property := b.Job.Nodes.Duration
	if property == "" {
		return nil
	}
	values, err := b.extra(key, property)
	if err != nil {
		return err
	}
	b.Problem.Durations, b.Problem.AllowMilestones = make([]int, len(values)), true
	ruler := b.Colors.ruler()
	for i, value := range values {
		var valid bool
		if b.Problem.Durations[i], valid = ruler.Places(value); !valid {
			return fmt.Errorf("%s: %w", key, b.badValue(i, property, value, b.durationAdvice(value), ruler.Takes()))
		}
	}
	if b.Job.Time == nil { // which names the nodes
		b.warnIfAllLack(key, property, values, "each occupies one color")
	}
	return nil
}

// readBoundaries fills in those of colors.within.
func (b builder) readBoundaries() (err error) {
	if within := b.Job.Colors.Within; within != "" && b.Job.HasDurations() {
		if b.Problem.Boundaries, err = b.Colors.Boundaries(within); err != nil {
			return fmt.Errorf("colors.within: %w", err)
		}
	}
	return nil
}

// durationAdvice is a clause that tells how to turn a value into a duration, or "".
func (b builder) durationAdvice(value sidecar.Value) string {
	if timing := b.Job.Time; timing != nil {
		if _, err := timing.Steps(value); err != nil {
			return cmp.Or(numberConversion(value), err.Error())
		}
		return ""
	}
	number, isNumber := value.Number()
	switch {
	case reflect.TypeOf(value.Native()).Name() == "Duration": // the database's own type, which only its adapter can import
		return "which is a Cypher duration and not a number of colors: give the job time to plan in dates, or store it in the unit of the colors, as in value.days * 1440 + value.minutes"
	case isNumber && number > 0 && number < float64(coloring.MaxColor) && number != math.Trunc(number):
		return "which is not a whole number of colors: count in a smaller unit, round it up with toInteger(ceil(value)), " +
			"or give colors.range such a step and set colors.measure: values"
	}
	return numberConversion(value)
}

// dueColors returns the place by which each node is due.
func (b builder) dueColors(key, property string) ([]float64, error) {
	values, err := b.extra(key, property)
	if err != nil {
		return nil, err
	}
	var lost []int
	timeline, places := b.Colors.Timeline(), make([]float64, len(values))
	for i, value := range values {
		var found bool
		if places[i], found = timeline.Place(value); value.IsNull() {
			places[i] = math.Inf(1)
		} else if !found && b.Job.Colors.Nodes != nil && b.Colors.CouldHold(value) { // a deleted color must not stop its repair
			places[i], lost = math.Inf(1), append(lost, i)
		} else if !found {
			return nil, fmt.Errorf("%s: %w", key, b.badValue(i, property, value, b.Colors.colorConversion(value), timeline.Takes()))
		}
	}
	b.warnIfAllLack(key, property, values, "none is ever late")
	if len(lost) > 0 {
		b.warn("%s: %s is the key of no %s on %s, which are therefore never late", key, property, b.Job.Colors.Nodes.Label, b.Nodes.names(lost))
	}
	return places, nil
}
