package gantt

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
	"github.com/ssld/ssld/sidecar/internal/layout"
)

// These are what the chart shows beside its bars: closed time, orders, and what a search has found.

// A page shades at most maxClosed stretches in a row, which would be too thin to see beyond that, and lists maxOrders.
const maxClosed, maxOrders = 150, 200

// band returns the style of a box over some places.
func (s span) band(first, end int) template.CSS {
	return template.CSS(fmt.Sprintf("left:%.4f%%;width:%.4f%%", s.percent(first), s.percent(end)-s.percent(first)))
}

// closed returns the bands of a span in which a calendar is not open.
func (s span) closed(open coloring.Calendar) (bands []template.CSS) {
	if open == nil {
		return nil
	}
	from := s.first
	for _, stretch := range append(slices.Clip(open), coloring.Stretch{First: coloring.MaxColor, Last: coloring.MaxColor}) {
		if end := min(int(stretch.First), s.end); from < end {
			bands = append(bands, s.band(from, end))
		}
		if from = max(from, int(stretch.Last)+1); from >= s.end || len(bands) > maxClosed {
			break
		}
	}
	if len(bands) > maxClosed {
		return nil
	}
	return bands
}

// An order is a chain, or a task on its own that has a due date.
type order struct {
	first, last *task
	// due is the task that is furthest past its due date, or nearest to it, or nil.
	due *task
}

func (p *Plan) findOrders() {
	byChain := map[int]*order{}
	for _, t := range p.tasks {
		o := byChain[t.chain]
		if o == nil && (t.chain != noChain || t.hasDue) {
			o = &order{first: t, last: t}
			if p.orders = append(p.orders, o); t.chain != noChain {
				byChain[t.chain] = o
			}
		}
		if t.order = o; o == nil {
			continue
		}
		if t.first < o.first.first {
			o.first = t
		}
		if t.end > o.last.end {
			o.last = t
		}
		if t.hasDue && (o.due == nil || t.lateness() > o.due.lateness()) {
			o.due = t
		}
	}
	slices.SortStableFunc(p.orders, func(a, b *order) int { return cmp.Or(cmp.Compare(b.lateness(), a.lateness()), a.last.end-b.last.end) })
}

// lateness is in places, and not above 0 for a task that is on time.
func (t *task) lateness() float64 {
	if !t.hasDue {
		return 0
	}
	return float64(t.end-1) - t.due
}

func (o *order) lateness() float64 {
	if o == nil || o.due == nil {
		return 0
	}
	return max(o.due.lateness(), 0)
}

type orderView struct {
	// Link shows the order alone.
	layout.Link
	Start, End, Due, Late string
}

func (p *Plan) orderView(o *order) orderView {
	view := orderView{Link: layout.Link{Text: o.first.name, Address: View{Rows: 1, Part: 1, Find: o.last.key.Plain()}.Link()}, Start: p.valueAt(o.first.first), End: p.endAt(o.last.end)}
	if o.first != o.last {
		view.Text += " to " + o.last.name
	}
	if o.due != nil {
		view.Due, view.Late = o.due.dueText, p.late(o.lateness())
	}
	return view
}

// late words a lateness, or is "" for none.
func (p *Plan) late(places float64) string {
	if places <= 0 {
		return ""
	} else if p.job.Time != nil {
		return sidecar.Length(time.Duration(places * float64(p.job.Time.StepLength())).Round(time.Second)).String()
	}
	return amount.Format(places * cmp.Or(p.palette.Ruler(p.job.Colors.Measure).Step, 1))
}

// find returns the lanes and the tasks that a text picks: the rows with it in their names, and the tasks with it in theirs, each with
// its whole order. Where some names are just that text, only those count. Found is nil if no task is picked.
func (p *Plan) find(text string) (lanes []lane, found map[*task]bool) {
	text = strings.ToLower(text)
	for _, matches := range []func(name, text string) bool{strings.EqualFold, func(name, text string) bool { return strings.Contains(strings.ToLower(name), text) }} {
		orders := map[*order]bool{}
		for _, t := range p.tasks {
			orders[t.order] = orders[t.order] || t.order != nil && matches(t.key.Plain(), text)
		}
		for _, t := range p.tasks {
			if orders[t.order] || matches(t.key.Plain(), text) {
				if found == nil {
					found = map[*task]bool{}
				}
				found[t] = true
			}
		}
		for _, l := range p.lanes {
			if matches(l.row.Name, text) || slices.ContainsFunc(l.tasks, func(t *task) bool { return found[t] }) {
				lanes = append(lanes, l)
			}
		}
		if lanes != nil {
			break
		}
	}
	return lanes, found
}
