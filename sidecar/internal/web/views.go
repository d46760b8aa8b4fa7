package web

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/gantt"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/roster"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/service"
)

// viewTimeout takes the place of requestTimeout for a view, since its read grows with the user's graph.
const viewTimeout = time.Minute

// A viewer serves the views of a whole plan, and holds the reads that they share.
type viewer struct {
	*API
	rosters      *sharedReads[*roster.Roster]
	charts       *sharedReads[*gantt.Plan]
	runs         *sharedReads[runPart]
	graphs       *sharedReads[wholeGraph]
	audits       *sharedReads[findings]
	explanations *sharedReads[plan.NodeExplanation]
	drafts       *sharedReads[*run.Draft]
	comparisons  *sharedReads[comparison]
	agendaTurns  *turns
	// formKey signs the forms of a sidecar that has no token.
	formKey sidecar.Secret
}

func newViewer(ctx context.Context, api *API) *viewer {
	return &viewer{
		API: api, rosters: newSharedReads[*roster.Roster](ctx), charts: newSharedReads[*gantt.Plan](ctx), runs: newSharedReads[runPart](ctx),
		graphs: newSharedReads[wholeGraph](ctx), audits: newSharedReads[findings](ctx), explanations: newSharedReads[plan.NodeExplanation](ctx),
		drafts: newSharedReads[*run.Draft](ctx), comparisons: newSharedReads[comparison](ctx), agendaTurns: newTurns(),
		formKey: sidecar.Secret(rand.Text()),
	}
}

// A view answers a visit, unless it returns an error.
type view func(*visit) error

// views maps the last part of each address to its view.
func (v *viewer) views() map[string]view {
	views := v.planViews()
	maps.Copy(views, map[string]view{"history": v.showHistory, "moves": v.showMoves, "drafts": v.showDrafts, "drafts/{draft}/{view}": v.showOfDraft})
	return views
}

// planViews are those that a draft has too.
func (v *viewer) planViews() map[string]view {
	return map[string]view{
		"plan": v.showPlan, "plan.csv": v.downloadPlan, "grid": v.showGrid, "nodes": v.showNodes, "node": v.showNode, "check": v.showCheck, "gantt": v.showGantt,
	}
}

// A visit is one request for a view.
type visit struct {
	w       http.ResponseWriter
	request *http.Request
	query   url.Values
	layout.Frame
	// page counts from 1.
	page   int
	demand demand
	// lastRun is the zero Run if the job has none.
	lastRun sidecar.Run
	// status is the job's, and store shows the draft with the ID if there is one.
	status  service.JobStatus
	store   sidecar.Store
	draftID string
}

// A refusal is an error that is the request's own.
type refusal struct {
	status  int
	message string
}

func (r refusal) Error() string { return r.message }

func badRequest(message string) error { return refusal{http.StatusBadRequest, message} }

func notFound(format string, args ...any) error {
	return refusal{http.StatusNotFound, fmt.Sprintf(format, args...)}
}

func (a *API) serveView(show view) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		// Where the deadline cannot be moved, the server's own holds.
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(viewTimeout + requestTimeout))
		visit, err := a.newVisit(w, r)
		if err == nil {
			err = show(visit)
		}
		viewing.fail(w, r, err)
	}
}

func statusOf(err error) int {
	_, unknown := errors.AsType[*run.UnknownError](err)
	switch refused, ok := errors.AsType[refusal](err); {
	case ok:
		return refused.status
	case unknown || errors.Is(err, sidecar.ErrNoDraft):
		return http.StatusNotFound
	case errors.Is(err, sidecar.ErrUnavailable) || errors.Is(err, errStillReading) || errors.Is(err, context.DeadlineExceeded):
		return http.StatusServiceUnavailable
	}
	return http.StatusConflict // the graph does not fit the job
}

