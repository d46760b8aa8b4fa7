package web

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// ignoredHeader lists the parameters of a query that had no effect on the answer.
const ignoredHeader = "Ssld-Ignored-Parameters"

// listParameter is the one parameter that may have several values.
const listParameter = "changed_keys"

// parameters lists what each route under /jobs reads from the query. A test holds it against the OpenAPI file. The other
// routes have only one answer, and refuse no query, so that a probe or a scrape cannot fail over one.
var parameters = map[string][]string{
	"GET /jobs":                 {},
	"GET /jobs/{name}/runs":     {"limit"},
	"POST /jobs/{name}/runs":    {listParameter},
	"GET /jobs/{name}/plan":     {"page", "newer_than"},
	"GET /jobs/{name}/plan.csv": {"newer_than"},
	"GET /jobs/{name}/nodes":    {"q", "color", "uncolored", "page", "newer_than"},
	"GET /jobs/{name}/node":     {"key", "newer_than"},
	"GET /jobs/{name}/check":    {"newer_than"},
	"GET /jobs/{name}/history":  {"page", "newer_than"},
	"GET /jobs/{name}/moves":    {"run", "page", "newer_than"},
	"GET /jobs/{name}/gantt":    {"rows", "part", "find", "fit", "newer_than"},
	"GET /jobs/{name}/grid":     {"page", "newer_than"},
	"GET /jobs/{name}/drafts":   {},

	"GET /jobs/{name}/drafts/{draft}/{view}":   {"q", "color", "uncolored", "key", "rows", "part", "fit", "find", "page", "newer_than"},
	"POST /jobs/{name}/drafts/{draft}/publish": {},

	"GET /jobs/{name}/agenda":     agendaParameters,
	"GET /jobs/{name}/agenda.csv": agendaParameters,
	"GET /jobs/{name}/agenda.ics": agendaParameters,
}

var agendaParameters = []string{"label", "key", "version", "signature"}

const (
	onlyTheStoredPlan = "Only the stored plan is kept, and moves?run=ID lists what a run changed"
	inTheBody         = "Give it in the JSON body of POST /jobs/{name}/runs"
)

// misplaced has the advice for names that are easily taken for a parameter of any route.
var misplaced = map[string]string{
	"run": onlyTheStoredPlan, "run_id": onlyTheStoredPlan, "mode": inTheBody, "dry_run": inTheBody, "budget": inTheBody,
	"draft_name": inTheBody, "draft_id": inTheBody, "draft": "The pages of a draft are under /jobs/{name}/drafts/{draft}/, such as diff and plan",
}

// checkQuery refuses a query that asks for something which the route would not do. Any other parameter that the route does
// not read, such as one that defeats a cache, is only named in a header.
func checkQuery(kind access, next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ignored, err := ignoredParameters(r.Pattern, r.URL.RawQuery)
		if err != nil {
			kind.fail(w, r, badRequest(err.Error()))
			return
		}
		if len(ignored) > 0 {
			w.Header().Set(ignoredHeader, strings.Join(ignored, ", "))
		}
		next(w, r)
	}
}

// ignoredParameters takes the query apart itself, since url.URL.Query drops what it cannot decode. The names that it
// returns are escaped as in a query.
func ignoredParameters(route, query string) ([]string, error) {
	taken, refuses := parameters[route]
	values, ignored := map[string]string{}, map[string]bool{}
	for pair := range strings.SplitSeq(query, "&") {
		rawName, _, _ := strings.Cut(pair, "=")
		name, _ := url.QueryUnescape(rawName)
		if !slices.Contains(taken, name) {
			if err := checkUnread(name, taken); refuses && err != nil {
				return nil, err
			} else if name != "" {
				ignored[url.QueryEscape(name)] = true
			}
			continue
		}
		decoded, err := url.ParseQuery(pair)
		if err != nil {
			return nil, fmt.Errorf("the value of %s cannot be read: in an address, write %% as %%25 and ; as %%3B", name)
		}
		if earlier, repeated := values[name]; repeated && earlier != decoded.Get(name) && name != listParameter {
			return nil, fmt.Errorf("%s is given more than once, with different values: give it once", name)
		}
		values[name] = decoded.Get(name)
	}
	return slices.Sorted(maps.Keys(ignored)), nil
}

// checkUnread refuses a name that is misplaced, or is a misspelling of one that the route takes.
func checkUnread(name string, taken []string) error {
	const shortest = 5 // one edit turns a shorter name into other words, such as "q" into "t"
	for _, meant := range taken {
		if edits := suggest.Edits(name, meant); edits == 0 || edits == 1 && len(meant) >= shortest {
			return fmt.Errorf("this route does not take the parameter %q: did you mean %q?", name, meant)
		}
	}
	for known, advice := range misplaced {
		if suggest.Edits(name, known) == 0 {
			return fmt.Errorf("this route does not take the parameter %.80q. %s", name, advice)
		}
	}
	return nil
}
