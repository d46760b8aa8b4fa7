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
		"when":       func(moment time.Time) string { return moment.UTC().Format("2006-01-02 15:04:05 UTC") },
		"amount":     amount.Format,
		"number":     Number,
		"counted":    Counted,
	}).Parse(source))
}

// A Frame is what surrounds each page about one job. Those pages are side by side under /jobs/{name}/, and all their links
// are relative, so that a proxy may serve them under any prefix.
type Frame struct {
	Job sidecar.Job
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
	tabs := []Link{{"Plan", "plan"}, {"Nodes", "nodes"}, {"Check", "check"}, {"Runs", "history"}}
	if f.Job.HasDurations() {
		tabs = append(tabs, Link{"Gantt chart", "gantt"})
	}
	return tabs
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
