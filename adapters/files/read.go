package files

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/ssld/ssld/adapters/files/charset"
	"github.com/ssld/ssld/coloring"
)

// MaxLineBytes is the longest line, or CSV record, that is read.
const MaxLineBytes = 1 << 20

const gapsLeftOut = "the file has gaps, which are left out: give --gaps to keep them"

// A Header says whether the first row of an edge list names its columns.
type Header string

// The choices for Header.
const (
	HeaderAuto Header = "auto" // the default, for which "" also stands
	HeaderYes  Header = "yes"
	HeaderNo   Header = "no"
)

// Options settle what a file cannot say for itself.
type Options struct {
	Header Header
	// Gaps reads the number after a pair as the least difference between their colors. In an edge list with a header,
	// that is the column named gap or distance, if there is one.
	Gaps bool
	// Soft reads the pairs as a penalty, and leaves the graph without conflicts. A pair's weight is in the column named
	// weight, or else it is the number after the pair unless Gaps takes that; without one it is 1. Each row of an edge
	// list counts, but a repeated DIMACS edge counts once.
	Soft bool
}

var (
	// Binary DIMACS starts with the length of its preamble on a line of its own.
	binaryDIMACS = regexp.MustCompile(`\A *\d+ *\r?\n(c|p )`)
	// Text DIMACS has a problem line, or at the least an edge line, after nothing but comments.
	textDIMACS = regexp.MustCompile(`\A([ \t]*([cC#%][^\n]*)?\n)*[ \t]*([pP][ \t]+[a-zA-Z]+[ \t]+-?\d|[eE][ \t]+\d+[ \t]+\d)`)
	// A problem line that is further down makes it DIMACS with something wrong above, which its parser will name.
	problemLine = regexp.MustCompile(`(?m)^[ \t]*p[ \t]+(edges?|col|band)\b`)

	unreadable = map[string]string{
		"PK\x03\x04":       "a zip archive or an Excel workbook: unpack it, or save the sheet as CSV",
		"\xd0\xcf\x11\xe0": "an Excel workbook: save the sheet as CSV",
		"\xfd7zXZ":         "compressed with xz: unpack it, or use gzip",
		"\x28\xb5\x2f\xfd": "compressed with zstd: unpack it, or use gzip",
	}
)

// Read reads a graph in DIMACS text, DIMACS binary, or as an edge list with one pair of names to a row. The content
// tells which, and also whether it is compressed with gzip and how its text is encoded.
func Read(source io.Reader, options Options) (*Instance, error) {
	input, head, err := peek(source)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		unpacked, err := gzip.NewReader(input)
		if err != nil {
			return nil, readError(err)
		}
		if input, head, err = peek(unpacked); err != nil {
			return nil, err
		}
	}
	for magic, advice := range unreadable {
		if bytes.HasPrefix(head, []byte(magic)) {
			return nil, syntaxError(0, "the file is %s", advice)
		}
	}
	if binaryDIMACS.Match(head) {
		return readBinaryDIMACS(input, options)
	}
	if input, head, err = peek(charset.NewReader(input)); err != nil {
		return nil, err
	}
	if textDIMACS.Match(head) || problemLine.Match(head) {
		return readTextDIMACS(input, options)
	}
	return readEdgeList(input, head, options)
}

// peek returns a reader of all of source, and its first bytes, which are valid until that reader is used.
func peek(source io.Reader) (*bufio.Reader, []byte, error) {
	input := bufio.NewReaderSize(source, 1<<16)
	head, err := input.Peek(input.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, readError(err)
	}
	return input, head, nil
}

func readError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return &SyntaxError{Err: fmt.Errorf("the file is cut off or damaged (%w): copy it again", err)}
	}
	return err
}

func lineTooLong(line int) error {
	return syntaxError(line, "the line is longer than %d bytes: check that this is a graph file, and its quotes", MaxLineBytes)
}

// withDecimalPoint replaces a decimal comma, which a file with semicolons is likely to have. A comma before three
// digits may separate thousands, so it stays, and the text is no number.
func withDecimalPoint(text string) string {
	if whole, fraction, found := strings.Cut(text, ","); found && len(fraction) != 3 {
		return whole + "." + fraction
	}
	return text
}

func parseGap(text string) (float64, error) {
	text = withDecimalPoint(text)
	gap, err := strconv.ParseFloat(text, 64)
	if err != nil || !(gap > 0 && gap <= float64(coloring.MaxColor)) {
		return 0, fmt.Errorf("%.20q is no gap: write a plain number above 0, or nothing if the colors only have to differ", text)
	}
	return gap, nil
}

// loops counts the conflicts of a node with itself, which are left out.
type loops struct {
	count, firstLine int
	firstName        string
}

func (l *loops) add(line int, name string) {
	if l.count++; l.count == 1 {
		l.firstLine, l.firstName = line, name
	}
}

func (l *loops) warnings() []string {
	if l.count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("line %d: node %q conflicts with itself; self-loops left out: %d", l.firstLine, l.firstName, l.count)}
}
