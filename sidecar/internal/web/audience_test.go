package web

import (
	"context"
	"errors"
	"log/slog"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/metrics"
	"github.com/ssld/ssld/sidecar/internal/service"
	"github.com/ssld/ssld/sidecar/storetest"
)

var forwardingHeaders = []string{
	"Forwarded: for=192.0.2.7", "Via: 1.1 proxy", "X-Forwarded-For: 192.0.2.7", "x-forwarded-for: 127.0.0.1", "X-Forwarded-For: ",
	"X-Forwarded-Host: localhost", "X-Forwarded-Proto: https", "X-Forwarded-Port: 443", "X-Forwarded-Server: proxy", "X-Forwarded: for=192.0.2.7",
	"X-Real-IP: 192.0.2.7", "X-Client-IP: 192.0.2.7", "True-Client-IP: 192.0.2.7", "CF-Connecting-IP: 192.0.2.7",
	"X-Original-Forwarded-For: 192.0.2.7", "X-Envoy-External-Address: 192.0.2.7",
}

func TestAForwardedRequestIsNotLocal(t *testing.T) {
	for _, header := range forwardingHeaders {
		exchange{request: trigger, header: header, status: 403}.play(t)
		exchange{request: trigger, token: "secret", header: header + "\nAuthorization: Bearer secret", status: 202}.play(t)
		exchange{request: "GET /healthz", header: header, status: 200}.play(t)
		for name := range newViewer(t.Context(), nil).views() {
			exchange{request: "GET /jobs/shop/" + name, header: header, status: 403}.play(t)
		}
	}
}

// A troubled sidecar has the same message wherever it can have one, and has moved the node LAW101.
type troubled struct {
	fake
	message string
}

func (s *troubled) Jobs() []service.JobStatus {
	heldUp := service.Condition{State: service.StateHeldUp, Reason: "The job is held up.", Cause: errors.New(s.message)}
	return []service.JobStatus{{Job: exams, HeldUp: heldUp.Cause, Condition: heldUp}}
}

func (s *troubled) Runs(context.Context, string, int, int) ([]sidecar.Run, error) {
	moves := []sidecar.Move{{Node: sidecar.ValueOf("LAW101"), To: sidecar.ValueOf(int64(1))}}
	return []sidecar.Run{
		{Status: sidecar.StatusInfeasible, Error: s.message, Fallback: s.message}, {Status: sidecar.StatusDryRun, Changed: 1, Moves: moves},
	}, s.down
}

func (s *troubled) ReadMoves(context.Context, string, string, int, int) (sidecar.Run, int, bool, error) {
	return sidecar.Run{Error: s.message}, 0, true, nil
}

func (s *troubled) get(api API, path, headers string) string {
	api.Service, api.History, api.Plans, api.Metrics, api.Log = s, s, smallStore{readers: s}, metrics.New().Handler(s), slog.Default()
	api.BrowserQuery = func(sidecar.Job) string { return "RETURN 1" }
	response := httptest.NewRecorder()
	api.Server().Handler.ServeHTTP(response, exchange{request: "GET " + path, header: headers}.httpRequest())
	return response.Body.String()
}

// openPages returns all that the open routes give, both with the database and without it.
func openPages(api API, message, headers string) (all string) {
	for _, down := range []error{nil, errors.New(message)} {
		for _, path := range []string{"/", "/readyz", "/metrics", "/style.grass", "/jobs", "/jobs/exams/runs"} {
			all += (&troubled{fake{down: down}, message}).get(api, path, headers)
		}
	}
	return all
}

func requireDetails(t *testing.T, api API, headers string, want bool) {
	t.Helper()
	pages := openPages(api, "ART200 fits nowhere", headers)
	storetest.Mentions(t, pages, `"status":"infeasible"`, `"changed":1`, "1 moved", "held up")
	for _, detail := range []string{"LAW101", "ART200"} {
		if strings.Contains(pages, detail) != want {
			t.Errorf("with %q, showing %s should be %v", headers, detail, want)
		}
	}
}

func TestAForeignHostGetsNoKeysOrErrors(t *testing.T) {
	for _, api := range []API{{Token: "secret", Loopback: true}, {Token: "secret"}, {}} {
		for headers, want := range map[string]bool{
			"": true, "Host: [::1]:9474": true, "Host: 127.0.0.1": true,
			"Host: ssld.example": false, "Host: localhost.example:9474": false, "Host: 192.0.2.7:9474": false,
			"X-Forwarded-For: 192.0.2.7": false, "X-Forwarded-Host: localhost": false,
			"Host: ssld.example\nAuthorization: Bearer wrong":  false,
			"Host: ssld.example\nAuthorization: Bearer ":       false,
			"Host: ssld.example\nAuthorization: Bearer secret": api.Token != "",
			"Host: ssld.example\n" + basic("anyone:secret"):    api.Token != "",
		} {
			requireDetails(t, api, headers, want)
		}
	}
}

