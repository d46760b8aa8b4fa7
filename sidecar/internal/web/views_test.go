package web

import (
	"context"
	"fmt"
	"html"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ssld/ssld/adapters/memory"
	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/run"
	"github.com/ssld/ssld/sidecar/internal/service"
	"github.com/ssld/ssld/sidecar/storetest"
)

// A site serves the views of one job on a graph in memory.
type site struct {
	*testing.T
	*storetest.Graph
	Service
	store   *countingStore
	job     sidecar.Job
	handler http.Handler
}

type countingStore struct {
	*memory.Store
	wholeReads atomic.Int32
}

func (s *countingStore) Read(ctx context.Context, job sidecar.Job) (*sidecar.Snapshot, error) {
	s.wholeReads.Add(1)
	return s.Store.Read(ctx, job)
}

func newSite(t *testing.T, graph, settings string) *site {
	t.Helper()
	file, err := jobfile.Parse("ssld.yaml", []byte("jobs: {j: {nodes: {label: N, key: k, weight: size}, conflicts: [{relationship: C}], "+
		"write: {property: color}, allow_empty: true, attempts: 1, "+settings+"}}"))
	if err != nil {
		t.Fatal(err)
	}
	store := &countingStore{Store: &memory.Store{}}
	s := &site{T: t, Graph: storetest.NewGraph(t, store, graph), store: store, job: file.Jobs["j"]}
	s.handler = (&API{Service: s, History: store, Plans: store, Metrics: http.NotFoundHandler(), Loopback: true, Log: slog.Default()}).Server().Handler
	return s
}

func (s *site) Job(string) (sidecar.Job, error) { return s.job, nil }
func (s *site) Jobs() []service.JobStatus       { return []service.JobStatus{{Job: s.job}} }

func (s *site) run() (record sidecar.Run) {
	s.Helper()
	if err := run.WithLease(s.Context(), s.store, "j", time.Hour, func(ctx context.Context, lease sidecar.Lease) (err error) {
		record, err = run.Run(ctx, s.store.Store, run.Order{Job: s.job, Lease: &lease})
		return err
	}); err != nil {
		s.Fatal(err)
	}
	return record
}

func (s *site) get(address string, status int) *httptest.ResponseRecorder {
	s.Helper()
	response := httptest.NewRecorder()
	s.handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "http://localhost/jobs/j/"+address, nil))
	if response.Code != status {
		s.Fatalf("%s: got %d, want %d: %.2000s", address, response.Code, status, response.Body)
	}
	return response
}

var (
	markup = regexp.MustCompile(`(?s)<head>.*</head>|<[^>]*>`)
	href   = regexp.MustCompile(`href="([a-z][^":]*)"`)
)

// shows requires each of the texts among the words of a page.
func (s *site) shows(address string, texts ...string) {
	s.Helper()
	words := strings.Fields(html.UnescapeString(markup.ReplaceAllString(s.get(address, http.StatusOK).Body.String(), " ")))
	storetest.Mentions(s.T, strings.Join(words, " "), texts...)
}

func TestThePlanFromEmptyToBroken(t *testing.T) {
	s := newSite(t, "", "colors: {values: [Mon, Tue, Wed], capacity: 5, properties: {room: [A, B, C]}}, penalties: {near: {relationship: C, by_distance: [0, 7]}}")
	s.shows("plan", "The job has no nodes")
	s.shows("history", "has not run yet")
	s.Add("a>b c")
	s.shows("plan", "No plan is stored yet")
	s.shows("node?key=a", "color none", "It could take 3 colors")

	s.Edit("a='Mon' b='Tue' c='Mon' c.size=3")
	s.shows("plan", "Colors in use 2 of 3 Penalty 7 Rules all hold", "Mon A 2 4 of 5 a c Tue B 1 1 of 5 b Wed C 0 0 of 5 unused")
	s.shows("nodes?color=Mon", "room A Nodes 2 Load 4 of 5 After it Tue", "a Mon 1 c Mon 3")
	s.shows("node?key=b", "It could move to 1 other color Wed C penalty -7", "Mon A no", `"a" has color "Mon"`)
	s.shows("check", "The stored plan is valid", "a Mon b Tue 7 near")

	s.Edit("b='Mon' c='Sun'")
	s.shows("plan", "Rules 2 faults", "1 node has no color of this job")
	s.shows("nodes?uncolored=true", `c "Sun" , which is no color`)
	s.shows("check", `"a" and "b" conflict, and both have color "Mon" a b`)
	s.shows("node?key=b", "It breaks a rule where it is now")
	s.get("nodes?color=Sun", http.StatusNotFound)

	s.Edit("c.size='big'")
	s.shows("plan", "Rules 3 faults", "c has a value that no run accepts", `"c" has size = "big"`, "Mon A 2 2 of 5 a b")
}

