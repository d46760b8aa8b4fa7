package run

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
)

// FromFile is the source of apply.
func FromFile(file *plancsv.File) Source { return &fileSource{file: file} }

type fileSource struct {
	file *plancsv.File
	// first is the match for the read that the source was opened on.
	first *fileMatch
	// lastMoves has those of the job's last write by node, if that was a search and the file may have come from it.
	lastMoves map[sidecar.Identity]sidecar.Move
}

// A fileMatch is what a file says of the nodes of one read, and of each kind.
type fileMatch struct {
	*plancsv.Plan
	model     *plan.Model
	asked     plan.Plan
	resources []*plancsv.Resources
}

func (s *fileSource) open(ctx context.Context, store sidecar.Store, model *plan.Model, run *sidecar.Run) (err error) {
	run.Mode = sidecar.ModeApply
	if s.first, err = s.read(model); err != nil || !slices.ContainsFunc(s.first.Assignments, func(row plancsv.Assignment) bool { return row.Stale }) {
		return err
	}
	last, _, err := store.LastWrite(ctx, model.Job.Name)
	if last.Mode == sidecar.ModeOptimize || last.Mode == sidecar.ModeRepair {
		s.lastMoves = make(map[sidecar.Identity]sidecar.Move, len(last.Moves))
		for _, move := range last.Moves {
			if move.Of == "" {
				s.lastMoves[move.Node.Identity()] = move
			}
		}
	}
	return err
}

func (s *fileSource) read(model *plan.Model) (f *fileMatch, err error) {
	if s.first != nil && s.first.model == model {
		return s.first, nil
	}
	f = &fileMatch{model: model}
	if f.Plan, err = s.file.Match(model.Nodes, model.Colors.Palette); err != nil {
		return nil, err
	}
	colors := slices.Clone(model.Stored)
	for node, row := range f.Assignments {
		if row.Line > 0 && (row.Edited || !model.IsFact(node)) { // a node may have started since the file was saved
			colors[node] = row.Color
		}
	}
	f.asked, f.resources, err = model.WithFile(colors, f.Plan)
	return f, err
}

func (s *fileSource) match(model *plan.Model) (*asked, error) {
	f, err := s.read(model)
	if err != nil {
		return nil, err
	}
	return &asked{Plan: f.asked, warnings: f.Warnings, stale: f.checkPrevious(s.lastMoves), edits: f.edits(), locate: f.locate, advice: fileAdvice}, nil
}

func fileAdvice(repairing bool) string {
	if repairing {
		return "--repair moves no pinned node, and no row that differs from the column planned (no row at all, without that column). " +
			"Correct those rows, or empty a color to have one chosen"
	}
	return "Correct the file, or give --repair to keep your edits and move other nodes"
}

func (f *fileMatch) edits() coloring.Plan {
	edits := coloring.Plan{Coloring: make(coloring.Coloring, len(f.Assignments)), Assignment: make(coloring.Assignment, len(f.resources))}
	for node, row := range f.Assignments {
		if row.Edited && !f.asked.IsPast(node) {
			edits.Coloring[node] = row.Color
		}
	}
	for kind, file := range f.resources {
		edits.Assignment[kind] = make([][]coloring.Part, len(f.Assignments))
		for node, cell := range file.Cells {
			if cell.Edited {
				edits.Assignment[kind][node] = f.asked.Problem.Assignment().Of(kind, node)
			}
		}
	}
	return edits
}

// checkPrevious refuses a file that was saved before someone else changed one of its nodes. A run that both wrote its
// plan and saved the file is not someone else: its moves are in the file, from previous to planned.
func (f *fileMatch) checkPrevious(lastMoves map[sidecar.Identity]sidecar.Move) error {
	var stale []int
	for node, row := range f.Assignments {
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
		if move, moved := lastMoves[n.Name().Identity()]; !moved || !move.To.Equal(n.Stored) || !f.Records(node, move) {
			stale = append(stale, node)
		}
	}
	if len(stale) == 0 {
		return nil
	}
	slices.SortFunc(stale, func(a, b int) int { return f.Assignments[a].Line - f.Assignments[b].Line })
	list := indented(len(stale), func(i int) string { return f.describeStale(stale[i]) })
	return fmt.Errorf("stored values have changed since the file was saved, and nothing was written:\n%s"+
		"Save the plan again and repeat your edits, or give --overwrite to replace those values", list)
}

// staleKind returns a kind of resource that someone else has changed for a node, or -1.
func (f *fileMatch) staleKind(node int) int {
	return slices.IndexFunc(f.resources, func(file *plancsv.Resources) bool { return file.Cells[node].Stale })
}

func (f *fileMatch) describeStale(node int) string {
	if kind := f.staleKind(node); kind >= 0 {
		k := f.model.Kinds[kind]
		return fmt.Sprintf("line %d: %s now has %s %.80s, which is not in the column %s", f.Assignments[node].Line, f.model.Nodes.Name(node),
			k.Write.Property, k.Stored(node), plancsv.PreviousOf(k.Name))
	}
	previous, has := "empty", "no "+f.model.Job.Write.Property
	if cell := f.Previous(node); cell != "" {
		previous = fmt.Sprintf("%.80q", cell)
	}
	if stored := f.model.Nodes[node].Stored; !stored.IsNull() {
		has = fmt.Sprintf("%s %.80s", f.model.Job.Write.Property, stored)
	}
	return fmt.Sprintf("line %d: previous is %s, and %s now has %s", f.Assignments[node].Line, previous, f.model.Nodes.Name(node), has)
}

// locate names the lines that have a fault's nodes.
func (f *fileMatch) locate(fault coloring.Fault, message string) string {
	if fault.Kind == coloring.Uncolored {
		if f.Assignments[fault.Node].Line == 0 {
			return message + ", and the file has no row for it"
		}
		message = f.model.Nodes.Name(fault.Node) + " has an empty color"
	}
	var lines []string
	for _, node := range plan.NodesOf(fault) {
		if line := f.Assignments[node].Line; line > 0 {
			lines = append(lines, "line "+strconv.Itoa(line))
		}
	}
	if lines == nil {
		return message
	}
	return fmt.Sprintf("%s (%s)", message, strings.Join(lines, " and "))
}
