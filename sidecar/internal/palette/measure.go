package palette

import (
	"fmt"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// rounding is the part of a step by which decimal numbers may miss a multiple of it.
const rounding = 1e-9

// A Ruler turns a job's durations, and its gaps under before, into places.
type Ruler struct {
	// Step is how much of those one place holds. It is 0 if that varies along the palette.
	Step float64
	// fractions says that a duration need not be a whole number of steps.
	fractions bool
	// timing is set in real time, where a duration is a length of time.
	timing *sidecar.Timing
}

// Ruler returns the one for a measure, which may be unset.
func (p Palette) Ruler(measure sidecar.Measure) Ruler {
	if p.axis != nil {
		return Ruler{Step: float64(p.axis.Timing.StepLength()) / float64(p.axis.Timing.UnitLength()), timing: p.axis.Timing}
	}
	if measure == sidecar.MeasureValues && p.Len() > 0 {
		return Ruler{Step: p.Step(), fractions: true}
	}
	return Ruler{Step: 1}
}

// PositionsIn is Positions for a measure, which may be unset, and must have passed CheckMeasure.
func (p Palette) PositionsIn(measure sidecar.Measure) []float64 {
	if measure == sidecar.MeasureValues {
		return p.numbers()
	}
	positions := p.Positions()
	for i := 0; measure == sidecar.MeasurePlaces && i < len(positions); i++ {
		positions[i] = float64(i + 1)
	}
	return positions
}

// CheckMeasure refuses a job that counts in values, if the palette lacks the numbers for that.
func (p Palette) CheckMeasure(job sidecar.Job) error {
	ordered := slices.ContainsFunc(job.Entries(), func(entry sidecar.Entry) bool { return entry.Rule == coloring.Before && entry.By == "" })
	switch {
	case job.Colors.Measure != sidecar.MeasureValues || p.Len() == 0 || p.grid.size > 0:
	case p.numbers() == nil:
		return fmt.Errorf("values counts in the colors' numbers, and %s has %.80s: give the colors numbers, or measure in places", p.Key(), p.Value(1))
	case job.Nodes.Duration != "" && p.Step() == 0:
		return fmt.Errorf("to count durations in values, the numbers of %s must rise in equal steps: "+
			"list every step and keep nodes off some with nodes.allowed and colors.within, or measure in places", p.Key())
	case ordered && !slices.IsSorted(p.numbers()):
		return fmt.Errorf("to count the gaps of before in values, the numbers of %s must rise: sort them, or measure in places", p.Key())
	}
	return nil
}

// numbers returns those of the colors, or nil if the colors are something else.
func (p Palette) numbers() []float64 {
	if p.nodes == nil && p.kind() == numeric {
		return p.Positions()
	}
	return readAll(p.values, sidecar.Value.Number)
}

// Step returns by how much each color's number is above the one before, or 0 unless they rise evenly.
func (p Palette) Step() float64 {
	if p.grid.size > 0 {
		return p.grid.step / p.grid.scale
	}
	numbers := p.numbers()
	if len(numbers) < 2 {
		return float64(len(numbers))
	}
	step := (numbers[len(numbers)-1] - numbers[0]) / float64(len(numbers)-1)
	for i, number := range numbers {
		if step < 0 || math.Abs(number-numbers[0]-float64(i)*step) > step*rounding {
			return 0
		}
	}
	return step
}

// NumbersDifferFromPlaces reports whether a length may have been meant in the colors' numbers, and would then be another
// than in places. The keys of nodes are taken for mere names unless they rise evenly.
func (p Palette) NumbersDifferFromPlaces() bool {
	step := p.Step()
	return p.Len() > 1 && p.kind() == numeric && math.Abs(step-1) > rounding && (p.nodes == nil || step > 0)
}

// Places returns how many colors a node with a duration occupies, which for null is one.
func (r Ruler) Places(duration sidecar.Value) (places int, valid bool) {
	if duration.IsNull() {
		return 1, true
	}
	if r.timing != nil {
		steps, err := r.timing.Steps(duration)
		return steps, err == nil
	}
	number, isNumber := duration.Number()
	steps := number / r.Step
	if !isNumber || !(steps >= 0 && steps <= float64(coloring.MaxColor)) || !r.fractions && steps != math.Trunc(steps) {
		return 1, false
	}
	return int(math.Ceil(r.Steps(number))), true
}

// Steps returns how many places a length holds. That is a whole number wherever it would be without rounding errors.
func (r Ruler) Steps(length float64) float64 {
	steps := length / r.Step
	if nearest := math.Round(steps); nearest > 0 && math.Abs(steps-nearest) <= rounding {
		return nearest
	}
	return steps
}

// Takes says what Places accepts, for a message.
func (r Ruler) Takes() string {
	if r.timing != nil {
		return "a length of time, such as 20m"
	}
	if r.fractions {
		return fmt.Sprintf("a number from 0 to %.0f", r.Step*float64(coloring.MaxColor))
	}
	return fmt.Sprintf("a whole number from 0 to %d", coloring.MaxColor)
}
