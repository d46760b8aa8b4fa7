package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	webhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

const hookSecret, hookPath = "whsec_dGhpcyBrZXkgc2lnbnMgb25seSB0ZXN0cw==", "/T0/hidden-part"

// A receiver is a server that verifies and keeps each notice that it is sent.
type receiver struct {
	*httptest.Server
	folder string

	mutex sync.Mutex
	posts []post
	// answers has what to do with the next posts. After those, each is accepted.
	answers []http.HandlerFunc
}

type post struct {
	ID, Type, Text, body string
	accepted             bool
}

func (s *site) newReceiver(answers ...http.HandlerFunc) *receiver {
	s.t.Helper()
	hook := &receiver{folder: s.t.TempDir(), answers: answers}
	verifier, err := webhooks.NewWebhook(hookSecret)
	hook.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		p := post{ID: r.Header.Get("webhook-id"), body: string(body)}
		if verifier.Verify(body, r.Header) != nil || json.Unmarshal(body, &p) != nil || r.URL.Path != hookPath {
			s.t.Errorf("got %s %s with %v and %s", r.Method, r.URL, r.Header, body)
		}
		hook.mutex.Lock()
		answer := func(http.ResponseWriter, *http.Request) {}
		if p.accepted = len(hook.answers) == 0; !p.accepted {
			answer, hook.answers = hook.answers[0], hook.answers[1:]
		}
		hook.posts = append(hook.posts, p)
		hook.mutex.Unlock()
		answer(w, r)
	}))
	hook.Config.SetKeepAlivesEnabled(false)
	s.t.Cleanup(hook.Close)
	for name, text := range map[string]string{"secret": hookSecret, "address" + hook.port(): hook.URL + hookPath} {
		if err != nil || os.WriteFile(filepath.Join(hook.folder, name), []byte(text+"\n"), 0o600) != nil {
			s.t.Fatal("the receiver's files cannot be made:", err)
		}
	}
	return hook
}

func (hook *receiver) port() string { return hook.URL[strings.LastIndex(hook.URL, ":")+1:] }

// entry returns the receiver for a job file, with more keys.
func (hook *receiver) entry(more string) string {
	return fmt.Sprintf("{url_file: %s/address%s, secret_file: %[1]s/secret%[3]s}", hook.folder, hook.port(), more)
}

func (hook *receiver) setting() string { return "notify: [" + hook.entry("") + "]\n" }

func (hook *receiver) received() []post {
	hook.mutex.Lock()
	defer hook.mutex.Unlock()
	return slices.Clone(hook.posts)
}

// types lists those of the notices that it has accepted, each once.
func (hook *receiver) types() string {
	var types, ids []string
	for _, p := range hook.received() {
		if p.accepted && !slices.Contains(ids, p.ID) {
			types, ids = append(types, p.Type), append(ids, p.ID)
		}
	}
	return fmt.Sprint(types)
}

