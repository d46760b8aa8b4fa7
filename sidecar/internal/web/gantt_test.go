package web

import (
	"encoding/base64"
	"testing"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

var (
	shop       = sidecar.Job{Name: "shop", Nodes: sidecar.Nodes{Label: "Operation", Duration: "minutes"}, Write: sidecar.Write{Property: "start"}}
	brokenShop = sidecar.Job{Name: "broken", Nodes: sidecar.Nodes{Label: "Operation", Duration: "text"}, Write: shop.Write}
)

func basic(credentials string) string {
	return "Authorization: Basic " + base64.StdEncoding.EncodeToString([]byte(credentials))
}

const (
	viewChart = "GET /jobs/shop/gantt"
	crossSite = "Sec-Fetch-Site: cross-site\n"
	byAClick  = "Sec-Fetch-Dest: document\nSec-Fetch-User: ?1"
)

var ganttExchanges = []exchange{
	{request: viewChart, status: 200},
	{request: viewChart + "?rows=1&part=1&fit=true", status: 200},
	{request: viewChart, token: "secret", public: true, header: "Authorization: Bearer secret", status: 200},
	{request: viewChart, token: "se:cret", public: true, header: basic("anyone:se:cret"), status: 200},
	{request: viewChart, header: crossSite + byAClick, status: 200},
	{request: viewChart + "?part=0", status: 400},
	{request: viewChart + "?fit=maybe", status: 400},
	{request: viewChart, token: "secret", status: 401},
	{request: viewChart, token: "secret", header: basic("secret:"), status: 401},
	{request: viewChart, token: "secret", header: crossSite + byAClick, status: 401},
	{request: "GET /jobs/other/gantt", token: "secret", status: 401},
	{request: viewChart, public: true, header: basic(":"), status: 403},
	{request: viewChart, header: "Origin: http://localhost:7474", status: 403},
	{request: viewChart, header: crossSite + "Sec-Fetch-Dest: document", status: 403},
	{request: viewChart, header: crossSite + "Sec-Fetch-Dest: iframe\nSec-Fetch-User: ?1", status: 403},
	{request: viewChart, header: "Host: rebound.example:9474", status: 403},
	{request: viewChart + "?rows=2", status: 404},
	{request: "GET /jobs/exams/gantt", status: 404},
	{request: "GET /jobs/other/gantt", status: 404},
	{request: "GET /jobs/broken/gantt", status: 200},
	{request: viewChart, down: true, status: 503},

	{request: trigger, token: "secret", header: basic("anyone:secret"), status: 401},
	{request: trigger, header: crossSite + byAClick, status: 403},
}

func TestOnlyAViewAsksABrowserForThePassword(t *testing.T) {
	for request, want := range map[string]string{viewChart: `[Basic realm="ssld", charset="UTF-8" Bearer]`, trigger: "[Bearer]"} {
		response, _ := exchange{request: request, token: "secret", status: 401}.play(t)
		storetest.Equal(t, request, want, response.Header().Values("WWW-Authenticate"))
	}
}
