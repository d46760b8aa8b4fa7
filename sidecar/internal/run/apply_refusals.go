package run

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
)

// A refusal spells out maxReasons of its reasons, and a FaultsError keeps maxFaults.
const maxReasons, maxFaults = 20, 1000

// A FaultsError refuses a plan from a file that breaks the job's rules.
type FaultsError struct {
	// Faults has the first of the Count that there are.
	Faults []plan.Fault
	Count  int
	// amongHeld is set if they are among the rows that a repair may not move.
	amongHeld bool
}

func (e *FaultsError) Error() string {
	advice := "Correct the file, or give --repair to keep your edits and move other nodes"
	if e.amongHeld {
		advice = "--repair moves no pinned node, and no row that differs from the column planned (no row at all, without that column). " +
			"Correct those rows, or empty a color to have one chosen"
	}
	list := indented(e.Count, func(i int) string { return e.Faults[i].Message })
	return fmt.Sprintf("the plan breaks the job's rules, and nothing was written:\n%s%s", list, advice)
}

// indented lists the first items on a line each, and counts the rest.
func indented(count int, item func(int) string) string {
	return "  " + plan.List("\n  ", maxReasons, count, item) + "\n"
}

// checkPrevious refuses a file that was saved before someone else changed one of its nodes. A run that both wrote its
// plan and saved the file is not someone else: its moves are in the file, from previous to planned.
func (f *FilePlan) checkPrevious() error {
	if f.order.Overwrite {
		return nil
	}
	var stale []int
	for node, row := range f.file.Assignments {
		if f.model.IsFact(node) && !row.Edited {
			continue
		}
		if f.staleKind(node) >= 0 {
			stale = append(stale, node)
			continue
		}
		if !row.Stale {
			continue
		}
		n := f.model.Nodes[node]
		if move, moved := f.lastMoves[n.Name().Identity()]; !moved || !move.To.Equal(n.Stored) || !f.file.Records(node, move) {
			stale = append(stale, node)
		}
	}
	if len(stale) == 0 {
		return nil
	}
	slices.SortFunc(stale, func(a, b int) int { return f.file.Assignments[a].Line - f.file.Assignments[b].Line })
	list := indented(len(stale), func(i int) string { return f.describeStale(stale[i]) })
	return fmt.Errorf("stored values have changed since the file was saved, and nothing was written:\n%s"+
		"Save the plan again and repeat your edits, or give --overwrite to replace those values", list)
}

// staleKind returns a kind of resource that someone else has changed for a node, or -1.
func (f *FilePlan) staleKind(node int) int {
	return slices.IndexFunc(f.resources, func(file *plancsv.Resources) bool { return file.Cells[node].Stale })
}

func (f *FilePlan) describeStale(node int) string {
	if kind := f.staleKind(node); kind >= 0 {
		k := f.model.Kinds[kind]
		return fmt.Sprintf("line %d: %s now has %s %.80s, which is not in the column %s", f.file.Assignments[node].Line, f.model.Nodes.Name(node),
			k.Write.Property, k.Stored(node), plancsv.PreviousOf(k.Name))
	}
	previous, has := "empty", "no "+f.model.Job.Write.Property
	if cell := f.file.Previous(node); cell != "" {
		previous = fmt.Sprintf("%.80q", cell)
	}
	if stored := f.model.Nodes[node].Stored; !stored.IsNull() {
		has = fmt.Sprintf("%s %.80s", f.model.Job.Write.Property, stored)
	}
	return fmt.Sprintf("line %d: previous is %s, and %s now has %s", f.file.Assignments[node].Line, previous, f.model.Nodes.Name(node), has)
}

// refuse returns a *FaultsError if a plan has any faults. Those of a partial one are among the nodes that have a color, so
// no choice for the others can cure them.
func (f *FilePlan) refuse(p plan.Plan, partial bool) error {
	problem, refusal := p.Problem, &FaultsError{amongHeld: f.order.Repair}
	if partial {
		problem.MaxChanges, problem.ChangesPer = nil, nil // which would count the nodes without a color
	}
	for fault := range coloring.Check(problem, p.Coloring) {
		if p.Repeats(fault) || partial && (fault.Kind == coloring.Uncolored || fault.Kind == coloring.Unassigned || fault.Kind == coloring.ShortChangeover) {
			continue
		}
		if refusal.Count++; refusal.Count <= maxFaults {
			refusal.Faults = append(refusal.Faults, plan.Fault{Kind: fault.Kind, Message: f.describe(fault, p)})
		}
	}
	if refusal.Count == 0 {
		return nil
	}
	return refusal
}

// describe tells of a fault, and of the lines that have its nodes.
func (f *FilePlan) describe(fault coloring.Fault, p plan.Plan) string {
	message := p.Describe(fault)
	if fault.Kind == coloring.Uncolored {
		if f.file.Assignments[fault.Node].Line == 0 {
			return message + ", and the file has no row for it"
		}
		message = f.model.Nodes.Name(fault.Node) + " has an empty color"
	}
	var lines []string
	for _, node := range plan.NodesOf(fault) {
		if line := f.file.Assignments[node].Line; line > 0 {
			lines = append(lines, "line "+strconv.Itoa(line))
		}
	}
	if lines == nil {
		return message
	}
	return fmt.Sprintf("%s (%s)", message, strings.Join(lines, " and "))
}
