package e2e

import (
	"context"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/ssld/ssld/sidecar/internal/cli"
)

// eventually waits for a condition. Its limit only ends a test that has failed, and is no measure of speed.
func eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for giveUp := time.Now().Add(3 * time.Minute); !condition(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(giveUp) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// holds waits until a Cypher condition is true.
func (s *site) holds(condition string) {
	s.t.Helper()
	eventually(s.t, condition, func() bool { return s.cypher("RETURN " + condition)[0][0] == true })
}

func (s *site) request(properties string) { s.cypher("CREATE (:ColoringRequest {" + properties + "})") }

func (s *site) awaitAnswers() {
	s.t.Helper()
	s.holds("NOT EXISTS { (r:ColoringRequest) WHERE r.status IS NULL OR r.status = 'running' }")
}

func (s *site) runs() int { return s.count("MATCH (r:ColoringRun) RETURN count(r)") }

// hardGraph adds nodes whose optimum no search can prove, so that a solve uses its whole budget.
func (s *site) hardGraph() {
	s.cypher(`UNWIND range(1, 150) AS k CREATE (:N {k: toString(k), i: k})`)
	s.cypher(`MATCH (a:N), (b:N) WHERE a.i < b.i AND (a.i * a.i * 7919 + b.i * b.i * b.i * 104729 + a.i * b.i) % 1009 < 505 CREATE (a)-[:C]->(b)`)
}

// A replica is an ssld serve.
type replica struct {
	t   testing.TB
	log *output
	url string
	// stop asks it to end, and returns its exit code.
	stop   func() int
	hangup func()
}

var servingAt = regexp.MustCompile(`serving.*address\W+([\d.:]+)`)

func (r *replica) awaitListening() {
	r.t.Helper()
	r.t.Cleanup(func() {
		if r.t.Failed() {
			r.t.Log(r.log)
		}
	})
	eventually(r.t, "it listens", func() bool { return servingAt.MatchString(r.log.String()) })
	r.url = "http://" + servingAt.FindStringSubmatch(r.log.String())[1]
}

func (r *replica) awaitLog(text string) {
	r.t.Helper()
	eventually(r.t, "the log says "+text, func() bool { return strings.Contains(r.log.String(), text) })
}

// reload has the replica read its job file again, and waits until it has.
func (r *replica) reload() {
	r.t.Helper()
	reloads := func() int { return strings.Count(r.log.String(), "reloaded the job file") }
	before := reloads()
	r.hangup()
	eventually(r.t, "it has reloaded the job file", func() bool { return reloads() > before })
}

// serve starts a sidecar in this process. When the test ends, it must exit with 0 and leave no goroutine behind.
func (s *site) serve(args ...string) *replica {
	s.t.Helper()
	s.watchForLeaks.Do(func() {
		before := goleak.IgnoreCurrent()
		s.t.Cleanup(func() { goleak.VerifyNone(s.t, before) })
	})
	interrupt, subscribed, exited := make(chan struct{}), make(chan chan<- os.Signal, 1), make(chan int, 1)
	r := &replica{t: s.t, log: &output{}}
	a := wired(cli.App{Stdout: r.log, Stderr: r.log, Getenv: s.getenv, Interrupt: interrupt, OnHangup: func(c chan<- os.Signal) { subscribed <- c }})
	go func() {
		exited <- a.Execute(context.Background(), append([]string{"serve", "--config", s.config, "--listen", "127.0.0.1:0"}, args...))
	}()
	hangups := <-subscribed
	r.hangup = func() { hangups <- os.Interrupt }
	r.stop = sync.OnceValue(func() int {
		close(interrupt)
		return <-exited
	})
	s.t.Cleanup(func() {
		equal(s.t, "exit code", r.stop(), 0)
		if strings.Contains(r.log.String(), s.server.Password) && s.server.Password != "" {
			s.t.Error("the password is in the log")
		}
	})
	r.awaitListening()
	return r
}

func (r *replica) http(method, path, body string) (int, string) {
	r.t.Helper()
	return r.send(method, path, body)
}

// send makes a request with headers, given as names and values.
func (r *replica) send(method, path, body string, headers ...string) (int, string) {
	r.t.Helper()
	request, err := http.NewRequest(method, r.url+path, strings.NewReader(body))
	if err != nil {
		r.t.Fatal(err)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		r.t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		r.t.Fatal(err)
	}
	return response.StatusCode, string(text)
}

func (r *replica) askForRun(body string) {
	r.t.Helper()
	if status, answer := r.http(http.MethodPost, "/jobs/j/runs", body); status != http.StatusAccepted {
		r.t.Fatalf("got %d: %s", status, answer)
	}
}

// shows waits until a page has each of the texts.
func (r *replica) shows(path string, texts ...string) {
	r.t.Helper()
	for _, text := range texts {
		eventually(r.t, path+" shows "+text, func() bool {
			_, page := r.http(http.MethodGet, path, "")
			return strings.Contains(page, text)
		})
	}
}
