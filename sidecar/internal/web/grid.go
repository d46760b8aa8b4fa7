package web

import (
	"cmp"
	"maps"
	"net/http"
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/roster"
)

// A page of the grid has so many days, a day so many slots before it goes on in another table, and a cell so many names.
const daysPerPage, slotsPerTable, namesPerCell = 15, 8, 60

type gridView struct {
	layout.Frame
	// Kind names the resources of the rows, or is "".
	Kind      string
	Days      []gridDay
	Uncolored int
	Pager     pager
}

type gridDay struct {
	// Name is "" for slots without dates.
	Name  string
	Slots []layout.Link
	Rows  []gridRow

	classes []roster.Class
}

type gridRow struct {
	Name  string
	Cells []gridCell
}

type gridCell struct {
	Nodes []layout.Link
	More  int
}

// showGrid shows a timetable with a table for each day, a column for each slot, and a row for each resource of the first kind.
func (v *viewer) showGrid(visit *visit) error {
	if !visit.HasGrid() {
		return notFound("this job has no timetable: that needs colors.nodes, or a palette and assign, in the job file")
	}
	plan, err := v.roster(visit)
	if err != nil {
		return err
	}
	page, days := gridView{Uncolored: plan.Uncolored}, daysOf(plan)
	if page.Pager, err = visit.pager(len(days), daysPerPage); err != nil {
		return err
	}
	kind := slices.IndexFunc(visit.Job.AssignNames(), func(name string) bool { return name == "room" })
	if kind = max(kind, 0); len(visit.Job.Assign) > 0 {
		page.Kind = visit.Job.AssignNames()[kind]
	}
	for _, day := range days[page.Pager.From-1 : page.Pager.To] {
		day.addRows(plan, kind)
		page.Days = append(page.Days, day)
	}
	page.Frame, page.Tab = visit.Frame, "grid"
	writePage(visit.w, http.StatusOK, gridPage, page)
	return nil
}

func daysOf(plan *roster.Roster) (days []gridDay) {
	for _, class := range plan.Classes {
		key := plan.Palette.Value(class.Color)
		name, slot := "", layout.Link{Text: display(key, false), Address: colorAddress(key)}
		if t, known := plan.Palette.TimeOf(key); known {
			clock := palette.Local(plan.Job, t).Clock()
			if t.Kind().HasDate() {
				name = clock.Format("Monday 2 January 2006")
			}
			if t.Kind() != sidecar.Date {
				slot.Text = clock.Format("15:04")
			}
		}
		if len(days) == 0 || days[len(days)-1].Name != name || len(days[len(days)-1].Slots) == slotsPerTable {
			days = append(days, gridDay{Name: name})
		}
		day := &days[len(days)-1]
		day.Slots, day.classes = append(day.Slots, slot), append(day.classes, class)
	}
	return days
}

// addRows leaves out the resources that the day does not use.
func (d *gridDay) addRows(plan *roster.Roster, kind int) {
	rows := map[string][]gridCell{}
	for column, class := range d.classes {
		for _, node := range plan.First(class, class.Size()) {
			var held sidecar.Value
			if len(node.Resources) > 0 {
				held = node.Resources[kind].Stored
			}
			for _, resource := range held.List() {
				name := display(resource, false)
				if rows[name] == nil {
					rows[name] = make([]gridCell, len(d.Slots))
				}
				if cell := &rows[name][column]; len(cell.Nodes) < namesPerCell {
					cell.Nodes = append(cell.Nodes, nodeLink(node.Name, plan.MixedNames))
				} else {
					cell.More++
				}
			}
		}
	}
	for _, name := range slices.SortedFunc(maps.Keys(rows), collate.New(language.Und, collate.Numeric).CompareString) {
		d.Rows = append(d.Rows, gridRow{cmp.Or(name, "none"), rows[name]})
	}
}
