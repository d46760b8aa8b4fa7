//go:build slow && unix

package e2e

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

// A tab is a page in a real Chromium, which can resolve no host but this one.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func openTab(t *testing.T, url string) *tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.WindowSize(1280, 1000), chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0)) // as root it does not start otherwise
	ctx, expire := context.WithTimeout(context.Background(), 4*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	b := &tab{t, ctx}
	t.Cleanup(func() {
		if t.Failed() {
			b.screenshot("failed")
		}
		closeTab()
		quit()
		expire()
	})
	b.do(chromedp.Navigate(url))
	return b
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

func evaluate[T any](b *tab, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		b.t.Fatal(err)
	}
	return value
}

func (b *tab) await(expression string) {
	b.t.Helper()
	eventually(b.t, expression, func() bool { return evaluate[bool](b, "!!("+expression+")") })
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	return evaluate[string](b, fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent).join('|')", selector))
}

// screenshot keeps a picture if SSLD_SCREENSHOTS names a folder. That is how those in the manual are made.
func (b *tab) screenshot(name string) { b.keepPicture(name, chromedp.FullScreenshot(100)) }

func (b *tab) keepPicture(name string, take chromedp.Action[[]byte]) {
	if folder := os.Getenv("SSLD_SCREENSHOTS"); folder != "" {
		picture, err := chromedp.Run(b.ctx, take)
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o600)
		}
		if err != nil {
			b.t.Error(err)
		}
	}
}

// enter runs a command in Neo4j Browser's editor.
func (b *tab) enter(command string) {
	b.t.Helper()
	b.do(chromedp.Click("#monaco-main-editor"))
	if _, err := chromedp.Call(b.ctx, input.InsertText, input.InsertTextParams{Text: command}); err != nil {
		b.t.Fatal(err)
	}
	b.do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(chromedp.ModifierCtrl)))
}

// fills loads a sheet, runs a query, and returns the fill of each node by its element ID.
func (b *tab) fills(sheetURL, query string, nodes int) map[string]string {
	b.t.Helper()
	b.enter(":clear")
	b.await(`!document.querySelector('[data-testid=frame]')`)
	b.enter(":style " + sheetURL)
	b.await(`document.querySelector('[data-testid=frame]')?.textContent.includes('#e69f00')`)
	b.enter(query)
	b.await(fmt.Sprintf(`document.querySelectorAll('circle.b-outline').length === %d`, nodes))
	return evaluate[map[string]string](b, `Object.fromEntries([...document.querySelectorAll('circle.b-outline')]
		.map(circle => [circle.__data__.elementId, circle.getAttribute('fill')]))`)
}

func TestSlowBrowserFillsDifferAcrossEveryConflict(t *testing.T) {
	s := siteWith(t, neo4jtest.Browser)
	s.cypher("UNWIND range(1, 20) AS k CREATE (:N {k: k})")
	s.cypher("MATCH (a:N), (b:N) WHERE a.k < b.k CREATE (a)-[:C]->(b)")
	s.cypher("CREATE (a:Odd)-[:C]->(:Odd)-[:C]->(:Odd)-[:C]->(a)")
	if err := s.server.RunScript(t.Context(), "../../examples/frequencies/data.cypher"); err != nil {
		t.Fatal(err)
	}
	s.cypher("MATCH (t:Transmitter) WHERE t.position.x > 60 OR t.position.y > 42 DELETE t") // few enough to read
	s.cypher(`MATCH (a:Transmitter), (b:Transmitter) WHERE a.name < b.name AND point.distance(a.position, b.position) < 20
		CREATE (a)-[:NEAR]->(b)`)
	b := openBrowser(t, s.server)

	for _, test := range []struct{ label, kind, more string }{
		{"N", "C", "write: {property: color, label_prefix: Slot_}"},
		{"Odd", "C", `write: {property: color, label_prefix: "at "}, colors: {values: ["Mon 9.00", "it's {x}", "a: b;"]}`},
		{"Transmitter, key: name", "NEAR", "write: {property: color, label_prefix: Channel_}"},
	} {
		s.job("jobs: {j: {nodes: {label: " + test.label + "}, conflicts: [{relationship: " + test.kind + "}], attempts: 20, " + test.more + "}}")
		s.run()
		sidecar := s.spawn()
		label, _, _ := strings.Cut(test.label, ",")
		fills := b.fills(strings.Replace(sidecar.url, "127.0.0.1", "localhost", 1)+"/style.grass", "MATCH (n:"+label+") RETURN n", s.count("MATCH (n:"+label+") RETURN count(n)"))
		conflicts := s.cypher("MATCH (a:" + label + ")-[:" + test.kind + "]->(b) RETURN elementId(a), elementId(b)")
		for _, ends := range conflicts {
			if one, other := fills[fmt.Sprint(ends[0])], fills[fmt.Sprint(ends[1])]; one == "" || other == "" || one == other {
				t.Fatalf("%s: the ends of a conflict have the fills %q and %q", label, one, other)
			}
		}
		t.Logf("%s: %d nodes, and fills differ across all %d conflicts", label, len(fills), len(conflicts))
		sidecar.stop()
	}
	b.screenshotGraph("browser")
}