// demandUnchanged makes the visit's further reads those of the graph as it is, which a verdict on the plan must be.
func (v *visit) demandUnchanged() error {
	if v.demand.revision != "" {
		return nil
	}
	agenda, err := v.store.Agenda(v.request.Context())
	v.demand.revision = cmp.Or(agenda.Revision, run.NewID())
	return err
}

func (a *API) newVisit(w http.ResponseWriter, r *http.Request) (*visit, error) {
	job, err := a.Service.Job(r.PathValue("name"))
	if err != nil {
		return nil, notFound("%v", err)
	}
	v := &visit{w: w, request: r, query: r.URL.Query(), Frame: layout.Frame{Job: job}, demand: demand{job: job, asked: time.Now()}, store: a.Plans}
	for _, status := range a.Service.Jobs() {
		if status.Job.Name == job.Name {
			v.status, v.Job.Colors.FillOrder = status, status.Job.Colors.FillOrder
		}
	}
	page, pageErr := strconv.ParseInt(cmp.Or(v.query.Get("page"), "1"), 10, 32)
	newerThan, newerErr := strconv.ParseInt(cmp.Or(v.query.Get("newer_than"), "0"), 10, 64)
	if errors.Join(pageErr, newerErr) != nil || page < 1 {
		return nil, badRequest("page must be a whole number from 1, and newer_than a time in milliseconds since 1970")
	}
	v.page, v.demand.newerThan = int(page), time.UnixMilli(newerThan)
	v.query.Del("newer_than") // which the links on the page must not pass on
	runs, err := a.History.Runs(r.Context(), job.Name, 1, 0)
	if len(runs) > 0 {
		v.lastRun, v.demand.lastRun = runs[0], runs[0].ID
	}
	return v, err
}

// share returns a recent read of the visit's job, and notes its age for the page.
func share[Result any](v *visit, reads *sharedReads[Result], read func(context.Context, sidecar.Job) (Result, error)) (Result, error) {
	return sharePart(v, reads, "", read)
}

// sharePart is share for one of several parts of a job, each of which has reads of its own.
func sharePart[Result any](v *visit, reads *sharedReads[Result], part string, read func(context.Context, sidecar.Job) (Result, error)) (Result, error) {
	job := v.Job
	result, began, err := reads.get(v.request.Context(), strconv.Quote(job.Name)+v.draftID+part, v.demand, func(ctx context.Context) (Result, error) { return read(ctx, job) })
	if err == nil && (v.ReadAt.IsZero() || began.Before(v.ReadAt)) {
		v.ReadAt, v.ReadAgain = began, v.addressWith("newer_than", time.Now().UnixMilli())
	}
	return result, err
}

func (v *viewer) roster(visit *visit) (*roster.Roster, error) {
	return share(visit, v.rosters, func(ctx context.Context, job sidecar.Job) (*roster.Roster, error) {
		return roster.Read(ctx, visit.store, job)
	})
}

// addressWith returns the visit's own address with one parameter set.
func (v *visit) addressWith(name string, value int64) string {
	query := maps.Clone(v.query)
	query.Set(name, strconv.FormatInt(value, 10))
	return path.Base(v.request.URL.Path) + "?" + query.Encode()
}

// A pager says which part of a long list a page shows, and leads to the other parts.
type pager struct {
	// From and To count from 1, and include both ends.
	From, To, Total             int
	First, Previous, Next, Last string
}

// offset returns how many items come before the visit's page.
func (v *visit) offset(size int) int { return (v.page - 1) * size }

func (v *visit) pager(total, size int) (pager, error) {
	pages := max((total+size-1)/size, 1)
	if v.page > pages {
		return pager{}, notFound("this list has no page %d: it ends with page %d", v.page, pages)
	}
	p := pager{From: v.offset(size) + 1, To: min(v.page*size, total), Total: total}
	if v.page > 1 {
		p.First, p.Previous = v.addressWith("page", 1), v.addressWith("page", int64(v.page-1))
	}
	if v.page < pages {
		p.Next, p.Last = v.addressWith("page", int64(v.page+1)), v.addressWith("page", int64(pages))
	}
	return p, nil
}
