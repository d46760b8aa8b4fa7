package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// An access is a kind of request that not everyone may make.
type access struct {
	// action and advice complete the messages of a refusal.
	action, advice string
	// inBrowser lets a person give the token as a Basic password, and follow a link from another origin. Triggering allows
	// neither, since a browser sends such a password again by itself.
	inBrowser bool
	// reads marks what the read token opens too, and alone what must not lead to any other page.
	reads, alone bool
}

var (
	triggering = access{action: "trigger a run", advice: "as Authorization: Bearer TOKEN"}
	// viewing is for views of a whole plan, which show the user's data and cost the database a read.
	viewing = access{action: "load a plan", advice: "as Authorization: Bearer TOKEN, or as the password with any user name", inBrowser: true, reads: true}
	// publishing is for the form of a draft, which has a token of its own against a password that the browser sends by itself.
	publishing = access{action: "publish a draft", advice: "as the password with any user name", inBrowser: true}
	// linking is for a signed link, which passes no guard.
	linking = access{inBrowser: true, alone: true}
)

// guard refuses a request from another origin, one without the token, and any that is not local if there is no token.
func (a *API) guard(kind access, next http.HandlerFunc) http.HandlerFunc {
	origins := http.NewCrossOriginProtection()
	return func(w http.ResponseWriter, r *http.Request) {
		asPost := *r // since Check passes every GET
		asPost.Method = http.MethodPost
		err := a.admit(kind, r)
		if origins.Check(&asPost) != nil && (!kind.reads || !followsLink(r)) {
			err = refusal{http.StatusForbidden, "a web page from another origin cannot " + kind.action}
		}
		if err == nil {
			next(w, r)
			return
		}
		if statusOf(err) == http.StatusUnauthorized {
			if kind.inBrowser {
				w.Header().Add("WWW-Authenticate", `Basic realm="ssld", charset="UTF-8"`)
			}
			w.Header().Add("WWW-Authenticate", "Bearer")
		}
		kind.fail(w, r, err)
	}
}

// admit judges a request by its token, or without one by where it comes from.
func (a *API) admit(kind access, r *http.Request) error {
	switch {
	case a.showsToken(kind, r):
		return nil
	case matches(viewing.token(r), a.ReadToken):
		return refusal{http.StatusForbidden, "the read token cannot " + kind.action + ": that needs the one in SSLD_TOKEN or --token-file"}
	case a.Token != "" || kind.reads && a.ReadToken != "":
		return refusal{http.StatusUnauthorized, "send the sidecar's token " + kind.advice}
	case !a.Loopback:
		return refusal{http.StatusForbidden, "this sidecar listens beyond loopback and has no token: set SSLD_TOKEN or --token-file"}
	case a.ReadToken != "" || a.LinkSecret != "": // which say that others reach it, perhaps through a proxy that cannot be told
		return refusal{http.StatusForbidden, "this sidecar is open to readers and has no token of its own: set SSLD_TOKEN or --token-file"}
	case !isLocal(r):
		return refusal{http.StatusForbidden, "this request came through a proxy, and the sidecar has no token: set SSLD_TOKEN or --token-file"}
	}
	return nil
}

func (a *API) showsToken(kind access, r *http.Request) bool {
	return matches(kind.token(r), a.Token) || kind.reads && matches(kind.token(r), a.ReadToken)
}

// matches is false for a token that is not set.
func matches(shown string, token sidecar.Secret) bool {
	got, want := sha256.Sum256([]byte(shown)), sha256.Sum256([]byte(token))
	return token != "" && subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

// fail answers with an error, unless it is nil: a person with a page, and a program with JSON.
func (kind access) fail(w http.ResponseWriter, r *http.Request, err error) {
	if err == nil {
		return
	}
	status := statusOf(err)
	if !kind.inBrowser || !strings.Contains(r.Header.Get("Accept"), "text/html") {
		writeError(w, status, err.Error())
		return
	}
	page := errorView{Title: http.StatusText(status), Message: err.Error(), Alone: kind.alone}
	if page.Misdirected = status == http.StatusBadRequest || status == http.StatusNotFound; status == http.StatusConflict {
		page.Title = "The graph does not fit the job"
	}
	if r.PathValue("draft") != "" {
		page.Up = "../../"
	}
	writePage(w, status, errorPage, page)
}

// token returns "" if the request shows none in a way that is allowed.
func (kind access) token(r *http.Request) string {
	if _, password, isBasic := r.BasicAuth(); isBasic && kind.inBrowser {
		return password
	}
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return token
	}
	return ""
}

// followsLink reports whether a person has opened the address as a page of its own, which the linking page cannot read.
func followsLink(r *http.Request) bool {
	return r.Header.Get("Sec-Fetch-Dest") == "document" && r.Header.Get("Sec-Fetch-User") == "?1"
}
