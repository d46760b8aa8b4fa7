//go:build slow && unix

package e2e

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// requireAccessible runs axe-core on the page, and fails for each serious or critical finding.
func (b *tab) requireAccessible(name string) {
	b.t.Helper()
	script, err := os.ReadFile(os.Getenv("SSLD_AXE"))
	if err != nil {
		b.t.Fatal("SSLD_AXE must name axe.min.js, as it does under make test-faults:", err)
	}
	evaluate[bool](b, string(script)+`;window.found = undefined; axe.run({preload: false, resultTypes: ['violations']}).then(r => window.found = r.violations
		.filter(v => ['serious', 'critical'].includes(v.impact)).map(v => v.id + ': ' + v.nodes[0].html + v.nodes[0].failureSummary).join('\n'), e => window.found = '' + e), true`)
	b.await("window.found !== undefined")
	if found := evaluate[string](b, "window.found"); found != "" {
		b.t.Errorf("%s: %s", name, found)
	}
}

func (b *tab) open(address string) {
	b.t.Helper()
	b.do(chromedp.Navigate(address))
}

func (b *tab) mentions(selector string, texts ...string) {
	b.t.Helper()
	for _, text := range texts {
		if got := b.text(selector); !strings.Contains(got, text) {
			b.t.Fatalf("%s has %.2000q, want %q in it", selector, got, text)
		}
	}
}

// tabTo presses the tab key until an element has the focus.
func (b *tab) tabTo(selector string) {
	b.t.Helper()
	for presses := 0; !evaluate[bool](b, fmt.Sprintf("document.activeElement.matches(%q)", selector)); presses++ {
		if b.do(chromedp.KeyEvent(kb.Tab)); presses == 40 {
			b.t.Fatal("the keyboard does not reach", selector)
		}
	}
}

// pressEnter waits for the page that this leads to.
func (b *tab) pressEnter() {
	b.t.Helper()
	if _, err := chromedp.RunResponse(b.ctx, chromedp.KeyEvent(kb.Enter)); err != nil {
		b.t.Fatal(err)
	}
}

// tap touches the middle of an element.
func (b *tab) tap(selector string) {
	b.t.Helper()
	at := evaluate[[]float64](b, fmt.Sprintf(`(e => { e.scrollIntoView({block: 'center', inline: 'center'}); const r = e.getBoundingClientRect()
		return [r.x + r.width / 2, r.y + r.height / 2] })(document.querySelector(%q))`, selector))
	for _, event := range []input.DispatchTouchEventParams{{Type: "touchStart", TouchPoints: []*input.TouchPoint{{X: at[0], Y: at[1]}}}, {Type: "touchEnd", TouchPoints: []*input.TouchPoint{}}} {
		if _, err := chromedp.Call(b.ctx, input.DispatchTouchEvent, event); err != nil {
			b.t.Fatal(err)
		}
	}
}

func (b *tab) asPrinted() {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(1050, 700))
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"}); err != nil {
		b.t.Fatal(err)
	}
}

