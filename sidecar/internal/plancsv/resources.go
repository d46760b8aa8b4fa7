package plancsv

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/adapters/files/formula"
	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// separator stands between the resources of a split node, and between its loads.
const separator = " + "

// A ResourceCell is what a row has of one kind. Value and Previous are null, a resource's key, or a list of keys.
type ResourceCell struct {
	Name            string
	Value, Previous sidecar.Value
	// Split adds the column for Loads, which is a list as long as Value.
	Split bool
	Loads sidecar.Value
}

// PreviousOf returns the name of the column with what was stored of a kind.
func PreviousOf(kind string) string { return previousColumn + "_" + kind }

// columnsOf lists the names of all that a kind may have.
func columnsOf(kind string) []string {
	return []string{kind, PreviousOf(kind), plannedColumn + "_" + kind, kind + "_loads"}
}

// Collision returns a column of a kind that the plan or one of some other kinds has already, or "".
func Collision(kind string, others []string) string {
	taken := []string{keyColumn, colorColumn, previousColumn, plannedColumn}
	for _, other := range others {
		taken = append(taken, columnsOf(other)...)
	}
	for _, column := range columnsOf(kind) {
		if slices.ContainsFunc(taken, func(other string) bool { return columnName(other) == columnName(column) }) {
			return column
		}
	}
	return ""
}

func (c ResourceCell) columns() []string {
	columns := columnsOf(c.Name)[:len(c.cells())]
	for i, column := range columns {
		columns[i] = formula.Escape(column)
	}
	return columns
}

func (c ResourceCell) cells() []string {
	value := listCell(c.Value)
	if c.Split {
		return []string{value, listCell(c.Previous), value, listCell(c.Loads)}
	}
	return []string{value, listCell(c.Previous), value}
}

func listCell(value sidecar.Value) string {
	if value.IsNull() {
		return ""
	}
	var cells []string
	for _, element := range value.List() {
		cells = append(cells, cell(element))
	}
	return strings.Join(cells, separator)
}

// Resources is what a file says of one kind.
type Resources struct {
	// Cells has an entry for each node.
	Cells []Choice
}

// A Choice is what a file says of one node's resources of a kind. It is zero if the file lacks the node or the column.
type Choice struct {
	Given bool
	// Resources is empty for an empty cell. Loads is as long, or nil if the file has none that go with them.
	Resources []coloring.Resource
	Loads     []float64
	// Edited and Stale are as in an Assignment. A stored value that the file has under planned is not stale.
	Edited, Stale bool
}

// MatchResources finds the resources of a kind in each row, given each node's stored value. The rows that it cannot read make an *Error.
func (p *Plan) MatchResources(kind string, resources palette.Palette, stored func(node int) sidecar.Value) (*Resources, error) {
	header, found := p.file.header, &Resources{make([]Choice, len(p.Assignments))}
	var places []int // of the value, previous, planned and the loads
	for _, column := range columnsOf(kind) {
		name := columnName(column)
		place := slices.IndexFunc(header.others, func(other string) bool { return strings.TrimPrefix(other, "'") == name })
		if other, edits := suggest.Nearest(name, header.others); place < 0 && other != "" && edits == 1 && len(name) > 3 {
			return nil, lineError(header.line, "the column %q is almost named %s: correct it, or give it another name", other, column)
		} else if place >= 0 && slices.Contains(header.others[place+1:], header.others[place]) {
			return nil, lineError(header.line, "two columns are named %s: rename the one that is not to be used", column)
		}
		places = append(places, place)
	}
	if places[0] < 0 {
		p.warn("the file has no column %s, so each node keeps what it has of that", kind)
		return found, nil
	}
	r, problems := resourceReader{newColorReader(p.file, resources), kind}, &Error{}
	for node, row := range p.Assignments {
		if row.Line == 0 {
			continue
		}
		text := func(i int) string {
			if places[i] < 0 {
				return ""
			}
			return p.entry(node).others[places[i]]
		}
		choice, problem := r.choose(text(0), text(3))
		if problem != "" {
			problems.add(row.Line, "%s", problem)
		}
		planned, _ := r.resources(text(2))
		choice.Edited = len(choice.Resources) > 0 && (places[2] < 0 || !sameSet(planned, choice.Resources))
		choice.Stale = places[1] >= 0 && !r.namesAll(text(1), stored(node)) && (places[2] < 0 || !r.namesAll(text(2), stored(node)))
		found.Cells[node] = choice
	}
	if problems.count > 0 {
		return nil, problems
	}
	return found, nil
}

type resourceReader struct {
	*colorReader
	kind string
}

// pieces returns a cell whole if that is one resource, and otherwise its parts.
func (r resourceReader) pieces(text string) []string {
	if first, _ := r.colors(text); first != coloring.None {
		return []string{text}
	}
	if isEmpty(text) {
		return nil
	}
	pieces := strings.Split(text, separator)
	if len(pieces) == 1 {
		pieces = strings.Split(text, strings.TrimSpace(separator))
	}
	for i, piece := range pieces {
		pieces[i] = strings.TrimFunc(piece, isPadding)
	}
	return pieces
}

// resources returns those that a cell names, or says why it cannot.
func (r resourceReader) resources(text string) (resources []coloring.Resource, problem string) {
	for _, piece := range r.pieces(text) {
		switch first, second := r.colors(piece); {
		case second != coloring.None:
			return nil, fmt.Sprintf("the %s %.80q %s", r.kind, piece, r.whyAmbiguous(piece, r.palette.Value(first), r.palette.Value(second)))
		case first == coloring.None:
			return nil, fmt.Sprintf("%.80q is no open %s of the job, such as %.80s: %s", piece, r.kind, r.palette.Value(1),
				cmp.Or(r.whyUnknown(piece), "correct it, or empty the cell and give --repair to have one chosen"))
		case slices.Contains(resources, coloring.Resource(first)):
			return nil, fmt.Sprintf("the %s %.80q is there twice: name each once", r.kind, piece)
		default:
			resources = append(resources, coloring.Resource(first))
		}
	}
	return resources, ""
}

// choose passes over loads that are too few or too many, as they are once someone has added a resource.
func (r resourceReader) choose(text, loads string) (choice Choice, problem string) {
	choice.Given = true
	if choice.Resources, problem = r.resources(text); len(choice.Resources) < 2 || strings.Count(loads, "+")+1 != len(choice.Resources) {
		return choice, problem
	}
	for piece := range strings.SplitSeq(loads, "+") {
		load, err := strconv.ParseFloat(strings.TrimFunc(piece, isPadding), 64)
		if err != nil || !(load > 0) {
			return choice, fmt.Sprintf("the loads %.80q are not numbers above 0, such as 120 + 80: correct them, or empty the cell to have them worked out", loads)
		}
		choice.Loads = append(choice.Loads, load)
	}
	return choice, ""
}

// namesAll reports whether a cell stands for a stored value, which may be a list and need not be of resources.
func (r resourceReader) namesAll(text string, value sidecar.Value) bool {
	if text == listCell(value) || value.IsNull() {
		return text == listCell(value) || isEmpty(text)
	}
	pieces := r.pieces(text)
	return len(pieces) == len(value.List()) && !slices.ContainsFunc(value.List(), func(element sidecar.Value) bool {
		return !slices.ContainsFunc(pieces, func(piece string) bool { return r.names(piece, element) })
	})
}

func sameSet(a, b []coloring.Resource) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}
