package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/ssld/ssld/schemas"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/metrics"
	"github.com/ssld/ssld/sidecar/internal/service"
)

// fake has one job, and fills in every field so that none escapes the comparison with the OpenAPI file.
type fake struct {
	sidecar.History
	sidecar.DraftStore
	sidecar.OwnerStore
	down      error
	submitted int
	reads     int
}

var exams = sidecar.Job{
	Name: "exams", Nodes: sidecar.Nodes{Label: "Exam"}, Write: sidecar.Write{Property: "slot"}, Mode: sidecar.ModeRepair,
	Schedule: "@daily", Timezone: "UTC", Watch: sidecar.Duration(time.Second),
}

func (f *fake) Ready() error { return f.down }

func (f *fake) Jobs() []service.JobStatus {
	return []service.JobStatus{{Job: exams, JobState: sidecar.JobState{LastSuccess: time.Now(), Penalties: &sidecar.PenaltySums{"spread": 1.5}}, NextRun: time.Now()}}
}

func (f *fake) Job(name string) (sidecar.Job, error) {
	for _, job := range []sidecar.Job{exams, shop, brokenShop, colorless, seated} {
		if job.Name == name {
			return job, nil
		}
	}
	return sidecar.Job{}, errors.New("unknown job")
}

func (f *fake) Submit(_ context.Context, _ sidecar.Job, fields map[string]sidecar.Value) (string, error) {
	if mode, _ := fields["mode"].Text(); mode == "fast" {
		return "", service.ErrBadRequest
	}
	if f.down == nil {
		f.submitted++
	}
	return "id", f.down
}

func (f *fake) Runs(context.Context, string, int, int) ([]sidecar.Run, error) {
	if f.submitted > 0 {
		return []sidecar.Run{{ID: "new", Publishes: "1"}}, nil
	}
	return []sidecar.Run{{
		Trigger: sidecar.TriggerWatch, Mode: sidecar.ModeUndo, Status: sidecar.StatusFailed, Error: "why", Minimize: "penalty",
		Scope: sidecar.ScopeLocal, Fallback: "why", Seed: new(uint64(7)),
		Penalties: sidecar.PenaltySums{"spread": 0},
		Moves:     []sidecar.Move{{Node: sidecar.ValueOf("a"), To: sidecar.ValueOf(int64(1))}},
	}}, f.down
}

// A smallStore has some readers, and too few nodes for an audit. Its other methods must not be called.
type smallStore struct {
	readers
	noStore
}

type readers interface {
	sidecar.Reader
	sidecar.PlanReader
	sidecar.HubReader
	sidecar.DraftStore
	sidecar.OwnerStore
	Agenda(context.Context) (sidecar.Agenda, error)
}

type noStore struct{ sidecar.Store }

func (smallStore) CountLabel(context.Context, sidecar.Job) (int, error) { return 0, nil }

type exchange struct {
	request, body, header string
	token                 sidecar.Secret
	public, down          bool
	status                int
}

const trigger = "POST /jobs/exams/runs"

var exchanges = []exchange{
	{request: "GET /healthz", down: true, status: 200},
	{request: "GET /readyz", status: 200},
	{request: "GET /readyz", down: true, status: 503},
	{request: "GET /", status: 200},
	{request: "GET /", down: true, status: 200},
	{request: "GET /style.grass", status: 200},
	{request: "OPTIONS /style.grass", status: 204},
	{request: "GET /metrics", status: 200},
	{request: "GET /openapi.yaml", status: 200},
	{request: "GET /jobs", token: "secret", public: true, header: "Host: ssld.example", status: 200},
	{request: "GET /jobs?run=r", status: 400},
	{request: "GET /jobs/exams/runs?limit=5", status: 200},
	{request: "GET /jobs/exams/runs?limit=x", status: 400},
	{request: "GET /jobs/other/runs", status: 404},
	{request: "GET /jobs/exams/runs", down: true, status: 503},

	{request: trigger, status: 202},
	{request: trigger, body: `{"mode": "repair", "dry_run": true, "budget": "1s"}`, status: 202},
	{request: trigger, token: "secret", public: true, header: "Authorization: Bearer secret", status: 202},
	{request: trigger, header: "Origin: http://localhost:9474", status: 202},
	{request: trigger, body: `{"dryrun!": true}`, status: 400},
	{request: trigger, body: `{"mode": "fast"}`, status: 400},
	{request: trigger, body: `{"mode": "repair", "changed_keys": [17, "a"]}`, status: 202},
	{request: trigger + "?changed_keys=17&changed_keys=a", status: 202},
	{request: trigger + "?changed_keys=17", body: `{"changed_keys": [18]}`, status: 400},
	{request: trigger, body: `{} {}`, status: 400},
	{request: trigger, token: "secret", status: 401},
	{request: trigger, token: "secret", header: "Authorization: Bearer secre", status: 401},
	{request: trigger, public: true, header: "Authorization: Bearer ", status: 403},
	{request: trigger, header: "Origin: http://localhost:7474", status: 403},
	{request: trigger, header: "Sec-Fetch-Site: cross-site", status: 403},
	{request: trigger, header: "Host: rebound.example:9474", status: 403},
	{request: "POST /jobs/other/runs", status: 404},
	{request: trigger, body: `{"mode": "` + strings.Repeat("x", maxBodyBytes) + `"}`, status: 413},
	{request: trigger, down: true, status: 503},
}

