package web

import (
	"net/http"
	"strconv"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/roster"
)

const nodesPerPage = 200

type nodesView struct {
	layout.Frame
	roster.Filter
	// Of is set for the list of one color, and so are Before and After if it has such neighbors.
	Of, Before, After *colorRow
	Properties        []string
	HasLoad           bool
	Nodes             []nodeRow
	Pager             pager
}

type nodeRow struct {
	layout.Link
	Color    colorView
	Pinned   string
	Weight   float64
	Duration float64
	// Resources has a text for each of the job's kinds.
	Resources []string
}

func newNodeRow(plan *roster.Roster, node roster.Node) nodeRow {
	row := nodeRow{nodeLink(node.Name, plan.MixedNames), newColorView(plan.Job, plan.Palette, node.Stored), display(node.Pinned, false), node.Weight, node.Duration, nil}
	for _, holding := range node.Resources {
		row.Resources = append(row.Resources, displayResources(holding.Stored))
	}
	return row
}

// displayResources shows the resource of a node, or all those of one that is split.
func displayResources(value sidecar.Value) string {
	var names []string
	for _, resource := range value.List() {
		names = append(names, display(resource, false))
	}
	return strings.Join(names, " + ")
}

// showNodes lists all nodes, those of a color, or those that a search finds. A search that finds one leads straight to it.
func (v *viewer) showNodes(visit *visit) error {
	page := nodesView{Filter: roster.Filter{Text: strings.TrimSpace(visit.query.Get("q"))}, HasLoad: hasLoad(visit.Job)}
	var err error
	if visit.query.Has("uncolored") {
		if page.Uncolored, err = strconv.ParseBool(visit.query.Get("uncolored")); err != nil || page.Uncolored && visit.query.Has("color") {
			return badRequest("uncolored must be true or false, and cannot be true together with a color")
		}
	}
	plan, err := v.roster(visit)
	if err != nil {
		return err
	}
	if visit.query.Has("color") {
		var known bool
		if page.Color, known = plan.FindColor(visit.query.Get("color")); !known {
			return notFound("%s is no color of this job", layout.Clip(visit.query.Get("color")))
		}
		page.addColor(plan, page.Color)
	}
	nodes, total := plan.Select(page.Filter, visit.offset(nodesPerPage), nodesPerPage)
	if page.Pager, err = visit.pager(total, nodesPerPage); err != nil {
		return err
	}
	if page.Text != "" && total == 1 {
		visit.w.Header().Set("Location", nodeAddress(nodes[0].Name)) // http.Redirect would make it absolute, and lose a proxy's prefix
		visit.w.WriteHeader(http.StatusSeeOther)
		return nil
	}
	for _, node := range nodes {
		page.Nodes = append(page.Nodes, newNodeRow(plan, node))
	}
	page.Frame, page.Tab, page.Search = visit.Frame, "nodes", page.Text
	writePage(visit.w, http.StatusOK, nodesPage, page)
	return nil
}

func (page *nodesView) addColor(plan *roster.Roster, color coloring.Color) {
	page.Of = &colorRow{colorView: newColorView(plan.Job, plan.Palette, plan.Palette.Value(color))}
	i, listed := plan.ClassIndex(color)
	if !listed {
		page.HasLoad = false
		return
	}
	row := func(i int) *colorRow {
		if i < 0 || i == len(plan.Classes) {
			return nil
		}
		return new(newColorRow(plan, plan.Classes[i], 0))
	}
	page.Before, page.Of, page.After, page.Properties = row(i-1), row(i), row(i+1), plan.PropertyNames()
}
