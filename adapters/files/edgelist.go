package files

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/ssld/ssld/adapters/files/charset"
	"github.com/ssld/ssld/coloring"
)

// sampleRows is how many rows are looked at to tell titles and a header from data.
const sampleRows = 200

// An edgeList gathers the pairs of a CSV, TSV or space-separated file.
type edgeList struct {
	layout
	header       []string
	numbers      map[string]int32
	names        []string
	ends         []int32   // pair i is ends[2i] and ends[2i+1]
	gapColumn    int       // or -1
	gaps         []float64 // by pair, if there is such a column
	soft         bool
	weightColumn int       // or -1
	weights      []float64 // by pair, if soft
	loops        loops
	warnings     []string
	legacy       int // the first line that is not UTF-8

	warnedOfUnread bool
	// doubtsPoints is set while a point in a weight may separate thousands, and no warning has said so.
	doubtsPoints bool
}

func readEdgeList(input io.Reader, head []byte, options Options) (*Instance, error) {
	delimiter := detectDelimiter(head)
	reader := newRowReader(input, delimiter)
	var sample []row
	for len(sample) < sampleRows {
		r, err := reader.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		sample = append(sample, row{r.line, slices.Clone(r.cells)})
	}
	if len(sample) == 0 {
		return nil, syntaxError(0, "the file is empty: give a DIMACS graph, or an edge list with two names to a row")
	}
	if options.Header != HeaderNo && isMatrix(sample) {
		return nil, syntaxError(sample[0].line, "this is a matrix: list the conflicts instead, with two names to a row; if it is such a list, say --header no")
	}
	list, err := newEdgeList(sample, options)
	if err != nil {
		return nil, err
	}
	list.doubtsPoints = delimiter == ';'
	for _, r := range sample[list.skip:] {
		if err := list.add(r); err != nil {
			return nil, err
		}
	}
	for {
		r, err := reader.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if err := list.add(r); err != nil {
			return nil, err
		}
	}
	if list.unsure {
		list.warnOfPossibleHeader(sample[list.skip])
	}
	if list.unsure && list.soft {
		list.warnOfSizeLine(sample[list.skip])
	}
	return list.instance()
}

// newEdgeList settles from the first rows which columns hold what.
func newEdgeList(sample []row, options Options) (*edgeList, error) {
	list := &edgeList{layout: detectLayout(sample, options.Header), numbers: map[string]int32{}, soft: options.Soft, weightColumn: -1}
	if options.Soft && !list.named && options.Header != HeaderNo {
		if weighted, found := findWeightedHeader(sample); found {
			list.layout = weighted
		}
	}
	list.skipTitles(sample)
	list.findGapColumn(options.Gaps)
	if !options.Soft {
		return list, nil
	}
	return list, list.findWeightColumn(sample[max(list.skip-1, 0)].line)
}

func (e *edgeList) warn(line int, format string, args ...any) {
	e.warnings = append(e.warnings, fmt.Sprintf("line %d: ", line)+fmt.Sprintf(format, args...))
}

func (e *edgeList) skipTitles(sample []row) {
	for i, r := range sample[:e.skip] {
		if i == e.skip-1 && len(r.filled()) >= 2 {
			e.header = r.cells
		} else if r.cells[0] != "sep=" {
			e.warn(r.line, "%.40q is taken for a title and left out", r.cells[r.filled()[0]])
		}
	}
}

func (e *edgeList) findGapColumn(wanted bool) {
	e.gapColumn = row{cells: e.header}.column(gapHeading)
	switch {
	case wanted && e.gapColumn < 0:
		e.gapColumn = max(e.source, e.target) + 1
	case !wanted && e.gapColumn >= 0:
		e.warnings = append(e.warnings, gapsLeftOut)
		e.gapColumn = -1
	}
}

func (e *edgeList) isUnread(column int) bool {
	return column != e.source && column != e.target && column != e.gapColumn && column != e.weightColumn
}

// warnOfUnreadCells speaks up, once, if the pair's columns were a guess and a row holds more.
func (e *edgeList) warnOfUnreadCells(r row) {
	if e.named || e.warnedOfUnread {
		return
	}
	for column, cell := range r.cells {
		if cell != "" && e.isUnread(column) && !arrow.MatchString(cell) {
			e.warn(r.line, "columns %d and %d are read as the pair, and %.40q in column %d is left out; "+
				"head the right two source and target, or for gaps give --gaps", e.source+1, e.target+1, cell, column+1)
			e.warnedOfUnread = true
			return
		}
	}
}

