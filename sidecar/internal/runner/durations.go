package runner

import (
	"fmt"
	"math"
	"reflect"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// readDurations fills in how many colors each node occupies.
func (in *Input) readDurations() error {
	const key = "nodes.duration"
	property := in.Job.Nodes.Duration
	if property == "" {
		return nil
	}
	values, err := in.extra(key, property)
	if err != nil {
		return err
	}
	in.Problem.Durations = make([]int, len(values))
	for i, value := range values {
		switch duration, whole := value.Whole(); {
		case value.IsNull():
			in.Problem.Durations[i] = 1
		case whole && duration >= 1 && duration <= int64(coloring.MaxColor):
			in.Problem.Durations[i] = int(duration)
		default:
			return fmt.Errorf("%s: %w", key, in.badValue(i, property, value, durationAdvice(value),
				fmt.Sprintf("a whole number from 1 to %d", coloring.MaxColor)))
		}
	}
	in.warnIfAllLack(key, property, values, "each occupies one color")
	return nil
}

// durationAdvice is a clause that tells how to turn a value into a duration, or "".
func durationAdvice(value sidecar.Value) string {
	number, isNumber := value.Number()
	switch {
	case reflect.TypeOf(value.Native()).Name() == "Duration": // the database's own type, which only its adapter can import
		return "which is a Cypher duration and not a number of colors: store it in the unit of the colors, as in value.days * 1440 + value.minutes"
	case isNumber && number == 0:
		return "and every node occupies at least one color: make it 1 or more, or leave the node out with nodes.where"
	case isNumber && number > 0 && number != math.Trunc(number):
		return "which is not a whole number of colors: count in a smaller unit, or round it up with toInteger(ceil(value))"
	}
	return numberConversion(value)
}

// describeStay tells which colors a node occupies in a plan.
func (in *Input) describeStay(node int, plan coloring.Coloring) string {
	stay := in.palette.Value(plan[node]).String()
	if in.Problem.Durations != nil {
		stay += fmt.Sprintf(" (%s %d)", in.Job.Nodes.Duration, in.Problem.Durations[node])
	}
	return stay
}

// dueColors returns the place by which each node is due.
func (in *Input) dueColors(key, property string) ([]float64, error) {
	values, err := in.extra(key, property)
	if err != nil {
		return nil, err
	}
	var lost []int
	timeline, places := in.palette.Timeline(), make([]float64, len(values))
	for i, value := range values {
		var found bool
		if places[i], found = timeline.Place(value); value.IsNull() {
			places[i] = math.Inf(1)
		} else if !found && in.Job.Colors.Nodes != nil && in.palette.CouldHold(value) { // a deleted color must not stop its repair
			places[i], lost = math.Inf(1), append(lost, i)
		} else if !found {
			return nil, fmt.Errorf("%s: %w", key, in.badValue(i, property, value, in.colorConversion(value), timeline.Takes()))
		}
	}
	in.warnIfAllLack(key, property, values, "none is ever late")
	if len(lost) > 0 {
		in.warn("%s: %s is the key of no %s on %s, which are therefore never late", key, property, in.Job.Colors.Nodes.Label, in.names(lost))
	}
	return places, nil
}
