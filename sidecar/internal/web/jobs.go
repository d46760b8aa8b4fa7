package web

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/service"
)

const (
	defaultRuns, maxRuns = 20, 1000
	movesPerRun          = sidecar.ListedMoves
	maxBodyBytes         = 4 << 10
)

type jobBody struct {
	Name            string       `json:"name"`
	Label           string       `json:"label"`
	Property        string       `json:"property"`
	Mode            sidecar.Mode `json:"mode"`
	Schedule        string       `json:"schedule,omitempty"`
	Timezone        string       `json:"timezone,omitempty"`
	WatchSeconds    float64      `json:"watch_seconds,omitempty"`
	NextRun         time.Time    `json:"next_run,omitzero"`
	LastSuccess     time.Time    `json:"last_success,omitzero"`
	Colors          int          `json:"colors"`
	LowerBound      int          `json:"lower_bound"`
	Running         bool         `json:"running"`
	WaitingRequests int          `json:"waiting_requests"`
	penaltyFields
	State          service.State `json:"state"`
	Reason         string        `json:"reason"`
	Error          string        `json:"error,omitempty"`
	Since          time.Time     `json:"since,omitzero"`
	End            string        `json:"end,omitempty"`
	WaitingNotices int           `json:"waiting_notices"`
}

// penaltyFields are left out where there are no penalties, and not where they come to 0.
type penaltyFields struct {
	Penalty   *float64            `json:"penalty,omitempty"`
	Penalties sidecar.PenaltySums `json:"penalties,omitzero"`
}

func newPenaltyFields(sums sidecar.PenaltySums) penaltyFields {
	return penaltyFields{sums.TotalOrNil(), sums}
}

func (a *API) listJobs(w http.ResponseWriter, r *http.Request) {
	jobs := []jobBody{}
	for _, status := range a.Service.Jobs() {
		job, condition := status.Job, status.Condition
		jobs = append(jobs, jobBody{
			State: condition.State, Reason: condition.Reason, Error: a.audienceOf(r).reason(condition.Cause), Since: condition.Since,
			End: status.End.OrEmpty(), WaitingNotices: status.Notices.Count,
			Name: job.Name, Label: job.Nodes.Label, Property: job.Write.Property, Mode: job.Mode,
			Schedule: job.Schedule, Timezone: job.Timezone, WatchSeconds: time.Duration(job.Watch).Seconds(),
			NextRun: status.NextRun, LastSuccess: status.LastSuccess, Colors: status.Colors, LowerBound: status.LowerBound,
			Running: status.Running, WaitingRequests: status.Waiting, penaltyFields: newPenaltyFields(status.PenaltySums()),
		})
	}
	writeJSON(w, http.StatusOK, map[string][]jobBody{"jobs": jobs})
}

type runBody struct {
	ID           string             `json:"id"`
	Job          string             `json:"job"`
	Trigger      sidecar.Trigger    `json:"trigger"`
	Mode         sidecar.Mode       `json:"mode"`
	Status       sidecar.Status     `json:"status"`
	Scope        sidecar.Scope      `json:"scope,omitempty"`
	Fallback     string             `json:"fallback_reason,omitempty"`
	Seed         *uint64            `json:"seed,omitempty"`
	Route        string             `json:"route,omitempty"`
	Draft        string             `json:"draft,omitempty"`
	Held         bool               `json:"held,omitempty"`
	Restores     string             `json:"restores,omitempty"`
	Error        string             `json:"error,omitempty"`
	StartedAt    time.Time          `json:"started_at"`
	FinishedAt   time.Time          `json:"finished_at"`
	Nodes        int                `json:"nodes"`
	Conflicts    int                `json:"conflicts"`
	Colors       int                `json:"colors"`
	Highest      int                `json:"highest_color"`
	End          string             `json:"end,omitempty"`
	Minimize     coloring.Objective `json:"minimize,omitempty"`
	LowerBound   int                `json:"lower_bound"`
	Optimal      bool               `json:"optimal"`
	Changed      int                `json:"changed"`
	ReadSeconds  float64            `json:"read_seconds"`
	SolveSeconds float64            `json:"solve_seconds"`
	WriteSeconds float64            `json:"write_seconds"`
	Moves        []moveBody         `json:"moves,omitempty"`
	penaltyFields
}

// A moveBody names its node twice: as key, like the commands do, and as node for older clients.
type moveBody struct {
	sidecar.Move
	Key sidecar.Value `json:"key"`
}

func newMoveBodies(moves []sidecar.Move) (bodies []moveBody) {
	for _, move := range moves {
		bodies = append(bodies, moveBody{move, move.Node})
	}
	return bodies
}

// job answers for itself if the path names no job.
func (a *API) job(w http.ResponseWriter, name string) (sidecar.Job, bool) {
	job, err := a.Service.Job(name)
	if err != nil {
		writeError(w, http.StatusNotFound, err.Error())
	}
	return job, err == nil
}

