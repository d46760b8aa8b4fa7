package plancsv

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// A colorReader finds the colors that cells stand for. It reads each spelling once, since many rows share it.
type colorReader struct {
	*index
	palette palette.Palette
	read    map[string][2]coloring.Color
}

func newColorReader(file *File, colors palette.Palette) *colorReader {
	value := func(i int) sidecar.Value { return colors.Value(coloring.Color(i + 1)) }
	return &colorReader{newIndex(file, colors.Len(), value), colors, map[string][2]coloring.Color{}}
}

// colors returns the first color that a cell may stand for, and a second if there is one. Each is None otherwise.
func (r *colorReader) colors(text string) (first, second coloring.Color) {
	found, seen := r.read[text]
	switch {
	case seen:
		return found[0], found[1]
	case r.palette.Axis() != nil:
		for _, t := range r.moments(text) {
			if color, known := r.palette.Axis().Exactly(t); known && color != found[0] {
				found = [2]coloring.Color{color, found[0]}
			}
		}
	case r.palette.Len() > 0:
		a, b := r.find(text)
		found = [2]coloring.Color{coloring.Color(a + 1), coloring.Color(b + 1)}
	default:
		texts, others := r.file.readings(withoutExponent(text, 0))
		for _, reading := range append(texts, others...) {
			whole, err := strconv.ParseInt(reading.text, 10, 64)
			if color, known := r.palette.Color(sidecar.ValueOf(whole)); err == nil && known && color != found[0] {
				found = [2]coloring.Color{color, found[0]}
			}
		}
	}
	r.read[text] = found
	return found[0], found[1]
}

// names reports whether a cell stands for a value, which need not be a color.
func (r *colorReader) names(text string, value sidecar.Value) bool {
	if text == cell(value) {
		return true
	}
	if axis := r.palette.Axis(); axis != nil && r.palette.CouldHold(value) {
		at, _ := worktime.Beginning(value, axis.Zone) // of which a spreadsheet may show only the minute
		return slices.ContainsFunc(r.moments(text), func(t time.Time) bool {
			return t.Equal(at) || t.Equal(at.Truncate(time.Second)) || t.Equal(at.Truncate(time.Minute))
		})
	}
	if color, isColor := r.palette.Color(value); isColor {
		if first, second := r.colors(text); second == coloring.None {
			return first == color
		}
	}
	return r.file.spells(text, value)
}

// problem says why a cell does not stand for just one color.
func (r *colorReader) problem(text string) string {
	if r.palette.Axis() != nil {
		return r.momentProblem(text)
	}
	if first, second := r.colors(text); second != coloring.None {
		return fmt.Sprintf("the color %.80q %s", text, r.whyAmbiguous(text, r.palette.Value(first), r.palette.Value(second)))
	}
	colors := fmt.Sprintf("a whole number from 1 to %d", coloring.MaxColor)
	if r.palette.Len() > 0 {
		colors = fmt.Sprintf("one of %s, such as %.80s", r.palette.Key(), r.palette.Value(1))
	}
	return fmt.Sprintf("the color %.80q is not %s: %s", text, colors,
		cmp.Or(r.whyUnknown(text), "correct it, or empty the cell and give --repair to have a color chosen"))
}
