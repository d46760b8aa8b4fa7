package web

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/roster"
	"github.com/ssld/ssld/sidecar/internal/style"
)

// Keys and colors travel in the query, since a path cannot hold every text: browsers and proxies rewrite dots and slashes.

func nodeAddress(name sidecar.Value) string { return "node?key=" + url.QueryEscape(roster.Spell(name)) }

func colorAddress(value sidecar.Value) string {
	return "nodes?color=" + url.QueryEscape(roster.Spell(value))
}

// display writes a value for a page. Text is quoted only if a part of it could not be seen, or if it could pass for
// one of the numbers that it stands among.
func display(value sidecar.Value, amongNumbers bool) string {
	if value.IsNull() {
		return ""
	}
	text := value.Plain()
	_, notNumeric := strconv.ParseFloat(text, 64)
	if amongNumbers && notNumeric == nil || text == "" || text != strings.Join(strings.Fields(text), " ") || strings.ContainsFunc(text, isUnprintable) {
		text = value.String()
	}
	return layout.Clip(text)
}

func isUnprintable(r rune) bool { return !strconv.IsPrint(r) }

func nodeLink(name sidecar.Value, amongNumbers bool) layout.Link {
	return layout.Link{Text: display(name, amongNumbers), Address: nodeAddress(name)}
}

// displayProperty writes a property of a color. A date gets its weekday, and a time loses the seconds if they are zero.
func displayProperty(job sidecar.Job, value sidecar.Value) string {
	t, _ := value.Time()
	switch clock := palette.Local(job, t).Clock(); {
	case clock.Second() != 0 || clock.Nanosecond() != 0:
	case t.Kind() == sidecar.Date:
		return clock.Format("Mon 2006-01-02")
	case t.Kind() == sidecar.LocalDateTime:
		return clock.Format("2006-01-02 15:04")
	case t.Kind() == sidecar.ZonedDateTime:
		return clock.Format("2006-01-02 15:04 MST")
	case t.Kind() == sidecar.LocalTime:
		return clock.Format("15:04")
	}
	return display(value, false)
}

// A colorView is a value of the color property. Only a color of the job has an address. It has the same fill as in Neo4j
// Browser, unless the colors are the moments of a schedule.
type colorView struct {
	layout.Link
	Fill string
}

func newColorView(job sidecar.Job, colors palette.Palette, value sidecar.Value) colorView {
	if value.IsNull() {
		return colorView{}
	}
	color, _ := colors.Rounding().Color(value)
	if color == coloring.None {
		return colorView{Link: layout.Link{Text: layout.Clip(value.String())}}
	}
	view := colorView{Link: layout.Link{Text: display(value, false), Address: colorAddress(value)}}
	if t, isTime := value.Time(); isTime && job.Time != nil {
		view.Text = palette.Spoken(palette.Local(job, t))
	}
	if !job.HasDurations() {
		view.Fill = style.FillOf(job, colors, color).String()
	}
	return view
}

func nodeLinks(names []sidecar.Value, amongNumbers bool) (links []layout.Link) {
	for _, name := range names {
		links = append(links, nodeLink(name, amongNumbers))
	}
	return links
}
