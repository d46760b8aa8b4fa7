//go:build slow && unix

package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
	"github.com/ssld/ssld/sidecar/internal/cli"
)

// review requires that a page runs and loads nothing, that it is accessible, and that it fits a phone. It keeps a picture at both widths.
func (b *tab) review(name string) {
	b.t.Helper()
	equal(b.t, name+": images, scripts and other resources",
		evaluate[int](b, `document.images.length + document.scripts.length + performance.getEntriesByType('resource').length`), 0)
	for _, width := range []int64{375, 1280} {
		b.do(chromedp.EmulateViewport(width, 700))
		b.screenshot(fmt.Sprint(name, "-", width))
		equal(b.t, fmt.Sprint(name, ": pixels beyond a width of ", width), evaluate[int](b,
			`Math.max(...[...document.querySelectorAll('html, section')].map(box => box.scrollWidth - box.clientWidth))`), 0)
	}
	b.requireAccessible(name)
}

func (b *tab) search(text string) {
	b.t.Helper()
	evaluate[string](b, `document.querySelector('input').value = ''`)
	b.do(chromedp.SendKeys(chromedp.CSS("input"), text))
	b.follow("form button")
}

func (b *tab) count(selector string) int {
	b.t.Helper()
	return evaluate[int](b, fmt.Sprintf("document.querySelectorAll(%q).length", selector))
}

// download clicks the link to the CSV, and returns the path of the file that the browser has saved.
func (b *tab) download(name string) string {
	b.t.Helper()
	folder := b.t.TempDir()
	if _, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}); err != nil {
		b.t.Fatal(err)
	}
	b.do(chromedp.Click(chromedp.CSS("a.download")))
	path := filepath.Join(folder, name)
	eventually(b.t, "the download has ended", func() bool {
		_, err := os.Stat(path)
		return err == nil
	})
	return path
}

func TestSlowPlanPagesOfTheTimetable(t *testing.T) {
	s := example(t, "timetable")
	report := s.ssld("run", "--json").exits(0).report()
	b := openTab(t, s.spawn().url)
	b.screenshot("status-timetable")
	b.follow("a.plan")
	b.review("plan")
	b.keepPicture("status-page", chromedp.CaptureScreenshot())
	var sizes, loads []string
	for _, slot := range s.cypher(`MATCH (s:Slot) WHERE s.open OPTIONAL MATCH (s)<-[:IN_SLOT]-(e:Exam)
		WITH s, count(e) AS exams, sum(CASE WHEN e IS NOT NULL THEN ` + candidates + ` END) AS load ORDER BY s.start RETURN exams, load, s.seats`) {
		sizes, loads = append(sizes, fmt.Sprint(slot[0])), append(loads, fmt.Sprint(slot[1], " of ", slot[2]))
	}
	equal(t, "sizes", b.text(".size"), strings.Join(sizes, "|"))
	equal(t, "loads", b.text(".load"), strings.Join(loads, "|"))
	equal(t, "exams named", b.count(".colors .key"), report.Nodes)
	equal(t, "verdict", b.text(".verdict"), "all hold")
	equal(t, "penalties", b.text(".penalties .figure"), fmt.Sprint(report.Penalties["same_day"], "|", report.Penalties["spread"]))

	b.follow(".colors tbody tr:nth-child(3) a.color")
	b.review("color")
	equal(t, "exams of the third slot", fmt.Sprint(b.count(".nodes .key")), sizes[2])
	b.search("law101")
	b.review("node-pinned")
	equal(t, "a pinned exam", b.text(".answer"), "It is pinned, so it can take no other color")

	b.follow(".tabs a[href=check]")
	b.review("check")
	b.follow(".costly-nodes .key:not([href*=LAW101])")
	b.do(chromedp.Click(chromedp.CSS(".options summary")))
	b.review("node")
	equal(t, "the shared node behind a conflict", strings.Contains(b.text(".options"), "through (:Student {id: "), true)
	code := b.text("h2 .key")
	equal(t, "slots that "+code+" could take", b.count(".verdict.good"), s.server.Count(t, `MATCH (e:Exam {code: '`+code+`'}), (s:Slot) WHERE s.open
		AND coalesce(e.fixedSlot, s.number) = s.number AND (e.minutes <= 120 OR s.start.hour < 16)
		AND NOT EXISTS { MATCH `+studentsTwo+`-[:IN_SLOT]->(s) WHERE a = e }
		WITH e AS own, s MATCH (e:Exam) WHERE e = own OR e.slot = s.number WITH s, sum(`+candidates+`) AS load WHERE load <= s.seats RETURN count(s)`))
}

