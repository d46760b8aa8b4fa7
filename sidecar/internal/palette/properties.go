package palette

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// A Scale is a property of the colors as numbers that a rule can measure between.
type Scale struct {
	// Values has an entry for each color: its number, its date in days, or a number that stands for its text.
	Values []float64
	// Text is the first value that is neither a number nor a date, or null. If there is one, the colors are only the same
	// or different, and have no distances.
	Text sidecar.Value
}

// Scale returns the property that an entry names under by, or an error if the entry cannot be measured in it. An entry
// that counts whole days goes by the calendar, on which the day when the clocks change is a day like any other. All
// others go by elapsed time.
func (p Palette) Scale(entry sidecar.Entry) (Scale, error) {
	scale, err := p.scale(entry.By)
	if times := readAll(p.properties[entry.By], sidecar.Value.AsTime); err == nil && times != nil && countsWholeDays(entry, times) && shareAClock(times) {
		for i, t := range times {
			scale.Values[i] = inDays(t.Clock())
		}
	}
	steps := entry.ByDistance || entry.Window > 0
	measures := steps || entry.Rule == coloring.Exactly || entry.Rule == coloring.Before || !entry.Gap.IsNull() || entry.Modulo > 0
	switch {
	case err != nil:
	case measures && !scale.Text.IsNull():
		err = fmt.Errorf("%s has the text %.80s, and text can only be apart or together, without gap, modulo, window or by_distance: "+
			"write numbers without quotes, or dates such as 2027-01-05", p.PropertyKey(entry.By), scale.Text)
	case steps && slices.ContainsFunc(scale.Values, func(value float64) bool { return value != math.Trunc(value) }):
		err = fmt.Errorf("%s has fractions or times of day, and by_distance and window count whole steps: "+
			"use whole numbers or plain dates, or a rule with a gap", p.PropertyKey(entry.By))
	}
	return scale, err
}

func (p Palette) scale(name string) (Scale, error) {
	values, err := p.Property(name)
	if err != nil {
		return Scale{}, err
	}
	scale := Scale{Values: make([]float64, len(values))}
	_, numeric := values[0].Number()
	for i, value := range values {
		number, isNumber := value.Number()
		switch {
		case value.IsNull():
			return Scale{}, fmt.Errorf("%s is null: give every color a value", p.describe(name, i))
		case isNumber != numeric:
			return Scale{}, fmt.Errorf("%s is %.80s, and the first is %.80s: make them all numbers, all dates or all text", p.describe(name, i), value, values[0])
		case isNumber:
			scale.Values[i] = number
		case scale.Text.IsNull():
			if date, ok := value.AsTime(); ok && date.Kind().HasDate() {
				scale.Values[i] = inDays(date.Instant())
			} else {
				scale.Text = value
			}
		}
	}
	if !scale.Text.IsNull() {
		numberTexts(values, scale.Values)
	}
	return scale, nil
}

// numberTexts gives equal texts equal numbers.
func numberTexts(texts []sidecar.Value, numbers []float64) {
	seen := map[sidecar.Identity]int{}
	for i, text := range texts {
		if seen[text.Identity()] == 0 {
			seen[text.Identity()] = len(seen) + 1
		}
		numbers[i] = float64(seen[text.Identity()])
	}
}

// Costs returns the property that a penalty names under color. A color that has null costs nothing.
func (p Palette) Costs(name string) ([]float64, error) {
	values, err := p.Property(name)
	if err != nil {
		return nil, err
	}
	costs := make([]float64, len(values))
	for i, value := range values {
		cost, valid := value.AsWeight()
		if !valid {
			return nil, fmt.Errorf("%s is %.80s: a cost must be a number from 0 to %g without quotes, or null for none",
				p.describe(name, i), value, sidecar.MaxWeight)
		}
		if !value.IsNull() {
			costs[i] = cost
		}
	}
	return costs, nil
}

// Property returns each color's value of a property.
func (p Palette) Property(name string) ([]sidecar.Value, error) {
	if values := p.properties[name]; len(values) > 0 {
		return values, nil
	}
	known := slices.Sorted(maps.Keys(p.properties))
	if len(known) == 0 {
		return nil, fmt.Errorf("the colors have no property %.80q: add it under colors.properties, as a list with a value for each color", name)
	}
	return nil, fmt.Errorf("the colors have no property %.80q: %sUnder colors.properties are %s", name, suggest.Question(name, known), strings.Join(known, ", "))
}

// PropertyKey says where a property comes from, for a message.
func (p Palette) PropertyKey(name string) string {
	if p.nodes != nil {
		return p.nodes.Label + "." + p.nodes.describe(name)
	}
	return "colors.properties." + name
}

// describe names one color's value of a property.
func (p Palette) describe(name string, index int) string {
	if p.nodes != nil {
		return fmt.Sprintf("%s of the %s %.80s", p.nodes.describe(name), p.nodes.Label, p.values[index])
	}
	return fmt.Sprintf("value %d of %s", index+1, p.PropertyKey(name))
}
