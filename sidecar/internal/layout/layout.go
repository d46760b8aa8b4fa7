// Package layout is the frame and the style that all of the sidecar's web pages share. A page has no script and loads nothing.
package layout

import (
	_ "embed"
	"html/template"
	"strconv"
	"strings"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

var (
	//go:embed layout.html
	source string
	//go:embed style.css
	styleSheet string
)

// New returns the template of a page, to which the caller adds definitions of "body", and if it likes of "title" and "head".
// A page about one job starts its body with "header" and ends it with "footer", which both take a Frame.
func New() *template.Template {
	return template.Must(template.New("layout").Funcs(template.FuncMap{
		"styleSheet": func() template.CSS { return template.CSS(styleSheet) },
		"when": func(job sidecar.Job, moment time.Time) string {
			return moment.In(palette.Zone(job)).Format("2006-01-02 15:04:05 MST")
		},
		"amount":  amount.Format,
		"number":  Number,
		"counted": Counted,
	}).Parse(source))
}

// A Frame is what surrounds each page about one job. Those pages are side by side under /jobs/{name}/, and all their links
// are relative, so that a proxy may serve them under any prefix.
type Frame struct {
	Job sidecar.Job
	// Draft names the one that the page shows, which is then under drafts/{draft}/, or is "".
	Draft string
	// Tab is the address of the tab that the page belongs to, and Search the text in the search box.
	Tab, Search string
	// ReadAt is when the page's data were read. ReadAgain leads to the same page with newer data.
	ReadAt    time.Time
	ReadAgain string
}

// A Link is a text and the address that it leads to.
type Link struct{ Text, Address string }

// Tabs lists the job's main pages.
func (f Frame) Tabs() []Link {
	var tabs []Link
	for _, tab := range []struct {
		Link
		shown bool
	}{
		{Link{"Changes", "diff"}, f.Draft != ""}, {Link{"Plan", "plan"}, true}, {Link{"Timetable", "grid"}, f.HasGrid()},
		{Link{"Gantt chart", "gantt"}, f.Job.HasDurations()}, {Link{"Nodes", "nodes"}, true}, {Link{"Check", "check"}, true},
		{Link{"Runs", "history"}, f.Draft == ""}, {Link{"Drafts", "drafts"}, f.Draft == ""},
	} {
		if tab.shown {
			tabs = append(tabs, tab.Link)
		}
	}
	return tabs
}

// HasGrid reports whether the job can be shown as a timetable.
func (f Frame) HasGrid() bool {
	return f.Job.Colors.Nodes != nil || len(f.Job.Assign) > 0 && (f.Job.Colors.Values != nil || !f.Job.HasDurations())
}

// Age returns how long ago the data were read, in whole seconds.
func (f Frame) Age() time.Duration { return time.Since(f.ReadAt).Truncate(time.Second) }

// Number writes a count with its thousands set apart.
func Number(count int) string {
	digits := strconv.Itoa(count)
	for i := len(digits) - 3; i > strings.Count(digits, "-"); i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Counted writes a count and a noun whose plural ends in s.
func Counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return Number(count) + " " + noun
}

// Clip shortens a user's text, so that no value can make a page large.
func Clip(text string) string {
	const maxRunes = 80
	runes := 0
	for offset := range text {
		if runes++; runes > maxRunes {
			return text[:offset] + "…"
		}
	}
	return text
}