func TestSlowBrowserShowsTheTimetablesSlotsWithTheirExams(t *testing.T) {
	s := siteWith(t, neo4jtest.Browser)
	if err := s.server.RunScript(t.Context(), "../../examples/timetable/data.cypher"); err != nil {
		t.Fatal(err)
	}
	s.job(read(t, "examples/timetable/ssld.yaml"))
	s.ssld("run").exits(0)
	sidecar := s.spawn()
	sidecar.shows("/style.grass", "node.Slot_36 {")
	const match = "MATCH path = (e:Exam)-[:IN_SLOT]->(s:Slot) WHERE date(s.start) <= date('2027-06-08') "
	slots := s.cypher(match + "RETURN s.number, collect(elementId(e))")
	b := openBrowser(t, s.server)
	fills := b.fills(strings.Replace(sidecar.url, "127.0.0.1", "localhost", 1)+"/style.grass", match+"RETURN path", len(slots)+s.count(match+"RETURN count(e)"))
	slotOf := map[string]any{}
	for _, slot := range slots {
		for _, exam := range slot[1].([]any) {
			fill := fills[fmt.Sprint(exam)]
			if other, taken := slotOf[fill]; taken && other != slot[0] {
				t.Fatalf("exams of the slots %v and %v have the fill %q", other, slot[0], fill)
			}
			slotOf[fill] = slot[0]
		}
	}
	equal(t, "fills", len(slotOf), 6)
	b.screenshotGraph("timetable")
}

func openBrowser(t *testing.T, server *neo4jtest.Server) *tab {
	t.Helper()
	_, port, _ := strings.Cut(server.HTTPAddress, ":")
	b := openTab(t, "http://localhost:"+port+"/browser/?preselectAuthMethod=NO_AUTH&connectURL="+server.URI())
	b.await(`document.querySelector('[data-testid=connect]')?.click(), document.body.textContent.includes('You have a working connection')`)
	return b
}

// screenshotGraph is screenshot for the last query's graph, at the size of the window.
func (b *tab) screenshotGraph(name string) {
	b.await(`document.querySelector('g.node text')?.textContent`)
	evaluate[bool](b, `document.querySelector('[data-testid=frame] [title=Fullscreen]').click(), true`)
	time.Sleep(2 * time.Second) // for the picture: the layout has to settle
	evaluate[bool](b, `[...document.querySelectorAll('[aria-label="zoom-to-fit"]')].forEach(button => button.click()), true`)
	time.Sleep(time.Second)
	b.screenshot(name)
}

func TestSlowStatusPageShowsRunsAndKeepsNamesText(t *testing.T) {
	const hostile = `<img src=x onerror="document.title='run'">`
	s := newSite(t)
	s.hardGraph()
	s.job(baseJob+"    schedule: '@yearly'", "property: color", "property: color, label_prefix: Slot_", "attempts: 20", "budget: 1s")
	colors := s.run().report().Colors
	s.server.Must(t, "CREATE (:N {k: $k, color: 'red'})", neo4jtest.Params{"k": hostile})
	sidecar := s.spawn()
	s.request("job: 'j'")
	s.awaitAnswers()
	s.run("--overwrite", "--mode", "repair")
	sidecar.shows("/jobs", "next_run")

	b := openTab(t, sidecar.url)
	equal(t, "title", evaluate[string](b, "document.title"), "ssld")
	equal(t, "colors", b.text(".colors"), fmt.Sprint(colors))
	equal(t, "next run", b.text(".next"), fmt.Sprint(time.Now().UTC().Year()+1, "-01-01 00:00:00 UTC"))
	equal(t, "statuses", b.text(".runs td:nth-child(4)"), "written|failed|written")
	equal(t, "moves of the last run", b.text(".runs tr:first-child details div"), hostile+": red → 1")
	equal(t, "the error names the node", strings.Contains(b.text("span.bad"), "<img src=x"), true)
	equal(t, "class sizes", evaluate[int](b, `[...document.querySelectorAll('.classes tbody td:nth-child(2)')].reduce((sum, e) => sum + +e.textContent, 0)`), 151)
	equal(t, "images, and plots drawn", evaluate[string](b, `[...document.images].map(image => image.naturalWidth > 0).join()`), "true")
	equal(t, "other resources", evaluate[int](b, `performance.getEntriesByType('resource').length`), 0)
	equal(t, "nodes that the Cypher shows", len(s.cypher(b.text(".query"))), 151)
	b.screenshot("status")
}
