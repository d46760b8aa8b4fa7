package runner

import (
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// A palette translates between the solver's colors and the values that are stored. Without values, they are the same.
type palette struct {
	values   []sidecar.Value
	byNumber map[float64]coloring.Color
	byText   map[string]coloring.Color
}

func newPalette(values []sidecar.Value) palette {
	p := palette{values, map[float64]coloring.Color{}, map[string]coloring.Color{}}
	for i, value := range values {
		if number, ok := value.Number(); ok {
			p.byNumber[number] = coloring.Color(i + 1)
		} else {
			p.byText[value.Plain()] = coloring.Color(i + 1)
		}
	}
	return p
}

// positions returns where gaps measure each value: at its number, or for text, at its place in the list.
func (p palette) positions() []float64 {
	var positions []float64
	for i, value := range p.values {
		number, ok := value.Number()
		if !ok {
			number = float64(i + 1)
		}
		positions = append(positions, number)
	}
	return positions
}

func (p palette) color(value sidecar.Value) (color coloring.Color, known bool) {
	if p.values == nil {
		if whole, ok := value.Whole(); ok && whole >= 1 && whole <= int64(coloring.MaxColor) {
			return coloring.Color(whole), true
		}
	} else if number, ok := value.Number(); ok {
		color, known = p.byNumber[number]
	} else if text, ok := value.Text(); ok {
		color, known = p.byText[text]
	}
	return color, known
}

// couldHold reports whether a value is of the palette's type, whether or not it is in it.
func (p palette) couldHold(value sidecar.Value) bool {
	_, isNumber := value.Number()
	_, isText := value.Text()
	return isNumber && len(p.byNumber) > 0 || isText && len(p.byText) > 0
}

func (p palette) value(color coloring.Color) sidecar.Value {
	if p.values != nil {
		return p.values[color-1]
	}
	return sidecar.ValueOf(int64(color))
}

// what says what a color is, for a message.
func (p palette) what() string {
	if p.values != nil {
		return "one of colors.values"
	}
	return "a whole number from 1"
}

// conversion tells how to convert a value that spells colors in the wrong type, as suggest.Conversion does, or is "".
func (p palette) conversion(value sidecar.Value) string {
	if len(p.byText) == 0 {
		return numberConversion(value)
	}
	isColor := func(text string) bool { return p.byText[strings.TrimSpace(text)] != coloring.None }
	text, _ := value.Text()
	for _, separator := range []string{",", ";", "|"} {
		if parts := strings.Split(text, separator); len(parts) > 1 && slices.ContainsFunc(parts, isColor) {
			return "which is one text, as LOAD CSV leaves it: make it a list with [x IN split(value, '" + separator + "') | trim(x)]"
		}
	}
	if _, isNumber := value.Number(); isNumber && isColor(value.Plain()) {
		return "which is not text, as colors.values are: convert it with toString(value)"
	}
	return ""
}

// numberConversion tells how to convert text, or a list of texts, that spells numbers, or is "".
func numberConversion(value sidecar.Value) string {
	if text, isText := value.Text(); isText {
		return suggest.Conversion(text)
	}
	var texts []string
	for _, element := range value.List() {
		text, _ := element.Text()
		texts = append(texts, text)
	}
	if len(texts) == 0 {
		return ""
	}
	return suggest.ListConversion(texts)
}
