package gantt

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/ssld/ssld/adapters/memory"
	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/storetest"
)

var firstPage = View{Rows: 1, Part: 1}

type shop struct {
	*storetest.Graph
	t     *testing.T
	store *memory.Store
	job   sidecar.Job
}

// newShop takes "a>b" for a before b, and has the durations in the property d.
func newShop(t *testing.T, items, edits string) *shop {
	store := &memory.Store{}
	s := &shop{storetest.NewGraph(t, store, items), t, store, storetest.Job()}
	s.job.Nodes.Duration, s.job.Nodes.Pinned = "d", "pin"
	s.job.Conflicts = []sidecar.Conflict{{Relationship: "C", Rule: coloring.Before}, {Shared: "S"}}
	s.Edit(edits)
	return s
}

func (s *shop) machine(name, keys string) string {
	hub := s.Hub(keys)
	s.Set(hub, storetest.Properties{"name": sidecar.ValueOf(name)})
	return hub
}

func (s *shop) page() *Page {
	s.t.Helper()
	plan, err := Read(s.t.Context(), s.store, s.job)
	if err != nil {
		s.t.Fatal(err)
	}
	return mustPage(s.t, plan, firstPage)
}

func mustPage(t *testing.T, plan *Plan, view View) *Page {
	t.Helper()
	page, err := plan.Page(view, nil)
	if err != nil {
		t.Fatal(err)
	}
	return page
}

