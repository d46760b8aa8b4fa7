package chart

import (
	"fmt"
	"html"
	"regexp"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
)

// svgText matches a text element as gonum writes it. The groups are its start up to the font's family, the rest of its
// style, the font's size, and the text.
var svgText = regexp.MustCompile(`(<text [^>]*font-family:[^;]*)(;[^>]*font-size:([\d.]+)px[^>]*)>([^<]*)</text>`)

// fixTextWidths makes each text of an SVG image as wide as the layout assumed. Gonum aligns text by computing its left
// end from the widths of Liberation Serif, but only names that font. A viewer that lacks it takes another, and wider
// text then runs into whatever is to its right.
func fixTextWidths(svg []byte) []byte {
	return svgText.ReplaceAllFunc(svg, func(element []byte) []byte {
		match := svgText.FindSubmatch(element)
		start, style, text := match[1], match[2], match[4]
		size, err := strconv.ParseFloat(string(match[3]), 64)
		if err != nil {
			return element
		}
		face := font.DefaultCache.Lookup(plot.DefaultFont, font.Points(size))
		// Times New Roman has the same widths, so where it is installed nothing is squeezed.
		return fmt.Appendf(nil, `%s,Times New Roman,serif%s textLength="%.2f" lengthAdjust="spacingAndGlyphs">%s</text>`,
			start, style, face.Width(html.UnescapeString(string(text))).Points(), text)
	})
}