func TestSlowThePagesTellTheTruthAboutAJob(t *testing.T) {
	s, _ := promisedSite(t)
	job := promisedJob + "timezone: Asia/Kolkata\n    approve_above: 0\n"
	s.job(job)
	sidecar := s.spawn()
	b := openTab(t, sidecar.url)
	requireState := func(state string, texts ...string) {
		t.Helper()
		sidecar.shows("/jobs", `"state":"`+state+`"`)
		sidecar.shows("/metrics", `ssld_job_state{ssld_job="j",state="`+state+`"} 1`)
		b.open(sidecar.url)
		b.mentions(".state", append(texts, state)...)
	}
	requireState("ok", "IST")
	fill := func() string {
		_, sheet := sidecar.http("GET", "/style.grass", "")
		b.open(sidecar.url + "/jobs/j/nodes?color=2")
		return regexp.MustCompile(`node.At_2 .*`).FindString(sheet) + evaluate[string](b, "document.querySelector('.swatch').style.background")
	}
	s.holds("EXISTS { (j:ColoringJob) WHERE j.fills IS NOT NULL }")
	before := fill()
	s.cypher("CREATE (:Slot {number: 9, day: date('2099-01-01')}) WITH 1 AS once MATCH (s:Slot {number: 8}) DELETE s")
	sidecar.shows("/style.grass", "node.At_9")
	equal(t, "a slot's fill once an earlier one is added", fill(), before)

	s.cypher("MATCH (n:N {k: 'c'}) SET n.pin = 'soon'")
	s.ssld("run").exits(1)
	requireState("failing", `"c" has pin = "soon"`)
	b.requireAccessible("status")
	b.follow("a.plan")
	b.mentions(".bad-value", `"c" has pin = "soon"`)
	b.follow(".bad-value a")
	b.mentions("[role=alert]", "No run can plan it")
	s.cypher("MATCH (n:N {k: 'c'}) SET n.pin = 5")
	s.request("job: 'j', dryRun: true")
	s.awaitAnswers()
	requireState("failing")
	s.cypher("MATCH (n:N) REMOVE n.pin")
	requireState("ok")

	b.open(sidecar.url + "/jobs/j/check")
	b.mentions("h2", "is valid")
	s.cypher("MATCH (n:N {k: 'c'}) SET n.pin = 5")
	b.open(sidecar.url + "/jobs/j/check")
	b.mentions("h2", "1 fault")

	s.request("job: 'j', mode: 'repair'")
	requireState("waiting")
	b.follow("a.proposed")
	b.mentions(".moves", "1 (Sat 2 May 2099)", "5 (Wed 6 May 2099)")
	b.review("draft")
	b.follow(".tabs a[href=grid]")
	b.mentions("section:has(a[href='node?key=%22c%22']) h2", "Wednesday 6 May 2099")
	b.follow(".tabs a[href=diff]")
	b.tabTo(".publish button")
	b.pressEnter()
	b.mentions("main", "written", "publish", "5 (Wed 6 May 2099)")
	requireState("ok")

	s.job(job+"    watch: 30s", "approve_above: 0", "")
	s.cypher("MATCH (n:N) WHERE n.k IN ['a', 'b'] SET n.pin = 1")
	s.spawn().shows("/", "The watch has paused")
}

func TestSlowATransmittersPageSaysWhoInterferes(t *testing.T) {
	s := example(t, "frequencies")
	s.ssld("run", "--attempts", "3").exits(0)
	b := openTab(t, s.spawn().url+"/jobs/frequencies/check")
	b.follow(".costly-nodes .key")
	b.review("transmitter")
	equal(t, "those who interfere", b.text(".partners .key"), s.cypher(`MATCH (a:Transmitter {name: '` + b.text("h2 .key") + `'}), (b:Transmitter {mhz: a.mhz})
		WITH b, toInteger(point.distance(a.position, b.position)) AS km WHERE a <> b AND km < 50 WITH b ORDER BY km, b.name
		RETURN reduce(all = '', name IN collect(b.name) | all + CASE all WHEN '' THEN '' ELSE '|' END + name)`)[0][0].(string))
}