func html(t *testing.T, page *Page) string {
	t.Helper()
	var text strings.Builder
	if err := Template().Execute(&text, page); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// outline writes the rows as "saw[a b|c]", with a bar between lanes.
func outline(page *Page) (rows []string) {
	for _, r := range page.Rows {
		var lanes []string
		for _, bars := range r.Lanes {
			var names []string
			for _, b := range bars {
				names = append(names, b.Name)
			}
			lanes = append(lanes, strings.Join(names, " "))
		}
		rows = append(rows, r.Type+r.Name+"["+strings.Join(lanes, "|")+"]")
	}
	return rows
}

func barsOf(page *Page) map[string]bar {
	byName := map[string]bar{}
	for _, r := range page.Rows {
		for _, bars := range r.Lanes {
			for _, b := range bars {
				byName[b.Name] = b
			}
		}
	}
	return byName
}

func labels(page *Page) (texts []string) {
	for _, t := range page.Ticks {
		texts = append(texts, t.Label)
	}
	return texts
}

func TestRowsAndLanes(t *testing.T) {
	s := newShop(t, "", "a=1 a.d=3 b=4 c=3 c.d=5 d=5 e=2 f=2 g='red' h.d=2")
	s.machine("M10", "d c b a g")
	s.machine("M2", "h")
	page := s.page()
	storetest.Equal(t, "rows", "[M2[] M10[a b d|c] (on no hub)[e|f]]", outline(page))
	storetest.Mentions(t, html(t, page), "6 nodes, from 1 through 7", "2 nodes have no color")

	s.Relate(s.ID("e"), "T", s.machine("Ann", ""), nil)
	s.job.Conflicts = append(s.job.Conflicts, sidecar.Conflict{Shared: "T"}, sidecar.Conflict{Shared: "S"})
	storetest.Equal(t, "rows of two types", "[SM2[] SM10[a b d|c] TAnn[e] (on no hub)[f]]", outline(s.page()))
}

func TestMilestonesHaveLanesOfTheirOwn(t *testing.T) {
	s := newShop(t, "a b m n o", "a=1 a.d=5 b=6 m=3 m.d=0 n=6 n.d=0 o=6 o.d=0")
	s.machine("saw", "a b m n o")
	storetest.Equal(t, "lanes", "[saw[a b|m n|o]]", outline(s.page()))
}

func TestNoPlanYet(t *testing.T) {
	s := newShop(t, "a", "")
	s.machine("saw", "a")
	storetest.Mentions(t, html(t, s.page()), "No plan is stored yet", "1 node has no color")
}

func TestBars(t *testing.T) {
	s := newShop(t, "c>z z>a b>d e f", "a=7 a.d=4 b=1 b.pin=1 c=1 c.d=2 d=3 d.pin=9 e=6 f=11 f.d=0")
	bars := barsOf(s.page())
	for name, want := range map[string]string{
		"a": "{a a\nstart 7, last 10 node?key=%22a%22  left:60.0000%;width:40.0000%;background:#e69f00;color:#000000 }",
		"b": "{b b\nstart 1, last 1, pinned node?key=%22b%22  pinned left:0.0000%;width:10.0000%;background:#56b4e9;color:#000000 }",
		"c": "{c c\nstart 1, last 2 node?key=%22c%22  left:0.0000%;width:20.0000%;background:#e69f00;color:#000000 }",
		"d": "{d d\nstart 3, last 3, but pinned to 9 node?key=%22d%22  pinned left:20.0000%;width:10.0000%;background:#56b4e9;color:#000000 }",
		"e": "{e e\nstart 6, last 6 node?key=%22e%22  left:50.0000%;width:10.0000%;background:#c4c9d1;color:#000000 }",
		"f": "{f f\nmilestone at 11 node?key=%22f%22  milestone left:100.0000%;width:0.0000%;background:#c4c9d1;color:#000000 }",
	} {
		storetest.Equal(t, name, want, bars[name])
	}
}

func TestAxisHasThePalettesValues(t *testing.T) {
	for _, test := range []struct {
		colors               sidecar.Colors
		edits, ticks, barEnd string
	}{
		{sidecar.Colors{}, "a=1 a.d=300", "[50 100 150 200 250 ]", "300"},
		{sidecar.Colors{Range: &sidecar.Range{From: 0, To: 999}}, "a=0 a.d=300", "[0 50 100 150 200 250]", "299"},
		{sidecar.Colors{Range: &sidecar.Range{From: 365, To: 999, Step: 5}}, "a=370 a.d=80", "[400 450 500 550 600 650 700 750]", "765"},
		{sidecar.Colors{Values: storetest.Value(t, "['Mon', 'Tue', 'Wed']").List()}, "a='Tue' a.d=3", "[Tue Wed]", "beyond the last color"},
		{sidecar.Colors{Values: storetest.Value(t, "[7]").List()}, "a=7", "[7]", "7"},
	} {
		s := newShop(t, "", test.edits)
		s.job.Colors = test.colors
		page := s.page()
		storetest.Equal(t, test.edits, test.ticks, labels(page))
		storetest.Mentions(t, barsOf(page)["a"].Tooltip, "last "+test.barEnd)
	}
}

func TestAxisOfColorNodesGoesByPlaces(t *testing.T) {
	s := newShop(t, "", "a='early' a.d=2 b='night' c='closed'")
	for hour, name := range map[int64]string{6: "early", 14: "late", 22: "night"} {
		s.Create([]string{"Shift"}, storetest.Properties{"name": sidecar.ValueOf(name), "hour": sidecar.ValueOf(hour)})
	}
	s.job.Colors.Nodes, s.job.Write.Relationship = &sidecar.ColorNodes{Label: "Shift", Key: "name", Order: "hour"}, "IN"
	page := s.page()
	storetest.Equal(t, "axis", "[early late night] 1 a\nstart early, last late", labels(page), page.Uncolored, barsOf(page)["a"].Tooltip)
}

func TestHubNames(t *testing.T) {
	for properties, want := range map[string]string{
		"{'name': 'saw', 'id': 7}":            "saw",
		"{'Name': ' ', 'id': 7}":              "Machine 7",
		"{'k': 'M1', 'code': 'x'}":            "M1",
		"{'asset_id': 'A-1', 'area': 'east'}": "A-1",
		"{'machineName': 'saw', 'paid': 3}":   "saw",
		"{'paid': 3, 'secret': 'x'}":          "Machine 4:12",
	} {
		hub := sidecar.HubNode{ID: "4:12", Labels: []string{"Machine"}, Properties: map[string]sidecar.Value{}}
		natives, _ := storetest.Value(t, properties).Native().(map[string]any)
		for name, native := range natives {
			hub.Properties[name] = sidecar.ValueOf(native)
		}
		storetest.Equal(t, properties, want, hubName(hub, "k"))
	}
}

func TestUsersTextIsEscapedAndClipped(t *testing.T) {
	const hostile = `"><script>`
	s := newShop(t, "", "")
	s.job.Name, s.job.Colors.Values = hostile, []sidecar.Value{sidecar.ValueOf(hostile)}
	s.Set(s.ID(hostile), storetest.Properties{"color": sidecar.ValueOf(hostile)})
	s.machine(hostile+strings.Repeat("é", 100_000), hostile)
	if text := html(t, s.page()); strings.Contains(text, "<script") || !strings.Contains(text, "é…") || strings.Count(text, "é") > 500 {
		t.Errorf("%.10000s", text)
	}
}

// evenPlan has rows in which so many tasks of one duration run at once, back to back.
func evenPlan(rows, atOnce, inLane, duration int) *Plan {
	p := &Plan{palette: palette.New(sidecar.Colors{})}
	for r := range rows {
		var tasks []*task
		for i := range atOnce * inLane {
			first := 1 + i/atOnce*duration
			tasks = append(tasks, &task{name: fmt.Sprint(r, "-", i), first: first, end: first + duration})
		}
		p.tasks = append(p.tasks, tasks...)
		p.addRow(&row{}, tasks)
	}
	return p
}

func TestTheUnitOfTimeChangesNoLength(t *testing.T) {
	minutes, millis := mustPage(t, evenPlan(2, 1, 100, 3), firstPage), mustPage(t, evenPlan(2, 1, 100, 3000), firstPage)
	storetest.Equal(t, "widths", "5600 5600", minutes.Width, millis.Width)
	storetest.Equal(t, "ticks", "60 60", len(minutes.Ticks), len(millis.Ticks))
	for name, b := range barsOf(minutes) {
		storetest.Equal(t, name, string(b.Style), barsOf(millis)[name].Style)
	}
	fitted := mustPage(t, evenPlan(2, 1, 100, 3), *minutes.Zoom)
	storetest.Equal(t, "fitted", "900 ?rows=1&part=1", fitted.Width, fitted.Zoom.Link())
}

func TestLinksLeadToEveryTaskOnPagesOfBoundedSize(t *testing.T) {
	for _, test := range []struct{ rows, atOnce, inLane, pages int }{
		{20, 1, 500, 1}, {70, 1, 400, 3}, {1, 1, 1300, 3}, {700, 1, 2, 3}, {1, 700, 2, 3},
	} {
		plan, seen, pages := evenPlan(test.rows, test.atOnce, test.inLane, 2), map[string]bool{}, 0
		for rows := &firstPage; rows != nil; {
			for part := rows; part != nil; pages++ {
				page := mustPage(t, plan, *part)
				bars := barsOf(page)
				for name := range bars {
					seen[name] = true
				}
				if len(bars) > maxBars+2*maxLanes || len(page.Rows) > maxLanes || page.Width > maxWidth {
					t.Errorf("%+v: %d bars in %d rows, %d wide", test, len(bars), len(page.Rows), page.Width)
				}
				rows, part = page.RowPages.Next, page.Parts.Next
			}
		}
		storetest.Equal(t, fmt.Sprint(test), fmt.Sprint(len(plan.tasks), test.pages), len(seen), pages)
		for _, outside := range []View{{Rows: 0, Part: 1}, {Rows: 4, Part: 1}, {Rows: 1, Part: 0}, {Rows: 1, Part: 4}} {
			if _, err := plan.Page(outside, nil); !errors.Is(err, ErrNoSuchPage) {
				t.Errorf("%+v: got %v", outside, err)
			}
		}
	}
}
