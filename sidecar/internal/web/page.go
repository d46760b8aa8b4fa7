package web

import (
	"bytes"
	"context"
	"encoding/base64"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/chart"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/service"
	"github.com/ssld/ssld/sidecar/internal/style"
)

const shownRuns, shownMoves = 10, 20

type pageView struct {
	// Trouble says why the database cannot be read.
	Trouble  string
	StyleURL string
	Jobs     []jobView
}

type jobView struct {
	service.JobStatus
	// Cause is as much of the condition's as the reader may see.
	Cause  string
	Ending Ending
	Frame  layout.Frame
	Query  string
	// Views is where the addresses of the job's views begin.
	Views string
	Runs  []runRow
	// Plan is the latest run that vouched for the whole plan, and Plot is of the latest search for one.
	Plan    *sidecar.Run
	Classes []classView
	Plot    template.URL
	// PlotsPenalty says that the plot is of the penalty, and not of the colors.
	PlotsPenalty bool
}

type classView struct {
	sidecar.Class
	Name, Address string
	Fill          string
	Percent       int
}

func (a *API) statusPage(w http.ResponseWriter, r *http.Request) {
	// Out of the box, Browser loads a sheet from the host localhost, but not from its address.
	host := strings.Replace(r.Host, "127.0.0.1:", "localhost:", 1)
	who, trouble := a.audienceOf(r), service.Outage(a.Service.Ready())
	view := pageView{StyleURL: "http://" + host + "/style.grass"}
	for _, status := range a.Service.Jobs() {
		job := jobView{JobStatus: status, Query: a.BrowserQuery(status.Job), Views: "jobs/" + url.PathEscape(status.Job.Name) + "/"}
		if trouble == nil {
			trouble = a.addRuns(r.Context(), &job, who)
		}
		job.Cause, job.Frame.Job = who.reason(status.Condition.Cause), status.Job
		job.Ending = endingOf(status.Job, status.Palette, status.Colors, status.Highest, status.End)
		view.Jobs = append(view.Jobs, job)
	}
	view.Trouble = who.reason(trouble)
	w.Header().Set("Refresh", "60")
	writePage(w, http.StatusOK, statusPage, view)
}

func (a *API) addRuns(ctx context.Context, view *jobView, who audience) error {
	runs, err := a.History.Runs(ctx, view.Job.Name, sidecar.DefaultHistory, shownMoves)
	if err != nil {
		return err
	}
	view.Runs = newRunRows(view.Job, view.Palette, who.redactRuns(runs[:min(len(runs), shownRuns)]))
	runs = slices.DeleteFunc(slices.Clone(runs), func(run sidecar.Run) bool { return !run.LeftValidPlan() })
	if len(runs) == 0 {
		return nil
	}
	view.Plan = &runs[0]
	largest := 1
	for _, class := range view.Plan.Classes {
		largest = max(largest, class.Size)
	}
	for _, class := range view.Plan.Classes {
		color, _ := view.Palette.Color(class.Color)
		view.Classes = append(view.Classes, classView{
			class, view.Palette.Describe(view.Job, class.Color), view.Views + colorAddress(class.Color), style.FillOf(view.Job, view.Palette, color).String(), 100 * class.Size / largest,
		})
	}
	// A repair has next to no trace, so the plot is of the latest run that searched, if there is one.
	searched := runs[max(slices.IndexFunc(runs, func(run sidecar.Run) bool {
		return len(run.Trace) > 0 && (run.Mode == sidecar.ModeOptimize || run.Changed == run.Nodes)
	}), 0)]
	var image bytes.Buffer
	view.PlotsPenalty = searched.Minimize == coloring.LeastPenalty
	plot := chart.Chart{Series: []chart.Series{{Name: "best so far", Trace: searched.Trace, End: searched.SolveTime}}, Bound: true, Penalty: view.PlotsPenalty}
	if err := plot.Draw(&image, "svg"); err != nil {
		return err
	}
	view.Plot = template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(image.Bytes()))
	return nil
}

// allowStyleSheet lets Neo4j Browser, which is served from another origin, read the sheet.
func (a *API) allowStyleSheet(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Access-Control-Allow-Origin", "*")
	w.Header().Set("Access-Control-Allow-Methods", http.MethodGet)
	w.Header().Set("Access-Control-Allow-Headers", "*")
	w.WriteHeader(http.StatusNoContent)
}

func (a *API) styleSheet(w http.ResponseWriter, _ *http.Request) {
	var jobs []sidecar.Job
	highest := style.DefaultColors
	for _, status := range a.Service.Jobs() {
		// The highest color of a job without labels, such as a shop in seconds, must not swell the others' rules.
		if jobs = append(append(jobs, status.Job), status.LabeledResources...); status.Job.Write.LabelPrefix != "" {
			highest = max(highest, status.Highest)
		}
	}
	w.Header().Set("Access-Control-Allow-Origin", "*")
	writeText(w, "text/plain", style.Sheet(jobs, highest))
}
