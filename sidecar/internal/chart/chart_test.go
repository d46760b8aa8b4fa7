package chart

import (
	"bytes"
	"encoding/xml"
	"strings"
	"testing"
	"time"

	"github.com/ssld/ssld/coloring"
)

func TestSVGTextKeepsItsPlaceInAnyFont(t *testing.T) {
	trace := []coloring.Progress{{Elapsed: time.Millisecond, Colors: 31, LowerBound: 20}}
	var image bytes.Buffer
	if err := (Chart{Title: "<a & b>", Series: []Series{{"best so far", trace, time.Second}}, Bound: true}).Draw(&image, "svg"); err != nil {
		t.Fatal(err)
	}
	type label struct {
		X      float64 `xml:"x,attr"`
		Y      float64 `xml:"y,attr"`
		Length float64 `xml:"textLength,attr"`
		Style  string  `xml:"style,attr"`
		Text   string  `xml:",chardata"`
	}
	var svg struct {
		Labels []label `xml:"g>text"`
		Turned []label `xml:"g>g>text"`
	}
	if err := xml.Unmarshal(image.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	byText := map[string]label{}
	for _, l := range append(svg.Labels, svg.Turned...) {
		if byText[l.Text] = l; l.Length <= 0 || !strings.Contains(l.Style, ",serif;") {
			t.Errorf("%q has no fixed width or no fallback font: %+v", l.Text, l)
		}
	}
	// The legend is aligned on the right, so its rows end together only if the widths are those of the layout.
	upper, lower := byText["best so far"], byText["lower bound"]
	if offset := upper.X + upper.Length - lower.X - lower.Length; offset < -0.1 || offset > 0.1 {
		t.Errorf("the legend's rows end %.2f points apart", offset)
	}
	if pitch := lower.Y - upper.Y; pitch < 12 {
		t.Errorf("the legend's rows are %.2f points apart, and their font is 12 points high", pitch)
	}
}

func TestAPenaltyIsMarkedInItsOwnUnit(t *testing.T) {
	for tick, unit := range map[string]float64{">0.003<": 0.001, ">3000000<": 1e6} {
		trace := []coloring.Progress{{Elapsed: time.Millisecond, Colors: 9, Penalty: 5 * unit}, {Elapsed: time.Second, Colors: 9, Penalty: unit}}
		var image bytes.Buffer
		err := Chart{Series: []Series{{"best so far", trace, time.Second}}, Bound: true, Penalty: true}.Draw(&image, "svg")
		if svg := image.String(); err != nil || !strings.Contains(svg, tick) || !strings.Contains(svg, ">penalty<") || strings.Contains(svg, "lower bound") {
			t.Errorf("want the tick %s and no bound, got %v and %s", tick, err, svg)
		}
	}
}