func TestSlowAShopOfTwoThousandOperationsByKeyboardTouchAndOnPaper(t *testing.T) {
	s := newSite(t)
	s.cypher(`UNWIND range(1, 40) AS i CREATE (m:Machine {name: 'M' + i}) WITH collect(m) AS machines
		UNWIND range(100, 499) AS order CALL (machines, order) {
			UNWIND range(1, 5) AS step WITH step, machines[(order * 7 + step * step * 3 + order / 40 * step) % 40] AS machine
			CREATE (n:N {k: 'W' + order + '-' + step, takes: 30 + 5 * ((order * 31 + step * 17) % 29), product: order % 3, pauses: true,
				due: CASE step WHEN 5 THEN date() + duration({days: order / 40 - 1}) END})-[:CAN]->(machine)
			WITH collect(n) AS steps UNWIND range(1, 4) AS i WITH steps[i - 1] AS a, steps[i] AS b CREATE (a)-[:C]->(b)
		}`)
	s.cypher("MATCH (n:N {k: 'W100-1'}) SET n.began = datetime() - duration('PT20M')")
	s.cypher("MATCH (n:N {k: 'W101-5'}) SET n.due = date() - duration('P2D')") // whether any other is late depends on the weekday
	s.job(`jobs:
  j:
    nodes: {label: N, key: k, duration: takes, started: began}
    conflicts: [{relationship: C, rule: before}]
    assign: {machine: {nodes: {label: Machine, key: name}, options: CAN, changeover: {by: product, time: 15m}, write: {property: machine}}}
    timezone: Europe/Berlin
    time: {step: 5m, open: ["Mon-Fri 06:00-22:00"], pause: pauses}
    penalties: {late: {late: due}}
    write: {property: color, end: end}
    budget: 2s`)
	s.run()
	sidecar := s.spawn()
	b := openChart(t, sidecar.url)
	b.keepPicture("gantt-2000", chromedp.CaptureScreenshot())
	late := s.count("MATCH (n:N) WHERE n.due IS NOT NULL WITH n WHERE n.end > datetime({date: n.due + duration('P1D'), timezone: 'Europe/Berlin'}) RETURN count(n)")
	equal(t, "bars, those of late orders, and alerts", fmt.Sprint(b.count(".bar"), b.count(".bar.late"), b.count("[role=alert]")), fmt.Sprint(2000, 5*late, 0))
	equal(t, "work in the first window, on any day of the week", evaluate[bool](b,
		`[...document.querySelectorAll('.bar:not(.started)')].some(bar => (r => r.left > 0 && r.left < innerWidth / 2)(bar.getBoundingClientRect()))`), true)
	b.mentions(".legend", "closed", "changeover", "now", "has started", "of a late order")

	b.tabTo(".find input")
	b.do(chromedp.KeyEvent("w250"))
	b.pressEnter()
	b.mentions(".orders", "W250-1 to W250-5")
	equal(t, "orders shown", b.count(".orders tbody tr"), 1)
	b.tabTo(".bar")
	equal(t, "details without a mouse", evaluate[bool](b, `getComputedStyle(document.activeElement, '::before').content.includes('start')`), true)
	b.keepPicture("gantt-order", chromedp.CaptureScreenshot())
	b.review("gantt-order")

	s.cypher("MATCH (a:N {k: 'W250-1'}), (b:N {k: 'W250-2'}) SET b.color = a.color")
	b.do(chromedp.EmulateViewport(375, 700, chromedp.EmulateTouch))
	b.open(sidecar.url + "/jobs/j/gantt?find=W250-2")
	b.mentions("[role=alert]", "This plan is broken")
	b.tap(".bar.faulty[title^=W250-2]")
	b.await("document.title.startsWith('W250-2') && document.readyState === 'complete'")

	b.open(sidecar.url + "/jobs/j/gantt?find=M7")
	equal(t, "rows", b.text(".row .name"), "M7")
	b.open(sidecar.url + "/jobs/j/gantt")
	b.asPrinted()
	equal(t, "pixels that paper would cut off", evaluate[int](b, `(f => f.scrollWidth - f.clientWidth + f.scrollHeight - f.clientHeight)(document.querySelector('.frame'))`), 0)
	b.keepPicture("gantt-printed", chromedp.CaptureScreenshot())
}

func TestSlowATimetableOfTwoThousandExamsAsAGridAndAnAgenda(t *testing.T) {
	s := newSite(t)
	defer s.cypher("DROP CONSTRAINT ssld_revision_id IF EXISTS")
	s.cypher(`UNWIND range(0, 44) AS i WITH i, localdatetime({year: 2099, month: 6, day: 1 + i / 3, hour: 9 + i % 3 * 3}) AS start
		CREATE (:Slot {number: i + 1, start: start, end: start + duration('PT2H')})`)
	s.cypher("UNWIND range(1, 50) AS i CREATE (:Room {name: 'R' + i})")
	s.cypher(`UNWIND range(1000, 2999) AS i CREATE (n:N {k: 'EX' + i}) WITH collect(n) AS exams UNWIND range(1, 1000) AS number CREATE (s:Student {number: number})
		WITH s, exams UNWIND range(1, 5) AS i WITH s, exams[(s.number * i * 37 + i * 401) % 2000] AS exam CREATE (s)-[:SITS {active: true}]->(exam)`)
	s.job(agendaJob, "attempts: 5", "budget: 2s")
	s.run()
	sidecar := s.spawn()
	b := openTab(t, sidecar.url)
	b.follow("a.grid")
	b.keepPicture("timetable-2000", chromedp.CaptureScreenshot())
	equal(t, "exams and days", fmt.Sprint(b.count(".grid .key"), b.count(".days h2")), "2000 15")
	equal(t, "the room of an exam", b.text("tr:has(a[href$='EX1234%22']) th"), fmt.Sprint(s.cypher("MATCH (n:N {k: 'EX1234'}) RETURN n.room")[0][0]))
	b.asPrinted()
	equal(t, "pixels that paper would cut off", evaluate[int](b, `document.documentElement.scrollWidth - innerWidth`) <= 0, true)

	b = openTab(t, sidecar.url+"/jobs/j/agenda?label=Student&key=7")
	equal(t, "a student's exams", b.count(".agenda .key"), 5)
	b.review("agenda")
}
