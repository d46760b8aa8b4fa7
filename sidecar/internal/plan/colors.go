package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// Colors is a job's palette, with the settings that say what its values mean.
type Colors struct {
	palette.Palette
	settings sidecar.Colors
}

// NewColors takes the palette from the job, or from what a store has read if it is one of nodes.
func NewColors(job sidecar.Job, read *sidecar.ColorSet) (Colors, error) {
	if job.Colors.Nodes == nil {
		return Colors{palette.New(job.Colors), job.Colors}, nil
	}
	if read == nil {
		return Colors{}, notRead("colors.nodes")
	}
	colors, err := palette.FromNodes(job, read.Nodes)
	if err != nil {
		return Colors{}, err
	}
	if err := colors.CheckLabels(job); err != nil {
		return Colors{}, fmt.Errorf("write.label_prefix: %w", err)
	}
	return Colors{colors, job.Colors}, nil
}

// ValueOrNull is Value for a color that may be None.
func (c Colors) ValueOrNull(color coloring.Color) sidecar.Value {
	if color == coloring.None {
		return sidecar.Value{}
	}
	return c.Value(color)
}

// whyNoColor is a clause for a value that is not in a palette of nodes.
func (c Colors) whyNoColor(value sidecar.Value) string {
	colors := c.settings.Nodes
	if _, closed := c.Node(value); closed {
		return fmt.Sprintf("and colors.nodes.where leaves that %s out", colors.Label)
	}
	return fmt.Sprintf("and no %s has that %s", colors.Label, colors.Key)
}

// from returns the color that has the same value here as a color has in another read, or None. Colors are places,
// and those shift when a color's node is added, closed or moved.
func (c Colors) from(other Colors, color coloring.Color) coloring.Color {
	if color != coloring.None {
		color, _ = c.Color(other.Value(color))
	}
	return color
}

func (c Colors) ruler() palette.Ruler { return c.Ruler(c.settings.Measure) }

// ordersByValues reports whether an entry is a before whose gaps are in the palette's numbers. The solver's are in places.
func (c Colors) ordersByValues(entry sidecar.Entry) bool {
	return entry.Rule == coloring.Before && entry.By == "" && c.settings.Measure == sidecar.MeasureValues
}

// classesOf lists the first colors with their sizes.
func (c Colors) classesOf(sizes map[coloring.Color]int) []sidecar.Class {
	delete(sizes, coloring.None)
	var classes []sidecar.Class
	for _, color := range slices.Sorted(maps.Keys(sizes))[:min(len(sizes), MaxDisplayed)] {
		classes = append(classes, sidecar.Class{Color: c.Value(color), Size: sizes[color]})
	}
	return classes
}

// whatColorsAre says what a color is, for a message.
func (c Colors) whatColorsAre() string {
	switch size := c.Len(); {
	case c.Axis() != nil:
		return c.WhatMomentsAre()
	case size == 0:
		return fmt.Sprintf("a whole number from 1 to %d", coloring.MaxColor)
	case c.settings.Range != nil:
		return fmt.Sprintf("one of %s, from %s to %s", c.Key(), c.Value(1), c.Value(coloring.Color(size)))
	}
	return "one of " + c.Key()
}

// colorConversion tells how to convert a value that spells colors in the wrong type, as suggest.Conversion does, or is "".
func (c Colors) colorConversion(value sidecar.Value) string {
	if c.Axis() != nil {
		return ""
	} else if !c.IsText() {
		return numberConversion(value)
	}
	isColor := func(text string) bool {
		_, known := c.Color(sidecar.ValueOf(strings.TrimSpace(text)))
		return known
	}
	text, _ := value.Text()
	for _, separator := range []string{",", ";", "|"} {
		if parts := strings.Split(text, separator); len(parts) > 1 && slices.ContainsFunc(parts, isColor) {
			return "which is one text, as LOAD CSV leaves it: make it a list with [x IN split(value, '" + separator + "') | trim(x)]"
		}
	}
	if _, isNumber := value.Number(); isNumber && isColor(value.Plain()) {
		return "which is not text, as " + c.Key() + " are: convert it with toString(value)"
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
