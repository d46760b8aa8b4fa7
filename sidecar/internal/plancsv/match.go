package plancsv

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

// An Assignment is what a file says of one node. That of a node which the file leaves out is zero.
type Assignment struct {
	Line int
	// Color is None if its cell is empty.
	Color coloring.Color
	// Edited is set if the color differs from the column planned, or if the file has no such column.
	Edited bool
	// Stale is set if the file has the column previous, and that is not the node's stored value.
	Stale bool
}

// A Plan is a file in the terms of a job.
type Plan struct {
	// Assignments has an entry for each node.
	Assignments []Assignment
	// Warnings tell of cells that were not taken as they stand, or that may have been altered.
	Warnings []string

	file   *File
	colors *colorReader
}

// Match finds the node and the color of each row. It takes a cell that a spreadsheet has rewritten only if just one key
// or color can have led to it. The rows that it cannot place make an *Error.
func (f *File) Match(nodes []sidecar.Node, colors palette.Palette) (*Plan, error) {
	plan := &Plan{Assignments: make([]Assignment, len(nodes)), file: f, colors: newColorReader(f, colors)}
	keys, problems := newIndex(f, len(nodes), func(i int) sidecar.Value { return nodes[i].Name() }), &Error{}
	shadowed, warned, used := keys.shadowed(), false, map[coloring.Color]bool{}
	// Only the problems that get listed are worked out, since a hint may cost a pass over all keys.
	refuse := func(e entry, problem func() string) {
		if problems.count >= listedProblems {
			problem = func() string { return "" }
		}
		problems.add(e.line, "%s", problem())
	}
	for _, e := range f.entries {
		node, other := keys.find(e.key)
		if node < 0 || other >= 0 {
			refuse(e, func() string { return keyProblem(keys, e.key) })
			continue
		}
		a := &plan.Assignments[node]
		if a.Line > 0 {
			refuse(e, func() string { return repeatedKey(keys, node, a.Line, shadowed) })
			continue
		}
		if a.Line = e.line; !warned && lostZeros(e.key, nodes[node].Name()) {
			warned = true
			plan.warn("line %d: the key %.80s has lost its leading zeros, and is read as %.80s, as are any others like it", e.line, e.key, nodes[node].Name())
		}
		a.Stale = f.hasPrevious && !plan.colors.names(e.previous, nodes[node].Stored)
		color, second := plan.colors.colors(e.color)
		unedited := false
		if colors.Axis() != nil && (color == coloring.None || second != coloring.None) {
			color, unedited = plan.colors.momentOf(e, nodes[node].Stored)
			second = coloring.None
		}
		switch {
		case unedited && color != coloring.None:
			a.Color = color
		case color != coloring.None && second == coloring.None:
			a.Color, used[color] = color, true
			a.Edited = !f.hasPlanned || e.planned != e.color && !plan.colors.names(e.planned, colors.Value(color))
		case !isEmpty(e.color):
			refuse(e, func() string { return plan.colors.problem(e.color) })
		}
	}
	if problems.count > 0 {
		return nil, problems
	}
	plan.warnOfShadows("key", keys, shadowed, func(node int) bool { return plan.Assignments[node].Line > 0 })
	plan.warnOfShadows("color", plan.colors.index, plan.colors.shadowed(), func(i int) bool { return used[coloring.Color(i+1)] })
	return plan, nil
}

func keyProblem(keys *index, text string) string {
	if first, second := keys.find(text); second >= 0 {
		return fmt.Sprintf("the key %.80q %s", text, keys.whyAmbiguous(text, keys.value(first), keys.value(second)))
	} else if isEmpty(text) {
		return "the row has no key: fill it in, or delete the row"
	}
	return fmt.Sprintf("no node of the job has the key %.80q: %s", text, cmp.Or(keys.whyUnknown(text), "correct it, or delete the row"))
}

func repeatedKey(keys *index, node, firstLine int, shadowed map[int]int) string {
	problem := fmt.Sprintf("the key %.80s is repeated from line %d", keys.value(node), firstLine)
	if other, found := shadowed[node]; found {
		return fmt.Sprintf("%s: a spreadsheet may have dropped the %s of %.80s, so %s", problem, zerosOf(keys.value(other)), keys.value(other), importAsText)
	}
	return problem + ": keep one of the two rows"
}

func zerosOf(value sidecar.Value) string {
	if padded.MatchString(value.Plain()) {
		return "leading zeros"
	}
	return "last zeros"
}

func (p *Plan) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

// warnOfShadows tells of the first value that the file names while it lacks one that a spreadsheet would spell the same.
func (p *Plan) warnOfShadows(noun string, x *index, shadowed map[int]int, named func(int) bool) {
	for _, i := range slices.Sorted(maps.Keys(shadowed)) {
		if other := x.value(shadowed[i]); named(i) && !named(shadowed[i]) {
			p.warn("the %s %.80s is read as it stands, but %.80s would look the same if a spreadsheet had dropped its %s", noun, x.value(i), other, zerosOf(other))
			return
		}
	}
}

func (p *Plan) entry(node int) entry {
	i, _ := slices.BinarySearchFunc(p.file.entries, p.Assignments[node].Line, func(e entry, line int) int { return e.line - line })
	return p.file.entries[i]
}

// Previous returns the cell in that column for a node that has a row.
func (p *Plan) Previous(node int) string { return p.entry(node).previous }

// Records reports whether the columns previous and planned of a node's row are the two ends of a move.
func (p *Plan) Records(node int, move sidecar.Move) bool {
	e := p.entry(node)
	return p.file.hasPlanned && p.colors.names(e.previous, move.From) && p.colors.names(e.planned, move.To)
}
