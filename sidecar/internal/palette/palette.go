// Package palette translates between the solver's colors and the values that a job stores, and reads the properties that
// a job gives to its colors.
package palette

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// A Palette is a job's colors.values, colors.range or colors.nodes. With none, the values are the colors themselves.
type Palette struct {
	values     []sidecar.Value
	byIdentity map[sidecar.Identity]coloring.Color
	grid       grid
	properties map[string][]sidecar.Value
	nodes      *colorNodes
	// axis is set InTime, and rounds by Rounding.
	axis   *worktime.Axis
	rounds bool
}

// New returns the palette that a job's file gives. A range that CheckRange refuses counts as none.
func New(colors sidecar.Colors) Palette {
	p := Palette{values: colors.Values, properties: colors.Properties, byIdentity: map[sidecar.Identity]coloring.Color{}}
	if colors.Range != nil && colors.Values == nil {
		p.grid, _ = newGrid(*colors.Range)
	}
	for i, value := range colors.Values {
		p.byIdentity[value.Identity()] = coloring.Color(i + 1)
	}
	return p
}

// Len returns the number of values, which is 0 for a job without a palette.
func (p Palette) Len() int { return len(p.values) + p.grid.size }

// IsText reports whether the values are text.
func (p Palette) IsText() bool { return p.kind() == textual }

func (p Palette) kind() kind {
	if len(p.values) == 0 {
		return numeric
	}
	return kindOf(p.values[0])
}

// Key returns the setting that the palette comes from, for a message.
func (p Palette) Key() string {
	switch {
	case p.axis != nil:
		return "the steps of time"
	case p.nodes != nil:
		return "colors.nodes"
	case p.grid.size > 0:
		return "colors.range"
	}
	return "colors.values"
}

// Positions returns where gaps measure each value: at its number, or for text and for nodes, at its place.
func (p Palette) Positions() []float64 {
	if p.Len() == 0 {
		return nil
	}
	positions := make([]float64, p.Len())
	for i := range p.grid.size {
		positions[i] = p.grid.number(i)
	}
	for i, value := range p.values {
		var isNumber bool
		if positions[i], isNumber = value.Number(); !isNumber || p.nodes != nil {
			positions[i] = float64(i + 1)
		}
	}
	return positions
}

// Color returns the color that a value stands for.
func (p Palette) Color(value sidecar.Value) (color coloring.Color, known bool) {
	number, isNumber := value.Number()
	switch {
	case p.axis != nil:
		return p.momentColor(value)
	case p.Len() == 0:
		if whole, ok := value.Whole(); ok && whole >= 1 && whole <= int64(coloring.MaxColor) {
			return coloring.Color(whole), true
		}
	case isNumber && p.grid.size > 0:
		if index, found := p.grid.index(number); found {
			return coloring.Color(index + 1), true
		}
	default:
		color, known = p.byIdentity[value.Identity()]
	}
	return color, known
}

// FirstColor returns the color of the first value that stands for one.
func (p Palette) FirstColor(values []sidecar.Value) (color coloring.Color, known bool) {
	for _, value := range values {
		if color, known := p.Color(value); known {
			return color, true
		}
	}
	return coloring.None, false
}

// Value returns what is stored for a color.
func (p Palette) Value(color coloring.Color) sidecar.Value {
	switch {
	case p.axis != nil:
		return sidecar.ValueOf(p.axis.StartValue(p.axis.Start(color)))
	case p.values != nil:
		return p.values[color-1]
	case p.grid.size > 0:
		return p.grid.value(int(color - 1))
	}
	return sidecar.ValueOf(int64(color))
}

// CouldHold reports whether a value is of the palette's type, whether or not it is in it.
func (p Palette) CouldHold(value sidecar.Value) bool {
	if p.axis != nil {
		_, dated := worktime.Beginning(value, p.axis.Zone)
		return dated
	}
	return p.Len() > 0 && kindOf(value) == p.kind()
}

// HasLabel reports whether a label stands for one of the colors, or for a closed one.
func (p Palette) HasLabel(write sidecar.Write, label string) bool {
	suffix, prefixed := strings.CutPrefix(label, write.LabelPrefix)
	if p.nodes != nil {
		if !prefixed || p.nodes.byPlainKey[suffix] {
			return prefixed
		}
		_, isKey := p.Node(legacyTime(suffix))
		return isKey
	}
	meant := sidecar.ValueOf(suffix)
	if number, err := strconv.ParseFloat(suffix, 64); err == nil && !p.IsText() {
		meant = sidecar.ValueOf(number)
	}
	_, isColor := p.Color(meant)
	return isColor && write.Label(meant) == label
}

// LabelOf returns the label that a node gets for a value. A color has one label, in whatever zone a node stores it.
func (p Palette) LabelOf(write sidecar.Write, value sidecar.Value) string {
	if node, found := p.Node(value); found {
		value = node.Key
	}
	return write.Label(value)
}

// StandsFor reports whether a label is right for a node with a value: it is LabelOf that, or an earlier release's.
func (p Palette) StandsFor(write sidecar.Write, label string, value sidecar.Value) bool {
	suffix, prefixed := strings.CutPrefix(label, write.LabelPrefix)
	return prefixed && !value.IsNull() && (label == p.LabelOf(write, value) || legacyTime(suffix).Equal(value))
}

// legacyTime returns the time for which Write.LegacyLabel puts a text after the prefix, or null. It goes by the instant,
// since hosts differ in how they abbreviate a zone.
func legacyTime(text string) sidecar.Value {
	const spaces = 3 // between the date, the time, the offset and the abbreviation
	if strings.Count(text, " ") == spaces {
		if t, ok := sidecar.ParseTime(text); ok {
			return sidecar.ValueOf(t)
		}
	}
	return sidecar.Value{}
}

// CheckLabels refuses a label prefix with which a color's label is one that the job itself goes by.
func (p Palette) CheckLabels(job sidecar.Job) error {
	taken := append(sidecar.RecordLabels(), job.Nodes.Label)
	if p.nodes != nil {
		taken = append(taken, p.nodes.Label)
	}
	for _, label := range taken {
		if job.Write.LabelPrefix != "" && p.HasLabel(job.Write, label) {
			return fmt.Errorf("with this prefix one color's label would be %s, which is taken: choose another", label)
		}
	}
	return nil
}