// The messages are as releases have stored them.
func TestOpenRoutesNameNoSharedNode(t *testing.T) {
	const start, student = "no plan exists", "S4711"
	for _, rest := range []string{
		`. The shared node (:Student {id: "S4711"}) with elementId "4:a:7" has 9 nodes on it`,
		`. The shared node (:Student:Guest) with elementId "4:S4711:7" has 9 nodes on it`,
		`. Those nodes are on the shared node ({name: "}) S4711"}) with elementId "4:a:7" (conflicts[0])`,
		`: "a" is on the shared node () with elementId "4:S4711:7", whose seats is 0`,
		`. The rules involved: conflicts[0] (shared SITS, at_most on (:Student {id: "S1"}), (:Student {id: "S4711"}))`,
		`; the largest shared node is (:Student {name: "line` + "\n" + `S4711 cut sho}) with elementId "4:a:7", with 9 nodes`,
		`: the shared node (:ColoringClub {name: "S4711"}) with elementId "4:a:7" has seats = "S4711"`,
	} {
		for _, headers := range []string{"", "Authorization: Bearer secret"} {
			if pages := openPages(API{Token: "secret"}, start+rest, headers); strings.Contains(pages, student) || !strings.Contains(pages, start) {
				t.Errorf("the open routes should have %q and not %q, of: %s", start, student, rest)
			}
		}
		storetest.Mentions(t, (&troubled{message: start + rest}).get(API{Loopback: true}, "/jobs/exams/moves?run=r", ""), student)
	}
	for _, message := range []string{
		"conflicts[0].query: Text cannot be parsed to a Date\n\"S4711\"\nCorrect the job's Cypher; ssld validate checks it without running it",
		"nodes: cannot compare S4711 (Neo.DatabaseError.General.UnknownError)",
	} {
		if strings.Contains(openPages(API{Loopback: true}, message, ""), student) {
			t.Errorf("the open routes pass on what the server quoted in: %s", message)
		}
	}
	const ours = "the whole plan is stored if (:ColoringRun {id: 'r'}) says written"
	storetest.Mentions(t, openPages(API{Loopback: true}, ours, ""), ours)
}

func TestAListedHostGetsKeysAndErrors(t *testing.T) {
	hosts, err := ParseHosts([]string{"SSLD.example", "192.0.2.7", "2001:db8::1"})
	if err != nil {
		t.Fatal(err)
	}
	for headers, want := range map[string]bool{
		"Host: ssld.Example.:8443": true, "Host: 192.0.2.7:9474": true, "Host: [2001:db8::1]:9474": true, "Host: ssld.example\nVia: 1.1 proxy": true,
		"X-Forwarded-Host: ssld.example": true, `Forwarded: for=192.0.2.9;Host="ssld.example:443"`: true,
		"Host: a.ssld.example": false, "Host: rebound.example\nX-Forwarded-Host: ssld.example": false,
		"X-Forwarded-Host: ssld.example, other.example": false, "Host: ssld.example\nForwarded: host=other.example": false,
	} {
		requireDetails(t, API{Token: "secret", Loopback: true, Hosts: hosts}, headers, want)
	}
	withoutToken := API{Loopback: true, Hosts: hosts}
	requireDetails(t, withoutToken, "Host: ssld.example", true)
	storetest.Mentions(t, (&troubled{}).get(withoutToken, "/jobs/shop/plan", "Host: ssld.example"), "has no token")
	for _, name := range []string{"", "*", "*.example", "https://ssld.example", "ssld.example:443", "ssld.example/", "[::1]:80"} {
		_, err := ParseHosts([]string{name})
		storetest.Mentions(t, err, "is no host name")
	}
}

func TestTheDatabaseIsUpWhileItIsPrepared(t *testing.T) {
	starting, api := &troubled{fake: fake{down: service.ErrPreparing}}, API{Loopback: true}
	storetest.Mentions(t, starting.get(api, "/readyz", ""), "planning the statements")
	storetest.Mentions(t, starting.get(api, "/metrics", ""), "ssld_database_up 1")
}
