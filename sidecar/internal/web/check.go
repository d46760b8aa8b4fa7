package web

import (
	"context"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/roster"
	"github.com/ssld/ssld/sidecar/internal/run"
)

const (
	shownFaults, shownCosts = 200, 15
	// A graph up to this size is read whole in about a second, so every page may do so.
	smallNodes, smallConflicts = 5_000, 500_000
)

// A wholeGraph is a full read, with what has been found in it.
type wholeGraph struct {
	*plan.Explainer
	readAt   time.Time
	findings func() findings
}

// findings are the outcome of checking a stored plan. Their size does not depend on the graph.
type findings struct {
	FaultCount int
	Warnings   []string
	// Penalties is nil for a job without any.
	Penalties sidecar.PenaltySums
	// faults begins with the badValues.
	faults, badValues []plan.NodeFault
	costliest         plan.Costliest
	palette           palette.Palette
}

func newFindings(m *plan.Model) findings {
	found := findings{Warnings: m.Warnings, Penalties: m.StoredPenalties(), palette: m.Colors.Palette, badValues: m.BadValues}
	found.faults, found.FaultCount = m.FirstFaults(shownFaults)
	found.faults, found.FaultCount = slices.Concat(m.BadValues, found.faults), found.FaultCount+len(m.BadValues)
	return found
}

func isSmall(stored *roster.Roster, visit *visit) bool {
	return stored.Len() <= smallNodes && visit.lastRun.Conflicts <= smallConflicts
}

func (v *viewer) wholeGraph(visit *visit) (wholeGraph, error) {
	if err := visit.demandUnchanged(); err != nil {
		return wholeGraph{}, err
	}
	return share(visit, v.graphs, func(ctx context.Context, job sidecar.Job) (wholeGraph, error) {
		explainer, err := run.LoadTolerantExplainer(ctx, visit.store, job)
		return wholeGraph{explainer, time.Now(), sync.OnceValue(func() findings {
			found := newFindings(explainer.Model)
			found.costliest = explainer.Costliest(shownCosts)
			return found
		})}, err
	})
}

// check has the database look for the faults, unless the penalties or the nodes' explanations need the whole graph anyway.
func (v *viewer) check(visit *visit) (findings, error) {
	if len(visit.Job.Penalties) == 0 && run.ExplainsLocally(visit.Job) && visit.Draft == "" {
		if err := visit.demandUnchanged(); err != nil {
			return findings{}, err
		}
		found, err := share(visit, v.audits, func(ctx context.Context, job sidecar.Job) (findings, error) {
			in, err := run.Audit(ctx, v.Plans, job, run.AuditOptions{FaultsOnly: true})
			if err != nil {
				return findings{}, err
			}
			return newFindings(in.Model), nil
		})
		if err == nil || statusOf(err) != http.StatusConflict { // a bad value is for the whole read to mark
			return found, err
		}
	}
	graph, err := v.wholeGraph(visit)
	if err != nil {
		return findings{}, err
	}
	return graph.findings(), nil
}

type checkView struct {
	layout.Frame
	findings
	Faults       []remark
	Nodes, Pairs []costRow
}

// A remark is a sentence, with links to the nodes that it is about.
type remark struct {
	Message string
	Nodes   []layout.Link
}

func remarksOn(faults []plan.NodeFault) (remarks []remark) {
	for _, fault := range faults {
		remarks = append(remarks, remark{fault.Message, nodeLinks(fault.Nodes, roster.Mixed(fault.Nodes))})
	}
	return remarks
}

type costRow struct {
	Nodes     []nodeRow
	Penalty   float64
	Penalties sidecar.PenaltySums
}

func (v *viewer) showCheck(visit *visit) error {
	found, err := v.check(visit)
	if err != nil {
		return err
	}
	page := checkView{Frame: visit.Frame, findings: found, Faults: remarksOn(found.faults)}
	row := func(name, color sidecar.Value) nodeRow {
		return nodeRow{Link: nodeLink(name, false), Color: newColorView(visit.Job, found.palette, color)}
	}
	for _, cost := range found.costliest.Nodes {
		page.Nodes = append(page.Nodes, costRow{[]nodeRow{row(cost.Key, cost.Color)}, cost.Penalty, cost.Penalties})
	}
	for _, cost := range found.costliest.Pairs {
		page.Pairs = append(page.Pairs, costRow{[]nodeRow{row(cost.Keys[0], cost.Colors[0]), row(cost.Keys[1], cost.Colors[1])}, cost.Penalty, cost.Penalties})
	}
	page.Tab = "check"
	writePage(visit.w, http.StatusOK, checkPage, page)
	return nil
}