func (e *edgeList) add(r row) error {
	source, target := r.cell(e.source), r.cell(e.target)
	switch {
	case e.header != nil && slices.Equal(r.cells, e.header): // files that were joined repeat it
		return nil
	case source == "" || len(r.cells) <= e.target || target == "" && slices.Max(r.filled()) > max(e.source, e.target): // such as "Total,,6"
		return syntaxError(r.line, "a row needs names in columns %d and %d, and this has %.60q: check its delimiter; "+
			"for a node without conflicts, leave the rest of the row empty", e.source+1, e.target+1, r.cells)
	case e.header != nil && len(r.cells) > len(e.header) && slices.Max(r.filled()) >= len(e.header):
		return syntaxError(r.line, "the row has %d cells and the header %d: put quotes around names that contain the delimiter",
			len(r.cells), len(e.header))
	case len(e.names) > coloring.MaxNodes || len(e.ends) > 4*coloring.MaxConflicts:
		return &SyntaxError{r.line, coloring.ErrTooLarge}
	}
	e.warnOfUnreadCells(r)
	node := e.number(r.line, source)
	if target == "" {
		return nil
	}
	other := e.number(r.line, target)
	if other == node {
		e.loops.add(r.line, source)
		return nil
	}
	e.ends = append(e.ends, node, other)
	if e.soft {
		if err := e.addWeight(r); err != nil {
			return err
		}
	}
	if e.gapColumn < 0 {
		return nil
	}
	e.gaps = append(e.gaps, 0)
	if text := r.cell(e.gapColumn); text != "" {
		var err error
		if e.gaps[len(e.gaps)-1], err = parseGap(text); err != nil {
			return &SyntaxError{r.line, err}
		}
	}
	return nil
}

func (e *edgeList) number(line int, name string) int32 {
	if number, known := e.numbers[name]; known {
		return number
	}
	name = strings.Clone(name) // so that it does not hold on to its whole row
	number := int32(len(e.names))
	switch composed := norm.NFC.String(name); {
	case !utf8.ValidString(name):
		e.legacy = cmp.Or(e.legacy, line)
		e.names = append(e.names, name)
	case composed != name: // an accent typed as a character of its own names the same node
		number = e.number(line, composed)
	default:
		e.names = append(e.names, name)
	}
	e.numbers[name] = number
	return number
}

// warnOfPossibleHeader speaks up if the first row's names occur nowhere else. Reading a header as data adds two
// nodes, while the opposite mistake would lose a conflict, so data it is.
func (e *edgeList) warnOfPossibleHeader(first row) {
	if len(e.ends) < 2 || isNumber(first.cell(e.source)) || slices.ContainsFunc(e.ends[2:], func(node int32) bool { return node < 2 }) {
		return
	}
	e.warn(first.line, "%.40q and %.40q are read as two nodes, but appear nowhere else; say --header yes if they are a header, or --header no",
		first.cell(e.source), first.cell(e.target))
}

// instance numbers the nodes in the order of their names, so that the order of the rows does not matter.
func (e *edgeList) instance() (*Instance, error) {
	if e.legacy > 0 {
		e.warn(e.legacy, "the text is not UTF-8 and is read as Windows-1252; save it as UTF-8 if names come out wrong")
		for i, name := range e.names {
			if !utf8.ValidString(name) {
				e.names[i] = charset.FromWindows1252(name)
			}
		}
	}
	e.warnings = append(e.warnings, doubtNames(e.names)...)
	if len(e.ends) == 0 {
		e.warnings = append(e.warnings, "no row has two different names, so there are no conflicts")
	}
	order := make([]int, len(e.names))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { // by length first, which sorts whole numbers by value
		return cmp.Or(cmp.Compare(len(e.names[a]), len(e.names[b])), strings.Compare(e.names[a], e.names[b]))
	})
	names, nodeOf := make([]string, len(order)), make([]int, len(order))
	for node, number := range order {
		names[node], nodeOf[number] = e.names[number], node
	}
	builder := coloring.NewBuilder(len(names))
	pairs := make([]coloring.Pair, 0, len(e.weights))
	for i := 0; i < len(e.ends); i += 2 {
		var gap float64
		if e.gaps != nil {
			gap = e.gaps[i/2]
		}
		builder.AddGap(nodeOf[e.ends[i]], nodeOf[e.ends[i+1]], gap)
		if e.soft {
			pairs = append(pairs, orderedPair(nodeOf[e.ends[i]], nodeOf[e.ends[i+1]], gap, e.weights[i/2]))
		}
	}
	graph, err := builder.Build()
	if err != nil {
		return nil, &SyntaxError{Err: err}
	}
	instance := &Instance{Problem: coloring.Problem{Graph: graph}, Warnings: append(e.warnings, e.loops.warnings()...), names: names}
	if e.soft {
		sortPairs(pairs)
		if err := instance.soften(pairs); err != nil {
			return nil, err
		}
	}
	return instance, nil
}