func (e exchange) httpRequest() *http.Request {
	method, path, _ := strings.Cut(e.request, " ")
	request := httptest.NewRequest(method, "http://localhost:9474"+path, strings.NewReader(e.body))
	for header := range strings.SplitSeq(e.header, "\n") {
		if name, value, _ := strings.Cut(header, ": "); name == "Host" {
			request.Host = value
		} else if name != "" {
			request.Header.Set(name, value)
		}
	}
	return request
}

// play returns the response, and the pattern of the route that the request is for.
func (e exchange) play(t *testing.T) (*httptest.ResponseRecorder, string) {
	t.Helper()
	state := &fake{}
	if e.down {
		state.down = sidecar.ErrUnavailable
	}
	api := &API{Service: state, History: state, Plans: smallStore{readers: state}, Metrics: metrics.New().Handler(state), Token: e.token, Loopback: !e.public, Log: slog.Default()}
	api.BrowserQuery = func(sidecar.Job) string { return "RETURN 1" }
	request := e.httpRequest()
	response := httptest.NewRecorder()
	api.Server().Handler.ServeHTTP(response, request)
	if response.Code != e.status || (state.submitted > 0) != (e.status == http.StatusAccepted || e.status == http.StatusSeeOther && e.body != "") {
		t.Errorf("%.200v: got %d and %d requests: %s", e, response.Code, state.submitted, response.Body)
	}
	if state.reads > 0 && (e.status == http.StatusUnauthorized || e.status == http.StatusForbidden) {
		t.Errorf("%.200v: the plan was read", e)
	}
	mux := http.NewServeMux()
	for pattern, handler := range api.routes(t.Context()) {
		mux.Handle(pattern, handler)
	}
	_, pattern := mux.Handler(request)
	return response, strings.TrimSuffix(pattern, "{$}")
}

// closed forbids properties that a schema does not list. The file leaves them open, for the sake of older clients.
func closed(node any) {
	if object, ok := node.(map[string]any); ok {
		for _, child := range object {
			closed(child)
		}
		if object["type"] == "object" && object["additionalProperties"] == nil { // a map has a schema for its values
			object["additionalProperties"] = false
		}
	}
}

func TestHandlersMatchTheOpenAPIFile(t *testing.T) {
	var spec struct {
		Paths map[string]map[string]struct {
			Responses map[string]struct {
				Ref string `yaml:"$ref"`
			}
		}
	}
	var document any
	if err := errors.Join(yaml.Unmarshal([]byte(schemas.OpenAPI), &spec), yaml.Unmarshal([]byte(schemas.OpenAPI), &document)); err != nil {
		t.Fatal(err)
	}
	closed(document)
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("api:", document); err != nil {
		t.Fatal(err)
	}
	documented, operations := map[string]string{}, []string{}
	for path, methods := range spec.Paths {
		for method, operation := range methods {
			operations = append(operations, strings.ToUpper(method)+" "+path)
			for status, response := range operation.Responses {
				if response.Ref == "" {
					response.Ref = fmt.Sprintf("#/paths/%s/%s/responses/%s", strings.ReplaceAll(path, "/", "~1"), method, status)
				}
				documented[fmt.Sprint(strings.ToUpper(method), " ", path, " ", status)] = response.Ref
			}
		}
	}
	for pattern := range (&API{Metrics: http.NotFoundHandler()}).routes(t.Context()) {
		if !slices.Contains(operations, strings.TrimSuffix(pattern, "{$}")) {
			t.Errorf("%s is not documented", pattern)
		}
	}

	unseen := maps.Clone(documented)
	for _, e := range slices.Concat(exchanges, ganttExchanges, viewExchanges(), agendaExchanges(), publishExchanges()) {
		response, pattern := e.play(t)
		key := fmt.Sprint(pattern, " ", response.Code)
		delete(unseen, key)
		if documented[key] == "" {
			t.Errorf("%s is not documented", key)
		} else if response.Header().Get("Content-Type") == "application/json" {
			body, err := jsonschema.UnmarshalJSON(response.Body)
			if err := errors.Join(err, compiler.MustCompile("api:"+documented[key]+"/content/application~1json/schema").Validate(body)); err != nil {
				t.Errorf("%s: %v", key, err)
			}
		}
	}
	if len(unseen) > 0 {
		t.Errorf("documented, but never produced: %v", slices.Sorted(maps.Keys(unseen)))
	}
}