func TestSlowPlanPagesKeepKeysText(t *testing.T) {
	const hostile, formula = `"><img src=x onerror="document.title='run'">`, `=HYPERLINK("x","y")`
	keys := []any{hostile, "</title><script>document.title='run'</script>", formula, "+1", "@SUM(A1)", "../..", "a/b?c#d&e=%2F", "two\nlines", "17", 18, "007",
		"امتحان 2", strings.Repeat("long", 100)}
	s := newSite(t)
	s.job(baseJob + `    colors: {values: ["<b>Mon</b>", "=Tue", "Wed 9:00", "1"], capacity: 7}`)
	s.setenv("SSLD_TOKEN", "open-sesame")
	// Chromium sends the password in an address only in answer to a challenge.
	b := openTab(t, strings.Replace(s.spawn().url, "//", "//anyone:open-sesame@", 1))
	b.follow("a.plan")
	b.review("no-nodes")
	s.server.Must(t, `UNWIND $keys AS k CREATE (n:N {k: k}) WITH collect(n) AS nodes
		UNWIND range(0, size(nodes) - 1) AS i WITH nodes[i] AS a, nodes[(i + 1) % size(nodes)] AS b CREATE (a)-[:C]->(b)`, neo4jtest.Params{"keys": keys})
	b.follow("footer a")
	b.review("no-plan")
	equal(t, "note", b.text(".note"), "No plan is stored yet. ssld run j makes one.")
	s.run()
	b.follow(".tabs a[href=plan]")
	b.review("odd-plan")

	path := b.download("j-plan.csv")
	saved, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, cell := range []string{"key,color,previous,planned\n", "\n\"'=HYPERLINK(", "\n'@SUM(A1),", ",'=Tue,", "\n\"two\nlines\","} {
		equal(t, "the download has "+cell, strings.Contains(string(saved), cell), true)
	}
	s.ssld("apply", "j", path, "--json").exits(0).reports(`"status": "unchanged", "changed": 0`)

	s.cypher("MATCH (n:N {k: 18}) SET n.k = 17") // which a CSV could not tell from the text
	b.follow("footer a")
	titles := map[string]bool{}
	for i := range keys {
		b.follow(".tabs a[href=nodes]")
		link := fmt.Sprintf(".nodes tbody tr:nth-child(%d) .key", i+1)
		name := b.text(link)
		b.follow(link)
		equal(t, "heading", b.text("h2 .key"), name)
		equal(t, "title", evaluate[string](b, "document.title"), name+" · j · ssld")
		equal(t, "images and scripts", b.count("img, script, b"), 0)
		titles[name] = true
	}
	equal(t, "nodes with a page of their own", len(titles), len(keys))
	b.search("<img")
	equal(t, "the one match", b.text("h2 .key"), hostile)
	b.search("17")
	b.review("odd-search")
	equal(t, "a number and its text", b.text(".nodes .key"), `17|"17"`)

	b.follow(".tabs a[href=history]")
	b.review("history")
	b.follow("a.moves")
	b.review("odd-moves")
	equal(t, "moves", b.count(".moves .key"), len(keys))

	s.cypher(`MATCH (n:N) SET n.color = CASE n.k WHEN 17 THEN null WHEN '007' THEN '<i>Sun' ELSE '=Tue' END`)
	b.follow(".tabs a[href=plan]")
	b.follow("footer a") // on a busy machine, the last read may have been kept
	b.review("broken-plan")
	equal(t, "the color over its capacity", b.text(".over .load"), "11 of 7")
	b.follow("a.uncolored")
	b.review("uncolored")
	equal(t, "nodes without a color", b.text(".nodes .key"), `17|"007"|"<i>Sun"`)
	b.follow(".tabs a[href=check]")
	b.review("faults")
	var checked cli.CheckReport
	if err := json.Unmarshal([]byte(s.ssld("check", "--json").exits(3).stdout), &checked); err != nil {
		t.Fatal(err)
	}
	equal(t, "faults", b.count(".faults tr"), checked.FaultCount)
	b.search("hyperlink")
	b.review("odd-node")
	equal(t, "alerts", b.count("[role=alert]"), 1)
	evaluate[string](b, `document.querySelector('footer a').href = 'node?key=<img>'`)
	b.follow("footer a")
	b.review("not-found")
	equal(t, "an unknown key", b.text("[role=alert]"), "no N of this job has the k <img>")
}

func TestSlowPlanPagesOfTheJobShop(t *testing.T) {
	s := shopInMinutes(t)
	s.ssld("run", "--attempts", "30").exits(0)
	sidecar := s.spawn()
	sidecar.shows("/jobs", "last_success")
	b := openTab(t, sidecar.url)
	equal(t, "the end on the status page", b.text(".end"), fmt.Sprint(s.count("MATCH (o:Operation) RETURN max(o.start + o.minutes)")))
	b.follow("a.plan")
	b.review("shop-plan")
	equal(t, "operations named", b.count(".colors .key"), 53)
	equal(t, "the end", b.text(".end"), fmt.Sprint(s.count("MATCH (o:Operation) RETURN max(o.start + o.minutes)")))
	const row = ".colors tbody tr:nth-child(10) "
	minute := b.text(row + "a.color")
	running := s.count("MATCH (o:Operation) WHERE o.start <= " + minute + " < o.start + o.minutes RETURN count(o)")
	equal(t, "load", b.text(row+".load"), fmt.Sprint(running))
	b.follow(row + "a.color")
	b.review("shop-color")
	equal(t, "operations that occupy the minute", b.count(".nodes .key"), running)
	b.follow(".nodes .key")
	b.review("shop-node")
	equal(t, "its own row", b.text(".own .verdict"), "yes, its own")
	b.follow(".tabs a[href=gantt]")
	b.review("shop-gantt")
}