func TestANoticeOutlastsAReceiverThatFailsAndNoneHoldsUpAnother(t *testing.T) {
	s := newSite(t)
	s.graph("<!channel|@all`&")
	s.graph("a>b")
	release := make(chan struct{})
	failing := s.newReceiver(func(w http.ResponseWriter, _ *http.Request) { http.Error(w, hookPath, http.StatusBadGateway) })
	moved := s.newReceiver(func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/elsewhere", http.StatusFound) })
	hanging := s.newReceiver(func(http.ResponseWriter, *http.Request) {
		<-release
		panic(http.ErrAbortHandler)
	})
	chat := s.newReceiver()
	s.run("--mode", "repair") // which is from before the setting
	s.job("poll_interval: 20ms" + baseJob + fmt.Sprintf("    notify: [%s, %s, %s, %s]", failing.entry(""), moved.entry(""), hanging.entry(""),
		chat.entry(", format: slack, events: [plan.written]")))
	s.cypher("MATCH (n:N) WHERE n.k STARTS WITH '<' SET n.k = '<!channel> @all`&' REMOVE n.color")
	s.run("--mode", "repair")
	r := s.serve()
	eventually(t, "the chat has its notice, and a receiver hangs", func() bool { return len(chat.received()) == 1 && len(hanging.received()) == 1 })
	equal(t, "the line", chat.received()[0].Text, "ssld: job `j` has a new plan. Nodes that changed: 1, such as `&lt;!channel&gt; @all'&amp;` to `1`.")
	r.askForRun("")
	s.awaitAnswers()
	close(release)

	s.holds("NOT EXISTS { (:ColoringNotice) }")
	for _, hook := range []*receiver{failing, moved, hanging} {
		posts := hook.received()
		equal(t, "tries, and what was accepted", fmt.Sprint(len(posts), hook.types()), "2[plan.written]")
		equal(t, "the repeat", posts[1].ID+posts[1].body, posts[0].ID+posts[0].body)
	}
	r.shows("/metrics", `ssld_notice_failures_total{ssld_job="j"} 3`, `ssld_notices_waiting{ssld_job="j"} 0`)
	shown := r.log.String() + fmt.Sprint(s.cypher("MATCH (n) RETURN properties(n)"))
	for _, page := range []string{"/", "/jobs", "/jobs/j/runs", "/metrics"} {
		_, text := r.http(http.MethodGet, page, "")
		shown += text
	}
	for _, secret := range []string{"hidden-part", hookSecret[6:], failing.Listener.Addr().String(), hanging.Listener.Addr().String()} {
		equal(t, "shows "+secret, strings.Contains(shown, secret), false)
	}
}

func TestANoticeIsTriedAgainWithoutWaitingForAPoll(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	hook := s.newReceiver(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) })
	s.job("poll_interval: 10m" + baseJob + "    " + hook.setting())
	s.run()
	s.serve()
	eventually(t, "the second try is accepted", func() bool { return hook.types() == "[plan.written]" })
}

func TestAFailureAndItsRecoveryAreAnnounced(t *testing.T) {
	s := newSite(t)
	s.graph("a>b")
	s.store("a=1 b=2")
	hook := s.newReceiver()
	s.job("poll_interval: 20ms" + baseJob + "    colors: {max: 2}\n    watch: 100ms\n    " + hook.setting())
	r := s.serve()
	s.graph("a>c b>c")
	r.shows("/jobs", `"state":"failing"`)
	s.cypher("MATCH (n:N {k: 'c'}) DETACH DELETE n")
	r.shows("/jobs", `"state":"ok"`)
	eventually(t, "both are announced", func() bool { return strings.HasSuffix(hook.types(), "run.failed job.recovered]") })
}

func TestABadReceiverIsRefusedWithoutItsAddress(t *testing.T) {
	s := newSite(t)
	hook := s.newReceiver()
	for entry, want := range map[string]string{
		"{url: 'hooks.example/hidden-part'}": "expected an address", "{url: 'https://x.example/hidden-part', url_file: f}": "either url or url_file",
		"{url: 'https://x.example/hidden-part', events: [plan.wrote]}": "plan.written", "{url_file: missing}": "read the address file",
		"{url_file: 'https://x.example/hidden-part'}": "the address itself", "{url: 'https://x.example', secret_file: whsec_AAAABBBBCCCCDDDDhidden-part}": "the secret itself",
		"{url_file: " + hook.folder + "/secret}": "expected an address", "'https://x.example/hidden-part'": "a mapping with url",
		"{url: 'https://x.example', secret_file: " + hook.folder + "/address" + hook.port() + "}": "expected whsec_",
	} {
		s.job(baseJob + "    notify: [" + entry + "]")
		printed := s.ssld("serve", "--listen", "127.0.0.1:0").exits(2, "ssld.yaml:8", want).stderr
		equal(t, "a secret in "+printed, strings.Contains(printed, "hidden-part") || strings.Contains(printed, hookSecret[6:]), false)
	}
}
