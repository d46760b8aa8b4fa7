package web

import (
	"bytes"
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/gantt"
)

const (
	ganttRoute = "GET /jobs/{name}/gantt"
	// ganttTimeout takes the place of requestTimeout, since the read grows with the user's graph.
	ganttTimeout = time.Minute
	// maxCharts is how many charts are drawn at once. Each holds a job's nodes in memory, so others wait their turn.
	maxCharts = 2
)

// ganttLink returns the address of a job's chart, relative to the status page, or "" if it has none.
func (a *API) ganttLink(job sidecar.Job) string {
	if a.Hubs == nil || !gantt.Applies(job) {
		return ""
	}
	return "jobs/" + url.PathEscape(job.Name) + "/gantt"
}

func (a *API) ganttChart() http.HandlerFunc {
	turns := make(chan struct{}, maxCharts)
	return func(w http.ResponseWriter, r *http.Request) {
		job, found := a.job(w, r.PathValue("name"))
		if !found {
			return
		}
		if a.ganttLink(job) == "" {
			writeError(w, http.StatusNotFound, "this job has no Gantt chart: that needs nodes.duration in the job file")
			return
		}
		view, err := parseView(r.URL.Query())
		if err != nil {
			writeError(w, http.StatusBadRequest, err.Error())
			return
		}
		// Where the deadline cannot be moved, the server's own holds.
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(ganttTimeout + requestTimeout))
		select {
		case turns <- struct{}{}:
			defer func() { <-turns }()
			a.drawGantt(w, r, job, view)
		case <-r.Context().Done():
			writeError(w, http.StatusServiceUnavailable, "too many charts are being drawn: try again")
		}
	}
}

func parseView(query url.Values) (gantt.View, error) {
	rows, rowsErr := strconv.Atoi(cmp.Or(query.Get("rows"), "1"))
	part, partErr := strconv.Atoi(cmp.Or(query.Get("part"), "1"))
	fit, fitErr := strconv.ParseBool(cmp.Or(query.Get("fit"), "false"))
	if errors.Join(rowsErr, partErr, fitErr) != nil || rows < 1 || part < 1 {
		return gantt.View{}, errors.New("rows and part must be whole numbers from 1, and fit must be true or false")
	}
	return gantt.View{Rows: rows, Part: part, Fit: fit}, nil
}

func (a *API) drawGantt(w http.ResponseWriter, r *http.Request, job sidecar.Job, view gantt.View) {
	plan, err := gantt.Read(r.Context(), a.Hubs, job)
	switch {
	case err != nil && r.Context().Err() != nil:
		writeError(w, http.StatusServiceUnavailable, "the plan was not read within "+ganttTimeout.String()+": try again when the database is less busy")
		return
	case errors.Is(err, sidecar.ErrUnavailable):
		writeError(w, http.StatusServiceUnavailable, err.Error())
		return
	case err != nil:
		writeError(w, http.StatusConflict, err.Error())
		return
	}
	page, err := plan.Page(view)
	if err != nil {
		writeError(w, http.StatusNotFound, err.Error())
		return
	}
	var text bytes.Buffer
	if err := page.Write(&text); err != nil {
		writeError(w, http.StatusInternalServerError, err.Error())
		return
	}
	writePage(w, text.String())
}
