//go:build slow && unix

package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

const ganttJob = `
jobs:
  j:
    nodes: {label: N, key: k, duration: minutes, pinned: pin}
    conflicts: [{relationship: C, rule: before}, {shared: ON, at_most: copies}]
    write: {property: color}
`

// openChart follows the status page's link.
func openChart(t *testing.T, statusPage string) *tab {
	t.Helper()
	b := openTab(t, statusPage)
	b.follow("a.gantt")
	return b
}

// follow clicks a link, and waits until the page behind it has loaded.
func (b *tab) follow(selector string) {
	b.t.Helper()
	if _, err := chromedp.RunResponse(b.ctx, chromedp.Click(chromedp.CSS(selector))); err != nil {
		b.t.Fatal(err)
	}
}

func TestSlowGanttChartAsksForTheTokenAndKeepsNamesText(t *testing.T) {
	const hostile = `"><img src=x onerror="document.title='run'">`
	s := newSite(t)
	s.server.Must(t, `CREATE (saw:Machine {name: $hostile, copies: 1}), (ovens:Machine {number: 7, copies: 2}),
		(a:N {k: $hostile, minutes: 30, color: 1, pin: 1})-[:C]->(b:N {k: 'b', minutes: 60, color: 31})-[:C]->(:N {k: 'cool', minutes: 10, color: 91}),
		(c:N {k: 'c', minutes: 50, color: 11})-[:C]->(d:N {k: 'd', minutes: 20, color: 61}), (:N {k: 'new'})-[:ON]->(saw),
		(a)-[:ON]->(saw), (d)-[:ON]->(saw), (b)-[:ON]->(ovens), (c)-[:ON]->(ovens)`, neo4jtest.Params{"hostile": hostile})
	s.job(ganttJob)
	s.setenv("SSLD_TOKEN", "open-sesame")
	sidecar := s.spawn()
	status, _ := sidecar.http(http.MethodGet, "/jobs/j/gantt", "")
	equal(t, "without the token", status, http.StatusUnauthorized)

	// Chromium sends the password in an address only in answer to a challenge.
	b := openChart(t, strings.Replace(sidecar.url, "//", "//anyone:open-sesame@", 1))
	equal(t, "title", evaluate[string](b, "document.title"), "Gantt chart · j · ssld")
	equal(t, "rows", b.text(".row .name"), hostile+"|Machine 7|(on no hub)")
	equal(t, "lanes", b.text(".lane"), hostile+"d|c|b|cool")
	equal(t, "the pinned bar's tooltip", evaluate[string](b, `[...document.querySelectorAll('.bar.pinned')].map(bar => bar.title).join()`), hostile+"\nstart 1, last 30, pinned")
	equal(t, "note", b.text(".note"), "1 node has no color of this job, and is not shown.")
	equal(t, "images, scripts and other resources", evaluate[int](b, `document.images.length + document.scripts.length + performance.getEntriesByType('resource').length`), 0)
	equal(t, "each bar's start and length, as drawn", evaluate[string](b, `[...document.querySelectorAll('.bar')].map(bar => {
		const box = bar.getBoundingClientRect(), axis = document.querySelector('.ticks').getBoundingClientRect()
		return [1 + 100 * (box.left - axis.left) / axis.width, 100 * box.width / axis.width].map(Math.round).join('+')
	}).join(' ')`), "1+30 61+20 11+50 31+60 91+10")
	equal(t, "the first bar with each bar's fill", evaluate[string](b,
		`[...document.querySelectorAll('.bar')].map(bar => getComputedStyle(bar).backgroundColor).map((fill, _, all) => all.indexOf(fill)).join()`), "0,1,1,0,0")
	b.screenshot("gantt-names")
	b.follow("header a")
	equal(t, "the way back", evaluate[string](b, "document.title"), "ssld")
}

