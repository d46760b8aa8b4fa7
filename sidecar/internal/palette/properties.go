package palette

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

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

// ScaleOf returns the property that an entry names under by.
func ScaleOf(colors sidecar.Colors, name string) (Scale, error) {
	values, err := property(colors, name)
	if err != nil {
		return Scale{}, err
	}
	scale := Scale{Values: make([]float64, len(values))}
	_, numeric := values[0].Number()
	for i, value := range values {
		number, isNumber := value.Number()
		switch {
		case value.IsNull():
			return Scale{}, fmt.Errorf("%s is null: give every color a value", describe(name, i))
		case isNumber != numeric:
			return Scale{}, fmt.Errorf("%s is %.80s, and the first is %.80s: make them all numbers, all dates or all text", describe(name, i), value, values[0])
		case isNumber:
			scale.Values[i] = number
		case scale.Text.IsNull():
			const secondsPerDay = 24 * 60 * 60
			if date, err := time.Parse("2006-1-2", value.Plain()); err == nil {
				scale.Values[i] = float64(date.Unix() / secondsPerDay)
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
	seen := map[string]int{}
	for i, text := range texts {
		if seen[text.Plain()] == 0 {
			seen[text.Plain()] = len(seen) + 1
		}
		numbers[i] = float64(seen[text.Plain()])
	}
}

// CostsOf returns the property that a penalty names under color. A color that has null costs nothing.
func CostsOf(colors sidecar.Colors, name string) ([]float64, error) {
	values, err := property(colors, name)
	if err != nil {
		return nil, err
	}
	costs := make([]float64, len(values))
	for i, value := range values {
		cost, valid := value.AsWeight()
		if !valid {
			return nil, fmt.Errorf("%s is %.80s: a cost must be a number from 0 to %g without quotes, or null for none",
				describe(name, i), value, sidecar.MaxWeight)
		}
		if !value.IsNull() {
			costs[i] = cost
		}
	}
	return costs, nil
}

func property(colors sidecar.Colors, name string) ([]sidecar.Value, error) {
	if values := colors.Properties[name]; len(values) > 0 {
		return values, nil
	}
	known := slices.Sorted(maps.Keys(colors.Properties))
	if len(known) == 0 {
		return nil, fmt.Errorf("the colors have no property %.80q: add it under colors.properties, as a list with a value for each color", name)
	}
	nearest, _ := suggest.Nearest(name, known)
	return nil, fmt.Errorf("the colors have no property %.80q: did you mean %q? Under colors.properties are %s", name, nearest, strings.Join(known, ", "))
}

// describe names one entry of a property's list.
func describe(name string, index int) string {
	return fmt.Sprintf("value %d of colors.properties.%s", index+1, name)
}
