package web

import (
	"cmp"
	"context"
	"strings"
	"testing"

	"github.com/ssld/ssld/adapters/memory"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

// colorless takes its colors from nodes that do not exist.
var colorless = sidecar.Job{Name: "colorless", Nodes: shop.Nodes, Write: shop.Write, Colors: sidecar.Colors{Nodes: &sidecar.ColorNodes{Label: "Slot", Key: "name"}}}

var seated = sidecar.Job{
	Name: "seated", Nodes: sidecar.Nodes{Label: "Operation"}, Write: shop.Write, Time: &sidecar.Timing{}, Colors: sidecar.Colors{Values: []sidecar.Value{sidecar.ValueOf("a")}},
	Assign: map[string]sidecar.Assign{"room": {Write: sidecar.ResourceWrite{Write: shop.Write}}}, Agendas: map[string]string{"Room": "name"},
}

func (f *fake) Agenda(context.Context) (sidecar.Agenda, error) { return sidecar.Agenda{}, f.down }

func (f *fake) Drafts(context.Context, string) ([]sidecar.Draft, error) {
	return []sidecar.Draft{{Run: sidecar.Run{ID: "1", Draft: "x"}}}, f.down
}

func (f *fake) ReadDraft(context.Context, string, string) (*sidecar.WholePlan, error) {
	return &sidecar.WholePlan{}, f.down
}

func (f *fake) ReadOwnPlan(context.Context, sidecar.Job, string, []sidecar.Value) (*sidecar.OwnPlan, error) {
	f.reads++
	return &sidecar.OwnPlan{}, f.down
}

func agendaExchanges() (all []exchange) {
	for name := range agendaForms {
		request := "GET /jobs/seated/" + name + "?key=A&label="
		all = append(all,
			exchange{request: request + "Room", status: 200},
			exchange{request: request, status: 400},
			exchange{request: request + "Room", token: "secret", status: 401},
			exchange{request: request + "Room&signature=", status: 403},
			exchange{request: request + "Room", header: crossSite, status: 403},
			exchange{request: request + "Student", status: 404},
			exchange{request: request + "Room", down: true, status: 503},
		)
	}
	return all
}

func publishExchanges() []exchange {
	const request, asForm = "POST /jobs/shop/drafts/x/publish", "Content-Type: application/x-www-form-urlencoded\n"
	operator := asForm + basic("anyone:secret")
	form := func(id string) string {
		return "id=" + id + "&form_token=" + (&viewer{API: &API{Token: "secret"}}).formToken("shop", id)
	}
	return []exchange{
		{request: request, body: form("1"), token: "secret", header: operator, status: 303},
		{request: request + "?dry_run=true", body: form("1"), token: "secret", header: operator, status: 400},
		{request: request, body: form("1"), token: "secret", header: asForm, status: 401},
		{request: request, body: form("1"), token: "secret", header: operator + "\n" + crossSite + byAClick, status: 403},
		{request: request, body: form("1"), header: asForm, status: 403},
		{request: request, body: form("2"), token: "secret", header: operator, status: 404},
		{request: request, body: form("1"), token: "secret", header: operator, down: true, status: 503},
	}
}

// graph counts a read. Its one node has the ID 0.
func (f *fake) graph() *memory.Store {
	f.reads++
	store := &memory.Store{}
	store.Create([]string{"Operation"}, memory.Properties{"start": sidecar.ValueOf(int64(2)), "minutes": sidecar.ValueOf(int64(3)), "text": sidecar.ValueOf("long")})
	return store
}

func (f *fake) Verify(context.Context, sidecar.Job) ([]string, error) { return nil, nil }

func (f *fake) Read(ctx context.Context, job sidecar.Job) (*sidecar.Snapshot, error) {
	return f.graph().Read(ctx, job)
}

func (f *fake) ReadWithHubs(ctx context.Context, job sidecar.Job, types []string) (*sidecar.Snapshot, []sidecar.HubNode, error) {
	return f.graph().ReadWithHubs(ctx, job, types)
}

func (f *fake) ReadPlan(ctx context.Context, job sidecar.Job) (*sidecar.StoredPlan, error) {
	return f.graph().ReadPlan(ctx, job)
}

func (f *fake) ReadMoves(context.Context, string, string, int, int) (sidecar.Run, int, bool, error) {
	f.reads++
	return sidecar.Run{}, 0, true, nil
}

// viewExchanges holds every view to the same guard.
func viewExchanges() (all []exchange) {
	for name := range newViewer(context.Background(), nil).views() {
		path := "/" + strings.NewReplacer("{draft}", "x", "{view}", "plan").Replace(name) + "?" + map[string]string{"node": `key="0"`, "moves": "run=r"}[name]
		request := "GET /jobs/" + cmp.Or(map[string]string{"grid": "seated"}[name], "shop") + path
		all = append(all,
			exchange{request: request, status: 200},
			exchange{request: request, token: "secret", public: true, header: basic("anyone:secret"), status: 200},
			exchange{request: request + "&page=0", status: 400},
			exchange{request: request + "&newer_than=noon", status: 400},
			exchange{request: request, token: "secret", status: 401},
			exchange{request: request, token: "secret", header: basic("anyone:wrong"), status: 401},
			exchange{request: request, public: true, status: 403},
			exchange{request: request, header: crossSite, status: 403},
			exchange{request: "GET /jobs/other" + path, status: 404},
			exchange{request: request, down: true, status: 503},
		)
		if name != "history" && name != "moves" && name != "drafts" {
			all = append(all, exchange{request: "GET /jobs/colorless" + path, status: 409})
		}
	}
	return append(all, exchange{request: "GET /jobs/shop/nodes?q=0", status: 303})
}

func TestAPersonIsRefusedWithAPage(t *testing.T) {
	const accept = "Accept: text/html,*/*"
	response, _ := exchange{request: "GET /jobs/shop/node?key=<b>", header: accept, status: 404}.play(t)
	storetest.Mentions(t, response.Body, "<!doctype html>", "&lt;b&gt;")
	response, _ = exchange{request: "GET /jobs/shop/plan", header: accept, public: true, status: 403}.play(t)
	storetest.Mentions(t, response.Body, "<!doctype html>", "set SSLD_TOKEN")
	response, _ = exchange{request: trigger, header: accept, public: true, status: 403}.play(t)
	storetest.Equal(t, "a trigger's refusal is JSON", "true", strings.HasPrefix(response.Body.String(), "{"))
}

func TestMovesHaveBothKeyAndNode(t *testing.T) {
	response, _ := exchange{request: "GET /jobs/exams/runs", status: 200}.play(t)
	storetest.Mentions(t, response.Body, `"moves":[{"node":"a","from":null,"to":1,"key":"a"}]`)
}
