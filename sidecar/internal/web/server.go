// Package web is the HTTP API of ssld serve, as schemas/openapi.yaml describes it.
package web

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"time"

	"github.com/ssld/ssld/schemas"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/service"
)

// requestTimeout bounds the work of one request, and so its calls to the database.
const requestTimeout = 10 * time.Second

// Service is what the handlers need of the running sidecar.
type Service interface {
	Ready() error
	Jobs() []service.JobStatus
	Job(name string) (sidecar.Job, error)
	Submit(ctx context.Context, job sidecar.Job, fields map[string]sidecar.Value) (id string, err error)
}

// API holds what the handlers use.
type API struct {
	Service Service
	History sidecar.History
	Plans   sidecar.Store
	Metrics http.Handler
	// Token, if set, is what a client must show to trigger a run or view a plan. Without one, only a Loopback listener
	// allows those, and only to local requests.
	Token    sidecar.Secret
	Loopback bool
	// ReadToken, if set, opens the views alone, and LinkSecret signs the links to agendas.
	ReadToken, LinkSecret sidecar.Secret
	// Hosts are the further names under which the open routes show keys and errors.
	Hosts Hosts
	Log   *slog.Logger
	// BrowserQuery returns the Cypher that shows a job's nodes.
	BrowserQuery func(sidecar.Job) string
}

// routes maps each pattern to its handler. A test holds it against the OpenAPI file. The reads that requests share end with ctx.
func (a *API) routes(ctx context.Context) map[string]http.HandlerFunc {
	routes := map[string]http.HandlerFunc{
		"GET /{$}":              a.statusPage,
		"GET /style.grass":      a.styleSheet,
		"OPTIONS /style.grass":  a.allowStyleSheet,
		"GET /healthz":          func(w http.ResponseWriter, _ *http.Request) { writeText(w, "text/plain", "ok\n") },
		"GET /readyz":           a.ready,
		"GET /metrics":          a.Metrics.ServeHTTP,
		"GET /openapi.yaml":     func(w http.ResponseWriter, _ *http.Request) { writeText(w, "application/yaml", schemas.OpenAPI) },
		"GET /jobs":             a.listJobs,
		"GET /jobs/{name}/runs": a.listRuns,
	}
	for pattern, handler := range routes {
		routes[pattern] = within(requestTimeout, checkQuery(access{}, handler))
	}
	routes["POST /jobs/{name}/runs"] = within(requestTimeout, a.guard(triggering, checkQuery(triggering, a.trigger)))
	v := newViewer(ctx, a)
	routes["POST /jobs/{name}/drafts/{draft}/publish"] = within(requestTimeout, a.guard(publishing, checkQuery(publishing, a.serveView(v.publish))))
	for name, form := range agendaForms {
		routes["GET /jobs/{name}/"+name] = within(requestTimeout, v.serveAgenda(form))
	}
	for name, view := range v.views() {
		routes["GET /jobs/{name}/"+name] = within(viewTimeout, a.guard(viewing, checkQuery(viewing, a.serveView(view))))
	}
	return routes
}

func within(timeout time.Duration, next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), timeout)
		defer cancel()
		next(w, r.WithContext(ctx))
	}
}

// Server returns a server with bounds on the size and the time of every request.
func (a *API) Server() *http.Server {
	mux := http.NewServeMux()
	serving, stop := context.WithCancel(context.Background())
	for pattern, handler := range a.routes(serving) {
		mux.Handle(pattern, handler)
	}
	server := &http.Server{
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("X-Content-Type-Options", "nosniff")
			w.Header().Set("Cache-Control", "no-store")
			// A page whose own name has been pointed at 127.0.0.1 counts as the same origin, but still sends that name.
			if a.Loopback && a.Token == "" && !a.Hosts.knows(r.Host) {
				writeError(w, http.StatusForbidden, "use localhost or a loopback address as the host, or set a token or --trusted-host")
				return
			}
			mux.ServeHTTP(w, r)
		}),
		ReadHeaderTimeout: 5 * time.Second, ReadTimeout: requestTimeout, WriteTimeout: 2 * requestTimeout, IdleTimeout: time.Minute,
		MaxHeaderBytes: 16 << 10,
		ErrorLog:       slog.NewLogLogger(a.Log.Handler(), slog.LevelWarn),
	}
	server.RegisterOnShutdown(stop)
	return server
}

func (a *API) ready(w http.ResponseWriter, r *http.Request) {
	if err := a.Service.Ready(); err != nil {
		writeError(w, http.StatusServiceUnavailable, a.audienceOf(r).reason(err))
		return
	}
	writeText(w, "text/plain", "ok\n")
}

// A write fails only if the client has gone, and then there is nobody to tell.

func writeText(w http.ResponseWriter, mediaType, text string) {
	w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
	_, _ = io.WriteString(w, text)
}

func writeJSON[Body any](w http.ResponseWriter, status int, body Body) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body)
}

func writeError(w http.ResponseWriter, status int, message string) {
	writeJSON(w, status, map[string]string{"error": message})
}