func TestSlowGanttChartOfALargeShop(t *testing.T) {
	for _, test := range []struct {
		orders int
		parts  string
	}{{500, ""}, {5000, "Time, part 1 of 9: later"}} {
		t.Run(fmt.Sprint(20*test.orders, " operations"), func(t *testing.T) {
			s := newSite(t)
			s.cypher("UNWIND range(0, 19) AS number CREATE (:Machine {name: 'M' + toString(number), number: number, copies: 1})")
			s.server.Must(t, `MATCH (m:Machine) WITH m ORDER BY m.number WITH collect(m) AS machines
				UNWIND range(0, $orders - 1) AS order CALL (machines, order) {
					UNWIND range(0, 19) AS step WITH step, machines[(order + step) % 20] AS machine
					CREATE (n:N {k: toString(order) + '-' + toString(step), minutes: 1000 * (20 + (order * 31 + step * 17) % 41),
						color: 1 + 60000 * (order / 20 * 20 + step)})-[:ON]->(machine)
					WITH collect(n) AS steps UNWIND range(1, 19) AS i WITH steps[i - 1] AS a, steps[i] AS b CREATE (a)-[:C]->(b)
				} IN TRANSACTIONS OF 250 ROWS`, neo4jtest.Params{"orders": test.orders})
			s.job(ganttJob)
			b := openChart(t, s.spawn().url)
			t.Log(evaluate[string](b, `JSON.stringify(performance.getEntriesByType('navigation')[0], ['responseStart', 'duration', 'decodedBodySize'])`))
			equal(t, "parts", b.text(".parts"), test.parts)
			equal(t, "bars", evaluate[int](b, `document.querySelectorAll('.bar').length`) <= 12_000, true)
			equal(t, "bars too narrow to point at", evaluate[int](b, `[...document.querySelectorAll('.bar')].filter(bar => bar.offsetWidth < 10).length`), 0)
			equal(t, "a row's name after scrolling", evaluate[string](b, `document.querySelector('.frame').scrollLeft = 5000,
				document.elementFromPoint(40, document.querySelectorAll('.row')[10].getBoundingClientRect().top + 9).textContent`), "M10")
			b.screenshot(fmt.Sprint("gantt-", test.orders))
			b.follow("a.zoom")
			equal(t, "fits", evaluate[bool](b, `document.querySelector('.frame').scrollWidth <= innerWidth`), true)
			b.screenshot(fmt.Sprint("gantt-fit-", test.orders))
		})
	}
}

func TestSlowJobShopExampleAsAChartAndInBrowser(t *testing.T) {
	s := siteWith(t, neo4jtest.Browser)
	if err := s.server.RunScript(t.Context(), root+"/examples/jobshop/data.cypher"); err != nil {
		t.Fatal(err)
	}
	s.job(read(t, "examples/jobshop/ssld.yaml"))
	s.ssld("run", "shop").exits(0)
	chart := openChart(t, s.spawn().url)
	equal(t, "rows", chart.text(".row .name"), "center|drill|lathe|mill|paint booth|saw|welder")
	equal(t, "lanes and bars", evaluate[string](chart, `['.lane', '.bar'].map(kind => document.querySelectorAll(kind).length).join()`), "7,53")
	chart.do(chromedp.EmulateViewport(1280, 560))
	chart.keepPicture("gantt", chromedp.CaptureScreenshot())
	chart.review("gantt-example")

	b := openBrowser(t, s.server)
	blocks := slices.DeleteFunc(codeBlock.FindAllStringSubmatch(read(t, "examples/jobshop/README.md"), -1), func(block []string) bool { return block[1] != "cypher" })
	b.enter(blocks[0][2])
	b.await(`document.querySelector('[data-testid=frame]')?.textContent.includes('A1 at ')`)
	b.screenshot("jobshop-sequences")
	b.enter(blocks[1][2])
	b.await(`document.querySelectorAll('circle.b-outline').length === 13 + 7`)
	b.screenshotGraph("jobshop-orders")
}
