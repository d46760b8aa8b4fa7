package web

import (
	"math"
	"mime"
	"net/http"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
	"github.com/ssld/ssld/sidecar/internal/roster"
)

// The overview shows so many colors on a page. It names up to namesPerColor nodes of each, or namesOfMany of one that has more.
const colorsPerPage, namesPerColor, namesOfMany = 100, 40, 10

type planView struct {
	layout.Frame
	Roster *roster.Roster
	InUse  int
	// End is that of a plan with durations.
	End string
	// Checked is set if the plan is small enough to check at once, or else Trouble if that has failed.
	Checked *findings
	Trouble error
	// Bad tells of the values that a run would refuse.
	Bad []remark
	// Penalties are those of the stored plan if it was checked, and otherwise those of the last run that left a valid one.
	Penalties  sidecar.PenaltySums
	Properties []string
	HasLoad    bool
	Colors     []colorRow
	Pager      pager
}

type colorRow struct {
	colorView
	Properties []string
	loadView
	Size int
	// Names leads to the color's first nodes, and More counts the others.
	Names []layout.Link
	More  int
}

type loadView struct {
	// Capacity is empty if there is no limit. Percent is of that, or else of the highest load.
	Load, Capacity string
	Percent        int
	Overloaded     bool
}

func newLoadView(class roster.Class, highest float64) loadView {
	view := loadView{Load: amount.Format(class.Load), Overloaded: class.Overloaded()}
	if !math.IsInf(class.Capacity, 1) {
		view.Capacity, highest = amount.Format(class.Capacity), class.Capacity
	}
	view.Percent = percent(class.Load, highest)
	return view
}

// percent is from 0 to 100.
func percent(part, whole float64) int {
	if part <= 0 {
		return 0
	}
	return int(math.Round(100 * part / max(part, whole)))
}

// hasLoad reports whether a color's load says more than the number of its nodes.
func hasLoad(job sidecar.Job) bool {
	return job.Nodes.Weight != "" || job.HasDurations() || job.Colors.Capacity > 0 || job.Colors.Nodes != nil && job.Colors.Nodes.Capacity != ""
}

func (v *viewer) showPlan(visit *visit) error {
	plan, err := v.roster(visit)
	if err != nil {
		return err
	}
	page := planView{Roster: plan, InUse: plan.InUse(), Properties: plan.PropertyNames(), HasLoad: hasLoad(visit.Job)}
	if page.Pager, err = visit.pager(len(plan.Classes), colorsPerPage); err != nil {
		return err
	}
	highest := 0.0
	for _, class := range plan.Classes {
		highest = max(highest, class.Load)
	}
	for _, class := range plan.Classes[page.Pager.From-1 : page.Pager.To] {
		page.Colors = append(page.Colors, newColorRow(plan, class, highest))
	}
	var end sidecar.Time
	if visit.Job.Time != nil && page.InUse > 0 {
		end, _ = plan.End().Time()
	}
	if visit.Job.HasDurations() && page.InUse > 0 {
		page.End = endingOf(visit.Job, plan.Palette, page.InUse, plan.Highest(), end).Text
	}
	if page.InUse > 0 && visit.Draft == "" {
		page.Penalties = visit.status.PenaltySums()
	}
	if page.InUse > 0 && isSmall(plan, visit) {
		if found, err := v.check(visit); err != nil {
			page.Trouble = err
		} else {
			page.Checked, page.Penalties, page.Bad = &found, found.Penalties, remarksOn(found.badValues)
		}
	}
	page.Frame, page.Tab = visit.Frame, "plan"
	writePage(visit.w, http.StatusOK, planPage, page)
	return nil
}

func newColorRow(plan *roster.Roster, class roster.Class, highestLoad float64) colorRow {
	row := colorRow{colorView: newColorView(plan.Job, plan.Palette, plan.Palette.Value(class.Color)), loadView: newLoadView(class, highestLoad), Size: class.Size()}
	row.Properties = colorProperties(plan, class.Color)
	named := class.Size()
	if named > namesPerColor {
		named = namesOfMany
	}
	for _, node := range plan.First(class, named) {
		row.Names = append(row.Names, nodeLink(node.Name, plan.MixedNames))
	}
	row.More = class.Size() - named
	return row
}

func colorProperties(plan *roster.Roster, color coloring.Color) (values []string) {
	for _, name := range plan.PropertyNames() {
		values = append(values, displayProperty(plan.Job, plan.Property(color, name)))
	}
	return values
}

// downloadPlan sends the file that ssld apply takes.
func (v *viewer) downloadPlan(visit *visit) error {
	plan, err := v.roster(visit)
	if err != nil {
		return err
	}
	visit.w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	visit.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": visit.Job.Name + "-plan.csv"}))
	kinds := visit.Job.AssignNames()
	err = plancsv.Write(visit.w, func(yield func(plancsv.Row) bool) {
		for node := range plan.All() {
			row := plancsv.Row{Key: node.Name, Color: node.Stored, Previous: node.Stored}
			if visit.Job.Time != nil {
				row.End = &node.End
			}
			for i, holding := range node.Resources {
				row.Resources = append(row.Resources, plancsv.ResourceCell{
					Name: kinds[i], Value: holding.Stored, Previous: holding.Stored, Split: visit.Job.Assign[kinds[i]].Split > 0, Loads: holding.Loads,
				})
			}
			if !yield(row) {
				return
			}
		}
	})
	if err != nil {
		panic(http.ErrAbortHandler) // which breaks the connection, so that a part of a plan cannot pass for the whole
	}
	return nil
}