func TestEveryLinkLeadsToAPageWhateverTheKeysHold(t *testing.T) {
	s := newSite(t, "a>b", "colors: {values: ['<i>', '1', 'x&y=/#']}")
	keys := []any{"<script>", "=1+1", "../..", ".", "a/b?c#d&e=%2F+", `"a"`, "two\nlines", "", " a", "17", int64(17), 2.5}
	for _, key := range keys {
		s.Relate(s.Create([]string{"N"}, memory.Properties{"k": sidecar.ValueOf(key)}), "C", s.ID("a"), nil)
	}
	s.run()
	seen, titles := map[string]bool{"plan": true}, map[string]bool{}
	for queue := []string{"plan"}; len(queue) > 0; queue = queue[1:] {
		page := s.get(queue[0], http.StatusOK).Body.String()
		if strings.HasPrefix(queue[0], "node?") {
			titles[regexp.MustCompile(`<title>.*</title>`).FindString(page)] = true
		}
		if queue[0] != "plan.csv" && (strings.Contains(page, "<script>") || strings.Contains(page, "<i>")) {
			t.Errorf("%s has a user's text as HTML", queue[0])
		}
		for _, link := range href.FindAllStringSubmatch(page, -1) {
			if address := html.UnescapeString(link[1]); !seen[address] && !strings.Contains(address, "newer_than") {
				seen[address], queue = true, append(queue, address)
			}
		}
	}
	storetest.Equal(t, "nodes with a page and a title of their own", fmt.Sprint(2+len(keys)), len(titles))
	storetest.Equal(t, "a search with one match", "node?key=%22%3D1%2B1%22", s.get("nodes?q=%3D1", http.StatusSeeOther).Header().Get("Location"))
	s.shows("nodes?q=17", "2 nodes", `"17"`)
	s.shows("nodes?q=nothing", "0 nodes")
	download := s.get("plan.csv", http.StatusOK)
	storetest.Mentions(t, download.Body, "key,color,previous,planned\n2.5,", "\n'=1+1,", "\n\"two\nlines\",")
	storetest.Equal(t, "its name", "attachment; filename=j-plan.csv", download.Header().Get("Content-Disposition"))
}

func TestALargePlanIsPagedAndNeverReadWhole(t *testing.T) {
	const nodes = smallNodes + 1000
	s := newSite(t, "", "")
	create := func(k int64) string { return s.Create([]string{"N"}, memory.Properties{"k": sidecar.ValueOf(k)}) }
	for k := range int64(nodes / 2) {
		s.Relate(create(2*k), "C", create(2*k+1), nil)
	}
	run := s.run()
	s.shows("plan", "Nodes 6,000 Colors in use 2 Rules check them", "and 2,990 more")
	s.shows("nodes?color=2&page=15", "2,801 to 3,000 of 3,000")
	s.get("nodes?color=2&page=16", http.StatusNotFound)
	s.shows("nodes?q=99", "114 nodes")
	s.shows("node?key=99", "It could move to 1 other color", "99 and 98 must")
	s.shows("history", "6,000 moves")
	s.shows("moves?page=30&run="+run.ID, "5,801 to 6,000 of 6,000", "5999 none")
	s.get("moves?page=31&run="+run.ID, http.StatusNotFound)
	s.get("moves?run=other", http.StatusNotFound)
	storetest.Equal(t, "lines of the download", fmt.Sprint(nodes+1), strings.Count(s.get("plan.csv", http.StatusOK).Body.String(), "\n"))
	storetest.Equal(t, "reads of the whole graph", "0", s.store.wholeReads.Load())

	s.job.Colors.Capacity = nodes / 2
	s.shows("node?key=99", "the load would be 3001")
	storetest.Equal(t, "reads of the whole graph for a capacity", "1", s.store.wholeReads.Load())
}

func TestPagesShowAMaxGap(t *testing.T) {
	s := newSite(t, "a>b", "colors: {max: 9}, penalties: {wait: {relationship: C, rule: before, max_gap: 1, weight: 7}}")
	s.job.Nodes.Duration, s.job.Conflicts[0].Rule, s.job.Conflicts[0].MaxGap = "d", coloring.Before, sidecar.ValueOf(int64(2))
	s.Edit("a=1 a.d=2 b=6")
	s.shows("check", "must be at most 2 apart (conflicts.0)", "Penalty 7 wait 7 100%")
	s.shows("node?key=b", "It could move to 2 other colors 3 penalty -7 4 penalty 0", "too far apart")
	s.shows("gantt", "a b")
	s.shows("moves?run="+s.run().ID, "Penalties after the run wait 0 0%")
	s.shows("plan", "Rules all hold", "wait 0 0%")
}
