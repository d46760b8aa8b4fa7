package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/roster"
	"github.com/ssld/ssld/sidecar/internal/run"
)

// A node's page suggests so many moves, and links to so many of the nodes that block a color.
const suggestedMoves, linkedBlockers = 5, 20

type nodeView struct {
	layout.Frame
	Node nodeRow
	// Own is nil if the node has no color.
	Own *optionRow
	// Free counts the other colors that it could take, and Best lists those that cost the least.
	Free int
	Best []optionRow
	// Options covers Covered of the OptionCount colors.
	Options              []optionRow
	Covered, OptionCount int
	Properties           []string
	// End is that of a node in real time. Partners are the nodes with which it costs something.
	End       string
	Partners  []costRow
	BadValues []string
}

// An optionRow is about the colors from Color to Last, or about Color alone if Last is nil.
type optionRow struct {
	plan.Row
	Color      colorView
	Last       *colorView
	Properties []string
	// Change is the least change of the penalty in the row. Total and Parts are the two halves of Row.Penalty.
	Change       float64
	Total, Parts string
	// Blockers leads to the first nodes that are in the way, and MoreBlockers counts the others.
	Blockers     []layout.Link
	MoreBlockers int
	// Obstacles names the kinds of rules in the way. Why has the first of the reasons, and MoreReasons counts the others.
	Obstacles   string
	Why         []plan.Reason
	MoreReasons int
}

func (v *viewer) showNode(visit *visit) error {
	if !visit.query.Has("key") {
		return badRequest("key must name a node")
	}
	stored, err := v.roster(visit)
	if err != nil {
		return err
	}
	node, found := stored.Find(visit.query.Get("key"))
	if !found {
		return notFound("no %s of this job has the %s %s", visit.Job.Nodes.Label, cmp.Or(visit.Job.Nodes.Key, "element ID"), layout.Clip(visit.query.Get("key")))
	}
	explanation, err := v.explain(visit, stored, node)
	if errors.Is(err, plan.ErrUnknownKey) {
		return notFound("%.80s is no longer a node of this job", node.Name)
	} else if err != nil {
		return err
	}
	if node.Color != coloring.None || !explanation.Color.IsNull() { // the two reads may differ, and the page must agree with itself
		node.Stored = explanation.Color
	}
	page := nodeView{
		Frame: visit.Frame, Node: newNodeRow(stored, node), Covered: len(explanation.Options), OptionCount: explanation.OptionCount, Properties: stored.PropertyNames(),
	}
	if page.BadValues = explanation.BadValues; !node.End.IsNull() {
		page.End = stored.Palette.Describe(visit.Job, node.End)
	}
	for _, other := range explanation.Partners {
		row := nodeRow{Link: nodeLink(other.Key, stored.MixedNames), Color: newColorView(visit.Job, stored.Palette, other.Color)}
		page.Partners = append(page.Partners, costRow{[]nodeRow{row}, other.Penalty, other.Penalties})
	}
	for _, row := range explanation.Rows() {
		option := newOptionRow(stored, row)
		if page.Options = append(page.Options, option); row.Current {
			page.Own = &option
		} else if row.Possible {
			page.Free, page.Best = page.Free+len(row.Options), append(page.Best, option)
		}
	}
	slices.SortStableFunc(page.Best, func(a, b optionRow) int { return cmp.Compare(a.Change, b.Change) })
	page.Best, page.Tab = page.Best[:min(len(page.Best), suggestedMoves)], "nodes"
	writePage(visit.w, http.StatusOK, nodePage, page)
	return nil
}

// explain reads only the node's neighborhood if the graph is large and the job allows it.
func (v *viewer) explain(visit *visit, stored *roster.Roster, node roster.Node) (plan.NodeExplanation, error) {
	if !isSmall(stored, visit) && run.ExplainsLocally(visit.Job) && visit.Draft == "" {
		explanation, err := sharePart(visit, v.explanations, roster.Spell(node.Name), func(ctx context.Context, job sidecar.Job) (plan.NodeExplanation, error) {
			return run.ExplainLocally(ctx, v.Plans, job, node.Name, stored.InUseByOthers(node))
		})
		if !errors.Is(err, run.ErrNeedsWholeGraph) {
			return explanation, err
		}
	}
	graph, err := v.wholeGraph(visit)
	if err != nil {
		return plan.NodeExplanation{}, err
	}
	// An explanation takes memory for each node of a full color, so it waits for its turn like a read.
	part := fmt.Sprint(roster.Spell(node.Name), " as of ", graph.readAt.UnixNano())
	return sharePart(visit, v.explanations, part, func(context.Context, sidecar.Job) (plan.NodeExplanation, error) { return graph.Explain(node.Name) })
}

func newOptionRow(stored *roster.Roster, row plan.Row) optionRow {
	first, last := row.Options[0], row.Options[len(row.Options)-1]
	linked := first.BlockedBy[:min(len(first.BlockedBy), linkedBlockers)]
	option := optionRow{
		Row: row, Color: newColorView(stored.Job, stored.Palette, first.Color), Change: min(first.PenaltyChange, last.PenaltyChange),
		Blockers: nodeLinks(linked, stored.MixedNames), MoreBlockers: first.BlockedByCount - len(linked),
		Obstacles: obstacles(first.Reasons), Why: first.Reasons, MoreReasons: first.ReasonCount - len(first.Reasons),
	}
	option.Total, option.Parts, _ = strings.Cut(strings.TrimSuffix(row.Penalty, ")"), " (")
	if color, known := stored.Palette.Color(first.Color); known && len(row.Options) == 1 {
		option.Properties = colorProperties(stored, color)
	} else if option.Properties = make([]string, len(stored.PropertyNames())); len(row.Options) > 1 {
		option.Last = new(newColorView(stored.Job, stored.Palette, last.Color))
	}
	return option
}

// obstacleNames has a word or two for each kind of reason but a plain conflict.
var obstacleNames = map[coloring.FaultKind]string{
	coloring.Overlap: "overlap", coloring.GapTooSmall: "gap", coloring.NotBefore: "order", coloring.TooFar: "too far apart", coloring.NotTogether: "must be together",
	coloring.NotExactly: "exact distance", coloring.OffPin: "pinned", coloring.NotAllowed: "not allowed", coloring.OutOfRange: "past the last color",
	coloring.OverCapacity: "full", coloring.OverLimit: "limit", coloring.TooManyColors: "too many colors", coloring.TooManyChanges: "too many changes",
	coloring.AcrossBoundary: "across a boundary", coloring.Unassigned: "no resource", coloring.NotAnOption: "not an option", coloring.OffResourcePin: "pinned",
	coloring.TooEarly: "too early", coloring.TooLate: "too late", coloring.InThePast: "past", coloring.Closed: "closed",
	coloring.BadSplit: "split", coloring.ResourceClosed: "closed", coloring.ResourceTaken: "taken", coloring.ResourceFull: "full", coloring.ShortChangeover: "changeover",
}

func obstacles(reasons []plan.Reason) string {
	var names []string
	for _, reason := range reasons {
		if name := cmp.Or(obstacleNames[reason.Kind], "conflict"); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}
