package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/gantt"
)

func (v *viewer) showGantt(visit *visit) error {
	if !visit.Job.HasDurations() {
		return notFound("this job has no Gantt chart: that needs nodes.duration, or a duration under assign, in the job file")
	}
	part, err := parseGanttView(visit.query)
	if err != nil {
		return err
	}
	plan, err := share(visit, v.charts, func(ctx context.Context, job sidecar.Job) (*gantt.Plan, error) {
		return gantt.Read(ctx, visit.store, job)
	})
	if err != nil {
		return err
	}
	var found findings
	checked, faulty := plan.Len() <= smallNodes && visit.lastRun.Conflicts <= smallConflicts, map[sidecar.Identity]bool{}
	if checked {
		found, err = v.check(visit)
		checked = err == nil // the page of the check says why not
	}
	for _, fault := range found.faults {
		for _, name := range fault.Nodes {
			faulty[name.Identity()] = true
		}
	}
	page, err := plan.Page(part, faulty)
	if err != nil {
		return notFound("%v", err)
	}
	page.Frame, page.Tab, page.Faults, page.Unchecked = visit.Frame, "gantt", found.FaultCount, !checked
	writePage(visit.w, http.StatusOK, gantt.Template, page)
	return nil
}

func parseGanttView(query url.Values) (gantt.View, error) {
	rows, rowsErr := strconv.Atoi(cmp.Or(query.Get("rows"), "1"))
	part, partErr := strconv.Atoi(cmp.Or(query.Get("part"), "1"))
	fit, fitErr := strconv.ParseBool(cmp.Or(query.Get("fit"), "false"))
	if errors.Join(rowsErr, partErr, fitErr) != nil || rows < 1 || part < 1 {
		return gantt.View{}, badRequest("rows and part must be whole numbers from 1, and fit must be true or false")
	}
	return gantt.View{Rows: rows, Part: part, Fit: fit, Find: strings.TrimSpace(query.Get("find"))}, nil
}
