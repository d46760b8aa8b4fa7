package gantt

import (
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"math"
	"net/url"
	"slices"
	"sync"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/roster"
	"github.com/ssld/ssld/sidecar/internal/style"
)

// A page holds so many lanes, and its time is cut off at so many bars, in all or in one lane. The bars that cross a cut
// come on top, at most one for each lane.
const maxLanes, maxBars, maxBarsInLane = 300, 12_000, 600

// The time axis is as wide as gives the median bar its width, within bounds. All are in pixels. A wider window stretches it.
const medianBarWidth, minWidth, maxWidth = 56, 900, 32_000

// orderFills is how many fills the orders take turns with. More could not be told apart.
const orderFills = 256

// unchained is the fill of a node that no before touches.
const unchained style.RGB = 0xc4c9d1

// ErrNoSuchPage is returned for a View that lies outside the plan.
var ErrNoSuchPage = errors.New("the chart has no such page")

// A View picks a page of a large chart.
type View struct {
	// Rows and Part count from 1: the pages from top to bottom, and within each, the parts of its time.
	Rows, Part int
	// Fit squeezes the time axis into the window.
	Fit bool
	// Find, if set, picks rows and orders by their names.
	Find string
}

// Link returns the view's address, relative to that of any other view.
func (v View) Link() string {
	link := fmt.Sprintf("?rows=%d&part=%d", v.Rows, v.Part)
	if v.Fit {
		link += "&fit=true"
	}
	if v.Find != "" {
		link += "&find=" + url.QueryEscape(v.Find)
	}
	return link
}

// A Page is what the template shows.
type Page struct {
	layout.Frame
	Tasks, Uncolored int
	// First and Last are the values that the whole plan runs from and to.
	First, Last string
	Find        string
	// Faults counts the plan's, unless it is Unchecked.
	Faults    int
	Unchecked bool
	// Now is the style of the line that marks it, if it is in the chart. Legend has the name and the class of each mark that is.
	Now    template.CSS
	Legend []layout.Link
	// Next is the style of the first start from now on, at which the chart opens, so that a weekend does not fill the window.
	Next template.CSS
	// Orders has the first of those that are shown.
	Orders                 []orderView
	OrderCount, LateOrders int
	// Width is the least width of the time axis in pixels. Zoom leads to the other scale, if the two differ.
	Width int
	Zoom  *View
	Ticks []tick
	Rows  []rowView
	// RowPages and Parts lead to the other pages.
	RowPages, Parts pager
}

type pager struct {
	At, Of         int
	Previous, Next *View
}

func newPager(at, of int, view func(int) *View) pager {
	p := pager{At: at, Of: of}
	if at > 1 {
		p.Previous = view(at - 1)
	}
	if at < of {
		p.Next = view(at + 1)
	}
	return p
}

type rowView struct {
	*row
	Lanes [][]bar
	// Address shows the row alone.
	Address string
	Closed  []template.CSS
}

type bar struct {
	Name, Tooltip, Address string
	// Classes has a space before each.
	Classes string
	// Style and Changeover, which is that of the idle time before it, hold numbers alone, and nothing of the user's.
	Style, Changeover template.CSS
}

// Prints reports whether a tick has room on paper.
func (p *Page) Prints(tick int) bool {
	const ticksOnPaper = 10
	return tick%((len(p.Ticks)+ticksOnPaper-1)/ticksOnPaper) == 0
}

// mark adds to the legend.
func (p *Page) mark(name, class string, shown bool) string {
	if !shown {
		return ""
	}
	if entry := (layout.Link{Text: name, Address: class}); !slices.Contains(p.Legend, entry) {
		p.Legend = append(p.Legend, entry)
	}
	return " " + class
}

// A span is the places from first up to, but without, end.
type span struct{ first, end int }

// percent returns how far into the span a place begins, or for one outside it, the nearer end.
func (s span) percent(place int) float64 {
	return 100 * float64(min(max(place, s.first), s.end)-s.first) / float64(s.end-s.first)
}