func (a *API) listRuns(w http.ResponseWriter, r *http.Request) {
	job, found := a.job(w, r.PathValue("name"))
	if !found {
		return
	}
	limit := defaultRuns
	if query := r.URL.Query(); query.Has("limit") {
		if limit, _ = strconv.Atoi(query.Get("limit")); limit < 1 || limit > maxRuns {
			writeError(w, http.StatusBadRequest, "limit must be a whole number from 1 to "+strconv.Itoa(maxRuns))
			return
		}
	}
	who := a.audienceOf(r)
	stored, err := a.History.Runs(r.Context(), job.Name, limit, movesPerRun)
	if err != nil {
		writeError(w, http.StatusServiceUnavailable, who.reason(err))
		return
	}
	runs := []runBody{}
	for _, run := range who.redactRuns(stored) {
		runs = append(runs, runBody{
			ID: run.ID, Job: run.Job, Trigger: run.Trigger, Mode: run.Mode, Status: run.Status, Error: run.Error,
			Scope: run.Scope, Fallback: run.Fallback, Seed: run.Seed, Route: run.Route.Name, Draft: run.Draft, Held: run.Held, Restores: run.Restores,
			StartedAt: run.StartedAt, FinishedAt: run.FinishedAt, Nodes: run.Nodes, Conflicts: run.Conflicts,
			Colors: run.Colors, LowerBound: run.LowerBound, Optimal: run.Optimal, Changed: run.Changed, Moves: newMoveBodies(run.Moves),
			Highest: run.Highest, End: run.End.OrEmpty(), Minimize: run.Minimize, penaltyFields: newPenaltyFields(run.Penalties),
			ReadSeconds: run.ReadTime.Seconds(), SolveSeconds: run.SolveTime.Seconds(), WriteSeconds: run.WriteTime.Seconds(),
		})
	}
	writeJSON(w, http.StatusOK, map[string][]runBody{"runs": runs})
}

type triggerBody struct {
	Mode        bodyField `json:"mode"`
	DryRun      bodyField `json:"dry_run"`
	Budget      bodyField `json:"budget"`
	ChangedKeys bodyField `json:"changed_keys"`
	DraftName   bodyField `json:"draft_name"`
	DraftID     bodyField `json:"draft_id"`
}

// A bodyField refuses a second value, which encoding/json would put in place of the first.
type bodyField struct{ sidecar.Value }

func (f *bodyField) UnmarshalJSON(text []byte) error {
	var value sidecar.Value
	if err := value.UnmarshalJSON(text); err != nil {
		return err
	}
	if !f.IsNull() && !f.Equal(value) {
		return errors.New("a field is given more than once, with different values")
	}
	f.Value = value
	return nil
}

// trigger stores a request node, so that a run asked for over HTTP survives this replica like any other.
func (a *API) trigger(w http.ResponseWriter, r *http.Request) {
	job, found := a.job(w, r.PathValue("name"))
	if !found {
		return
	}
	var body triggerBody
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&body)
	if err == nil {
		if _, err = decoder.Token(); err == nil {
			err = errors.New("more follows the object")
		}
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		writeError(w, http.StatusRequestEntityTooLarge, "the body is larger than "+strconv.Itoa(maxBodyBytes)+" bytes")
		return
	} else if !errors.Is(err, io.EOF) {
		writeError(w, http.StatusBadRequest, "the body must be empty, or a JSON object with any of mode, dry_run, budget, changed_keys, draft_name and draft_id: "+err.Error())
		return
	}
	if texts := r.URL.Query()[listParameter]; texts != nil {
		if !body.ChangedKeys.IsNull() {
			writeError(w, http.StatusBadRequest, "changed_keys is both in the URL and in the body: give it in one of them")
			return
		}
		keys := make([]any, len(texts))
		for i, text := range texts {
			keys[i] = text
		}
		body.ChangedKeys.Value = sidecar.ValueOf(keys)
	}
	fields := map[string]sidecar.Value{}
	for name, field := range map[string]bodyField{
		"mode": body.Mode, "dryRun": body.DryRun, "budget": body.Budget, "changedKeys": body.ChangedKeys, "draftName": body.DraftName, "draftId": body.DraftID,
	} {
		if !field.IsNull() {
			fields[name] = field.Value
		}
	}
	switch id, err := a.Service.Submit(r.Context(), job, fields); {
	case errors.Is(err, service.ErrBadRequest):
		writeError(w, http.StatusBadRequest, err.Error())
	case err != nil:
		writeError(w, http.StatusServiceUnavailable, err.Error())
	default:
		writeJSON(w, http.StatusAccepted, map[string]string{"job": job.Name, "request_id": id})
	}
}
