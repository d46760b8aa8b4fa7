package web

import (
	"bytes"
	"embed"
	"html/template"
	"net/http"
	"sync"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
)

//go:embed pages
var pageSources embed.FS

var (
	statusPage  = parsePage("status")
	errorPage   = parsePage("error")
	planPage    = parsePage("plan")
	nodesPage   = parsePage("nodes")
	nodePage    = parsePage("node")
	checkPage   = parsePage("check")
	historyPage = parsePage("history")
	movesPage   = parsePage("moves")
	gridPage    = parsePage("grid")
	draftsPage  = parsePage("drafts")
	diffPage    = parsePage("diff")
	agendaPage  = parsePage("agenda")
)

// parsePage parses at the first use, so that the commands that serve no page do not wait for it.
func parsePage(name string) func() *template.Template {
	return sync.OnceValue(func() *template.Template {
		return template.Must(layout.New().Funcs(template.FuncMap{
			"took":         func(run runRow) time.Duration { return run.FinishedAt.Sub(run.StartedAt).Round(time.Millisecond) },
			"percent":      percent,
			"span":         func(run sidecar.Run) bool { return run.Minimize == coloring.Span },
			"leastPenalty": func(run sidecar.Run) bool { return run.Minimize == coloring.LeastPenalty },
		}).ParseFS(pageSources, "pages/parts.html", "pages/"+name+".html"))
	})
}

type errorView struct {
	Title, Message string
	// Misdirected says that the address is at fault, so that the job's other pages may well work.
	Misdirected bool
	// Alone leaves out all links, and Up leads to the job's own pages.
	Alone bool
	Up    string
}

// writePage sends a page whole or not at all. It may run no script and load nothing.
func writePage[View any](w http.ResponseWriter, status int, page func() *template.Template, view View) {
	var html bytes.Buffer
	if err := page().Execute(&html, view); err != nil {
		writeError(w, http.StatusInternalServerError, err.Error())
		return
	}
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; frame-ancestors 'none'")
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = w.Write(html.Bytes())
}