// touches reports whether a task lies in the span, or is a milestone at one of its ends.
func (s span) touches(t *task) bool {
	return t.first < s.end && t.end > s.first || t.isMilestone() && (t.first == s.first || t.first == s.end)
}

// spanOf returns a span of at least one place.
func spanOf(tasks []*task) span {
	if len(tasks) == 0 {
		return span{1, 2}
	}
	s := span{first: math.MaxInt}
	for _, t := range tasks {
		s = span{min(s.first, t.first), max(s.end, t.end)}
	}
	return span{s.first, max(s.end, s.first+1)}
}

// Page lays out one page of the chart. Faulty has the names of the nodes that break a rule.
func (p *Plan) Page(view View, faulty map[sidecar.Identity]bool) (*Page, error) {
	all, found, whole := p.lanes, map[*task]bool(nil), spanOf(p.tasks)
	if view.Find != "" {
		if all, found = p.find(view.Find); found != nil {
			whole = spanOf(slices.Collect(maps.Keys(found)))
		}
	}
	rowPages := max((len(all)+maxLanes-1)/maxLanes, 1)
	if view.Rows < 1 || view.Rows > rowPages {
		return nil, fmt.Errorf("%w: rows must be from 1 to %d", ErrNoSuchPage, rowPages)
	}
	lanes := all[(view.Rows-1)*maxLanes : min(view.Rows*maxLanes, len(all))]
	parts := divide(whole, lanes)
	if view.Part < 1 || view.Part > len(parts) {
		return nil, fmt.Errorf("%w: part must be from 1 to %d", ErrNoSuchPage, len(parts))
	}
	page := &Page{
		Frame: layout.Frame{Job: p.job, Tab: "gantt"}, Tasks: len(p.tasks), Uncolored: p.uncolored, Find: view.Find,
		RowPages: newPager(view.Rows, rowPages, func(rows int) *View { return &View{rows, 1, view.Fit, view.Find} }),
		Parts:    newPager(view.Part, len(parts), func(part int) *View { return &View{view.Rows, part, view.Fit, view.Find} }),
	}
	if len(p.tasks) == 0 {
		return page, nil
	}
	shown := parts[view.Part-1]
	page.First, page.Last, page.Width = p.valueAt(spanOf(p.tasks).first), p.endAt(spanOf(p.tasks).end), minWidth
	var durations []int
	next := shown.end
	for i, l := range lanes {
		if i == 0 || l.row != lanes[i-1].row {
			closed := shown.closed(l.row.open)
			page.Rows = append(page.Rows, rowView{row: l.row, Address: View{Rows: 1, Part: 1, Find: l.row.Name}.Link(), Closed: closed})
			page.mark("closed", "closed", closed != nil)
		}
		var bars []bar
		for j, t := range l.tasks {
			if !shown.touches(t) {
				continue
			}
			b := p.bar(page, t, shown, found != nil && !found[t], faulty[t.key.Identity()])
			b.Changeover = l.changeoverBefore(j, shown)
			page.mark("changeover", "changeover", b.Changeover != "")
			if bars = append(bars, b); found == nil || found[t] {
				if durations = append(durations, t.end-t.first); t.first >= p.now {
					next = min(next, t.first)
				}
			}
		}
		last := &page.Rows[len(page.Rows)-1]
		last.Lanes = append(last.Lanes, bars)
	}
	if width := legibleWidth(shown, durations); width > minWidth {
		if page.Zoom = (&View{view.Rows, view.Part, !view.Fit, view.Find}); !view.Fit {
			page.Width = width
		}
	}
	if page.mark("now", "now", shown.first <= p.now && p.now < shown.end) != "" {
		page.Now = shown.band(p.now, p.now)
	}
	if next < shown.end {
		page.Next = shown.band(next, next)
	}
	p.listOrders(page, found)
	page.Ticks = p.ticks(shown, page.Width)
	return page, nil
}

