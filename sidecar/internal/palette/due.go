package palette

import (
	"math"
	"slices"
	"sort"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// A Timeline finds the place in a palette by which a node is due.
type Timeline struct {
	palette Palette
	// numbers and times have an entry for each color. Each is nil unless all colors have one, and they rise.
	numbers []float64
	times   []sidecar.Time
}

// Timeline returns the palette's timeline.
func (p Palette) Timeline() Timeline {
	t := Timeline{p, risingNumbers(p.values), risingTimes(p.values)}
	if p.nodes == nil {
		return t
	}
	// A value of the keys' own kind is meant as a key, and so is never looked for among the values that give the order.
	switch order := p.properties[p.nodes.OrderProperty()]; {
	case p.nodes.order.kind == numeric && p.kind() != numeric:
		t.numbers = risingNumbers(order)
	case p.nodes.order.kind == temporal && p.kind() != temporal:
		t.times = risingTimes(order)
	}
	return t
}

func risingNumbers(values []sidecar.Value) []float64 {
	if numbers := readAll(values, sidecar.Value.Number); slices.IsSorted(numbers) {
		return numbers
	}
	return nil
}

func risingTimes(values []sidecar.Value) []sidecar.Time {
	if times := readAll(values, sidecar.Value.AsTime); slices.IsSortedFunc(times, compareCommon) {
		return times
	}
	return nil
}

// Place returns the place of a value of the palette. For a closed color, and for any other number or date if the palette
// rises in those, it returns the last place that is not after it, or 0. Without a palette, a number is its own place.
// In time, it is the steps that have passed by a time, or by the end of a date.
func (t Timeline) Place(due sidecar.Value) (place float64, found bool) {
	p := t.palette
	if p.axis != nil {
		at, dated := worktime.Ending(due, p.axis.Zone)
		return p.axis.Steps(at), dated
	}
	if color, known := p.Color(due); known {
		return float64(color), true
	}
	if closed, known := p.Node(due); known && p.nodes.order.fits(closed) {
		before, _ := slices.BinarySearchFunc(p.nodes.open, closed, p.nodes.order.compare)
		return float64(before), true
	}
	if number, ok := due.Number(); ok {
		switch {
		case p.Len() == 0:
			return number, true
		case p.grid.size > 0:
			return float64(sort.Search(p.Len(), func(i int) bool { return p.grid.number(i) > number })), true
		}
		return float64(sort.Search(len(t.numbers), func(i int) bool { return t.numbers[i] > number })), t.numbers != nil
	}
	if at, ok := due.AsTime(); ok && t.times != nil && at.Kind().HasDate() == t.times[0].Kind().HasDate() {
		return float64(sort.Search(len(t.times), func(i int) bool { return compareCommon(t.times[i], at) > 0 })), true
	}
	return 0, false
}

// From returns the first place that is not before a value.
func (t Timeline) From(value sidecar.Value) (place float64, found bool) {
	p := t.palette
	if p.axis != nil {
		at, dated := worktime.Beginning(value, p.axis.Zone)
		return float64(p.axis.Ceil(at)), dated
	}
	if color, known := p.Color(value); known {
		return float64(color), true
	}
	number, isNumber := value.Number()
	at, isTime := value.AsTime()
	_, closed := p.Node(value)
	switch place, found = t.Place(value); {
	case !found || p.Len() == 0:
		return math.Ceil(place), found
	case closed:
	case isNumber && t.numbers != nil:
		place = float64(sort.SearchFloat64s(t.numbers, number))
	case isTime && t.times != nil:
		place = float64(sort.Search(len(t.times), func(i int) bool { return compareCommon(t.times[i], at) >= 0 }))
	}
	return place + 1, true
}

// Takes says what Place finds a place for, for a message.
func (t Timeline) Takes() string {
	takes := "one of " + t.palette.Key()
	switch {
	case t.palette.axis != nil:
		return "a date, or a date with a time"
	case t.palette.Len() == 0:
		return "a number, counted as the colors are"
	case t.numbers != nil || t.palette.grid.size > 0:
		return takes + " or another number"
	case t.times != nil:
		return takes + " or a date"
	}
	return takes
}
