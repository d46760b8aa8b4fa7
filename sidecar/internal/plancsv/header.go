package plancsv

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// headerWithin is the number of bytes within which the header must end.
const headerWithin = 64 << 10

// A header is the row that names the columns.
type header struct {
	line      int
	delimiter rune
	// inOneCell is set if each row's first cell holds a whole row, as it does once a spreadsheet that expects semicolons
	// has opened and saved a file with commas.
	inOneCell bool
	width     int
	// columns has the place of each of the plan's columns that is there, and others the names of the rest.
	columns map[string]int
	others  []string
	// otherPlaces has the place of each of those.
	otherPlaces []int
	repeated    string
}

func (h header) has(name string) bool {
	_, found := h.columns[name]
	return found
}

// findHeader reads up to the end of the first line that names the columns key and color.
func findHeader(input *bufio.Reader) (header, error) {
	head, err := input.Peek(headerWithin)
	if err != nil && !errors.Is(err, io.EOF) {
		return header{}, err
	}
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")) {
		return header{}, lineError(1, "this is a workbook or an archive, and not CSV: save the sheet as CSV UTF-8")
	}
	var (
		nearest      = header{line: 1}
		line, length int
	)
	for text := range strings.Lines(string(head)) {
		line, length = line+1, length+len(text)
		h := readHeader(text)
		if h.line = line; h.has(keyColumn) && h.has(colorColumn) {
			_, _ = input.Discard(length) // they are in the buffer
			return h, h.check()
		} else if len(h.columns) > len(nearest.columns) {
			nearest = h
		}
	}
	problem := "there is no header"
	switch {
	case isEmpty(string(head)):
		problem = "the file is empty"
	case nearest.has(keyColumn):
		problem = "the header has no column color"
	case len(nearest.columns) > 0:
		problem = "the header has no column key"
	}
	return header{}, lineError(nearest.line, "%s: a plan starts with a row that names the columns key and color, as ssld run --output writes it", problem)
}

// readHeader takes the reading of a line that has the most of the plan's columns.
func readHeader(line string) (best header) {
	for _, inOneCell := range []bool{false, true} {
		for _, delimiter := range ",;\t|" {
			cells := split(line, delimiter)
			if inOneCell {
				cells = split(cells[0], ',')
			}
			h := header{delimiter: delimiter, inOneCell: inOneCell, width: len(cells), columns: map[string]int{}}
			for column, cell := range cells {
				switch name := columnName(cell); {
				case h.has(name):
					h.repeated = name
				case name == keyColumn, name == colorColumn, name == previousColumn, name == plannedColumn:
					h.columns[name] = column
				default:
					h.others, h.otherPlaces = append(h.others, name), append(h.otherPlaces, column)
				}
			}
			if len(h.columns) > len(best.columns) {
				best = h
			}
		}
	}
	return best
}

// check refuses a misspelled column, since without previous or planned the file would mean something else.
func (h header) check() error {
	if h.repeated != "" {
		return lineError(h.line, "two columns are named %s: rename the one that is not to be used", h.repeated)
	}
	for _, name := range []string{previousColumn, plannedColumn} {
		if other, edits := suggest.Nearest(name, h.others); !h.has(name) && other != "" && edits == 1 {
			return lineError(h.line, "the column %q is almost named %s: correct it, or give it another name", other, name)
		}
	}
	return nil
}

// split returns the cells of one line, of which there is at least one.
func split(line string, delimiter rune) []string {
	records := newRecords(strings.NewReader(line), delimiter)
	records.LazyQuotes = true
	if cells, err := records.Read(); err == nil {
		return cells
	}
	return []string{line}
}

func columnName(cell string) string {
	name := strings.ToLower(strings.TrimFunc(norm.NFKC.String(cell), isPadding))
	if name == "colour" { //nolint:misspell // as a British planner may retype it
		return colorColumn
	}
	return name
}