// changeoverBefore returns the band of a lane's task, or none.
func (l lane) changeoverBefore(i int, shown span) template.CSS {
	if i == 0 || l.row.changeover == nil {
		return ""
	}
	previous, t := l.tasks[i-1], l.tasks[i]
	length := l.row.changeover(previous, t)
	if length <= 0 {
		return ""
	}
	idle, _ := coloring.Place([]coloring.Calendar{l.row.open}, coloring.Color(previous.end), length, true)
	return shown.band(min(int(idle.First), t.first), min(int(idle.Last)+1, t.first))
}

// listOrders takes the tasks that a search has found, or nil for all.
func (p *Plan) listOrders(page *Page, found map[*task]bool) {
	for _, o := range p.orders {
		if found != nil && !found[o.last] {
			continue
		}
		if page.OrderCount++; o.lateness() > 0 {
			page.LateOrders++
		}
		if len(page.Orders) < maxOrders {
			page.Orders = append(page.Orders, p.orderView(o))
		}
	}
}

// divide cuts the time of some lanes into parts that each fit on a page.
func divide(whole span, lanes []lane) []span {
	type start struct{ place, lane int }
	var starts []start
	for i, l := range lanes {
		for _, t := range l.tasks {
			starts = append(starts, start{t.first, i})
		}
	}
	slices.SortStableFunc(starts, func(a, b start) int { return a.place - b.place })
	parts, bars, inLane := []span{whole}, 0, make([]int, len(lanes))
	for _, s := range starts {
		if full := bars >= maxBars || inLane[s.lane] >= maxBarsInLane; full && parts[len(parts)-1].first < s.place && s.place < whole.end {
			parts[len(parts)-1].end = s.place
			parts, bars = append(parts, span{s.place, whole.end}), 0
			clear(inLane)
		}
		bars++
		inLane[s.lane]++
	}
	return parts
}

func legibleWidth(shown span, durations []int) int {
	if durations = slices.DeleteFunc(durations, func(duration int) bool { return duration == 0 }); len(durations) == 0 {
		return 0
	}
	slices.Sort(durations)
	return int(min(medianBarWidth*float64(shown.end-shown.first)/float64(durations[len(durations)/2]), maxWidth))
}

// bar draws a task, in gray if it is beside those that were asked for.
func (p *Plan) bar(page *Page, t *task, shown span, beside, faulty bool) bar {
	tooltip := fmt.Sprintf("%s\nmilestone at %s", t.name, p.valueAt(t.first))
	if !t.isMilestone() && p.job.Time != nil {
		tooltip = fmt.Sprintf("%s\nstart %s, end %s", t.name, p.valueAt(t.first), p.endAt(t.end))
	} else if !t.isMilestone() {
		tooltip = fmt.Sprintf("%s\nstart %s, last %s", t.name, p.valueAt(t.first), p.valueAt(t.end-1))
	}
	if int(t.pin) == t.first {
		tooltip += ", pinned"
	} else if t.pin != coloring.None {
		tooltip += ", but pinned to " + p.valueAt(int(t.pin))
	}
	if t.started {
		tooltip += ", has started"
	}
	if late := p.late(t.order.lateness()); late != "" {
		tooltip += ", its order is late by " + late
	}
	if faulty {
		tooltip += ", breaks a rule"
	}
	fill := unchained
	if t.chain != noChain && !beside {
		fill = style.Fill(t.chain % orderFills)
	}
	classes := page.mark("pinned", "pinned", t.pin != coloring.None) + page.mark("has started", "started", t.started) +
		page.mark("of a late order", "late", t.order.lateness() > 0) + page.mark("breaks a rule", "faulty", faulty)
	if t.isMilestone() {
		classes += " milestone"
	}
	return bar{
		Name: t.name, Tooltip: tooltip, Address: "node?key=" + url.QueryEscape(roster.Spell(t.key)), Classes: classes,
		Style: shown.band(t.first, t.end) + template.CSS(fmt.Sprintf(";background:%s;color:%s", fill, fill.Ink())),
	}
}

//go:embed page.html
var pageSource string

// Template writes a Page as HTML that has no script and loads nothing.
var Template = sync.OnceValue(func() *template.Template { return template.Must(layout.New().Parse(pageSource)) })
