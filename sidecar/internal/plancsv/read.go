package plancsv

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ssld/ssld/adapters/files/charset"
	"github.com/ssld/ssld/sidecar/internal/datetext"
)

// A File is a plan as its cells spell it. What they mean depends on the job, which Match brings in.
type File struct {
	entries                 []entry
	hasPrevious, hasPlanned bool
	// legacy is set if a cell was not UTF-8, and has been read as Windows-1252.
	legacy bool
	order  datetext.Order
	// header is kept for the columns of resources, whose names only the job knows.
	header header
}

// An entry is a row of the file. A cell that the row lacks is empty.
type entry struct {
	line                          int
	key, color, previous, planned string
	// others has a cell for each of the header's.
	others []string
}

// Read reads a plan. It finds the header by its names, so any rows may stand above it, its columns may come in any order
// and among others, and the delimiter may be a comma, a semicolon, a tab or a bar. What is wrong with the text is an *Error.
func Read(source io.Reader) (*File, error) {
	input := bufio.NewReaderSize(charset.NewReader(source), headerWithin)
	header, err := findHeader(input)
	if err != nil {
		return nil, err
	}
	file := &File{hasPrevious: header.has(previousColumn), hasPlanned: header.has(plannedColumn), header: header}
	records := newRecords(input, header.delimiter)
	for {
		cells, err := records.Read()
		if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, lineError(header.line+malformed.StartLine, `%v: put quotes around the whole cell, and write "" for a quote within it`, malformed.Err)
		} else if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		line, _ := records.FieldPos(0)
		if err := file.add(header, header.line+line, cells); err != nil {
			return nil, err
		}
	}
	if len(file.entries) == 0 {
		return nil, lineError(header.line, "the header has no rows below it")
	}
	return file, nil
}

func newRecords(input io.Reader, delimiter rune) *csv.Reader {
	records := csv.NewReader(input)
	records.Comma, records.FieldsPerRecord, records.ReuseRecord = delimiter, -1, true
	records.TrimLeadingSpace = delimiter != '\t' // which would swallow empty cells
	return records
}

// add passes over a row that has nothing in the plan's columns, and one that repeats the header.
func (f *File) add(header header, line int, cells []string) error {
	if header.inOneCell {
		cells = split(cells[0], ',')
	}
	if extra := cells[min(len(cells), header.width):]; slices.ContainsFunc(extra, func(cell string) bool { return !isEmpty(cell) }) {
		return lineError(line, "the row has %d cells, and the header %d: put quotes around a cell that holds %q, or give each column a name",
			len(cells), header.width, string(header.delimiter))
	}
	at := func(column int) string {
		if column >= len(cells) {
			return ""
		}
		if !utf8.ValidString(cells[column]) {
			f.legacy = true
			return charset.FromWindows1252(cells[column])
		}
		return cells[column]
	}
	text := func(name string) string {
		if column, found := header.columns[name]; found {
			return at(column)
		}
		return ""
	}
	e := entry{line: line, key: text(keyColumn), color: text(colorColumn), previous: text(previousColumn), planned: text(plannedColumn)}
	if isEmpty(e.key) && isEmpty(e.color) && isEmpty(e.previous) && isEmpty(e.planned) ||
		columnName(e.key) == keyColumn && columnName(e.color) == colorColumn {
		return nil
	}
	f.order.Observe(e.key, e.color, e.previous, e.planned)
	legacy := f.legacy // which the cells of other columns do not tell, since most are the user's own notes
	for _, column := range header.otherPlaces {
		e.others = append(e.others, at(column))
	}
	f.entries, f.legacy = append(f.entries, e), legacy
	return nil
}

// isPadding knows spaces, and the invisible characters that editors leave around text.
func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == 0 || r == 0x1a || r == '\ufeff' || r == '\u200b'
}

func isEmpty(cell string) bool { return strings.TrimFunc(cell, isPadding) == "" }

// listedProblems is how many of a file's problems an Error spells out.
const listedProblems = 10

// An Error tells what is wrong with a file, line by line.
type Error struct {
	problems []string
	count    int
}

func lineError(line int, format string, args ...any) *Error {
	e := &Error{}
	e.add(line, format, args...)
	return e
}

func (e *Error) add(line int, format string, args ...any) {
	if e.count++; e.count <= listedProblems {
		e.problems = append(e.problems, fmt.Sprintf("line %d: ", line)+fmt.Sprintf(format, args...))
	}
}

func (e *Error) Error() string {
	if e.count == 1 {
		return e.problems[0]
	}
	text := fmt.Sprintf("%d rows cannot be read:\n  %s", e.count, strings.Join(e.problems, "\n  "))
	if rest := e.count - len(e.problems); rest > 0 {
		text += fmt.Sprintf("\n  and %d more", rest)
	}
	return text
}
